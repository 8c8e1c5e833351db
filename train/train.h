/* From records to a scored model file. */
#ifndef TRAIN_TRAIN_H
#define TRAIN_TRAIN_H

#include "eval/candidates.h"
#include "eval/findings.h"
#include "eval/safety/held.h"
#include "train/training_set.h"
#include "train/validate.h"

typedef struct {
    training_set set;
    wild_records wild;
    model saved;
    recipe recipe;
    fit_notes notes;
    score train;
    score validation; /* sweep only */
    score test;
    bool cross_validated; /* nothing was held out, so `test` comes from cross-validation */
    bool has_reversed_qualities;
    held_table held;
    findings shop;
    candidate_list candidates;
    message_list warnings;
} training;

/* `out` needs training_free whether these succeed or not. */
bool train_model(const records *all, const train_options *options, training *out, error *err);

/* The same for a recipe that is settled, and records that are split already. */
bool train_recipe(const training_set *set, const recipe *how, const train_options *options,
                  training *out, error *err);

/* A model of the handbook law alone, from the records of basis_without_cuts. */
bool train_without_cuts(const records *none, const train_options *options, model *out, error *err);

/* The power law's scores on the same records, for comparison. */
bool train_baseline(const training_set *set, const train_options *options, training *out,
                    error *err);

void training_free(training *of);

#endif
