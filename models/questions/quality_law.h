/* Qualities that a model of speed lacks. From the nearest rougher level r that it has, level q is
 *
 *     speed(q) = speed(r) (q / r)^QUALITY_EXPONENT
 *
 * but no slower than the next finer level that it has. A level rougher than all of the model's
 * follows from the roughest, and is flagged: no record vouches for a faster cut. */
#ifndef MODELS_QUESTIONS_QUALITY_LAW_H
#define MODELS_QUESTIONS_QUALITY_LAW_H

#include "models/model.h"

#define ROUGHEST_QUALITY 1.0
#define FINEST_QUALITY 5.0

/* schema_quality_level for many rows: the names are read only once. */
typedef struct {
    size_t input;   /* the column of qualities, or NO_COLUMN */
    size_t decider; /* the category column that decides a row's level, or NO_COLUMN */
    double levels[LIMIT_CATEGORIES]; /* by its categories; without one, the first is every row's */
} quality_scale;

/* The way from a level that the model has to the one that was asked. */
typedef struct {
    double
        factor;   /* of the speed: 1 where the model answers by itself, above 1 for a rougher cut */
    double finer; /* the input's value for the model's next finer level, or NaN */
} quality_step;

#define NO_QUALITY_STEP ((quality_step){1, NAN})

static inline bool quality_is_level(double level)
{
    return level >= ROUGHEST_QUALITY && level <= FINEST_QUALITY;
}

quality_scale quality_scale_of(const schema *columns);
double quality_scale_level(const quality_scale *scale, const double *row);

/* The level of a name that a model's column of named qualities lacks, where the law can reach it;
 * else NaN. In a row, any index past the column's categories stands for such a name. */
double quality_law_lacking(const model *of, size_t column_index, const char *name);

/* Brings a row at `level` to a quality that the model has: its input, and its speed unless that is
 * the `answered` column. A level of NaN leaves the row as it is. */
quality_step quality_law_enter(const model *of, const quality_scale *scale, double level,
                               size_t answered, double *row);

/* Takes the model's answer for such a row back to the level that was asked. Returns the lower bound
 * before it is rounded to a float. */
double quality_law_leave(const model *of, const quality_scale *scale, quality_step step,
                         size_t answered, const double *row, jetfeed_answer *answer);

#endif
