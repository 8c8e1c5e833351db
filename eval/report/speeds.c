/* The report's first picture: speed against thickness for each material, at one setting. */
#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/html/html.h"
#include "base/html/plot.h"
#include "base/memory.h"
#include "data/split.h"
#include "eval/report/parts.h"
#include "models/questions/handbook_reach.h"

enum {
    MOST_PANELS = 24, /* two printed pages */
    MOST_LARGE = 4,   /* more panels than this stand three abreast */
    MOST_CUTS = 300,  /* in one panel: more would hide the lines */
    TURNS = 3,        /* in which records are drawn */
    STEPS = 97        /* points of a line, which are then a few pixels apart */
};

/* A line may stretch the axis to this factor beyond the cuts, and no further: a safe speed near
 * zero would flatten all the rest. */
#define MOST_STRETCH 4.0

/* Cuts of one plate have no range, so the lines reach this factor each way: about the next plate.
 */
#define ONE_PLATE_REACH 1.5

typedef struct {
    const report *page;
    size_t speed;
    size_t thickness;
    size_t material;                   /* or NO_COLUMN */
    uint32_t drawn;                    /* a bit for each of these three; the rest are settings */
    double usual[LIMIT_MODEL_COLUMNS]; /* each setting's median, or its commonest category */
    quality_scale levels;
    bool small;
} picture;

/* Bits of a cut's kind. */
enum {
    CUT_SLOWER = 1, /* than the safe speed at its own setting */
    CUT_MOVED = 2,  /* from another setting */
    /* These three are kinds of their own. */
    CUT_ONLY_PASSED = 4,
    CUT_ONLY_FAILED,
    CUT_OF_CHART,
    CUT_KINDS
};

static const char *const cut_styles[CUT_KINDS] = {
    "cut", "cut slower", "cut moved", "cut slower moved", "cut passed", "cut failed", "cell"};

typedef struct {
    double x[MOST_CUTS];
    double y[MOST_CUTS];
    size_t count;
} marks;

typedef struct {
    double setting[LIMIT_MODEL_COLUMNS]; /* a record's row; for a shop, at the roughest quality */
    marks cuts[CUT_KINDS];
    double thinnest, thickest, slowest, fastest;
    double x[STEPS];
    double estimate[STEPS];
    double safe[STEPS];
    bool tested[STEPS];
} panel;

static bool is_setting(const picture *of, size_t index)
{
    return !(of->drawn >> index & 1U);
}

/* Fails unless the model is one of speed and thickness: a roughness implies no safe speed. */
static bool find_columns(picture *of)
{
    const schema *columns = &of->page->model->schema;
    of->speed = column_find_role(columns->columns, columns->count, ROLE_SPEED);
    of->thickness = role_is_depth_or_thickness(columns->columns[columns->measured].role)
                        ? columns->measured
                        : column_find(columns->columns, columns->count, "thickness");
    of->material = schema_main_category(columns);
    if (of->speed == NO_COLUMN || of->thickness == NO_COLUMN ||
        column_is_category(&columns->columns[of->speed]) ||
        column_is_category(&columns->columns[of->thickness]))
        return false;
    of->drawn = 1U << of->speed | 1U << of->thickness |
                (of->material != NO_COLUMN ? 1U << of->material : 0);
    return !is_setting(of, columns->measured) && !is_setting(of, columns->target);
}

static double usual_value(const records *all, size_t index)
{
    if (column_is_category(&all->schema.columns[index])) {
        double counts[LIMIT_CATEGORIES] = {0};
        for (size_t i = 0; i < all->count; i++)
            counts[(size_t)records_row(all, i)[index]]++;
        return (double)gsl_stats_max_index(counts, 1, LIMIT_CATEGORIES);
    }
    double *values = memory_array(all->count, sizeof *values);
    for (size_t i = 0; i < all->count; i++)
        values[i] = records_row(all, i)[index];
    const double median = gsl_stats_select(values, 1, all->count, all->count / 2);
    free(values);
    return median;
}

/* Between two rows' settings. Another category counts as a number's whole range does. */
static double setting_distance(const picture *of, const double *a, const double *b)
{
    const network *fitted = &of->page->model->network;
    double sum = 0;
    for (size_t k = 0; k < fitted->column_count; k++) {
        const scaling *scale = &fitted->columns[k];
        if (is_setting(of, k) && a[k] != b[k])
            sum += scale->categories > 0
                       ? 1
                       : fabs(scaling_apply(scale, a[k]) - scaling_apply(scale, b[k]));
    }
    return sum;
}

static subset cuts_of(const picture *of, size_t material)
{
    const records *all = of->page->all;
    subset found = subset_all(all->count);
    found.count = 0;
    for (uint32_t i = 0; i < all->count; i++)
        if (records_category(all, i, of->material) == material)
            found.index[found.count++] = i;
    return found;
}

/* A setting at which this material was really cut. */
static const double *nearest_to_usual(const picture *of, subset cuts)
{
    const double *nearest = records_row(of->page->all, cuts.index[0]);
    double least = INFINITY;
    for (size_t i = 0; i < cuts.count; i++) {
        const double *row = records_row(of->page->all, cuts.index[i]);
        const double distance = setting_distance(of, row, of->usual);
        if (distance < least) {
            least = distance;
            nearest = row;
        }
    }
    return nearest;
}

static jetfeed_answer ask(const picture *of, const double *row, size_t answered)
{
    jetfeed_answer answer;
    return model_answer(of->page->model, row, answered, &answer) == JETFEED_OK ? answer : NO_ANSWER;
}

/* A cut at another setting is scaled by the ratio of the estimates, and so keeps its error. */
static void add_cut(const picture *of, size_t record, panel *to)
{
    const records *all = of->page->all;
    const double *cut = records_row(all, record);
    const schema *columns = &of->page->model->schema;
    const bool moved = setting_distance(of, cut, to->setting) != 0;
    const bool slower = (float)cut[of->speed] < ask(of, cut, of->speed).lower;
    double row[LIMIT_MODEL_COLUMNS];
    memcpy(row, to->setting, columns->count * sizeof *row);
    row[of->speed] = cut[of->speed];
    row[of->thickness] = cut[of->thickness];
    if (moved) {
        const double ratio =
            (double)ask(of, row, columns->measured).value / ask(of, cut, columns->measured).value;
        if (!(isfinite(ratio) && ratio > 0))
            return;
        row[columns->measured] *= ratio;
    }
    marks *kind = &to->cuts[(moved ? CUT_MOVED : 0) | (slower ? CUT_SLOWER : 0)];
    if (!records_is_limit(all, record))
        kind = &to->cuts[records_known(all, record).low > 0 ? CUT_ONLY_PASSED : CUT_ONLY_FAILED];
    if (records_kind(all, record) == RECORD_CHART)
        kind = &to->cuts[CUT_OF_CHART];
    kind->x[kind->count] = row[of->thickness];
    kind->y[kind->count++] = row[of->speed];
    to->thinnest = fmin(to->thinnest, row[of->thickness]);
    to->thickest = fmax(to->thickest, row[of->thickness]);
    to->slowest = fmin(to->slowest, row[of->speed]);
    to->fastest = fmax(to->fastest, row[of->speed]);
}

static void trace_lines(const picture *of, panel *to)
{
    const model *saved = of->page->model;
    if (!(to->thinnest < to->thickest)) {
        to->thinnest /= ONE_PLATE_REACH;
        to->thickest *= ONE_PLATE_REACH;
    }
    const axis along = axis_over(NULL, to->thinnest, to->thickest, 0);
    double row[LIMIT_MODEL_COLUMNS];
    memcpy(row, to->setting, saved->schema.count * sizeof *row);
    for (size_t i = 0; i < STEPS; i++) {
        row[of->thickness] = to->x[i] = axis_value(&along, (double)i / (STEPS - 1));
        const jetfeed_answer answer = ask(of, row, of->speed);
        to->estimate[i] = answer.value;
        to->safe[i] = answer.lower;
        to->tested[i] = answer.flags == 0 && !model_rests_on_handbook(saved, row);
    }
}

static axis speed_axis(const panel *of, const char *label)
{
    double min = of->slowest;
    double max = of->fastest;
    for (size_t i = 0; i < STEPS; i++) {
        min = fmin(min, of->safe[i]);
        max = fmax(max, of->estimate[i]);
    }
    return axis_over(label, fmax(min, of->slowest / MOST_STRETCH),
                     fmin(max, of->fastest * MOST_STRETCH), 0.05);
}

/* The whole line is dotted, and a solid one covers it where it was tested. */
static void draw_line(const plot *frame, const panel *of, const double *speeds, const char *style)
{
    double tested[STEPS];
    char *dotted = text_format("%s untested", style);
    for (size_t i = 0; i < STEPS; i++)
        tested[i] = of->tested[i] ? speeds[i] : NAN;
    plot_curve(frame, of->x, speeds, STEPS, dotted);
    plot_curve(frame, of->x, tested, STEPS, style);
    free(dotted);
}

static char *describe(const picture *of, const panel *shown, const plot *frame)
{
    const schema *columns = &of->page->model->schema;
    const column *group = of->material != NO_COLUMN ? &columns->columns[of->material] : NULL;
    const bool is_material = group != NULL && group->role == ROLE_MATERIAL;
    char *settings = report_name_settings(
        columns, shown->setting, is_material ? of->drawn : 1U << of->speed | 1U << of->thickness);
    bool hidden = false;
    for (size_t i = 0; i < STEPS; i++)
        hidden |= shown->safe[i] < frame->y.min;
    const char *joint = is_material ? ", at " : "At ";
    char *caption = text_format(
        "%s%s%s%s",
        is_material ? group->categories.items[(size_t)shown->setting[of->material]] : "",
        *settings != '\0' ? joint : "", settings,
        hidden ? " (the safe speed runs below the plot)" : "");
    free(settings);
    return caption;
}

static void draw_panel(FILE *out, const picture *of, const panel *shown)
{
    const column *columns = of->page->model->schema.columns;
    char *x_label = column_label(columns[of->thickness].name, &columns[of->thickness].unit);
    char *y_label = column_label(columns[of->speed].name, &columns[of->speed].unit);
    plot frame = plot_make(out, axis_over(x_label, shown->thinnest, shown->thickest, 0.04),
                           speed_axis(shown, y_label));
    if (of->small)
        frame = (plot){out,      frame.x,       frame.y,      .left = 62,   .right = 290,
                       .top = 8, .bottom = 178, .width = 304, .height = 222};
    char *caption = describe(of, shown, &frame);
    plot_begin(&frame, "");
    draw_line(&frame, shown, shown->safe, "safe");
    draw_line(&frame, shown, shown->estimate, "estimate");
    for (size_t kind = CUT_KINDS; kind-- > 0;)
        (kind == CUT_OF_CHART ? plot_crosses
                              : plot_marks)(&frame, shown->cuts[kind].x, shown->cuts[kind].y,
                                            shown->cuts[kind].count, cut_styles[kind]);
    plot_end(&frame, caption);
    free(caption);
    free(y_label);
    free(x_label);
}

/* A shop's own limits come first, then its charts, then its jobs; TURNS is never. Of other records,
 * those at the panel's own setting come first. */
static int turn_of(const picture *of, size_t record, const double *setting)
{
    const records *all = of->page->all;
    if (!records_are_of_shop(all))
        return setting != NULL && setting_distance(of, records_row(all, record), setting) != 0;
    if (records_kind(all, record) != RECORD_JOB)
        return records_kind(all, record) == RECORD_CHART;
    return score_is_telling(all, record, &of->levels) ? TURNS - 1 : TURNS;
}

/* A sample of each turn's records, while there is room. */
static void add_cuts(const picture *of, subset cuts, panel *to)
{
    subset part = subset_copy(cuts);
    size_t room = MOST_CUTS;
    for (int turn = 0; turn < TURNS && room > 0; turn++) {
        part.count = 0;
        for (size_t i = 0; i < cuts.count; i++)
            if (turn_of(of, cuts.index[i], to->setting) == turn)
                part.index[part.count++] = cuts.index[i];
        subset sample = split_sample(part, room, 0);
        for (size_t i = 0; i < sample.count; i++)
            add_cut(of, sample.index[i], to);
        room -= sample.count;
        subset_free(&sample);
    }
    subset_free(&part);
}

/* The input's value for the quality at which the plate just separates, or the nearest to it. */
static double roughest_quality(const picture *of, double value)
{
    const scaling *scale = &of->page->model->network.columns[of->levels.input];
    if (scale->categories == 0)
        return quality_is_level(scale->min) ? scale->min : value;
    for (size_t i = 0; i < scale->categories; i++)
        if (of->levels.levels[i] < of->levels.levels[(size_t)value])
            value = (double)i;
    return value;
}

static void write_panel(FILE *out, const picture *of, size_t material)
{
    subset cuts = cuts_of(of, material);
    panel *shown = memory_array(1, sizeof *shown);
    memcpy(shown->setting, nearest_to_usual(of, cuts),
           of->page->all->schema.count * sizeof(double));
    if (records_are_of_shop(of->page->all) && of->levels.input != NO_COLUMN)
        shown->setting[of->levels.input] = roughest_quality(of, shown->setting[of->levels.input]);
    shown->thinnest = shown->thickest = shown->slowest = shown->fastest = NAN;
    add_cuts(of, cuts, shown);
    trace_lines(of, shown);
    draw_panel(out, of, shown);
    free(shown);
    subset_free(&cuts);
}

/* Marks the materials to draw: those whose safe speed falls short, then those with the most cuts.
 * Names the others that have cuts, and returns how many are marked. */
static size_t choose_materials(const picture *of, bool *chosen, text_list *left_out)
{
    const records *all = of->page->all;
    const held_table *held = of->page->held;
    if (of->material == NO_COLUMN) {
        chosen[0] = true;
        return 1;
    }
    const text_list *names = &all->schema.columns[of->material].categories;
    double claims[LIMIT_CATEGORIES] = {0};
    size_t order[LIMIT_CATEGORIES];
    size_t count = 0;
    for (size_t i = 0; i < all->count; i++)
        claims[records_category(all, i, of->material)] += turn_of(of, i, NULL) != TURNS;
    for (size_t i = 0; held != NULL && i < held->count; i++)
        if (held->groups[i].falls_short && held->groups[i].column == of->material)
            claims[text_list_find(names, held->groups[i].label)] += (double)all->count;
    gsl_sort_largest_index(order, names->count, claims, 1, names->count);
    for (size_t i = 0; i < names->count && claims[order[i]] > 0; i++) {
        chosen[order[i]] = i < MOST_PANELS;
        count += chosen[order[i]];
        if (!chosen[order[i]])
            text_list_add(left_out, "%s", names->items[order[i]]);
    }
    return count;
}

static void write_key(FILE *out, const char *style, bool is_line, const char *meaning)
{
    fprintf(out,
            "<span class=\"key\"><svg viewBox=\"0 0 24 10\"><path class=\"%s %s\" d=\"%s\"/></svg> "
            "%s</span> ",
            is_line ? "line" : "dots", style,
            is_line                             ? "M0 5h24"
            : style == cut_styles[CUT_OF_CHART] ? "M16 5" PLOT_CROSS
                                                : "M16 5h.1",
            meaning);
}

static void write_introduction(FILE *out, const picture *of, size_t panels)
{
    const records *all = of->page->all;
    bool has_settings = false;
    bool has_chart = false;
    bool has_idle_jobs = false;
    for (size_t i = 0; i < all->count; i++) {
        has_chart |= records_kind(all, i) == RECORD_CHART;
        has_idle_jobs |= turn_of(of, i, NULL) == TURNS;
    }
    for (size_t k = 0; k < all->schema.count; k++)
        has_settings |= is_setting(of, k);
    fputs("<h2>Speed against thickness</h2>\n<p class=\"quiet\">The saved model and the cuts, with "
          "any that it was trained on.",
          out);
    if (all->schema.columns[of->thickness].role == ROLE_DEPTH)
        fputs(" The depth that a cut reached stands for the thickness that it would part.", out);
    if (has_settings)
        fputs(" A cut made at other settings than the plot's is moved by the model's ratio between "
              "the two: it shows the model's error, and is no measurement at these settings.",
              out);
    if (has_idle_jobs)
        fputs(" Jobs at a finer quality say nothing of the limit here, and are not drawn.", out);
    if (all->count > MOST_CUTS)
        fprintf(out, " A plot shows a sample of %d cuts at most.", MOST_CUTS);
    if (panels > 1)
        fputs(" Each plot has its own scales.", out);
    fputs("</p>\n<p class=\"quiet\">", out);
    write_key(out, "estimate", true, "estimate");
    write_key(out, "safe", true, "safe speed");
    write_key(out, "safe untested", true, "not tested");
    write_key(out, cut_styles[0], false, "cut");
    write_key(out, cut_styles[CUT_SLOWER], false, "cut slower than its safe speed");
    if (all->known != NULL) {
        write_key(out, cut_styles[CUT_ONLY_PASSED], false, "passed: the limit is higher");
        write_key(out, cut_styles[CUT_ONLY_FAILED], false, "failed: the limit is lower");
    }
    if (has_chart)
        write_key(out, cut_styles[CUT_OF_CHART], false, "cell of a chart, and no cut");
    if (has_settings)
        write_key(out, cut_styles[CUT_MOVED], false, "moved from other settings");
    fputs("</p>\n", out);
}

void report_write_speeds(FILE *out, const report *of)
{
    picture whole = {.page = of, .levels = quality_scale_of(&of->all->schema)};
    bool chosen[LIMIT_CATEGORIES] = {0};
    text_list left_out = {0};
    if (of->all->count == 0 || !find_columns(&whole))
        return;
    for (size_t k = 0; k < of->all->schema.count; k++)
        whole.usual[k] = is_setting(&whole, k) ? usual_value(of->all, k) : 0;
    const size_t panels = choose_materials(&whole, chosen, &left_out);
    whole.small = panels > MOST_LARGE;
    write_introduction(out, &whole, panels);
    fprintf(out, "<div class=\"plots speeds%s\">\n", whole.small ? " many" : "");
    for (size_t material = 0; material < LIMIT_CATEGORIES; material++)
        if (chosen[material])
            write_panel(out, &whole, material);
    fputs("</div>\n", out);
    char *listed = text_list_join(&left_out, LIMIT_CATEGORIES);
    if (left_out.count > 0)
        html_write(out, "<p class=\"quiet\">Not drawn, for want of room: @.</p>\n", listed);
    free(listed);
    text_list_free(&left_out);
}
