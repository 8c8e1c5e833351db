#include "models/questions/question.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "data/names/qualities.h"
#include "models/questions/fixed_settings.h"
#include "models/questions/quality_law.h"

static size_t find_fixed(const schema *of, const char *name)
{
    for (size_t k = 0; k < of->fixed_count; k++)
        if (column_find(&of->fixed[k].column, 1, name) != NO_COLUMN)
            return k;
    return NO_COLUMN;
}

question question_start(const model *of, size_t answered)
{
    question out = {.model = of,
                    .answered = answered,
                    .quality = NAN,
                    .fixed = memory_array(of->schema.fixed_count, sizeof(char *))};
    for (size_t k = 0; k < of->schema.count; k++)
        out.values[k] = of->schema.handbook.usual[k];
    return out;
}

/* A fixed setting's own name comes before an input's role. */
static bool names_fixed(const schema *of, const char *name)
{
    for (size_t k = 0; k < of->fixed_count; k++)
        if (text_same(of->fixed[k].column.name, name))
            return true;
    return false;
}

/* For a model that knows no quality at all. */
static bool set_level(question *asked, const char *value, error *err)
{
    if (!model_answers_speed(asked->model))
        return FAIL(err, "the model has no quality column");
    asked->quality = quality_level(value);
    return !isnan(asked->quality) ||
           FAIL(err,
                "quality runs from 1 (the plate just separates) to 5 (the finest edge), not %.60s",
                value);
}

static bool set_input(question *asked, size_t index, const char *text, error *err)
{
    const column *input = &asked->model->schema.columns[index];
    const double lacking = quality_law_lacking(asked->model, index, text);
    asked->given[index] = true;
    if (!isnan(lacking)) {
        asked->values[index] = (double)input->categories.count;
        asked->quality = lacking;
        return true;
    }
    if (!column_parse_value(input, text, &asked->values[index], err))
        return false;
    if (input->role == ROLE_QUALITY && !column_is_category(input) &&
        schema_count_role(&asked->model->schema, ROLE_QUALITY) == 1)
        asked->quality = asked->values[index];
    return true;
}

static bool set_value(question *asked, const char *name, const char *value, error *err)
{
    const schema *columns = &asked->model->schema;
    const size_t fixed = find_fixed(columns, name);
    size_t index;
    if (names_fixed(columns, name) ||
        !column_require(columns->columns, columns->count, name, &index, err)) {
        if (fixed == NO_COLUMN && text_same(name, "quality"))
            return set_level(asked, value, err);
        if (fixed == NO_COLUMN)
            return false;
        if (columns->fixed[fixed].column.role == ROLE_QUALITY &&
            schema_count_role(columns, ROLE_QUALITY) == 1)
            asked->quality = quality_level(value);
        free(asked->fixed[fixed]);
        asked->fixed[fixed] = text_copy(value);
        return true;
    }
    if (index == asked->answered)
        return FAIL(err,
                    "%s is what is being answered, so give it no value; \"predict " SETTING(
                        "solve") " COLUMN\" answers another column",
                    columns->columns[index].name);
    return set_input(asked, index, value, err);
}

bool question_set_all(question *asked, const text_list *names, const text_list *values, error *err)
{
    const schema *columns = &asked->model->schema;
    for (size_t i = 0; i < names->count; i++) {
        const size_t index = column_find(columns->columns, columns->count, names->items[i]);
        if (index != NO_COLUMN && asked->given[index] && !names_fixed(columns, names->items[i]))
            return FAIL(err, "%s is given twice, also as %s", columns->columns[index].name,
                        names->items[i]);
        if (!set_value(asked, names->items[i], values->items[i], err))
            return false;
    }
    return true;
}

bool question_check_complete(const question *asked, error *err)
{
    const schema *columns = &asked->model->schema;
    text_list missing = {0};
    for (size_t k = 0; k < columns->count; k++) {
        const column *input = &columns->columns[k];
        const scaling *scale = &asked->model->network.columns[k];
        if (asked->given[k] || k == asked->answered || columns->handbook.usual[k] > 0)
            continue;
        char *choices = text_list_join(&input->categories, 4);
        if (column_is_category(input))
            text_list_add(&missing, "%s= (%s)", input->name, choices);
        else
            text_list_add(&missing, "%s= (%s to %s%s%s)", input->name,
                          number_format(scale->min, 4).text, number_format(scale->max, 4).text,
                          unit_gap(&input->unit), input->unit.symbol);
        free(choices);
    }
    char *listed = text_list_join(&missing, LIMIT_MODEL_COLUMNS);
    const bool ok = missing.count == 0 || FAIL(err, "the model also needs %s", listed);
    free(listed);
    text_list_free(&missing);
    return ok;
}

/* Another number for a fixed setting is flagged. Another name, such as a material, is refused.
 * `row` and `step` are the quality law's. */
static bool check_fixed(const question *asked, const double *row, quality_step step, size_t index,
                        reply *out, error *err)
{
    const fixed_setting *setting = &asked->model->schema.fixed[index];
    const column *described = &setting->column;
    const char *tested = fixed_setting_value(setting, row);
    const char *given = asked->fixed[index];
    double value;
    if (given == NULL || *tested == '\0' || text_same(given, tested) ||
        column_same_name(described->role, given, tested))
        return true;
    const bool by_law = described->role == ROLE_QUALITY && step.factor != 1;
    if (!by_law && !fixed_setting_is_number(setting))
        return FAIL_AS(err, CODE_UNKNOWN_NAME,
                       "%s: the model has no records of \"%.60s\" here, only of \"%s\"",
                       described->name, given, tested);
    if (!by_law && !number_parse_quantity(given, &described->unit, &value, err))
        return error_locate(err, "%s", described->name);
    if (by_law ? step.factor > 1 : !fixed_setting_matches(setting, row, described, value)) {
        text_list_add(&out->flags, "outside:%s", described->name);
        fixed_setting_explain(setting, row, &out->warnings);
    }
    return true;
}

size_t question_assumed_age(const question *asked)
{
    const schema *columns = &asked->model->schema;
    const size_t k = column_find_role(columns->columns, columns->count, ROLE_NOZZLE_HOURS);
    return k != NO_COLUMN && k != asked->answered && !asked->given[k] ? k : NO_COLUMN;
}

bool question_ask(const question *asked, reply *out, error *err)
{
    const model *of = asked->model;
    const quality_scale scale = quality_scale_of(&of->schema);
    double row[LIMIT_MODEL_COLUMNS];
    *out = (reply){0};
    if (!question_check_complete(asked, err))
        return false;
    memcpy(row, asked->values, sizeof row);
    const quality_step step = quality_law_enter(of, &scale, asked->quality, asked->answered, row);
    if (model_answer(of, row, asked->answered, &out->numbers) != JETFEED_OK)
        return model_explain_failure(of, row, asked->answered, err);
    quality_law_leave(of, &scale, step, asked->answered, row, &out->numbers);
    model_name_flags(of, &out->numbers, &out->flags);
    model_explain_flags(of, row, asked->answered, &out->numbers, &out->warnings);
    out->cautions = cautions_of_answer(of, row, asked->answered, out->numbers.value);
    for (size_t k = 0; k < of->schema.fixed_count; k++) {
        if (!check_fixed(asked, row, step, k, out, err)) {
            reply_free(out);
            return false;
        }
    }
    return true;
}

void question_free(question *asked)
{
    for (size_t k = 0; asked->fixed != NULL && k < asked->model->schema.fixed_count; k++)
        free(asked->fixed[k]);
    free(asked->fixed);
    asked->fixed = NULL;
}

void reply_free(reply *of)
{
    text_list_free(&of->flags);
    text_list_free(&of->warnings);
}
