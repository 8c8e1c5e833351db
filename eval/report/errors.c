/* The report's view of single records: scatter plots, errors by category, and the worst. */
#include <gsl/gsl_sort_double.h>
#include <math.h>
#include <stdlib.h>

#include "base/html/html.h"
#include "base/html/plot.h"
#include "base/memory.h"
#include "eval/report/parts.h"

enum {
    MOST_DOTS = 600, /* of one split in one plot */
    WORST = 10
};

/* The points of one plot, for each split. */
typedef struct {
    double x[3][MOST_DOTS + WORST];
    double y[3][MOST_DOTS + WORST];
    size_t count[3];
    double min[2];
    double max[2];
} cloud;

typedef struct {
    const report *report;
    bool relative;
    size_t shown[3][MOST_DOTS + WORST]; /* places in each split's score; the worst come first */
    size_t count[3];
} view;

static const double *row_of(const report *of, const score *scored, size_t i)
{
    return records_row(of->all, scored->part.index[i]);
}

/* Predicted minus measured, as a percentage of the measured where errors are relative. NaN for a
 * pass, a failure or a chart's cell. */
static double miss_of(const view *of, const score *scored, size_t i)
{
    if (!score_has_error(of->report->all, scored->part.index[i]))
        return NAN;
    const double measured = row_of(of->report, scored, i)[of->report->all->schema.measured];
    return (scored->measured[i].value - measured) * (of->relative ? 100 / measured : 1);
}

/* The worst records, and an even sample. The golden ratio keeps it clear of any period in the file.
 */
static void choose_shown(view *of, size_t split)
{
    const score *scored = of->report->splits[split].scored;
    const size_t count = scored->part.count;
    double *sizes = memory_array(count, sizeof *sizes);
    for (size_t i = 0; i < count; i++)
        sizes[i] = fmax(fabs(miss_of(of, scored, i)), -1);
    of->count[split] = size_min(WORST, count);
    if (count > 0)
        gsl_sort_largest_index(of->shown[split], of->count[split], sizes, 1, count);
    const size_t worst = of->count[split];
    for (size_t i = 0; i < size_min(count, MOST_DOTS); i++) {
        const size_t place =
            count <= MOST_DOTS ? i
                               : (size_t)(fmod((double)i * 0.6180339887498949, 1) * (double)count);
        size_t same = 0;
        while (same < worst && of->shown[split][same] != place)
            same++;
        if (same == worst)
            of->shown[split][of->count[split]++] = place;
    }
    free(sizes);
}

/* Column `index` against its prediction or, with `errors`, against the measured column's error. */
static cloud *gather(const view *of, size_t index, bool errors)
{
    const report *page = of->report;
    cloud *points = memory_array(1, sizeof *points);
    points->min[0] = points->min[1] = points->max[0] = points->max[1] = NAN;
    for (size_t split = 0; split < page->split_count; split++) {
        const score *scored = page->splits[split].scored;
        const jetfeed_answer *answers =
            index == page->all->schema.target ? scored->target : scored->measured;
        for (size_t n = 0; n < of->count[split]; n++) {
            const size_t i = of->shown[split][n];
            if (!score_has_error(page->all, scored->part.index[i]))
                continue;
            const double at[2] = {row_of(page, scored, i)[index],
                                  errors ? miss_of(of, scored, i) : answers[i].value};
            points->x[split][points->count[split]] = at[0];
            points->y[split][points->count[split]++] = at[1];
            for (size_t d = 0; d < 2; d++) {
                points->min[d] = fmin(points->min[d], at[d]);
                points->max[d] = fmax(points->max[d], at[d]);
            }
        }
    }
    return points;
}

static void draw_cloud(const report *page, const plot *frame, const cloud *points)
{
    plot_begin(frame, "");
    for (size_t split = 0; split < page->split_count; split++)
        plot_dots(frame, points->x[split], points->y[split], points->count[split],
                  report_series(page, split));
}

static void plot_predictions(FILE *out, const view *of, size_t index)
{
    const column *shown = &of->report->all->schema.columns[index];
    cloud *points = gather(of, index, false);
    char *label = column_label(shown->name, &shown->unit);
    char *recorded = text_format("recorded %s", label);
    char *predicted = text_format("predicted %s", label);
    const double min = fmin(points->min[0], points->min[1]);
    const double max = fmax(points->max[0], points->max[1]);
    const plot frame =
        plot_make(out, axis_over(recorded, min, max, 0.04), axis_over(predicted, min, max, 0.04));
    draw_cloud(of->report, &frame, points);
    plot_guide(&frame, frame.x.min, frame.y.min, frame.x.max, frame.y.max);
    plot_end(&frame, "");
    free(predicted);
    free(recorded);
    free(label);
    free(points);
}

static void plot_residuals(FILE *out, const view *of, size_t index, const char *error_label)
{
    const column *input = &of->report->all->schema.columns[index];
    cloud *points = gather(of, index, true);
    if (points->min[0] == points->max[0]) {
        free(points);
        return;
    }
    char *label = column_label(input->name, &input->unit);
    const double reach = fmax(fabs(points->min[1]), fabs(points->max[1]));
    const plot frame = plot_make(out, axis_over(label, points->min[0], points->max[0], 0.05),
                                 axis_over(error_label, -reach, reach, 0.05));
    draw_cloud(of->report, &frame, points);
    plot_guide(&frame, frame.x.min, 0, frame.x.max, 0);
    plot_end(&frame, "");
    free(label);
    free(points);
}

static void write_categories(FILE *out, const view *of, size_t index)
{
    const report *page = of->report;
    const report_split *split = &page->splits[page->split_count - 1];
    const column *input = &page->all->schema.columns[index];
    const bool uses_upper = split->scored->on_measured.uses_upper;
    struct {
        double count, lean, size, held;
    } sums[LIMIT_CATEGORIES] = {{0}};
    for (size_t i = 0; i < split->scored->part.count; i++) {
        const double *row = row_of(page, split->scored, i);
        const double miss = miss_of(of, split->scored, i);
        if (isnan(miss))
            continue;
        sums[(size_t)row[index]].count++;
        sums[(size_t)row[index]].lean += miss;
        sums[(size_t)row[index]].size += fabs(miss);
        sums[(size_t)row[index]].held += (uses_upper ? score_upper_holds : score_holds)(
            &split->scored->measured[i], row[page->all->schema.measured]);
    }
    double largest = 1e-30;
    for (size_t c = 0; c < input->categories.count; c++)
        largest = fmax(largest, sums[c].size / fmax(sums[c].count, 1));
    html_write(out, "<h3>By @, on the @ records</h3>\n", input->name, split->name);
    char *head =
        text_format("category|count|%s bound held %%|%s", uses_upper ? "upper" : "lower",
                    of->relative ? "mean error %|typical error %|" : "mean error|typical error|");
    report_begin_table(out, 1, head);
    free(head);
    for (size_t c = 0; c < input->categories.count; c++) {
        const double count = sums[c].count > 0 ? sums[c].count : NAN;
        html_write(out, "<tr><td class=\"text\">@</td><td>@</td><td>@</td><td>@</td><td>@</td>",
                   input->categories.items[c], number_format(sums[c].count, 9).text,
                   number_format_fixed(100 * sums[c].held / count, 0).text,
                   number_format(sums[c].lean / count, 3).text,
                   number_format(sums[c].size / count, 3).text);
        fprintf(out,
                "<td class=\"text\"><span class=\"bar\" style=\"width:%.0fpx\"></span></td></tr>\n",
                120 * sums[c].size / fmax(sums[c].count, 1) / largest);
    }
    report_end_table(out);
}

static void write_record(FILE *out, const view *of, size_t split, size_t i)
{
    const report *page = of->report;
    const schema *columns = &page->all->schema;
    const score *scored = page->splits[split].scored;
    const double *row = row_of(page, scored, i);
    char *place = records_place(&page->all->files, page->all->origins[scored->part.index[i]]);
    html_write(out, "<tr><td class=\"text\">@ (@)</td><td class=\"text\">", place,
               page->splits[split].name);
    for (size_t k = 0, written = 0; k < columns->count; k++)
        if (k != columns->measured)
            html_write(out, "@@&nbsp;@", written++ > 0 ? ", " : "", columns->columns[k].name,
                       column_is_category(&columns->columns[k])
                           ? columns->columns[k].categories.items[(size_t)row[k]]
                           : number_format(row[k], 5).text);
    fputs("</td>", out);
    report_write_figure(out, row[columns->measured]);
    report_write_figure(out, scored->measured[i].value);
    fprintf(out, "<td>%s</td></tr>\n", number_format(miss_of(of, scored, i), 3).text);
    free(place);
}

/* Merges the splits' lists of their worst. Under cross-validation the last split has every record.
 */
static void write_worst(FILE *out, const view *of)
{
    const report *page = of->report;
    const size_t last = size_min(page->split_count - 1, 2);
    const bool overlap =
        records_are_of_shop(page->all) || page->splits[0].scored->part.count == page->all->count;
    size_t next[3] = {0, 0, 0};
    html_write(out,
               "<h2>The worst records</h2>\n<p class=\"quiet\">By their error in @. Look them up "
               "in the file: a slip "
               "of the pen shows here first.</p>\n",
               page->all->schema.columns[page->all->schema.measured].name);
    report_begin_table(out, 2,
                       of->relative ? "where|settings|recorded|predicted|error %"
                                    : "where|settings|recorded|predicted|error");
    for (size_t n = 0; n < WORST; n++) {
        size_t worst = page->split_count;
        double largest = -1;
        for (size_t split = overlap ? last : 0; split <= last; split++) {
            const double size =
                next[split] < of->count[split]
                    ? fabs(miss_of(of, page->splits[split].scored, of->shown[split][next[split]]))
                    : NAN;
            worst = size > largest ? split : worst;
            largest = fmax(largest, size);
        }
        if (worst < page->split_count)
            write_record(out, of, worst, of->shown[worst][next[worst]++]);
    }
    report_end_table(out);
}

void report_write_errors(FILE *out, const report *of)
{
    const schema *columns = &of->all->schema;
    const column *measured = &columns->columns[columns->measured];
    if (of->splits[of->split_count - 1].scored->on_measured.limits == 0 &&
        (of->all->known != NULL || records_are_of_shop(of->all)))
        return;
    view *shown = memory_copy(
        &(view){.report = of, .relative = score_is_relative(of->all, columns->measured)}, 1,
        sizeof *shown);
    char *name = text_format("error in %s", measured->name);
    char *error_label =
        shown->relative ? text_format("%s [%%]", name) : column_label(name, &measured->unit);
    for (size_t split = 0; split < of->split_count; split++)
        choose_shown(shown, split);
    fprintf(out,
            "<h2>Predicted against recorded</h2>\n<p class=\"quiet\">A perfect model would put "
            "every point on the dashed line.%s</p>\n",
            of->all->count > MOST_DOTS
                ? " Where there are many records, the plots show a sample and the worst."
                : "");
    report_write_legend(out, of);
    fputs("<div class=\"plots\">\n", out);
    plot_predictions(out, shown, columns->target);
    if (columns->measured != columns->target)
        plot_predictions(out, shown, columns->measured);
    fputs("</div>\n<h2>Errors against each input</h2>\n<p class=\"quiet\">An error is predicted "
          "minus recorded. A slope or a "
          "curve in these points is something that the model has missed.</p>\n<div "
          "class=\"plots\">\n",
          out);
    for (size_t k = 0; k < columns->count; k++)
        if (k != columns->measured && !column_is_category(&columns->columns[k]))
            plot_residuals(out, shown, k, error_label);
    fputs("</div>\n", out);
    for (size_t k = 0; k < columns->count; k++)
        if (column_is_category(&columns->columns[k]))
            write_categories(out, shown, k);
    write_worst(out, shown);
    free(error_label);
    free(name);
    free(shown);
}
