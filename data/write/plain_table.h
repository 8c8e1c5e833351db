/* A table written out plainly: one cut a row, with the units in the header. */
#ifndef DATA_WRITE_PLAIN_TABLE_H
#define DATA_WRITE_PLAIN_TABLE_H

#include "data/table.h"

/* Fills `out` with CSV. Warns of a column that would need a flag to read back as it is now. */
bool plain_table_write(const table *of, buffer *out, message_list *warnings, error *err);

#endif
