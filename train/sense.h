/* Before a model is saved it is questioned over its whole range. Thicker plate and a finer edge
 * must never be faster, and the safe speed must be near each sound record. */
#ifndef TRAIN_SENSE_H
#define TRAIN_SENSE_H

#include "train/train.h"

/* It warns of what order.h could not mend, and refuses curves whose safe speed is of no use. */
bool sense_check(const training_set *set, const train_options *options, training *trained,
                 error *err);

#endif
