/* From a table of cuts, and perhaps a machine file, to the records that a model learns from. */
#ifndef SHOP_RECORDS_H
#define SHOP_RECORDS_H

#include "data/records.h"
#include "data/select/column_use.h"
#include "plan/machine/shop.h"

typedef struct {
    machine machine;      /* the defaults, where there is no file */
    bool names_model;     /* a kind that knows only what the records have */
    bool expects_results; /* tests are to join these records */
    shop_facts facts;
    records all;
    text_list left_out; /* columns, each with its reason */
    text_list reasons;
    message_list notes;
    message_list warnings;
} shop_records;

/* The three steps, in order; a shop without cuts skips the second. Free the records in any case. */
bool shop_load_machine(const char *path, shop_records *out, error *err);
bool shop_take_cuts(shop_records *out, table *cuts, const column_uses *uses, error *err);
bool shop_complete(shop_records *of, error *err);

/* Gives a reader the machine's settings and the shop's names for materials. */
void shop_inform_reader(const shop_records *shop, read_options *reading);

/* The unit in which the shop sees a speed, a thickness or a setting of the machine. */
unit shop_unit(const shop_records *of, role meaning);

void shop_records_free(shop_records *of);

#endif
