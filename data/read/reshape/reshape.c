#include "data/read/reshape/reshape.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "data/read/reshape/dittos.h"
#include "data/read/reshape/headings.h"
#include "data/read/reshape/tidy.h"

/* A cover sheet with a few "name, value" lines must not pass for the table. */
static bool is_convincing(const grid *cells, const layout *found)
{
    size_t numbers = 0;
    for (size_t k = 0; k < cells->width; k++)
        numbers += grid_type(cells, found->records[0], k) == CELL_NUMBER ||
                   strspn(grid_text(cells, found->records[0], k), "0123456789") > 0;
    return found->header != NO_ROW && found->record_count >= 2 && numbers >= 2;
}

/* Finds the first sheet that surely holds a table, or else the first that might. */
static bool find_table(const sheet *sheets, size_t count, size_t *index, layout *found, error *err)
{
    if (count == 1)
        return layout_find(&sheets[0].cells, found, err);
    for (int pass = 0; pass < 2; pass++) {
        for (*index = 0; *index < count; ++*index) {
            const grid *cells = &sheets[*index].cells;
            if (layout_find(cells, found, err) && (pass == 1 || is_convincing(cells, found)))
                return true;
            layout_free(found);
        }
    }
    return FAIL(err, "no sheet holds a table: a row of column names with one cut a row below it");
}

static bool read_plain(sheet *sheets, size_t count, table *out, text_list *used, error *err)
{
    size_t index = 0;
    if (!find_table(sheets, count, &index, &out->layout, err))
        return false;
    out->grid = sheets[index].cells;
    sheets[index].cells = (grid){0};
    out->origins = memory_array(out->layout.record_count, sizeof *out->origins);
    for (size_t i = 0; i < out->layout.record_count; i++)
        out->origins[i].line = out->grid.rows[out->layout.records[i]].line;
    out->understood = text_copy("one cut a row");
    if (sheets[index].name != NULL)
        text_list_add(used, "%s", sheets[index].name);
    return true;
}

/* Leaves out the tables that are unlike the first chart, and returns that chart's first block. */
static const block *choose_blocks(block_list *found, const read_options *options)
{
    const block *first = NULL;
    for (const block *of = found->blocks; of < found->blocks + found->count; of++) {
        const chart_header *header = &found->headers[of->header];
        if (of->end == 0 || !header->is_chart || (options->target != NULL && !header->has_target))
            continue;
        if (first == NULL || (!found->headers[first->header].has_plate && header->has_plate))
            first = of;
    }
    for (block *of = found->blocks; first != NULL && of < found->blocks + found->count; of++) {
        const bool continues = !of->starts_band && (of->end == 0 || of[-1].header == of->header);
        of->is_left_out = continues ? of[-1].is_left_out
                                    : !header_is_like(&found->headers[of->header],
                                                      &found->headers[first->header]);
    }
    return first;
}

/* Adds what sets the layout apart from a plain table, in words. */
static void describe(const block_list *found, const block *first, text_list *parts)
{
    const chart_header *header = &found->headers[first->header];
    size_t tables = 0;
    bool is_plain = true;
    bool has_unit_note = false;
    bool from_headings[ROLE_OUTCOME] = {false};
    for (const block *of = first; of < found->blocks + found->count; of++) {
        if (of->is_left_out || of->end == 0)
            continue;
        tables += of == first || of->starts_band || of[-1].header != of->header;
        is_plain &= found->headers[of->header].is_plain;
        has_unit_note |= of->speed_unit.dimension != DIMENSION_NONE;
        for (size_t i = 0; i < ROLE_OUTCOME; i++)
            from_headings[i] |= of->settings[i] != NULL;
    }
    for (size_t k = 0; k < header->count && parts->count == 0; k++) {
        const chart_column *at = &header->columns[k];
        for (size_t i = 0; i < at->label_count && at->is_across; i++)
            text_list_add(parts, "speeds across by %s",
                          at->labels[i].role != ROLE_NONE ? role_name(at->labels[i].role)
                                                          : header->across_name);
    }
    if (tables > 1)
        text_list_add(parts, "%zu tables joined", tables);
    else if (!is_plain)
        text_list_add(parts, "a header put together from several cells");
    if (header->quality.text != NULL)
        text_list_add(parts, "the speeds of quality %s alone", header->quality.text);
    for (size_t i = 0; i < ROLE_OUTCOME; i++)
        if (from_headings[i])
            text_list_add(parts, "the %s from headings or sheet names", role_name((role)i));
    if (has_unit_note)
        text_list_add(parts, "the unit of speed from a note");
}

static bool check_across(const block_list *found, const sheet *sheets, error *err)
{
    for (const block *of = found->blocks; of < found->blocks + found->count; of++) {
        const chart_header *header = &found->headers[of->header];
        if (of->is_left_out || of->end == 0 || !header->is_unsaid)
            continue;
        text_list values = {0};
        for (size_t k = 0; k < header->count; k++)
            if (header->columns[k].is_across)
                text_list_add(&values, "%.30s", header->columns[k].title);
        char *listed = text_list_join(&values, 4);
        error_format(err,
                     "line %u: nothing says what the values across are (%s); say it with a flag "
                     "such as " SETTING("across") " \"pressure [MPa]\", " CHOICE(
                         "across", "quality") " or " CHOICE("across", "material"),
                     header->band.cells->rows[header->rows[0]].line, listed);
        free(listed);
        text_list_free(&values);
        return sheets[of->sheet].name != NULL &&
               error_locate(err, "sheet \"%.60s\"", sheets[of->sheet].name);
    }
    return true;
}

static char *place_of(const sheet *within, uint32_t line, bool names_sheet)
{
    return names_sheet ? text_format("%u of sheet \"%.40s\"", line, within->name)
                       : text_format("%u", line);
}

/* Names the tables and the remarks that were not read. */
static void notice_rest(const block_list *found, const sheet *sheets, size_t count, table *out)
{
    text_list tables = {0};
    for (const block *of = found->blocks; of < found->blocks + found->count; of++) {
        const chart_header *header = &found->headers[of->header];
        const sheet *within = &sheets[of->sheet];
        if (of->is_left_out && of->end > 0 && (of->starts_band || of[-1].header != of->header))
            text_list_take(&tables,
                           place_of(within, within->cells.rows[of->first].line, count > 1));
        out->layout.says_simulated |= !of->is_left_out && header->says_simulated;
        for (size_t i = of->first_remark; i < of->end_remark && !of->is_left_out; i++) {
            const remark *note = &found->remarks[i];
            out->layout.says_simulated |= layout_says_simulated(note->text);
            if (note->is_used)
                continue;
            char *place = place_of(within, note->line, count > 1);
            text_list_add(of->starts_band && !of->is_under_heading ? &out->layout.titles
                                                                   : &out->layout.passed_over,
                          "%s (\"%.30s\")", place, note->text);
            free(place);
        }
    }
    message_add_listing(&out->notices, CODE_PASSED_OVER, &tables, 10,
                        "%s: other columns, so left out: the table{s} from line{s} {}",
                        out->files.items[0]);
}

/* Where several sheets were read, each is a file of its own in messages about a line. */
static void name_origins(const sheet *sheets, table *out, text_list *used)
{
    const size_t count = out->layout.record_count;
    const bool has_several = out->origins[0].file != out->origins[count - 1].file;
    uint32_t last = UINT32_MAX;
    for (size_t i = 0; i < count; i++) {
        const char *name = sheets[out->origins[i].file].name;
        if (out->origins[i].file != last && name != NULL) {
            text_list_add(used, "%s", name);
            if (has_several)
                text_list_add(&out->files, "%s sheet \"%s\"", out->files.items[0], name);
        }
        last = out->origins[i].file;
        out->origins[i].file = (uint32_t)out->files.count - 1;
    }
}

/* A row between records that holds a number, a unit or a material may be more than a note. */
static void notice_doubts(const block_list *found, const sheet *sheets, size_t count, table *out)
{
    text_list places = {0};
    for (const block *of = found->blocks; of < found->blocks + found->count; of++) {
        if (of->is_left_out || of->end == 0 || of->starts_band || of->follows_header)
            continue;
        for (size_t i = of->first_remark; i < of->end_remark; i++) {
            const remark *note = &found->remarks[i];
            if (!note->is_used &&
                (strpbrk(note->text, "0123456789") != NULL || label_mentions_material(note->text) ||
                 label_find_unit(note->text, DIMENSION_PRESSURE).dimension != DIMENSION_NONE ||
                 label_find_unit(note->text, DIMENSION_MASS_FLOW).dimension != DIMENSION_NONE))
                text_list_take(&places, place_of(&sheets[of->sheet], note->line, count > 1));
        }
    }
    message_add_listing(&out->notices, CODE_PASSED_OVER, &places, 10,
                        "%s: line{s} {}: a number, a unit or a material there was not used; if it "
                        "holds for the records below, give it a column",
                        out->files.items[0]);
}

static bool leaves_out_rows(const block_list *found, const block *first)
{
    for (const block *of = found->blocks; of < found->blocks + found->count; of++)
        if (of->is_left_out && of->sheet == first->sheet && found->headers[of->header].has_plate &&
            (first->starts_band || found->headers[of->header].is_chart))
            return true;
    return false;
}

bool reshape(sheet *sheets, size_t count, const read_options *options, table *out, text_list *used,
             error *err)
{
    block_list found = {.blocks = memory_array(1, sizeof(block)), .capacity = 1};
    text_list parts = {0};
    text_list unused = {0};
    for (size_t i = 0; i < count; i++)
        blocks_find(&sheets[i].cells, i, options, &found);
    const block *first = choose_blocks(&found, options);
    bool ok = first == NULL ||
              (check_across(&found, sheets, err) &&
               headings_apply(&found, sheets, options->has_machine ? NULL : &unused, err));
    if (ok && first != NULL) {
        describe(&found, first, &parts);
        if (dittos_find(&found))
            text_list_add(&parts, "blanks or ditto marks filled from above");
        if (parts.count == 0 && leaves_out_rows(&found, first))
            text_list_add(&parts, "the first of several tables");
    }
    if (ok && parts.count == 0) {
        ok = first != NULL && found.headers[first->header].has_plate
                 ? read_plain(&sheets[first->sheet], 1, out, used, err)
                 : read_plain(sheets, count, out, used, err);
    } else if (ok && (ok = tidy_write(&found, sheets, out, err))) {
        out->understood = text_list_join(&parts, parts.count);
        message_add(&out->notices, CODE_READ_AS, "%s: read as %s", out->files.items[0],
                    out->understood);
        notice_rest(&found, sheets, count, out);
        name_origins(sheets, out, used);
    }
    if (ok && first != NULL)
        notice_doubts(&found, sheets, count, out);
    for (size_t i = 0; ok && i < unused.count; i++)
        message_add(&out->notices, CODE_PASSED_OVER,
                    "%s: a heading gives the %s, which the model will not know; if your machine "
                    "differs, give it a column",
                    out->files.items[0], unused.items[i]);
    text_list_free(&unused);
    text_list_free(&parts);
    blocks_free(&found);
    return ok;
}
