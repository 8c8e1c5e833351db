#include "train/gp/terms.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "data/names/qualities.h"
#include "models/questions/quality_law.h"

enum {
    /* With more categories outside the group, a slope for each would make the fit slow. */
    MOST_CATEGORY_SLOPES = 24,
    /* A shop's cuts scatter more than any finer bend could add. */
    MOST_BENDS_OF_SHOP = 7
};

static bool has_axis(const gp_terms *of)
{
    return of->axis_input != NO_COLUMN;
}

static size_t count_bends(const gp_terms *of)
{
    const size_t most = of->circumstances.history != NULL ? MOST_BENDS_OF_SHOP : MOST_KNOTS;
    return has_axis(of) ? size_min(of->knots - 1, most) : 0;
}

static bool is_group_slot(const gp_terms *of, size_t slot)
{
    const size_t group = of->mean.tables.group;
    if (group == NO_COLUMN)
        return false;
    const size_t first = network_first_slot(&of->mean, group);
    return slot >= first && slot < first + of->mean.columns[group].categories;
}

/* A block of terms is a level, a slope for each number input, the sag, the sines and the taper. */
static size_t block_size(const gp_terms *of)
{
    return 1 + of->mean.numbers + count_bends(of) + (of->tapers != NULL);
}

static void add_block(gp_terms *to, bool is_own)
{
    to->terms[to->count++] = (gp_term){is_own ? SIGMA_OWN_LEVEL : SIGMA_LEVEL, 1, 0};
    for (size_t k = 0; k < to->mean.numbers; k++)
        to->terms[to->count++] =
            k == to->axis_input
                ? (gp_term){is_own ? SIGMA_OWN_SLOPE : SIGMA_SLOPE, to->axis_length, 0}
                : (gp_term){is_own ? SIGMA_OWN_SETTING : SIGMA_SETTING, 1, 0};
    if (has_axis(to))
        to->terms[to->count++] = (gp_term){is_own ? SIGMA_OWN_SAG : SIGMA_SAG, 1, 0};
    for (size_t order = 1; order < count_bends(to); order++)
        to->terms[to->count++] =
            (gp_term){is_own ? SIGMA_OWN_CURVE : SIGMA_CURVE, sqrt(2 / to->axis_length),
                      to->axis_length / (M_PI * (double)order)};
    if (to->tapers != NULL)
        to->terms[to->count++] = (gp_term){is_own ? SIGMA_OWN_TAPER : SIGMA_TAPER, 1, 0};
}

/* With s the thickness over the group's thickest plate, the taper is s up to 1, and then 1 + ln s:
 * a straight line on the logarithmic axis. */
static void make_tapers(gp_terms *of, const double *thickest)
{
    const scaling *axis = &of->mean.columns[of->mean.tables.axis];
    of->tapers = memory_array(network_rows(&of->mean) * of->knots, sizeof *of->tapers);
    for (size_t i = 0; i < network_rows(&of->mean) * of->knots; i++) {
        const double plate = scaling_undo(axis, (double)(i % of->knots) / (double)(of->knots - 1));
        const double share =
            plate / (thickest[i / of->knots] > 0 ? thickest[i / of->knots] : axis->max);
        of->tapers[i] = share < 1 ? share : 1 + log(share);
    }
}

static void read_qualities(gp_terms *of, const schema *columns)
{
    const size_t k = column_find_role(columns->columns, columns->count, ROLE_QUALITY);
    const text_list *names = k != NO_COLUMN ? &columns->columns[k].categories : &(text_list){0};
    const scaling *scale = k != NO_COLUMN ? &of->mean.columns[k] : NULL;
    of->log_qualities[0] = log(fmax(k == NO_COLUMN ? schema_only_quality(columns) : 1, 1));
    for (size_t i = 0; i < names->count; i++) {
        of->log_qualities[i] = log(fmax(quality_level_of((double)i, names), 1));
        of->roughest = of->log_qualities[i] < of->log_qualities[(size_t)of->roughest]
                           ? (double)i
                           : of->roughest;
    }
    if (scale != NULL && names->count == 0)
        of->roughest = scale->min;
    if (scale != NULL &&
        (names->count > 0 || (scale->min >= ROUGHEST_QUALITY && scale->max <= FINEST_QUALITY)))
        of->quality = k;
}

static void add_circumstances(gp_terms *to, bool is_own)
{
    gp_term_list list = {.terms = to->terms, .count = to->count};
    (is_own ? circumstances_list_own : circumstances_list_shared)(&to->circumstances,
                                                                  &(gp_situation){0}, &list);
    to->count = list.count;
}

static bool has_quality_slope(const gp_terms *of)
{
    return of->quality != NO_COLUMN && of->mean.columns[of->quality].categories > 0;
}

gp_terms gp_terms_make(network mean, size_t knots, const records *shop, const double *thickest)
{
    const size_t axis = mean.tables.axis;
    gp_terms out = {.mean = mean,
                    .y_unit = 1,
                    .axis_length = 1,
                    .axis_input = NO_COLUMN,
                    .knots = knots,
                    .quality = NO_COLUMN,
                    .circumstances = circumstances_make(shop)};
    assert(knots <= MOST_KNOTS);
    if (out.circumstances.history != NULL)
        read_qualities(&out, &shop->schema);
    if (axis != NO_COLUMN) {
        out.axis_input = network_number_index(&mean, axis);
        out.axis_length = mean.columns[axis].logarithm ? mean.columns[axis].span : 1;
    }
    for (size_t knot = 0; knot < knots; knot++)
        out.bends[0][knot] = exp(2 * out.axis_length * ((double)knot / (double)(knots - 1) - 1));
    for (size_t order = 1; order < count_bends(&out); order++)
        for (size_t knot = 1; knot + 1 < knots; knot++)
            out.bends[order][knot] = sin(M_PI * (double)(order * knot) / (double)(knots - 1));
    if (thickest != NULL)
        make_tapers(&out, thickest);
    const bool has_group = mean.tables.group != NO_COLUMN;
    const size_t others = mean.categories - (has_group ? network_rows(&mean) : 0);
    out.category_slopes = has_axis(&out) && others <= MOST_CATEGORY_SLOPES;
    gp_term_list added = {0};
    circumstances_list_own(&out.circumstances, &(gp_situation){0}, &added);
    circumstances_list_shared(&out.circumstances, &(gp_situation){0}, &added);
    const size_t most = 2 * (block_size(&out) + others) + 1 + added.count;
    out.terms = memory_array(most, sizeof *out.terms);
    if (has_group) {
        add_block(&out, true);
        out.block = out.count;
        add_circumstances(&out, true);
    }
    out.own = out.count;
    add_block(&out, false);
    for (size_t i = 0; i < others; i++) {
        out.terms[out.count++] = (gp_term){SIGMA_CATEGORY, 1, 0};
        if (out.category_slopes)
            out.terms[out.count++] = (gp_term){SIGMA_CATEGORY_SLOPE, out.axis_length, 0};
    }
    if (has_quality_slope(&out))
        out.terms[out.count++] = (gp_term){SIGMA_QUALITY, 1, 0};
    out.first_circumstance = out.count;
    add_circumstances(&out, false);
    assert(out.block <= out.own && out.own < out.count && out.count <= most);
    return out;
}

void gp_terms_add_jump(gp_terms *of, gp_jump jump)
{
    assert(of->circumstances.steps > 0 && of->circumstances.jump_count < MOST_JUMPS);
    of->circumstances.jumps[of->circumstances.jump_count++] = jump;
    of->terms = memory_resize(of->terms, of->count + 1, sizeof *of->terms);
    of->terms[of->count++] = (gp_term){SIGMA_JUMP, jump.size, 0};
}

/* Where the terms of a category outside the group begin, among the shared ones. */
static size_t category_term(const gp_terms *of, size_t slot)
{
    const size_t group = of->mean.tables.group;
    if (group != NO_COLUMN && slot > network_first_slot(&of->mean, group))
        slot -= of->mean.columns[group].categories;
    return block_size(of) + slot * (of->category_slopes ? 2 : 1);
}

void gp_terms_set_input(gp_terms *of, size_t column_index, hyperparameter sigma, double factor)
{
    const size_t categories = of->mean.columns[column_index].categories;
    assert(column_index != of->mean.tables.axis && column_index != of->mean.tables.group);
    for (size_t i = 0; i < size_max(categories, 1); i++) {
        gp_term *term =
            of->terms + of->own +
            (categories > 0 ? category_term(of, network_first_slot(&of->mean, column_index) + i)
                            : 1 + network_number_index(&of->mean, column_index));
        term->sigma = sigma != HYPERPARAMETERS ? sigma : term->sigma;
        term->size *= factor;
    }
}

double gp_terms_log_quality(const gp_terms *of, const double *row)
{
    if (of->quality == NO_COLUMN)
        return of->log_qualities[0];
    return has_quality_slope(of) ? of->log_qualities[(size_t)row[of->quality]]
                                 : log(row[of->quality]);
}

double gp_terms_prior(const gp_terms *of, const double *row, const record_facts *facts)
{
    return network_scaled(&of->mean, row) +
           of->y_unit * circumstances_prior(&of->circumstances, facts);
}

double gp_terms_at(const gp_terms *of, const double *row, const record_facts *facts, double *values)
{
    double x[LIMIT_MODEL_COLUMNS] = {0};
    uint16_t slots[LIMIT_MODEL_COLUMNS] = {0};
    double *shared = values + of->own;
    network_read_row(&of->mean, row, x, slots);
    const double along = has_axis(of) ? x[of->axis_input] : 0.5;
    memset(shared, 0, (of->count - of->own) * sizeof *values);
    shared[0] = 1;
    for (size_t k = 0; k < of->mean.numbers; k++)
        shared[1 + k] = x[k] - 0.5;
    for (size_t j = 0; j < count_bends(of); j++)
        shared[1 + of->mean.numbers + j] = tables_interpolate(of->bends[j], of->knots, 1, along);
    if (of->tapers != NULL)
        shared[block_size(of) - 1] = tables_interpolate(
            of->tapers + network_row_of(&of->mean, row) * of->knots, of->knots, 1, along);
    memcpy(values, shared, of->block * sizeof *values);
    for (size_t c = 0; c < of->mean.slots; c++) {
        if (is_group_slot(of, slots[c]))
            continue;
        double *category = shared + category_term(of, slots[c]);
        assert(category < values + of->first_circumstance);
        category[0] = 1;
        if (of->category_slopes)
            category[1] = along - 0.5;
    }
    const gp_situation at = {*facts, (along - 0.5) * of->axis_length,
                             has_axis(of) ? shared[1 + of->mean.numbers] : 0,
                             gp_terms_log_quality(of, row)};
    if (has_quality_slope(of))
        values[of->first_circumstance - 1] = at.log_quality;
    if (of->own > 0)
        circumstances_list_own(&of->circumstances, &at, &(gp_term_list){NULL, values, of->block});
    gp_term_list list = {NULL, values, of->first_circumstance};
    circumstances_list_shared(&of->circumstances, &at, &list);
    assert(list.count == of->count);
    return at.along;
}

static void add_slope(const gp_terms *of, double weight, size_t input, double *trend_row)
{
    trend_row[1 + input] += of->y_unit * weight;
    trend_row[0] -= 0.5 * of->y_unit * weight;
}

static void add_line(const gp_terms *of, const double *weights, double *trend_row)
{
    trend_row[0] += of->y_unit * weights[0];
    for (size_t k = 0; k < of->mean.numbers; k++)
        add_slope(of, weights[1 + k], k, trend_row);
}

static void add_curve(const gp_terms *of, const double *weights, size_t group, double *curve)
{
    for (size_t knot = 0; knot < of->knots && of->tapers != NULL; knot++)
        curve[knot] +=
            of->y_unit * weights[block_size(of) - 1] * of->tapers[group * of->knots + knot];
    for (size_t j = 0; j < count_bends(of); j++)
        for (size_t knot = 0; knot < of->knots; knot++)
            curve[knot] += of->y_unit * weights[1 + of->mean.numbers + j] * of->bends[j][knot];
}

/* A question's circumstances are the same at all settings, so they add to the level alone. */
static void add_shop_terms(const gp_terms *of, const record_facts *asked, const double *shared,
                           network *to)
{
    const double *weights = shared + (of->first_circumstance - of->own);
    gp_term_list list = {.values = memory_array(of->count, sizeof(double))};
    circumstances_list_shared(&of->circumstances, &(gp_situation){.facts = *asked}, &list);
    to->trend[0] += of->y_unit * circumstances_prior(&of->circumstances, asked);
    for (size_t j = 0; j < list.count; j++)
        to->trend[0] += of->y_unit * weights[j] * list.values[j];
    for (size_t i = 0; has_quality_slope(of) && i < to->columns[of->quality].categories; i++)
        to->trend[(1 + network_first_slot(to, of->quality) + i) * (1 + to->numbers)] +=
            of->y_unit * weights[-1] * of->log_qualities[i];
    free(list.values);
}

network gp_terms_network(const gp_terms *of, const record_facts *asked, const double *shared,
                         const double *own)
{
    network out = network_like(&of->mean);
    const size_t width = 1 + out.numbers;
    memcpy(out.trend, of->mean.trend, network_trend_size(&out) * sizeof *out.trend);
    out.clamped = true;
    add_line(of, shared, out.trend);
    add_shop_terms(of, asked, shared, &out);
    for (size_t slot = 0, group = 0; slot < out.categories; slot++) {
        double *trend_row = out.trend + (slot + 1) * width;
        if (is_group_slot(of, slot)) {
            add_line(of, own + of->own * group++, trend_row);
            continue;
        }
        trend_row[0] += of->y_unit * shared[category_term(of, slot)];
        if (of->category_slopes)
            add_slope(of, shared[category_term(of, slot) + 1], of->axis_input, trend_row);
    }
    if (count_bends(of) == 0)
        return out;
    out.tables.curve_knots = of->knots;
    out.tables.curves = memory_array(network_rows(&out) * of->knots, sizeof(double));
    for (size_t group = 0; group < network_rows(&out); group++) {
        add_curve(of, shared, group, out.tables.curves + group * of->knots);
        if (of->own > 0)
            add_curve(of, own + of->own * group, group, out.tables.curves + group * of->knots);
    }
    return out;
}

void gp_terms_free(gp_terms *of)
{
    network_free(&of->mean);
    free(of->terms);
    free(of->tapers);
    free(of->circumstances.slots);
    *of = (gp_terms){0};
}
