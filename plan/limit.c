#include "plan/limit.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "models/answers.h"

enum {
    SCAN_STEPS = 4,
    HALVINGS = 11
};

static bool bind_input(job *to, limit *added, size_t k, error *err)
{
    const column *input = &added->model.schema.columns[k];
    size_t index = column_find_match(to->columns, to->count, input);
    if (input->role != ROLE_SPEED && index == NO_COLUMN) {
        if (to->count == MOST_DIALS)
            return FAIL(err, "the models have more than %d inputs between them", MOST_DIALS);
        index = to->count++;
        to->columns[index] = column_copy(input);
        to->dials[index] = (dial){.input = NO_COLUMN};
    }
    added->dial[k] = input->role == ROLE_SPEED ? NO_COLUMN : index;
    added->factor[k] = unit_factor(
        input->role == ROLE_SPEED ? job_speed_unit(to) : &to->columns[index].unit, &input->unit);
    if (isnan(added->factor[k]) ||
        (input->role != ROLE_SPEED &&
         column_is_category(input) != column_is_category(&to->columns[index])))
        return FAIL(
            err,
            "its %s is not of the same kind, or in the same kind of unit, as the speed model's",
            input->name);
    return true;
}

static bool read_limit(job *to, limit *added, const char *text, error *err)
{
    const char *sign = strpbrk(text, "<>");
    if (sign == NULL || sign[1] != '=')
        return FAIL(err, "write it in quotes, as in --limit 'roughness.jfm<=4um'");
    char *path = text_copy_trimmed(text, (size_t)(sign - text));
    char *value = text_copy_trimmed(sign + 2, strlen(sign + 2));
    const schema *columns = &added->model.schema;
    added->at_least = *sign == '>';
    bool ok = model_load(path, &added->model, err) &&
              column_parse_value(&columns->columns[columns->target], value, &added->value, err);
    for (size_t k = 0; ok && k < columns->count; k++)
        ok = k == columns->target || bind_input(to, added, k, err);
    free(value);
    free(path);
    return ok;
}

bool limit_add(job *to, const char *text, error *err)
{
    if (to->limit_count == MOST_LIMITS)
        return FAIL(err, "more than %d of --limit", MOST_LIMITS);
    limit *added = &to->limits[to->limit_count++];
    added->text = text_copy(text);
    return read_limit(to, added, text, err) || error_locate(err, "--limit %s", text);
}

bool limit_check_inputs(const job *of, error *err)
{
    for (const limit *at = of->limits; at < of->limits + of->limit_count; at++)
        for (size_t k = 0; k < at->model.schema.count; k++)
            if (k != at->model.schema.target && at->dial[k] != NO_COLUMN &&
                of->dials[at->dial[k]].choices.count == 0)
                return FAIL(err, "--limit %s also needs %s=VALUE", at->text,
                            of->columns[at->dial[k]].name);
    return true;
}

double limit_bound(const job *of, const limit *held, const double *at, double speed, bool *untested)
{
    const schema *columns = &held->model.schema;
    double row[LIMIT_MODEL_COLUMNS] = {0};
    jetfeed_answer answer;
    for (size_t k = 0; k < columns->count; k++) {
        const size_t index = held->dial[k];
        if (k == columns->target)
            continue;
        row[k] = held->factor[k] * (index == NO_COLUMN ? speed : at[index]);
        if (index != NO_COLUMN && column_is_category(&columns->columns[k]))
            row[k] = (double)text_list_find(&columns->columns[k].categories,
                                            of->columns[index].categories.items[(size_t)at[index]]);
    }
    const bool answered = model_answer(&held->model, row, columns->target, &answer) == JETFEED_OK;
    *untested = !answered || answer.flags != 0;
    if (!answered)
        return NAN;
    return held->at_least ? answer.lower : answer.upper;
}

static limit_outcome check_all(const job *of, const double *at, double speed, size_t *failed)
{
    for (*failed = 0; *failed < of->limit_count; ++*failed) {
        const limit *held = &of->limits[*failed];
        bool untested;
        const double bound = limit_bound(of, held, at, speed, &untested);
        if (isnan(bound) || (untested && !of->extrapolate))
            return LIMIT_UNTESTED;
        if (held->at_least ? bound < held->value : bound > held->value)
            return LIMIT_EXCEEDED;
    }
    return LIMIT_MET;
}

/* The speeds at which all the limits' models were tested. `*slowest` stays 0 if none has a speed.
 */
static void tested_speeds(const job *of, double *slowest, double *fastest)
{
    for (const limit *at = of->limits; at < of->limits + of->limit_count; at++) {
        for (size_t k = 0; k < at->model.schema.count; k++) {
            if (k != at->model.schema.target && at->dial[k] == NO_COLUMN) {
                *slowest = fmax(*slowest, at->model.network.columns[k].min / at->factor[k]);
                *fastest = fmin(*fastest, at->model.network.columns[k].max / at->factor[k]);
            }
        }
    }
}

limit_outcome limit_apply(const job *of, const double *at, double *speed, size_t *failed)
{
    double slowest = 0;
    double fastest = *speed;
    tested_speeds(of, &slowest, &fastest);
    double too_fast = of->extrapolate ? *speed : fastest;
    limit_outcome outcome = check_all(of, at, too_fast, failed);
    *speed = too_fast;
    if (outcome == LIMIT_MET || slowest == 0)
        return outcome;
    slowest = of->extrapolate ? fmin(slowest, too_fast) / 4 : slowest;
    const double ratio = pow(slowest / too_fast, 1.0 / SCAN_STEPS);
    for (int step = 0; step < SCAN_STEPS && ratio < 1 && outcome != LIMIT_MET; step++) {
        too_fast = *speed;
        *speed *= ratio;
        outcome = check_all(of, at, *speed, failed);
    }
    for (int step = 0; step < HALVINGS && outcome == LIMIT_MET; step++) {
        const double middle = (*speed + too_fast) / 2;
        *(check_all(of, at, middle, failed) == LIMIT_MET ? speed : &too_fast) = middle;
    }
    return outcome;
}
