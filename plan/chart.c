#include "plan/chart.h"

#include <stdlib.h>

#include "base/memory.h"
#include "data/read/delimited.h"
#include "plan/dials/untried.h"

enum {
    MOST_COMBINATIONS = 100000
};

void chart_values(const chart *of, size_t row, double *at)
{
    quote_first_values(of->job, at);
    for (size_t i = of->shown_count; i-- > 0;) {
        const choices *offered = &of->job->dials[of->shown[i]].choices;
        at[of->shown[i]] = offered->values[row % offered->count];
        row /= offered->count;
    }
}

static bool list_dials(chart *out, error *err)
{
    const job *of = out->job;
    for (size_t pass = 0; pass < 2; pass++) {
        for (size_t k = 0; k < of->count; k++) {
            if (!job_shows_dial(of, k) || (k == of->thickness) != (pass == 1))
                continue;
            out->shown[out->shown_count++] = k;
            out->count *= of->dials[k].choices.count;
            if (out->count > MOST_COMBINATIONS)
                return FAIL(err, "the chart would have more than %d rows; ask for fewer values",
                            MOST_COMBINATIONS);
        }
    }
    return true;
}

bool chart_make(const job *of, chart *out, error *err)
{
    double at[MOST_DIALS];
    size_t answered = 0;
    *out = (chart){.job = of, .count = 1};
    if (!job_check_settled(of, true, err) || !list_dials(out, err))
        return false;
    out->quotes = memory_array(out->count, sizeof *out->quotes);
    out->cautions = memory_array(out->count, sizeof *out->cautions);
    for (size_t row = 0; row < out->count; row++) {
        chart_values(out, row, at);
        out->quotes[row] = quote_make(of, at);
        out->cautions[row] = quote_cautions(of, at, &out->quotes[row]);
        out->all_cautions |= out->cautions[row];
        answered += out->quotes[row].outcome == QUOTE_OK;
        out->untested += quote_is_untested(&out->quotes[row]);
    }
    if (answered > 0)
        return true;
    quote_explain(of, at, &out->quotes[out->count - 1], err);
    return error_locate(err, "nothing in the chart was tested%s",
                        of->extrapolate ? "" : " (" SETTING("extrapolate") " goes beyond that)");
}

static number_text chart_speed(const chart *of, size_t row)
{
    return of->quotes[row].outcome == QUOTE_OK ? number_format_down(of->quotes[row].speed, 5)
                                               : (number_text){""};
}

static void add_row(const chart *of, size_t row, text_list *cells)
{
    const quote *got = &of->quotes[row];
    text_list flags = {0};
    double at[MOST_DIALS];
    chart_values(of, row, at);
    for (size_t i = 0; i < of->shown_count; i++)
        text_list_take(cells, job_value_text(of->job, of->shown[i], at[of->shown[i]]));
    text_list_add(cells, "%s", chart_speed(of, row).text);
    if (of->job->machine->path != NULL && !of->job->machine->hides_costs)
        text_list_add(cells, "%s",
                      got->outcome == QUOTE_OK ? number_format(cost_total(got->per_metre), 4).text
                                               : "");
    quote_name_flags(of->job, got, &flags);
    text_list_take(cells, text_list_join_words(&flags));
    text_list_free(&flags);
}

static void add_cautions(caution_set set, text_list *cells)
{
    text_list words = {0};
    cautions_name(set, &words);
    text_list_take(cells, text_list_join_words(&words));
    text_list_free(&words);
}

size_t chart_cells(const chart *of, bool with_cautions, text_list *cells)
{
    for (size_t i = 0; i < of->shown_count; i++)
        text_list_take(cells, column_label(of->job->columns[of->shown[i]].name,
                                           &of->job->columns[of->shown[i]].unit));
    char *speed = column_label("safe_speed", job_speed_unit(of->job));
    text_list_add(cells, "%s%s", speed,
                  of->job->model->network.origin.simulated ? " (simulated)" : "");
    free(speed);
    if (of->job->machine->path != NULL && !of->job->machine->hides_costs)
        text_list_add(cells, "cost_per_m");
    text_list_add(cells, "flags");
    if (with_cautions)
        text_list_add(cells, "cautions");
    const size_t width = cells->count;
    for (size_t row = 0; row < of->count; row++) {
        add_row(of, row, cells);
        if (with_cautions)
            add_cautions(of->cautions[row], cells);
    }
    return width;
}

/* Scripts count on the column wherever the job has a warning, even if no row has one. */
static bool has_warnings_column(const chart *of)
{
    message_list untried = {0};
    untried_warn(of->job, &untried);
    const bool has = of->all_cautions != 0 || of->job->warnings.count + untried.count > 0;
    message_list_free(&untried);
    return has;
}

static char *row_warnings(const chart *of, size_t row)
{
    const job *planned = of->job;
    text_list labels = {0};
    cautions_label(planned->model, of->cautions[row], &labels);
    for (size_t k = 0; k < planned->count && of->quotes[row].outcome == QUOTE_OK; k++)
        if (planned->dials[k].typed && job_dial_is_unknown(planned, k))
            text_list_add(&labels, "the model knows nothing of %s", planned->columns[k].name);
    char *listed = text_list_join(&labels, SIZE_MAX);
    text_list_free(&labels);
    return listed;
}

void chart_write_csv(FILE *out, const chart *of, const char *date)
{
    text_list cells = {0};
    const size_t width = chart_cells(of, false, &cells);
    const bool has_warnings = has_warnings_column(of);
    for (size_t i = 0; i < cells.count; i++) {
        delimited_write_cell(out, cells.items[i]);
        if ((i + 1) % width == 0 && date != NULL)
            fprintf(out, ",%s", i < width ? "date" : date);
        if ((i + 1) % width == 0 && has_warnings) {
            char *warnings = i < width ? text_copy("warnings") : row_warnings(of, i / width - 1);
            fputc(',', out);
            delimited_write_cell(out, warnings);
            free(warnings);
        }
        fputc((i + 1) % width == 0 ? '\n' : ',', out);
    }
    text_list_free(&cells);
}

void chart_warn(const chart *of, message_list *warnings)
{
    for (caution each = 0; each < CAUTIONS; each++) {
        size_t rows = 0;
        for (size_t row = 0; row < of->count; row++)
            rows += cautions_have(of->cautions[row], each);
        char *subject = text_format("the speed in %zu of the %zu rows", rows, of->count);
        untried_warn_of_cautions(of->job, of->all_cautions & caution_only(each), subject, warnings);
        free(subject);
    }
}

void chart_free(chart *of)
{
    free(of->quotes);
    free(of->cautions);
}
