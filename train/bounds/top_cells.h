/* What the cells at a top speed prove of the safe speed. */
#ifndef TRAIN_BOUNDS_TOP_CELLS_H
#define TRAIN_BOUNDS_TOP_CELLS_H

#include "train/gp/process.h"

/* Such a cell says that its plate, and so any thinner one, is cut at least that fast. The process
 * stands a normal distribution in for that one-sided knowledge, and where a material has little
 * else, its lower tail reaches far below the cell. This narrows the margins below to match. */
void top_cells_narrow_margins(network *fitted, const gp_process *process, subset part);

#endif
