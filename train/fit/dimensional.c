#include "train/fit/dimensional.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/numeric/least_squares.h"
#include "models/physics/process.h"

enum {
    UNKNOWNS = 5 /* ln A, alpha, beta, gamma, delta */
};

/* ln D is linear in each quantity's logarithm. Its exponent is `fixed` plus `tied` . unknowns. */
static const struct {
    role role;
    const char *unit;
    double fixed;
    double tied[UNKNOWNS];
} quantities[] = {
    {ROLE_PRESSURE, "MPa", 0, {0, 1, 0, 0, -1}},
    {ROLE_ABRASIVE_FLOW, "kg/s", 1, {0, 0, 0, 1, 0}},
    {ROLE_STANDOFF, "m", 0, {0, 0, 1, 1, 0}},
    {ROLE_SPEED, "m/s", -1, {0, 0, 0, -1, 2}},
    {ROLE_GRAIN_SIZE, "m", 0, {0, 0, -1, -3, 0}},
    {ROLE_GRAIN_DENSITY, "kg/m3", 0, {0, 0, 0, -1, 1}},
};

#define QUANTITIES COUNT_OF(quantities)

/* Where a quantity comes from: an input, or a setting that the records held fixed. */
typedef struct {
    size_t input;
    const fixed_setting *fixed;
    double factor; /* to the law's unit; NaN where the quantity or its unit is missing */
} source;

static source find_source(const schema *of, size_t quantity)
{
    source found = {column_find_role(of->columns, of->count, quantities[quantity].role), NULL, NAN};
    if (found.input != NO_COLUMN && !column_is_category(&of->columns[found.input])) {
        found.factor = unit_factor_to(&of->columns[found.input].unit, quantities[quantity].unit);
        return found;
    }
    for (size_t k = 0; k < of->fixed_count; k++) {
        if (of->fixed[k].column.role == quantities[quantity].role) {
            found.fixed = &of->fixed[k];
            found.factor = unit_factor_to(&found.fixed->column.unit, quantities[quantity].unit);
        }
    }
    return found;
}

static size_t parent_of(const source *from)
{
    return from->fixed != NULL ? from->fixed->parent : NO_COLUMN;
}

static double fixed_value(const source *from, size_t category)
{
    return from->factor * strtod(from->fixed->values.items[category], NULL);
}

static double value_in(const source *from, const double *row)
{
    if (from->fixed == NULL)
        return from->factor * row[from->input];
    return fixed_value(from, parent_of(from) != NO_COLUMN ? (size_t)row[parent_of(from)] : 0);
}

bool dimensional_check(const records *all, error *err)
{
    const schema *of = &all->schema;
    bool in_law[LIMIT_MODEL_COLUMNS] = {0};
    if (!role_is_depth_or_thickness(of->columns[of->measured].role) ||
        of->columns[of->measured].unit.dimension != DIMENSION_LENGTH)
        return FAIL(err,
                    "the dimensional law needs a measured depth column with a unit; try " CHOICE(
                        "model", "power"));
    in_law[of->measured] = true;
    for (size_t q = 0; q < QUANTITIES; q++) {
        const source from = find_source(of, q);
        if (isnan(from.factor))
            return FAIL(err,
                        "the dimensional law needs a %s column with a unit; add it, or try " CHOICE(
                            "model", "power"),
                        role_name(quantities[q].role));
        for (size_t i = 0; i < all->count; i++)
            if (!(value_in(&from, records_row(all, i)) > 0))
                return FAIL(err, "line %u: the dimensional law needs %s above zero",
                            all->origins[i].line, role_name(quantities[q].role));
        const size_t used = from.fixed == NULL ? from.input : parent_of(&from);
        if (used != NO_COLUMN)
            in_law[used] = true;
    }
    for (size_t k = 0; k < of->count; k++)
        if (!in_law[k])
            return FAIL(
                err,
                "the dimensional law has no place for the column %s; try " CHOICE("model", "power"),
                of->columns[k].name);
    return true;
}

static double exponent_of(size_t quantity, const double *unknowns)
{
    double exponent = quantities[quantity].fixed;
    for (size_t j = 0; j < UNKNOWNS; j++)
        exponent += quantities[quantity].tied[j] * unknowns[j];
    return exponent;
}

/* The part of the scaled depth that depends on no quantity: `row` . unknowns + the result. */
static double constant_part(const network *fitted, const schema *of, double *row)
{
    const double metres = unit_factor_to(&of->columns[of->measured].unit, "m");
    row[0] = 1;
    row[1] = -log(STEEL_MODULUS / 1e6);
    row[2] = row[3] = row[4] = 0;
    return -log(WATER_DENSITY * TUBE_DIAMETER * metres * fitted->columns[of->measured].min);
}

static void store(network *fitted, const schema *of, const source *sources, const double *unknowns)
{
    const double span = fitted->columns[of->measured].span;
    double row[UNKNOWNS];
    fitted->trend[0] = (constant_part(fitted, of, row) + unknowns[0] + row[1] * unknowns[1]) / span;
    for (size_t q = 0; q < QUANTITIES; q++) {
        const source *from = &sources[q];
        const double slope = exponent_of(q, unknowns) / span;
        if (from->fixed == NULL) {
            const scaling *scale = &fitted->columns[from->input];
            fitted->trend[0] += slope * log(from->factor * scale->min);
            fitted->trend[1 + network_number_index(fitted, from->input)] = slope * scale->span;
            continue;
        }
        const double first = log(fixed_value(from, 0));
        fitted->trend[0] += slope * first;
        for (size_t i = 1; i < from->fixed->values.count; i++)
            fitted->trend[(1 + network_first_slot(fitted, parent_of(from)) + i) *
                          (1 + fitted->numbers)] += slope * (log(fixed_value(from, i)) - first);
    }
}

void dimensional_fit(network *fitted, const records *all, const samples *data, fit_notes *notes)
{
    source sources[QUANTITIES];
    for (size_t q = 0; q < QUANTITIES; q++)
        sources[q] = find_source(&all->schema, q);
    least_squares problem = least_squares_start(UNKNOWNS);
    for (size_t i = 0; i < data->count; i++) {
        double row[UNKNOWNS];
        double y = data->y[i] * fitted->columns[fitted->measured].span -
                   constant_part(fitted, &all->schema, row);
        for (size_t q = 0; q < QUANTITIES; q++) {
            const double logarithm = log(value_in(&sources[q], records_row(all, data->record[i])));
            y -= quantities[q].fixed * logarithm;
            for (size_t j = 0; j < UNKNOWNS; j++)
                row[j] += quantities[q].tied[j] * logarithm;
        }
        least_squares_add(&problem, row, y, data->weight[i]);
    }
    decomposition factors = least_squares_decompose(&problem, NULL, true);
    *notes =
        (fit_notes){.rank = factors.rank, .unknowns = UNKNOWNS, .condition = factors.condition};
    decomposition_solve(&factors, 0, notes->dimensional);
    store(fitted, &all->schema, sources, notes->dimensional);
    notes->dimensional[0] = exp(notes->dimensional[0]);
    decomposition_free(&factors);
    least_squares_free(&problem);
}
