#include "data/history/turns.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

/* In hours: five times a nozzle's usual life. More is the machine's own meter. */
#define MOST_NOZZLE_HOURS 500.0

/* A cut, or a change that has a row of its own. */
typedef struct {
    double day;
    size_t place;
    cut_verdict *cut;
    nozzle_change change;
} step;

typedef struct {
    size_t rises, falls;
} trend;

static void count_move(trend *of, double before, double after)
{
    of->rises += after > before;
    of->falls += after < before;
}

static void read_hours(table *of)
{
    const size_t k = column_find_role(of->columns, of->column_count, ROLE_NOZZLE_HOURS);
    if (k == NO_COLUMN || of->cells[k].kind != KIND_NUMBER)
        return;
    const double to_hours = unit_hours(&of->columns[k].unit);
    for (size_t i = 0; i < of->count; i++)
        if (of->cells[k].values[i] >= 0)
            of->verdicts[i].hours = to_hours * of->cells[k].values[i];
    of->sources->names_hours = of->sources->has_hours = true;
}

/* Sorting a sheet by its dates leaves each day's rows as they were; their times or hours show it.
 */
static bool runs_backward(const table *of, bool *is_sorted)
{
    trend days = {0};
    trend within = {0};
    for (size_t i = 1; i < of->count; i++) {
        const cut_verdict *before = &of->verdicts[i - 1];
        const cut_verdict *cut = &of->verdicts[i];
        count_move(&days, floor(before->day), floor(cut->day));
        if (floor(before->day) == floor(cut->day)) {
            count_move(&within, before->day, cut->day);
            count_move(&within, before->hours, cut->hours);
        }
    }
    /* A few rows may have been entered late. */
    *is_sorted = 4 * size_min(days.rises, days.falls) <= days.rises + days.falls;
    return *is_sorted && days.falls > days.rises && within.rises <= within.falls;
}

static int compare_steps(const void *left, const void *right)
{
    const step *a = left;
    const step *b = right;
    if (a->day < b->day || a->day > b->day)
        return a->day < b->day ? -1 : 1;
    return (a->place > b->place) - (a->place < b->place);
}

static step *list_steps(table *of, bool is_backward, size_t count)
{
    const table_source *source = of->sources;
    step *steps = memory_array(count, sizeof *steps);
    for (size_t place = 0, row = 0, c = 0; place < count; place++) {
        step *at = &steps[is_backward ? count - 1 - place : place];
        if (c < source->change_count && source->changes[c].row <= row)
            at->change = source->changes[c++];
        else
            at->cut = &of->verdicts[row++];
        at->day = at->cut != NULL ? at->cut->day : at->change.day;
    }
    for (size_t i = 0; i < count; i++) {
        steps[i].place = i;
        if (i > 0 && steps[i].day == floor(steps[i - 1].day)) /* it has no time of day */
            steps[i].day = steps[i - 1].day;
    }
    if (source->is_dated)
        qsort(steps, count, sizeof *steps, compare_steps);
    return steps;
}

/* A nozzle's hours fall only when it is changed. One fall proves nothing, however short the log. */
static void check_hours(table *of, const step *steps, size_t count, bool is_sorted)
{
    table_source *source = of->sources;
    const cut_verdict *before = NULL;
    size_t moves = 0;
    size_t falls = 0;
    double most = 0;
    for (const step *at = steps; at < steps + count; at++) {
        before = at->cut == NULL || at->cut->notes_nozzle ? NULL : before;
        if (at->cut == NULL || isnan(at->cut->hours))
            continue;
        if (before != NULL && (is_sorted || before->day != at->cut->day)) {
            moves++;
            falls += at->cut->hours < before->hours;
        }
        most = fmax(most, at->cut->hours);
        before = at->cut;
    }
    source->is_shuffled = falls > 1 && 4 * falls > moves;
    if (!source->is_dated || !(source->is_shuffled || most > MOST_NOZZLE_HOURS))
        return;
    message_add(&source->notes, CODE_HISTORY_ASSUMED,
                "%s: its hours %s, so they are not taken for the nozzle's age", of->files.items[0],
                source->is_shuffled ? "rise and fall" : "are more than a nozzle lasts");
    source->has_hours = source->is_shuffled = false;
    for (size_t i = 0; i < of->count; i++)
        of->verdicts[i].hours = NAN;
}

/* A note that is repeated from row to row is of one change. The hours start one nozzle a day. */
static void number_steps(table *of, const step *steps, size_t count)
{
    table_source *source = of->sources;
    double hours = NAN;
    double changed_on = NAN;
    bool is_fresh = false;
    source->change_count = 0;
    for (size_t i = 0; i < count; i++) {
        cut_verdict *cut = steps[i].cut;
        nozzle_change change = steps[i].change;
        bool is_change = true;
        if (cut != NULL) {
            const size_t row = (size_t)(cut - of->verdicts);
            change = (nozzle_change){.line = of->origins[row].line, .row = (uint32_t)row};
            change.day = cut->day;
            is_change = cut->notes_nozzle ? !is_fresh
                                          : !source->is_shuffled && floor(cut->day) != changed_on &&
                                                turns_hours_restart(hours, cut->hours);
        }
        if (is_change) {
            change.turn = 2 * (uint32_t)i;
            table_source_add_change(source, change);
            changed_on = floor(change.day);
            hours = NAN;
        }
        is_fresh = cut == NULL || cut->notes_nozzle;
        if (cut != NULL) {
            cut->turn = 2 * (uint32_t)i + 1;
            cut->nozzle = (uint32_t)source->change_count;
            hours = isnan(cut->hours) ? hours : cut->hours;
        }
    }
}

void turns_find(table *of)
{
    const size_t count = of->count + of->sources->change_count;
    bool is_sorted;
    read_hours(of);
    if (!of->sources->is_dated && !of->sources->has_hours && !table_has_results(of))
        return;
    step *steps = list_steps(of, runs_backward(of, &is_sorted), count);
    check_hours(of, steps, count, is_sorted);
    number_steps(of, steps, count);
    free(steps);
}
