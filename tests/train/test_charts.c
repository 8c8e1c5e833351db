/* Simulated vendors' charts: ln speed = a + b ln h - c h, each material over its own plates. */
#include "base/random.h"
#include "models/questions/answers.h"
#include "tests/support/support.h"

enum {
    MATERIALS = 5,
    QUALITIES = 3,
    STEPS = 200
};

typedef struct {
    double a, b, c;
    double thinnest, thickest;
} curve;

static double speed_of(const curve *of, double plate)
{
    return exp(of->a + of->b * log(plate) - of->c * plate);
}

static double plate_at(const curve *of, double share)
{
    return of->thinnest * pow(of->thickest / of->thinnest, share);
}

static curve draw_curve(gsl_rng *generator)
{
    const double thinnest = gsl_ran_flat(generator, 0.5, 4);
    const double thickest = thinnest * gsl_ran_flat(generator, 5, 25);
    return (curve){gsl_ran_flat(generator, 5, 7), gsl_ran_flat(generator, -1, -0.6),
                   gsl_ran_flat(generator, 0.5, 2) / thickest, thinnest, thickest};
}

static jetfeed_answer ask(const model *of, size_t material, double plate, size_t quality)
{
    const double row[] = {(double)material, plate, (double)quality, 0};
    jetfeed_answer answer;
    assert_int_equal(model_answer(of, row, of->schema.target, &answer), JETFEED_OK);
    return answer;
}

TEST(three_plates_a_material_beat_a_ruler_on_log_log_paper)
{
    gsl_rng *generator = random_open(1, 0);
    curve curves[MATERIALS];
    const char *text = "material,thickness [mm],speed [mm/min] (simulated)\n";
    for (size_t m = 0; m < MATERIALS; m++) {
        curves[m] = draw_curve(generator);
        for (int plate = 0; plate < 3; plate++)
            text = formatted("%sm%zu,%g,%.4g\n", text, m, plate_at(&curves[m], plate / 2.0),
                             speed_of(&curves[m], plate_at(&curves[m], plate / 2.0)));
    }
    gsl_rng_free(generator);
    write_text("chart.csv", text);
    assert_lacks(run("train chart.csv -o m.jfm").err, "missing");
    const model *fitted = load_model("m.jfm");
    for (size_t m = 0; m < MATERIALS; m++) {
        const curve *own = &curves[m];
        const double truth = speed_of(own, plate_at(own, 0.75));
        const double ruler = sqrt(speed_of(own, plate_at(own, 0.5)) * speed_of(own, own->thickest));
        const jetfeed_answer answer = ask(fitted, m, plate_at(own, 0.75), 0);
        assert_near(answer.value, truth, truth - ruler);
        assert_between(answer.lower / truth, 0.82, 1);
    }
}

/* One to four plates a material, with scatter, gaps, and qualities that hardly differ. */
static void write_odd_chart(gsl_rng *generator, bool has_numbers)
{
    const double step = gsl_ran_flat(generator, 0, 0.3);
    const char *text = "material,thickness [mm],quality,speed [mm/min] (simulated)\n";
    for (size_t m = 0; m < MATERIALS; m++) {
        const curve own = draw_curve(generator);
        for (size_t plates = 1 + gsl_rng_uniform_int(generator, 4); plates > 0; plates--) {
            const double plate = plate_at(&own, gsl_rng_uniform(generator));
            for (size_t q = 0; q < QUALITIES; q++)
                if (m == 0 || gsl_rng_uniform(generator) < 0.7 || q == m % QUALITIES)
                    text = formatted("%sm%zu,%.3g,%s%zu,%.4g\n", text, m, plate,
                                     has_numbers ? "" : "Q", q + 1,
                                     speed_of(&own, plate) *
                                         exp(gsl_ran_gaussian(generator, 0.05) - step * (double)q));
        }
    }
    write_text("chart.csv", text);
}

TEST(thicker_plate_and_a_finer_edge_are_never_faster)
{
    for (uint64_t seed = 0; seed < 8; seed++) {
        gsl_rng *generator = random_open(seed, 1);
        const size_t first = seed % 2;
        write_odd_chart(generator, first == 1);
        gsl_rng_free(generator);
        assert_lacks(run("train chart.csv -o m.jfm").err, "faster");
        const model *fitted = load_model("m.jfm");
        for (size_t i = 0; i < (size_t)MATERIALS * QUALITIES * STEPS; i++) {
            const size_t m = i % MATERIALS;
            const size_t q = i / MATERIALS % QUALITIES;
            const size_t step = i / MATERIALS / QUALITIES;
            const double thin = scaling_undo(&fitted->network.columns[1], (double)step / STEPS);
            const double thick =
                scaling_undo(&fitted->network.columns[1], (double)(step + 1) / STEPS);
            const jetfeed_answer here = ask(fitted, m, thin, first + q);
            const jetfeed_answer slower[] = {
                ask(fitted, m, thick, first + q),
                ask(fitted, m, thin, first + size_min(q + 1, QUALITIES - 1))};
            for (size_t k = 0; k < COUNT_OF(slower); k++) {
                assert_between(slower[k].value, 0, 1.00002 * here.value);
                assert_between(slower[k].lower, 0, 1.00002 * here.lower);
            }
        }
    }
}

TEST(a_safe_speed_far_from_a_record_is_never_saved_in_silence)
{
    const char *text = "material,thickness [mm],speed [mm/min] (simulated)\n";
    for (int i = 0; i < 24; i++)
        text = formatted("%ssteel,%d,%g\n", text, 2 + i / 2,
                         (i % 2 ? 40000.0 : 400.0) / floor(2 + i / 2.0));
    write_text("mixed.csv", text);
    assert_contains(run("train mixed.csv --keep-wild -o m.jfm").err, "the safe speed there is");
}

RUN_TESTS(CASE(three_plates_a_material_beat_a_ruler_on_log_log_paper),
          CASE(thicker_plate_and_a_finer_edge_are_never_faster),
          CASE(a_safe_speed_far_from_a_record_is_never_saved_in_silence))
