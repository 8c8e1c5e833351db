#include "cli/output/summary.h"

#include <math.h>
#include <stdlib.h>

#include "cli/output/print.h"
#include "eval/safety/weak_spots.h"

/* A sound machine's limit differs by some 3% from cut to cut, which alone costs this much at 95%.
 */
#define LEAST_REAL_MARGIN 0.048

static number_text percent(double share)
{
    return number_format(100 * share, share < 1 ? 2 : 3);
}

static void print_simulated(const records *all, const held_table *held)
{
    if (all->simulated || held->model->network.origin.simulated)
        puts("These figures rest on simulated cuts.\n");
}

static void print_error(const column *target, const metrics *figures, const char *which)
{
    if (!isnan(figures->aard_percent))
        printf("How far off:  the predicted %s is typically off by %s%%, on %s\n", target->name,
               percent(figures->aard_percent / 100).text, which);
    else if (!isnan(figures->rmse))
        printf("How far off:  the predicted %s is typically off by %s%s%s, on %s\n", target->name,
               number_format(figures->rmse, 2).text, unit_gap(&target->unit), target->unit.symbol,
               which);
    else
        puts("How far off:  not known; that takes more limit speeds or stepped tests");
}

static void print_safety(const held_table *held, const metrics *figures)
{
    const char *bound = figures->uses_upper ? "Upper bound:" : "Lower bound:";
    const char *label = model_answers_speed(held->model) ? "Safe speed: " : bound;
    const number_text promised = number_format(100 * held->model->network.bounds.confidence, 4);
    if (figures->judged == 0)
        printf("%s  promises to hold %s%% of the time; these records cannot check that\n", label,
               promised.text);
    else
        printf("%s  held in %.0f of %zu records (%s%%), and promises %s%%\n", label,
               metrics_held(figures) * (double)figures->judged, figures->judged,
               number_format(100 * metrics_held(figures), 3).text, promised.text);
}

static void print_given_away(const held_table *held)
{
    const bool is_speed = model_answers_speed(held->model);
    if (!isnan(held->groups[0].given_away))
        printf("Gives away:   %s%% of the %s, on average\n",
               percent(fmax(held->groups[0].given_away, 0)).text,
               is_speed ? "speed that would just cut through" : "recorded value");
}

static void print_doubt_of_margin(const held_table *held, const metrics *figures)
{
    if (model_answers_speed(held->model) &&
        figures->coverage >= held->model->network.bounds.confidence &&
        held->groups[0].given_away < LEAST_REAL_MARGIN)
        puts("              Real cuts scatter more than these records. If they come from a chart,\n"
             "              the safe speed is little safer than that chart: give it as --chart "
             "FILE.");
}

static void print_weakest(const held_table *held)
{
    const held_group *weakest = weak_spots_group(held);
    if (weakest == NULL)
        return;
    char *name = held_group_name(held, weakest);
    if (weakest->falls_short)
        printf("Weakest:      %s, where it held only %.0f%% of the time\n", name,
               100 * held_share(weakest));
    else
        printf("Weakest:      %s, where it gives away %s%%\n", name,
               percent(fmax(weakest->given_away, 0)).text);
    free(name);
}

static void print_next_cut(const held_table *held, const records *all)
{
    const column *columns = held->model->schema.columns;
    const held_group *weakest = weak_spots_group(held);
    next_cut next;
    if (!weak_spots_next_cut(held->model, all, &next))
        return;
    fputs("Cut next:     ", stdout);
    if (weakest != NULL && weakest->falls_short) {
        char *name = held_group_name(held, weakest);
        printf("a stepped test of %s, starting well below the safe speed\n", name);
        free(name);
        return;
    }
    if (next.material != NO_COLUMN && columns[next.material].role != ROLE_MATERIAL)
        printf("%s ", columns[next.material].name);
    if (next.material != NO_COLUMN)
        printf("%s, ", columns[next.material].categories.items[(size_t)next.row[next.material]]);
    printf("%s%s%s, where the safe speed lies furthest (%s%%) below the estimate\n",
           number_format(next.row[next.thickness], 3).text, unit_gap(&columns[next.thickness].unit),
           columns[next.thickness].unit.symbol, percent(next.margin).text);
}

static void print_own_error(const findings *shop, const metrics *figures)
{
    if (figures->limits >= FEWEST_TO_TELL)
        printf("How far off:  typically %s%%, on %zu of your own tests that it had not seen\n",
               percent(figures->aard_percent / 100).text, figures->limits);
    else
        printf("How far off:  your own tests are too few to tell; the model expects about %s%%\n",
               percent(shop->expected_error).text);
}

/* Jobs tell how often a cut fails, and tests how much room is left. */
static void print_own_safety(const records *all, const score *unseen, double promised)
{
    judgement *each = score_judge_all(all, unseen->part, all->schema.target, unseen->target);
    size_t judged[2] = {0, 0};
    size_t failed[2] = {0, 0};
    for (size_t i = 0; i < unseen->part.count; i++) {
        const size_t record = unseen->part.index[i];
        const size_t is_job = !records_is_limit(all, record);
        judged[is_job] += each[i].verdict != HELD_UNKNOWN || each[i].is_slower_pass;
        failed[is_job] += each[i].verdict == HELD_NO;
    }
    free(each);
    printf("Safe speed:   promises to hold %s%% of the time",
           number_format(100 * promised, 4).text);
    if (judged[0] + judged[1] < (size_t)(1 / (1 - promised)))
        fputs("; your own cuts are too few to tell", stdout);
    putchar('\n');
    if (judged[0] > 0)
        printf("              held in %zu of %zu tests, each unseen\n", judged[0] - failed[0],
               judged[0]);
    if (judged[1] > 0)
        printf("              held in %zu of %zu jobs at it or slower, each week by the weeks "
               "before\n",
               judged[1] - failed[1], judged[1]);
}

void summary_print_shop(const records *all, const score *unseen, const held_table *held,
                        const findings *shop)
{
    char *validity = findings_describe_validity(all);
    print_simulated(all, held);
    print_own_error(shop, &unseen->on_target);
    print_own_safety(all, unseen, held->model->network.bounds.confidence);
    print_given_away(held);
    if (validity != NULL)
        printf("Holds:        %s\n", validity);
    print_weakest(held);
    print_next_cut(held, all);
    for (size_t i = 0; i < all->file_names.count; i++) {
        char *told = findings_describe_source(shop, all, i);
        printf("%s %s: %s\n", i == 0 ? "\nFiles:       " : "             ",
               all->file_names.items[i], told);
        free(told);
    }
    free(validity);
}

void summary_print(const records *all, const metrics *figures, const held_table *held,
                   const char *which)
{
    print_simulated(all, held);
    print_error(&all->schema.columns[all->schema.target], figures, which);
    print_safety(held, figures);
    print_given_away(held);
    print_doubt_of_margin(held, figures);
    print_weakest(held);
    print_next_cut(held, all);
}
