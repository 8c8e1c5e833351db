/* Opens a model file and answers questions from it. docs/model-format.md is the specification. */
#define JETFEED_INTERNAL
#include "jetfeed.h"

/* Neurons whose sums a solve keeps on the stack. Any further ones are summed anew at each step. */
#define CACHED_NEURONS 48U

/* A search that ends further than this from its goal, in scaled units, has found no root. */
#define LARGEST_MISS 0.004F

/* Neurons that are activated together. */
#ifdef __OPTIMIZE_SIZE__
#define GROUP 1U
#else
#define GROUP 12U
#endif

/* GCC would copy such a function into each caller, even when asked for small code. */
#if defined(__GNUC__) && defined(__OPTIMIZE_SIZE__)
#define ONE_COPY __attribute__((noinline))
#else
#define ONE_COPY
#endif

/* ---- Opening ---- */

uint32_t jf_crc32(const uint8_t *bytes, size_t size)
{
    uint32_t crc = 0xFFFFFFFFU;
    for (size_t i = 0; i < size; i++) {
        crc ^= bytes[i];
        for (int bit = 0; bit < 8; bit++)
            crc = crc >> 1 ^ (0xEDB88320U & (0U - (crc & 1U)));
    }
    return ~crc;
}

static uint32_t section_size(const jetfeed_model *model, int section)
{
    return jf_u32(model->section[section] - 4);
}

static int all_finite(const uint8_t *floats, uint32_t size)
{
    for (uint32_t at = 0; at + 4 <= size; at += 4)
        if (!jf_is_finite(jf_f32(floats + at)))
            return 0;
    return 1;
}

/* Returns how many sections the format knows, where it does not know this one. */
static int find_tag(const uint8_t *tag, int known)
{
    static const char tags[JF_SECTIONS][5] = JF_TAGS;
    int section = 0;
    while (section < known && jf_u32(tag) != jf_u32((const uint8_t *)tags[section]))
        section++;
    return section;
}

static jetfeed_status find_sections(jetfeed_model *model, uint32_t format, const uint8_t *at,
                                    uint32_t left)
{
    const int known = format == 1 ? JF_MRGN : JF_SECTIONS;
    const int required = format == 1 ? JF_MRGN : JF_CURV;
    const uint8_t *tops = NULL;
    for (int section = 0; section < JF_SECTIONS; section++)
        model->section[section] = NULL;
    while (left >= JF_SECTION_HEAD) {
        const uint32_t size = jf_u32(at + 4);
        const int section = find_tag(at, known);
        left -= JF_SECTION_HEAD;
        if (size > left || (section < known && model->section[section] != NULL))
            return JETFEED_DAMAGED;
        if (section < known)
            model->section[section] = at + JF_SECTION_HEAD;
        else if (at[0] < 'a')
            return JETFEED_NEWER_FORMAT; /* only a lower-case section may be passed over */
        else if (jf_u32(at) == jf_u32((const uint8_t *)JF_TOPS_TAG))
            tops = at + JF_SECTION_HEAD;
        at += JF_SECTION_HEAD + size;
        left -= size;
    }
    for (int section = 0; section < required; section++)
        if (model->section[section] == NULL)
            return JETFEED_DAMAGED;
    model->tops = tops != NULL ? (int32_t)(tops - model->section[JF_COLS]) : 0;
    return left == 0 ? JETFEED_OK : JETFEED_DAMAGED;
}

static int is_possible_number(const uint8_t *column)
{
    const unsigned flags = column[JF_COLUMN_FLAGS];
    const float min = jf_f32(column + JF_COLUMN_MIN);
    return all_finite(column + JF_COLUMN_MIN, 12) &&
           flags <= (JF_LOGARITHM | JF_NON_NEGATIVE | JF_CAPPED) &&
           min <= jf_f32(column + JF_COLUMN_MAX) && jf_f32(column + JF_COLUMN_SPAN) > 0 &&
           (!(flags & JF_LOGARITHM) || min > 0);
}

/* Counts the number inputs, and the categories of all columns together. It also finds the tables'
 * axis among the number inputs and their group among the category inputs, which gives them their
 * rows. */
static int check_columns(jetfeed_model *model, unsigned count, unsigned axis, unsigned group,
                         uint32_t *categories)
{
    uint8_t slots = 0;
    *categories = 0;
    model->numbers = 0;
    model->axis = JF_NO_COLUMN;
    model->group = JF_NO_COLUMN;
    model->rows = group == JF_NO_COLUMN;
    for (unsigned i = 0; i < count; i++) {
        const uint8_t *column = jf_column(model, i);
        const unsigned own = column[JF_COLUMN_CATEGORIES];
        if (own == 0 ? !is_possible_number(column) : i == model->measured || i == model->target)
            return 0;
        if (own != 0) {
            if (i == group) {
                model->group = slots;
                model->first_slot = (uint16_t)*categories;
                model->rows = own;
            }
            slots++;
        } else if (i != model->measured) {
            if (i == axis)
                model->axis = model->numbers;
            model->numbers++;
        }
        *categories += own;
    }
    return model->rows != 0 && (axis == JF_NO_COLUMN || model->axis != JF_NO_COLUMN);
}

static int check_names(const jetfeed_model *model, uint32_t expected)
{
    uint32_t strings = 0;
    for (uint32_t at = 0; at < section_size(model, JF_NAME); at++)
        if (model->section[JF_NAME][at] == 0)
            strings++;
    return strings == expected;
}

static int count_rows(uint32_t size, uint32_t row_size, uint32_t *rows)
{
    *rows = size / row_size;
    return *rows * row_size == size;
}

static int check_hidden(jetfeed_model *model, unsigned inputs, uint32_t categories)
{
    const uint8_t *hidden = model->section[JF_HIDN];
    const uint32_t size = section_size(model, JF_HIDN);
    const unsigned kind = hidden[JF_HIDDEN_KIND];
    const int is_compact = kind == JF_MATERN;
    model->kind = (uint8_t)kind;
    model->first_neuron = (uint8_t)(is_compact ? JF_MATERN_RATES + 4 * inputs : JF_HIDDEN_HEAD);
    model->stride = is_compact
                        ? JF_MATERN_CENTRE + inputs
                        : 4 * (2 + (kind == JF_GAUSSIAN ? 2U : 1U) * model->numbers + categories);
    return size >= model->first_neuron &&
           count_rows(size - model->first_neuron, model->stride, &model->neurons) &&
           kind <= JF_MATERN && (kind != 0 || model->neurons == 0) &&
           all_finite(hidden + JF_HIDDEN_HEAD,
                      (is_compact ? model->first_neuron : size) - JF_HIDDEN_HEAD);
}

static int is_size(const uint8_t *number)
{
    const uint32_t infinity = 0x7F800000U; /* the bits of NaNs and of negative numbers are larger */
    return jf_u32(number) < infinity;
}

static int check_bounds(const jetfeed_model *model)
{
    if (section_size(model, JF_BNDS) != JF_BOUNDS_SIZE)
        return 0;
    for (int at = 0; at < JF_BOUNDS_UPDATES; at += 4)
        if (!is_size(model->section[JF_BNDS] + at))
            return 0;
    return 1;
}

static int check_curves(const jetfeed_model *model, uint32_t rows)
{
    const uint8_t *curves = model->section[JF_CURV];
    return curves[JF_CURVE_KNOTS] >= 2 &&
           section_size(model, JF_CURV) == JF_CURVE_HEAD + 2 * rows * curves[JF_CURVE_KNOTS] &&
           is_size(curves + JF_CURVE_UNIT);
}

static int check_tables(const jetfeed_model *model, uint32_t categories)
{
    const uint8_t *margins = model->section[JF_MRGN];
    const uint32_t settings = (uint32_t)JF_SETTING_SIZE * model->numbers;
    const uint32_t rows = model->rows;
    const uint32_t codes = 2 * rows * margins[JF_MARGIN_KNOTS] + categories;
    if (section_size(model, JF_MRGN) != JF_MARGIN_HEAD + settings + codes ||
        margins[JF_MARGIN_KNOTS] < 2 || !is_size(margins + JF_MARGIN_UNIT))
        return 0;
    for (uint32_t at = JF_MARGIN_HEAD; at < JF_MARGIN_HEAD + settings; at += JF_SETTING_SIZE)
        if (!all_finite(margins + at, JF_SETTING_SIZE) ||
            !is_size(margins + at + JF_SETTING_GROWTH))
            return 0;
    return model->section[JF_CURV] == NULL || check_curves(model, rows);
}

static int check_tops(const jetfeed_model *model, unsigned columns)
{
    const uint8_t *tops = jf_tops(model);
    const uint32_t size = jf_u32(tops - 4);
    if (size < JF_TOPS_HEAD + JF_TOPS_ROW || size % JF_TOPS_ROW != JF_TOPS_HEAD)
        return 0;
    for (uint32_t at = JF_TOPS_HEAD; at < size; at += JF_TOPS_ROW)
        if (!is_size(tops + at + 4))
            return 0;
    return tops[JF_TOPS_SPEED] < columns &&
           (size == JF_TOPS_HEAD + JF_TOPS_ROW ||
            (tops[JF_TOPS_QUALITY] < columns && tops[JF_TOPS_QUALITY] != tops[JF_TOPS_SPEED]));
}

/* A section's first four bytes can be read before its size is checked, since the CRC follows it. */
static int check_sections(jetfeed_model *model)
{
    const uint8_t *head = model->section[JF_COLS];
    const uint8_t *margins = model->section[JF_MRGN];
    uint32_t categories;
    const unsigned count = head[0];
    model->measured = head[1];
    model->target = head[2];
    if (count < 2 || count > JETFEED_MAX_COLUMNS || head[1] >= count || head[2] >= count ||
        section_size(model, JF_COLS) != JF_COLS_HEAD + count * JF_COLUMN_SIZE ||
        !check_columns(model, count, margins != NULL ? margins[JF_MARGIN_AXIS] : JF_NO_COLUMN,
                       margins != NULL ? margins[JF_MARGIN_GROUP] : JF_NO_COLUMN, &categories))
        return 0;
    const uint32_t trend_size = 4 * (1 + categories) * (1U + model->numbers);
    return check_names(model, 3 * count + categories) &&
           section_size(model, JF_TRND) == trend_size &&
           all_finite(model->section[JF_TRND], trend_size) &&
           check_hidden(model, count - 1, categories) && check_bounds(model) &&
           count_rows(section_size(model, JF_REGION), 2 * (count - 1), &model->boxes) &&
           (model->tops == 0 || check_tops(model, count)) &&
           (margins == NULL || check_tables(model, categories));
}

jetfeed_status jetfeed_open(jetfeed_model *model, const void *bytes, size_t size)
{
    const uint8_t *file = (const uint8_t *)bytes;
    model->columns = 0;
    model->measured = 0;
    model->target = 0;
    if (file == NULL || size < 4 || jf_u32(file) != jf_u32((const uint8_t *)JF_MAGIC))
        return JETFEED_NOT_A_MODEL;
    if (size < JF_HEADER_SIZE + JF_CRC_SIZE || jf_u32(file + JF_HEADER_LENGTH) != size ||
        jf_crc32(file, size - JF_CRC_SIZE) != jf_u32(file + size - JF_CRC_SIZE))
        return JETFEED_DAMAGED;
    const uint32_t format = jf_u32(file + JF_HEADER_FORMAT);
    if (format < 1 || format > JETFEED_FORMAT_VERSION)
        return JETFEED_NEWER_FORMAT;
    const jetfeed_status status = find_sections(model, format, file + JF_HEADER_SIZE,
                                                (uint32_t)size - JF_HEADER_SIZE - JF_CRC_SIZE);
    if (status != JETFEED_OK)
        return status;
    if (!check_sections(model))
        return JETFEED_DAMAGED;
    model->columns = model->section[JF_COLS][0];
    return JETFEED_OK;
}

/* ---- Names ---- */

int jetfeed_column_count(const jetfeed_model *model)
{
    return model->columns;
}

int jetfeed_target_column(const jetfeed_model *model)
{
    return model->target;
}

int jetfeed_measured_column(const jetfeed_model *model)
{
    return model->measured;
}

float jetfeed_confidence(const jetfeed_model *model)
{
    return model->columns ? jf_f32(model->section[JF_BNDS] + JF_BOUNDS_CONFIDENCE) : 0;
}

static const char *skip_strings(const char *text, int count)
{
    for (; count > 0; text++)
        if (*text == 0)
            count--;
    return text;
}

static int same_text(const char *a, const char *b)
{
    while (*a != 0 && *a == *b) {
        a++;
        b++;
    }
    return *a == *b;
}

jetfeed_status jetfeed_describe(const jetfeed_model *model, int column, jetfeed_column *info)
{
    if (column < 0 || column >= model->columns)
        return JETFEED_BAD_COLUMN;
    const uint8_t *entry = jf_column(model, 0);
    int before = 0;
    for (; column > 0; column--, entry += JF_COLUMN_SIZE)
        before += 3 + entry[JF_COLUMN_CATEGORIES];
    info->name = skip_strings((const char *)model->section[JF_NAME], before);
    info->unit = skip_strings(info->name, 1);
    info->role = skip_strings(info->name, 2);
    info->categories = entry[JF_COLUMN_CATEGORIES];
    info->min = jf_f32(entry + JF_COLUMN_MIN);
    info->max = jf_f32(entry + JF_COLUMN_MAX);
    return JETFEED_OK;
}

int jetfeed_find_column(const jetfeed_model *model, const char *name)
{
    jetfeed_column info;
    int by_role = -1;
    for (int i = 0; *name != 0 && jetfeed_describe(model, i, &info) == JETFEED_OK; i++) {
        if (same_text(info.name, name))
            return i;
        if (by_role < 0 && same_text(info.role, name))
            by_role = i;
    }
    return by_role;
}

const char *jetfeed_category_name(const jetfeed_model *model, int column, int category)
{
    jetfeed_column info;
    if (jetfeed_describe(model, column, &info) != JETFEED_OK || category < 0 ||
        category >= info.categories)
        return NULL;
    return skip_strings(info.name, 3 + category);
}

int jetfeed_find_category(const jetfeed_model *model, int column, const char *name)
{
    for (int i = 0;; i++) {
        const char *known = jetfeed_category_name(model, column, i);
        if (known == NULL)
            return -1;
        if (same_text(known, name))
            return i;
    }
}

/* ---- The network ---- */

JF_FAST jetfeed_status scale(const uint8_t *column, float value, float *scaled)
{
    const float min = jf_f32(column + JF_COLUMN_MIN);
    const unsigned flags = column[JF_COLUMN_FLAGS];
    if (!jf_is_finite(value) || (flags & JF_LOGARITHM ? value <= 0 : flags != 0 && value < 0))
        return JETFEED_BAD_INPUT;
    const float distance = flags & JF_LOGARITHM ? jf_log(value / min) : value - min;
    *scaled = distance / jf_f32(column + JF_COLUMN_SPAN);
    return JETFEED_OK;
}

jetfeed_status jf_scale(const uint8_t *column, float value, float *scaled)
{
    return scale(column, value, scaled);
}

/* A row of the trend is an offset, then a slope for each number. */
JF_FAST void add_trend_row(const uint8_t *row, jf_point *point)
{
    float trend = point->trend + jf_f32(row);
    for (size_t k = 0; k < point->numbers; k++)
        trend += jf_f32(row + 4 + 4 * k) * point->x[k];
    point->trend = trend;
    if (point->unknown != JF_NO_COLUMN)
        point->slope += jf_f32(row + 4 + 4 * (size_t)point->unknown);
}

/* The trend is one shared row plus each category's. */
static void sum_trend(const jetfeed_model *model, jf_point *point)
{
    const size_t row_size = 4 * ((size_t)point->numbers + 1);
    point->trend = 0;
    point->slope = 0;
    add_trend_row(model->section[JF_TRND], point);
    for (unsigned i = 0; i < point->slots; i++)
        add_trend_row(model->section[JF_TRND] + row_size * (point->slot[i] + 1U), point);
}

jetfeed_status jf_point_read(const jetfeed_model *model, const float *values, unsigned unknown,
                             jf_point *point)
{
    unsigned numbers = 0;
    unsigned categories = 0;
    point->slots = 0;
    point->unknown = JF_NO_COLUMN;
    if (model->columns == 0)
        return JETFEED_NOT_A_MODEL;
    for (unsigned i = 0; i < model->columns; i++) {
        const uint8_t *column = jf_column(model, i);
        const unsigned count = column[JF_COLUMN_CATEGORIES];
        if (i == model->measured)
            continue;
        if (i == unknown) {
            point->unknown = numbers;
            point->x[numbers++] = 0;
        } else if (count == 0) {
            if (scale(column, values[i], &point->x[numbers++]) != JETFEED_OK)
                return JETFEED_BAD_INPUT;
        } else {
            const int category = (int)jf_clamp(values[i], 0, (float)(count - 1));
            if (!jf_is_finite(values[i]) || (float)category != values[i])
                return JETFEED_BAD_INPUT;
            point->slot[point->slots++] = (uint16_t)(categories + (unsigned)category);
            categories += count;
        }
    }
    point->numbers = numbers;
    sum_trend(model, point);
    return JETFEED_OK;
}

/* Clamped to the tested range, the hidden layer leaves what lies beyond it to the trend. */
static void clamp_inputs(const jetfeed_model *model, jf_point *point)
{
    for (unsigned k = 0; k < point->numbers && model->section[JF_HIDN][JF_HIDDEN_CLAMPED]; k++)
        point->x[k] = jf_clamp(point->x[k], 0, 1);
}

JF_INLINE float add_terms(const uint8_t *hidden, int kind, const jf_point *point,
                          const uint8_t *neuron, float sum)
{
    for (size_t k = 0; k < point->numbers; k++)
        if (k != point->unknown)
            sum += jf_input_term(hidden, kind, neuron, k, point->x[k]);
    return sum;
}

/* A neuron's sum, without the unknown's term. The kind is tested once, and not for each input. */
JF_FAST float neuron_sum(const jetfeed_model *model, int kind, const jf_point *point,
                         const uint8_t *neuron)
{
    const uint8_t *hidden = model->section[JF_HIDN];
    float sum =
        kind == JF_GAUSSIAN  ? add_terms(hidden, JF_GAUSSIAN, point, neuron, jf_f32(neuron + 4))
        : kind == JF_SIGMOID ? add_terms(hidden, JF_SIGMOID, point, neuron, jf_f32(neuron + 4))
                             : add_terms(hidden, JF_MATERN, point, neuron, 0);
    for (size_t i = 0; i < point->slots; i++)
        sum += jf_category_term(hidden, kind, neuron, point->numbers, i, point->slot[i]);
    return sum;
}

/* The neurons' weighted outputs, with the unknown at x if there is one. `cache` then holds the
 * first neurons' sums. Several activations in a row can share a vector instruction. */
JF_FAST float sum_neurons(const jetfeed_model *model, int kind, const jf_point *point,
                          const float *cache, float x)
{
    const uint8_t *hidden = model->section[JF_HIDN];
    float total = 0;
    for (uint32_t first = 0; first < model->neurons; first += GROUP) {
        const uint32_t left = model->neurons - first;
        float sums[GROUP] = {0};
        for (uint32_t j = 0; j < GROUP && j < left; j++) {
            const uint8_t *neuron = jf_neuron(model, first + j);
            sums[j] = cache != NULL && first + j < CACHED_NEURONS
                          ? cache[first + j]
                          : neuron_sum(model, kind, point, neuron);
            if (cache != NULL)
                sums[j] += jf_input_term(hidden, kind, neuron, point->unknown, x);
        }
        for (uint32_t j = 0; j < GROUP; j++)
            sums[j] = jf_activate(hidden, kind, sums[j]);
        for (uint32_t j = 0; j < GROUP && j < left; j++)
            total += jf_weight(hidden, kind, jf_neuron(model, first + j)) * sums[j];
    }
    return total;
}

/* The trend and the neurons, for inputs that have been clamped. Unless the build asks for small
 * code, each kind of neuron gets a loop of its own. */
static float network(const jetfeed_model *model, const jf_point *point, const float *cache, float x)
{
    const float trend = point->trend + point->slope * x;
    if (GROUP > 1 && model->kind == JF_SIGMOID)
        return trend + sum_neurons(model, JF_SIGMOID, point, cache, x);
    if (GROUP > 1 && model->kind == JF_GAUSSIAN)
        return trend + sum_neurons(model, JF_GAUSSIAN, point, cache, x);
    return trend + sum_neurons(model, model->kind, point, cache, x);
}

/* ---- The tables of format 2: a curve and two margins for each group, along one axis ---- */

static float magnitude(float x)
{
#ifdef __GNUC__
    return __builtin_fabsf(x); /* one instruction, and no call to libm */
#else
    return x < 0 ? -x : x;
#endif
}

/* A margin is stored as a byte whose square counts units, so that a small one has small steps. */
static float read_margin(const uint8_t *margins, unsigned code)
{
    return jf_f32(margins + JF_MARGIN_UNIT) * (float)(code * code);
}

/* The records' centre in another setting moves along the axis. What counts is the distance from it,
 * which is a straight line in the unknown. */
static void add_setting(const uint8_t *setting, float x, int is_unknown, jf_place *place)
{
    const float gain = jf_f32(setting + JF_SETTING_GAIN);
    const float rise = jf_f32(setting + JF_SETTING_RISE);
    const float centre = jf_f32(setting + JF_SETTING_START) + rise * jf_clamp(place->axis, 0, 1);
    const float distance = gain * (jf_clamp(x, 0, 1) - centre);
    const float slope = gain * ((is_unknown ? 1.0F : 0.0F) - rise * place->along);
    place->square[0] += distance * distance;
    place->square[1] += 2 * distance * slope;
    place->square[2] += slope * slope;
    place->beyond += jf_f32(setting + JF_SETTING_GROWTH) * magnitude(x - jf_clamp(x, 0, 1));
    if (is_unknown)
        place->growth = jf_f32(setting + JF_SETTING_GROWTH);
}

void jf_place_find(const jetfeed_model *model, const jf_point *point, jf_place *place)
{
    const uint8_t *margins = model->section[JF_MRGN];
    place->row = 0;
    place->axis = 0;
    place->along = 0;
    if (margins == NULL)
        return;
    if (model->group != JF_NO_COLUMN)
        place->row = (size_t)(point->slot[model->group] - model->first_slot);
    if (model->axis != JF_NO_COLUMN) {
        place->axis = point->x[model->axis];
        if (model->axis == point->unknown)
            place->along = 1;
    }
    place->square[0] = place->square[1] = place->square[2] = 0;
    place->beyond = 0;
    place->growth = 0;
    const uint8_t *setting = margins + JF_MARGIN_HEAD;
    for (unsigned k = 0; k < point->numbers; k++, setting += JF_SETTING_SIZE)
        add_setting(setting, point->x[k], k == point->unknown, place);
    const uint8_t *category_codes = setting + (size_t)2 * model->rows * margins[JF_MARGIN_KNOTS];
    for (unsigned i = 0; i < point->slots; i++) {
        const float added = read_margin(margins, category_codes[point->slot[i]]);
        place->square[0] += added * added;
    }
}

/* The index of the knot before a place on the axis, and the share of the way to the next one. */
ONE_COPY static size_t find_knot(size_t row, unsigned knots, float axis, float *share)
{
    const float position = axis * (float)(knots - 1);
    const unsigned knot = (unsigned)jf_clamp(position, 0, (float)(knots - 2));
    *share = position - (float)knot;
    return row * knots + knot;
}

/* Beyond its last knot a curve goes straight on. */
static float curve_at(const uint8_t *curves, size_t row, float axis)
{
    float share;
    const uint8_t *knot =
        curves + JF_CURVE_HEAD + 2 * find_knot(row, curves[JF_CURVE_KNOTS], axis, &share);
    const float before = (float)jf_i16(knot);
    return jf_f32(curves + JF_CURVE_UNIT) * (before + share * ((float)jf_i16(knot + 2) - before));
}

static float margin_at(const jetfeed_model *model, const jf_place *place, jf_side side, float u)
{
    const uint8_t *margins = model->section[JF_MRGN];
    const uint8_t *codes = margins + JF_MARGIN_HEAD + (size_t)JF_SETTING_SIZE * model->numbers;
    const float within = jf_clamp(u, 0, 1);
    const float axis = jf_clamp(place->axis + place->along * within, 0, 1);
    float share;
    codes += 2 * find_knot(place->row, margins[JF_MARGIN_KNOTS], axis, &share) + (side == JF_UPPER);
    const float before = read_margin(margins, codes[0]);
    const float own = before + share * (read_margin(margins, codes[2]) - before);
    const float others = place->square[0] + within * (place->square[1] + within * place->square[2]);
    return jf_sqrt(own * own + (others > 0 ? others : 0)) + place->beyond +
           place->growth * magnitude(u - within);
}

/* What the tables add to the network's output, on one side of the answer. */
float jf_tables(const jetfeed_model *model, const jf_place *place, jf_side side, float u)
{
    const uint8_t *curves = model->section[JF_CURV];
    const float curve =
        curves != NULL ? curve_at(curves, place->row, place->axis + place->along * u) : 0;
    if (side == JF_ESTIMATE || model->section[JF_MRGN] == NULL)
        return curve;
    const float margin =
        jf_f32(model->section[JF_BNDS] + JF_BOUNDS_WIDENING) * margin_at(model, place, side, u);
    return side == JF_LOWER ? curve - margin : curve + margin;
}

/* The scaled measured column. It leaves the point's inputs as the neurons see them. */
float jf_estimate(const jetfeed_model *model, jf_point *point)
{
    float curve = 0;
    if (model->section[JF_CURV] != NULL) {
        jf_place place;
        jf_place_find(model, point, &place);
        curve = jf_tables(model, &place, JF_ESTIMATE, 0);
    }
    clamp_inputs(model, point);
    return network(model, point, NULL, 0) + curve;
}

/* The most that a column can be at a question's quality, or JF_HUGE. */
float jf_top_speed(const jetfeed_model *model, const float *values, unsigned column)
{
    const uint8_t *tops = jf_tops(model);
    if (model->tops == 0 || column != tops[JF_TOPS_SPEED])
        return JF_HUGE;
    const uint8_t *row = tops + JF_TOPS_HEAD;
    const uint8_t *last = tops + jf_u32(tops - 4) - JF_TOPS_ROW;
    while (row < last && jf_f32(row) < values[tops[JF_TOPS_QUALITY]])
        row += JF_TOPS_ROW;
    return jf_f32(row + 4);
}

static float at_most(float value, float most)
{
    return value < most ? value : most;
}

jetfeed_status jetfeed_evaluate(const jetfeed_model *model, const float *values, float *measured)
{
    jf_point point;
    *measured = 0;
    const jetfeed_status status = jf_point_read(model, values, JF_NO_COLUMN, &point);
    if (status != JETFEED_OK)
        return status;
    const float scaled = jf_estimate(model, &point);
    if (!jf_is_reachable(scaled))
        return JETFEED_NO_SOLUTION;
    *measured = at_most(jf_unscale(jf_column(model, model->measured), scaled),
                        jf_top_speed(model, values, model->measured));
    return JETFEED_OK;
}

/* ---- Solving for an input ---- */

/* Regula falsi within the bracket. */
static void next_guess(jf_search *search)
{
    const float share = search->miss_last / (search->miss_last - search->miss_other);
    search->x = search->x_last + jf_clamp(share, 0, 1) * (search->x_other - search->x_last);
    if (search->x == search->x_last)
        search->steps = 0;
}

/* The root on the straight line that a side follows beyond one end of the tested range. A margin
 * may grow there faster than the trend brings the goal nearer, and then there is none. */
static float root_beyond(const jetfeed_model *model, const jf_place *place, jf_side side,
                         float slope, float end, float miss)
{
    const float outward = end == 0 ? -1 : 1;
    const float bend =
        jf_tables(model, place, side, end + outward) - jf_tables(model, place, side, end);
    const float own_slope = slope + outward * bend;
    const int heads_there = slope != 0 && own_slope != 0 && (own_slope > 0) == (slope > 0);
    return heads_there ? end - miss / own_slope : outward * JF_UNREACHABLE;
}

/* `grid` holds the network's output, and `slope` is the trend's. */
void jf_search_start(jf_search *search, const jetfeed_model *model, const jf_place *place,
                     jf_side side, const float grid[JF_GRID + 1], float slope)
{
    float first = 0;
    search->steps = JF_STEPS;
    for (int i = 0; i <= JF_GRID; i++) {
        const float x = (float)i * (1.0F / JF_GRID);
        const float miss = grid[i] + jf_tables(model, place, side, x) - search->goal;
        search->x_other = x;
        search->miss_other = miss;
        if (i == 0) {
            first = miss;
        } else if (search->miss_last * miss <= 0) {
            next_guess(search);
            return;
        }
        search->x_last = x;
        search->miss_last = miss;
    }
    const float last = search->miss_other;
    const int lies_below = slope == 0 ? first * first < last * last : first / slope > 0;
    search->steps = 0;
    search->x =
        root_beyond(model, place, side, slope, lies_below ? 0 : 1, lies_below ? first : last);
}

/* Anderson and Bjorck's rule: an end that stays put counts for less, so that both ends close in. */
void jf_search_step(jf_search *search, float f)
{
    const float miss = f - search->goal;
    if (miss * search->miss_last < 0) {
        search->x_other = search->x_last;
        search->miss_other = search->miss_last;
    } else {
        const float shrink = 1 - miss / search->miss_last;
        search->miss_other *= shrink > 0.1F ? shrink : 0.5F;
    }
    search->x_last = search->x;
    search->miss_last = miss;
    search->steps--;
    next_guess(search);
    if (search->steps == 0 && miss * miss > LARGEST_MISS * LARGEST_MISS)
        search->x = -JF_UNREACHABLE;
}

/* Replaces each goal with the value of the unknown that reaches it. */
static void find_roots(const jetfeed_model *model, const jf_point *point, const jf_place *place,
                       float goal[JF_SIDES])
{
    float cache[CACHED_NEURONS];
    float grid[JF_GRID + 1];
    jf_search search;
    const uint32_t cached = model->neurons < CACHED_NEURONS ? model->neurons : CACHED_NEURONS;
    for (uint32_t i = 0; i < cached; i++)
        cache[i] = neuron_sum(model, model->kind, point, jf_neuron(model, i));
    for (int i = 0; i <= JF_GRID; i++)
        grid[i] = network(model, point, cache, (float)i * (1.0F / JF_GRID));
    for (jf_side side = JF_ESTIMATE; side < JF_SIDES; side++) {
        search.goal = goal[side];
        jf_search_start(&search, model, place, side, grid, point->slope);
        while (search.steps > 0)
            jf_search_step(&search, network(model, point, cache, search.x) +
                                        jf_tables(model, place, side, search.x));
        goal[side] = search.x;
    }
}

/* ---- Answers ---- */

/* Applies the one pair of margins of format 1. With sign +1: a prediction and its bounds. With -1:
 * a required value, and the predictions whose lower and upper bounds just reach it. */
void jf_goals(const jetfeed_model *model, float centre, float sign, float goal[JF_SIDES])
{
    const uint8_t *bounds = model->section[JF_BNDS];
    const float widening =
        model->section[JF_MRGN] == NULL ? sign * jf_f32(bounds + JF_BOUNDS_WIDENING) : 0;
    goal[JF_ESTIMATE] = centre;
    goal[JF_LOWER] = centre - widening * jf_f32(bounds + JF_BOUNDS_BELOW);
    goal[JF_UPPER] = centre + widening * jf_f32(bounds + JF_BOUNDS_ABOVE);
}

/* `spot` holds each input as the boxes do: a category's index, or a number scaled to 0..255. */
static int is_in_tested_region(const jetfeed_model *model, const uint8_t *spot)
{
    const size_t inputs = model->columns - 1U;
    const uint8_t *box = model->section[JF_REGION];
    for (uint32_t i = 0; i < model->boxes; i++, box += 2 * inputs) {
        size_t k = 0;
        /* NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): every input is set */
        while (k < inputs && spot[k] >= box[2 * k] && spot[k] <= box[2 * k + 1])
            k++;
        if (k == inputs)
            return 1;
    }
    return 0;
}

uint8_t jf_spot(const uint8_t *column, float value)
{
    float scaled = 0;
    if (column[JF_COLUMN_CATEGORIES] != 0)
        return (uint8_t)value;
    (void)jf_scale(column, value, &scaled);
    return (uint8_t)(jf_clamp(scaled, 0, 1) * 255 + 0.5F);
}

static int is_outside(const uint8_t *column, float value)
{
    const float min = jf_f32(column + JF_COLUMN_MIN);
    const float max = jf_f32(column + JF_COLUMN_MAX);
    /* For rounding in a change of unit: 60 ksi is 4137 bar, near enough. */
    const float rounding = jf_clamp(1e-3F * magnitude(value), 0, 1e-2F * (max - min));
    const float slack = 1e-3F * (float)column[JF_COLUMN_SLACK];
    const float end = jf_clamp(value, min, max);
    const float beyond = magnitude(value - end);
    return beyond > rounding && beyond > end * slack;
}

static void raise_flags(const jetfeed_model *model, const float *values, unsigned answered,
                        jetfeed_answer *answer)
{
    uint8_t spot[JETFEED_MAX_COLUMNS];
    unsigned inputs = 0;
    for (unsigned i = 0; i < model->columns; i++) {
        const uint8_t *column = jf_column(model, i);
        const float value = i == answered ? answer->value : values[i];
        const int is_prediction = i == answered && i == model->measured;
        /* A prediction may pass the records' extremes, unless it was cut off at zero. */
        if (is_prediction ? column[JF_COLUMN_FLAGS] != 0 && value == 0
                          : column[JF_COLUMN_CATEGORIES] == 0 && is_outside(column, value))
            answer->outside |= (uint32_t)1 << i;
        if (i != model->measured && model->boxes != 0)
            spot[inputs++] = jf_spot(column, value);
    }
    if (answer->outside != 0)
        answer->flags = JETFEED_OUTSIDE;
    else if (model->boxes != 0 && !is_in_tested_region(model, spot))
        answer->flags = JETFEED_FAR;
}

/* Caps an answered speed, and flags a given one that is too fast by more than rounding. */
static void hold_to_top_speed(const jetfeed_model *model, const float *values, unsigned answered,
                              jetfeed_answer *answer)
{
    const unsigned speed = jf_tops(model)[JF_TOPS_SPEED];
    if (answered == jf_tops(model)[JF_TOPS_QUALITY])
        return;
    const float top = jf_top_speed(model, values, speed);
    if (answered == speed) {
        answer->value = at_most(answer->value, top);
        answer->lower = at_most(answer->lower, top);
        answer->upper = at_most(answer->upper, top);
    } else if (values[speed] - top > 1e-3F * top) {
        answer->outside |= (uint32_t)1 << speed;
        answer->flags = JETFEED_OUTSIDE;
    }
}

/* Fills a zeroed answer from a scaled value and its two bounds, which come in either order. */
jetfeed_status jf_answer(const jetfeed_model *model, const float *values, unsigned column,
                         const float scaled[JF_SIDES], jetfeed_answer *answer)
{
    const uint8_t *answered = jf_column(model, column);
    if (!jf_is_reachable(scaled[JF_ESTIMATE]))
        return JETFEED_NO_SOLUTION;
    answer->value = jf_unscale(answered, scaled[JF_ESTIMATE]);
    answer->lower = answer->value;
    answer->upper = answer->value;
    for (jf_side side = JF_LOWER; side < JF_SIDES; side++) {
        const float bound = jf_unscale(answered, scaled[side]);
        if (bound < answer->lower)
            answer->lower = bound;
        if (bound > answer->upper)
            answer->upper = bound;
    }
    /* Where a margin changes faster than the network, both roots can lie above the value. Then no
     * lower one is known to hold. */
    if (model->section[JF_MRGN] != NULL && scaled[JF_LOWER] > scaled[JF_ESTIMATE] &&
        scaled[JF_UPPER] > scaled[JF_ESTIMATE])
        answer->lower = jf_unscale(answered, -JF_UNREACHABLE);
    raise_flags(model, values, column, answer);
    if (model->tops != 0)
        hold_to_top_speed(model, values, column, answer);
    return JETFEED_OK;
}

jetfeed_status jetfeed_solve(const jetfeed_model *model, const float *values, int column,
                             jetfeed_answer *answer)
{
    const unsigned unknown = (unsigned)column;
    jf_point point;
    jf_place place;
    float scaled[JF_SIDES];
    answer->value = 0;
    answer->lower = 0;
    answer->upper = 0;
    answer->flags = 0;
    answer->outside = 0;
    if (model->columns != 0 &&
        (unknown >= model->columns || jf_column(model, unknown)[JF_COLUMN_CATEGORIES] != 0))
        return JETFEED_BAD_COLUMN;
    const jetfeed_status status = jf_point_read(model, values, unknown, &point);
    if (status != JETFEED_OK)
        return status;
    jf_place_find(model, &point, &place);
    clamp_inputs(model, &point);
    if (unknown == model->measured) {
        jf_goals(model, network(model, &point, NULL, 0), 1, scaled);
        for (jf_side side = JF_ESTIMATE; side < JF_SIDES; side++)
            scaled[side] += jf_tables(model, &place, side, 0);
    } else {
        if (jf_scale(jf_column(model, model->measured), values[model->measured], scaled) !=
            JETFEED_OK)
            return JETFEED_BAD_INPUT;
        jf_goals(model, scaled[0], -1, scaled);
        find_roots(model, &point, &place, scaled);
    }
    return jf_answer(model, values, unknown, scaled, answer);
}

jetfeed_status jetfeed_predict(const jetfeed_model *model, const float *values,
                               jetfeed_answer *answer)
{
    return jetfeed_solve(model, values, model->target, answer);
}
