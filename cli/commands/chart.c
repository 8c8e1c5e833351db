#include "plan/chart.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "cli/output/messages.h"
#include "cli/output/print.h"
#include "cli/planning.h"
#include "export/chart_page.h"

static const flag flags[] = {
    {"format", "table|csv|html",
     "a table, CSV for a CAM tool library, or a page to print (default: by -o's ending)"},
    {"output", "FILE", "write the CSV or the page here (default: standard output)"},
    {NULL, NULL, NULL}};

enum {
    FORMAT_TABLE,
    FORMAT_CSV,
    FORMAT_HTML
};

static bool read_format(const arguments *given, size_t *format, error *err)
{
    static const char *const names[] = {"table", "csv", "html"};
    const char *path = flag_text(given, "output");
    *format = path == NULL                       ? FORMAT_TABLE
              : file_ends_in(path, ".html|.htm") ? FORMAT_HTML
                                                 : FORMAT_CSV;
    return flag_choice(given, "format", names, COUNT_OF(names), format, err) &&
           (path == NULL || *format != FORMAT_TABLE ||
            FAIL(err, "-o writes csv or html; a table goes to standard output")) &&
           (*format == FORMAT_TABLE || !flag_is_set(given, "json") ||
            FAIL(err, "--json takes the table's place, and not that of csv or html"));
}

static void print_json(const chart *of)
{
    json_t *rows = json_array();
    double at[MOST_DIALS];
    for (size_t row = 0; row < of->count; row++) {
        chart_values(of, row, at);
        json_push(rows, json_of_quote(of->job, at, &of->quotes[row]));
    }
    json_print(json_pack("{ss sb so}", "unit", job_speed_unit(of->job)->symbol, "simulated",
                         of->job->model->network.origin.simulated, "rows", rows));
}

static void print_text(const chart *of)
{
    char alignment[MOST_DIALS + 5] = {0};
    text_table shown = {.alignment = alignment};
    const bool has_cautions = of->all_cautions != 0;
    const size_t width = chart_cells(of, has_cautions, &shown.cells);
    for (size_t i = 0; i < width; i++)
        alignment[i] =
            i + 1 + has_cautions >= width ||
                    (i < of->shown_count && column_is_category(&of->job->columns[of->shown[i]]))
                ? 'l'
                : 'r';
    print_table(&shown);
}

static bool write_file(const arguments *given, const chart *of, size_t format, error *err)
{
    char *title = file_stem(given->operands[0]);
    buffer text;
    FILE *out = buffer_open(&text);
    if (format == FORMAT_CSV)
        chart_write_csv(out, of, NULL);
    else
        chart_write_page(out, of, title);
    buffer_close(out);
    const bool ok =
        file_write(flag_is_set(given, "output") ? flag_text(given, "output") : "-", &text, err);
    buffer_free(&text);
    free(title);
    return ok;
}

static void print_cautions(const chart *of)
{
    message_list warnings = {0};
    chart_warn(of, &warnings);
    print_messages(&warnings);
    message_list_free(&warnings);
}

static exit_status work(const arguments *given, const job *planned, error *err)
{
    size_t format;
    chart made;
    if (!read_format(given, &format, err))
        return EXIT_USAGE;
    bool ok = chart_make(planned, &made, err);
    if (ok && format == FORMAT_TABLE)
        (flag_is_set(given, "json") ? print_json : print_text)(&made);
    else if (ok)
        ok = write_file(given, &made, format, err);
    if (ok)
        print_cautions(&made);
    if (ok && made.untested > 0)
        print_message(
            CODE_OUTSIDE_TESTED, "%zu of the %zu combinations lie outside what was tested, %s",
            made.untested, made.count,
            planned->extrapolate ? "and are flagged; make a trial cut first"
                                 : "and have no speed (" SETTING("extrapolate") " gives them one)");
    chart_free(&made);
    return exit_from(ok);
}

static exit_status run(const arguments *given, error *err)
{
    return flag_check_output(given, "output", 0, err) ? planning_run(given, 1, work, err)
                                                      : EXIT_FAILED;
}

const command chart_command = {
    .name = "chart",
    .operands = "MODEL NAME=VALUE|LIST|RANGE...",
    .summary = "Make a cut chart of safe speeds, to read, to import or to print.",
    .example = "jetfeed chart shop.jfm material=all thickness=2..20:2mm quality=1,3 -o chart.html",
    .fewest_operands = 1,
    .most_operands = SIZE_MAX,
    .flags = {flags, planning_flags, json_flag},
    .writes_csv = true,
    .run = run};
