/* The controller library on other processors, and its size and speed on a Cortex-M4F. */
#include "base/random.h"
#include "models/instructions.h"
#include "models/questions/answers.h"
#include "tests/support/kinds.h"
#include "tests/support/shapes.h"
#include "tests/support/shop.h"
#include "tests/support/support.h"

#define M4 "-mcpu=cortex-m4 -mthumb -mfloat-abi=hard -mfpu=fpv4-sp-d16"
#define M0 "-mcpu=cortex-m0 -mthumb"
#define STRICT "-std=c99 -Os -Wall -Wextra -Wconversion -Werror"
#define LIBRARY source_path("infer/jetfeed.c")
#define PORT source_path("infer/ports/cortex-m")

enum {
    QUESTIONS = 24
};

static double rows[QUESTIONS][LIMIT_MODEL_COLUMNS];

typedef struct {
    unsigned long evaluate;
    unsigned long predict;
    unsigned long stack;
} costs;

/* Questions whose answers lie from a little below the tested range to a little above. */
static const model *write_cases(const char *path)
{
    const model *of = load_model(path);
    gsl_rng *generator = random_open(1, 0);
    run("export %s --format c -o cases.h --name probed", path);
    FILE *out = memory_require(fopen("cases.h", "a"));
    fputs("static const float questions[][JETFEED_MAX_COLUMNS] = {\n", out);
    for (size_t i = 0; i < QUESTIONS; i++) {
        jetfeed_answer answer;
        for (size_t k = 0; k < of->schema.count; k++)
            rows[i][k] =
                of->network.columns[k].categories > 0
                    ? (double)(i % 2)
                    : scaling_undo(&of->network.columns[k], gsl_ran_flat(generator, -0.05, 1.05));
        model_answer(of, rows[i], of->schema.measured, &answer);
        rows[i][of->schema.measured] = answer.value;
        for (size_t k = 0; k < of->schema.count; k++)
            fprintf(out, "%s%aF,", k == 0 ? "{" : "", (double)(float)rows[i][k]);
        fputs("},\n", out);
    }
    fputs("};\n", out);
    fclose(out);
    gsl_rng_free(generator);
    return of;
}

static const char *run_on_arm(const char *cpu, const char *library)
{
    const outcome got = shell(
        "arm-none-eabi-gcc %s " STRICT " -ffreestanding -nostdlib -T %s/link.ld -I. -I%s -I%s %s "
        "%s/board.c %s -lgcc -o probe.elf && "
        "timeout 60 qemu-system-arm -M mps2-an386 -nographic -semihosting -icount shift=0 -kernel "
        "probe.elf 2>&1",
        cpu, PORT, PORT, source_path("infer"), source_path("tests/targets/probe.c"), PORT, library);
    assert_string_equal(got.err, "");
    assert_int_equal(got.status, 0);
    return got.out;
}

static const char *run_big_endian(void)
{
    const outcome got = shell("powerpc-linux-gnu-gcc " STRICT
                              " -static -I. -I%s %s %s -o probe && qemu-ppc ./probe",
                              source_path("infer"), source_path("tests/targets/probe.c"), LIBRARY);
    assert_int_equal(got.status, 0);
    return got.out;
}

static unsigned long next_word(const char **text)
{
    char *end;
    const unsigned long word = strtoul(*text, &end, 10);
    assert_true(end != *text);
    *text = end;
    return word;
}

static float next_float(const char **text)
{
    const uint32_t bits = (uint32_t)next_word(text);
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static costs check_answers(const model *of, const char *text)
{
    costs measured;
    for (size_t i = 0; i < QUESTIONS; i++) {
        jetfeed_answer host;
        model_answer(of, rows[i], of->schema.target, &host);
        assert_relative(next_float(&text), host.value, 1e-5);
        assert_relative(next_float(&text), host.lower, 1e-5);
        assert_relative(next_float(&text), host.upper, 1e-5);
        assert_int_equal(next_word(&text), host.flags);
    }
    measured.evaluate = next_word(&text);
    measured.predict = next_word(&text);
    measured.stack = next_word(&text);
    return measured;
}

TEST(every_kind_answers_as_on_the_host)
{
    for (size_t kind = 0; kind < COUNT_OF(every_kind); kind++) {
        run("train %s %s -o m.jfm", SAMPLE, every_kind[kind]);
        const model *of = write_cases("m.jfm");
        assert_in_range(check_answers(of, run_on_arm(M4, LIBRARY)).stack, 100, 1024);
        check_answers(of, run_big_endian());
        if (of->network.neurons <= 10)
            check_answers(of, run_on_arm(M0, LIBRARY));
    }
    shop_write("shop.csv", &busy_shop, 1);
    run("train shop.csv -o m.jfm");
    const model *chart = write_cases("m.jfm");
    check_answers(chart, run_on_arm(M4, LIBRARY));
    check_answers(chart, run_big_endian());
}

TEST(it_fits_seven_kilobytes_with_no_static_ram)
{
    const char *sizes = shell("arm-none-eabi-gcc " M4 " " STRICT
                              " -ffreestanding -c %s && arm-none-eabi-size jetfeed.o | tail -1",
                              LIBRARY)
                            .out;
    const unsigned long flash = next_word(&sizes);
    print_message("flash: %lu bytes\n", flash);
    assert_in_range(flash, 1, 7168);
    assert_int_equal(next_word(&sizes), 0);
    assert_int_equal(next_word(&sizes), 0);
    assert_string_equal(shell("arm-none-eabi-nm -u jetfeed.o").out, "");
    assert_int_equal(shell("arm-none-eabi-gcc " M4 " " STRICT " -ffreestanding -c %s %s %s",
                           source_path("infer/jetfeed_basis.c"),
                           source_path("infer/jetfeed_update.c"),
                           source_path("infer/jetfeed_batch.c"))
                         .status,
                     0);
}

/* The library, patched never to end a search early. */
static void write_stubborn_library(void)
{
    assert_int_equal(shell("sed '/search->x == search->x_last/{n;s/= 0/-= search->steps > "
                           "JF_STEPS/}' %s >stubborn.c && ! cmp -s stubborn.c %s",
                           LIBRARY, LIBRARY)
                         .status,
                     0);
}

/* The costliest 5-10-1 network: five number inputs, all logarithmic, and a dozen boxes that each
 * fail only on the last input. */
TEST(instruction_counts_hold_in_the_worst_case)
{
    shell("awk -F, -v OFS=, 'NR == 1 { print \"pressure,abrasive_flow,standoff,size,speed,depth\"; "
          "next } { print $1, $2, $3, $5, $7, $8 }' %s >five.csv",
          SAMPLE);
    run("train five.csv --model rbf --neurons 10 -o m.jfm");
    network boxed = load_model("m.jfm")->network;
    uint8_t boxes[12][5][2];
    for (size_t i = 0; i < 60; i++)
        memcpy(boxes[i / 5][i % 5], i % 5 < 4 ? (const uint8_t[]){0, 255} : (const uint8_t[]){0, 0},
               2);
    for (size_t k = 0; k < 6; k++)
        assert_true(boxed.columns[k].logarithm);
    boxed.region = &boxes[0][0][0];
    boxed.region_boxes = 12;
    const buffer bytes = model_encode(&load_model("m.jfm")->schema, &boxed);
    write_bytes("worst.jfm", keep(bytes.bytes), bytes.size);
    write_stubborn_library();
    const model *of = write_cases("worst.jfm");
    const costs usual = check_answers(of, run_on_arm(M4, LIBRARY));
    const costs worst = check_answers(of, run_on_arm(M4, "stubborn.c"));
    print_message(
        "instructions: %lu to evaluate; to solve, %lu here and %lu at worst; stack: %lu bytes\n",
        usual.evaluate, usual.predict, worst.predict, usual.stack);
    assert_between((double)instructions_estimate(&of->schema, &of->network) / (double)worst.predict,
                   1, 1.3);
    assert_in_range(usual.evaluate, 500, 2500);
    assert_in_range(worst.predict, usual.predict + 1, 32000);
}

/* A search takes longest where its root lies in the last part of the range, and the boxes are all
 * checked only where nothing is outside. */
static const model *write_costliest_case(const model_shape *shape)
{
    const double place = 0.9;
    network made = shape_network(shape);
    made.trend[1] = 1;
    shape_write("m.jfm", shape, &made);
    const model *of = load_model("m.jfm");
    run("export m.jfm --format c -o cases.h --name probed");
    FILE *out = memory_require(fopen("cases.h", "a"));
    fputs("static const float questions[][JETFEED_MAX_COLUMNS] = {{", out);
    for (const scaling *at = of->network.columns; at < of->network.columns + of->schema.count; at++)
        fprintf(out, "%aF,", at->categories > 0 ? 1 : (double)(float)scaling_undo(at, place));
    fputs("}};\n", out);
    fclose(out);
    return of;
}

static double estimate_over_count(const model_shape *shape)
{
    const model *of = write_costliest_case(shape);
    const char *text = run_on_arm(M4, "stubborn.o");
    assert_true(next_float(&text) > 0);
    next_float(&text);
    next_float(&text);
    assert_int_equal(next_word(&text), shape->boxes > 0 ? JETFEED_FAR : 0);
    next_word(&text);
    const unsigned long count = next_word(&text);
    return (double)instructions_estimate(&of->schema, &of->network) / (double)count;
}

#define DRAW(generator, ...)                                                                       \
    ((const size_t[]){                                                                             \
        __VA_ARGS__}[gsl_rng_uniform_int(generator, COUNT_OF(((const size_t[]){__VA_ARGS__})))])

static model_shape draw_shape(gsl_rng *generator, hidden_kind hidden, bool solved)
{
    model_shape shape = {.hidden = hidden, .solved = solved};
    shape.neurons = hidden == HIDDEN_NONE ? 0 : DRAW(generator, 1, 10, 48, 70, 200);
    shape.numbers = DRAW(generator, 1, 2, 5, 23);
    shape.slots = DRAW(generator, 0, 0, 1, 8);
    shape.boxes = DRAW(generator, 0, 1, 12, 100);
    shape.format = hidden == HIDDEN_MATERN ? 2 : (unsigned)DRAW(generator, 1, 2);
    shape.curves = shape.format == 2 && DRAW(generator, 0, 1);
    shape.logarithms = DRAW(generator, 0, 1);
    return shape;
}

TEST(the_estimate_is_at_most_three_tenths_above_the_count)
{
    const size_t kinds = HIDDEN_MATERN + 1;
    const size_t shapes = 32;
    double least = INFINITY;
    double most = 0;
    gsl_rng *generator = random_open(1, 0);
    write_stubborn_library();
    assert_int_equal(shell("arm-none-eabi-gcc " M4 " " STRICT " -ffreestanding -I%s -c stubborn.c",
                           source_path("infer"))
                         .status,
                     0);
    for (size_t i = 0; i < shapes; i++) {
        const model_shape shape = draw_shape(generator, (hidden_kind)(i % kinds), i / kinds % 2);
        const double ratio = estimate_over_count(&shape);
        least = fmin(least, ratio);
        most = fmax(most, ratio);
    }
    gsl_rng_free(generator);
    print_message("estimate / count: %.3f to %.3f\n", least, most);
    assert_between(least, 1, 1.3);
    assert_between(most, 1, 1.3);
}

TEST(the_example_runs)
{
    run("train %s --model rbf -o m.jfm", SAMPLE);
    for (const char *core = "40"; *core != '\0'; core++) {
        const outcome got = shell("MAKEFLAGS= make -s -C %s run MODEL=$PWD/m.jfm OUT=$PWD/out "
                                  "CPU=cortex-m%c EXTRA_FLAGS=-Werror 2>&1",
                                  PORT, *core);
        assert_int_equal(got.status, 0);
        assert_contains(got.out, "self-test passed\nspeed ");
        assert_lacks(got.out, "rests on");
    }
    run("start --machine %s -o m.jfm", source_path("data/sets/month/shop.ini"));
    assert_contains(
        shell("MAKEFLAGS= make -s -C %s run MODEL=$PWD/m.jfm OUT=$PWD/out 2>&1", PORT).out,
        "rests on the handbook");
}

RUN_TESTS(CASE(every_kind_answers_as_on_the_host), CASE(it_fits_seven_kilobytes_with_no_static_ram),
          CASE(instruction_counts_hold_in_the_worst_case),
          CASE(the_estimate_is_at_most_three_tenths_above_the_count), CASE(the_example_runs))
