/* A question to a model, built up from what a user types: "pressure=50ksi", "material=steel". */
#ifndef MODELS_QUESTIONS_QUESTION_H
#define MODELS_QUESTIONS_QUESTION_H

#include "models/questions/answers.h"
#include "models/questions/cautions.h"

typedef struct {
    const model *model;
    size_t answered;
    double values[LIMIT_MODEL_COLUMNS];
    bool given[LIMIT_MODEL_COLUMNS];
    double quality; /* the level that was typed, where the quality law may be needed; else NaN */
    char **fixed;   /* what was typed for each of the model's fixed settings, or NULL */
} question;

typedef struct {
    jetfeed_answer numbers;
    text_list flags;    /* as model_name_flags gives them */
    text_list warnings; /* the same, in sentences */
    caution_set cautions;
} reply;

question question_start(const model *of, size_t answered);

/* Sets each name to its value. Two names for one column, like depth and thickness, are refused. */
bool question_set_all(question *asked, const text_list *names, const text_list *values, error *err);

/* Fails with the names of the inputs that have no value yet, if there are any. */
bool question_check_complete(const question *asked, error *err);

/* The column of the nozzle's hours, if the question leaves them to the model; else NO_COLUMN. */
size_t question_assumed_age(const question *asked);

bool question_ask(const question *asked, reply *out, error *err);

void question_free(question *asked);
void reply_free(reply *of);

#endif
