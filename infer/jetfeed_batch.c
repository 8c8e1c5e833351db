/* Many questions at once. Each loop runs over a block of questions, so that the compiler turns it
 * into vector instructions; on x86-64 the whole is compiled three times, and chosen at run time.
 *
 * The operations and their order are those of jetfeed.c, and none is fused. So where that file is
 * compiled as ISO C too, the answers are the same to the last bit. */
#if defined(__clang__)
#pragma STDC FP_CONTRACT OFF
#elif defined(__GNUC__)
#pragma GCC optimize("O3", "no-trapping-math", "fp-contract=off")
#endif

#define JETFEED_INTERNAL
#include "jetfeed.h"

#define LANES 128
#define EACH_LANE for (size_t i = 0; i < LANES; i++)

typedef struct {
    float x[JETFEED_MAX_COLUMNS][LANES];
    uint16_t slot[JETFEED_MAX_COLUMNS][LANES];
    float trend[LANES];
    float slope[LANES];
    jf_place place[LANES];
    int32_t bad[LANES];
    size_t slots;
    size_t unknown;
} block;

typedef struct {
    const jetfeed_model *model;
    const float *const *columns;
    size_t count;
    unsigned column;
    float *measured; /* for jetfeed_evaluate_batch, or else: */
    jetfeed_answer *answers;
    jetfeed_status *statuses;
} batch;

/* A short last block is filled up with its first question. */
JF_INLINE const float *full_block(const float *values, size_t count, float *spare)
{
    if (count == LANES)
        return values;
    EACH_LANE
        spare[i] = values[i < count ? i : 0];
    return spare;
}

JF_INLINE void read_numbers(const uint8_t *column, const float *restrict values, float *restrict x,
                            int32_t *restrict bad)
{
    const float min = jf_f32(column + JF_COLUMN_MIN);
    const float span = jf_f32(column + JF_COLUMN_SPAN);
    const int32_t non_negative = column[JF_COLUMN_FLAGS] != 0;
    if (column[JF_COLUMN_FLAGS] & JF_LOGARITHM) {
        EACH_LANE
            bad[i] |= (jf_is_finite(values[i]) == 0) | (values[i] <= 0);
        EACH_LANE
            x[i] = jf_log(values[i] / min) / span;
    } else {
        EACH_LANE
            bad[i] |= (jf_is_finite(values[i]) == 0) | (non_negative & (values[i] < 0));
        EACH_LANE
            x[i] = (values[i] - min) / span;
    }
}

JF_INLINE void read_categories(unsigned count, unsigned first_slot, const float *restrict values,
                               uint16_t *restrict slot, int32_t *restrict bad)
{
    EACH_LANE {
        const int32_t category = (int32_t)jf_clamp(values[i], 0, (float)(count - 1));
        bad[i] |= (jf_is_finite(values[i]) == 0) | ((float)category != values[i]);
        slot[i] = (uint16_t)(first_slot + (unsigned)category);
    }
}

JF_INLINE void sum_trend(const jetfeed_model *model, block *in)
{
    const uint8_t *shared = model->section[JF_TRND];
    const size_t numbers = model->numbers;
    const float offset = jf_f32(shared);
    const float slope = in->unknown != JF_NO_COLUMN ? jf_f32(shared + 4 + 4 * in->unknown) : 0;
    EACH_LANE
        in->trend[i] = offset;
    EACH_LANE
        in->slope[i] = slope;
    for (size_t k = 0; k < numbers; k++) {
        const float weight = jf_f32(shared + 4 + 4 * k);
        EACH_LANE
            in->trend[i] += weight * in->x[k][i];
    }
    for (size_t c = 0; c < in->slots; c++) {
        EACH_LANE {
            const uint8_t *row = shared + 4 * (numbers + 1) * (in->slot[c][i] + 1U);
            in->trend[i] += jf_f32(row);
            for (size_t k = 0; k < numbers; k++)
                in->trend[i] += jf_f32(row + 4 + 4 * k) * in->x[k][i];
            if (in->unknown != JF_NO_COLUMN)
                in->slope[i] += jf_f32(row + 4 + 4 * in->unknown);
        }
    }
}

/* The tables are looked up one question at a time. */
static void find_places(const jetfeed_model *model, size_t count, block *in)
{
    jf_point point;
    point.numbers = model->numbers;
    point.slots = (unsigned)in->slots;
    point.unknown = (unsigned)in->unknown;
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < point.numbers; k++)
            point.x[k] = in->x[k][i];
        for (size_t c = 0; c < point.slots; c++)
            point.slot[c] = in->slot[c][i];
        jf_place_find(model, &point, &in->place[i]);
    }
}

JF_INLINE void read_block(const batch *work, size_t first, size_t count, block *in)
{
    const jetfeed_model *model = work->model;
    float spare[LANES];
    size_t numbers = 0;
    unsigned categories = 0;
    in->slots = 0;
    in->unknown = JF_NO_COLUMN;
    EACH_LANE
        in->bad[i] = 0;
    for (unsigned k = 0; k < model->columns; k++) {
        const uint8_t *column = jf_column(model, k);
        if (k == model->measured)
            continue;
        if (k == work->column) {
            EACH_LANE
                in->x[numbers][i] = 0;
            in->unknown = numbers++;
            continue;
        }
        const float *values = full_block(work->columns[k] + first, count, spare);
        if (column[JF_COLUMN_CATEGORIES] == 0)
            read_numbers(column, values, in->x[numbers++], in->bad);
        else
            read_categories(column[JF_COLUMN_CATEGORIES], categories, values, in->slot[in->slots++],
                            in->bad);
        categories += column[JF_COLUMN_CATEGORIES];
    }
    sum_trend(model, in);
    if (model->section[work->answers != NULL ? JF_MRGN : JF_CURV] != NULL)
        find_places(model, count, in);
    if (model->section[JF_HIDN][JF_HIDDEN_CLAMPED])
        for (size_t k = 0; k < numbers; k++)
            EACH_LANE
                in->x[k][i] = jf_clamp(in->x[k][i], 0, 1);
}

/* Adds the weighted output of every neuron to `total`, with the unknown at `at` if there is one. */
JF_INLINE void add_neurons(const jetfeed_model *model, const block *in, int kind,
                           const float *restrict at, float *restrict total)
{
    const uint8_t *hidden = model->section[JF_HIDN];
    const size_t numbers = model->numbers;
    for (uint32_t n = 0; n < model->neurons; n++) {
        const uint8_t *neuron = jf_neuron(model, n);
        const float weight = jf_weight(hidden, kind, neuron);
        const float bias = kind == JF_MATERN ? 0 : jf_f32(neuron + 4);
        float sum[LANES];
        EACH_LANE
            sum[i] = bias;
        for (size_t k = 0; k < numbers; k++)
            if (k != in->unknown)
                EACH_LANE
                    sum[i] += jf_input_term(hidden, kind, neuron, k, in->x[k][i]);
        for (size_t c = 0; c < in->slots; c++)
            EACH_LANE
                sum[i] += jf_category_term(hidden, kind, neuron, numbers, c, in->slot[c][i]);
        if (at != NULL)
            EACH_LANE
                sum[i] += jf_input_term(hidden, kind, neuron, in->unknown, at[i]);
        EACH_LANE
            total[i] += weight * jf_activate(hidden, kind, sum[i]);
    }
}

JF_INLINE void run_network(const jetfeed_model *model, const block *in, const float *restrict at,
                           float *restrict out)
{
    EACH_LANE
        out[i] = 0;
    if (model->kind == JF_GAUSSIAN)
        add_neurons(model, in, JF_GAUSSIAN, at, out);
    else if (model->kind == JF_SIGMOID)
        add_neurons(model, in, JF_SIGMOID, at, out);
    else
        add_neurons(model, in, JF_MATERN, at, out);
    if (at != NULL)
        EACH_LANE
            out[i] += in->trend[i] + in->slope[i] * at[i];
    else
        EACH_LANE
            out[i] += in->trend[i];
}

/* Each question's search takes its own steps; only the network is run for all together. */
JF_INLINE void find_roots(const jetfeed_model *model, const block *in, size_t count,
                          float goal[LANES][JF_SIDES])
{
    float grid[LANES][JF_GRID + 1];
    float at[LANES];
    float out[LANES];
    jf_search search[LANES];
    for (int point = 0; point <= JF_GRID; point++) {
        EACH_LANE
            at[i] = (float)point * (1.0F / JF_GRID);
        run_network(model, in, at, out);
        EACH_LANE
            grid[i][point] = out[i];
    }
    for (jf_side side = JF_ESTIMATE; side < JF_SIDES; side++) {
        for (size_t i = 0; i < count; i++) {
            search[i].goal = goal[i][side];
            jf_search_start(&search[i], model, &in->place[i], side, grid[i], in->slope[i]);
        }
        for (;;) {
            int searching = 0;
            for (size_t i = 0; i < count; i++) {
                at[i] = goal[i][side] = search[i].x;
                searching |= search[i].steps > 0;
            }
            if (!searching)
                break;
            run_network(model, in, at, out);
            for (size_t i = 0; i < count; i++)
                if (search[i].steps > 0)
                    jf_search_step(&search[i],
                                   out[i] + jf_tables(model, &in->place[i], side, at[i]));
        }
    }
}

static jetfeed_status finish_answer(const batch *work, size_t row, jetfeed_status status,
                                    const float scaled[JF_SIDES])
{
    const jetfeed_answer none = {0, 0, 0, 0, 0};
    float values[JETFEED_MAX_COLUMNS];
    work->answers[row] = none;
    if (status == JETFEED_OK) {
        for (unsigned k = 0; k < work->model->columns; k++)
            values[k] = k != work->column ? work->columns[k][row] : 0;
        status = jf_answer(work->model, values, work->column, scaled, &work->answers[row]);
    }
    if (work->statuses != NULL)
        work->statuses[row] = status;
    return status;
}

JF_INLINE jetfeed_status solve_block(const batch *work, size_t first, size_t count, block *in)
{
    const jetfeed_model *model = work->model;
    const int is_measured = work->column == model->measured;
    float spare[LANES];
    float centre[LANES];
    float scaled[LANES][JF_SIDES];
    jetfeed_status first_error = JETFEED_OK;
    if (is_measured)
        run_network(model, in, NULL, centre);
    else
        read_numbers(jf_column(model, model->measured),
                     full_block(work->columns[model->measured] + first, count, spare), centre,
                     in->bad);
    for (size_t i = 0; i < count; i++)
        jf_goals(model, centre[i], is_measured ? 1.0F : -1.0F, scaled[i]);
    if (is_measured)
        for (size_t i = 0; i < count; i++)
            for (jf_side side = JF_ESTIMATE; side < JF_SIDES; side++)
                scaled[i][side] += jf_tables(model, &in->place[i], side, 0);
    else
        find_roots(model, in, count, scaled);
    for (size_t i = 0; i < count; i++) {
        const jetfeed_status status =
            finish_answer(work, first + i, in->bad[i] ? JETFEED_BAD_INPUT : JETFEED_OK, scaled[i]);
        first_error = first_error != JETFEED_OK ? first_error : status;
    }
    return first_error;
}

static void hold_to_top_speed(const batch *work, size_t row)
{
    float values[JETFEED_MAX_COLUMNS];
    for (unsigned k = 0; k < work->model->columns; k++)
        values[k] = k != work->column ? work->columns[k][row] : 0;
    const float top = jf_top_speed(work->model, values, work->column);
    if (work->measured[row] > top)
        work->measured[row] = top;
}

JF_INLINE jetfeed_status evaluate_block(const batch *work, size_t first, size_t count,
                                        const block *in)
{
    const uint8_t *column = jf_column(work->model, work->column);
    float scaled[LANES];
    float value[LANES];
    int32_t failed = 0;
    run_network(work->model, in, NULL, scaled);
    if (work->model->section[JF_CURV] != NULL)
        for (size_t i = 0; i < count; i++)
            scaled[i] += jf_tables(work->model, &in->place[i], JF_ESTIMATE, 0);
    EACH_LANE
        value[i] = jf_unscale(column, scaled[i]);
    EACH_LANE
        failed |= in->bad[i] | !jf_is_reachable(scaled[i]);
    for (size_t i = 0; i < count; i++)
        work->measured[first + i] = value[i];
    for (size_t i = 0; work->model->tops != 0 && i < count; i++)
        hold_to_top_speed(work, first + i);
    jetfeed_status first_error = JETFEED_OK;
    for (size_t i = failed ? count : 0; i-- > 0;) {
        if (in->bad[i] || !jf_is_reachable(scaled[i])) {
            work->measured[first + i] = 0;
            first_error = in->bad[i] ? JETFEED_BAD_INPUT : JETFEED_NO_SOLUTION;
        }
    }
    return first_error;
}

JF_INLINE jetfeed_status run_batch(const batch *work)
{
    block in;
    jetfeed_status first_error = JETFEED_OK;
    for (size_t first = 0; first < work->count; first += LANES) {
        const size_t count = work->count - first < LANES ? work->count - first : LANES;
        read_block(work, first, count, &in);
        const jetfeed_status status = work->answers != NULL
                                          ? solve_block(work, first, count, &in)
                                          : evaluate_block(work, first, count, &in);
        first_error = first_error != JETFEED_OK ? first_error : status;
    }
    return first_error;
}

static jetfeed_status run_portably(const batch *work)
{
    return run_batch(work);
}

/* Define JETFEED_WIDEST as 256 or 128 to do without AVX-512, or without AVX2 as well. */
#if defined(__x86_64__) && defined(__GNUC__)
#ifndef JETFEED_WIDEST
#define JETFEED_WIDEST 512
#endif

__attribute__((target("avx512f,avx512bw,avx512dq,avx512vl"))) static jetfeed_status
run_with_avx512(const batch *work)
{
    return run_batch(work);
}

__attribute__((target("avx2"))) static jetfeed_status run_with_avx2(const batch *work)
{
    return run_batch(work);
}

static jetfeed_status run_fastest(const batch *work)
{
    if (JETFEED_WIDEST >= 512 && __builtin_cpu_supports("avx512bw") &&
        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl"))
        return run_with_avx512(work);
    return JETFEED_WIDEST >= 256 && __builtin_cpu_supports("avx2") ? run_with_avx2(work)
                                                                   : run_portably(work);
}
#else
#define run_fastest run_portably
#endif

jetfeed_status jetfeed_evaluate_batch(const jetfeed_model *model, const float *const *columns,
                                      size_t count, float *measured)
{
    const batch work = {model, columns, count, model->measured, measured, NULL, NULL};
    if (model->columns != 0)
        return run_fastest(&work);
    for (size_t row = 0; row < count; row++)
        measured[row] = 0;
    return JETFEED_NOT_A_MODEL;
}

jetfeed_status jetfeed_solve_batch(const jetfeed_model *model, const float *const *columns,
                                   size_t count, int column, jetfeed_answer *answers,
                                   jetfeed_status *statuses)
{
    const batch work = {model, columns, count, (unsigned)column, NULL, answers, statuses};
    if (work.column < model->columns && jf_column(model, work.column)[JF_COLUMN_CATEGORIES] == 0)
        return run_fastest(&work);
    const jetfeed_status status = model->columns == 0 ? JETFEED_NOT_A_MODEL : JETFEED_BAD_COLUMN;
    for (size_t row = 0; row < count; row++)
        finish_answer(&work, row, status, NULL);
    return status;
}
