/* A model's trend in the columns' own units. */
#ifndef MODELS_FORMULA_H
#define MODELS_FORMULA_H

#include "models/model.h"

/* g(measured) = constant + sum of coefficient[k] * g(column k), where g is ln for a logarithmic
 * column. On logarithms the coefficients are a power law's exponents. */
typedef struct {
    double constant;
    double coefficient[LIMIT_MODEL_COLUMNS];
} formula;

#define FORMULA_SHARED SIZE_MAX

/* The shared part of the trend, or what the category in `slot` adds to it. */
formula formula_of(const network *of, size_t slot);

/* Such as "depth = 1.8 * pressure^0.311 * speed^-0.147". A category's part is a factor or a term.
 */
char *formula_text(const model *of, size_t slot);

#endif
