#include "base/html/plot.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/html/html.h"
#include "base/memory.h"
#include "base/number_text.h"
#include "base/text.h"

axis axis_over(const char *label, double min, double max, double padding)
{
    if (!(min <= max)) {
        min = 0;
        max = 1;
    }
    const double least_span = fmax(1e-5 * fmax(fabs(min), fabs(max)), 1e-12);
    if (max - min < least_span) {
        min -= least_span;
        max += least_span;
    }
    const axis tight = {label, min, max, min > 0 && max > 12 * min};
    return (axis){label, axis_value(&tight, -padding), axis_value(&tight, 1 + padding),
                  tight.logarithmic};
}

double axis_value(const axis *of, double share)
{
    return of->logarithmic ? of->min * pow(of->max / of->min, share)
                           : of->min + share * (of->max - of->min);
}

/* Whether a value lies on an axis. NaN does not. */
static bool axis_holds(const axis *of, double value)
{
    return value >= of->min && value <= of->max;
}

static double axis_share(const axis *of, double value)
{
    return of->logarithmic ? log(value / of->min) / log(of->max / of->min)
                           : (value - of->min) / (of->max - of->min);
}

/* 1, 2, 5, 10, ... for n = 0, 1, 2, 3, ... */
static double round_number(int n)
{
    const int decade = (int)floor(n / 3.0);
    return (const double[]){1, 2, 5}[n - 3 * decade] * pow(10, decade);
}

size_t axis_ticks(const axis *of, size_t wanted, double ticks[MOST_TICKS])
{
    size_t count = 0;
    if (of->logarithmic) {
        const double decades = log10(of->max / of->min);
        const int stride =
            3 * decades <= 1.4 * (double)wanted ? 1 : 3 * (int)ceil(decades / (double)wanted);
        for (int n = 3 * (int)floor(log10(of->min));
             round_number(n) <= of->max && count < MOST_TICKS; n += stride)
            if (round_number(n) >= of->min)
                ticks[count++] = round_number(n);
        return count;
    }
    const double step = round_number((int)lround(3 * log10((of->max - of->min) / (double)wanted)));
    const double first = ceil(of->min / step - 1e-6);
    for (; count < MOST_TICKS && (first + (double)count - 1e-6) * step <= of->max; count++)
        ticks[count] = (first + (double)count) * step;
    return count;
}

plot plot_make(FILE *out, axis x, axis y)
{
    return (plot){
        out, x, y, .left = 70, .right = 420, .top = 10, .bottom = 250, .width = 440, .height = 296};
}

double plot_x(const plot *of, double value)
{
    return of->left + axis_share(&of->x, value) * (of->right - of->left);
}

double plot_y(const plot *of, double value)
{
    return of->bottom - axis_share(&of->y, value) * (of->bottom - of->top);
}

void plot_text(const plot *of, double x, double y, const char *anchor, const char *text,
               size_t most)
{
    /* A long text loses its middle, since names often differ only in a grade at their end. */
    const size_t width = text_width(text);
    const char *gap = text;
    const char *tail = text;
    for (size_t i = 0; i < width; i++) {
        if (width <= most || i < (most - 1) / 2)
            text_next(&gap);
        if (width <= most || i < width - most / 2)
            text_next(&tail);
    }
    char *head = text_copy_trimmed(text, (size_t)(gap - text));
    fprintf(of->out, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">", x, y, anchor);
    html_write(of->out, "@@@</text>", head, width <= most ? "" : "…", tail);
    free(head);
}

void plot_begin(const plot *of, const char *figure_class)
{
    double ticks[MOST_TICKS];
    fprintf(of->out, "<figure class=\"%s\"><svg viewBox=\"0 0 %.0f %.0f\" role=\"img\">\n",
            figure_class, of->width, of->height);
    for (size_t i = 0, count = axis_ticks(&of->x, 5, ticks); i < count; i++) {
        const double x = plot_x(of, ticks[i]);
        fprintf(of->out,
                "<path class=\"grid\" d=\"M%.1f %.1fV%.1f\"/><path class=\"frame\" d=\"M%.1f "
                "%.1fv4\"/>",
                x, of->top, of->bottom, x, of->bottom);
        plot_text(of, x, of->bottom + 18, "middle",
                  (of->name_x != NULL ? of->name_x(ticks[i]) : number_format(ticks[i], 7)).text,
                  12);
    }
    plot_text(of, (of->left + of->right) / 2, of->bottom + 38, "middle", of->x.label, 48);
    if (of->y.label == NULL)
        return;
    for (size_t i = 0, count = axis_ticks(&of->y, 5, ticks); i < count; i++) {
        const double y = plot_y(of, ticks[i]);
        fprintf(of->out,
                "<path class=\"grid\" d=\"M%.1f %.1fH%.1f\"/><path class=\"frame\" d=\"M%.1f "
                "%.1fh-4\"/>",
                of->left, y, of->right, of->left, y);
        plot_text(of, of->left - 7, y + 4, "end", number_format(ticks[i], 7).text, 12);
    }
    fputs("<g transform=\"rotate(-90)\">", of->out);
    plot_text(of, -(of->top + of->bottom) / 2, 13, "middle", of->y.label, 38);
    fputs("</g>\n", of->out);
}

void plot_end(const plot *of, const char *caption)
{
    fprintf(of->out, "<path class=\"frame\" d=\"M%.1f %.1fH%.1fV%.1fH%.1fz\"/>\n</svg>", of->left,
            of->top, of->right, of->bottom, of->left);
    if (*caption != '\0')
        html_write(of->out, "<figcaption>@</figcaption>", caption);
    fputs("</figure>\n", of->out);
}

/* A dot is a path of almost no length, drawn by its line cap: the shortest markup there is. */
#define DOT "h.1"

static void write_point(const plot *of, char command, double x, double y, const char *tail)
{
    fprintf(of->out, "%c%.1f %.1f%s", command, plot_x(of, x), plot_y(of, y), tail);
}

static void trace(const plot *of, const double *x, const double *y, size_t count, int series,
                  bool joined)
{
    bool started = false;
    fprintf(of->out, "<path class=\"%s series%d\" d=\"", joined ? "line" : "dots", series);
    for (size_t i = 0; i < count; i++) {
        if (!isfinite(plot_x(of, x[i]) + plot_y(of, y[i])))
            continue;
        write_point(of, joined && started ? 'L' : 'M', x[i], y[i], joined ? "" : DOT);
        started = true;
    }
    fputs("\"/>\n", of->out);
}

void plot_dots(const plot *of, const double *x, const double *y, size_t count, int series)
{
    trace(of, x, y, count, series, false);
}

void plot_line(const plot *of, const double *x, const double *y, size_t count, int series)
{
    trace(of, x, y, count, series, true);
}

static void write_marks(const plot *of, const double *x, const double *y, size_t count,
                        const char *style, const char *shape)
{
    fprintf(of->out, "<path class=\"dots %s\" d=\"", style);
    for (size_t i = 0; i < count; i++)
        if (axis_holds(&of->x, x[i]) && axis_holds(&of->y, y[i]))
            write_point(of, 'M', x[i], y[i], shape);
    fputs("\"/>\n", of->out);
}

void plot_marks(const plot *of, const double *x, const double *y, size_t count, const char *style)
{
    write_marks(of, x, y, count, style, DOT);
}

void plot_crosses(const plot *of, const double *x, const double *y, size_t count, const char *style)
{
    write_marks(of, x, y, count, style, PLOT_CROSS);
}

void plot_band(const plot *of, const double *x, const double *low, const double *high, size_t count)
{
    fputs("<path class=\"band\" d=\"", of->out);
    for (size_t i = 0; i < count; i++)
        write_point(of, i > 0 ? 'L' : 'M', x[i], high[i], "");
    for (size_t i = count; i-- > 0;)
        write_point(of, 'L', x[i], low[i], "");
    fputs("\"/>\n", of->out);
}

void plot_span(const plot *of, double from, double to, const char *style)
{
    fprintf(of->out, "<path class=\"%s\" d=\"M%.1f %.1fH%.1fV%.1fH%.1fz\"/>\n", style,
            plot_x(of, from), of->top, plot_x(of, to), of->bottom, plot_x(of, from));
}

void plot_curve(const plot *of, const double *x, const double *y, size_t count, const char *style)
{
    bool drawing = false;
    fprintf(of->out, "<path class=\"line %s\" d=\"", style);
    for (size_t i = 0; i < count; i++) {
        const bool shown = axis_holds(&of->x, x[i]) && axis_holds(&of->y, y[i]);
        if (shown)
            write_point(of, drawing ? 'L' : 'M', x[i], y[i], "");
        drawing = shown;
    }
    fputs("\"/>\n", of->out);
}

void plot_guide(const plot *of, double x1, double y1, double x2, double y2)
{
    fprintf(of->out, "<path class=\"guide\" d=\"M%.1f %.1fL%.1f %.1f\"/>\n", plot_x(of, x1),
            plot_y(of, y1), plot_x(of, x2), plot_y(of, y2));
}
