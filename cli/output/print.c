#include "cli/output/print.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "models/formula.h"

void print_table(text_table *of)
{
    const size_t columns = strlen(of->alignment);
    size_t *widths = memory_array(columns, sizeof *widths);
    for (size_t i = 0; i < of->cells.count; i++)
        widths[i % columns] = size_max(widths[i % columns], text_width(of->cells.items[i]));
    size_t owed = 0; /* spaces are printed only before text, so that no line ends in them */
    for (size_t i = 0; i < of->cells.count; i++) {
        const char *cell = of->cells.items[i];
        const size_t padding = widths[i % columns] - text_width(cell);
        const bool right = of->alignment[i % columns] == 'r';
        owed += 2 + (right ? padding : 0);
        if (*cell != '\0') {
            printf("%*s%s", (int)owed, "", cell);
            owed = 0;
        }
        owed += right ? 0 : padding;
        if (i % columns == columns - 1) {
            putchar('\n');
            owed = 0;
        }
    }
    free(widths);
    text_list_free(&of->cells);
}

void print_progress(const char *doing)
{
    static bool shown;
    if ((doing != NULL || shown) && isatty(STDERR_FILENO))
        fprintf(stderr, "\r\033[K%.72s%s", doing != NULL ? doing : "", doing != NULL ? " ..." : "");
    shown = doing != NULL;
}

static void add_metrics(text_table *shown, const char *name, const metrics *figures)
{
    table_cell(shown, "%s", name);
    table_cell(shown, "%zu", figures->n);
    table_cell(shown, "%s", number_format(figures->aard_percent, 4).text);
    table_cell(shown, "%s", number_format(figures->mse, 4).text);
    table_cell(shown, "%s", number_format(figures->rmse, 4).text);
    table_cell(shown, "%s", number_format_fixed(figures->r2, 4).text);
    table_cell(shown, "%s", number_format_fixed(100 * metrics_held(figures), 1).text);
}

void print_scores(const model *of, const char *const *names, const score *const *scores,
                  size_t count)
{
    text_table shown = {.alignment = "lrrrrrr"};
    for (size_t pass = 0; pass < (of->schema.measured != of->schema.target ? 2U : 1U); pass++) {
        const column *scored =
            &of->schema.columns[pass == 0 ? of->schema.target : of->schema.measured];
        char *label = column_label(scored->name, &scored->unit);
        if (pass > 0)
            text_list_split(&shown.cells, "||||||", '|');
        table_cell(&shown, "%s", label);
        text_list_split(&shown.cells, "records|AARD %|MSE|RMSE|r²", '|');
        table_cell(&shown, "%s held %%", score_bound_name(scored));
        for (size_t i = 0; i < count; i++)
            add_metrics(&shown, names[i],
                        pass == 0 ? &scores[i]->on_target : &scores[i]->on_measured);
        free(label);
    }
    print_table(&shown);
    const metrics *last = &scores[count - 1]->on_target;
    if (last->limits < last->n)
        printf(
            "  The errors count only limit speeds and stepped tests: %zu of these %zu records.\n"
            "  \"Held\" counts %zu, since a pass below the safe speed or a failure above it says "
            "nothing.\n",
            last->limits, last->n, last->judged);
}

static size_t count_worse(const held_table *of, const held_group *group)
{
    size_t worse = 0;
    for (const held_group *at = of->groups; at < of->groups + of->count; at++)
        worse += at->column == group->column &&
                 (at->held < group->held || (!(at->held > group->held) && at < group));
    return worse;
}

void print_held(const held_table *of)
{
    const size_t most_of_a_column = 12;
    text_table shown = {.alignment = "lrrrl"};
    size_t hidden = 0;
    table_cell(&shown, "the %s",
               score_bound_name(&of->model->schema.columns[of->model->schema.target]));
    text_list_split(&shown.cells, "records|held %|gives away %|", '|');
    for (const held_group *at = of->groups; at < of->groups + of->count; at++) {
        if (at->n + at->slower_passes == 0 && isnan(at->given_away))
            continue;
        if (!at->falls_short && count_worse(of, at) >= most_of_a_column) {
            hidden++;
            continue;
        }
        text_list_take(&shown.cells, held_group_name(of, at));
        table_cell(&shown, "%zu", at->n + at->slower_passes);
        table_cell(&shown, "%s", number_format_fixed(100 * held_share(at), 0).text);
        table_cell(&shown, "%s", number_format_fixed(100 * at->given_away, 0).text);
        table_cell(&shown, "%s", at->falls_short ? "too seldom" : "");
    }
    print_table(&shown);
    if (hidden > 0)
        printf("  %zu more held at least as often; --report and --json have them all.\n", hidden);
}

void print_formula(const model *of)
{
    char *shared = formula_text(of, FORMULA_SHARED);
    text_table shown = {.alignment = "ll"};
    printf("  %s\n", shared);
    for (size_t k = 0, slot = 0; k < of->schema.count; k++) {
        const column *input = &of->schema.columns[k];
        for (size_t i = 0; i < input->categories.count; i++) {
            char *own = formula_text(of, slot++);
            table_cell(&shown, "  %s = %s:", input->name, input->categories.items[i]);
            table_cell(&shown, "%s", own);
            free(own);
        }
    }
    print_table(&shown);
    free(shared);
}

void print_handbook_materials(const model *of)
{
    text_list names = {0};
    for (size_t i = 0; i < LIMIT_CATEGORIES; i++)
        if (of->schema.handbook.lacks_cuts[i])
            text_list_add(
                &names, "%s",
                of->schema.columns[schema_main_category(&of->schema)].categories.items[i]);
    char *listed = text_list_join(&names, LIMIT_CATEGORIES);
    if (names.count > 0)
        printf("\nThese have no cuts, so their speeds rest on the handbook law:\n  %s\n", listed);
    free(listed);
    text_list_free(&names);
}
