/* The records as training takes them: split, cleared of wild ones, and with their Gaussian process.
 */
#ifndef TRAIN_TRAINING_SET_H
#define TRAIN_TRAINING_SET_H

#include "train/bounds/wild_records.h"
#include "train/options.h"

enum {
    SPARE_BYTES = 96 /* beyond `bare_bytes`: for a longer name of the form, and a few more boxes */
};

typedef struct {
    const records *all;
    subset kept;
    subset unseen;
    const bool *is_slip; /* for each record, or NULL */
    network bare;        /* a model of them without curves or neurons */
    size_t bare_bytes;
    gp_process *process; /* of the kept records */
} training_set;

/* Names the wild records in `wild`. */
training_set training_set_split(const records *all, const train_options *options,
                                wild_records *wild);

/* For records that are split already. It copies the two parts. */
training_set training_set_of(const records *all, subset kept, subset unseen,
                             const train_options *options);

void training_set_free(training_set *of);

#endif
