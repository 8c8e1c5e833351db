/* What `eval` and `update` make of a shop's log. The simulated limit is 3000 / thickness. */
#include "tests/support/support.h"

#define HEAD "date,thickness [mm],quality,speed [mm/min],result,note\n"
#define FAILURES "2026-02-16,10,Q1,280,fail,\n2026-02-17,20,Q1,135,fail,\n"
#define LATER "2026-02-23,10,Q1,255,fail,\n2026-02-24,6,Q1,400,pass,\n"

static double safe_speed(const char *path)
{
    return number_at(run_json("predict %s thickness=10", path), "lower");
}

/* Returns the safe speed of m.jfm in 10 mm. */
static double train_machine(void)
{
    const char *text = "thickness [mm],speed [mm/min]\n";
    for (int i = 0; i < 40; i++)
        text = formatted("%s%d,%.1f\n", text, 3 + i % 20,
                         3000.0 / (3 + i % 20) * (1 + 0.05 * sin(7 * i)));
    write_text("cuts.csv", text);
    run("train cuts.csv --model power -o m.jfm");
    return safe_speed("m.jfm");
}

static outcome update_with(const char *from, const char *rows, const char *to)
{
    write_text("log.csv", formatted(HEAD "%s", rows));
    return run("update %s log.csv -o %s", from, to);
}

/* 300 jobs in 10 mm, of which every `period`-th fails. */
static void write_jobs(const char *quality, double speed, int period)
{
    const char *text = "job,thickness [mm],quality,speed [mm/min],result\n";
    for (int i = 1; i <= 300; i++)
        text = formatted("%s%d,10,%s,%.1f,%s\n", text, i, quality, speed,
                         i % period ? "pass" : "fail");
    write_text("log.csv", text);
}

TEST(slower_passes_are_trials_too)
{
    const double safe = train_machine();
    write_jobs("Q1", 0.9 * safe, 100);
    const json_t *sound = run_json("eval m.jfm log.csv --min-held 98 --report r.html");
    assert_near(number_at(sound, "slower_passes"), 297, 0);
    assert_false(json_is_true(json_at(sound, "drift.found")));
    assert_int_equal(json_array_size(json_at(sound, "warnings")), 0);
    assert_contains(read_text("r.html"), "held in 99.0%");
    write_jobs("Q1", 0.9 * safe, 5);
    assert_true(json_is_true(json_at(run_json("eval m.jfm log.csv"), "drift.found")));
    assert_contains(run("eval m.jfm log.csv").err, "held only 80%");
}

TEST(fine_cuts_tell_only_where_edges_are_judged)
{
    const double fine = train_machine() * pow(3, -1.15);
    write_jobs("Q3", fine, 300);
    const json_t *lenient = run_json("eval m.jfm log.csv");
    assert_true(json_is_null(json_at(lenient, "coverage")));
    assert_near(number_at(lenient, "slower_passes"), 0, 0);
    assert_contains(text_at(lenient, "findings.0"), "too slow to show drift");
    assert_contains(run("eval m.jfm log.csv").out, "these cuts are too slow to show drift");
    assert_contains(run("update m.jfm log.csv -o new.jfm").out, "stay as they were");
    write_jobs("Q3", fine, 5);
    assert_near(number_at(run_json("eval m.jfm log.csv"), "coverage"), 0.8, 1e-9);
    write_text("log.csv", formatted(HEAD "2026-02-16,10,Q3,%.1f,fail,not through\n", fine));
    assert_near(number_at(run_json("eval m.jfm log.csv"), "coverage"), 0, 0);
}

TEST(a_log_is_learned_in_the_order_of_its_dates)
{
    const double trained = train_machine();
    update_with("m.jfm", FAILURES LATER, "sorted.jfm");
    update_with("m.jfm", LATER FAILURES, "mixed.jfm");
    assert_between(safe_speed("sorted.jfm") / trained, 0.8, 0.95);
    assert_near(safe_speed("mixed.jfm"), safe_speed("sorted.jfm"), 0);
}

TEST(no_cut_is_learned_twice)
{
    train_machine();
    update_with("m.jfm", FAILURES, "first.jfm");
    run_failing(1, "--again", "update first.jfm log.csv -o twice.jfm");
    run("update first.jfm log.csv --again -o twice.jfm");
    assert_true(safe_speed("twice.jfm") < safe_speed("first.jfm"));
    run("update first.jfm log.csv --reset -o twice.jfm");
    assert_near(safe_speed("twice.jfm"), safe_speed("first.jfm"), 0);
    assert_contains(update_with("first.jfm", FAILURES LATER, "grown.jfm").out,
                    "only the new ones (2 of 4)");
    update_with("m.jfm", FAILURES LATER, "once.jfm");
    assert_near(safe_speed("grown.jfm"), safe_speed("once.jfm"), 0);
    update_with("m.jfm", "2026-02-16,10,Q1,250,pass,\n", "passes.jfm");
    assert_contains(run("update passes.jfm log.csv -o passes.jfm").out, "stay as they were");
}

#define NOZZLE "2026-02-20,,,,,changed mixing tube\n"

TEST(a_new_nozzle_starts_from_the_trained_state)
{
    const double trained = train_machine();
    update_with("m.jfm", FAILURES, "worn.jfm");
    assert_contains(update_with("worn.jfm", FAILURES NOZZLE, "new.jfm").out, "trained state");
    assert_near(safe_speed("new.jfm"), trained, 0);
    assert_lacks(update_with("new.jfm", FAILURES NOZZLE LATER, "new.jfm").out, "trained state");
    update_with("worn.jfm", FAILURES NOZZLE LATER, "once.jfm");
    update_with("m.jfm", LATER, "later.jfm");
    assert_near(safe_speed("new.jfm"), safe_speed("later.jfm"), 0);
    assert_near(safe_speed("once.jfm"), safe_speed("later.jfm"), 0);
}

TEST(clogs_and_rejected_edges_are_no_wear)
{
    const double trained = train_machine();
    assert_contains(update_with("m.jfm", "2026-02-16,10,Q1,250,fail,garnet clog\n", "new.jfm").out,
                    "stay as they were");
    assert_contains(
        update_with(
            "new.jfm",
            "2026-02-16,10,Q4,50,fail,edge too rough\n2026-02-17,20,Q4,25,fail,edge too rough\n",
            "new.jfm")
            .err,
        "a rejected edge is no sign of wear: line 2, line 3");
    assert_near(safe_speed("new.jfm"), trained, 0);
}

TEST(training_over_a_model_names_what_is_lost)
{
    write_text("shop.ini", "[machine]\npressure = 380 MPa\nabrasive_flow = 340 g/min\norifice = "
                           "0.33 mm\nmixing_tube = 0.76 mm\n");
    write_text("steel.csv", "material,thickness [mm],speed [mm/min]\nsteel,10,500\nsteel,20,225\n");
    write_text("ti.csv", "material,thickness [mm],speed [mm/min]\ntitanium,10,590\n");
    write_text(
        "log.csv",
        "date,material,thickness [mm],speed [mm/min],result\n2026-02-16,steel,10,440,fail\n");
    run("train steel.csv --machine shop.ini -o shop.jfm");
    assert_lacks(run("train steel.csv ti.csv --machine shop.ini -o shop.jfm").err, "is lost");
    run("update shop.jfm log.csv -o shop.jfm");
    assert_lacks(run("train steel.csv ti.csv log.csv --machine shop.ini -o shop.jfm").err,
                 "had been updated");
    assert_contains(run("train ti.csv --machine shop.ini -o shop.jfm").err, "had cuts of steel,");
}

RUN_TESTS(CASE(slower_passes_are_trials_too), CASE(fine_cuts_tell_only_where_edges_are_judged),
          CASE(a_log_is_learned_in_the_order_of_its_dates), CASE(no_cut_is_learned_twice),
          CASE(a_new_nozzle_starts_from_the_trained_state),
          CASE(clogs_and_rejected_edges_are_no_wear),
          CASE(training_over_a_model_names_what_is_lost))
