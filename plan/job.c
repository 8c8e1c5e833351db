#include "plan/job.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "models/questions/fixed_settings.h"
#include "models/questions/question.h"
#include "plan/dials/offers.h"
#include "plan/dials/qualities.h"
#include "plan/limit.h"

/* Settings that the cost or the corner rule needs, also where the model does not. */
static const struct {
    role role;
    const char *unit;
} extras[] = {{ROLE_PRESSURE, "MPa"},
              {ROLE_ABRASIVE_FLOW, "g/s"},
              {ROLE_THICKNESS, "mm"},
              {ROLE_QUALITY, ""}};

static size_t find_dial(const job *of, const char *name)
{
    return column_find(of->columns, of->count, name);
}

/* A setting with names becomes a category with those choices, but a constant quality whose name
 * has a level becomes that level. */
static void add_fixed_dial(job *to, const fixed_setting *fixed)
{
    column described = column_copy(&fixed->column);
    text_list *names = &described.categories;
    const bool is_one_quality = described.role == ROLE_QUALITY && fixed->parent == NO_COLUMN;
    const double level = is_one_quality ? quality_level(fixed->values.items[0]) : NAN;
    const size_t count = fixed_setting_is_number(fixed) || !isnan(level) ? 0 : fixed->values.count;
    for (size_t i = 0; i < count; i++)
        if (*fixed->values.items[i] != '\0' &&
            text_list_find(names, fixed->values.items[i]) == names->count)
            text_list_add(names, "%s", fixed->values.items[i]);
    if (is_one_quality && !column_is_category(&described)) {
        to->quality = to->count;
        to->tested_quality = !isnan(level) ? level : strtod(fixed->values.items[0], NULL);
    }
    job_add_dial(to, described, NO_COLUMN, fixed);
}

static void add_model_dials(job *to)
{
    const schema *columns = &to->model->schema;
    for (size_t k = 0; k < columns->count; k++)
        if (k != columns->target)
            job_add_dial(to, column_copy(&columns->columns[k]), k, NULL);
    for (size_t k = 0; k < columns->fixed_count && to->count < 2 * (size_t)LIMIT_MODEL_COLUMNS; k++)
        add_fixed_dial(to, &columns->fixed[k]);
    for (size_t i = 0; i < COUNT_OF(extras); i++) {
        const char *name = role_name(extras[i].role);
        if (find_dial(to, name) != NO_COLUMN)
            continue;
        to->quality = extras[i].role == ROLE_QUALITY ? to->count : to->quality;
        job_add_dial(
            to,
            (column){text_copy(name), unit_parse(extras[i].unit), extras[i].role, {0}, false, {0}},
            NO_COLUMN, NULL);
    }
}

/* An abrasive that the model does not know of still sets the price. */
static void add_abrasive_dial(job *to)
{
    const machine_entry *entry = machine_setting(to->machine, "abrasive");
    column described = {text_copy("abrasive"), unit_parse(""), ROLE_ABRASIVE, {0}, false, {0}};
    if (entry != NULL)
        text_list_split(&described.categories, entry->value, ',');
    if (find_dial(to, "abrasive") == NO_COLUMN && column_is_category(&described) &&
        described.categories.count <= LIMIT_CATEGORIES)
        job_add_dial(to, described, NO_COLUMN, NULL);
    else
        column_free(&described);
}

static bool take_typed(job *to, const job_request *request, error *err)
{
    for (size_t i = 0; i < request->names->count; i++) {
        size_t index;
        if (!column_require(to->columns, to->count, request->names->items[i], &index, err))
            return false;
        if (to->dials[index].typed)
            return FAIL(err, "%s is given twice", to->columns[index].name);
        if (!qualities_parse_typed(to, index, request->values->items[i], err))
            return false;
        to->dials[index].typed = true;
        to->dials[index].is_bare =
            isdigit((unsigned char)strchr(request->values->items[i], '\0')[-1]);
        if (job_dial_is_unknown(to, index))
            message_add(&to->warnings, CODE_SETTING_UNKNOWN,
                        "the model knows nothing of %s: its speeds hold only for what its "
                        "records were cut with",
                        to->columns[index].name);
    }
    return true;
}

/* A fixed setting of the training records keeps its tested value, if the machine offers that. */
static void settle_fixed(dial *setting)
{
    if (setting->fixed == NULL || setting->typed)
        return;
    if (setting->fixed->parent != NO_COLUMN) {
        setting->offered = setting->choices;
        setting->choices = (choices){0};
        return;
    }
    const double tested =
        fixed_setting_is_number(setting->fixed) ? strtod(setting->fixed->values.items[0], NULL) : 0;
    if (setting->choices.count == 0 || choices_include(&setting->choices, tested)) {
        choices_free(&setting->choices);
        setting->choices = choices_single(tested);
    }
}

static void settle_usual(const job *of, dial *setting)
{
    const double usual =
        setting->input != NO_COLUMN ? of->model->schema.handbook.usual[setting->input] : 0;
    if (usual > 0 && setting->choices.count == 0)
        setting->choices = choices_single(usual);
}

static bool check_inputs(const job *of, error *err)
{
    question asked = question_start(of->model, of->model->schema.target);
    for (size_t k = 0; k < of->count; k++)
        if (of->dials[k].input != NO_COLUMN)
            asked.given[of->dials[k].input] = of->dials[k].choices.count > 0;
    const bool ok = question_check_complete(&asked, err);
    question_free(&asked);
    return ok;
}

/* If the model cannot say what a setting does to the speed, choosing it by cost alone would be
 * wrong. */
static bool check_cost_dial(const job *of, size_t index, bool is_needed, error *err)
{
    const column *described = &of->columns[index];
    const dial *setting = &of->dials[index];
    if (role_dimension(described->role) != described->unit.dimension)
        return FAIL(err, "the cost needs %s in a known unit; train on a file that gives one",
                    described->name);
    if (setting->input != NO_COLUMN || (setting->fixed != NULL && setting->choices.count <= 1))
        return true;
    return setting->choices.count == 1 || (setting->choices.count == 0 && !is_needed) ||
           FAIL(err,
                "the cost depends on %s, and the model does not know its effect; give the one that "
                "its records were cut with, as %s=VALUE",
                described->name, described->name);
}

bool job_check_speed_unit(const job *of, error *err)
{
    return job_speed_unit(of)->dimension == DIMENSION_SPEED ||
           FAIL(err, "the model's speed has no known unit; train on a file with a header such as "
                     "speed [mm/min]");
}

static bool check_cost(const job *of, error *err)
{
    const machine *on = of->machine;
    if (of->orifice == NO_COLUMN && isnan(on->orifice) && machine_setting(on, "orifice") != NULL)
        return FAIL(err, "the machine has several orifices, and the model does not know their "
                         "effect; keep only the one that its records were cut with");
    return job_check_speed_unit(of, err) &&
           check_cost_dial(of, of->pressure, on->electricity_per_kwh + on->water_per_m3 > 0, err) &&
           check_cost_dial(of, of->abrasive_flow,
                           on->abrasive_per_kg > 0 || on->abrasive_prices.count > 0, err) &&
           (of->abrasive == NO_COLUMN || check_cost_dial(of, of->abrasive, false, err));
}

static bool settle_quality(job *of, error *err)
{
    choices *levels = &of->dials[of->quality].choices;
    if (levels->count == 0)
        *levels = choices_single(of->tested_quality);
    for (size_t i = 0; i < levels->count; i++)
        if (!(quality_is_level(levels->values[i]) && of->tested_quality > 0))
            return FAIL(
                err,
                "quality runs from 1 (the plate just separates) to 5 (the finest edge), not %g",
                levels->values[i]);
    return true;
}

bool job_make(const model *of, const machine *on, const job_request *request, job *out, error *err)
{
    *out = (job){.model = of,
                 .machine = on,
                 .extrapolate = request->extrapolate,
                 .orifice = NO_COLUMN,
                 .quality = NO_COLUMN,
                 .level_dial = NO_COLUMN,
                 .tested_quality = 1};
    if (!model_answers_speed(of))
        return FAIL(err, "this needs a model of speed, and the model predicts %s",
                    of->schema.columns[of->schema.target].name);
    add_model_dials(out);
    add_abrasive_dial(out);
    out->own_count = out->count;
    if (request->pierce_model != NULL && !limit_add_pierce(out, request->pierce_model, err))
        return false;
    for (size_t i = 0; request->limits != NULL && i < request->limits->count; i++)
        if (!limit_add(out, request->limits->items[i], err))
            return false;
    out->pressure = find_dial(out, "pressure");
    out->abrasive_flow = find_dial(out, "abrasive_flow");
    out->thickness = find_dial(out, "thickness");
    out->abrasive = find_dial(out, "abrasive");
    if (out->abrasive != NO_COLUMN && !column_is_category(&out->columns[out->abrasive]))
        out->abrasive = NO_COLUMN;
    if (!take_typed(out, request, err) || !offers_take(out, err))
        return false;
    for (size_t k = 0; k < out->count; k++) {
        settle_usual(out, &out->dials[k]);
        if (k != out->quality)
            settle_fixed(&out->dials[k]);
    }
    qualities_settle(out);
    return (out->quality == NO_COLUMN || settle_quality(out, err)) &&
           (request->inputs_come_later || check_inputs(out, err)) && limit_settle(out, err) &&
           (on->path == NULL || check_cost(out, err));
}

bool job_check_settled(const job *of, bool lists, error *err)
{
    for (size_t k = 0; k < of->count; k++) {
        const dial *setting = &of->dials[k];
        const char *name = of->columns[k].name;
        if (setting->choices.count > 1 && job_dial_is_unknown(of, k))
            return FAIL(err,
                        "the model knows no %s, so it has the same speed for every value; give "
                        "only the one that its records were cut with, or train on records that "
                        "vary it",
                        name);
        if (lists && setting->choices.continuous)
            return FAIL(err, "%s is a range; give it a step, as in %s=2..20:2, or a value", name,
                        name);
        if (!lists && setting->choices.count > 1)
            return FAIL(err, "%s has several values%s; give one, as %s=VALUE%s", name,
                        setting->typed ? "" : " in the machine file", name,
                        setting->typed ? ", with a point for decimals" : "");
    }
    return true;
}

static void limit_free(limit *of)
{
    model_free(&of->model);
    free(of->text);
    free(of->fixed_dial);
}

void job_free(job *of)
{
    for (size_t k = 0; k < of->count; k++) {
        column_free(&of->columns[k]);
        choices_free(&of->dials[k].choices);
        choices_free(&of->dials[k].offered);
    }
    for (size_t i = 0; i < of->limit_count; i++)
        limit_free(&of->limits[i]);
    limit_free(&of->pierce);
    message_list_free(&of->warnings);
    message_list_free(&of->notes);
}
