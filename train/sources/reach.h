/* What a model of a shop's records is asked beyond them: every finer quality, and next week's
 * nozzle. */
#ifndef TRAIN_SOURCES_REACH_H
#define TRAIN_SOURCES_REACH_H

#include "data/records.h"

void reach_extend(records *cuts);

#endif
