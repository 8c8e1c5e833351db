#include "data/names/gauges.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "data/names/material_words.h"
#include "data/names/materials.h"

enum {
    THICKEST = 3,
    THINNEST = 30
};

const char *const gauge_table_names[GAUGE_TABLES] = {"", "steel", "galvanized", "stainless",
                                                     "aluminium"};

/* In ten-thousandths of an inch, from THICKEST on: the Manufacturers' Standard Gauge, the
 * Galvanized Sheet Gauge (which starts at 8), the US Standard Gauge, and Brown & Sharpe. */
static const short thicknesses[GAUGE_TABLES][THINNEST - THICKEST + 1] = {
    [GAUGE_STEEL] = {2391, 2242, 2092, 1943, 1793, 1644, 1495, 1345, 1196, 1046,
                     897,  747,  673,  598,  538,  478,  418,  359,  329,  299,
                     269,  239,  209,  179,  164,  149,  135,  120},
    [GAUGE_GALVANIZED] = {0,   0,   0,   0,   0,   1681, 1532, 1382, 1233, 1084,
                          934, 785, 710, 635, 575, 516,  456,  396,  366,  336,
                          306, 276, 247, 217, 202, 187,  172,  157},
    [GAUGE_STAINLESS] = {2500, 2344, 2187, 2031, 1875, 1719, 1562, 1406, 1250, 1094,
                         937,  781,  703,  625,  562,  500,  437,  375,  344,  312,
                         281,  250,  219,  187,  172,  156,  141,  125},
    [GAUGE_ALUMINIUM] = {2294, 2043, 1819, 1620, 1443, 1285, 1144, 1019, 907, 808,
                         720,  641,  571,  508,  453,  403,  359,  320,  285, 253,
                         226,  201,  179,  159,  142,  126,  113,  100}};

static bool skip_word(const char **text)
{
    static const char *const words[] = {"gauge", "gage", "ga.", "ga"};
    for (size_t i = 0; i < COUNT_OF(words) && (**text == 'g' || **text == 'G'); i++) {
        if (strncasecmp(*text, words[i], strlen(words[i])) == 0) {
            *text += strlen(words[i]);
            return true;
        }
    }
    return false;
}

static const char *skip_gap(const char *text)
{
    while (*text == '-' || *text == '#' || text_space_length(text) > 0)
        text += size_max(1, text_space_length(text));
    return text;
}

int gauge_number(const char *text, gauge_form form)
{
    if (form == GAUGES_NONE || *text == '-')
        return 0;
    bool is_marked = skip_word(&text);
    text = skip_gap(text);
    const size_t digits = strspn(text, "0123456789");
    if (digits == 0 || digits > 2)
        return 0;
    const char *rest = skip_gap(text + digits);
    is_marked = is_marked || skip_word(&rest);
    if (*rest != '\0' || (!is_marked && form != GAUGES_BARE))
        return 0;
    const int number = (int)strtol(text, NULL, 10);
    return is_marked || number >= THICKEST ? number : 0;
}

/* Copper, brass and zinc are each sold by more than one gauge, so they have no table. */
gauge_table gauge_table_of(const char *material)
{
    static const char *const coated[] = {"galv", "verzinkt", "оцинков"};
    const handbook_material *entry = materials_find(material);
    if (entry == &handbook_materials[STAINLESS_STEEL])
        return GAUGE_STAINLESS;
    if (entry == &handbook_materials[ALUMINIUM])
        return GAUGE_ALUMINIUM;
    const bool is_steel = entry == &handbook_materials[MILD_STEEL] ||
                          entry == &handbook_materials[ALLOY_STEEL] ||
                          entry == &handbook_materials[OTHER_STEEL];
    char *folded = text_fold(material);
    bool is_coated = text_is_one_of(folded, "galv|galv.|galvanized|galvanised");
    for (size_t i = 0; i < COUNT_OF(coated); i++)
        is_coated |= is_steel && strstr(folded, coated[i]) != NULL;
    free(folded);
    if (is_coated)
        return GAUGE_GALVANIZED;
    return is_steel ? GAUGE_STEEL : GAUGE_UNKNOWN;
}

double gauge_inches(gauge_table metal, int number)
{
    if (number < THICKEST || number > THINNEST || thicknesses[metal][number - THICKEST] == 0)
        return NAN;
    return thicknesses[metal][number - THICKEST] / 1e4;
}
