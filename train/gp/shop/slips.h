/* Any record may be a slip, whose error has a far wider distribution than the others'. Each draw
 * says which records are, by Gibbs sampling (S. Geman and D. Geman, "Stochastic Relaxation, Gibbs
 * Distributions, and the Bayesian Restoration of Images", 1984), with the weights integrated out:
 *
 *     P(kind | the rest) ~ P(kind) P(record | N(m, v + the kind's variance))
 *
 * where N(m, v) is the record's leave-one-out distribution. */
#ifndef TRAIN_GP_SHOP_SLIPS_H
#define TRAIN_GP_SHOP_SLIPS_H

#include "base/random.h"
#include "train/gp/posterior/forecast.h"

/* Whether the rest of a group shows how fast one of its records should be. Otherwise an odd record
 * may be a true one of an unusual material. */
static inline bool gp_slips_have_witnesses(const gp_rows *rows, size_t group)
{
    return rows->first[group + 1] - rows->first[group] > 2;
}

/* The chance of each kind of slip, for a record of `kind` that the others expect at `others`. */
void gp_slips_weigh(const gp_terms *terms, record_kind kind, bool has_witnesses, interval known,
                    gp_forecast others, double chances[SLIP_KINDS]);

/* The likelihood of a shop's own cut, whether it is a slip or not, but for a constant factor. */
double gp_slips_likelihood(interval known, gp_forecast others);

/* Draws `slips`, which are those of a solved posterior's draw, and keeps it and its deviance up to
 * date. Adds each row's chance of being one to `sums`. Returns whether any row could be. */
bool gp_slips_draw(gp_posterior *posterior, uint8_t *slips, double *deviance, gsl_rng *generator,
                   double *sums);

#endif
