/* jetfeed's controller library: answers questions from a .jfm model file.
 *
 * Copy this header and jetfeed.c into your firmware. They are C99 and use no heap, no libc, no
 * libm and no mutable global. The model is read in place, at any alignment and on either byte
 * order, and any number of threads may ask one model at once.
 *
 * A question is an array with one float for each of the model's columns, in the units of the
 * training file. A category is given as its index. The entry of the answered column is not read.
 *
 *     jetfeed_model model;
 *     jetfeed_answer answer;
 *     if (jetfeed_open(&model, bytes, size) == JETFEED_OK &&
 *         jetfeed_predict(&model, values, &answer) == JETFEED_OK && answer.flags == 0)
 *         set_feed(answer.lower);
 */
#ifndef JETFEED_H
#define JETFEED_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define JETFEED_VERSION "1.0.0"
#define JETFEED_FORMAT_VERSION 1
#define JETFEED_MAX_COLUMNS 32

typedef enum {
    JETFEED_OK = 0,
    JETFEED_NOT_A_MODEL = 1,  /* the bytes are no model file, or the model was never opened */
    JETFEED_DAMAGED = 2,      /* wrong length, wrong checksum or impossible contents */
    JETFEED_NEWER_FORMAT = 3, /* the file needs a later version of this library */
    JETFEED_BAD_COLUMN = 4,   /* no such column, or a category where a number is needed */
    JETFEED_BAD_INPUT = 5,    /* NaN, infinity, no such category, or an impossible sign */
    JETFEED_NO_SOLUTION = 6   /* no value of the column gives what was asked */
} jetfeed_status;

/* Bits of jetfeed_answer.flags. Treat any bit, also one not named here, as "not tested". */
#define JETFEED_OUTSIDE 1U /* a column lies outside its tested range */
#define JETFEED_FAR 2U     /* every column is in range, but no record lies near the question */

/* After an error every field is zero. No field is ever NaN or infinite. */
typedef struct {
    float value;
    float lower; /* one-sided bound at jetfeed_confidence(); for a speed, the safe speed */
    float upper;
    uint32_t flags;
    uint32_t outside; /* bit i is set when column i lies outside its tested range */
} jetfeed_answer;

/* The strings are UTF-8 and point into the model's bytes. */
typedef struct {
    const char *name;
    const char *unit; /* "" when there is none */
    const char *role; /* "speed", "depth", "thickness", "pressure", ... or "" */
    int categories;   /* 0 for a number column */
    float min;        /* the tested range of a number column */
    float max;
} jetfeed_column;

/* A view of a model's bytes, which must outlive it. Its fields are private. */
typedef struct {
    const uint8_t *section[8];
    uint32_t neurons;
    uint32_t boxes;
    uint32_t stride;
    uint32_t reserved[4];
    uint8_t columns;
    uint8_t measured;
    uint8_t target;
    uint8_t numbers;
} jetfeed_model;

/* Checks a whole model file of exactly `size` bytes, and makes `model` a view of it. */
jetfeed_status jetfeed_open(jetfeed_model *model, const void *bytes, size_t size);

/* Answers the model's target column, with bounds and flags. */
jetfeed_status jetfeed_predict(const jetfeed_model *model, const float *values,
                               jetfeed_answer *answer);

/* Answers any number column from all the others. Of several solutions it takes the smallest. */
jetfeed_status jetfeed_solve(const jetfeed_model *model, const float *values, int column,
                             jetfeed_answer *answer);

/* One bare pass through the network: the measured column, without bounds or flags. */
jetfeed_status jetfeed_evaluate(const jetfeed_model *model, const float *values, float *measured);

/* The length of a question. */
int jetfeed_column_count(const jetfeed_model *model);

/* The column that jetfeed_predict answers. */
int jetfeed_target_column(const jetfeed_model *model);

/* The column that was fitted: depth, where depth was measured and speed is the target. */
int jetfeed_measured_column(const jetfeed_model *model);

/* How often each bound is meant to hold, such as 0.95. */
float jetfeed_confidence(const jetfeed_model *model);

/* Fills in a column's name, unit and tested range. */
jetfeed_status jetfeed_describe(const jetfeed_model *model, int column, jetfeed_column *info);

/* The index of the column with exactly this name or, failing that, this role; else -1. */
int jetfeed_find_column(const jetfeed_model *model, const char *name);

/* The index of the category with exactly this name, or -1. */
int jetfeed_find_category(const jetfeed_model *model, int column, const char *name);

/* The name of a category, or NULL. */
const char *jetfeed_category_name(const jetfeed_model *model, int column, int category);

/* A few words of English for a status. */
const char *jetfeed_status_text(jetfeed_status status);

/* ---- Nothing below is public: it is shared by the library's own files, and may change. ---- */
#ifdef JETFEED_INTERNAL

/* The layout of a model file, as docs/model-format.md gives it. */
#define JF_MAGIC "JFM\032"
#define JF_TAGS "COLSNAMETRNDHIDNBNDSNEAR"
enum {
    JF_COLS,
    JF_NAME,
    JF_TRND,
    JF_HIDN,
    JF_BNDS,
    JF_NEAR,
    JF_SECTIONS
};
enum {
    JF_HEADER_SIZE = 12,
    JF_SECTION_HEAD = 8,
    JF_CRC_SIZE = 4,

    JF_COLS_HEAD = 4,
    JF_COLUMN_SIZE = 16,
    JF_COLUMN_FLAGS = 0,
    JF_COLUMN_CATEGORIES = 1,
    JF_COLUMN_MIN = 4,
    JF_COLUMN_MAX = 8,
    JF_COLUMN_SPAN = 12,
    JF_LOGARITHM = 1,
    JF_NON_NEGATIVE = 2,

    JF_HIDDEN_KIND = 0,
    JF_HIDDEN_HELD = 1,
    JF_HIDDEN_HEAD = 4,
    JF_GAUSSIAN = 1,
    JF_SIGMOID = 2,

    JF_BOUNDS_CONFIDENCE = 0,
    JF_BOUNDS_BELOW = 4,
    JF_BOUNDS_ABOVE = 8,
    JF_BOUNDS_SCATTER = 12,
    JF_BOUNDS_WIDENING = 16,
    JF_BOUNDS_UPDATES = 20,
    JF_BOUNDS_SIZE = 24,

    JF_GRID = 4,  /* a solve first samples the tested range at JF_GRID + 1 points */
    JF_STEPS = 9, /* and then refines each of its three answers at most this often */
    JF_NO_COLUMN = 255
};

/* Forced inline where the processor loads unaligned words: four byte reads then become one. */
#if defined(__GNUC__) && !defined(__ARM_ARCH_6M__)
#define JF_INLINE static inline __attribute__((always_inline))
#else
#define JF_INLINE static inline
#endif

/* Forced inline unless the build asks for small code. */
#ifdef __OPTIMIZE_SIZE__
#define JF_FAST static inline
#else
#define JF_FAST JF_INLINE
#endif

typedef union {
    float number;
    uint32_t bits;
} jf_word;

/* A question in scaled form. */
typedef struct {
    float x[JETFEED_MAX_COLUMNS];       /* the number inputs, as the hidden layer sees them */
    uint16_t slot[JETFEED_MAX_COLUMNS]; /* each category's place among all the model's categories */
    unsigned slots;
    unsigned unknown; /* the index in x of the input being solved for, or JF_NO_COLUMN */
    float trend;      /* the trend, less the unknown's term */
    float slope;      /* the trend's slope along the unknown */
} jf_point;

/* The search for one root of f(x) = goal. */
typedef struct {
    float goal;
    float x; /* where to evaluate f next, and at the end the root */
    float x_last;
    float miss_last;
    float x_other; /* the bracket's other end */
    float miss_other;
    int steps; /* evaluations left */
} jf_search;

JF_INLINE uint32_t jf_u32(const uint8_t *p)
{
    return (uint32_t)p[0] | (uint32_t)p[1] << 8 | (uint32_t)p[2] << 16 | (uint32_t)p[3] << 24;
}

JF_INLINE float jf_f32(const uint8_t *p)
{
    jf_word word;
    word.bits = jf_u32(p);
    return word.number;
}

/* Tests the bits, so that it survives -ffast-math. */
JF_INLINE int jf_is_finite(float value)
{
    jf_word word;
    word.number = value;
    return (word.bits & 0x7F800000U) != 0x7F800000U;
}

/* NaN becomes `low`. */
JF_INLINE float jf_clamp(float value, float low, float high)
{
    const float raised = value > low ? value : low;
    return raised < high ? raised : high;
}

JF_INLINE const uint8_t *jf_column(const jetfeed_model *model, unsigned column)
{
    return model->section[JF_COLS] + JF_COLS_HEAD + (size_t)column * JF_COLUMN_SIZE;
}

/* e^x = 2^k e^r with |r| <= ln(2)/2, and e^r by its series. Saturates at x = +-80. */
JF_FAST float jf_exp(float x)
{
    const float held = jf_clamp(x, -80.0F, 80.0F);
    const int32_t biased = (int32_t)(held * 1.44269504F + 127.5F);
    const float k = (float)(biased - 127);
    const float r = (held - k * 0.693359375F) + k * 2.12194440e-4F;
    const float r2 = r * r;
    const float high = (1.0F / 24 + r * (1.0F / 120)) + r2 * (1.0F / 720);
    jf_word power;
    power.bits = (uint32_t)biased << 23;
    return (1.0F + (r + r2 * ((0.5F + r * (1.0F / 6)) + r2 * high))) * power.number;
}

/* ln x = k ln 2 + 2 atanh((m - 1)/(m + 1)), with x = 2^k m and m within a factor sqrt(2) of 1. */
JF_FAST float jf_log(float x)
{
    jf_word word;
    word.number = x;
    const uint32_t biased = (word.bits + (0x3F800000U - 0x3F3504F3U)) >> 23;
    word.bits -= (biased - 127U) << 23;
    const float s = (word.number - 1.0F) / (word.number + 1.0F);
    const float s2 = s * s;
    const float series = 2.0F / 3 + s2 * (2.0F / 5 + s2 * (2.0F / 7 + s2 * (2.0F / 9)));
    return (float)((int32_t)biased - 127) * 0.693147181F + s * (2.0F + s2 * series);
}

uint32_t jf_crc32(const uint8_t *bytes, size_t size);
jetfeed_status jf_scale(const uint8_t *column, float value, float *scaled);
jetfeed_status jf_point_read(const jetfeed_model *model, const float *values, unsigned unknown,
                             jf_point *point);
float jf_neuron_output(const jetfeed_model *model, const jf_point *point, uint32_t neuron);
float jf_network(const jetfeed_model *model, const jf_point *point);
void jf_goals(const jetfeed_model *model, float centre, float sign, float goal[3]);
void jf_search_start(jf_search *search, const float grid[JF_GRID + 1], float slope, float goal);
void jf_search_step(jf_search *search, float f);
jetfeed_status jf_answer(const jetfeed_model *model, const float *values, unsigned column,
                         const float scaled[3], jetfeed_answer *answer);

#endif /* JETFEED_INTERNAL */

#ifdef __cplusplus
}
#endif

#endif /* JETFEED_H */
