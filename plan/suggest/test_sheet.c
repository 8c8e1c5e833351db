#include "plan/suggest/test_sheet.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/file.h"
#include "base/memory.h"
#include "base/number_text.h"
#include "data/read/delimited.h"
#include "data/write/xlsx.h"

enum {
    SPEED_DIGITS = 4,     /* far finer than a step */
    THICKNESS_DIGITS = 6, /* enough for a fraction of an inch */
    MATERIAL_CELL = 1,
    LEAST_COLUMN_WIDTH = 10,
    MOST_COMMENT_CHARACTERS = 70 /* old controllers take lines of 80 */
};

/* The jet's exit trails by up to about a thickness, so a step must be longer to show its own
 * result. It must also be long enough to see, and for the machine to reach its speed. */
#define STEP_THICKNESSES 1.5
#define LEAST_STEP_MM 15.0
#define LEAST_STEP_SECONDS 0.5

/* A standing jet fights its own backwash. It gets the time in which the slowest step travels this
 * many thicknesses: 8 s for 10 mm at 150 mm/min. This is a rule of thumb, and errs long. */
#define PIERCE_THICKNESSES 2.0

static double per_unit(const test_sheet *of)
{
    return of->in_inches ? MM_PER_INCH : 1;
}

static const char *unit_name(const test_sheet *of)
{
    return of->in_inches ? "in" : "mm";
}

static number_text thickness_text(const test_sheet *of, const stepped_test *test)
{
    return number_format(test->thickness / per_unit(of), THICKNESS_DIGITS);
}

/* The sheet and the programs take their speeds from here, so that they cannot differ. */
static number_text speed_text(const test_sheet *of, const stepped_test *test, size_t step)
{
    return number_format(test->speeds[step] / per_unit(of), SPEED_DIGITS);
}

static text_list header_cells(const test_sheet *of)
{
    text_list cells = {0};
    text_list_split(&cells, "test,material", ',');
    text_list_add(&cells, "thickness [%s]", unit_name(of));
    text_list_extend(&cells, &of->other_headers);
    if (of->date != NULL)
        text_list_split(&cells, "date,nozzle hours", ',');
    text_list_add(&cells, "speed [%s/min]", unit_name(of));
    text_list_add(&cells, "result");
    return cells;
}

static text_list step_cells(const test_sheet *of, size_t index, size_t step)
{
    const stepped_test *test = &of->tests[index];
    text_list cells = {0};
    text_list_add(&cells, "%zu", index + 1);
    text_list_add(&cells, "%s", test->material);
    text_list_add(&cells, "%s", thickness_text(of, test).text);
    for (size_t k = 0; k < of->other_headers.count; k++)
        text_list_add(&cells, "%s", test->settings[k]);
    if (of->date != NULL) {
        text_list_add(&cells, "%s", of->date);
        text_list_take(&cells, text_copy(""));
    }
    text_list_add(&cells, "%s", speed_text(of, test, step).text);
    text_list_take(&cells, text_copy(""));
    return cells;
}

/* Takes over the cells. */
static void write_csv_row(FILE *out, text_list cells)
{
    for (size_t k = 0; k < cells.count; k++) {
        delimited_write_cell(out, cells.items[k]);
        fputc(k + 1 < cells.count ? ',' : '\n', out);
    }
    text_list_free(&cells);
}

static void make_csv(const test_sheet *of, buffer *contents)
{
    FILE *out = buffer_open(contents);
    write_csv_row(out, header_cells(of));
    for (size_t i = 0; i < of->count; i++)
        for (size_t step = 0; step < of->tests[i].steps; step++)
            write_csv_row(out, step_cells(of, i, step));
    buffer_close(out);
}

/* A setting such as "080" would come back from a number as "80". */
static bool survives_as_number(const char *text)
{
    const double number = strtod(text, NULL);
    return isfinite(number) && strcmp(number_format(number, DBL_DIG).text, text) == 0;
}

/* Takes over the cells. A material such as 1.4301 is a name, and no number. A workbook runs no
 * text, so only what would be taken for guarded is guarded. */
static void write_xlsx_row(lxw_worksheet *sheet, lxw_row_t row, text_list cells, lxw_format *look)
{
    for (size_t k = 0; k < cells.count; k++) {
        const char *own = cells.items[k];
        char *text =
            text_format("%s%s", *own == '\'' && delimited_needs_guard(own) ? "'" : "", own);
        if (k != MATERIAL_CELL && survives_as_number(text))
            worksheet_write_number(sheet, row, (lxw_col_t)k, strtod(text, NULL), look);
        else
            worksheet_write_string(sheet, row, (lxw_col_t)k, text, look);
        free(text);
    }
    text_list_free(&cells);
}

static void fill_workbook(const void *source, lxw_workbook *book)
{
    const test_sheet *of = source;
    lxw_worksheet *sheet = memory_require(workbook_add_worksheet(book, "tests"));
    lxw_format *bold = memory_require(workbook_add_format(book));
    lxw_format *ruled = memory_require(workbook_add_format(book));
    format_set_bold(bold);
    format_set_top(ruled, LXW_BORDER_THIN);
    const text_list headers = header_cells(of);
    const lxw_col_t result = (lxw_col_t)(headers.count - 1);
    for (lxw_col_t k = 0; k <= result; k++) {
        size_t width = size_max(text_width(headers.items[k]), LEAST_COLUMN_WIDTH);
        for (size_t i = 0; k == MATERIAL_CELL && i < of->count; i++)
            width = size_max(width, text_width(of->tests[i].material));
        worksheet_set_column(sheet, k, k, (double)width + 2, NULL);
    }
    lxw_row_t row = 0;
    write_xlsx_row(sheet, row, headers, bold);
    for (size_t i = 0; i < of->count; i++)
        for (size_t step = 0; step < of->tests[i].steps; step++)
            write_xlsx_row(sheet, ++row, step_cells(of, i, step), step == 0 ? ruled : NULL);
    /* The list's type has changed between versions of the library. */
    const char *results[] = {"pass", "fail", NULL};
    lxw_data_validation choice = {.validate = LXW_VALIDATION_TYPE_LIST,
                                  .value_list = (void *)results};
    if (row > 0)
        worksheet_data_validation_range(sheet, 1, result, row, result, &choice);
    worksheet_freeze_panes(sheet, 1, 0);
}

bool test_sheet_write(const test_sheet *of, const char *path, error *err)
{
    buffer contents = {0};
    bool ok = true;
    if (path != NULL && file_ends_in(path, ".xlsx"))
        ok = xlsx_make(fill_workbook, of, &contents, err) || error_locate(err, "%s", path);
    else
        make_csv(of, &contents);
    ok = ok && file_write(path != NULL ? path : "-", &contents, err);
    buffer_free(&contents);
    return ok;
}

/* Only plain ASCII that cannot end the comment. It starts with a word of ours, because a controller
 * acts on a comment such as "(MSG, ...)". Takes over the text. */
static void write_comment(FILE *out, char *text)
{
    const char *at = text;
    fputc('(', out);
    for (size_t i = 0; *at != '\0' && i < MOST_COMMENT_CHARACTERS; i++) {
        const uint32_t c = text_next(&at);
        fputc(c < ' ' || c > '~' ? '?' : strchr("();%", (int)c) != NULL ? ' ' : (int)c, out);
    }
    fputs(")\n", out);
    free(text);
}

static void write_codes(FILE *out, const text_list *blocks, const char *otherwise)
{
    if (blocks->count == 0)
        fputs(otherwise, out);
    for (size_t i = 0; i < blocks->count; i++)
        fprintf(out, "%s\n", blocks->items[i]);
}

/* In whole millimetres or quarters of an inch, so that a rule laid on the cut finds the step. */
static double step_length(const test_sheet *of, const stepped_test *test)
{
    const double reached = test->speeds[test->steps - 1] / 60 * LEAST_STEP_SECONDS;
    const double least = fmax(fmax(LEAST_STEP_MM, reached), STEP_THICKNESSES * test->thickness);
    return of->in_inches ? ceil(4 * least / MM_PER_INCH) / 4 : ceil(least);
}

static void write_program(FILE *out, const test_sheet *of, size_t index, const jet_codes *codes)
{
    const stepped_test *test = &of->tests[index];
    const double length = step_length(of, test);
    const double pierce = ceil(PIERCE_THICKNESSES * test->thickness / test->speeds[0] * 60);
    const int decimals = of->in_inches ? 2 : 0;
    write_comment(out, text_format("test %zu: %s %s, %s", index + 1, thickness_text(of, test).text,
                                   unit_name(of), test->material));
    if (of->date != NULL)
        write_comment(out, text_format("for the sheet of %s", of->date));
    for (size_t k = 0; k < of->other_headers.count; k++)
        write_comment(out,
                      text_format("set %s to %s", of->other_headers.items[k], test->settings[k]));
    fprintf(out, "(%zu steps of %g %s, from X0 Y0 to X%g)\n", test->steps, length, unit_name(of),
            length * (double)test->steps);
    fprintf(out, "G17 %s G40 G90 G94\nG0 X0. Y0.\n", of->in_inches ? "G20" : "G21");
    write_codes(out, &codes->jet_on, "M3\n");
    write_codes(out, &codes->abrasive_on, "");
    fprintf(out, codes->dwell_in_ms ? "G4 P%.0f000 (pierce)\n" : "G4 P%.1f (pierce)\n", pierce);
    /* Some controllers read a number without a point in thousandths. */
    for (size_t step = 0; step < test->steps; step++) {
        const number_text feed = speed_text(of, test, step);
        fprintf(out, "G1 X%#.*f F%s%s (step %zu)\n", decimals, length * (double)(step + 1),
                feed.text, strchr(feed.text, '.') != NULL ? "" : ".", step + 1);
    }
    write_codes(out, &codes->abrasive_off, "");
    write_codes(out, &codes->jet_off, "M5\n");
    fputs("M2\n", out);
}

static char *program_path(const char *folder, size_t index)
{
    return text_format("%s/test-%zu.nc", folder, index + 1);
}

bool test_sheet_write_programs(const test_sheet *of, const machine *on, const char *folder,
                               error *err)
{
    struct stat status;
    if (!file_make_folder(folder, err))
        return false;
    if (stat(folder, &status) != 0 || !S_ISDIR(status.st_mode))
        return FAIL(err, "%s: is no folder; name one for the programs", folder);
    char *next = program_path(folder, of->count);
    bool ok = stat(next, &status) != 0 || FAIL(err,
                                               "%s: is from an earlier sheet, and would stay among "
                                               "the new programs; name another folder",
                                               next);
    free(next);
    for (size_t i = 0; ok && i < of->count; i++) {
        char *path = program_path(folder, i);
        ok = file_check_writable(path, err);
        free(path);
    }
    for (size_t i = 0; ok && i < of->count; i++) {
        char *path = program_path(folder, i);
        buffer contents;
        FILE *out = buffer_open(&contents);
        write_program(out, of, i, &on->gcode);
        buffer_close(out);
        ok = file_write(path, &contents, err);
        buffer_free(&contents);
        free(path);
    }
    return ok;
}
