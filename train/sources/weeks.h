/* The folds of a shop's records. Only its own cuts are judged, never a chart's cells: each of the
 * last weeks by the records before it, and the first tests each by all the other records. */
#ifndef TRAIN_SOURCES_WEEKS_H
#define TRAIN_SOURCES_WEEKS_H

#include "train/validate.h"

/* `is_slip` marks records that are not judged, and may be NULL. */
folds weeks_make_folds(const records *all, subset part, const bool *is_slip, uint64_t seed);

#endif
