/* A controller asks for a material or a quality by its number, so a folder's numbers never change.
 */
#ifndef SHOP_FOLDER_NUMBERING_H
#define SHOP_FOLDER_NUMBERING_H

#include "shop/folder/layout.h"

/* Puts the qualities in the order Q1 to Q5, and the materials in that of the folder's list, with
 * new ones last. `list` becomes the new list, and stays empty if there is nothing new in it. */
bool numbering_apply(records *all, buffer *list, error *err);

#endif
