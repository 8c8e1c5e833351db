#include "plan/machine/shop.h"

#include "data/names/materials.h"
#include "plan/choices.h"
#include "plan/machine/line.h"

/* In the handbook's units: well beyond every machine that is sold, from desktop ones up. */
static const interval possible[LAW_QUANTITIES] = {[LAW_PRESSURE] = {10, 1000},
                                                  [LAW_ABRASIVE_FLOW] = {5, 5000},
                                                  [LAW_ORIFICE] = {0.03, 1.5},
                                                  [LAW_MIXING_TUBE] = {0.1, 5}};

/* The first day's margin covers a machinability that is this many times too high, and little more.
 */
#define MOST_EASIER 1.5

static bool read_setting(const machine_entry *entry, law_quantity which, shop_facts *out,
                         error *err)
{
    const law_term *term = &handbook_terms[which];
    const column described = {
        .name = entry->key, .unit = machine_line_last_unit(entry->value), .role = term->role};
    choices offered;
    if (described.unit.dimension != role_dimension(term->role))
        return FAIL(err, "the handbook law needs %s with a unit after it, such as %s", entry->key,
                    term->unit);
    if (!choices_parse(&described, entry->value, &offered, NULL, err))
        return false;
    interval *range = &out->offered[which];
    *range = (interval){INFINITY, 0};
    for (size_t i = 0; i < offered.count; i++)
        *range =
            (interval){fmin(range->low, offered.values[i]), fmax(range->high, offered.values[i])};
    out->units[which] = described.unit;
    choices_free(&offered);
    const double factor = unit_factor_to(&described.unit, term->unit);
    return (factor * range->low >= possible[which].low &&
            factor * range->high <= possible[which].high) ||
           FAIL(err, "no waterjet has %s = %s; the handbook law takes %g to %g %s", entry->key,
                entry->value, possible[which].low, possible[which].high, term->unit);
}

static void doubt_machinability(const machine *on, const machine_entry *entry,
                                message_list *warnings)
{
    const handbook_material *known = materials_find(entry->key);
    if (known != NULL && entry->number > MOST_EASIER * known->machinability)
        message_add(
            warnings, CODE_MACHINE_FILE,
            "%s: line %u: this makes %s %.1f times as easy to cut as the handbook has it; if "
            "it is %s, write that, or the speeds will be far too fast",
            on->path, entry->line, entry->key, entry->number / known->machinability, known->name);
}

static void show_in(shop_facts *of, law_quantity which, const char *symbol)
{
    const double factor = unit_factor_to(&of->units[which], symbol);
    of->offered[which] =
        (interval){factor * of->offered[which].low, factor * of->offered[which].high};
    of->units[which] = unit_parse(symbol);
}

bool shop_from_machine(const machine *on, shop_facts *out, message_list *warnings, error *err)
{
    *out = (shop_facts){.max_speed = on->max_speed, .in_inches = on->shop.units == UNITS_INCH};
    for (law_quantity k = 0; k < LAW_QUANTITIES; k++) {
        out->units[k] = unit_parse(handbook_terms[k].unit);
        for (size_t i = 0; i < on->settings.count && k != LAW_THICKNESS; i++) {
            const machine_entry *entry = &on->settings.items[i];
            if (role_from_name(entry->key) == handbook_terms[k].role &&
                !read_setting(entry, k, out, err))
                return error_locate(err, "%s: line %u", on->path, entry->line);
        }
    }
    if (out->in_inches) {
        show_in(out, LAW_PRESSURE, "ksi");
        show_in(out, LAW_ORIFICE, "in");
        show_in(out, LAW_MIXING_TUBE, "in");
    }
    const double tube = out->offered[LAW_MIXING_TUBE].high * out->units[LAW_MIXING_TUBE].si;
    if (tube > 0 && tube <= out->offered[LAW_ORIFICE].high * out->units[LAW_ORIFICE].si)
        return FAIL(err, "%s: the mixing tube must be wider than the orifice; are they swapped?",
                    on->path);
    if (on->materials.count > LIMIT_CATEGORIES)
        return FAIL(err, "%s: line %u: more than the limit of %d materials; remove some", on->path,
                    on->materials.items[LIMIT_CATEGORIES].line, LIMIT_CATEGORIES);
    for (size_t i = 0; i < on->materials.count; i++) {
        text_list_add(&out->materials, "%s", on->materials.items[i].key);
        out->machinability[i] = on->materials.items[i].number;
        doubt_machinability(on, &on->materials.items[i], warnings);
    }
    for (size_t i = 0; i < on->doubtful_comments.count; i++)
        message_add(warnings, CODE_MACHINE_FILE,
                    "%s: line %u: \"%.60s\" is read as a comment; put a material's name in quotes, "
                    "or a space after the #",
                    on->path, on->doubtful_comments.items[i].line,
                    on->doubtful_comments.items[i].comment);
    return true;
}
