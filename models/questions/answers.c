#include "models/sections.h"

#include "models/questions/answers.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

enum {
    BLOCK = 256
};

/* A double beyond a float's range becomes infinity, which infer/ refuses. */
static float to_float(double value)
{
    return fabs(value) < 3e38 ? (float)value : INFINITY;
}

void model_row_to_floats(const model *of, const double *row, float *values)
{
    for (size_t k = 0; k < of->schema.count; k++)
        values[k] = to_float(row[k]);
}

jetfeed_status model_answer(const model *of, const double *row, size_t column_index,
                            jetfeed_answer *answer)
{
    float values[JETFEED_MAX_COLUMNS];
    model_row_to_floats(of, row, values);
    return jetfeed_solve(&of->view, values, (int)column_index, answer);
}

jetfeed_status model_answer_uncapped(const model *of, const double *row, size_t column_index,
                                     jetfeed_answer *answer)
{
    uint8_t columns[JF_COLS_HEAD + JETFEED_MAX_COLUMNS * JF_COLUMN_SIZE];
    float values[JETFEED_MAX_COLUMNS];
    jetfeed_model view = of->view;
    memcpy(columns, view.section[JF_COLS], JF_COLS_HEAD + (size_t)view.columns * JF_COLUMN_SIZE);
    columns[JF_COLS_HEAD + column_index * JF_COLUMN_SIZE + JF_COLUMN_FLAGS] &= (uint8_t)~JF_CAPPED;
    view.section[JF_COLS] = columns;
    view.tops = 0;
    model_row_to_floats(of, row, values);
    return jetfeed_solve(&view, values, (int)column_index, answer);
}

static void answer_block(const model *of, const double *rows, subset part, size_t column_index,
                         jetfeed_answer *answers)
{
    float values[JETFEED_MAX_COLUMNS][BLOCK];
    const float *columns[JETFEED_MAX_COLUMNS];
    jetfeed_status statuses[BLOCK];
    for (size_t k = 0; k < of->schema.count; k++) {
        columns[k] = values[k];
        for (size_t i = 0; i < part.count; i++)
            values[k][i] = to_float(rows[part.index[i] * of->schema.count + k]);
    }
    jetfeed_solve_batch(&of->view, columns, part.count, (int)column_index, answers, statuses);
    for (size_t i = 0; i < part.count; i++)
        if (statuses[i] != JETFEED_OK)
            answers[i] = NO_ANSWER;
}

jetfeed_answer *model_answer_many(const model *of, const double *rows, subset part,
                                  size_t column_index)
{
    jetfeed_answer *answers = memory_array(part.count, sizeof *answers);
#pragma omp parallel for if (part.count > 4096)
    for (size_t first = 0; first < part.count; first += BLOCK)
        answer_block(of, rows, (subset){part.index + first, size_min(BLOCK, part.count - first)},
                     column_index, answers + first);
    return answers;
}

bool model_explain_failure(const model *of, const double *row, size_t column_index, error *err)
{
    for (size_t k = 0; k < of->schema.count; k++) {
        const scaling *scale = &of->network.columns[k];
        const char *name = of->schema.columns[k].name;
        if (k == column_index || scale->categories > 0)
            continue;
        if (!isfinite(to_float(row[k])))
            return FAIL(err, "%s is too large", name);
        if (scale->logarithm ? to_float(row[k]) <= 0 : scale->non_negative && row[k] < 0)
            return FAIL(err, "%s is %g, but must be %s zero", name, row[k],
                        scale->logarithm ? "above" : "at least");
    }
    if (column_index == NO_COLUMN)
        return FAIL(err, "the values are too far outside the tested range");
    return FAIL(err,
                "the model has no %s that gives these values; try values nearer to the tested "
                "range (see \"" TASK("info") "\")",
                of->schema.columns[column_index].name);
}

void model_name_flags(const model *of, const jetfeed_answer *answer, text_list *flags)
{
    for (size_t k = 0; k < of->schema.count; k++)
        if (answer->outside >> k & 1U)
            text_list_add(flags, "outside:%s", of->schema.columns[k].name);
    if (answer->flags & JETFEED_FAR)
        text_list_add(flags, "far");
}

/* The commonest way to be far. Returns whether it is this one. */
static bool explain_plate(const model *of, const double *row, size_t column_index,
                          text_list *sentences)
{
    const tested_plates *plates = &of->network.plates;
    if (plates->ranges == NULL || plates->thickness == column_index)
        return false;
    const size_t material = (size_t)row[plates->material];
    const interval range = plates->ranges[material];
    const double plate = to_float(row[plates->thickness]);
    if (range.high == 0 || (plate >= range.low && plate <= range.high))
        return false;
    const unit *in = &of->schema.columns[plates->thickness].unit;
    text_list_add(sentences,
                  "%s was tested only from %s to %s%s%s, so this is far from its records",
                  of->schema.columns[plates->material].categories.items[material],
                  number_format(range.low, 5).text, number_format(range.high, 5).text, unit_gap(in),
                  in->symbol);
    return true;
}

void model_explain_flags(const model *of, const double *row, size_t column_index,
                         const jetfeed_answer *answer, text_list *sentences)
{
    for (size_t k = 0; k < of->schema.count; k++) {
        const column *described = &of->schema.columns[k];
        const scaling *scale = &of->network.columns[k];
        if (!(answer->outside >> k & 1U))
            continue;
        const double top = top_speeds_at(&of->network.tops, row, k);
        if (k != column_index && row[k] > top) {
            text_list_add(sentences, "%s %s is above the top speed, %s%s%s", described->name,
                          number_format(row[k], 5).text, number_format(top, 5).text,
                          unit_gap(&described->unit), described->unit.symbol);
            continue;
        }
        /* The quality law has brought such a row to the roughest level that the model has. */
        if (described->role == ROLE_QUALITY && k != column_index &&
            (scale->categories > 0 || row[k] == scale->min))
            text_list_add(sentences,
                          "this %s is rougher than any that was tested, and no record vouches for "
                          "a faster cut",
                          described->name);
        else
            text_list_add(sentences, "%s %s is outside the tested range, %s to %s%s%s",
                          described->name,
                          number_format(k == column_index ? answer->value : row[k], 5).text,
                          number_format(scale->min, 5).text, number_format(scale->max, 5).text,
                          unit_gap(&described->unit), described->unit.symbol);
    }
    if ((answer->flags & JETFEED_FAR) && !explain_plate(of, row, column_index, sentences))
        text_list_add(
            sentences,
            "each value is in its tested range, but this combination is far from all the records");
}

bool model_answers_speed(const model *of)
{
    return of->schema.columns[of->schema.target].role == ROLE_SPEED;
}
