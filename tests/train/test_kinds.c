/* Each kind of model that can be asked for by name. */
#include "tests/support/support.h"

TEST(power_and_dimensional_laws_recover_the_exponents)
{
    run("simulate --scatter 0 --unbent -o exact.csv");
    const json_t *laws[] = {
        run_json("train exact.csv --model power -o m.jfm"),
        run_json("train exact.csv --model dimensional -o m.jfm"),
        run_json("train exact.csv --model dimensional --inputs "
                 "pressure,abrasive_flow,standoff,grain_size,grain_density,depth -o m.jfm")};
    for (size_t i = 0; i < COUNT_OF(laws); i++) {
        assert_near(number_at(laws[i], "model.trend.coefficients.pressure"), 0.311, 1e-6);
        assert_near(number_at(laws[i], "model.trend.coefficients.abrasive_flow"), 0.119, 1e-6);
        assert_near(number_at(laws[i], "model.trend.coefficients.standoff"), -0.008, 1e-6);
        assert_near(number_at(laws[i], "model.trend.coefficients.speed"), -0.147, 1e-6);
        assert_between(number_at(laws[i], "test.aard_percent"), 0, 1e-3);
    }
    assert_near(number_at(laws[1], "dimensional.A"), 461, 1e-2);
    assert_near(number_at(laws[1], "dimensional.alpha"), 0.297, 1e-6);
    assert_near(number_at(laws[1], "dimensional.beta"), 0.873, 1e-6);
    assert_near(number_at(laws[1], "dimensional.gamma"), -0.881, 1e-6);
    assert_near(number_at(laws[1], "dimensional.delta"), -0.014, 1e-6);
    assert_near(number_at(laws[2], "model.trend.coefficients.grain_size"), 1.77, 1e-5);
    assert_contains(run("train exact.csv --model power -o m.jfm").out,
                    "pressure^0.311000 * abrasive_flow^0.119000");
}

TEST(a_material_with_one_thickness_gets_the_shared_exponent)
{
    write_text("chart.csv", "material,thickness [mm],speed "
                            "[mm/min]\nsteel,1,100\nsteel,2,50\nsteel,4,25\nsteel,8,12.5\n"
                            "glass,1,6400\nglass,2,1600\nglass,4,400\nglass,8,100\ntile,4,80\n");
    run("train chart.csv --model power --holdout 0 -o m.jfm");
    assert_relative(number_at(run_json("predict m.jfm material=steel thickness=5"), "value"), 20,
                    1e-3);
    assert_relative(number_at(run_json("predict m.jfm material=glass thickness=5"), "value"), 256,
                    1e-3);
    const json_t *tile = run_json("predict m.jfm material=tile thickness=8");
    assert_relative(number_at(tile, "value"), 80 * pow(2, -1.5), 0.02);
    assert_string_equal(text_at(tile, "flags.0"), "far");
}

TEST(ten_neurons_reach_the_thesis_figure)
{
    const json_t *pinv =
        run_json("train %s --model rbf --solver pinv --neurons 10 -o m.jfm", SAMPLE);
    const json_t *kaczmarz =
        run_json("train %s --model rbf --solver kaczmarz --neurons 10 -o m.jfm", SAMPLE);
    assert_between(number_at(pinv, "test.r2"), 0.945, 1);
    assert_between(number_at(kaczmarz, "test.r2"), 0.945, 1);
    assert_relative(number_at(kaczmarz, "test.rmse"), number_at(pinv, "test.rmse"), 0.05);
    assert_between(number_at(pinv, "rank"), 11, 11);
    assert_between(
        number_at(run_json("train %s --model mlp --neurons 10 -o m.jfm", SAMPLE), "test.r2"), 0.945,
        1);
}

TEST(growth_stops_at_the_goal)
{
    const json_t *loose = run_json("train %s --goal 0.34 -o m.jfm", SAMPLE);
    const json_t *tight = run_json("train %s --goal 0.3 -o m.jfm", SAMPLE);
    assert_between(number_at(loose, "train.measured.rmse"), 0.3, 0.34);
    assert_between(number_at(tight, "train.measured.rmse"), 0, 0.3);
    assert_true(number_at(loose, "model.neurons") < number_at(tight, "model.neurons"));
    assert_contains(run("train %s --goal 0.01 --neurons 3 -o m.jfm", SAMPLE).err,
                    "goal was not reached");
}

/* Three neurons and a bias through (0, 0), (0.5, 1), (1, 0), with outputs 2^-(d/0.5)^2. The
 * shortest such weights have a closed form. */
TEST(newrbe_passes_through_the_records)
{
    write_text("three.csv", "x,y\n0,0\n5,1\n10,0\n");
    const json_t *trained = run_json(
        "train three.csv --target y --plain --neurons all --spread 0.5 --holdout 0 -o m.jfm");
    assert_between(number_at(trained, "train.rmse"), 0, 1e-6);
    /* By symmetry w = Phi'(a, b, a), where (Phi Phi')(a, b, a) = (0, 1, 0). */
    const double near = 0.5;
    const double far = 0.0625;
    const double ends = 1 + (1 + near * near + far * far) + 1 + (2 * far + near * near);
    const double cross = 1 + 2 * near + near * far;
    const double b = 1 / (2 + 2 * near * near - 2 * cross * cross / ends);
    const double a = -cross * b / ends;
    const double outer = a * (1 + far) + b * near;
    const double expected =
        2 * a + b + outer * (pow(2, -0.25) + pow(2, -2.25)) + (2 * a * near + b) * pow(2, -0.25);
    assert_near(number_at(run_json("predict m.jfm x=2.5"), "value"), expected, 1e-5);
}

TEST(a_network_may_have_more_weights_than_records)
{
    shell("awk 'NR == 1 || NR %% 97 == 0' %s >few.csv", SAMPLE);
    assert_between(number_at(run_json("train few.csv --model rbf --neurons 20 -o m.jfm"),
                             "test.measured.aard_percent"),
                   0, 5);
    assert_between(number_at(run_json("train few.csv --model mlp --neurons 20 -o m.jfm"),
                             "test.measured.aard_percent"),
                   0, 5);
}

TEST(plain_fits_speed_directly_and_splits_by_rows)
{
    const json_t *plain = run_json("train %s --plain --neurons 3 -o m.jfm", SAMPLE);
    assert_string_equal(text_at(plain, "model.measured"), "speed");
    assert_near(number_at(plain, "test.n"), 0.3 * 1945, 1);
    assert_near(number_at(plain, "model.trend.coefficients.depth"), 0, 0);
    assert_false(json_is_true(json_at(plain, "model.columns.0.logarithm")));
}

TEST(sweep_chooses_on_validation_and_saves_what_it_scored)
{
    const json_t *swept = run_json("sweep %s --neurons 1..5 -o m.jfm", SAMPLE);
    const json_t *tried = json_at(swept, "tried");
    const json_t *best = json_array_get(tried, 0);
    assert_int_equal(json_array_size(tried), 5);
    for (size_t i = 0; i < 5; i++)
        if (number_at(json_array_get(tried, i), "error") < number_at(best, "error"))
            best = json_array_get(tried, i);
    assert_true(json_is_true(json_at(best, "chosen")));
    assert_near(number_at(best, "test.rmse"), number_at(swept, "test.rmse"), 0);
    assert_near(number_at(best, "train.n") + number_at(best, "validation.n") +
                    number_at(best, "test.n"),
                1945, 0);
    assert_near(number_at(run_json("info m.jfm"), "neurons"), number_at(best, "neurons"), 0);
    assert_contains(run("sweep %s --neurons 2..3 --solver pinv", SAMPLE).out, "validation");
}

TEST(real_records_give_the_known_answers)
{
    const json_t *law =
        run_json("train %s --target surface_roughness --model power --holdout 0 -o m.jfm",
                 reference_path("waterjet/roughness-27.csv"));
    assert_near(number_at(law, "model.trend.constant"), 2.381869, 2e-6);
    assert_near(number_at(law, "model.trend.coefficients.pressure"), -0.403777, 1e-6);
    assert_near(number_at(law, "model.trend.coefficients.stand_of_distance"), 0.094150, 1e-6);
    assert_near(number_at(law, "model.trend.coefficients.traverse_speed"), 0.213390, 1e-6);
    assert_near(number_at(law, "model.trend.coefficients.mass_flow_rate"), -0.302920, 1e-6);
    assert_near(number_at(law, "train.aard_percent"), 4.787, 1e-3);
    run("train %s --model power --holdout 0 -o m.jfm",
        reference_path("waterjet/desktop-chart/train.csv"));
    assert_between(
        number_at(run_json("eval m.jfm %s", reference_path("waterjet/desktop-chart/test.csv")),
                  "aard_percent"),
        0, 2.5);
}

RUN_TESTS(CASE(power_and_dimensional_laws_recover_the_exponents),
          CASE(a_material_with_one_thickness_gets_the_shared_exponent),
          CASE(ten_neurons_reach_the_thesis_figure), CASE(growth_stops_at_the_goal),
          CASE(newrbe_passes_through_the_records),
          CASE(a_network_may_have_more_weights_than_records),
          CASE(plain_fits_speed_directly_and_splits_by_rows),
          CASE(sweep_chooses_on_validation_and_saves_what_it_scored),
          CASE(real_records_give_the_known_answers))
