#include "plan/advise.h"

#include <stdlib.h>

#include "cli/output/messages.h"
#include "cli/output/print.h"
#include "cli/planning.h"
#include "plan/dials/untried.h"
#include "plan/limit.h"

static const flag flags[] = {
    {"limit", "'MODEL<=VALUE'",
     "keep another model's upper bound at most this (>= for its lower); repeatable"},
    {NULL, NULL, NULL}};

static void print_json(const job *of, const advice *found)
{
    json_t *front = json_array();
    for (const offer *at = found->front; at < found->front + found->count; at++)
        json_push(front, json_of_quote(of, at->at, &at->quote));
    json_print(json_pack("{sO sO so ss sb}", "cheapest", json_array_get(front, 0), "fastest",
                         json_array_get(front, found->count - 1), "front", front, "unit",
                         job_speed_unit(of)->symbol, "simulated",
                         of->model->network.origin.simulated));
}

static void add_figures(text_table *shown, const job *of, const offer *ends[2])
{
    static const char *const names[] = {"cost of a metre", "  machine time", "  electricity",
                                        "  abrasive", "  water"};
    for (const limit *imposed = of->limits; imposed < of->limits + of->limit_count; imposed++) {
        const column *limited = limit_column(imposed);
        bool untested;
        table_cell(shown, "%s, at %s", limited->name, imposed->at_least ? "least" : "most");
        for (size_t i = 0; i < 2; i++)
            table_cell(
                shown, "%s",
                number_format(
                    limit_bound(of, imposed, ends[i]->at, ends[i]->quote.speed, &untested), 4)
                    .text);
        table_cell(shown, "%s", limited->unit.symbol);
    }
    for (size_t row = 0; row < 5; row++) {
        table_cell(shown, "%s", names[row]);
        for (size_t i = 0; i < 2; i++) {
            const cost split = ends[i]->quote.per_metre;
            table_cell(shown, "%.3f",
                       (const double[]){cost_total(split), split.machine, split.electricity,
                                        split.abrasive, split.water}[row]);
        }
        table_cell(shown, "%s", "");
    }
}

static void print_ends(const job *of, const advice *found)
{
    const offer *ends[2] = {&found->front[0], &found->front[found->count - 1]};
    text_table shown = {.alignment = "lrrl"};
    text_list_split(&shown.cells, "|cheapest|fastest|", '|');
    for (size_t k = 0; k < of->count; k++) {
        if (!job_shows_dial(of, k))
            continue;
        table_cell(&shown, "%s", of->columns[k].name);
        for (size_t i = 0; i < 2; i++)
            text_list_take(&shown.cells, job_value_text(of, k, ends[i]->at[k]));
        table_cell(&shown, "%s", of->columns[k].unit.symbol);
    }
    table_cell(&shown, "safe speed");
    for (size_t i = 0; i < 2; i++)
        table_cell(&shown, "%s", number_format_down(ends[i]->quote.speed, 4).text);
    table_cell(&shown, "%s", job_speed_unit(of)->symbol);
    add_figures(&shown, of, ends);
    print_table(&shown);
}

static void print_front(const job *of, const advice *found)
{
    text_table shown = {.alignment = "rrl"};
    if (found->count == 1) {
        puts("\nThe cheapest settings are also the fastest, so there is no trade-off.");
        return;
    }
    puts("\nThe trade-off:");
    text_list_take(&shown.cells, column_label("safe speed", job_speed_unit(of)));
    text_list_split(&shown.cells, "cost of a metre|settings", '|');
    for (const offer *at = found->front; at < found->front + found->count; at++) {
        text_list varied = {0};
        for (size_t k = 0; k < of->count; k++) {
            char *value = job_value_text(of, k, at->at[k]);
            if (of->dials[k].choices.count > 1)
                text_list_add(&varied, "%s=%s", of->columns[k].name, value);
            free(value);
        }
        table_cell(&shown, "%s", number_format_down(at->quote.speed, 4).text);
        table_cell(&shown, "%.3f", cost_total(at->quote.per_metre));
        text_list_take(&shown.cells, text_list_join_words(&varied));
        text_list_free(&varied);
    }
    print_table(&shown);
}

static void print_cautions(const job *of, const advice *found)
{
    caution_set set = 0;
    message_list warnings = {0};
    for (const offer *at = found->front; at < found->front + found->count; at++)
        set |= quote_cautions(of, at->at, &at->quote);
    untried_warn_of_cautions(of, set, "the advised speed", &warnings);
    print_messages(&warnings);
    message_list_free(&warnings);
}

static exit_status work(const arguments *given, const job *planned, error *err)
{
    advice found;
    print_messages(&planned->machine->cost_warnings);
    if (!advise(planned, &found, err))
        return EXIT_FAILED;
    if (flag_is_set(given, "json")) {
        print_json(planned, &found);
    } else {
        print_ends(planned, &found);
        print_front(planned, &found);
    }
    print_cautions(planned, &found);
    planning_warn_if_untested(planned, found.front[0].at, &found.front[0].quote);
    if (found.count > 1)
        planning_warn_if_untested(planned, found.front[found.count - 1].at,
                                  &found.front[found.count - 1].quote);
    return EXIT_DONE;
}

static exit_status run(const arguments *given, error *err)
{
    if (flag_is_set(given, "machine"))
        return planning_run(given, 1, work, err);
    error_format(
        err,
        "advise needs --machine FILE.ini; machine.ini beside the sample records is an example");
    return EXIT_USAGE;
}

const command advise_command = {.name = "advise",
                                .operands = "MODEL --machine FILE.ini NAME=VALUE...",
                                .summary =
                                    "Find the cheapest and the fastest settings for a thickness.",
                                .example = "jetfeed advise steel.jfm --machine machine.ini "
                                           "thickness=36mm --limit 'roughness.jfm<=4um'",
                                .fewest_operands = 1,
                                .most_operands = SIZE_MAX,
                                .flags = {planning_flags, flags, json_flag},
                                .run = run};
