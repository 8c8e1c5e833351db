/* A shop's folder: what it takes in, what it keeps, and what it survives. */
#include <time.h>

#include "tests/support/small_shop.h"

#define SETTINGS "pressure=380MPa abrasive_flow=340g/min orifice=0.33mm mixing_tube=0.76mm"
#define REFRESH "refresh shop --date 2026-03-09"
#define DATED "date,material,thickness [mm],speed [mm/min],result\n"
#define FAILURE "2026-03-05,steel,10,350,fail\n"
#define PASS "2026-03-04,steel,8,450,pass\n"
#define PART "G21 G90\nG0 X0 Y0\nM3\nG1 X50 F900\nM5\nM2\n"

/* A sanitized run takes several times as long. */
#ifdef __SANITIZE_ADDRESS__
#define KILLS 4
#else
#define KILLS 50
#endif

static void make_shop(void)
{
    shell("rm -rf shop");
    run("init shop " SETTINGS " materials=steel thicknesses=4..24mm");
    write_shop_tests("pass", "fail");
    shell("mv tests.csv shop/cuts");
    run("refresh shop --date 2026-03-02");
}

static double safe_speed(void)
{
    return number_at(run_json("predict shop/out/shop.jfm material=steel thickness=10mm quality=1"),
                     "lower");
}

static const char *fingerprint(const char *folder)
{
    return shell("cd shop && find %s -type f | sort | xargs -d '\\n' cksum", folder).out;
}

TEST(init_checks_its_settings_and_overwrites_nothing)
{
    run_failing(2, "orifice=", "init new pressure=380MPa");
    run_failing(2, "did you mean \"pressure\"", "init new presure=380MPa");
    run_failing(
        1, "no waterjet",
        "init new pressure=38000MPa abrasive_flow=340g/min orifice=0.33mm mixing_tube=0.76mm");
    assert_int_not_equal(shell("ls new").status, 0);
    shell("mkdir -p new/cuts; echo mine >new/cuts/log.xlsx");
    run("init new " SETTINGS " 'name=<A>; #1'");
    assert_string_equal(read_text("new/cuts/log.xlsx"), "mine\n");
    run_failing(1, "already", "init new " SETTINGS);
    shell("rm new/cuts/log.xlsx");
    run("refresh new");
    assert_contains(read_text("new/out/chart.html"), "&#60;A&#62;; #1");
}

TEST(names_copies_and_out_change_no_speed)
{
    make_shop();
    write_text("shop/cuts/log.csv", DATED PASS FAILURE);
    write_shop_chart("", "Q1 [mm/min],Q3 [mm/min]", 1.1, 0.31);
    shell("mv chart.csv shop/charts");
    run(REFRESH);
    const char *chart = read_text("shop/out/chart.csv");
    write_text("shop/cuts/a-older.csv", DATED PASS);
    write_text("shop/cuts/~$log.xlsx", "locked");
    shell("cd shop; cp cuts/log.csv cuts/z.csv; mv cuts/tests.csv cuts/zz.csv; cp cuts/zz.csv "
          "cuts/0.csv;"
          "cp cuts/changes.csv cuts/copy.csv; cp charts/chart.csv charts/b.csv; rm -r out");
    run(REFRESH);
    assert_string_equal(read_text("shop/out/chart.csv"), chart);
    const double count = number_at(run_json(REFRESH), "records");
    write_text("shop/cuts/log.csv", DATED PASS FAILURE FAILURE);
    assert_near(number_at(run_json(REFRESH), "records"), count + 1, 0);
    write_text("shop/cuts/next.csv", DATED FAILURE "2026-03-06,steel,8,440,pass\n");
    assert_near(number_at(run_json(REFRESH), "records"), count + 2, 0);
}

TEST(a_date_in_a_tests_first_row_holds_for_its_steps)
{
    make_shop();
    write_text("shop/cuts/check.csv",
               "test," DATED "1,2026-03-08,steel,10,380,pass\n1,2026-03-02,steel,10,420,fail\n");
    const json_t *said = run_json(REFRESH);
    assert_near(number_at(said, "new_records"), 1, 0);
    assert_string_equal(text_at(said, "sheet.due"), "2026-03-15");
}

TEST(speeds_fall_without_news_and_return_with_a_nozzle)
{
    make_shop();
    const double first = safe_speed();
    assert_between(first / limit(10), 0.8, SAFE_SHARE);
    assert_between(number_at(run_json("refresh shop --date 2026-04-06"), "change_percent"), -40,
                   -5);
    const double later = safe_speed();
    write_text("shop/cuts/log.csv", DATED "2026-04-06,new nozzle\n");
    run("refresh shop --date 2026-04-06");
    const double renewed = safe_speed();
    assert_between(renewed, 1.03 * later, first);
    shell("rm shop/cuts/log.csv; echo 2026-04-06,new nozzle, >>shop/cuts/changes.csv");
    run("refresh shop --date 2026-04-06");
    assert_near(safe_speed(), renewed, 0);
}

/* The machine loses a fifth of its speed on 4 March. */
TEST(a_run_of_failures_brings_the_speeds_below_a_sudden_loss)
{
    make_shop();
    write_text("shop/cuts/check.csv",
               "test," DATED "1,2026-03-03,steel,10,390,pass\n1,2026-03-03,steel,10,410,fail\n");
    write_text("shop/cuts/log.csv",
               DATED FAILURE "2026-03-05,steel,20,175,fail\n2026-03-05,steel,5,700,fail\n");
    run("refresh shop --date 2026-03-06");
    assert_between(safe_speed() / (0.8 * limit(10)), 0.7, 1);
}

#define SOUND_DAYS                                                                                 \
    "2026-03-04,steel,10,360,pass\n2026-03-04,steel,20,180,pass\n2026-03-05,steel,5,720,pass\n"
#define FAR_FAILURES                                                                               \
    "2026-03-05,steel,10,300,fail\n2026-03-05,steel,20,150,fail\n2026-03-05,steel,5,600,fail\n"

static const json_t *refresh_with_jobs(const char *rows)
{
    write_text("shop/cuts/log.csv", formatted(DATED "%s", rows));
    return run_json("refresh shop --date 2026-03-06");
}

/* Three jobs fail at three quarters of the limit, which later passes show to have been clogs. */
TEST(failures_far_below_the_limit_are_believed_until_passes_refute_them)
{
    make_shop();
    const json_t *said = refresh_with_jobs(SOUND_DAYS FAR_FAILURES);
    assert_between(safe_speed() / limit(10), 0.45, 0.7);
    assert_string_equal(text_at(said, "next.action"), "check_cut");
    assert_between(number_at(said, "nozzle.gain_percent"), 0, 10);
    refresh_with_jobs(SOUND_DAYS FAR_FAILURES
                      "2026-03-06,steel,10,360,pass\n2026-03-06,steel,20,180,pass\n2026-03-06,"
                      "steel,5,720,pass\n2026-03-06,steel,8,450,pass\n");
    assert_between(safe_speed() / limit(10), 0.8, SAFE_SHARE);
    refresh_with_jobs(SOUND_DAYS "2026-03-05,steel,10,250,fail\n");
    assert_between(safe_speed() / limit(10), 0.8, SAFE_SHARE);
}

/* Bad garnet takes 30% for two days. */
TEST(two_check_cuts_win_the_speed_back_and_mistyped_passes_do_not)
{
    make_shop();
    refresh_with_jobs(SOUND_DAYS "2026-03-06,steel,10,600,pass\n2026-03-06,steel,20,300,pass\n");
    assert_between(safe_speed() / limit(10), 0.8, 1);
    refresh_with_jobs(SOUND_DAYS FAR_FAILURES);
    write_text("shop/cuts/check.csv",
               "test," DATED "1,2026-03-06,steel,10,272,pass\n1,2026-03-06,steel,10,288,fail\n"
               "2,2026-03-06,steel,20,136,pass\n2,2026-03-06,steel,20,144,fail\n");
    run(REFRESH);
    assert_between(safe_speed() / (0.7 * limit(10)), 0.8, SAFE_SHARE);
    write_text("shop/cuts/again.csv",
               "test," DATED "1,2026-03-09,steel,8,480,pass\n1,2026-03-09,steel,8,510,fail\n"
               "2,2026-03-09,steel,16,240,pass\n2,2026-03-09,steel,16,255,fail\n");
    run(REFRESH);
    assert_between(safe_speed() / limit(10), 0.8, SAFE_SHARE);
}

/* The machine loses 16%. */
TEST(a_slow_check_cut_is_made_again_and_then_believed)
{
    make_shop();
    write_text("shop/cuts/check.csv",
               "test," DATED "1,2026-03-09,steel,10,328,pass\n1,2026-03-09,steel,10,344,fail\n");
    assert_contains(run(REFRESH).out, "Make a second check cut");
    write_text("shop/cuts/again.csv",
               "test," DATED "1,2026-03-09,steel,20,164,pass\n1,2026-03-09,steel,20,172,fail\n");
    run(REFRESH);
    assert_between(safe_speed() / (0.84 * limit(10)), 0.8, 1);
}

TEST(naming_the_worst_reason_does_not_weaken_a_failure)
{
    double speeds[2];
    make_shop();
    for (size_t i = 0; i < 2; i++) {
        const char *job = formatted("Q3,%s,2026-03-05,steel,10,100,fail\n", i ? "not through" : "");
        write_text("shop/cuts/log.csv", formatted("quality,notes," DATED "%s%s%s", job, job, job));
        run(REFRESH);
        speeds[i] = number_at(
            run_json("predict shop/out/shop.jfm material=steel thickness=10mm quality=3"), "lower");
    }
    assert_between(speeds[1], 0, fmin(100, 1.01 * speeds[0]));
}

TEST(a_rough_edge_excuses_no_failure_of_which_more_is_said)
{
    make_shop();
    const double tests = number_at(run_json(REFRESH), "records");
    write_text("shop/cuts/log.csv",
               "notes," DATED "rough edge," FAILURE "\"rough edge, tabs left on\"," FAILURE);
    assert_near(number_at(run_json(REFRESH), "records"), tests + 1, 0);
}

/* The handbook's speed goes as the pressure to the power 1.594 x 1.15. */
TEST(older_cuts_keep_the_setting_that_they_had)
{
    make_shop();
    const double before = safe_speed();
    shell("sed -i 's/= 380MPa/= 320MPa/' shop/shop.ini");
    const outcome changed = run("refresh shop --date 2026-03-03");
    assert_contains(changed.err, "pressure changed from 380 to 320 MPa");
    assert_contains(changed.out, "at the new setting");
    assert_contains(read_text("shop/cuts/changes.csv"), "2026-03-03,pressure,320 MPa,");
    assert_between(safe_speed() / before, 0.62, pow(320.0 / 380, 1.594 * 1.15) + 0.01);
    assert_lacks(run("refresh shop --date 2026-03-03").err, "changed");
}

TEST(materials_keep_their_numbers)
{
    make_shop();
    const text_list *before = &load_model("shop/out/shop.jfm")->schema.columns[0].categories;
    write_text("shop/cuts/a.csv",
               DATED "2026-03-01,unobtainium,5,100,pass\n2026-03-01,brass,5,900,fail\n");
    shell("rm -r shop/out shop/cuts/tests.csv");
    run(REFRESH);
    const schema *after = &load_model("shop/out/shop.jfm")->schema;
    for (size_t i = 0; i < before->count; i++)
        assert_int_equal(column_find_category(&after->columns[0], before->items[i]), i);
    assert_string_equal(after->columns[0].categories.items[0], "steel");
    assert_string_equal(after->columns[1].name, "thickness");
    assert_string_equal(after->columns[2].categories.items[4], "Q5");
}

TEST(one_blank_sheet_stays_until_it_is_stale)
{
    make_shop();
    const char *cuts = fingerprint("cuts");
    const char *tests = fingerprint("out/tests");
    assert_string_equal(text_at(run_json("refresh shop --date 2026-03-04"), "next.action"), "wait");
    assert_string_equal(text_at(run_json("refresh shop --date 2026-03-11"), "next.action"),
                        "check_cut");
    assert_string_equal(fingerprint("cuts"), cuts);
    assert_string_equal(fingerprint("out/tests"), tests);
    run("refresh shop --date 2026-03-20");
    assert_string_equal(shell("cd shop/cuts; ls tests-*").out, "tests-2026-03-20.xlsx\n");
    assert_contains(shell("ls shop/old-sheets").out, "tests-2026-03-09.xlsx\n");
}

TEST(an_unreadable_file_stops_the_run_and_a_section_settles_it)
{
    make_shop();
    const char *before = fingerprint("out");
    write_text("shop/cuts/log.csv", DATED PASS "2026-03-05,steel,10,350,bust\n");
    run_failing(1, "under [cuts/log.csv]", REFRESH);
    assert_string_equal(fingerprint("out"), before);
    shell("printf '[cuts/log.csv]\\nfail = bust\\n' >>shop/shop.ini");
    assert_near(number_at(run_json(REFRESH), "new_records"), 2, 0);
    write_text("shop/cuts/lost.csv", "");
    run_failing(1, "cuts/lost.csv", REFRESH);
    shell("rm shop/cuts/lost.csv");
    write_text("shop/charts/bare.csv", "material,thickness,speed\nsteel,0.5,12\nsteel,1,5\n");
    run_failing(1, "unit in its header", REFRESH);
}

TEST(a_chart_among_the_cuts_is_still_a_chart)
{
    make_shop();
    write_shop_chart("", "Q1 [mm/min],Q3 [mm/min]", 1.6, 0.45);
    shell("mv chart.csv shop/charts; printf '[gone.csv]\\ndates = dmy\\n' >>shop/shop.ini");
    assert_contains(run(REFRESH).err, "no file is called gone.csv");
    const double speed = safe_speed();
    shell("mv shop/charts/chart.csv shop/cuts");
    assert_contains(run(REFRESH).err, "taken for a chart");
    assert_relative(safe_speed(), speed, 1e-4);
    assert_true(speed < limit(10));
}

TEST(a_history_that_contradicts_itself_speeds_nothing_up)
{
    make_shop();
    run("refresh shop --date 2026-04-06");
    const double worn = safe_speed();
    write_text("shop/cuts/log.csv", DATED "2026-04-20,new nozzle\n");
    assert_contains(run("refresh shop --date 2026-04-06").err, "dated after today");
    assert_relative(safe_speed(), worn, 0.02);
    write_text("shop/cuts/log.csv", DATED "2025-03-05,steel,10,350,fail\n");
    assert_contains(run(REFRESH).err, "dated a year ago");
    write_text("shop/cuts/log.csv", DATED "2026-03-04,steel,240,20,pass\n");
    run_failing(1, "far thicker", REFRESH);
    shell("rm shop/cuts/log.csv; echo 2026-03-05,pressure,300 MPa >>shop/cuts/changes.csv");
    run_failing(1, "300 MPa here, but 380 MPa in shop.ini", REFRESH);
    run("set shop pressure=300MPa");
    run(REFRESH);
}

TEST(a_refused_program_has_no_stale_copy_and_stops_no_other)
{
    make_shop();
    shell("cd shop/programs; mkdir 'steel 10mm Q1' 'steel 3 8in' 'steel 10'");
    write_text("shop/programs/steel 10mm Q1/a.nc", PART);
    write_text("shop/programs/steel 10mm Q1/b.nc", PART);
    run(REFRESH);
    const char *program = read_text("shop/out/programs/steel 10mm Q1/b.nc");
    assert_contains(program, "2026-03-09");
    assert_between(strtod(strstr(program, "X50 F") + strlen("X50 F"), NULL) / safe_speed(), 0.99,
                   1);
    write_text("shop/programs/steel 10mm Q1/a.nc", "G21\nG1 X[#1] F900\n");
    write_text("shop/programs/steel 3 8in/c.nc", PART);
    write_text("shop/programs/steel 10/d.nc", PART);
    assert_int_equal(json_array_size(json_at(run_json(REFRESH), "refused")), 3);
    assert_string_equal(shell("cd shop/out; find programs -type f").out,
                        "programs/steel 10mm Q1/b.nc\n");
}

static double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* The two days share one blank sheet, so any mixture of their files would show. */
TEST(a_killed_or_starved_run_leaves_a_whole_out)
{
    static const char *const days[] = {"2026-03-04", "2026-03-05"};
    const char *whole[2];
    make_shop();
    const char *cuts = fingerprint("cuts");
    const double start = seconds_now();
    for (size_t i = 0; i < 2; i++) {
        run("refresh shop --date %s", days[i]);
        whole[i] = fingerprint("out");
    }
    const double seconds = (seconds_now() - start) / 2;
    for (int i = 0; i < KILLS; i++) {
        shell("timeout --foreground -s KILL %.4f jetfeed refresh shop --date %s",
              seconds * (0.3 + 0.9 * i / KILLS), days[i % 2]);
        const char *left = fingerprint("out");
        assert_true(strcmp(left, whole[0]) == 0 || strcmp(left, whole[1]) == 0);
    }
    shell("jetfeed refresh shop --date %s & jetfeed refresh shop --date %s; wait", days[0],
          days[0]);
    assert_string_equal(fingerprint("out"), whole[0]);
    assert_int_equal(shell("ulimit -f 20; jetfeed refresh shop --date 2026-04-01").status, 1);
    assert_string_equal(fingerprint("out"), whole[0]);
    assert_string_equal(fingerprint("cuts"), cuts);
}

TEST(the_shops_units_reach_the_single_commands)
{
    write_shop_tests("pass", "fail");
    shell("printf '[shop]\\nunits = inch\\n' >>shop.ini");
    run("start" WITH_MACHINE);
    assert_string_equal(text_at(run_json("predict m.jfm material=steel thickness=0.5"), "unit"),
                        "in/min");
    run("train tests.csv" WITH_MACHINE);
    assert_relative(number_at(run_json("predict m.jfm material=A36 thickness=0.5"), "value"),
                    limit(12.7) / MM_PER_INCH, 0.05);
    assert_contains(
        run("suggest --machine shop.ini material=A36 thickness=0.25..1 --programs lines").out,
        "thickness [in],speed [in/min]");
    assert_contains(read_text("lines/test-1.nc"), "G20");
}

RUN_TESTS(CASE(init_checks_its_settings_and_overwrites_nothing),
          CASE(names_copies_and_out_change_no_speed),
          CASE(a_date_in_a_tests_first_row_holds_for_its_steps),
          CASE(speeds_fall_without_news_and_return_with_a_nozzle),
          CASE(a_run_of_failures_brings_the_speeds_below_a_sudden_loss),
          CASE(failures_far_below_the_limit_are_believed_until_passes_refute_them),
          CASE(two_check_cuts_win_the_speed_back_and_mistyped_passes_do_not),
          CASE(a_slow_check_cut_is_made_again_and_then_believed),
          CASE(a_rough_edge_excuses_no_failure_of_which_more_is_said),
          CASE(naming_the_worst_reason_does_not_weaken_a_failure),
          CASE(older_cuts_keep_the_setting_that_they_had), CASE(materials_keep_their_numbers),
          CASE(one_blank_sheet_stays_until_it_is_stale),
          CASE(an_unreadable_file_stops_the_run_and_a_section_settles_it),
          CASE(a_chart_among_the_cuts_is_still_a_chart),
          CASE(a_history_that_contradicts_itself_speeds_nothing_up),
          CASE(a_refused_program_has_no_stale_copy_and_stops_no_other),
          CASE(a_killed_or_starved_run_leaves_a_whole_out),
          CASE(the_shops_units_reach_the_single_commands))
