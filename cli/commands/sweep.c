#include <stdlib.h>
#include <string.h>

#include "cli/training.h"

static const flag flags[] = {{"output", "MODEL", "save the winner here"},
                             {"model", "mlp|rbf", "sigmoid neurons (the default) or Gaussian ones"},
                             {"neurons", "FROM..TO", "the sizes to try (default 1..12)"},
                             {"json", NULL, "print one JSON object in place of the text"},
                             {NULL, NULL, NULL}};

static bool read_sizes(const char *text, size_t *fewest, size_t *most, error *err)
{
    const char *dots = strstr(text, "..");
    char *first = text_copy_trimmed(text, dots != NULL ? (size_t)(dots - text) : strlen(text));
    const bool ok = parse_count(first, 1, 200, fewest) &&
                    parse_count(dots != NULL ? dots + 2 : first, *fewest, 200, most);
    free(first);
    return ok ||
           FAIL(err, "--neurons takes a rising range within 1..200, such as 1..12, not \"%.60s\"",
                text);
}

static exit_status run(const arguments *given, error *err)
{
    training_request request = {.options = train_default_options()};
    const char *sizes = flag_text(given, "neurons");
    if (!read_sizes(sizes != NULL ? sizes : "1..12", &request.sweep_from,
                    &request.options.recipe.neurons, err) ||
        !training_read_flags(given, &request.options, err))
        return EXIT_USAGE;
    return training_run(given, &request, err);
}

const command sweep_command = {
    .name = "sweep",
    .operands = "CUTS...",
    .summary = "Compare networks of 1 to 12 neurons on training, validation and test records.",
    .example = "jetfeed sweep cuts.csv --model rbf --neurons 1..12",
    .fewest_operands = 1,
    .most_operands = SIZE_MAX,
    .flags = {flags, column_flags, training_flags, history_flags, reader_flags},
    .run = run};
