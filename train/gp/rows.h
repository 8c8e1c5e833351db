/* Records as the process sees them, in order of group and then of plate. */
#ifndef TRAIN_GP_ROWS_H
#define TRAIN_GP_ROWS_H

#include "train/gp/terms.h"

typedef struct {
    const gp_terms *terms;
    size_t count;
    size_t width;       /* the terms, and y */
    double *values;     /* a row for each record */
    double *along;      /* its place on the axis */
    double *y_variance; /* the variance of y itself, where that is not known exactly */
    interval *known;    /* the interval in which its record puts y */
    uint32_t *plate;
    uint32_t *record;
    record_kind *kind;
    uint32_t *place;     /* among the rows that it was selected from */
    double *slip_chance; /* gp_rows_select copies neither this nor the next */
    double *expected;    /* the leave-one-out mean of y */
    double **job_sums;   /* each group's [Phi y]' inv(C) [Phi y] of jobs, less the block; or NULL */
    size_t groups;
    size_t *first; /* each group's first row, and the end of the last */
} gp_rows;

/* A record's facts, also where the records have none. */
const record_facts *gp_facts(const records *all, size_t record);

/* `y` is in log units, for each of `part`. One that is NaN leaves its record out. */
gp_rows gp_rows_make(const gp_terms *terms, const records *all, subset part, const interval *y);

/* The rows whose record is marked in `is_kept`. */
gp_rows gp_rows_select(const gp_rows *from, const bool *is_kept);

/* Gives each group that has some of `jobs` sums of zero. */
void gp_rows_clear_job_sums(gp_rows *of, const gp_rows *jobs);

/* A group without records, as most of the handbook's materials are. */
static inline bool gp_rows_is_empty(const gp_rows *of, size_t group)
{
    return of->first[group] == of->first[group + 1] && of->job_sums[group] == NULL;
}

static inline double gp_rows_y(const gp_rows *of, size_t row)
{
    return of->values[(row + 1) * of->width - 1];
}

void gp_rows_free(gp_rows *of);

#endif
