#include "data/column.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "data/names/materials.h"
#include "data/names/qualities.h"
#include "data/number.h"

/* A header's mark for simulated values. It is no part of the name. */
static void remove_simulated_mark(char *header)
{
    static const char mark[] = "(simulated)";
    char *at = strcasestr(header, mark);
    if (at != NULL)
        memset(at, ' ', sizeof mark - 1);
}

/* Also reads "in mm" and "MPa, megapascals". */
static unit parse_span(const char *from, const char *to)
{
    char *text = text_copy_trimmed(from, (size_t)(to - from));
    const unit whole = unit_parse(text);
    text[strcspn(text, ",")] = '\0';
    const unit part = unit_parse(strncmp(text, "in ", 3) == 0 ? text + 3 : text);
    free(text);
    return whole.dimension == DIMENSION_NONE && part.dimension != DIMENSION_NONE ? part : whole;
}

/* "Pressure [MPa]". Of several brackets it takes the last with a known unit, or else the last. */
static bool take_bracketed_unit(char *title, unit *found)
{
    char *best = NULL;
    char *best_end = NULL;
    for (char *open = strpbrk(title, "[("); open != NULL; open = strpbrk(open + 1, "[(")) {
        char *close = strchr(open, *open == '[' ? ']' : ')');
        if (close == NULL || open == title || close - open > UNIT_SYMBOL_SIZE)
            continue;
        const unit inside = parse_span(open + 1, close);
        if (inside.dimension != DIMENSION_NONE || found->dimension == DIMENSION_NONE) {
            *found = inside;
            best = open;
            best_end = close;
        }
    }
    if (best != NULL)
        memset(best, ' ', (size_t)(best_end - best) + 1);
    return best != NULL;
}

/* A lone "m" or "s" may as well be the quantity's symbol, as in "Abrasive flow m". */
static bool is_plausible(const char *title, size_t length, const unit *candidate)
{
    if (candidate->dimension == DIMENSION_NONE)
        return false;
    if (strlen(candidate->symbol) > 1 && candidate->dimension != DIMENSION_TIME)
        return true;
    char *before = text_copy_trimmed(title, length);
    const role meaning = role_recognise(before, DIMENSION_NONE);
    free(before);
    return title[length] == ',' || meaning == ROLE_OUTCOME ||
           (!role_is_of_nozzle(meaning) && role_dimension(meaning) == candidate->dimension);
}

/* "P, MPa", "speed_mm_min", "Dicke in mm" or "speed / mm/s": the longest ending that is a unit. */
static void take_trailing_unit(char *title, unit *found)
{
    const char *end = title + strlen(title);
    for (char *gap = strpbrk(title, ",_ /"); gap != NULL; gap = strpbrk(gap + 1, ",_ /")) {
        if (gap == title || end - gap > UNIT_SYMBOL_SIZE)
            continue;
        const unit candidate = parse_span(gap + 1, end);
        const bool is_label = *gap == ',' && gap[1] == ' ' && strchr(gap + 2, ' ') == NULL &&
                              candidate.dimension == DIMENSION_NONE;
        if (is_label || is_plausible(title, (size_t)(gap - title), &candidate)) {
            *found = candidate;
            *gap = '\0';
            return;
        }
    }
}

char *column_split_header(const char *header, unit *found)
{
    char *marked = text_copy(header);
    remove_simulated_mark(marked);
    char *title = text_tidy(marked);
    *found = unit_parse("");
    if (!take_bracketed_unit(title, found))
        take_trailing_unit(title, found);
    /* A header that is nothing but a unit, such as "PSI" or "IPM", is the name as well. */
    const unit whole = unit_parse(title);
    if (*found->symbol == '\0' && strlen(title) >= 3 && whole.dimension != DIMENSION_NONE &&
        whole.dimension != DIMENSION_TIME)
        *found = whole;
    char *tidy = text_tidy(title);
    free(title);
    free(marked);
    return tidy;
}

static bool is_decomposed_name(const char *name, const char *composed)
{
    char *decomposed = text_to_decomposed_name(composed);
    const bool same = strcmp(name, decomposed) == 0;
    free(decomposed);
    return same;
}

static bool is_other_spelling(const char *a, const char *b)
{
    return text_same(a, b) || is_decomposed_name(a, b) || is_decomposed_name(b, a);
}

static size_t find_name(const column *columns, size_t count, const char *text)
{
    char *name = text_to_name(text);
    size_t i = 0;
    while (i < count && strcmp(columns[i].name, name) != 0)
        i++;
    for (size_t k = 0; i == count && k < count; k++)
        if (is_other_spelling(columns[k].name, name))
            i = k;
    free(name);
    return i < count ? i : NO_COLUMN;
}

size_t column_find_role(const column *columns, size_t count, role meaning)
{
    size_t found = NO_COLUMN;
    for (size_t i = 0; i < count; i++) {
        if (columns[i].role != meaning)
            continue;
        if (found != NO_COLUMN)
            return NO_COLUMN;
        found = i;
    }
    return found;
}

static size_t find_meaning(const column *columns, size_t count, role meaning)
{
    if (meaning == ROLE_NONE || meaning >= ROLE_OUTCOME)
        return NO_COLUMN;
    const size_t found = column_find_role(columns, count, meaning);
    if (found != NO_COLUMN || !role_is_depth_or_thickness(meaning))
        return found;
    return column_find_role(columns, count, meaning == ROLE_DEPTH ? ROLE_THICKNESS : ROLE_DEPTH);
}

size_t column_find(const column *columns, size_t count, const char *name)
{
    unit ignored;
    char *title = column_split_header(name, &ignored);
    char *plain = text_to_name(title);
    size_t found = find_name(columns, count, name);
    if (found == NO_COLUMN)
        found = find_name(columns, count, title);
    if (found == NO_COLUMN)
        found = find_meaning(columns, count,
                             strcmp(plain, "feed") == 0 ? ROLE_SPEED : role_from_name(plain));
    if (found == NO_COLUMN && strcmp(plain, "roughness") == 0)
        found = size_min(find_name(columns, count, "surface_roughness"),
                         find_name(columns, count, "ra"));
    free(plain);
    free(title);
    return found;
}

size_t column_find_match(const column *columns, size_t count, const column *wanted)
{
    const size_t found = find_name(columns, count, wanted->name);
    return found != NO_COLUMN ? found : find_meaning(columns, count, wanted->role);
}

bool column_require(const column *columns, size_t count, const char *name, size_t *index,
                    error *err)
{
    *index = column_find(columns, count, name);
    if (*index != NO_COLUMN)
        return true;
    text_list names = {0};
    for (size_t i = 0; i < count; i++)
        text_list_add(&names, "%s", columns[i].name);
    error_format(err, "no column \"%.60s\"", name);
    error_suggest(err, &names, name);
    text_list_free(&names);
    return false;
}

bool column_same_name(role meaning, const char *a, const char *b)
{
    return text_same(a, b) || (meaning == ROLE_MATERIAL && materials_same(a, b)) ||
           (meaning == ROLE_QUALITY && quality_level(a) == quality_level(b));
}

static bool means_the_same(const column *of, const char *a, const char *b)
{
    if (of->role == ROLE_MATERIAL)
        return materials_same(a, b);
    return of->role == ROLE_QUALITY &&
           quality_level_among(a, &of->categories) == quality_level_among(b, &of->categories);
}

/* How many categories mean the same as a name, and the last of them. */
static size_t count_alike(const column *of, const char *name, size_t *last)
{
    size_t count = 0;
    for (size_t i = 0; i < of->categories.count; i++) {
        if (means_the_same(of, name, of->categories.items[i])) {
            *last = i;
            count++;
        }
    }
    return count;
}

/* The one category that means this, perhaps only if it has no cuts, or else their count. */
static size_t find_alike(const column *of, const char *name, bool uncut_only)
{
    size_t found = 0;
    return count_alike(of, name, &found) == 1 && !(uncut_only && of->has_cuts[found])
               ? found
               : of->categories.count;
}

/* Only a plain name's own grades take its cuts. Any other is answered by a material without cuts,
 * for its wider margin. Release 1.1's models have hardened steel as their slowest steel. */
static size_t find_stand_in(const column *of, const char *name, const handbook_material *entry)
{
    const size_t none = of->categories.count;
    const bool is_plain = materials_is_plain(name);
    char *other = materials_other_grade(entry);
    size_t found = is_plain ? none : find_alike(of, other, true);
    free(other);
    if (found == none)
        found = find_alike(of, entry->name, !is_plain);
    if (found == none && entry->kind == CLASS_STEEL)
        found = find_alike(of, "hardened steel", true);
    return found;
}

size_t column_find_category(const column *of, const char *name)
{
    size_t found = text_list_find(&of->categories, name);
    if (found < of->categories.count)
        return found;
    const size_t alike = count_alike(of, name, &found);
    const handbook_material *entry = of->takes_grades ? materials_find(name) : NULL;
    if (alike == 0 && entry != NULL)
        return find_stand_in(of, name, entry);
    return alike == 1 ? found : of->categories.count;
}

bool column_parse_value(const column *of, const char *text, double *value, error *err)
{
    if (!column_is_category(of) && of->role == ROLE_QUALITY && !isnan(quality_level(text))) {
        *value = quality_level(text);
        return true;
    }
    if (!column_is_category(of))
        return number_parse_quantity(text, &of->unit, value, err) ||
               error_locate(err, "%s", of->name);
    const size_t index = column_find_category(of, text);
    *value = (double)index;
    if (index < of->categories.count)
        return true;
    error_format(err, "%s: the model has no records of \"%.60s\"", of->name, text);
    if (of->takes_grades)
        error_format(
            err,
            "%s: the model has no records of \"%.60s\"; test it with " TASK(
                "suggest") ", or name it under [materials] in the machine file and train again",
            of->name, text);
    return (of->role == ROLE_MATERIAL ? materials_suggest : error_suggest)(err, &of->categories,
                                                                           text);
}

char *column_label(const char *name, const unit *of)
{
    return of->symbol[0] != '\0' ? text_format("%s [%s]", name, of->symbol) : text_copy(name);
}

column column_copy(const column *original)
{
    column copy = *original;
    copy.name = text_copy(original->name);
    copy.categories = (text_list){0};
    text_list_extend(&copy.categories, &original->categories);
    return copy;
}

void column_free(column *of)
{
    free(of->name);
    text_list_free(&of->categories);
    *of = (column){0};
}
