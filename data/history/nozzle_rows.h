/* The rows of a sheet that speak of a new nozzle. They are found before the table is, because one
 * that stands alone would pass for a heading, a material or an incomplete cut. */
#ifndef DATA_HISTORY_NOZZLE_ROWS_H
#define DATA_HISTORY_NOZZLE_ROWS_H

#include "data/read/workbook/workbook.h"
#include "data/table.h"

typedef struct {
    char *sheet;          /* NULL in a text file */
    record_origin origin; /* its `file` is set by nozzle_rows_place */
    text_list cells;
    size_t remark; /* the cell that speaks of it */
    bool is_sure;
} nozzle_row;

typedef struct {
    nozzle_row *items;
    size_t count, capacity;
} nozzle_rows;

/* Finds them, and takes those that hold no number out of their sheets. */
void nozzle_rows_take(sheet *sheets, size_t count, nozzle_rows *out);

/* Keeps those on the sheets that the table was read from. */
void nozzle_rows_place(nozzle_rows *rows, const table *in);

/* For a file that has no cuts: adds each as a change, with its day or NaN. */
void nozzle_rows_stand_alone(const nozzle_rows *rows, date_order order, table_source *to);

void nozzle_rows_free(nozzle_rows *of);

#endif
