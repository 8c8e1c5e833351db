#include "plan/dials/qualities.h"

#include <stdlib.h>
#include <string.h>

static bool is_reachable(const job *of, size_t index, const char *name)
{
    const dial *setting = &of->dials[index];
    if (setting->input != NO_COLUMN)
        return !isnan(quality_law_lacking(of->model, setting->input, name));
    return setting->fixed != NULL && !isnan(quality_level(name));
}

static void add_lacking(job *to, size_t index, const text_list *names)
{
    column *described = &to->columns[index];
    for (size_t i = 0; i < names->count && described->categories.count < LIMIT_CATEGORIES; i++)
        if (column_find_category(described, names->items[i]) == described->categories.count &&
            is_reachable(to, index, names->items[i]))
            text_list_add(&described->categories, "%s", names->items[i]);
}

/* A range without a step is one of whole levels. */
static bool name_range(const column *of, const char *text, text_list *names, error *err)
{
    const column numbered = {of->name, of->unit, ROLE_QUALITY, {0}, false, {0}};
    char *stepped = text_format("%s%s", text, strchr(text, ':') == NULL ? ":1" : "");
    choices levels;
    const bool ok = choices_parse(&numbered, stepped, &levels, NULL, err);
    for (size_t i = 0; i < levels.count; i++)
        text_list_add(names, "Q%g", levels.values[i]);
    choices_free(&levels);
    free(stepped);
    return ok;
}

bool qualities_parse_typed(job *to, size_t index, const char *text, error *err)
{
    const column *described = &to->columns[index];
    choices *out = &to->dials[index].choices;
    text_list names = {0};
    if (described->role != ROLE_QUALITY || !column_is_category(described) ||
        text_list_find(&described->categories, text) < described->categories.count)
        return choices_parse(described, text, out, NULL, err);
    const bool is_range = strstr(text, "..") != NULL;
    if (!is_range)
        text_list_split(&names, text, ',');
    else if (!name_range(described, text, &names, err))
        return false;
    add_lacking(to, index, &names);
    char *listed = text_list_join(&names, names.count);
    const bool ok = choices_parse(described, is_range ? listed : text, out, NULL, err);
    free(listed);
    text_list_free(&names);
    return ok;
}

void qualities_settle(job *of)
{
    of->model_levels = of->quality != NO_COLUMN
                           ? (quality_scale){NO_COLUMN, NO_COLUMN, {of->tested_quality}}
                           : quality_scale_of(&of->model->schema);
    of->level_dial = of->quality != NO_COLUMN
                         ? of->quality
                         : column_find_role(of->columns, of->own_count, ROLE_QUALITY);
    if (of->level_dial == NO_COLUMN)
        return;
    const text_list *names = &of->columns[of->level_dial].categories;
    for (size_t i = 0; i < names->count; i++)
        of->levels[i] = quality_level_among(names->items[i], names);
}
