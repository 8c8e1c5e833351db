/* What each file of a table is to the shop, which shows only beside the others. */
#ifndef DATA_HISTORY_SOURCES_H
#define DATA_HISTORY_SOURCES_H

#include "data/table.h"

/* Decides which files are charts and which failures are spoiled, and passes on the files' notes
 * where their history will count. */
void sources_settle(table *of, const read_options *options);

/* Whether the table has results, a chart, dates or a day that is asked for. */
bool sources_have_history(const table *of);

/* Whether the user's files or flags say that they are more than measurements. */
bool sources_are_of_shop(const table *of, bool has_machine);

/* Fails where day and month could be swapped. */
bool sources_check_dates(const table *of, error *err);

/* Fails where the shop's own files name several machines, and `inputs` do not tell them apart. */
bool sources_check_machines(const table *of, const size_t *inputs, size_t count, error *err);

/* A row's level of quality: 1 where it names none, and NaN for a name without a level. `quality` is
 * that column, or NO_COLUMN. */
double sources_quality(const table *of, size_t quality, size_t row);

#endif
