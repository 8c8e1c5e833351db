#include "train/gp/posterior/forecast.h"

#include <assert.h>
#include <gsl/gsl_cblas.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

enum {
    BATCH = 64 /* forecasts in one call of BLAS */
};

static double dot(const double *entries, const double *solved, size_t count)
{
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t i = 0; i < count; i++)
        sum += entries[i] * solved[i];
    return sum;
}

/* With A = R'R and R'v = the scaled values, the variance is v'v, and the mean is v' times y's
 * column of R. */
void gp_posterior_project(const gp_posterior *of, size_t group, const double *values,
                          double *solved)
{
    const size_t width = of->rows->width;
    const size_t own = of->rows->terms->own;
    const size_t rest = width - own;
    const double *rows = gp_posterior_own_rows(of, group);
    const double *sigmas = of->sigmas + group * width;
    assert(group < of->rows->groups);
    for (size_t j = 0; j < own; j++)
        solved[j] = (sigmas[j] * values[j] - dot(rows + j * own, solved, j)) / rows[j * own + j];
    for (size_t j = 0; j + 1 < rest; j++)
        solved[own + j] =
            (sigmas[own + j] * values[own + j] - dot(rows + (own + j) * own, solved, own) -
             dot(of->shared + j * rest, solved + own, j)) /
            of->shared[j * rest + j];
}

/* The projection, by BLAS. It overwrites `count` rows of the posterior's width. */
static void forecast_batch(const gp_posterior *of, size_t group, double *batch, size_t count,
                           gp_forecast *out)
{
    const size_t width = of->rows->width;
    const size_t own = of->rows->terms->own;
    const size_t shared = width - 1 - own;
    const double *rows = gp_posterior_own_rows(of, group);
    for (size_t i = 0; i < count; i++) {
#pragma omp simd
        for (size_t j = 0; j < width; j++)
            batch[i * width + j] *= of->sigmas[group * width + j];
    }
    if (own > 0 && !gp_rows_is_empty(of->rows, group)) {
        cblas_dtrsm(CblasColMajor, CblasLeft, CblasUpper, CblasTrans, CblasNonUnit, (int)own,
                    (int)count, 1, rows, (int)own, batch, (int)width);
        cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, (int)shared, (int)count, (int)own, -1,
                    rows + own * own, (int)own, batch, (int)width, 1, batch + own, (int)width);
    }
    cblas_dtrsm(CblasColMajor, CblasLeft, CblasUpper, CblasTrans, CblasNonUnit, (int)shared,
                (int)count, 1, of->shared, (int)shared + 1, batch + own, (int)width);
    for (const double *at = batch; at < batch + count * width; at += width)
        *out++ = (gp_forecast){dot(rows + (width - 1) * own, at, own) +
                                   dot(of->shared + shared * (shared + 1), at + own, shared),
                               dot(at, at, width - 1)};
}

void gp_posterior_forecast_many(const gp_posterior *of, size_t group, const double *values,
                                size_t stride, size_t count, gp_forecast *out)
{
    const size_t width = of->rows->width;
    assert(group < of->rows->groups);
    assert(count <= 1 || stride >= width - 1);
    double *batch = memory_array(size_min(count, BATCH) * width, sizeof *batch);
    for (size_t first = 0; first < count; first += BATCH) {
        const size_t size = size_min(BATCH, count - first);
        for (size_t i = 0; i < size; i++)
            memcpy(batch + i * width, values + (first + i) * stride, (width - 1) * sizeof *batch);
        forecast_batch(of, gp_terms_lender(of->rows->terms, group), batch, size, out + first);
    }
    /* Its difference from the lender has the prior of its own terms. */
    for (size_t i = 0; i < count && gp_terms_lender(of->rows->terms, group) != group; i++)
        for (size_t j = 0; j < of->rows->terms->own; j++)
            out[i].variance += pow(of->sigmas[group * width + j] * values[i * stride + j], 2);
    free(batch);
}

gp_forecast gp_posterior_forecast(const gp_posterior *of, size_t group, const double *values)
{
    gp_forecast out;
    gp_posterior_forecast_many(of, group, values, 0, 1, &out);
    return out;
}

/* With P = inv(C) - inv(C) Phi inv(A) Phi' inv(C) the precision of all y together, the residual is
 * (P y)[i] / P[i][i], and its variance is 1 / P[i][i] (C. E. Rasmussen and C. K. I. Williams,
 * "Gaussian Processes for Machine Learning", 2006, section 5.4.2). */
void gp_posterior_leave_one_out_of(const gp_posterior *of, size_t group, gp_forecast *each)
{
    const gp_rows *rows = of->rows;
    const size_t width = rows->width;
    const size_t first = rows->first[group];
    const size_t count = rows->first[group + 1] - first;
    double *weighted = memory_array(count * (width + 1), sizeof *weighted);
    double *diagonals = weighted + count * width;
    gp_noise_solve(rows, of->draw, group, weighted, diagonals, of->work);
    gp_posterior_forecast_many(of, group, weighted, width, count, each + first);
    for (size_t i = 0; i < count; i++) {
        const gp_forecast explained = each[first + i];
        const double diagonal = diagonals[i] - explained.variance;
        each[first + i] =
            (gp_forecast){gp_rows_y(rows, first + i) -
                              (weighted[(i + 1) * width - 1] - explained.mean) / diagonal,
                          1 / diagonal - gp_noise_added(rows, of->draw, first + i)};
    }
    free(weighted);
}

void gp_posterior_leave_one_out(const gp_posterior *of, gp_forecast *each)
{
    for (size_t group = 0; group < of->rows->groups; group++)
        if (of->rows->first[group] < of->rows->first[group + 1])
            gp_posterior_leave_one_out_of(of, group, each);
}
