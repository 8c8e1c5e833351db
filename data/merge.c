/* One file or several as a table. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "data/history/sources.h"
#include "data/limits.h"
#include "data/names/qualities.h"
#include "data/spellings.h"
#include "data/table.h"

enum {
    MOST_NAMED = 10
};

#define SEPARATION "separation"

static void set_problem(column_cells *cells, char *problem)
{
    if (cells->problem == NULL)
        cells->problem = problem;
    else
        free(problem);
}

static char *absence(const char *file, const char *name)
{
    return text_format(
        "%s: no column \"%s\", which another file has; add it, or leave it out with " SETTING(
            "inputs") " if it does not bear on the speed",
        file, name);
}

static void append_numbers(table *into, size_t index, const table *from, size_t source)
{
    column *kept = &into->columns[index];
    const unit *given = &from->columns[source].unit;
    double factor = unit_factor(given, &kept->unit);
    if (isnan(factor) && (*given->symbol == '\0' || *kept->unit.symbol == '\0')) {
        factor = 1;
        kept->unit = *given->symbol != '\0' ? *given : kept->unit;
        message_add(&into->notices, CODE_VALUE_ASSUMED,
                    "%s has no unit in one of the files; taken to be %s in all", kept->name,
                    kept->unit.symbol);
    }
    if (isnan(factor))
        set_problem(&into->cells[index],
                    text_format("%s: column %s is in %s, which does not convert to %s",
                                from->files.items[0], kept->name, given->symbol,
                                kept->unit.symbol));
    for (size_t i = 0; i < from->count; i++)
        into->cells[index].values[into->count + i] = factor * from->cells[source].values[i];
}

static void append_categories(table *into, size_t index, const table *from, size_t source)
{
    text_list *kept = &into->columns[index].categories;
    const text_list *given = &from->columns[source].categories;
    double renumbered[LIMIT_CATEGORIES];
    for (size_t i = 0; i < given->count; i++) {
        const size_t found = text_list_find(kept, given->items[i]);
        renumbered[i] = found < LIMIT_CATEGORIES ? (double)found : NAN;
        if (found == LIMIT_CATEGORIES)
            set_problem(&into->cells[index],
                        text_format("%s: column %s: past the limit of %d categories",
                                    from->files.items[0], into->columns[index].name,
                                    LIMIT_CATEGORIES));
        else if (found == kept->count)
            text_list_add(kept, "%s", given->items[i]);
    }
    for (size_t i = 0; i < from->count; i++) {
        const double value = from->cells[source].values[i];
        into->cells[index].values[into->count + i] = isnan(value) ? NAN : renumbered[(size_t)value];
    }
}

/* The name for a level, which is added if it is new; NaN where there is no room. */
static double name_of_level(text_list *names, double level)
{
    for (size_t i = 0; i < names->count; i++)
        if (quality_level_of((double)i, names) == level)
            return (double)i;
    if (isnan(level) || names->count == LIMIT_CATEGORIES)
        return NAN;
    text_list_add(names, "Q%g", level);
    return (double)names->count - 1;
}

static bool holds_levels(const table *of, size_t index)
{
    double min;
    double max;
    table_range(of, index, &min, &max);
    return of->columns[index].role == ROLE_QUALITY && of->cells[index].kind == KIND_NUMBER &&
           min >= 1 && max <= 5;
}

static void name_levels(table *of, size_t index)
{
    of->cells[index].kind = KIND_CATEGORY;
    for (size_t i = 0; i < of->count; i++)
        of->cells[index].values[i] =
            name_of_level(&of->columns[index].categories, of->cells[index].values[i]);
}

/* Numbers lie on one curve, so a chart's finer qualities would outvote the tests of separation. A
 * name has a speed of its own. */
static void name_levels_beside_tests(table *of)
{
    const size_t k = column_find_role(of->columns, of->column_count, ROLE_QUALITY);
    bool has_failure = false;
    bool has_limit = false;
    for (size_t i = 0; i < of->count; i++) {
        has_failure |= of->verdicts[i].result == CUT_FAILED;
        has_limit |= of->verdicts[i].result == CUT_AT_LIMIT;
    }
    if (has_failure && has_limit && k != NO_COLUMN && holds_levels(of, k))
        name_levels(of, k);
}

/* Where one file writes 3 and another Q3, the numbers become names, whichever file comes first. */
static bool append_qualities(table *into, size_t index, const table *from, size_t source)
{
    text_list *names = &into->columns[index].categories;
    double *values = into->cells[index].values;
    if (into->cells[index].kind == KIND_CATEGORY && holds_levels(from, source)) {
        for (size_t i = 0; i < from->count; i++)
            values[into->count + i] = name_of_level(names, from->cells[source].values[i]);
        return true;
    }
    if (from->cells[source].kind != KIND_CATEGORY || !holds_levels(into, index))
        return false;
    append_categories(into, index, from, source);
    name_levels(into, index);
    return true;
}

/* The value of a column of qualities that means "just separates"; NaN if it has another scale. */
static double separation_in(table *of, size_t index, size_t first_row, size_t end_row)
{
    text_list *names = &of->columns[index].categories;
    if (of->cells[index].kind == KIND_NUMBER) {
        for (size_t i = first_row; i < end_row; i++)
            if (of->cells[index].values[i] < 1 || of->cells[index].values[i] > 5)
                return NAN;
        return 1;
    }
    if (of->cells[index].kind != KIND_CATEGORY || names->count == LIMIT_CATEGORIES)
        return NAN;
    /* Beside this name a chart's "rough" is level 2, and no separation cut. */
    text_list_add(names, SEPARATION);
    for (size_t i = 0; i + 1 < names->count; i++) {
        if (quality_level_among(names->items[i], names) == 1) {
            free(names->items[--names->count]);
            return (double)i;
        }
    }
    return (double)names->count - 1;
}

/* A later file may have a name of its own for the separation cuts of an earlier one. */
static void join_separation(table *of)
{
    const size_t k = column_find_role(of->columns, of->column_count, ROLE_QUALITY);
    text_list *names = k != NO_COLUMN ? &of->columns[k].categories : &(text_list){0};
    const size_t added = text_list_find(names, SEPARATION);
    size_t own = 0;
    while (own < names->count && (own == added || quality_level_of((double)own, names) != 1))
        own++;
    if (added == names->count || own == names->count)
        return;
    for (double *at = of->cells[k].values; at < of->cells[k].values + of->count; at++) {
        *at = *at == (double)added ? (double)own : *at;
        *at -= *at > (double)added;
    }
    free(names->items[added]);
    memmove((void *)&names->items[added], (const void *)&names->items[added + 1],
            (--names->count - added) * sizeof(char *));
}

/* Some rows of the table, and the file that they come from. */
typedef struct {
    const char *file;
    size_t first;
    size_t end;
} file_rows;

/* For a file without this column. Cuts that name no quality are separation cuts; if they were
 * finer, that only makes the speeds slower. */
static void fill_absent(table *into, size_t index, file_rows rows, const read_options *options)
{
    const column *described = &into->columns[index];
    const double setting = options->machine_settings[described->role];
    double value = NAN;
    if (described->role == ROLE_QUALITY)
        value = rows.first > 0 ? separation_in(into, index, 0, rows.first)
                               : separation_in(into, index, rows.end, into->count);
    else if (setting > 0 && into->cells[index].kind == KIND_NUMBER &&
             described->unit.dimension == role_dimension(described->role))
        value = setting / described->unit.si;
    for (size_t i = rows.first; i < rows.end; i++)
        into->cells[index].values[i] = value;
    if (isnan(value))
        set_problem(&into->cells[index], absence(rows.file, described->name));
    else if (described->role == ROLE_QUALITY)
        message_add(&into->notices, CODE_VALUE_ASSUMED,
                    "%s names no %s, so its cuts count as separation cuts", rows.file,
                    described->name);
    else
        message_add(&into->notices, CODE_VALUE_ASSUMED,
                    "%s gives no %s, so it is taken as the machine's, %g %s", rows.file,
                    described->name, value, described->unit.symbol);
}

static void append_column(table *into, size_t index, const table *from, size_t source)
{
    column_cells *cells = &into->cells[index];
    const char *name = into->columns[index].name;
    cells->values = memory_resize(cells->values, into->count + from->count, sizeof(double));
    for (size_t i = 0; i < from->count; i++)
        cells->values[into->count + i] = NAN;
    if (source == NO_COLUMN)
        return;
    const column_cells *given = &from->cells[source];
    cells->missing += given->missing;
    cells->is_result |= given->is_result;
    cells->is_day |= given->is_day;
    cells->kind = cells->kind == KIND_EMPTY ? given->kind : cells->kind;
    if (given->problem != NULL)
        set_problem(cells, text_copy(given->problem));
    if (given->kind != cells->kind && append_qualities(into, index, from, source))
        return;
    if (given->kind != cells->kind && given->kind != KIND_EMPTY)
        set_problem(cells,
                    text_format("%s: column %s is of kind %s here, but %s in another file; " CHOICE(
                                    "column", "category=%s") " reads it as names",
                                from->files.items[0], name, column_kind_name(given->kind),
                                column_kind_name(cells->kind), name));
    else if (given->kind == KIND_NUMBER)
        append_numbers(into, index, from, source);
    else if (given->kind == KIND_CATEGORY)
        append_categories(into, index, from, source);
}

/* Adds a column that the files so far did not have, and returns its index. */
static size_t adopt_column(table *into, const table *from, size_t source)
{
    const size_t index = into->column_count++;
    const column *original = &from->columns[source];
    into->columns = memory_resize(into->columns, into->column_count, sizeof *into->columns);
    into->cells = memory_resize(into->cells, into->column_count, sizeof *into->cells);
    into->columns[index] =
        (column){text_copy(original->name), original->unit, original->role, {0}, false, {0}};
    into->cells[index] = (column_cells){.header = text_copy(from->cells[source].header),
                                        .kind = KIND_EMPTY,
                                        .repeats = from->cells[source].repeats,
                                        .values = memory_array(into->count, sizeof(double))};
    return index;
}

/* Takes over the one source of `from`, before its rows are counted in. */
static void append_source(table *into, table *from)
{
    const size_t index = into->file_names.count;
    into->sources = memory_resize(into->sources, index + 1, sizeof *into->sources);
    into->sources[index] = *from->sources;
    *from->sources = (table_source){0};
    for (size_t i = 0; i < from->count; i++)
        into->verdicts[into->count + i].source = (uint32_t)index;
}

static void append_table(table *into, table *from, const read_options *options)
{
    const file_rows earlier = {into->files.items[0], 0, into->count};
    const file_rows added = {from->files.items[0], into->count, into->count + from->count};
    const size_t earlier_columns = into->column_count;
    bool *taken = memory_array(from->column_count, sizeof *taken);
    for (size_t k = 0; k < into->column_count; k++) {
        size_t source = column_find_match(from->columns, from->column_count, &into->columns[k]);
        if (source != NO_COLUMN &&
            column_find_match(into->columns, into->column_count, &from->columns[source]) != k)
            source = NO_COLUMN;
        append_column(into, k, from, source);
        if (source != NO_COLUMN)
            taken[source] = true;
        else
            fill_absent(into, k, added, options);
    }
    for (size_t source = 0; source < from->column_count; source++)
        if (!taken[source])
            append_column(into, adopt_column(into, from, source), from, source);
    free(taken);
    into->verdicts =
        memory_resize(into->verdicts, into->count + from->count, sizeof *into->verdicts);
    memcpy(into->verdicts + into->count, from->verdicts, from->count * sizeof *from->verdicts);
    append_source(into, from);
    if (into->verdict_problem == NULL && from->verdict_problem != NULL)
        into->verdict_problem = text_copy(from->verdict_problem);
    into->origins = memory_resize(into->origins, into->count + from->count, sizeof *into->origins);
    for (size_t i = 0; i < from->count; i++)
        into->origins[into->count++] = (record_origin){
            (uint32_t)into->files.count + from->origins[i].file, from->origins[i].line};
    for (size_t k = earlier_columns; k < into->column_count; k++)
        fill_absent(into, k, earlier, options);
    text_list_extend(&into->files, &from->files);
    text_list_extend(&into->file_names, &from->file_names);
    message_list_extend(&into->notices, &from->notices);
    into->simulated |= from->simulated;
}

void table_append(table *into, table *from, const read_options *options)
{
    if (into->count == 0) {
        *into = *from;
        *from = (table){0};
    } else {
        append_table(into, from, options);
        table_free(from);
    }
}

void table_settle(table *of, const read_options *options)
{
    spellings_join(of, options);
    if (of->file_names.count > 1)
        join_separation(of);
    if (options->has_machine)
        name_levels_beside_tests(of);
    sources_settle(of, options);
}

static bool is_among(const char *path, const text_list *paths)
{
    for (size_t i = 0; i < paths->count; i++)
        if (strcmp(path, paths->items[i]) == 0 || file_is_same(path, paths->items[i]))
            return true;
    return false;
}

static bool read_one(const char *path, const read_options *options, table *out, error *err)
{
    read_options own = *options;
    buffer contents;
    own.is_chart = is_among(path, &options->charts);
    *out = (table){0};
    if (!file_read(path, &contents, err) ||
        !table_parse(&contents, file_display_name(path), &own, out, err))
        return false;
    out->sources->is_own = is_among(path, &options->own_files);
    return true;
}

/* `others` tells of the files that hold only other machines' cuts. They may be left out unless the
 * name is mistyped. */
static bool pass_over_others(table *of, const text_list *others, const char *wanted, error *err)
{
    bool is_found = false;
    for (size_t s = 0; s < of->file_names.count; s++)
        is_found |=
            text_list_find(&of->sources[s].machines, wanted) < of->sources[s].machines.count;
    if (!is_found)
        return FAIL(err, "%s; correct " SETTING("only-machine"), others->items[0]);
    message_add_each(&of->notices, CODE_PASSED_OVER, others);
    return true;
}

static bool read_each(const char *const *paths, size_t count, const read_options *options,
                      table *out, error *err)
{
    text_list others = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        table next;
        ok = read_one(paths[i], options, &next, err);
        if (ok && out->count + next.count > LIMIT_RECORDS)
            ok = FAIL(err, "%s: together, more than the limit of %d records", paths[i],
                      LIMIT_RECORDS);
        if (ok && next.count == 0) {
            char *names = text_list_join(&next.sources->machines, MOST_NAMED);
            text_list_add(&others, "%s: no cut is of machine %.60s, only of %s",
                          next.files.items[0], options->only_machine, names);
            free(names);
        } else if (ok) {
            table_append(out, &next, options);
        }
        table_free(&next);
    }
    ok = ok && (others.count == 0 || pass_over_others(out, &others, options->only_machine, err));
    text_list_free(&others);
    return ok;
}

bool table_read_all(const char *const *paths, size_t count, const read_options *options, table *out,
                    error *err)
{
    *out = (table){0};
    if (!read_each(paths, count, options, out, err)) {
        table_free(out);
        return false;
    }
    table_settle(out, options);
    return true;
}

bool table_read(const char *path, const read_options *options, table *out, error *err)
{
    return table_read_all(&path, 1, options, out, err);
}
