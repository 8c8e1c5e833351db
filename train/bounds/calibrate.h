/* The process that a model's margins are taken from, checked by cross-validation.
 *
 * As a rule that is the process of the records themselves: its bounds are the model's. A model that
 * clearly predicts unseen records better gets a process of its own out-of-fold errors instead.
 *
 * Either one's margins are then stretched. Of n out-of-fold errors, each over its own margin, a new
 * one passes the k-th largest with a chance of at most k/(n + 1), whatever their distribution
 * (split conformal prediction). That stretch counts for more, the more errors lie in the tail. */
#ifndef TRAIN_BOUNDS_CALIBRATE_H
#define TRAIN_BOUNDS_CALIBRATE_H

#include "train/gp/process.h"
#include "train/validate.h"

#define NO_FOLD SIZE_MAX

typedef enum {
    SIDE_BELOW,
    SIDE_ABOVE,
    SIDES
} margin_side;

typedef struct {
    const folds *over;
    const gp_process *of_records;
    const gp_process *process;
    gp_process *of_errors; /* the same, where it is that of the errors; else NULL */
    double confidence;
    double *ratios[SIDES]; /* each out-of-fold error over its margin; NaN where there is none */
} calibration;

/* `fitted` is the model of the whole part, and `predicted` its recipe's out-of-fold answers. */
calibration calibration_make(const folds *over, const gp_process *of_records, const network *fitted,
                             const double *predicted, double confidence);

/* The factor on the process's margins, from the errors of all folds but `skipped`. */
double calibration_stretch(const calibration *of, margin_side side, size_t skipped);

/* The plates whose errors are known. */
size_t calibration_plates(const calibration *of);

/* The plates that it takes to see an error past a bound: 19 for 95%. */
size_t calibration_plates_needed(double confidence);

void calibration_free(calibration *of);

#endif
