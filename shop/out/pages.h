/* The model, its header, its charts, the operator's page and the report, below NEW_OUT. */
#ifndef SHOP_OUT_PAGES_H
#define SHOP_OUT_PAGES_H

#include "shop/out/state.h"

/* `change` becomes the typical ratio of the chart's speeds to those of the model in out/, less 1;
 * NaN where there is none. */
bool pages_write(shop_state *of, double *change, error *err);

#endif
