/* What a table knows of its files, for the readers that fill it in. */
#include "base/memory.h"
#include "data/table.h"

bool table_has_results(const table *of)
{
    for (size_t s = 0; s < of->file_names.count; s++)
        if (of->sources[s].has_results)
            return true;
    return false;
}

void table_source_add_change(table_source *to, nozzle_change change)
{
    to->changes =
        memory_grow(to->changes, &to->change_capacity, to->change_count + 1, sizeof change);
    to->changes[to->change_count++] = change;
}
