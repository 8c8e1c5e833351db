#include "models/network.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "infer/jetfeed.h"

/* Plate is sold within this share of its nominal thickness, and an inch is 1.6% over 25 mm. */
#define PLATE_SLACK 0.03

const char *const bounds_method_names[BOUNDS_METHODS] = {"", "conformal", "parametric"};

static scaling scale_column(const records *all, subset part, size_t index, bool logarithm)
{
    const column *described = &all->schema.columns[index];
    scaling scale = {.categories = described->categories.count};
    if (scale.categories > 0)
        return scale;
    const interval covered = all->schema.handbook.covered[index];
    scale.min = covered.high > 0 ? (float)covered.low : INFINITY;
    scale.max = covered.high > 0 ? (float)covered.high : -INFINITY;
    for (size_t i = 0; i < part.count; i++) {
        const float value = (float)records_row(all, part.index[i])[index];
        scale.min = fminf(scale.min, value);
        scale.max = fmaxf(scale.max, value);
    }
    scale.logarithm = logarithm;
    scale.slack = scale.min > 0 && role_is_depth_or_thickness(described->role) ? PLATE_SLACK : 0;
    /* A logarithm keeps a column above zero by itself. */
    const bool is_amount = (index == all->schema.measured || index == all->schema.target) &&
                           !logarithm &&
                           (scale.min > 0 || described->unit.dimension != DIMENSION_NONE);
    scale.non_negative =
        scale.min >= 0 && (is_amount || role_dimension(described->role) != DIMENSION_NONE);
    scale.span =
        (float)(logarithm ? log((double)scale.max / scale.min) : (double)scale.max - scale.min);
    if (!(scale.span > 1e-30F))
        scale.span = 1;
    return scale;
}

void network_create(network *out, const records *all, subset part, uint32_t logarithms)
{
    *out = (network){.column_count = all->schema.count, .measured = all->schema.measured};
    out->bounds.widening = 1;
    out->format = JETFEED_FORMAT_VERSION;
    out->tables = (knot_tables){.axis = NO_COLUMN, .group = NO_COLUMN};
    for (size_t k = 0; k < out->column_count; k++)
        out->columns[k] = scale_column(all, part, k, logarithms >> k & 1U);
    network_shape(out);
}

void network_shape(network *of)
{
    of->numbers = network_number_index(of, of->column_count);
    of->slots = of->column_count - 1 - of->numbers;
    of->categories = network_first_slot(of, of->column_count);
    of->trend = memory_array(network_trend_size(of), sizeof *of->trend);
}

void network_set_hidden(network *of, hidden_kind kind, size_t neurons)
{
    free(of->weights);
    of->hidden = kind;
    of->neurons = neurons;
    of->weights = memory_array(neurons * network_stride(of), sizeof *of->weights);
}

size_t network_category_terms(const network *of)
{
    return NEURON_INPUTS + (of->hidden == HIDDEN_GAUSSIAN ? 2 : 1) * of->numbers;
}

size_t network_stride(const network *of)
{
    return network_category_terms(of) + (of->hidden == HIDDEN_MATERN ? of->slots : of->categories);
}

size_t network_trend_size(const network *of)
{
    return (1 + of->categories) * (1 + of->numbers);
}

size_t network_number_index(const network *of, size_t column_index)
{
    size_t index = 0;
    for (size_t k = 0; k < column_index; k++)
        index += k != of->measured && of->columns[k].categories == 0;
    return index;
}

size_t network_first_slot(const network *of, size_t column_index)
{
    size_t slot = 0;
    for (size_t k = 0; k < column_index; k++)
        slot += of->columns[k].categories;
    return slot;
}

double scaling_apply(const scaling *scale, double value)
{
    return (scale->logarithm ? log(value / scale->min) : value - scale->min) / scale->span;
}

double scaling_undo(const scaling *scale, double scaled)
{
    const double distance = scaled * scale->span;
    const double value = scale->logarithm ? scale->min * exp(distance) : scale->min + distance;
    return scale->non_negative ? fmax(value, 0) : value;
}

void network_read_row(const network *of, const double *row, double *x, uint16_t *slot)
{
    size_t first_slot = 0;
    for (size_t k = 0; k < of->column_count; k++) {
        if (of->columns[k].categories > 0)
            *slot++ = (uint16_t)(first_slot + (size_t)row[k]);
        else if (k != of->measured)
            *x++ = scaling_apply(&of->columns[k], row[k]);
        first_slot += of->columns[k].categories;
    }
}

double network_trend(const network *of, const double *x, const uint16_t *slot)
{
    double sum = 0;
    for (size_t i = 0; i <= of->slots; i++) {
        const double *row = of->trend + (i == 0 ? 0 : slot[i - 1] + 1U) * (1 + of->numbers);
        sum += row[0];
        for (size_t k = 0; k < of->numbers; k++)
            sum += row[1 + k] * x[k];
    }
    return sum;
}

static double matern_neuron(const network *of, const double *centre, const double *x,
                            const uint16_t *slot)
{
    const matern_shape *shape = &of->matern;
    double sum = 0;
    for (size_t k = 0; k < of->numbers + of->slots; k++) {
        const double distance =
            shape->rates[k] * (k < of->numbers
                                   ? x[k] - centre[k]
                                   : (uint8_t)slot[k - of->numbers] != (uint8_t)(size_t)centre[k]);
        sum += distance * distance;
    }
    const double r = sqrt(sum);
    return (1 + r * (shape->linear + r * shape->square)) * exp(-r);
}

double network_neuron(const network *of, const double *neuron, const double *x,
                      const uint16_t *slot)
{
    const double *terms = neuron + NEURON_INPUTS;
    if (of->hidden == HIDDEN_MATERN)
        return matern_neuron(of, terms, x, slot);
    double sum = neuron[NEURON_BIAS];
    for (size_t k = 0; k < of->numbers; k++) {
        if (of->hidden == HIDDEN_GAUSSIAN) {
            const double distance = (x[k] - terms[2 * k]) * terms[2 * k + 1];
            sum += distance * distance;
        } else {
            sum += terms[k] * x[k];
        }
    }
    for (size_t i = 0; i < of->slots; i++)
        sum += neuron[network_category_terms(of) + slot[i]];
    return of->hidden == HIDDEN_GAUSSIAN ? exp(-sum) : 1 / (1 + exp(-sum));
}

size_t network_rows(const network *of)
{
    return of->tables.group != NO_COLUMN ? of->columns[of->tables.group].categories : 1;
}

size_t network_row_of(const network *of, const double *row)
{
    return of->tables.group != NO_COLUMN ? (size_t)row[of->tables.group] : 0;
}

network network_like(const network *original)
{
    network like = {.column_count = original->column_count,
                    .measured = original->measured,
                    .tables = {.axis = original->tables.axis, .group = original->tables.group},
                    .bounds.widening = 1,
                    .tops = original->tops,
                    .format = original->format};
    memcpy(like.columns, original->columns, sizeof like.columns);
    network_shape(&like);
    return like;
}

static double curve_at(const network *of, const double *row)
{
    const knot_tables *tables = &of->tables;
    if (tables->curve_knots == 0)
        return 0;
    const double x = tables->axis != NO_COLUMN
                         ? scaling_apply(&of->columns[tables->axis], row[tables->axis])
                         : 0;
    return tables_interpolate(tables->curves + network_row_of(of, row) * tables->curve_knots,
                              tables->curve_knots, 1, x);
}

double network_scaled(const network *of, const double *row)
{
    double x[LIMIT_MODEL_COLUMNS] = {0};
    uint16_t slot[LIMIT_MODEL_COLUMNS] = {0};
    network_read_row(of, row, x, slot);
    double sum = network_trend(of, x, slot) + curve_at(of, row);
    for (size_t k = 0; k < of->numbers && of->clamped; k++)
        x[k] = fmin(fmax(x[k], 0), 1);
    for (size_t i = 0; i < of->neurons; i++) {
        const double *neuron = of->weights + i * network_stride(of);
        sum += neuron[NEURON_WEIGHT] * network_neuron(of, neuron, x, slot);
    }
    return sum;
}

double network_answer(const network *of, const double *row, double scaled)
{
    const double value = scaling_undo(&of->columns[of->measured], scaled);
    const double top = top_speeds_at(&of->tops, row, of->measured);
    return value > top ? top : value;
}

double network_predict(const network *of, const double *row)
{
    return network_answer(of, row, network_scaled(of, row));
}

void network_average(network *first, size_t count)
{
    const size_t stride = network_stride(first);
    for (const network *other = first + 1; other < first + count; other++) {
        first->weights = memory_resize(first->weights, (first->neurons + other->neurons) * stride,
                                       sizeof(double));
        memcpy(first->weights + first->neurons * stride, other->weights,
               other->neurons * stride * sizeof(double));
        first->neurons += other->neurons;
        for (size_t i = 0; i < network_trend_size(first); i++)
            first->trend[i] += other->trend[i];
    }
    for (size_t i = 0; i < network_trend_size(first); i++)
        first->trend[i] /= (double)count;
    for (size_t i = 0; i < first->neurons; i++)
        first->weights[i * stride + NEURON_WEIGHT] /= (double)count;
}

void network_free(network *of)
{
    free(of->trend);
    free(of->weights);
    free(of->region);
    free(of->plates.ranges);
    free(of->tables.curves);
    free(of->tables.margins);
    free(of->tables.category_margins);
    *of = (network){0};
}
