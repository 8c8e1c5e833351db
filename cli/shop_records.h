/* A shop's records as a command's flags and operands name them, with their messages printed. */
#ifndef CLI_SHOP_RECORDS_H
#define CLI_SHOP_RECORDS_H

#include "cli/command.h"
#include "shop/records.h"

/* Reads files as one table, and decides which columns to use. `shop` gives the machine, and may be
 * NULL. */
exit_status shop_records_read_table(const arguments *given, const char *const *paths, size_t count,
                                    const shop_records *shop, table *cuts, column_uses *uses,
                                    error *err);

/* The three steps, in order. Free the records in any case. */
bool shop_records_read_machine(const arguments *given, shop_records *out, error *err);
exit_status shop_records_read_cuts(const arguments *given, const char *const *paths, size_t count,
                                   shop_records *out, error *err);

/* Adds the handbook where there is a machine file, and prints the warnings. */
bool shop_records_finish(shop_records *of, error *err);

#endif
