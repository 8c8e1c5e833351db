/* Gives every file of a folder the same columns, in the shop's units, so that neither the model's
 * columns nor their units depend on which files there are. */
#ifndef SHOP_FOLDER_CONFORM_H
#define SHOP_FOLDER_CONFORM_H

#include "shop/folder/changes.h"

/* The columns of a table that conforms. The machine's settings follow, and the speed is last. */
enum {
    CONFORMED_MATERIAL,
    CONFORMED_THICKNESS,
    CONFORMED_QUALITY,
    CONFORMED_SETTINGS
};

/* A setting that a row lacks is the machine's on its day, and a quality that it lacks is 1. */
bool conform_table(table *of, shop_records *shop, const changes *known, error *err);

#endif
