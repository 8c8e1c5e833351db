#include "data/select/column_use.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "data/limits.h"
#include "data/names/paperwork.h"

/* Equal but for the rounding of a change of unit. */
static bool nearly_equal(double a, double b)
{
    return fabs(a - b) <= 1e-7 * fmax(fabs(a), fabs(b));
}

static bool is_constant(const table *of, size_t index)
{
    double min;
    double max;
    table_range(of, index, &min, &max);
    return nearly_equal(min, max);
}

/* Whole numbers that count up from 0 or 1, or that are all different and leave hardly a gap. */
static bool counts_rows(const table *of, size_t index)
{
    const double *values = of->cells[index].values;
    double min;
    double max;
    table_range(of, index, &min, &max);
    if (of->columns[index].role != ROLE_NONE || *of->columns[index].unit.symbol != '\0' ||
        of->cells[index].kind != KIND_NUMBER || of->count < 4 ||
        !(max - min < 1.1 * (double)of->count))
        return false;
    bool *seen = memory_array((size_t)(max - min) + 1, sizeof *seen);
    bool distinct = true;
    bool ascending = true;
    for (size_t i = 0; i < of->count && distinct; i++) {
        distinct = values[i] == floor(values[i]) && !seen[(size_t)(values[i] - min)];
        ascending = ascending && (i == 0 || values[i] > values[i - 1]);
        if (distinct)
            seen[(size_t)(values[i] - min)] = true;
    }
    free(seen);
    return distinct && (ascending || of->count >= 12);
}

static bool determines(const table *of, size_t parent, size_t child)
{
    double seen[LIMIT_CATEGORIES];
    for (size_t i = 0; i < LIMIT_CATEGORIES; i++)
        seen[i] = NAN;
    for (size_t i = 0; i < of->count; i++) {
        const double category = of->cells[parent].values[i];
        const double value = of->cells[child].values[i];
        if (isnan(category) || isnan(value))
            continue;
        double *first = &seen[(size_t)category];
        if (isnan(*first))
            *first = value;
        if (!nearly_equal(*first, value))
            return false;
    }
    return of->columns[parent].categories.count < of->count;
}

static bool is_free_text(const table *of, size_t index)
{
    const size_t filled = of->count - of->cells[index].missing;
    return of->columns[index].role == ROLE_NONE &&
           (of->cells[index].kind == KIND_TEXT ||
            (filled >= 6 && 5 * of->columns[index].categories.count > 4 * filled));
}

/* Why a column of records with results is no input, or NULL. */
static const char *objection_in_log(const table *of, size_t index)
{
    const column *described = &of->columns[index];
    for (size_t s = 0; s < of->file_names.count && described->role == ROLE_NOZZLE_HOURS; s++)
        if (!of->sources[s].has_hours)
            return of->sources[s].names_hours ? "not the nozzle's age"
                                              : "it counts as time, since not every file has it";
    if (described->role != ROLE_NONE || of->cells[index].role_is_given)
        return NULL;
    if (of->cells[index].is_day)
        return "a date";
    if (paperwork_names_machine(described->name))
        return "it names the machine";
    if (paperwork_names_reason(described->name))
        return "notes";
    return paperwork_is(described->name) ? "a job's paperwork" : NULL;
}

/* Why a column is no input by default, or NULL if it is one. */
static const char *default_objection(const table *of, size_t index, const column_uses *uses)
{
    static const char *const by_role[ROLE_COUNT] = {[ROLE_OUTCOME] = "another outcome of the cut",
                                                    [ROLE_ROW_NUMBER] = "a row number",
                                                    [ROLE_DATE] = "a date",
                                                    [ROLE_NOTE] = "notes",
                                                    [ROLE_UNITS] = "names of units"};
    const role meaning = of->columns[index].role;
    const bool is_optional = meaning == ROLE_NONE || role_is_of_nozzle(meaning);
    if (of->cells[index].kind == KIND_EMPTY)
        return "empty";
    if (of->cells[index].repeats)
        return "another column gives the same quantity";
    if (by_role[meaning] != NULL)
        return *of->cells[index].header == '\0' ? "it has no header" : by_role[meaning];
    if (table_has_results(of) && objection_in_log(of, index) != NULL)
        return objection_in_log(of, index);
    if (index == uses->group && is_optional)
        return "it groups the records";
    if (uses->target != NO_COLUMN && role_is_speed_or_depth(meaning) &&
        meaning == of->columns[uses->target].role)
        return "another column like the target";
    if (meaning == ROLE_THICKNESS && uses->measured != NO_COLUMN &&
        of->columns[uses->measured].role == ROLE_DEPTH)
        return "the test plate's thickness; the depth of cut stands for it";
    if (is_optional && 2 * of->cells[index].missing > of->count)
        return "mostly empty";
    if (is_free_text(of, index))
        return "notes";
    return of->column_count > 2 && counts_rows(of, index) ? "a row number" : NULL;
}

static void leave_out(column_uses *uses, size_t index, column_use use, size_t parent, char *reason)
{
    free(uses->columns[index].reason);
    uses->columns[index] = (explained_use){use, parent, reason};
}

static bool is_sound(const table *of, size_t index)
{
    return of->cells[index].problem == NULL && of->cells[index].kind <= KIND_CATEGORY;
}

static bool may_be_fixed(const table *of, const column_uses *uses, size_t index)
{
    const role meaning = of->columns[index].role;
    const bool is_in_law = meaning == ROLE_MATERIAL || meaning == ROLE_THICKNESS ||
                           meaning == ROLE_PRESSURE || meaning == ROLE_ABRASIVE_FLOW ||
                           meaning == ROLE_ORIFICE || meaning == ROLE_MIXING_TUBE;
    return is_sound(of, index) && !(uses->has_handbook && is_in_law);
}

static bool are_codes(const text_list *names)
{
    for (size_t i = 0; i < names->count; i++)
        if (names->items[i][strspn(names->items[i], "0123456789.,-")] != '\0')
            return false;
    return true;
}

static void leave_out_children(const table *of, column_uses *uses, size_t parent)
{
    for (size_t k = 0; k < uses->count; k++)
        if (k != parent && uses->columns[k].use == USE_INPUT && may_be_fixed(of, uses, k) &&
            of->columns[k].categories.count <= of->columns[parent].categories.count &&
            determines(of, parent, k))
            leave_out(uses, k, USE_FIXED, parent,
                      text_format("determined by %s", of->columns[parent].name));
}

static void take_parents(const table *of, column_uses *uses, size_t size, bool codes)
{
    for (size_t parent = 0; parent < uses->count; parent++) {
        const text_list *names = &of->columns[parent].categories;
        if (names->count == size && uses->columns[parent].use == USE_INPUT &&
            are_codes(names) == codes)
            leave_out_children(of, uses, parent);
    }
}

/* Of two categories that determine each other, names stay before codes, and else the first. A
 * parent is never left out later, because the columns with the most categories are taken as parents
 * first. */
static void leave_out_determined(const table *of, column_uses *uses)
{
    for (size_t size = LIMIT_CATEGORIES; size >= 2; size--) {
        take_parents(of, uses, size, false);
        take_parents(of, uses, size, true);
    }
}

static bool mark_named_inputs(const table *of, const char *inputs, column_uses *uses, error *err)
{
    text_list names = {0};
    bool ok = true;
    text_list_split(&names, inputs, ',');
    for (size_t i = 0; ok && i < names.count; i++) {
        size_t index;
        ok = column_require(of->columns, of->column_count, names.items[i], &index, err) ||
             error_locate(err, SETTING("inputs"));
        if (ok && index == uses->target)
            ok = FAIL(err, SETTING("inputs") ": %s is the target, so it cannot be an input",
                      names.items[i]);
        if (ok)
            leave_out(uses, index, USE_INPUT, NO_COLUMN, NULL);
    }
    text_list_free(&names);
    return ok;
}

static bool find_option(const table *of, const char *flag, const char *name, size_t *index,
                        error *err)
{
    return name == NULL || column_require(of->columns, of->column_count, name, index, err) ||
           error_locate(err, "%s", flag);
}

static bool choose_outputs(const table *of, const use_options *options, column_uses *uses,
                           error *err)
{
    uses->target = column_find_role(of->columns, of->column_count, ROLE_SPEED);
    if (!find_option(of, SETTING("target"), options->target, &uses->target, err) ||
        !find_option(of, SETTING("group"), options->group, &uses->group, err) ||
        (options->inputs != NULL && !mark_named_inputs(of, options->inputs, uses, err)))
        return false;
    const size_t depth = column_find_role(of->columns, of->column_count, ROLE_DEPTH);
    const bool solves = uses->target != NO_COLUMN && of->columns[uses->target].role == ROLE_SPEED &&
                        !options->fit_target && depth != NO_COLUMN &&
                        of->cells[depth].kind != KIND_EMPTY && !is_constant(of, depth) &&
                        uses->columns[depth].use == USE_INPUT;
    uses->measured = solves ? depth : uses->target;
    return find_option(of, SETTING("measured"), options->measured, &uses->measured, err);
}

bool column_uses_decide(const table *of, const use_options *options, column_uses *out, error *err)
{
    const bool named = options->inputs != NULL;
    *out = (column_uses){.columns = memory_array(of->column_count, sizeof *out->columns),
                         .count = of->column_count,
                         .group = NO_COLUMN};
    for (size_t k = 0; k < out->count; k++)
        leave_out(out, k, named ? USE_NONE : USE_INPUT, NO_COLUMN,
                  named ? message_word("not in " SETTING("inputs"), NULL) : NULL);
    if (!choose_outputs(of, options, out, err)) {
        column_uses_free(out);
        return error_locate(err, "%s", of->files.items[0]);
    }
    out->has_handbook = options->has_handbook && out->measured != NO_COLUMN &&
                        of->columns[out->measured].role == ROLE_SPEED;
    for (size_t k = 0; k < out->count; k++) {
        const char *objection = default_objection(of, k, out);
        const bool is_input = out->columns[k].use == USE_INPUT;
        if (k == out->target || k == out->measured)
            leave_out(out, k, k == out->target ? USE_TARGET : USE_MEASURED, NO_COLUMN, NULL);
        else if (!named && objection != NULL)
            leave_out(out, k, USE_NONE, NO_COLUMN, text_copy(objection));
        else if ((is_input || objection == NULL) && may_be_fixed(of, out, k) && is_constant(of, k))
            leave_out(out, k, USE_FIXED, NO_COLUMN, text_copy("constant"));
    }
    if (!named)
        leave_out_determined(of, out);
    return true;
}

void column_uses_free(column_uses *uses)
{
    for (size_t k = 0; k < uses->count; k++)
        free(uses->columns[k].reason);
    free(uses->columns);
    *uses = (column_uses){0};
}
