/* A column of dates, read as a whole: its order of day and month, its blanks and its slips. */
#ifndef DATA_HISTORY_DATE_COLUMN_H
#define DATA_HISTORY_DATE_COLUMN_H

#include "data/table.h"

/* The column that says when each cut was made, or NO_COLUMN. The cells need not be typed yet. */
size_t date_column_find(const table *of);

/* A row's cell in that column. */
typedef struct {
    const char *text;
    uint32_t line;
    double day;
} date_cell;

/* Gives every cell a day, or leaves them all NaN. Sets the `is_dated`, `date_problem` and `notes`
 * of the table's one source. */
void date_column_read(table *of, size_t index, date_cell *cells, size_t count,
                      const read_options *options);

#endif
