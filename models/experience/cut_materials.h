/* The materials of which a model has cuts. */
#ifndef MODELS_EXPERIENCE_CUT_MATERIALS_H
#define MODELS_EXPERIENCE_CUT_MATERIALS_H

#include "data/records.h"

/* Lists those that `before` has and `after` lacks. NULL for none, or if either names no material.
 */
char *cut_materials_lost(const schema *before, const schema *after);

#endif
