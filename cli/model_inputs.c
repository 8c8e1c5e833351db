#include "cli/model_inputs.h"

#include <stdlib.h>
#include <string.h>

#include "cli/output/messages.h"

bool settings_read(const arguments *given, size_t first, settings *out, error *err)
{
    *out = (settings){0};
    for (size_t i = first; i < given->operand_count; i++) {
        const char *word = given->operands[i];
        const char *equals = strchr(word, '=');
        if (equals == NULL || equals == word || equals[1] == '\0')
            return FAIL(
                err,
                "\"%.60s\" is not NAME=VALUE; write it without spaces, as in thickness=10mm, "
                "or in quotes",
                word);
        char *name = text_copy_trimmed(word, (size_t)(equals - word));
        char *value = text_copy_trimmed(equals + 1, strlen(equals + 1));
        const bool ok = text_list_find(&out->names, name) == out->names.count ||
                        FAIL(err, "%.60s is given twice", name);
        text_list_add(&out->names, "%s", name);
        text_list_add(&out->values, "%s", value);
        free(value);
        free(name);
        if (!ok)
            return false;
    }
    return true;
}

void settings_free(settings *of)
{
    text_list_free(&of->names);
    text_list_free(&of->values);
}

exit_status model_inputs_read_table(const arguments *given, const char *const *paths, size_t count,
                                    const model *of, table *out, error *err)
{
    read_options reading;
    const bool understood = flag_read_options(given, &reading, err);
    reading.expected = of->schema.columns;
    reading.expected_count = of->schema.count;
    const bool read = understood && table_read_all(paths, count, &reading, out, err);
    read_options_free(&reading);
    if (read)
        print_messages(&out->notices);
    return understood ? exit_from(read) : EXIT_USAGE;
}

void print_simulated_note(const model *of)
{
    if (of->network.origin.simulated)
        print_message(CODE_SIMULATED,
                      "this model was trained on simulated cuts; do not cut plate by it");
}
