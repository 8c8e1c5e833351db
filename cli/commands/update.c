#include "train/update.h"

#include <math.h>
#include <stdlib.h>

#include "cli/model_inputs.h"
#include "cli/output/json.h"
#include "cli/output/messages.h"
#include "cli/output/print.h"

static const flag flags[] = {
    {"output", "MODEL", "the updated model to write; it may be the old one's file"},
    {"reset", NULL,
     "first go back to the model as it was trained, as for a new nozzle; needs no cuts"},
    {"again", NULL, "learn a log even if it is the one that the model learned last"},
    {NULL, NULL, NULL}};

static void print_change(const adaptation *of)
{
    const char *what = model_answers_speed(&of->updated) ? "safe speeds" : "lower bounds";
    const number_text size = number_format_fixed(100 * fabs(of->change), 1);
    if (isnan(of->change))
        return;
    if (strtod(size.text, NULL) == 0)
        printf("The %s stay as they were.\n\n", what);
    else
        printf("The %s are now %s%% %s. Charts, programs and pages that you made earlier\nstill "
               "have the old ones.\n\n",
               what, size.text, of->change < 0 ? "lower" : "higher");
}

static void print_news(const adaptation *of)
{
    const log_news *news = &of->news;
    if (of->was_reset)
        printf("The log has a new nozzle, so the model went back to its trained state, and "
               "learned\nonly the cuts since then (%zu of %zu).\n\n",
               of->before.part.count, news->in_time.count);
    else if (news->known > 0 && !news->is_repeat)
        printf("The model had learned the log's first cuts, and learned only the new ones (%zu of "
               "%zu).\n\n",
               of->before.part.count, news->in_time.count);
}

static void print_outcome(const arguments *given, const adaptation *of)
{
    const network *fitted = &of->updated.network;
    if (flag_is_set(given, "json")) {
        json_print(json_pack("{so so so sI so sb sI so}", "model", json_of_model(&of->updated),
                             "before", json_of_score(&of->before), "after",
                             json_of_score(&of->after), "learned", (json_int_t)of->learned,
                             "widening", json_figure(fitted->bounds.widening), "new_nozzle",
                             of->was_reset, "earlier", (json_int_t)of->news.first, "warnings",
                             json_message_texts(&of->warnings)));
        return;
    }
    print_news(of);
    print_change(of);
    if (of->before.part.count == 0) {
        printf("No cut is left to learn from. Saved %s.\n", flag_text(given, "output"));
        return;
    }
    print_scores(&of->updated, (const char *const[]){"before", "after"},
                 (const score *const[]){&of->before, &of->after}, 2);
    printf("\nIn \"after\", each cut is judged by what the cuts before it had taught.\n"
           "Learned from %zu of %zu cuts; the bounds are %.2f times as wide as when trained.\n"
           "Saved %s%s.\n",
           of->learned, of->before.part.count, fitted->bounds.widening, flag_text(given, "output"),
           fitted->origin.simulated ? ", a model of simulated cuts" : "");
}

static bool adapt(const arguments *given, const model *old, const table *cuts, error *err)
{
    binding bound;
    adaptation result = {0};
    message_list warnings = {0};
    const bool ok = binding_make(old, cuts, NO_COLUMN, &bound, &warnings, err) &&
                    update_model(old, &bound.records, flag_is_set(given, "again"), &result, err) &&
                    file_write(flag_text(given, "output"), &result.updated.bytes, err);
    message_list_extend(&result.warnings, &warnings);
    if (ok)
        print_outcome(given, &result);
    print_messages(&result.warnings);
    message_list_free(&warnings);
    adaptation_free(&result);
    binding_free(&bound);
    return ok;
}

static bool save_reset(const arguments *given, model *trained, error *err)
{
    const char *path = flag_text(given, "output");
    adaptation result = {.updated = *trained};
    result.before.on_target = result.before.on_measured =
        metrics_of(&(records){0}, (subset){0}, 0, NULL);
    result.after = result.before;
    if (!file_write(path, &trained->bytes, err))
        return false;
    if (flag_is_set(given, "json"))
        print_outcome(given, &result);
    else
        printf("Saved %s, which answers as the model did when it was trained.\n", path);
    return true;
}

static bool load(const arguments *given, model *out, error *err)
{
    model old;
    if (!flag_is_set(given, "reset"))
        return model_load(given->operands[0], out, err);
    const bool ok = model_load(given->operands[0], &old, err) && update_reset(&old, out, err);
    model_free(&old);
    return ok;
}

static exit_status run(const arguments *given, error *err)
{
    model old;
    table cuts;
    if (!flag_require_output(given, "updated.jfm", err))
        return EXIT_USAGE;
    if (given->operand_count == 1 && !flag_is_set(given, "reset")) {
        error_format(err, "usage: jetfeed update %s", given->command->operands);
        return EXIT_USAGE;
    }
    if (!flag_check_output(given, "output", 1, err) || !load(given, &old, err))
        return EXIT_FAILED;
    if (given->operand_count == 1) {
        const bool ok = save_reset(given, &old, err);
        model_free(&old);
        return exit_from(ok);
    }
    exit_status status = model_inputs_read_table(given, given->operands + 1,
                                                 given->operand_count - 1, &old, &cuts, err);
    if (status == EXIT_DONE) {
        status = exit_from(adapt(given, &old, &cuts, err));
        table_free(&cuts);
    }
    model_free(&old);
    return status;
}

const command update_command = {
    .name = "update",
    .operands = "MODEL CUTS... -o MODEL",
    .summary = "Adapt a model to a worn nozzle or other stock, from a handful of new cuts.",
    .example = "jetfeed update steel.jfm this-week.csv -o steel-worn.jfm",
    .fewest_operands = 1,
    .most_operands = SIZE_MAX,
    .flags = {flags, reader_flags, json_flag},
    .run = run};
