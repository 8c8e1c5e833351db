/* Records that look mistyped. */
#ifndef DATA_SUSPECTS_H
#define DATA_SUSPECTS_H

#include "data/usage.h"

/* Adds a line to `found` for each value that stands far apart from the rest of its column. */
void suspects_find(const table *of, const table_usage *usage, text_list *found);

#endif
