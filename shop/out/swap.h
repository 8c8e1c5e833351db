/* out/ is built beside its place, and then takes it in one step. */
#ifndef SHOP_OUT_SWAP_H
#define SHOP_OUT_SWAP_H

#include "shop/folder/layout.h"

/* Waits for any other refresh of the folder, and makes NEW_OUT, empty. The lock is a descriptor. */
bool swap_begin(int *lock, error *err);

/* Puts NEW_OUT in the place of out/ if `ok`, and otherwise removes it. Releases the lock. */
bool swap_end(int lock, bool ok, error *err);

/* Writes a file below NEW_OUT, with the folders on its way. Takes over the contents. */
bool swap_write(const char *name, buffer *contents, error *err);

#endif
