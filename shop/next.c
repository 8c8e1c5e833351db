#include "shop/next.h"

#include <stdlib.h>

/* About a month's wear. Below it, the jet time that a new nozzle saves hardly pays for one. */
#define WORTH_A_NOZZLE 0.15

/* A smaller gain is lost in the scatter of the tests themselves. */
#define WORTH_TELLING 0.03

double next_nozzle_gain(const shop_state *of)
{
    const findings *found = &of->trained.shop;
    const history *times = &of->shop.all.history;
    if (found->condition_count == 0)
        return 0;
    const double fitted =
        times->now.nozzle > 0 ? times->changes[times->now.nozzle - 1] : times->first_day;
    size_t fresh = 0;
    while (fresh + 1 < found->condition_count && found->condition[fresh + 1].day <= fitted)
        fresh++;
    double worn = found->condition[found->condition_count - 1].mean - found->condition[fresh].mean;
    for (const jump_finding *at = found->jumps; at < found->jumps + found->jump_count; at++)
        worn -= at->day > found->condition[fresh].day ? at->size : 0;
    return expm1(-worn);
}

static next_step ask_for_tests(const sheet_news *sheet)
{
    static const char *const reasons[] = {[TESTS_FIRST] = "",
                                          [TESTS_OF_MATERIAL] = ", for the untested material",
                                          [TESTS_OF_SETTING] = ", at the new setting"};
    if (sheet->purpose == TESTS_CHECK)
        return (next_step){
            "check_cut",
            text_format("Make %s check cut, " OUT_FOLDER
                        "/tests/test-1.nc, and write pass or fail beside each step in %s. %s",
                        sheet->is_repeat ? "a second" : "this week's", sheet->path,
                        sheet->is_repeat
                            ? "The last was not as expected, and the machine may have slowed."
                            : "Without it the safe speeds fall further each week.")};
    char *gain = sheet->gain >= WORTH_TELLING
                     ? text_format(" That should raise those safe speeds by about %.0f%%.",
                                   100 * sheet->gain)
                     : text_copy("");
    char *text = text_format("Cut the %zu tests in " OUT_FOLDER
                             "/tests%s, and write pass or fail beside each step in %s.%s",
                             sheet->count, reasons[sheet->purpose], sheet->path, gain);
    free(gain);
    return (next_step){"cut_tests", text};
}

static const message *find_message(const message_list *among, message_code code)
{
    for (const message *at = among->items; at < among->items + among->count; at++)
        if (at->code == code)
            return at;
    return NULL;
}

/* A check cut is worth more on the new nozzle, so a change comes before it. A suspect line may stay
 * in the records for good, so it comes after. */
next_step next_choose(const shop_state *of, const sheet_news *sheet, const text_list *refused)
{
    const double gain = next_nozzle_gain(of);
    const message *suspect = find_message(&of->shop.warnings, CODE_SUSPECT_RECORD);
    if (sheet->purpose == TESTS_CHECK && gain >= WORTH_A_NOZZLE)
        return (next_step){
            "change_nozzle",
            text_format("Change the nozzle, and write \"new nozzle\" with the date "
                        "in the log. That should gain about %.0f%% of speed.%s",
                        100 * gain,
                        sheet->due <= of->day ? " New nozzle or not, a check cut is due." : "")};
    if (sheet->due <= of->day)
        return ask_for_tests(sheet);
    if (refused->count > 0)
        return (next_step){"look_at_program",
                           text_format("Look at %s, which was refused.", refused->items[0])};
    if (suspect != NULL)
        return (next_step){"look_at_line", text_format("Look at this record: %s.", suspect->text)};
    return (next_step){"wait", text_format("Log your jobs, above all the failures. Refresh again "
                                           "on %s, when the next check cut is due.",
                                           date_format(sheet->due).text)};
}
