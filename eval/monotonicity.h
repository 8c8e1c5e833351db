/* Thicker plate and a finer edge are never cut faster. */
#ifndef EVAL_MONOTONICITY_H
#define EVAL_MONOTONICITY_H

#include <gsl/gsl_rng.h>

#include "models/questions/answers.h"

enum {
    MONOTONICITY_STEPS = 40 /* in a walk through a column's range */
};

/* The input that the measured column must fall with, or NO_COLUMN. */
size_t monotonicity_column(const schema *of);

/* Whether a speed is fitted against a plate's thickness, as in a chart. */
bool monotonicity_has_plates(const schema *of);

/* The column of qualities, where a speed is fitted and its numbers are levels; else NO_COLUMN. */
size_t monotonicity_quality(const schema *of, const network *fitted);

/* Where the model links a speed to a depth or thickness, looks for settings at which the two rise
 * together. If it finds some, it describes them in `err` and returns false. */
bool monotonicity_check(const model *of, error *err);

/* The same for a quality that is faster than a rougher one. */
bool monotonicity_check_qualities(const model *of, error *err);

#endif
