#include "train/gp/draws.h"

#include <assert.h>
#include <gsl/gsl_cdf.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "train/gp/shop/slips.h"

enum {
    CHAINS = 2,
    DRAWS_OF_CHAIN = GP_DRAWS / CHAINS,
    FEWEST_SWEEPS = 2, /* for each draw; the burn-in takes as many again */
    MOST_SWEEPS = 8,   /* after which the draws hardly depend on each other */
    LONG_BURN_IN = 128,
    QUIET_SWEEPS = 8,   /* without a look for slips, after one that found no suspect */
    ROWS_A_SWEEP = 200, /* with more, such a look takes longer than a sweep */
    STEPS_OF_SELDOM_LARGE = 5,
    FIRST_STREAM = 11,
    SLIP_STREAM = FIRST_STREAM + CHAINS
};

_Static_assert(GP_DRAWS % CHAINS == 0 && GP_MOST_DRAWS % CHAINS == 0, "the chains fill the draws");

/* The operations that a chain may take, which is about a fifth of a second. Many records need few
 * sweeps, since they leave the sigmas little room. */
#define WORK 1e9

/* Past the usual scatter its prior falls as a normal one, with this share of it as the deviation.
 * Bare limits may be a calculator's, which scatter less than real cuts. */
#define TAIL_OF_CUTS 1.0
#define TAIL_OF_CHART 0.5

/* In the burn-in a step grows when it is accepted, and shrinks when it is not. These balance at the
 * acceptance rate p with LONGER^p SHORTER^(1 - p) = 1. That is 0.4, about the best in one
 * dimension. */
#define LONGER 1.55
#define SHORTER 0.75

typedef struct {
    gp_draw draw;
    gp_posterior posterior;
    double deviance;
    bool is_reduced; /* the posterior was last solved with the draw's own sigmas and scatter */
    double step[HYPERPARAMETERS]; /* 0 for one that is fixed, or has no terms */
    gsl_rng *generator;
    gsl_rng *of_slips; /* apart, so that sound records get the same draws with or without them */
    size_t quiet;
    double *slip_sums;
    double looks;
    double *shared; /* a draw of the shared weights, then the noise for it */
} chain;

static bool is_scatter(hyperparameter which)
{
    return which == SIGMA_PLATE || which == SIGMA_CUT || which == SIGMA_CHART_PLATE ||
           which == SIGMA_CHART_CELL || which >= SCATTER_GROWTH;
}

static bool is_shared(hyperparameter which)
{
    return which < SIGMA_OWN_LEVEL || (which > SIGMA_CHART_MATERIAL && which < SIGMA_CHART_PLATE);
}

/* These are tiny as a rule and large now and then, and a chain is slow to go between the two. */
static bool is_seldom_large(hyperparameter which)
{
    return which == SIGMA_SHEET || which == SIGMA_EARLIER_WEAR || which == SIGMA_QUALITY;
}

static bool matters(const gp_terms *terms, hyperparameter which)
{
    bool found = which >= SCATTER_GROWTH ? terms->axis_input != NO_COLUMN : is_scatter(which);
    if (which == SIGMA_CHART_PLATE || which == SIGMA_CHART_CELL)
        return terms->circumstances.charts > 0;
    for (size_t j = 0; j < terms->count; j++)
        found |= terms->terms[j].sigma == which ||
                 (which == CURVE_SMOOTHNESS && terms->terms[j].wavelength > 0);
    return found;
}

/* With `rise` the change in -2 ln(posterior), the chance is min(1, exp(-rise/2)), and 0 for NaN. */
static bool is_accepted(chain *state, double rise)
{
    return -2 * log(gsl_rng_uniform_pos(state->generator)) > rise;
}

static void weigh_all(gp_posterior *posterior)
{
    for (size_t group = 0; group < posterior->rows->groups; group++)
        gp_posterior_weigh(posterior, group);
}

/* -2 ln(prior) = ((value - mean)/deviation)^2 + (max(sigma/usual - 1, 0)/tail)^2, but for a
 * constant. Only the errors' sigmas have the second term. */
static double hyperprior_deviance(const chain *state, hyperparameter which, double value)
{
    const normal_prior prior = state->posterior.rows->terms->prior[which];
    const double tail =
        state->posterior.rows->terms->circumstances.history != NULL ? TAIL_OF_CUTS : TAIL_OF_CHART;
    const double usual = state->posterior.rows->terms->usual_scatter;
    const double excess =
        usual > 0 && which < CURVE_SMOOTHNESS && is_scatter(which) ? exp(value) / usual - 1 : 0;
    return pow((value - prior.mean) / prior.deviation, 2) + pow(fmax(excess, 0) / tail, 2);
}

/* Returns whether the step was accepted. If not, the posterior's sums are still those of the step.
 */
static bool try_step(chain *state, hyperparameter which, bool is_burn_in)
{
    const normal_prior prior = state->posterior.rows->terms->prior[which];
    double *value = &state->draw.value[which];
    const double before = *value;
    if (is_shared(which) && !state->is_reduced)
        gp_posterior_solve(&state->posterior);
    *value += gsl_ran_gaussian(state->generator, state->step[which]);
    if (is_scatter(which))
        weigh_all(&state->posterior);
    const double deviance =
        (is_shared(which) ? gp_posterior_solve_shared : gp_posterior_solve)(&state->posterior);
    const bool accepted =
        is_accepted(state, deviance - state->deviance + hyperprior_deviance(state, which, *value) -
                               hyperprior_deviance(state, which, before));
    state->is_reduced = accepted || is_shared(which);
    if (accepted)
        state->deviance = deviance;
    else
        *value = before;
    if (is_burn_in)
        state->step[which] =
            fmin(state->step[which] * (accepted ? LONGER : SHORTER), 2 * prior.deviation);
    return accepted;
}

/* The same for Laplace's distribution. */
static double factor_deviance(const chain *state, group_factor which, double value)
{
    return 2 * fabs(value) / state->posterior.rows->terms->factor_scales[which];
}

/* Raising a sigma and lowering every group's factor on it changes only the prior. Steps of one
 * value at a time would take very long to go that way. */
static void trade(chain *state, group_factor which)
{
    static const hyperparameter sigmas[FACTORS][3] = {
        [FACTOR_SCATTER] = {SIGMA_PLATE, SIGMA_CUT, HYPERPARAMETERS},
        [FACTOR_LEVEL] = {SIGMA_OWN_LEVEL, HYPERPARAMETERS},
        [FACTOR_LINE] = {SIGMA_OWN_SLOPE, SIGMA_OWN_SETTING, HYPERPARAMETERS},
        [FACTOR_CURVE] = {SIGMA_OWN_CURVE, SIGMA_OWN_SAG, SIGMA_OWN_TAPER}};
    const gp_rows *rows = state->posterior.rows;
    const double shift = gsl_ran_gaussian(state->generator, 2 * rows->terms->factor_scales[which] /
                                                                sqrt((double)rows->groups));
    gp_draw moved = state->draw;
    double rise = 0;
    for (size_t i = 0; i < COUNT_OF(*sigmas) && sigmas[which][i] != HYPERPARAMETERS; i++) {
        const hyperparameter sigma = sigmas[which][i];
        if (!matters(rows->terms, sigma))
            continue;
        moved.value[sigma] += shift;
        rise += hyperprior_deviance(state, sigma, moved.value[sigma]) -
                hyperprior_deviance(state, sigma, state->draw.value[sigma]);
    }
    for (size_t group = 0; group < rows->groups; group++) {
        moved.factor[group][which] -= shift;
        rise += factor_deviance(state, which, moved.factor[group][which]) -
                factor_deviance(state, which, state->draw.factor[group][which]);
    }
    if (is_accepted(state, rise))
        state->draw = moved;
}

/* Given the shared weights the groups are independent, so each can be moved at little cost. */
static void move_group(chain *state, size_t group)
{
    gp_posterior *posterior = &state->posterior;
    const double count =
        (double)(posterior->rows->first[group + 1] - posterior->rows->first[group]);
    double deviance = gp_posterior_group_deviance(posterior, group, state->shared);
    for (group_factor which = FACTORS; which-- > 0;) {
        double *value = &state->draw.factor[group][which];
        const double before = *value;
        /* A step is about twice the posterior's deviation. */
        const double precision = 0.5 / pow(posterior->rows->terms->factor_scales[which], 2) +
                                 (which == FACTOR_SCATTER ? count / 2 : 0);
        *value += gsl_ran_gaussian(state->generator, 2 / sqrt(precision));
        if (which == FACTOR_SCATTER)
            gp_posterior_weigh(posterior, group);
        const double moved = gp_posterior_group_deviance(posterior, group, state->shared);
        if (is_accepted(state, moved - deviance + factor_deviance(state, which, *value) -
                                   factor_deviance(state, which, before))) {
            deviance = moved;
            continue;
        }
        *value = before;
        if (which == FACTOR_SCATTER)
            gp_posterior_weigh(posterior, group);
    }
}

static void move_groups(chain *state)
{
    const gp_rows *rows = state->posterior.rows;
    const size_t count = rows->terms->count - rows->terms->own;
    double *noise = state->shared + count;
    for (size_t j = 0; j < count; j++)
        noise[j] = gsl_ran_ugaussian(state->generator);
    gp_posterior_solve(&state->posterior);
    gp_posterior_shared(&state->posterior, noise, state->shared);
    for (size_t group = 0; group < rows->groups; group++)
        move_group(state, group);
    for (group_factor which = 0; which < FACTORS; which++)
        trade(state, which);
}

static void sweep(chain *state, bool is_burn_in)
{
    bool is_stale = false;
    for (hyperparameter which = 0; which < HYPERPARAMETERS; which++)
        for (int i = 0; i < (is_seldom_large(which) ? STEPS_OF_SELDOM_LARGE : 1) &&
                        state->step[which] > 0 && !is_scatter(which);
             i++)
            try_step(state, which, is_burn_in);
    for (hyperparameter which = 0; which < HYPERPARAMETERS; which++)
        if (state->step[which] > 0 && is_scatter(which))
            is_stale = !try_step(state, which, is_burn_in);
    if (is_stale)
        weigh_all(&state->posterior);
    if (state->posterior.rows->terms->own > 0)
        move_groups(state);
    state->deviance = gp_posterior_solve(&state->posterior);
    state->is_reduced = true;
}

static void move_slips(chain *state)
{
    if (!state->posterior.rows->terms->allows_slips || state->quiet-- > 0)
        return;
    const bool has_suspects = gp_slips_draw(&state->posterior, state->draw.slips, &state->deviance,
                                            state->of_slips, state->slip_sums);
    state->quiet = has_suspects
                       ? size_min(state->posterior.rows->count / ROWS_A_SWEEP, QUIET_SWEEPS)
                       : QUIET_SWEEPS;
    state->looks++;
}

/* A sweep weighs the rows about five times, and factorises about fifteen. */
static size_t sweeps_per_draw(const gp_rows *rows)
{
    const double square = (double)(rows->width * rows->width);
    const double sweep_work =
        square *
        (5 * (double)rows->count + 15 * (double)(rows->groups * rows->terms->own + rows->width));
    return (size_t)fmin(fmax(WORK / (2 * DRAWS_OF_CHAIN * sweep_work), FEWEST_SWEEPS), MOST_SWEEPS);
}

gp_draw gp_draw_of_medians(const gp_terms *terms)
{
    gp_draw draw = {0};
    for (hyperparameter which = 0; which < HYPERPARAMETERS; which++)
        draw.value[which] = terms->prior[which].mean;
    return draw;
}

/* Slips come in only halfway through the burn-in. Before, the sigmas are too narrow for records
 * that contradict the priors, and most of those would be taken for slips. */
static void run_chain(const gp_rows *rows, chain *state, draws_effort effort, const gp_draw *start,
                      gp_draw *draws)
{
    const gp_terms *terms = rows->terms;
    const size_t afresh = sweeps_per_draw(rows);
    const size_t sweeps = effort == DRAWS_AFRESH ? afresh : 1;
    const size_t count = (size_t)(effort == DRAWS_RESUMED ? GP_MOST_DRAWS : GP_DRAWS) / CHAINS;
    const size_t burn_in = effort != DRAWS_AFRESH ? DRAWS_OF_CHAIN
                                                  : size_max(DRAWS_OF_CHAIN * sweeps,
                                                             terms->starts_far ? LONG_BURN_IN : 0);
    const bool is_resumed = effort == DRAWS_RESUMED;
    assert(!is_resumed || start != NULL);
    state->draw = is_resumed ? *start : gp_draw_of_medians(terms);
    state->draw.slips =
        is_resumed ? memory_copy(start->slips, rows->count, 1) : memory_array(rows->count, 1);
    state->shared = memory_array(2 * terms->count, sizeof(double));
    for (hyperparameter which = 0; which < HYPERPARAMETERS; which++)
        state->step[which] = matters(terms, which) ? terms->prior[which].deviation : 0;
    state->posterior = gp_posterior_start(rows, &state->draw);
    state->deviance = gp_posterior_solve(&state->posterior);
    for (size_t i = 0; i < burn_in; i++) {
        sweep(state, true);
        if (2 * i >= burn_in || is_resumed)
            move_slips(state);
    }
    memset(state->slip_sums, 0, rows->count * sizeof(double));
    state->looks = 0;
    for (size_t draw = 0; draw < count; draw++) {
        for (size_t i = 0; i < sweeps; i++) {
            sweep(state, false);
            move_slips(state);
        }
        draws[draw] = state->draw;
        draws[draw].slips = memory_copy(state->draw.slips, rows->count, 1);
    }
    gp_posterior_free(&state->posterior);
    free(state->shared);
    free(state->draw.slips);
}

/* Latin hypercube sampling: each draw takes another of the quantiles (i + 1/2)/GP_DRAWS. */
static void shuffle_chances(gsl_rng *generator, double *chances)
{
    for (size_t i = 0; i < GP_DRAWS; i++)
        chances[i] = ((double)i + 0.5) / GP_DRAWS;
    gsl_ran_shuffle(generator, chances, GP_DRAWS, sizeof *chances);
}

/* With no records the posterior is the prior, whose draws need no chain and none of its luck. */
static void draw_from_prior(const gp_rows *rows, uint64_t seed, gp_draw *draws)
{
    const gp_terms *terms = rows->terms;
    gsl_rng *generator = random_open(seed, FIRST_STREAM);
    double chances[GP_DRAWS] = {0};
    for (hyperparameter which = 0; which < HYPERPARAMETERS; which++) {
        if ((which <= SIGMA_CUT || which > SIGMA_CHART_CELL) && which != SIGMA_TAPER &&
            which != SIGMA_OWN_TAPER)
            shuffle_chances(generator, chances);
        for (size_t i = 0; i < GP_DRAWS; i++)
            draws[i].value[which] =
                terms->prior[which].mean +
                terms->prior[which].deviation * gsl_cdf_ugaussian_Pinv(chances[i]);
    }
    for (group_factor which = 0; which < FACTORS; which++) {
        shuffle_chances(generator, chances);
        for (size_t i = 0; i < GP_DRAWS; i++)
            for (size_t group = 0; group < rows->groups; group++)
                draws[i].factor[group][which] =
                    gsl_cdf_laplace_Pinv(chances[i], terms->factor_scales[which]);
    }
    gsl_rng_free(generator);
}

gp_draw *gp_draws_make(gp_rows *rows, uint64_t seed, draws_effort effort, const gp_draw *start)
{
    gp_draw *draws = memory_array(GP_MOST_DRAWS, sizeof *draws);
    if (rows->count == 0 && rows->terms->circumstances.history == NULL) {
        draw_from_prior(rows, seed, draws);
        return draws;
    }
    chain *chains = memory_array(CHAINS, sizeof *chains);
#pragma omp parallel for
    for (size_t i = 0; i < CHAINS; i++) {
        chains[i].generator = random_open(seed + effort, FIRST_STREAM + i);
        chains[i].of_slips = random_open(seed + effort, SLIP_STREAM + i);
        chains[i].slip_sums = memory_array(rows->count, sizeof(double));
        run_chain(rows, &chains[i], effort, start,
                  draws + i * (effort == DRAWS_RESUMED ? GP_MOST_DRAWS / CHAINS : DRAWS_OF_CHAIN));
    }
    memset(rows->slip_chance, 0, rows->count * sizeof(double));
    for (chain *at = chains; at < chains + CHAINS; at++) {
        for (size_t row = 0; row < rows->count; row++)
            rows->slip_chance[row] += at->slip_sums[row] / (CHAINS * fmax(at->looks, 1));
        gsl_rng_free(at->generator);
        gsl_rng_free(at->of_slips);
        free(at->slip_sums);
    }
    free(chains);
    return draws;
}

void gp_draws_free(gp_draw *draws)
{
    for (size_t i = 0; i < GP_MOST_DRAWS; i++)
        free(draws[i].slips);
    free(draws);
}
