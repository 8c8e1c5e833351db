#include "data/write/plain_table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "data/names/remarks.h"
#include "data/read/delimited.h"

static bool is_one_file(const table *of)
{
    return of->count == of->layout.record_count;
}

/* Dates and free text are kept only as the cells of the first file. */
static bool is_written(const table *of, size_t index)
{
    const column_cells *cells = &of->cells[index];
    return !cells->repeats && !cells->is_result &&
           (is_one_file(of) || (cells->kind != KIND_DATE && cells->kind != KIND_TEXT));
}

static bool has_results(const table *of)
{
    for (size_t k = 0; k < of->column_count; k++)
        if (of->cells[k].is_result)
            return true;
    return false;
}

static bool check(const table *of, error *err)
{
    for (size_t k = 0; k < of->column_count; k++)
        if (is_written(of, k) && of->cells[k].kind == KIND_NUMBER && of->cells[k].problem != NULL &&
            of->columns[k].role < ROLE_OUTCOME)
            return FAIL(err, "%s", of->cells[k].problem);
    if (of->verdict_problem != NULL)
        return FAIL(err, "%s", of->verdict_problem);
    const bool with_results = has_results(of);
    for (size_t i = 0; with_results && i < of->count; i++)
        if (of->verdicts[i].result == CUT_AT_LIMIT)
            return FAIL(err,
                        "%s: has no results, unlike another file, so one table cannot hold both; "
                        "write each on its own",
                        of->files.items[of->origins[i].file]);
    return true;
}

/* A role that the name does not suggest is put into the name. */
static char *header_of(const column *of)
{
    const role suggested = role_recognise(of->name, of->unit.dimension);
    const bool is_clear = suggested == of->role || of->role == ROLE_NONE ||
                          (of->role == ROLE_QUALITY && role_names_finish(of->name)) ||
                          (of->role == ROLE_ROW_NUMBER && strncmp(of->name, "test", 4) == 0);
    if (is_clear)
        return column_label(of->name, &of->unit);
    char *name =
        of->role < ROLE_OUTCOME ? text_copy(role_name(of->role)) : text_format("%s_note", of->name);
    char *label = column_label(name, &of->unit);
    free(name);
    return label;
}

/* 1.262 is written 1.2620, which no reader takes for a thousand and more. */
static void write_number(FILE *out, double value)
{
    const number_text shown = number_format(value, 12);
    number_reading reading;
    const bool is_doubtful =
        number_scan(shown.text, &reading) && isnan(number_resolve(&reading, DECIMAL_UNKNOWN));
    fprintf(out, "%s%s", shown.text, is_doubtful ? "0" : "");
}

static void write_day(FILE *out, double day)
{
    const long minutes_a_day = 24L * 60;
    const long minutes =
        lround(fmin((day - floor(day)) * (double)minutes_a_day, (double)minutes_a_day - 1));
    fputs(date_format(day).text, out);
    if (minutes > 0)
        fprintf(out, " %02ld:%02ld", minutes / 60, minutes % 60);
}

static bool holds_days(const table *of, size_t index)
{
    return is_one_file(of) && of->cells[index].is_day && of->sources->is_dated;
}

static void write_cell(FILE *out, const table *of, size_t index, size_t record)
{
    const column_cells *cells = &of->cells[index];
    const double value = cells->values[record];
    if (holds_days(of, index) && table_has_results(of))
        write_day(out, of->verdicts[record].day);
    else if (!isnan(value) && cells->kind == KIND_NUMBER)
        write_number(out, value);
    else if (!isnan(value) && cells->kind == KIND_CATEGORY)
        delimited_write_cell(out, of->columns[index].categories.items[(size_t)value]);
    else if (is_one_file(of) && cells->gauges == GAUGES_NONE)
        delimited_write_cell(out, grid_text(&of->grid, of->layout.records[record], cells->source));
}

/* A remark that stood in the result's cell has no other place. */
static void write_result(FILE *out, const cut_verdict *cut)
{
    if (cut->result < CUT_PASSED)
        return;
    fputs(cut->result == CUT_PASSED ? "pass" : "fail", out);
    if (cut->reason != REASON_UNKNOWN)
        fprintf(out, " - %s", remark_of_reason(cut->reason));
    if (cut->notes_nozzle)
        fputs(" - new nozzle", out);
}

/* The new nozzles that have a row of their own above a record. The words go into the last cell
 * that is not the date's. */
static void write_changes(FILE *out, const table *of, const size_t *written, size_t count,
                          size_t record)
{
    const table_source *source = of->sources;
    const size_t width = count + has_results(of);
    const size_t last = width - 1 - (width == count && holds_days(of, written[count - 1]));
    for (size_t c = 0; c < source->change_count && is_one_file(of); c++) {
        if (!source->changes[c].is_own_row || source->changes[c].row != record)
            continue;
        for (size_t j = 0; j < width; j++) {
            if (j < count && holds_days(of, written[j]))
                write_day(out, source->changes[c].day);
            fprintf(out, "%s%c", j == last ? "new nozzle" : "", j + 1 < width ? ',' : '\n');
        }
    }
}

static void write_rows(FILE *out, const table *of, const size_t *written, size_t count)
{
    const bool with_results = has_results(of);
    for (size_t j = 0; j < count; j++) {
        char *label = header_of(&of->columns[written[j]]);
        char *header =
            text_format("%s%s", label, of->simulated && j + 1 == count ? " (simulated)" : "");
        fputs(j > 0 ? "," : "", out);
        delimited_write_cell(out, header);
        free(header);
        free(label);
    }
    fputs(with_results ? ",result\n" : "\n", out);
    for (size_t i = 0; i < of->count; i++) {
        write_changes(out, of, written, count, i);
        for (size_t j = 0; j < count; j++) {
            fputs(j > 0 ? "," : "", out);
            write_cell(out, of, written[j], i);
        }
        if (with_results) {
            fputc(',', out);
            write_result(out, &of->verdicts[i]);
        }
        fputc('\n', out);
    }
    write_changes(out, of, written, count, of->count);
}

static void read_back(const table *of, const buffer *text, const size_t *written, size_t count,
                      message_list *warnings)
{
    buffer copy = {memory_copy(text->bytes, text->size + 1, 1), text->size};
    table again;
    error ignored;
    const bool is_whole = table_parse(&copy, "", &(read_options){0}, &again, &ignored) &&
                          again.count == of->count && again.column_count >= count;
    if (!is_whole)
        message_add(warnings, CODE_OUTPUT_FORM,
                    "the plain table does not read back with the same rows and columns; check it "
                    "with \"" TASK("inspect") "\"");
    for (size_t j = 0; is_whole && j < count; j++) {
        const column *was = &of->columns[written[j]];
        const role now = again.columns[j].role;
        if ((now < ROLE_OUTCOME || was->role < ROLE_OUTCOME) &&
            (now != was->role || again.cells[j].kind != of->cells[written[j]].kind))
            message_add(
                warnings, CODE_OUTPUT_FORM,
                "column %s of the plain table needs " SETTING("column") " to be read as it is here",
                again.columns[j].name);
    }
    table_free(&again);
}

bool plain_table_write(const table *of, buffer *out, message_list *warnings, error *err)
{
    *out = (buffer){0};
    if (!check(of, err))
        return false;
    size_t *written = memory_array(of->column_count, sizeof *written);
    size_t count = 0;
    for (size_t k = 0; k < of->column_count; k++)
        if (is_written(of, k))
            written[count++] = k;
    FILE *stream = buffer_open(out);
    write_rows(stream, of, written, count);
    buffer_close(stream);
    read_back(of, out, written, count, warnings);
    free(written);
    return true;
}
