/* What may be wrong with an update, or with training again, though every record is sound. */
#ifndef TRAIN_SOURCES_DOUBTS_H
#define TRAIN_SOURCES_DOUBTS_H

#include "train/update.h"

void doubts_of_update(const model *start, const records *cuts, subset lessons, adaptation *result);

/* What is lost or changed where a new model takes an old one's place. */
void doubts_of_replacing(const model *old, const records *cuts, const char *path,
                         message_list *warnings);

#endif
