/* What training found in a shop's records, and the words that the terminal and the report share. */
#ifndef EVAL_FINDINGS_H
#define EVAL_FINDINGS_H

#include "data/records.h"

/* A mean error of fewer cuts than this is itself off by more than a quarter. */
#define FEWEST_TO_TELL 8

typedef struct {
    size_t records;
    double bias;     /* ln(a chart's speed over the machine's); NaN for other files */
    bool is_checked; /* by some own cut */
    size_t slips;
} source_finding;

/* The logarithm of the machine's speed over that at the first record, with a new nozzle. */
typedef struct {
    double day, mean, deviation;
} condition_point;

enum {
    MOST_JUMPS = 3
};

/* A sudden change of all speeds that still holds. */
typedef struct {
    double day;
    double size; /* ln(after/before) */
    size_t tests_since;
} jump_finding;

typedef struct {
    source_finding *sources; /* one for each of records.file_names; NULL unless shop records */
    /* In time order, with two points on the day of a change of nozzle. The last is the end of the
     * week ahead. */
    condition_point *condition;
    size_t condition_count; /* 0 without time */
    jump_finding jumps[MOST_JUMPS];
    size_t jump_count;
    double expected_error; /* the model's own expectation of its mean relative error on a new cut */
} findings;

/* "18 cells of a chart, 28% faster than your machine", or "300 jobs, of which 9 failed". */
char *findings_describe_source(const findings *of, const records *all, size_t source);

/* "until 2026-03-09", or "for about a week after the last record"; NULL without time. */
char *findings_describe_validity(const records *all);

/* The latest jump, if it was a loss in the last two weeks; else NULL. */
const jump_finding *findings_recent_loss(const findings *of, const history *times);

void findings_free(findings *of);

#endif
