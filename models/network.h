/* A model in double precision, as training builds it. Every kind has this one shape:
 *
 *     scaled measured value = trend(x, categories) + curve(axis, group)
 *                             + sum of weight * neuron(x, categories)
 *
 * The arrays are laid out as in the model file (docs/model-format.md). */
#ifndef MODELS_NETWORK_H
#define MODELS_NETWORK_H

#include "data/records.h"
#include "models/experience/footing.h"
#include "models/experience/plates.h"
#include "models/experience/top_speeds.h"
#include "models/tables.h"

typedef enum {
    HIDDEN_NONE,
    HIDDEN_GAUSSIAN,
    HIDDEN_SIGMOID,
    HIDDEN_MATERN
} hidden_kind;

enum {
    LARGEST_CENTRE_CODE = UINT8_MAX,
    LARGEST_WEIGHT_CODE = INT16_MAX
};

/* What Matern neurons share. Each gives (1 + linear r + square r^2) e^-r, where r^2 is the sum of
 * (rate * distance)^2 over the inputs, and two different categories are a distance of 1 apart. */
typedef struct {
    double unit; /* every weight is a whole number of these */
    double linear;
    double square;
    double rates[LIMIT_MODEL_COLUMNS]; /* of the number inputs, then of the category inputs */
} matern_shape;

/* A number is scaled to (v - min)/span, or to ln(v/min)/span. The limits are floats because the
 * file's are: training then sees the very scale that the controller does. */
typedef struct {
    size_t categories; /* 0 for a number */
    bool logarithm;
    bool non_negative;
    float min;
    float max;
    float span;
    double slack; /* the share by which a value may pass the limits without a flag */
} scaling;

/* On the scaled measured column. Format 1 has these margins only; in format 2 they are the typical
 * ones. */
typedef struct {
    double confidence;
    double below;
    double above;
    double scatter;  /* the standard deviation of the errors */
    double widening; /* what updates have multiplied the margins by */
    uint32_t updates;
} bounds;

typedef enum {
    BOUNDS_UNKNOWN, /* the file does not say */
    BOUNDS_CONFORMAL,
    BOUNDS_PARAMETRIC,
    BOUNDS_METHODS
} bounds_method;

extern const char *const bounds_method_names[BOUNDS_METHODS];

typedef struct {
    char form[48]; /* what users are told that it is; release 1.0 did not write it */
    char kind[16];
    char solver[16];
    bounds_method bounds_method;
    uint32_t records;
    uint64_t checksum;
    bool simulated;
} provenance;

static inline const char *provenance_form(const provenance *of)
{
    return of->form[0] != '\0' ? of->form : of->kind;
}

typedef struct {
    scaling columns[LIMIT_MODEL_COLUMNS];
    size_t column_count;
    size_t measured;
    size_t numbers;    /* number inputs */
    size_t slots;      /* category inputs */
    size_t categories; /* in all category inputs together */
    double *trend;     /* (1 + categories) rows of an offset and `numbers` slopes */
    hidden_kind hidden;
    bool clamped; /* the hidden layer sees its inputs clamped to the tested range */
    size_t neurons;
    double *weights; /* a row of network_stride for each neuron */
    matern_shape matern;
    knot_tables tables;
    bounds bounds;
    uint8_t *region; /* the tested region: for each box, a low and a high byte for each input */
    size_t region_boxes;
    tested_plates plates;
    top_speeds tops;
    footing footing;
    provenance origin;
    unsigned format; /* of its file */
} network;

/* A neuron's row: its weight, its bias, its number inputs' terms, then one term for each category.
 * A Matern neuron has no bias, a centre for each number input, and a slot for each category input.
 */
enum {
    NEURON_WEIGHT,
    NEURON_BIAS,
    NEURON_INPUTS
};

/* A network with a zero trend and no neurons, scaled to `part` of the records. Bit k of
 * `logarithms` asks for a logarithm of column k. */
void network_create(network *out, const records *all, subset part, uint32_t logarithms);

/* Counts the inputs from `columns`, and allocates a zero trend. */
void network_shape(network *of);

/* Gives the network `neurons` zeroed neurons in place of those it had. */
void network_set_hidden(network *of, hidden_kind kind, size_t neurons);

/* The length of a neuron's row, and where in it the category terms begin. */
size_t network_stride(const network *of);
size_t network_category_terms(const network *of);

size_t network_trend_size(const network *of);

/* The index among the number inputs of a column. */
size_t network_number_index(const network *of, size_t column_index);

/* The slot of a category column's first category. */
size_t network_first_slot(const network *of, size_t column_index);

double scaling_apply(const scaling *scale, double value);
double scaling_undo(const scaling *scale, double scaled);

/* Splits a record into its scaled numbers and its categories' slots. */
void network_read_row(const network *of, const double *row, double *x, uint16_t *slot);

double network_trend(const network *of, const double *x, const uint16_t *slot);

/* The output of the neuron with the given row, before its weight. */
double network_neuron(const network *of, const double *neuron, const double *x,
                      const uint16_t *slot);

/* The rows of the tables. */
size_t network_rows(const network *of);

/* The row of the tables that a record belongs to. */
size_t network_row_of(const network *of, const double *row);

/* The scaled measured column for a record. */
double network_scaled(const network *of, const double *row);

/* A network with the same columns, and a zero trend. */
network network_like(const network *original);

/* A scaled value of a record's measured column, in its unit and within any top speed. */
double network_answer(const network *of, const double *row, double scaled);

/* The measured column for a record, in its unit. Only for checking the file against the fit: what
 * users see comes from infer/. */
double network_predict(const network *of, const double *row);

/* Makes `first` the mean of itself and `count - 1` networks that follow it in the array. */
void network_average(network *first, size_t count);

void network_free(network *of);

#endif
