#include "models/sections.h"

#include <stdlib.h>

#include "models/experience/learned_log.h"

#define FNV_START 0xCBF29CE484222325U
#define FNV_PRIME 0x100000001B3U

static int compare_days(const void *left, const void *right, void *context)
{
    const record_facts *facts = context;
    const uint32_t a = *(const uint32_t *)left;
    const uint32_t b = *(const uint32_t *)right;
    if (facts[a].when.day != facts[b].when.day)
        return facts[a].when.day < facts[b].when.day ? -1 : 1;
    if (facts[a].when.nozzle != facts[b].when.nozzle)
        return facts[a].when.nozzle < facts[b].when.nozzle ? -1 : 1;
    return (a > b) - (a < b);
}

static uint64_t hash_float(uint64_t hash, double value)
{
    const uint32_t bits = ((jf_word){.number = (float)value}).bits;
    for (int shift = 0; shift < 32; shift += 8)
        hash = (hash ^ (bits >> shift & 0xFFU)) * FNV_PRIME;
    return hash;
}

/* Results and dates count too: next week's jobs may well have this week's plates and speeds. */
static uint64_t checksum(const records *cuts, subset part)
{
    uint64_t hash = FNV_START;
    for (size_t i = 0; i < part.count; i++) {
        const size_t record = part.index[i];
        const interval known = records_known(cuts, record);
        for (size_t k = 0; k < cuts->schema.count; k++)
            hash = hash_float(hash, records_row(cuts, record)[k]);
        hash = hash_float(hash_float(hash, known.low), known.high);
        if (cuts->history.has_dates)
            hash = hash_float(hash, floor(cuts->history.facts[record].when.day));
    }
    return hash;
}

/* The section, if the log begins with the records that it tells of. A controller that resets the
 * model leaves the section behind, but lowers the count of updates. */
static const uint8_t *find_known(const model *of, const records *cuts, subset in_time)
{
    const uint8_t *last =
        jf_find_section((const uint8_t *)of->bytes.bytes, of->bytes.size, TAG_LAST_LOG);
    if (last == NULL || jf_u32(last - 4) != LAST_LOG_SIZE ||
        jf_u32(last + LAST_LOG_RECORDS) > in_time.count ||
        jf_u32(last + LAST_LOG_UPDATES) > of->network.bounds.updates)
        return NULL;
    const uint64_t stored =
        jf_u32(last + LAST_LOG_CHECKSUM) | (uint64_t)jf_u32(last + LAST_LOG_CHECKSUM + 4) << 32;
    in_time.count = jf_u32(last + LAST_LOG_RECORDS);
    return checksum(cuts, in_time) == stored ? last : NULL;
}

log_news learned_log_compare(const model *of, const records *cuts, bool forgets)
{
    const history *past = &cuts->history;
    const bool knows_hours =
        column_find_role(of->schema.columns, of->schema.count, ROLE_NOZZLE_HOURS) != NO_COLUMN;
    const uint32_t nozzle = knows_hours ? 0 : past->now.nozzle;
    log_news out = {.in_time = subset_all(cuts->count)};
    if (records_are_of_shop(cuts))
        qsort_r(out.in_time.index, cuts->count, sizeof(uint32_t), compare_days, past->facts);
    const uint8_t *last = forgets ? NULL : find_known(of, cuts, out.in_time);
    out.known = last != NULL ? jf_u32(last + LAST_LOG_RECORDS) : 0;
    out.has_new_nozzle = nozzle > (last != NULL ? jf_u32(last + LAST_LOG_NOZZLES) : 0);
    out.is_repeat = last != NULL && out.known == cuts->count && !out.has_new_nozzle;
    out.first = out.is_repeat || out.has_new_nozzle ? 0 : out.known;
    while (nozzle > 0 && out.first < cuts->count &&
           past->facts[out.in_time.index[out.first]].when.nozzle < nozzle)
        out.first++;
    return out;
}

void learned_log_remember(buffer *file, const records *cuts, subset in_time)
{
    const uint8_t *margins = jf_find_section((const uint8_t *)file->bytes, file->size, "BNDS");
    const uint64_t sum = checksum(cuts, in_time);
    const uint32_t words[LAST_LOG_SIZE / 4] = {[LAST_LOG_RECORDS / 4] = (uint32_t)in_time.count,
                                               [LAST_LOG_NOZZLES / 4] = cuts->history.now.nozzle,
                                               [LAST_LOG_UPDATES / 4] =
                                                   jf_u32(margins + JF_BOUNDS_UPDATES),
                                               [LAST_LOG_CHECKSUM / 4] = (uint32_t)sum,
                                               [LAST_LOG_CHECKSUM / 4 + 1] = (uint32_t)(sum >> 32)};
    if (in_time.count > 0)
        model_replace_section(file, TAG_LAST_LOG, words, LAST_LOG_SIZE / 4);
}

void learned_log_forget(buffer *file)
{
    model_replace_section(file, TAG_LAST_LOG, NULL, 0);
}
