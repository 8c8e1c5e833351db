/* The speeds that no answer exceeds: the machine's, or one for each quality. */
#ifndef MODELS_EXPERIENCE_TOP_SPEEDS_H
#define MODELS_EXPERIENCE_TOP_SPEEDS_H

#include "data/records.h"

enum {
    MOST_TOP_SPEEDS = 16 /* a column with more qualities than these is a setting like any other */
};

typedef struct {
    size_t count; /* 0 where nothing caps an answer */
    size_t speed_column;
    size_t quality_column;          /* NO_COLUMN where one top speed holds for all */
    float quality[MOST_TOP_SPEEDS]; /* ascending: a number, or a category's index */
    float speed[MOST_TOP_SPEEDS];   /* infinite for a quality that has none */
} top_speeds;

/* The one rule. A top speed is the machine's `max_speed`, or a quality's greatest speed if one
 * material has it at two thicknesses. Beside a shop's own cuts, those of a chart are another
 * machine's, and are left out. */
top_speeds top_speeds_find(const records *all, subset part);

/* For each of all the records, whether it is one of `part` that lies at a top speed, and so says
 * only "at least this fast". Each chart has top speeds of its own. The caller frees the array. */
bool *top_speeds_mark(const records *all, subset part);

/* The most that a row's answer for a column can be; infinite where nothing caps it. */
double top_speeds_at(const top_speeds *of, const double *row, size_t column_index);

/* The greatest of them, over all the qualities. */
double top_speeds_greatest(const top_speeds *of);

#endif
