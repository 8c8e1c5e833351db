/* What a remark in a log says, in English, German, Ukrainian or Russian. A wrong guess drops a real
 * failure or forgets real wear, and so makes speeds too fast: in doubt, a remark says nothing. */
#ifndef DATA_NAMES_REMARKS_H
#define DATA_NAMES_REMARKS_H

#include "data/history/history.h"

failure_reason remark_reason(const char *text);

/* Of two reasons for one failure, the one that counts. A clog explains the other two, and a plate
 * that is not through has more wrong with it than its edge. */
failure_reason remark_weightier(failure_reason a, failure_reason b);

/* Words that remark_reason reads as this reason; "" for REASON_UNKNOWN. */
const char *remark_of_reason(failure_reason reason);

typedef enum {
    NOZZLE_UNSAID,
    NOZZLE_DOUBTFUL, /* "needs new nozzle" */
    NOZZLE_CHANGED
} nozzle_remark;

nozzle_remark remark_nozzle(const char *text);

#endif
