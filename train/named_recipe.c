#include "train/named_recipe.h"

#include "eval/score.h"
#include "train/fit/dimensional.h"
#include "train/fit/fit.h"
#include "train/fit/logarithms.h"
#include "train/fit/neurons/tune.h"

enum {
    MOST_TUNED_WEIGHTS = 4000,
    MOST_EXACT_NEURONS = 3000
};

static bool check_power_law(const records *all, uint32_t possible, message_list *warnings,
                            error *err)
{
    const schema *columns = &all->schema;
    for (size_t i = 0; i < all->count; i++)
        if (!(records_row(all, i)[columns->measured] > 1e-30))
            return FAIL(
                err,
                "line %u: a power law needs %s above zero; remove the record, or try " CHOICE(
                    "model", "auto"),
                all->origins[i].line, columns->columns[columns->measured].name);
    for (size_t k = 0; k < columns->count; k++)
        if (!(possible >> k & 1U) && !column_is_category(&columns->columns[k]) &&
            columns->columns[k].role != ROLE_NOZZLE_HOURS)
            message_add(warnings, CODE_WEAK_MODEL,
                        "%s is not always above zero, so it enters as exp(b * %s), not as a power",
                        columns->columns[k].name, columns->columns[k].name);
    return true;
}

static bool check_size(const records *all, subset part, const recipe *how, error *err)
{
    if (how->neurons == NEURONS_ALL) {
        const size_t settings = group_count_settings(all, part);
        return settings <= MOST_EXACT_NEURONS ||
               FAIL(err,
                    CHOICE("neurons",
                           "all") " would make %zu neurons, past the limit of %d; give a number",
                    settings, MOST_EXACT_NEURONS);
    }
    network shape;
    network_create(&shape, all, part, 0);
    const size_t size = tune_size(&shape, fit_hidden_kind(how), how->neurons);
    network_free(&shape);
    return how->solver != SOLVER_LM || size <= MOST_TUNED_WEIGHTS ||
           FAIL(err, "%zu neurons have %zu weights here, past the limit of %d; use fewer",
                how->neurons, size, MOST_TUNED_WEIGHTS);
}

bool named_recipe_prepare(const records *all, subset part, const train_options *options,
                          recipe *how, message_list *warnings, error *err)
{
    const uint32_t possible = records_positive_columns(all);
    *how = options->recipe;
    if (!recipe_has_neurons(how)) {
        how->logarithms = possible;
        return (how->kind != MODEL_DIMENSIONAL || dimensional_check(all, err)) &&
               check_power_law(all, possible, warnings, err);
    }
    if (!how->plain)
        how->logarithms = logarithms_choose(all, part, score_is_relative(all, all->schema.measured),
                                            options->seed);
    return check_size(all, part, how, err);
}
