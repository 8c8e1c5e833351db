/* The columns that an office adds to a log, by their names in the four languages. */
#ifndef DATA_NAMES_PAPERWORK_H
#define DATA_NAMES_PAPERWORK_H

#include <stdbool.h>

/* A job's or an order's number, and no bare counter of rows. */
bool paperwork_names_job(const char *column_name);

bool paperwork_names_machine(const char *column_name);

/* Why a cut failed. */
bool paperwork_names_reason(const char *column_name);

/* "day" and "when", which head a column of dates only if it holds some. */
bool paperwork_names_day(const char *column_name);

/* A day other than that of the cut, such as "due date". */
bool paperwork_names_other_day(const char *column_name);

/* Who, what for and how many: job, customer, part, operator, shift, quantity and the like. */
bool paperwork_is(const char *column_name);

#endif
