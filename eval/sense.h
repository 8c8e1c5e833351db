/* Physical sense: thicker plate is never cut faster. */
#ifndef EVAL_SENSE_H
#define EVAL_SENSE_H

#include "models/answers.h"

/* Where the model links a speed to a depth or thickness, looks for settings at which the two rise
 * together. If it finds some, it describes them in `err` and returns false. */
bool sense_check(const model *of, error *err);

#endif
