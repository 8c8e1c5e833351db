/* How often the safe speed held, and how much it gives away, by material and by band of thickness.
 */
#ifndef EVAL_SAFETY_HELD_H
#define EVAL_SAFETY_HELD_H

#include "eval/score.h"

typedef struct {
    size_t column; /* NO_COLUMN for all the records together */
    char *label;   /* such as "glass" or "3 to 6 mm" */
    size_t n;
    double held;       /* the share of its records at or above the lower bound */
    double given_away; /* the mean share by which that bound lies below them; NaN where they are not
                          all above zero */
    bool falls_short;  /* of the promise, by more than chance */
    size_t results;    /* those of `n` that are lone passes and failures */
    size_t slower_passes; /* not among `n`, but trials all the same: each could have failed */
} held_group;

typedef struct {
    const model *model;
    held_group *groups; /* the first is that of all the records */
    size_t count;
    double independent; /* the share of the records that are evidence of their own */
} held_table;

/* What held is counted in `unseen`, and what is given away in `saved`. They differ in
 * cross-validation, where a fold that lacks a plate gives away more there than the saved model
 * does. */
held_table held_by_group(const model *of, const records *all, const score *unseen,
                         const score *saved);

/* The share of a group's trials without a failure; NaN where none was judged. In a shop that cuts
 * below the safe speed only the failures are judged, and `held` alone would be 0. */
static inline double held_share(const held_group *of)
{
    return score_share_of_trials(of->held, of->n, of->slower_passes);
}

/* Whether a group held less often than `share`, by a binomial test that allows for the number of
 * groups. */
bool held_is_clearly_below(const held_table *of, const held_group *group, double share);

/* Adds a sentence on the groups that fall short, if any do. */
void held_warn(const held_table *of, message_list *warnings);

/* Adds a sentence on the failures that lie at or below the safe speed, if any do. */
void held_warn_of_failures(const records *all, const score *of, message_list *warnings);

/* "glass", "thickness 3 to 6 mm" or "all records". */
char *held_group_name(const held_table *of, const held_group *group);

void held_free(held_table *of);

#endif
