#include "plan/choices.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "data/names/materials.h"
#include "data/names/qualities.h"
#include "data/number.h"

static void add(choices *to, double value)
{
    to->values = memory_resize(to->values, to->count + 1, sizeof *to->values);
    to->values[to->count++] = value;
}

/* A name may hold commas, as "Glass, Soda Lime" does, so the longest run of parts that is a
 * category wins. Returns the end of that run, or `first` where there is none. */
static size_t match_category(const column *of, const text_list *parts, size_t first,
                             size_t *category)
{
    size_t end = first;
    for (size_t i = 0; i < of->categories.count; i++) {
        text_list own = {0};
        size_t same = 0;
        text_list_split(&own, of->categories.items[i], ',');
        while (same < own.count && first + same < parts->count &&
               text_same(own.items[same], parts->items[first + same]))
            same++;
        if (same == own.count && first + same > end) {
            end = first + same;
            *category = i;
        }
        text_list_free(&own);
    }
    if (end > first)
        return end;
    *category = column_find_category(of, parts->items[first]);
    return first + (*category < of->categories.count);
}

/* "Steel, 1018" is one name where the column has that grade, though "Steel" may be another. */
static bool is_one_grade(const column *of, const char *text, const text_list *parts,
                         size_t *category)
{
    size_t with_own = 0;
    for (size_t i = 0; i < parts->count; i++)
        with_own += text_list_find(&of->categories, parts->items[i]) < of->categories.count;
    *category = column_find_category(of, text);
    if (of->role != ROLE_MATERIAL || with_own == parts->count || *category == of->categories.count)
        return false;
    /* Not a list of grades that all fall to one plain name. */
    return materials_same(text, of->categories.items[*category]);
}

/* Qualities come from the roughest to the finest, whichever the records had first. */
static void add_all(const column *of, choices *out)
{
    const size_t first = out->count;
    for (size_t i = 0; i < of->categories.count; i++)
        add(out, (double)i);
    for (size_t i = first + 1; i < out->count && of->role == ROLE_QUALITY; i++) {
        const double moved = out->values[i];
        const double level = quality_level_of(moved, &of->categories);
        size_t at = i;
        for (; at > first && quality_level_of(out->values[at - 1], &of->categories) > level; at--)
            out->values[at] = out->values[at - 1];
        out->values[at] = moved;
    }
}

static bool parse_categories(const column *of, const char *text, const text_list *parts,
                             choices *out, text_list *unknown, error *err)
{
    double ignored;
    size_t whole;
    if (is_one_grade(of, text, parts, &whole)) {
        add(out, (double)whole);
        return true;
    }
    for (size_t first = 0; first < parts->count;) {
        size_t category = 0;
        const size_t end = match_category(of, parts, first, &category);
        if (end > first)
            add(out, (double)category);
        else if (text_same(parts->items[first], "all"))
            add_all(of, out);
        else if (unknown != NULL)
            text_list_add(unknown, "%s", parts->items[first]);
        else
            return column_parse_value(of, parts->items[first], &ignored, err);
        first = size_max(end, first + 1);
    }
    return out->count > 0 || column_parse_value(of, parts->items[0], &ignored, err);
}

/* The unit of a bare number: the next one after it, or else the last one before it. */
static const char *implied_unit(const text_list *parts, size_t index)
{
    const char *found = "";
    number_reading reading;
    for (size_t i = 0; i < parts->count; i++) {
        if (!number_scan(parts->items[i], &reading) || *reading.suffix == '\0')
            continue;
        found = reading.suffix;
        if (i > index)
            break;
    }
    return found;
}

static bool parse_numbers(const column *of, const text_list *parts, choices *out, error *err)
{
    number_reading reading;
    for (size_t i = 0; i < parts->count; i++) {
        if (i > 0 && parts->items[i][0] == '0' && strspn(parts->items[i], "0123456789") == 3)
            return FAIL(err, "%s: a comma separates values here; write %s%s without it", of->name,
                        parts->items[i - 1], parts->items[i]);
        const bool is_bare = number_scan(parts->items[i], &reading) && *reading.suffix == '\0';
        char *text = text_format("%s%s", parts->items[i], is_bare ? implied_unit(parts, i) : "");
        double value;
        const bool ok = column_parse_value(of, text, &value, err);
        free(text);
        if (!ok && *parts->items[i] != '\0' && strchr(parts->items[i] + 1, '-') != NULL)
            return error_locate(err, "a range is written 2..5");
        if (!ok)
            return false;
        add(out, value);
    }
    return true;
}

/* `out` holds the two ends, and perhaps a step. */
static bool make_range(const column *of, choices *out, error *err)
{
    if (out->count < 2 || out->count > 3 || out->values[0] > out->values[1] ||
        (out->count == 3 && out->values[2] <= 0))
        return FAIL(err, "%s: a range runs from low to high, as in 2..20 or, in steps, 2..20:2",
                    of->name);
    out->continuous = out->count == 2;
    if (out->continuous)
        return true;
    const double low = out->values[0];
    const double step = out->values[2];
    const double steps = floor((out->values[1] - low) / step + 1e-6);
    if (steps >= MOST_CHOICES)
        return FAIL(err, "%s: the range has more than %d steps", of->name, MOST_CHOICES);
    out->count = 0;
    for (size_t i = 0; i <= (size_t)steps; i++)
        add(out, low + (double)i * step);
    return true;
}

bool choices_parse(const column *of, const char *text, choices *out, text_list *unknown, error *err)
{
    if (of->role == ROLE_QUALITY && !column_is_category(of) && text_same(text, "all"))
        text = "1..5:1";
    const char *dots = column_is_category(of) ? NULL : strstr(text, "..");
    text_list parts = {0};
    *out = (choices){0};
    if (dots != NULL) {
        char *low = text_copy_trimmed(text, (size_t)(dots - text));
        text_list_add(&parts, "%s", low);
        free(low);
    }
    text_list_split(&parts, dots != NULL ? dots + 2 : text, dots != NULL ? ':' : ',');
    const bool ok = column_is_category(of) ? parse_categories(of, text, &parts, out, unknown, err)
                                           : parse_numbers(of, &parts, out, err) &&
                                                 (dots == NULL || make_range(of, out, err));
    text_list_free(&parts);
    if (!ok)
        choices_free(out);
    return ok;
}

choices choices_single(double value)
{
    return (choices){memory_copy(&value, 1, sizeof value), 1, false};
}

bool choices_include(const choices *of, double value)
{
    const double slack = 1e-3 * fabs(value);
    if (of->continuous)
        return value >= of->values[0] - slack && value <= of->values[1] + slack;
    for (size_t i = 0; i < of->count; i++)
        if (fabs(of->values[i] - value) <= slack)
            return true;
    return false;
}

void choices_free(choices *of)
{
    free(of->values);
    *of = (choices){0};
}
