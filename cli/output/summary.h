/* What an engineer needs to know of a model, in plain words, before any table. */
#ifndef CLI_OUTPUT_SUMMARY_H
#define CLI_OUTPUT_SUMMARY_H

#include "eval/findings.h"
#include "eval/safety/held.h"

/* `figures` and `held` come from `which` records, such as "records that it had not seen". */
void summary_print(const records *all, const metrics *figures, const held_table *held,
                   const char *which);

/* The same for a shop's records, with what each file contributed. */
void summary_print_shop(const records *all, const score *unseen, const held_table *held,
                        const findings *shop);

#endif
