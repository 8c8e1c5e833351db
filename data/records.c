#include "data/records.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "data/memory.h"

char *records_place(const text_list *files, record_origin origin)
{
    if (files->count > 1)
        return text_format("%s line %u", files->items[origin.file], origin.line);
    return text_format("line %u", origin.line);
}

size_t records_find_complete(const table *from, const size_t *sources, size_t count, bool *keep,
                             text_list *warnings)
{
    const size_t most_named = 20;
    text_list places = {0};
    size_t skipped = 0;
    for (size_t i = 0; i < from->count; i++) {
        size_t k = 0;
        while (k < count && (sources[k] == NO_COLUMN || !isnan(from->cells[sources[k]].values[i])))
            k++;
        keep[i] = k == count;
        if (!keep[i] && skipped++ < most_named) {
            char *place = records_place(&from->files, from->origins[i]);
            text_list_add(&places, "%s (%s)", place, from->columns[sources[k]].name);
            free(place);
        }
    }
    if (skipped > 0) {
        char *listed = text_list_join(&places, most_named);
        text_list_add(warnings, "%s: skipped %zu record%s with an empty cell: %s%s",
                      from->files.items[0], skipped, skipped > 1 ? "s" : "", listed,
                      skipped > most_named ? ", ..." : "");
        free(listed);
    }
    text_list_free(&places);
    return from->count - skipped;
}

void records_gather(records *out, const table *from, const size_t *sources, const bool *keep)
{
    const size_t width = out->schema.count;
    size_t kept = 0;
    for (size_t i = 0; i < from->count; i++)
        kept += keep[i];
    out->values = memory_array(kept * width, sizeof *out->values);
    out->origins = memory_array(kept, sizeof *out->origins);
    for (size_t i = 0; i < from->count; i++) {
        if (!keep[i])
            continue;
        for (size_t k = 0; k < width; k++)
            if (sources[k] != NO_COLUMN)
                out->values[out->count * width + k] = from->cells[sources[k]].values[i];
        out->origins[out->count++] = from->origins[i];
    }
    text_list_extend(&out->files, &from->files);
    out->simulated = from->simulated;
}

uint32_t records_positive_columns(const records *all)
{
    uint32_t possible = 0;
    for (size_t k = 0; k < all->schema.count; k++) {
        bool positive = !column_is_category(&all->schema.columns[k]);
        for (size_t i = 0; i < all->count && positive; i++)
            positive = records_row(all, i)[k] > 1e-30;
        possible |= (uint32_t)positive << k;
    }
    return possible;
}

uint64_t records_checksum(const records *of)
{
    uint64_t hash = 0xCBF29CE484222325U;
    for (size_t i = 0; i < of->count * of->schema.count; i++) {
        const float value = (float)of->values[i];
        uint32_t bits;
        memcpy(&bits, &value, sizeof bits);
        for (int shift = 0; shift < 32; shift += 8)
            hash = (hash ^ (bits >> shift & 0xFFU)) * 0x100000001B3U;
    }
    return hash;
}

void records_free(records *of)
{
    schema_free(&of->schema);
    free(of->values);
    free(of->origins);
    free(of->groups);
    text_list_free(&of->files);
    *of = (records){0};
}

schema schema_copy(const schema *original)
{
    schema copy = *original;
    for (size_t k = 0; k < copy.count; k++)
        copy.columns[k] = column_copy(&original->columns[k]);
    copy.fixed = memory_array(copy.fixed_count, sizeof *copy.fixed);
    for (size_t k = 0; k < copy.fixed_count; k++) {
        copy.fixed[k].column = column_copy(&original->fixed[k].column);
        copy.fixed[k].parent = original->fixed[k].parent;
        text_list_extend(&copy.fixed[k].values, &original->fixed[k].values);
    }
    return copy;
}

void schema_free(schema *of)
{
    for (size_t k = 0; k < of->count; k++)
        column_free(&of->columns[k]);
    for (size_t k = 0; k < of->fixed_count; k++) {
        column_free(&of->fixed[k].column);
        text_list_free(&of->fixed[k].values);
    }
    free(of->fixed);
    *of = (schema){0};
}

subset subset_all(size_t count)
{
    const subset all = {memory_array(count, sizeof(uint32_t)), count};
    for (size_t i = 0; i < count; i++)
        all.index[i] = (uint32_t)i;
    return all;
}

void subset_free(subset *of)
{
    free(of->index);
    *of = (subset){0};
}
