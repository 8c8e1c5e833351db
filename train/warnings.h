/* What a user should know of a model that was just trained. */
#ifndef TRAIN_WARNINGS_H
#define TRAIN_WARNINGS_H

#include "train/bounds/calibrate.h"
#include "train/train.h"

/* Fills in the warnings of a model that has its scores. */
void warnings_of_training(const calibration *calibrated, subset kept, training *out);

/* Adds what an older controller will miss in a file of format 1. */
void warnings_of_format(const network *saved, message_list *warnings);

#endif
