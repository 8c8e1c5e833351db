/* Draws of the hyperparameters and the slips from their posterior, with the weights integrated out.
 * It is a random walk in one value at a time (N. Metropolis and others, "Equation of State
 * Calculations by Fast Computing Machines", 1953).
 *
 * One best value of each would be too sure of itself on a handful of records. An answer that is
 * averaged over the draws has the long tails that our ignorance of the scatter calls for. */
#ifndef TRAIN_GP_DRAWS_H
#define TRAIN_GP_DRAWS_H

#include "train/gp/posterior/forecast.h"

enum {
    GP_MOST_DRAWS = 128, /* for a shop, whose rare slips decide the safe speed */
    GP_DRAWS = 32,
    GP_ROUGH_DRAWS = 8 /* enough for a fold, or for a first look */
};

static inline size_t gp_draws_count(const gp_terms *terms)
{
    return terms->circumstances.history != NULL ? GP_MOST_DRAWS : GP_DRAWS;
}

static inline size_t gp_rough_stride(const gp_terms *terms)
{
    return gp_draws_count(terms) / GP_ROUGH_DRAWS;
}

/* Every hyperparameter at its prior's median. */
gp_draw gp_draw_of_medians(const gp_terms *terms);

typedef enum {
    DRAWS_AFRESH,
    DRAWS_ROUGH,  /* good for their mean */
    DRAWS_RESUMED /* from that mean, which is `start` */
} draws_effort;

/* Returns gp_draws_count draws, or GP_DRAWS rough ones, and sets each row's chance of being a slip.
 */
gp_draw *gp_draws_make(gp_rows *rows, uint64_t seed, draws_effort effort, const gp_draw *start);
void gp_draws_free(gp_draw *draws);

#endif
