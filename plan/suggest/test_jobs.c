#include "plan/suggest/test_jobs.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/number_text.h"
#include "data/names/qualities.h"
#include "plan/machine/line.h"

enum {
    MOST_JOBS = 2000, /* the choice takes their square in time and memory */
    FEWEST_STEPS = 4
};

/* Finer steps than this are lost in one plate's difference from the next. */
#define FINEST_STEP 1.04

/* What a range of thickness stands for, in millimetres and in inches. */
static const double metric_plates[] = {1,  2,  3,  4,  5,  6,  8,  10, 12,
                                       15, 20, 25, 30, 40, 50, 60, 80, 100};
static const double inch_plates[] = {0.0625, 0.125, 0.1875, 0.25, 0.375, 0.5,
                                     0.75,   1,     1.25,   1.5,  2,     3};

static size_t find_role(const schema *of, role meaning)
{
    return column_find_role(of->columns, of->count, meaning);
}

/* A range becomes its two ends and, for a thickness, the plates that are sold between them. */
static void list_range(const column *of, const char *typed, choices *range)
{
    const unit named = machine_line_last_unit(typed);
    const bool is_inch = unit_factor_to(*named.symbol != '\0' ? &named : &of->unit, "in") == 1;
    const double *plates = is_inch ? inch_plates : metric_plates;
    const size_t count = is_inch ? COUNT_OF(inch_plates) : COUNT_OF(metric_plates);
    range->continuous = false;
    range->values = memory_resize(range->values, 2 + count, sizeof(double));
    for (size_t i = 0; i < count && of->role == ROLE_THICKNESS; i++) {
        const double plate = plates[i] / unit_factor_to(&of->unit, is_inch ? "in" : "mm");
        if (plate > range->values[0] && plate < range->values[1])
            range->values[range->count++] = plate;
    }
}

bool test_jobs_parse(const column *of, const char *typed, choices *out, error *err)
{
    if (!choices_parse(of, typed, out, NULL, err))
        return false;
    if (out->continuous)
        list_range(of, typed, out);
    return true;
}

static bool take_typed(test_jobs *to, const char *name, const char *value, error *err)
{
    const schema *columns = to->columns;
    size_t k;
    if (!column_require(columns->columns, columns->count, name, &k, err))
        return false;
    if (k == columns->measured || to->values[k].count > 0)
        return FAIL(err,
                    k == columns->measured ? "%s is what the tests find, so give it no value"
                                           : "%s is given twice",
                    name);
    if (!test_jobs_parse(&columns->columns[k], value, &to->values[k], err))
        return false;
    for (size_t i = 0; i < to->values[k].count && columns->handbook.covered[k].high > 0; i++)
        if (!(to->values[k].values[i] > 0))
            return FAIL(err, "%s must be above zero", name);
    return true;
}

/* A stepped test finds where the plate stops separating, which is the roughest quality. */
static double roughest_quality(const records *cuts, size_t k)
{
    const text_list *names = &cuts->schema.columns[k].categories;
    double roughest = records_row(cuts, cuts->count - 1)[k];
    double least = INFINITY;
    for (size_t i = 0; i < cuts->count; i++) {
        const double value = records_row(cuts, i)[k];
        const double level = quality_level_of(value, names);
        if (level < least) {
            least = level;
            roughest = value;
        }
    }
    return roughest;
}

/* Of a machine's several pressures or flows, a shop cuts most with the greatest. */
static double untyped_value(const records *cuts, size_t k)
{
    const handbook_basis *basis = &cuts->schema.handbook;
    if (basis->usual[k] > 0)
        return basis->usual[k];
    if (cuts->schema.columns[k].role == ROLE_QUALITY)
        return roughest_quality(cuts, k);
    return basis->covered[k].high > 0 ? basis->covered[k].high
                                      : records_row(cuts, cuts->count - 1)[k];
}

/* A setting is on the sheet where the records that come back could not do without it. */
static bool is_on_sheet(const test_jobs *of, size_t k)
{
    const schema *columns = of->columns;
    return k != columns->measured && k != find_role(columns, ROLE_MATERIAL) &&
           k != find_role(columns, ROLE_THICKNESS) &&
           (of->sheet.date != NULL || of->values[k].count > 1 ||
            of->values[k].values[0] != columns->handbook.usual[k] ||
            columns->handbook.usual[k] == 0);
}

bool test_jobs_make(const records *cuts, const text_list *names, const text_list *values,
                    test_jobs *out, error *err)
{
    const schema *columns = &cuts->schema;
    out->columns = columns;
    out->count = 1;
    for (size_t i = 0; i < names->count; i++)
        if (!take_typed(out, names->items[i], values->items[i], err))
            return false;
    if (out->values[find_role(columns, ROLE_MATERIAL)].count == 0 ||
        out->values[find_role(columns, ROLE_THICKNESS)].count == 0)
        return FAIL(
            err,
            "name what the shop cuts, as in material=\"mild steel,aluminium\" thickness=3..25mm");
    for (size_t k = 0; k < columns->count; k++) {
        if (out->values[k].count == 0)
            out->values[k] = choices_single(untyped_value(cuts, k));
        out->count *= out->values[k].count;
        if (out->count > MOST_JOBS)
            return FAIL(err, "that makes more than %d different jobs; name fewer", MOST_JOBS);
        if (is_on_sheet(out, k))
            text_list_take(&out->sheet.other_headers,
                           column_label(columns->columns[k].name, &columns->columns[k].unit));
    }
    out->rows = memory_array(out->count * columns->count, sizeof(double));
    for (size_t job = 0; job < out->count; job++)
        for (size_t k = 0, rest = job; k < columns->count; rest /= out->values[k++].count)
            out->rows[job * columns->count + k] =
                out->values[k].values[rest % out->values[k].count];
    return true;
}

static void set_steps(stepped_test *test, double slowest, double fastest)
{
    const double span = log(fastest / slowest);
    test->steps = (size_t)fmin(fmax(1 + span / log(FINEST_STEP), FEWEST_STEPS), MOST_TEST_STEPS);
    const double step = fmax(span / (double)(test->steps - 1), log(FINEST_STEP));
    for (size_t i = 0; i < test->steps; i++)
        test->speeds[i] = strtod(
            number_format_down(fastest * exp(-step * (double)(test->steps - 1 - i)), 3).text, NULL);
}

void test_jobs_add_test(test_jobs *to, size_t job, interval speeds, double top)
{
    const schema *columns = to->columns;
    const double *row = to->rows + job * columns->count;
    const unit *speed = &columns->columns[columns->measured].unit;
    const size_t material = find_role(columns, ROLE_MATERIAL);
    const size_t thickness = find_role(columns, ROLE_THICKNESS);
    to->sheet.tests = memory_resize(to->sheet.tests, to->sheet.count + 1, sizeof(stepped_test));
    stepped_test *test = &to->sheet.tests[to->sheet.count++];
    *test = (stepped_test){
        .material = columns->columns[material].categories.items[(size_t)row[material]],
        .thickness = row[thickness] * unit_factor_to(&columns->columns[thickness].unit, "mm")};
    for (size_t k = 0, next = 0; k < columns->count; k++) {
        if (!is_on_sheet(to, k))
            continue;
        text_list_add(&to->texts, "%s",
                      column_is_category(&columns->columns[k])
                          ? columns->columns[k].categories.items[(size_t)row[k]]
                          : number_format(row[k], 6).text);
        test->settings[next++] = to->texts.items[to->texts.count - 1];
    }
    const double per_minute = unit_factor_to(speed, to->sheet.in_inches ? "in/min" : "mm/min");
    const double fastest = fmin(speeds.high, top / speed->si);
    set_steps(test, per_minute * fmin(speeds.low, fastest), per_minute * fastest);
    for (size_t i = 0; i < test->steps && to->sheet.in_inches; i++)
        test->speeds[i] *= MM_PER_INCH;
}

void test_jobs_free(test_jobs *of)
{
    for (size_t k = 0; k < LIMIT_MODEL_COLUMNS; k++)
        choices_free(&of->values[k]);
    free(of->rows);
    free(of->sheet.tests);
    text_list_free(&of->sheet.other_headers);
    text_list_free(&of->texts);
}
