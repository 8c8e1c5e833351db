#include <string.h>

#include "cli/training.h"

static const flag flags[] = {
    {"output", "MODEL", "the model file to write"},
    {"machine", "FILE.ini",
     "start from the handbook law for this machine, and learn the cuts on top of it"},
    {"model", "auto|power|dimensional|rbf|mlp",
     "the kind of model (default auto: the best that fits a controller)"},
    {"neurons", "N|all",
     "for rbf and mlp (default 10); \"all\" is the exact network, MATLAB's newrbe"},
    {"goal", "RMSE",
     "for pinv and kaczmarz: add neurons until the measured column's RMSE is this low"},
    {"verbose", NULL, "also show the models that were tried, and the one that was chosen"},
    {"json", NULL, "print one JSON object in place of the text"},
    {NULL, NULL, NULL}};

static exit_status run(const arguments *given, error *err)
{
    training_request request = {.options = train_default_options()};
    const char *neurons = flag_text(given, "neurons");
    if (neurons != NULL && strcmp(neurons, "all") == 0)
        request.options.recipe.neurons = NEURONS_ALL;
    else if (!flag_count(given, "neurons", 1, 1000, &request.options.recipe.neurons, err))
        return EXIT_USAGE;
    if (!training_read_flags(given, &request.options, err) ||
        !flag_require_output(given, "steel.jfm", err))
        return EXIT_USAGE;
    if (flag_is_set(given, "machine") && request.options.recipe.kind != MODEL_AUTO) {
        error_format(err, "only the default model can start from the handbook; leave out --machine "
                          "or the choice of model");
        return EXIT_USAGE;
    }
    return training_run(given, &request, err);
}

const command train_command = {
    .name = "train",
    .operands = "CUTS... -o MODEL",
    .summary = "Train a model on cut records, print its accuracy, and save it.",
    .example = "jetfeed train cuts.csv -o steel.jfm",
    .fewest_operands = 1,
    .most_operands = SIZE_MAX,
    .flags = {flags, column_flags, training_flags, history_flags, reader_flags},
    .run = run};
