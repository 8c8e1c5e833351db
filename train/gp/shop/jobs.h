/* A log's passes and failures. Each job has a plate of its own, whose limit is the process's value
 * f plus a normal error of deviation s. At a speed u and a quality q:
 *
 *     P(good edge) = Phi((f - u)/s)        P(through) = Phi((f - u + 1.15 ln q)/s)
 *     P(pass) = FALSE_PASS + (1 - FALSE_PASS - CLOG) ((1 - L) P(good edge) + L P(through))
 *
 * L is the shop's leniency: the share of bad edges that it lets pass. It takes its likeliest value.
 *
 * Expectation propagation replaces each job by a measurement with a variance of its own, as in
 * intervals.h. Those are summed once, so the draws take no longer for a long log. */
#ifndef TRAIN_GP_SHOP_JOBS_H
#define TRAIN_GP_SHOP_JOBS_H

#include "train/gp/posterior/forecast.h"

/* Matches the jobs with all the other records, and leaves their sums in `rows`. Each job's
 * `slip_chance` is that of a clog or a false pass. */
void gp_jobs_match(gp_rows *jobs, gp_rows *rows, const gp_draw *draw, const records *all);

/* The chance of a job's result at L = 0 and at L = 1, where its plate has this limit. */
void gp_jobs_likelihoods(const gp_rows *jobs, size_t row, const records *all, gp_forecast limit,
                         double chances[2]);

/* Adds `sign` times the sums of the jobs whose records are not marked; NULL marks none. */
void gp_jobs_sum(const gp_rows *jobs, const bool *is_skipped, double sign, gp_rows *rows);

#endif
