/* The report's view of a shop's records: what each file gave, and the machine over time. */
#include <stdlib.h>

#include "base/html/html.h"
#include "base/html/plot.h"
#include "base/memory.h"
#include "data/history/date.h"
#include "eval/report/parts.h"

/* Standard deviations each way: the band holds the machine's condition nine times in ten. */
#define BAND 1.645

/* In percent each way, so that a steady machine's line is not blown up into wear. */
#define LEAST_REACH 5.0

/* In the plot's units: the page's width, and half as high again as a line of its text. */
#define FULL_WIDTH 880.0
#define LINE_HEIGHT 18.0

void report_write_sources(FILE *out, const report *of)
{
    if (of->shop == NULL || of->shop->sources == NULL)
        return;
    fputs("<h2>What each file contributed</h2>\n", out);
    report_begin_table(out, 2, "file|contributed");
    for (size_t i = 0; i < of->all->file_names.count; i++) {
        char *text = findings_describe_source(of->shop, of->all, i);
        html_write(out, "<tr><td class=\"text\">@</td><td class=\"text\">@</td></tr>\n",
                   of->all->file_names.items[i], text);
        free(text);
    }
    report_end_table(out);
}

/* In percent of the speed at the first record. */
typedef struct {
    double *days, *mean, *low, *high;
    size_t count;
    interval reach;
} course;

static course course_of(const findings *shop)
{
    const size_t count = shop->condition_count;
    double *block = memory_array(4 * count, sizeof *block);
    course out = {block,
                  block + count,
                  block + 2 * count,
                  block + 3 * count,
                  count,
                  {100 - LEAST_REACH, 100 + LEAST_REACH}};
    for (size_t i = 0; i < count; i++) {
        const condition_point *at = &shop->condition[i];
        out.days[i] = at->day;
        out.mean[i] = 100 * exp(at->mean);
        out.low[i] = 100 * exp(at->mean - BAND * at->deviation);
        out.high[i] = 100 * exp(at->mean + BAND * at->deviation);
        out.reach = (interval){fmin(out.reach.low, out.low[i]), fmax(out.reach.high, out.high[i])};
    }
    return out;
}

static void mark_events(const plot *frame, const history *past)
{
    const double name_width = 4 * LINE_HEIGHT;
    double named = -INFINITY;
    plot_span(frame, frame->x.max - DAYS_A_WEEK, frame->x.max, "ahead");
    plot_text(frame, frame->right, frame->top - 5, "end", "week ahead", SIZE_MAX);
    for (size_t i = 0; i < past->now.nozzle; i++) {
        const double day = past->changes[i];
        const double x = plot_x(frame, day);
        if (day < frame->x.min || day > frame->x.max)
            continue;
        plot_guide(frame, day, frame->y.min, day, frame->y.max);
        if (x - named < name_width || frame->right - x < 1.5 * name_width)
            continue;
        plot_text(frame, x, frame->top - 5, "middle", "new nozzle", SIZE_MAX);
        named = x;
    }
}

void report_write_condition(FILE *out, const report *of)
{
    const history *past = &of->all->history;
    if (of->shop == NULL || of->shop->condition_count < 2)
        return;
    const course line = course_of(of->shop);
    const axis days = {past->has_dates ? "date" : "days, as the records' order or hours suggest",
                       line.days[0], fmax(line.days[line.count - 1], line.days[0] + DAYS_A_WEEK),
                       false};
    plot frame = plot_make(
        out, days, axis_over("speed, % of a new nozzle's", line.reach.low, line.reach.high, 0.05));
    frame.width = FULL_WIDTH;
    frame.right = FULL_WIDTH - 2 * LINE_HEIGHT;
    frame.top = LINE_HEIGHT;
    frame.name_x = past->has_dates ? date_format : NULL;
    fputs("<h2>The machine over time</h2>\n<div class=\"plots\">\n", out);
    plot_begin(&frame, "full");
    mark_events(&frame, past);
    plot_band(&frame, line.days, line.low, line.high, line.count);
    plot_curve(&frame, line.days, line.mean, line.count, "estimate");
    plot_end(&frame, "The line is the machine's speed, against that at the first record with a new "
                     "nozzle. The band holds it nine times in ten. A dashed line is a change of "
                     "nozzle. The model's speeds are for the shaded week.");
    fputs("</div>\n", out);
    free(line.days);
}
