#include "cli/output/training_output.h"

#include <math.h>
#include <stdlib.h>

#include "cli/output/json.h"
#include "cli/output/print.h"
#include "cli/output/summary.h"
#include "data/history/date.h"

static const char *const dimensional_names[] = {"A", "alpha", "beta", "gamma", "delta"};
static const char *const split_names[] = {"train", "validation", "test"};

static void print_columns(const training_outcome *of)
{
    const schema *columns = &of->shop.all.schema;
    const column *target = &columns->columns[columns->target];
    text_list inputs = {0};
    for (size_t k = 0; k < columns->count; k++) {
        char *label = column_label(columns->columns[k].name, &columns->columns[k].unit);
        if (k != columns->target)
            text_list_add(&inputs, "%s", label);
        free(label);
    }
    char *files = text_list_join(&of->shop.all.file_names, 4);
    char *listed = text_list_join(&inputs, LIMIT_MODEL_COLUMNS);
    char *label = column_label(target->name, &target->unit);
    printf("Records:  %zu%s from %s\nPredicts: %s", of->shop.all.count,
           of->shop.all.simulated ? " simulated cuts" : "", files, label);
    if (columns->measured != columns->target)
        printf(", by fitting the measured %s and solving for it",
               columns->columns[columns->measured].name);
    printf("\nFrom:     %s\n", listed);
    for (size_t i = 0; i < of->shop.left_out.count; i++)
        printf("%s %s (%s)\n", i == 0 ? "Left out:" : "         ", of->shop.left_out.items[i],
               of->shop.reasons.items[i]);
    free(label);
    free(listed);
    free(files);
    text_list_free(&inputs);
}

static void add_sweep_row(text_table *shown, const candidate_summary *tried)
{
    for (size_t split = 0; split < 3; split++) {
        const metrics *figures = &tried->on_splits[split];
        if (figures->n == 0)
            continue;
        table_cell(shown, "%s", split == 0 ? tried->label : "");
        table_cell(shown, "%s", split_names[split]);
        table_cell(shown, "%s", number_format(figures->aard_percent, 4).text);
        table_cell(shown, "%s", number_format(figures->mse, 4).text);
        table_cell(shown, "%s", number_format(figures->rmse, 4).text);
        table_cell(shown, "%s", number_format_fixed(figures->r2, 4).text);
        table_cell(shown, "%s", split == 1 ? number_format(tried->error, 4).text : "");
    }
}

static void print_candidates(const candidate_list *candidates, const schema *columns)
{
    text_table shown = {.alignment = candidates->is_sweep ? "rlrrrrr" : "lrrl"};
    text_list_split(&shown.cells,
                    candidates->is_sweep ? "neurons|records|AARD %|MSE|RMSE|r²"
                                         : "tried by cross-validation|bytes",
                    '|');
    table_cell(&shown, "%s %s", columns->columns[columns->measured].name,
               candidates->relative ? "error %" : "RMSE");
    if (!candidates->is_sweep)
        table_cell(&shown, "%s", "");
    for (size_t i = 0; i < candidates->count; i++) {
        const candidate_summary *tried = &candidates->items[i];
        if (candidates->is_sweep) {
            add_sweep_row(&shown, tried);
            continue;
        }
        table_cell(&shown, "%s", tried->label);
        table_cell(&shown, "%zu", tried->bytes);
        table_cell(&shown, "%s", number_format(tried->error, 4).text);
        table_cell(&shown, "%s",
                   i == candidates->winner ? "<- chosen"
                   : tried->remark != NULL ? tried->remark
                                           : "");
    }
    putchar('\n');
    print_table(&shown);
    printf("\nChosen:   %s%s, because %s.\n", candidates->items[candidates->winner].label,
           candidate_winner_noun(candidates), candidates->reason);
}

static void print_fit(const training *result)
{
    const network *fitted = &result->saved.network;
    if (result->recipe.neurons > 0)
        printf("\nModel:    %s (%zu neuron%s, fitted by %s)\n", provenance_form(&fitted->origin),
               fitted->neurons, fitted->neurons > 1 ? "s" : "", fitted->origin.solver);
    if (recipe_has_neurons(&result->recipe) && !result->recipe.matern && result->notes.rank > 0)
        printf("Solver:   rank %zu of %zu, condition number %.3g\n", result->notes.rank,
               result->notes.unknowns, result->notes.condition);
    if (result->recipe.caution > 0)
        puts("          (regularised further, so that 32-bit numbers reproduce the fit)");
    if (recipe_has_neurons(&result->recipe) || result->recipe.curves != NULL)
        return;
    putchar('\n');
    for (size_t i = 0; i < 5 && result->recipe.kind == MODEL_DIMENSIONAL; i++)
        printf("%s%s = %.6g%s", i == 0 ? "  " : "", dimensional_names[i],
               result->notes.dimensional[i], i < 4 ? ", " : "\n");
    print_formula(&result->saved);
}

void training_print_text(const training_outcome *of, const char *path, bool is_verbose)
{
    const training *result = &of->result;
    const bool validated = result->validation.part.count > 0;
    const char *test = result->cross_validated ? "cross-validation" : "test";
    const char *const names[] = {"training", validated ? "validation" : test, test};
    const score *const scores[] = {&result->train, validated ? &result->validation : &result->test,
                                   &result->test};
    if (result->shop.sources != NULL)
        summary_print_shop(&of->shop.all, &result->test, &result->held, &result->shop);
    else
        summary_print(&of->shop.all, &result->test.on_target, &result->held,
                      "records that it had not seen");
    putchar('\n');
    print_columns(of);
    putchar('\n');
    print_held(&result->held);
    putchar('\n');
    /* A model for next week is not meant to fit the weeks before. */
    const size_t first = of->shop.all.history.has_time;
    print_scores(&result->saved, names + first, scores + first, (validated ? 3 : 2) - first);
    print_handbook_materials(&result->saved);
    const bool was_chosen = result->candidates.count > 0;
    if (was_chosen && (is_verbose || result->candidates.is_sweep))
        print_candidates(&result->candidates, &of->shop.all.schema);
    if (!was_chosen || is_verbose || result->candidates.is_sweep)
        print_fit(result);
    if (path != NULL)
        printf("\nSaved %s (%zu bytes)%s.\n", path, result->saved.bytes.size,
               of->shop.all.simulated ? ", a model of simulated cuts" : "");
}

static json_t *json_of_candidates(const candidate_list *candidates)
{
    json_t *array = json_array();
    for (size_t i = 0; i < candidates->count; i++) {
        const candidate_summary *tried = &candidates->items[i];
        json_t *object = json_pack("{ss ss sI sI so sb ss?}", "label", tried->label, "kind",
                                   tried->kind, "neurons", (json_int_t)tried->neurons, "bytes",
                                   (json_int_t)tried->bytes, "error", json_figure(tried->error),
                                   "chosen", i == candidates->winner, "remark", tried->remark);
        for (size_t split = 0; split < 3 && candidates->is_sweep; split++)
            json_put(object, split_names[split], json_of_metrics(&tried->on_splits[split]));
        json_push(array, object);
    }
    return array;
}

static void put_shop(json_t *object, const records *all, const training *result)
{
    static const char *const kinds[] = {[RECORD_LIMIT] = "limits",
                                        [RECORD_CHART] = "chart",
                                        [RECORD_TEST] = "tests",
                                        [RECORD_JOB] = "log"};
    const history *times = &all->history;
    json_t *own = json_of_score(&result->test);
    json_t *sources = json_array();
    json_put(own, "expected_error_percent", json_figure(100 * result->shop.expected_error));
    json_put(own, "too_few", json_boolean(result->test.on_target.limits < FEWEST_TO_TELL));
    for (size_t i = 0; i < all->file_names.count; i++) {
        const source_finding *found = &result->shop.sources[i];
        json_push(sources,
                  json_pack("{ss ss sI so sb sI}", "file", all->file_names.items[i], "kind",
                            kinds[times->sources[i]], "records", (json_int_t)found->records,
                            "bias_percent", json_figure(100 * expm1(found->bias)), "checked",
                            found->is_checked, "slips", (json_int_t)found->slips));
    }
    json_put(object, "own", own);
    json_put(object, "sources", sources);
    json_put(object, "valid_until",
             times->has_dates ? json_string(date_format(times->asked.day).text) : json_null());
}

void training_print_json(const training_outcome *of)
{
    const training *result = &of->result;
    json_t *left_out = json_array();
    for (size_t i = 0; i < of->shop.left_out.count; i++)
        json_push(left_out, json_pack("{ss ss}", "name", of->shop.left_out.items[i], "reason",
                                      of->shop.reasons.items[i]));
    json_t *object =
        json_pack("{so so so sb sb so so ss? so}", "model", json_of_model(&result->saved), "train",
                  json_of_score(&result->train), "test", json_of_score(&result->test),
                  "cross_validated", result->cross_validated, "simulated", of->shop.all.simulated,
                  "left_out", left_out, "tried", json_of_candidates(&result->candidates), "reason",
                  result->candidates.reason, "warnings", json_message_texts(&of->shop.warnings));
    json_put(object, "held", json_of_held(&result->held));
    json_put(object, "wild", json_texts(&result->wild.left_out));
    if (result->shop.sources != NULL)
        put_shop(object, &of->shop.all, result);
    if (result->candidates.is_sweep)
        json_put(object, "validation", json_of_score(&result->validation));
    if (result->notes.rank > 0) {
        json_put(object, "rank", json_integer((json_int_t)result->notes.rank));
        json_put(object, "condition", json_figure(result->notes.condition));
    }
    if (result->recipe.kind == MODEL_DIMENSIONAL) {
        json_t *constants = json_object();
        for (size_t i = 0; i < 5; i++)
            json_put(constants, dimensional_names[i], json_figure(result->notes.dimensional[i]));
        json_put(object, "dimensional", constants);
    }
    json_print(object);
}
