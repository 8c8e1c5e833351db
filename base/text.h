/* UTF-8 strings, independent of the process's locale. A returned `char *` is the caller's. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define PRINTF_LIKE(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

#define TEXT_INVALID 0xFFFFFFFFU

typedef struct {
    char **items;
    size_t count;
    size_t capacity;
} text_list;

/* Decodes one character and steps past it; a broken sequence gives TEXT_INVALID. */
uint32_t text_next(const char **text);

/* The length in bytes of the space character at `text` (non-breaking ones too), or 0. */
size_t text_space_length(const char *text);

/* Narrows [*text, *text + *length) to leave out the spaces at both ends. */
void text_trim(const char **text, size_t *length);

/* Whether the text is valid UTF-8. */
bool text_is_utf8(const char *text);

/* Whether the text is valid UTF-8 without control characters. */
bool text_is_printable(const char *text);

/* Replaces control characters with spaces, and broken sequences with '?'. */
void text_make_printable(char *text);

/* The number of characters, for lining up columns. */
size_t text_width(const char *text);

char *text_copy(const char *text);

/* A copy of `length` bytes, without the spaces at their ends. */
char *text_copy_trimmed(const char *text, size_t length);

PRINTF_LIKE(1, 2) char *text_format(const char *format, ...);
PRINTF_LIKE(1, 0) char *text_format_list(const char *format, va_list arguments);

/* One line, with single spaces and none at the ends. */
char *text_tidy(const char *text);

/* Tidy, in lower case and with accents composed: the form in which words are looked up. */
char *text_fold(const char *text);

/* The form in which names are compared: folded further, so that "ß" is "ss" and "Ａ" is "a". */
char *text_key(const char *text);

/* Lower-case words joined by underscores: "Abrasive flow" becomes "abrasive_flow". */
char *text_to_name(const char *text);

/* The name that a model of jetfeed 1.0 holds for a header whose accents were characters of their
 * own: "e_paisseur" for "épaisseur". */
char *text_to_decomposed_name(const char *text);

/* Whether two texts differ only in case, spacing and the way their characters are encoded. */
bool text_same(const char *a, const char *b);

/* Whether `word` is one of the '|'-separated `choices`. */
bool text_is_one_of(const char *word, const char *choices);

PRINTF_LIKE(2, 3) void text_list_add(text_list *list, const char *format, ...);

/* Adds a string, and takes it over. */
void text_list_take(text_list *list, char *owned);

/* Adds each part of a `separator`-separated text, trimmed. */
void text_list_split(text_list *list, const char *text, char separator);

/* Adds every item of `more`. */
void text_list_extend(text_list *list, const text_list *more);

/* The index of the item that is text_same as `text`, or the list's count. */
size_t text_list_find(const text_list *list, const char *text);

/* The items joined with commas, or semicolons if any has a comma; after `most` of them, "and N
 * more". */
char *text_list_join(const text_list *list, size_t most);

/* The items joined with spaces. */
char *text_list_join_words(const text_list *list);

void text_list_free(text_list *list);

#endif
