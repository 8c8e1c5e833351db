#include "train/bounds/correlated_inputs.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/numeric/mean.h"
#include "data/split.h"

enum {
    MOST_RECORDS = 5000
};

/* The correlation at which an exponent's error is 2.3 times what it need be. */
#define CORRELATED 0.9

/* A category has a factor of its own, so only the changes within it tell of the inputs. */
static void centre_column(const network *scaled, const records *all, subset part, size_t index,
                          double *values)
{
    const size_t by = schema_main_category(&all->schema);
    double means[LIMIT_CATEGORIES] = {0};
    double counts[LIMIT_CATEGORIES] = {0};
    for (size_t pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < part.count; i++) {
            const double *row = records_row(all, part.index[i]);
            const size_t category = by != NO_COLUMN ? (size_t)row[by] : 0;
            const double value = scaling_apply(&scaled->columns[index], row[index]);
            if (pass == 0)
                mean_add(&means[category], value, ++counts[category]);
            values[i] = value - means[category];
        }
    }
}

static void add_pair(correlated_inputs *to, size_t index, size_t partner, double correlation,
                     double deviation)
{
    to->with[index] |= 1U << partner;
    to->scatter[index] =
        fmax(to->scatter[index], deviation * sqrt(fmax(1 - correlation * correlation, 0)));
}

correlated_inputs correlated_inputs_find(const network *scaled, const records *all, subset part)
{
    subset sample = split_sample(part, MOST_RECORDS, 0);
    subset settings = split_first_repeats(all, sample, 1);
    const size_t count = settings.count;
    double *values = memory_array(scaled->column_count * count, sizeof *values);
    correlated_inputs found = {{0}, {0}};
    for (size_t k = 0; k < scaled->column_count; k++) {
        if (k == scaled->measured || scaled->columns[k].categories > 0)
            continue;
        centre_column(scaled, all, settings, k, values + k * count);
        /* A column that is all zeroes has no correlation: NaN. */
        for (size_t j = 0; j < k; j++) {
            const double r =
                gsl_stats_correlation(values + j * count, 1, values + k * count, 1, count);
            if (fabs(r) >= CORRELATED) {
                add_pair(&found, j, k, r, gsl_stats_sd(values + j * count, 1, count));
                add_pair(&found, k, j, r, gsl_stats_sd(values + k * count, 1, count));
            }
        }
    }
    free(values);
    subset_free(&settings);
    subset_free(&sample);
    return found;
}

void correlated_inputs_warn(const correlated_inputs *found, const schema *columns,
                            message_list *warnings)
{
    uint32_t named = 0;
    for (size_t j = 0; j < columns->count; j++) {
        text_list partners = {0};
        for (size_t k = j + 1; k < columns->count; k++)
            if ((found->with[j] & ~named) >> k & 1U)
                text_list_add(&partners, "%s", columns->columns[k].name);
        named |= found->with[j];
        message_add_listing(
            warnings, CODE_WEAK_MODEL, &partners, LIMIT_MODEL_COLUMNS,
            "%s changes together with {} in the records, so the model cannot tell their effects "
            "apart; use it only for such combinations, or add cuts in which one changes alone",
            columns->columns[j].name);
    }
}
