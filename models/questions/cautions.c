#include "models/questions/cautions.h"

#include <stdlib.h>
#include <string.h>

#include "data/history/date.h"
#include "models/questions/handbook_reach.h"

static const struct {
    message_code code;
    const char *word;
    const char *label;
    const char *meaning;
} wordings[CAUTIONS] = {
    [CAUTION_HANDBOOK] = {CODE_UNCUT_MATERIAL, "handbook", "rests on the handbook",
                          HANDBOOK_CAUTION},
    [CAUTION_UNCHECKED_CHART] = {CODE_UNCHECKED_CHART, "unchecked-chart", "unchecked chart",
                                 "rests on a chart that no test in this material has checked; make "
                                 "a trial cut first"},
    [CAUTION_SUSPECT_TEST] = {CODE_NEAR_SUSPECT_TEST, "suspect-test", "near a suspect test",
                              "is near a test that disagrees with the others, and may be wrong; "
                              "cut that test again"},
    [CAUTION_EXPIRED] = {CODE_MODEL_EXPIRED, "expired", "out of date after ",
                         "allows for the nozzle's wear only until"}};

interval cautions_reach(const model *of, const suspect_plates *suspect)
{
    return of->network.footing.thickness != NO_COLUMN
               ? (interval){suspect->thinnest / NEAR_PLATE, suspect->thickest * NEAR_PLATE}
               : (interval){-INFINITY, INFINITY};
}

bool cautions_is_expired(const model *of)
{
    return of->network.footing.last_day > 0 && date_today() > of->network.footing.last_day;
}

caution_set cautions_of(const model *of, const double *row)
{
    const footing *known = &of->network.footing;
    caution_set set = model_rests_on_handbook(of, row) ? caution_only(CAUTION_HANDBOOK) : 0;
    if (known->rows == 0)
        return set;
    const size_t material = known->material != NO_COLUMN ? (size_t)row[known->material] : 0;
    const double plate = known->thickness != NO_COLUMN ? row[known->thickness] : 0;
    if (material < known->rows && known->basis[material] == BASIS_UNCHECKED_CHART)
        set |= caution_only(CAUTION_UNCHECKED_CHART);
    for (size_t i = 0; i < known->suspect_count; i++) {
        const suspect_plates *suspect = &known->suspects[i];
        const interval reach = cautions_reach(of, suspect);
        if ((suspect->material == material || suspect->material == ANY_MATERIAL) &&
            plate >= reach.low && plate <= reach.high)
            set |= caution_only(CAUTION_SUSPECT_TEST);
    }
    if (cautions_is_expired(of))
        set |= caution_only(CAUTION_EXPIRED);
    return set;
}

caution_set cautions_of_answer(const model *of, const double *row, size_t answered, double value)
{
    double whole[LIMIT_MODEL_COLUMNS];
    memcpy(whole, row, of->schema.count * sizeof *row);
    whole[answered] = value;
    return cautions_of(of, whole);
}

void cautions_name(caution_set set, text_list *words)
{
    for (caution each = 0; each < CAUTIONS; each++)
        if (cautions_have(set, each))
            text_list_add(words, "%s", wordings[each].word);
}

void cautions_label(const model *of, caution_set set, text_list *labels)
{
    for (caution each = 0; each < CAUTIONS; each++)
        if (cautions_have(set, each))
            text_list_add(labels, "%s%s", wordings[each].label,
                          each == CAUTION_EXPIRED ? date_format(of->network.footing.last_day).text
                                                  : "");
}

char *caution_meaning(const model *of, caution which)
{
    return which == CAUTION_EXPIRED
               ? text_format("%s %s, and may now be too fast; train again with newer cuts",
                             wordings[which].meaning,
                             date_format(of->network.footing.last_day).text)
               : text_copy(wordings[which].meaning);
}

void cautions_warn(const model *of, caution_set set, const char *subject, message_list *warnings)
{
    for (caution each = 0; each < CAUTIONS; each++) {
        if (!cautions_have(set, each))
            continue;
        char *meaning = caution_meaning(of, each);
        message_add(warnings, wordings[each].code, "%s %s", subject, meaning);
        free(meaning);
    }
}

static const char *material_name(const model *of, size_t material)
{
    const size_t k = of->network.footing.material;
    return k != NO_COLUMN && material != ANY_MATERIAL
               ? of->schema.columns[k].categories.items[material]
               : "any material";
}

static char *describe_suspect(const model *of, const suspect_plates *suspect)
{
    const size_t k = of->network.footing.thickness;
    const char *name = material_name(of, suspect->material);
    if (k == NO_COLUMN)
        return text_format("A suspect test bears on %s.", name);
    const unit *in = &of->schema.columns[k].unit;
    const interval reach = cautions_reach(of, suspect);
    return text_format("A suspect test bears on %s from %s to %s%s%s.", name,
                       number_format(reach.low, 3).text, number_format(reach.high, 3).text,
                       unit_gap(in), in->symbol);
}

void cautions_describe(const model *of, text_list *lines)
{
    const footing *known = &of->network.footing;
    for (size_t i = 0; i < known->rows; i++)
        if (known->basis[i] == BASIS_UNCHECKED_CHART)
            text_list_add(lines, "The speeds for %s rest on a chart that no test has checked.",
                          material_name(of, i));
    for (size_t i = 0; i < known->suspect_count; i++)
        text_list_take(lines, describe_suspect(of, &known->suspects[i]));
    if (known->last_day > 0)
        text_list_add(lines, "The speeds hold until %s.", date_format(known->last_day).text);
}
