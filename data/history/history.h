/* Where each of a shop's records comes from, what kind of evidence it is, and when it was cut. */
#ifndef DATA_HISTORY_HISTORY_H
#define DATA_HISTORY_HISTORY_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A model holds for this many days after its last record. */
#define DAYS_A_WEEK 7.0

/* A nozzle lasts about 100 hours, or five weeks. So this many hours count as a day of wear. */
#define NOZZLE_HOURS_A_DAY 3.0

/* In days. A nozzle that the calendar makes older than twice the usual life was changed without a
 * note, so its age stops there. */
#define OLDEST_NOZZLE 70.0

typedef enum {
    RECORD_LIMIT, /* a measured limit of the shop's own machine */
    RECORD_CHART, /* a cell of somebody else's chart */
    RECORD_TEST,  /* a stepped test */
    RECORD_JOB    /* one pass or failure */
} record_kind;

/* Why a cut failed. One that a clog or an empty hopper spoiled never becomes a record. */
typedef enum {
    REASON_UNKNOWN,
    REASON_NOT_THROUGH,
    REASON_ROUGH_EDGE,
    REASON_CLOG
} failure_reason;

typedef struct {
    double day;      /* since 1970-01-01 where the records have dates, and else since the first */
    double age;      /* the nozzle's, in days of wear */
    uint32_t nozzle; /* how many changes came before */
} moment;

typedef struct {
    record_kind kind;
    bool has_failed; /* of a job */
    failure_reason reason;
    uint32_t source; /* its file, as an index into `file_names` */
    bool is_timed;   /* by a date or by its place in a log; if not, `when.day` is the first day */
    moment when;
    bool was_finer; /* than its row says: the quality law has brought it to a model's quality */
} record_facts;

typedef struct {
    record_facts *facts;  /* one for each record; NULL for plain measurements without a time */
    record_kind *sources; /* for each of `file_names`, the commonest kind: RECORD_JOB for a log */
    bool has_time;        /* some record is timed, or has the nozzle's hours */
    bool has_dates;       /* the days are a calendar's */
    double first_day;
    moment now;      /* of the last record or change of nozzle */
    moment asked;    /* the end of the week that a model is for; `now` where there is no time */
    double pace;     /* days of wear in one day: 1, unless the nozzle's hours say otherwise */
    double *changes; /* the day on which each new nozzle was fitted: `now.nozzle` of them */
    /* Cuts at a fine quality fail more often than clogs explain, or for their edge. Otherwise they
     * go through whatever the wear, and their results check no safe speed. */
    bool judges_edges;
} history;

/* The same nozzle, some days later. */
static inline moment history_later(const history *of, moment from, double days)
{
    return (moment){from.day + days, from.age + fmin(of->pace * days, OLDEST_NOZZLE), from.nozzle};
}

/* Half a week before `end`. A safe speed that is set for it holds as promised over the whole week.
 */
static inline moment history_midweek(const history *of, moment end)
{
    return of->has_time
               ? (moment){end.day - DAYS_A_WEEK / 2,
                          fmax(end.age - of->pace * DAYS_A_WEEK / 2, end.age / 2), end.nozzle}
               : end;
}

#endif
