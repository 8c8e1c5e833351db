/* Finds the cuts that several files have in common, and gives the files an order that does not
 * depend on their names. */
#ifndef SHOP_FOLDER_COPIES_H
#define SHOP_FOLDER_COPIES_H

#include "data/table.h"

/* The tables must conform, and each keeps a row or is emptied. A file whose cuts are all in another
 * is emptied, and a dated job counts as often as the file that has it most often says. Charts come
 * first, then the dated files, then those without dates. */
void copies_remove(table *tables, size_t count, message_list *notes);

#endif
