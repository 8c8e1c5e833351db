#include "cli/output/gcode_account.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number_text.h"
#include "cli/output/json.h"
#include "plan/dials/untried.h"

enum {
    MOST_FEEDS_SHOWN = 100 /* JSON has them all */
};

/* Where the main feed cuts less than this share of the length, another may have been meant. */
#define SCANT_MAIN_FEED 0.1

/* A bare thickness above this is hardly meant as inches. */
#define THICKEST_IN_INCHES 6.0

static double total_seconds(const gcode_summary *of)
{
    return of->cut_seconds + of->mark_seconds + of->traverse_seconds + of->dwell_seconds;
}

/* The jet is off during a traverse. */
static double total_cost(const gcode_account *of)
{
    if (of->planned->machine->path == NULL)
        return NAN;
    return cost_total(of->got->per_hour) *
           (total_seconds(of->summary) - of->summary->traverse_seconds) / 3600;
}

static json_t *json_of_feeds(const feed_report *feeds)
{
    json_t *list = json_array();
    for (const feed_row *at = feeds->rows; at < feeds->rows + feeds->count; at++)
        json_array_append_new(list, json_pack("{so so ss sf ss}", "old",
                                              json_figure(at->old_feed > 0 ? at->old_feed : NAN),
                                              "new", json_figure(at->new_feed), "unit",
                                              at->inch ? "in/min" : "mm/min", "length_mm",
                                              at->length, "use", feed_use_key(at->use)));
    return list;
}

static void print_json(const gcode_account *of)
{
    const gcode_summary *summary = of->summary;
    const gcode_options *options = of->options;
    json_t *object = json_pack(
        "{sf ss sf sI sf sf sf so sb}", "speed", of->got->speed, "unit",
        job_speed_unit(of->planned)->symbol, "length_mm", summary->length, "pierces",
        (json_int_t)summary->pierces, "seconds", total_seconds(summary), "cut_seconds",
        summary->cut_seconds, "dwell_seconds", summary->dwell_seconds, "cost",
        json_figure(total_cost(of)), "simulated", of->planned->model->network.origin.simulated);
    json_put(object, "mark_seconds", json_figure(summary->mark_seconds));
    json_put(object, "traverse_seconds", json_figure(summary->traverse_seconds));
    json_put(object, "quality", json_figure(of->quality));
    json_put(object, "corner_share",
             json_figure(options->corners != NULL ? options->corners->share : NAN));
    json_put(object, "pierce_seconds",
             json_figure(options->pierce_seconds > 0 ? options->pierce_seconds : NAN));
    json_put(object, "cautions", json_of_cautions(quote_cautions(of->planned, of->at, of->got)));
    json_put(object, "feeds", json_of_feeds(&summary->feeds));
    json_print(object);
}

static void add_line(text_list *lines, int width, const char *label, char *owned)
{
    text_list_add(lines, width > 0 ? "  %-*s%s" : "%*s: %s", width, label, owned);
    free(owned);
}

static char *describe_feed(const feed_row *row)
{
    const char *name = feed_use_name(row->use);
    const char *in = row->inch ? "in/min" : "mm/min";
    if (isnan(row->new_feed))
        return text_format("%.1f mm, taken for %s: left without a feed", row->length, name);
    return text_format("%.1f mm, taken for %s: %s F%.10g %s", row->length, name,
                       row->new_feed == row->old_feed ? "stays" : "now", row->new_feed, in);
}

static void describe_feeds(const feed_report *feeds, int width, text_list *lines)
{
    for (size_t i = 0; i < feeds->count && i < MOST_FEEDS_SHOWN; i++) {
        const feed_row *row = &feeds->rows[i];
        char *label =
            row->old_feed > 0 ? text_format("F%.10g ", row->old_feed) : text_copy("no feed ");
        label[strlen(label) - 1] = width > 0 ? ' ' : '\0';
        add_line(lines, width, label, describe_feed(row));
        free(label);
    }
    if (feeds->count > MOST_FEEDS_SHOWN)
        add_line(lines, width, "more feeds",
                 text_format("%zu, which --json lists", feeds->count - MOST_FEEDS_SHOWN));
}

/* Labels are padded to `width`, or end in a colon if it is 0. */
static void describe(const gcode_account *of, int width, text_list *lines)
{
    const gcode_summary *summary = of->summary;
    const double seconds = round(total_seconds(summary));
    add_line(lines, width, "safe speed",
             text_format("%s %s", number_format_down(of->got->speed, 4).text,
                         job_speed_unit(of->planned)->symbol));
    if (of->options->feeds.thickness > 0)
        add_line(lines, width, "plate",
                 text_format("%.4g mm (%.3g in)", of->options->feeds.thickness,
                             of->options->feeds.thickness / MM_PER_INCH));
    add_line(lines, width, "quality",
             text_format("%g%s", of->quality,
                         of->quality_is_given
                             ? ""
                             : ", assumed (1 just separates the plate, 5 is the finest edge)"));
    describe_feeds(&summary->feeds, width, lines);
    if (summary->slowed_length > 0)
        add_line(lines, width, "corners",
                 text_format("%.1f mm of the main cut is slowed, to %.0f%% at a sharp corner",
                             summary->slowed_length, 100 * of->options->corners->share));
    add_line(lines, width, "cut length", text_format("%.1f mm", summary->length));
    add_line(lines, width, "pierces", text_format("%zu", summary->pierces));
    if (summary->dwells_set > 0)
        add_line(lines, width, "dwells",
                 text_format("%zu set to %.1f s, the pierce time's upper bound",
                             summary->dwells_set, ceil(of->options->pierce_seconds * 10) / 10));
    add_line(lines, width, "time",
             text_format("%.0f min %.0f s, of which %.0f s dwelling; rapid moves are not counted",
                         floor(seconds / 60), fmod(seconds, 60), summary->dwell_seconds));
    if (total_cost(of) > 0)
        add_line(lines, width, "cost", text_format("%.2f", total_cost(of)));
}

void gcode_account_print(const gcode_account *of, bool as_json)
{
    text_list lines = {0};
    if (as_json) {
        print_json(of);
        return;
    }
    describe(of, (int)sizeof "safe speed ", &lines);
    for (size_t i = 0; i < lines.count; i++)
        puts(lines.items[i]);
    printf("Saved %s.\n", of->output);
    text_list_free(&lines);
}

void gcode_account_facts(const gcode_account *of, text_list *sentences)
{
    describe(of, 0, sentences);
    if (of->planned->model->network.origin.simulated)
        text_list_add(sentences, "The model was trained on simulated records.");
}

static void warn_of_feeds(const gcode_account *of, message_list *warnings)
{
    const feed_report *feeds = &of->summary->feeds;
    double lengths[FEED_USES] = {0};
    for (size_t i = 0; i < feeds->count; i++)
        lengths[feeds->rows[i].use] += feeds->rows[i].length;
    if (feeds->guessed_marks)
        message_add(warnings, CODE_MOVES_ASSUMED,
                    "contours that are far faster than the cuts, and have no pierce, are taken for "
                    "marks; if they cut, give " CHOICE("mark-feed", "none"));
    const double mark_feed = of->options->feeds.mark_feed;
    if (of->summary->marking_remark > 0 && isfinite(mark_feed))
        message_add(
            warnings, CODE_MOVES_ASSUMED,
            "line %zu speaks of a mark, but the move there is set to cut through; give " SETTING(
                "mark-feed") " with the slowest mark's feed, or " CHOICE("mark-feed", "none"),
            of->summary->marking_remark);
    else if (mark_feed > 0 && isfinite(mark_feed) && lengths[FEED_MARK] == 0 &&
             !feeds->has_one_feed)
        message_add(warnings, CODE_NO_EFFECT,
                    "no move has the F%g of " SETTING("mark-feed") ", so all are taken for cuts",
                    mark_feed);
    if (feeds->ignored_jet)
        message_add(warnings, CODE_MOVES_ASSUMED, "%s",
                    of->options->feeds.one_feed
                        ? SETTING("one-feed") " gives marks and traverses the cutting speed too, "
                                              "so a mark may cut through"
                        : "the jet never seems to come on, so every feed move is taken for a "
                          "cut; name its code with jet_on in the machine file's [gcode]");
    if (of->summary->length == 0)
        message_add(warnings, CODE_MOVES_ASSUMED,
                    "every move is taken for a mark or a traverse, so no feed is changed; if they "
                    "cut, give " SETTING("one-feed"));
    if (lengths[FEED_MAIN] > 0 && of->options->feeds.main_feed == 0 &&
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

static void warn_of_bare_thickness(const gcode_account *of, message_list *warnings)
{
    const job *planned = of->planned;
    const feed_report *feeds = &of->summary->feeds;
    const double plate = of->options->feeds.thickness;
    if (feeds->count > 0 && feeds->rows[0].inch && planned->dials[planned->thickness].is_bare &&
        unit_factor_to(&planned->columns[planned->thickness].unit, "mm") == 1 &&
        plate <= THICKEST_IN_INCHES)
        message_add(warnings, CODE_UNIT_ASSUMED,
                    "the program is in inches, but thickness=%g was taken as %g mm; if you meant "
                    "inches, these feeds are far too fast: write thickness=%gin",
                    plate, plate, plate);
}

void gcode_account_warnings(const gcode_account *of, message_list *warnings)
{
    const gcode_summary *summary = of->summary;
    error cause;
    untried_warn_of_cautions(of->planned, quote_cautions(of->planned, of->at, of->got),
                             "this speed", warnings);
    if (quote_is_untested(of->got)) {
        quote_explain(of->planned, of->at, of->got, &cause);
        message_add(warnings, CODE_OUTSIDE_TESTED, "extrapolated, so make a trial cut first: %s",
                    cause.message);
    }
    if (summary->assumed_units && !of->units_are_given)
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
    if (of->options->pierce_seconds > 0)
        warn_of_dwells(summary, warnings);
}
