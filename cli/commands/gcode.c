#include "plan/gcode/gcode.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "cli/output/gcode_account.h"
#include "cli/output/messages.h"
#include "cli/planning.h"
#include "export/preview_page.h"
#include "plan/limit.h"

static const flag flags[] = {
    {"output", "FILE", "the program to write"},
    {"preview", "FILE.html", "also draw the part, coloured by feed"},
    {"no-corners", NULL, "do not slow down at corners and on tight arcs"},
    {"one-feed", NULL, "give every feed move in X and Y the safe speed: marks and pierces too"},
    {"main-feed", "F", "the program's feed that becomes the safe speed (default: its fastest cut)"},
    {"mark-feed", "F|none", "the program's feed for marks, which is kept, as are faster ones"},
    {"pierce-model", "MODEL", "set the pierce dwells to this pierce-time model's upper bound"},
    {"units", "mm|inch", "the unit of a program that has no G20 or G21 (default mm)"},
    {"dialect", "NAME",
     "linuxcnc, fanuc, mach3, hypertherm, siemens, icut or wazer (default: as the program shows)"},
    {"arc-centres", "relative|absolute",
     "what I and J are in a program that has no G90.1 or G91.1"},
    {NULL, NULL, NULL}};

/* The range of a feed as a program writes it. */
#define LEAST_FEED 1e-4
#define MOST_FEED 1e9

static bool read_flags(const arguments *given, gcode_options *options, error *err)
{
    static const char *const units[] = {"mm", "inch"};
    size_t unit_index = 0;
    feed_rule *rule = &options->feeds;
    const char *mark = flag_text(given, "mark-feed");
    rule->one_feed = flag_is_set(given, "one-feed");
    if (rule->one_feed && (mark != NULL || flag_is_set(given, "main-feed")))
        return FAIL(err, "--one-feed cannot go with --main-feed or --mark-feed");
    if (mark != NULL && strcmp(mark, "none") == 0)
        rule->mark_feed = INFINITY;
    else if (!flag_number(given, "mark-feed", LEAST_FEED, MOST_FEED, &rule->mark_feed, err))
        return false;
    if (!flag_number(given, "main-feed", LEAST_FEED, MOST_FEED, &rule->main_feed, err) ||
        !flag_choice(given, "units", units, COUNT_OF(units), &unit_index, err))
        return false;
    const char *named = flag_text(given, "dialect");
    const char *centres = flag_text(given, "arc-centres");
    if ((named != NULL && !dialect_parse(named, &options->reading.dialect, err)) ||
        (centres != NULL && !machine_parse_centres(centres, &options->reading.centres, err)))
        return false;
    options->reading.inch = unit_index == 1;
    options->keeps_path = flag_is_set(given, "preview");
    return true;
}

static bool choose_speed(const job *planned, const double *at, const quote *got, feed_rule *rule,
                         error *err)
{
    rule->safe_speed = got->speed * unit_factor_to(job_speed_unit(planned), "mm/min");
    rule->thickness = job_value(planned, at, planned->thickness) *
                      unit_factor_to(&planned->columns[planned->thickness].unit, "mm");
    if (got->outcome != QUOTE_OK) {
        quote_explain(planned, at, got, err);
        return error_locate(
            err, "no safe speed%s",
            got->outcome == QUOTE_UNTESTED ? " (--extrapolate goes beyond what was tested)" : "");
    }
    return job_check_speed_unit(planned, err);
}

/* A quality that has no level counts as 1, whose corners are the slowest. */
static void find_quality(const job *planned, const double *at, gcode_account *account)
{
    account->quality = 1;
    for (size_t k = 0; k < planned->own_count; k++) {
        const column *described = &planned->columns[k];
        const double value = job_value(planned, at, k);
        if ((k != planned->quality && described->role != ROLE_QUALITY) || isnan(value))
            continue;
        const double level = quality_level_of(value, &described->categories);
        if (level >= 1 && level <= 5) {
            account->quality = level;
            account->quality_is_given = planned->dials[k].typed;
        }
    }
}

static bool plan_corners(const job *planned, double quality, gcode_options *options,
                         corner_plan *corners, error *err)
{
    if (!(options->feeds.thickness > 0))
        return FAIL(err, "slowing at corners needs the thickness, in a known unit; give "
                         "thickness=10mm, or --no-corners");
    *corners = corners_plan(&planned->machine->corners, options->feeds.thickness, quality);
    options->corners = corners;
    return true;
}

static bool write_preview(const char *path, const gcode_account *account,
                          const message_list *warnings, error *err)
{
    text_list facts = {0};
    buffer page;
    message_list all = {0};
    gcode_account_facts(account, &facts);
    message_list_extend(&all, &account->planned->warnings);
    message_list_extend(&all, &account->planned->notes);
    message_list_extend(&all, warnings);
    FILE *out = buffer_open(&page);
    preview_page_write(out, &account->summary->path, account->output, &facts, &all);
    buffer_close(out);
    const bool ok = file_write(path, &page, err);
    buffer_free(&page);
    text_list_free(&facts);
    message_list_free(&all);
    return ok;
}

static bool rewrite(const arguments *given, gcode_account *account, message_list *warnings,
                    error *err)
{
    buffer program = {0};
    buffer rewritten = {0};
    gcode_summary summary = {0};
    account->summary = &summary;
    bool ok = file_read(given->operands[1], &program, err) &&
              (gcode_rewrite(&program, account->options, &rewritten, &summary, err) ||
               error_locate(err, "%s", file_display_name(given->operands[1])));
    if (ok)
        gcode_account_warnings(account, warnings);
    file_batch_begin();
    ok = ok &&
         (!account->options->keeps_path ||
          write_preview(flag_text(given, "preview"), account, warnings, err)) &&
         file_write(account->output, &rewritten, err);
    ok = file_batch_end(ok, err);
    if (ok) {
        gcode_account_print(account, flag_is_set(given, "json"));
        print_messages(warnings);
    }
    account->summary = NULL;
    gcode_summary_free(&summary);
    buffer_free(&rewritten);
    buffer_free(&program);
    return ok;
}

static exit_status work(const arguments *given, const job *planned, error *err)
{
    double at[MOST_DIALS];
    gcode_options options = {.reading.codes = &planned->machine->gcode};
    corner_plan corners;
    message_list warnings = {0};
    if (!read_flags(given, &options, err))
        return EXIT_USAGE;
    quote_first_values(planned, at);
    const quote got = quote_make(planned, at);
    gcode_account account = {.planned = planned,
                             .at = at,
                             .got = &got,
                             .options = &options,
                             .input = given->operands[1],
                             .output = flag_text(given, "output"),
                             .units_are_given = flag_is_set(given, "units")};
    if (!job_check_settled(planned, false, err) ||
        !choose_speed(planned, at, &got, &options.feeds, err))
        return EXIT_FAILED;
    find_quality(planned, at, &account);
    cautions_label(planned->model, quote_cautions(planned, at, &got), &options.cautions);
    const bool ok =
        (flag_is_set(given, "no-corners") ||
         plan_corners(planned, account.quality, &options, &corners, err)) &&
        (planned->pierce.text == NULL ||
         limit_pierce_seconds(planned, at, got.speed, &options.pierce_seconds, &warnings, err)) &&
        rewrite(given, &account, &warnings, err);
    message_list_free(&warnings);
    text_list_free(&options.cautions);
    return exit_from(ok);
}

static exit_status run(const arguments *given, error *err)
{
    if (!flag_require_output(given, "part-ready.nc", err))
        return EXIT_USAGE;
    const char *preview = flag_text(given, "preview");
    if (preview != NULL && !file_ends_in(preview, ".html|.htm")) {
        error_format(err, "--preview writes a web page; give a name such as part.html");
        return EXIT_USAGE;
    }
    return flag_check_output(given, "output", 0, err) && flag_check_output(given, "preview", 0, err)
               ? planning_run(given, 2, work, err)
               : EXIT_FAILED;
}

const command gcode_command = {
    .name = "gcode",
    .operands = "MODEL PROGRAM -o FILE NAME=VALUE...",
    .summary = "Set the feeds of a 2D G-code program to the safe speed.",
    .example =
        "jetfeed gcode shop.jfm part.nc -o part-ready.nc material=steel thickness=10mm quality=3",
    .fewest_operands = 2,
    .most_operands = SIZE_MAX,
    .flags = {flags, planning_flags, json_flag},
    .run = run};
