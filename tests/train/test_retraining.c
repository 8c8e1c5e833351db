/* Drift, gates and updates, on a simulated machine with 3% scatter. */
#include "models/experience/learned_log.h"
#include "tests/support/machine.h"
#include "tests/support/support.h"

static void train_machine(void)
{
    if (shell("test -e m.jfm").status == 0)
        return;
    machine_write_design("design.csv", 4, 1);
    run("train design.csv -o m.jfm");
}

TEST(wear_is_reported_and_chance_is_not)
{
    int false_alarms = 0;
    train_machine();
    for (uint64_t seed = 0; seed < 20; seed++) {
        machine_write_cuts("cuts.csv", seed % 2 ? 30 : 300, 1, 100 + seed);
        false_alarms += json_is_true(json_at(run_json("eval m.jfm cuts.csv"), "drift.found"));
    }
    assert_in_range(false_alarms, 0, 2);
    machine_write_cuts("worn.csv", 30, 0.9, 5);
    const char *text = run("eval m.jfm worn.csv").out;
    assert_contains(text, "The machine has drifted");
    assert_contains(text, "safe speed held in only");
    assert_near(number_at(run_json("eval m.jfm worn.csv"), "drift.lean_percent"), -10, 2);
}

TEST(thirty_cuts_remove_two_thirds_of_the_error)
{
    train_machine();
    const double before = machine_try_jobs(load_model("m.jfm"), 0.9).speed_error_percent;
    for (uint64_t seed = 0; seed < 10; seed++) {
        machine_write_cuts("worn.csv", 30, 0.9, 200 + seed);
        const json_t *updated = run_json("update m.jfm worn.csv -o new.jfm");
        const job_results after = machine_try_jobs(load_model("new.jfm"), 0.9);
        assert_between(after.speed_error_percent, 0, before / 3);
        assert_between(after.cut_through, 0.9, 1);
        assert_true(number_at(updated, "after.aard_percent") <
                    number_at(updated, "before.aard_percent"));
    }
}

TEST(a_handful_of_cuts_learns_a_much_harder_steel)
{
    train_machine();
    machine_write_cuts("inches.csv", 6, 1 / 25.4, 1);
    run_failing(1, "check the file's units", "update m.jfm inches.csv -o new.jfm");
    machine_write_cuts("hard.csv", 6, 0.5, 1);
    assert_contains(run("update m.jfm hard.csv -o new.jfm").out, "Learned from 6 of 6 cuts");
    assert_between(machine_try_jobs(load_model("new.jfm"), 0.5).speed_error_percent, 0, 5);
}

static buffer without_last_log(const char *path)
{
    const buffer file = read_bytes(path);
    buffer copy = {memory_copy(file.bytes, file.size, 1), file.size};
    learned_log_forget(&copy);
    keep(copy.bytes);
    return copy;
}

TEST(one_wild_cut_changes_nothing)
{
    train_machine();
    machine_write_cuts("worn.csv", 12, 0.97, 3);
    run("update m.jfm worn.csv -o clean.jfm");
    const buffer clean = without_last_log("clean.jfm");
    for (int line = 1; line <= 13; line += 6) {
        shell("sed '%da 330,8,3,125,190' worn.csv >wild.csv", line);
        assert_contains(run("update m.jfm wild.csv -o new.jfm").err,
                        formatted("far from the model: line %d;", line + 1));
        assert_memory_equal(without_last_log("new.jfm").bytes, clean.bytes, clean.size);
    }
}

TEST(bounds_widen_to_the_new_cuts_scatter)
{
    FILE *out = memory_require(fopen("exact.csv", "w"));
    fputs("thickness,speed\n", out);
    for (int i = 1; i <= 30; i++)
        fprintf(out, "%d,%.9g\n", i, 1000.0 / i);
    fclose(out);
    run("train exact.csv --model power -o exact.jfm");
    shell("awk -F, 'NR == 1 { print; next } { print $1 \",\" $2 * (NR %% 2 ? 1.05 : 0.95) }' "
          "exact.csv >noisy.csv");
    run("update exact.jfm noisy.csv -o exact.jfm");
    assert_between(number_at(run_json("eval exact.jfm noisy.csv"), "coverage"), 0.9, 1);
}

/* Without logarithms, a loss of 20% must still come out as a factor. */
TEST(wear_scales_a_plain_model)
{
    shell("awk 'BEGIN { print \"thickness,speed\"; for (i = 1; i <= 60; i++) print i \",\" 1000 - "
          "15 * i + i %% 3 }' >line.csv");
    shell(
        "awk -F, 'NR == 1 { print } NR %% 9 == 2 { print $1 \",\" 0.8 * $2 }' line.csv >less.csv");
    run("train line.csv --plain --neurons 2 --holdout 0 -o line.jfm");
    run("update line.jfm less.csv -o line.jfm");
    assert_relative(number_at(run_json("predict line.jfm thickness=5"), "value"), 0.8 * 926, 0.01);
    assert_relative(number_at(run_json("predict line.jfm thickness=55"), "value"), 0.8 * 176, 0.02);
}

TEST(an_update_warns_when_one_category_speaks_for_all)
{
    run("train %s --model power -o sample.jfm", SAMPLE);
    shell("head -9 %s >some.csv; (head -1 some.csv; echo 335,8,3,new,0.18,4100,1,0) >zero.csv",
          SAMPLE);
    assert_contains(run("update sample.jfm some.csv -o new.jfm").err, "has abrasive new, but");
    run_failing(1, "line 2: depth is 0", "update sample.jfm zero.csv -o new.jfm");
    run_failing(1, "would be overwritten", "update sample.jfm some.csv -o some.csv");
}

TEST(two_cuts_in_a_wrong_unit_do_not_confirm_each_other)
{
    write_text("law.csv", "thickness,speed\n2,505\n4,247\n5,201\n10,99\n20,50\n");
    run("train law.csv --holdout 0 -o law.jfm");
    write_text("slips.csv", "thickness,speed\n10,101\n5,198\n4,251\n8,1250\n20,500\n2,499\n");
    assert_contains(run("update law.jfm slips.csv -o slipped.jfm").err, "line 5, line 6");
    assert_relative(number_at(run_json("predict slipped.jfm thickness=10"), "value"), 100, 0.02);
}

TEST(gates_exit_with_three)
{
    train_machine();
    run("train design.csv --model power -o power.jfm");
    machine_write_cuts("cuts.csv", 60, 1, 9);
    const json_t *better = run_json("eval m.jfm cuts.csv --against power.jfm --max-aard 8");
    assert_true(json_is_true(json_at(better, "against.better")));
    assert_contains(run("eval m.jfm cuts.csv --against m.jfm").out, "not significantly different");
    run_failing(3, "significantly worse", "eval power.jfm cuts.csv --against m.jfm");
    run_failing(3, "above --max-aard 1", "eval m.jfm cuts.csv --max-aard 1");
    run("train design.csv --model power --target pressure -o other.jfm");
    run_failing(1, "cannot be compared", "eval m.jfm cuts.csv --against other.jfm");
}

/* One model is the law itself, and the other 10% faster. The cuts lie 1%, 2%, 6% and 9% above the
 * law (as logarithms), so the differences in error are -8, -6, 2 and 8 points. Their mean is -1 and
 * their deviation the root of 164/3; Student's t for 3 degrees of freedom at 97.5% is 3.182446. */
TEST(the_comparison_gives_students_interval)
{
    static const double above[] = {0.01, 0.02, 0.06, 0.09};
    const double margin = 3.182446 * sqrt(164.0 / 3) / 2;
    const char *texts[] = {"thickness,speed\n", "thickness,speed\n", "thickness,speed\n"};
    for (int i = 0; i < 4; i++)
        for (size_t file = 0; file < 3; file++)
            texts[file] =
                formatted("%s%d,%.9g\n", texts[file], 2 << i,
                          1000 * exp((const double[]){0, 0.1, above[i]}[file]) / (2 << i));
    for (size_t file = 0; file < 3; file++)
        write_text(formatted("%zu.csv", file), texts[file]);
    run("train 0.csv --model power --holdout 0 -o law.jfm");
    run("train 1.csv --model power --holdout 0 -o fast.jfm");
    const json_t *compared = run_json("eval law.jfm 2.csv --against fast.jfm");
    assert_near(number_at(compared, "against.new_error"), 4.5, 1e-3);
    assert_near(number_at(compared, "against.old_error"), 5.5, 1e-3);
    assert_near(number_at(compared, "against.low"), -1 - margin, 1e-3);
    assert_near(number_at(compared, "against.high"), -1 + margin, 1e-3);
}

RUN_TESTS(CASE(the_comparison_gives_students_interval), CASE(wear_is_reported_and_chance_is_not),
          CASE(thirty_cuts_remove_two_thirds_of_the_error),
          CASE(a_handful_of_cuts_learns_a_much_harder_steel), CASE(one_wild_cut_changes_nothing),
          CASE(bounds_widen_to_the_new_cuts_scatter), CASE(wear_scales_a_plain_model),
          CASE(an_update_warns_when_one_category_speaks_for_all),
          CASE(two_cuts_in_a_wrong_unit_do_not_confirm_each_other), CASE(gates_exit_with_three))
