/* The page's frame: the verdict, the table of figures, and where it all came from. */
#include "eval/report/parts.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "base/html/html.h"

static void write_categories(FILE *out, const schema *columns, size_t index)
{
    const column *input = &columns->columns[index];
    text_list cut = {0};
    for (size_t i = 0; i < input->categories.count; i++)
        if (index != schema_main_category(columns) || !columns->handbook.lacks_cuts[i])
            text_list_add(&cut, "%s", input->categories.items[i]);
    char *listed = text_list_join(&cut, 24);
    html_write(out, "<li>@: @</li>\n", input->name, listed);
    free(listed);
    text_list_free(&cut);
}

/* A model that starts from the handbook answers far beyond its cuts, and is good only for those. */
static void write_range(FILE *out, const model *of, size_t index)
{
    const column *input = &of->schema.columns[index];
    const scaling *scale = &of->network.columns[index];
    const interval cut = of->schema.handbook.cut[index];
    const interval range = cut.high > 0 ? cut : (interval){scale->min, scale->max};
    if (range.low == range.high)
        html_write(out, "<li>@ @ @ only</li>\n", input->name, number_format(range.low, 4).text,
                   input->unit.symbol);
    else if (index != of->schema.measured || !of->schema.handbook.is_used)
        html_write(out, "<li>@ from @ to @ @</li>\n", input->name, number_format(range.low, 4).text,
                   number_format(range.high, 4).text, input->unit.symbol);
}

static void write_ranges(FILE *out, const model *of)
{
    const schema *columns = &of->schema;
    if (columns->handbook.is_used && of->network.origin.records == 0) {
        fputs("<p>It has no cuts, and rests on the handbook law alone.</p>\n", out);
        return;
    }
    fputs("<p>It is good for:</p>\n<ul>\n", out);
    for (size_t k = 0; k < columns->count; k++) {
        if (column_is_category(&columns->columns[k]))
            write_categories(out, columns, k);
        else
            write_range(out, of, k);
    }
    for (const fixed_setting *at = columns->fixed; at < columns->fixed + columns->fixed_count; at++)
        if (at->parent == NO_COLUMN)
            html_write(out, "<li>@ @ @ only</li>\n", at->column.name, at->values.items[0],
                       at->column.unit.symbol);
    fputs("</ul>\n", out);
    if (columns->handbook.is_used)
        fputs("<p>Beyond these, its speeds rest on the handbook law. Make a trial cut first.</p>\n",
              out);
    else if (of->network.region_boxes > 0)
        fputs("<p>Not every combination within these ranges was tested. The model flags those that "
              "were not.</p>\n",
              out);
}

static void write_error(FILE *out, const report *of, const metrics *figures)
{
    const schema *columns = &of->model->schema;
    const column *target = &columns->columns[columns->target];
    if (of->shop != NULL && records_are_of_shop(of->all) && figures->limits < FEWEST_TO_TELL) {
        fprintf(out,
                "<p>The error was measured on %zu of your own limits: <strong>too few to "
                "tell</strong>.",
                figures->limits);
        if (of->shop->expected_error > 0)
            html_write(out, " The model expects to be off by about @% on a new cut.",
                       number_format(100 * of->shop->expected_error, 2).text);
        fputs("</p>\n", out);
        return;
    }
    const size_t count = figures->limits > 0 ? figures->limits : figures->n;
    fprintf(out, "<p>On %zu record%s%s, ", count, count == 1 ? "" : "s",
            of->unseen ? " that it was not trained on" : "");
    if (figures->limits == 0)
        fputs("the error is not known: that takes limit speeds or stepped tests.", out);
    else if (isnan(figures->aard_percent))
        html_write(out, "the predicted @ is typically <strong>off by @ @</strong>.", target->name,
                   number_format(figures->rmse, 3).text, target->unit.symbol);
    else
        html_write(out, "the predicted @ is typically <strong>off by @%</strong>.", target->name,
                   number_format(figures->aard_percent, 2).text);
    fputs("</p>\n", out);
}

static void write_promise(FILE *out, const report *of, const metrics *figures)
{
    const char *bound = score_bound_name(&of->model->schema.columns[of->model->schema.target]);
    const bool is_of_shop = of->shop != NULL && records_are_of_shop(of->all);
    const double held =
        score_share_of_trials(metrics_held(figures), figures->judged, figures->slower_passes);
    if (figures->judged < (is_of_shop ? FEWEST_TO_TELL : 1)) {
        fprintf(out,
                "<p>The %s was tested by %zu of the cuts: <strong>too few to tell</strong> how "
                "often it holds.",
                bound, figures->judged);
    } else {
        fprintf(out, "<p>The <strong>%s held in %s%%</strong> of ", bound,
                number_format_fixed(100 * held, 1).text);
        if (figures->slower_passes > 0)
            fprintf(out, "%zu cuts, of which %zu passed at a slower speed.",
                    figures->judged + figures->slower_passes, figures->slower_passes);
        else if (figures->judged != figures->limits)
            fprintf(out, "the %zu that tested it.", figures->judged);
        else
            fputs("them.", out);
    }
    fprintf(out, " It is meant to hold in %.4g%%.</p>\n",
            100 * of->model->network.bounds.confidence);
}

static void write_verdict(FILE *out, const report *of)
{
    const metrics *figures = &of->splits[of->split_count - 1].scored->on_target;
    char *validity = of->shop != NULL ? findings_describe_validity(of->all) : NULL;
    fputs("<div class=\"verdict\">\n", out);
    write_error(out, of, figures);
    write_promise(out, of, figures);
    if (validity != NULL)
        html_write(
            out,
            "<p>The model holds <strong>@</strong>. Then train it again, with the new cuts.</p>\n",
            validity);
    free(validity);
    for (size_t i = 0; of->findings != NULL && i < of->findings->count; i++)
        html_write(out, "<p><strong>@</strong></p>\n", of->findings->items[i]);
    for (size_t i = 0; i < of->warnings->count; i++)
        html_write(out, "<p class=\"warning\"><strong>Warning:</strong> @</p>\n",
                   of->warnings->items[i].text);
    write_ranges(out, of->model);
    if (of->warnings->count == 0 && (of->findings == NULL || of->findings->count == 0))
        fputs("<p>There are no warnings.</p>\n", out);
    fputs("</div>\n", out);
}

/* The model's own cells name their key in --json. */
static void write_metrics(FILE *out, const report_split *split, bool measured, bool baseline)
{
    const score *scored = baseline ? split->baseline : split->scored;
    const metrics *figures = measured ? &scored->on_measured : &scored->on_target;
    const char *const keys[] = {"n",   "aard_percent",
                                "mse", "rmse",
                                "r2",  figures->uses_upper ? "upper_coverage" : "coverage"};
    const number_text texts[] = {
        number_format((double)figures->n, 9), number_format(figures->aard_percent, 4),
        number_format(figures->mse, 4),       number_format(figures->rmse, 4),
        number_format_fixed(figures->r2, 4),  number_format_fixed(100 * metrics_held(figures), 1)};
    fprintf(out, "<tr%s><td class=\"text\">%s</td><td class=\"text\">%s</td>",
            baseline ? " class=\"baseline\"" : "", baseline ? "" : split->name,
            baseline ? "power law" : "this model");
    for (size_t i = 0; i < 6; i++) {
        if (baseline)
            fprintf(out, "<td>%s</td>", texts[i].text);
        else
            fprintf(out, "<td data-figure=\"%s%s%s\">%s</td>", split->key,
                    measured ? "measured." : "", keys[i], texts[i].text);
    }
    fputs("</tr>\n", out);
}

static void write_accuracy(FILE *out, const report *of)
{
    const schema *columns = &of->model->schema;
    size_t scored_records = 0;
    for (size_t i = 0; i < of->split_count; i++)
        scored_records += of->splits[i].scored->on_measured.n;
    if (scored_records == 0)
        return;
    html_write(out,
               "<h2>Accuracy</h2>\n<p class=\"quiet\">AARD is the mean error as a percentage. RMSE "
               "is the typical "
               "error in the column's unit, and MSE its square. r² is 1 for a perfect model, and 0 "
               "for one no "
               "better than the average. @</p>\n",
               of->baseline_note);
    for (int measured = 0; measured <= (columns->measured != columns->target); measured++) {
        const column *scored = &columns->columns[measured ? columns->measured : columns->target];
        char *label = column_label(scored->name, &scored->unit);
        html_write(out, "<h3>@@</h3>\n", label, measured ? ", which was measured and fitted" : "");
        report_begin_table(out, 2,
                           score_uses_upper(scored)
                               ? "records|model|count|AARD %|MSE|RMSE|r²|upper bound held %"
                               : "records|model|count|AARD %|MSE|RMSE|r²|lower bound held %");
        for (const report_split *split = of->splits; split < of->splits + of->split_count; split++)
            for (int baseline = 0; baseline <= (split->baseline != NULL); baseline++)
                write_metrics(out, split, measured, baseline);
        report_end_table(out);
        free(label);
    }
}

static void write_origin(FILE *out, const report *of, const char *files)
{
    const network *fitted = &of->model->network;
    html_write(out, "<h2>Where this comes from</h2>\n<p>Data: <code>@</code>, ", files);
    fprintf(out, "%zu %srecords whose values have the checksum <code>%016" PRIx64 "</code>.</p>\n",
            of->all->count, of->all->simulated ? "simulated " : "", records_checksum(of->all));
    html_write(out, "<p>Model: @", provenance_form(&fitted->origin));
    if (fitted->neurons > 0)
        fprintf(out, " (%zu neurons)", fitted->neurons);
    fprintf(out,
            ", %zu bytes, trained on %u records of the data with the checksum <code>%016" PRIx64
            "</code>",
            of->model->bytes.size, fitted->origin.records, fitted->origin.checksum);
    if (fitted->bounds.updates > 0)
        fprintf(out, " and updated with %u cuts", fitted->bounds.updates);
    html_write(out,
               ". Its bounds are @.</p>\n<p>jetfeed " JETFEED_VERSION
               " makes this page with:</p>\n<p><code>@</code></p>\n",
               bounds_method_names[fitted->origin.bounds_method], of->command);
}

bool report_write(const report *of, const char *path, error *err)
{
    const schema *columns = &of->model->schema;
    char *files = text_list_join(&of->all->file_names, 12);
    char *title = text_format("Accuracy report: %s", columns->columns[columns->target].name);
    buffer page;
    FILE *out = buffer_open(&page);
    html_begin(out, title, "");
    if (of->all->simulated || of->model->network.origin.simulated)
        html_mark_simulated(out);
    html_write(out, "<h1>@</h1>\n<p class=\"quiet\">@</p>\n", title, files);
    write_verdict(out, of);
    report_write_sources(out, of);
    report_write_speeds(out, of);
    report_write_condition(out, of);
    report_write_held(out, of);
    report_write_wear(out, of);
    write_accuracy(out, of);
    report_write_errors(out, of);
    report_write_surfaces(out, of);
    report_write_statistics(out, of);
    if (of->candidates != NULL && of->candidates->count > 0)
        report_write_candidates(out, of);
    write_origin(out, of, files);
    html_end(out);
    buffer_close(out);
    const bool ok = file_write(path, &page, err);
    buffer_free(&page);
    free(title);
    free(files);
    return ok;
}
