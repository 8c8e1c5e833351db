#include "export/operator_page.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "base/html/html.h"
#include "export/cautions.h"
#include "models/questions/fixed_settings.h"
#include "models/questions/handbook_reach.h"
#include "plan/quote.h"

extern const char asset_operator_css[], asset_reader_js[], asset_operator_js[];

static const char markup[] =
    "<main>\n<section id=\"result\" aria-live=\"polite\">\n"
    "<div id=\"answer-name\"></div>\n<div><output id=\"answer\">–</output> <span "
    "id=\"answer-unit\"></span></div>\n"
    "<div id=\"cost\"></div>\n<p id=\"warning\" class=\"warning\" role=\"alert\" "
    "hidden></p>\n<div id=\"cautions\"></div>\n</section>\n"
    "<form id=\"job\" novalidate>\n<div id=\"units\" role=\"radiogroup\" aria-label=\"units\">"
    "<label><input type=\"radio\" name=\"units\" value=\"metric\"> metric</label>"
    "<label><input type=\"radio\" name=\"units\" value=\"inch\"> inch</label></div>\n</form>\n"
    "<section id=\"more\">\n<p id=\"details\" class=\"quiet\"></p>\n<figure "
    "id=\"plot\"></figure>\n</section>\n</main>\n"
    "<noscript><p class=\"warning\">This page needs JavaScript to work out a "
    "speed.</p></noscript>\n";

/* A quantity of the cost, in SI: column `input` times `factor` or, by the category in column
 * `parent` if there is one, one of `values`. */
static void write_source(FILE *out, const job *of, size_t index)
{
    const dial *setting = &of->dials[index];
    const double factor = of->columns[index].unit.si;
    if (setting->input != NO_COLUMN) {
        fprintf(out, "{input: %zu, factor: %.17g}", setting->input, factor);
    } else if (setting->fixed != NULL && setting->fixed->parent != NO_COLUMN) {
        fprintf(out, "{parent: %zu, values: [", setting->fixed->parent);
        for (size_t i = 0; i < setting->fixed->values.count; i++)
            fprintf(out, "%.17g, ", factor * strtod(setting->fixed->values.items[i], NULL));
        fputs("]}", out);
    } else {
        fprintf(out, "{values: [%.17g]}",
                setting->choices.count > 0 ? factor * setting->choices.values[0] : 0);
    }
}

/* The dial whose categories decide another's value, or NO_COLUMN. */
static size_t deciding_dial(const job *of, size_t index)
{
    const dial *setting = &of->dials[index];
    const size_t input = setting->fixed != NULL ? setting->fixed->parent : setting->input;
    for (size_t k = 0; k < of->count && input != NO_COLUMN; k++)
        if (of->dials[k].input == input)
            return k;
    return NO_COLUMN;
}

static void write_prices(FILE *out, const job *of)
{
    const size_t parent = of->abrasive != NO_COLUMN ? deciding_dial(of, of->abrasive) : NO_COLUMN;
    double at[MOST_DIALS];
    quote_first_values(of, at);
    if (parent == NO_COLUMN) {
        fprintf(out, "{values: [%.17g]}", quote_abrasive_price(of, at));
        return;
    }
    fprintf(out, "{parent: %zu, values: [", of->dials[parent].input);
    for (size_t i = 0; i < of->columns[parent].categories.count; i++) {
        at[parent] = (double)i;
        fprintf(out, "%.17g, ", quote_abrasive_price(of, at));
    }
    fputs("]}", out);
}

/* Water goes as the square root of the pressure and electricity as its power 1.5, and both as the
 * square of the orifice. So the rates at 1 Pa, 1 m and 1 kg/s are all that the page needs. */
static void write_cost(FILE *out, const job *of)
{
    const cost rates = cost_per_hour(of->machine, 1, 1, 1, 1);
    fprintf(
        out,
        ",\ncost: {machine: %.17g, electricity: %.17g, water: %.17g, abrasive: %.17g,\npressure: ",
        rates.machine, rates.electricity, rates.water, rates.abrasive);
    write_source(out, of, of->pressure);
    fputs(", orifice: ", out);
    if (of->orifice != NO_COLUMN)
        write_source(out, of, of->orifice);
    else
        fprintf(out, "{values: [%.17g]}", isnan(of->machine->orifice) ? 0 : of->machine->orifice);
    fputs(", flow: ", out);
    write_source(out, of, of->abrasive_flow);
    fputs(", price: ", out);
    write_prices(out, of);
    fputc('}', out);
}

static void write_range(FILE *out, interval range)
{
    fprintf(out, "[%.17g, %.17g], ", fmax(range.low, -DBL_MAX), fmin(range.high, DBL_MAX));
}

static void write_handbook(FILE *out, const model *of)
{
    const size_t materials = of->network.columns[schema_main_category(&of->schema)].categories;
    fputs(",\nhandbook: {lacksCuts: [", out);
    for (size_t i = 0; i < materials; i++)
        fprintf(out, "%d, ", of->schema.handbook.lacks_cuts[i]);
    fputs("],\nplates: [", out);
    for (size_t i = 0; i < materials; i++)
        write_range(out, handbook_reach_of_plates(of, i));
    fputs("],\nreach: [", out);
    for (size_t k = 0; k < of->schema.count; k++)
        write_range(out, handbook_reach(of, k));
    fputs("]}", out);
}

/* The wording is jetfeed's own, and holds nothing that a user typed. */
static void write_caution_text(FILE *out, const char *key, const model *of, caution which)
{
    char *meaning = caution_meaning(of, which);
    fprintf(out, ",\n%s: \"This speed %s.\"", key, meaning);
    free(meaning);
}

static void write_footing(FILE *out, const model *of)
{
    const footing *known = &of->network.footing;
    fprintf(out, ",\ncautions: {material: %d, thickness: %d, lastDay: %u,\nisUnchecked: [",
            known->material != NO_COLUMN ? (int)known->material : -1,
            known->thickness != NO_COLUMN ? (int)known->thickness : -1, known->last_day);
    for (size_t i = 0; i < known->rows; i++)
        fprintf(out, "%d, ", known->basis[i] == BASIS_UNCHECKED_CHART);
    fputs("],\nsuspects: [", out);
    for (size_t i = 0; i < known->suspect_count; i++) {
        const suspect_plates *suspect = &known->suspects[i];
        fprintf(out, "{material: %d, reach: ",
                suspect->material != ANY_MATERIAL ? suspect->material : -1);
        write_range(out, cautions_reach(of, suspect));
        fputs("}, ", out);
    }
    fputc(']', out);
    write_caution_text(out, "uncheckedText", of, CAUTION_UNCHECKED_CHART);
    write_caution_text(out, "suspectText", of, CAUTION_SUSPECT_TEST);
    write_caution_text(out, "expiredText", of, CAUTION_EXPIRED);
    fputc('}', out);
}

/* What the machine file allows, by the model's columns; "quality" is the quality law's. */
static void write_offers(FILE *out, const job *of)
{
    for (size_t k = 0; k < of->count; k++) {
        const dial *setting = &of->dials[k];
        if (!setting->is_from_machine || (setting->input == NO_COLUMN && k != of->quality))
            continue;
        if (k == of->quality)
            fputs("quality", out);
        else
            fprintf(out, "%zu", setting->input);
        fprintf(out, ": {isRange: %s, values: [", setting->choices.continuous ? "true" : "false");
        for (size_t i = 0; i < setting->choices.count; i++)
            fprintf(out, "%.17g, ", setting->choices.values[i]);
        fputs("]}, ", out);
    }
}

/* Only numbers go into the script. Every name comes out of the model's bytes, and is shown as text.
 */
static void write_setup(FILE *out, const model *of, const job *planned, bool extrapolate)
{
    fputs("const setup = {\nmodel: \"", out);
    for (size_t i = 0; i < of->bytes.size; i++)
        fprintf(out, "%02x", (unsigned char)of->bytes.bytes[i]);
    fprintf(out, "\",\nextrapolate: %s,\nunits: [", extrapolate ? "true" : "false");
    for (size_t k = 0; k < of->schema.count; k++)
        fprintf(out, "{dimension: %d, si: %.17g, usual: %.17g}, ",
                (int)of->schema.columns[k].unit.dimension, of->schema.columns[k].unit.si,
                of->schema.handbook.usual[k]);
    fputs("],\noffers: {", out);
    if (planned != NULL)
        write_offers(out, planned);
    fputs("}", out);
    if (of->schema.handbook.is_used)
        write_handbook(out, of);
    if (footing_has_cautions(&of->network.footing))
        write_footing(out, of);
    if (planned != NULL && planned->quality != NO_COLUMN)
        fprintf(out, ",\nquality: {tested: %.17g, exponent: %.17g}", planned->tested_quality,
                QUALITY_EXPONENT);
    if (planned != NULL && planned->machine->shop.quality > 0)
        fprintf(out, ",\nusualQuality: %d", planned->machine->shop.quality);
    if (planned != NULL && isfinite(planned->machine->max_speed))
        fprintf(out, ",\nmaxSpeed: %.17g", planned->machine->max_speed);
    if (planned != NULL && planned->machine->has_costs)
        write_cost(out, planned);
    fputs("\n};\n", out);
}

static bool check_fixed_dial(const job *of, size_t index, error *err)
{
    const dial *setting = &of->dials[index];
    const size_t parent = deciding_dial(of, index);
    const text_list *names = parent != NO_COLUMN ? &of->columns[parent].categories : NULL;
    double at[MOST_DIALS];
    double row[LIMIT_MODEL_COLUMNS] = {0};
    quote_first_values(of, at);
    for (size_t i = 0; i < (names != NULL ? names->count : 1); i++) {
        if (names != NULL)
            at[parent] = (double)i;
        const bool is_offered = names == NULL || !of->dials[parent].is_from_machine ||
                                choices_include(&of->dials[parent].choices, (double)i);
        if (!is_offered || job_is_tested(of, at, index))
            continue;
        text_list reasons = {0};
        job_fill_row(of, at, row);
        fixed_setting_explain(setting->fixed, row, &reasons);
        error_format(err, "%s", reasons.items[0]);
        text_list_free(&reasons);
        return names != NULL && error_locate(err, "%s", names->items[i]);
    }
    return true;
}

bool operator_page_check(const job *of, error *err)
{
    for (size_t k = 0; k < of->count; k++) {
        if (of->dials[k].typed && of->dials[k].choices.count > 1)
            return FAIL(err, "%s has several values; give one", of->columns[k].name);
        if (of->dials[k].fixed != NULL && k != of->quality && !check_fixed_dial(of, k, err))
            return error_locate(err, "the page would show speeds that do not hold for this %s",
                                of->columns[k].name);
    }
    return true;
}

void operator_page_write(FILE *out, const model *of, const job *planned, const char *title,
                         bool extrapolate)
{
    html_begin(out, title, asset_operator_css);
    if (of->network.origin.simulated)
        html_mark_simulated(out);
    html_write(out, "<h1>@</h1>\n", title);
    if (planned != NULL)
        cautions_write(out, planned);
    fputs(markup, out);
    for (const fixed_setting *at = of->schema.fixed; at < of->schema.fixed + of->schema.fixed_count;
         at++)
        if (at->parent == NO_COLUMN)
            html_write(out, "<p class=\"quiet\">Only for @ @ @</p>\n", at->column.name,
                       at->values.items[0], at->column.unit.symbol);
    fputs("<script>\n\"use strict\";\n", out);
    write_setup(out, of, planned, extrapolate);
    fprintf(out, "%s%s</script>\n", asset_reader_js, asset_operator_js);
    html_end(out);
}
