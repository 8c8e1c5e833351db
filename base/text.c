#include "base/text.h"

#include <locale.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>
#include <wctype.h>

#include "base/memory.h"

static locale_t unicode_locale;

static void load_unicode_locale(void)
{
    unicode_locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    if (unicode_locale == (locale_t)0)
        unicode_locale = memory_require(newlocale(LC_CTYPE_MASK, "C", (locale_t)0));
}

/* The C library's Unicode tables, without touching the process's own locale. */
static locale_t unicode(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load_unicode_locale);
    return unicode_locale;
}

uint32_t text_next(const char **text)
{
    static const uint32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)(*text)++;
    if (bytes[0] < 0x80)
        return bytes[0];
    if (bytes[0] < 0xC2 || bytes[0] > 0xF4)
        return TEXT_INVALID;
    const unsigned more = 1U + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    uint32_t code = bytes[0] & (0x3FU >> more);
    for (unsigned i = 1; i <= more; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return TEXT_INVALID;
        code = code << 6 | (bytes[i] & 0x3FU);
    }
    if (code < smallest[more] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF))
        return TEXT_INVALID;
    *text += more;
    return code;
}

static char *put_character(char *out, uint32_t code)
{
    static const uint32_t lead[] = {0, 0xC0, 0xE0, 0xF0};
    unsigned more = (unsigned)(code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *out++ = (char)(lead[more] | code >> (6 * more));
    while (more-- > 0)
        *out++ = (char)(0x80 | (code >> (6 * more) & 0x3F));
    return out;
}

static bool is_control(uint32_t code)
{
    return code < 0x20 || (code >= 0x7F && code < 0xA0) || code == 0x2028 || code == 0x2029;
}

static bool is_space(uint32_t code)
{
    return code == ' ' || (code >= '\t' && code <= '\r') || code == 0xA0 ||
           (code >= 0x2000 && code <= 0x200B) || code == 0x202F || code == 0x3000 || code == 0xFEFF;
}

size_t text_space_length(const char *text)
{
    const char *after = text;
    return is_space(text_next(&after)) ? (size_t)(after - text) : 0;
}

void text_trim(const char **text, size_t *length)
{
    while (*length > 0) {
        const size_t space = text_space_length(*text);
        if (space == 0 || space > *length)
            break;
        *text += space;
        *length -= space;
    }
    while (*length > 0) {
        size_t last = *length - 1;
        while (last > 0 && ((*text)[last] & 0xC0) == 0x80)
            last--;
        if (text_space_length(*text + last) == 0)
            break;
        *length = last;
    }
}

bool text_is_utf8(const char *text)
{
    const uint64_t high_bits = 0x8080808080808080U;
    for (const char *end = text + strlen(text); text < end;) {
        uint64_t word = high_bits;
        if ((size_t)(end - text) >= sizeof word)
            memcpy(&word, text, sizeof word);
        if ((word & high_bits) == 0)
            text += sizeof word;
        else if (text_next(&text) == TEXT_INVALID)
            return false;
    }
    return true;
}

bool text_is_printable(const char *text)
{
    while (*text != '\0') {
        const uint32_t code = text_next(&text);
        if (code == TEXT_INVALID || is_control(code))
            return false;
    }
    return true;
}

void text_make_printable(char *text)
{
    while (*text != '\0') {
        const char *after = text;
        const uint32_t code = text_next(&after);
        const size_t length = (size_t)(after - text);
        if (code == TEXT_INVALID || is_control(code))
            memset(text, code == TEXT_INVALID ? '?' : ' ', length);
        text += length;
    }
}

size_t text_width(const char *text)
{
    size_t width = 0;
    for (; *text != '\0'; width++)
        text_next(&text);
    return width;
}

char *text_copy(const char *text)
{
    return memory_require(strdup(text));
}

char *text_copy_trimmed(const char *text, size_t length)
{
    text_trim(&text, &length);
    return memory_require(strndup(text, length));
}

char *text_format_list(const char *format, va_list arguments)
{
    char *text = NULL;
    if (vasprintf(&text, format, arguments) < 0)
        memory_exhausted();
    return text;
}

char *text_format(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = text_format_list(format, arguments);
    va_end(arguments);
    return text;
}

/* Joins the text's words with `gap`. With '_' as the gap, punctuation separates words too. */
static char *join_words(const char *text, char gap, bool lower)
{
    char *joined = memory_array(2 * strlen(text) + 1, 1); /* lower case can be longer */
    char *out = joined;
    bool between = false;
    while (*text != '\0') {
        const uint32_t code = text_next(&text);
        if (code == TEXT_INVALID || is_space(code) || is_control(code) ||
            (gap == '_' && !iswalnum_l(code, unicode()))) {
            between = out != joined;
            continue;
        }
        if (between)
            *out++ = gap;
        between = false;
        /* Through upper case, so that both Greek sigmas fold alike. */
        out = put_character(
            out, lower && code != 0xB5 ? towlower_l(towupper_l(code, unicode()), unicode()) : code);
    }
    return joined;
}

char *text_tidy(const char *text)
{
    return join_words(text, ' ', false);
}

static bool is_ascii(const char *text)
{
    while (*text != '\0' && (unsigned char)*text < 0x80)
        text++;
    return *text == '\0';
}

/* Lower-case words in one of Unicode's normal forms. Text that is not UTF-8 has none. */
static char *join_normalised(const char *text, char gap, utf8proc_option_t form)
{
    uint8_t *normal = NULL;
    if (!is_ascii(text) &&
        utf8proc_map((const uint8_t *)text, 0, &normal,
                     UTF8PROC_NULLTERM | UTF8PROC_STABLE | form) == UTF8PROC_ERROR_NOMEM)
        memory_exhausted();
    char *joined = join_words(normal != NULL ? (const char *)normal : text, gap, true);
    free(normal);
    return joined;
}

char *text_fold(const char *text)
{
    return join_normalised(text, ' ', UTF8PROC_COMPOSE);
}

char *text_key(const char *text)
{
    char *folded = text_fold(text);
    if (is_ascii(folded))
        return folded;
    char *key = join_normalised(
        folded, ' ', UTF8PROC_COMPOSE | UTF8PROC_COMPAT | UTF8PROC_CASEFOLD | UTF8PROC_IGNORE);
    free(folded);
    return key;
}

char *text_to_name(const char *text)
{
    return join_normalised(text, '_', UTF8PROC_COMPOSE);
}

char *text_to_decomposed_name(const char *text)
{
    return join_normalised(text, '_', UTF8PROC_DECOMPOSE);
}

bool text_same(const char *a, const char *b)
{
    char *key_a = text_key(a);
    char *key_b = text_key(b);
    const bool same = strcmp(key_a, key_b) == 0;
    free(key_a);
    free(key_b);
    return same;
}

bool text_is_one_of(const char *word, const char *choices)
{
    const size_t length = strlen(word);
    for (;;) {
        const size_t choice = strcspn(choices, "|");
        if (choice == length && strncmp(word, choices, length) == 0)
            return true;
        if (choices[choice] == '\0')
            return false;
        choices += choice + 1;
    }
}

void text_list_take(text_list *list, char *owned)
{
    list->items = memory_grow(list->items, &list->capacity, list->count + 1, sizeof *list->items);
    list->items[list->count++] = owned;
}

void text_list_add(text_list *list, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = text_format_list(format, arguments);
    va_end(arguments);
    text_make_printable(text);
    text_list_take(list, text);
}

void text_list_split(text_list *list, const char *text, char separator)
{
    for (;;) {
        const char *end = strchrnul(text, separator);
        text_list_take(list, text_copy_trimmed(text, (size_t)(end - text)));
        if (*end == '\0')
            return;
        text = end + 1;
    }
}

void text_list_extend(text_list *list, const text_list *more)
{
    for (size_t i = 0; i < more->count; i++)
        text_list_take(list, text_copy(more->items[i]));
}

size_t text_list_find(const text_list *list, const char *text)
{
    size_t i = 0;
    while (i < list->count && !text_same(list->items[i], text))
        i++;
    return i;
}

static char *join(const text_list *list, const char *separator, size_t most)
{
    char *joined = text_copy(list->count > 0 ? list->items[0] : "");
    for (size_t i = 1; i < list->count && i <= most; i++) {
        char *longer = i < most ? text_format("%s%s%s", joined, separator, list->items[i])
                                : text_format("%s and %zu more", joined, list->count - most);
        free(joined);
        joined = longer;
    }
    return joined;
}

char *text_list_join(const text_list *list, size_t most)
{
    bool has_comma = false;
    for (size_t i = 0; i < list->count && i < most; i++)
        has_comma |= strchr(list->items[i], ',') != NULL;
    return join(list, has_comma ? "; " : ", ", most);
}

char *text_list_join_words(const text_list *list)
{
    return join(list, " ", list->count);
}

void text_list_free(text_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        free(list->items[i]);
    free(list->items);
    *list = (text_list){0};
}
