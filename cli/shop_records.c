#include "cli/shop_records.h"

#include <stdlib.h>
#include <string.h>

#include "cli/output/messages.h"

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
        shop_inform_reader(shop, &reading);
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
    return shop_load_machine(flag_text(given, "machine"), out, err);
}

static void print_notes(shop_records *of)
{
    print_messages(&of->notes);
    message_list_free(&of->notes);
}

exit_status shop_records_read_cuts(const arguments *given, const char *const *paths, size_t count,
                                   shop_records *out, error *err)
{
    table cuts;
    column_uses uses;
    const exit_status status = shop_records_read_table(given, paths, count, out, &cuts, &uses, err);
    if (status != EXIT_DONE)
        return status;
    const bool ok = shop_take_cuts(out, &cuts, &uses, err);
    print_notes(out);
    if (!ok)
        print_messages(&out->warnings);
    column_uses_free(&uses);
    table_free(&cuts);
    return exit_from(ok);
}

bool shop_records_finish(shop_records *of, error *err)
{
    const bool ok = shop_complete(of, err);
    print_notes(of);
    print_messages(&of->warnings);
    return ok;
}
