#include "data/read/encoding.h"

#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <uchardet/uchardet.h>

#include "base/memory.h"
#include "base/text.h"

enum {
    SAMPLE_BYTES = 1 << 16
};

static bool starts_with(const buffer *text, const char *mark, size_t length)
{
    return text->size >= length && memcmp(text->bytes, mark, length) == 0;
}

static const char *marked_encoding(const buffer *text)
{
    if (starts_with(text, "\xEF\xBB\xBF", 3))
        return "UTF-8";
    if (starts_with(text, "\xFF\xFE\0\0", 4))
        return "UTF-32LE";
    if (starts_with(text, "\0\0\xFE\xFF", 4))
        return "UTF-32BE";
    if (starts_with(text, "\xFF\xFE", 2))
        return "UTF-16LE";
    return starts_with(text, "\xFE\xFF", 2) ? "UTF-16BE" : NULL;
}

/* In UTF-16, digits and separators have a zero in every second byte. */
static const char *unmarked_utf16(const buffer *text)
{
    size_t zeros[2] = {0, 0};
    const size_t size = size_min(text->size, SAMPLE_BYTES);
    for (size_t i = 0; i < size; i++)
        zeros[i % 2] += text->bytes[i] == '\0';
    if (zeros[1] > size / 8 && zeros[0] <= zeros[1] / 16)
        return "UTF-16LE";
    return zeros[0] > size / 8 && zeros[1] <= zeros[0] / 16 ? "UTF-16BE" : NULL;
}

/* Cyrillic words are runs of high bytes, while Latin words have one here and there. A header is
 * too little text for uchardet to see that. */
static bool looks_cyrillic(const buffer *text)
{
    size_t among_high = 0;
    size_t among_latin = 0;
    const unsigned char *bytes = (const unsigned char *)text->bytes;
    for (size_t i = 0; i + 1 < text->size; i++) {
        const unsigned low = bytes[i] < bytes[i + 1] ? bytes[i] : bytes[i + 1];
        const unsigned high = bytes[i] < bytes[i + 1] ? bytes[i + 1] : bytes[i];
        among_high += low >= 0xC0;
        among_latin += high >= 0xC0 && (low | 0x20) >= 'a' && (low | 0x20) <= 'z';
    }
    return among_high > among_latin;
}

static bool looks_central_european(const buffer *text)
{
    uchardet_t detector = memory_require(uchardet_new());
    if (uchardet_handle_data(detector, text->bytes, size_min(text->size, SAMPLE_BYTES)) != 0)
        memory_exhausted();
    uchardet_data_end(detector);
    const bool found = text_is_one_of(uchardet_get_charset(detector), "WINDOWS-1250|ISO-8859-2");
    uchardet_delete(detector);
    /* Inside a word, these bytes are Polish or Czech letters in 1250, but signs in 1252. */
    for (const char *at = text->bytes; (at = strpbrk(at, "\xB3\xB9\xBF\xA3\x8F\x9D")) != NULL; at++)
        if (at[1] >= 'a' && at[1] <= 'z')
            return true;
    return found;
}

static const char *detect(const buffer *text)
{
    const char *wide = unmarked_utf16(text);
    if (wide != NULL)
        return wide;
    if (text_is_utf8(text->bytes))
        return "UTF-8";
    if (looks_cyrillic(text))
        return "Windows-1251";
    return looks_central_european(text) ? "Windows-1250" : "Windows-1252";
}

static size_t count_lines(const char *text, size_t size)
{
    size_t lines = 1;
    for (size_t i = 0; i < size; i++)
        lines += text[i] == '\n';
    return lines;
}

static bool convert(buffer *text, const char *encoding, error *err)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return FAIL(err, "unknown encoding \"%s\"; try " CHOICE("encoding", "windows-1251"),
                    encoding);
    const size_t room = 4 * text->size;
    buffer utf8 = {memory_array(room + 1, 1), 0};
    char *in = text->bytes;
    char *out = utf8.bytes;
    size_t in_left = text->size;
    size_t out_left = room;
    const bool converted = iconv(converter, &in, &in_left, &out, &out_left) != (size_t)-1;
    iconv_close(converter);
    utf8.size = room - out_left;
    buffer_free(text);
    *text = utf8;
    return converted ||
           FAIL(err, "line %zu: not %s text; name the encoding with " SETTING("encoding"),
                count_lines(utf8.bytes, utf8.size), encoding);
}

bool encoding_to_utf8(buffer *text, const char **encoding, error *err)
{
    const char *marked = marked_encoding(text);
    if (marked != NULL || *encoding == NULL)
        *encoding = marked != NULL ? marked : detect(text);
    const bool is_utf8 = strcmp(*encoding, "UTF-8") == 0 && text_is_utf8(text->bytes);
    if (!is_utf8 && !convert(text, *encoding, err))
        return false;
    if (starts_with(text, "\xEF\xBB\xBF", 3)) {
        text->size -= 3;
        memmove(text->bytes, text->bytes + 3, text->size + 1);
    }
    if (text->size > 0 && text->bytes[text->size - 1] == '\032') /* DOS's end of file */
        text->bytes[--text->size] = '\0';
    const size_t length = strlen(text->bytes);
    return length == text->size ||
           FAIL(err, "line %zu: a zero byte, so this is not text; save it as CSV or .xlsx",
                count_lines(text->bytes, length));
}
