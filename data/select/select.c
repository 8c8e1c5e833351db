#include "data/select/select.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "data/history/sources.h"
#include "data/select/results.h"

static bool fail_no_target(const table *from, error *err)
{
    text_list speeds = {0};
    text_list numbers = {0};
    for (size_t k = 0; k < from->column_count; k++) {
        if (from->columns[k].role == ROLE_SPEED)
            text_list_add(&speeds, "%s", from->columns[k].name);
        if (from->cells[k].kind == KIND_NUMBER)
            text_list_add(&numbers, "%s", from->columns[k].name);
    }
    char *choices = text_list_join(speeds.count > 0 ? &speeds : &numbers, 24);
    error_format(
        err, "%s: %s; name the column to predict with " SETTING("target") "%s (%s)",
        from->files.items[0], speeds.count > 0 ? "several speed columns" : "no speed column",
        speeds.count > 0 ? "" : ", or the speed column with " SETTING("column") " speed=HEADER",
        *choices != '\0' ? choices : "no column holds numbers");
    free(choices);
    text_list_free(&numbers);
    text_list_free(&speeds);
    return false;
}

static bool check_column(const table *from, size_t index, bool is_output, error *err)
{
    const column_cells *cells = &from->cells[index];
    const column *described = &from->columns[index];
    if (cells->problem != NULL)
        return FAIL(err, "%s", cells->problem);
    if (cells->kind == KIND_EMPTY)
        return FAIL(err, "%s: column %s is empty", from->files.items[0], described->name);
    if (is_output && cells->kind != KIND_NUMBER)
        return FAIL(err, "%s: column %s holds text, and only a number can be predicted",
                    from->files.items[0], described->name);
    for (size_t i = 0; i < from->count && described->role == ROLE_SPEED; i++)
        if (cells->values[i] == 0)
            return FAIL(err,
                        "%s: line %u, column %s: a speed of 0 is no cut; remove the record, or "
                        "leave the cell empty",
                        from->files.items[from->origins[i].file], from->origins[i].line,
                        described->name);
    return records_check_sign(from, index, err) &&
           records_check_unit(from, index, &described->unit, err);
}

static bool choose_sources(const table *from, const column_uses *uses, schema *out, size_t *sources,
                           error *err)
{
    size_t categories = 0;
    if (uses->target == NO_COLUMN)
        return fail_no_target(from, err);
    for (size_t k = 0; k < from->column_count; k++) {
        const column_use use = uses->columns[k].use;
        if (use > USE_MEASURED)
            continue;
        if (out->count == LIMIT_MODEL_COLUMNS)
            return FAIL(err,
                        "%s: more than the limit of %d inputs; choose some with " SETTING("inputs"),
                        from->files.items[0], LIMIT_MODEL_COLUMNS - 1);
        if (!check_column(from, k, use != USE_INPUT, err))
            return false;
        out->target = k == uses->target ? out->count : out->target;
        out->measured = k == uses->measured ? out->count : out->measured;
        categories += from->columns[k].categories.count;
        sources[out->count] = k;
        out->columns[out->count++] = column_copy(&from->columns[k]);
    }
    if (categories > LIMIT_ALL_CATEGORIES)
        return FAIL(
            err,
            "%s: more than the limit of %d categories in all; choose fewer columns with " SETTING(
                "inputs"),
            from->files.items[0], LIMIT_ALL_CATEGORIES);
    if (out->count < 2)
        return FAIL(err,
                    "%s: no column is left to predict %s from; \"" TASK(
                        "inspect") "\" shows why, and " SETTING("inputs") " overrides it",
                    from->files.items[0], from->columns[uses->target].name);
    return uses->group == NO_COLUMN || check_column(from, uses->group, false, err);
}

/* Forgets the categories that only skipped records had. */
static void drop_unused_categories(records *of, size_t index)
{
    text_list *names = &of->schema.columns[index].categories;
    text_list used = {0};
    size_t renumbered[LIMIT_CATEGORIES] = {0}; /* plus one */
    for (size_t i = 0; i < of->count; i++) {
        double *value = &of->values[i * of->schema.count + index];
        if (renumbered[(size_t)*value] == 0) {
            text_list_add(&used, "%s", names->items[(size_t)*value]);
            renumbered[(size_t)*value] = used.count;
        }
        *value = (double)(renumbered[(size_t)*value] - 1);
    }
    text_list_free(names);
    *names = used;
}

static void add_fixed_setting(records *out, const table *from, size_t source, size_t parent,
                              const bool *keep)
{
    const column *original = &from->columns[source];
    fixed_setting *fixed = &out->schema.fixed[out->schema.fixed_count++];
    double values[LIMIT_CATEGORIES];
    for (size_t i = 0; i < LIMIT_CATEGORIES; i++)
        values[i] = NAN;
    for (size_t i = 0, record = 0; i < from->count; record += keep[i++]) {
        if (keep[i] && !isnan(from->cells[source].values[i]))
            values[parent == NO_COLUMN ? 0 : (size_t)records_row(out, record)[parent]] =
                from->cells[source].values[i];
    }
    fixed->column =
        (column){text_copy(original->name), original->unit, original->role, {0}, false, {0}};
    fixed->parent = parent;
    const size_t count = parent == NO_COLUMN ? 1 : out->schema.columns[parent].categories.count;
    for (size_t i = 0; i < count; i++)
        text_list_add(&fixed->values, "%s",
                      isnan(values[i])               ? ""
                      : column_is_category(original) ? original->categories.items[(size_t)values[i]]
                                                     : number_format(values[i], 7).text);
}

static void describe_records(records *out, const table *from, const column_uses *uses,
                             const size_t *sources, const bool *keep)
{
    for (size_t k = 0; k < out->schema.count; k++)
        if (column_is_category(&out->schema.columns[k]))
            drop_unused_categories(out, k);
    out->schema.fixed = memory_array(from->column_count, sizeof *out->schema.fixed);
    for (size_t k = 0; k < from->column_count; k++) {
        size_t parent = NO_COLUMN;
        for (size_t j = 0; j < out->schema.count; j++)
            parent = sources[j] == uses->columns[k].parent ? j : parent;
        if (uses->columns[k].use == USE_FIXED)
            add_fixed_setting(out, from, k, parent, keep);
    }
    if (uses->group == NO_COLUMN)
        return;
    out->groups = memory_array(out->count, sizeof *out->groups);
    for (size_t i = 0, record = 0; i < from->count; i++)
        if (keep[i])
            out->groups[record++] = from->cells[uses->group].values[i];
}

static bool check_varies(const records *of, size_t index, error *err)
{
    for (size_t i = 1; i < of->count; i++)
        if ((float)records_row(of, i)[index] != (float)records_row(of, 0)[index])
            return true;
    return FAIL(err, "%s: %s is the same in every record, so there is nothing to learn about it",
                of->files.items[0], of->schema.columns[index].name);
}

/* Dates alone do not make measurements a shop's records. */
static bool settle_history(records *out, const table *from, const column_uses *uses,
                           message_list *warnings, error *err)
{
    const column *measured = &out->schema.columns[out->schema.measured];
    if (measured->role != ROLE_SPEED && from->has_date)
        message_add(warnings, CODE_NO_EFFECT,
                    "wear is followed in records of speed, and %s is fitted here, so " SETTING(
                        "date") " has no effect",
                    measured->name);
    if (measured->role == ROLE_SPEED && sources_are_of_shop(from, uses->has_handbook))
        return sources_check_dates(from, err);
    records_forget_history(out);
    return true;
}

bool select_records(const table *from, const column_uses *uses, records *out,
                    message_list *warnings, error *err)
{
    const size_t fewest = uses->has_handbook ? 1 : 3;
    size_t sources[LIMIT_MODEL_COLUMNS + 1] = {0};
    bool *keep = memory_array(from->count, sizeof *keep);
    *out = (records){0};
    bool ok = from->count >= fewest ||
              FAIL(err, "%s: only %zu record%s; training needs at least %zu", from->files.items[0],
                   from->count, from->count > 1 ? "s" : "", fewest);
    ok = ok && choose_sources(from, uses, &out->schema, sources, err);
    if (ok) {
        sources[out->schema.count] = uses->group;
        results_find_complete(from, &out->schema, sources, out->schema.count + 1, keep, warnings);
        ok = results_gather(out, from, sources, keep, warnings, err) &&
             settle_history(out, from, uses, warnings, err) &&
             (out->count >= fewest ||
              FAIL(err, "%s: only %zu complete records%s; training needs at least %zu",
                   from->files.items[0], out->count,
                   out->known != NULL ? ", counting a stepped test as one" : "", fewest));
    }
    if (ok) {
        describe_records(out, from, uses, sources, keep);
        ok = uses->has_handbook || (check_varies(out, out->schema.target, err) &&
                                    check_varies(out, out->schema.measured, err));
    }
    free(keep);
    if (!ok)
        records_free(out);
    return ok;
}
