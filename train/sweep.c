#include "train/sweep.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "train/fit/storable.h"
#include "train/named_recipe.h"

enum {
    TRAINING,
    VALIDATION,
    TEST,
    SPLITS
};

/* Of the records that are not held out for the test. */
#define VALIDATION_SHARE 0.2

static double mean_loss(const records *all, const score *scored, bool relative)
{
    double sum = 0;
    for (size_t i = 0; i < scored->part.count; i++)
        sum += score_loss(relative, records_row(all, scored->part.index[i])[all->schema.measured],
                          scored->measured[i].value);
    return sum / (double)scored->part.count;
}

static bool try_size(const records *all, const subset parts[SPLITS], const recipe *how,
                     uint64_t seed, candidate_list *candidates, error *err)
{
    candidate_summary *tried = &candidates->items[candidates->count++];
    fit_task task = {.recipe = *how};
    model saved;
    if (!storable_fit(all, parts[TRAINING], seed, &task, err))
        return false;
    task.fitted.format = 1; /* the smallest, so that finishing only adds bytes */
    const bool ok = model_from_network(&all->schema, &task.fitted, &saved, err);
    network_free(&task.fitted);
    if (!ok)
        return false;
    *tried = (candidate_summary){
        .kind = model_kind_names[how->kind], .neurons = how->neurons, .bytes = saved.bytes.size};
    snprintf(tried->label, sizeof tried->label, "%zu", how->neurons);
    for (size_t split = 0; split < SPLITS; split++) {
        score scored = score_model(&saved, all, parts[split]);
        tried->on_splits[split] = scored.on_target;
        /* Only the winner gets bounds. */
        tried->on_splits[split].coverage = tried->on_splits[split].upper_coverage = NAN;
        if (split == VALIDATION)
            tried->error = score_from_loss(candidates->relative,
                                           mean_loss(all, &scored, candidates->relative));
        score_free(&scored);
    }
    model_free(&saved);
    return true;
}

/* Bounds, boxes and names add the same bytes at every size. */
static size_t finishing_bytes(const training_set *set, const train_options *options, recipe how,
                              const candidate_summary *smallest)
{
    train_options unlimited = *options;
    training finished = {0};
    error ignored;
    unlimited.max_bytes_is_strict = false;
    how.neurons = smallest->neurons;
    const bool ok = train_recipe(set, &how, &unlimited, &finished, &ignored);
    const size_t added = ok ? finished.saved.bytes.size - smallest->bytes : 0;
    training_free(&finished);
    return added;
}

/* The least error among the sizes that fit. If none does, the smallest is chosen, and refused
 * later. */
static void choose_winner(candidate_list *candidates, size_t room)
{
    for (size_t i = 0; i < candidates->count; i++)
        if (candidates->items[i].error < candidates->items[candidates->winner].error &&
            candidates->items[i].bytes <= room)
            candidates->winner = i;
}

static bool sweep_sizes(const records *all, const subset parts[SPLITS],
                        const train_options *options, size_t fewest, size_t most, training *out,
                        error *err)
{
    candidate_list *candidates = &out->candidates;
    train_options largest = *options;
    recipe how;
    largest.recipe.neurons = most;
    if (parts[VALIDATION].count == 0)
        return FAIL(err, "too few different settings to set some aside for validation");
    if (!named_recipe_prepare(all, parts[TRAINING], &largest, &how, &out->warnings, err))
        return false;
    *candidates =
        (candidate_list){.items = memory_array(most - fewest + 1, sizeof(candidate_summary)),
                         .relative = score_is_relative(all, all->schema.measured),
                         .is_sweep = true};
    for (how.neurons = fewest; how.neurons <= most; how.neurons++) {
        char doing[64];
        snprintf(doing, sizeof doing, "fitting %zu of %zu neurons", how.neurons, most);
        train_report_progress(options, doing);
        if (!try_size(all, parts, &how, options->seed, candidates, err))
            return false;
    }
    out->set = training_set_of(all, parts[TRAINING], parts[TEST], options);
    size_t room = SIZE_MAX;
    if (options->max_bytes_is_strict) {
        const size_t added = finishing_bytes(&out->set, options, how, &candidates->items[0]);
        room = options->max_bytes - size_min(added, options->max_bytes);
    }
    choose_winner(candidates, room);
    how.neurons = candidates->items[candidates->winner].neurons;
    candidates->reason =
        text_format("it has the least error in %s on the validation records%s; the test "
                    "records had no say",
                    all->schema.columns[all->schema.measured].name,
                    options->max_bytes_is_strict ? ", of those within the limit of bytes" : "");
    if (!train_recipe(&out->set, &how, options, out, err))
        return false;
    out->validation = score_model(&out->saved, all, parts[VALIDATION]);
    const size_t added = out->saved.bytes.size - candidates->items[candidates->winner].bytes;
    for (size_t i = 0; i < candidates->count; i++)
        candidates->items[i].bytes += added;
    return true;
}

bool train_sweep(const records *all, const train_options *options, size_t fewest, size_t most,
                 training *out, error *err)
{
    train_options tested = *options;
    subset parts[SPLITS];
    *out = (training){0};
    tested.holdout = isnan(options->holdout) ? USUAL_HOLDOUT : options->holdout;
    training_set whole = training_set_split(all, &tested, &out->wild);
    parts[TEST] = whole.unseen;
    split_holdout(all, whole.kept, train_group_rule(options), VALIDATION_SHARE, options->seed + 1,
                  &parts[TRAINING], &parts[VALIDATION]);
    const bool ok = sweep_sizes(all, parts, options, fewest, most, out, err);
    subset_free(&parts[TRAINING]);
    subset_free(&parts[VALIDATION]);
    training_set_free(&whole);
    return ok || error_locate(err, "%s", all->files.items[0]);
}
