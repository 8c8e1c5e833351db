#include "data/select/suspect_values.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "data/names/materials.h"
#include "data/names/qualities.h"
#include "data/records.h"

enum {
    FEWEST_VALUES = 8,
    MOST_NAMED = 10,
    SMALLEST_GAP = 3, /* a factor */
    /* A positive double's exponent and first bit number the halves of the octaves in order. */
    HALF_OCTAVE_SHIFT = 51,
    HALF_OCTAVES = 1 << 12
};

/* Finds the extremes of positive values, and whether a gap lies between them, without sorting: half
 * an octave is too narrow to hold one. */
static bool has_gap(const double *values, size_t count, double *low, double *high)
{
    struct {
        double least, most;
    } *bins = memory_array(HALF_OCTAVES, sizeof *bins);
    for (size_t i = 0; i < count; i++) {
        uint64_t bits;
        memcpy(&bits, &values[i], sizeof bits);
        const size_t bin = bits >> HALF_OCTAVE_SHIFT;
        if (bins[bin].least == 0 || values[i] < bins[bin].least)
            bins[bin].least = values[i];
        if (values[i] > bins[bin].most)
            bins[bin].most = values[i];
    }
    bool found = false;
    *low = 0;
    *high = 0;
    for (size_t bin = 0; bin < HALF_OCTAVES; bin++) {
        if (bins[bin].most == 0)
            continue;
        if (*low == 0)
            *low = bins[bin].least;
        else
            found |= bins[bin].least >= SMALLEST_GAP * *high;
        *high = bins[bin].most;
    }
    free(bins);
    return found;
}

/* The range left after cutting off the few values at either end that a wide gap separates from the
 * rest: a factor of 3 at least, and more than half the span of the middle 90% on a log scale. */
static void usual_range(const double *sorted, size_t count, double *low, double *high)
{
    const size_t few = size_max(1, count / 20);
    const double gap = fmax(SMALLEST_GAP, sqrt(sorted[count - 1 - few] / sorted[few]));
    size_t first = few;
    size_t last = count - 1 - few;
    while (first > 0 && sorted[first] < gap * sorted[first - 1])
        first--;
    while (last + 1 < count && sorted[last + 1] < gap * sorted[last])
        last++;
    *low = sorted[first];
    *high = sorted[last];
}

/* In hours. A log may jump from a new nozzle to any age up to this. */
#define LONGEST_NOZZLE_LIFE 200.0

static void check_column(const table *of, size_t index, double *sorted, text_list *found)
{
    const double *values = of->cells[index].values;
    size_t count = 0;
    size_t others = 0;
    for (size_t i = 0; i < of->count; i++) {
        if (values[i] > 0)
            sorted[count++] = values[i];
        others += values[i] <= 0;
    }
    if (count < FEWEST_VALUES || others > size_max(1, count / 20))
        return;
    double low;
    double high;
    if (has_gap(sorted, count, &low, &high)) {
        gsl_sort(sorted, 1, count);
        usual_range(sorted, count, &low, &high);
    }
    const bool must_be_positive = role_dimension(of->columns[index].role) != DIMENSION_NONE;
    if (of->columns[index].role == ROLE_NOZZLE_HOURS) {
        low = 0;
        high = fmax(high, LONGEST_NOZZLE_LIFE);
    }
    for (size_t i = 0, named = 0; i < of->count && named < MOST_NAMED; i++) {
        if (!(values[i] < low || values[i] > high) || (values[i] <= 0 && !must_be_positive))
            continue;
        char *place = records_place(&of->files, of->origins[i]);
        text_list_add(found, "%s: %s is %s, while the others are %s to %s%s", place,
                      of->columns[index].name, number_format(values[i], 6).text,
                      number_format(low, 4).text, number_format(high, 4).text,
                      values[i] > 0 ? "; a slipped decimal point, or another unit?" : "");
        free(place);
        named++;
    }
}

static bool is_known_name(role meaning, const char *name)
{
    return (meaning == ROLE_QUALITY && !isnan(quality_level(name))) ||
           (meaning == ROLE_MATERIAL && materials_find(name) != NULL);
}

/* A category that one record has, while the others have many, is most likely a misspelling. */
static void check_categories(const table *of, size_t index, text_list *found)
{
    const text_list *names = &of->columns[index].categories;
    size_t counts[LIMIT_CATEGORIES] = {0};
    size_t last[LIMIT_CATEGORIES] = {0};
    for (size_t i = 0; i < of->count; i++) {
        const double category = of->cells[index].values[i];
        if (!isnan(category)) {
            counts[(size_t)category]++;
            last[(size_t)category] = i;
        }
    }
    for (size_t c = 0, named = 0; c < names->count && named < MOST_NAMED; c++) {
        if (counts[c] != 1 || of->count < 5 * names->count ||
            (table_has_results(of) && is_known_name(of->columns[index].role, names->items[c])))
            continue;
        char *place = records_place(&of->files, of->origins[last[c]]);
        text_list_add(found, "%s: no other record has the %s \"%s\"; is it misspelled?", place,
                      of->columns[index].name, names->items[c]);
        free(place);
        named++;
    }
}

void suspect_values_find(const table *of, const column_uses *uses, text_list *found)
{
    double *sorted = memory_array(of->count, sizeof *sorted);
    for (size_t k = 0; k < of->column_count; k++) {
        /* A shop cuts a few plates often and others seldom, and its model names the slips. */
        const bool may_be_rare =
            table_has_results(of) &&
            (role_is_speed_or_depth(of->columns[k].role) || of->columns[k].role == ROLE_QUALITY);
        if (of->cells[k].kind == KIND_NUMBER && uses->columns[k].use != USE_NONE && !may_be_rare)
            check_column(of, k, sorted, found);
        if (of->cells[k].kind == KIND_CATEGORY && uses->columns[k].use == USE_INPUT)
            check_categories(of, k, found);
    }
    free(sorted);
}
