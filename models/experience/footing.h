/* What a model's speeds rest on, and for how long: what training knew, and the user of a speed
 * must still be told. It is the file's "caut" section. */
#ifndef MODELS_EXPERIENCE_FOOTING_H
#define MODELS_EXPERIENCE_FOOTING_H

#include "data/records.h"

enum {
    MOST_SUSPECTS = 16, /* 144 bytes of a file; further ones widen these */
    ANY_MATERIAL = UINT8_MAX
};

typedef enum {
    BASIS_OWN_CUTS,
    BASIS_UNCHECKED_CHART,
    BASIS_HANDBOOK
} material_basis;

/* The plates of one material where a test is odd, but may be true. */
typedef struct {
    uint8_t material;
    float thinnest;
    float thickest;
} suspect_plates;

/* All zeros where there is nothing to say. */
typedef struct {
    size_t material; /* columns, or NO_COLUMN */
    size_t thickness;
    size_t rows; /* one for each material, or just one */
    uint8_t basis[LIMIT_CATEGORIES];
    suspect_plates suspects[MOST_SUSPECTS];
    size_t suspect_count;
    uint32_t last_day;         /* on which the model holds, since 1970-01-01; 0 for no end */
    uint32_t trained_last_day; /* the same before any update */
} footing;

/* `is_slip` and `is_doubtful` have an entry for each record, or are NULL. */
footing footing_find(const records *all, subset part, const bool *is_slip, const bool *is_doubtful);

/* The last day of a model that is made from these records, or 0. */
uint32_t footing_last_day(const history *of);

bool footing_has_cautions(const footing *of);

#endif
