/* A material whose cuts all went through. Nothing then bounds its limit from above, so its fastest
 * pass at each setting stands in for the limit: the model gives the speeds that the log proves. */
#ifndef TRAIN_SOURCES_PASSES_H
#define TRAIN_SOURCES_PASSES_H

#include "data/records.h"

/* For records without the handbook, which would bound the limit. */
void passes_stand_for_limits(records *cuts, message_list *warnings);

void passes_warn_if_none(const records *cuts, message_list *warnings);

#endif
