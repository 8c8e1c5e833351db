#include "train/gp/shop/likeness.h"

#include <math.h>

#include "data/names/materials.h"

typedef struct {
    double level;
    double slope;
} deviations;

/* The figures beside these are what WAZER's chart shows of ln(speed) against the law, once its
 * steel has set the level and slope; tests/bench/uncut.py checks them. Rubber's slope differs by up
 * to 2.7, but with a deviation over 0.35 the safe speed would rise with the thickness, so its level
 * stands in for the rest. */
static const deviations of_uncut[MATERIAL_CLASSES] = {
    [CLASS_STEEL] = {0.12, 0},       /* within 0.2 */
    [CLASS_METAL] = {0.17, 0},       /* 0.3 to 0.5 slower, slopes within 0.25 */
    [CLASS_PLASTIC] = {0.8, 0.3},    /* up to 1.6 slower, slopes 0.5 to 0.65 steeper */
    [CLASS_RUBBER] = {1.0, 0.35},    /* up to 1.9 slower */
    [CLASS_STONE] = {0.3, 0.15},     /* the chart has none: between metal and glass */
    [CLASS_COMPOSITE] = {0.5, 0.3}}; /* one material, its slope 0.4 steeper */

/* With cuts, a metal of the handbook is as usual. Other materials must be free to follow theirs. */
static const deviations of_cut[MATERIAL_CLASSES] = {[CLASS_PLASTIC] = {0.4, 0.2},
                                                    [CLASS_RUBBER] = {0.7, 0.35},
                                                    [CLASS_STONE] = {0.04, 0.02},
                                                    [CLASS_COMPOSITE] = {0.4, 0.2}};

/* Added in variance where the machinability is only a family's centre. */
static const deviations of_estimate = {0.2, 0.05};

/* Glass and tile, cut or not: up to 1 slower, with slopes 0.9 to 1.4 steeper. */
static const deviations of_brittle = {0.55, 0.35};

/* A material that nothing is known of may be as slow as steel or as fast as plastic. */
static const deviations of_unknown = {0.9, 0.2};

/* Two names of the plain material, as A36 and S235, differ only as two batches of plate do. */
static const deviations of_same_grade = {0.05, 0};

/* The chart's pairs of grades, and of steels, differ by 0.1 to 0.3. */
static const deviations of_other_grade = {0.15, 0};

/* Where the handbook has both steels, it gives most of their difference. */
static const deviations of_other_steel = {0.1, 0};

/* In the handbook, metals are below this machinability and all else is above it. */
#define EASIEST_METAL 250.0

typedef struct {
    const handbook_material *entry;
    size_t count;
    bool has_floor;
    bool has_ceiling;
} evidence;

static bool is_bounded(const evidence *of)
{
    return of->has_floor && of->has_ceiling;
}

/* 2 within a family, 1 between steels, and otherwise 0. Two rubbers may be as unlike as any two
 * materials, and so may two stones, plastics or composites. */
static int kinship(const handbook_material *a, const handbook_material *b)
{
    if (a == NULL || b == NULL || a->kind > CLASS_METAL)
        return 0;
    return a == b ? 2 : a->kind == CLASS_STEEL && b->kind == CLASS_STEEL;
}

/* The nearest in kin, and of those the one with most records; `count` where there is none. */
static size_t find_relative(const evidence *each, size_t count, size_t own)
{
    size_t best = count;
    int nearest = 0;
    for (size_t i = 0; i < count && each[own].count == 0; i++) {
        const int near = is_bounded(&each[i]) ? kinship(each[own].entry, each[i].entry) : 0;
        if (near > nearest || (near > 0 && near == nearest && each[i].count > each[best].count)) {
            best = i;
            nearest = near;
        }
    }
    return best;
}

static deviations widen(deviations of, deviations by)
{
    return (deviations){hypot(of.level, by.level), hypot(of.slope, by.slope)};
}

static deviations of_stranger(const evidence *own, double machinability)
{
    if (machinability == 0)
        return of_unknown;
    const material_class guessed = machinability < EASIEST_METAL ? CLASS_METAL : CLASS_PLASTIC;
    const material_class kind = own->entry != NULL ? own->entry->kind : guessed;
    if (own->entry != NULL && kind == CLASS_STONE && own->entry->is_estimate)
        return of_brittle;
    const deviations usual = (is_bounded(own) ? of_cut : of_uncut)[kind];
    return own->entry != NULL && own->entry->is_estimate ? widen(usual, of_estimate) : usual;
}

static deviations of_relative(const char *name, const char *relative)
{
    const handbook_material *entry = materials_find(name);
    if (entry == materials_find(relative))
        return materials_is_plain(name) && materials_is_plain(relative) ? of_same_grade
                                                                        : of_other_grade;
    return entry->is_estimate ? widen(of_other_steel, of_estimate) : of_other_steel;
}

void likeness_find(const records *all, material_likeness *each)
{
    const size_t material = schema_main_category(&all->schema);
    const text_list *names = &all->schema.columns[material].categories;
    evidence found[LIMIT_CATEGORIES] = {0};
    for (size_t i = 0; i < names->count; i++)
        found[i].entry = materials_find(names->items[i]);
    for (size_t i = 0; i < all->count; i++) {
        const interval known = records_known(all, i);
        evidence *own = &found[(size_t)records_row(all, i)[material]];
        own->count++;
        own->has_floor |= known.low > 0;
        own->has_ceiling |= isfinite(known.high);
    }
    for (size_t i = 0; i < names->count; i++) {
        const size_t relative = find_relative(found, names->count, i);
        const bool has_relative = relative < names->count;
        const deviations added =
            has_relative ? of_relative(names->items[i], names->items[relative])
                         : of_stranger(&found[i], all->schema.handbook.machinability[i]);
        each[i] = (material_likeness){added.level, added.slope, has_relative, (uint8_t)relative};
    }
}
