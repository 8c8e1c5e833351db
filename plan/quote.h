/* The speed to cut at, and its cost, for one value of each of a job's dials. */
#ifndef PLAN_QUOTE_H
#define PLAN_QUOTE_H

#include "models/questions/cautions.h"
#include "plan/job.h"
#include "plan/machine/cost.h"

typedef enum {
    QUOTE_OK,
    QUOTE_UNANSWERED,
    QUOTE_UNTESTED, /* and the job does not extrapolate */
    QUOTE_LIMIT_UNTESTED,
    QUOTE_LIMIT_EXCEEDED
} quote_outcome;

typedef struct {
    quote_outcome outcome;
    double
        speed; /* the safe speed, slowed for the quality, the machine's top speed and the limits */
    cost per_hour;
    cost per_metre;
    jetfeed_answer answer;
    size_t untested_dial; /* a fixed setting with another value than was tested, or NO_COLUMN */
    size_t failed_limit;  /* or, in a quote that extrapolates, one that was not tested there */
} quote;

/* Sets `at` to the first value of every dial; 0 for one that has none. */
void quote_first_values(const job *of, double *at);

/* The price of a kilogram. */
double quote_abrasive_price(const job *of, const double *at);

quote quote_make(const job *of, const double *at);

static inline bool quote_is_untested(const quote *got)
{
    return got->outcome != QUOTE_OK || got->answer.flags != 0 || got->untested_dial != NO_COLUMN ||
           got->failed_limit != NO_COLUMN;
}

/* None where the quote has no speed. */
caution_set quote_cautions(const job *of, const double *at, const quote *got);

/* The flags of a quote, as `predict` names them. */
void quote_name_flags(const job *of, const quote *got, text_list *flags);

/* Says why a quote failed, or why it is flagged, and returns false. */
bool quote_explain(const job *of, const double *at, const quote *got, error *err);

#endif
