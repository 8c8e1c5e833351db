#include "plan/quote.h"

#include <math.h>
#include <stdlib.h>

#include "models/question.h"
#include "plan/limit.h"

void quote_first_values(const job *of, double *at)
{
    for (size_t k = 0; k < of->count; k++)
        at[k] = of->dials[k].choices.count > 0 ? of->dials[k].choices.values[0] : 0;
}

static void fill_row(const job *of, const double *at, double *row)
{
    for (size_t k = 0; k < of->count && of->dials[k].input != NO_COLUMN; k++)
        row[of->dials[k].input] = at[k];
}

double quote_value(const job *of, const double *at, size_t index)
{
    double row[LIMIT_MODEL_COLUMNS] = {0};
    if (of->dials[index].choices.count > 0 || of->dials[index].fixed == NULL)
        return at[index];
    fill_row(of, at, row);
    return strtod(fixed_setting_value(of->dials[index].fixed, row), NULL);
}

static cost quote_hourly_cost(const job *of, const double *at)
{
    return cost_per_hour(
        of->machine, quote_value(of, at, of->pressure) * of->columns[of->pressure].unit.si,
        quote_value(of, at, of->abrasive_flow) * of->columns[of->abrasive_flow].unit.si,
        of->abrasive_prices[of->abrasive != NO_COLUMN ? (size_t)at[of->abrasive] : 0]);
}

static size_t find_untested_dial(const job *of, const double *at, const double *row)
{
    for (size_t k = 0; k < of->count; k++) {
        const dial *setting = &of->dials[k];
        if (setting->fixed != NULL && setting->choices.count > 0 &&
            !column_is_category(&of->columns[k]) &&
            !fixed_setting_matches(setting->fixed, row, at[k]))
            return k;
    }
    return NO_COLUMN;
}

quote quote_make(const job *of, const double *at)
{
    static const quote_outcome from_limits[] = {QUOTE_OK, QUOTE_LIMIT_EXCEEDED,
                                                QUOTE_LIMIT_UNTESTED};
    const double metres_per_second = job_speed_unit(of)->si;
    double row[LIMIT_MODEL_COLUMNS] = {0};
    quote got = {.outcome = QUOTE_UNANSWERED, .speed = NAN};
    fill_row(of, at, row);
    got.untested_dial = find_untested_dial(of, at, row);
    if (model_answer(of->model, row, of->model->schema.target, &got.answer) != JETFEED_OK ||
        !(got.answer.lower > 0))
        return got;
    if (!of->extrapolate && (got.answer.flags != 0 || got.untested_dial != NO_COLUMN)) {
        got.outcome = QUOTE_UNTESTED;
        return got;
    }
    const double slowing =
        of->quality != NO_COLUMN ? pow(at[of->quality] / of->tested_quality, QUALITY_EXPONENT) : 1;
    got.speed = fmin(got.answer.lower * slowing, of->machine->max_speed / metres_per_second);
    got.outcome = from_limits[limit_apply(of, at, &got.speed, &got.failed_limit)];
    if (of->machine->path != NULL) {
        got.per_hour = quote_hourly_cost(of, at);
        got.per_metre = cost_times(got.per_hour, 1 / (got.speed * metres_per_second * 3600));
    }
    return got;
}

void quote_name_flags(const job *of, const quote *got, text_list *flags)
{
    model_name_flags(of->model, &got->answer, flags);
    if (got->untested_dial != NO_COLUMN)
        text_list_add(flags, "outside:%s", of->columns[got->untested_dial].name);
    if (got->outcome == QUOTE_UNANSWERED)
        text_list_add(flags, "unanswered");
}

bool quote_explain(const job *of, const double *at, const quote *got, error *err)
{
    double row[LIMIT_MODEL_COLUMNS] = {0};
    text_list reasons = {0};
    fill_row(of, at, row);
    if (got->outcome == QUOTE_UNANSWERED)
        return model_explain_failure(of->model, row, of->model->schema.target, err);
    if (got->outcome >= QUOTE_LIMIT_UNTESTED)
        return limit_explain(of, &of->limits[got->failed_limit], at, got->speed, err);
    model_explain_flags(of->model, row, of->model->schema.target, &got->answer, &reasons);
    if (got->untested_dial != NO_COLUMN)
        fixed_setting_explain(of->dials[got->untested_dial].fixed, row, &reasons);
    char *listed = text_list_join(&reasons, 4);
    error_format(err, "%s", listed);
    free(listed);
    text_list_free(&reasons);
    return false;
}
