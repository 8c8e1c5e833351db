/* Cross-validation: every record is answered by a model that never saw its group. */
#ifndef TRAIN_VALIDATE_H
#define TRAIN_VALIDATE_H

#include "data/split.h"
#include "eval/score.h"
#include "train/fit/fit.h"
#include "train/gp/process.h"

enum {
    MOST_FOLDS = 20
};

typedef struct {
    const records *all;
    subset whole; /* the training records, or a sample of them if they are very many */
    subset part;  /* those that are judged */
    grouping groups;
    uint8_t *fold_of; /* for each of `part` */
    size_t count;
    subset kept[MOST_FOLDS];
    subset unseen[MOST_FOLDS];
    bool has_times; /* a fold's model is not for the week ahead, but for `asked` */
    record_facts asked[MOST_FOLDS];
    uint64_t seed;
} folds;

typedef struct {
    recipe recipe;
    network fitted[MOST_FOLDS];
    double
        *predicted; /* the measured column for each of the folds' records; NaN if never held out */
} validation;

size_t folds_wanted(size_t groups);
folds folds_make(const records *all, subset part, group_rule rule, uint64_t seed);

/* The process as a fold sees it. */
gp_view folds_view(const folds *over, size_t fold, const gp_process *process);

void folds_free(folds *of);

/* Fills in validations of which only the recipes are set. */
void validation_run(const folds *over, validation *runs, size_t count);

/* The out-of-fold answers and figures, from networks that have been given their margins. */
score validation_score(const folds *over, const validation *run);

void validation_free(validation *run);

#endif
