#include <math.h>
#include <stdlib.h>

#include "cli/model_inputs.h"
#include "cli/output/json.h"
#include "cli/output/messages.h"
#include "cli/output/print.h"
#include "cli/output/summary.h"
#include "eval/compare.h"
#include "eval/drift.h"
#include "eval/outliers.h"
#include "eval/report/report.h"
#include "train/train.h"

static const flag flags[] = {
    {"against", "OLD",
     "compare with another model on the same records; exit with 3 if significantly worse"},
    {"max-aard", "PERCENT", "exit with 3 if the AARD is above this"},
    {"min-held", "PERCENT",
     "exit with 3 if the safe speed held less often than this, or clearly so in one material or "
     "thickness"},
    {"report", "FILE.html", "write an accuracy report"},
    {NULL, NULL, NULL}};

typedef struct {
    judged_model new;
    judged_model old;
    bool compared;
    comparison comparison;
    held_table held;
    drift drift;
    bool simulated;
    bool trained_on_these;
    text_list findings;
    message_list warnings;
} evaluation;

static bool judge(judged_model *judged, const table *cuts, message_list *warnings, error *err)
{
    if (!binding_make(&judged->model, cuts, NO_COLUMN, &judged->cuts, warnings, err))
        return false;
    if (judged->cuts.records.count == 0)
        return FAIL(err, "%s: no record has the model's quality and a value in all its columns",
                    cuts->files.items[0]);
    subset every = subset_all(judged->cuts.records.count);
    judged->score = score_model(&judged->model, &judged->cuts.records, every);
    subset_free(&every);
    const records *all = &judged->cuts.records;
    return judged->score.on_target.n > 0 ||
           model_explain_failure(&judged->model, records_row(all, 0), all->schema.target, err) ||
           error_locate(err, "%s: no record can be answered; line %u", all->files.items[0],
                        all->origins[0].line);
}

static exit_status read_and_judge(const arguments *given, evaluation *out, error *err)
{
    const char *old_path = flag_text(given, "against");
    message_list repeated = {0};
    table cuts;
    out->compared = old_path != NULL;
    if (!model_load(given->operands[0], &out->new.model, err) ||
        (out->compared && !model_load(old_path, &out->old.model, err)))
        return EXIT_FAILED;
    const exit_status status = model_inputs_read_table(
        given, given->operands + 1, given->operand_count - 1, &out->new.model, &cuts, err);
    if (status != EXIT_DONE)
        return status;
    const bool ok =
        judge(&out->new, &cuts, &out->warnings, err) &&
        (!out->compared || ((judge(&out->old, &cuts, &repeated, err) ||
                             error_locate(err, "--against %s", old_path)) &&
                            compare_models(&out->new, &out->old, &out->comparison, err)));
    message_list_free(&repeated);
    table_free(&cuts);
    return exit_from(ok);
}

static void warn_of_flags(const judged_model *of, message_list *warnings)
{
    jetfeed_answer any = {0};
    text_list raised = {0};
    for (size_t i = 0; i < of->score.part.count; i++) {
        any.flags |= of->score.target[i].flags;
        any.outside |= of->score.target[i].outside;
    }
    model_name_flags(&of->model, &any, &raised);
    char *listed = text_list_join(&raised, LIMIT_MODEL_COLUMNS);
    message_add(warnings, CODE_OUTSIDE_TESTED,
                "%zu of %zu records lie outside what the model was trained on (%s)",
                of->score.on_target.flagged, of->score.on_target.n, listed);
    free(listed);
    text_list_free(&raised);
}

static void interpret(evaluation *of)
{
    const records *all = &of->new.cuts.records;
    const metrics *figures = &of->new.score.on_target;
    of->simulated = all->simulated || of->new.model.network.origin.simulated;
    of->trained_on_these = records_checksum(all) == of->new.model.network.origin.checksum;
    of->held = held_by_group(&of->new.model, all, &of->new.score, &of->new.score);
    held_warn(&of->held, &of->warnings);
    of->drift = drift_check(&of->new.model, all, &of->new.score);
    text_list_extend(&of->findings, &of->drift.findings);
    if (of->compared)
        text_list_take(&of->findings, comparison_describe(&of->comparison));
    if (of->trained_on_these)
        message_add(&of->warnings, CODE_FIGURES_FLATTER,
                    "the model was trained on this data, so these figures flatter it");
    if (figures->unanswered > 0)
        message_add(&of->warnings, CODE_OUTSIDE_TESTED,
                    "the model has no answer for %zu records, which the figures leave out",
                    figures->unanswered);
    if (figures->flagged > 0 && !of->trained_on_these)
        warn_of_flags(&of->new, &of->warnings);
    if (score_is_relative(all, all->schema.measured))
        outliers_find(all, &of->new.score, &of->warnings);
}

static bool write_report(const arguments *given, const evaluation *of, error *err)
{
    train_options options = train_default_options();
    options.confidence = of->new.model.network.bounds.confidence;
    training_set set =
        training_set_of(&of->new.cuts.records, of->new.score.part, (subset){0}, &options);
    training baseline;
    error ignored;
    const bool has_baseline =
        train_baseline(&set, &options, &baseline, &ignored) && baseline.test.on_target.n > 0;
    char *command_line = arguments_quote(given);
    const report page = {
        .model = &of->new.model,
        .all = &of->new.cuts.records,
        .splits = {{"evaluated", "", &of->new.score, has_baseline ? &baseline.test : NULL}},
        .split_count = 1,
        .unseen = !of->trained_on_these,
        .baseline_note = has_baseline
                             ? "The power law is fitted to these same records, and cross-validated."
                             : "",
        .held = &of->held,
        .findings = &of->findings,
        .warnings = &of->warnings,
        .command = command_line};
    const bool ok = report_write(&page, flag_text(given, "report"), err);
    free(command_line);
    training_free(&baseline);
    training_set_free(&set);
    return ok;
}

static void print_json(const evaluation *of, bool passed)
{
    const comparison *compared = &of->comparison;
    json_t *object = json_of_score(&of->new.score);
    json_put(object, "drift",
             json_pack("{sb sb sb sb so}", "found", of->drift.found, "leans", of->drift.leans,
                       "bound_fails", of->drift.bound_fails, "too_slow", of->drift.too_slow,
                       "lean_percent", json_figure(of->drift.lean_percent)));
    if (of->compared)
        json_put(object, "against",
                 json_pack("{so ss ss sI so so so so sb sb}", "old", json_of_score(&of->old.score),
                           "column", compared->compared->name, "measure",
                           compared->relative ? "error_percent" : "mse", "n",
                           (json_int_t)compared->n, "new_error", json_figure(compared->new_error),
                           "old_error", json_figure(compared->old_error), "low",
                           json_figure(compared->low), "high", json_figure(compared->high), "worse",
                           compared->worse, "better", compared->better));
    json_put(object, "slower_passes",
             json_integer((json_int_t)of->new.score.on_target.slower_passes));
    json_put(object, "held", json_of_held(&of->held));
    json_put(object, "passed", json_boolean(passed));
    json_put(object, "simulated", json_boolean(of->simulated));
    json_put(object, "findings", json_texts(&of->findings));
    json_put(object, "warnings", json_message_texts(&of->warnings));
    json_print(object);
}

static const char *no_drift_sentence(const metrics *figures, const held_table *held)
{
    const size_t few = 10;
    for (size_t i = 0; i < held->count; i++)
        if (held->groups[i].falls_short)
            return "No drift of the whole machine is certain, but the safe speed held too seldom "
                   "where the table says so.";
    if (figures->judged == 0)
        return "No cut passed at the safe speed or faster, and none failed at it or slower, so "
               "these records say nothing of drift.";
    if (figures->limits == 0)
        return "These passes and failures show no drift.";
    return figures->judged < few
               ? "So few records can show only a large drift, and these show none for certain."
               : "The errors show no clear lean, so the machine has not drifted.";
}

static void print_text(const evaluation *of)
{
    const char *const names[] = {"this model", "the old one"};
    const metrics *figures = &of->new.score.on_target;
    summary_print(&of->new.cuts.records, figures, &of->held, "these records");
    const size_t bold = score_count_bold_failures(&of->new.cuts.records, &of->new.score);
    if (bold > 0)
        printf(
            "\nBesides, %zu failed above the safe speed. If jetfeed gave those speeds, the chart "
            "or\n"
            "program is out of date, or the log lacks a column for a setting that has changed.\n",
            bold);
    if (figures->judged > 0 && figures->slower_passes > 0)
        printf("\nWith the %zu that passed below the safe speed, %.0f%% of the cuts held.\n",
               figures->slower_passes, 100 * held_share(of->held.groups));
    if (of->drift.findings.count == 0)
        printf("\n%s\n", no_drift_sentence(figures, &of->held));
    for (size_t i = 0; i < of->findings.count; i++)
        printf("\n%s\n", of->findings.items[i]);
    putchar('\n');
    print_held(&of->held);
    putchar('\n');
    print_scores(&of->new.model, names, (const score *const[]){&of->new.score}, 1);
    if (of->compared) {
        putchar('\n');
        print_scores(&of->old.model, names + 1, (const score *const[]){&of->old.score}, 1);
    }
}

static bool holds_enough(const held_table *of, double least_percent, error *err)
{
    for (const held_group *at = of->groups; at < of->groups + of->count; at++) {
        const bool is_whole = at->column == NO_COLUMN;
        if (is_whole ? 100 * held_share(at) >= least_percent - 1e-9
                     : !held_is_clearly_below(of, at, least_percent / 100))
            continue;
        char *name = held_group_name(of, at);
        error_format(err, "gate not met: the %s bound held %.4g%% for %s, below --min-held %g",
                     score_uses_upper(&of->model->schema.columns[of->model->schema.target])
                         ? "upper"
                         : "lower",
                     100 * held_share(at), name, least_percent);
        free(name);
        return false;
    }
    return true;
}

static bool passes_gates(const evaluation *of, double max_aard, double min_held, error *err)
{
    const metrics *figures = &of->new.score.on_target;
    if (of->compared && of->comparison.worse)
        return FAIL(err, "gate not met: the new model is significantly worse than the old one");
    if (!isnan(min_held) && figures->judged == 0)
        return FAIL(err, "gate not met: no record tells whether the safe speed held");
    if (!isnan(min_held) && !holds_enough(&of->held, min_held, err))
        return false;
    if (isnan(max_aard))
        return true;
    if (figures->limits == 0)
        return FAIL(err, "gate not met: passes and failures have no AARD; gate with --min-held");
    if (figures->unanswered > 0 || isnan(figures->aard_percent))
        return FAIL(
            err,
            "gate not met: the AARD is undefined, since some records are zero or have no answer");
    return figures->aard_percent <= max_aard ||
           FAIL(err, "gate not met: the AARD is %.4g%%, above --max-aard %g", figures->aard_percent,
                max_aard);
}

static exit_status run(const arguments *given, error *err)
{
    evaluation work = {0};
    double max_aard = NAN;
    double min_held = NAN;
    if (!flag_number(given, "max-aard", 0, 1e6, &max_aard, err) ||
        !flag_number(given, "min-held", 0, 100, &min_held, err))
        return EXIT_USAGE;
    exit_status status = flag_check_output(given, "report", 0, err)
                             ? read_and_judge(given, &work, err)
                             : EXIT_FAILED;
    if (status == EXIT_DONE) {
        interpret(&work);
        status = exit_from(!flag_is_set(given, "report") || write_report(given, &work, err));
    }
    if (status == EXIT_DONE) {
        status = passes_gates(&work, max_aard, min_held, err) ? EXIT_DONE : EXIT_GATE;
        if (flag_is_set(given, "json"))
            print_json(&work, status == EXIT_DONE);
        else
            print_text(&work);
    }
    print_messages(&work.warnings);
    judged_model_free(&work.new);
    judged_model_free(&work.old);
    held_free(&work.held);
    text_list_free(&work.drift.findings);
    text_list_free(&work.findings);
    message_list_free(&work.warnings);
    return status;
}

const command eval_command = {
    .name = "eval",
    .operands = "MODEL CUTS...",
    .summary = "Judge a model on cut records, look for drift, and gate a deployment.",
    .example = "jetfeed eval new.jfm this-week.csv --against steel.jfm --max-aard 8",
    .fewest_operands = 2,
    .most_operands = SIZE_MAX,
    .flags = {flags, reader_flags, json_flag},
    .run = run};
