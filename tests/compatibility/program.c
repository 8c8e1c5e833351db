/* A program written against the first release's header. It must go on compiling and passing, so it
 * is never edited. It is run in format-1/, whose models were trained on simulated cuts. Each line
 * of answers.txt is a model, a question, and the value, bounds and flags that the release gave. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../../infer/jetfeed.h"

#define CHECK(condition) ((condition) ? (void)0 : (void)(printf("line %d\n", __LINE__), exit(1)))

static unsigned char bytes[16384];

static int near(float actual, float expected)
{
    return actual - expected <= 1e-5F * expected && expected - actual <= 1e-5F * expected;
}

static void check_names(const jetfeed_model *model)
{
    jetfeed_column column;
    CHECK(jetfeed_column_count(model) == 6 && jetfeed_target_column(model) == 4);
    CHECK(jetfeed_find_column(model, "depth") == 5 &&
          jetfeed_find_category(model, 3, "reused") == 1);
    CHECK(strcmp(jetfeed_category_name(model, 3, 0), "new") == 0 &&
          near(jetfeed_confidence(model), 0.95F));
    CHECK(jetfeed_describe(model, 0, &column) == JETFEED_OK && column.categories == 0);
    CHECK(strcmp(column.name, column.role) == 0 && strcmp(column.unit, "MPa") == 0);
    CHECK(column.min == 270 && column.max == 400);
}

static void check_optional_parts(const jetfeed_model *model, size_t size, float *values,
                                 float lower)
{
    const float *const columns[] = {values,     values + 1, values + 2,
                                    values + 3, values + 4, values + 5};
    jetfeed_answer answer;
    jetfeed_status status;
    jetfeed_learner learner;
    float single;
    float batched;
    int learned;
    CHECK(jetfeed_solve_batch(model, columns, 1, 4, &answer, &status) == JETFEED_OK &&
          near(answer.lower, lower));
    values[4] = 1.5F;
    CHECK(jetfeed_evaluate(model, values, &single) == JETFEED_OK);
    CHECK(jetfeed_evaluate_batch(model, columns, 1, &batched) == JETFEED_OK &&
          near(batched, single));
    CHECK(jetfeed_solve(model, values, jetfeed_measured_column(model), &answer) == JETFEED_OK &&
          near(answer.value, single));
    values[jetfeed_measured_column(model)] = single;
    jetfeed_learner_start(&learner);
    CHECK(jetfeed_update(&learner, bytes, size, values, &learned) == JETFEED_OK && learned == 1);
}

static void check_line(char *line)
{
    float numbers[9];
    jetfeed_model model;
    jetfeed_answer answer;
    FILE *file = fopen(strtok(line, " "), "rb");
    CHECK(file != NULL);
    const size_t size = fread(bytes, 1, sizeof bytes, file);
    fclose(file);
    for (int i = 0; i < 9; i++)
        numbers[i] = strtof(strtok(NULL, " "), NULL);
    float values[JETFEED_MAX_COLUMNS] = {numbers[0], numbers[1], numbers[2],
                                         numbers[3], 0,          numbers[4]};
    CHECK(jetfeed_open(&model, bytes, size) == JETFEED_OK &&
          jetfeed_predict(&model, values, &answer) == JETFEED_OK);
    CHECK(near(answer.value, numbers[5]) && near(answer.lower, numbers[6]) &&
          near(answer.upper, numbers[7]));
    CHECK(answer.flags == (uint32_t)numbers[8] &&
          (answer.outside != 0) == (answer.flags == JETFEED_OUTSIDE));
    check_names(&model);
    check_optional_parts(&model, size, values, answer.lower);
}

/* Programs that were linked to libjetfeed.so.1 have these built in. */
static const size_t frozen[][2] = {
    {JETFEED_NOT_A_MODEL, 1},      {JETFEED_DAMAGED, 2},
    {JETFEED_NEWER_FORMAT, 3},     {JETFEED_BAD_COLUMN, 4},
    {JETFEED_BAD_INPUT, 5},        {JETFEED_NO_SOLUTION, 6},
    {JETFEED_OUTSIDE, 1},          {JETFEED_FAR, 2},
    {JETFEED_MAX_COLUMNS, 32},     {sizeof(jetfeed_answer), 20},
    {sizeof(jetfeed_learner), 32}, {sizeof(jetfeed_model), 32 + 8 * sizeof(void *)}};

int main(void)
{
    char line[256];
    int count = 0;
    FILE *answers = fopen("answers.txt", "r");
    CHECK(answers != NULL && strcmp(jetfeed_status_text(JETFEED_OK), "ok") == 0);
    for (size_t i = 0; i < sizeof frozen / sizeof frozen[0]; i++)
        CHECK(frozen[i][0] == frozen[i][1]);
    for (; fgets(line, sizeof line, answers) != NULL; count++)
        check_line(line);
    fclose(answers);
    printf("%d answers\n", count);
    return 0;
}
