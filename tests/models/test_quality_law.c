/* Qualities that a model lacks, and a question without the nozzle's age. */
#include "tests/support/support.h"

#define LAW(level, from) pow((double)(level) / (from), -1.15)

typedef struct {
    const char *name;
    double share; /* of 3000 / thickness */
} quality;

/* Simulated, with a scatter of 1%. A quality without a name makes a file without that column. */
static void train_on(const quality *qualities, size_t count)
{
    const char *text =
        formatted("thickness [mm],%sspeed [mm/min]\n", *qualities->name ? "quality," : "");
    for (int plate = 2; plate <= 24; plate += 2)
        for (const quality *at = qualities; at < qualities + count; at++)
            text = formatted("%s%d,%s%s%.2f\n", text, plate, at->name, *at->name ? "," : "",
                             at->share * 3000 / plate * (1 + 0.01 * sin(plate + 9 * at->share)));
    write_text("cuts.csv", text);
    run("train cuts.csv --model power -o m.jfm");
}

static const json_t *ask(const char *level)
{
    return run_json("predict m.jfm thickness=10 quality=%s", level);
}

/* By every way of asking. */
static void check_level(const char *level, const char *from, double factor, bool is_flagged)
{
    static const char *const keys[] = {"value", "lower", "upper"};
    write_text("ask.csv", formatted("thickness [mm],quality\n10,%s\n", level));
    const json_t *base = ask(from);
    const json_t *answers[] = {ask(level),
                               json_at(run_json("predict m.jfm --input ask.csv"), "answers.0")};
    for (size_t i = 0; i < COUNT_OF(answers); i++) {
        for (size_t k = 0; k < COUNT_OF(keys); k++)
            assert_relative(number_at(answers[i], keys[k]), factor * number_at(base, keys[k]),
                            1e-5);
        assert_int_equal(json_array_size(json_at(answers[i], "flags")), is_flagged);
        if (is_flagged)
            assert_string_equal(text_at(answers[i], "flags.0"), "outside:quality");
    }
    const char *job =
        formatted("thickness=10 quality=%s%s", level, is_flagged ? " --extrapolate" : "");
    const double safe = factor * number_at(base, "lower");
    write_text("part.nc", "G21\nM3\nG1 X40 F100\nM5\n");
    write_text("shop.ini", "[machine]\n[cost]\nmachine_per_hour = 40\n");
    run("gcode m.jfm part.nc -o out.nc --no-corners %s", job);
    assert_relative(strtod(strrchr(read_text("out.nc"), 'F') + 1, NULL), safe, 0.01);
    assert_relative(number_at(run_json("advise m.jfm --machine shop.ini %s", job), "fastest.speed"),
                    safe, 1e-3);
    assert_relative(
        strtod(shell("jetfeed chart m.jfm %s --format csv | tail -1 | cut -d, -f3", job).out, NULL),
        safe, 1e-3);
    if (is_flagged)
        run_failing(1, "quality", "chart m.jfm thickness=10 quality=%s", level);
}

TEST(a_model_without_a_quality_is_one_of_separation)
{
    train_on((const quality[]){{"", 1}}, 1);
    assert_near(number_at(ask("1"), "lower"),
                number_at(run_json("predict m.jfm thickness=10"), "lower"), 0);
    check_level("3", "1", LAW(3, 1), false);
    check_level("Q5", "1", LAW(5, 1), false);
    assert_relative(
        number_at(run_json("predict m.jfm --solve thickness quality=3 speed=%g", 300 * LAW(3, 1)),
                  "value"),
        10, 0.01);
    run_failing(1, "from 1", "predict m.jfm thickness=10 quality=6");
}

TEST(one_fixed_quality_vouches_only_for_finer_ones)
{
    static const char *const names[] = {"3", "Q3"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        train_on((const quality[]){{names[i], 0.3}}, 1);
        check_level("5", names[i], LAW(5, 3), false);
        check_level("1", names[i], LAW(1, 3), true);
    }
}

TEST(named_qualities_are_filled_in_and_stay_in_order)
{
    train_on((const quality[]){{"Q2", 0.45}, {"Q4", 0.2}}, 2);
    check_level("Q3", "Q2", LAW(3, 2), false);
    check_level("5", "Q4", LAW(5, 4), false);
    check_level("1", "Q2", LAW(1, 2), true);
    assert_string_equal(
        shell("jetfeed chart m.jfm thickness=10 quality=2..5 --format csv | cut -d, -f1").out,
        "quality\nQ2\nQ3\nQ4\nQ5\n");
    run_failing(1, "no records of", "predict m.jfm thickness=10 quality=shiny");
    train_on((const quality[]){{"Q1", 1}, {"Q3", 0.7}}, 2);
    check_level("2", "Q3", 1, false);
}

TEST(numbered_qualities_that_stop_short)
{
    train_on((const quality[]){{"2", 0.5}, {"3", 0.4}}, 2);
    check_level("5", "3", LAW(5, 3), false);
    check_level("1", "2", LAW(1, 2), true);
}

TEST(a_question_without_an_age_is_for_the_oldest_nozzle)
{
    const char *text = "thickness [mm],nozzle hours,speed [mm/min]\n";
    for (int hours = 0; hours <= 60; hours += 2)
        text = formatted("%s%d,%d,%.2f\n", text, 3 + hours % 7, hours,
                         3000.0 / (3 + hours % 7) * exp(-0.003 * hours + 0.01 * sin(hours)));
    write_text("cuts.csv", text);
    run("train cuts.csv --model power -o m.jfm");
    const json_t *got = run_json("predict m.jfm thickness=5");
    assert_relative(number_at(got, "value"), 600 * exp(-0.18), 0.01);
    assert_near(number_at(got, "assumed_nozzle_hours"), 60, 0);
    assert_contains(run("predict m.jfm thickness=5").out, "nozzle_hours 60 (assumed)");
    write_text("ask.csv", "thickness [mm],speed [mm/min]\n5,600\n");
    assert_contains(run("predict m.jfm --input ask.csv").err, "the answers are for 60");
    run_failing(1, "nozzle_hours", "update m.jfm ask.csv -o new.jfm");
}

RUN_TESTS(CASE(a_model_without_a_quality_is_one_of_separation),
          CASE(one_fixed_quality_vouches_only_for_finer_ones),
          CASE(named_qualities_are_filled_in_and_stay_in_order),
          CASE(numbered_qualities_that_stop_short),
          CASE(a_question_without_an_age_is_for_the_oldest_nozzle))
