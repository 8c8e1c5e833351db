#include "train/gp/posterior/noise.h"

#include <assert.h>
#include <gsl/gsl_cblas.h>
#include <math.h>
#include <string.h>

#include "base/memory.h"

/* In log units. Without this floor, exact records would exhaust double precision. */
#define JITTER 2e-5

/* In log units. A material whose qualities stand in odd ratios has a large error in each cut, but
 * its plates do not differ more for that. */
#define MOST_PLATE_ERROR 0.12

/* A chart's numbers are rounded, and no machine follows its curves more closely than this. */
#define LEAST_CHART_SCATTER 0.005

/* A spoiled cut is off by a factor of about 1.6, and a mistyped one by about 10. */
const double gp_slip_variances[SLIP_KINDS] = {0, 0.5 * 0.5, 2.3 * 2.3};

/* The variances of the errors on one plate. */
typedef struct {
    double plate;
    double cut;
} scatter;

static scatter scatter_at(const gp_rows *rows, const gp_draw *draw, size_t group, double along)
{
    const double *value = draw->value;
    assert(group < rows->groups);
    const double half = rows->terms->axis_length / 2;
    const double within = fmin(fmax(along, -half), half);
    const double factor = draw->factor[group][FACTOR_SCATTER] + value[SCATTER_GROWTH] * within +
                          value[SCATTER_SURGE] * (exp(within - half) - exp(-half));
    const double most = rows->terms->usual_scatter > 0 ? MOST_PLATE_ERROR : INFINITY;
    return (scatter){fmin(exp(2 * (value[SIGMA_PLATE] + factor)), most * most),
                     exp(2 * (value[SIGMA_CUT] + factor)) + JITTER * JITTER};
}

double gp_noise_of_new_cut(const gp_rows *rows, const gp_draw *draw, size_t group, double along)
{
    const scatter errors = scatter_at(rows, draw, group, along);
    return fmax(errors.plate + errors.cut, pow(rows->terms->least_scatter, 2));
}

static scatter scatter_of_row(const gp_rows *rows, const gp_draw *draw, size_t group, size_t row)
{
    const double *value = draw->value;
    if (rows->kind[row] != RECORD_CHART)
        return scatter_at(rows, draw, group, rows->along[row]);
    return (scatter){exp(2 * value[SIGMA_CHART_PLATE]),
                     exp(2 * value[SIGMA_CHART_CELL]) + LEAST_CHART_SCATTER * LEAST_CHART_SCATTER};
}

double gp_noise_added(const gp_rows *rows, const gp_draw *draw, size_t row)
{
    const uint8_t *slips = draw->slips;
    return rows->y_variance[row] + (slips != NULL ? gp_slip_variances[slips[rows->place[row]]] : 0);
}

/* What a row does not share with its plate. */
static double own_variance(const gp_rows *rows, const gp_draw *draw, size_t row, scatter errors)
{
    return errors.cut + gp_noise_added(rows, draw, row);
}

/* A plate's rows, and their mean with each weighted by its own precision. */
typedef struct {
    size_t first;
    size_t end;
    scatter errors;
    double precision; /* of that mean, but for the plate's error */
    double *mean;
} plate_rows;

static plate_rows read_plate(const gp_rows *rows, const gp_draw *draw, size_t group, size_t first,
                             size_t first_column, double *mean)
{
    plate_rows out = {first, first, scatter_of_row(rows, draw, group, first), 0, mean};
    memset(mean + first_column, 0, (rows->width - first_column) * sizeof *mean);
    for (; out.end < rows->first[group + 1] && rows->plate[out.end] == rows->plate[first];
         out.end++) {
        const double *values = rows->values + out.end * rows->width;
        const double precision = 1 / own_variance(rows, draw, out.end, out.errors);
        out.precision += precision;
        const double share = precision / out.precision;
#pragma omp simd
        for (size_t j = first_column; j < rows->width; j++)
            mean[j] += share * (values[j] - mean[j]);
    }
    return out;
}

/* Of the columns from `first` on. */
typedef struct {
    double *gram;
    double *pending;
    size_t count;
    size_t first;
    size_t width;
} gram_sum;

static void flush(gram_sum *sum)
{
    const int width = (int)sum->width;
    cblas_dsyrk(CblasColMajor, CblasUpper, CblasNoTrans, width - (int)sum->first, (int)sum->count,
                1, sum->pending + sum->first, width, 1, sum->gram + sum->first * (sum->width + 1),
                width);
    sum->count = 0;
}

/* Own term i of the block has the values of shared term i, so its products are copies. */
static void copy_block(const gp_terms *terms, double *gram)
{
    const size_t width = terms->count + 1;
    const double *twins = gram + terms->own * width;
    for (size_t j = 0; j < width; j++) {
        const size_t twin = j < terms->block ? terms->own + j : j;
        const size_t end = size_min(j + 1, terms->block);
        const size_t above = twin < terms->own ? 0 : size_min(twin - terms->own + 1, end);
        memcpy(gram + j * width, gram + twin * width + terms->own, above * sizeof *gram);
        for (size_t i = above; i < end; i++)
            gram[j * width + i] = twins[i * width + twin];
    }
}

/* Adds the outer product of values - share * mean, over a variance. */
static void add_row(gram_sum *sum, const double *values, const double *mean, double share,
                    double variance)
{
    double *row = sum->pending + sum->count++ * sum->width;
    assert(sum->count <= GP_NOISE_BATCH);
    assert(!(variance <= 0)); /* NaN may pass: the sampler rejects that step */
    const double weight = 1 / sqrt(variance);
#pragma omp simd
    for (size_t j = sum->first; j < sum->width; j++)
        row[j] = weight * (values[j] - share * mean[j]);
    if (sum->count == GP_NOISE_BATCH)
        flush(sum);
}

/* A plate's rows are independent once they are split into their mean and their differences from it.
 */
double gp_noise_gram(const gp_rows *rows, const gp_draw *draw, size_t group, double *gram,
                     double *work)
{
    const size_t width = rows->width;
    gram_sum sum = {.pending = work + width, .first = rows->terms->block, .width = width};
    sum.gram = gram;
    double log_det = 0;
    if (rows->job_sums[group] != NULL)
        memcpy(sum.gram, rows->job_sums[group], width * width * sizeof *sum.gram);
    else
        memset(sum.gram, 0, width * width * sizeof *sum.gram);
    for (size_t next = rows->first[group]; next < rows->first[group + 1];) {
        const plate_rows plate = read_plate(rows, draw, group, next, sum.first, work);
        const double variance = plate.errors.plate + 1 / plate.precision;
        add_row(&sum, plate.mean, plate.mean, 0, variance);
        next = plate.end;
        if (plate.end - plate.first == 1) {
            log_det += log(variance);
            continue;
        }
        log_det += log(variance * plate.precision);
        for (size_t i = plate.first; i < plate.end; i++) {
            add_row(&sum, rows->values + i * width, plate.mean, 1,
                    own_variance(rows, draw, i, plate.errors));
            log_det += log(own_variance(rows, draw, i, plate.errors));
        }
    }
    flush(&sum);
    copy_block(rows->terms, gram);
    return log_det;
}

/* A plate's block of C is D + p 11', with D diagonal. By the Sherman-Morrison formula,
 *
 *     row i of inv(C) X = (X[i] - shrink mean(X))/D[i],   shrink = p/(p + 1/precision) */
void gp_noise_solve(const gp_rows *rows, const gp_draw *draw, size_t group, double *weighted,
                    double *diagonals, double *work)
{
    const size_t width = rows->width;
    const size_t first = rows->first[group];
    for (size_t i = first; i < rows->first[group + 1];) {
        const plate_rows plate = read_plate(rows, draw, group, i, 0, work);
        const double shrink = plate.errors.plate / (plate.errors.plate + 1 / plate.precision);
        for (; i < plate.end; i++) {
            const double precision = 1 / own_variance(rows, draw, i, plate.errors);
            for (size_t j = 0; j < width; j++)
                weighted[(i - first) * width + j] =
                    precision * (rows->values[i * width + j] - shrink * plate.mean[j]);
            diagonals[i - first] = precision * (1 - precision * shrink / plate.precision);
        }
    }
}
