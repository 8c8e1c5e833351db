/* Fitting recipes to records, on all cores. The result does not depend on their number. */
#ifndef TRAIN_FIT_FIT_H
#define TRAIN_FIT_FIT_H

#include "models/network.h"
#include "train/fit/recipe.h"

enum {
    /* A hidden layer learns from a random sample of the settings if there are more than this. */
    FIT_MOST_SETTINGS = 20000
};

typedef struct {
    recipe recipe;
    subset part;
    uint64_t seed;
    const record_facts *asked; /* for curves: what they are for, or NULL for the week ahead */
    network fitted;            /* the result, without bounds or boxes */
    fit_notes notes;
} fit_task;

void fit_run(const records *all, fit_task *tasks, size_t count);

/* The hidden layer that a recipe makes. */
hidden_kind fit_hidden_kind(const recipe *how);

#endif
