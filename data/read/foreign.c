#include "data/read/foreign.h"

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

#include "base/lines.h"
#include "base/memory.h"

#define BLANKS " \t\r\n"
#define DIGITS "0123456789"

#define SIGNATURE(offset, bytes, name)                                                             \
    {                                                                                              \
        offset, bytes, sizeof(bytes) - 1, name                                                     \
    }

static const struct {
    size_t offset;
    const char *bytes;
    size_t length;
    const char *name;
} signatures[] = {
    SIGNATURE(0, "JFM\032", "a model file"),
    SIGNATURE(0, "%PDF-", "a PDF document"),
    SIGNATURE(0, "{\\rtf", "an RTF document"),
    SIGNATURE(0, "\x89PNG", "a PNG image"),
    SIGNATURE(0, "\xFF\xD8\xFF", "a JPEG image"),
    SIGNATURE(0, "GIF87a", "a GIF image"),
    SIGNATURE(0, "GIF89a", "a GIF image"),
    SIGNATURE(0, "II*\0", "a TIFF image"),
    SIGNATURE(0, "MM\0*", "a TIFF image"),
    SIGNATURE(6, "\0\0\0\0\x36\0\0\0", "a BMP image"),
    SIGNATURE(8, "WEBPVP8", "a WebP image"),
    SIGNATURE(4, "ftyp", "a photo or a video"),
    SIGNATURE(0, "\x1F\x8B", "a gzip archive"),
    SIGNATURE(4, "1AY&SY", "a bzip2 archive"),
    SIGNATURE(0, "\3757zXZ", "an xz archive"),
    SIGNATURE(0, "\x28\xB5\x2F\xFD", "a Zstandard archive"),
    SIGNATURE(0, "7z\xBC\xAF", "a 7-Zip archive"),
    SIGNATURE(0, "Rar!\032", "a RAR archive"),
    SIGNATURE(257, "ustar\0", "a tar archive"),
    SIGNATURE(257, "ustar  \0", "a tar archive"),
    SIGNATURE(0, "SQLite format 3", "an SQLite database"),
    SIGNATURE(4, "Standard Jet DB", "an Access database"),
    SIGNATURE(4, "Standard ACE DB", "an Access database"),
};

const char *foreign_format(const buffer *contents)
{
    for (size_t i = 0; i < COUNT_OF(signatures); i++)
        if (contents->size >= signatures[i].offset + signatures[i].length &&
            memcmp(contents->bytes + signatures[i].offset, signatures[i].bytes,
                   signatures[i].length) == 0)
            return signatures[i].name;
    return NULL;
}

static const char *skip(const char *text, const char *characters)
{
    return text + strspn(text, characters);
}

static bool starts_with(const char *text, const char *start)
{
    return strncasecmp(text, start, strlen(start)) == 0;
}

static bool is_json(const char *text)
{
    const char *inner = skip(text, "[" BLANKS);
    if (*inner == '{')
        return strspn(skip(inner + 1, BLANKS), "\"}") > 0;
    return *text == '[' && (*inner == '"' || *skip(text + 1, BLANKS) == '[');
}

/* "[section]" or "key = value". */
static bool is_setting(const char *line)
{
    if (*line == '[')
        return strcspn(line, "]") + 1 == strlen(line);
    const char *equals = strchr(line, '=');
    size_t length = equals != NULL ? (size_t)(equals - line) : 0;
    text_trim(&line, &length);
    return length > 0 && strcspn(line, ",;|\t") >= length;
}

/* Starts with two words such as "G1 X5", or is one. A row such as "S355 10 200" does not. */
static bool is_block(const char *line)
{
    if (strchr("FGMNOSTXYZ", toupper((unsigned char)*line)) == NULL)
        return false;
    const char *end = skip(line + 1, DIGITS ".-");
    const char *next = skip(end, " \t");
    return end > line + 1 &&
           (*next == '\0' || *next == '(' || (*next == ';' && (next > end || next[1] == '\0')) ||
            (isalpha((unsigned char)*next) && strspn(next + 1, DIGITS ".-+#[=") > 0));
}

/* LinuxCNC's "T1 P1 D0.9". */
static bool is_tool(const char *line)
{
    return *line == 'T' && is_block(line) && *skip(line + 1, DIGITS " \t") == 'P';
}

/* Whether the first line is of a kind, and most others. Two other lines on end that hold digits
 * may be records, as under a logger's long list of its settings. */
static bool consists_of(const char *text, bool (*is_of_kind)(const char *line))
{
    size_t fitting = 0;
    size_t others = 0;
    size_t on_end = 0;
    for (line_reader line = {.rest = text};
         on_end < 2 && (fitting > 0 || others == 0) && line_next(&line);) {
        char *own = text_copy_trimmed(line.start, line.length);
        if (*own != '\0' && strchr(";#(%", *own) == NULL) {
            const bool fits = is_of_kind(own);
            fitting += fits;
            others += !fits;
            on_end = !fits && strpbrk(own, DIGITS) != NULL ? on_end + 1 : 0;
        }
        free(own);
    }
    return on_end < 2 && fitting > 2 * others;
}

static const char *kind_of_settings(const char *text)
{
    if (strcasestr(text, "[machine]") != NULL)
        return "a machine file";
    return strcasestr(text, "[tool") != NULL || strcasestr(text, "[material_number") != NULL
               ? "a tool table in INI form"
               : "a file of settings (INI)";
}

const char *foreign_text(const char *text)
{
    text = skip(text, BLANKS);
    if (starts_with(text, "<?xml") || starts_with(text, "<html") || starts_with(text, "<!doctype"))
        return "a web page or XML";
    if (is_json(text))
        return "JSON";
    if (*text == '0' && starts_with(skip(text + 1, BLANKS), "SECTION"))
        return "a DXF drawing";
    if (consists_of(text, is_tool))
        return "a controller's tool table";
    if (consists_of(text, is_block))
        return "a G-code program";
    return consists_of(text, is_setting) ? kind_of_settings(text) : NULL;
}
