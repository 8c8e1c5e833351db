/* Prints the seconds that one fit of 10 sigmoid neurons takes. Usage: bench-fit CUTS TARGET SEED */
#include <stdlib.h>

#include "data/select/select.h"
#include "tests/bench/clock.h"
#include "train/fit/storable.h"
#include "train/named_recipe.h"

void openblas_set_num_threads(int threads);

int main(int argc, char **argv)
{
    static table cuts;
    static column_uses uses;
    static records all;
    static message_list warnings;
    static fit_task task;
    error err = {.message = "usage: bench-fit CUTS TARGET SEED"};
    openblas_set_num_threads(1);
    bool ok = argc == 4 && table_read(argv[1], &(read_options){0}, &cuts, &err) &&
              column_uses_decide(&cuts, &(use_options){.target = argv[2]}, &uses, &err) &&
              select_records(&cuts, &uses, &all, &warnings, &err);
    if (ok) {
        const train_options options = {.recipe = {.kind = MODEL_MLP, .neurons = 10, .restarts = 1},
                                       .seed = strtoul(argv[3], NULL, 10)};
        const subset every = subset_all(all.count);
        const double start = clock_seconds();
        ok = named_recipe_prepare(&all, every, &options, &task.recipe, &warnings, &err) &&
             storable_fit(&all, every, options.seed, &task, &err);
        printf("%f\n", clock_seconds() - start);
    }
    if (!ok)
        fprintf(stderr, "%s\n", err.message);
    return !ok;
}
