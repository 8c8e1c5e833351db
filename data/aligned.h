/* Tables whose columns are separated by spaces. */
#ifndef DATA_ALIGNED_H
#define DATA_ALIGNED_H

#include "data/grid.h"
#include "data/lines.h"

/* Splits the lines after `from` into cells. */
bool aligned_read(line_reader from, grid *cells, error *err);

#endif
