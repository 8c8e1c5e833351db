/* The costs are fitted to QEMU's counts for infer/jetfeed.c at -Os, over the shapes of
 * tests/targets/test_processors.c, which fails when a change to the library outdates them. */
#include "models/instructions.h"

enum {
    /* The library's plan for a solve. */
    SIDES = 3,
    GRID_POINTS = 5,
    STEPS = 8,
    CACHED_NEURONS = 48,

    /* Instructions for each of these. */
    ANSWER = 488,
    SEARCH = 3469,
    NUMBER = 107,
    CATEGORY = 114,
    LOGARITHM = 40,
    CATEGORY_SLOPE = 9,
    MARGIN_READING = 77,
    MARGIN_NUMBER = 64,
    MARGIN_CATEGORY = 8,
    CURVE_READING = 51,
    NUMBER_PLACED = 55, /* among the boxes */
    LOGARITHM_PLACED = 26,
    BOX = 8,
    BOX_INPUT = 13,

    /* For shapes and branches that the fit did not see. */
    HEADROOM_PERCENT = 10
};

typedef struct {
    size_t output;
    size_t unknown; /* the term of the input that is solved for */
    size_t sum;     /* and within that, for each number and each category: */
    size_t number;
    size_t category;
} neuron_cost;

static const neuron_cost neuron_costs[] = {[HIDDEN_GAUSSIAN] = {50, 23, 35, 18, 13},
                                           [HIDDEN_SIGMOID] = {48, 21, 43, 15, 13},
                                           [HIDDEN_MATERN] = {80, 26, 39, 18, 18}};

static size_t count_neurons(const network *of, bool solved)
{
    const neuron_cost *cost = &neuron_costs[of->hidden];
    const size_t sum =
        cost->sum + cost->number * (of->numbers - solved) + cost->category * of->slots;
    if (!solved)
        return of->neurons * (sum + cost->output);
    const size_t passes = GRID_POINTS + SIDES * STEPS;
    const size_t cached = of->neurons < CACHED_NEURONS ? of->neurons : CACHED_NEURONS;
    return (cached + passes * (of->neurons - cached)) * sum +
           passes * of->neurons * (cost->output + cost->unknown);
}

static size_t count_tables(const network *of, bool solved)
{
    if (of->format == 1)
        return 0;
    const size_t readings = solved ? SIDES * (GRID_POINTS + STEPS) : SIDES;
    const size_t reading = MARGIN_READING + (of->tables.curve_knots > 0 ? CURVE_READING : 0);
    return readings * reading + MARGIN_NUMBER * of->numbers + MARGIN_CATEGORY * of->slots;
}

static size_t count_columns(const network *of)
{
    const bool has_boxes = of->region_boxes > 0;
    size_t count = of->numbers * (NUMBER + CATEGORY_SLOPE * of->slots) + CATEGORY * of->slots;
    for (size_t k = 0; k < of->column_count; k++) {
        const bool logarithm = of->columns[k].logarithm;
        count += logarithm ? LOGARITHM : 0;
        if (has_boxes && k != of->measured && of->columns[k].categories == 0)
            count += logarithm ? NUMBER_PLACED + LOGARITHM_PLACED : NUMBER_PLACED;
    }
    return count + of->region_boxes * (BOX + BOX_INPUT * (of->numbers + of->slots));
}

size_t instructions_estimate(const schema *columns, const network *fitted)
{
    const bool solved = columns->target != columns->measured;
    const size_t count = ANSWER + (size_t)solved * SEARCH + count_columns(fitted) +
                         count_tables(fitted, solved) + count_neurons(fitted, solved);
    return count + count * HEADROOM_PERCENT / 100;
}
