/* Thicker plate and a finer edge are never cut faster. The process knows that only as a prior, so
 * a model of speed is put in order afterwards. */
#ifndef TRAIN_BOUNDS_ORDER_H
#define TRAIN_BOUNDS_ORDER_H

#include "data/records.h"
#include "models/network.h"

/* Lowers each quality's trend until it lies below every rougher one's. Returns false where a finer
 * one was clearly the faster: plain measurements are then left as they are, since they must count
 * their qualities the other way. */
bool order_qualities(network *fitted, const records *all);

/* A speed that holds in one plate holds in any thinner one. So the margins are narrowed until the
 * safe speed falls with the thickness, and widened until it falls with the quality. `usual` is a
 * question at the usual settings. */
void order_margins(network *fitted, const schema *columns, const double *usual);

#endif
