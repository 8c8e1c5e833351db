#include "plan/quote.h"

#include <math.h>
#include <stdlib.h>

#include "models/questions/answers.h"
#include "models/questions/fixed_settings.h"
#include "plan/limit.h"

void quote_first_values(const job *of, double *at)
{
    for (size_t k = 0; k < of->count; k++)
        at[k] = of->dials[k].choices.count > 0 ? of->dials[k].choices.values[0] : 0;
}

static double in_si(const job *of, const double *at, size_t index)
{
    return fmax(job_value(of, at, index) * of->columns[index].unit.si, 0);
}

double quote_abrasive_price(const job *of, const double *at)
{
    if (of->abrasive == NO_COLUMN)
        return of->abrasive_prices[0];
    const double abrasive = job_value(of, at, of->abrasive);
    return of->abrasive_prices[isnan(abrasive) ? of->columns[of->abrasive].categories.count
                                               : (size_t)abrasive];
}

static cost quote_hourly_cost(const job *of, const double *at)
{
    const double orifice =
        of->orifice != NO_COLUMN ? in_si(of, at, of->orifice) : of->machine->orifice;
    return cost_per_hour(of->machine, in_si(of, at, of->pressure), orifice,
                         in_si(of, at, of->abrasive_flow), quote_abrasive_price(of, at));
}

static size_t find_untested_dial(const job *of, const double *at)
{
    for (size_t k = 0; k < of->count; k++)
        if (!job_is_tested(of, at, k))
            return k;
    return NO_COLUMN;
}

quote quote_make(const job *of, const double *at)
{
    static const quote_outcome from_limits[] = {QUOTE_OK, QUOTE_LIMIT_EXCEEDED,
                                                QUOTE_LIMIT_UNTESTED};
    const double metres_per_second = job_speed_unit(of)->si;
    double row[LIMIT_MODEL_COLUMNS] = {0};
    quote got = {.outcome = QUOTE_UNANSWERED, .speed = NAN, .failed_limit = NO_COLUMN};
    const size_t target = of->model->schema.target;
    const quality_step step = job_fill_row(of, at, row);
    got.untested_dial = find_untested_dial(of, at);
    if (model_answer(of->model, row, target, &got.answer) != JETFEED_OK || !(got.answer.lower > 0))
        return got;
    const double safe =
        quality_law_leave(of->model, &of->model_levels, step, target, row, &got.answer);
    if (!of->extrapolate && (got.answer.flags != 0 || got.untested_dial != NO_COLUMN)) {
        got.outcome = QUOTE_UNTESTED;
        return got;
    }
    got.speed = fmin(safe, of->machine->max_speed / metres_per_second);
    got.outcome = from_limits[limit_apply(of, at, &got.speed, &got.failed_limit)];
    if (got.outcome == QUOTE_OK)
        got.failed_limit = of->extrapolate ? limit_find_untested(of, at, got.speed) : NO_COLUMN;
    if (of->machine->path != NULL) {
        got.per_hour = quote_hourly_cost(of, at);
        got.per_metre = cost_times(got.per_hour, 1 / (got.speed * metres_per_second * 3600));
    }
    return got;
}

caution_set quote_cautions(const job *of, const double *at, const quote *got)
{
    double row[LIMIT_MODEL_COLUMNS] = {0};
    job_fill_row(of, at, row);
    return got->outcome == QUOTE_OK ? cautions_of(of->model, row) : 0;
}

void quote_name_flags(const job *of, const quote *got, text_list *flags)
{
    model_name_flags(of->model, &got->answer, flags);
    if (got->untested_dial != NO_COLUMN)
        text_list_add(flags, "outside:%s", of->columns[got->untested_dial].name);
    if (got->failed_limit != NO_COLUMN)
        text_list_add(flags, "outside:%s", limit_column(&of->limits[got->failed_limit])->name);
    if (got->outcome == QUOTE_UNANSWERED)
        text_list_add(flags, "unanswered");
}

bool quote_explain(const job *of, const double *at, const quote *got, error *err)
{
    double row[LIMIT_MODEL_COLUMNS] = {0};
    text_list reasons = {0};
    job_fill_row(of, at, row);
    if (got->outcome == QUOTE_UNANSWERED)
        return model_explain_failure(of->model, row, of->model->schema.target, err);
    if (got->outcome >= QUOTE_LIMIT_UNTESTED)
        return limit_explain(of, &of->limits[got->failed_limit], at, got->speed, err);
    model_explain_flags(of->model, row, of->model->schema.target, &got->answer, &reasons);
    if (got->untested_dial != NO_COLUMN)
        fixed_setting_explain(of->dials[got->untested_dial].fixed, row, &reasons);
    if (got->failed_limit != NO_COLUMN)
        limit_explain_untested(of, &of->limits[got->failed_limit], at, got->speed, &reasons);
    char *listed = text_list_join(&reasons, 4);
    error_format(err, "%s", listed);
    free(listed);
    text_list_free(&reasons);
    return false;
}
