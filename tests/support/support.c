#include "tests/support/support.h"

#include <gsl/gsl_errno.h>
#include <sys/wait.h>
#include <unistd.h>

void openblas_set_num_threads(int threads);

typedef struct kept {
    struct kept *next;
    void *block;
    void (*release)(void *block);
} kept;

static kept *all_kept;
static char scratch[] = "/tmp/jetfeed-test-XXXXXX";

static void *keep_with(void *block, void (*release)(void *))
{
    all_kept = memory_copy(&(kept){all_kept, block, release}, 1, sizeof(kept));
    return block;
}

void *keep(void *block)
{
    return keep_with(block, free);
}

#define FORMAT_INTO(text, format)                                                                  \
    do {                                                                                           \
        va_list arguments;                                                                         \
        va_start(arguments, format);                                                               \
        if (vasprintf(&(text), format, arguments) < 0)                                             \
            memory_exhausted();                                                                    \
        va_end(arguments);                                                                         \
        keep(text);                                                                                \
    } while (0)

const char *formatted(const char *format, ...)
{
    char *text;
    FORMAT_INTO(text, format);
    return text;
}

static const char *environment(const char *name)
{
    const char *value = getenv(name);
    if (value == NULL)
        FAIL_TEST("%s is not set; run the tests through make", name);
    return value;
}

int scratch_enter(void **state)
{
    (void)state;
    gsl_set_error_handler_off();
    openblas_set_num_threads(1);
    message_set_wording("--", "jetfeed ");
    /* Today is 1970-01-01, so that no model is out of date unless a test says so. */
    return setenv("SOURCE_DATE_EPOCH", "0", 1) != 0 || mkdtemp(scratch) == NULL ||
           chdir(scratch) != 0 || symlink(environment("JETFEED"), "jetfeed") != 0 ||
           setenv("PATH", formatted("%s:%s", scratch, environment("PATH")), 1) != 0;
}

int scratch_leave(void **state)
{
    (void)state;
    const int status = chdir("/") | system(formatted("rm -rf '%s'", scratch));
    while (all_kept != NULL) {
        kept *first = all_kept;
        all_kept = first->next;
        first->release(first->block);
        free(first);
    }
    return status;
}

void check_between(double actual, double low, double high, const char *what, int line)
{
    if (!(actual >= low && actual <= high))
        FAIL_TEST("line %d: %s is %.12g, not within %.12g to %.12g", line, what, actual, low, high);
}

void assert_contains(const char *text, const char *part)
{
    if (strstr(text, part) == NULL)
        FAIL_TEST("\"%s\" is not in: %.700s", part, text);
}

void assert_lacks(const char *text, const char *part)
{
    if (strstr(text, part) != NULL)
        FAIL_TEST("\"%s\" should not be in: %.200s", part, strstr(text, part));
}

const char *texts_of(const message_list *list)
{
    text_list texts = {0};
    message_list_texts(list, &texts);
    const char *joined = keep(text_list_join_words(&texts));
    text_list_free(&texts);
    return joined;
}

const char *source_path(const char *name)
{
    return formatted("%s/%s", environment("JETFEED_SOURCE"), name);
}

const char *reference_path(const char *name)
{
    const char *path = formatted("%s/%s", environment("JETFEED_REFERENCE"), name);
    if (access(path, R_OK) != 0) {
        print_message("skipped: the reference file %s is absent\n", name);
        skip();
    }
    return path;
}

void write_bytes(const char *path, const void *bytes, size_t size)
{
    FILE *out = memory_require(fopen(path, "wb"));
    assert_int_equal(fwrite(bytes, 1, size, out), size);
    assert_int_equal(fclose(out), 0);
}

void write_text(const char *path, const char *text)
{
    write_bytes(path, text, strlen(text));
}

buffer read_bytes(const char *path)
{
    buffer contents;
    error err;
    if (!file_read(path, &contents, &err))
        FAIL_TEST("%s", err.message);
    keep(contents.bytes);
    return contents;
}

const char *read_text(const char *path)
{
    return read_bytes(path).bytes;
}

outcome shell(const char *format, ...)
{
    char *line;
    FORMAT_INTO(line, format);
    const int status = system(formatted("(%s\n) >.out 2>.err </dev/null", line));
    const outcome got = {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read_text(".out"),
                         read_text(".err")};
    /* A sanitizer exits with 1, as bad input does. */
    assert_lacks(got.err, "Sanitizer");
    assert_lacks(got.err, "runtime error");
    return got;
}

outcome run(const char *format, ...)
{
    char *words;
    FORMAT_INTO(words, format);
    const outcome got = shell("jetfeed %s", words);
    if (got.status != 0)
        FAIL_TEST("jetfeed %s: status %d: %s", words, got.status, got.err);
    return got;
}

static void release_json(void *block)
{
    json_decref(block);
}

const json_t *parse_json(const char *text)
{
    json_t *parsed = json_loads(text, 0, NULL);
    if (parsed == NULL)
        FAIL_TEST("not JSON: %.200s", text);
    return keep_with(parsed, release_json);
}

const json_t *run_json(const char *format, ...)
{
    char *words;
    FORMAT_INTO(words, format);
    return parse_json(run("%s --json", words).out);
}

void run_failing(int status, const char *cause, const char *format, ...)
{
    char *words;
    FORMAT_INTO(words, format);
    const outcome got = shell("jetfeed %s", words);
    if (got.status != status)
        FAIL_TEST("jetfeed %s: status %d, not %d: %s", words, got.status, status, got.err);
    assert_contains(got.err, cause);
}

const json_t *json_at(const json_t *root, const char *path)
{
    char *rest = keep(text_copy(path));
    for (const char *key; root != NULL && (key = strsep(&rest, ".")) != NULL;)
        root = json_is_array(root) ? json_array_get(root, strtoul(key, NULL, 10))
                                   : json_object_get(root, key);
    if (root == NULL)
        FAIL_TEST("the JSON has no %s", path);
    return root;
}

double number_at(const json_t *root, const char *path)
{
    const json_t *found = json_at(root, path);
    return json_is_number(found) ? json_number_value(found) : NAN;
}

const char *text_at(const json_t *root, const char *path)
{
    const json_t *found = json_at(root, path);
    assert_true(json_is_string(found));
    return json_string_value(found);
}

static void release_model(void *block)
{
    model_free(block);
    free(block);
}

const model *load_model(const char *path)
{
    model *loaded = keep_with(memory_array(1, sizeof *loaded), release_model);
    error err;
    if (!model_load(path, loaded, &err))
        FAIL_TEST("%s", err.message);
    return loaded;
}

static void release_table(void *block)
{
    table_free(block);
    free(block);
}

const table *load_table(const char *path)
{
    table *loaded = keep_with(memory_array(1, sizeof *loaded), release_table);
    error err;
    if (!table_read(path, &(read_options){0}, loaded, &err))
        FAIL_TEST("%s", err.message);
    return loaded;
}

records load_records(const char *path, use_options options)
{
    const table *cuts = load_table(path);
    column_uses uses;
    message_list warnings = {0};
    records all;
    error err;
    assert_true(column_uses_decide(cuts, &options, &uses, &err));
    assert_true(select_records(cuts, &uses, &all, &warnings, &err));
    message_list_free(&warnings);
    column_uses_free(&uses);
    return all;
}

void remove_margins(const char *path)
{
    const model *loaded = load_model(path);
    network sure = loaded->network;
    sure.bounds.widening = 1e-4;
    const buffer bytes = model_encode(&loaded->schema, &sure);
    write_bytes(path, keep(bytes.bytes), bytes.size);
}
