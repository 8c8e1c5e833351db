/* What the fitted process says of a shop's files, and of its machine over time. */
#ifndef TRAIN_SOURCES_SURVEY_H
#define TRAIN_SOURCES_SURVEY_H

#include "eval/findings.h"
#include "train/gp/process.h"

/* Fails where a chart is too far from the machine to be in the same unit. `is_slip` may be NULL.
 * Free the findings in any case. */
bool survey_shop(const gp_process *of, const bool *is_slip, findings *out, error *err);

#endif
