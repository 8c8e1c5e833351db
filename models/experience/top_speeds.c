#include "models/experience/top_speeds.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

/* A chart's cells are one speed within this share: 74.803 in/min is 1900 mm/min. */
#define SAME_SPEED 2e-4

/* A machine file's speed is rounder than that: 236 in/min for 6000 mm/min. */
#define SAME_AS_MACHINE 5e-3

static size_t find_place(const top_speeds *of, const double *row)
{
    size_t place = 0;
    while (place + 1 < of->count && of->quality[place] < (float)row[of->quality_column])
        place++;
    return place;
}

double top_speeds_at(const top_speeds *of, const double *row, size_t column_index)
{
    return of->count > 0 && column_index == of->speed_column ? of->speed[find_place(of, row)]
                                                             : INFINITY;
}

double top_speeds_greatest(const top_speeds *of)
{
    double greatest = of->count > 0 ? 0 : INFINITY;
    for (size_t i = 0; i < of->count; i++)
        greatest = fmax(greatest, of->speed[i]);
    return greatest;
}

/* Returns false where there is no room for it. */
static bool add_quality(top_speeds *to, float quality)
{
    size_t place = 0;
    while (place < to->count && to->quality[place] < quality)
        place++;
    if (place < to->count && to->quality[place] == quality)
        return true;
    if (to->count == MOST_TOP_SPEEDS)
        return false;
    memmove(to->quality + place + 1, to->quality + place, (to->count++ - place) * sizeof(float));
    to->quality[place] = quality;
    return true;
}

/* The records' qualities, none of which has a top speed yet. */
static top_speeds list_qualities(const records *all, subset part)
{
    const schema *columns = &all->schema;
    const size_t quality = column_find_role(columns->columns, columns->count, ROLE_QUALITY);
    top_speeds out = {.speed_column = columns->measured, .quality_column = quality};
    bool fits = quality != NO_COLUMN;
    for (size_t i = 0; fits && i < part.count; i++)
        fits = add_quality(&out, (float)records_row(all, part.index[i])[quality]);
    if (!fits || out.count == 0) {
        out.count = 1;
        out.quality_column = NO_COLUMN;
    }
    for (size_t i = 0; i < out.count; i++)
        out.speed[i] = INFINITY;
    return out;
}

/* A pass, a failure or a stepped test is at no top speed: each says what it says already. */
static bool is_at(const records *all, size_t record, double speed, double share)
{
    const interval known = records_known(all, record);
    return known.low == known.high && fabs(known.low / speed - 1) <= share;
}

/* A depth stands for the thickness. NO_COLUMN where the records fit no speed against either. */
static size_t find_thickness(const records *all)
{
    const schema *columns = &all->schema;
    if (columns->columns[columns->measured].role != ROLE_SPEED)
        return NO_COLUMN;
    for (size_t k = 0; k < columns->count; k++)
        if (role_is_depth_or_thickness(columns->columns[k].role) &&
            !column_is_category(&columns->columns[k]))
            return k;
    return NO_COLUMN;
}

static bool has_two_plates_at(const records *all, subset part, const top_speeds *qualities,
                              size_t place, double speed)
{
    const size_t thickness = find_thickness(all);
    const size_t material = schema_main_category(&all->schema);
    float plates[LIMIT_CATEGORIES] = {0};
    for (size_t i = 0; thickness != NO_COLUMN && i < part.count; i++) {
        const double *row = records_row(all, part.index[i]);
        if (find_place(qualities, row) != place || !is_at(all, part.index[i], speed, SAME_SPEED))
            continue;
        float *seen = &plates[records_category(all, part.index[i], material)];
        if (*seen != 0 && *seen != (float)row[thickness])
            return true;
        *seen = (float)row[thickness];
    }
    return false;
}

static double level_at(const schema *columns, const top_speeds *qualities, size_t place)
{
    double row[LIMIT_MODEL_COLUMNS] = {0};
    if (qualities->quality_column != NO_COLUMN)
        row[qualities->quality_column] = qualities->quality[place];
    return schema_quality_level(columns, row);
}

/* The top speeds that some records show by themselves. A quality that shows none has that of
 * another, unless it is known to be rougher and stays below it, or has a faster record. */
static top_speeds find_shown(const records *all, subset part)
{
    top_speeds own = list_qualities(all, part);
    double greatest[MOST_TOP_SPEEDS] = {0};
    for (size_t i = 0; i < part.count; i++) {
        double *most = &greatest[find_place(&own, records_row(all, part.index[i]))];
        *most = fmax(*most, records_known(all, part.index[i]).low);
    }
    for (size_t i = 0; i < own.count; i++)
        if (has_two_plates_at(all, part, &own, i, greatest[i]))
            own.speed[i] = (float)greatest[i];
    top_speeds out = own;
    for (size_t i = 0; i < own.count; i++) {
        for (size_t other = 0; other < own.count && isinf(own.speed[i]); other++) {
            const double share = greatest[i] / own.speed[other];
            const bool is_rougher =
                level_at(&all->schema, &own, i) < level_at(&all->schema, &own, other);
            if (share <= 1 + SAME_SPEED && (!is_rougher || share >= 1 - SAME_SPEED))
                out.speed[i] = fminf(out.speed[i], own.speed[other]);
        }
    }
    return out;
}

static bool is_at_top(const records *all, size_t record, const top_speeds *shown)
{
    const schema *columns = &all->schema;
    return is_at(all, record, shown->speed[find_place(shown, records_row(all, record))],
                 SAME_SPEED) ||
           (columns->max_speed > 0 && columns->columns[columns->measured].role == ROLE_SPEED &&
            is_at(all, record, columns->max_speed, SAME_AS_MACHINE));
}

/* A chart's index among the files, or their number for the shop's own records. */
static size_t machine_of(const records *all, size_t record)
{
    return records_kind(all, record) == RECORD_CHART ? all->history.facts[record].source
                                                     : all->file_names.count;
}

static subset of_machine(const records *all, subset part, size_t machine_index)
{
    subset out = {memory_array(part.count, sizeof(uint32_t)), 0};
    for (size_t i = 0; i < part.count; i++)
        if (machine_of(all, part.index[i]) == machine_index)
            out.index[out.count++] = part.index[i];
    return out;
}

bool *top_speeds_mark(const records *all, subset part)
{
    bool *marks = memory_array(all->count, sizeof *marks);
    const size_t own = all->file_names.count;
    for (size_t source = records_are_of_shop(all) ? 0 : own; source <= own; source++) {
        subset some = of_machine(all, part, source);
        const top_speeds shown = find_shown(all, some);
        for (size_t i = 0; i < some.count; i++)
            marks[some.index[i]] = is_at_top(all, some.index[i], &shown);
        subset_free(&some);
    }
    return marks;
}

/* One top speed for all the qualities needs no column, and an infinite one is none. */
static top_speeds simplified(top_speeds of)
{
    for (size_t i = 1; i < of.count; i++)
        if (!(fabs((double)of.speed[i] / of.speed[0] - 1) <= SAME_SPEED) &&
            of.speed[i] != of.speed[0])
            return of;
    for (size_t i = 1; i < of.count; i++)
        of.speed[0] = fminf(of.speed[0], of.speed[i]);
    return (top_speeds){isinf(of.speed[0]) ? 0 : 1, of.speed_column, NO_COLUMN, {0}, {of.speed[0]}};
}

top_speeds top_speeds_find(const records *all, subset part)
{
    const schema *columns = &all->schema;
    const float most = columns->max_speed > 0 ? (float)columns->max_speed : INFINITY;
    if (columns->columns[columns->measured].role != ROLE_SPEED)
        return simplified((top_speeds){1, columns->target, NO_COLUMN, {0}, {most}});
    subset own = of_machine(all, part, all->file_names.count);
    const subset telling = own.count > 0 ? own : part;
    const top_speeds shown = find_shown(all, telling);
    top_speeds out = list_qualities(all, part);
    for (size_t i = 0; i < out.count; i++)
        out.speed[i] = most;
    /* The least of the cells that are one speed, so that the safe speed is above none of them. */
    for (size_t i = 0; i < telling.count; i++) {
        const double *row = records_row(all, telling.index[i]);
        float *top = &out.speed[find_place(&out, row)];
        *top = fminf(*top, is_at_top(all, telling.index[i], &shown)
                               ? (float)row[columns->measured]
                               : shown.speed[find_place(&shown, row)]);
    }
    subset_free(&own);
    return simplified(out);
}
