#include "models/experience/cut_materials.h"

#include "data/names/materials.h"

enum {
    MOST_NAMED = 8
};

/* Records of one material have it as a fixed setting. */
static text_list list_materials(const schema *of)
{
    const size_t k = column_find_role(of->columns, of->count, ROLE_MATERIAL);
    text_list names = {0};
    for (size_t i = 0; k != NO_COLUMN && i < of->columns[k].categories.count; i++)
        if (!of->handbook.lacks_cuts[i])
            text_list_add(&names, "%s", of->columns[k].categories.items[i]);
    for (size_t i = 0; i < of->fixed_count; i++)
        if (of->fixed[i].column.role == ROLE_MATERIAL)
            text_list_extend(&names, &of->fixed[i].values);
    return names;
}

/* A new grade of the same handbook entry is taken for the old material under another name. */
static bool stands_for(const char *name, const char *old, const text_list *had)
{
    const handbook_material *entry = materials_find(name);
    return column_same_name(ROLE_MATERIAL, name, old) ||
           (entry != NULL && entry == materials_find(old) &&
            text_list_find(had, name) == had->count);
}

char *cut_materials_lost(const schema *before, const schema *after)
{
    text_list had = list_materials(before);
    text_list has = list_materials(after);
    text_list lost = {0};
    for (size_t i = 0; i < had.count && schema_count_role(after, ROLE_MATERIAL) > 0; i++) {
        size_t same = 0;
        while (same < has.count && !stands_for(has.items[same], had.items[i], &had))
            same++;
        if (same == has.count)
            text_list_add(&lost, "%s", had.items[i]);
    }
    char *listed = lost.count > 0 ? text_list_join(&lost, MOST_NAMED) : NULL;
    text_list_free(&lost);
    text_list_free(&has);
    text_list_free(&had);
    return listed;
}
