/* Why something failed, as one plain line for the user. */
#ifndef BASE_ERROR_H
#define BASE_ERROR_H

#include <stdbool.h>

#include "base/message.h"

typedef struct {
    char message[1024];
    message_code code;
    message_fix fix;
    char marked[1024]; /* the message before its settings were worded, to be raised again later */
} error;

/* Sets the message. Control characters and broken UTF-8 in it are replaced. */
PRINTF_LIKE(2, 3) void error_format(error *err, const char *format, ...);

/* Sets the message and is false, for `return FAIL(err, ...)`. */
#define FAIL(err, ...) (error_format((err), __VA_ARGS__), false)

/* The same, for a failure that has a code of its own. */
#define FAIL_AS(err, kind, ...) (error_format((err), __VA_ARGS__), (err)->code = (kind), false)

/* Puts "place: " before the message, and returns false. */
PRINTF_LIKE(2, 3) bool error_locate(error *err, const char *format, ...);

/* Adds the choices to the message, and before them the nearest to a near miss. Returns false. */
bool error_suggest(error *err, const text_list *choices, const char *mistyped);

#endif
