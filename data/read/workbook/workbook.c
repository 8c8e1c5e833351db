#include "data/read/workbook/workbook.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "data/read/workbook/sheets.h"

static bool is_xlsx(const buffer *contents)
{
    return contents->size >= 4 && memcmp(contents->bytes, "PK\3\4", 4) == 0;
}

bool workbook_is(const buffer *contents)
{
    return is_xlsx(contents) ||
           (contents->size >= 8 &&
            memcmp(contents->bytes, "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1", 8) == 0);
}

/* A number counts the sheets that are listed. A hidden one can still be asked for by name. */
static bool choose_named(const sheet_list *list, const text_list *listed, const char *wanted,
                         bool *chosen, error *err)
{
    char *end = NULL;
    const unsigned long number = strtoul(wanted, &end, 10);
    size_t index = text_list_find(&list->names, wanted);
    if (index == list->names.count && *end == '\0' && number >= 1 && number <= listed->count)
        index = text_list_find(&list->names, listed->items[number - 1]);
    if (index < list->names.count) {
        chosen[index] = true;
        return true;
    }
    error_format(err, "no sheet \"%.60s\"", wanted);
    error_suggest(err, listed, wanted);
    return false;
}

static void notice_hidden(const char *what, size_t count, const text_list *sheets, bool is_read,
                          workbook *out)
{
    char *listed = text_list_join(sheets, 6);
    if (count > 0)
        message_add(&out->notices, CODE_PASSED_OVER,
                    "%zu hidden %s%s %s (%s); " CHOICE("hidden", "%s"), count, what,
                    count > 1 ? "s are" : " is", is_read ? "read" : "left out", listed,
                    is_read ? "skip leaves out what is hidden" : "read takes in what is hidden");
    free(listed);
}

static bool choose(const sheet_list *list, const read_options *options, bool *chosen, workbook *out,
                   error *err)
{
    const bool reads_hidden = options->hidden == HIDDEN_READ;
    text_list hidden = {0};
    for (size_t i = 0; i < list->names.count; i++) {
        if (list->is_hidden[i] && options->sheets.count == 0)
            text_list_add(&hidden, "\"%s\"", list->names.items[i]);
        if (list->is_hidden[i] && !reads_hidden)
            continue;
        text_list_add(&out->names, "%s", list->names.items[i]);
        chosen[i] = options->sheets.count == 0;
    }
    notice_hidden("sheet", hidden.count, &hidden, reads_hidden, out);
    text_list_free(&hidden);
    for (size_t i = 0; i < options->sheets.count; i++)
        if (!choose_named(list, &out->names, options->sheets.items[i], chosen, err))
            return false;
    for (size_t i = 0; i < list->names.count; i++)
        if (chosen[i] && list->is_hidden[i] && !reads_hidden)
            text_list_add(&out->names, "%s", list->names.items[i]);
    return true;
}

typedef struct {
    size_t count;
    text_list sheets;
} hidden_tally;

static void tally(hidden_tally *total, size_t count, const sheet *in)
{
    total->count += count;
    if (count > 0)
        text_list_add(&total->sheets, "sheet \"%s\"", in->name);
}

static bool is_within_limits(const workbook *book, error *err)
{
    size_t cells = 0;
    size_t text = 0;
    for (size_t i = 0; i < book->count; i++) {
        cells += book->sheets[i].cells.cell_count;
        text += book->sheets[i].cells.text_size;
    }
    return (cells <= LIMIT_CELLS && text <= 2 * (size_t)LIMIT_FILE_BYTES) ||
           FAIL(err,
                "more than the limit of %d cells or 1 GB of text; choose sheets with " SETTING(
                    "sheet"),
                LIMIT_CELLS);
}

bool workbook_read(const buffer *contents, const read_options *options, workbook *out, error *err)
{
    *out = (workbook){.is_xls = !is_xlsx(contents)};
    const sheet_reader *reader = out->is_xls ? &xls_reader : &xlsx_reader;
    sheet_list list = {0};
    bool chosen[MOST_SHEETS] = {false};
    hidden_tally rows = {0};
    hidden_tally columns = {0};
    void *state = reader->open(contents, &list, err);
    bool ok = state != NULL && choose(&list, options, chosen, out, err);
    out->sheets = memory_array(list.names.count, sizeof *out->sheets);
    for (size_t i = 0; ok && i < list.names.count; i++) {
        if (!chosen[i])
            continue;
        sheet *added = &out->sheets[out->count++];
        sheet_marks marks = {0};
        added->name = text_copy(list.names.items[i]);
        ok = reader->read(state, i, &added->cells, &marks, err) &&
             marks_fill_merged(&marks, &added->cells, err);
        if (!ok && list.names.count > 1)
            ok = error_locate(err, "sheet \"%.60s\"", added->name);
        ok = ok && is_within_limits(out, err);
        if (ok) {
            tally(&rows, marks_hidden_rows(&marks, &added->cells, options->hidden != HIDDEN_READ),
                  added);
            tally(&columns,
                  marks_hidden_columns(&marks, &added->cells, options->hidden == HIDDEN_SKIP),
                  added);
        }
        marks_free(&marks);
    }
    notice_hidden("row", rows.count, &rows.sheets, options->hidden == HIDDEN_READ, out);
    notice_hidden("column", columns.count, &columns.sheets, options->hidden != HIDDEN_SKIP, out);
    text_list_free(&rows.sheets);
    text_list_free(&columns.sheets);
    ok = ok && (out->count > 0 ||
                FAIL(err, "the workbook has no visible sheet; try " CHOICE("hidden", "read")));
    if (state != NULL)
        reader->close(state);
    text_list_free(&list.names);
    if (!ok)
        workbook_free(out);
    return ok;
}

void workbook_free(workbook *book)
{
    for (size_t i = 0; i < book->count; i++) {
        free(book->sheets[i].name);
        grid_free(&book->sheets[i].cells);
    }
    free(book->sheets);
    text_list_free(&book->names);
    message_list_free(&book->notices);
    *book = (workbook){0};
}
