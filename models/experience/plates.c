#include "models/experience/plates.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

static bool are_alike(const interval *ranges, size_t count)
{
    for (size_t i = 1; i < count; i++)
        if (ranges[i].low != ranges[0].low || ranges[i].high != ranges[0].high)
            return false;
    return true;
}

tested_plates tested_plates_find(const records *all, subset part)
{
    const schema *of = &all->schema;
    tested_plates found = {column_find(of->columns, of->count, "thickness"),
                           column_find(of->columns, of->count, "material"), NULL};
    if (found.thickness == NO_COLUMN || column_is_category(&of->columns[found.thickness]) ||
        found.material == NO_COLUMN || !column_is_category(&of->columns[found.material]))
        return found;
    const size_t count = of->columns[found.material].categories.count;
    found.ranges = memory_array(count, sizeof *found.ranges);
    for (size_t i = 0; i < part.count; i++) {
        const double *row = records_row(all, part.index[i]);
        const double plate = row[found.thickness];
        interval *range = &found.ranges[(size_t)row[found.material]];
        *range =
            (interval){range->high > 0 ? fmin(range->low, plate) : plate, fmax(range->high, plate)};
    }
    /* The handbook's range is wider than that of the cuts. */
    if (!of->handbook.is_used && are_alike(found.ranges, count)) {
        free(found.ranges);
        found.ranges = NULL;
    }
    return found;
}
