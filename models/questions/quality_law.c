#include "models/questions/quality_law.h"

#include <string.h>

#include "data/names/qualities.h"
#include "models/questions/answers.h"

quality_scale quality_scale_of(const schema *columns)
{
    quality_scale out = {.input = column_find_role(columns->columns, columns->count, ROLE_QUALITY),
                         .decider = NO_COLUMN};
    double row[LIMIT_MODEL_COLUMNS] = {0};
    if (out.input != NO_COLUMN && column_is_category(&columns->columns[out.input]))
        out.decider = out.input;
    for (size_t i = columns->fixed_count; out.input == NO_COLUMN && i-- > 0;)
        if (columns->fixed[i].column.role == ROLE_QUALITY)
            out.decider = columns->fixed[i].parent;
    out.levels[0] = schema_quality_level(columns, row);
    for (size_t i = 1;
         out.decider != NO_COLUMN && i < columns->columns[out.decider].categories.count; i++) {
        row[out.decider] = (double)i;
        out.levels[i] = schema_quality_level(columns, row);
    }
    return out;
}

double quality_scale_level(const quality_scale *scale, const double *row)
{
    if (scale->decider != NO_COLUMN)
        return scale->levels[(size_t)row[scale->decider]];
    return scale->input != NO_COLUMN ? row[scale->input] : scale->levels[0];
}

double quality_law_lacking(const model *of, size_t column_index, const char *name)
{
    const column *input = &of->schema.columns[column_index];
    if (input->role != ROLE_QUALITY || !model_answers_speed(of) ||
        schema_count_role(&of->schema, ROLE_QUALITY) > 1)
        return NAN;
    const double level = quality_level_among(name, &input->categories);
    bool has_levels = false;
    for (size_t i = 0; i < input->categories.count; i++) {
        const double own = quality_level_of((double)i, &input->categories);
        if (own == level)
            return NAN;
        has_levels |= !isnan(own);
    }
    return has_levels ? level : NAN;
}

/* The category with the nearest level on one side (1 finer, -1 rougher), or NaN. */
static double nearest_category(const model *of, const quality_scale *scale, double level, int side)
{
    double nearest = NAN;
    double least = INFINITY;
    for (size_t i = 0; i < of->schema.columns[scale->input].categories.count; i++) {
        const double gap = side * (scale->levels[i] - level);
        if (gap > 0 && gap < least) {
            least = gap;
            nearest = (double)i;
        }
    }
    return nearest;
}

/* Returns whether the input had to be changed. Numbers beyond 1 to 5 are another scale. */
static bool move_input(const model *of, const quality_scale *scale, double level, double *value,
                       quality_step *step)
{
    const scaling *own = &of->network.columns[scale->input];
    if (own->categories == 0) {
        if (!quality_is_level(own->min) || !quality_is_level(own->max) ||
            (level >= own->min * (1 - own->slack) && level <= own->max * (1 + own->slack)) ||
            (float)level == own->min || (float)level == own->max)
            return false;
        *value = level < own->min ? own->min : own->max;
        return true;
    }
    if (*value < (double)own->categories)
        return false;
    const double rougher = nearest_category(of, scale, level, -1);
    const double finer = nearest_category(of, scale, level, 1);
    *value = isnan(rougher) ? finer : rougher;
    step->finer = isnan(rougher) ? NAN : finer;
    return true;
}

quality_step quality_law_enter(const model *of, const quality_scale *scale, double level,
                               size_t answered, double *row)
{
    quality_step step = NO_QUALITY_STEP;
    if (!quality_is_level(level) || !model_answers_speed(of) ||
        (scale->input != NO_COLUMN &&
         (scale->input == answered || !move_input(of, scale, level, &row[scale->input], &step))))
        return step;
    const double own = quality_scale_level(scale, row);
    if (own > 0)
        step.factor = pow(level / own, QUALITY_EXPONENT);
    if (answered != of->schema.target)
        row[of->schema.target] /= step.factor;
    return step;
}

static double slowed(float rougher, float finer, double factor)
{
    return isnan(finer) ? rougher * factor : fmax(rougher * factor, fminf(finer, rougher));
}

/* NaN stays NaN. */
static double at_most(double speed, double top)
{
    return speed > top ? top : speed;
}

double quality_law_leave(const model *of, const quality_scale *scale, quality_step step,
                         size_t answered, const double *row, jetfeed_answer *answer)
{
    jetfeed_answer finer = NO_ANSWER;
    if (step.factor > 1 && scale->input != NO_COLUMN) {
        answer->flags |= JETFEED_OUTSIDE;
        answer->outside |= 1U << scale->input;
    }
    if (step.factor == 1 || answered != of->schema.target)
        return answer->lower;
    if (!isnan(step.finer) && !isnan(answer->value)) {
        double other[LIMIT_MODEL_COLUMNS];
        memcpy(other, row, of->schema.count * sizeof *other);
        other[scale->input] = step.finer;
        if (model_answer(of, other, answered, &finer) != JETFEED_OK)
            finer = NO_ANSWER;
    }
    /* The law scales what the jet can do, and the top speed holds afterwards. */
    const double top = top_speeds_at(&of->network.tops, row, answered);
    jetfeed_answer jet = *answer;
    if (answer->upper >= top && model_answer_uncapped(of, row, answered, &jet) != JETFEED_OK)
        jet = *answer;
    const double lower = at_most(slowed(jet.lower, finer.lower, step.factor), top);
    answer->value = (float)at_most(slowed(jet.value, finer.value, step.factor), top);
    answer->upper = (float)at_most(slowed(jet.upper, finer.upper, step.factor), top);
    answer->lower = (float)lower;
    return lower;
}
