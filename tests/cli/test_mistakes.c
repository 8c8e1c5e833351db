/* What an engineer gets wrong in a first month. Each mistake must give the right speed, a warning
 * that names it, or a refusal. */
#include "tests/support/small_shop.h"

/* Trains only once, since many tests start from this m.jfm. */
static void have_tested_model(void)
{
    write_shop_tests("pass", "fail");
    assert_int_equal(shell("{ test -f tested.jfm || jetfeed train tests.csv --machine shop.ini -o "
                           "tested.jfm; } && cp tested.jfm m.jfm")
                         .status,
                     0);
}

TEST(a_spoiled_test_is_named)
{
    write_shop_machine(380, 0.33);
    write_text(
        "tests.csv",
        "test,material,thickness [mm],speed [mm/min],result\n1,A36,8,480,pass\n1,A36,8,520,fail\n"
        "2,A36,25,152,pass\n2,A36,25,168,fail\n3,brass,3,1900,pass\n3,brass,3,2100,fail\n");
    assert_lacks(run("train tests.csv" WITH_MACHINE).err, "warning");
    assert_contains(run("predict m.jfm material=A36 thickness=3").err, "rests on the handbook");
    shell("sed 's/,152,/,70,/;s/,168,/,78,/' tests.csv >early.csv; sed /,25,/s/pass/fail/ "
          "tests.csv >none.csv");
    assert_contains(run("train early.csv" WITH_MACHINE).err, "line 5: speed is between 70 and 78");
    assert_contains(run("train none.csv" WITH_MACHINE).err, "more slowly: line 4");
    shell("sed 's/result/Happy?/;s/pass/Y/;s/fail/N/' tests.csv >words.csv");
    assert_contains(run("inspect words.csv").err, "if column happy says whether");
}

TEST(a_sheet_that_is_half_filled_in)
{
    write_shop_tests("pass", "");
    assert_contains(run("train tests.csv" WITH_MACHINE).err, "taken for a failure");
    assert_between(safe_share(""), 0.8, 1.01 * SAFE_SHARE);
    write_shop_tests("", "fail");
    assert_contains(run("train tests.csv" WITH_MACHINE).err, "no cut went through");
}

TEST(a_machine_file_that_is_wrong_or_has_changed)
{
    write_shop_tests("pass", "fail");
    assert_contains(run("train tests.csv" WITH_MACHINE).err, "machine file's pressure 380 MPa");
    write_shop_machine(380, 0.36);
    assert_contains(run("chart m.jfm --machine shop.ini material=A36 thickness=10").err,
                    "orifice 0.36 mm rests on the handbook");
    write_shop_machine(300, 0.33);
    assert_contains(run("train tests.csv" WITH_MACHINE).err, "was for pressure 380 MPa");
    write_shop_machine(380, 0.9);
    run_failing(1, "swapped", "start" WITH_MACHINE);
    write_shop_machine(3800, 0.33);
    run_failing(1, "no waterjet has pressure", "start" WITH_MACHINE);
    write_shop_machine(380, 0.33);
    shell("echo 'S355 = 355' >>shop.ini");
    assert_contains(run("start" WITH_MACHINE).err, "4.1 times as easy");
}

static outcome update_with(const char *rows)
{
    have_tested_model();
    write_text("log.csv", formatted(LOG "A36,8,Q1,400,pass\n%s", rows));
    return run("update m.jfm log.csv -o m.jfm");
}

TEST(an_update_learns_only_what_tells_of_the_machine)
{
    const outcome got =
        update_with("copper,10,Q1,900,pass\ncopper,12,Q1,750,pass\ncopper,8,Q1,1100,pass\n");
    assert_contains(got.err, "no cuts of that");
    assert_contains(got.out, "stay as they were");
    assert_contains(update_with("A36,10,Q1,180,fail\nA36,12,Q1,150,fail\n").err,
                    "more than wear explains");
    assert_contains(run("train tests.csv" WITH_MACHINE).err, "had been updated");
    assert_contains(update_with("A36,10,Q1,500,pass\nA36,12,Q1,420,pass\nA36,16,Q1,310,pass\n").err,
                    "the safe speeds rose");
}

TEST(a_log_that_is_sorted_newest_first)
{
    const char *rows = "";
    for (int job = 0; job < 60; job++)
        rows = formatted("%sA36,%d,Q1,%.1f,%s\n", rows, 5 + job % 16, 0.9 * limit(5 + job % 16),
                         job < 50 ? "pass" : "fail");
    assert_lacks(update_with(rows).err, "oldest first");
    shell("(head -1 log.csv; tail -n +2 log.csv | tac) >sorted.csv");
    assert_contains(run("update m.jfm --reset sorted.csv -o m.jfm").err, "oldest first");
}

TEST(failures_that_gather_in_one_plate)
{
    const char *rows = "";
    for (int job = 0; job < 48; job++)
        rows = formatted("%sA36,%d,Q1,%.1f,%s\n", rows, 6 + job % 4 * 6,
                         0.92 * limit(6 + job % 4 * 6), job % 4 == 3 ? "fail" : "pass");
    assert_contains(update_with(rows).err, "gather in thickness 24 mm");
    run("update m.jfm --reset -o m.jfm");
    assert_contains(run("eval m.jfm log.csv").err, "0% for thickness 24 mm");
    run("start" WITH_MACHINE);
    assert_contains(run("update m.jfm tests.csv -o m.jfm").err, "jetfeed train");
}

TEST(a_log_without_results_or_above_the_safe_speed)
{
    have_tested_model();
    shell("jetfeed chart m.jfm material=A36 thickness=5..20:3 --format csv | cut -d, -f1,6,7 | "
          "sed s/safe_// >jobs.csv");
    assert_contains(run("update m.jfm jobs.csv -o new.jfm").err, "ran at the safe speed");
    write_text("log.csv", LOG "A36,10,Q1,500,fail\n");
    assert_contains(run("eval m.jfm log.csv").out, "1 failed above the safe speed");
}

TEST(inches_that_are_taken_for_millimetres)
{
    have_tested_model();
    const outcome asked = run("predict m.jfm material=A36 thickness=1");
    assert_contains(asked.out, "thickness 1 mm");
    assert_contains(asked.err, "rests on the handbook");
    write_text("part.nc", "G20\nM3\nG4 P3\nG1 X4 F20\nM5\n");
    assert_contains(run("gcode m.jfm part.nc -o out.nc material=A36 thickness=1").err,
                    "write thickness=1in");
    assert_string_equal(run("gcode m.jfm part.nc -o out.nc material=A36 thickness=1in").err, "");
    assert_contains(
        run("suggest --machine shop.ini material=A36 thickness=0.25..0.5in --count 4").out,
        ",6.35,");
    assert_lacks(run("suggest --machine shop.ini material=A36 thickness=0.25..0.5in").out, ",10,");
}

TEST(an_etch_on_thin_plate_is_not_taken_for_the_cut)
{
    have_tested_model();
    write_text("part.nc", "G21\nM3\nG1 X40 F1200\nM5\nG0 Y10\nM3\nG4 P3\nG1 X0 F550\nM5\n");
    run_failing(1, "--mark-feed 1200", "gcode m.jfm part.nc -o out.nc material=A36 thickness=5");
    run("gcode m.jfm part.nc -o out.nc material=A36 thickness=5 --mark-feed 1200");
    assert_contains(read_text("out.nc"), "X40 F1200");
    write_text("part.nc", "G21 (Sketch 1)\nM3\nG1 X40 F1200 ; Etch part no. 7, abrasive "
                          "off\nM5\nG0 Y10\nM3\nG1 X0 F550\nM5\n");
    assert_contains(run("gcode m.jfm part.nc -o out.nc material=A36 thickness=5").err,
                    "line 3 speaks of a mark");
    assert_string_equal(
        run("gcode m.jfm part.nc -o out.nc material=A36 thickness=5 --mark-feed 1200").err, "");
    write_text("part.nc", "G21\nM3\nG1 X9 F4000\nM5\n(PartMark2)\nM3\nG1 X40 F1200\n(end "
                          "mark)\nM5\nM3\nG1 X0 F550\nM5\n");
    assert_contains(
        run("gcode m.jfm part.nc -o out.nc material=A36 thickness=5 --mark-feed 4000").err,
        "line 5 speaks of a mark");
    assert_string_equal(
        run("gcode m.jfm part.nc -o out.nc material=A36 thickness=5 --mark-feed 1200").err, "");
}

TEST(what_was_never_cut_is_named_wherever_its_speed_is_shown)
{
    write_shop_tests("pass", "fail");
    write_text("more.csv", "material,thickness [mm],speed [mm/min]\nbrass,4,1500\n");
    run("train tests.csv more.csv" WITH_MACHINE);
    assert_lacks(run("predict m.jfm material=brass thickness=5").err, "handbook");
    assert_contains(run("predict m.jfm material=brass thickness=20").err, "rests on the handbook");
    assert_contains(run("predict m.jfm material=A36 thickness=20 pressure=500").err,
                    "rests on the handbook");
    assert_contains(run("chart m.jfm material=A36,brass thickness=5,20 -o chart.html").err,
                    "the speed for brass in 20 mm rests");
    assert_contains(read_text("chart.html"), "<sup>H</sup><sup>C</sup></td></tr>");
    run("export m.jfm -o m.h");
    assert_contains(read_text("m.h"), "column 1 from 2.5 to 38.4");
    write_text("jobs.csv",
               "material,thickness [mm],quality,standoff [mm],pump [MPa]\nA36,10,Q5,9,280\n");
    const outcome got = run("predict m.jfm --input jobs.csv");
    assert_relative(strtod(strstr(got.out, ",280,") + 5, NULL), limit(10) * pow(5, -1.15), 0.03);
    assert_contains(got.err, "no account of standoff, pump");
}

TEST(a_report_vouches_only_for_what_was_cut)
{
    write_shop_tests("pass", "fail");
    run("train tests.csv --report r.html" WITH_MACHINE);
    assert_contains(read_text("r.html"), "<li>material: mild steel</li>");
    assert_contains(read_text("r.html"), "thickness from 4 to 24 mm");
    assert_contains(read_text("r.html"), "pressure 380 MPa only");
    assert_lacks(read_text("r.html"), ">pressure [MPa]</text>");
    write_text("log.csv", LOG "A36,10,Q1,380,pass\n");
    run("eval m.jfm log.csv --report r.html");
    assert_contains(read_text("r.html"), "the error is not known");
}

TEST(a_material_that_is_only_like_another)
{
    write_shop_tests("pass", "fail");
    shell("echo 'g10 = mild steel' >>shop.ini");
    write_text("more.csv", "material,thickness [mm],speed [mm/min]\ng10,4,1300\n");
    assert_contains(run("train tests.csv more.csv" WITH_MACHINE).err, "write \"g10 = 87.0\"");
}

RUN_TESTS(CASE(a_sheet_that_is_half_filled_in), CASE(a_spoiled_test_is_named),
          CASE(failures_that_gather_in_one_plate),
          CASE(a_machine_file_that_is_wrong_or_has_changed),
          CASE(an_update_learns_only_what_tells_of_the_machine),
          CASE(a_log_that_is_sorted_newest_first),
          CASE(a_log_without_results_or_above_the_safe_speed),
          CASE(inches_that_are_taken_for_millimetres),
          CASE(an_etch_on_thin_plate_is_not_taken_for_the_cut),
          CASE(what_was_never_cut_is_named_wherever_its_speed_is_shown),
          CASE(a_report_vouches_only_for_what_was_cut), CASE(a_material_that_is_only_like_another))
