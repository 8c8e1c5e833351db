/* Adapting a model to a few new cuts, by the controller library's own step. */
#ifndef TRAIN_UPDATE_H
#define TRAIN_UPDATE_H

#include "eval/score.h"
#include "models/experience/learned_log.h"

typedef struct {
    model updated;
    log_news news;
    bool was_reset; /* for a new nozzle */
    score before;   /* the model that learning started from, on the new cuts in time order */
    score after;    /* each of them as the model stood just before learning from it */
    size_t learned;
    double change; /* the mean share by which the cuts' lower bounds rose; NaN where none has one */
    message_list warnings;
} adaptation;

/* `again` learns a log that the model remembers. Free `out` whether this succeeds or not. */
bool update_model(const model *old, const records *cuts, bool again, adaptation *out, error *err);

/* The model as it was trained. */
bool update_reset(const model *old, model *out, error *err);

void adaptation_free(adaptation *of);

#endif
