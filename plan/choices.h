/* The values that a setting may take: "3 mm", "270, 335, 400 MPa", "4..10 g/s", "2..20:2mm", "all".
 */
#ifndef PLAN_CHOICES_H
#define PLAN_CHOICES_H

#include "data/column.h"

enum {
    MOST_CHOICES = 10000
};

/* In the column's unit, or as indexes of its categories. */
typedef struct {
    double *values;
    size_t count;
    bool continuous; /* anything from values[0] to values[1] */
} choices;

/* A unit holds for the numbers before it that have none of their own. Where `unknown` is not NULL,
 * it collects the categories that the column lacks, and they are an error only if none is left. */
bool choices_parse(const column *of, const char *text, choices *out, text_list *unknown,
                   error *err);

choices choices_single(double value);

/* Whether a value is among them, within the rounding of a change of unit. */
bool choices_include(const choices *of, double value);

void choices_free(choices *of);

#endif
