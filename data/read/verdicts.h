/* What one file says of each cut: whether it went through, and which stepped test it is of. */
#ifndef DATA_READ_VERDICTS_H
#define DATA_READ_VERDICTS_H

#include "data/table.h"

/* Fills in the results, reasons and tests of the table's `verdicts`, and `verdict_problem`, once
 * its cells are read. */
void verdicts_read(table *of, const read_options *options);

#endif
