/* What the records must tell, besides the weights, and the terms that it governs. */
#ifndef TRAIN_GP_HYPERPARAMETERS_H
#define TRAIN_GP_HYPERPARAMETERS_H

/* All but the last three are logarithms. */
typedef enum {
    SPREAD_LEVEL,
    SPREAD_SLOPE,    /* along the axis, for each nat of it */
    SPREAD_SETTING,  /* another number input's effect, over its range */
    SPREAD_CATEGORY, /* of a column other than the group, such as the quality */
    SPREAD_CATEGORY_SLOPE,
    SPREAD_CURVE,
    SPREAD_SAG, /* the change at the axis's thick end, which goes as the square of the thickness */
    SPREAD_TAPER, /* the same at each group's own thick end, which goes as the thickness */
    SPREAD_OWN_LEVEL,
    SPREAD_OWN_SLOPE,
    SPREAD_OWN_SETTING,
    SPREAD_OWN_CURVE,
    SPREAD_OWN_SAG,
    SPREAD_OWN_TAPER,
    SPREAD_PLATE, /* the error that a plate's qualities and repeats share */
    SPREAD_CUT,
    SPREAD_CHART_MATERIAL, /* from here to SPREAD_CHART_CELL: a shop's, as in shop/circumstances.h
                            */
    SPREAD_QUALITY,
    SPREAD_CHART_LEVEL,
    SPREAD_CHART_SLOPE,
    SPREAD_CHART_QUALITY,
    SPREAD_SHEET,
    SPREAD_EARLIER_WEAR,
    SPREAD_WEAR,
    SPREAD_NOZZLE,
    SPREAD_WALK,
    SPREAD_CHART_PLATE,
    SPREAD_CHART_CELL,
    CURVE_SMOOTHNESS,
    SCATTER_GROWTH, /* of ln(scatter), for each nat along the axis */
    SCATTER_SURGE,  /* and what it gains besides at the thick end, in proportion to the thickness */
    HYPERPARAMETERS
} hyperparameter;

typedef struct {
    hyperparameter spread;
    double size;       /* its spread is this times that of its kind */
    double wavelength; /* for a sine: the axis's length over pi times its order; else 0 */
} gp_term;

#endif
