/* A cut chart: the safe speed for every combination of some settings. */
#ifndef PLAN_CHART_H
#define PLAN_CHART_H

#include <stdio.h>

#include "plan/quote.h"

typedef struct {
    const job *job;
    size_t shown[MOST_DIALS]; /* the dials that have values; the last varies fastest */
    size_t shown_count;
    quote *quotes;
    caution_set *cautions; /* of each quote */
    caution_set all_cautions;
    size_t count;
    size_t untested; /* combinations that were left empty, or extrapolated */
} chart;

/* Fails where no combination has a speed. */
bool chart_make(const job *of, chart *out, error *err);

/* Each dial's value in one combination. */
void chart_values(const chart *of, size_t row, double *at);

/* The chart with one combination a row, its header first. Returns the number of columns. */
size_t chart_cells(const chart *of, bool with_cautions, text_list *cells);

/* A `date` that is not NULL gets a column. */
void chart_write_csv(FILE *out, const chart *of, const char *date);

/* Adds a warning for each caution that some row has. */
void chart_warn(const chart *of, message_list *warnings);

void chart_free(chart *of);

#endif
