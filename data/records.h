/* The complete records that a model is trained or judged on, in the model's columns and units. */
#ifndef DATA_RECORDS_H
#define DATA_RECORDS_H

#include <math.h>

#include "data/history/history.h"
#include "data/limits.h"
#include "data/table.h"

/* A setting that is no input because the records never varied it on its own. The model holds only
 * for these values of it. */
typedef struct {
    column column;    /* without categories */
    size_t parent;    /* the category column that determines it, or NO_COLUMN for a constant */
    text_list values; /* as text: one for each of the parent's categories, or just one */
} fixed_setting;

/* What is known of a value. Either end may be infinite, and they are equal where it was measured.
 */
typedef struct {
    double low;
    double high;
} interval;

/* What a model takes from the handbook law and the machine file. */
typedef struct {
    bool is_used;
    bool lacks_cuts[LIMIT_CATEGORIES]; /* for each material */
    double usual[LIMIT_MODEL_COLUMNS]; /* what a setting is where a question leaves it out, or 0 */
    interval cut[LIMIT_MODEL_COLUMNS]; /* of the thickness and the law's settings; else zero */
    /* These two are for training only. */
    double machinability[LIMIT_CATEGORIES]; /* 0 for a material that the handbook lacks */
    interval covered[LIMIT_MODEL_COLUMNS];  /* besides the records' own range; zero for none */
} handbook_basis;

/* The columns of a model, in the file's order. */
typedef struct {
    column columns[LIMIT_MODEL_COLUMNS];
    size_t count;
    size_t target;   /* the column that is answered */
    size_t measured; /* the column that is fitted */
    fixed_setting *fixed;
    size_t fixed_count;
    handbook_basis handbook;
    double max_speed; /* for training: the machine file's, in the unit of the speed; or 0 */
} schema;

typedef struct {
    schema schema;
    size_t count;
    double *values; /* a row of schema.count for each record */
    record_origin *origins;
    double *groups; /* the value of the --group column, or NULL */
    /* Where they have a history: what each record says of the limit speed, else NULL. A pass is
     * {speed, INFINITY} and a failure {0, speed}. A stepped test is one record, from its last pass
     * to its first failure, and its speed is their geometric mean. */
    interval *known;
    history history;
    text_list files;
    text_list file_names; /* `files` without the sheets */
    bool simulated;
} records;

/* Some of the records, by their indexes. */
typedef struct {
    uint32_t *index;
    size_t count;
} subset;

static inline const double *records_row(const records *of, size_t record)
{
    return of->values + record * of->schema.count;
}

/* A record's category in a column; 0 for NO_COLUMN, so that all the records are then one group. */
static inline size_t records_category(const records *of, size_t record, size_t column_index)
{
    return column_index != NO_COLUMN ? (size_t)records_row(of, record)[column_index] : 0;
}

/* What a record says of the measured column. */
static inline interval records_known(const records *of, size_t record)
{
    const double value = records_row(of, record)[of->schema.measured];
    return of->known != NULL ? of->known[record] : (interval){value, value};
}

/* Whether its measured column is the limit, or near it, and not just a bound on one side. */
static inline bool records_is_limit(const records *of, size_t record)
{
    return of->known == NULL || (of->known[record].low > 0 && isfinite(of->known[record].high));
}

static inline record_kind records_kind(const records *of, size_t record)
{
    return of->history.facts != NULL ? of->history.facts[record].kind : RECORD_LIMIT;
}

/* Whether they are a shop's records: with results, charts or times, and not measurements alone. */
static inline bool records_are_of_shop(const records *of)
{
    return of->history.facts != NULL;
}

/* A row's level of quality, from its column or a fixed setting; NaN for a name without a level,
 * and 1 where nothing names a quality. */
double schema_quality_level(const schema *of, const double *row);

size_t records_count_limits(const records *of);

/* The rows of some records, one after another. */
double *records_copy_rows(const records *of, subset part);

/* Fails on a negative speed, depth or thickness. */
bool records_check_sign(const table *from, size_t source, error *err);

/* Fails where a column of bare numbers would be taken as `assumed`, or as all alike, though another
 * column names their units. */
bool records_check_unit(const table *from, size_t source, const unit *assumed, error *err);

/* Marks in `keep` the records that have a value in all of `sources`, warns of the others, and
 * returns how many are kept. */
size_t records_find_complete(const table *from, const size_t *sources, size_t count, bool *keep,
                             message_list *warnings);

/* Fills in everything but the schema, from the kept records of the table's columns `sources`. A
 * column whose source is NO_COLUMN has its usual value, or zero. */
void records_gather(records *out, const table *from, const size_t *sources, const bool *keep);

/* Bit k is set if column k is a number above zero in every record, and so has a logarithm. Nozzle
 * hours as an input never have one: a nozzle starts at 0, and wears as an exponential in them. */
uint32_t records_positive_columns(const records *all);

/* Identifies the values, whatever form the file had: 64-bit FNV-1a over them as floats. */
uint64_t records_checksum(const records *of);

/* "line 12", with the file's name where there are several. */
char *records_place(const text_list *files, record_origin origin);

/* Leaves plain measurements, without `known` and `history`. */
void records_forget_history(records *of);

void records_free(records *of);

/* How many columns and fixed settings have a role. Depth and thickness count as one role. */
size_t schema_count_role(const schema *of, role meaning);

/* The material, or else the column with the most categories that is no quality; or NO_COLUMN. */
size_t schema_main_category(const schema *of);

/* The level of quality that all the speeds have, or NaN where it varies or is not known. */
double schema_only_quality(const schema *of);

schema schema_copy(const schema *original);
void schema_free(schema *of);

/* The first `count` indexes. */
subset subset_all(size_t count);
subset subset_copy(subset original);
void subset_free(subset *of);

#endif
