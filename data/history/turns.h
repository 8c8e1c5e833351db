/* The order in time of one file's cuts and new nozzles, with what its nozzle hours add. */
#ifndef DATA_HISTORY_TURNS_H
#define DATA_HISTORY_TURNS_H

#include "data/table.h"

/* Once the cells are read: fills in each verdict's `turn`, `nozzle` and `hours`, and completes the
 * source's changes, which end in order of time. */
void turns_find(table *of);

/* Whether a reading of the nozzle's hours, after another, is of a new nozzle. */
static inline bool turns_hours_restart(double before, double hours)
{
    return hours < before / 2;
}

#endif
