/* From the handbook to a shop's own speeds. The shop is simulated, and runs at 0.6 of the law. */
#include "models/physics/handbook.h"
#include "tests/support/support.h"

#define SETTINGS "abrasive_flow = 340 g/min\norifice = 0.33 mm\nmixing_tube = 1.02 mm\n"

static double shop_limit(double machinability, double thickness)
{
    return 0.6 *
           handbook_speed(machinability, 1, (const double[]){thickness, 380, 340, 0.33, 1.02});
}

static double ask(const char *key, const char *question)
{
    return number_at(run_json("predict m.jfm %s", question), key);
}

static void write_machine(void)
{
    write_text("shop.ini",
               "[machine]\npressure = 380 MPa\n" SETTINGS "[materials]\nwear plate = 76\n");
}

/* A job report of IGEMS gives 50.0 mm/min, and the equation as it is usually quoted 50.5. */
TEST(the_law_gives_the_vendors_figure)
{
    assert_near(handbook_speed(83, 2, (const double[]){30, 320, 450, 0.330, 0.889}), 50.5, 0.1);
}

TEST(the_first_day_has_a_cautious_speed_that_says_so)
{
    write_machine();
    run("start --machine shop.ini -o m.jfm");
    assert_between(ask("lower", "material=A36 thickness=10") / shop_limit(87, 10), 0.45, 0.8);
    assert_relative(ask("value", "'material=wear plate' thickness=10"),
                    shop_limit(76, 10) * 0.7 / 0.6, 1e-3);
    assert_relative(ask("value", "material=brass thickness=10 pressure=300") /
                        ask("value", "material=brass thickness=10"),
                    pow(300.0 / 380, 1.594 * 1.15), 1e-3);
    assert_contains(run("predict m.jfm material=brass thickness=10").err, "handbook");
    assert_contains(run("chart m.jfm material=all thickness=5,10 --format html").out,
                    "rests on the handbook");
    assert_contains(run("gcode m.jfm %s -o out.nc material=brass thickness=10",
                        source_path("data/sets/bracket.nc"))
                        .err,
                    "handbook");
    run("advise m.jfm --machine shop.ini material=brass thickness=10");
    write_text("bare.ini", "[machine]\n" SETTINGS);
    run_failing(1, "needs pressure", "start --machine bare.ini -o m.jfm");
}

TEST(cuts_in_steel_sharpen_aluminium)
{
    write_machine();
    run("start --machine shop.ini -o m.jfm");
    const double before = ask("lower", "material=aluminium thickness=10");
    write_text("cuts.csv",
               formatted("material,thickness [mm],speed [mm/min]\nS235,5,%g\nS235,20,%g\n",
                         shop_limit(87, 5), shop_limit(87, 20)));
    run("train cuts.csv --machine shop.ini -o m.jfm");
    assert_between(ask("lower", "material=aluminium thickness=10"), before,
                   0.85 * shop_limit(213, 10));
    assert_between(ask("lower", "material=S235 thickness=10") / shop_limit(87, 10), 0.82, 0.95);
    assert_lacks(run("predict m.jfm material=S235 thickness=10").err, "handbook");
    assert_true(ask("lower", "material=S235 thickness=10 orifice=0.25") /
                    ask("value", "material=S235 thickness=10 orifice=0.25") <
                ask("lower", "material=S235 thickness=10") /
                        ask("value", "material=S235 thickness=10") -
                    0.03);
}

TEST(cuts_that_contradict_the_law_win)
{
    write_machine();
    write_text("cuts.csv", "material,thickness [mm],speed "
                           "[mm/min]\nbrass,4,100\nbrass,8,25\nbrass,16,6.25\nfoam,10,900\n");
    assert_contains(run("train cuts.csv --machine shop.ini -o m.jfm").err,
                    "contradict the handbook");
    assert_relative(ask("value", "material=brass thickness=10"), 16, 0.1);
    assert_relative(ask("value", "material=foam thickness=10"), 900, 0.1);
}

/* With the greatest pressure taken for the cuts' own, no speed can come out too fast. */
TEST(an_unrecorded_pressure_is_taken_as_the_greatest)
{
    write_text("steps.ini", "[machine]\npressure = 280, 380 MPa\n" SETTINGS);
    write_text("cuts.csv", "material,thickness [mm],speed [mm/min]\nbrass,10,300\n");
    assert_contains(run("train cuts.csv --machine steps.ini -o m.jfm").err, "380 MPa");
    assert_between(ask("lower", "material=brass thickness=10 pressure=380"), 240, 300);
    run_failing(1, "pressure=", "predict m.jfm material=brass thickness=10");
}

TEST(a_suggested_sheet_comes_back_as_cuts)
{
    write_machine();
    run("suggest --machine shop.ini material=S235,6061 thickness=3..25mm -o sheet.csv");
    shell("awk -F, -v OFS=, '{ sub(/\\r/, \"\") } NR > 1 { $5 = $4 <= ($2 == \"S235\" ? %g : %g) * "
          "$3 ^ -1.15 ? \"pass\" : \"fail\" } 1' sheet.csv >cut.csv",
          shop_limit(87, 1), shop_limit(213, 1));
    run("train cut.csv --machine shop.ini -o m.jfm");
    assert_between(ask("lower", "material=6061 thickness=15") / shop_limit(213, 15), 0.78, 0.97);
    const json_t *second = run_json(
        "suggest cut.csv --machine shop.ini material=S235,titanium thickness=10 --count 1");
    assert_string_equal(text_at(second, "tests.0.material"), "titanium");
    assert_contains(run("suggest --machine shop.ini material=cheese thickness=10").err,
                    "[materials]");
}

TEST(passes_alone_give_the_speeds_that_they_prove)
{
    write_text("log.csv", "thickness [mm],speed "
                          "[mm/min],result\n5,400,OK\n5,250,OK\n10,180,OK\n10,90,OK\n20,81,OK\n");
    assert_contains(run("train log.csv -o m.jfm").err, "the limit may be higher");
    assert_between(ask("lower", "thickness=10"), 150, 180);
}

/* No plate was cut at two qualities, so only the law can order them. */
TEST(qualities_follow_the_quality_law)
{
    write_machine();
    write_text(
        "cuts.csv",
        formatted("material,thickness [mm],quality,speed [mm/min]\nS235,5,Q1,%g\nS235,20,Q3,%g\n",
                  shop_limit(87, 5), shop_limit(87, 60)));
    run("train cuts.csv --machine shop.ini -o m.jfm");
    assert_relative(ask("value", "material=S235 thickness=10 quality=Q3"), shop_limit(87, 30),
                    0.05);
}

RUN_TESTS(CASE(the_law_gives_the_vendors_figure),
          CASE(the_first_day_has_a_cautious_speed_that_says_so),
          CASE(cuts_in_steel_sharpen_aluminium), CASE(cuts_that_contradict_the_law_win),
          CASE(an_unrecorded_pressure_is_taken_as_the_greatest),
          CASE(a_suggested_sheet_comes_back_as_cuts),
          CASE(passes_alone_give_the_speeds_that_they_prove),
          CASE(qualities_follow_the_quality_law))
