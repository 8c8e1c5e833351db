#include "models/questions/column_sources.h"

#include "base/memory.h"

static size_t find_given(const table *from, role meaning)
{
    const size_t found = column_find_role(from->columns, from->column_count, meaning);
    return found != NO_COLUMN && from->cells[found].role_is_given ? found : NO_COLUMN;
}

static size_t find_filled(const table *from, role meaning)
{
    const size_t found = column_find_role(from->columns, from->column_count, meaning);
    return found != NO_COLUMN && from->cells[found].kind != KIND_EMPTY ? found : NO_COLUMN;
}

/* Whether no other column of the model could be taken for this one by its role. */
static bool role_is_its_own(const schema *of, size_t index)
{
    const role meaning = of->columns[index].role;
    return meaning != ROLE_NONE && meaning < ROLE_OUTCOME && schema_count_role(of, meaning) == 1;
}

/* Depth and thickness stand for each other, so a table with both leaves a choice. A question is
 * about the whole plate. A cut is as deep as was measured, unless that is some other depth. */
static bool choose_length(const column *wanted, const table *from, bool are_questions,
                          size_t *source, error *err)
{
    const size_t given = size_min(find_given(from, ROLE_THICKNESS), find_given(from, ROLE_DEPTH));
    const size_t depth = find_filled(from, ROLE_DEPTH);
    const size_t thickness = find_filled(from, ROLE_THICKNESS);
    if (given != NO_COLUMN || depth == NO_COLUMN || thickness == NO_COLUMN) {
        *source = given;
        return true;
    }
    *source = are_questions ? thickness : depth;
    return are_questions || wanted->role == ROLE_DEPTH ||
           FAIL(err,
                "%s: has both %s and %s; say how deep each cut went, with " CHOICE(
                    "column", "thickness=%s") " or " CHOICE("column", "thickness=%s"),
                from->files.items[0], from->columns[depth].name, from->columns[thickness].name,
                from->columns[depth].name, from->columns[thickness].name);
}

static bool fail_lacking(const table *from, const column *wanted, error *err)
{
    size_t ignored;
    column_require(from->columns, from->column_count, wanted->name, &ignored, err);
    if (wanted->role == ROLE_QUALITY)
        return error_locate(err,
                            "%s: add each cut's quality, the roughest for a stepped test, or name "
                            "its column with " SETTING("column") " quality=HEADER",
                            from->files.items[0]);
    if (wanted->role == ROLE_NONE)
        return error_locate(err, "%s: lacks an input of the model", from->files.items[0]);
    return error_locate(
        err, "%s: lacks a column of the model (" SETTING("column") " %s=HEADER names it)",
        from->files.items[0], role_name(wanted->role));
}

/* What --column says comes before a matching name. */
static bool find_source(const schema *of, size_t index, const table *from, bool are_questions,
                        size_t *source, error *err)
{
    const column *wanted = &of->columns[index];
    const bool by_role = role_is_its_own(of, index);
    *source = by_role ? find_given(from, wanted->role) : NO_COLUMN;
    if (*source == NO_COLUMN && by_role && role_is_depth_or_thickness(wanted->role) &&
        !choose_length(wanted, from, are_questions, source, err))
        return false;
    if (*source == NO_COLUMN)
        *source = column_find_match(from->columns, from->column_count, wanted);
    if (*source == NO_COLUMN)
        return fail_lacking(from, wanted, err);
    return from->cells[*source].problem == NULL || FAIL(err, "%s", from->cells[*source].problem);
}

static bool check_source(const schema *of, const table *from, const size_t *sources, size_t index,
                         error *err)
{
    const column *wanted = &of->columns[index];
    const column_kind kind = from->cells[sources[index]].kind;
    if (kind != KIND_EMPTY && (kind == KIND_CATEGORY) != column_is_category(wanted))
        return FAIL(err, "%s: column %s is of kind %s, unlike the model's", from->files.items[0],
                    from->columns[sources[index]].name, column_kind_name(kind));
    for (size_t k = 0; k < index; k++)
        if (sources[k] == sources[index])
            return FAIL(err, "%s: one column would stand for both %s and %s; add the other",
                        from->files.items[0], of->columns[k].name, wanted->name);
    return records_check_unit(from, sources[index], &wanted->unit, err);
}

bool column_sources_find(const schema *of, const table *from, size_t unneeded, size_t *sources,
                         error *err)
{
    const bool are_questions = unneeded != NO_COLUMN;
    for (size_t k = 0; k < of->count; k++) {
        sources[k] = NO_COLUMN;
        if (of->handbook.usual[k] > 0 &&
            column_find_match(from->columns, from->column_count, &of->columns[k]) == NO_COLUMN)
            continue;
        if (k != unneeded && !(find_source(of, k, from, are_questions, &sources[k], err) &&
                               check_source(of, from, sources, k, err) &&
                               (are_questions || records_check_sign(from, sources[k], err))))
            return false;
    }
    return true;
}
