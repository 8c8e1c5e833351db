/* Streaming one XML part of a zip package. */
#ifndef DATA_READ_WORKBOOK_XML_PART_H
#define DATA_READ_WORKBOOK_XML_PART_H

#include <zip.h>

#include "base/file.h"

/* Names come without their namespace prefix. A handler that returns false has set the error. */
typedef struct {
    bool (*start)(void *context, const char *name, const char **attributes);
    /* `text` is what stood since the last tag. */
    bool (*end)(void *context, const char *name, const char *text, size_t length);
    void *context;
} xml_handlers;

bool xml_part_exists(zip_t *package, const char *path);

bool xml_part_read(zip_t *package, const char *path, const xml_handlers *handlers, error *err);

/* Whether the contents are a zip package of nothing but complete XML. */
bool xml_package_is_whole(const buffer *contents);

/* The value of an attribute, whatever its prefix; "" where it is absent. */
const char *xml_attribute(const char **attributes, const char *name);

#endif
