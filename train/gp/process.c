#include "train/gp/process.h"

#include <assert.h>
#include <gsl/gsl_cdf.h>
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "train/gp/intervals.h"
#include "train/gp/shop/jobs.h"
#include "train/gp/shop/jumps.h"

enum {
    NEWTON_STEPS = 30,   /* enough even if each is a bisection */
    MANY_RECORDS = 50000 /* a sample of these leaves the posterior so narrow that rough draws do */
};

/* A quantile's chance may be off by this share of its tail: 5% is met within 0.005%. */
#define QUANTILE_TOLERANCE 1e-3

/* Of the first GP_DRAWS, with the slips that are likelier than not. */
static gp_draw mean_draw(const gp_process *of)
{
    gp_draw mean = {.slips = memory_array(of->rows.count, 1)};
    for (size_t i = 0; i < of->rows.count; i++)
        mean.slips[i] = of->rows.slip_chance[i] > 0.5 ? SLIP_MISTYPED : SLIP_NONE;
    for (const gp_draw *at = of->draws; at < of->draws + GP_DRAWS; at++) {
        for (hyperparameter which = 0; which < HYPERPARAMETERS; which++)
            mean.value[which] += at->value[which] / GP_DRAWS;
        for (size_t group = 0; group < of->rows.groups; group++)
            for (group_factor which = 0; which < FACTORS; which++)
                mean.factor[group][which] += at->factor[group][which] / GP_DRAWS;
    }
    return mean;
}

static void match_results(gp_process *of, const gp_draw *draw)
{
    if (gp_intervals_exist(&of->rows))
        gp_intervals_match(&of->rows, draw);
    if (of->jobs.count > 0)
        gp_jobs_match(&of->jobs, &of->rows, draw, of->all);
}

static void make_rows(gp_process *of, const interval *y)
{
    const subset part = of->learned;
    interval *of_rows = memory_array(2 * part.count, sizeof *of_rows);
    interval *of_jobs = of_rows + part.count;
    bool has_jobs = false;
    for (size_t i = 0; i < part.count; i++) {
        const record_facts *facts = gp_facts(of->all, part.index[i]);
        const double prior = gp_terms_prior(&of->terms, records_row(of->all, part.index[i]), facts);
        const bool is_job = facts->kind == RECORD_JOB && !isfinite(y[i].high - y[i].low);
        of_rows[i] = of_jobs[i] = (interval){NAN, NAN};
        (is_job ? of_jobs : of_rows)[i] = (interval){(y[i].low - prior) / of->terms.y_unit,
                                                     (y[i].high - prior) / of->terms.y_unit};
        has_jobs |= is_job;
    }
    of->rows = gp_rows_make(&of->terms, of->all, part, of_rows);
    of->jobs =
        gp_rows_make(&of->terms, of->all, (subset){part.index, has_jobs ? part.count : 0}, of_jobs);
    for (size_t i = 0; i < of->jobs.count; i++)
        of->jobs.y_variance[i] = INFINITY;
    free(of_rows);
}

static void find_expected(gp_process *of)
{
    gp_draw usual = mean_draw(of);
    gp_posterior posterior = gp_posterior_start(&of->rows, &usual);
    gp_forecast *others = memory_array(of->rows.count, sizeof *others);
    gp_posterior_solve(&posterior);
    gp_posterior_leave_one_out(&posterior, others);
    for (size_t i = 0; i < of->rows.count; i++)
        of->rows.expected[i] = others[i].mean;
    free(others);
    gp_posterior_free(&posterior);
    free(usual.slips);
}

/* The measurements that stand for intervals and jobs depend on the hyperparameters, and those on
 * them, so the two are found in turns. Returns the hyperparameters. */
static gp_draw settle_rows(gp_process *of, const interval *y, uint64_t seed)
{
    make_rows(of, y);
    gp_draw usual = gp_draw_of_medians(&of->terms);
    const bool is_shop = records_are_of_shop(of->all);
    if (!is_shop && !gp_intervals_exist(&of->rows))
        return usual;
    match_results(of, &usual);
    of->draws = gp_draws_make(&of->rows, seed, is_shop ? DRAWS_ROUGH : DRAWS_AFRESH, NULL);
    usual = mean_draw(of);
    gp_draws_free(of->draws);
    match_results(of, &usual);
    return usual;
}

static bool add_jump(gp_process *of, const gp_draw *usual)
{
    const gp_circumstances *times = &of->terms.circumstances;
    if (times->steps == 0 || times->jump_count == MOST_JUMPS)
        return false;
    const gp_jump found = gp_jumps_find(&of->rows, &of->jobs, usual, of->all);
    if (found.size > 0)
        gp_terms_add_jump(&of->terms, found);
    return found.size > 0;
}

gp_process *gp_process_fit(gp_terms terms, const records *all, subset part, const interval *y,
                           uint64_t seed)
{
    gp_process *out = memory_copy(
        &(gp_process){.all = all, .terms = terms, .learned = subset_copy(part)}, 1, sizeof *out);
    gp_draw usual = settle_rows(out, y, seed);
    while (add_jump(out, &usual)) {
        free(usual.slips);
        gp_rows_free(&out->rows);
        gp_rows_free(&out->jobs);
        usual = settle_rows(out, y, seed);
    }
    const bool is_shop = records_are_of_shop(all);
    const draws_effort effort =
        all->count > MANY_RECORDS && !terms.starts_far ? DRAWS_ROUGH : DRAWS_AFRESH;
    out->draws = gp_draws_make(&out->rows, seed, is_shop ? DRAWS_RESUMED : effort, &usual);
    free(usual.slips);
    find_expected(out);
    return out;
}

interval gp_known(const scaling *measured, const records *all, size_t record, bool is_at_top)
{
    const interval known = records_known(all, record);
    return (interval){scaling_apply(measured, known.low),
                      is_at_top ? INFINITY : scaling_apply(measured, known.high)};
}

void gp_process_free(gp_process *of)
{
    if (of == NULL)
        return;
    gp_rows_free(&of->rows);
    gp_rows_free(&of->jobs);
    subset_free(&of->learned);
    gp_terms_free(&of->terms);
    gp_draws_free(of->draws);
    free(of->is_at_top);
    free(of);
}

gp_view gp_view_of_all(const gp_process *of)
{
    const history *times = &of->all->history;
    return (gp_view){
        of, of->rows, 1,
        circumstances_of_question(history_midweek(times, times->asked), times->has_time)};
}

gp_view gp_view_of(const gp_process *of, subset part, bool is_rough)
{
    bool *is_kept = memory_array(of->all->count, sizeof *is_kept);
    for (size_t i = 0; i < part.count; i++)
        is_kept[part.index[i]] = true;
    gp_view out = gp_view_of_all(of);
    out.rows = gp_rows_select(&of->rows, is_kept);
    out.stride = is_rough ? gp_rough_stride(&of->terms) : 1;
    if (of->jobs.count > 0)
        gp_jobs_sum(&of->jobs, is_kept, -1, &out.rows);
    free(is_kept);
    return out;
}

void gp_view_free(gp_view *of)
{
    gp_rows_free(&of->rows);
}

static size_t count_draws(const gp_view *of)
{
    assert(of->stride > 0 && of->stride <= gp_draws_count(&of->process->terms));
    return gp_draws_count(&of->process->terms) / of->stride;
}

static gp_posterior solve_draw(const gp_view *of, size_t draw)
{
    assert(draw * of->stride < gp_draws_count(&of->process->terms));
    gp_posterior posterior = gp_posterior_start(&of->rows, &of->process->draws[draw * of->stride]);
    gp_posterior_solve(&posterior);
    return posterior;
}

double *gp_view_weights(const gp_view *of)
{
    const gp_terms *terms = &of->process->terms;
    const size_t shared = terms->count - terms->own;
    const size_t size = shared + of->rows.groups * terms->own;
    double *mean = memory_array(2 * size, sizeof *mean);
    double *weights = mean + size;
    for (size_t draw = 0; draw < count_draws(of); draw++) {
        gp_posterior posterior = solve_draw(of, draw);
        gp_posterior_shared(&posterior, NULL, weights);
        for (size_t group = 0; group < of->rows.groups; group++)
            gp_posterior_own(&posterior, group, weights, weights + shared + group * terms->own);
        for (size_t j = 0; j < size; j++)
            mean[j] += weights[j] / (double)count_draws(of);
        gp_posterior_free(&posterior);
    }
    return mean;
}

network gp_view_mean(const gp_view *of)
{
    const gp_terms *terms = &of->process->terms;
    double *mean = gp_view_weights(of);
    const network out = gp_terms_network(terms, &of->asked, mean, mean + terms->count - terms->own);
    free(mean);
    return out;
}

gp_mixture *gp_view_forecast(const gp_view *of, const double *questions, size_t count)
{
    const gp_terms *terms = &of->process->terms;
    const size_t columns = terms->mean.column_count;
    gp_mixture *out = memory_array(count, sizeof *out);
    double *values = memory_array(count * (terms->count + 2), sizeof *values);
    double *along = values + count * terms->count;
    double *prior = along + count;
    for (size_t i = 0; i < count; i++) {
        along[i] =
            gp_terms_at(terms, questions + i * columns, &of->asked, values + i * terms->count);
        prior[i] = gp_terms_prior(terms, questions + i * columns, &of->asked);
        out[i].count = count_draws(of);
    }
#pragma omp parallel for schedule(dynamic)
    for (size_t draw = 0; draw < count_draws(of); draw++) {
        gp_posterior posterior = solve_draw(of, draw);
        gp_forecast *sums = memory_array(count, sizeof *sums);
        for (size_t first = 0, end = 0; first < count; first = end) {
            const size_t group = network_row_of(&terms->mean, questions + first * columns);
            while (end < count && network_row_of(&terms->mean, questions + end * columns) == group)
                end++;
            gp_posterior_forecast_many(&posterior, group, values + first * terms->count,
                                       terms->count, end - first, sums + first);
            for (size_t i = first; i < end; i++)
                out[i].parts[draw] = (gp_forecast){
                    prior[i] + terms->y_unit * sums[i].mean,
                    terms->y_unit * terms->y_unit *
                        (sums[i].variance +
                         gp_noise_of_new_cut(posterior.rows, posterior.draw, group, along[i]))};
        }
        free(sums);
        gp_posterior_free(&posterior);
    }
    free(values);
    return out;
}

double gp_mixture_mean(const gp_mixture *of)
{
    double sum = 0;
    for (size_t i = 0; i < of->count; i++)
        sum += of->parts[i].mean;
    return sum / (double)of->count;
}

double gp_mixture_variance(const gp_mixture *of)
{
    const double mean = gp_mixture_mean(of);
    double sum = 0;
    for (size_t i = 0; i < of->count; i++)
        sum += of->parts[i].variance + pow(of->parts[i].mean - mean, 2);
    return sum / (double)of->count;
}

static double chance_below(const gp_mixture *of, double value, double *density)
{
    double chance = 0;
    *density = 0;
    for (size_t i = 0; i < of->count; i++) {
        const double width = sqrt(2 * of->parts[i].variance);
        const double distance = (of->parts[i].mean - value) / width;
        chance += 0.5 * erfc(distance) / (double)of->count;
        *density += exp(-distance * distance) * M_2_SQRTPI / (2 * width * (double)of->count);
    }
    return chance;
}

double gp_mixture_below(const gp_mixture *of, double value)
{
    double density;
    return chance_below(of, value, &density);
}

/* Newton's method, kept between the least and the greatest of the parts' own quantiles. */
double gp_mixture_quantile(const gp_mixture *of, double chance)
{
    const double z = gsl_cdf_ugaussian_Pinv(chance);
    double low = INFINITY;
    double high = -INFINITY;
    double value = 0;
    for (size_t i = 0; i < of->count; i++) {
        const double own = of->parts[i].mean + z * sqrt(of->parts[i].variance);
        low = fmin(low, own);
        high = fmax(high, own);
        value += own / (double)of->count;
    }
    const double close_enough = QUANTILE_TOLERANCE * fmin(chance, 1 - chance);
    for (int step = 0; step < NEWTON_STEPS; step++) {
        double density;
        const double miss = chance_below(of, value, &density) - chance;
        if (fabs(miss) < close_enough)
            break;
        if (miss > 0)
            high = value;
        else
            low = value;
        const double next = value - miss / density;
        value = next > low && next < high ? next : (low + high) / 2;
    }
    return value;
}
