/* A simulated shop's ordinary records beside its tests: charts, slips, logs, notes and wear. Every
 * speed here is a share of the true limit, for its plate and quality. */
#include "tests/support/support.h"

#define MACHINE                                                                                    \
    "[machine]\npressure = 360 MPa\nabrasive_flow = 320 g/min\norifice = 0.33 mm\n"                \
    "mixing_tube = 0.76 mm\n"
#define CUT "material,thickness [mm],quality,speed [mm/min]"
#define DATED_LOG "date," CUT ",result,notes\n"

/* The safe speed that six sound tests give, and what is near enough to it. */
#define USUAL_SHARE 0.935
#define ABOUT 0.04

/* What a dated log may take off besides, for the week to come. */
#define WEEKS_WEAR 0.03

/* A speed that some record must leave alone may move by this share. */
#define UNMOVED 0.02

typedef struct {
    const char *material;
    double thickness;
    double limit; /* at quality 1, in mm/min */
} plate;

enum {
    THIN_STEEL,
    STEEL,
    THICK_STEEL,
    THIN_ALUMINIUM,
    ALUMINIUM,
    THICK_ALUMINIUM,
    PLATES,
    STEEL_PLATES = THIN_ALUMINIUM
};

static const plate plates[PLATES] = {{"steel", 4, 1190},     {"steel", 12, 340},
                                     {"steel", 30, 118},     {"aluminium", 4, 3230},
                                     {"aluminium", 12, 930}, {"aluminium", 30, 322}};

static double limit(size_t which, int quality)
{
    return plates[which].limit * pow(quality, -1.15);
}

/* The cells under CUT. */
static const char *cut(size_t which, int quality, double share)
{
    return formatted("%s,%g,Q%d,%.1f", plates[which].material, plates[which].thickness, quality,
                     share * limit(which, quality));
}

static FILE *start_file(const char *path, const char *head)
{
    FILE *out = memory_require(fopen(path, "w"));
    fputs(head, out);
    return out;
}

/* A pass and a failure, `step` apart, about each share. A share of 0 leaves its plate untested. */
static void write_tests(const char *path, const double shares[PLATES], double step)
{
    FILE *out = start_file(path, "test,material,thickness [mm],speed [mm/min],result\n");
    for (size_t i = 0; i < PLATES; i++)
        for (int side = -1; side <= 1 && shares[i] > 0; side += 2)
            fprintf(out, "%zu,%s,%g,%.1f,%s\n", i + 1, plates[i].material, plates[i].thickness,
                    shares[i] * limit(i, 1) * (1 + side * step / 2), side < 0 ? "pass" : "fail");
    fclose(out);
}

/* The cell for STEEL at quality 1 is `slip` times what it should be. */
static void write_chart(const char *path, size_t plate_count, double share, double slip)
{
    FILE *out = start_file(path, CUT "\n");
    for (size_t i = 0; i < plate_count; i++)
        for (int quality = 1; quality <= 4; quality++)
            fprintf(out, "%s\n",
                    cut(i, quality, i == STEEL && quality == 1 ? slip * share : share));
    fclose(out);
}

/* Jobs at quality 3 in every plate by turns, which all passed. `more` is a last row. */
static void write_passes(const char *path, size_t count, double share, const char *more)
{
    FILE *out = start_file(path, CUT ",result\n");
    for (size_t i = 0; i < count; i++)
        fprintf(out, "%s,pass\n", cut(i % PLATES, 3, share));
    fputs(more, out);
    fclose(out);
}

static void write_usual_files(void)
{
    write_text("shop.ini", MACHINE);
    write_tests("tests.csv", (double[]){1, 1, 1, 1, 1, 1}, 0.1);
    write_tests("coarse.csv", (double[]){0.95, 1.07, 0.94, 1.08, 0, 0.94}, 0.15);
    write_chart("chart.csv", PLATES, 1, 1);
}

static const json_t *train(const char *words)
{
    write_usual_files();
    shell("rm -f m.jfm");
    return run_json("train %s --machine shop.ini -o m.jfm", words);
}

/* The model of the tests and the chart, which is trained once. Copies it to m.jfm. */
static void take_usual_model(void)
{
    if (shell("cp usual.jfm m.jfm").status == 0)
        return;
    train("tests.csv chart.csv");
    shell("cp m.jfm usual.jfm");
}

/* m.jfm's safe speed. */
static double safe_share(size_t which, int quality)
{
    return number_at(run_json("predict m.jfm material=%s thickness=%g quality=%d",
                              plates[which].material, plates[which].thickness, quality),
                     "lower") /
           limit(which, quality);
}

static const char *text_of(const json_t *summary, const char *path)
{
    return keep(json_dumps(json_at(summary, path), JSON_ENCODE_ANY));
}

static const json_t *source_named(const json_t *summary, const char *file)
{
    const json_t *sources = json_at(summary, "sources");
    for (size_t i = 0; i < json_array_size(sources); i++)
        if (strcmp(text_at(json_array_get(sources, i), "file"), file) == 0)
            return json_array_get(sources, i);
    FAIL_TEST("%s is not among the sources", file);
}

TEST(one_test_outweighs_a_chart_that_is_far_too_fast)
{
    write_tests("one.csv", (double[PLATES]){[STEEL] = 1}, 0.1);
    write_chart("fast.csv", PLATES, 2.4, 1);
    const json_t *summary = train("one.csv fast.csv");
    assert_between(safe_share(STEEL, 1), 0.5, 1);
    assert_string_equal(text_at(source_named(summary, "fast.csv"), "kind"), "chart");
    assert_between(number_at(source_named(summary, "fast.csv"), "bias_percent"), 70, 170);
    assert_lacks(text_of(summary, "wild"), "one.csv");
}

TEST(a_slip_in_a_fast_chart_is_named_as_the_file_has_it)
{
    const double share = 1.25;
    const double slip = 10;
    write_chart("slip.csv", PLATES, share, slip);
    const json_t *summary = train("tests.csv slip.csv");
    assert_between(safe_share(STEEL, 1), 0.86, 0.96);
    assert_int_equal(json_array_size(json_at(summary, "wild")), 1);
    assert_contains(text_at(summary, "wild.0"), "slip.csv");
    assert_contains(text_at(summary, "wild.0"), formatted("%g", slip * share * limit(STEEL, 1)));
}

TEST(a_chart_does_not_lift_thick_plate_above_its_test)
{
    const double thick_share = 0.82;
    write_tests("thick.csv", (double[PLATES]){1.11, 1, thick_share}, 0.1);
    write_chart("steel.csv", STEEL_PLATES, 1, 1);
    const char *inputs = text_of(train("thick.csv"), "model.inputs");
    const double alone = number_at(run_json("predict m.jfm material=steel thickness=30 %s",
                                            strstr(inputs, "quality") != NULL ? "quality=1" : ""),
                                   "lower") /
                         limit(THICK_STEEL, 1);
    train("thick.csv steel.csv");
    assert_between(safe_share(THICK_STEEL, 1), alone * (1 - ABOUT),
                   fmin(alone * (1 + ABOUT), thick_share));
}

TEST(late_failures_outweigh_the_passes_before_them)
{
    const int passes = 45;
    const int failures = 25;
    FILE *out = start_file("late.csv", "job," CUT ",result\n");
    for (int i = 0; i < passes + failures; i++)
        fprintf(out, "%d,%s,%s\n", 700 + i, cut(STEEL, 1, 0.92), i < passes ? "pass" : "fail");
    fclose(out);
    const json_t *summary = train("tests.csv late.csv");
    assert_between(safe_share(STEEL, 1), 0.5, 0.88);
    assert_lacks(text_of(summary, "wild"), "tests.csv");
    assert_lacks(text_of(summary, "warnings"), "decimal");
}

TEST(a_long_log_crowds_out_no_test)
{
    const size_t jobs = 1050;
    FILE *out = start_file("long.csv", "job," CUT ",result\n");
    for (size_t i = 0; i < jobs; i++)
        fprintf(out, "%zu,%s,pass\n", 5000 + i, cut(i % PLATES, 3, 0.9));
    fclose(out);
    const json_t *summary = train("tests.csv long.csv");
    assert_near(number_at(summary, "model.records"), (double)(jobs + PLATES), 0);
    const double first = safe_share(STEEL, 1);
    assert_between(first, 0.89, 0.96);
    train("tests.csv long.csv --seed 2");
    assert_relative(safe_share(STEEL, 1), first, UNMOVED);
}

TEST(months_of_passes_do_not_ratchet_the_speed_up)
{
    write_passes("first.csv", 18, 0.89, "");
    write_passes("second.csv", 18, 0.945, "");
    write_passes("third.csv", 18, 0.99, "");
    train("coarse.csv first.csv second.csv third.csv");
    assert_between(safe_share(STEEL, 3), 0.75, 0.955);
}

TEST(a_failure_does_not_raise_the_speed)
{
    const double share = 0.89;
    write_passes("month.csv", 18, share, "");
    train("coarse.csv month.csv");
    const double without = safe_share(STEEL, 1);
    write_passes("month.csv", 18, share, formatted("%s,fail\n", cut(STEEL, 3, share)));
    train("coarse.csv month.csv");
    assert_between(safe_share(STEEL, 1), 0.5, without * (1 + UNMOVED));
}

TEST(a_quality_that_no_record_has_is_answered)
{
    write_passes("passes.csv", PLATES, USUAL_SHARE, "");
    train("tests.csv passes.csv");
    assert_relative(safe_share(STEEL, 2), USUAL_SHARE, ABOUT);
    for (int quality = 1; quality < 5; quality++)
        assert_true(safe_share(STEEL, quality + 1) * limit(STEEL, quality + 1) <=
                    safe_share(STEEL, quality) * limit(STEEL, quality));
}

TEST(a_clog_says_nothing_of_the_speed)
{
    FILE *out = start_file("clogs.csv", DATED_LOG);
    fprintf(out, "2025-09-08,%s,pass,\n", cut(ALUMINIUM, 2, 0.92));
    fprintf(out, "2025-09-08,%s,fail,nozzle clogged\n", cut(STEEL, 2, 0.92));
    fprintf(out, "2025-09-09,%s,fail,out of garnet\n", cut(THICK_ALUMINIUM, 3, 0.92));
    fprintf(out, "2025-09-09,%s,fail,clog\n", cut(STEEL, 1, 0.92));
    fprintf(out, "2025-09-10,%s,pass,\n", cut(STEEL, 3, 0.92));
    fprintf(out, "2025-09-10,%s,pass,\n", cut(THIN_STEEL, 1, 0.92));
    fclose(out);
    const json_t *summary = train("tests.csv clogs.csv");
    assert_between(safe_share(STEEL, 1), 0.89 - WEEKS_WEAR, 0.95);
    assert_string_equal(text_at(summary, "valid_until"), "2025-09-17");
    take_usual_model();
    const double before = safe_share(STEEL, 1);
    run("update m.jfm clogs.csv -o m.jfm");
    assert_relative(safe_share(STEEL, 1), before, UNMOVED);
}

TEST(rough_edges_slow_their_quality_and_not_separation)
{
    FILE *out = start_file("edges.csv", CUT ",result,note\n");
    for (size_t i = STEEL; i < THICK_ALUMINIUM; i++)
        fprintf(out, "%s,fail,rough edge\n", cut(i, 4, 0.89));
    fclose(out);
    take_usual_model();
    const double separation = safe_share(STEEL, 1);
    const double fine = safe_share(STEEL, 4);
    const outcome update = shell("jetfeed update m.jfm edges.csv -o m.jfm 2>&1");
    assert_relative(safe_share(STEEL, 1), separation, 1e-3);
    assert_contains(update.out, " edge");
    train("tests.csv chart.csv edges.csv");
    assert_between(safe_share(STEEL, 4), 0.5, fmin(fine * (1 - UNMOVED), 0.89));
    assert_relative(safe_share(STEEL, 1), separation, ABOUT);
}

TEST(a_changed_mixing_tube_ends_the_wear_before_it)
{
    FILE *out = start_file("tube.csv", DATED_LOG);
    fprintf(out, "2025-09-08,%s,fail,\n", cut(ALUMINIUM, 1, 0.91));
    fprintf(out, "2025-09-08,%s,fail,\n", cut(THIN_STEEL, 1, 0.9));
    fprintf(out, "2025-09-09,%s,fail,\n", cut(STEEL, 1, 0.9));
    fprintf(out, "2025-09-09,%s,fail,\n", cut(STEEL, 1, 0.85));
    fprintf(out, "2025-09-10,,,,,,changed mixing tube\n");
    fprintf(out, "2025-09-10,%s,pass,\n", cut(STEEL, 2, 0.92));
    fprintf(out, "2025-09-11,%s,pass,\n", cut(ALUMINIUM, 3, 0.92));
    fclose(out);
    take_usual_model();
    const double before = safe_share(STEEL, 1);
    run("update m.jfm tube.csv -o m.jfm");
    assert_relative(safe_share(STEEL, 1), before, UNMOVED);
    shell("jetfeed update m.jfm tube.csv -o m.jfm");
    assert_relative(safe_share(STEEL, 1), before, UNMOVED);
    train("tests.csv chart.csv tube.csv");
    assert_between(safe_share(STEEL, 1), before * (1 - ABOUT - WEEKS_WEAR), before * (1 + ABOUT));
}

TEST(one_machines_failures_do_not_slow_another)
{
    FILE *out = start_file("two.csv", "date,machine," CUT ",result\n");
    for (size_t i = STEEL; i < ALUMINIUM; i++) {
        fprintf(out, "2025-09-0%zu,East,%s,pass\n", i, cut(i, 1, 0.92));
        fprintf(out, "2025-09-0%zu,West,%s,fail\n", i, cut(i, 1, 0.78));
    }
    fclose(out);
    take_usual_model();
    const double before = safe_share(STEEL, 1);
    run_failing(1, "--only-machine",
                "train tests.csv chart.csv two.csv --machine shop.ini -o m.jfm");
    train("tests.csv chart.csv two.csv --only-machine East");
    assert_between(safe_share(STEEL, 1), before * (1 - UNMOVED - WEEKS_WEAR), before * (1 + ABOUT));
}

TEST(the_offices_columns_are_left_out_and_named)
{
    static const char *const columns[] = {"customer", "part", "operator", "qty"};
    FILE *out = start_file("office.csv",
                           "Date,Job,Customer,Part,Operator," CUT ",Qty,Nozzle hours,Result\n");
    fprintf(out, "2025-09-08,A17,North,bracket,early,%s,6,5,pass\n", cut(STEEL, 2, 0.92));
    fprintf(out, "2025-09-08,A18,South,lid,late,%s,40,9,pass\n", cut(ALUMINIUM, 3, 0.92));
    fprintf(out, "2025-09-09,A19,North,shim,early,%s,2,16,pass\n", cut(THIN_STEEL, 3, 0.92));
    fprintf(out, "2025-09-19,A20,Quay,foot,late,%s,12,75,fail\n", cut(THICK_STEEL, 1, 0.92));
    fprintf(out, "2025-09-19,A21,Quay,ring,early,%s,1,79,pass\n", cut(STEEL, 2, 0.9));
    fclose(out);
    const json_t *summary = train("tests.csv chart.csv office.csv");
    for (size_t i = 0; i < COUNT_OF(columns); i++) {
        assert_contains(text_of(summary, "left_out"), formatted("\"%s\"", columns[i]));
        assert_lacks(text_of(summary, "model.inputs"), columns[i]);
    }
    assert_between(safe_share(STEEL, 1), 0.6, 0.96);
}

TEST(slow_passes_are_not_taken_to_show_that_nothing_drifts)
{
    write_passes("passes.csv", PLATES, 0.92, "");
    take_usual_model();
    const char *said = run("eval m.jfm passes.csv").out;
    assert_contains(said, "too slow");
    assert_lacks(said, "no drift");
}

TEST(a_check_cut_reaches_down_to_a_worn_limit)
{
    const double worn = 0.84;
    write_usual_files();
    run("suggest tests.csv chart.csv --machine shop.ini material=steel thickness=12 --count 1 "
        "-o sheet.csv");
    const char *slowest = shell("sed -n 2p sheet.csv | awk -F, '{print $(NF - 1)}'").out;
    assert_between(strtod(slowest, NULL) / limit(STEEL, 1), 0.6, 0.8);
    FILE *out = start_file("worn.csv", "test," CUT ",result\n");
    for (int step = 0; step < 5; step++)
        fprintf(out, "1,%s,fail\n", cut(STEEL, 1, 0.92 * pow(1.04, step)));
    fclose(out);
    train("tests.csv chart.csv worn.csv");
    assert_between(safe_share(STEEL, 1), 0.5, worn);
}

TEST(training_over_a_model_warns_of_the_cuts_that_are_lost)
{
    write_text("titanium.csv", "test,material,thickness [mm],speed [mm/min],result\n"
                               "1,titanium,12,400,pass\n1,titanium,12,440,fail\n");
    take_usual_model();
    const char *warnings =
        shell("jetfeed train titanium.csv --machine shop.ini -o m.jfm 2>&1 | grep warning:").out;
    assert_contains(warnings, "steel");
}

RUN_TESTS(CASE(one_test_outweighs_a_chart_that_is_far_too_fast),
          CASE(a_slip_in_a_fast_chart_is_named_as_the_file_has_it),
          CASE(a_chart_does_not_lift_thick_plate_above_its_test),
          CASE(late_failures_outweigh_the_passes_before_them), CASE(a_long_log_crowds_out_no_test),
          CASE(months_of_passes_do_not_ratchet_the_speed_up),
          CASE(a_failure_does_not_raise_the_speed), CASE(a_quality_that_no_record_has_is_answered),
          CASE(a_clog_says_nothing_of_the_speed),
          CASE(rough_edges_slow_their_quality_and_not_separation),
          CASE(a_changed_mixing_tube_ends_the_wear_before_it),
          CASE(one_machines_failures_do_not_slow_another),
          CASE(the_offices_columns_are_left_out_and_named),
          CASE(slow_passes_are_not_taken_to_show_that_nothing_drifts),
          CASE(a_check_cut_reaches_down_to_a_worn_limit),
          CASE(training_over_a_model_warns_of_the_cuts_that_are_lost))
