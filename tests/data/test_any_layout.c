/* One simulated chart in random layouts, units, languages and file forms. Each must give the
 * chart's records, or a refusal that names the flag which settles it. */
#include <xlsxwriter.h>

#include "base/random.h"
#include "data/names/materials.h"
#include "data/names/qualities.h"
#include "data/write/plain_table.h"
#include "tests/support/support.h"

enum {
    TRIALS = 600,
    MATERIALS = 3,
    THICKNESSES = 5,
    QUALITIES = 3,
    CUTS = MATERIALS * THICKNESSES * QUALITIES,
    ROWS = 64,
    COLUMNS = 24
};

typedef enum {
    LONG,
    QUALITIES_ACROSS,
    MATERIALS_ACROSS,
    THICKNESSES_ACROSS,
    SHAPES
} shape;
typedef enum {
    IN_EACH_ROW,
    ONCE,
    DITTO,
    HEADING,
    SIDE_BY_SIDE,
    SHEET,
    PLACES
} material_place;
typedef enum {
    COMMAS,
    SEMICOLONS,
    TABS,
    MARKDOWN,
    WORKBOOK,
    FORMS
} file_form;

static const double millimetres[THICKNESSES] = {3, 6.5, 10, 16, 25};
static const double machinability[MATERIALS] = {87, 213, 115};
static const double levels[QUALITIES] = {1, 3, 4};

static const struct {
    const char *material, *thickness, *quality, *speed;
    const char *materials[MATERIALS];
    const char *qualities[QUALITIES];
} languages[] = {{"Material",
                  "Thickness",
                  "Quality",
                  "Speed",
                  {"Mild steel", "Aluminum", "Titanium"},
                  {"Q1", "Q3", "Q4"}},
                 {"material",
                  "thk",
                  "Edge finish",
                  "Feed rate",
                  {"A36", "6061", "Ti"},
                  {"Rough", "Medium", "Fine"}},
                 {"Werkstoff",
                  "Dicke",
                  "Qualität",
                  "Vorschub",
                  {"Baustahl", "Alu", "Titan"},
                  {"Trennschnitt", "mittel", "fein"}},
                 {"Матеріал",
                  "Товщина",
                  "Якість",
                  "Швидкість",
                  {"Сталь", "Алюміній", "Титан"},
                  {"чорновий", "середній", "чистовий"}},
                 {"Материал",
                  "Толщина",
                  "Качество",
                  "Скорость",
                  {"Сталь", "Алюминий", "Титан"},
                  {"черновой", "средний", "чистовой"}}};

typedef struct {
    const char *symbol;
    double size; /* in mm, or mm/min */
} measure;

static const measure lengths[] = {{"mm", 1}, {"in", 25.4}, {"cm", 10}, {"мм", 1}};
static const measure speeds[] = {{"mm/min", 1}, {"ipm", 25.4}, {"m/min", 1000}, {"mm/s", 60}};

typedef struct {
    char text[64];
    double number; /* 0 for text */
} cell;

typedef struct {
    shape shape;
    material_place place;
    file_form form;
    size_t language;
    measure length, speed;
    bool has_comma, has_two_rows, has_twin, has_title, units_in_cells;
    const char *label_format;
    cell cells[MATERIALS][ROWS][COLUMNS];
    size_t sheet, row, column, width;
} page;

static double true_speed(size_t material, size_t thickness, size_t quality)
{
    if (material >= MATERIALS || thickness >= THICKNESSES || quality >= QUALITIES)
        FAIL_TEST("the chart has no such cut");
    return 8 * pow(machinability[material] / millimetres[thickness] / levels[quality], 1.15);
}

static cell *put(page *to, const char *text)
{
    cell *at = &to->cells[to->sheet][to->row][to->column++];
    snprintf(at->text, sizeof at->text, "%s", text);
    to->width = size_max(to->width, to->column);
    return at;
}

static void put_label(page *to, const char *name, const char *symbol)
{
    snprintf(put(to, "")->text, sizeof(cell){0}.text, "%s%s%s%s", name,
             *to->label_format == '['   ? " ["
             : *to->label_format == '(' ? " ("
                                        : ", ",
             symbol, to->label_format + 1);
}

static void put_number(page *to, double value, measure in, bool with_unit)
{
    cell *at = put(to, "");
    snprintf(at->text, sizeof at->text, "%.5g%s%s", value / in.size, with_unit ? " " : "",
             with_unit ? in.symbol : "");
    at->number = with_unit ? 0 : strtod(at->text, NULL);
    char *point = strchr(at->text, '.');
    if (point != NULL && to->has_comma)
        *point = ',';
}

static void next_row(page *to, size_t left)
{
    to->row++;
    to->column = left;
}

static size_t count_across(const page *of)
{
    return (const size_t[]){1, QUALITIES, MATERIALS, THICKNESSES}[of->shape];
}

static bool has_material_column(const page *of)
{
    return of->shape != MATERIALS_ACROSS && of->place < HEADING;
}

static void put_header(page *to, size_t left)
{
    const size_t language = to->language;
    if (has_material_column(to))
        put(to, languages[language].material);
    if (to->shape != THICKNESSES_ACROSS && to->units_in_cells)
        put(to, languages[language].thickness);
    else if (to->shape != THICKNESSES_ACROSS)
        put_label(to, languages[language].thickness, to->length.symbol);
    if (to->has_twin)
        put_label(to, languages[language].thickness, to->length.size == 25.4 ? "mm" : "in");
    if (to->shape != QUALITIES_ACROSS)
        put(to, languages[language].quality);
    const size_t first = to->column;
    if (to->shape == LONG || to->has_two_rows)
        put_label(to, languages[language].speed, to->speed.symbol);
    if (to->has_two_rows)
        next_row(to, first);
    for (size_t j = 0; to->shape != LONG && j < count_across(to); j++) {
        if (to->shape == THICKNESSES_ACROSS) {
            put_number(to, millimetres[j], to->length, true);
            continue;
        }
        const char *name = to->shape == MATERIALS_ACROSS ? languages[language].materials[j]
                                                         : languages[language].qualities[j];
        if (to->has_two_rows)
            put(to, name);
        else
            put_label(to, name, to->speed.symbol);
    }
    next_row(to, left);
}

static void put_rows(page *to, size_t m, size_t left)
{
    const size_t thicknesses = to->shape == THICKNESSES_ACROSS ? 1 : THICKNESSES;
    const size_t qualities = to->shape == QUALITIES_ACROSS ? 1 : QUALITIES;
    for (size_t i = 0; i < thicknesses * qualities; i++) {
        const size_t t = i / qualities;
        const size_t q = i % qualities;
        const char *again = to->place == DITTO ? "\"" : "";
        if (has_material_column(to))
            put(to,
                i == 0 || to->place == IN_EACH_ROW ? languages[to->language].materials[m] : again);
        if (to->shape != THICKNESSES_ACROSS)
            put_number(to, millimetres[t], to->length, to->units_in_cells);
        if (to->has_twin)
            put_number(to, millimetres[t], lengths[to->length.size != 25.4], false);
        if (to->shape != QUALITIES_ACROSS)
            put(to, languages[to->language].qualities[q]);
        for (size_t j = 0; j < count_across(to); j++)
            put_number(to,
                       true_speed(to->shape == MATERIALS_ACROSS ? j : m,
                                  to->shape == THICKNESSES_ACROSS ? j : t,
                                  to->shape == QUALITIES_ACROSS ? j : q),
                       to->speed, false);
        next_row(to, left);
    }
}

static void lay_out(page *to)
{
    if (to->has_title) {
        put(to, "Simulated cut chart");
        to->row += 2;
    }
    const size_t top = to->row;
    for (size_t m = 0; m < (to->shape == MATERIALS_ACROSS ? 1 : MATERIALS); m++) {
        const size_t left = to->place == SIDE_BY_SIDE && m > 0 ? to->width + 1 : 0;
        to->column = left;
        to->sheet = to->place == SHEET ? m : 0;
        to->row = to->place >= SIDE_BY_SIDE ? top : to->row + (to->place == HEADING && m > 0);
        if (to->place == HEADING || to->place == SIDE_BY_SIDE) {
            put(to, languages[to->language].materials[m]);
            next_row(to, left);
        }
        if (m == 0 || to->place >= HEADING)
            put_header(to, left);
        put_rows(to, m, left);
    }
}

static void write_row(FILE *out, const page *of, size_t row)
{
    const char separator = ",;\t|"[of->form];
    for (size_t k = 0; k < of->width; k++) {
        const char *text = of->cells[0][row][k].text;
        const bool is_quoted =
            of->form != MARKDOWN && (strchr(text, separator) != NULL || *text == '"');
        if (k > 0 || of->form == MARKDOWN)
            fputc(separator, out);
        fprintf(out, is_quoted ? "\"%s%s\"" : "%s%s", text, is_quoted && *text == '"' ? "\"" : "");
    }
    fputs(of->form == MARKDOWN ? "|\n" : "\n", out);
}

static void write_plain(const page *of, const char *path)
{
    FILE *out = fopen(path, "w");
    assert_non_null(out);
    for (size_t row = 0; row < of->row; row++) {
        write_row(out, of, row);
        for (size_t k = 0; of->form == MARKDOWN && row == 0 && k < of->width; k++)
            fputs(k + 1 < of->width ? "|---" : "|---|\n", out);
    }
    assert_int_equal(fclose(out), 0);
}

static void write_workbook(const page *of, const char *path)
{
    lxw_workbook *book = workbook_new(path);
    for (size_t s = 0; s <= of->sheet; s++) {
        lxw_worksheet *sheet = workbook_add_worksheet(
            book, of->place == SHEET ? languages[of->language].materials[s] : NULL);
        for (size_t i = 0; i < (size_t)ROWS * COLUMNS; i++) {
            const cell *at = &of->cells[s][i / COLUMNS][i % COLUMNS];
            if (at->number > 0)
                worksheet_write_number(sheet, (lxw_row_t)(i / COLUMNS), (lxw_col_t)(i % COLUMNS),
                                       at->number, NULL);
            else if (*at->text != '\0')
                worksheet_write_string(sheet, (lxw_row_t)(i / COLUMNS), (lxw_col_t)(i % COLUMNS),
                                       at->text, NULL);
        }
    }
    assert_int_equal(workbook_close(book), LXW_NO_ERROR);
}

static void choose(page *of, uint64_t trial)
{
    gsl_rng *dice = random_open(16, trial);
    memset(of, 0, sizeof *of);
    of->shape = (shape)gsl_rng_uniform_int(dice, SHAPES);
    of->place = of->shape == MATERIALS_ACROSS ? IN_EACH_ROW
                                              : (material_place)gsl_rng_uniform_int(dice, PLACES);
    of->form = of->place == SHEET ? WORKBOOK : (file_form)gsl_rng_uniform_int(dice, FORMS);
    of->language = gsl_rng_uniform_int(dice, COUNT_OF(languages));
    of->length = lengths[gsl_rng_uniform_int(dice, COUNT_OF(lengths))];
    of->speed = speeds[gsl_rng_uniform_int(dice, COUNT_OF(speeds))];
    of->label_format = (const char *[]){"[]", "()", ","}[gsl_rng_uniform_int(dice, 3)];
    of->has_comma = gsl_ran_bernoulli(dice, 0.4);
    of->has_two_rows =
        of->shape == THICKNESSES_ACROSS || (of->shape != LONG && gsl_ran_bernoulli(dice, 0.5));
    of->has_twin = of->shape != THICKNESSES_ACROSS && gsl_ran_bernoulli(dice, 0.2);
    of->units_in_cells = !of->has_twin && gsl_ran_bernoulli(dice, 0.2);
    of->has_title = of->form != MARKDOWN && gsl_ran_bernoulli(dice, 0.3);
    gsl_rng_free(dice);
}

/* Which of the chart's cuts a record is, or CUTS. Numbers were written to five digits. */
static size_t identify(const records *read, size_t record)
{
    const column *columns = read->schema.columns;
    const double *row = records_row(read, record);
    const size_t m = column_find_role(columns, read->schema.count, ROLE_MATERIAL);
    const size_t t = column_find_role(columns, read->schema.count, ROLE_THICKNESS);
    const size_t q = column_find_role(columns, read->schema.count, ROLE_QUALITY);
    const size_t v = read->schema.target;
    if (read->schema.count != 4 || m == NO_COLUMN || t == NO_COLUMN || q == NO_COLUMN)
        return CUTS;
    const handbook_material *entry = materials_find(columns[m].categories.items[(size_t)row[m]]);
    const double level = column_is_category(&columns[q])
                             ? quality_level(columns[q].categories.items[(size_t)row[q]])
                             : row[q];
    const double thickness = row[t] * unit_factor_to(&columns[t].unit, "mm");
    const double speed = row[v] * unit_factor_to(&columns[v].unit, "mm/min");
    for (size_t cut = 0; entry != NULL && cut < CUTS; cut++) {
        const size_t a = cut / QUALITIES / THICKNESSES;
        const size_t b = cut / QUALITIES % THICKNESSES;
        const size_t c = cut % QUALITIES;
        if (entry->machinability == machinability[a] && level == levels[c] &&
            fabs(thickness / millimetres[b] - 1) < 1e-4 &&
            fabs(speed / true_speed(a, b, c) - 1) < 1e-4)
            return cut;
    }
    return CUTS;
}

typedef enum {
    SAME,
    ASKED,
    WRONG
} verdict;

/* Also writes the plain table, if `plain` is a path. */
static verdict read_chart(const char *path, const char *plain, error *err)
{
    table cuts;
    column_uses uses = {0};
    records read = {0};
    message_list warnings = {0};
    buffer text = {0};
    const bool ok = table_read(path, &(read_options){0}, &cuts, err) &&
                    column_uses_decide(&cuts, &(use_options){0}, &uses, err) &&
                    select_records(&cuts, &uses, &read, &warnings, err) &&
                    (plain == NULL || (plain_table_write(&cuts, &text, &warnings, err) &&
                                       file_write(plain, &text, err)));
    bool seen[CUTS + 1] = {false};
    size_t found = 0;
    for (size_t i = 0; ok && i < read.count; i++) {
        const size_t cut = identify(&read, i);
        found += cut < CUTS && !seen[cut];
        seen[cut] = true;
    }
    const bool is_same = ok && found == CUTS && read.count == CUTS;
    if (ok && !is_same)
        error_format(err, "OTHER RECORDS: %zu of %zu are the chart's", found, read.count);
    buffer_free(&text);
    message_list_free(&warnings);
    records_free(&read);
    column_uses_free(&uses);
    table_free(&cuts);
    if (is_same)
        return SAME;
    return !ok && strstr(err->message, " --") != NULL ? ASKED : WRONG;
}

TEST(every_layout_gives_the_same_records)
{
    static page chart;
    size_t counts[WRONG + 1] = {0};
    for (uint64_t trial = 0; trial < TRIALS; trial++) {
        error err;
        choose(&chart, trial);
        lay_out(&chart);
        (chart.form == WORKBOOK ? write_workbook : write_plain)(&chart, "chart");
        verdict found = read_chart("chart", "plain.csv", &err);
        if (found == SAME && read_chart("plain.csv", NULL, &err) != SAME)
            found = WRONG;
        counts[found]++;
        if (found != SAME)
            print_message("trial %d (shape %d, place %d, form %d, language %zu, two rows %d, twin "
                          "%d, title %d): %s\n",
                          (int)trial, chart.shape, chart.place, chart.form, chart.language,
                          chart.has_two_rows, chart.has_twin, chart.has_title, err.message);
    }
    print_message("%zu the same, %zu asked, %zu wrong\n", counts[SAME], counts[ASKED],
                  counts[WRONG]);
    assert_int_equal(counts[WRONG], 0);
    assert_true(counts[ASKED] <= TRIALS / 10); /* or refusing everything would pass */
}

RUN_TESTS(CASE(every_layout_gives_the_same_records))
