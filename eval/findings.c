#include "eval/findings.h"

#include <stdlib.h>

#include "base/memory.h"
#include "data/history/date.h"

static const struct {
    const char *one;
    const char *many;
} kind_names[] = {[RECORD_LIMIT] = {"measured limit", "measured limits"},
                  [RECORD_CHART] = {"cell of a chart", "cells of a chart"},
                  [RECORD_TEST] = {"stepped test", "stepped tests"},
                  [RECORD_JOB] = {"job", "jobs"}};

static char *describe_bias(const source_finding *chart)
{
    const double percent = round(100 * expm1(chart->bias));
    if (!chart->is_checked || isnan(percent))
        return text_copy(", which no cut has checked");
    if (percent == 0)
        return text_copy(", as fast as your machine");
    return text_format(", %.0f%% %s than your machine", fabs(percent),
                       percent > 0 ? "faster" : "slower");
}

static char *describe_failures(size_t failed)
{
    return failed > 0 ? text_format(", of which %zu failed", failed)
                      : text_copy(", of which none failed");
}

char *findings_describe_source(const findings *of, const records *all, size_t source)
{
    const source_finding *found = &of->sources[source];
    size_t counts[COUNT_OF(kind_names)] = {0};
    size_t failed = 0;
    text_list parts = {0};
    for (size_t i = 0; i < all->count && records_are_of_shop(all); i++) {
        if (all->history.facts[i].source != source)
            continue;
        counts[records_kind(all, i)]++;
        failed += records_kind(all, i) == RECORD_JOB && records_known(all, i).low == 0;
    }
    for (size_t kind = 0; kind < COUNT_OF(kind_names); kind++) {
        char *more = kind == RECORD_CHART ? describe_bias(found)
                     : kind == RECORD_JOB ? describe_failures(failed)
                                          : text_copy("");
        if (counts[kind] > 0)
            text_list_add(&parts, "%zu %s%s", counts[kind],
                          counts[kind] == 1 ? kind_names[kind].one : kind_names[kind].many, more);
        free(more);
    }
    if (found->slips > 0)
        text_list_add(&parts, "%zu taken for %s", found->slips,
                      found->slips == 1 ? "a slip" : "slips");
    char *text = parts.count > 0 ? text_list_join(&parts, parts.count) : text_copy("no cuts");
    text_list_free(&parts);
    return text;
}

char *findings_describe_validity(const records *all)
{
    const history *past = &all->history;
    if (!past->has_time)
        return NULL;
    if (!past->has_dates)
        return text_copy("for about a week after the last record");
    return text_format("until %s", date_format(past->asked.day).text);
}

const jump_finding *findings_recent_loss(const findings *of, const history *times)
{
    const jump_finding *latest = NULL;
    for (const jump_finding *at = of->jumps; at < of->jumps + of->jump_count; at++)
        latest = latest == NULL || at->day > latest->day ? at : latest;
    const bool is_recent = latest != NULL && latest->day > times->now.day - 2 * DAYS_A_WEEK;
    return is_recent && latest->size < 0 ? latest : NULL;
}

void findings_free(findings *of)
{
    free(of->sources);
    free(of->condition);
    *of = (findings){0};
}
