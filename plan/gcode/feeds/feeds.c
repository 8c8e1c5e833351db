#include "plan/gcode/feeds/feeds.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "plan/gcode/feeds/contours.h"

/* Feeds this close are one feed, written in two units or rounded. */
#define SAME_FEED 0.998

/* The fastest cut sets the scale, since a slower one may be a fine edge however long it is. But a
 * lead-out may be a little faster than the main feed: up to this many times, over up to this share
 * of the main feed's length. */
#define LEAD_OUT_SPEED 1.5
#define LEAD_OUT_LENGTH 0.1

#define LEAST_FEED 1e-4

double feeds_round(double feed)
{
    double scale = 1e4;
    while (feed * scale >= 1e4 && scale > 1)
        scale /= 10;
    return fmax(floor(feed * scale + 1e-6) / scale, LEAST_FEED);
}

const char *feed_use_key(feed_use use)
{
    static const char *const keys[FEED_USES] = {"main", "slower", "pierce", "mark", "traverse"};
    return keys[use];
}

const char *feed_use_name(feed_use use)
{
    static const char *const names[FEED_USES] = {"the main cut", "a slower cut", "a moving pierce",
                                                 "a mark", "a traverse with the jet off"};
    return names[use];
}

static double row_speed(const feed_row *of)
{
    return of->old_feed * (of->inch ? 25.4 : 1);
}

static int compare_rows(const void *a, const void *b)
{
    const feed_row *one = a;
    const feed_row *other = b;
    if (one->use != other->use)
        return one->use < other->use ? -1 : 1;
    if (row_speed(one) != row_speed(other))
        return row_speed(one) > row_speed(other) ? -1 : 1;
    return one->inch - other->inch;
}

static void add_row(feed_report *to, feed_row row)
{
    if (to->count > 0 && compare_rows(&to->rows[to->count - 1], &row) == 0)
        to->rows[to->count - 1].length += row.length;
    else
        to->rows[to->count++] = row;
}

static void tabulate(const gcode_path *path, feed_report *report)
{
    report->count = 0;
    for (const move *at = path->moves; at < path->moves + path->count; at++)
        if (move_travels(at))
            add_row(report,
                    (feed_row){fmax(at->own_feed, 0), at->new_feed, at->length, at->use, at->inch});
    qsort(report->rows, report->count, sizeof *report->rows, compare_rows);
    const size_t stretches = report->count;
    report->count = 0;
    for (size_t i = 0; i < stretches; i++)
        add_row(report, report->rows[i]);
}

static double safe_feed(const feed_rule *rule, bool inch, double share)
{
    return feeds_round(rule->safe_speed / (inch ? 25.4 : 1) * share);
}

/* Whether a move has the very feed that the corner rule gives it. That tells a program of ours in
 * which nothing is left at the safe speed. */
static bool has_our_corner_feed(const gcode_path *path, const feed_rule *rule,
                                const corner_plan *corners)
{
    const move *before = NULL;
    const move *at = NULL;
    for (size_t i = 0; i <= path->count; i++) {
        const move *after = i < path->count ? &path->moves[i] : NULL;
        if (after != NULL && !(move_travels(after) && move_cuts_through(after)))
            continue;
        double shares[LIKELY_SHARES];
        const size_t count =
            at != NULL ? corners_likely_shares(before, at, after, corners, shares) : 0;
        for (size_t k = 0; k < count; k++)
            if (at->own_feed == safe_feed(rule, at->inch, shares[k]))
                return true;
        before = at;
        at = after;
    }
    return false;
}

/* Whether the program is at the safe speed already, so that its feeds stay as they are. */
static bool is_settled(const gcode_path *path, const feed_report *table, const feed_rule *rule,
                       const corner_plan *corners)
{
    size_t cuts = 0;
    bool reaches_safe_speed = false;
    for (const feed_row *at = table->rows; at < table->rows + table->count; at++) {
        if (at->use != FEED_MAIN && at->use != FEED_PIERCE)
            continue;
        if (at->old_feed == 0 || at->old_feed > safe_feed(rule, at->inch, 1))
            return false;
        reaches_safe_speed |= at->old_feed == safe_feed(rule, at->inch, 1);
        cuts++;
    }
    return reaches_safe_speed ||
           (cuts > 1 && corners != NULL && has_our_corner_feed(path, rule, corners));
}

/* In mm/min; 0 where the program sets no feed for its cuts, or has none with the feed asked for. */
static double find_main_speed(const feed_report *table, const feed_rule *rule)
{
    const feed_row *fastest = table->rows;
    double faster_length = 0;
    for (const feed_row *at = table->rows; at < table->rows + table->count; at++) {
        if (at->use == FEED_MAIN &&
            (rule->main_feed > 0
                 ? at->old_feed == rule->main_feed
                 : at != fastest && row_speed(fastest) <= LEAD_OUT_SPEED * row_speed(at) &&
                       faster_length <= LEAD_OUT_LENGTH * at->length))
            return row_speed(at);
        faster_length += at->length;
    }
    return rule->main_feed == 0 && fastest->use == FEED_MAIN ? row_speed(fastest) : 0;
}

static void set_new_feed(move *of, const feed_rule *rule, double main_speed, bool settled)
{
    const double share = of->own_feed > 0 && main_speed > 0 ? move_old_speed(of) / main_speed : 1;
    const double full = safe_feed(rule, of->inch, 1);
    if (of->use == FEED_MAIN && (settled ? of->own_feed < full : share < SAME_FEED))
        of->use = FEED_SLOWER;
    if (!move_cuts_through(of) || (settled && of->own_feed > 0 && of->own_feed <= full))
        of->new_feed = of->own_feed;
    else
        of->new_feed = of->use == FEED_MAIN ? full : safe_feed(rule, of->inch, fmin(share, 1));
}

bool feeds_settle(gcode_path *path, const feed_rule *rule, const corner_plan *corners,
                  feed_report *report, error *err)
{
    *report = (feed_report){.rows = memory_array(path->count + 1, sizeof(feed_row))};
    if (!contours_sort(path, rule, report, err))
        return false;
    tabulate(path, report);
    if (report->count == 0)
        return FAIL(err, "has no cutting move (G1, G2 or G3 in X and Y)");
    const double main_speed =
        report->has_one_feed && rule->main_feed == 0 ? 0 : find_main_speed(report, rule);
    const bool settled = !rule->one_feed && (rule->main_feed == 0 || main_speed == 0) &&
                         is_settled(path, report, rule, corners);
    if (rule->main_feed > 0 && main_speed == 0 && !settled)
        return FAIL(err, "has no cut at F%g, which " SETTING("main-feed") " names",
                    rule->main_feed);
    for (move *at = path->moves; at < path->moves + path->count; at++)
        if (at->kind == MOVE_CUT)
            set_new_feed(at, rule, main_speed, settled);
    contours_find_pierced_holes(path);
    /* A pierce at the safe speed itself would be read as the main cut next time. */
    for (move *at = path->moves; at < path->moves + path->count; at++)
        if (at->kind == MOVE_CUT && at->use == FEED_PIERCE && at->own_feed > 0)
            at->new_feed =
                fmin(fmin(at->new_feed, at->own_feed), safe_feed(rule, at->inch, SAME_FEED));
    tabulate(path, report);
    return true;
}
