#include "models/questions/binding.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "data/names/qualities.h"
#include "data/select/results.h"
#include "models/questions/column_sources.h"
#include "models/questions/fixed_settings.h"

static bool convert_numbers(records *out, size_t index, const column *given, text_list *warnings,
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
        text_list_add(warnings,
                      "%s: column %s is in %s, but the training file gave no unit; taken "
                      "to be the same",
                      file, given->name, given->unit.symbol);
    else if (isnan(factor))
        text_list_add(warnings, "%s: column %s has no unit; taken to be in the model's %s", file,
                      given->name, wanted->unit.symbol);
    factor = isnan(factor) ? 1 : factor;
    for (size_t i = 0; i < out->count; i++)
        out->values[i * out->schema.count + index] *= factor;
    for (size_t i = 0; i < out->count && out->known != NULL && index == out->schema.measured; i++)
        out->known[i] = (interval){out->known[i].low * factor, out->known[i].high * factor};
    return true;
}

static bool convert_categories(records *out, size_t index, const column *given, error *err)
{
    double renumbered[LIMIT_CATEGORIES];
    for (size_t i = 0; i < LIMIT_CATEGORIES; i++)
        renumbered[i] = NAN;
    for (size_t i = 0; i < out->count; i++) {
        double *value = &out->values[i * out->schema.count + index];
        const size_t category = (size_t)*value;
        if (isnan(renumbered[category]) &&
            !column_parse_value(&out->schema.columns[index], given->categories.items[category],
                                &renumbered[category], err))
            return error_locate(err, "%s: line %u", out->files.items[out->origins[i].file],
                                out->origins[i].line);
        *value = renumbered[category];
    }
    return true;
}

static void check_fixed(binding *out, size_t index, const table *from, text_list *warnings)
{
    const fixed_setting *setting = &out->records.schema.fixed[index];
    const size_t source =
        fixed_setting_find(&out->records.schema, index, from->columns, from->column_count);
    if (source == NO_COLUMN)
        return;
    const column *given = &from->columns[source];
    size_t differing = 0;
    for (size_t i = 0; i < out->records.count; i++) {
        if (fixed_setting_matches(setting, records_row(&out->records, i), given,
                                  from->cells[source].values[out->table_row[i]]))
            continue;
        differing++;
        out->untested[i] = size_min(out->untested[i], index);
    }
    if (differing > 0)
        text_list_add(warnings,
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

/* Typed in a question, such a setting would be refused. */
static void check_unused(const binding *of, const table *from, text_list *warnings)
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
            !is_known_to_model(of, from, k))
            text_list_add(&names, "%s", given->name);
    }
    char *listed = text_list_join(&names, LIMIT_MODEL_COLUMNS);
    if (names.count > 0)
        text_list_add(warnings,
                      "%s: the model takes no account of %s; if that is one of its inputs under "
                      "another name, say so with --column",
                      from->files.items[0], listed);
    free(listed);
    text_list_free(&names);
}

/* A cut at another quality than the model's is several times as slow or as fast, and would pass for
 * drift. A question is answered all the same. */
static void check_qualities(binding *of, const table *from, bool *keep, bool are_cuts,
                            text_list *warnings)
{
    const double own = schema_only_quality(&of->records.schema);
    const size_t k = column_find_role(from->columns, from->column_count, ROLE_QUALITY);
    size_t others = 0;
    if (k == NO_COLUMN || isnan(own))
        return;
    for (size_t j = 0; j < of->records.schema.count; j++)
        if (of->sources[j] == k)
            return;
    for (size_t i = 0; i < from->count; i++) {
        const double level =
            quality_level_of(from->cells[k].values[i], &from->columns[k].categories);
        if (keep[i] && level >= 1 && level <= 5 && level != own) {
            others++;
            of->has_other_quality[i] = true;
            keep[i] = !are_cuts;
        }
    }
    if (others > 0)
        text_list_add(warnings,
                      "%s: the model's speeds are for quality %g, and %zu rows have another; %s",
                      from->files.items[0], own, others,
                      are_cuts ? "they are left out (--column note=quality takes them in)"
                               : "\"jetfeed chart\" gives their speeds");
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
                "%s: the model's speeds are for quality %g, and these tests name none; "
                "give them a quality column, or add separation tests with \"jetfeed train\"",
                from->files.items[0], own);
    return true;
}

static bool fill(binding *out, const table *from, bool are_cuts, text_list *warnings, error *err)
{
    const size_t *sources = out->sources;
    records *bound = &out->records;
    bool *keep = memory_array(from->count, sizeof *keep);
    if (are_cuts)
        results_find_complete(from, &bound->schema, sources, bound->schema.count, keep, warnings);
    else
        records_find_complete(from, sources, bound->schema.count, keep, warnings);
    out->has_other_quality = memory_array(from->count, sizeof(bool));
    check_unused(out, from, warnings);
    check_qualities(out, from, keep, are_cuts, warnings);
    if (!are_cuts) {
        records_gather(bound, from, sources, keep);
    } else if (!results_gather(bound, from, sources, keep, warnings, err)) {
        free(keep);
        return false;
    }
    const size_t kept = bound->count;
    out->table_row = memory_array(kept, sizeof *out->table_row);
    out->untested = memory_array(kept, sizeof *out->untested);
    for (size_t i = 0, record = 0; i < from->count; i++) {
        if (keep[i]) {
            out->untested[record] = NO_COLUMN;
            out->table_row[record++] = (uint32_t)i;
        }
    }
    free(keep);
    bool ok = kept > 0 ||
              FAIL(err, "%s: no record has the model's quality and a value in all its columns",
                   from->files.items[0]);
    for (size_t k = 0; ok && k < bound->schema.count; k++) {
        if (sources[k] == NO_COLUMN)
            continue;
        ok = column_is_category(&bound->schema.columns[k])
                 ? convert_categories(bound, k, &from->columns[sources[k]], err)
                 : convert_numbers(bound, k, &from->columns[sources[k]], warnings, err);
    }
    for (size_t k = 0; ok && k < bound->schema.fixed_count; k++)
        check_fixed(out, k, from, warnings);
    return ok;
}

bool binding_make(const model *of, const table *from, size_t unneeded, binding *out,
                  text_list *warnings, error *err)
{
    *out = (binding){0};
    if (!column_sources_find(&of->schema, from, unneeded, out->sources, err) ||
        (unneeded == NO_COLUMN && !check_tests(&of->schema, from, err)))
        return false;
    out->records.schema = schema_copy(&of->schema);
    const bool ok = fill(out, from, unneeded == NO_COLUMN, warnings, err);
    if (!ok)
        binding_free(out);
    return ok;
}

void binding_free(binding *of)
{
    records_free(&of->records);
    free(of->table_row);
    free(of->untested);
    free(of->has_other_quality);
    *of = (binding){0};
}
