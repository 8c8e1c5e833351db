/* The one thing that a shop should do next. */
#ifndef SHOP_NEXT_H
#define SHOP_NEXT_H

#include "shop/out/sheet.h"

typedef struct {
    const char *action; /* a word for programs */
    char *text;
} next_step;

next_step next_choose(const shop_state *of, const sheet_news *sheet, const text_list *refused);

/* The share by which this nozzle was faster when it was new than it is this week. Jumps are left
 * out, since garnet or the pump may have caused them. */
double next_nozzle_gain(const shop_state *of);

#endif
