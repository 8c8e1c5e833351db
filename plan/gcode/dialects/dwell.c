#include "plan/gcode/dialects/dwell.h"

#include <math.h>
#include <string.h>

/* No pierce takes this many seconds, so such a number is in milliseconds. */
#define LEAST_MILLISECONDS 500

static bool is_in_milliseconds(char letter, double value, bool has_point, dialect_set dialects,
                               const jet_codes *codes)
{
    if (letter == 'P' && codes != NULL && codes->has_dwell_unit)
        return codes->dwell_in_ms;
    if (dialects == dialect_only(DIALECT_LINUXCNC))
        return false;
    if (dialects == dialect_only(DIALECT_FANUC))
        return !has_point && (letter == 'P' || letter == 'X' || letter == 'U');
    return value >= LEAST_MILLISECONDS && (letter == 'P' || (letter == 'X' && !has_point));
}

pierce_dwell dwell_read(const char *program, size_t line_at, const gcode_block *block, char letter,
                        dialect_set dialects, const jet_codes *codes)
{
    if (letter == '\0' && isnan(block->bare.value))
        return (pierce_dwell){0};
    const gcode_word *word = letter != '\0' ? &block->words[letter - 'A'] : &block->bare;
    const bool has_point =
        memchr(program + line_at + word->number_at, '.', word->end - word->number_at) != NULL;
    const double seconds =
        is_in_milliseconds(letter, word->value, has_point, dialects, codes) ? 1e-3 : 1;
    return (pierce_dwell){line_at + word->number_at, line_at + word->end,
                          fmax(word->value, 0) * seconds, seconds};
}
