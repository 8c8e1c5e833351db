/* Names the records that the process takes for slips. One that is surely mistyped is also taken
 * out, so that it bends no other kind of model and widens no tested range. */
#ifndef TRAIN_BOUNDS_WILD_RECORDS_H
#define TRAIN_BOUNDS_WILD_RECORDS_H

#include "train/gp/priors.h"

/* A line for each record. */
typedef struct {
    text_list left_out;
    text_list doubtful; /* as odd, but they may be true */
    bool *is_slip;      /* for each record: it is among `left_out` */
    bool *is_doubtful;  /* likewise */
} wild_records;

/* Fits the process to `*kept` without its mistyped records, which it removes. */
gp_process *wild_records_remove(const records *all, subset *kept, const gp_request *request,
                                wild_records *found);

void wild_records_free(wild_records *of);

#endif
