/* Dates as people write them. A day counts from 1970-01-01, and its fraction is the time of day. */
#ifndef DATA_HISTORY_DATE_H
#define DATA_HISTORY_DATE_H

#include <stdbool.h>

#include "base/number_text.h"

typedef enum {
    DATES_UNKNOWN,
    DATES_DMY,
    DATES_MDY,
    DATES_YMD
} date_order;

/* Reads a date with its year, a spreadsheet's serial number or yyyymmdd. Without an order, a dotted
 * date has its day first, and one like 03/04/2026 that reads both ways fails. */
bool date_parse(const char *text, date_order order, double *day);

/* Whether it has slashes or dashes and does not start with its century, as 03/04/2026. */
bool date_needs_order(const char *text);

/* The whole day by the local clock, or that of SOURCE_DATE_EPOCH where the environment sets it. */
double date_today(void);

/* Has date_today give this day from now on. */
void date_fix_today(double day);

/* YYYY-MM-DD. */
number_text date_format(double day);

#endif
