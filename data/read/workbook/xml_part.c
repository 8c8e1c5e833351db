#include "data/read/workbook/xml_part.h"

#include <expat.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "data/limits.h"

enum {
    DEEPEST = 64
};

typedef struct {
    XML_Parser parser;
    const xml_handlers *handlers;
    error *err;
    bool stopped;
    int depth;
    size_t length;
    char text[LIMIT_CELL_BYTES + 2]; /* one byte over the limit, so that the grid refuses it */
} reading;

static const char *without_prefix(const char *name)
{
    const char *colon = strrchr(name, ':');
    return colon != NULL ? colon + 1 : name;
}

const char *xml_attribute(const char **attributes, const char *name)
{
    for (; attributes[0] != NULL; attributes += 2)
        if (strcmp(without_prefix(attributes[0]), name) == 0)
            return attributes[1];
    return "";
}

/* Expat may call a few handlers after it has been stopped, so each checks `stopped`. */
static void stop_unless(reading *state, bool ok)
{
    state->length = 0;
    state->stopped = !ok;
    if (!ok)
        XML_StopParser(state->parser, XML_FALSE);
}

static void on_start(void *context, const XML_Char *name, const XML_Char **attributes)
{
    reading *state = context;
    const xml_handlers *handlers = state->handlers;
    if (state->stopped)
        return;
    if (++state->depth > DEEPEST)
        stop_unless(state,
                    FAIL(state->err, "the workbook is damaged: its XML is nested too deeply"));
    else
        stop_unless(state, handlers->start(handlers->context, without_prefix(name), attributes));
}

static void on_end(void *context, const XML_Char *name)
{
    reading *state = context;
    const xml_handlers *handlers = state->handlers;
    state->depth--;
    state->text[state->length] = '\0';
    if (!state->stopped && handlers->end != NULL)
        stop_unless(state, handlers->end(handlers->context, without_prefix(name), state->text,
                                         state->length));
}

static void on_text(void *context, const XML_Char *text, int length)
{
    reading *state = context;
    const size_t taken = size_min((size_t)length, sizeof state->text - 1 - state->length);
    memcpy(state->text + state->length, text, taken);
    state->length += taken;
}

/* No spreadsheet writes a DTD, and its entities could expand without limit. */
static void on_doctype(void *context, const XML_Char *name, const XML_Char *system,
                       const XML_Char *public, int has_subset)
{
    reading *state = context;
    (void)name;
    (void)system;
    (void)public;
    (void)has_subset;
    stop_unless(state, FAIL(state->err, "the workbook declares XML entities; save it again"));
}

static bool fail_too_large(error *err)
{
    return FAIL(err, "the workbook unpacks to more than the limit of %d MB; save the sheet as CSV",
                LIMIT_FILE_BYTES >> 20);
}

static bool feed(zip_file_t *part, const char *path, reading *state)
{
    char block[1 << 16];
    for (size_t total = 0; total <= LIMIT_FILE_BYTES;) {
        const zip_int64_t got = zip_fread(part, block, sizeof block);
        if (got < 0)
            return FAIL(state->err, "the workbook is damaged: %s: %s", path,
                        zip_file_strerror(part));
        if (XML_Parse(state->parser, block, (int)got, got == 0) != XML_STATUS_OK)
            return !state->stopped && FAIL(state->err, "the workbook is damaged: %s: %s", path,
                                           XML_ErrorString(XML_GetErrorCode(state->parser)));
        if (got == 0)
            return true;
        total += (size_t)got;
    }
    return fail_too_large(state->err);
}

bool xml_part_exists(zip_t *package, const char *path)
{
    return zip_name_locate(package, path, ZIP_FL_NOCASE) >= 0;
}

bool xml_part_read(zip_t *package, const char *path, const xml_handlers *handlers, error *err)
{
    zip_stat_t status;
    if (zip_stat(package, path, ZIP_FL_NOCASE, &status) == 0 && (status.valid & ZIP_STAT_SIZE) &&
        status.size > LIMIT_FILE_BYTES)
        return fail_too_large(err);
    zip_file_t *part = zip_fopen(package, path, ZIP_FL_NOCASE);
    if (part == NULL)
        return FAIL(err, "the workbook is damaged: %s: %s", path, zip_strerror(package));
    reading *state = memory_array(1, sizeof *state);
    state->parser = memory_require(XML_ParserCreate(NULL));
    state->handlers = handlers;
    state->err = err;
    XML_SetUserData(state->parser, state);
    XML_SetElementHandler(state->parser, on_start, on_end);
    XML_SetCharacterDataHandler(state->parser, on_text);
    XML_SetStartDoctypeDeclHandler(state->parser, on_doctype);
    const bool ok = feed(part, path, state);
    XML_ParserFree(state->parser);
    free(state);
    zip_fclose(part);
    return ok;
}

static bool accept_tag(void *context, const char *name, const char **attributes)
{
    (void)context;
    (void)name;
    (void)attributes;
    return true;
}

bool xml_package_is_whole(const buffer *contents)
{
    error ignored;
    zip_source_t *source =
        memory_require(zip_source_buffer_create(contents->bytes, contents->size, 0, NULL));
    zip_t *package = zip_open_from_source(source, ZIP_RDONLY, NULL);
    if (package == NULL) {
        zip_source_free(source);
        return false;
    }
    const zip_int64_t count = zip_get_num_entries(package, 0);
    bool ok = count > 0;
    for (zip_int64_t i = 0; ok && i < count; i++) {
        const char *path = zip_get_name(package, (zip_uint64_t)i, 0);
        ok = path != NULL &&
             xml_part_read(package, path, &(xml_handlers){.start = accept_tag}, &ignored);
    }
    zip_discard(package);
    return ok;
}
