/* Records, made ready for the handbook law as their prior. They gain a column for each of its
 * settings that they lack, and a category for each material that they lack. */
#ifndef TRAIN_HANDBOOK_BASIS_H
#define TRAIN_HANDBOOK_BASIS_H

#include "models/physics/handbook.h"

/* Why the law cannot be the prior of these records of speed, or NULL. */
const char *basis_objection(const records *cuts);

bool basis_add(records *cuts, const shop_facts *shop, message_list *notes, error *err);

/* The same for no cuts at all. There is then one record that says nothing. */
bool basis_without_cuts(const shop_facts *shop, records *out, message_list *notes, error *err);

/* Adds a sentence on the materials whose cuts contradict the law. */
void basis_note_contradictions(const records *cuts, message_list *notes);

#endif
