/* Materials without cuts, in a simulated shop that has cut steel and aluminium. */
#include "models/physics/handbook.h"
#include "tests/support/support.h"

static double law(double machinability, double thickness)
{
    return handbook_speed(machinability, 1, (const double[]){thickness, 380, 340, 0.33, 1.02});
}

static void write_machine(void)
{
    write_text("shop.ini", "[machine]\npressure = 380 MPa\nabrasive_flow = 340 g/min\n"
                           "orifice = 0.33 mm\nmixing_tube = 1.02 mm\n");
}

/* Steel cuts at 0.8 of the law, and aluminium at 0.5. */
static void train_on_two_metals(void)
{
    const char *text = "material,thickness [mm],speed [mm/min]\n";
    for (int plate = 3; plate <= 12; plate *= 2)
        text = formatted("%ssteel,%d,%g\naluminium,%d,%g\n", text, plate, 0.8 * law(87, plate),
                         plate, 0.5 * law(213, plate));
    write_machine();
    write_text("cuts.csv", text);
    run("train cuts.csv --machine shop.ini -o m.jfm");
}

static double ask(const char *key, const char *material, double thickness)
{
    return number_at(run_json("predict m.jfm 'material=%s' thickness=%g", material, thickness),
                     key);
}

static double safe_share(const char *material)
{
    return ask("lower", material, 6) / ask("value", material, 6);
}

TEST(the_margin_grows_with_what_is_unknown)
{
    static const char *const rising[] = {"aluminium", "7075", "titanium", "acrylic", "rubber"};
    train_on_two_metals();
    for (size_t i = 1; i < COUNT_OF(rising); i++)
        assert_between(safe_share(rising[i]), 0.1, safe_share(rising[i - 1]) - 0.05);
}

TEST(another_grade_has_the_level_of_its_family)
{
    train_on_two_metals();
    assert_relative(ask("value", "aluminium 9999", 6), 0.5 * law(213, 6), 0.04);
    assert_between(safe_share("aluminium 9999"), 0.65, 0.8);
    assert_near(ask("lower", "6061", 6), ask("lower", "aluminium", 6), 0);
}

TEST(an_ambiguous_steel_is_the_slowest_one)
{
    static const char *const names[] = {"A2 steel", "steel 17-4", "steel 1234"};
    train_on_two_metals();
    assert_near(ask("lower", "A36", 12), ask("lower", "steel", 12), 0);
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        assert_relative(ask("value", names[i], 12), 0.8 * law(65, 12), 0.05);
        assert_between(safe_share(names[i]), 0.55, 0.72);
        assert_contains(run("predict m.jfm 'material=%s' thickness=12", names[i]).err, "handbook");
    }
}

TEST(a_family_has_a_cautious_answer_that_falls_with_thickness)
{
    static const char *const names[] = {"Inconel", "HDPE", "glass", "neoprene", "G10"};
    write_machine();
    run("start --machine shop.ini -o m.jfm");
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        assert_between(safe_share(names[i]), 0.1, 0.5);
        for (int plate = 1; plate < 64; plate *= 2)
            assert_true(ask("lower", names[i], 2 * plate) < ask("lower", names[i], plate));
    }
}

TEST(an_unknown_name_gets_a_wide_test)
{
    write_machine();
    const json_t *sheet =
        run_json("suggest --machine shop.ini material=Corian thickness=10 --count 1");
    const json_t *speeds =
        json_object_get(json_array_get(json_object_get(sheet, "tests"), 0), "speeds");
    assert_true(json_number_value(json_array_get(speeds, 0)) < 0.7 * law(87, 10));
    assert_true(json_number_value(json_array_get(speeds, json_array_size(speeds) - 1)) >
                0.7 * law(690, 10));
}

TEST(one_material_is_no_slip_of_the_pen_for_another)
{
    write_text("cuts.csv", "material,thickness [mm],speed [mm/min]\nbrass,3,900\nbrass,6,410\n"
                           "brass,12,190\nsteel,3,700\nsteel,6,320\nsteel,12,140\n");
    run("train cuts.csv -o m.jfm");
    run_failing(1, "\"glass\"; choose from", "predict m.jfm material=glass thickness=6");
    run_failing(1, "did you mean \"brass\"", "predict m.jfm material=brsas thickness=6");
}

RUN_TESTS(CASE(the_margin_grows_with_what_is_unknown),
          CASE(another_grade_has_the_level_of_its_family),
          CASE(an_ambiguous_steel_is_the_slowest_one),
          CASE(a_family_has_a_cautious_answer_that_falls_with_thickness),
          CASE(an_unknown_name_gets_a_wide_test),
          CASE(one_material_is_no_slip_of_the_pen_for_another))
