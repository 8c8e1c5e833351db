#include "train/bounds/wild_records.h"

#include <stdlib.h>

#include "eval/outliers.h"
#include "train/gp/shop/slips.h"

enum {
    MOST_WILD_IN = 10 /* if more than one record in 10 is wild, a column is missing instead */
};

/* The posterior probability of a slip from which a record is named, and from which it is left out.
 */
#define CHANCE_TO_NAME 0.3
#define CHANCE_TO_REMOVE 0.75

/* The next two are limits on a residual, ln(recorded / expected). */

/* A record with a smaller one still loses weight in the process, but is not worth another test. */
#define LEAST_NAMED 0.2

/* About ln 5. Nobody cuts at a fifth of the limit, so such a pass has a slip in its thickness. */
#define SLOWEST_PASS 1.6

typedef struct {
    double chance;   /* the posterior probability of a slip */
    double residual; /* ln(recorded / expected) */
    double expected; /* scaled as the process's measured column */
} suspicion;

static suspicion suspect(const gp_process *of, uint32_t record, double scaled, double chance)
{
    const scaling *scale = &of->terms.mean.columns[of->all->schema.measured];
    const double found =
        scaling_apply(scale, records_row(of->all, record)[of->all->schema.measured]);
    const double residual = (found - scaled) / of->terms.y_unit;
    return (suspicion){fabs(residual) > LEAST_NAMED ? chance : 0, residual, scaled};
}

static void suspect_rows(const gp_process *of, const gp_rows *rows, suspicion *each)
{
    for (size_t i = 0; i < rows->count; i++) {
        const uint32_t record = rows->record[i];
        const double prior =
            gp_terms_prior(&of->terms, records_row(of->all, record), gp_facts(of->all, record));
        suspicion *own = &each[record];
        *own =
            suspect(of, record, prior + of->terms.y_unit * rows->expected[i], rows->slip_chance[i]);
        const size_t group = network_row_of(&of->terms.mean, records_row(of->all, record));
        if (!records_are_of_shop(of->all) && !gp_slips_have_witnesses(rows, group))
            own->chance = fmin(own->chance, CHANCE_TO_NAME);
        /* A job that failed near the expected speed may have clogged, and is not mistyped. */
        if (rows == &of->jobs && fabs(own->residual) < OUTLIERS_LEAST_RESIDUAL)
            own->chance = 0;
        if (rows == &of->jobs && isinf(rows->known[i].high) && own->residual < -SLOWEST_PASS)
            own->chance = 1;
    }
}

/* Where the process learned from a sample, the other records are compared with its mean. */
static void suspect_unseen(const gp_process *of, subset kept, suspicion *each)
{
    gp_view view = gp_view_of_all(of);
    view.stride = gp_rough_stride(&of->terms);
    network mean = gp_view_mean(&view);
    subset far = {memory_array(kept.count, sizeof(uint32_t)), 0};
#pragma omp parallel for
    for (size_t i = 0; i < kept.count; i++) {
        const uint32_t record = kept.index[i];
        each[record] = suspect(of, record, network_scaled(&mean, records_row(of->all, record)), 0);
    }
    for (size_t i = 0; i < kept.count && far.count <= kept.count / MOST_WILD_IN; i++)
        if (fabs(each[kept.index[i]].residual) > OUTLIERS_LEAST_RESIDUAL &&
            records_is_limit(of->all, kept.index[i]) && !of->is_at_top[kept.index[i]])
            far.index[far.count++] = kept.index[i];
    double *questions = records_copy_rows(of->all, far);
    gp_mixture *forecasts = gp_view_forecast(&view, questions, far.count);
    for (size_t i = 0; i < far.count; i++) {
        suspicion *own = &each[far.index[i]];
        const gp_forecast others = {0,
                                    gp_mixture_variance(&forecasts[i]) / pow(of->terms.y_unit, 2)};
        double chances[SLIP_KINDS];
        gp_slips_weigh(&of->terms, RECORD_LIMIT, true, (interval){own->residual, own->residual},
                       others, chances);
        own->chance = 1 - chances[SLIP_NONE];
    }
    free(forecasts);
    free(questions);
    subset_free(&far);
    network_free(&mean);
}

static suspicion *find_suspicions(const gp_process *of, subset kept)
{
    suspicion *each = memory_array(of->all->count, sizeof *each);
    if (of->learned.count < kept.count)
        suspect_unseen(of, kept, each);
    suspect_rows(of, &of->rows, each);
    suspect_rows(of, &of->jobs, each);
    return each;
}

static bool has_suspects(const gp_rows *rows)
{
    bool found = false;
    for (size_t i = 0; i < rows->count; i++)
        found |= rows->slip_chance[i] > 0;
    return found;
}

gp_process *wild_records_remove(const records *all, subset *kept, const gp_request *request,
                                wild_records *found)
{
    gp_request next = *request;
    next.allows_slips = true;
    gp_process *process = priors_fit_records(all, *kept, &next);
    suspicion *each = find_suspicions(process, *kept);
    const scaling *scale = &process->terms.mean.columns[all->schema.measured];
    const size_t before = kept->count;
    size_t likely = 0;
    for (size_t i = 0; i < before; i++)
        likely += each[kept->index[i]].chance >= CHANCE_TO_REMOVE;
    next.allows_slips = records_are_of_shop(all) || likely <= size_max(before / MOST_WILD_IN, 1);
    found->is_slip = memory_array(all->count, sizeof *found->is_slip);
    found->is_doubtful = memory_array(all->count, sizeof *found->is_doubtful);
    kept->count = 0;
    for (size_t i = 0; i < before; i++) {
        const uint32_t record = kept->index[i];
        const suspicion *own = &each[record];
        const bool is_slip = found->is_slip[record] =
            next.allows_slips && own->chance >= CHANCE_TO_REMOVE;
        found->is_doubtful[record] = own->chance >= CHANCE_TO_NAME && !is_slip;
        if (own->chance >= CHANCE_TO_NAME)
            text_list_take(is_slip ? &found->left_out : &found->doubtful,
                           outliers_describe(all, record, scaling_undo(scale, own->expected)));
        if (!is_slip ||
            (records_are_of_shop(all) && fabs(own->residual) < OUTLIERS_LEAST_RESIDUAL) ||
            likely == before)
            kept->index[kept->count++] = record;
    }
    free(each);
    /* For plain measurements the likelihood keeps its term for slips only if a record was named and
     * kept. Otherwise that term would widen the margin of every unusual material of a sparse chart.
     */
    next.allows_slips &= records_are_of_shop(all) || found->doubtful.count > 0;
    if (kept->count == before && (next.allows_slips || !has_suspects(&process->rows)))
        return process;
    gp_process_free(process);
    return priors_fit_records(all, *kept, &next);
}

void wild_records_free(wild_records *of)
{
    text_list_free(&of->left_out);
    text_list_free(&of->doubtful);
    free(of->is_slip);
    free(of->is_doubtful);
}
