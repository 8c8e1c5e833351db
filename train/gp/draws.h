/* Draws of the spreads and the slips from their posterior, by Metropolis's rule on the evidence.
 *
 * One best value of each would be too sure of itself on a handful of records. An answer that is
 * averaged over the draws has the long tails that our ignorance of the scatter calls for. */
#ifndef TRAIN_GP_DRAWS_H
#define TRAIN_GP_DRAWS_H

#include "train/gp/posterior.h"

enum {
    GP_DRAWS = 32,
    GP_ROUGH_STRIDE = 4 /* every fourth is enough for a fold, or for a first look */
};

/* Every spread at its prior's median. */
gp_draw gp_draw_of_medians(const gp_terms *terms);

typedef enum {
    DRAWS_AFRESH,
    DRAWS_ROUGH,  /* good for their mean */
    DRAWS_RESUMED /* from that mean, which is `start` */
} draws_effort;

/* Returns GP_DRAWS draws, and sets each row's chance of being a slip. */
gp_draw *gp_draws_make(gp_rows *rows, uint64_t seed, draws_effort effort, const gp_draw *start);
void gp_draws_free(gp_draw *draws);

#endif
