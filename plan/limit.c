#include "plan/limit.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "models/questions/answers.h"
#include "models/questions/fixed_settings.h"

enum {
    SCAN_STEPS = 4,
    HALVINGS = 11,
    LONGEST_PIERCE = 3600 /* seconds: a bound beyond it says only that nothing is known */
};

static bool bind_input(job *to, limit *added, size_t k, error *err)
{
    const column *input = &added->model.schema.columns[k];
    size_t index = column_find_match(to->columns, to->count, input);
    if (input->role != ROLE_SPEED && index == NO_COLUMN) {
        if (to->count == MOST_DIALS)
            return FAIL(err, "the models have more than %d inputs between them", MOST_DIALS);
        index = job_add_dial(to, column_copy(input), NO_COLUMN, NULL);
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

static bool bind_inputs(job *to, limit *added, error *err)
{
    for (size_t k = 0; k < added->model.schema.count; k++)
        if (k != added->model.schema.target && !bind_input(to, added, k, err))
            return false;
    return true;
}

static bool read_limit(job *to, limit *added, const char *text, error *err)
{
    const char *sign = strpbrk(text, "<>");
    if (sign == NULL || sign[1] != '=')
        return FAIL(err, "write it with <= or >=, and in quotes, as in " SETTING(
                             "limit") " 'roughness.jfm<=4um'");
    char *path = text_copy_trimmed(text, (size_t)(sign - text));
    char *value = text_copy_trimmed(sign + 2, strlen(sign + 2));
    const schema *columns = &added->model.schema;
    added->at_least = *sign == '>';
    const bool ok =
        model_load(path, &added->model, err) &&
        column_parse_value(&columns->columns[columns->target], value, &added->value, err) &&
        bind_inputs(to, added, err);
    free(value);
    free(path);
    return ok;
}

bool limit_add(job *to, const char *text, error *err)
{
    if (to->limit_count == MOST_LIMITS)
        return FAIL(err, "more than %d of " SETTING("limit"), MOST_LIMITS);
    limit *added = &to->limits[to->limit_count++];
    added->text = text_copy(text);
    return read_limit(to, added, text, err) || error_locate(err, CHOICE("limit", "%s"), text);
}

bool limit_add_pierce(job *to, const char *path, error *err)
{
    to->pierce.text = text_copy(path);
    if (!model_load(path, &to->pierce.model, err))
        return false;
    const column *target = limit_column(&to->pierce);
    if (isnan(unit_factor_to(&target->unit, "s")))
        return FAIL(
            err,
            SETTING("pierce-model") " %s: it predicts %s, which is no time in a known unit; train "
                                    "one with " CHOICE(
                                        "target",
                                        "pierce_time") ", on a column such as \"pierce time [s]\"",
            path, target->name);
    return bind_inputs(to, &to->pierce, err) ||
           error_locate(err, CHOICE("pierce-model", "%s"), path);
}

/* A search would never hit on the one value of a range that was tested. */
static void bind_fixed(job *of, limit *imposed, size_t k)
{
    const fixed_setting *setting = &imposed->model.schema.fixed[k];
    const size_t index = fixed_setting_find(&imposed->model.schema, k, of->columns, of->count);
    imposed->fixed_dial[k] = index;
    if (index == NO_COLUMN || setting->parent != NO_COLUMN || of->extrapolate)
        return;
    choices *range = &of->dials[index].choices;
    const double tested = strtod(setting->values.items[0], NULL) *
                          unit_factor(&setting->column.unit, &of->columns[index].unit);
    if (range->continuous && choices_include(range, tested)) {
        choices_free(range);
        *range = choices_single(tested);
    }
}

static bool settle_one(job *of, limit *imposed, const char *flag, error *err)
{
    const schema *columns = &imposed->model.schema;
    imposed->fixed_dial = memory_array(columns->fixed_count, sizeof *imposed->fixed_dial);
    for (size_t k = 0; k < columns->fixed_count; k++)
        bind_fixed(of, imposed, k);
    for (size_t k = 0; k < columns->count; k++) {
        const size_t index = imposed->dial[k];
        if (k != columns->target && index != NO_COLUMN && of->dials[index].choices.count == 0 &&
            of->dials[index].fixed == NULL)
            return FAIL(err, "%s %s also needs %s=VALUE", flag, imposed->text,
                        of->columns[index].name);
    }
    return true;
}

bool limit_settle(job *of, error *err)
{
    for (limit *at = of->limits; at < of->limits + of->limit_count; at++)
        if (!settle_one(of, at, SETTING("limit"), err))
            return false;
    return of->pierce.text == NULL || settle_one(of, &of->pierce, SETTING("pierce-model"), err);
}

/* The first fixed setting of a limit's model that has another value here, or NULL. */
static const fixed_setting *other_fixed(const job *of, const limit *imposed, const double *at,
                                        double speed, const double *row)
{
    const schema *speeds = &of->model->schema;
    for (size_t k = 0; k < imposed->model.schema.fixed_count; k++) {
        const fixed_setting *setting = &imposed->model.schema.fixed[k];
        const size_t index = imposed->fixed_dial[k];
        if (index != NO_COLUMN
                ? !fixed_setting_matches(setting, row, &of->columns[index],
                                         job_value(of, at, index))
                : setting->column.role == ROLE_SPEED &&
                      !fixed_setting_matches(setting, row, &speeds->columns[speeds->target], speed))
            return setting;
    }
    return NULL;
}

static bool ask(const job *of, const limit *imposed, const double *at, double speed, double *row,
                jetfeed_answer *answer)
{
    const schema *columns = &imposed->model.schema;
    for (size_t k = 0; k < columns->count; k++) {
        const size_t index = imposed->dial[k];
        if (k == columns->target)
            continue;
        const double value = index == NO_COLUMN ? speed : job_value(of, at, index);
        row[k] = imposed->factor[k] * value;
        if (index != NO_COLUMN && column_is_category(&columns->columns[k]) && !isnan(value))
            row[k] = (double)text_list_find(&columns->columns[k].categories,
                                            of->columns[index].categories.items[(size_t)value]);
    }
    return model_answer(&imposed->model, row, columns->target, answer) == JETFEED_OK;
}

double limit_bound(const job *of, const limit *imposed, const double *at, double speed,
                   bool *untested)
{
    double row[LIMIT_MODEL_COLUMNS] = {0};
    jetfeed_answer answer;
    const bool answered = ask(of, imposed, at, speed, row, &answer);
    *untested = !answered || answer.flags != 0 || other_fixed(of, imposed, at, speed, row) != NULL;
    if (!answered)
        return NAN;
    return imposed->at_least ? answer.lower : answer.upper;
}

size_t limit_find_untested(const job *of, const double *at, double speed)
{
    for (size_t i = 0; i < of->limit_count; i++) {
        bool untested;
        limit_bound(of, &of->limits[i], at, speed, &untested);
        if (untested)
            return i;
    }
    return NO_COLUMN;
}

void limit_explain_untested(const job *of, const limit *imposed, const double *at, double speed,
                            text_list *sentences)
{
    double row[LIMIT_MODEL_COLUMNS] = {0};
    jetfeed_answer answer;
    text_list reasons = {0};
    const bool answered = ask(of, imposed, at, speed, row, &answer);
    const fixed_setting *differing = answered ? other_fixed(of, imposed, at, speed, row) : NULL;
    if (!answered)
        text_list_add(&reasons, "there are no records of this material or setting");
    else if (differing != NULL)
        fixed_setting_explain(differing, row, &reasons);
    else
        model_explain_flags(&imposed->model, row, imposed->model.schema.target, &answer, &reasons);
    if (reasons.count > 0)
        text_list_add(sentences, "for the model of the %s %s, %s",
                      imposed == &of->pierce ? "pierce time" : "limit", imposed->text,
                      reasons.items[0]);
    text_list_free(&reasons);
}

bool limit_explain(const job *of, const limit *imposed, const double *at, double speed, error *err)
{
    const column *limited = limit_column(imposed);
    text_list reasons = {0};
    bool untested;
    const double bound = limit_bound(of, imposed, at, speed, &untested);
    limit_explain_untested(of, imposed, at, speed, &reasons);
    if (reasons.count > 0 && (isnan(bound) || !of->extrapolate))
        error_format(err, "%s", reasons.items[0]);
    else
        error_format(err, "the limit %s is not met: even slowed down, %s may be %.3g%s%s",
                     imposed->text, limited->name, bound, unit_gap(&limited->unit),
                     limited->unit.symbol);
    text_list_free(&reasons);
    return false;
}

bool limit_pierce_seconds(const job *of, const double *at, double speed, double *seconds,
                          message_list *warnings, error *err)
{
    text_list reasons = {0};
    bool untested;
    *seconds = limit_bound(of, &of->pierce, at, speed, &untested) *
               unit_factor_to(&limit_column(&of->pierce)->unit, "s");
    const bool answered = *seconds > 0 && *seconds <= LONGEST_PIERCE;
    const bool ok = answered && (!untested || of->extrapolate);
    limit_explain_untested(of, &of->pierce, at, speed, &reasons);
    const char *reason =
        reasons.count > 0 ? reasons.items[0] : "its model has no usable upper bound here";
    if (!ok)
        error_format(err, "no pierce time%s: %s",
                     answered ? " (" SETTING("extrapolate") " goes beyond what was tested)" : "",
                     reason);
    else if (untested)
        message_add(warnings, CODE_OUTSIDE_TESTED, "extrapolated, so make a trial pierce first: %s",
                    reason);
    text_list_free(&reasons);
    return ok;
}

static limit_outcome check_all(const job *of, const double *at, double speed, size_t *failed)
{
    for (*failed = 0; *failed < of->limit_count; ++*failed) {
        const limit *imposed = &of->limits[*failed];
        bool untested;
        const double bound = limit_bound(of, imposed, at, speed, &untested);
        if (isnan(bound) || (untested && !of->extrapolate))
            return LIMIT_UNTESTED;
        if (imposed->at_least ? bound < imposed->value : bound > imposed->value)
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
    double tried = too_fast;
    const double ratio = pow(slowest / too_fast, 1.0 / SCAN_STEPS);
    for (int step = 0; step < SCAN_STEPS && ratio < 1 && outcome != LIMIT_MET; step++) {
        too_fast = tried;
        tried *= ratio;
        size_t at_fault;
        const limit_outcome slower = check_all(of, at, tried, &at_fault);
        /* A speed that was tested and failed says more than one that was not tested. */
        if (slower != LIMIT_UNTESTED) {
            outcome = slower;
            *speed = tried;
            *failed = at_fault;
        }
    }
    for (int step = 0; step < HALVINGS && outcome == LIMIT_MET; step++) {
        const double middle = (*speed + too_fast) / 2;
        *(check_all(of, at, middle, failed) == LIMIT_MET ? speed : &too_fast) = middle;
    }
    return outcome;
}
