/* The thinnest and the thickest plate that each material was tested at. They are for telling the
 * user: flags come from the tested region, which has some slack around them. */
#ifndef MODELS_EXPERIENCE_PLATES_H
#define MODELS_EXPERIENCE_PLATES_H

#include "data/records.h"

typedef struct {
    size_t thickness; /* columns */
    size_t material;
    interval
        *ranges; /* for each material, and zero for one without cuts; NULL where all are alike */
} tested_plates;

tested_plates tested_plates_find(const records *all, subset part);

#endif
