/* Asking a model from the host. A row has a double for each of the model's columns. */
#ifndef MODELS_QUESTIONS_ANSWERS_H
#define MODELS_QUESTIONS_ANSWERS_H

#include <math.h>

#include "models/model.h"

#define NO_ANSWER ((jetfeed_answer){NAN, NAN, NAN, 0, 0})

/* A row as infer/ takes it. */
void model_row_to_floats(const model *of, const double *row, float *values);

/* Answers `column` for one row. */
jetfeed_status model_answer(const model *of, const double *row, size_t column_index,
                            jetfeed_answer *answer);

/* The same as if the model had no top speed: what the jet could do. */
jetfeed_status model_answer_uncapped(const model *of, const double *row, size_t column_index,
                                     jetfeed_answer *answer);

/* Answers `column` for the rows that `part` picks. Where there is no answer, its numbers are NaN.
 */
jetfeed_answer *model_answer_many(const model *of, const double *rows, subset part,
                                  size_t column_index);

/* Says why a row got no answer, and returns false. */
bool model_explain_failure(const model *of, const double *row, size_t column_index, error *err);

/* Adds an answer's flags as words: "outside:pressure", "far". */
void model_name_flags(const model *of, const jetfeed_answer *answer, text_list *flags);

/* Adds a sentence for each of them. */
void model_explain_flags(const model *of, const double *row, size_t column_index,
                         const jetfeed_answer *answer, text_list *sentences);

/* Whether the model answers a speed, whose lower bound is the safe speed. */
bool model_answers_speed(const model *of);

#endif
