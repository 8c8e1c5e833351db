/* A table's records, brought to the columns, units and categories of a model. */
#ifndef MODELS_QUESTIONS_BINDING_H
#define MODELS_QUESTIONS_BINDING_H

#include "models/questions/quality_law.h"

typedef struct {
    records records;
    size_t sources[LIMIT_MODEL_COLUMNS]; /* each column's index in the table, or NO_COLUMN */
    uint32_t *table_row;                 /* each record's index in the table */
    size_t *untested;    /* each record's first fixed setting with another value, or NO_COLUMN */
    quality_step *steps; /* by which each record was brought to a quality that the model has */
} binding;

/* `unneeded` is a column that the table need not have, or NO_COLUMN for a table of cuts. Of cuts,
 * none may be left. */
bool binding_make(const model *of, const table *from, size_t unneeded, binding *out,
                  message_list *warnings, error *err);

void binding_free(binding *of);

#endif
