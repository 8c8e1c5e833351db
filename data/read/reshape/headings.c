#include "data/read/reshape/headings.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "data/number.h"

/* What holds from one block to the next. */
typedef struct {
    const label *settings[ROLE_OUTCOME];
    unit speed_unit;
    bool names_are_above_headers;
} context;

typedef struct {
    block_list *found;
    const sheet *sheets;
    bool has_several_sheets;
    bool has_several_tables; /* in this sheet */
    context now;
} reading;

static void set(reading *at, label value)
{
    block_list *to = at->found;
    to->labels =
        memory_grow((void *)to->labels, &to->label_capacity, to->label_count + 1, sizeof(label *));
    to->labels[to->label_count] = memory_copy(&value, 1, sizeof value);
    at->now.settings[value.role] = to->labels[to->label_count++];
}

/* Takes a setting over, unless the table has a column for it. Empty cells may want a material. */
static bool offer(reading *at, const chart_header *header, label value)
{
    const bool is_wanted = value.text != NULL && value.role != ROLE_NONE &&
                           (value.role == ROLE_MATERIAL || !header_gives(header, value.role));
    if (is_wanted)
        set(at, value);
    else
        free(value.text);
    return is_wanted;
}

/* "Steel 380 MPa", or "orifice 0.35 mm": a length needs a word that says of what. */
static bool take_quantity(reading *at, const chart_header *header, const char *text,
                          dimension wanted)
{
    label value = label_find_quantity(text, wanted);
    if (value.text == NULL)
        return false;
    const char *number = strstr(text, value.text);
    char *before = text_copy_trimmed(text, number != NULL ? (size_t)(number - text) : 0);
    label name = label_read_heading(before);
    const role said = label_role(before);
    if (wanted == DIMENSION_LENGTH && name.role != ROLE_MATERIAL)
        value.role = role_dimension(said) == wanted && said != ROLE_DEPTH ? said : ROLE_NONE;
    name.role = name.role == ROLE_MATERIAL ? name.role : ROLE_NONE;
    free(before);
    const bool names_material = offer(at, header, name);
    return offer(at, header, value) || names_material;
}

/* "Steel", "Steel, fine" or "pump at 300 MPa". */
static bool take_known(reading *at, const chart_header *header, const char *text)
{
    if (offer(at, header, label_read_heading(text)))
        return true;
    char *marked = text_copy(text);
    for (char *c = marked; *c != '\0'; c++)
        if (c[1] == ' ' && (*c == ',' || (strchr("-/@", *c) != NULL && c > marked && c[-1] == ' ')))
            *c = ';';
    text_list parts = {0};
    text_list_split(&parts, marked, ';');
    bool is_used = false;
    for (size_t i = 0; i < parts.count && parts.count > 1; i++)
        is_used |= offer(at, header, label_read_heading(parts.items[i]));
    is_used |= take_quantity(at, header, text, DIMENSION_PRESSURE);
    is_used |= take_quantity(at, header, text, DIMENSION_MASS_FLOW);
    is_used |= take_quantity(at, header, text, DIMENSION_LENGTH);
    text_list_free(&parts);
    free(marked);
    return is_used;
}

static void take_name(reading *at, const char *text)
{
    label name = label_read_heading(text);
    name.role = ROLE_MATERIAL;
    name.unit = unit_parse("");
    set(at, name);
}

static double thickness_at(const chart_header *header, size_t row)
{
    const chart_column *thickness = header_find(header, ROLE_THICKNESS);
    number_reading number;
    if (thickness == NULL ||
        !number_scan(grid_text(header->band.cells, row, thickness->source), &number))
        return 0;
    return number_resolve(&number, DECIMAL_POINT);
}

/* Whether the thicknesses begin again, as they do for another material. */
static bool starts_again(const block_list *found, const block *of)
{
    if (of->starts_band || of[-1].header != of->header)
        return true;
    const chart_header *header = &found->headers[of->header];
    const double last = thickness_at(header, of[-1].end - 1);
    const double first = thickness_at(header, of->first);
    return thickness_at(header, of[-1].first) > last ? first >= last : !(first > last);
}

/* A heading that is no known material may be a shop's own name for one, or just a note. */
static bool take_unknown(reading *at, const block *of, remark *heading, error *err)
{
    const bool mentions = label_mentions_material(heading->text);
    const bool is_comment = *heading->text == '#' && heading->text[1] != '#';
    const bool could_be = mentions || label_is_like_grade(heading->text) ||
                          (label_could_be_name(heading->text) && !is_comment);
    const label *before = at->now.settings[ROLE_MATERIAL];
    if (of->starts_band) {
        heading->is_used =
            could_be && (at->has_several_tables || (at->has_several_sheets && before == NULL));
    } else if (starts_again(at->found, of)) {
        heading->is_used = mentions || (could_be && before != NULL &&
                                        (of->follows_header || !at->now.names_are_above_headers));
    } else if (mentions) {
        return FAIL(err,
                    "line %u: \"%.60s\" may start another material; make it the material's name "
                    "alone, or remove it",
                    heading->line, heading->text);
    }
    if (heading->is_used)
        take_name(at, heading->text);
    return true;
}

static bool take_units(reading *at, const block *of, remark *note, error *err)
{
    const chart_header *header = &at->found->headers[of->header];
    const unit speed = label_find_unit(note->text, DIMENSION_SPEED);

    if (speed.dimension != DIMENSION_NONE) {
        at->now.speed_unit = speed;
        note->is_used = true;
    }
    for (size_t k = 0; k < header->count && !of->follows_header; k++) {
        const chart_column *own = &header->columns[k];
        if (own->is_across || own->role == ROLE_SPEED ||
            role_dimension(own->role) == DIMENSION_NONE)
            continue;
        const unit named = label_find_unit(note->text, role_dimension(own->role));
        if (named.dimension != DIMENSION_NONE && unit_factor(&named, &own->unit) != 1)
            return FAIL(
                err,
                "line %u: \"%.60s\" may change the units; write each unit in its own column in "
                "that row, or remove it",
                note->line, note->text);
    }
    return true;
}

static bool read_block(reading *at, block *of, error *err)
{
    const chart_header *header = &at->found->headers[of->header];
    const label *material = at->now.settings[ROLE_MATERIAL];
    const bool has_new_units = !of->starts_band && of[-1].header != of->header;
    remark *unknown = NULL;
    if (has_new_units && header_has_speed_unit(header))
        at->now.speed_unit = (unit){0};
    for (size_t i = of->first_remark; i < of->end_remark; i++) {
        remark *note = &at->found->remarks[i];
        note->is_used = take_known(at, header, note->text);

        if (!take_units(at, of, note, err))
            return false;
        if (!note->is_used || label_mentions_material(note->text))
            unknown = note;
    }
    if (of->follows_header && header_has_speed_unit(header))
        at->now.speed_unit = (unit){0};
    if (unknown != NULL && at->now.settings[ROLE_MATERIAL] == material &&
        !header_gives(header, ROLE_MATERIAL) && !take_unknown(at, of, unknown, err))
        return false;
    if (of->starts_band)
        at->now.names_are_above_headers = !of->is_under_heading;
    memcpy((void *)of->settings, (const void *)at->now.settings, sizeof of->settings);
    of->speed_unit = at->now.speed_unit;
    const chart_column *own = header_find(header, ROLE_MATERIAL);
    if (own != NULL ? *grid_text(header->band.cells, of->first, own->source) != '\0'
                    : header_gives(header, ROLE_MATERIAL))
        of->settings[ROLE_MATERIAL] = at->now.settings[ROLE_MATERIAL] = NULL;
    return true;
}

static void start_sheet(reading *at, const block *first)
{
    const block_list *found = at->found;
    const char *name = at->sheets[first->sheet].name;
    const chart_header *header = &found->headers[first->header];
    at->now = (context){0};
    at->has_several_tables = false;
    for (const block *next = first + 1;
         next < found->blocks + found->count && next->sheet == first->sheet; next++)
        at->has_several_tables |=
            next->end > 0 && !next->is_left_out && next->end_remark > next->first_remark &&
            starts_again(found, next) && (next->follows_header || first->is_under_heading) &&
            (label_could_be_name(found->remarks[next->end_remark - 1].text) ||
             label_mentions_material(found->remarks[next->end_remark - 1].text));
    if (name != NULL && !take_known(at, header, name) && at->has_several_sheets &&
        (label_could_be_name(name) || label_mentions_material(name)))
        take_name(at, name);
}

/* A note below the table may be all that names the unit of its speeds. */
static void read_footer(block_list *found, block *footer)
{
    for (size_t i = footer->first_remark; i < footer->end_remark; i++) {
        const unit speed = label_find_unit(found->remarks[i].text, DIMENSION_SPEED);
        for (block *of = footer; speed.dimension != DIMENSION_NONE && !of->starts_band;) {
            of--;
            if (of->speed_unit.dimension == DIMENSION_NONE &&
                !header_has_speed_unit(&found->headers[of->header])) {
                of->speed_unit = speed;
                found->remarks[i].is_used = true;
            }
        }
    }
}

/* A setting that headings never change is no column, but for the material: release 1.0 joined such
 * files with any others. It is named in `unused`, or kept where that is NULL. One that they give
 * for only some records cannot be guessed for the rest. */
static bool settle(block_list *found, role meaning, const sheet *sheets, text_list *unused,
                   error *err)
{
    const label *first = NULL;
    const block *without = NULL;
    bool varies = false;
    for (const block *of = found->blocks; of < found->blocks + found->count; of++) {
        const label *own = of->settings[meaning];
        if (of->end == 0 || of->is_left_out)
            continue;
        if (own == NULL && without == NULL && !header_gives(&found->headers[of->header], meaning))
            without = of;
        first = first != NULL ? first : own;
        varies |= own != NULL && strcmp(own->text, first->text) != 0;
    }
    if (first != NULL && without != NULL) {
        const sheet *place = &sheets[without->sheet];
        error_format(err,
                     "line %u: no %s is given for these records, but it is \"%.60s\" for others; "
                     "name it in a heading above them%s",
                     place->cells.rows[without->first].line, role_name(meaning), first->text,
                     place->name != NULL ? ", or choose sheets with " SETTING("sheet") : "");
        return place->name != NULL && error_locate(err, "sheet \"%.60s\"", place->name);
    }
    if (first == NULL || varies || meaning == ROLE_MATERIAL || unused == NULL)
        return true;
    text_list_add(unused, "%s %.40s%s%s", role_name(meaning), first->text, unit_gap(&first->unit),
                  first->unit.symbol);
    for (size_t i = 0; i < found->count; i++)
        found->blocks[i].settings[meaning] = NULL;
    return true;
}

bool headings_apply(block_list *found, const sheet *sheets, text_list *unused, error *err)
{
    reading at = {.found = found, .sheets = sheets};
    const block *first = NULL;
    for (const block *of = found->blocks; of < found->blocks + found->count; of++) {
        first = first == NULL && !of->is_left_out ? of : first;
        at.has_several_sheets |= !of->is_left_out && of->sheet != first->sheet;
    }
    const block *last = NULL;
    const label *sheet_material = NULL;
    for (block *of = found->blocks; of < found->blocks + found->count; of++) {
        if (of->is_left_out)
            continue;
        if (of->end == 0) {
            read_footer(found, of);
            continue;
        }
        if (last == NULL || last->sheet != of->sheet) {
            start_sheet(&at, of);
            sheet_material = at.now.settings[ROLE_MATERIAL];
        } else if (of->starts_band) {
            at.now.settings[ROLE_MATERIAL] = sheet_material;
        }
        last = of;
        if (!read_block(&at, of, err))
            return sheets[of->sheet].name != NULL &&
                   error_locate(err, "sheet \"%.60s\"", sheets[of->sheet].name);
    }
    for (int meaning = ROLE_THICKNESS; meaning < ROLE_OUTCOME; meaning++)
        if (!settle(found, (role)meaning, sheets, unused, err))
            return false;
    return true;
}
