/* Finding words in a name or a remark. */
#ifndef DATA_NAMES_PHRASES_H
#define DATA_NAMES_PHRASES_H

#include "base/text.h"

/* Whether words as text_to_name writes them, with an underscore added at each end, match one of
 * the shell patterns in a list that spaces separate. */
bool phrase_matches(const char *words, const char *patterns);

/* Adds the clauses of a remark, each as text_to_name writes it. */
void phrase_split(const char *remark, text_list *clauses);

#endif
