/* The Gaussian process behind the bounds and the curves, written as a linear model:
 *
 *     y = prior mean + shared terms + the group's own terms + the plate's error + the cut's error
 *
 * y is in log units: it is the natural logarithm of the measured column, so 0.01 is about 1%. A
 * column whose errors are not relative is rescaled to vary about as much. A group is a material.
 * Each term is a known function of the settings times a weight w ~ N(0, (size sigma)^2), and the
 * terms of one kind share their sigma. "Deviation" always means a standard deviation, and "scatter"
 * the plate's and the cut's errors together.
 *
 * A curve along the axis is a sum of sines, whose sigmas fall as (length/order)^smoothness. At a
 * smoothness of 2 that is the prior of a cubic spline. A term for the sag in thick plate joins
 * them. Vendors' charts follow a + b ln h - c h, and each material's ends about where the jet gives
 * out, so a speed also has a taper: h over the group's thickest plate.
 * The sines are taken at the knots and joined by straight lines, so a model file holds the
 * curve exactly. A shop's records have further terms, for their sources and times. */
#ifndef TRAIN_GP_TERMS_H
#define TRAIN_GP_TERMS_H

#include "models/network.h"
#include "train/gp/shop/circumstances.h"
#include "train/gp/shop/likeness.h"

/* A normal prior. With a deviation of 0 the value is fixed. */
typedef struct {
    double mean;
    double deviation;
} normal_prior;

typedef struct {
    network mean;         /* the scaling, the axis, the group, and the prior mean as a trend */
    double y_unit;        /* one unit of y, in the scaled measured column */
    double least_scatter; /* of a new plate, however exact the records are */
    double usual_scatter; /* past this its prior has a light tail; 0 where it has none */
    bool allows_slips;
    double axis_length;
    size_t axis_input; /* among the number inputs, or NO_COLUMN */
    size_t knots;
    double bends[MOST_KNOTS][MOST_KNOTS]; /* at each knot: the sag, then the sines by order */
    double *tapers;                       /* at each knot of each group, or NULL */
    bool category_slopes;
    gp_term *terms; /* a group's own, then the shared ones */
    size_t own;
    size_t block; /* how many of the own terms are like the first shared ones */
    gp_circumstances circumstances;
    size_t first_circumstance; /* among the terms; before it is a shop's slope on ln(quality) */
    size_t quality;            /* a shop's column of levels, or NO_COLUMN */
    double roughest;           /* the value in it of the roughest */
    double log_qualities[LIMIT_CATEGORIES]; /* of its categories, or of all the records */
    size_t count;
    normal_prior prior[HYPERPARAMETERS];
    /* A group's factors have Laplace's distribution with these scales. A scale s gives the weights
     * tails like Student's with 1/s degrees of freedom, so a material unlike all others is not
     * shrunk towards them. */
    double factor_scales[FACTORS];
    material_likeness likeness[LIMIT_CATEGORIES];
    bool starts_far; /* the records may contradict the priors, so the burn-in is long */
} gp_terms;

/* Lays out the terms for `mean`, which it takes over. The caller sets the priors and y's unit.
 * `shop` gives the records whose circumstances count, or is NULL. `thickest` has each group's
 * thickest plate, or is NULL for no tapers. */
gp_terms gp_terms_make(network mean, size_t knots, const records *shop, const double *thickest);

/* Adds a last term, for a jump. */
void gp_terms_add_jump(gp_terms *of, gp_jump jump);

/* Gives an input's shared effect another sigma, times a factor. It is neither the axis nor the
 * group. HYPERPARAMETERS keeps the sigma. */
void gp_terms_set_input(gp_terms *of, size_t column_index, hyperparameter sigma, double factor);

/* The group whose own weights this one has: its relative's, or its own. */
static inline size_t gp_terms_lender(const gp_terms *of, size_t group)
{
    return of->likeness[group].has_relative ? of->likeness[group].relative : group;
}

/* 0 where the row's quality has no level. */
double gp_terms_log_quality(const gp_terms *of, const double *row);

/* The terms' values at a record's settings. Returns its place on the axis, in log units from the
 * middle.
 */
double gp_terms_at(const gp_terms *of, const double *row, const record_facts *facts,
                   double *values);

/* The prior mean there, in the scaled measured column. */
double gp_terms_prior(const gp_terms *of, const double *row, const record_facts *facts);

/* The prior mean plus the weights, as a trend and curves for questions with these facts. `own` has
 * a row for each group. */
network gp_terms_network(const gp_terms *of, const record_facts *asked, const double *shared,
                         const double *own);

void gp_terms_free(gp_terms *of);

#endif
