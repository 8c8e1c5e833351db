/* The report's wear curve: the speed against the nozzle's age, as a share of a new nozzle's. */
#include <gsl/gsl_fit.h>
#include <math.h>
#include <stdlib.h>

#include "base/html/html.h"
#include "base/html/plot.h"
#include "base/memory.h"
#include "data/split.h"
#include "eval/report/parts.h"
#include "models/questions/answers.h"

enum {
    STEPS = 33,
    MOST_CUTS = 300,
    FEWEST_CUTS = 3 /* for a slope and its error */
};

#define WORN_PERCENT 90.0 /* fallen by a tenth */
#define CLEAR_ERRORS 2.0  /* standard errors, beyond which a slope is no scatter */

typedef struct {
    const column *hours;
    double youngest; /* in the model's records */
    double ages[STEPS];
    double curve[STEPS]; /* percent of a new nozzle's speed: the geometric mean over the cuts */
    size_t count;
    double cut_ages[MOST_CUTS];
    double cuts[MOST_CUTS]; /* each one's speed, in percent of the model's for a new nozzle */
    bool is_limit[MOST_CUTS];
} wear;

/* The model's speeds for a record's settings at every age. False if any has none. */
static bool answer_ages(const model *of, const double *record, size_t hours, const double *ages,
                        double *speeds)
{
    double row[LIMIT_MODEL_COLUMNS];
    for (size_t k = 0; k < of->schema.count; k++)
        row[k] = record[k];
    for (size_t step = 0; step < STEPS; step++) {
        jetfeed_answer answer = NO_ANSWER;
        row[hours] = ages[step];
        model_answer(of, row, of->schema.target, &answer);
        speeds[step] = answer.value;
        if (!(answer.value > 0))
            return false;
    }
    return true;
}

static void measure(const report *of, size_t hours, wear *out)
{
    const scaling *scale = &of->model->network.columns[hours];
    subset every = subset_all(of->all->count);
    subset sample = split_sample(every, MOST_CUTS, 0);
    *out = (wear){.hours = &of->model->schema.columns[hours], .youngest = scale->min};
    for (size_t step = 0; step < STEPS; step++)
        out->ages[step] = (double)scale->max * (double)step / (STEPS - 1);
    for (size_t i = 0; i < sample.count && out->count < MOST_CUTS; i++) {
        const double *row = records_row(of->all, sample.index[i]);
        const double recorded = row[of->model->schema.target];
        double speeds[STEPS];
        if (recorded <= 0 || !answer_ages(of->model, row, hours, out->ages, speeds))
            continue;
        for (size_t step = 0; step < STEPS; step++)
            out->curve[step] += log(speeds[step] / speeds[0]);
        out->cut_ages[out->count] = row[hours];
        out->is_limit[out->count] = score_has_error(of->all, sample.index[i]);
        out->cuts[out->count++] = 100 * recorded / speeds[0];
    }
    for (size_t step = 0; step < STEPS; step++)
        out->curve[step] = 100 * exp(out->curve[step] / (double)size_max(out->count, 1));
    subset_free(&sample);
    subset_free(&every);
}

/* The logarithm of the speed changes by this in a unit of age. */
static double rate_between(const wear *of, size_t first, size_t last)
{
    return log(of->curve[last] / of->curve[first]) / (of->ages[last] - of->ages[first]);
}

/* Whether the curve falls by more than the cuts' scatter could make it. */
static bool is_clear(const wear *of)
{
    double logarithms[MOST_CUTS];
    double line[2];
    double covariance[3];
    double squares;
    for (size_t i = 0; i < of->count; i++)
        logarithms[i] = log(of->cuts[i]);
    gsl_fit_linear(of->cut_ages, 1, logarithms, 1, of->count, &line[0], &line[1], &covariance[0],
                   &covariance[1], &covariance[2], &squares);
    return -rate_between(of, 0, STEPS - 1) > CLEAR_ERRORS * sqrt(covariance[2]);
}

/* Where the curve reaches WORN_PERCENT, or else where an exponential through its ends would. */
static double worn_age(const wear *of)
{
    for (size_t step = 1; step < STEPS; step++)
        if (of->curve[step] <= WORN_PERCENT)
            return of->ages[step - 1] +
                   log(WORN_PERCENT / of->curve[step - 1]) / rate_between(of, step - 1, step);
    return log(WORN_PERCENT / 100) / rate_between(of, 0, STEPS - 1);
}

static void write_finding(FILE *out, const wear *of)
{
    const char *symbol = *of->hours->unit.symbol != '\0' ? of->hours->unit.symbol : "h";
    const double oldest = of->ages[STEPS - 1];
    if (!is_clear(of))
        fputs("<p>These cuts show <strong>no clear loss of speed</strong> with age.", out);
    else
        html_write(out,
                   worn_age(of) <= oldest
                       ? "<p>The speed has <strong>fallen by a tenth at @ @</strong>."
                       : "<p>If it goes on so, the speed will have <strong>fallen by a tenth at "
                         "about @ @</strong>. No nozzle so old was tested.",
                   number_format(worn_age(of), 2).text, symbol);
    html_write(out,
               " The model was trained on ages from @ to @ @. At the oldest it gives @% of a "
               "new nozzle's speed.</p>\n",
               number_format(of->youngest, 3).text, number_format(oldest, 3).text, symbol,
               number_format(of->curve[STEPS - 1], 3).text);
}

static void draw(FILE *out, const wear *of)
{
    double limits[MOST_CUTS];
    double low = WORN_PERCENT;
    double high = 100;
    double oldest = of->ages[STEPS - 1];
    for (size_t i = 0; i < of->count; i++) {
        limits[i] = of->is_limit[i] ? of->cuts[i] : NAN;
        low = fmin(low, limits[i]);
        high = fmax(high, limits[i]);
        oldest = fmax(oldest, of->cut_ages[i]);
    }
    for (size_t step = 0; step < STEPS; step++) {
        low = fmin(low, of->curve[step]);
        high = fmax(high, of->curve[step]);
    }
    char *label = column_label(of->hours->name, &of->hours->unit);
    const plot frame = plot_make(out, axis_over(label, 0, oldest, 0.02),
                                 axis_over("speed, % of a new nozzle's", low, high, 0.05));
    fputs("<div class=\"plots\">\n", out);
    plot_begin(&frame, "");
    plot_guide(&frame, 0, WORN_PERCENT, oldest, WORN_PERCENT);
    plot_marks(&frame, of->cut_ages, limits, of->count, "cut");
    plot_curve(&frame, of->ages, of->curve, STEPS, "estimate");
    plot_end(&frame,
             "The line is the model. A dot is a cut, against the model's speed for the same "
             "cut with a new nozzle.");
    fputs("</div>\n", out);
    free(label);
}

void report_write_wear(FILE *out, const report *of)
{
    const schema *columns = &of->model->schema;
    for (size_t k = 0; k < columns->count && model_answers_speed(of->model); k++) {
        if (columns->columns[k].role != ROLE_NOZZLE_HOURS || k == columns->measured ||
            !(of->model->network.columns[k].max > 0))
            continue;
        wear found;
        measure(of, k, &found);
        if (found.count < FEWEST_CUTS)
            continue;
        fputs("<h2>Nozzle wear</h2>\n", out);
        write_finding(out, &found);
        draw(out, &found);
    }
}
