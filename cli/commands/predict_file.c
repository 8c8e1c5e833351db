#include "cli/commands/predict_file.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "cli/model_inputs.h"
#include "cli/output/json.h"
#include "cli/output/messages.h"
#include "data/read/delimited.h"
#include "models/questions/answers.h"
#include "models/questions/cautions.h"

typedef struct {
    const model *model;
    const column *answered;
    table questions;
    binding bound;
    jetfeed_answer *answers;
    size_t flagged;
    size_t unanswered;
    caution_set cautions; /* of all the answers */
} batch;

/* The answer to a row of the table, with its flags and cautions. Of these, only the handbook is a
 * flag too. `*next` follows the rows that were complete. */
static jetfeed_answer answer_row(batch *of, size_t row, size_t *next, text_list *flags,
                                 caution_set *cautions)
{
    jetfeed_answer answer = NO_ANSWER;
    if (*next == of->bound.records.count || of->bound.table_row[*next] != row) {
        text_list_add(flags, "skipped");
        return answer;
    }
    const size_t untested = of->bound.untested[*next];
    const double *asked = records_row(&of->bound.records, *next);
    answer = of->answers[(*next)++];
    if (!isnan(answer.value))
        *cautions = cautions_of_answer(
            of->model, asked, (size_t)(of->answered - of->model->schema.columns), answer.value);
    model_name_flags(of->model, &answer, flags);
    if (untested != NO_COLUMN)
        text_list_add(flags, "outside:%s", of->model->schema.fixed[untested].column.name);
    of->flagged += flags->count > 0;
    of->cautions |= *cautions;
    cautions_name(*cautions & caution_only(CAUTION_HANDBOOK), flags);
    of->unanswered += isnan(answer.value) != 0;
    if (isnan(answer.value))
        text_list_add(flags, "unanswered");
    return answer;
}

static bool is_used(const batch *of, size_t index)
{
    for (size_t k = 0; k < of->model->schema.count; k++)
        if (of->bound.sources[k] == index)
            return true;
    return false;
}

/* An input that the file wrote with a decimal comma or in thousands goes out in the CSV's style.
 * Another column's number may be a part's name, and stays as it was. */
static void write_input_cell(const batch *of, size_t row, size_t index)
{
    const table *from = &of->questions;
    const column_cells *cells = &from->cells[index];
    const char *text = grid_text(&from->grid, from->layout.records[row], cells->source);
    number_reading reading;
    if (cells->kind == KIND_NUMBER && is_used(of, index) && !isnan(cells->values[row]) &&
        number_scan(text, &reading) && *reading.suffix == '\0' &&
        (reading.with_point != cells->values[row] || text[strspn(text, "-.0123456789")] != '\0' ||
         strlen(text) > 16))
        printf("%.15g", cells->values[row]);
    else
        delimited_write_cell(stdout, text);
    putchar(',');
}

static void write_header(const batch *of)
{
    static const char *const added[] = {"predicted", "lower", "upper"};
    for (size_t k = 0; k < of->questions.column_count; k++) {
        delimited_write_cell(stdout, of->questions.cells[k].header);
        putchar(',');
    }
    for (size_t i = 0; i < COUNT_OF(added); i++) {
        char *label = column_label(added[i], &of->answered->unit);
        delimited_write_cell(stdout, label);
        putchar(',');
        free(label);
    }
    puts("flags");
}

static void write_csv(batch *of)
{
    write_header(of);
    for (size_t row = 0, next = 0; row < of->questions.count && !ferror(stdout); row++) {
        text_list flags = {0};
        caution_set cautions = 0;
        const jetfeed_answer answer = answer_row(of, row, &next, &flags, &cautions);
        cautions_name(cautions & ~caution_only(CAUTION_HANDBOOK), &flags);
        for (size_t k = 0; k < of->questions.column_count; k++)
            write_input_cell(of, row, k);
        if (isnan(answer.value))
            fputs(",,,", stdout);
        else
            printf("%.8g,%.8g,%.8g,", answer.value, answer.lower, answer.upper);
        char *flagged = text_list_join_words(&flags);
        puts(flagged);
        free(flagged);
        text_list_free(&flags);
    }
}

static void write_json(batch *of)
{
    json_t *rows = json_array();
    for (size_t row = 0, next = 0; row < of->questions.count; row++) {
        text_list flags = {0};
        caution_set cautions = 0;
        const jetfeed_answer answer = answer_row(of, row, &next, &flags, &cautions);
        json_push(rows, json_pack("{sI so so so so so}", "line",
                                  (json_int_t)of->questions.origins[row].line, "value",
                                  json_figure(number_from_float(answer.value)), "lower",
                                  json_figure(number_from_float(answer.lower)), "upper",
                                  json_figure(number_from_float(answer.upper)), "flags",
                                  json_texts(&flags), "cautions", json_of_cautions(cautions)));
        text_list_free(&flags);
    }
    json_print(json_pack("{ss ss sb so}", "column", of->answered->name, "unit",
                         of->answered->unit.symbol, "simulated",
                         of->model->network.origin.simulated, "answers", rows));
}

static void answer_all(batch *of, size_t answered)
{
    const records *asked = &of->bound.records;
    const quality_scale scale = quality_scale_of(&asked->schema);
    subset every = subset_all(asked->count);
    of->answers = model_answer_many(of->model, asked->values, every, answered);
    for (size_t i = 0; i < asked->count; i++)
        quality_law_leave(of->model, &scale, of->bound.steps[i], answered, records_row(asked, i),
                          &of->answers[i]);
    subset_free(&every);
}

static void note_assumed_age(const batch *of, size_t answered)
{
    const schema *columns = &of->model->schema;
    const size_t k = column_find_role(columns->columns, columns->count, ROLE_NOZZLE_HOURS);
    message_list notes = {0};
    if (k != NO_COLUMN && k != answered && of->bound.sources[k] == NO_COLUMN)
        message_add(&notes, CODE_VALUE_ASSUMED, "the file has no %s, so the answers are for %g",
                    columns->columns[k].name, columns->handbook.usual[k]);
    print_messages(&notes);
    message_list_free(&notes);
}

static void warn_of_cautions(const batch *of, message_list *warnings)
{
    text_list words = {0};
    for (caution each = 0; each < CAUTIONS; each++) {
        cautions_name(caution_only(each), &words);
        char *subject = text_format("each answer that is flagged \"%s\"", words.items[each]);
        cautions_warn(of->model, of->cautions & caution_only(each), subject, warnings);
        free(subject);
    }
    text_list_free(&words);
}

exit_status predict_file(const arguments *given, const model *of, size_t answered, error *err)
{
    const char *path = flag_text(given, "input");
    batch work = {.model = of, .answered = &of->schema.columns[answered]};
    message_list warnings = {0};
    const exit_status status = model_inputs_read_table(given, &path, 1, of, &work.questions, err);
    if (status != EXIT_DONE)
        return status;
    const bool ok = binding_make(of, &work.questions, answered, &work.bound, &warnings, err);
    if (ok) {
        answer_all(&work, answered);
        note_assumed_age(&work, answered);
        (flag_is_set(given, "json") ? write_json : write_csv)(&work);
    }
    if (work.flagged > 0)
        message_add(&warnings, CODE_OUTSIDE_TESTED,
                    "%zu of the questions lie outside what was tested; see their flags",
                    work.flagged);
    warn_of_cautions(&work, &warnings);
    if (work.unanswered > 0)
        message_add(
            &warnings, CODE_OUTSIDE_TESTED,
            "%zu of the questions have no answer: a value is impossible, or far out of range",
            work.unanswered);
    print_messages(&warnings);
    message_list_free(&warnings);
    free(work.answers);
    binding_free(&work.bound);
    table_free(&work.questions);
    return exit_from(ok);
}
