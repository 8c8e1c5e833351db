/* The log that a model was last updated with. Its file remembers that, so that no cut counts twice.
 */
#ifndef MODELS_EXPERIENCE_LEARNED_LOG_H
#define MODELS_EXPERIENCE_LEARNED_LOG_H

#include "models/model.h"

/* A log against what a model remembers. */
typedef struct {
    subset in_time;      /* all its records, oldest first; those of one day keep their order */
    size_t known;        /* how many of these are the log that was learned last */
    size_t first;        /* the first to learn: after those, and after the last change of nozzle */
    bool is_repeat;      /* it is that log and no more; `first` then takes no account of `known` */
    bool has_new_nozzle; /* which the model has not heard of, and cannot tell by its hours */
} log_news;

/* With `forgets`, the model is taken to remember nothing. The caller frees `in_time`. */
log_news learned_log_compare(const model *of, const records *cuts, bool forgets);

/* These two change a sound model file, and leave it sound. */
void learned_log_remember(buffer *file, const records *cuts, subset in_time);
void learned_log_forget(buffer *file);

#endif
