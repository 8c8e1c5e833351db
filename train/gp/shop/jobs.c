#include "train/gp/shop/jobs.h"

#include <assert.h>
#include <gsl/gsl_cblas.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "data/names/qualities.h"

enum {
    /* In the first rounds every failure is believed. Several that agree then keep each other from
     * being taken for clogs. */
    TRUSTING_ROUNDS = 4,
    MOST_ROUNDS = 16,
    HALVINGS = 8, /* in the search for the leniency */
    BATCH = 256
};

/* The chance that a job fails at any speed, and that a failure is written down as a pass. */
#define CLOG 0.01
#define FALSE_PASS (CLOG / 3)

/* The prior of the leniency goes as L to this power: most shops note only what is not through. */
#define LENIENT_PRIOR 1.0

/* A job with this variance has a millionth of a test's precision, and is left out of the sums. */
#define NO_EVIDENCE 1e3

/* All jobs move at once, so each takes only this share of its step. */
#define DAMPING 0.5

/* In log units. The rounds end when no job's value moves by more. */
#define SETTLED 3e-3

/* The cavity divides by 1 - leverage, which must stay above 0. */
#define MOST_LEVERAGE 0.997

/* In log units. A job whose likelihood is not concave is a measurement no further off than this. */
#define FURTHEST_SITE 0.3

/* In deviations. A result that must be believed counts as no further off than this. */
#define FURTHEST_BELIEVED 4.0

typedef struct {
    gp_forecast cavity; /* the distribution of f, given all the other records */
    double scatter;     /* the variance of its plate */
    double gap;         /* from the limit of its edge up to that of separation */
    double side;        /* 1 for a pass, and -1 for a failure */
    failure_reason reason;
} job;

/* Phi(z) and its first two derivatives in f. */
typedef struct {
    double value;
    double first;
    double second;
} chance;

static chance chance_at(const job *of, double margin, bool is_believed)
{
    const double least = is_believed ? -of->side * margin / FURTHEST_BELIEVED : 0;
    const double deviation = fmax(sqrt(of->cavity.variance + of->scatter), least);
    const double z = of->side * margin / deviation;
    const double density = exp(-z * z / 2) * M_2_SQRTPI * M_SQRT1_2 / 2;
    return (chance){erfc(-z * M_SQRT1_2) / 2, of->side * density / deviation,
                    -z * density / (deviation * deviation)};
}

/* The chances of a job's result in a strict log, and in a lenient one. */
typedef struct {
    chance strict;
    chance lenient;
    double fluke; /* the part of the likelihood that does not depend on f */
} outlook;

static outlook outlook_of(const job *of, interval known, bool is_believed)
{
    const double margin = of->cavity.mean - (of->side > 0 ? known.low : known.high);
    outlook out = {.strict = chance_at(of, margin, is_believed)};
    out.lenient = of->gap > 0 ? chance_at(of, margin + of->gap, is_believed) : out.strict;
    /* Where a clog would be likelier, it still counts as any failure does: its edge was bad too. */
    if (of->reason == REASON_NOT_THROUGH && out.lenient.value > CLOG)
        out.strict = out.lenient;
    else if (of->side < 0 && (is_believed || of->reason == REASON_ROUGH_EDGE))
        out.lenient = is_believed ? out.strict : (chance){0};
    if (!is_believed)
        out.fluke = of->side > 0 || of->reason == REASON_ROUGH_EDGE ? FALSE_PASS : CLOG;
    return out;
}

static double mix(double strict, double lenient, double leniency)
{
    return (1 - CLOG - FALSE_PASS) * (strict + leniency * (lenient - strict));
}

/* The logarithm of the posterior is concave in the leniency, so its slope has one zero at most. */
static double find_leniency(const outlook *each, size_t count)
{
    interval range = {0, 1};
    for (int halving = 0; halving < HALVINGS; halving++) {
        const double middle = (range.low + range.high) / 2;
        double slope = LENIENT_PRIOR / middle;
        for (const outlook *at = each; at < each + count; at++)
            slope += (at->lenient.value - at->strict.value) /
                     (at->fluke + mix(at->strict.value, at->lenient.value, middle));
        *(slope > 0 ? &range.low : &range.high) = middle;
    }
    return range.high;
}

/* With N(m, v) the cavity and Z(m) the likelihood, the measurement that gives the same posterior
 * mean and variance has
 *
 *     gradient = (ln Z)',   curvature = -(ln Z)''
 *     site_precision = curvature/(1 - v curvature),   y = m + gradient (v + 1/site_precision)
 *
 * The floor under that precision keeps it above 0 where ln Z is not concave. */
static void match_job(gp_rows *jobs, size_t i, const job *own, const outlook *ahead,
                      double leniency)
{
    const double likelihood =
        ahead->fluke + mix(ahead->strict.value, ahead->lenient.value, leniency);
    const double gradient = mix(ahead->strict.first, ahead->lenient.first, leniency) / likelihood;
    const double curvature =
        gradient * gradient -
        mix(ahead->strict.second, ahead->lenient.second, leniency) / likelihood;
    const double variance = own->cavity.variance;
    const double site_precision =
        fmax(curvature / fmax(1 - variance * curvature, own->scatter / (variance + own->scatter)),
             fabs(gradient) / (FURTHEST_SITE + sqrt(variance)));
    const double target =
        own->cavity.mean * site_precision + gradient * (1 + variance * site_precision);
    const double before = (1 - DAMPING) / jobs->y_variance[i];
    const double precision = before + DAMPING * site_precision;
    double *y = &jobs->values[(i + 1) * jobs->width - 1];
    jobs->slip_chance[i] = ahead->fluke / likelihood;
    if (!(precision > 0) || !isfinite(target))
        return;
    *y = (before * *y + DAMPING * target) / precision;
    jobs->y_variance[i] = 1 / precision;
}

void gp_jobs_sum(const gp_rows *jobs, const bool *is_skipped, double sign, gp_rows *rows)
{
    const size_t width = jobs->width;
    const size_t block = jobs->terms->block;
    assert(rows->width == width && rows->groups == jobs->groups);
#pragma omp parallel for schedule(dynamic) if (jobs->count > BATCH)
    for (size_t group = 0; group < jobs->groups; group++) {
        const size_t most = size_min(jobs->first[group + 1] - jobs->first[group], BATCH);
        double *batch = memory_array(most * width, sizeof *batch);
        size_t count = 0;
        for (size_t i = jobs->first[group]; i < jobs->first[group + 1]; i++) {
            if (jobs->y_variance[i] < NO_EVIDENCE &&
                (is_skipped == NULL || !is_skipped[jobs->record[i]])) {
                memcpy(batch + count * width, jobs->values + i * width, width * sizeof *batch);
                cblas_dscal((int)width, 1 / sqrt(jobs->y_variance[i]), batch + count++ * width, 1);
            }
            if (count < BATCH && i + 1 < jobs->first[group + 1])
                continue;
            assert(rows->job_sums[group] != NULL);
            cblas_dsyrk(CblasColMajor, CblasUpper, CblasNoTrans, (int)(width - block), (int)count,
                        sign, batch + block, (int)width, 1,
                        rows->job_sums[group] + block * (width + 1), (int)width);
            count = 0;
        }
        free(batch);
    }
}

/* Takes each job's own measurement out of the posterior N(M, V), with leverage h = V/y_variance:
 *
 *     m = (M - h y)/(1 - h),   v = V/(1 - h)
 *
 * Returns the greatest change in any m. */
static double find_cavities(gp_rows *jobs, const gp_rows *rows, const gp_draw *draw, job *each)
{
    gp_posterior posterior = gp_posterior_start(rows, draw);
    double moved = 0;
    gp_posterior_solve(&posterior);
    gp_forecast *all = memory_array(jobs->count, sizeof *all);
#pragma omp parallel for schedule(dynamic) reduction(max : moved) if (jobs->count > BATCH)
    for (size_t group = 0; group < jobs->groups; group++) {
        const size_t first = jobs->first[group];
        gp_posterior_forecast_many(&posterior, group, jobs->values + first * jobs->width,
                                   jobs->width, jobs->first[group + 1] - first, all + first);
        for (size_t i = jobs->first[group]; i < jobs->first[group + 1]; i++) {
            const double leverage = fmin(all[i].variance / jobs->y_variance[i], MOST_LEVERAGE);
            const double mean = (all[i].mean - leverage * gp_rows_y(jobs, i)) / (1 - leverage);
            moved = fmax(moved, fabs(mean - each[i].cavity.mean));
            each[i].cavity = (gp_forecast){mean, all[i].variance / (1 - leverage)};
            jobs->expected[i] = mean;
            if (each[i].scatter == 0)
                each[i].scatter = gp_noise_of_new_cut(rows, draw, group, jobs->along[i]);
        }
    }
    free(all);
    gp_posterior_free(&posterior);
    return moved;
}

static job describe_job(const gp_rows *jobs, size_t row, const records *all)
{
    const double *settings = records_row(all, jobs->record[row]);
    return (job){.gap = -QUALITY_EXPONENT * gp_terms_log_quality(jobs->terms, settings),
                 .side = isfinite(jobs->known[row].low) ? 1 : -1,
                 .reason = all->history.facts[jobs->record[row]].reason};
}

void gp_jobs_likelihoods(const gp_rows *jobs, size_t row, const records *all, gp_forecast limit,
                         double chances[2])
{
    job own = describe_job(jobs, row, all);
    own.cavity = limit;
    const outlook ahead = outlook_of(&own, jobs->known[row], false);
    for (int leniency = 0; leniency < 2; leniency++)
        chances[leniency] = ahead.fluke + mix(ahead.strict.value, ahead.lenient.value, leniency);
}

void gp_jobs_match(gp_rows *jobs, gp_rows *rows, const gp_draw *draw, const records *all)
{
    job *each = memory_array(jobs->count, sizeof *each);
    for (size_t i = 0; i < jobs->count; i++)
        each[i] = describe_job(jobs, i, all);
    outlook *ahead = memory_array(jobs->count, sizeof *ahead);
    for (int round = 0; round < MOST_ROUNDS; round++) {
        if (find_cavities(jobs, rows, draw, each) < SETTLED && round > 2 * TRUSTING_ROUNDS)
            break;
        const bool trusts_all = !jobs->terms->allows_slips;
#pragma omp parallel for if (jobs->count > BATCH)
        for (size_t i = 0; i < jobs->count; i++)
            ahead[i] = outlook_of(&each[i], jobs->known[i],
                                  trusts_all || (round < TRUSTING_ROUNDS && each[i].side < 0));
        const double leniency = find_leniency(ahead, jobs->count);
        for (size_t i = 0; i < jobs->count; i++)
            match_job(jobs, i, &each[i], &ahead[i], leniency);
        gp_rows_clear_job_sums(rows, jobs);
        gp_jobs_sum(jobs, NULL, 1, rows);
    }
    free(ahead);
    free(each);
}
