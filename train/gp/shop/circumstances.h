/* The terms that belong to a record's source and time, and are no columns of the model. With t the
 * place on the axis and q the quality, each letter below is a weight:
 *
 *     a chart's cell   a + b t + c t^2 + d sag + e ln q + (f + g t) for its material
 *     an own cut       sheet + earlier wear + (WEAR_A_DAY + r + r[nozzle]) age + l[nozzle]
 *                      + walk(day) + jumps
 *
 * A sheet of tests without dates has a level of its own where there are several, since the machine
 * may have changed between them. `earlier wear` is what the first nozzle lost between such tests
 * and the log. The walk is Brownian motion, joined by straight lines between knots. A jump is a
 * step at one of the times that jumps.h finds.
 *
 * A question is an own cut at a given moment, on a sheet of its own. */
#ifndef TRAIN_GP_SHOP_CIRCUMSTANCES_H
#define TRAIN_GP_SHOP_CIRCUMSTANCES_H

#include "data/records.h"
#include "eval/findings.h"
#include "train/gp/hyperparameters.h"

/* The expected change of ln(speed): 10% over a nozzle's five weeks. It is an assumption. */
#define WEAR_A_DAY (-0.003)

enum {
    MOST_WALK_STEPS = 14 /* a weekly knot for the last quarter year */
};

typedef struct {
    double time;  /* as circumstances_time counts it */
    double size;  /* its weight's prior deviation, as a share of SIGMA_JUMP */
    bool is_wear; /* it likely came before the first dated record, and ends as earlier wear does */
} gp_jump;

typedef struct {
    const history *history; /* NULL where the records are no shop's */
    uint8_t *slots;         /* for each source: its number among the charts, or among the sheets */
    size_t charts;
    size_t sheets;
    bool has_untimed_cuts;
    bool wear_is_column; /* the nozzle's hours are an input, whose slope stands for r */
    size_t steps;
    double knots[MOST_WALK_STEPS + 1]; /* days, from the latest back */
    size_t jump_count;
    gp_jump jumps[MOST_JUMPS];
} gp_circumstances;

/* A record's place on the axis, and what else its terms depend on. */
typedef struct {
    record_facts facts;
    double along;
    double sag;
    double log_quality;
} gp_situation;

/* Takes the terms' descriptions, or their values, or only counts them. */
typedef struct {
    gp_term *terms;
    double *values;
    size_t count;
} gp_term_list;

gp_circumstances circumstances_make(const records *all);

/* A record's day, plus an instant that orders that day's records: passed jobs, then tests, then
 * failed jobs. Dates give no order, and this is the one that a loss of speed would make. */
double circumstances_time(const record_facts *facts);

/* The facts of a question about a moment. */
record_facts circumstances_of_question(moment when, bool is_timed);

void circumstances_list_own(const gp_circumstances *of, const gp_situation *at, gp_term_list *out);
void circumstances_list_shared(const gp_circumstances *of, const gp_situation *at,
                               gp_term_list *out);

/* What they add to the prior mean, in log units. */
double circumstances_prior(const gp_circumstances *of, const record_facts *facts);

#endif
