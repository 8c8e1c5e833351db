#include "cli/output/messages.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "cli/output/json.h"
#include "cli/output/print.h"

static message_list printed;

static void print_one(const message *said)
{
    const severity level = message_kinds[said->code].severity;
    print_progress(NULL);
    fflush(stdout);
    if (level == SEVERITY_ERROR)
        fprintf(stderr, "jetfeed: %s\n", said->text);
    else
        fprintf(stderr, "jetfeed: %s: %s\n", severity_names[level], said->text);
    message_add_copy(&printed, NULL, said);
}

void print_messages(const message_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        print_one(&list->items[i]);
}

void print_message(message_code code, const char *format, ...)
{
    message_list one = {0};
    va_list values;
    va_start(values, format);
    char *marked = text_format_list(format, values);
    va_end(values);
    message_add(&one, code, "%s", marked);
    print_messages(&one);
    message_list_free(&one);
    free(marked);
}

void print_error(const error *err)
{
    error copy = *err;
    print_one(&(message){copy.code, copy.message, copy.fix});
}

/* Whether `path` stands at `at` as a place: "cuts.csv: line 4", or "line 4 of cuts.csv". */
static bool names_place(const message *said, const char *at, const char *path)
{
    const char after = at[strlen(path)];
    const bool is_about_access = said->code == CODE_CANNOT_READ || said->code == CODE_CANNOT_WRITE;
    struct stat found;
    return (at == said->text || at[-1] == ' ') && strchr(":,; ", after) != NULL &&
           ((is_about_access && after == ':') || stat(path, &found) == 0);
}

/* The first of the command's files that the message names. */
static const char *find_file(const message *said, int count, char *const *words)
{
    const char *first = NULL;
    const char *file = NULL;
    for (int i = 1; i < count; i++) {
        const char *equals = words[i][0] == '-' ? strchr(words[i], '=') : NULL;
        const char *path = equals != NULL ? equals + 1 : words[i];
        const char *at = *path != '\0' && text_is_utf8(path) ? strstr(said->text, path) : NULL;
        if (at != NULL && names_place(said, at, path) && (first == NULL || at < first)) {
            first = at;
            file = path;
        }
    }
    return file;
}

/* The words that a flag takes, as in "point|comma", or NULL if it takes other values too. */
static const char *find_choices(const command *of, const char *name)
{
    for (size_t list = 0; of != NULL && list < MOST_FLAG_LISTS && of->flags[list] != NULL; list++)
        for (const flag *at = of->flags[list]; at->name != NULL; at++)
            if (strcmp(at->name, name) == 0 && at->value != NULL && strchr(at->value, '|') != NULL)
                return at->value[0] < 'A' || at->value[0] > 'Z' ? at->value : NULL;
    return NULL;
}

static json_t *json_of_fix(const command *of, const message_fix *fix)
{
    if (fix->setting[0] == '\0')
        return json_null();
    const char *fixed = find_choices(of, fix->setting);
    text_list choices = {0};
    if (fixed != NULL)
        text_list_split(&choices, fixed, '|');
    else if (fix->choices[0] != '\0')
        text_list_split(&choices, fix->choices, '\n');
    for (size_t i = 0; i < choices.count; i++)
        text_make_printable(choices.items[i]);
    json_t *object =
        json_pack("{ss+ so}", "flag", "--", fix->setting, "choices", json_texts(&choices));
    text_list_free(&choices);
    return object != NULL ? object : json_null();
}

/* One that the command found by itself, as in a shop's folder, stands at the start. */
static json_t *json_of_file(const message *said, int count, char *const *words)
{
    const char *given = find_file(said, count, words);
    char *start = text_copy_trimmed(said->text, strcspn(said->text, ":"));
    struct stat found;
    json_t *file = stat(start, &found) == 0 && S_ISREG(found.st_mode) ? json_string(start)
                   : given != NULL                                    ? json_string(given)
                                                                      : json_null();
    free(start);
    return file;
}

json_t *json_take_messages(const command *of, int count, char *const *words)
{
    json_t *array = json_array();
    for (size_t i = 0; i < printed.count; i++) {
        const message *said = &printed.items[i];
        const message_kind *kind = &message_kinds[said->code];
        const unsigned long line = message_line(said);
        json_push(array, json_pack("{ss ss ss so so so}", "code", kind->code, "severity",
                                   severity_names[kind->severity], "text", said->text, "file",
                                   json_of_file(said, count, words), "line",
                                   line > 0 ? json_integer((json_int_t)line) : json_null(), "fix",
                                   json_of_fix(of, &said->fix)));
    }
    message_list_free(&printed);
    return array;
}
