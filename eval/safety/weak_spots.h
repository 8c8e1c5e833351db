/* Where a model of speed is least good, and the one cut that would help it most. */
#ifndef EVAL_SAFETY_WEAK_SPOTS_H
#define EVAL_SAFETY_WEAK_SPOTS_H

#include "eval/safety/held.h"

/* The group whose bound held least often, if any falls short; else the one that gives away most.
 * NULL where there are no groups to choose from. */
const held_group *weak_spots_group(const held_table *of);

/* Adds a sentence on each group whose jobs fail while the others hold: that is no wear. */
void weak_spots_warn_of_failures(const model *of, const records *all, const score *scored,
                                 message_list *warnings);

/* Whether the safe speed falls short of its promise in the first quarter of these records. */
bool weak_spots_begin_badly(const model *of, const records *all, subset part);

typedef struct {
    double row[LIMIT_MODEL_COLUMNS];
    size_t material; /* columns; the first may be NO_COLUMN */
    size_t thickness;
    double margin; /* the share by which the safe speed lies below the estimate there */
} next_cut;

/* Looks along the records' thicknesses, in each of their materials, for the widest margin. False
 * for a model that has no speed or no thickness. */
bool weak_spots_next_cut(const model *of, const records *all, next_cut *out);

#endif
