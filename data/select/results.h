/* Passes and failures, as what they say of the limit speed. */
#ifndef DATA_SELECT_RESULTS_H
#define DATA_SELECT_RESULTS_H

#include "data/records.h"

/* records_find_complete, before results_gather. Beside results, a blank among the nozzle's hours
 * skips no row. The first of the `count` sources are those of `columns`. */
void results_find_complete(const table *from, const schema *columns, const size_t *sources,
                           size_t count, bool *keep, message_list *warnings);

/* records_gather, for records that may have results, charts or dates. Where speed is the measured
 * column, it fills in their `known` and `history`, and takes out of `keep` the rows with no result,
 * the spoiled failures and all but one row of each stepped test. That may leave no record. */
bool results_gather(records *out, const table *from, const size_t *sources, bool *keep,
                    message_list *warnings, error *err);

#endif
