/* What is known of a column apart from its values, and how a header and a user name it. */
#ifndef DATA_COLUMN_H
#define DATA_COLUMN_H

#include <stdint.h>

#include "base/error.h"
#include "data/limits.h"
#include "data/role.h"
#include "data/unit.h"

#define NO_COLUMN SIZE_MAX

typedef struct {
    char *name;
    unit unit;
    role role;
    text_list categories; /* empty for a number column; a value is an index into it */
    bool takes_grades;    /* a material that it lacks is answered by one of the same family */
    bool has_cuts[LIMIT_CATEGORIES]; /* then: of each material */
} column;

/* Splits a header such as "Abrasive flow [g/s]" into its title, which is returned, and its unit. */
char *column_split_header(const char *header, unit *found);

/* The column that a user means by `name`: the one so named, in any spelling, or else the only one
 * with the role that the name suggests. Depth and thickness stand for each other. */
size_t column_find(const column *columns, size_t count, const char *name);

/* The column that stands for `wanted` in another file: by name, or else by role. */
size_t column_find_match(const column *columns, size_t count, const column *wanted);

/* The only column with this role, or NO_COLUMN. */
size_t column_find_role(const column *columns, size_t count, role meaning);

/* column_find, with an error that suggests the nearest name. */
bool column_require(const column *columns, size_t count, const char *name, size_t *index,
                    error *err);

/* Whether two names are one in a column of this role: spellings of a material, or of a quality. */
bool column_same_name(role meaning, const char *a, const char *b);

/* The category that a name means, or the number of categories: the one so spelled, or else the
 * only one that is the same material or quality. */
size_t column_find_category(const column *of, const char *name);

/* Reads a typed value: a number with an optional unit, or a category's name. */
bool column_parse_value(const column *of, const char *text, double *value, error *err);

/* "speed [mm/s]", or just the name where there is no unit. */
char *column_label(const char *name, const unit *of);

column column_copy(const column *original);
void column_free(column *of);

static inline bool column_is_category(const column *of)
{
    return of->categories.count > 0;
}

#endif
