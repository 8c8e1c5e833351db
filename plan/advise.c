/* A grid over all the dials finds the promising places, and a shrinking random search then homes
 * in. It needs no gradient, and so copes with an optimum on the edge of what was tested, where the
 * cost stops dead; that is where the best settings usually lie. */
#include "plan/advise.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/random.h"

enum {
    STARTS = 4,
    SETTING_DIGITS = 4
};

typedef struct {
    double speed;
    double cost;
    size_t row; /* in the search's values */
} point;

typedef struct {
    const job *job;
    double low[MOST_DIALS]; /* of a continuous dial, within the tested range */
    double high[MOST_DIALS];
    size_t continuous;
    double combinations; /* of the other dials */
    gsl_rng *generator;
    point *points; /* the feasible ones */
    double *values;
    size_t count, point_capacity, value_capacity;
    double failed_at[MOST_DIALS]; /* the failure that got furthest */
    quote failure;
} search;

static void search_start(search *state, const job *of)
{
    *state = (search){.job = of, .combinations = 1, .generator = random_open(1, 0)};
    for (size_t k = 0; k < of->count; k++) {
        const dial *setting = &of->dials[k];
        if (!setting->choices.continuous) {
            state->combinations *= (double)size_max(setting->choices.count, 1);
            continue;
        }
        const double low = setting->choices.values[0];
        const double high = setting->choices.values[1];
        const scaling *tested = setting->input != NO_COLUMN && !of->extrapolate
                                    ? &of->model->network.columns[setting->input]
                                    : NULL;
        state->low[k] =
            tested != NULL ? fmin(fmax(number_from_float(tested->min), low), high) : low;
        state->high[k] =
            tested != NULL ? fmax(fmin(number_from_float(tested->max), high), low) : high;
        state->continuous++;
    }
}

static void search_free(search *state)
{
    gsl_rng_free(state->generator);
    free(state->points);
    free(state->values);
}

/* Rounded to what can be printed and set, so that the quote is for the very values shown. */
static double settable(const search *state, size_t index, double value)
{
    return fmin(fmax(number_round_down(value, SETTING_DIGITS), state->low[index]),
                state->high[index]);
}

static double distance_from_middle(const job *of, const quote *got)
{
    return fabs(
        scaling_apply(&of->model->network.columns[of->model->schema.target], got->answer.value) -
        0.5);
}

/* Of two failures of one kind, the nearer miss has fewer flags, or else a speed nearer the tested.
 */
static bool got_further(const job *of, const quote *a, const quote *b)
{
    const int flags_a = __builtin_popcount(a->answer.outside) + (a->untested_dial != NO_COLUMN);
    const int flags_b = __builtin_popcount(b->answer.outside) + (b->untested_dial != NO_COLUMN);
    if (a->outcome != b->outcome)
        return a->outcome > b->outcome;
    return flags_a != flags_b ? flags_a < flags_b
                              : distance_from_middle(of, a) < distance_from_middle(of, b);
}

static bool try_values(search *state, const double *at)
{
    const size_t width = state->job->count;
    const quote got = quote_make(state->job, at);
    if (got.outcome != QUOTE_OK) {
        if (got_further(state->job, &got, &state->failure)) {
            state->failure = got;
            memcpy(state->failed_at, at, width * sizeof *at);
        }
        return false;
    }
    state->points =
        memory_grow(state->points, &state->point_capacity, state->count + 1, sizeof(point));
    state->values = memory_grow(state->values, &state->value_capacity, (state->count + 1) * width,
                                sizeof(double));
    memcpy(state->values + state->count * width, at, width * sizeof *at);
    state->points[state->count] = (point){got.speed, cost_total(got.per_metre), state->count};
    state->count++;
    return true;
}

/* Tries every point of a grid of about `budget` points or, if even the coarsest is larger, a
 * sample. `thickness` replaces the job's, unless it is NaN. */
static void try_grid(search *state, size_t budget, double thickness)
{
    const job *of = state->job;
    const double fitting =
        state->continuous > 0
            ? floor(pow((double)budget / state->combinations, 1 / (double)state->continuous))
            : 1;
    const size_t steps = (size_t)fmin(fmax(fitting, 2), 200);
    const double total = state->combinations * pow((double)steps, (double)state->continuous);
    const bool sampled = total > (double)budget;
    double at[MOST_DIALS];
    for (size_t n = 0; n < (sampled ? budget : (size_t)total); n++) {
        for (size_t k = 0, rest = n; k < of->count; k++) {
            const choices *offered = &of->dials[k].choices;
            const size_t count = offered->continuous ? steps : size_max(offered->count, 1);
            const size_t i = sampled ? gsl_rng_uniform_int(state->generator, count) : rest % count;
            rest /= count;
            if (offered->continuous)
                at[k] = i + 1 == steps
                            ? state->high[k]
                            : settable(state, k,
                                       state->low[k] + (state->high[k] - state->low[k]) *
                                                           (double)i / (double)(steps - 1));
            else
                at[k] = offered->count > 0 ? offered->values[i] : 0;
        }
        at[of->thickness] = isnan(thickness) ? at[of->thickness] : thickness;
        try_values(state, at);
    }
}

/* A trace of the other aim settles ties, as at the machine's top speed. */
static double badness(const point *of, bool for_speed)
{
    return for_speed ? pow(of->cost + 1e-12, 0.003) / of->speed
                     : (of->cost + 1e-12) * pow(of->speed, -1e-6);
}

static void refine(search *state, point best, bool for_speed, size_t tries)
{
    const job *of = state->job;
    double at[MOST_DIALS];
    for (size_t n = 0; n < tries; n++) {
        /* Reaches from a third of each range down to a thousandth, in two sweeps. */
        const double reach = 0.3 * pow(0.003, fmod(2 * (double)n / (double)tries, 1));
        memcpy(at, state->values + best.row * of->count, of->count * sizeof *at);
        for (size_t k = 0; k < of->count; k++)
            if (of->dials[k].choices.continuous &&
                (state->continuous == 1 || gsl_rng_uniform(state->generator) < 0.75))
                at[k] = settable(state, k,
                                 at[k] + gsl_ran_gaussian(state->generator, reach) *
                                             (state->high[k] - state->low[k]));
        if (try_values(state, at) &&
            badness(&state->points[state->count - 1], for_speed) < badness(&best, for_speed))
            best = state->points[state->count - 1];
    }
}

static bool same_steps(const search *state, size_t row_a, size_t row_b)
{
    const job *of = state->job;
    for (size_t k = 0; k < of->count; k++)
        if (!of->dials[k].choices.continuous &&
            state->values[row_a * of->count + k] != state->values[row_b * of->count + k])
            return false;
    return true;
}

/* The best point whose stepped dials differ from those of all `taken` points, or `state->count`. */
static size_t best_point(const search *state, bool for_speed, const size_t *taken,
                         size_t taken_count)
{
    size_t best = state->count;
    double least = INFINITY;
    for (size_t i = 0; i < state->count; i++) {
        size_t t = 0;
        while (t < taken_count && !same_steps(state, i, taken[t]))
            t++;
        const double own = t == taken_count ? badness(&state->points[i], for_speed) : INFINITY;
        if (own < least) {
            least = own;
            best = i;
        }
    }
    return best;
}

static void refine_best(search *state, bool for_speed, size_t budget)
{
    size_t starts[STARTS];
    for (size_t s = 0; s < STARTS; s++) {
        starts[s] = best_point(state, for_speed, starts, s);
        if (starts[s] == state->count)
            break;
        refine(state, state->points[starts[s]], for_speed, budget / (STARTS + 2));
    }
    refine(state, state->points[best_point(state, for_speed, NULL, 0)], for_speed,
           2 * budget / (STARTS + 2));
}

static void add_offer(const search *state, const point *chosen, advice *out)
{
    offer *added = &out->front[out->count++];
    memcpy(added->at, state->values + chosen->row * state->job->count,
           state->job->count * sizeof(double));
    added->quote = quote_make(state->job, added->at);
}

/* Between the two ends: the cheapest point that reaches each of some evenly spaced speeds. */
static void choose_front(const search *state, advice *out)
{
    const point *last = &state->points[best_point(state, false, NULL, 0)];
    const point *fastest = &state->points[best_point(state, true, NULL, 0)];
    const double slowest = last->speed;
    add_offer(state, last, out);
    for (size_t step = 1; step + 1 < MOST_OFFERS; step++) {
        const double wanted =
            slowest + (fastest->speed - slowest) * (double)step / (MOST_OFFERS - 1);
        const point *cheapest = fastest;
        for (const point *at = state->points; at < state->points + state->count; at++)
            cheapest = at->speed >= wanted && at->cost < cheapest->cost ? at : cheapest;
        if (cheapest->speed > 1.005 * last->speed && cheapest->speed < fastest->speed / 1.005)
            add_offer(state, last = cheapest, out);
    }
    if (fastest->speed > 1.001 * last->speed)
        add_offer(state, fastest, out);
}

static bool is_feasible(search *state, double thickness, size_t budget)
{
    state->count = 0;
    try_grid(state, budget, thickness);
    return state->count > 0;
}

/* Down through the tested thicknesses to the first that is feasible, then bisection. NaN if none
 * is. */
static double thickest_plate(search *state, size_t budget)
{
    const int steps = 24;
    const scaling *tested =
        &state->job->model->network.columns[state->job->dials[state->job->thickness].input];
    double too_thick = number_from_float(tested->max);
    for (int step = steps; step >= 0; step--) {
        double feasible = step == steps ? too_thick : scaling_undo(tested, (double)step / steps);
        if (!is_feasible(state, feasible, budget)) {
            too_thick = feasible;
            continue;
        }
        for (int halving = 0; halving < 8; halving++) {
            const double middle = (feasible + too_thick) / 2;
            *(is_feasible(state, middle, budget) ? &feasible : &too_thick) = middle;
        }
        return number_round_down(feasible, 4);
    }
    return NAN;
}

static bool fail_infeasible(search *state, size_t budget, error *err)
{
    const job *of = state->job;
    const unit *length = &of->columns[of->thickness].unit;
    const char *advice_text = of->extrapolate || state->failure.outcome == QUOTE_LIMIT_EXCEEDED
                                  ? ""
                                  : " (" SETTING("extrapolate") " goes beyond what was tested)";
    error cause;
    quote_explain(of, state->failed_at, &state->failure, &cause);
    const double thickest =
        of->dials[of->thickness].input != NO_COLUMN ? thickest_plate(state, budget / 32) : NAN;
    if (isnan(thickest))
        return FAIL(err, "no setting of the machine is feasible, for any thickness: at best, %s%s",
                    cause.message, advice_text);
    return FAIL(err,
                "no setting of the machine is feasible: at best, %s%s. The thickest plate that is "
                "feasible is %s%s%s",
                cause.message, advice_text, number_format(thickest, 4).text, unit_gap(length),
                length->symbol);
}

/* Quotes for the grid, and as many again for the homing in: about a tenth of a second in all. */
static size_t budget_for(const job *of)
{
    size_t work = 8 + of->model->network.neurons;
    for (size_t i = 0; i < of->limit_count; i++)
        work += 20 + of->limits[i].model.network.neurons / 2;
    return size_max(250000 / work, 1200);
}

bool advise(const job *of, advice *out, error *err)
{
    const size_t budget = budget_for(of);
    search state;
    if (of->dials[of->thickness].choices.count > 1)
        return FAIL(err, "give one thickness, with a point for decimals");
    out->count = 0;
    search_start(&state, of);
    try_grid(&state, budget, NAN);
    const bool ok = state.count > 0 || fail_infeasible(&state, budget, err);
    if (ok && state.continuous > 0) {
        refine_best(&state, false, budget / 2);
        refine_best(&state, true, budget / 2);
    }
    if (ok)
        choose_front(&state, out);
    search_free(&state);
    return ok;
}
