/* Learns from everything in the current folder, a shop's, and writes its out/ anew. */
#ifndef SHOP_REFRESH_H
#define SHOP_REFRESH_H

#include "shop/next.h"

typedef struct {
    shop_state state; /* its shop has the notes and warnings */
    double change;    /* of the safe speeds since the last time, as a share; or NaN */
    long new_records; /* since then */
    text_list programs;
    text_list refused;
    sheet_news sheet;
    next_step next;
} refreshed;

/* For the week from `day`. Where it fails, out/ is as it was. Free the outcome in any case. */
bool refresh_folder(double day, const file_settings *own, refreshed *out, error *err);

void refreshed_free(refreshed *of);

#endif
