/* The jobs that stepped tests are chosen from, and the sheet of those that were chosen. */
#ifndef PLAN_SUGGEST_TEST_JOBS_H
#define PLAN_SUGGEST_TEST_JOBS_H

#include "models/network.h"
#include "plan/choices.h"
#include "plan/suggest/test_sheet.h"

typedef struct {
    const schema *columns;
    choices values[LIMIT_MODEL_COLUMNS];
    double *rows; /* every combination of the values */
    size_t count;
    test_sheet sheet;
    text_list texts; /* what the sheet's tests point to */
} test_jobs;

/* choices_parse, but a range becomes its ends and, for a thickness, the plates between them. */
bool test_jobs_parse(const column *of, const char *typed, choices *out, error *err);

/* From NAME=VALUE words. What they leave out is as on the machine, or else as in the last of
 * `cuts`. `out` starts as zeroes, but for its sheet's unit and date. Free it in any case. */
bool test_jobs_make(const records *cuts, const text_list *names, const text_list *values,
                    test_jobs *out, error *err);

/* Adds a test of one job to the sheet, with steps over `speeds` but none above `top` in m/s. */
void test_jobs_add_test(test_jobs *to, size_t job, interval speeds, double top);

void test_jobs_free(test_jobs *of);

#endif
