/* Finds the day of a jump: a sudden change of all speeds, as from bad garnet or a chipped orifice.
 *
 * A few failures far below the limit are clogs if nothing has changed, and true if something has.
 * Expectation propagation settles on the nearer of the two, so the odds are worked out here with
 * the records' exact likelihoods. For a jump at time d, let the records before d give each later
 * record i the forecast m[i], and let l[g] be the error that a group's forecasts share:
 *
 *     L(J) = product over groups g of  E[ product over i in g of P(result i | m[i] + l[g] + J) ]
 *     odds(d) = P(a jump at d) E[L(J)] / E[L(e)]
 *
 * J is half-normal with SIGMA_JUMP, and e is the small error that all groups share. A jump that is
 * likely enough becomes a term of the process, which then learns its size. */
#ifndef TRAIN_GP_SHOP_JUMPS_H
#define TRAIN_GP_SHOP_JUMPS_H

#include "train/gp/posterior/forecast.h"

/* One more jump, whose size is 0 if there is none. `rows` holds the sums of `jobs`. */
gp_jump gp_jumps_find(const gp_rows *rows, const gp_rows *jobs, const gp_draw *draw,
                      const records *all);

#endif
