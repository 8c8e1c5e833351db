#include "plan/dials/untried.h"

#include <stdlib.h>

#include "models/questions/handbook_reach.h"

enum {
    MOST_NAMED = 12
};

/* A dial's values outside a range, with their unit; NULL where there are none. */
static char *list_beyond(const job *of, size_t index, interval reach)
{
    const choices *values = &of->dials[index].choices;
    text_list beyond = {0};
    for (size_t i = 0; i < values->count; i++)
        if (values->values[i] < reach.low || values->values[i] > reach.high)
            text_list_take(&beyond, job_value_text(of, index, values->values[i]));
    char *listed = text_list_join(&beyond, MOST_NAMED);
    char *text =
        beyond.count > 0 ? text_format("%s %s", listed, of->columns[index].unit.symbol) : NULL;
    free(listed);
    text_list_free(&beyond);
    return text;
}

static void warn_of_materials(const job *of, size_t material, message_list *warnings)
{
    const text_list *names = &of->columns[material].categories;
    text_list untried = {0};
    for (size_t i = 0; i < names->count; i++) {
        if (!choices_include(&of->dials[material].choices, (double)i))
            continue;
        char *plates = list_beyond(of, of->thickness, handbook_reach_of_plates(of->model, i));
        if (of->model->schema.handbook.lacks_cuts[i])
            text_list_add(&untried, "%s", names->items[i]);
        else if (plates != NULL)
            text_list_add(&untried, "%s in %s", names->items[i], plates);
        free(plates);
    }
    message_add_listing(warnings, CODE_UNCUT_MATERIAL, &untried, MOST_NAMED,
                        "the speed for {} " HANDBOOK_CAUTION);
}

static void warn_of_numbers(const job *of, size_t index, message_list *warnings)
{
    const char *name = of->columns[index].name;
    char *listed = list_beyond(of, index, handbook_reach(of->model, of->dials[index].input));
    if (listed != NULL && index == of->thickness)
        message_add(warnings, CODE_UNCUT_MATERIAL, "the speed for %s " HANDBOOK_CAUTION, listed);
    else if (listed != NULL)
        message_add(warnings, CODE_UNCUT_MATERIAL,
                    "the speed for %s %s " HANDBOOK_CAUTION
                    ", and log the %s in a column of its own",
                    name, listed, name);
    free(listed);
}

void untried_warn(const job *of, message_list *warnings)
{
    const size_t material = column_find(of->columns, of->count, "material");
    if (!of->model->schema.handbook.is_used)
        return;
    if (material != NO_COLUMN && of->thickness != NO_COLUMN)
        warn_of_materials(of, material, warnings);
    for (size_t k = 0; k < of->count && of->dials[k].input != NO_COLUMN; k++)
        warn_of_numbers(of, k, warnings);
}

void untried_warn_of_cautions(const job *of, caution_set set, const char *subject,
                              message_list *warnings)
{
    const size_t before = warnings->count;
    if (cautions_have(set, CAUTION_HANDBOOK))
        untried_warn(of, warnings);
    if (warnings->count > before)
        set &= ~caution_only(CAUTION_HANDBOOK);
    cautions_warn(of->model, set, subject, warnings);
}
