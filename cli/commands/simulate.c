#include "models/physics/simulate.h"
#include "cli/command.h"
#include "cli/output/messages.h"

static const flag flags[] = {
    {"output", "FILE", "the CSV file to write (default: standard output)"},
    {"seed", "N", "picks the scatter (default 1)"},
    {"scatter", "SHARE", "the scatter of the measured depth (default 0.01, which is 1%)"},
    {"unbent", NULL, "the reference equation alone, without the two effects that bend it"},
    {NULL, NULL, NULL}};

static exit_status run(const arguments *given, error *err)
{
    const char *path = flag_text(given, "output");
    size_t seed = 1;
    double scatter = 0.01;
    if (!flag_count(given, "seed", 0, SIZE_MAX, &seed, err) ||
        !flag_number(given, "scatter", 0, 0.5, &scatter, err))
        return EXIT_USAGE;
    buffer text;
    FILE *out = buffer_open(&text);
    simulate_write(out, seed, scatter, !flag_is_set(given, "unbent"));
    buffer_close(out);
    const bool ok = flag_check_output(given, "output", 0, err) &&
                    file_write(path != NULL ? path : "-", &text, err);
    if (ok && path != NULL)
        print_message(CODE_SIMULATED, "the records in %s are simulated, not measured", path);
    buffer_free(&text);
    return exit_from(ok);
}

const command simulate_command = {.name = "simulate",
                                  .operands = "[-o FILE]",
                                  .summary =
                                      "Write 1945 simulated cuts in mild steel, to try jetfeed on.",
                                  .example = "jetfeed simulate -o simulated.csv --scatter 0.03",
                                  .flags = {flags},
                                  .writes_csv = true,
                                  .run = run};
