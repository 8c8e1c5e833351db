/* One file's rows as a log: the day, job and machine of each, and the new nozzles between them. */
#ifndef DATA_HISTORY_LOG_ROWS_H
#define DATA_HISTORY_LOG_ROWS_H

#include "data/history/nozzle_rows.h"

/* Comes after the columns are named and before their cells are read. Starts the table's `verdicts`,
 * and takes out the rows that are no cuts, or are another machine's: none may be left. */
bool log_rows_read(table *of, const nozzle_rows *nozzles, const read_options *options, error *err);

#endif
