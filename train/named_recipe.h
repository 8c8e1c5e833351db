/* A kind of model that the user names, in place of `auto`. */
#ifndef TRAIN_NAMED_RECIPE_H
#define TRAIN_NAMED_RECIPE_H

#include "train/options.h"

/* Checks that the records suit the kind, and chooses its logarithms. */
bool named_recipe_prepare(const records *all, subset part, const train_options *options,
                          recipe *how, message_list *warnings, error *err);

#endif
