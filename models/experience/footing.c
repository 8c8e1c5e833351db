#include "models/experience/footing.h"

static void widen(suspect_plates *plates, float plate)
{
    plates->thinnest = fminf(plates->thinnest, plate);
    plates->thickest = fmaxf(plates->thickest, plate);
}

/* A full list drops nothing: an entry grows to hold the new plate too. */
static void add_suspect(footing *to, uint8_t material, float plate)
{
    suspect_plates *host = &to->suspects[MOST_SUSPECTS - 1];
    for (suspect_plates *at = to->suspects; at < to->suspects + to->suspect_count; at++) {
        if (at->material != material)
            continue;
        if (plate >= at->thinnest && plate <= at->thickest)
            return;
        host = at;
    }
    if (to->suspect_count < MOST_SUSPECTS) {
        to->suspects[to->suspect_count++] = (suspect_plates){material, plate, plate};
        return;
    }
    host->material = host->material == material ? material : ANY_MATERIAL;
    widen(host, plate);
}

static size_t find_column(const schema *of, const char *name, bool is_category)
{
    const size_t k = column_find(of->columns, of->count, name);
    return k != NO_COLUMN && column_is_category(&of->columns[k]) == is_category ? k : NO_COLUMN;
}

footing footing_find(const records *all, subset part, const bool *is_slip, const bool *is_doubtful)
{
    const schema *of = &all->schema;
    bool has_chart[LIMIT_CATEGORIES] = {0};
    bool is_checked[LIMIT_CATEGORIES] = {0};
    if (of->columns[of->target].role != ROLE_SPEED)
        return (footing){0};
    footing found = {.material = of->handbook.is_used ? schema_main_category(of)
                                                      : find_column(of, "material", true),
                     .thickness = find_column(of, "thickness", false)};
    found.rows = found.material != NO_COLUMN ? of->columns[found.material].categories.count : 1;
    found.last_day = found.trained_last_day = footing_last_day(&all->history);
    for (const uint32_t *at = part.index; at < part.index + part.count; at++) {
        const size_t material = records_category(all, *at, found.material);
        const double *row = records_row(all, *at);
        /* A pass alone does not show where the limit lies, so it checks no chart. */
        if (records_kind(all, *at) == RECORD_CHART)
            has_chart[material] = true;
        else if (isfinite(records_known(all, *at).high) && !(is_slip != NULL && is_slip[*at]))
            is_checked[material] = true;
        if (is_doubtful != NULL && is_doubtful[*at])
            add_suspect(&found, (uint8_t)material,
                        found.thickness != NO_COLUMN ? (float)row[found.thickness] : 0);
    }
    for (size_t i = 0; i < found.rows; i++)
        found.basis[i] = of->handbook.lacks_cuts[i]       ? BASIS_HANDBOOK
                         : has_chart[i] && !is_checked[i] ? BASIS_UNCHECKED_CHART
                                                          : BASIS_OWN_CUTS;
    return found;
}

uint32_t footing_last_day(const history *of)
{
    return of->has_dates ? (uint32_t)fmin(fmax(of->asked.day, 1), UINT32_MAX) : 0;
}

bool footing_has_cautions(const footing *of)
{
    bool has = of->suspect_count > 0 || of->last_day > 0;
    for (size_t i = 0; i < of->rows; i++)
        has |= of->basis[i] != BASIS_OWN_CUTS;
    return has;
}
