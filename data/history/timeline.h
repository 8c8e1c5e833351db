/* The records of all the files on one line of time, with the nozzle's age at each. */
#ifndef DATA_HISTORY_TIMELINE_H
#define DATA_HISTORY_TIMELINE_H

#include "data/records.h"

/* Completes a history whose `facts` have their kinds. `rows` has each record's row of the table. */
void timeline_fill(records *out, const table *from, const size_t *rows);

/* Adds notes on what was assumed of the files that do not say what they are, or when. */
void timeline_explain(const records *of, const table *from, message_list *notes);

#endif
