/* The records to train on, taken from a table. */
#ifndef DATA_SELECT_SELECT_H
#define DATA_SELECT_SELECT_H

#include "data/records.h"
#include "data/select/column_use.h"

bool select_records(const table *from, const column_uses *uses, records *out,
                    message_list *warnings, error *err);

#endif
