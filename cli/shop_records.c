#include "cli/shop_records.h"

#include <stdlib.h>
#include <string.h>

#include "cli/output/messages.h"
#include "data/history/timeline.h"
#include "data/select/select.h"
#include "data/select/suspect_values.h"
#include "train/handbook/basis.h"
#include "train/sources/passes.h"
#include "train/sources/reach.h"

static void tell_reader_of_machine(const shop_records *shop, read_options *reading)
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

static void add_missing(text_list *paths, const text_list *more)
{
    for (size_t i = 0; i < more->count; i++) {
        bool is_there = false;
        for (size_t j = 0; j < paths->count; j++)
            is_there |= strcmp(paths->items[j], more->items[i]) == 0 ||
                        file_is_same(paths->items[j], more->items[i]);
        if (!is_there)
            text_list_take(paths, text_copy(more->items[i]));
    }
}

/* With the files that only --own and --chart name. */
static bool read_files(const char *const *paths, size_t count, const read_options *reading,
                       table *cuts, error *err)
{
    text_list all = {0};
    for (size_t i = 0; i < count; i++)
        text_list_take(&all, text_copy(paths[i]));
    add_missing(&all, &reading->own_files);
    add_missing(&all, &reading->charts);
    const bool ok = table_read_all((const char *const *)all.items, all.count, reading, cuts, err);
    text_list_free(&all);
    return ok;
}

exit_status shop_records_read_table(const arguments *given, const char *const *paths, size_t count,
                                    const shop_records *shop, table *cuts, column_uses *uses,
                                    error *err)
{
    const bool has_machine = shop != NULL && shop->machine.path != NULL;
    const use_options wanted = {flag_text(given, "target"),  flag_text(given, "measured"),
                                flag_text(given, "inputs"),  flag_text(given, "group"),
                                flag_is_set(given, "plain"), has_machine};
    read_options reading;
    const bool understood = flag_read_options(given, &reading, err);
    reading.expects_results = shop != NULL && shop->expects_results;
    if (has_machine)
        tell_reader_of_machine(shop, &reading);
    const bool read = understood && read_files(paths, count, &reading, cuts, err);
    read_options_free(&reading);
    if (!read)
        return understood ? EXIT_FAILED : EXIT_USAGE;
    print_messages(&cuts->notices);
    if (column_uses_decide(cuts, &wanted, uses, err))
        return EXIT_DONE;
    table_free(cuts);
    return EXIT_FAILED;
}

bool shop_records_read_machine(const arguments *given, shop_records *out, error *err)
{
    return machine_load(flag_text(given, "machine"), &out->machine, err) &&
           shop_from_machine(&out->machine, &out->facts, &out->warnings, err);
}

/* Keeps the table's names for the output, and frees its bulk before training needs the memory. */
exit_status shop_records_read_cuts(const arguments *given, const char *const *paths, size_t count,
                                   shop_records *out, error *err)
{
    table cuts;
    column_uses uses;
    text_list suspects = {0};
    message_list notes = {0};
    const exit_status status = shop_records_read_table(given, paths, count, out, &cuts, &uses, err);
    if (status != EXIT_DONE)
        return status;
    grid_free(&cuts.grid);
    const bool ok = select_records(&cuts, &uses, &out->all, &out->warnings, err);
    if (ok) {
        suspect_values_find(&cuts, &uses, &suspects);
        timeline_explain(&out->all, &cuts, &notes);
    }
    print_messages(&notes);
    message_list_free(&notes);
    for (size_t i = 0; i < suspects.count; i++)
        message_add(&out->warnings, CODE_SUSPECT_RECORD, "%s%s%s",
                    cuts.files.count == 1 ? cuts.files.items[0] : "",
                    cuts.files.count == 1 ? ": " : "", suspects.items[i]);
    for (size_t k = 0; k < cuts.column_count; k++) {
        if (uses.columns[k].reason != NULL) {
            text_list_add(&out->left_out, "%s", cuts.columns[k].name);
            text_list_add(&out->reasons, "%s", uses.columns[k].reason);
        }
    }
    if (!ok)
        print_messages(&out->warnings);
    text_list_free(&suspects);
    column_uses_free(&uses);
    table_free(&cuts);
    return exit_from(ok);
}

/* The columns from `first` on are those that the machine file supplied. */
static void note_assumed(const schema *columns, size_t first)
{
    text_list settings = {0};
    message_list notes = {0};
    for (size_t k = first; k < columns->count; k++)
        if (columns->handbook.usual[k] > 0)
            text_list_add(&settings, "%s %g %s", columns->columns[k].name,
                          columns->handbook.usual[k], columns->columns[k].unit.symbol);
    message_add_listing(&notes, CODE_VALUE_ASSUMED, &settings, LAW_QUANTITIES,
                        "the cuts are taken to have been made at the machine file's {}; if any was "
                        "not, give its file a column for that setting");
    print_messages(&notes);
    message_list_free(&notes);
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
    note_assumed(&of->all.schema, own_columns);
    basis_note_contradictions(&of->all, &of->warnings);
    return true;
}

bool shop_records_finish(shop_records *of, error *err)
{
    const bool ok = of->machine.path == NULL || add_handbook(of, err);
    if (ok && records_are_of_shop(&of->all)) {
        passes_warn_if_none(&of->all, &of->warnings);
        if (!of->all.schema.handbook.is_used)
            passes_stand_for_limits(&of->all, &of->warnings);
        if (!of->names_model)
            reach_extend(&of->all);
    }
    print_messages(&of->warnings);
    return ok;
}

void shop_records_free(shop_records *of)
{
    machine_free(&of->machine);
    text_list_free(&of->facts.materials);
    records_free(&of->all);
    text_list_free(&of->left_out);
    text_list_free(&of->reasons);
    message_list_free(&of->warnings);
}
