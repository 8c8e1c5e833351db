/* Number inputs that rise or fall together in the records, as when thicker plate was always cut at
 * a higher pressure. No fit can tell their effects apart, so it holds only along their line. */
#ifndef TRAIN_BOUNDS_CORRELATED_INPUTS_H
#define TRAIN_BOUNDS_CORRELATED_INPUTS_H

#include "models/network.h"

/* Bit k of `with[j]` is set if columns j and k are correlated. */
typedef struct {
    uint32_t with[LIMIT_MODEL_COLUMNS];
    double scatter[LIMIT_MODEL_COLUMNS]; /* of a correlated column about its line, scaled */
} correlated_inputs;

correlated_inputs correlated_inputs_find(const network *scaled, const records *all, subset part);

/* Adds a warning for each input that is correlated with later ones. */
void correlated_inputs_warn(const correlated_inputs *found, const schema *columns,
                            message_list *warnings);

#endif
