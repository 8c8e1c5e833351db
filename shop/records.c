#include "shop/records.h"

#include "data/history/timeline.h"
#include "data/select/select.h"
#include "data/select/suspect_values.h"
#include "train/handbook/basis.h"
#include "train/sources/passes.h"
#include "train/sources/reach.h"

bool shop_load_machine(const char *path, shop_records *out, error *err)
{
    return machine_load(path, &out->machine, err) &&
           shop_from_machine(&out->machine, &out->facts, &out->warnings, err);
}

void shop_inform_reader(const shop_records *shop, read_options *reading)
{
    const machine_entries *materials = &shop->machine.materials;
    reading->has_machine = true;
    for (size_t i = 0; i < materials->count; i++) {
        text_list_add(&reading->material_names, "%s", materials->items[i].key);
        text_list_add(&reading->material_meanings, "%s", materials->items[i].value);
    }
    for (law_quantity k = LAW_PRESSURE; k < LAW_QUANTITIES; k++)
        reading->machine_settings[handbook_terms[k].role] =
            shop->facts.offered[k].high * shop->facts.units[k].si;
}

unit shop_unit(const shop_records *of, role meaning)
{
    const bool in_inches = of->machine.shop.units == UNITS_INCH;
    if (meaning == ROLE_SPEED)
        return unit_parse(in_inches ? "in/min" : "mm/min");
    if (meaning == ROLE_THICKNESS)
        return unit_parse(in_inches ? "in" : "mm");
    for (law_quantity k = 0; k < LAW_QUANTITIES; k++)
        if (handbook_terms[k].role == meaning)
            return of->facts.units[k];
    return unit_parse("");
}

static void convert_to_shop_units(const shop_records *shop, table *cuts)
{
    for (size_t k = 0; k < cuts->column_count; k++) {
        column *described = &cuts->columns[k];
        const unit wanted = shop_unit(shop, described->role);
        const double factor = unit_factor(&described->unit, &wanted);
        if (wanted.dimension == DIMENSION_NONE || isnan(factor) ||
            cuts->cells[k].kind != KIND_NUMBER)
            continue;
        described->unit = wanted;
        for (size_t i = 0; i < cuts->count; i++)
            cuts->cells[k].values[i] *= factor;
    }
}

bool shop_take_cuts(shop_records *out, table *cuts, const column_uses *uses, error *err)
{
    text_list suspects = {0};
    if (out->machine.shop.units != UNITS_UNSAID)
        convert_to_shop_units(out, cuts);
    grid_free(&cuts->grid);
    const bool ok = select_records(cuts, uses, &out->all, &out->warnings, err);
    if (ok) {
        suspect_values_find(cuts, uses, &suspects);
        timeline_explain(&out->all, cuts, &out->notes);
    }
    for (size_t i = 0; i < suspects.count; i++)
        message_add(&out->warnings, CODE_SUSPECT_RECORD, "%s%s%s",
                    cuts->files.count == 1 ? cuts->files.items[0] : "",
                    cuts->files.count == 1 ? ": " : "", suspects.items[i]);
    for (size_t k = 0; k < cuts->column_count; k++) {
        if (uses->columns[k].reason != NULL) {
            text_list_add(&out->left_out, "%s", cuts->columns[k].name);
            text_list_add(&out->reasons, "%s", uses->columns[k].reason);
        }
    }
    text_list_free(&suspects);
    return ok;
}

/* The columns from `first` on are those that the machine file supplied. */
static void note_assumed(const schema *columns, size_t first, message_list *notes)
{
    text_list settings = {0};
    for (size_t k = first; k < columns->count; k++)
        if (columns->handbook.usual[k] > 0)
            text_list_add(&settings, "%s %g %s", columns->columns[k].name,
                          columns->handbook.usual[k], columns->columns[k].unit.symbol);
    message_add_listing(notes, CODE_VALUE_ASSUMED, &settings, LAW_QUANTITIES,
                        "the cuts are taken to have been made at the machine file's {}; if any was "
                        "not, give its file a column for that setting");
}

static void take_max_speed(shop_records *of)
{
    schema *columns = &of->all.schema;
    const column *measured = &columns->columns[columns->measured];
    const column *speed =
        measured->role == ROLE_SPEED ? measured : &columns->columns[columns->target];
    if (speed->role == ROLE_SPEED && speed->unit.dimension == DIMENSION_SPEED &&
        isfinite(of->facts.max_speed))
        columns->max_speed = of->facts.max_speed / speed->unit.si;
}

static bool add_handbook(shop_records *of, error *err)
{
    const bool has_cuts = of->all.count > 0;
    if (!has_cuts && !basis_without_cuts(&of->facts, &of->all, &of->warnings, err))
        return error_locate(err, "%s", of->machine.path);
    take_max_speed(of);
    if (!has_cuts)
        return true;
    const column *measured = &of->all.schema.columns[of->all.schema.measured];
    if (measured->role != ROLE_SPEED) {
        message_add(&of->warnings, CODE_NO_EFFECT,
                    "the handbook law is one of speed, and %s is fitted here, so " SETTING(
                        "machine") " has no effect%s",
                    measured->name, of->all.schema.max_speed > 0 ? " but for its max_speed" : "");
        return true;
    }
    const char *objection = basis_objection(&of->all);
    if (objection != NULL)
        return FAIL(
            err,
            "%s: the handbook law cannot be used, since %s; change that, or leave out --machine",
            of->all.files.items[0], objection);
    const size_t own_columns = of->all.schema.count;
    if (!basis_add(&of->all, &of->facts, &of->warnings, err))
        return error_locate(err, "%s", of->machine.path);
    note_assumed(&of->all.schema, own_columns, &of->notes);
    basis_note_contradictions(&of->all, &of->warnings);
    return true;
}

bool shop_complete(shop_records *of, error *err)
{
    const bool ok = of->machine.path == NULL || add_handbook(of, err);
    if (ok && records_are_of_shop(&of->all)) {
        passes_warn_if_none(&of->all, &of->warnings);
        if (!of->all.schema.handbook.is_used)
            passes_stand_for_limits(&of->all, &of->warnings);
        if (!of->names_model)
            reach_extend(&of->all);
    }
    return ok;
}

void shop_records_free(shop_records *of)
{
    machine_free(&of->machine);
    text_list_free(&of->facts.materials);
    records_free(&of->all);
    text_list_free(&of->left_out);
    text_list_free(&of->reasons);
    message_list_free(&of->notes);
    message_list_free(&of->warnings);
}
