#include "train/gp/posterior/posterior.h"

#include <assert.h>
#include <gsl/gsl_cblas.h>
#include <lapacke.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "train/gp/posterior/noise.h"

static double *gram_of(const gp_posterior *of, size_t group)
{
    return of->grams + of->slots[group] * of->rows->width * of->rows->width;
}

/* The rows of A stay those of the identity for a group without records. */
gp_posterior gp_posterior_start(const gp_rows *rows, const gp_draw *draw)
{
    const size_t width = rows->width;
    const size_t own = rows->terms->own;
    const size_t rest = width - own;
    assert(width == rows->terms->count + 1 && rows->groups <= LIMIT_CATEGORIES);
    size_t *slots = memory_array(rows->groups, sizeof *slots);
    size_t count = 1;
    for (size_t group = 0; group < rows->groups; group++)
        slots[group] = gp_rows_is_empty(rows, group) ? 0 : count++;
    gp_posterior out = {.rows = rows,
                        .draw = draw,
                        .slots = slots,
                        .grams = memory_resize(NULL, count * width * width, sizeof(double)),
                        .log_dets = memory_array(rows->groups, sizeof(double)),
                        .sigmas = memory_array(rows->groups * width, sizeof(double)),
                        .own = memory_array(count * own * width, sizeof(double)),
                        .shared = memory_array(rest * rest, sizeof(double)),
                        .reduced = memory_array(rest * rest, sizeof(double)),
                        .work = memory_array(GP_NOISE_WORK_ROWS * width, sizeof(double))};
    for (size_t group = 0; group < rows->groups; group++)
        gp_posterior_weigh(&out, group);
    for (size_t j = 0; j < own; j++)
        out.own[j * own + j] = 1;
    return out;
}

void gp_posterior_weigh(gp_posterior *of, size_t group)
{
    assert(group < of->rows->groups);
    if (!gp_rows_is_empty(of->rows, group))
        of->log_dets[group] =
            gp_noise_gram(of->rows, of->draw, group, gram_of(of, group), of->work);
}

static void find_usual_sigmas(const gp_posterior *of, double *sigmas)
{
    const gp_terms *terms = of->rows->terms;
    const double *value = of->draw->value;
    for (size_t j = 0; j < terms->count; j++) {
        const gp_term *term = &terms->terms[j];
        const double fall =
            term->wavelength > 0 ? value[CURVE_SMOOTHNESS] * log(term->wavelength) : 0;
        sigmas[j] = term->size * exp(value[term->sigma] + fall);
    }
    sigmas[terms->count] = 1;
}

static double *find_sigmas(gp_posterior *of, size_t group, const double *usual)
{
    const gp_terms *terms = of->rows->terms;
    const double level = exp(of->draw->factor[group][FACTOR_LEVEL]);
    const double line = exp(of->draw->factor[group][FACTOR_LINE]);
    const double curve = exp(of->draw->factor[group][FACTOR_CURVE]);
    double *sigmas =
        memcpy(of->sigmas + group * of->rows->width, usual, of->rows->width * sizeof *usual);
    for (size_t j = 0; j < terms->block; j++)
        sigmas[j] *= j == 0 ? level : j <= terms->mean.numbers ? line : curve;
    const material_likeness *like = &terms->likeness[group];
    if (like->level > 0 && terms->own > 0) {
        double *slope = &sigmas[1 + terms->axis_input];
        sigmas[0] = like->has_relative ? like->level : hypot(sigmas[0], like->level);
        *slope = hypot(*slope, like->slope * terms->axis_length);
    }
    return sigmas;
}

/* Returns ln det of the matrix, or NaN where rounding has left it without a factor. */
static double factorise(double *matrix, size_t order)
{
    double log_det = 0;
    if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', (int)order, matrix, (int)order) != 0)
        return NAN;
    for (size_t j = 0; j < order; j++)
        log_det += 2 * log(matrix[j * order + j]);
    return log_det;
}

/* Fills the first `columns` of the group's rows of A, and factorises its own square. */
static double factorise_own(gp_posterior *of, size_t group, const double *sigmas, size_t columns)
{
    const size_t width = of->rows->width;
    const size_t own = of->rows->terms->own;
    const double *gram = gram_of(of, group);
    double *rows = gp_posterior_own_rows(of, group);
    for (size_t j = 0; j < columns; j++) {
#pragma omp simd
        for (size_t i = 0; i < own; i++)
            rows[j * own + i] = sigmas[i] * sigmas[j] * gram[j * width + i];
    }
    for (size_t j = 0; j < own; j++)
        rows[j * own + j] += 1;
    return factorise(rows, own);
}

/* With o a group's own terms and s the shared ones, adds the Schur complement
 * A_ss - A_so inv(A_oo) A_os, less the identity, to `shared`. Returns ln det A_oo. */
static double eliminate_group(gp_posterior *of, size_t group, const double *usual)
{
    const size_t width = of->rows->width;
    const size_t own = of->rows->terms->own;
    const size_t rest = width - own;
    const double *sigmas = find_sigmas(of, group, usual);
    const double *gram = gram_of(of, group) + own * width + own;
    if (gp_rows_is_empty(of->rows, group))
        return 0;
    for (size_t j = 0; j < rest; j++) {
#pragma omp simd
        for (size_t i = 0; i <= j; i++)
            of->shared[j * rest + i] += sigmas[own + i] * sigmas[own + j] * gram[j * width + i];
    }
    if (own == 0)
        return 0;
    const double log_det = factorise_own(of, group, sigmas, width);
    double *square = gp_posterior_own_rows(of, group);
    double *coupling = square + own * own;
    cblas_dtrsm(CblasColMajor, CblasLeft, CblasUpper, CblasTrans, CblasNonUnit, (int)own, (int)rest,
                1, square, (int)own, coupling, (int)own);
    cblas_dsyrk(CblasColMajor, CblasUpper, CblasTrans, (int)rest, (int)own, -1, coupling, (int)own,
                1, of->shared, (int)rest);
    return log_det;
}

static double factorise_shared(gp_posterior *of)
{
    const size_t rest = of->rows->width - of->rows->terms->own;
    for (size_t j = 0; j < rest; j++)
        of->shared[j * rest + j] += 1;
    const double log_det = factorise(of->shared, rest);
    const double last = of->shared[rest * rest - 1];
    return of->groups_deviance + log_det - 2 * log(last) + last * last;
}

double gp_posterior_solve(gp_posterior *of)
{
    const size_t rest = of->rows->width - of->rows->terms->own;
    find_usual_sigmas(of, of->work);
    memset(of->shared, 0, rest * rest * sizeof *of->shared);
    of->groups_deviance = 0;
    for (size_t group = 0; group < of->rows->groups; group++)
        of->groups_deviance += of->log_dets[group] + eliminate_group(of, group, of->work);
    memcpy(of->reduced, of->shared, rest * rest * sizeof *of->shared);
    return factorise_shared(of);
}

double gp_posterior_solve_shared(gp_posterior *of)
{
    const size_t own = of->rows->terms->own;
    const size_t rest = of->rows->width - own;
    double *ratios = of->work + own;
    find_usual_sigmas(of, of->work);
    for (size_t j = 0; j < rest; j++) {
        ratios[j] /= of->sigmas[own + j];
#pragma omp simd
        for (size_t i = 0; i <= j; i++)
            of->shared[j * rest + i] = ratios[i] * ratios[j] * of->reduced[j * rest + i];
    }
    return factorise_shared(of);
}

double gp_posterior_group_deviance(gp_posterior *of, size_t group, const double *shared)
{
    const size_t width = of->rows->width;
    const size_t own = of->rows->terms->own;
    double *mix = of->work + width; /* the combination of the columns that is the residual */
    double *product = mix + width;
    if (gp_rows_is_empty(of->rows, group))
        return 0;
    find_usual_sigmas(of, of->work);
    const double *sigmas = find_sigmas(of, group, of->work);
    for (size_t j = 0; j + 1 < width; j++)
        mix[j] = j < own ? 0 : -shared[j - own];
    mix[width - 1] = 1;
    cblas_dsymv(CblasColMajor, CblasUpper, (int)width, 1, gram_of(of, group), (int)width, mix, 1, 0,
                product, 1);
    const double squares = cblas_ddot((int)width, mix, 1, product, 1);
    const double log_det = factorise_own(of, group, sigmas, own);
    for (size_t j = 0; j < own; j++)
        product[j] *= sigmas[j];
    cblas_dtrsv(CblasColMajor, CblasUpper, CblasTrans, CblasNonUnit, (int)own,
                gp_posterior_own_rows(of, group), (int)own, product, 1);
    return of->log_dets[group] + log_det + squares - cblas_ddot((int)own, product, 1, product, 1);
}

void gp_posterior_shared(const gp_posterior *of, const double *noise, double *shared)
{
    const size_t own = of->rows->terms->own;
    const size_t count = of->rows->terms->count - own;
    for (size_t j = 0; j < count; j++)
        shared[j] = of->shared[count * (count + 1) + j] + (noise != NULL ? noise[j] : 0);
    cblas_dtrsv(CblasColMajor, CblasUpper, CblasNoTrans, CblasNonUnit, (int)count, of->shared,
                (int)count + 1, shared, 1);
    for (size_t j = 0; j < count; j++)
        shared[j] *= of->sigmas[own + j];
}

void gp_posterior_own(const gp_posterior *of, size_t group, const double *shared, double *own)
{
    group = gp_terms_lender(of->rows->terms, group);
    const size_t width = of->rows->width;
    const size_t count = of->rows->terms->own;
    const double *rows = gp_posterior_own_rows(of, group);
    const double *sigmas = of->sigmas + group * width;
    assert(group < of->rows->groups);
    if (count == 0)
        return;
    memcpy(own, rows + (width - 1) * count, count * sizeof *own);
    for (size_t j = count; j + 1 < width; j++)
        cblas_daxpy((int)count, -shared[j - count] / sigmas[j], rows + j * count, 1, own, 1);
    cblas_dtrsv(CblasColMajor, CblasUpper, CblasNoTrans, CblasNonUnit, (int)count, rows, (int)count,
                own, 1);
    for (size_t j = 0; j < count; j++)
        own[j] *= sigmas[j];
}

void gp_posterior_free(gp_posterior *of)
{
    free(of->slots);
    free(of->grams);
    free(of->log_dets);
    free(of->sigmas);
    free(of->own);
    free(of->shared);
    free(of->reduced);
    free(of->work);
    *of = (gp_posterior){0};
}
