#include "shop/program.h"

#include <math.h>

#include "plan/dials/untried.h"
#include "plan/limit.h"

/* Where the main feed cuts less than this share of the length, another may have been meant. */
#define SCANT_MAIN_FEED 0.1

/* A bare thickness above this is hardly meant as inches. */
#define THICKEST_IN_INCHES 6.0

static bool choose_speed(const job *planned, const double *at, const quote *got, feed_rule *rule,
                         error *err)
{
    rule->safe_speed = got->speed * unit_factor_to(job_speed_unit(planned), "mm/min");
    rule->thickness = job_value(planned, at, planned->thickness) *
                      unit_factor_to(&planned->columns[planned->thickness].unit, "mm");
    if (got->outcome != QUOTE_OK) {
        quote_explain(planned, at, got, err);
        return error_locate(err, "no safe speed%s",
                            got->outcome == QUOTE_UNTESTED
                                ? " (" SETTING("extrapolate") " goes beyond what was tested)"
                                : "");
    }
    return job_check_speed_unit(planned, err);
}

/* A quality that has no level counts as 1, whose corners are the slowest. */
static void find_quality(const job *planned, const double *at, program_plan *account)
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
                         "thickness=10mm, or " SETTING("no-corners"));
    *corners = corners_plan(&planned->machine->corners, options->feeds.thickness, quality);
    options->corners = corners;
    return true;
}

static void warn_of_feeds(const program_plan *of, message_list *warnings)
{
    const feed_report *feeds = &of->summary.feeds;
    double lengths[FEED_USES] = {0};
    for (size_t i = 0; i < feeds->count; i++)
        lengths[feeds->rows[i].use] += feeds->rows[i].length;
    if (feeds->guessed_marks)
        message_add(warnings, CODE_MOVES_ASSUMED,
                    "contours that are far faster than the cuts, and have no pierce, are taken for "
                    "marks; if they cut, give " CHOICE("mark-feed", "none"));
    const double mark_feed = of->options.feeds.mark_feed;
    if (of->summary.marking_remark > 0 && isfinite(mark_feed))
        message_add(
            warnings, CODE_MOVES_ASSUMED,
            "line %zu speaks of a mark, but the move there is set to cut through; give " SETTING(
                "mark-feed") " with the slowest mark's feed, or " CHOICE("mark-feed", "none"),
            of->summary.marking_remark);
    else if (mark_feed > 0 && isfinite(mark_feed) && lengths[FEED_MARK] == 0 &&
             !feeds->has_one_feed)
        message_add(warnings, CODE_NO_EFFECT,
                    "no move has the F%g of " SETTING("mark-feed") ", so all are taken for cuts",
                    mark_feed);
    if (feeds->ignored_jet)
        message_add(warnings, CODE_MOVES_ASSUMED, "%s",
                    of->options.feeds.one_feed
                        ? SETTING("one-feed") " gives marks and traverses the cutting speed too, "
                                              "so a mark may cut through"
                        : "the jet never seems to come on, so every feed move is taken for a "
                          "cut; name its code with jet_on in the machine file's [gcode]");
    if (of->summary.length == 0)
        message_add(warnings, CODE_MOVES_ASSUMED,
                    "every move is taken for a mark or a traverse, so no feed is changed; if they "
                    "cut, give " SETTING("one-feed"));
    if (lengths[FEED_MAIN] > 0 && of->options.feeds.main_feed == 0 &&
        lengths[FEED_MAIN] < SCANT_MAIN_FEED * lengths[FEED_SLOWER])
        message_add(warnings, CODE_MOVES_ASSUMED,
                    "most of the cut is slower than the feed that is taken for the main one; if "
                    "another should get the safe speed, give " SETTING("main-feed"));
}

/* A cutting feed with the jet off suggests a code for the jet that we do not know. */
static void warn_of_traverses(const feed_report *feeds, message_list *warnings)
{
    const feed_row *cut = feeds->rows;
    for (const feed_row *at = feeds->rows; at < feeds->rows + feeds->count; at++)
        if (cut->use == FEED_MAIN && at->use == FEED_TRAVERSE && at->old_feed == cut->old_feed &&
            at->inch == cut->inch && at->old_feed > cut->new_feed)
            message_add(warnings, CODE_MOVES_ASSUMED,
                        "%.1f mm at the old cutting feed F%g seem to have the jet off, and stay "
                        "above the safe speed; if they cut, name the code with jet_on in the "
                        "machine file's [gcode]",
                        at->length, at->old_feed);
}

static void warn_of_dwells(const gcode_summary *summary, message_list *warnings)
{
    if (summary->dwells_set < summary->pierces)
        message_add(warnings, CODE_PROGRAM_TIMING,
                    "%zu of %zu pierces have no dwell to set, and none is added",
                    summary->pierces - summary->dwells_set, summary->pierces);
    if (summary->dwells_shortened > 0)
        message_add(warnings, CODE_PROGRAM_TIMING,
                    SETTING("pierce-model") " shortens %zu of the program's dwells; check that its "
                                            "records pierced in the same way, at the same pressure",
                    summary->dwells_shortened);
}

static void warn_of_bare_thickness(const program_plan *of, message_list *warnings)
{
    const job *planned = of->planned;
    const feed_report *feeds = &of->summary.feeds;
    const double plate = of->options.feeds.thickness;
    if (feeds->count > 0 && feeds->rows[0].inch && planned->dials[planned->thickness].is_bare &&
        unit_factor_to(&planned->columns[planned->thickness].unit, "mm") == 1 &&
        plate <= THICKEST_IN_INCHES)
        message_add(warnings, CODE_UNIT_ASSUMED,
                    "the program is in inches, but thickness=%g was taken as %g mm; if you meant "
                    "inches, these feeds are far too fast: write thickness=%gin",
                    plate, plate, plate);
}

static void program_warn(const program_plan *of, message_list *warnings)
{
    const gcode_summary *summary = &of->summary;
    error cause;
    untried_warn_of_cautions(of->planned, quote_cautions(of->planned, of->at, &of->got),
                             "this speed", warnings);
    if (quote_is_untested(&of->got)) {
        quote_explain(of->planned, of->at, &of->got, &cause);
        message_add(warnings, CODE_OUTSIDE_TESTED, "extrapolated, so make a trial cut first: %s",
                    cause.message);
    }
    if (summary->assumed_units && !of->units_are_given && of->options.reading.inch)
        message_add(warnings, CODE_UNIT_ASSUMED,
                    "%s has no G20 or G21, so it is taken to be in inches. In a metric program "
                    "these feeds would be 25 times too slow: say which with " SETTING("units"),
                    of->input);
    else if (summary->assumed_units && !of->units_are_given)
        message_add(warnings, CODE_UNIT_ASSUMED,
                    "%s has no G20 or G21, so it is taken to be in millimetres. In an inch program "
                    "these feeds would be 25 times too fast: say which with " SETTING("units"),
                    of->input);
    warn_of_bare_thickness(of, warnings);
    warn_of_feeds(of, warnings);
    warn_of_traverses(&summary->feeds, warnings);
    if (summary->slowed_whole > 0)
        message_add(warnings, CODE_PROGRAM_TIMING,
                    "%zu long moves are slowed over their whole length, since a move is not split "
                    "on a line that does more than move, or on leaving cutter compensation",
                    summary->slowed_whole);
    if (summary->left_fast > 0)
        message_add(
            warnings, CODE_PROGRAM_TIMING,
            "%zu long moves under cutter compensation are not slowed at their corners, "
            "since splitting them could gouge; let the CAM offset the path or slow the corners",
            summary->left_fast);
    if (of->options.pierce_seconds > 0)
        warn_of_dwells(summary, warnings);
}

bool program_prepare(program_plan *plan, message_list *warnings, error *err)
{
    const job *planned = plan->planned;
    gcode_options *options = &plan->options;
    options->reading.codes = &planned->machine->gcode;
    options->reading.inch |= !plan->units_are_given && planned->machine->shop.units == UNITS_INCH;
    quote_first_values(planned, plan->at);
    plan->got = quote_make(planned, plan->at);
    if (!job_check_settled(planned, false, err) ||
        !choose_speed(planned, plan->at, &plan->got, &options->feeds, err))
        return false;
    find_quality(planned, plan->at, plan);
    cautions_label(planned->model, quote_cautions(planned, plan->at, &plan->got),
                   &options->cautions);
    return (plan->keeps_corners_fast ||
            plan_corners(planned, plan->quality, options, &plan->corners, err)) &&
           (planned->pierce.text == NULL ||
            limit_pierce_seconds(planned, plan->at, plan->got.speed, &options->pierce_seconds,
                                 warnings, err));
}

bool program_rewrite(program_plan *plan, buffer *rewritten, message_list *warnings, error *err)
{
    buffer program = {0};
    const bool ok = file_read(plan->input, &program, err) &&
                    (gcode_rewrite(&program, &plan->options, rewritten, &plan->summary, err) ||
                     error_locate(err, "%s", file_display_name(plan->input)));
    if (ok)
        program_warn(plan, warnings);
    buffer_free(&program);
    return ok;
}

void program_plan_free(program_plan *of)
{
    gcode_summary_free(&of->summary);
    text_list_free(&of->options.cautions);
}
