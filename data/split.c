#include "data/split.h"

#include <gsl/gsl_statistics_uint.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/random.h"

enum {
    STREAM_HOLDOUT = 101,
    STREAM_FOLDS,
    STREAM_SAMPLE
};

/* A large table is read at random, so its memory is asked for this many steps early. */
enum {
    LOOK_AHEAD = 16
};

/* Compared as floats, so that rounding in a change of unit does not part two repeats. */
static uint64_t mix_value(uint64_t hash, double value)
{
    const float rounded = (float)value + 0.0F;
    uint32_t bits;
    memcpy(&bits, &rounded, sizeof bits);
    return random_mix(hash + 0x9E3779B97F4A7C15U) ^ bits;
}

static uint64_t setting_key(const records *all, size_t record)
{
    uint64_t hash = 0;
    for (size_t k = 0; k < all->schema.count; k++)
        if (k != all->schema.measured)
            hash = mix_value(hash, records_row(all, record)[k]);
    return hash;
}

static uint64_t record_key(const records *all, size_t record)
{
    return mix_value(setting_key(all, record), records_row(all, record)[all->schema.measured]);
}

/* A plate's qualities share its error, unless the quality is all that varies. */
static uint64_t plate_key(const records *all, size_t record)
{
    uint64_t hash = 0;
    for (size_t k = 0; k < all->schema.count; k++)
        if (k != all->schema.measured &&
            (all->schema.columns[k].role != ROLE_QUALITY || all->schema.count == 2))
            hash = mix_value(hash, records_row(all, record)[k]);
    return hash;
}

static uint64_t group_key(const records *all, size_t record)
{
    uint64_t bits;
    const double value = all->groups[record] + 0.0;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static uint64_t row_key(const records *all, size_t record)
{
    (void)all;
    return record;
}

/* Numbers the distinct 64-bit keys through an open-addressed hash table. */
static grouping group_by(const records *all, subset part,
                         uint64_t (*key_of)(const records *, size_t))
{
    uint32_t last = 1;
    while (last < 2 * part.count)
        last = 2 * last + 1;
    /* A slot has a group plus one in the bits of `last`. The rest are bits of its key, which spare
     * most look-ups of the whole key. */
    uint32_t *slots = memory_array((size_t)last + 1, sizeof *slots);
    uint64_t *keys = memory_array(part.count, sizeof *keys);
    grouping groups = {memory_array(part.count, sizeof(uint32_t)), 0};
    for (size_t i = 0; i < part.count; i++)
        keys[i] = random_mix(key_of(all, part.index[i]));
    /* The distinct keys move to the front of their array. */
    for (size_t i = 0; i < part.count; i++) {
        const uint64_t key = keys[i];
        if (i + LOOK_AHEAD < part.count)
            __builtin_prefetch(&slots[keys[i + LOOK_AHEAD] & last]);
        size_t slot = key & last;
        while (slots[slot] != 0 && ((slots[slot] & ~last) != (key >> 32 & ~last) ||
                                    keys[(slots[slot] & last) - 1] != key))
            slot = (slot + 1) & last;
        if (slots[slot] == 0) {
            keys[groups.count++] = key;
            slots[slot] = (uint32_t)(groups.count | (key >> 32 & ~last));
        }
        groups.of[i] = (slots[slot] & last) - 1;
    }
    free(keys);
    free(slots);
    return groups;
}

grouping group_settings(const records *all, subset part)
{
    return group_by(all, part, setting_key);
}

grouping group_plates(const records *all, subset part)
{
    return group_by(all, part, plate_key);
}

static double count_groups(grouping groups)
{
    free(groups.of);
    return (double)groups.count;
}

size_t group_count_settings(const records *all, subset part)
{
    return (size_t)count_groups(group_settings(all, part));
}

double split_independent_share(const records *all, subset part)
{
    const size_t enough = 20000;
    part.count = size_min(part.count, enough);
    return count_groups(group_by(all, part, record_key)) / (double)part.count *
           count_groups(group_plates(all, part)) / count_groups(group_settings(all, part));
}

grouping group_records(const records *all, subset part, group_rule rule)
{
    if (all->groups != NULL)
        return group_by(all, part, group_key);
    return group_by(all, part, rule == GROUP_BY_ROW ? row_key : plate_key);
}

/* The most records that a group can have and be like the others. */
static size_t most_usual(const grouping *groups, size_t rows)
{
    unsigned *sizes = memory_array(groups->count, sizeof *sizes);
    for (size_t i = 0; i < rows; i++)
        sizes[groups->of[i]]++;
    const double median = gsl_stats_uint_median(sizes, 1, groups->count);
    free(sizes);
    return size_max((size_t)(5 * median), 10);
}

subset split_first_repeats(const records *all, subset part, size_t most)
{
    const grouping settings = group_settings(all, part);
    size_t *seen = memory_array(settings.count, sizeof *seen);
    subset first = {memory_array(part.count, sizeof(uint32_t)), 0};
    most = most != USUAL_REPEATS ? most : most_usual(&settings, part.count);
    for (size_t i = 0; i < part.count; i++)
        if (seen[settings.of[i]]++ < most)
            first.index[first.count++] = part.index[i];
    free(seen);
    free(settings.of);
    return first;
}

/* The groups in random order, and how many records each category has among them. */
typedef struct {
    const records *all;
    subset part;
    grouping groups;
    uint32_t *order;
    uint32_t *size;
    uint32_t *last;      /* each group's last place in the part */
    uint32_t *before;    /* for each place, the one before it in its group */
    size_t columns;      /* whose categories are counted */
    uint8_t *categories; /* those of each place, packed so that they stay in the cache */
    uint32_t holders[LIMIT_MODEL_COLUMNS][LIMIT_CATEGORIES];
} deck;

static const double *deck_row(const deck *cards, uint32_t place)
{
    return records_row(cards->all, cards->part.index[place]);
}

/* Adds a group's records to the counts, or takes them off. Returns whether a category is left
 * empty. */
static bool count_holder(deck *cards, uint32_t group, bool add)
{
    bool emptied = false;
    for (size_t k = 0; k < cards->columns; k++) {
        for (uint32_t i = 0, place = cards->last[group]; i < cards->size[group];
             i++, place = cards->before[place]) {
            uint32_t *holders =
                &cards->holders[k][cards->categories[k * cards->part.count + place]];
            *holders = add ? *holders + 1 : *holders - 1;
            emptied |= *holders == 0;
        }
    }
    return emptied;
}

static bool is_last_holder(deck *cards, uint32_t group)
{
    const bool emptied = count_holder(cards, group, false);
    count_holder(cards, group, true);
    return emptied;
}

static void count_categories(deck *cards)
{
    _Static_assert(LIMIT_CATEGORIES <= UINT8_MAX + 1, "a category fits a byte");
    const schema *columns = &cards->all->schema;
    cards->categories = memory_array(columns->count, cards->part.count);
    for (size_t k = 0; k < columns->count && cards->all->groups == NULL; k++) {
        if (!column_is_category(&columns->columns[k]))
            continue;
        uint8_t *own = cards->categories + cards->columns * cards->part.count;
        for (uint32_t place = 0; place < cards->part.count; place++) {
            own[place] = (uint8_t)deck_row(cards, place)[k];
            cards->holders[cards->columns][own[place]]++;
        }
        cards->columns++;
    }
}

static deck *deck_shuffle(const records *all, subset part, group_rule rule, uint64_t seed,
                          uint64_t stream)
{
    deck *cards = memory_array(1, sizeof *cards);
    cards->all = all;
    cards->groups = group_records(all, part, rule);
    cards->order = subset_all(cards->groups.count).index;
    cards->size = memory_array(cards->groups.count, sizeof *cards->size);
    cards->part = part;
    cards->last = memory_array(cards->groups.count, sizeof *cards->last);
    cards->before = memory_array(part.count, sizeof *cards->before);
    for (uint32_t i = 0; i < part.count; i++) {
        const uint32_t group = cards->groups.of[i];
        cards->before[i] = cards->last[group];
        cards->last[group] = i;
        cards->size[group]++;
    }
    count_categories(cards);
    gsl_rng *generator = random_open(seed, stream);
    if (part.count > 0)
        gsl_ran_shuffle(generator, cards->order, cards->groups.count, sizeof *cards->order);
    gsl_rng_free(generator);
    return cards;
}

static void deck_free(deck *cards)
{
    free(cards->groups.of);
    free(cards->order);
    free(cards->size);
    free(cards->last);
    free(cards->before);
    free(cards->categories);
    free(cards);
}

void split_holdout(const records *all, subset part, group_rule rule, double share, uint64_t seed,
                   subset *kept, subset *unseen)
{
    deck *cards = deck_shuffle(all, part, rule, seed, STREAM_HOLDOUT);
    bool *is_unseen = memory_array(cards->groups.count, sizeof *is_unseen);
    const size_t most = all->groups == NULL ? most_usual(&cards->groups, part.count) : SIZE_MAX;
    size_t usual_records = 0;
    for (size_t group = 0; group < cards->groups.count; group++)
        usual_records += size_min(cards->size[group], most);
    const double wanted = share * (double)usual_records;
    double taken = 0;
    size_t groups_left = cards->groups.count;
    for (size_t i = 0; i < cards->groups.count && groups_left > 2 && share > 0; i++) {
        const uint32_t group = cards->order[i];
        if (i + LOOK_AHEAD < cards->groups.count) {
            __builtin_prefetch(&cards->size[cards->order[i + LOOK_AHEAD]]);
            __builtin_prefetch(&cards->last[cards->order[i + LOOK_AHEAD]]);
        }
        if ((taken > 0 && taken + cards->size[group] / 2.0 > wanted) || cards->size[group] > most ||
            is_last_holder(cards, group))
            continue;
        is_unseen[group] = true;
        taken += cards->size[group];
        groups_left--;
        count_holder(cards, group, false);
    }
    *unseen = (subset){memory_array((size_t)taken, sizeof(uint32_t)), 0};
    *kept = (subset){memory_array(part.count - (size_t)taken, sizeof(uint32_t)), 0};
    for (size_t i = 0; i < part.count; i++) {
        subset *side = is_unseen[cards->groups.of[i]] ? unseen : kept;
        side->index[side->count++] = part.index[i];
    }
    free(is_unseen);
    deck_free(cards);
}

uint8_t *split_folds(const records *all, subset part, group_rule rule, size_t *folds, uint64_t seed)
{
    deck *cards = deck_shuffle(all, part, rule, seed, STREAM_FOLDS);
    uint8_t *fold_of_group = memory_array(cards->groups.count, 1);
    const size_t spread = schema_main_category(&all->schema);
    const size_t strata = all->groups == NULL && spread != NO_COLUMN
                              ? all->schema.columns[spread].categories.count
                              : 0;
    size_t dealt = 0;
    for (size_t stratum = 0; stratum < size_max(strata, 1); stratum++) {
        for (size_t i = 0; i < cards->groups.count; i++) {
            const uint32_t group = cards->order[i];
            if (strata == 0 || deck_row(cards, cards->last[group])[spread] == (double)stratum)
                fold_of_group[group] =
                    (uint8_t)(is_last_holder(cards, group) && !all->schema.handbook.is_used
                                  ? IN_NO_FOLD
                                  : dealt++ % *folds);
        }
    }
    *folds = cards->groups.count > 1 ? size_min(*folds, dealt) : 0;
    uint8_t *fold_of = memory_array(part.count, 1);
    for (size_t i = 0; i < part.count; i++)
        fold_of[i] = fold_of_group[cards->groups.of[i]];
    free(fold_of_group);
    deck_free(cards);
    return fold_of;
}

subset split_sample(subset part, size_t most, uint64_t seed)
{
    subset sample = {memory_array(size_min(part.count, most), sizeof(uint32_t)),
                     size_min(part.count, most)};
    gsl_rng *generator = random_open(seed, STREAM_SAMPLE);
    gsl_ran_choose(generator, sample.index, sample.count, part.index, part.count,
                   sizeof *part.index);
    gsl_rng_free(generator);
    return sample;
}
