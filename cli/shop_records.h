/* From files of cuts, and perhaps a machine file, to the records that a model learns from. */
#ifndef CLI_SHOP_RECORDS_H
#define CLI_SHOP_RECORDS_H

#include "cli/command.h"
#include "data/select/column_use.h"
#include "plan/machine/shop.h"

typedef struct {
    machine machine;      /* the defaults, where --machine is absent */
    bool names_model;     /* a kind that knows only what the records have */
    bool expects_results; /* tests are to join these records */
    shop_facts facts;
    records all;
    text_list left_out; /* columns, each with its reason */
    text_list reasons;
    message_list warnings;
} shop_records;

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

void shop_records_free(shop_records *of);

#endif
