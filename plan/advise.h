/* The cheapest and the fastest way to make a cut, and the trade-off between them. */
#ifndef PLAN_ADVISE_H
#define PLAN_ADVISE_H

#include "plan/quote.h"

enum {
    MOST_OFFERS = 8
};

typedef struct {
    double at[MOST_DIALS];
    quote quote;
} offer;

/* Each offer is faster and dearer than the one before: the first is the cheapest, the last the
 * fastest. */
typedef struct {
    offer front[MOST_OFFERS];
    size_t count;
} advice;

/* Where nothing is feasible, the error says why, and gives the thickest plate that is. */
bool advise(const job *of, advice *out, error *err);

#endif
