#include <math.h>
#include <stdlib.h>

#include "cli/commands/predict_file.h"
#include "cli/model_inputs.h"
#include "cli/output/json.h"
#include "cli/output/messages.h"
#include "cli/output/print.h"
#include "models/questions/question.h"

static const flag flags[] = {
    {"solve", "COLUMN", "answer this number column from all the others"},
    {"input", "FILE", "answer each row of a table, and print it as CSV with the answers"},
    {NULL, NULL, NULL}};

/* With each unit, since a bare number may not have been taken as it was meant. */
static char *describe_question(const question *asked)
{
    const schema *columns = &asked->model->schema;
    const size_t age = question_assumed_age(asked);
    text_list parts = {0};
    for (size_t k = 0; k < columns->count; k++) {
        const column *input = &columns->columns[k];
        if (!asked->given[k] || (input->role == ROLE_QUALITY && !isnan(asked->quality)))
            continue;
        text_list_add(&parts, "%s %s%s%s", input->role == ROLE_DEPTH ? "thickness" : input->name,
                      column_is_category(input) ? input->categories.items[(size_t)asked->values[k]]
                                                : number_format(asked->values[k], 5).text,
                      unit_gap(&input->unit), input->unit.symbol);
    }
    if (!isnan(asked->quality))
        text_list_add(&parts, "quality %g", asked->quality);
    if (age != NO_COLUMN)
        text_list_add(&parts, "%s %s (assumed)", columns->columns[age].name,
                      number_format(asked->values[age], 5).text);
    char *listed = text_list_join(&parts, LIMIT_MODEL_COLUMNS);
    text_list_free(&parts);
    return listed;
}

static void print_reply(const question *asked, const reply *got, bool as_json)
{
    const model *of = asked->model;
    const column *answered = &of->schema.columns[asked->answered];
    const jetfeed_answer *numbers = &got->numbers;
    const char *gap = unit_gap(&answered->unit);
    const char *symbol = answered->unit.symbol;
    if (as_json) {
        const size_t age = question_assumed_age(asked);
        json_print(json_pack(
            "{sf sf sf ss so ss sf sb sb so so}", "value", number_from_float(numbers->value),
            "lower", number_from_float(numbers->lower), "upper", number_from_float(numbers->upper),
            "unit", symbol, "flags", json_texts(&got->flags), "column", answered->name,
            "confidence", number_from_float(jetfeed_confidence(&of->view)), "simulated",
            of->network.origin.simulated, "handbook",
            cautions_have(got->cautions, CAUTION_HANDBOOK), "cautions",
            json_of_cautions(got->cautions), "assumed_nozzle_hours",
            json_figure(age != NO_COLUMN ? asked->values[age] : NAN)));
        return;
    }
    const bool is_speed = answered->role == ROLE_SPEED;
    char *flagged = text_list_join(&got->flags, LIMIT_MODEL_COLUMNS);
    text_table shown = {.alignment = "ll"};
    table_cell(&shown, "%s", answered->name);
    table_cell(&shown, "%s%s%s", number_format(numbers->value, 5).text, gap, symbol);
    table_cell(&shown, "%s", is_speed ? "safe speed" : "lower");
    table_cell(&shown, "%s%s%s  (%s %.4g%% of the time)",
               number_format_down(numbers->lower, 5).text, gap, symbol,
               is_speed ? "cuts through" : "holds", 100 * of->network.bounds.confidence);
    table_cell(&shown, "upper");
    table_cell(&shown, "%s%s%s", number_format(numbers->upper, 5).text, gap, symbol);
    table_cell(&shown, "for");
    text_list_take(&shown.cells, describe_question(asked));
    if (got->flags.count > 0) {
        table_cell(&shown, "not tested");
        table_cell(&shown, "%s", flagged);
    }
    print_table(&shown);
    free(flagged);
}

static exit_status answer_one(const arguments *given, const model *of, size_t answered, error *err)
{
    settings typed;
    if (!settings_read(given, 1, &typed, err)) {
        settings_free(&typed);
        return EXIT_USAGE;
    }
    question asked = question_start(of, answered);
    reply got;
    const bool ok = question_set_all(&asked, &typed.names, &typed.values, err) &&
                    question_ask(&asked, &got, err);
    if (ok) {
        print_reply(&asked, &got, flag_is_set(given, "json"));
        for (size_t i = 0; i < got.warnings.count; i++)
            print_message(CODE_OUTSIDE_TESTED, "%s", got.warnings.items[i]);
        message_list cautions = {0};
        cautions_warn(of, got.cautions, "this answer", &cautions);
        print_messages(&cautions);
        message_list_free(&cautions);
        reply_free(&got);
    }
    question_free(&asked);
    settings_free(&typed);
    return exit_from(ok);
}

static bool find_answered(const model *of, const char *name, size_t *answered, error *err)
{
    *answered = of->schema.target;
    if (name != NULL && !column_require(of->schema.columns, of->schema.count, name, answered, err))
        return error_locate(err, "--solve");
    return !column_is_category(&of->schema.columns[*answered]) ||
           FAIL(err, "--solve: %s is a category, and only a number can be solved for", name);
}

static exit_status run(const arguments *given, error *err)
{
    const bool from_file = flag_is_set(given, "input");
    model loaded;
    size_t answered;
    if (from_file && given->operand_count > 1) {
        error_format(err, "give either NAME=VALUE words or --input, not both");
        return EXIT_USAGE;
    }
    if (!model_load(given->operands[0], &loaded, err))
        return EXIT_FAILED;
    exit_status status =
        exit_from(find_answered(&loaded, flag_text(given, "solve"), &answered, err));
    if (status == EXIT_DONE)
        status = from_file ? predict_file(given, &loaded, answered, err)
                           : answer_one(given, &loaded, answered, err);
    if (status == EXIT_DONE)
        print_simulated_note(&loaded);
    model_free(&loaded);
    return status;
}

const command predict_command = {
    .name = "predict",
    .operands = "MODEL NAME=VALUE...",
    .summary = "Answer a question, with a safe speed and a warning outside what was tested.",
    .example = "jetfeed predict steel.jfm pressure=350 abrasive_flow=10 standoff=3 abrasive=new "
               "thickness=1.375in",
    .fewest_operands = 1,
    .most_operands = SIZE_MAX,
    .flags = {flags, reader_flags, json_flag},
    .run = run};
