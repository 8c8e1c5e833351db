/* The weights' posterior, for one draw of the hyperparameters.
 *
 * With Phi the terms' values scaled by their sigmas, and C the covariance of the errors (noise.h),
 * the posterior precision is A = I + Phi' inv(C) Phi. Groups share only the shared terms, so A is
 * factorised one group at a time, and the work grows with their number and not with its cube. The
 * deviance is -2 ln(evidence), but for a constant:
 *
 *     deviance = ln det C + ln det A + y' inv(C) y - b' inv(A) b,   b = Phi' inv(C) y
 *
 * y is carried as a last column, so the last two terms come from the factor's last entry. */
#ifndef TRAIN_GP_POSTERIOR_POSTERIOR_H
#define TRAIN_GP_POSTERIOR_POSTERIOR_H

#include "train/gp/rows.h"

/* Matrices are column-major, and only their upper triangles are used. */
typedef struct {
    const gp_rows *rows;
    const gp_draw *draw;
    size_t *slots;    /* each group's place in `grams` and `own`; all the empty ones share 0 */
    double *grams;    /* [Phi y]' inv(C) [Phi y] for each group, before scaling by the sigmas */
    double *log_dets; /* ln det C for each group */
    double *sigmas;   /* of each column, for each group */
    double *own;      /* each group's rows of the Cholesky factor */
    double *shared;   /* and the rest of it */
    double *reduced;  /* that rest before it was factorised, */
    double groups_deviance; /* and what the groups had added to the deviance */
    double *work;
} gp_posterior;

static inline double *gp_posterior_own_rows(const gp_posterior *of, size_t group)
{
    return of->own + of->slots[group] * of->rows->terms->own * of->rows->width;
}

gp_posterior gp_posterior_start(const gp_rows *rows, const gp_draw *draw);

/* Brings a group's Gram matrix up to date with the draw's scatter and slips. */
void gp_posterior_weigh(gp_posterior *of, size_t group);

/* Factorises, and returns the deviance. */
double gp_posterior_solve(gp_posterior *of);

/* The same, where only sigmas of shared terms have changed since. It spoils the factorisation. */
double gp_posterior_solve_shared(gp_posterior *of);

/* The same for one group alone, if the shared weights were `shared`. It spoils the factorisation.
 */
double gp_posterior_group_deviance(gp_posterior *of, size_t group, const double *shared);

/* The shared weights: their mean, or a draw of them if `noise` has a standard normal for each. */
void gp_posterior_shared(const gp_posterior *of, const double *noise, double *shared);

/* The mean of a group's own weights. */
void gp_posterior_own(const gp_posterior *of, size_t group, const double *shared, double *own);

void gp_posterior_free(gp_posterior *of);

#endif
