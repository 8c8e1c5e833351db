#include "train/sources/survey.h"

#include <gsl/gsl_cblas.h>
#include <gsl/gsl_cdf.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "data/split.h"

enum {
    CONDITION_STEPS = 60,
    ASKED_PLATES = 40
};

/* Beyond this factor the cause is a unit, not another machine. */
#define WRONG_UNIT 5.0

/* The terms' values with some facts, less those with others. Returns the same of the prior mean. */
static double contrast(const gp_terms *terms, const double *row, const record_facts *with,
                       const record_facts *without, double *values)
{
    double *others = values + terms->count;
    gp_terms_at(terms, row, with, values);
    gp_terms_at(terms, row, without, others);
    cblas_daxpy((int)terms->count, -1, others, 1, values, 1);
    return (gp_terms_prior(terms, row, with) - gp_terms_prior(terms, row, without)) / terms->y_unit;
}

static void weigh_sources(const gp_view *view, const double *weights, const bool *is_slip,
                          source_finding *sources)
{
    const records *all = view->process->all;
    const gp_terms *terms = &view->process->terms;
    const size_t shared = terms->count - terms->own;
    const record_facts when_tested =
        circumstances_of_question((moment){all->history.first_day, 0, 0}, false);
    double *values = memory_array(2 * terms->count, sizeof *values);
    bool has_own_limit = false;
    for (size_t i = 0; i < all->count; i++) {
        const record_facts *facts = &all->history.facts[i];
        const double *own =
            weights + shared + terms->own * network_row_of(&terms->mean, records_row(all, i));
        source_finding *source = &sources[facts->source];
        source->records++;
        source->slips += is_slip != NULL && is_slip[i];
        has_own_limit |= facts->kind != RECORD_CHART && isfinite(records_known(all, i).high);
        if (facts->kind != RECORD_CHART)
            continue;
        contrast(terms, records_row(all, i), facts, &when_tested, values);
        source->bias += cblas_ddot((int)terms->own, values, 1, own, 1) +
                        cblas_ddot((int)shared, values + terms->own, 1, weights, 1);
    }
    for (size_t i = 0; i < all->file_names.count; i++) {
        const bool is_chart = all->history.sources[i] == RECORD_CHART && sources[i].records > 0;
        sources[i].bias = is_chart ? sources[i].bias / (double)sources[i].records : NAN;
        sources[i].is_checked = !is_chart || has_own_limit;
    }
    free(values);
}

/* Their weights are the last of the shared ones. */
static void weigh_jumps(const gp_process *of, const double *weights, findings *out)
{
    const gp_circumstances *times = &of->terms.circumstances;
    const record_facts *facts = of->all->history.facts;
    for (size_t j = 0; j < times->jump_count; j++) {
        if (times->jumps[j].is_wear && of->all->history.now.nozzle > 0)
            continue;
        jump_finding *jump = &out->jumps[out->jump_count++];
        jump->day = times->jumps[j].time;
        jump->size = weights[of->terms.count - of->terms.own - times->jump_count + j];
        for (const record_facts *at = facts; at < facts + of->all->count; at++)
            jump->tests_since +=
                at->is_timed && at->kind != RECORD_JOB && circumstances_time(at) >= jump->day;
    }
}

static int by_time(const void *left, const void *right)
{
    const moment *a = left;
    const moment *b = right;
    if (a->nozzle != b->nozzle)
        return a->nozzle < b->nozzle ? -1 : 1;
    return (a->day > b->day) - (a->day < b->day);
}

/* Those of some records, with each nozzle's first and last, and the week ahead. */
static moment *choose_moments(const records *all, size_t *count)
{
    const history *times = &all->history;
    const double gap = (times->now.day - times->first_day) / CONDITION_STEPS;
    moment *each = memory_array(all->count + 2, sizeof *each);
    size_t timed = 0;
    for (size_t i = 0; i < all->count; i++)
        if (times->facts[i].is_timed)
            each[timed++] = times->facts[i].when;
    each[timed++] = times->now;
    each[timed++] = times->asked;
    qsort(each, timed, sizeof *each, by_time);
    *count = 1;
    for (size_t i = 1; i < timed; i++)
        if (i + 2 >= timed || each[i].nozzle != each[*count - 1].nozzle ||
            each[i + 1].nozzle != each[i].nozzle || each[i].day > each[*count - 1].day + gap)
            each[(*count)++] = each[i];
    return each;
}

static void trace_condition(const gp_view *view, findings *out)
{
    const records *all = view->process->all;
    const gp_terms *terms = &view->process->terms;
    const size_t hours =
        column_find_role(all->schema.columns, all->schema.count, ROLE_NOZZLE_HOURS);
    const size_t count = terms->count;
    const double share = 1.0 / GP_ROUGH_DRAWS;
    const record_facts start =
        circumstances_of_question((moment){all->history.first_day, 0, 0}, false);
    moment *moments = choose_moments(all, &out->condition_count);
    double *values = memory_array(2 * count, sizeof *values);
    out->condition = memory_array(out->condition_count, sizeof *out->condition);
    for (size_t draw = 0; draw < gp_draws_count(terms); draw += gp_rough_stride(terms)) {
        gp_posterior posterior = gp_posterior_start(&view->rows, &view->process->draws[draw]);
        gp_posterior_solve(&posterior);
        for (size_t i = 0; i < out->condition_count; i++) {
            const record_facts then = circumstances_of_question(moments[i], true);
            double prior = contrast(terms, records_row(all, 0), &then, &start, values);
            if (hours != NO_COLUMN) {
                const size_t j = terms->own + 1 + network_number_index(&terms->mean, hours);
                values[j] = moments[i].age / terms->terms[j].size;
                prior += WEAR_A_DAY * moments[i].age;
            }
            const gp_forecast change = gp_posterior_forecast(&posterior, 0, values);
            out->condition[i].day = moments[i].day;
            out->condition[i].mean += share * (prior + change.mean);
            out->condition[i].deviation += share * sqrt(change.variance);
        }
        gp_posterior_free(&posterior);
    }
    free(values);
    free(moments);
}

/* E|error| = sqrt(2/pi) s at the roughest quality, where s = (mean interquartile range)/1.349. The
 * quartiles keep the forecasts' long tails out of it. */
static double expect_error(const gp_view *view)
{
    const records *all = view->process->all;
    const gp_terms *terms = &view->process->terms;
    subset sample = split_sample(view->process->learned, ASKED_PLATES, 0);
    double *questions = records_copy_rows(all, sample);
    double sum = 0;
    for (size_t i = 0; i < sample.count && terms->quality != NO_COLUMN; i++)
        questions[i * all->schema.count + terms->quality] = terms->roughest;
    gp_mixture *forecasts = gp_view_forecast(view, questions, sample.count);
    for (const gp_mixture *at = forecasts; at < forecasts + sample.count; at++)
        sum +=
            (gp_mixture_quantile(at, 0.75) - gp_mixture_quantile(at, 0.25)) / (double)sample.count;
    free(forecasts);
    free(questions);
    subset_free(&sample);
    return sum / terms->y_unit / (2 * gsl_cdf_ugaussian_Pinv(0.75)) * sqrt(2 / M_PI);
}

bool survey_shop(const gp_process *of, const bool *is_slip, findings *out, error *err)
{
    const text_list *files = &of->all->file_names;
    gp_view view = gp_view_of_all(of);
    view.stride = GP_MOST_DRAWS / GP_DRAWS;
    *out = (findings){.sources = memory_array(files->count, sizeof *out->sources),
                      .expected_error = expect_error(&view)};
    double *weights = gp_view_weights(&view);
    weigh_sources(&view, weights, is_slip, out->sources);
    weigh_jumps(of, weights, out);
    free(weights);
    if (of->all->history.has_time)
        trace_condition(&view, out);
    for (size_t i = 0; i < files->count; i++)
        if (fabs(out->sources[i].bias) > log(WRONG_UNIT))
            return FAIL(err,
                        "%s: these speeds are %.2g times your machine's; check the units of this "
                        "chart and of your own cuts, or train without it",
                        files->items[i], exp(out->sources[i].bias));
    return true;
}
