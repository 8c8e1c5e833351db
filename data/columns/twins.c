#include "data/columns/twins.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

/* Charts round a converted value generously: 50,000 psi is printed as 3500 bar. */
#define SLACK 0.02
/* But 1/4 in and 6 mm are two plates, whose speeds differ by more than a safe margin allows. */
#define MOST_THICKNESS_SHARE 0.03

enum {
    MOST_DECIMALS = 6
};

typedef struct {
    char *title; /* its name without the unit */
    unit unit;
    double rounding; /* half of its last decimal place, in SI units */
    bool is_bare;    /* its header is only a unit */
    bool is_wanted;  /* a flag or a model names it */
} quantity;

static double half_step(const double *values, size_t count)
{
    int decimals = 0;
    double scale = 1;
    for (size_t i = 0; i < count; i++)
        for (;
             decimals < MOST_DECIMALS && fabs(values[i] * scale - round(values[i] * scale)) > 1e-6;
             decimals++)
            scale *= 10;
    return 0.5 / scale;
}

static quantity describe(const table *of, size_t index, const read_options *options)
{
    const column *described = &of->columns[index];
    const column_cells *cells = &of->cells[index];
    quantity found = {.is_wanted = cells->role_is_given && cells->gauges == GAUGES_NONE};
    char *title = column_split_header(cells->header, &found.unit);
    const unit whole = unit_parse(title);
    found.title = text_to_name(title);
    free(title);
    found.is_bare = whole.dimension != DIMENSION_NONE && whole.dimension != DIMENSION_TIME;
    found.unit = found.is_bare && *described->unit.symbol == '\0' ? whole : described->unit;
    if (cells->kind != KIND_NUMBER || described->role >= ROLE_OUTCOME ||
        (cells->role_is_given && described->role == ROLE_NONE))
        found.unit.dimension = DIMENSION_NONE;
    for (size_t i = 0; i < options->named.count; i++) {
        char *name = text_to_name(options->named.items[i]);
        found.is_wanted |= strcmp(name, described->name) == 0;
        free(name);
    }
    for (size_t i = 0; i < options->expected_count; i++)
        found.is_wanted |= strcmp(options->expected[i].name, described->name) == 0;
    return found;
}

typedef struct {
    size_t agreeing;
    size_t differing;
    size_t first; /* record that differs */
} comparison;

static comparison compare(const table *of, const quantity *all, size_t a, size_t b)
{
    const bool is_thickness =
        of->columns[a].role == ROLE_THICKNESS || of->columns[b].role == ROLE_THICKNESS;
    comparison found = {0};
    for (size_t i = 0; i < of->count; i++) {
        const double x = of->cells[a].values[i] * all[a].unit.si;
        const double y = of->cells[b].values[i] * all[b].unit.si;
        const double size = fmax(fabs(x), fabs(y));
        const double allowed = is_thickness ? MOST_THICKNESS_SHARE * size
                                            : SLACK * size + all[a].rounding + all[b].rounding;
        found.agreeing += fabs(x - y) <= allowed;
        if (fabs(x - y) > allowed && found.differing++ == 0)
            found.first = i;
    }
    return found;
}

/* Empty cells are filled from the twin, which also stands in for a value that is more rounded. */
static void take_values(table *of, const quantity *all, size_t kept, size_t twin)
{
    column_cells *cells = &of->cells[kept];
    const double factor = unit_factor(&all[twin].unit, &all[kept].unit);
    const bool is_finer = all[twin].rounding < all[kept].rounding && !all[kept].is_wanted;
    for (size_t i = 0; i < of->count; i++) {
        const double value = of->cells[twin].values[i] * factor;
        const double gap = fabs(value - cells->values[i]);
        const bool fills = isnan(cells->values[i]) && !isnan(value);
        cells->missing -= fills && cells->missing > 0;
        if (fills ||
            (is_finer && gap * all[kept].unit.si > all[twin].rounding && gap > SLACK * fabs(value)))
            cells->values[i] = value;
    }
}

static void take_plain_name(table *of, size_t index, const char *name)
{
    for (size_t k = 0; k < of->column_count; k++)
        if (strcmp(of->columns[k].name, name) == 0)
            return;
    free(of->columns[index].name);
    of->columns[index].name = text_copy(name);
}

static void join(table *of, const quantity *all, size_t kept, size_t twin, comparison found)
{
    column *stays = &of->columns[kept];
    column *goes = &of->columns[twin];
    column_cells *cells = &of->cells[kept];
    stays->role = stays->role != ROLE_NONE ? stays->role : goes->role;
    stays->unit = all[kept].unit;
    goes->role = ROLE_NOTE;
    of->cells[twin].repeats = true;
    if (found.differing > 0 && !all[kept].is_wanted) {
        if (cells->problem == NULL)
            cells->problem = text_format(
                "%s: line %u: columns %s and %s disagree, with %g %s and %g %s; correct one, or "
                "choose with " CHOICE("column", "%s=%s"),
                of->files.items[of->origins[found.first].file], of->origins[found.first].line,
                stays->name, goes->name, cells->values[found.first], stays->unit.symbol,
                of->cells[twin].values[found.first], all[twin].unit.symbol, role_name(stays->role),
                stays->name);
        return;
    }
    message_add(&of->notices, CODE_READ_AS,
                "%s: columns %s and %s are one quantity, which is read in %s", of->files.items[0],
                stays->name, goes->name, stays->unit.symbol);
    if (found.differing == 0 && of->cells[twin].problem == NULL)
        take_values(of, all, kept, twin);
    if (!all[kept].is_wanted && !all[kept].is_bare && *all[kept].title != '\0')
        take_plain_name(of, kept, all[kept].title);
}

/* The one that is asked for, or else a sound one, or else the metric one, so that all the columns
 * of a chart in two systems come out in one. */
static int preference(const table *of, const quantity *all, size_t index)
{
    const char *symbol = all[index].unit.symbol;
    char *first = text_copy_trimmed(symbol, strcspn(symbol, "/"));
    const bool is_metric = !text_is_one_of(first, "in|µin|ft|psi|ksi|lb|oz");
    free(first);
    return 4 * all[index].is_wanted + 2 * (of->cells[index].problem == NULL) + is_metric;
}

/* Columns of one title are twins whatever they hold; others only if their values say so. */
static void try_pair(table *of, quantity *all, size_t a, size_t b)
{
    const role first = of->columns[a].role;
    const role second = of->columns[b].role;
    const bool share_title = strcmp(all[a].title, all[b].title) == 0;
    if (!share_title && (first != second || first == ROLE_NONE) &&
        !(first == ROLE_NONE && all[a].is_bare) && !(second == ROLE_NONE && all[b].is_bare))
        return;
    all[a].rounding = half_step(of->cells[a].values, of->count) * all[a].unit.si;
    all[b].rounding = half_step(of->cells[b].values, of->count) * all[b].unit.si;
    const comparison found = compare(of, all, a, b);
    const bool has_role = first != ROLE_NONE || second != ROLE_NONE;
    if (has_role ? !share_title && found.agreeing <= found.differing
                 : found.differing > 0 || found.agreeing == 0)
        return;
    const bool keeps_first = preference(of, all, a) >= preference(of, all, b);
    join(of, all, keeps_first ? a : b, keeps_first ? b : a, found);
}

void twins_join(table *of, const read_options *options)
{
    quantity *all = memory_array(of->column_count, sizeof *all);
    for (size_t k = 0; k < of->column_count; k++)
        all[k] = describe(of, k, options);
    for (size_t a = 0; a < of->column_count; a++)
        for (size_t b = a + 1; b < of->column_count && all[a].unit.dimension != DIMENSION_NONE; b++)
            if (all[a].unit.dimension == all[b].unit.dimension &&
                all[a].unit.si != all[b].unit.si && !of->cells[a].repeats &&
                !of->cells[b].repeats && !(all[a].is_wanted && all[b].is_wanted))
                try_pair(of, all, a, b);
    for (size_t k = 0; k < of->column_count; k++)
        free(all[k].title);
    free(all);
}
