/* A curve for each material: the mean of the records' Gaussian process, as a model. */
#ifndef TRAIN_FIT_CURVES_H
#define TRAIN_FIT_CURVES_H

#include "train/gp/process.h"

/* The knots for which a file of `max_bytes` has room, beside `other_bytes`. */
size_t curves_knots(size_t rows, size_t max_bytes, size_t other_bytes);

/* The process's mean from `part` of its records, corrected wherever thicker plate would be faster.
 */
network curves_fit(const gp_process *process, subset part, const record_facts *asked,
                   bool is_straight);

#endif
