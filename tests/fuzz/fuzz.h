/* What the libFuzzer targets share. */
#ifndef TESTS_FUZZ_H
#define TESTS_FUZZ_H

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "data/select/select.h"
#include "data/select/suspect_values.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline buffer fuzz_buffer(const void *data, size_t size)
{
    const buffer copy = {memory_array(size + 1, 1), size};
    memcpy(copy.bytes, data, size);
    return copy;
}

/* Takes a file as far as `train` does before it fits. */
static inline void fuzz_table(buffer contents)
{
    table cuts;
    column_uses uses;
    records all;
    text_list lines = {0};
    message_list warnings = {0};
    error err;
    if (!table_parse(&contents, "fuzz", &(read_options){0}, &cuts, &err))
        return;
    if (column_uses_decide(&cuts, &(use_options){0}, &uses, &err)) {
        suspect_values_find(&cuts, &uses, &lines);
        if (select_records(&cuts, &uses, &all, &warnings, &err))
            records_free(&all);
        column_uses_free(&uses);
    }
    text_list_free(&lines);
    message_list_free(&warnings);
    table_free(&cuts);
}

#endif
