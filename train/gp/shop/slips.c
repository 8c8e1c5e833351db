#include "train/gp/shop/slips.h"

#include <assert.h>
#include <gsl/gsl_cdf.h>
#include <stdlib.h>
#include <string.h>

#include "eval/outliers.h"

enum {
    /* A scan costs little unless it changes a row. Of two rows that contradict each other, the
     * blame passes from one to the other only once in many scans. */
    MOST_SCANS = 8,
    ROWS_SCANNED = 100
};

/* The prior odds of a slip of the pen or of the unit, and of a cut that a clog or the wrong plate
 * spoiled. */
#define MISTYPED_CHANCE 0.01
#define SPOILED_CHANCE 0.04

/* In log units. A chart has steps and roundings of its own, so a smaller residual is no slip. */
#define LEAST_SLIP_OF_CHART 0.2

/* A little under ln 10. Without witnesses, only a misplaced decimal point counts as a slip. */
#define NEARLY_TENFOLD 1.9

static double log_likelihood(interval known, double mean, double variance)
{
    const double deviation = sqrt(variance);
    const double low = (known.low - mean) / deviation;
    const double high = (known.high - mean) / deviation;
    if (known.low == known.high)
        return -low * low / 2 - log(deviation);
    return log(low > 0 ? gsl_cdf_ugaussian_Q(low) - gsl_cdf_ugaussian_Q(high)
                       : gsl_cdf_ugaussian_P(high) - gsl_cdf_ugaussian_P(low));
}

double gp_slips_likelihood(interval known, gp_forecast others)
{
    const double priors[SLIP_KINDS] = {1, SPOILED_CHANCE, MISTYPED_CHANCE};
    double sum = 0;
    for (slip_kind slip = 0; slip < SLIP_KINDS; slip++)
        sum += priors[slip] *
               exp(log_likelihood(known, others.mean, others.variance + gp_slip_variances[slip]));
    return sum;
}

void gp_slips_weigh(const gp_terms *terms, record_kind kind, bool has_witnesses, interval known,
                    gp_forecast others, double chances[SLIP_KINDS])
{
    const bool is_cut = kind != RECORD_CHART && terms->circumstances.history != NULL;
    const double of_kind = kind == RECORD_CHART ? LEAST_SLIP_OF_CHART : OUTLIERS_LEAST_RESIDUAL;
    const double least = is_cut ? 0 : has_witnesses ? of_kind : NEARLY_TENFOLD;
    const double priors[SLIP_KINDS] = {1, is_cut ? SPOILED_CHANCE : 0, MISTYPED_CHANCE};
    const bool is_sound =
        !(fmax(fmax(known.low - others.mean, others.mean - known.high), 0) >= least) ||
        !(others.variance > 0);
    double sum = 0;
    for (slip_kind slip = 0; slip < SLIP_KINDS; slip++) {
        chances[slip] =
            is_sound
                ? slip == SLIP_NONE
                : priors[slip] * exp(log_likelihood(known, others.mean,
                                                    others.variance + gp_slip_variances[slip]));
        sum += chances[slip];
    }
    for (slip_kind slip = 0; slip < SLIP_KINDS; slip++)
        chances[slip] = sum > 0 ? chances[slip] / sum : slip == SLIP_MISTYPED;
    assert(fabs(chances[SLIP_NONE] + chances[SLIP_SPOILED] + chances[SLIP_MISTYPED] - 1) < 1e-9);
}

static uint8_t draw_kind(const double chances[SLIP_KINDS], gsl_rng *generator)
{
    const double luck = gsl_rng_uniform(generator);
    return luck < chances[SLIP_MISTYPED]   ? SLIP_MISTYPED
           : luck < 1 - chances[SLIP_NONE] ? SLIP_SPOILED
                                           : SLIP_NONE;
}

bool gp_slips_draw(gp_posterior *posterior, uint8_t *slips, double *deviance, gsl_rng *generator,
                   double *sums)
{
    const gp_rows *rows = posterior->rows;
    const size_t scans = size_max(size_min(ROWS_SCANNED / (rows->count + 1), MOST_SCANS), 1);
    gp_forecast *others = memory_array(rows->count, sizeof *others);
    bool has_suspects = false;
    bool is_fresh[LIMIT_CATEGORIES] = {false};
    for (size_t step = 0, group = 0; step < scans * rows->count; step++) {
        const size_t i = step % rows->count;
        double chances[SLIP_KINDS];
        for (group = i > 0 ? group : 0; i >= rows->first[group + 1];)
            group++;
        assert(group < rows->groups);
        if (!is_fresh[group])
            gp_posterior_leave_one_out_of(posterior, group, others);
        is_fresh[group] = true;
        gp_slips_weigh(rows->terms, rows->kind[i], gp_slips_have_witnesses(rows, group),
                       rows->known[i], others[i], chances);
        has_suspects |= chances[SLIP_NONE] < 1;
        sums[i] += (1 - chances[SLIP_NONE]) / (double)scans;
        const uint8_t drawn = draw_kind(chances, generator);
        if (drawn == slips[i])
            continue;
        slips[i] = drawn;
        gp_posterior_weigh(posterior, group);
        *deviance = gp_posterior_solve(posterior);
        memset(is_fresh, 0, sizeof is_fresh);
    }
    free(others);
    return has_suspects;
}
