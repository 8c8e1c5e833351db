#include "models/questions/binding.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "data/names/qualities.h"
#include "data/select/results.h"
#include "models/questions/column_sources.h"
#include "models/questions/fixed_settings.h"

static bool convert_numbers(records *out, size_t index, const column *given, message_list *warnings,
                            error *err)
{
    const column *wanted = &out->schema.columns[index];
    const char *file = out->files.items[0];
    double factor = unit_factor(&given->unit, &wanted->unit);
    if (isnan(factor) && *given->unit.symbol != '\0' && *wanted->unit.symbol != '\0')
        return FAIL(err, "%s: column %s is in %s, %s, which does not convert to the model's %s",
                    file, given->name, given->unit.symbol, dimension_name(given->unit.dimension),
                    wanted->unit.symbol);
    if (isnan(factor) && *wanted->unit.symbol == '\0')
        message_add(warnings, CODE_UNIT_ASSUMED,
                    "%s: column %s is in %s, but the training file gave no unit; taken "
                    "to be the same",
                    file, given->name, given->unit.symbol);
    else if (isnan(factor))
        message_add(warnings, CODE_UNIT_ASSUMED,
                    "%s: column %s has no unit; taken to be in the model's %s", file, given->name,
                    wanted->unit.symbol);
    factor = isnan(factor) ? 1 : factor;
    for (size_t i = 0; i < out->count; i++)
        out->values[i * out->schema.count + index] *= factor;
    for (size_t i = 0; i < out->count && out->known != NULL && index == out->schema.measured; i++)
        out->known[i] = (interval){out->known[i].low * factor, out->known[i].high * factor};
    return true;
}

/* The law serves questions, passes and failures. Its own error in a limit would pass for drift. */
static bool may_follow_law(const records *of, size_t record, bool are_cuts)
{
    return !are_cuts || !records_is_limit(of, record);
}

static bool convert_categories(const model *of, records *out, size_t index, const column *given,
                               bool are_cuts, error *err)
{
    const column *wanted = &out->schema.columns[index];
    double renumbered[LIMIT_CATEGORIES];
    bool is_lacking[LIMIT_CATEGORIES];
    for (size_t i = 0; i < given->categories.count; i++) {
        renumbered[i] = NAN;
        is_lacking[i] = !isnan(quality_law_lacking(of, index, given->categories.items[i]));
    }
    for (size_t i = 0; i < out->count; i++) {
        double *value = &out->values[i * out->schema.count + index];
        const size_t category = (size_t)*value;
        if (is_lacking[category] && may_follow_law(out, i, are_cuts)) {
            *value = (double)wanted->categories.count;
            continue;
        }
        if (isnan(renumbered[category]) &&
            !column_parse_value(wanted, given->categories.items[category], &renumbered[category],
                                err))
            return error_locate(err, "%s: line %u", out->files.items[out->origins[i].file],
                                out->origins[i].line);
        *value = renumbered[category];
    }
    return true;
}

/* The table's column of qualities, unless the model takes that for an input of another meaning. */
static size_t find_qualities(const binding *of, const table *from, const quality_scale *scale)
{
    if (scale->input != NO_COLUMN)
        return of->sources[scale->input];
    const size_t found = column_find_role(from->columns, from->column_count, ROLE_QUALITY);
    for (size_t k = 0; k < of->records.schema.count; k++)
        if (of->sources[k] == found)
            return NO_COLUMN;
    return found;
}

/* The level of each of the table's rows, or NaN. Names are read as the model's column has them. */
static double *read_levels(const binding *of, const table *from, const quality_scale *scale)
{
    const bool is_input = scale->input != NO_COLUMN;
    const size_t k = find_qualities(of, from, scale);
    const text_list *names = k != NO_COLUMN ? &from->columns[k].categories : &(text_list){0};
    double *levels = memory_array(from->count, sizeof *levels);
    double named[LIMIT_CATEGORIES];
    for (size_t i = 0; i < size_min(names->count, LIMIT_CATEGORIES); i++)
        named[i] = quality_level_among(
            names->items[i],
            is_input ? &of->records.schema.columns[scale->input].categories : names);
    for (size_t i = 0; i < from->count; i++) {
        const double value = k != NO_COLUMN ? from->cells[k].values[i] : NAN;
        levels[i] = names->count == 0          ? value
                    : value < LIMIT_CATEGORIES ? named[(size_t)value]
                                               : NAN;
    }
    return levels;
}

static void follow_law(const model *of, binding *out, const quality_scale *scale,
                       const double *levels, size_t answered)
{
    records *bound = &out->records;
    out->steps = memory_array(bound->count, sizeof *out->steps);
    for (size_t i = 0; i < bound->count; i++) {
        const double level =
            may_follow_law(bound, i, answered == NO_COLUMN) ? levels[out->table_row[i]] : NAN;
        out->steps[i] =
            quality_law_enter(of, scale, level, answered, bound->values + i * bound->schema.count);
        const double factor = out->steps[i].factor;
        if (bound->known != NULL)
            bound->known[i] =
                (interval){bound->known[i].low / factor, bound->known[i].high / factor};
        if (records_are_of_shop(bound))
            bound->history.facts[i].was_finer = factor < 1;
    }
}

static void check_fixed(binding *out, size_t index, const table *from, message_list *warnings)
{
    const fixed_setting *setting = &out->records.schema.fixed[index];
    const size_t source =
        fixed_setting_find(&out->records.schema, index, from->columns, from->column_count);
    if (source == NO_COLUMN)
        return;
    const column *given = &from->columns[source];
    size_t differing = 0;
    for (size_t i = 0; i < out->records.count; i++) {
        if ((setting->column.role == ROLE_QUALITY && out->steps[i].factor < 1) ||
            fixed_setting_matches(setting, records_row(&out->records, i), given,
                                  from->cells[source].values[out->table_row[i]]))
            continue;
        differing++;
        out->untested[i] = size_min(out->untested[i], index);
    }
    if (differing > 0)
        message_add(warnings, CODE_SETTING_UNKNOWN,
                    "%s: in %zu records %s differs from the training records, and the "
                    "model cannot take that into account",
                    from->files.items[0], differing, given->name);
}

static bool is_known_to_model(const binding *of, const table *from, size_t index)
{
    const schema *columns = &of->records.schema;
    for (size_t k = 0; k < columns->count; k++)
        if (of->sources[k] == index)
            return true;
    for (size_t k = 0; k < columns->fixed_count; k++)
        if (fixed_setting_find(columns, k, from->columns, from->column_count) == index)
            return true;
    return false;
}

/* Typed in a question, such a setting would be refused. Among cuts, hours tell of time. */
static void check_unused(const binding *of, const table *from, bool are_cuts,
                         message_list *warnings)
{
    text_list names = {0};
    for (size_t k = 0; k < from->column_count; k++) {
        const column *given = &from->columns[k];
        const dimension kind = given->unit.dimension;
        const bool is_setting = given->role == ROLE_NONE
                                    ? kind == DIMENSION_PRESSURE || kind == DIMENSION_MASS_FLOW
                                    : given->role > ROLE_THICKNESS && given->role < ROLE_OUTCOME &&
                                          given->role != ROLE_QUALITY;
        if (is_setting && from->cells[k].kind != KIND_EMPTY && !from->cells[k].repeats &&
            !is_known_to_model(of, from, k) && !(are_cuts && given->role == ROLE_NOZZLE_HOURS))
            text_list_add(&names, "%s", given->name);
    }
    message_add_listing(warnings, CODE_SETTING_UNKNOWN, &names, LIMIT_MODEL_COLUMNS,
                        "%s: the model takes no account of {}; if that is one of its inputs under "
                        "another name, say so with " SETTING("column"),
                        from->files.items[0]);
}

/* A limit at another quality than the model's is several times as slow or as fast, and would pass
 * for drift. A finer job stays, and follows the law. */
static void leave_out_other_qualities(const schema *columns, const table *from,
                                      const double *levels, bool *keep, message_list *warnings)
{
    const double own = schema_only_quality(columns);
    size_t others = 0;
    for (size_t i = 0; i < from->count && !isnan(own); i++) {
        const bool is_job = from->verdicts[i].result != CUT_AT_LIMIT &&
                            isnan(from->verdicts[i].test) &&
                            columns->columns[columns->measured].role == ROLE_SPEED;
        if (keep[i] && quality_is_level(levels[i]) &&
            (is_job ? levels[i] < own : levels[i] != own)) {
            others++;
            keep[i] = false;
        }
    }
    if (others > 0)
        message_add(warnings, CODE_RECORDS_SKIPPED,
                    "%s: the model's speeds are for quality %g, and %zu rows have another; they "
                    "are left out (" CHOICE("column", "note=quality") " takes them in)",
                    from->files.items[0], own, others);
}

/* Training takes stepped tests without a quality for separation cuts. */
static bool check_tests(const schema *columns, const table *from, error *err)
{
    const double own = schema_only_quality(columns);
    if (!(own > 1) ||
        column_find_role(from->columns, from->column_count, ROLE_QUALITY) != NO_COLUMN)
        return true;
    for (size_t i = 0; i < from->count; i++)
        if (from->verdicts[i].result >= CUT_PASSED && !isnan(from->verdicts[i].test))
            return FAIL(
                err,
                "%s: the model's speeds are for quality %g, and these tests name none; give them a "
                "quality column, or add separation tests with \"" TASK("train") "\"",
                from->files.items[0], own);
    return true;
}

static bool gather(binding *out, const table *from, const double *levels, bool are_cuts,
                   message_list *warnings, error *err)
{
    records *bound = &out->records;
    bool *keep = memory_array(from->count, sizeof *keep);
    bool ok = true;
    check_unused(out, from, are_cuts, warnings);
    if (are_cuts) {
        results_find_complete(from, &bound->schema, out->sources, bound->schema.count, keep,
                              warnings);
        leave_out_other_qualities(&bound->schema, from, levels, keep, warnings);
        ok = results_gather(bound, from, out->sources, keep, warnings, err);
    } else {
        records_find_complete(from, out->sources, bound->schema.count, keep, warnings);
        records_gather(bound, from, out->sources, keep);
        ok = bound->count > 0 || FAIL(err, "%s: no record has a value in all the model's columns",
                                      from->files.items[0]);
    }
    out->table_row = memory_array(bound->count, sizeof *out->table_row);
    out->untested = memory_array(bound->count, sizeof *out->untested);
    for (size_t i = 0, record = 0; ok && i < from->count; i++) {
        if (keep[i]) {
            out->untested[record] = NO_COLUMN;
            out->table_row[record++] = (uint32_t)i;
        }
    }
    free(keep);
    return ok;
}

static bool fill(const model *of, binding *out, const table *from, size_t answered,
                 message_list *warnings, error *err)
{
    records *bound = &out->records;
    const bool are_cuts = answered == NO_COLUMN;
    const quality_scale scale = quality_scale_of(&bound->schema);
    double *levels = read_levels(out, from, &scale);
    bool ok = gather(out, from, levels, are_cuts, warnings, err);
    for (size_t k = 0; ok && k < bound->schema.count; k++) {
        if (out->sources[k] == NO_COLUMN)
            continue;
        const column *given = &from->columns[out->sources[k]];
        ok = column_is_category(&bound->schema.columns[k])
                 ? convert_categories(of, bound, k, given, are_cuts, err)
                 : convert_numbers(bound, k, given, warnings, err);
    }
    if (ok)
        follow_law(of, out, &scale, levels, answered);
    for (size_t k = 0; ok && k < bound->schema.fixed_count; k++)
        check_fixed(out, k, from, warnings);
    free(levels);
    return ok;
}

bool binding_make(const model *of, const table *from, size_t unneeded, binding *out,
                  message_list *warnings, error *err)
{
    *out = (binding){.records.schema = schema_copy(&of->schema)};
    schema *columns = &out->records.schema;
    /* A new nozzle's cuts, taken for the oldest one's, would make the machine look too fast. */
    if (unneeded == NO_COLUMN && of->assumes_oldest_nozzle)
        columns->handbook
            .usual[column_find_role(columns->columns, columns->count, ROLE_NOZZLE_HOURS)] = 0;
    const bool ok = column_sources_find(columns, from, unneeded, out->sources, err) &&
                    (unneeded != NO_COLUMN || check_tests(columns, from, err)) &&
                    fill(of, out, from, unneeded, warnings, err);
    if (!ok)
        binding_free(out);
    return ok;
}

void binding_free(binding *of)
{
    records_free(&of->records);
    free(of->table_row);
    free(of->untested);
    free(of->steps);
    *of = (binding){0};
}
