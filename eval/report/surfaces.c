/* The report's response surfaces: one column over two others, with the rest held still. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/html/html.h"
#include "base/memory.h"
#include "eval/report/contour.h"
#include "eval/report/parts.h"
#include "models/questions/handbook_reach.h"

enum {
    STEPS = 65,
    MOST_STRIPS = 40,
    MOST_SURFACES = 4
};

typedef struct {
    size_t answered;
    size_t x;
    size_t y; /* a category column is drawn as one strip for each category */
} surface;

/* The record nearest the middle of all ranges, with the model's own value for its measurement. */
static void find_centre(const report *of, double *centre)
{
    const network *fitted = &of->model->network;
    const score *scored = of->splits[0].scored;
    double least = INFINITY;
    memcpy(centre, records_row(of->all, 0), fitted->column_count * sizeof *centre);
    for (size_t i = 0; i < scored->part.count; i++) {
        const double *row = records_row(of->all, scored->part.index[i]);
        double distance = isnan(scored->measured[i].value) ? INFINITY : 0;
        for (size_t k = 0; k < fitted->column_count; k++)
            if (k != fitted->measured)
                distance += fitted->columns[k].categories > 0
                                ? 1e-6 * row[k]
                                : pow(scaling_apply(&fitted->columns[k], row[k]) - 0.5, 2);
        if (distance < least) {
            least = distance;
            memcpy(centre, row, fitted->column_count * sizeof *centre);
            centre[fitted->measured] = scored->measured[i].value;
        }
    }
}

static size_t rows_of(const model *of, const surface *shown)
{
    const size_t categories = of->network.columns[shown->y].categories;
    return categories > 0 ? size_min(categories, MOST_STRIPS) : STEPS;
}

static jetfeed_answer *answer_grid(const model *of, const double *centre, const surface *shown,
                                   const plot *frame)
{
    const size_t width = of->schema.count;
    subset every = subset_all(STEPS * rows_of(of, shown));
    double *rows = memory_array(every.count * width, sizeof *rows);
    for (size_t i = 0; i < every.count; i++) {
        const size_t line = i / STEPS;
        double *row = memcpy(rows + i * width, centre, width * sizeof *row);
        row[shown->x] = axis_value(&frame->x, (double)(i % STEPS) / (STEPS - 1));
        row[shown->y] = frame->y.label == NULL ? (double)line
                                               : axis_value(&frame->y, (double)line / (STEPS - 1));
    }
    jetfeed_answer *answers = model_answer_many(of, rows, every, shown->answered);
    for (size_t i = 0; i < every.count; i++)
        answers[i].flags |= model_rests_on_handbook(of, rows + i * width) ? JETFEED_FAR : 0;
    free(rows);
    subset_free(&every);
    return answers;
}

/* Narrows the y axis to the rows that hold tested answers: one abrasive reaches only some depths.
 */
static void zoom(axis *y, const jetfeed_answer *answers)
{
    size_t first = STEPS;
    size_t last = 0;
    for (size_t i = 0; i < (size_t)STEPS * STEPS; i++) {
        if (contour_is_tested(&answers[i])) {
            first = size_min(first, i / STEPS);
            last = i / STEPS;
        }
    }
    if (first < STEPS)
        *y = axis_over(y->label, axis_value(y, fmax((double)first - 2, 0) / (STEPS - 1)),
                       axis_value(y, fmin((double)last + 2, STEPS - 1) / (STEPS - 1)), 0);
}

static char *describe(const model *of, const double *centre, const surface *shown)
{
    const column *answered = &of->schema.columns[shown->answered];
    char *label = column_label(answered->name, &answered->unit);
    char *listed = report_name_settings(&of->schema, centre,
                                        1U << shown->answered | 1U << shown->x | 1U << shown->y);
    char *caption = text_format("Colour: %s%s%s.", label, *listed != '\0' ? ", at " : "", listed);
    free(listed);
    free(label);
    return caption;
}

static void draw_strips(plot *frame, const text_list *names, size_t count,
                        const jetfeed_answer *answers, const contour_levels *levels)
{
    const double height = fmax(20, 160 / (double)count);
    *frame = (plot){frame->out,
                    frame->x,
                    frame->y,
                    190,
                    800,
                    10,
                    10 + height * (double)count,
                    890,
                    56 + height * (double)count,
                    NULL};
    plot_begin(frame, "full");
    for (size_t i = 0; i < count; i++) {
        const double top = frame->top + height * (double)i;
        contour_fill(frame, top + height - 1, top + 1, answers + i * STEPS, STEPS, 1, levels);
        plot_text(frame, frame->left - 7, top + height / 2 + 4, "end", names->items[i], 24);
    }
}

static void draw_surface(FILE *out, const model *of, const double *centre, const surface *shown)
{
    const column *x = &of->schema.columns[shown->x];
    const column *y = &of->schema.columns[shown->y];
    const scaling *scales = of->network.columns;
    char *x_label = column_label(x->name, &x->unit);
    char *y_label = column_is_category(y) ? NULL : column_label(y->name, &y->unit);
    char *caption = describe(of, centre, shown);
    plot frame = plot_make(out, axis_over(x_label, scales[shown->x].min, scales[shown->x].max, 0),
                           axis_over(y_label, scales[shown->y].min, scales[shown->y].max, 0));
    jetfeed_answer *answers = answer_grid(of, centre, shown, &frame);
    if (y_label != NULL) {
        zoom(&frame.y, answers);
        free(answers);
        answers = answer_grid(of, centre, shown, &frame);
    }
    const contour_levels levels = contour_choose_levels(answers, STEPS * rows_of(of, shown));
    if (y_label == NULL) {
        draw_strips(&frame, &y->categories, rows_of(of, shown), answers, &levels);
    } else {
        frame.right -= 60;
        plot_begin(&frame, "");
        contour_fill(&frame, frame.bottom, frame.top, answers, STEPS, STEPS, &levels);
    }
    contour_legend(&frame, &levels);
    plot_end(&frame, caption);
    free(answers);
    free(caption);
    free(y_label);
    free(x_label);
}

/* A setting that the machine file supplied has only the handbook's effect. */
static bool was_varied(const schema *of, size_t index)
{
    const interval cut = of->handbook.cut[index];
    return cut.high == 0 || cut.low < cut.high;
}

/* The thesis's four: u(m, D), u(P, m), P(m, u) and D(P, s). */
static size_t choose_thesis_surfaces(const schema *of, surface *chosen)
{
    const size_t u = column_find(of->columns, of->count, "speed");
    const size_t m = column_find(of->columns, of->count, "abrasive_flow");
    const size_t d = column_find(of->columns, of->count, "depth");
    const size_t p = column_find(of->columns, of->count, "pressure");
    const size_t s = column_find(of->columns, of->count, "standoff");
    const surface wanted[MOST_SURFACES] = {{u, m, d}, {u, p, m}, {p, m, u}, {d, p, s}};
    size_t count = 0;
    for (size_t i = 0; i < MOST_SURFACES && (of->target == u || of->target == d); i++) {
        const size_t used[] = {wanted[i].answered, wanted[i].x, wanted[i].y};
        size_t k = 0;
        while (k < 3 && used[k] != NO_COLUMN && !column_is_category(&of->columns[used[k]]) &&
               was_varied(of, used[k]))
            k++;
        if (k == 3)
            chosen[count++] = wanted[i];
    }
    return count;
}

/* How far the measured column moves as one input goes through its range. */
static double influence(const model *of, const double *centre, size_t index)
{
    const scaling *scale = &of->network.columns[index];
    double row[LIMIT_MODEL_COLUMNS];
    double min = NAN;
    double max = NAN;
    memcpy(row, centre, of->schema.count * sizeof *row);
    for (size_t i = 0; i < (scale->categories > 0 ? scale->categories : 5); i++) {
        jetfeed_answer answer;
        row[index] = scale->categories > 0 ? (double)i : scaling_undo(scale, (double)i / 4);
        if (model_answer(of, row, of->schema.measured, &answer) == JETFEED_OK) {
            min = fmin(min, answer.value);
            max = fmax(max, answer.value);
        }
    }
    return fmax(max - min, 0);
}

/* The pairs whose influences have the largest product, of which at least one is a number. */
static size_t choose_influential_surfaces(const model *of, const double *centre, surface *chosen)
{
    const schema *columns = &of->schema;
    double influences[LIMIT_MODEL_COLUMNS];
    bool taken[LIMIT_MODEL_COLUMNS][LIMIT_MODEL_COLUMNS] = {{0}};
    size_t count = 0;
    for (size_t k = 0; k < columns->count; k++)
        influences[k] =
            k != columns->measured && was_varied(columns, k) ? influence(of, centre, k) : 0;
    for (; count < MOST_SURFACES; count++) {
        double most = 0;
        for (size_t x = 0; x < columns->count; x++) {
            for (size_t y = 0; y < columns->count && !column_is_category(&columns->columns[x]);
                 y++) {
                if (x != y && !taken[x][y] && influences[x] * influences[y] > most) {
                    most = influences[x] * influences[y];
                    chosen[count] = (surface){columns->measured, x, y};
                }
            }
        }
        if (most == 0)
            break;
        taken[chosen[count].x][chosen[count].y] = taken[chosen[count].y][chosen[count].x] = true;
    }
    return count;
}

void report_write_surfaces(FILE *out, const report *of)
{
    double centre[LIMIT_MODEL_COLUMNS] = {0};
    surface chosen[MOST_SURFACES] = {{0}};
    find_centre(of, centre);
    size_t count = choose_thesis_surfaces(&of->model->schema, chosen);
    if (count == 0)
        count = choose_influential_surfaces(of->model, centre, chosen);
    if (count == 0)
        return;
    fputs("<h2>Response surfaces</h2>\n<p class=\"quiet\">What the model predicts as two inputs "
          "change. Hatched "
          "regions were not tested.</p>\n<div class=\"plots\">\n",
          out);
    for (size_t i = 0; i < count; i++)
        draw_surface(out, of->model, centre, &chosen[i]);
    fputs("</div>\n", out);
    contour_define_hatching(out);
}
