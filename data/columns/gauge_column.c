#include "data/columns/gauge_column.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "data/limits.h"

#define GAUGE_WORDS                                                                                \
    "ga|gauge|gage|gauge_no|sheet_gauge|material_gauge|metal_gauge|thickness_ga|thickness_gauge|"  \
    "gauge_thickness"
#define DECIMAL_NAMES "decimal|dec|decimal_equivalent|decimal_size|in|inch|inches|mm"

enum {
    /* Among inches, a bare number below this is more likely plate than a gauge. */
    THICKEST_USUAL_GAUGE = 7
};

static const char *cell_text(const table *of, size_t index, size_t record)
{
    return grid_text(&of->grid, of->layout.records[record], of->cells[index].source);
}

/* A model that was trained on the gauge numbers themselves is still asked in them. */
static bool is_expected_as_it_is(const column *of, const read_options *options)
{
    for (size_t i = 0; i < options->expected_count; i++)
        if (strcmp(options->expected[i].name, of->name) == 0 &&
            options->expected[i].unit.dimension == DIMENSION_NONE &&
            (options->expected[i].role != ROLE_THICKNESS ||
             *options->expected[i].unit.symbol != '\0'))
            return true;
    return false;
}

/* Some of its cells must be gauges, and most must be sizes of some kind. */
static gauge_form form_of(const table *of, size_t index)
{
    const column *described = &of->columns[index];
    if (described->role != ROLE_THICKNESS &&
        (described->role != ROLE_NONE || of->cells[index].role_is_given))
        return GAUGES_NONE;
    char *label = text_to_name(described->unit.symbol);
    const bool is_named =
        text_is_one_of(described->name, GAUGE_WORDS) || text_is_one_of(label, GAUGE_WORDS);
    const gauge_form form =
        is_named && described->unit.dimension == DIMENSION_NONE ? GAUGES_BARE : GAUGES_MARKED;
    free(label);
    size_t first = 0;
    while (first < of->count && gauge_number(cell_text(of, index, first), form) == 0)
        first++;
    if (first == of->count)
        return GAUGES_NONE;
    size_t sizes = 0;
    size_t filled = 0;
    for (size_t i = 0; i < of->count; i++) {
        const char *text = cell_text(of, index, i);
        number_reading reading;
        filled += !number_is_missing(text);
        sizes += gauge_number(text, form) > 0 || number_scan(text, &reading);
    }
    return 2 * sizes > filled ? form : GAUGES_NONE;
}

/* The thickness column without gauges, or else one that is headed "Decimal" or by a unit alone. */
static size_t find_decimals(table *of)
{
    for (size_t k = 0; k < of->column_count; k++)
        if (of->columns[k].role == ROLE_THICKNESS && form_of(of, k) == GAUGES_NONE)
            return k;
    for (size_t k = 0; k < of->column_count; k++) {
        column *found = &of->columns[k];
        if (found->role != ROLE_NONE || of->cells[k].role_is_given ||
            !text_is_one_of(found->name, DECIMAL_NAMES))
            continue;
        if (found->unit.dimension == DIMENSION_NONE)
            found->unit = unit_parse(strcmp(found->name, "mm") == 0 ? "mm" : "in");
        found->role = ROLE_THICKNESS;
        return k;
    }
    return NO_COLUMN;
}

void gauge_column_find(table *of, column_hint *hints, const read_options *options)
{
    for (size_t k = 0; k < of->column_count; k++) {
        column *described = &of->columns[k];
        column_cells *cells = &of->cells[k];
        const gauge_form form = form_of(of, k);
        if (form == GAUGES_NONE || is_expected_as_it_is(described, options))
            continue;
        const size_t decimals = cells->role_is_given ? NO_COLUMN : find_decimals(of);
        cells->role_is_given = true; /* so that the cells' units do not change it again */
        if (decimals != NO_COLUMN) {
            described->role = ROLE_NOTE;
            cells->repeats = true;
            hints[k] = (column_hint){.is_category = true};
            if (strcmp(described->name, "thickness") == 0) {
                free(described->name);
                described->name = text_copy("thickness_as_gauge");
            }
            message_add(&of->notices, CODE_READ_AS,
                        "%s: column %s holds gauges; the thickness is taken from %s",
                        of->files.items[0], described->name, of->columns[decimals].name);
            continue;
        }
        cells->gauges = form;
        described->role = ROLE_THICKNESS;
        if (described->unit.dimension == DIMENSION_NONE)
            described->unit = unit_parse("");
    }
}

/* Bare numbers beside gauges are inches where they are fractions, or the speed is in inches. */
static bool settle_unit(table *of, size_t index, error *err)
{
    column *described = &of->columns[index];
    if (described->unit.dimension == DIMENSION_LENGTH)
        return true;
    bool has_bare = false;
    bool is_inches = false;
    for (size_t i = 0; i < of->count; i++) {
        number_reading reading;
        if (isnan(of->cells[index].values[i]))
            continue;
        has_bare = true;
        is_inches |= number_scan(cell_text(of, index, i), &reading) && reading.is_fraction;
    }
    for (size_t k = 0; k < of->column_count; k++)
        is_inches |=
            of->columns[k].role == ROLE_SPEED && strncmp(of->columns[k].unit.symbol, "in/", 3) == 0;
    described->unit = unit_parse("in");
    return is_inches || !has_bare ||
           FAIL(err,
                "%s: column %s has gauges, and numbers with no unit; name their unit in the "
                "header, as in thickness [in]",
                of->files.items[0], described->name);
}

static bool read_gauge(table *of, size_t index, size_t record, gauge_table metal, error *err)
{
    column_cells *cells = &of->cells[index];
    const char *text = cell_text(of, index, record);
    const double inches = gauge_inches(metal, gauge_number(text, cells->gauges));
    if (metal == GAUGE_UNKNOWN)
        return FAIL(
            err,
            "\"%.40s\" is a gauge, whose thickness depends on the metal; say which with " SETTING(
                "gauge") " steel, galvanized, stainless or aluminium",
            text);
    if (isnan(inches))
        return FAIL(err,
                    "\"%.40s\" is not among the gauges of %s; write the thickness with its unit",
                    text, gauge_table_names[metal]);
    cells->values[record] = inches / unit_factor_to(&of->columns[index].unit, "in");
    cells->missing--;
    return true;
}

/* `used` gets the names of the tables. */
static bool read_gauges(table *of, size_t index, gauge_table given, text_list *used, error *err)
{
    const size_t material = column_find_role(of->columns, of->column_count, ROLE_MATERIAL);
    const text_list *names =
        material != NO_COLUMN ? &of->columns[material].categories : &(text_list){0};
    const bool is_mixed = of->cells[index].kind != KIND_EMPTY;
    gauge_table tables[LIMIT_CATEGORIES];
    bool is_used[GAUGE_TABLES] = {false};
    for (size_t i = 0; i < names->count; i++)
        tables[i] = gauge_table_of(names->items[i]);
    for (size_t i = 0; i < of->count; i++) {
        const char *text = cell_text(of, index, i);
        const int number = gauge_number(text, of->cells[index].gauges);
        const double category = names->count > 0 ? of->cells[material].values[i] : NAN;
        if (number == 0 || (names->count > 0 && isnan(category)))
            continue;
        gauge_table metal = names->count > 0 ? tables[(size_t)category] : GAUGE_UNKNOWN;
        metal = metal != GAUGE_UNKNOWN ? metal : given;
        const bool is_doubtful =
            is_mixed && number < THICKEST_USUAL_GAUGE && gauge_number(text, GAUGES_MARKED) == 0;
        if (is_doubtful)
            error_format(err,
                         "\"%d\" could be a gauge or a thickness; write %d ga, or add its unit",
                         number, number);
        if (is_doubtful || !read_gauge(of, index, i, metal, err))
            return error_locate(err, "%s: line %u, column %s", of->files.items[of->origins[i].file],
                                of->origins[i].line, of->columns[index].name);
        if (!is_used[metal])
            text_list_add(used, "%s", gauge_table_names[metal]);
        is_used[metal] = true;
    }
    return true;
}

void gauge_column_read(table *of, const read_options *options)
{
    for (size_t k = 0; k < of->column_count; k++) {
        column_cells *cells = &of->cells[k];
        if (cells->gauges == GAUGES_NONE || cells->kind == KIND_CATEGORY)
            continue;
        text_list used = {0};
        error err;
        if (settle_unit(of, k, &err) && read_gauges(of, k, options->gauge, &used, &err)) {
            char *listed = text_list_join(&used, GAUGE_TABLES);
            message_add(
                &of->notices, CODE_READ_AS,
                "%s: column %s: gauges are read as thicknesses in %s, by the US table%s for %s",
                of->files.items[0], of->columns[k].name, of->columns[k].unit.symbol,
                used.count > 1 ? "s" : "", listed);
            free(listed);
        } else if (cells->problem == NULL) {
            cells->problem = text_copy(err.marked);
        }
        cells->kind = KIND_NUMBER;
        text_list_free(&used);
    }
}
