/* What the user of a speed must know, though the question lies within the model's range. */
#ifndef MODELS_QUESTIONS_CAUTIONS_H
#define MODELS_QUESTIONS_CAUTIONS_H

#include "base/message.h"
#include "models/model.h"

typedef enum {
    CAUTION_HANDBOOK,
    CAUTION_UNCHECKED_CHART,
    CAUTION_SUSPECT_TEST,
    CAUTION_EXPIRED,
    CAUTIONS
} caution;

/* A bit for each caution. */
typedef unsigned caution_set;

static inline caution_set caution_only(caution which)
{
    return 1U << which;
}

static inline bool cautions_have(caution_set set, caution which)
{
    return (set & caution_only(which)) != 0;
}

/* Whether today is after the model's last day. */
bool cautions_is_expired(const model *of);

/* Those that bear on a question today. */
caution_set cautions_of(const model *of, const double *row);

/* The same where a column of the row has been answered, and does not yet hold that value. */
caution_set cautions_of_answer(const model *of, const double *row, size_t answered, double value);

/* The thicknesses that a suspect test bears on. */
interval cautions_reach(const model *of, const suspect_plates *suspect);

/* Adds a word for each, for programs to read. */
void cautions_name(caution_set set, text_list *words);

/* Adds a few words for each, for a cell or a comment: ASCII, and nothing that a user typed. */
void cautions_label(const model *of, caution_set set, text_list *labels);

/* What it means, and what to do: the rest of a sentence that starts with "this speed". */
char *caution_meaning(const model *of, caution which);

/* Adds a warning for each. The subject is singular, such as "this speed". */
void cautions_warn(const model *of, caution_set set, const char *subject, message_list *warnings);

/* Adds a line for each unchecked chart, suspect test and date that a model has. */
void cautions_describe(const model *of, text_list *lines);

#endif
