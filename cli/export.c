#include <stdlib.h>
#include <string.h>

#include "cli/command.h"
#include "data/memory.h"
#include "models/export_c.h"

static const flag flags[] = {
    {"format", "c", "a header for firmware"},
    {"output", "FILE", "the file to write"},
    {"name", "NAME", "the prefix of the header's names (default: the file's name)"},
    {NULL, NULL, NULL}};

static exit_status run(const arguments *given, error *err)
{
    static const char *const formats[] = {"c"};
    size_t format = 0;
    model loaded;
    if (!flag_choice(given, "format", formats, COUNT_OF(formats), &format, err) ||
        !flag_require_output(given, "steel.h", err))
        return EXIT_USAGE;
    if (!flag_check_output(given, "output", 0, err) ||
        !model_load(given->operands[0], &loaded, err))
        return EXIT_FAILED;
    const char *path = flag_text(given, "output");
    char *name = flag_is_set(given, "name") ? text_copy(flag_text(given, "name")) : file_stem(path);
    buffer text;
    FILE *out = buffer_open(&text);
    export_c(out, &loaded, name);
    buffer_close(out);
    const bool ok = file_write(path, &text, err);
    buffer_free(&text);
    free(name);
    model_free(&loaded);
    return exit_from(ok);
}

const command export_command = {.name = "export",
                                .operands = "MODEL --format c -o FILE",
                                .summary = "Write a model as a C header.",
                                .example = "jetfeed export steel.jfm --format c -o steel.h",
                                .fewest_operands = 1,
                                .most_operands = 1,
                                .flags = {flags},
                                .run = run};
