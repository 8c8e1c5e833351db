/* An old chart beside a shop's own cuts. Whatever is wrong with it must give the right speed, a
 * warning that names it, or a refusal. */
#include "tests/support/small_shop.h"

static const char *train_with_chart(void)
{
    write_shop_tests("pass", "fail");
    return run("train tests.csv chart.csv" WITH_MACHINE).err;
}

static double bias_of_chart(const char *files)
{
    return 1 + number_at(run_json("train %s" WITH_MACHINE, files), "sources.1.bias_percent") / 100;
}

TEST(a_smooth_chart_does_not_hide_the_scatter_of_real_cuts)
{
    static const char *const finer[] = {"Q3 [mm/min],Q5 [mm/min]", "rough [mm/min],fine [mm/min]"};
    for (size_t i = 0; i < COUNT_OF(finer); i++) {
        write_shop_chart("", finer[i], 0.3, 0.15);
        assert_contains(train_with_chart(), "count as separation cuts");
        assert_between(safe_share("quality=1"), 0.85, 1.01 * SAFE_SHARE);
    }
    assert_false(json_is_true(
        json_at(run_json("predict m.jfm material=A36 thickness=10 quality=1"), "handbook")));
    assert_contains(run("suggest tests.csv chart.csv --machine shop.ini material=A36 thickness=10 "
                        "--count 1")
                        .out,
                    ",separation,");
    assert_contains(run("train chart.csv -o m.jfm").out, "little safer than that chart");
    shell(
        "(echo 'material,thickness [mm],quality,speed [mm/min]'; for i in $(seq 2 2 26); do "
        "echo mild steel,$i,3,$((1200 / i)); echo mild steel,$i,5,$((600 / i)); done) >chart.csv");
    train_with_chart();
    assert_between(safe_share("quality=1"), 0.85, 1.01 * SAFE_SHARE);
}

TEST(the_tests_judge_a_chart_of_another_machine)
{
    const char *qualities = "Q1 [mm/min],Q3 [mm/min]";
    write_shop_chart("", qualities, 1.2, 0.34);
    write_shop_tests("pass", "fail");
    assert_relative(bias_of_chart("tests.csv chart.csv"), 1.2, 0.03);
    assert_between(safe_share("quality=1"), 0.85, 1.01 * SAFE_SHARE);
    write_shop_chart("", qualities, 0.7, 0.2);
    assert_contains(run("train tests.csv chart.csv" WITH_MACHINE).out,
                    "% slower than your machine");
    assert_between(safe_share("quality=1"), 0.85, 1.01 * SAFE_SHARE);
    write_shop_chart("Pressure: 420 MPa\n", qualities, pow(420.0 / 380, 1.8), 0.34);
    assert_contains(train_with_chart(), "taken as the machine's, 380 MPa");
    assert_between(safe_share("quality=1"), 0.85, 1.01 * SAFE_SHARE);
    assert_contains(run("train chart.csv -o m.jfm").err, "gives the pressure 420 MPa");
    write_shop_chart("", qualities, 0.28, 1);
    assert_contains(train_with_chart(), "a higher quality is faster");
    assert_between(safe_share("quality=3"), 0, safe_share("quality=1"));
    assert_between(safe_share("quality=1"), 0.5, 1.01 * SAFE_SHARE);
    assert_contains(run("train chart.csv -o m.jfm").err, "a higher quality is faster");
    write_shop_chart("", qualities, 25.4, 0.28 * 25.4);
    run_failing(1, "check the units", "train tests.csv chart.csv" WITH_MACHINE);
}

TEST(no_quality_is_faster_than_the_tests_separate)
{
    write_shop_chart("", "rough [mm/min],fine [mm/min]", 1.3, 0.3);
    train_with_chart();
    assert_between(safe_share("quality=1"), 0.8, 1.01 * SAFE_SHARE);
    assert_between(safe_share("quality=rough"), 0.8 * pow(2, -1.15), safe_share("quality=1"));
}

TEST(a_chart_that_is_too_fast_in_one_part)
{
    write_shop_chart("", "Q1 [mm/min],Q3 [mm/min]", 0.97, 0.27);
    shell("awk -F, 'NR > 1 { print \"aluminium,\" $2 \",\" 3.3 * $3 \",\" 3.3 * $4 }' chart.csv "
          ">more.csv; cat more.csv >>chart.csv");
    write_shop_tests("pass", "fail");
    shell("printf '7,aluminium,10,950,pass\\n7,aluminium,10,1050,fail\\n' >>tests.csv");
    run("train tests.csv chart.csv" WITH_MACHINE);
    assert_between(
        number_at(run_json("predict m.jfm material=aluminium thickness=20 quality=1"), "lower"),
        0.8 * 500, 500);
    assert_between(safe_share("quality=1"), 0.85, 1.01 * SAFE_SHARE);
    write_shop_chart("", "Q1 [mm/min],Q3 [mm/min]", 1, 0.28);
    shell("awk -F, -v OFS=, 'NR > 1 && $2 > 20 { $3 *= 1.25; $4 *= 1.25 } 1' chart.csv >more.csv");
    write_shop_tests("pass", "fail");
    run("train tests.csv more.csv" WITH_MACHINE);
    assert_between(
        number_at(run_json("predict m.jfm material=A36 thickness=24 quality=1"), "lower"),
        0.8 * limit(24), limit(24));
}

TEST(failures_alone_judge_a_chart_too)
{
    write_shop_machine(380, 0.33);
    write_shop_chart("", "Q1 [mm/min],Q3 [mm/min]", 1.35, 0.38);
    const json_t *test = json_at(
        run_json("suggest chart.csv --machine shop.ini material=A36 thickness=10 quality=1"),
        "tests.0");
    assert_between(number_at(test, "speeds.0"), 0, 0.8 * 1.35 * limit(10));
    write_text("log.csv", LOG "A36,10,Q1,450,fail\nA36,20,Q1,225,fail\n");
    assert_between(bias_of_chart("log.csv chart.csv"), 1.35 * 400 / 450, 2);
    assert_between(safe_share("quality=1"), 0.4, 1);
    write_shop_chart("", "Q1 [mm/min],Q3 [mm/min]", 1, 0.28);
    shell("(echo '%s' | head -1; for i in $(seq 5 24); do echo A36,$i,Q1,$((3740 / i)),pass; done; "
          "echo A36,10,Q1,374,fail) >log.csv",
          LOG);
    assert_relative(bias_of_chart("log.csv chart.csv"), 1, 0.1);
    shell("sed -i 's/mild steel/brass/' chart.csv");
    train_with_chart();
    assert_between(
        number_at(run_json("predict m.jfm material=brass thickness=10 quality=1"), "lower"),
        0.5 * limit(10), limit(10) * 110 / 87);
}

TEST(passes_at_a_fine_quality_do_not_hide_failures)
{
    const char *rows = "";
    for (int job = 0; job < 40; job++)
        rows = formatted("%sA36,%d,Q%d,%.1f,%s\n", rows, 5 + job % 17, job % 4 == 0 ? 1 : 3,
                         (job % 4 == 0 ? 1.2 : 0.34) * limit(5 + job % 17),
                         job % 4 == 0 ? "fail" : "pass");
    write_text("log.csv", formatted(LOG "%s", rows));
    write_shop_machine(380, 0.33);
    write_shop_chart("", "Q1 [mm/min],Q3 [mm/min]", 1.3, 0.37);
    run("train chart.csv" WITH_MACHINE);
    assert_true(json_is_true(json_at(run_json("eval m.jfm log.csv"), "drift.found")));
    assert_near(number_at(run_json("eval m.jfm log.csv"), "judged"), 10, 0);
    run("train chart.csv log.csv" WITH_MACHINE);
    assert_between(safe_share("quality=1"), 0.4, 1);
}

TEST(passes_alone_vouch_for_no_other_quality)
{
    write_shop_machine(380, 0.33);
    write_shop_chart("", "Q1 [mm/min],Q3 [mm/min]", 1, 0.28);
    run("train chart.csv" WITH_MACHINE);
    const double before = safe_share("quality=1");
    write_text("log.csv",
               LOG "A36,10,Q3,150,pass\nA36,5,Q3,300,pass\nA36,20,Q3,75,pass\nA36,8,Q3,185,pass\n");
    run("update m.jfm log.csv -o m.jfm");
    assert_relative(safe_share("quality=1"), before, 1e-6);
    write_shop_chart("", "Q3 [mm/min],Q5 [mm/min]", 0.4, 0.2);
    write_text("log.csv", LOG "A36,10,Q1,370,pass\n");
    assert_contains(run("train chart.csv log.csv" WITH_MACHINE).err,
                    "no cut has checked this chart");
    assert_between(safe_share("quality=1"), 0.8, 1);
}

TEST(a_chart_of_one_fine_quality_is_not_taken_for_separation)
{
    write_shop_tests("pass", "fail");
    write_shop_chart("", "Q3 speed [mm/min],pierce time [s]", 0.28, 0.01);
    const json_t *steps =
        json_at(run_json("suggest chart.csv --machine shop.ini material=A36 thickness=10"),
                "tests.0.speeds");
    assert_between(limit(10), json_number_value(json_array_get(steps, 0)),
                   json_number_value(json_array_get(steps, json_array_size(steps) - 1)));
    run("train chart.csv" WITH_MACHINE);
    assert_between(number_at(run_json("eval m.jfm chart.csv"), "aard_percent"), 0, 2);
    run_failing(1, "these tests name none", "update m.jfm tests.csv -o m.jfm");
    write_text("log.csv", "material,thickness [mm],Q1 speed [mm/min],result\nA36,10,370,pass\n");
    assert_contains(run("update m.jfm log.csv -o m.jfm").err, "they are left out");
}

TEST(a_quality_is_read_however_it_is_written)
{
    static const char *const headers[] = {"Q3", "medium speed", "average speed"};
    for (size_t i = 0; i < COUNT_OF(headers); i++) {
        write_shop_chart("", formatted("%s [mm/min],pierce time [s]", headers[i]), 0.28, 0.01);
        run("train chart.csv -o m.jfm");
        assert_relative(number_at(run_json("chart m.jfm thickness=10 quality=3"), "rows.0.speed"),
                        0.28 * limit(10) * (i < 2 ? 1 : pow(3, -1.15)), 0.07);
    }
    write_text("log.csv", LOG "A36,10,Q3,110,pass\n");
    shell("(echo 'material,thickness [mm],quality,speed [mm/min]'; for i in 5 10 20; do "
          "echo A36,$i,1,$((4000 / i)); echo A36,$i,3,$((1120 / i)); done) >chart.csv");
    run("train chart.csv -o m.jfm");
    assert_near(number_at(run_json("eval m.jfm log.csv"), "n"), 1, 0);
    assert_near(
        number_at(run_json("chart m.jfm thickness=10 quality=all"), "rows.2.settings.quality"), 3,
        0);
}

TEST(habits_of_the_spreadsheet)
{
    write_shop_tests("pass", "fail");
    shell(
        "awk -F, -v OFS=, '$1 == 2 { $3 += n++ } 1' tests.csv >dragged.csv; cp tests.csv kept.csv");
    assert_contains(run("train dragged.csv" WITH_MACHINE).err, "correct: line 7, line 8, line 9");
    run_failing(1, "would be lost",
                "suggest --machine shop.ini material=A36 thickness=9 -o tests.csv");
    assert_string_equal(read_text("tests.csv"), read_text("kept.csv"));
    shell("cut -d, -f2- dragged.csv >unnumbered.csv; mkdir -p old; touch old/test-3.nc");
    assert_contains(run("train unnumbered.csv" WITH_MACHINE).err,
                    "correct: line 7, line 8, line 9");
    run_failing(1, "earlier sheet",
                "suggest --machine shop.ini material=A36 thickness=9 --count 2 --programs old");
    write_shop_chart("", "Q1 [mm/min],Q3 [mm/min]", 1, 0.28);
    write_text("log.csv", LOG "A36,10,1,360,pass\nA36,10,3,100,pass\n");
    run("train tests.csv chart.csv log.csv" WITH_MACHINE);
    assert_between(safe_share("quality=3"), 0.28 * 0.85, 0.28);
    const double chart_first = safe_share("quality=3");
    run("train log.csv chart.csv tests.csv" WITH_MACHINE);
    assert_relative(safe_share("quality=3"), chart_first, 0.02);
}

RUN_TESTS(CASE(a_smooth_chart_does_not_hide_the_scatter_of_real_cuts),
          CASE(the_tests_judge_a_chart_of_another_machine),
          CASE(no_quality_is_faster_than_the_tests_separate),
          CASE(a_chart_that_is_too_fast_in_one_part), CASE(failures_alone_judge_a_chart_too),
          CASE(passes_at_a_fine_quality_do_not_hide_failures),
          CASE(a_chart_of_one_fine_quality_is_not_taken_for_separation),
          CASE(a_quality_is_read_however_it_is_written), CASE(habits_of_the_spreadsheet),
          CASE(passes_alone_vouch_for_no_other_quality))
