/* Top speeds: the cells at one say "at least this fast", and no answer exceeds it. */
#include "base/random.h"
#include "models/questions/answers.h"
#include "tests/support/support.h"

enum {
    MATERIALS = 8,
    PLATES = 10,
    QUALITIES = 3,
    CHARTS = 8
};

#define MACHINE                                                                                    \
    "[machine]\npressure = 380 MPa\nabrasive_flow = 340 g/min\norifice = 0.33 mm\n"                \
    "mixing_tube = 0.76 mm\nmax_speed = 6000 mm/min\n"

static const double plates[PLATES] = {0.1, 0.25, 0.5, 1, 2, 3, 5, 8, 12, 20};
static const double shares[QUALITIES] = {1, 0.85, 0.7};
static const double like_tops[QUALITIES] = {1400, 1190, 980};
static const double unlike_tops[QUALITIES] = {1500, 900, 500};

/* The last two materials are soft: all or nearly all of their plates are at the top speed. */
static void write_chart(uint64_t seed, const double *tops)
{
    static const char *const names[QUALITIES] = {"rough", "medium", "fine"};
    gsl_rng *generator = random_open(seed, 0);
    FILE *out = memory_require(fopen("chart.csv", "w"));
    fputs("material,thickness [mm],quality,speed [mm/min] (simulated)\n", out);
    for (size_t m = 0; m < MATERIALS; m++) {
        const double slope = gsl_ran_flat(generator, -1.4, -0.7);
        const double taper = gsl_ran_flat(generator, 0, 0.04);
        const double thickest = m + 2 >= MATERIALS ? gsl_ran_flat(generator, 500, 1800)
                                                   : exp(gsl_ran_flat(generator, 1.5, 4.5));
        for (size_t i = 0; i < (size_t)PLATES * QUALITIES; i++) {
            const double plate = plates[i / QUALITIES];
            const double jet = thickest * pow(plate / 20, slope) * exp(taper * (20 - plate));
            fprintf(out, "m%zu,%g,%s,%.4g\n", m, plate, names[i % QUALITIES],
                    fmin(jet * shares[i % QUALITIES], tops[i % QUALITIES]));
        }
    }
    fclose(out);
    gsl_rng_free(generator);
}

/* Checks each cell against its top speed, and returns the range of safe speed over cell. */
static interval check_cells(const double *tops)
{
    const model *fitted = load_model("m.jfm");
    records cells = load_records("chart.csv", (use_options){0});
    subset every = subset_all(cells.count);
    jetfeed_answer *many = model_answer_many(fitted, cells.values, every, 3);
    interval range = {INFINITY, 0};
    for (size_t i = 0; i < cells.count; i++) {
        const double *row = records_row(&cells, i);
        float values[JETFEED_MAX_COLUMNS];
        const float *const columns[] = {values, values + 1, values + 2, NULL};
        float bare[2];
        jetfeed_answer one;
        model_row_to_floats(fitted, row, values);
        assert_int_equal(jetfeed_predict(&fitted->view, values, &one), JETFEED_OK);
        assert_int_equal(jetfeed_evaluate(&fitted->view, values, bare), JETFEED_OK);
        assert_int_equal(jetfeed_evaluate_batch(&fitted->view, columns, 1, bare + 1), JETFEED_OK);
        assert_between(fmaxf(fmaxf(one.upper, many[i].upper), fmaxf(bare[0], bare[1])), 0,
                       tops[i % QUALITIES]);
        range =
            (interval){fmin(range.low, one.lower / row[3]), fmax(range.high, one.lower / row[3])};
    }
    free(many);
    subset_free(&every);
    records_free(&cells);
    return range;
}

static double ask(const char *question, const char *key)
{
    return number_at(run_json("predict m.jfm %s", question), key);
}

TEST(every_cell_of_a_capped_chart_has_a_safe_speed_near_it)
{
    interval whole = {INFINITY, 0};
    for (uint64_t seed = 1; seed <= CHARTS; seed++) {
        const double *tops = seed % 2 ? like_tops : unlike_tops;
        write_chart(seed, tops);
        run("train chart.csv -o m.jfm");
        const interval range = check_cells(tops);
        print_message("safe speeds are %.3f to %.3f of the cells\n", range.low, range.high);
        whole = (interval){fmin(whole.low, range.low), fmax(whole.high, range.high)};
    }
    assert_between(whole.low, 0.6, 1);
    assert_between(whole.high, 0.9, 1.05);
}

TEST(format_one_and_named_models_are_capped_too)
{
    write_chart(1, unlike_tops);
    assert_contains(run("train chart.csv --file-version 1 -o m.jfm").err, "top speed");
    check_cells(unlike_tops);
    run("train chart.csv --model power -o m.jfm");
    check_cells(unlike_tops);
}

TEST(a_speed_above_its_qualitys_top_is_flagged)
{
    write_chart(1, unlike_tops);
    run("train chart.csv -o m.jfm");
    assert_contains(run("predict m.jfm material=m0 quality=fine speed=800 --solve thickness").err,
                    "above the top speed, 500 mm/min");
    assert_lacks(run("predict m.jfm material=m0 quality=rough speed=800 --solve thickness").err,
                 "top speed");
}

TEST(a_cut_at_the_top_speed_teaches_an_update_nothing)
{
    write_chart(1, unlike_tops);
    run("train chart.csv -o m.jfm");
    const double before = ask("material=m0 quality=fine thickness=12", "lower");
    write_text("new.csv", "material,thickness [mm],quality,speed [mm/min]\n"
                          "m7,8,fine,500\nm7,8,fine,500\nm7,5,rough,1500\nm7,5,rough,1500\n");
    run("update m.jfm new.csv -o m.jfm");
    assert_relative(ask("material=m0 quality=fine thickness=12", "lower"), before, 1e-6);
    check_cells(unlike_tops);
}

TEST(the_machines_top_speed_holds_after_the_quality_law)
{
    write_text("shop.ini", MACHINE);
    run("start --machine shop.ini -o m.jfm");
    assert_near(ask("material=aluminium thickness=1", "upper"), 6000, 0);
    const double fine = ask("material=aluminium thickness=1 quality=5", "value");
    assert_relative(fine / ask("material=aluminium thickness=10 quality=5", "value"), pow(10, 1.15),
                    0.1);
    assert_between(ask("material=aluminium thickness=1 quality=2", "upper"), 0, 6000);
}

TEST(a_charts_top_speed_caps_only_where_it_is_alone)
{
    write_text("chart.csv", "material,thickness [mm],speed [mm/min]\nsteel,1,1000\nsteel,2,1000\n"
                            "steel,4,1000\nsteel,8,500\nsteel,16,225\nsteel,32,101\n");
    write_text("own.csv", "material,thickness [mm],speed [mm/min]\nsteel,8,520\nsteel,16,230\n"
                          "steel,32,105\n");
    run("train own.csv --chart chart.csv -o m.jfm");
    assert_between(ask("material=steel thickness=2", "value"), 1800, 3200);
    run("train --chart chart.csv -o m.jfm");
    assert_near(ask("material=steel thickness=1", "upper"), 1000, 0);
}

TEST(a_pierce_time_is_never_negative_and_its_upper_bound_is_judged)
{
    write_text("pierces.csv", "thickness [mm],pierce time [s]\n1,0.2\n1,0.9\n4,2.1\n4,3.6\n8,5.2\n"
                              "8,6.9\n12,8.4\n12,9.9\n16,11.3\n16,13.2\n");
    assert_contains(run("train pierces.csv --target pierce_time -o m.jfm").out, "Upper bound:");
    assert_between(ask("thickness=0.1", "lower"), 0, 0.5);
    write_text("slow.csv", "thickness [mm],pierce time [s]\n4,30\n8,60\n12,90\n");
    const json_t *result = run_json("eval m.jfm slow.csv");
    assert_near(number_at(result, "coverage"), 1, 0);
    assert_near(number_at(result, "upper_coverage"), 0, 0);
    assert_contains(run("eval m.jfm slow.csv").out, "Upper bound:  held in 0 of 3");
}

RUN_TESTS(CASE(every_cell_of_a_capped_chart_has_a_safe_speed_near_it),
          CASE(format_one_and_named_models_are_capped_too),
          CASE(a_speed_above_its_qualitys_top_is_flagged),
          CASE(a_cut_at_the_top_speed_teaches_an_update_nothing),
          CASE(the_machines_top_speed_holds_after_the_quality_law),
          CASE(a_charts_top_speed_caps_only_where_it_is_alone),
          CASE(a_pierce_time_is_never_negative_and_its_upper_bound_is_judged))
