/* Excel workbooks, old and new. */
#ifndef DATA_READ_WORKBOOK_WORKBOOK_H
#define DATA_READ_WORKBOOK_WORKBOOK_H

#include "data/table.h"

typedef struct {
    char *name;
    grid cells;
} sheet;

typedef struct {
    sheet *sheets; /* the chosen ones, in the workbook's order; at least one */
    size_t count;
    text_list names;      /* of all that --sheet counts, chosen or not */
    message_list notices; /* for the user, without the file's name */
    bool is_xls;
} workbook;

/* Whether the contents are a workbook, or at least packed like one. */
bool workbook_is(const buffer *contents);

/* Reads the sheets that the options name or number, or else all the visible ones. */
bool workbook_read(const buffer *contents, const read_options *options, workbook *out, error *err);

void workbook_free(workbook *book);

#endif
