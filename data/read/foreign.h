/* Files that are no table, recognised so that a refusal can say what they are. */
#ifndef DATA_READ_FOREIGN_H
#define DATA_READ_FOREIGN_H

#include "base/file.h"

/* Such as "a PDF document", from the first bytes; or NULL. */
const char *foreign_format(const buffer *contents);

/* Such as "JSON" or "a G-code program", from UTF-8 text; NULL for whatever may hold a table. */
const char *foreign_text(const char *text);

#endif
