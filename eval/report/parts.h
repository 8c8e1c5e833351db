/* What the report's sections share. */
#ifndef EVAL_REPORT_PARTS_H
#define EVAL_REPORT_PARTS_H

#include "eval/report/report.h"

/* The page's sections, each in a file of its own. */
void report_write_sources(FILE *out, const report *of);
void report_write_condition(FILE *out, const report *of);
void report_write_speeds(FILE *out, const report *of);
void report_write_held(FILE *out, const report *of);
void report_write_wear(FILE *out, const report *of);
void report_write_errors(FILE *out, const report *of);
void report_write_surfaces(FILE *out, const report *of);
void report_write_statistics(FILE *out, const report *of);
void report_write_candidates(FILE *out, const report *of);

/* A table's head from '|'-separated titles. Each of the first `texts` columns holds text. */
void report_begin_table(FILE *out, size_t texts, const char *titles);
void report_end_table(FILE *out);

/* A cell with a number to four digits. */
void report_write_figure(FILE *out, double value);

/* "pressure 335 MPa, abrasive new": a row's values, but for the columns whose bits are set in
 * `left_out`. */
char *report_name_settings(const schema *columns, const double *row, uint32_t left_out);

/* The style of a split's points. The last split's stands out. */
static inline int report_series(const report *of, size_t split)
{
    return split + 1 == of->split_count ? 2 : (int)split;
}

/* The marks and names of the splits. */
void report_write_legend(FILE *out, const report *of);

#endif
