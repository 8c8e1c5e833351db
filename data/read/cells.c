#include "data/read/cells.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "data/limits.h"
#include "data/names/qualities.h"
#include "data/read/categories.h"

enum {
    MOST_SUFFIXES = 16
};

/* Well within the range of the model's floats. */
#define TOO_LARGE 1e30

/* A column with whole numbers this large may well go on into the thousands. */
#define HUNDREDS 100

/* A text that follows the number in some cells. */
typedef struct {
    const char *text;
    unit unit;
    size_t count;
} suffix;

/* What a first pass over a column found. */
typedef struct {
    size_t filled;
    size_t numbers;
    size_t bare_numbers;
    size_t dates;
    size_t proofs[3]; /* cells that prove a decimal mark */
    suffix suffixes[MOST_SUFFIXES];
    size_t suffix_count;
} survey;

/* A gauge counts as empty here: it can be read only once the materials are. */
static const char *cell_text(const table *of, size_t index, size_t record)
{
    const column_cells *cells = &of->cells[index];
    const char *text = grid_text(&of->grid, of->layout.records[record], cells->source);
    return cells->gauges != GAUGES_NONE && gauge_number(text, cells->gauges) > 0 ? "" : text;
}

static cell_type type_of_cell(const table *of, size_t index, size_t record)
{
    return grid_type(&of->grid, of->layout.records[record], of->cells[index].source);
}

/* Returns NULL when the column has more different suffixes than units could account for. */
static suffix *find_suffix(survey *seen, const char *text)
{
    for (size_t i = 0; i < seen->suffix_count; i++)
        if (strcmp(seen->suffixes[i].text, text) == 0)
            return &seen->suffixes[i];
    if (seen->suffix_count == MOST_SUFFIXES)
        return NULL;
    seen->suffixes[seen->suffix_count] = (suffix){text, unit_parse(text), 0};
    return &seen->suffixes[seen->suffix_count++];
}

/* The value of a bare number that reads only one way, and otherwise NaN. */
static double settled_value(const number_reading *reading)
{
    const double value = number_resolve(reading, DECIMAL_UNKNOWN);
    return *reading->suffix == '\0' && !reading->is_fraction && fabs(value) < TOO_LARGE ? value
                                                                                        : NAN;
}

/* Also fills in the settled values, which then need no second reading. */
static void survey_column(table *of, size_t index, survey *seen)
{
    double *values = of->cells[index].values;
    for (size_t i = 0; i < of->count; i++) {
        const char *text = cell_text(of, index, i);
        number_reading reading;
        const bool is_number = number_scan(text, &reading);
        values[i] = is_number ? settled_value(&reading) : NAN;
        if (!is_number && number_is_missing(text))
            continue;
        seen->filled++;
        if ((!is_number || *reading.suffix != '\0') && number_is_date(text)) {
            seen->dates++;
        } else if (is_number) {
            suffix *after = *reading.suffix != '\0' ? find_suffix(seen, reading.suffix) : NULL;
            seen->bare_numbers += *reading.suffix == '\0';
            if (after != NULL)
                after->count++;
            if (type_of_cell(of, index, i) != CELL_NUMBER)
                seen->proofs[number_evidence(&reading)]++;
        }
    }
    /* An unknown suffix is a unit only if most cells share it; "316L" among others is a name. */
    seen->numbers = seen->bare_numbers;
    for (size_t i = 0; i < seen->suffix_count; i++) {
        suffix *after = &seen->suffixes[i];
        const bool is_label = 2 * after->count > seen->filled && strlen(after->text) < 16 &&
                              strpbrk(after->text, " ") == NULL && strspn(after->text, "-/:") == 0;
        after->count = after->unit.dimension != DIMENSION_NONE || is_label ? after->count : 0;
        seen->numbers += after->count;
    }
}

static column_kind choose_kind(const column *of, const survey *seen, column_hint hint)
{
    if (seen->filled == 0)
        return KIND_EMPTY;
    if (hint.is_number)
        return KIND_NUMBER;
    if (hint.is_category || of->role == ROLE_MATERIAL)
        return KIND_CATEGORY;
    if (2 * seen->dates > seen->filled)
        return KIND_DATE;
    const bool should_be_number =
        of->unit.dimension != DIMENSION_NONE ||
        (role_dimension(of->role) != DIMENSION_NONE && !role_is_of_nozzle(of->role));
    if (2 * seen->numbers > seen->filled || (should_be_number && seen->numbers > 0))
        return KIND_NUMBER;
    return KIND_CATEGORY;
}

static decimal_mark only_mark(const size_t proofs[3])
{
    if ((proofs[DECIMAL_POINT] > 0) == (proofs[DECIMAL_COMMA] > 0))
        return DECIMAL_UNKNOWN;
    return proofs[DECIMAL_POINT] > 0 ? DECIMAL_POINT : DECIMAL_COMMA;
}

/* Without a unit in the header, the commonest one in the cells is the column's. */
static void choose_unit(table *of, size_t index, const survey *seen)
{
    column *described = &of->columns[index];
    const suffix *commonest = NULL;
    for (size_t i = 0; i < seen->suffix_count; i++)
        if (seen->suffixes[i].count > (commonest != NULL ? commonest->count : 0))
            commonest = &seen->suffixes[i];
    if (commonest == NULL || described->unit.dimension != DIMENSION_NONE)
        return;
    if (described->unit.symbol[0] != '\0' && commonest->unit.dimension == DIMENSION_NONE)
        return;
    described->unit = commonest->unit;
    if (!of->cells[index].role_is_given && *of->cells[index].header != '\0')
        described->role = role_recognise(described->name, described->unit.dimension);
}

/* How to read the cells of one number column. */
typedef struct {
    survey *seen;
    const unit *unit;
    decimal_mark mark;
    bool point_unless_comma; /* nothing in the file suggests that "1.234" is a thousand and more */
    bool bare_is_doubtful;   /* the header names no unit, and the cells do not settle it */
    double factors[MOST_SUFFIXES];
} number_style;

static bool convert_unit(const char *text, const number_reading *reading, number_style *style,
                         double *value, error *err)
{
    if (*reading->suffix == '\0') {
        if (reading->is_fraction && *style->unit->symbol != '\0' &&
            strcmp(style->unit->symbol, "in") != 0)
            return FAIL(err, "\"%.40s\" is a fraction in a column of %s; add its unit", text,
                        style->unit->symbol);
        return !style->bare_is_doubtful ||
               FAIL(err,
                    "\"%.40s\" has no unit, unlike other cells; add one, or name it in the header",
                    text);
    }
    const suffix *after = find_suffix(style->seen, reading->suffix);
    const double factor = after != NULL ? style->factors[after - style->seen->suffixes] : NAN;
    *value *= factor;
    if (isnan(factor) && after != NULL && after->unit.dimension != DIMENSION_NONE)
        return FAIL(err, "\"%.40s\" is %s, but the column is in %s; correct it", text,
                    dimension_name(after->unit.dimension), style->unit->symbol);
    return !isnan(factor) ||
           FAIL(err, "\"%.40s\" is not a number; correct it or leave it empty", text);
}

static bool read_number(const char *text, cell_type type, number_style *style, double *value,
                        error *err)
{
    number_reading reading;
    if (!number_scan(text, &reading))
        return FAIL(err, "\"%.40s\" is not a number; correct it or leave it empty", text);
    const bool is_point =
        type == CELL_NUMBER || (style->point_unless_comma && strchr(text, ',') == NULL);
    *value = number_resolve(&reading, is_point ? DECIMAL_POINT : style->mark);
    if (isnan(*value))
        return FAIL(err,
                    "\"%.40s\" could be %.10g or %.10g; say which with " CHOICE(
                        "decimal", "point") " or " CHOICE("decimal", "comma"),
                    text, reading.with_point, reading.with_comma);
    if (!convert_unit(text, &reading, style, value, err))
        return false;
    return fabs(*value) < TOO_LARGE || FAIL(err, "\"%.40s\" is too large; correct it", text);
}

static void read_numbers(table *of, size_t index, number_style *style)
{
    column_cells *cells = &of->cells[index];
    for (size_t i = 0; i < MOST_SUFFIXES; i++) {
        const suffix *after = &style->seen->suffixes[i];
        style->factors[i] =
            i < style->seen->suffix_count ? unit_factor(&after->unit, style->unit) : NAN;
        if (i < style->seen->suffix_count && after->count > 0 && style->factors[i] != 1 &&
            !isnan(style->factors[i]))
            message_add(&of->notices, CODE_READ_AS, "%s: %s: converted %zu cells from %s to %s",
                        of->files.items[0], of->columns[index].name, after->count,
                        after->unit.symbol, style->unit->symbol);
    }
    for (size_t i = 0; i < of->count; i++) {
        if (!isnan(cells->values[i]) && !style->bare_is_doubtful)
            continue;
        const char *text = cell_text(of, index, i);
        error err;
        cells->values[i] = of->columns[index].role == ROLE_QUALITY ? quality_level(text) : NAN;
        if (!isnan(cells->values[i]) || number_is_missing(text) ||
            read_number(text, type_of_cell(of, index, i), style, &cells->values[i], &err))
            continue;
        cells->values[i] = NAN;
        if (cells->problem == NULL)
            cells->problem =
                text_format("%s: line %u, column %s: %s", of->files.items[of->origins[i].file],
                            of->origins[i].line, of->columns[index].name, err.marked);
    }
}

static bool has_several_units(const survey *seen, const unit *chosen)
{
    for (size_t i = 0; i < seen->suffix_count; i++)
        if (seen->suffixes[i].count > 0 && unit_factor(&seen->suffixes[i].unit, chosen) != 1)
            return true;
    return false;
}

typedef struct {
    double least;
    double most;
    size_t count;
} spread;

static void widen(spread *of, double value)
{
    *of = (spread){fmin(of->least, value), fmax(of->most, value), of->count + 1};
}

/* Whether cells such as "1.262", which `style` would take as decimals, stand among whole hundreds
 * and may be thousands: they lie nearer to the rest that way, or are the only cells with a mark. */
static bool may_be_thousands(const table *of, size_t index, const number_style *style,
                             bool file_has_decimals)
{
    spread whole = {INFINITY, 0, 0};
    spread marked = {INFINITY, 0, 0};
    for (size_t i = 0; i < of->count; i++) {
        const char *text = cell_text(of, index, i);
        number_reading reading;
        if (!isnan(of->cells[index].values[i])) {
            widen(&whole, of->cells[index].values[i]);
        } else if (type_of_cell(of, index, i) != CELL_NUMBER && number_scan(text, &reading) &&
                   !reading.is_fraction) {
            const bool is_point = style->point_unless_comma && strchr(text, ',') == NULL;
            const double value = number_resolve(&reading, is_point ? DECIMAL_POINT : style->mark);
            if (reading.with_point == reading.with_comma)
                widen(&whole, value);
            else if (value < fmax(reading.with_point, reading.with_comma))
                widen(&marked, value);
        }
    }
    if (marked.count == 0 || whole.most < HUNDREDS)
        return false;
    return 1000 * marked.least / whole.most < whole.least / marked.most ||
           (!file_has_decimals && whole.count > marked.count);
}

/* A column's own cells settle its decimal mark if they can, and otherwise the other columns do. */
static void read_number_column(table *of, size_t index, survey *seen, const size_t file_proofs[3],
                               decimal_mark given_mark)
{
    const bool header_has_unit = of->columns[index].unit.dimension != DIMENSION_NONE;
    const bool has_own_proof = seen->proofs[DECIMAL_POINT] + seen->proofs[DECIMAL_COMMA] > 0;
    choose_unit(of, index, seen);
    number_style style = {.seen = seen, .unit = &of->columns[index].unit, .mark = given_mark};
    if (given_mark == DECIMAL_UNKNOWN) {
        style.mark = only_mark(has_own_proof ? seen->proofs : file_proofs);
        style.point_unless_comma = file_proofs[DECIMAL_COMMA] == 0 && of->grid.delimiter != ';';
        if (!has_own_proof && may_be_thousands(of, index, &style, style.mark != DECIMAL_UNKNOWN)) {
            style.mark = DECIMAL_UNKNOWN;
            style.point_unless_comma = false;
        }
    }
    /* A few cells that name a unit may do so because they differ from the rest. */
    const bool few_name_it =
        style.unit->dimension != DIMENSION_NONE && 2 * seen->bare_numbers > seen->numbers;
    style.bare_is_doubtful =
        !header_has_unit && (few_name_it || has_several_units(seen, style.unit));
    read_numbers(of, index, &style);
}

static void read_category_column(table *of, size_t index)
{
    category_index known = {.names = &of->columns[index].categories};
    column_cells *cells = &of->cells[index];
    for (size_t i = 0; i < of->count; i++) {
        const char *text = cell_text(of, index, i);
        const size_t found = category_index_add(&known, text);
        cells->values[i] = found == CATEGORY_MISSING ? NAN : (double)found;
        if (found != CATEGORY_TOO_MANY)
            continue;
        cells->kind = KIND_TEXT;
        cells->problem = text_format("%s: line %u, column %s: past the limit of %d categories of "
                                     "%d bytes each; leave the column out with " SETTING("inputs"),
                                     of->files.items[of->origins[i].file], of->origins[i].line,
                                     of->columns[index].name, LIMIT_CATEGORIES, LIMIT_NAME_BYTES);
        text_list_free(known.names);
        break;
    }
    category_index_free(&known);
}

static void notice_formulas(table *of, size_t index)
{
    text_list lines = {0};
    for (size_t i = 0; i < of->count && of->sheet != NULL; i++)
        if (type_of_cell(of, index, i) == CELL_FORMULA)
            text_list_add(&lines, "%u", of->origins[i].line);
    if (lines.count > 0) {
        char *listed = text_list_join(&lines, 10);
        message_add(&of->notices, CODE_PASSED_OVER,
                    "%s: column %s, line%s %s: a formula with no saved value counts "
                    "as empty; open the workbook and save it again",
                    of->files.items[0], of->columns[index].name, lines.count > 1 ? "s" : "",
                    listed);
        free(listed);
    }
    if (of->formulas_are_lost && of->cells[index].missing > 0 &&
        of->cells[index].kind != KIND_CATEGORY)
        message_add(
            &of->notices, CODE_PASSED_OVER,
            "%s: column %s has empty cells; if they are formulas, save the workbook as .xlsx, "
            "since those of an .xls file cannot be read",
            of->files.items[0], of->columns[index].name);
    text_list_free(&lines);
}

static void notice_errors(table *of, size_t index)
{
    text_list lines = {0};
    for (size_t i = 0; i < of->count && of->cells[index].missing > 0; i++)
        if (number_is_error(cell_text(of, index, i)))
            text_list_add(&lines, "%u (%.32s)", of->origins[i].line, cell_text(of, index, i));
    message_add_listing(&of->notices, CODE_PASSED_OVER, &lines, 10,
                        "%s: column %s, line{s} {}: a spreadsheet's error counts as empty",
                        of->files.items[0], of->columns[index].name);
}

static void finish_column(table *of, size_t index, const survey *seen)
{
    column_cells *cells = &of->cells[index];
    column *described = &of->columns[index];
    cells->missing = of->count - seen->filled;
    if (cells->kind != KIND_NUMBER && cells->kind != KIND_CATEGORY)
        for (size_t i = 0; i < of->count; i++)
            cells->values[i] = NAN;
    if (cells->kind == KIND_DATE && role_dimension(described->role) == DIMENSION_NONE)
        described->role = ROLE_DATE;
    if (cells->kind == KIND_CATEGORY && role_dimension(described->role) != DIMENSION_NONE)
        described->role = ROLE_NONE;
    if (cells->kind == KIND_DATE)
        cells->problem = text_format("%s: column %s holds dates, not numbers; format it as numbers",
                                     of->files.items[0], described->name);
    notice_formulas(of, index);
    notice_errors(of, index);
}

void cells_read(table *of, const column_hint *hints, decimal_mark given_mark)
{
    survey *surveys = memory_array(of->column_count, sizeof *surveys);
    size_t file_proofs[3] = {0, 0, 0};
#pragma omp parallel for schedule(dynamic) if (of->count >= GRID_ROWS_FOR_THREADS)
    for (size_t k = 0; k < of->column_count; k++) {
        of->cells[k].values = memory_array(of->count, sizeof(double));
        survey_column(of, k, &surveys[k]);
    }
    for (size_t k = 0; k < of->column_count; k++) {
        of->cells[k].kind = choose_kind(&of->columns[k], &surveys[k], hints[k]);
        for (size_t mark = 0; mark < 3 && of->cells[k].kind == KIND_NUMBER; mark++)
            file_proofs[mark] += surveys[k].proofs[mark];
    }
    for (size_t k = 0; k < of->column_count; k++) {
        if (of->cells[k].kind == KIND_NUMBER)
            read_number_column(of, k, &surveys[k], file_proofs, given_mark);
        if (of->cells[k].kind == KIND_CATEGORY)
            read_category_column(of, k);
        finish_column(of, k, &surveys[k]);
    }
    free(surveys);
}
