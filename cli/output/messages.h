/* What a command tells the user beside its result: on standard error, and again in its JSON. */
#ifndef CLI_OUTPUT_MESSAGES_H
#define CLI_OUTPUT_MESSAGES_H

#include <jansson.h>

#include "cli/command.h"

/* Each goes to standard error after "jetfeed: note: " or "jetfeed: warning: ". */
void print_messages(const message_list *list);
PRINTF_LIKE(2, 3) void print_message(message_code code, const char *format, ...);

/* The same for the error that ends a command. */
void print_error(const error *err);

/* Everything that has been printed, as the JSON's `messages`, and forgets it. The command's words
 * tell which files the messages name, and its flags the choices that they have. */
json_t *json_take_messages(const command *of, int count, char *const *words);

#endif
