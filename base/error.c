#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

void error_format(error *err, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *marked = text_format_list(format, arguments);
    va_end(arguments);
    err->fix = (message_fix){0};
    char *worded = message_word(marked, &err->fix);
    err->code = err->fix.setting[0] != '\0' ? CODE_NEEDS_CHOICE : CODE_BAD_INPUT;
    snprintf(err->message, sizeof err->message, "%s", worded);
    text_make_printable(err->message);
    snprintf(err->marked, sizeof err->marked, "%s", marked);
    free(worded);
    free(marked);
}

bool error_locate(error *err, const char *format, ...)
{
    const error cause = *err;
    char place[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(place, sizeof place, format, arguments);
    va_end(arguments);
    error_format(err, "%s: %s", place, cause.marked);
    err->fix = cause.fix;
    err->code = cause.code;
    return false;
}

/* Edits that turn a into b, where swapping two neighbours is one edit. Long words are far apart. */
static size_t edit_distance(const char *a, const char *b)
{
    enum {
        LONGEST = 64
    };
    size_t cost[LONGEST + 1][LONGEST + 1];
    const size_t length_a = strlen(a);
    const size_t length_b = strlen(b);
    if (length_a > LONGEST || length_b > LONGEST)
        return SIZE_MAX;
    for (size_t i = 0; i <= length_a; i++) {
        for (size_t j = 0; j <= length_b; j++) {
            size_t best = i + j;
            if (i > 0 && j > 0) {
                best = size_min(cost[i - 1][j], cost[i][j - 1]) + 1;
                best = size_min(best, cost[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
            }
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                best = size_min(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    }
    return cost[length_a][length_b];
}

bool error_suggest(error *err, const text_list *choices, const char *mistyped)
{
    char *wanted = text_fold(mistyped);
    const char *nearest = NULL;
    size_t least = 2 + strlen(wanted) / 4;
    for (size_t i = 0; i < choices->count; i++) {
        char *choice = text_fold(choices->items[i]);
        size_t distance = edit_distance(wanted, choice);
        if (strlen(wanted) >= 4 && strstr(choice, wanted) != NULL)
            distance = size_min(distance, 2);
        if (distance < least && distance < strlen(choice)) {
            least = distance;
            nearest = choices->items[i];
        }
        free(choice);
    }
    free(wanted);
    char *all = text_list_join(choices, 24);
    const error cause = *err;
    if (nearest != NULL)
        error_format(err, "%s; did you mean \"%s\"? The choices are: %s", cause.message, nearest,
                     all);
    else
        error_format(err, "%s; choose from: %s", cause.message, all);
    err->fix = cause.fix;
    err->code = cause.fix.setting[0] != '\0' ? CODE_NEEDS_CHOICE : CODE_UNKNOWN_NAME;
    free(all);
    return false;
}
