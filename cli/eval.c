#include "cli/asking.h"
#include "cli/json.h"
#include "cli/print.h"

static exit_status run(const arguments *given, error *err)
{
    model judged;
    binding cuts;
    if (!model_load(given->operands[0], &judged, err))
        return EXIT_FAILED;
    const exit_status status = asking_read_records(given, &judged, &cuts, err);
    if (status == EXIT_DONE) {
        subset every = subset_all(cuts.records.count);
        score scored = score_model(&judged, &cuts.records, every);
        if (flag_is_set(given, "json"))
            json_print(json_of_score(&scored));
        else
            print_scores(&judged, (const char *const[]){"all"}, (const score *const[]){&scored}, 1);
        score_free(&scored);
        subset_free(&every);
        binding_free(&cuts);
    }
    model_free(&judged);
    return status;
}

const command eval_command = {.name = "eval",
                              .operands = "MODEL CUTS...",
                              .summary = "Judge a model on cut records.",
                              .example = "jetfeed eval steel.jfm new-cuts.csv",
                              .fewest_operands = 2,
                              .most_operands = SIZE_MAX,
                              .flags = {reader_flags, json_flag},
                              .run = run};
