/* What the tests share. Each test program runs in a scratch folder of its own, and whatever these
 * functions return lives until the program ends. */
#ifndef TESTS_SUPPORT_H
#define TESTS_SUPPORT_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>
#include <jansson.h>

#include "base/memory.h"
#include "data/select/select.h"
#include "models/model.h"

#define TEST(name) static void name(void **state __attribute__((unused)))

#define RUN_TESTS(...)                                                                             \
    int main(void)                                                                                 \
    {                                                                                              \
        const struct CMUnitTest tests[] = {__VA_ARGS__};                                           \
        return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);                        \
    }

#define CASE(name) cmocka_unit_test(name)

/* cmocka's failures do not return, but its header does not say so. */
#define FAIL_TEST(...)                                                                             \
    do {                                                                                           \
        fail_msg(__VA_ARGS__);                                                                     \
        abort();                                                                                   \
    } while (0)

#define assert_near(actual, expected, tolerance)                                                   \
    check_between((actual), (expected) - (tolerance), (expected) + (tolerance), #actual, __LINE__)
#define assert_relative(actual, expected, share)                                                   \
    assert_near(actual, expected, fabs((double)(expected)) * (share))
#define assert_between(actual, low, high) check_between((actual), (low), (high), #actual, __LINE__)

void check_between(double actual, double low, double high, const char *what, int line);
void assert_contains(const char *text, const char *part);
void assert_lacks(const char *text, const char *part);

int scratch_enter(void **state);
int scratch_leave(void **state);

/* Has a block freed when the program ends. */
void *keep(void *block);

PRINTF_LIKE(1, 2) const char *formatted(const char *format, ...);

/* The messages' texts, joined with spaces. */
const char *texts_of(const message_list *list);

/* A file of the checkout. */
const char *source_path(const char *name);

/* A file of the outside reference data. The test is skipped where it is absent. */
const char *reference_path(const char *name);

#define SAMPLE source_path("data/sets/mild-steel-simulated.csv")

void write_bytes(const char *path, const void *bytes, size_t size);
void write_text(const char *path, const char *text);
buffer read_bytes(const char *path);
const char *read_text(const char *path);

typedef struct {
    int status;
    const char *out;
    const char *err;
} outcome;

/* Runs a shell command, in which `jetfeed` is the program under test. */
PRINTF_LIKE(1, 2) outcome shell(const char *format, ...);

/* Runs `jetfeed ARGUMENTS`, which must succeed. */
PRINTF_LIKE(1, 2) outcome run(const char *format, ...);

/* The same with --json, parsed. */
PRINTF_LIKE(1, 2) const json_t *run_json(const char *format, ...);

/* Runs `jetfeed ARGUMENTS`, which must exit with `status` and name `cause` on standard error. */
PRINTF_LIKE(3, 4) void run_failing(int status, const char *cause, const char *format, ...);

const json_t *parse_json(const char *text);

/* What is at a path such as "test.rmse" or "columns.0.name". */
const json_t *json_at(const json_t *root, const char *path);
double number_at(const json_t *root, const char *path);
const char *text_at(const json_t *root, const char *path);

const model *load_model(const char *path);
/* Takes a model file's margins down to almost nothing, so that a test can state its safe speeds. */
void remove_margins(const char *path);

const table *load_table(const char *path);

/* The caller frees these. */
records load_records(const char *path, use_options options);

#endif
