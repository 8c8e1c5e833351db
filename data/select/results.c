#include "data/select/results.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "data/history/sources.h"
#include "data/history/timeline.h"

enum {
    MOST_NAMED = 10,
    FEWEST_STEPS_IN_LOG = 4
};

/* Measurements of one plate differ by less than this factor. */
#define OTHER_PLATE 1.03

typedef struct {
    const table *from;
    const double *speeds;
    size_t *settings; /* the columns that are the same all through a test */
    size_t setting_count;
    bool *keep;
    interval *known; /* by row of the table */
    bool *is_test;   /* likewise */
    text_list contradictions;
} gathering;

/* The nozzle ages during a test, so its hours are no setting. */
static void find_settings(gathering *work, const schema *columns, const size_t *sources)
{
    const table *from = work->from;
    work->settings = memory_array(from->column_count, sizeof *work->settings);
    for (size_t k = 0; k < from->column_count; k++) {
        const role meaning = from->columns[k].role;
        bool is_setting = meaning != ROLE_NONE && meaning != ROLE_SPEED && meaning < ROLE_OUTCOME;
        for (size_t j = 0; j < columns->count; j++)
            is_setting |= sources[j] == k;
        if (is_setting && k != sources[columns->measured] && meaning != ROLE_NOZZLE_HOURS)
            work->settings[work->setting_count++] = k;
    }
}

/* With NaN last, and equal to itself. */
static int compare_values(double a, double b)
{
    return isnan(a) || isnan(b) ? !isnan(b) - !isnan(a) : (a > b) - (a < b);
}

/* Zero for rows that could be steps of one test. */
static int compare_tests(const gathering *work, size_t a, size_t b)
{
    const table *from = work->from;
    int order = compare_values(from->origins[a].file, from->origins[b].file);
    if (order == 0)
        order = compare_values(from->verdicts[a].test, from->verdicts[b].test);
    if (order == 0)
        order = compare_values(floor(from->verdicts[a].day), floor(from->verdicts[b].day));
    if (order == 0)
        order = compare_values(from->verdicts[a].nozzle, from->verdicts[b].nozzle);
    for (size_t k = 0; order == 0 && k < work->setting_count; k++) {
        const double *values = from->cells[work->settings[k]].values;
        order = compare_values(values[a], values[b]);
    }
    return order;
}

/* Brings each numbered test's rows together, and leaves the others in the file's order. */
static int compare_rows(const void *left, const void *right, void *context)
{
    const gathering *work = context;
    const size_t a = *(const size_t *)left;
    const size_t b = *(const size_t *)right;
    const bool a_is_loose = isnan(work->from->verdicts[a].test);
    const bool b_is_loose = isnan(work->from->verdicts[b].test);
    const int order =
        a_is_loose || b_is_loose ? a_is_loose - b_is_loose : compare_tests(work, a, b);
    return order != 0 ? order : (a > b) - (a < b);
}

static bool are_other_jobs(const table *from, size_t a, size_t b)
{
    const cut_verdict *first = &from->verdicts[a];
    const cut_verdict *second = &from->verdicts[b];
    return isnan(first->test) && first->job != 0 && second->job != 0 && first->job != second->job;
}

/* How many of these rows are the first one's test. */
static size_t count_steps(const gathering *work, const size_t *rows, size_t count)
{
    const double *speeds = work->speeds;
    const bool is_numbered = !isnan(work->from->verdicts[rows[0]].test);
    size_t steps = 1;
    while (
        steps < count && compare_tests(work, rows[0], rows[steps]) == 0 &&
        !are_other_jobs(work->from, rows[0], rows[steps]) &&
        !are_other_jobs(work->from, rows[steps - 1], rows[steps]) &&
        (is_numbered ||
         (speeds[rows[steps]] - speeds[rows[steps - 1]]) * (speeds[rows[1]] - speeds[rows[0]]) > 0))
        steps++;
    return steps;
}

/* In a log, like jobs follow each other now and then. So a file's unnumbered rows are tests only if
 * most of them come in steps, or where enough steps leave no doubt. */
static bool *find_stepped_sources(const gathering *work, const size_t *rows, size_t count)
{
    const table *from = work->from;
    double *balance = memory_array(from->file_names.count, sizeof *balance);
    bool *is_stepped = memory_array(from->file_names.count, sizeof *is_stepped);
    for (size_t first = 0, steps; first < count; first += steps) {
        const cut_verdict *cut = &from->verdicts[rows[first]];
        steps = count_steps(work, rows + first, count - first);
        if (isnan(cut->test))
            balance[cut->source] += steps > 1 ? (double)steps : -1;
        is_stepped[cut->source] = balance[cut->source] > 0;
    }
    free(balance);
    return is_stepped;
}

/* Keeps the row of the slowest failure, or else of the fastest pass. */
static void combine_steps(gathering *work, const size_t *rows, size_t count)
{
    const table *from = work->from;
    interval known = {0, INFINITY};
    size_t kept = rows[0];
    for (size_t i = 0; i < count; i++) {
        work->keep[rows[i]] = false;
        if (from->verdicts[rows[i]].result == CUT_FAILED && work->speeds[rows[i]] < known.high) {
            known.high = work->speeds[rows[i]];
            kept = rows[i];
        }
    }
    for (size_t i = 0; i < count; i++) {
        const double speed = work->speeds[rows[i]];
        if (from->verdicts[rows[i]].result != CUT_PASSED || speed <= known.low)
            continue;
        if (speed >= known.high) {
            text_list_take(&work->contradictions,
                           records_place(&from->files, from->origins[rows[i]]));
            continue;
        }
        known.low = speed;
        kept = isfinite(known.high) ? kept : rows[i];
    }
    work->keep[kept] = true;
    work->known[kept] = known;
    work->is_test[kept] = count > 1 || !isnan(from->verdicts[kept].test);
}

static void combine_tests(gathering *work)
{
    const table *from = work->from;
    size_t *rows = memory_array(from->count, sizeof *rows);
    size_t count = 0;
    for (size_t i = 0; i < from->count; i++) {
        work->known[i] = (interval){work->speeds[i], work->speeds[i]};
        if (work->keep[i] && from->verdicts[i].result != CUT_AT_LIMIT)
            rows[count++] = i;
    }
    qsort_r(rows, count, sizeof *rows, compare_rows, work);
    bool *is_stepped = find_stepped_sources(work, rows, count);
    for (size_t first = 0; first < count;) {
        const cut_verdict *cut = &from->verdicts[rows[first]];
        size_t steps = count_steps(work, rows + first, count - first);
        if (isnan(cut->test) && !is_stepped[cut->source] && steps < FEWEST_STEPS_IN_LOG)
            steps = 1;
        combine_steps(work, rows + first, steps);
        first += steps;
    }
    free(is_stepped);
    free(rows);
}

/* Takes over `places`. */
static void warn_of(const table *from, const char *what, text_list *places, message_list *warnings)
{
    message_add_listing(warnings, CODE_RECORDS_SKIPPED, places, MOST_NAMED, "%s%s%s: {}",
                        from->files.count == 1 ? from->files.items[0] : "",
                        from->files.count == 1 ? ": " : "", what);
}

/* Some write only their passes. Where no step of a numbered test failed, the first faster step
 * that was left empty is taken for its failure, which can only make the speeds too slow. */
static void close_open_tests(gathering *work, const bool *was_complete, message_list *warnings)
{
    const table *from = work->from;
    text_list places = {0};
    size_t *open = memory_array(from->count, sizeof *open);
    size_t count = 0;
    for (size_t i = 0; i < from->count; i++)
        if (work->keep[i] && isinf(work->known[i].high) && !isnan(from->verdicts[i].test))
            open[count++] = i;
    for (size_t i = 0; i < from->count; i++) {
        if (!was_complete[i] || from->verdicts[i].result != CUT_UNFILLED)
            continue;
        for (const size_t *test = open; test < open + count; test++) {
            interval *known = &work->known[*test];
            if (compare_tests(work, *test, i) != 0 || work->speeds[i] <= known->low)
                continue;
            if (isinf(known->high))
                text_list_take(&places, records_place(&from->files, from->origins[i]));
            known->high = fmin(known->high, work->speeds[i]);
        }
    }
    warn_of(from, "left empty after a test's last pass, and so taken for a failure", &places,
            warnings);
    free(open);
}

/* Whether a row is the next step of the row before it in all but its thicker plate. Without a
 * test's number, only counting up by one shows that. */
static bool steps_to_thicker_plate(const gathering *work, size_t row)
{
    const table *from = work->from;
    bool is_thicker = false;
    if (from->origins[row].file != from->origins[row - 1].file ||
        from->verdicts[row].result == CUT_AT_LIMIT ||
        compare_values(from->verdicts[row].test, from->verdicts[row - 1].test) != 0 ||
        are_other_jobs(from, row - 1, row) ||
        compare_values(floor(from->verdicts[row].day), floor(from->verdicts[row - 1].day)) != 0 ||
        !(work->speeds[row] > work->speeds[row - 1]))
        return false;
    for (size_t k = 0; k < work->setting_count; k++) {
        const double *values = from->cells[work->settings[k]].values;
        if (role_is_depth_or_thickness(from->columns[work->settings[k]].role))
            is_thicker = isnan(from->verdicts[row].test)
                             ? values[row] == values[row - 1] + 1
                             : values[row] > OTHER_PLATE * values[row - 1];
        else if (compare_values(values[row], values[row - 1]) != 0)
            return false;
    }
    return is_thicker;
}

/* A spreadsheet counts up where a cell is dragged down. */
static void check_plates(const gathering *work, message_list *warnings)
{
    const table *from = work->from;
    text_list places = {0};
    for (size_t i = 1; i < from->count; i++)
        if (steps_to_thicker_plate(work, i))
            text_list_take(&places, records_place(&from->files, from->origins[i]));
    warn_of(from,
            "a test has one plate, and the speeds come out too fast where its thickness grows from "
            "step to step; correct",
            &places, warnings);
}

static void check_passes(const gathering *work, message_list *warnings)
{
    const table *from = work->from;
    text_list places = {0};
    for (size_t i = 0; i < from->count; i++)
        if (work->keep[i] && work->known[i].low == 0 && !isnan(from->verdicts[i].test))
            text_list_take(&places, records_place(&from->files, from->origins[i]));
    warn_of(from,
            "a test in which no step went through bends its material's speeds; if a clog or a "
            "failed pierce "
            "spoiled it, remove it, and else cut it again more slowly",
            &places, warnings);
}

static void skip_without_result(const table *from, bool *keep, message_list *warnings)
{
    text_list places = {0};
    for (size_t i = 0; i < from->count; i++) {
        keep[i] &= !from->verdicts[i].is_spoiled;
        if (keep[i] && from->verdicts[i].result == CUT_UNFILLED) {
            keep[i] = false;
            text_list_take(&places, records_place(&from->files, from->origins[i]));
        }
    }
    warn_of(from, "skipped for want of a result", &places, warnings);
}

static bool check_usable(const table *from, const schema *columns, const size_t *sources,
                         error *err)
{
    for (size_t k = 0; k < columns->count; k++)
        if (sources[k] != NO_COLUMN && from->cells[sources[k]].is_result)
            return FAIL(err,
                        "%s: column %s says whether each cut went through, so it cannot be an "
                        "input; " CHOICE("column", "other=%s") " says that it does not",
                        from->files.items[0], from->columns[sources[k]].name,
                        from->columns[sources[k]].name);
    const double *speeds = from->cells[sources[columns->measured]].values;
    for (size_t i = 0; i < from->count; i++)
        if (speeds[i] == 0)
            return FAIL(err, "%s: line %u: a speed of 0 is no cut; remove the record",
                        from->files.items[from->origins[i].file], from->origins[i].line);
    return from->verdict_problem == NULL || FAIL(err, "%s", from->verdict_problem);
}

/* A model of depth takes a plate's thickness as the depth that the jet reached, which is too much
 * for a failure and too little for a pass. */
static bool check_depths(const table *from, size_t measured, message_list *warnings, error *err)
{
    if (from->columns[measured].role != ROLE_THICKNESS || !table_has_results(from))
        return true;
    for (size_t i = 0; i < from->count; i++)
        if (from->verdicts[i].result == CUT_FAILED)
            return FAIL(err,
                        "%s: line %u: this cut failed, and a model of depth needs the depth that "
                        "it reached; record that, or train with " CHOICE("measured", "speed"),
                        from->files.items[from->origins[i].file], from->origins[i].line);
    message_add(warnings, CODE_LIMIT_NOT_FOUND,
                "%s: a model of depth takes each thickness as the deepest that the jet could go; "
                "to learn from passes, train with " CHOICE("measured", "speed"),
                from->files.items[0]);
    return from->verdict_problem == NULL || FAIL(err, "%s", from->verdict_problem);
}

static void check_unread(const table *from, size_t measured, message_list *warnings)
{
    const role meaning = from->columns[measured].role;
    for (size_t s = 0; s < from->file_names.count; s++)
        if (from->sources[s].unread_results != NULL &&
            (meaning == ROLE_SPEED || meaning == ROLE_THICKNESS))
            message_add(warnings, CODE_RESULT_UNREAD,
                        "%s: column %s is not read as results, so each speed is taken for a "
                        "limit; if a cut did not go through, write pass or fail in every row",
                        from->file_names.items[s], from->sources[s].unread_results);
}

static void combine_results(gathering *work, const schema *columns, const size_t *sources,
                            message_list *warnings)
{
    const table *from = work->from;
    find_settings(work, columns, sources);
    bool *was_complete = memory_copy(work->keep, from->count, sizeof *was_complete);
    check_plates(work, warnings);
    skip_without_result(from, work->keep, warnings);
    combine_tests(work);
    close_open_tests(work, was_complete, warnings);
    check_passes(work, warnings);
    warn_of(from, "passed, though a step no faster failed, so only the failure counts",
            &work->contradictions, warnings);
    free(was_complete);
    free(work->settings);
}

static record_facts facts_of(const gathering *work, size_t row)
{
    const cut_verdict *cut = &work->from->verdicts[row];
    record_facts facts = {.kind = RECORD_LIMIT, .reason = cut->reason, .source = cut->source};
    if (work->from->sources[cut->source].is_chart)
        facts.kind = RECORD_CHART;
    else if (cut->result != CUT_AT_LIMIT)
        facts.kind = work->is_test[row] ? RECORD_TEST : RECORD_JOB;
    facts.has_failed = facts.kind == RECORD_JOB && cut->result == CUT_FAILED;
    return facts;
}

/* The column whose blanks the nozzle's age can fill, or NO_COLUMN. */
static size_t find_hours(const table *from, const schema *columns, const size_t *sources)
{
    const size_t k = column_find_role(columns->columns, columns->count, ROLE_NOZZLE_HOURS);
    return k != NO_COLUMN && sources[k] != NO_COLUMN && table_has_results(from) &&
                   columns->columns[columns->measured].role == ROLE_SPEED
               ? k
               : NO_COLUMN;
}

static void describe_kept(records *out, const gathering *work, const size_t *sources)
{
    const table *from = work->from;
    const size_t width = out->schema.count;
    const size_t hours = find_hours(from, &out->schema, sources);
    size_t *rows = memory_array(out->count, sizeof *rows);
    out->known = memory_array(out->count, sizeof *out->known);
    out->history.facts = memory_array(out->count, sizeof *out->history.facts);
    for (size_t i = 0, record = 0; i < from->count; i++) {
        if (!work->keep[i])
            continue;
        const interval known = out->known[record] = work->known[i];
        if (records_is_limit(out, record) && known.low < known.high)
            out->values[record * width + out->schema.measured] = sqrt(known.low * known.high);
        out->history.facts[record] = facts_of(work, i);
        rows[record++] = i;
    }
    timeline_fill(out, from, rows);
    for (size_t i = 0; i < out->count && hours != NO_COLUMN; i++)
        if (isnan(out->values[i * width + hours]))
            out->values[i * width + hours] = out->history.facts[i].when.age * NOZZLE_HOURS_A_DAY /
                                             unit_hours(&from->columns[sources[hours]].unit);
    free(rows);
}

void results_find_complete(const table *from, const schema *columns, const size_t *sources,
                           size_t count, bool *keep, message_list *warnings)
{
    size_t *needed = memory_copy(sources, count, sizeof *needed);
    const size_t hours = find_hours(from, columns, sources);
    if (hours != NO_COLUMN)
        needed[hours] = NO_COLUMN;
    records_find_complete(from, needed, count, keep, warnings);
    free(needed);
}

bool results_gather(records *out, const table *from, const size_t *sources, bool *keep,
                    message_list *warnings, error *err)
{
    const size_t speed = out->schema.measured;
    const bool has_results = table_has_results(from);
    check_unread(from, sources[speed], warnings);
    if (has_results && !sources_check_machines(from, sources, out->schema.count, err))
        return false;
    if (out->schema.columns[speed].role != ROLE_SPEED || !sources_have_history(from)) {
        records_gather(out, from, sources, keep);
        return check_depths(from, sources[speed], warnings, err);
    }
    if (has_results && !check_usable(from, &out->schema, sources, err))
        return false;
    gathering work = {.from = from,
                      .speeds = from->cells[sources[speed]].values,
                      .keep = keep,
                      .known = memory_array(from->count, sizeof *work.known),
                      .is_test = memory_array(from->count, sizeof *work.is_test)};
    combine_results(&work, &out->schema, sources, warnings);
    records_gather(out, from, sources, keep);
    describe_kept(out, &work, sources);
    free(work.is_test);
    free(work.known);
    return true;
}
