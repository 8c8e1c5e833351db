#include "train/gp/shop/circumstances.h"

#include <assert.h>

#include "base/memory.h"

enum {
    /* Beyond these, charts and sheets share their terms, and older nozzles have none. */
    MOST_CHARTS = 8,
    MOST_SHEETS = 12,
    MOST_NOZZLES = 6,
    NO_SLOT = UINT8_MAX
};

#define NO_SOURCE UINT32_MAX

/* In days: less than any two records of the history lie apart. */
#define TURN 1e-7

/* In days: the walk's latest step. Earlier ones grow, since the past matters less. */
#define SHORTEST_STEP 3.0

/* A chart's curve, and its slope in one material, as shares of its slope and its level there. */
#define CURVE_OF_SLOPE 0.3
#define SLOPE_OF_LEVEL 0.3

/* A chart's sag differs from the machine's by this share of what is usual. */
#define SAG_OF_CHART 0.5

/* The prior deviation of one nozzle's own rate of wear, as a share of that of the common rate. */
#define RATE_OF_NOZZLE 0.3

static void number_sources(gp_circumstances *of, const records *all)
{
    of->slots = memory_array(all->file_names.count, sizeof *of->slots);
    for (size_t source = 0; source < all->file_names.count; source++)
        of->slots[source] = NO_SLOT;
    for (const record_facts *at = of->history->facts; at < of->history->facts + all->count; at++) {
        const bool is_chart = at->kind == RECORD_CHART;
        of->has_untimed_cuts |= !is_chart && !at->is_timed;
        if (of->slots[at->source] != NO_SLOT)
            continue;
        if (is_chart)
            of->slots[at->source] = (uint8_t)(of->charts++ % MOST_CHARTS);
        else if (at->kind == RECORD_TEST && !at->is_timed)
            of->slots[at->source] = (uint8_t)(of->sheets++ % MOST_SHEETS);
    }
    of->charts = size_min(of->charts, MOST_CHARTS);
    of->sheets = of->sheets > 1 ? size_min(of->sheets, MOST_SHEETS) : 0;
}

/* The first step is the week ahead. The others grow by one factor, to reach the first day. */
static void place_knots(gp_circumstances *of)
{
    const history *times = of->history;
    const double span = times->now.day - times->first_day;
    const size_t past = (size_t)fmin(ceil(span / SHORTEST_STEP), MOST_WALK_STEPS - 1);
    const double growth =
        1 + log(fmax(span / (SHORTEST_STEP * (double)past), 1)) * 2 / (double)past;
    double whole = 0;
    for (size_t i = 0; i < past; i++)
        whole += pow(growth, (double)i);
    of->steps = past + 1;
    assert(of->steps <= MOST_WALK_STEPS);
    of->knots[0] = history_midweek(times, times->asked).day;
    of->knots[1] = times->now.day;
    for (size_t i = 0; i < past; i++)
        of->knots[i + 2] = of->knots[i + 1] - span * pow(growth, (double)i) / whole;
}

gp_circumstances circumstances_make(const records *all)
{
    if (all == NULL || !records_are_of_shop(all))
        return (gp_circumstances){0};
    gp_circumstances out = {.history = &all->history};
    out.wear_is_column =
        column_find_role(all->schema.columns, all->schema.count, ROLE_NOZZLE_HOURS) != NO_COLUMN;
    number_sources(&out, all);
    if (all->history.has_time)
        place_knots(&out);
    return out;
}

double circumstances_time(const record_facts *facts)
{
    const int turn = facts->kind != RECORD_JOB ? 1 : facts->has_failed ? 2 : 0;
    return facts->when.day + TURN * turn;
}

record_facts circumstances_of_question(moment when, bool is_timed)
{
    return (record_facts){
        .kind = RECORD_TEST, .source = NO_SOURCE, .is_timed = is_timed, .when = when};
}

static void put(gp_term_list *to, hyperparameter sigma, double size, double value)
{
    if (to->terms != NULL)
        to->terms[to->count] = (gp_term){sigma, size, 0};
    if (to->values != NULL)
        to->values[to->count] = value;
    to->count++;
}

static bool is_of_chart(const gp_circumstances *of, const record_facts *facts, size_t chart)
{
    return facts->kind == RECORD_CHART && of->slots[facts->source] == chart;
}

void circumstances_list_own(const gp_circumstances *of, const gp_situation *at, gp_term_list *out)
{
    for (size_t chart = 0; chart < of->charts; chart++) {
        const double is_in = is_of_chart(of, &at->facts, chart);
        put(out, SIGMA_CHART_MATERIAL, 1, is_in);
        put(out, SIGMA_CHART_MATERIAL, SLOPE_OF_LEVEL, is_in * at->along);
    }
}

static void list_time(const gp_circumstances *of, const record_facts *facts, gp_term_list *out)
{
    const double is_own = facts->kind != RECORD_CHART;
    const moment when = facts->when;
    const uint32_t last = of->history->now.nozzle;
    if (of->has_untimed_cuts)
        put(out, SIGMA_EARLIER_WEAR, 1, facts->is_timed && when.nozzle == 0);
    if (!of->wear_is_column)
        put(out, SIGMA_WEAR, 1, is_own * when.age);
    for (uint32_t back = 0; back <= last && back < MOST_NOZZLES && last > 0; back++) {
        const double is_in = is_own * (when.nozzle == last - back);
        put(out, SIGMA_WEAR, RATE_OF_NOZZLE, is_in * when.age);
        put(out, SIGMA_NOZZLE, 1, is_in);
    }
    for (size_t i = 0; i < of->steps; i++) {
        const double days = of->knots[i] - of->knots[i + 1];
        put(out, SIGMA_WALK, sqrt(days),
            is_own * fmin(fmax((when.day - of->knots[i + 1]) / days, 0), 1));
    }
    for (const gp_jump *at = of->jumps; at < of->jumps + of->jump_count; at++)
        put(out, SIGMA_JUMP, at->size,
            facts->is_timed && circumstances_time(facts) >= at->time &&
                !(at->is_wear && when.nozzle > 0));
}

void circumstances_list_shared(const gp_circumstances *of, const gp_situation *at,
                               gp_term_list *out)
{
    const record_facts *facts = &at->facts;
    for (size_t chart = 0; chart < of->charts; chart++) {
        const double is_in = is_of_chart(of, facts, chart);
        put(out, SIGMA_CHART_LEVEL, 1, is_in);
        put(out, SIGMA_CHART_SLOPE, 1, is_in * at->along);
        put(out, SIGMA_CHART_SLOPE, CURVE_OF_SLOPE, is_in * at->along * at->along);
        put(out, SIGMA_SAG, SAG_OF_CHART, is_in * at->sag);
        put(out, SIGMA_CHART_QUALITY, 1, is_in * at->log_quality);
    }
    const bool is_question = facts->source == NO_SOURCE;
    for (size_t sheet = 0; sheet < of->sheets; sheet++)
        put(out, SIGMA_SHEET, 1,
            !is_question && facts->kind != RECORD_CHART && of->slots[facts->source] == sheet);
    if (of->sheets > 0)
        put(out, SIGMA_SHEET, 1, is_question);
    if (of->steps > 0)
        list_time(of, facts, out);
}

double circumstances_prior(const gp_circumstances *of, const record_facts *facts)
{
    return of->steps > 0 && !of->wear_is_column ? WEAR_A_DAY * facts->when.age : 0;
}
