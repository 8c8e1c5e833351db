#include "data/spellings.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "data/limits.h"
#include "data/names/materials.h"

enum {
    MOST_NAMED = 6
};

/* A category, and what is known of its name. */
typedef struct {
    char *key;           /* shared by the spellings of one material; NULL if it is not known */
    const char *meaning; /* where the shop lists it */
    size_t first;        /* the first category of those that are one with it */
} spelling;

static bool same_key(const char *a, const char *b)
{
    return a != NULL && b != NULL && strcmp(a, b) == 0;
}

/* The shop's line for this very name, or else for another spelling of it. */
static const char *find_meaning(const read_options *options, const char *name)
{
    const text_list *listed = &options->material_names;
    size_t found = text_list_find(listed, name);
    for (size_t i = 0; i < listed->count && found == listed->count; i++)
        if (materials_same(listed->items[i], name))
            found = i;
    return found < listed->count ? options->material_meanings.items[found] : NULL;
}

static void join(spelling *all, size_t count, size_t a, size_t b)
{
    const size_t kept = size_min(all[a].first, all[b].first);
    const size_t dropped = size_max(all[a].first, all[b].first);
    for (size_t i = 0; i < count; i++)
        if (all[i].first == dropped)
            all[i].first = kept;
}

/* Whether the shop says that category `i` is category `j`. A bare number is a machinability. */
static bool stands_for(const spelling *all, const text_list *names, size_t i, size_t j)
{
    const char *meaning = all[i].meaning;
    if (meaning == NULL || meaning[strspn(meaning, "0123456789.,")] == '\0')
        return false;
    return text_same(meaning, names->items[j]) ||
           (all[j].meaning == NULL && materials_same(meaning, names->items[j]));
}

static void find_groups(spelling *all, const text_list *names)
{
    for (size_t i = 0; i < names->count; i++) {
        for (size_t j = 0; j < names->count; j++) {
            const bool agree = all[i].meaning == all[j].meaning;
            if ((agree && same_key(all[i].key, all[j].key)) || stands_for(all, names, i, j))
                join(all, names->count, i, j);
        }
    }
}

/* A group goes by the name that the shop's other names stand for, or else by its first. */
static void put_name_first(spelling *all, text_list *names, size_t first)
{
    for (size_t i = first + 1; i < names->count && all[first].meaning != NULL; i++) {
        if (all[i].first != first || all[i].meaning != NULL)
            continue;
        const spelling listed = all[first];
        char *name = names->items[first];
        all[first] = all[i];
        all[i] = listed;
        names->items[first] = names->items[i];
        names->items[i] = name;
    }
}

static void notice_joined(const spelling *all, const text_list *names, size_t first,
                          message_list *notices)
{
    text_list others = {0};
    for (size_t i = first + 1; i < names->count; i++)
        if (all[i].first == first)
            text_list_add(&others, "\"%s\"", names->items[i]);
    if (others.count > 0) {
        char *listed = text_list_join(&others, MOST_NAMED);
        message_add(notices, CODE_MATERIAL_NAMES, "%s %s read as \"%s\", the same material", listed,
                    others.count > 1 ? "are" : "is", names->items[first]);
        free(listed);
    }
    text_list_free(&others);
}

/* "g10 = aluminium" may have meant only that it cuts much like it. */
static void notice_strangers(const spelling *all, const text_list *names, size_t first,
                             message_list *notices)
{
    const handbook_material *entry = materials_find(names->items[first]);
    for (size_t i = first + 1; i < names->count && entry != NULL; i++)
        if (all[i].first == first && materials_find(names->items[i]) != entry)
            message_add(notices, CODE_MATERIAL_NAMES,
                        "if \"%s\" is only like %s, the speeds of both are wrong; then write "
                        "\"%s = %.1f\" under [materials], which keeps them apart",
                        names->items[i], names->items[first], names->items[i],
                        entry->machinability);
}

static void notice_grades(const spelling *all, const text_list *names, size_t plain,
                          message_list *notices)
{
    const handbook_material *entry = materials_find(names->items[plain]);
    if (entry == NULL || all[plain].meaning != NULL || !same_key(all[plain].key, entry->name))
        return;
    text_list grades = {0};
    for (size_t i = 0; i < names->count; i++)
        if (i != plain && all[i].first == i && all[i].meaning == NULL &&
            materials_find(names->items[i]) == entry)
            text_list_add(&grades, "%s", names->items[i]);
    if (grades.count > 0) {
        char *listed = text_list_join(&grades, MOST_NAMED);
        message_add(notices, CODE_MATERIAL_NAMES,
                    "\"%s\" is kept apart from %s; to join them, give them one name, or write \"%s "
                    "= %s\" under [materials] in the file for " SETTING("machine"),
                    names->items[plain], listed, grades.items[0], names->items[plain]);
        free(listed);
    }
    text_list_free(&grades);
}

static void renumber(table *of, size_t index, const spelling *all)
{
    text_list *names = &of->columns[index].categories;
    text_list kept = {0};
    size_t numbers[LIMIT_CATEGORIES] = {0};
    for (size_t i = 0; i < names->count; i++) {
        numbers[i] = all[i].first == i ? kept.count : numbers[all[i].first];
        if (all[i].first == i)
            text_list_add(&kept, "%s", names->items[i]);
    }
    double *values = of->cells[index].values;
    for (size_t i = 0; i < of->count; i++)
        if (!isnan(values[i]))
            values[i] = (double)numbers[(size_t)values[i]];
    text_list_free(names);
    *names = kept;
}

static void join_column(table *of, size_t index, const read_options *options)
{
    text_list *names = &of->columns[index].categories;
    const size_t count = names->count;
    spelling *all = memory_array(count, sizeof *all);
    for (size_t i = 0; i < count; i++)
        all[i] =
            (spelling){materials_key(names->items[i]), find_meaning(options, names->items[i]), i};
    find_groups(all, names);
    for (size_t i = 0; i < count; i++) {
        if (all[i].first == i) {
            put_name_first(all, names, i);
            notice_joined(all, names, i, &of->notices);
            notice_strangers(all, names, i, &of->notices);
            notice_grades(all, names, i, &of->notices);
        }
    }
    renumber(of, index, all);
    for (size_t i = 0; i < count; i++)
        free(all[i].key);
    free(all);
}

/* A model may keep two spellings apart, so a file for one is left as it is: each of its names then
 * finds its own category. */
void spellings_join(table *of, const read_options *options)
{
    for (size_t k = 0; k < of->column_count && options->expected_count == 0; k++)
        if (of->columns[k].role == ROLE_MATERIAL && column_is_category(&of->columns[k]))
            join_column(of, k, options);
}
