/* Units of measure. One that is not known is kept as a label, and converts only to itself. */
#ifndef DATA_UNIT_H
#define DATA_UNIT_H

#include <stdbool.h>

#define MM_PER_INCH 25.4

typedef enum {
    DIMENSION_NONE, /* no unit, or a label */
    DIMENSION_PRESSURE,
    DIMENSION_LENGTH,
    DIMENSION_SPEED,
    DIMENSION_MASS_FLOW,
    DIMENSION_DENSITY,
    DIMENSION_TIME
} dimension;

enum {
    UNIT_SYMBOL_SIZE = 48
};

typedef struct {
    char symbol[UNIT_SYMBOL_SIZE]; /* the usual spelling; "" for no unit */
    dimension dimension;
    double si; /* one of this unit in Pa, m, m/s, kg/s, kg/m3 or s */
} unit;

/* Reads a unit in any usual spelling. Anything else becomes a label. */
unit unit_parse(const char *text);

/* The factor that takes a value in `from` to `to`, or NaN where there is none. */
double unit_factor(const unit *from, const unit *to);

/* unit_factor to the unit spelled `to`. */
double unit_factor_to(const unit *from, const char *to);

/* "a pressure", "a length", ... */
const char *dimension_name(dimension kind);

/* What goes between a number and its unit: a space, or nothing where there is no unit. */
static inline const char *unit_gap(const unit *of)
{
    return of->symbol[0] != '\0' ? " " : "";
}

/* How many hours one of this unit is. A column of hours may name none. */
static inline double unit_hours(const unit *of)
{
    return of->dimension == DIMENSION_TIME ? of->si / 3600 : 1;
}

#endif
