/* Three months in simulated shops that have only init and refresh, and do what refresh says. The
 * true limits follow the handbook's exponents, with a level and a sag of their own. */
#include <gsl/gsl_cdf.h>

#include "base/random.h"
#include "tests/support/support.h"

enum {
    WEEKS = 13,
    JOBS_A_DAY = 4,
    WORKING_DAYS = 5,
    NEW_PRESSURE_WEEK = 6,
    NEW_MATERIAL_WEEK = 8,
    MOST_STEPS = 4,         /* that refresh may ask for in one morning */
    OLDEST_NOZZLE_DAYS = 35 /* the shop changes it then, asked or not */
};

#define FIRST_DAY 20458.0 /* a Monday */
#define SCATTER 0.04
#define WEAR_A_DAY (0.03 / 7)

static const char *const materials[] = {"steel", "aluminium", "brass"};

typedef struct {
    gsl_rng *generator;
    bool in_inches;
    double level;
    double day, nozzle_day;
    double pressure; /* over the first */
    int nozzles, sheets;
    double held, given_away, judged;
} life;

static double per_unit(const life *of)
{
    return of->in_inches ? MM_PER_INCH : 1;
}

/* In the shop's units. */
static double limit(const life *of, size_t material, double plate)
{
    static const double factors[] = {1, 2.7, 1.5};
    const double mm = plate * per_unit(of);
    return of->level * factors[material] * pow(mm / 10, -1.1) / (1 + pow(mm / 70, 2)) *
           pow(of->pressure, 1.7) * exp(-WEAR_A_DAY * (of->day - of->nozzle_day)) / per_unit(of);
}

static double one_cuts_limit(const life *of, size_t material, double plate)
{
    return limit(of, material, plate) * exp(gsl_ran_gaussian(of->generator, SCATTER));
}

static size_t material_of(const table *from, size_t k, size_t row)
{
    const char *name = from->columns[k].categories.items[(size_t)from->cells[k].values[row]];
    size_t material = 0;
    while (material + 1 < COUNT_OF(materials) && strcmp(materials[material], name) != 0)
        material++;
    return material;
}

static double cell(const table *from, const char *name, size_t row)
{
    return from->cells[column_find(from->columns, from->column_count, name)].values[row];
}

/* Fills in the sheet, and saves it as CSV. */
static void cut_tests(life *of, const char *path)
{
    const table *sheet = load_table(formatted("shop/%s", path));
    const char *length = of->in_inches ? "in" : "mm";
    const char *text =
        formatted("test,material,thickness [%s],pressure [%s],date,speed [%s/min],result\n", length,
                  of->in_inches ? "ksi" : "MPa", length);
    double reached = 0;
    assert_string_equal(sheet->columns[2].unit.symbol, length);
    assert_contains(read_text("shop/out/tests/test-1.nc"), of->in_inches ? "G20" : "G21");
    for (size_t i = 0; i < sheet->count; i++) {
        const size_t material = material_of(sheet, 1, i);
        if (i == 0 || cell(sheet, "test", i) != cell(sheet, "test", i - 1))
            reached = one_cuts_limit(of, material, cell(sheet, "thickness", i));
        text = formatted(
            "%s%g,%s,%g,%g,%s,%g,%s\n", text, cell(sheet, "test", i), materials[material],
            cell(sheet, "thickness", i), cell(sheet, "pressure", i), date_format(of->day).text,
            cell(sheet, "speed", i), cell(sheet, "speed", i) <= reached ? "pass" : "fail");
    }
    write_text(formatted("shop/cuts/simulated-%d.csv", ++of->sheets), text);
    shell("rm shop/%s", path);
}

static void change_nozzle(life *of)
{
    shell("echo %s,,,,,,new nozzle >>shop/cuts/log.csv", date_format(of->day).text);
    of->nozzle_day = of->day;
    of->nozzles++;
}

static void do_as_told(life *of)
{
    for (int step = 0; step < MOST_STEPS; step++) {
        const json_t *said = run_json("refresh shop --date %s", date_format(of->day).text);
        const char *action = text_at(said, "next.action");
        if (text_is_one_of(action, "cut_tests|check_cut"))
            cut_tests(of, text_at(said, "sheet.file"));
        else if (strcmp(action, "change_nozzle") == 0)
            change_nozzle(of);
        else
            return;
    }
    FAIL_TEST("refresh keeps asking on %s", date_format(of->day).text);
}

static void work_a_week(life *of, bool is_judged)
{
    const table *chart = load_table("shop/out/chart.csv");
    FILE *jobs = memory_require(fopen("shop/cuts/log.csv", "a"));
    for (int day = 0; day < WORKING_DAYS; day++, of->day++) {
        for (size_t i = 0; i < chart->count && is_judged; i++) {
            const double share = cell(chart, "safe_speed", i) /
                                 limit(of, material_of(chart, 0, i), cell(chart, "thickness", i));
            of->held += gsl_cdf_gaussian_Q(log(share), SCATTER);
            of->given_away += 1 - share;
            of->judged++;
        }
        for (int job = 0; job < JOBS_A_DAY; job++) {
            const size_t i = gsl_rng_uniform_int(of->generator, chart->count);
            const size_t material = material_of(chart, 0, i);
            const double speed = cell(chart, "safe_speed", i);
            fprintf(jobs, "%s,%s,%g,Q1,%g,%s,\n", date_format(of->day).text, materials[material],
                    cell(chart, "thickness", i), speed,
                    speed <= one_cuts_limit(of, material, cell(chart, "thickness", i)) ? "pass"
                                                                                       : "fail");
        }
    }
    fclose(jobs);
    of->day += DAYS_A_WEEK - WORKING_DAYS;
}

static void live(life *of)
{
    const char *length = of->in_inches ? "in" : "mm";
    shell("rm -rf shop");
    run("init shop materials=steel,aluminium %s",
        of->in_inches ? "pressure=55ksi abrasive_flow=0.75lb/min orifice=0.013in "
                        "mixing_tube=0.03in thicknesses=0.125..1in"
                      : "pressure=380MPa abrasive_flow=340g/min orifice=0.33mm mixing_tube=0.76mm "
                        "thicknesses=3..25mm");
    write_text("shop/cuts/log.csv",
               formatted("date,material,thickness [%s],quality,speed [%s/min],result,notes\n",
                         length, length));
    for (int week = 0; week < WEEKS; week++) {
        if (of->day - of->nozzle_day >= OLDEST_NOZZLE_DAYS)
            change_nozzle(of);
        if (week == NEW_PRESSURE_WEEK) {
            shell("sed -i 's/= 380MPa/= 342MPa/; s/= 55ksi/= 49.5ksi/' shop/shop.ini");
            of->pressure = 0.9;
        }
        if (week == NEW_MATERIAL_WEEK)
            shell("sed -i 's/= steel,aluminium/= steel,aluminium,brass/' shop/shop.ini");
        do_as_told(of);
        work_a_week(of, week > 0);
    }
}

/* JETFEED_SHOPS sets how many shops are lived, for a steadier figure. */
static void check_shops(bool in_inches)
{
    const char *wanted = getenv("JETFEED_SHOPS");
    const unsigned long shops = wanted != NULL ? strtoul(wanted, NULL, 10) : 1;
    life sum = {0};
    for (unsigned long seed = 0; seed < shops; seed++) {
        life shop = {.generator = random_open(seed, in_inches),
                     .in_inches = in_inches,
                     .day = FIRST_DAY,
                     .nozzle_day = FIRST_DAY,
                     .pressure = 1};
        shop.level = 450 * exp(gsl_ran_gaussian(shop.generator, 0.15));
        live(&shop);
        gsl_rng_free(shop.generator);
        assert_true(shop.nozzles >= 2);
        sum.held += shop.held;
        sum.given_away += shop.given_away;
        sum.judged += shop.judged;
    }
    print_message("held %.1f%%, gave away %.1f%%\n", 100 * sum.held / sum.judged,
                  100 * sum.given_away / sum.judged);
    assert_between(sum.held / sum.judged, 0.93, 1);
    assert_between(sum.given_away / sum.judged, 0, 0.15);
}

TEST(a_metric_shop_holds_for_three_months)
{
    check_shops(false);
}

TEST(an_inch_shop_holds_for_three_months)
{
    check_shops(true);
    assert_contains(read_text("shop/out/chart.html"), "3/8&nbsp;in");
    assert_lacks(read_text("shop/out/chart.csv"), "mm");
    assert_lacks(read_text("shop/out/report.html"), " mm");
}

RUN_TESTS(CASE(a_metric_shop_holds_for_three_months), CASE(an_inch_shop_holds_for_three_months))
