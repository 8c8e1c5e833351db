#include "train/gp/shop/jumps.h"

#include <assert.h>
#include <float.h>
#include <gsl/gsl_sf_gamma.h>
#include <gsl/gsl_sort_double.h>
#include <stdlib.h>

#include "base/memory.h"
#include "train/gp/shop/jobs.h"
#include "train/gp/shop/slips.h"

enum {
    /* L(J) is tabulated from J = -0.9 to 0.5, which leaves out little of the prior. */
    SHIFTS = 57,
    NO_SHIFT = 36,
    ENOUGH_RECORDS = 40, /* after a jump, to tell whether there was one */
    MOST_MATCHED = 8,    /* times whose odds are worked out exactly, which is slow in a long log */
    LOGS = 2             /* a strict one and a lenient one, which are equally likely */
};

/* In log units: below the scatter, so that no likelihood falls between two steps. */
#define SHIFT_STEP 0.025

/* In log units: about a week's walk and the error of the wear. */
#define COMMON_ERROR 0.02

/* The prior rate of losses, and that of gains: one in seven months. It is an assumption. */
#define JUMPS_A_DAY 0.005

/* A quarter year. An older jump is left to the walk, whose early steps are long. */
#define DAYS_SEARCHED 91.0

/* In days. A log that keeps the nozzle's hours could have thousands of times to try. */
#define FINEST_TIME 0.25

/* A loss that is missed scraps plates, and so does a gain that is wrongly believed. */
static const double chance_needed[] = {0.05, 0.95};

/* From this chance on, a loss sets the safe speed nearly as if it were certain. Below it, the prior
 * variance of its size is in proportion to its chance. */
#define DECISIVE_CHANCE 0.25

/* Odds below these stay too low even if matching again raises them fiftyfold. */
#define WORTH_MATCHING 0.001

/* A Bayes factor is cut off here, so that sums of them stay finite. */
#define CERTAIN 1e200

typedef enum {
    LOSS,
    GAIN,
    DIRECTIONS
} direction;

/* One of the shop's own records that has a time. */
typedef struct {
    const gp_rows *among;
    size_t row;
    size_t group;
    double day;
    double time;
    uint32_t nozzle;
} event;

typedef struct {
    const gp_rows *rows;
    const gp_rows *jobs;
    const gp_draw *draw;
    const records *all;
    event *events; /* in order of time */
    size_t count;
} search;

/* The logarithm of a likelihood, at each shift. */
typedef struct {
    double at[LOGS][SHIFTS];
} profile;

typedef struct {
    double of[DIRECTIONS];
} odds;

static double shift_at(size_t place)
{
    return SHIFT_STEP * ((double)place - NO_SHIFT);
}

static int by_time(const void *left, const void *right)
{
    const event *a = left;
    const event *b = right;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    return a->among->record[a->row] < b->among->record[b->row] ? -1 : 1;
}

static void add_events(search *to, const gp_rows *among)
{
    for (size_t group = 0; group < among->groups; group++) {
        for (size_t i = among->first[group]; i < among->first[group + 1]; i++) {
            const record_facts *facts = gp_facts(to->all, among->record[i]);
            if (facts->is_timed)
                to->events[to->count++] = (event){among,
                                                  i,
                                                  group,
                                                  facts->when.day,
                                                  circumstances_time(facts),
                                                  facts->when.nozzle};
        }
    }
}

/* Whether a failure stands below all the jobs among `earlier`, in the same file. */
static bool is_written_later(const search *of, const event *failure, const event *earlier)
{
    const uint32_t record = failure->among->record[failure->row];
    const record_facts *facts = of->all->history.facts;
    bool is_later = facts[record].has_failed;
    for (; earlier < failure; earlier++) {
        const uint32_t other = earlier->among->record[earlier->row];
        is_later &= earlier->among != of->jobs ||
                    (other < record && facts[other].source == facts[record].source);
    }
    return is_later;
}

/* A jump falls between two days, or at any of the n + 1 places among the n records of one. Their
 * order is that of the log's rows, or with the same chance it is any. */
static double prior_of_jump(const search *of, size_t first)
{
    const event *at = &of->events[first];
    const double gap = first > 0 ? at->day - at[-1].day : INFINITY;
    if (gap > 0)
        return JUMPS_A_DAY * fmin(fmax(gap, FINEST_TIME), DAYS_A_WEEK);
    unsigned before = 0;
    unsigned after = 0;
    while (before < first && of->events[first - before - 1].day == at->day)
        before++;
    while (first + after < of->count && at[after].day == at->day)
        after++;
    const double by_luck = exp(-gsl_sf_lnchoose(before + after, after));
    return JUMPS_A_DAY * (is_written_later(of, at, at - before) + by_luck) / 2 /
           (before + after + 1);
}

/* The records that judge a jump are whole days', and end at the next jump that is known. */
static size_t end_of_witnesses(const search *of, size_t first)
{
    const gp_circumstances *known = &of->rows->terms->circumstances;
    const event *events = of->events;
    double until = events[first].day + DAYS_A_WEEK + 1;
    for (const gp_jump *at = known->jumps; at < known->jumps + known->jump_count; at++)
        until = at->time >= events[first].time ? fmin(until, at->time) : until;
    size_t end = first;
    while (end < of->count && events[end].time < until &&
           (end - first < ENOUGH_RECORDS || events[end].day == events[end - 1].day))
        end++;
    return end;
}

/* The measurements that stand for the earlier jobs were matched with the later ones in view, which
 * hides part of a jump. `is_exact` matches them again. */
static gp_forecast *forecast_from_earlier(const search *of, size_t first, size_t end, bool is_exact)
{
    bool *is_earlier = memory_array(of->all->count, sizeof *is_earlier);
    for (size_t i = 0; i < of->all->count; i++)
        is_earlier[i] = true;
    for (const event *at = of->events + first; at < of->events + of->count; at++)
        is_earlier[at->among->record[at->row]] = false;
    gp_rows earlier = gp_rows_select(of->rows, is_earlier);
    gp_jobs_sum(of->jobs, is_earlier, -1, &earlier);
    if (is_exact) {
        gp_rows jobs = gp_rows_select(of->jobs, is_earlier);
        gp_jobs_match(&jobs, &earlier, of->draw, of->all);
        gp_rows_free(&jobs);
    }
    gp_posterior posterior = gp_posterior_start(&earlier, of->draw);
    gp_posterior_solve(&posterior);
    gp_forecast *each = memory_array(end - first, sizeof *each);
    for (size_t i = first; i < end; i++) {
        const event *at = &of->events[i];
        each[i - first] = gp_posterior_forecast(&posterior, at->group,
                                                at->among->values + at->row * at->among->width);
    }
    gp_posterior_free(&posterior);
    gp_rows_free(&earlier);
    free(is_earlier);
    return each;
}

/* Passes show no gain. Two with one slip, as in the plate's name, would raise every speed. */
static void add_record(const search *of, const event *at, gp_forecast limit, profile *to)
{
    limit.variance += gp_noise_of_new_cut(of->rows, of->draw, at->group, at->among->along[at->row]);
    const bool is_pass = at->among == of->jobs && isinf(of->jobs->known[at->row].high);
    for (size_t s = 0; s < SHIFTS; s++) {
        const gp_forecast shifted = {limit.mean + shift_at(is_pass ? size_min(s, NO_SHIFT) : s),
                                     limit.variance};
        double chances[LOGS];
        if (at->among == of->jobs)
            gp_jobs_likelihoods(of->jobs, at->row, of->all, shifted, chances);
        else
            chances[0] = chances[1] = gp_slips_likelihood(of->rows->known[at->row], shifted);
        for (size_t kind = 0; kind < LOGS; kind++)
            to->at[kind][s] += log(chances[kind]);
    }
}

/* Sets each shift's likelihood as a share of the greatest, and returns the logarithm of that. */
static double take_shares(const double *logarithms, double *shares)
{
    double peak = -INFINITY;
    for (size_t s = 0; s < SHIFTS; s++)
        peak = fmax(peak, logarithms[s]);
    for (size_t s = 0; s < SHIFTS; s++)
        shares[s] = exp(logarithms[s] - peak);
    return peak;
}

/* A normal density, but for a factor, at each number of steps from its middle. */
static void make_bell(double variance, double *bell)
{
    for (size_t s = 0; s < SHIFTS; s++)
        bell[s] = exp(-pow(SHIFT_STEP * (double)s, 2) / (2 * variance));
}

/* The mean of the shares from `first` to `end`, weighted by a bell at `middle`. It is above 0. */
static double mean_share(const double *shares, size_t first, size_t end, const double *bell,
                         size_t middle)
{
    double sum = 0;
    double whole = 0;
    for (size_t s = first; s < end; s++) {
        const double weight = bell[s > middle ? s - middle : middle - s];
        sum += weight * shares[s];
        whole += weight;
    }
    return sum / whole + DBL_MIN;
}

/* The least variance among a group's forecasts is taken for that of the error which they share. */
static void add_group(const search *of, const event *events, const gp_forecast *forecasts,
                      size_t count, size_t group, profile *to)
{
    double shared = INFINITY;
    for (size_t i = 0; i < count; i++)
        shared = events[i].group == group ? fmin(shared, forecasts[i].variance) : shared;
    if (isinf(shared))
        return;
    profile own = {0};
    for (size_t i = 0; i < count; i++)
        if (events[i].group == group)
            add_record(of, &events[i],
                       (gp_forecast){forecasts[i].mean, forecasts[i].variance - shared}, &own);
    double bell[SHIFTS];
    make_bell(shared, bell);
    for (size_t kind = 0; kind < LOGS; kind++) {
        double shares[SHIFTS];
        const double peak = take_shares(own.at[kind], shares);
        for (size_t s = 0; s < SHIFTS; s++)
            to->at[kind][s] += peak + log(mean_share(shares, 0, SHIFTS, bell, s));
    }
}

/* ln E[L(J)], but for a constant, where J is normal and lies among these shifts. */
static double log_evidence(const profile *of, size_t first, size_t end, double deviation)
{
    double bell[SHIFTS];
    double each[LOGS];
    make_bell(deviation * deviation, bell);
    for (size_t kind = 0; kind < LOGS; kind++) {
        double shares[SHIFTS];
        const double peak = take_shares(of->at[kind], shares);
        each[kind] = peak + log(mean_share(shares, first, end, bell, NO_SHIFT));
    }
    return fmax(each[0], each[1]) + log1p(exp(-fabs(each[0] - each[1])));
}

/* E[L(J)]/E[L(e)] */
static odds bayes_factors(const search *of, size_t first, size_t end, bool is_exact)
{
    gp_forecast *forecasts = forecast_from_earlier(of, first, end, is_exact);
    profile whole = {0};
    for (size_t group = 0; group < of->rows->groups; group++)
        add_group(of, of->events + first, forecasts, end - first, group, &whole);
    free(forecasts);
    const double size = exp(of->draw->value[SIGMA_JUMP]);
    const double steady = log_evidence(&whole, 0, SHIFTS, COMMON_ERROR);
    return (odds){{[LOSS] = exp(log_evidence(&whole, 0, NO_SHIFT, size) - steady),
                   [GAIN] = exp(log_evidence(&whole, NO_SHIFT + 1, SHIFTS, size) - steady)}};
}

/* Only what the records add to the prior odds counts. A day that tells nothing is the walk's. */
static odds odds_of_jump(const search *of, size_t first, bool is_exact)
{
    const size_t end = end_of_witnesses(of, first);
    odds out = end > first ? bayes_factors(of, first, end, is_exact) : (odds){{0}};
    for (direction which = 0; which < DIRECTIONS; which++)
        out.of[which] = prior_of_jump(of, first) * fmin(fmax(out.of[which] - 1, 0), CERTAIN);
    return out;
}

static void make_likeliest_exact(const search *of, odds *each)
{
    size_t likeliest[MOST_MATCHED];
    const size_t count = size_min(of->count, MOST_MATCHED);
    double *either = memory_array(of->count, sizeof *either);
    for (size_t i = 0; i < of->count; i++)
        either[i] = each[i].of[LOSS] + each[i].of[GAIN];
    gsl_sort_largest_index(likeliest, count, either, 1, of->count);
#pragma omp parallel for schedule(dynamic)
    for (size_t i = 0; i < count; i++)
        if (either[likeliest[i]] > WORTH_MATCHING)
            each[likeliest[i]] = odds_of_jump(of, likeliest[i], true);
    free(either);
}

/* The odds of the times around the likeliest add up. Of those the latest that has chance enough is
 * taken, since fewer records bound a later jump. */
static gp_jump choose_jump(const search *of, const odds *each, direction which)
{
    const event *events = of->events;
    size_t best = 0;
    for (size_t i = 0; i < of->count; i++)
        best = each[i].of[which] > each[best].of[which] ? i : best;
    double sum = 0;
    for (size_t i = 0; i < of->count; i++)
        sum += fabs(events[i].day - events[best].day) < DAYS_A_WEEK ? each[i].of[which] : 0;
    double later = 0;
    for (size_t i = of->count; i-- > 0;) {
        later += fabs(events[i].day - events[best].day) < DAYS_A_WEEK ? each[i].of[which] : 0;
        if (later / (1 + sum) > chance_needed[which])
            return (gp_jump){events[i].time, sqrt(fmin(sum / (1 + sum) / DECISIVE_CHANCE, 1)),
                             best == 0 && which == LOSS && events[i].nozzle == 0};
    }
    return (gp_jump){0};
}

/* A jump needs own records before it. */
static bool is_candidate(const search *of, size_t i)
{
    const event *at = &of->events[i];
    if (at->day <= of->all->history.now.day - DAYS_SEARCHED)
        return false;
    if (i == 0)
        return of->rows->terms->circumstances.has_untimed_cuts;
    return at[-1].day == at->day ? at[-1].time < at->time
                                 : floor(at[-1].day / FINEST_TIME) < floor(at->day / FINEST_TIME);
}

gp_jump gp_jumps_find(const gp_rows *rows, const gp_rows *jobs, const gp_draw *draw,
                      const records *all)
{
    /* Without its own term a jump has widened the walk, which would then explain it away. */
    gp_draw calm = *draw;
    calm.value[SIGMA_WALK] = fmin(draw->value[SIGMA_WALK], rows->terms->prior[SIGMA_WALK].mean);
    search work = {rows, jobs, &calm, all, memory_array(rows->count + jobs->count, sizeof(event)),
                   0};
    assert(rows->width == jobs->width);
    add_events(&work, rows);
    add_events(&work, jobs);
    qsort(work.events, work.count, sizeof *work.events, by_time);
    odds *each = memory_array(work.count, sizeof *each);
#pragma omp parallel for schedule(dynamic)
    for (size_t i = 0; i < work.count; i++)
        if (is_candidate(&work, i))
            each[i] = odds_of_jump(&work, i, false);
    make_likeliest_exact(&work, each);
    const gp_jump loss = choose_jump(&work, each, LOSS);
    const gp_jump found = loss.size > 0 ? loss : choose_jump(&work, each, GAIN);
    free(each);
    free(work.events);
    return found;
}
