#include "shop/folder/copies.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/random.h"
#include "shop/folder/conform.h"

/* What a row says, whatever its file. */
typedef struct {
    uint64_t key;
    size_t row;
} row_key;

typedef struct {
    table *of;
    row_key *keys; /* sorted; a row that still waits for its result has none */
    size_t count;
    uint64_t sum; /* of them all, in the file's order */
    double first_day;
} keyed_file;

/* Five digits survive a spreadsheet, and a change of unit. */
static uint64_t mix_number(uint64_t key, double value)
{
    const double kept = isfinite(value) && value > 0 ? round(1e4 * log(value)) : 0;
    return random_mix(key ^ (uint64_t)(int64_t)kept) + 1;
}

static uint64_t key_of(const table *of, size_t row)
{
    const cut_verdict *cut = &of->verdicts[row];
    uint64_t key = random_mix((isnan(cut->day) ? 0 : (uint64_t)(int64_t)floor(cut->day)) << 8U |
                              (uint64_t)cut->result << 1U | of->sources->is_chart);
    for (size_t k = 0; k < of->column_count; k++) {
        const double value = of->cells[k].values[row];
        if (!column_is_category(&of->columns[k]) || isnan(value)) {
            key = mix_number(key, value);
            continue;
        }
        char *name = text_key(of->columns[k].categories.items[(size_t)value]);
        for (const char *at = name; *at != '\0'; at++)
            key = random_mix(key ^ (unsigned char)*at);
        free(name);
    }
    return key;
}

static int compare_keys(const void *left, const void *right)
{
    const row_key *a = left;
    const row_key *b = right;
    return a->key != b->key ? (a->key > b->key) - (a->key < b->key)
                            : (a->row > b->row) - (a->row < b->row);
}

static keyed_file key_file(table *of)
{
    keyed_file out = {of, memory_array(of->count, sizeof(row_key)), 0, 0, INFINITY};
    for (size_t i = 0; i < of->count; i++) {
        if (of->verdicts[i].result == CUT_UNFILLED)
            continue;
        out.keys[out.count] = (row_key){key_of(of, i), i};
        out.sum = random_mix(out.sum ^ out.keys[out.count++].key ^ of->verdicts[i].reason);
        out.first_day = fmin(out.first_day, of->verdicts[i].day);
    }
    qsort(out.keys, out.count, sizeof *out.keys, compare_keys);
    out.first_day = of->sources->is_chart ? -INFINITY : out.first_day;
    return out;
}

static size_t count_remarks(const table *of)
{
    size_t count = of->sources->change_count;
    for (size_t i = 0; i < of->count; i++)
        count += of->verdicts[i].reason != REASON_UNKNOWN;
    return count;
}

/* Of two that hold the same cuts, the one that says more of them comes first, and so is kept. */
static int compare_files(const void *left, const void *right)
{
    const keyed_file *a = left;
    const keyed_file *b = right;
    if (a->first_day != b->first_day)
        return a->first_day < b->first_day ? -1 : 1;
    if (a->count != b->count)
        return a->count > b->count ? -1 : 1;
    if (count_remarks(a->of) != count_remarks(b->of))
        return count_remarks(a->of) > count_remarks(b->of) ? -1 : 1;
    if (a->sum != b->sum)
        return a->sum < b->sum ? -1 : 1;
    return (a->of > b->of) - (a->of < b->of);
}

/* Pairs rows of `file` with like ones of `other`, one to one. Marks them, and returns how many. */
static size_t match(const keyed_file *file, const keyed_file *other, bool *is_matched)
{
    size_t count = 0;
    for (size_t i = 0, j = 0; i < file->count && j < other->count;) {
        const uint64_t own = file->keys[i].key;
        const uint64_t theirs = other->keys[j].key;
        if (own == theirs) {
            is_matched[file->keys[i].row] = true;
            count++;
        }
        i += own <= theirs;
        j += own >= theirs;
    }
    return count;
}

static void keep_rows(table *of, const bool *is_copy)
{
    size_t kept = 0;
    for (size_t i = 0; i < of->count; i++) {
        if (is_copy[i] && !isnan(of->verdicts[i].day) && isnan(of->verdicts[i].test))
            continue;
        for (size_t k = 0; k < of->column_count; k++)
            of->cells[k].values[kept] = of->cells[k].values[i];
        of->origins[kept] = of->origins[i];
        of->verdicts[kept++] = of->verdicts[i];
    }
    of->count = kept;
}

/* The file that has all of this one's cuts, or NULL. */
static const keyed_file *find_original(const keyed_file *files, size_t count, size_t index)
{
    const keyed_file *own = &files[index];
    bool *is_matched = memory_array(own->of->count, sizeof *is_matched);
    const keyed_file *found = NULL;
    for (const keyed_file *at = files; at < files + count && found == NULL; at++)
        if ((at->count > own->count || at < own) && at->count >= own->count &&
            match(own, at, is_matched) == own->count)
            found = at;
    free(is_matched);
    return found;
}

void copies_remove(table *tables, size_t count, message_list *notes)
{
    keyed_file *files = memory_array(count, sizeof *files);
    table *sorted = memory_array(count, sizeof *sorted);
    for (size_t i = 0; i < count; i++)
        files[i] = key_file(&tables[i]);
    qsort(files, count, sizeof *files, compare_files);
    for (size_t i = 0; i < count; i++) {
        const keyed_file *original = find_original(files, count, i);
        bool *is_copy = memory_array(files[i].of->count, sizeof *is_copy);
        if (original != NULL) {
            message_add(notes, CODE_PASSED_OVER,
                        "%s: its cuts are all in %s too, so they count once",
                        files[i].of->files.items[0], original->of->files.items[0]);
            files[i].of->count = 0;
        }
        for (size_t j = 0; j < i; j++)
            if (files[j].of->count > 0)
                match(&files[i], &files[j], is_copy);
        keep_rows(files[i].of, is_copy);
        free(is_copy);
        sorted[i] = *files[i].of;
    }
    for (size_t i = 0; i < count; i++) {
        tables[i] = sorted[i];
        free(files[i].keys);
    }
    free(sorted);
    free(files);
}
