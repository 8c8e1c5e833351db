/* Every program of the folder, at the safe speed of the plate that its folder is named for. */
#ifndef SHOP_OUT_PROGRAMS_H
#define SHOP_OUT_PROGRAMS_H

#include "shop/out/state.h"

/* A program that is refused gets a warning, and stops no other. */
bool programs_write(shop_state *of, text_list *written, text_list *refused, error *err);

#endif
