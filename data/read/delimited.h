/* Tables in text: CSV and its relatives, in and out. */
#ifndef DATA_READ_DELIMITED_H
#define DATA_READ_DELIMITED_H

#include <stdio.h>

#include "data/read/grid.h"

/* Splits UTF-8 text into cells. A `delimiter` of 0 has it detected; ' ' means aligned columns. */
bool delimited_read(const char *text, char delimiter, grid *cells, error *err);

/* Writes text as one CSV cell that no spreadsheet will run as a formula. */
void delimited_write_cell(FILE *out, const char *text);

/* Whether a text is written with an apostrophe before it: one that a spreadsheet would run, or one
 * that would itself be taken for guarded. */
bool delimited_needs_guard(const char *text);

/* Takes those apostrophes off again, once. A workbook that was saved from CSV has them too. */
void delimited_remove_guards(grid *cells);

#endif
