/* Inline SVG plots with labelled axes and round ticks. */
#ifndef BASE_HTML_PLOT_H
#define BASE_HTML_PLOT_H

#include <stdbool.h>
#include <stdio.h>

#include "base/number_text.h"

enum {
    MOST_TICKS = 16
};

typedef struct {
    const char *label; /* NULL for an axis that the caller draws */
    double min;
    double max;
    bool logarithmic;
} axis;

typedef struct {
    FILE *out;
    axis x;
    axis y;
    double left, right, top, bottom; /* of the plotting area */
    double width, height;
    number_text (*name_x)(double value); /* for the ticks; NULL for plain numbers */
} plot;

/* An axis over some values: logarithmic if they are positive and span a wide ratio. `padding` is
 * the share of the range to add at each end. */
axis axis_over(const char *label, double min, double max, double padding);

/* The value at a share of the way along an axis. */
double axis_value(const axis *of, double share);

/* About `wanted` round values within an axis. Returns how many. */
size_t axis_ticks(const axis *of, size_t wanted, double ticks[MOST_TICKS]);

/* A plot of the usual size, which may be adjusted before plot_begin. */
plot plot_make(FILE *out, axis x, axis y);

/* Opens a figure, and draws the grid, the ticks and the labels. */
void plot_begin(const plot *of, const char *figure_class);

/* Draws the frame, and closes the figure with a caption. */
void plot_end(const plot *of, const char *caption);

double plot_x(const plot *of, double value);
double plot_y(const plot *of, double value);

/* Points as dots or joined by a line, in the style of series 0, 1 or 2. Those with a NaN are left
 * out. */
void plot_dots(const plot *of, const double *x, const double *y, size_t count, int series);
void plot_line(const plot *of, const double *x, const double *y, size_t count, int series);

/* The same with a style sheet's classes. Points outside the axes are left out, and a curve has a
 * gap there. */
void plot_marks(const plot *of, const double *x, const double *y, size_t count, const char *style);
void plot_curve(const plot *of, const double *x, const double *y, size_t count, const char *style);

/* Points as upright crosses, which no dot can be taken for. */
#define PLOT_CROSS "m-4 0h8m-4 -4v8"
void plot_crosses(const plot *of, const double *x, const double *y, size_t count,
                  const char *style);

/* The area between two curves, and the plot's whole height between two values. */
void plot_band(const plot *of, const double *x, const double *low, const double *high,
               size_t count);
void plot_span(const plot *of, double from, double to, const char *style);

/* A dashed line to read the points against. */
void plot_guide(const plot *of, double x1, double y1, double x2, double y2);

/* Text in the plot, cut short to `most` characters. */
void plot_text(const plot *of, double x, double y, const char *anchor, const char *text,
               size_t most);

#endif
