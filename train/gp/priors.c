#include "train/gp/priors.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/numeric/mean.h"
#include "data/split.h"
#include "eval/monotonicity.h"
#include "eval/score.h"
#include "train/gp/laws.h"

enum {
    /* More records than these tell the terms nothing new, and take time. */
    MOST_RECORDS = 3000,
    MOST_FOR_EACH_GROUP = 80,
    MOST_OF_SHOP = 20000,  /* but for its jobs, which take no time in the draws */
    MOST_SEARCHED = 50000, /* for those */
    ERROR_KNOTS = 7        /* a fitted model leaves no fine detail */
};

/* Vendors' charts fall about as thickness to this power, and depth as the inverse one of speed. */
#define USUAL_EXPONENT (-1.15)

/* A vendor's chart is a smooth curve, but its rounding and any real plate differ from that by this.
 */
#define LEAST_SPEED_SCATTER 0.01

/* Speeds seldom scatter by more than twice this. Few records must not pass off a spoiled test or a
 * bend as scatter, but repeats can still show that a shop's cuts do scatter more. */
#define USUAL_SPEED_SCATTER 0.04

/* One material in twenty has sigmas that are a factor of 3 off the usual ones. */
#define FACTOR_SCALE 0.4

/* The degrees of freedom that can tell one material's scatter from another's. */
#define ENOUGH_FOR_UNEVEN_SCATTER 80.0

/* Above 0, since the priors' deviations are multiplied by it, and then divide. */
#define LEAST_KNOWLEDGE 0.01

/* A column that is no speed or depth is scaled as if its records varied by this many log units. */
#define USUAL_VARIATION 0.5

/* Such a column, as a roughness, is expected to scatter this many times as much as a speed. */
#define OTHER_SCATTER 4.0

/* A sigma's log-normal prior: ln sigma ~ N(ln median, log_deviation^2). With 0 it is fixed. */
typedef struct {
    double median;
    double log_deviation;
} hyperprior;

static const hyperprior of_records[CURVE_SMOOTHNESS] = {[SIGMA_LEVEL] = {3, 0},
                                                        [SIGMA_SLOPE] = {0.5, 0},
                                                        [SIGMA_SETTING] = {0.7, 0},
                                                        [SIGMA_CATEGORY] = {0.7, 0},
                                                        [SIGMA_CATEGORY_SLOPE] = {0.01, 1},
                                                        [SIGMA_CURVE] = {0.025, 0.8},
                                                        [SIGMA_SAG] = {0.08, 0.8},
                                                        [SIGMA_TAPER] = {0.3, 1},
                                                        [SIGMA_OWN_TAPER] = {0.3, 1},
                                                        [SIGMA_OWN_SAG] = {0.02, 0.7},
                                                        [SIGMA_OWN_LEVEL] = {0.8, 0.5},
                                                        [SIGMA_OWN_SLOPE] = {0.2, 0.8},
                                                        [SIGMA_OWN_SETTING] = {0.03, 1},
                                                        [SIGMA_OWN_CURVE] = {0.025, 0.7},
                                                        [SIGMA_PLATE] = {0.026, 0.8},
                                                        [SIGMA_CUT] = {0.018, 0.8}};

/* About the handbook law. The priors are wide, so that cuts which contradict it win. The sag is
 * that at SAGGING_PLATE. */
static const hyperprior of_handbook[CURVE_SMOOTHNESS] = {
    [SIGMA_LEVEL] = {0.28, 0.5},        [SIGMA_SLOPE] = {0.15, 0.6},
    [SIGMA_SETTING] = {0.7, 0},         [SIGMA_CATEGORY] = {0.5, 0.5},
    [SIGMA_CATEGORY_SLOPE] = {0.01, 1}, [SIGMA_CURVE] = {0.015, 0.8},
    [SIGMA_SAG] = {0.45, 0.5},          [SIGMA_TAPER] = {0.02, 1.5},
    [SIGMA_OWN_TAPER] = {0.015, 1.5},   [SIGMA_OWN_SAG] = {0.08, 1},
    [SIGMA_OWN_LEVEL] = {0.08, 0.5},    [SIGMA_OWN_SLOPE] = {0.05, 0.9},
    [SIGMA_OWN_SETTING] = {0.03, 1},    [SIGMA_OWN_CURVE] = {0.008, 1},
    [SIGMA_PLATE] = {0.026, 0.8},       [SIGMA_CUT] = {0.018, 0.8}};

/* A shop's own terms, with or without the handbook. docs/method.md gives the reasons. */
static const hyperprior of_shop[CURVE_SMOOTHNESS] = {[SIGMA_QUALITY] = {0.005, 1.5},
                                                     [SIGMA_CHART_LEVEL] = {0.25, 0.5},
                                                     [SIGMA_CHART_SLOPE] = {0.1, 0.4},
                                                     [SIGMA_CHART_MATERIAL] = {0.1, 0.3},
                                                     [SIGMA_CHART_QUALITY] = {0.02, 0.7},
                                                     [SIGMA_SHEET] = {0.003, 1.5},
                                                     [SIGMA_EARLIER_WEAR] = {0.005, 1.3},
                                                     [SIGMA_WEAR] = {0.0025, 0},
                                                     [SIGMA_NOZZLE] = {0.02, 0},
                                                     [SIGMA_WALK] = {0.0055, 0.7},
                                                     [SIGMA_JUMP] = {0.25, 0},
                                                     [SIGMA_CHART_PLATE] = {0.014, 0.8},
                                                     [SIGMA_CHART_CELL] = {0.014, 0.8}};

/* By the law a quality has the same share of the speed in every plate, but a chart may differ. */
#define SLOPE_OF_QUALITY 0.002

/* A shop that rejects edges has a standard of its own, which neither the law nor a chart knows. */
#define OWN_STANDARD_OF_EDGE 0.1

/* A test's steps start well below the expected limit. Where none passed, the machine has likely
 * changed from one sheet to the next, and the test cannot say by how much. */
#define SHEET_WITHOUT_PASS 0.025

/* In metres. */
#define SAGGING_PLATE 0.1

/* In units of the errors' root mean square. */
static const hyperprior of_errors[CURVE_SMOOTHNESS] = {[SIGMA_LEVEL] = {0.1, 1},
                                                       [SIGMA_SLOPE] = {0.1, 1},
                                                       [SIGMA_SETTING] = {0.2, 0},
                                                       [SIGMA_CATEGORY] = {0.1, 0},
                                                       [SIGMA_CATEGORY_SLOPE] = {0.03, 0},
                                                       [SIGMA_CURVE] = {0.1, 1},
                                                       [SIGMA_SAG] = {0.1, 0},
                                                       [SIGMA_TAPER] = {0.1, 0},
                                                       [SIGMA_OWN_TAPER] = {0.1, 0},
                                                       [SIGMA_OWN_SAG] = {0.1, 1},
                                                       [SIGMA_OWN_LEVEL] = {0.1, 1},
                                                       [SIGMA_OWN_SLOPE] = {0.1, 1},
                                                       [SIGMA_OWN_SETTING] = {0.1, 1},
                                                       [SIGMA_OWN_CURVE] = {0.1, 1},
                                                       [SIGMA_PLATE] = {0.5, 1},
                                                       [SIGMA_CUT] = {0.7, 1}};

/* (independent records - 2 for each group's line)/ENOUGH_FOR_UNEVEN_SCATTER, from 0 to 1.
 */
static double knowledge_of_scatter(const gp_terms *terms, const records *all, subset part)
{
    if (part.count == 0)
        return LEAST_KNOWLEDGE;
    double spare = (double)part.count * split_independent_share(all, part);
    for (size_t group = 0; group < network_rows(&terms->mean); group++)
        spare -= all->schema.handbook.lacks_cuts[group] ? 0 : 2;
    return fmin(fmax(spare / ENOUGH_FOR_UNEVEN_SCATTER, LEAST_KNOWLEDGE), 1);
}

/* On sparse records the scatter is taken to be even. Otherwise it would stand in for whatever else
 * is odd about a material, and make its safe speed useless. */
static void expect(gp_terms *terms, const hyperprior *sigmas, const records *all, subset part)
{
    const double uneven = knowledge_of_scatter(terms, all, part);
    for (hyperparameter which = 0; which < CURVE_SMOOTHNESS; which++) {
        const hyperprior *own = &(which <= SIGMA_CUT ? sigmas : of_shop)[which];
        terms->prior[which] = (normal_prior){log(own->median), own->log_deviation};
    }
    /* From a curve with a corner, as at a machine's top speed (2), to a parabola (3). */
    terms->prior[CURVE_SMOOTHNESS] = (normal_prior){2.5, 0.4};
    /* One deviation of the two together doubles the scatter from the thinnest plate to the
     * thickest. */
    terms->prior[SCATTER_GROWTH] =
        (normal_prior){0, uneven * M_LN2 / 2 / fmax(terms->axis_length, 1)};
    terms->prior[SCATTER_SURGE] = (normal_prior){0, uneven * M_LN2};
    for (group_factor which = 0; which < FACTORS; which++)
        terms->factor_scales[which] = FACTOR_SCALE * (which == FACTOR_SCATTER ? uneven : 1);
}

knot_tables priors_table_columns(const schema *of)
{
    return (knot_tables){.axis = monotonicity_column(of), .group = schema_main_category(of)};
}

/* The records whose kind has its bit in `kinds`. */
static subset of_kinds(const records *all, subset part, unsigned kinds)
{
    subset out = {memory_array(part.count, sizeof(uint32_t)), 0};
    for (size_t i = 0; i < part.count; i++)
        if (kinds >> records_kind(all, part.index[i]) & 1U)
            out.index[out.count++] = part.index[i];
    return out;
}

/* A check cut that is made every day must not set the scatter for all the other settings. */
static subset enough_records(const records *all, subset part, const network *shape, uint64_t seed)
{
    if (records_are_of_shop(all)) {
        subset others = of_kinds(all, part, ~(1U << RECORD_JOB));
        const bool is_whole = others.count <= MOST_OF_SHOP;
        subset_free(&others);
        if (is_whole)
            return subset_copy(part);
    }
    const size_t most = size_max(MOST_RECORDS, MOST_FOR_EACH_GROUP * network_rows(shape));
    subset many = split_sample(part, MOST_SEARCHED, seed);
    subset even = split_first_repeats(all, many, USUAL_REPEATS);
    const subset sample = split_sample(even, most, seed);
    subset_free(&even);
    subset_free(&many);
    return sample;
}

/* Sets the prior mean, and returns the variance of the records about it. */
static double set_mean(network *mean, const records *all, subset sample)
{
    const schema *columns = &all->schema;
    const scaling *scale = &mean->columns[mean->measured];
    const size_t axis = mean->tables.axis;
    const bool is_speed = columns->columns[mean->measured].role == ROLE_SPEED;
    if (is_speed && scale->logarithm)
        laws_set_mean(mean, columns);
    if (columns->handbook.is_used)
        return 1;
    if (score_is_relative(all, mean->measured) && axis != NO_COLUMN &&
        mean->columns[axis].logarithm)
        mean->trend[1 + network_number_index(mean, axis)] =
            (is_speed ? USUAL_EXPONENT : 1 / USUAL_EXPONENT) * mean->columns[axis].span /
            scale->span;
    double level = 0;
    double squares = 0;
    for (size_t i = 0; i < sample.count; i++) {
        const double *row = records_row(all, sample.index[i]);
        squares +=
            mean_add(&level, scaling_apply(scale, row[mean->measured]) - network_scaled(mean, row),
                     (double)i + 1);
    }
    mean->trend[0] += level;
    return squares / (double)sample.count;
}

static void expect_of_shop(gp_terms *terms, const records *all)
{
    if (terms->quality != NO_COLUMN && terms->mean.slots == 1U + (terms->own > 0))
        terms->prior[SIGMA_CATEGORY_SLOPE] =
            (normal_prior){log(SLOPE_OF_QUALITY), terms->prior[SIGMA_QUALITY].deviation};
    for (size_t i = 0; i < all->count; i++) {
        if (all->history.facts[i].reason == REASON_ROUGH_EDGE)
            terms->prior[SIGMA_QUALITY] = terms->prior[SIGMA_CHART_QUALITY] =
                (normal_prior){log(OWN_STANDARD_OF_EDGE), 0};
        if (records_kind(all, i) == RECORD_TEST && records_known(all, i).low == 0)
            terms->prior[SIGMA_SHEET].mean = log(SHEET_WITHOUT_PASS);
    }
}

static void expect_of_records(gp_terms *terms, const records *all, subset sample)
{
    const schema *columns = &all->schema;
    const bool is_relative = score_is_relative(all, columns->measured);
    const bool is_speed = is_relative && columns->columns[columns->measured].role == ROLE_SPEED;
    subset measured = of_kinds(all, sample, 1U << RECORD_LIMIT | 1U << RECORD_TEST);
    expect(terms, columns->handbook.is_used ? of_handbook : of_records, all, measured);
    subset_free(&measured);
    terms->least_scatter = is_speed ? LEAST_SPEED_SCATTER : 0;
    terms->usual_scatter =
        terms->tapers != NULL || records_are_of_shop(all) ? USUAL_SPEED_SCATTER : 0;
    if (records_are_of_shop(all))
        expect_of_shop(terms, all);
    terms->prior[SIGMA_PLATE].mean += is_relative ? 0 : log(OTHER_SCATTER);
    terms->prior[SIGMA_CUT].mean += is_relative ? 0 : log(OTHER_SCATTER);
    if (is_speed)
        laws_narrow_priors(terms, columns);
    if (!columns->handbook.is_used)
        return;
    terms->starts_far = true;
    likeness_find(all, terms->likeness);
    const size_t axis = terms->mean.tables.axis;
    const double thicker =
        log(terms->mean.columns[axis].max * columns->columns[axis].unit.si / SAGGING_PLATE);
    terms->prior[SIGMA_SAG].mean += 2 * thicker;
    terms->prior[SIGMA_OWN_SAG].mean += 2 * thicker;
    /* As the records grow, ln(median) of these moves from of_handbook's to of_records'. The
     * handbook's narrow priors would keep many records from showing their own shapes. */
    const hyperparameter shapes[] = {SIGMA_CURVE, SIGMA_OWN_SLOPE, SIGMA_OWN_CURVE, SIGMA_TAPER,
                                     SIGMA_OWN_TAPER};
    measured = of_kinds(all, sample, ~(1U << RECORD_JOB));
    const double known = knowledge_of_scatter(terms, all, measured);
    subset_free(&measured);
    for (size_t i = 0; i < COUNT_OF(shapes); i++)
        terms->prior[shapes[i]].mean +=
            known * log(of_records[shapes[i]].median / of_handbook[shapes[i]].median);
}

/* Returns whether the records may show a chart's curves, which takes three plates of a material. */
static bool find_thickest(const network *shape, const records *all, subset part, double *thickest)
{
    const size_t axis = shape->tables.axis;
    double thinnest[LIMIT_CATEGORIES] = {0};
    bool has_three = false;
    if (axis == NO_COLUMN || all->schema.columns[axis].role != ROLE_THICKNESS ||
        !shape->columns[axis].logarithm)
        return false;
    for (size_t i = 0; i < part.count; i++) {
        const double *row = records_row(all, part.index[i]);
        const size_t group = network_row_of(shape, row);
        const double plate = row[axis];
        if (records_kind(all, part.index[i]) > RECORD_CHART)
            continue;
        has_three |= thinnest[group] < thickest[group] && plate != thinnest[group] &&
                     plate != thickest[group];
        thinnest[group] = thinnest[group] > 0 ? fmin(thinnest[group], plate) : plate;
        thickest[group] = fmax(thickest[group], plate);
    }
    return has_three;
}

gp_process *priors_fit_records(const records *all, subset part, const gp_request *request)
{
    const size_t measured = all->schema.measured;
    const uint32_t positive = records_positive_columns(all);
    network mean;
    network_create(&mean, all, part, positive >> measured & 1U ? positive : 0);
    mean.tables = priors_table_columns(&all->schema);
    mean.tops = request->may_be_capped ? top_speeds_find(all, part) : mean.tops;
    bool *is_at_top = top_speeds_mark(all, request->may_be_capped ? part : (subset){0});
    subset sample = enough_records(all, part, &mean, request->seed);
    interval *y = memory_array(sample.count, sizeof *y);
    for (size_t i = 0; i < sample.count; i++)
        y[i] = gp_known(&mean.columns[measured], all, sample.index[i], is_at_top[sample.index[i]]);
    const double variance = set_mean(&mean, all, sample);
    double thickest[LIMIT_CATEGORIES] = {0};
    gp_terms terms = gp_terms_make(mean, request->knots, all,
                                   find_thickest(&mean, all, sample, thickest) ? thickest : NULL);
    terms.allows_slips = request->allows_slips;
    terms.y_unit = score_is_relative(all, measured) ? 1 / mean.columns[measured].span
                                                    : fmax(sqrt(variance), 1e-6) / USUAL_VARIATION;
    expect_of_records(&terms, all, sample);
    gp_process *out = gp_process_fit(terms, all, sample, y, request->seed);
    out->is_at_top = is_at_top;
    subset_free(&sample);
    free(y);
    return out;
}

gp_process *priors_fit_errors(const records *all, subset part, const network *fitted,
                              const double *errors, uint64_t seed)
{
    network mean = network_like(fitted);
    mean.tables = priors_table_columns(&all->schema);
    subset sample = enough_records(all, part, &mean, seed);
    interval *y = memory_array(sample.count, sizeof *y);
    double square = 0;
    size_t known = 0;
    for (size_t i = 0, place = 0; i < sample.count; i++) {
        while (part.index[place] != sample.index[i])
            place++;
        assert(place < part.count);
        y[i] = (interval){errors[place], errors[place]};
        if (isfinite(errors[place]))
            mean_add(&square, errors[place] * errors[place], (double)++known);
    }
    gp_terms terms = gp_terms_make(mean, ERROR_KNOTS, NULL, NULL);
    terms.y_unit = fmax(sqrt(square), 1e-7);
    expect(&terms, of_errors, all, sample);
    gp_process *out = gp_process_fit(terms, all, sample, y, seed);
    subset_free(&sample);
    free(y);
    return out;
}
