/* A simulated machine that is clearly no power law: it has a threshold pressure, a best abrasive
 * flow, and a depth that levels off at low speed. Units: MPa, g/s, mm, mm/min. */
#ifndef TESTS_MACHINE_H
#define TESTS_MACHINE_H

#include <stddef.h>
#include <stdint.h>

#include "models/model.h"

enum {
    PRESSURE,
    FLOW,
    STANDOFF,
    SPEED,
    DEPTH
};

#define MACHINE_SCATTER 0.03

double machine_depth(const double setting[4]);

/* Writes every combination of three levels of the four settings, `repeats` times. */
void machine_write_design(const char *path, size_t repeats, uint64_t seed);

/* Writes cuts at random settings, with the depth multiplied by `wear`. */
void machine_write_cuts(const char *path, size_t count, double wear, uint64_t seed);

/* How a model's speeds fare on jobs between the levels. */
typedef struct {
    double speed_error_percent;
    double cut_through;   /* the share of jobs in which the safe speed does */
    double worst_quarter; /* the least such share in a quarter of the speed range */
} job_results;

job_results machine_try_jobs(const model *of, double wear);

#endif
