/* What `train` and `sweep` print. */
#ifndef CLI_TRAINING_OUTPUT_H
#define CLI_TRAINING_OUTPUT_H

#include "train/train.h"

typedef struct {
    records all;
    training result;
    text_list left_out; /* columns, with `reasons` */
    text_list reasons;
    text_list warnings; /* of reading and of training */
} training_outcome;

/* `path` is where the model was saved, or NULL. */
void training_print_text(const training_outcome *of, const char *path);

void training_print_json(const training_outcome *of);

#endif
