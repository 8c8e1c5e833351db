/* Other models as constraints on a job, such as a greatest roughness. */
#ifndef PLAN_LIMIT_H
#define PLAN_LIMIT_H

#include "plan/job.h"

/* Reads "FILE<=VALUE" or "FILE>=VALUE", and adds dials for the inputs that the job lacks. */
bool limit_add(job *to, const char *text, error *err);

/* Fails if a limit's model has an input without a value. */
bool limit_check_inputs(const job *of, error *err);

typedef enum {
    LIMIT_MET,
    LIMIT_EXCEEDED,
    LIMIT_UNTESTED
} limit_outcome;

/* Lowers `*speed` as far as the limits need, where their models have speed as an input. `at` holds
 * each dial's value. On failure `*failed` is the limit at fault. */
limit_outcome limit_apply(const job *of, const double *at, double *speed, size_t *failed);

/* Says why a limit fails at a speed, and returns false. */
bool limit_explain(const job *of, const limit *held, const double *at, double speed, error *err);

/* The bound of a limit's model that the limit is held on; NaN where there is none. */
double limit_bound(const job *of, const limit *held, const double *at, double speed,
                   bool *untested);

#endif
