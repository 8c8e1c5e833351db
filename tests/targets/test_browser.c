/* The pages, as Chromium shows them. */
#include <unistd.h>

#include "tests/support/kinds.h"
#include "tests/support/known_answers.h"
#include "tests/support/support.h"

/* Loads a page with a script added, and returns the JSON value of the script's `result`. */
static const json_t *probe_page(const char *path, const char *script)
{
    write_text("probed.html",
               formatted("%s<script>let result;%s;document.body.textContent = "
                         "'@@' + encodeURIComponent(JSON.stringify(result)) + '@@';</script>",
                         read_text(path), script));
    const outcome got = shell("timeout 120 chromium --headless --disable-gpu --disable-quic "
                              "--no-first-run --disable-background-networking "
                              "--disable-component-update --disable-sync "
                              "--user-data-dir=$PWD/profile %s --window-size=1000,800 "
                              "--dump-dom file://$PWD/probed.html",
                              geteuid() == 0 ? "--no-sandbox" : "");
    const char *at = strstr(got.out, "<body>@@");
    if (at == NULL)
        FAIL_TEST("the page's script failed: %.300s", got.err);
    char *text = keep(memory_array(strlen(at), 1));
    char *out = text;
    for (const char *in = at + 8; *in != '@'; in += *in == '%' ? 3 : 1)
        *out++ = (char)(*in == '%' ? strtol((const char[]){in[1], in[2], '\0'}, NULL, 16) : *in);
    *out = '\0';
    return parse_json(text);
}

static void check_figures(const json_t *printed, size_t count)
{
    const json_t *shown =
        probe_page("report.html", "result = [...document.querySelectorAll('[data-figure]')]"
                                  ".map(cell => [cell.dataset.figure, Number(cell.innerText)])");
    assert_int_equal(json_array_size(shown), count);
    for (size_t i = 0; i < count; i++) {
        const char *key = text_at(json_array_get(shown, i), "0");
        assert_relative(number_at(json_array_get(shown, i), "1"),
                        number_at(printed, key) * (strstr(key, "coverage") != NULL ? 100 : 1),
                        1e-3);
    }
}

TEST(a_reports_figures_are_those_of_json)
{
    check_figures(run_json("train %s --model rbf -o m.jfm --report report.html", SAMPLE), 24);
    check_figures(run_json("sweep %s --neurons 1..3 --report report.html", SAMPLE), 36);
    check_figures(run_json("eval m.jfm %s --report report.html", SAMPLE), 12);
    assert_int_equal(
        json_array_size(probe_page(
            "report.html", "result = [...document.querySelectorAll('figure text')].filter(text => {"
                           "const a = text.getBoundingClientRect(), b = "
                           "text.ownerSVGElement.getBoundingClientRect();"
                           "return a.left < b.left - 1 || a.right > b.right + 1 || a.top < b.top - "
                           "1 || a.bottom > b.bottom + 1; })")),
        0);
}

#define MARKUP "</script><img src=x onerror=alert(1)>"

static void train_with_markup(void)
{
    FILE *out = memory_require(fopen("<i>.csv", "w"));
    fputs("<b>kind</b>,thickness [mm],x [<u>],speed [mm/min]\n", out);
    for (int i = 0; i < 40; i++)
        fprintf(out, "%s,%d,%d,%d\n", i % 2 ? MARKUP : "a&amp;\"b", 1 + i % 5, 1 + i % 3,
                900 / (1 + i % 5) + i);
    fclose(out);
    run("train '<i>.csv' --model power -o m.jfm --report report.html");
}

static void check_markup_is_text(const char *path)
{
    const json_t *seen = probe_page(
        path,
        "result = [document.querySelectorAll('img, b, u, i').length, document.body.textContent]");
    assert_near(number_at(seen, "0"), 0, 0);
    assert_contains(text_at(seen, "1"), MARKUP);
    assert_contains(text_at(seen, "1"), "a&amp;\"b");
}

TEST(markup_in_names_shows_as_text)
{
    train_with_markup();
    check_markup_is_text("report.html");
    run("export m.jfm --format html -o page.html --name '<i>'");
    check_markup_is_text("page.html");
    run("chart m.jfm b_kind_b=all thickness=2,3 x=2 -o chart.html");
    check_markup_is_text("chart.html");
}

/* type(name, text) fills a field, and read() gives what the page then shows. */
#define OPERATOR                                                                                   \
    "const type = (name, text) => { const field = document.getElementsByName(name)[0];"            \
    "field.value = text; field.dispatchEvent(new Event('input')); };"                              \
    "const read = () => ({answer: Number(byId('answer').innerText), cost: byId('cost').innerText," \
    "warning: byId('warning').hidden ? '' : byId('warning').innerText,"                            \
    "numbers: byId('details').innerText.match(/\\d[\\d.]*\\d|\\d/g)?.map(Number),"                 \
    "plot: !!byId('plot').firstChild});"                                                           \
    "type('pressure', '350'); type('abrasive_flow', '10'); type('standoff', '3');"                 \
    "type('abrasive', '1');"

#define SHOWN 1e-2 /* the page shows three digits */
#define QUESTION "pressure=350 abrasive_flow=10 standoff=3 abrasive=reused"

TEST(the_operators_page_answers_as_predict_does)
{
    static const char *const depths[] = {"17", "16,2", "21"};
    for (size_t kind = 0; kind < COUNT_OF(every_kind); kind++) {
        run("train %s %s -o m.jfm", SAMPLE, every_kind[kind]);
        run("export m.jfm --format html --extrapolate -o page.html");
        const json_t *shown = probe_page(
            "page.html",
            OPERATOR "result = ['17', '16,2', '21'].map(depth => (type('depth', depth), read()))");
        for (size_t i = 0; i < COUNT_OF(depths); i++) {
            const json_t *page = json_array_get(shown, i);
            const json_t *expected = run_json("predict m.jfm " QUESTION " depth=%s", depths[i]);
            assert_relative(number_at(page, "numbers.0"), number_at(expected, "value"), SHOWN);
            assert_relative(number_at(page, "numbers.1"), number_at(expected, "lower"), SHOWN);
            assert_relative(number_at(page, "numbers.2"), number_at(expected, "upper"), SHOWN);
            assert_between(number_at(page, "answer"), (1 - SHOWN) * number_at(expected, "lower"),
                           1.00001 * number_at(expected, "lower"));
            assert_int_equal(*text_at(page, "warning") != '\0',
                             json_array_size(json_at(expected, "flags")) > 0);
        }
    }
}

/* A simulated chart in which each material bends in its own way, and glass stops at 12 mm. */
static void write_chart(void)
{
    static const char *const materials[] = {"steel", "aluminium", "glass", "copper"};
    static const double plates[] = {1, 2, 3, 5, 8, 12, 20, 30};
    FILE *out = memory_require(fopen("chart.csv", "w"));
    fputs("material,thickness [mm],pressure [MPa],speed [mm/min] (simulated)\n", out);
    for (size_t m = 0; m < COUNT_OF(materials); m++)
        for (size_t i = 0; i < COUNT_OF(plates) - (m == 2 ? 2 : 0); i++)
            for (int pressure = 300; pressure <= 400; pressure += 50)
                fprintf(out, "%s,%g,%d,%.1f\n", materials[m], plates[i], pressure,
                        (double)(m + 2) * pow(pressure, 1.3) / plates[i] *
                            exp(0.15 * sin((double)(m + 2) * log(plates[i])) +
                                0.01 * sin((double)(7 * i + m) * pressure)));
    fclose(out);
}

/* For each input: beyond the range by half, by 2% and by 5%, at its ends, and between plates. Each
 * other number is drawn from its range. Returns a list of [question, answer]. */
#define SWEEP                                                                                      \
    "result = []; let seed = 1; const draw = () => (seed = seed * 16807 % 2147483647) / "          \
    "2147483647;"                                                                                  \
    "const row = () => model.columns.map(c => c.categories.length > 0"                             \
    "  ? Math.floor(draw() * c.categories.length) : unscale(c, draw()));"                          \
    "model.columns.forEach((c, k) => { if (k === model.target || c.categories.length > 0) return;" \
    "  const places = [0.5, 0.95, 0.98, 1].map(f => f * c.min).concat([1, 1.02, 1.05, 2]"          \
    "    .map(f => f * c.max), [0.13, 0.37, 0.61, 0.89].map(x => unscale(c, x)));"                 \
    "  for (const place of places) for (let n = 0; n < 12; n++) {"                                 \
    "    const question = row().map((v, j) => Math.fround(j === k ? place : v));"                  \
    "    const answer = predict(model, question);"                                                 \
    "    for (const key of answer ? ['value', 'lower', 'upper'] : [])"                             \
    "      answer[key] = Math.min(Math.max(answer[key], -1e15), 1e15);"                            \
    "    result.push([question, answer && {...answer,"                                             \
    "      outside: answer.outside.reduce((bits, j) => bits | 1 << j, 0)}]); } })"

/* A bound that does not exist is 0 or infinite on the page, and tiny or huge in the library. */
static void check_part(const json_t *page, const char *key, double expected)
{
    const double none = 1e15; /* where SWEEP cuts its numbers off, to keep them JSON integers */
    const double wanted = fmax(fmin(expected, none), -none);
    assert_near(number_at(page, key), wanted, 1e-3 * fabs(wanted) + 1 / none);
}

static void check_answer(const model *saved, const json_t *question, const json_t *page)
{
    float values[JETFEED_MAX_COLUMNS];
    jetfeed_answer expected;
    for (size_t k = 0; k < json_array_size(question); k++)
        values[k] = (float)json_number_value(json_array_get(question, k));
    const bool answered = jetfeed_predict(&saved->view, values, &expected) == JETFEED_OK;
    assert_int_equal(!json_is_null(page), answered);
    if (!answered)
        return;
    check_part(page, "value", expected.value);
    check_part(page, "lower", expected.lower);
    check_part(page, "upper", expected.upper);
    assert_int_equal((uint32_t)number_at(page, "outside"), expected.outside);
    assert_int_equal(json_is_true(json_at(page, "far")), expected.flags == JETFEED_FAR);
}

static const network *check_reader(const char *cuts, const char *flags)
{
    run("train %s %s -o m.jfm", cuts, flags);
    run("export m.jfm --format html -o page.html");
    const model *saved = load_model("m.jfm");
    const json_t *asked = probe_page("page.html", SWEEP);
    assert_true(json_array_size(asked) > 0);
    for (size_t i = 0; i < json_array_size(asked); i++)
        check_answer(saved, json_at(json_array_get(asked, i), "0"),
                     json_array_get(json_array_get(asked, i), 1));
    return &saved->network;
}

TEST(the_pages_reader_agrees_with_the_library_on_a_chart)
{
    write_chart();
    const network *fitted = check_reader("chart.csv", "");
    assert_int_equal(fitted->format, 2);
    assert_true(fitted->tables.curve_knots > 0);
    assert_int_equal(check_reader("chart.csv", "--file-version 1")->format, 1);
}

TEST(the_pages_reader_agrees_with_the_library_on_a_solve)
{
    write_chart();
    check_reader("chart.csv", "--target thickness --measured speed");
    assert_int_equal(check_reader(SAMPLE, "--model rbf")->format, 2);
    assert_int_equal(
        check_reader(SAMPLE, "--model mlp --plain --neurons 3 --measured depth --file-version 1")
            ->format,
        1);
}

TEST(the_pages_reader_gives_the_known_answers)
{
    const char *asked = "";
    for (size_t i = 0; i < KNOWN_QUESTIONS; i++)
        asked = formatted("%s[%g, %g, %g, 0],", asked, known_questions[i][0], known_questions[i][1],
                          known_questions[i][2]);
    for (size_t m = 0; m < COUNT_OF(known_models); m++) {
        known_write("m.jfm", &known_models[m]);
        run("export m.jfm --format html -o page.html");
        const json_t *shown = probe_page(
            "page.html", formatted("result = [%s].map(row => predict(model, row).value)", asked));
        for (size_t i = 0; i < KNOWN_QUESTIONS; i++)
            assert_near(json_number_value(json_array_get(shown, i)),
                        known_answer(&known_models[m], i), 1e-6);
    }
}

TEST(the_operators_page_converts_prices_and_refuses)
{
    run("train %s --model power -o m.jfm", SAMPLE);
    shell("grep -v ^pressure %s >machine.ini", source_path("data/sets/machine.ini"));
    run("export m.jfm --machine machine.ini -o page.html");
    const json_t *expected = json_at(
        run_json("chart m.jfm --machine machine.ini " QUESTION " depth=17 quality=3"), "rows.0");
    const json_t *shown = probe_page(
        "page.html", OPERATOR "type('depth', '17'); type('quality', '3'); result = [read()];"
                              "document.querySelector('[value=inch]').click(); result.push(read());"
                              "type('depth', '2 1/2'); result.push(read());");
    assert_relative(number_at(shown, "0.answer"), number_at(expected, "speed"), SHOWN);
    assert_contains(text_at(shown, "0.cost"),
                    formatted("%.2f a metre", number_at(expected, "cost_per_m")));
    assert_true(json_is_true(json_at(shown, "0.plot")));
    assert_relative(number_at(shown, "1.answer"), number_at(expected, "speed") * 60 / 25.4, SHOWN);
    assert_true(json_is_null(json_at(shown, "2.answer")));
    assert_contains(text_at(shown, "2.warning"), "thickness is outside the tested range");
}

#define FIELDS                                                                                     \
    "const field = name => document.getElementsByName(name)[0];"                                   \
    "const type = (name, text) => { field(name).value = text;"                                     \
    "  field(name).dispatchEvent(new Event('input')); };"                                          \
    "const options = name => [...field(name).options].map(option => option.text).join();"          \
    "const read = () => ({answer: byId('answer').innerText, warning: byId('warning').innerText,"   \
    "  pressure: field('pressure').value, thickness: field('thickness').value,"                    \
    "  hint: byId('hint-' + field('thickness').id).innerText});"

TEST(the_operators_page_offers_only_what_the_machine_has)
{
    write_chart();
    run("train chart.csv -o m.jfm");
    write_text("m.ini", "[machine]\npressure = 3000, 3100 bar\nmaterial = glass, copper\n");
    run("export m.jfm --machine m.ini -o page.html");
    const json_t *shown = probe_page(
        "page.html", FIELDS "result = [options('pressure'), options('material'), read()];"
                            "type('thickness', '20'); result.push(read()); type('material', '3');"
                            "result.push(read()); document.querySelector('[value=inch]').click();"
                            "result.push(options('pressure'), read());");
    assert_string_equal(text_at(shown, "0"), "300,310");
    assert_string_equal(text_at(shown, "1"), "glass,copper");
    const json_t *opening = run_json("predict m.jfm material=glass pressure=310 thickness=%s",
                                     text_at(shown, "2.thickness"));
    assert_string_equal(text_at(shown, "2.answer"),
                        formatted("%.0f", floor(number_at(opening, "lower"))));
    assert_string_equal(text_at(shown, "2.hint"), "tested: 1 to 12 mm");
    assert_string_equal(text_at(shown, "3.answer"), "–");
    assert_contains(text_at(shown, "3.warning"), "tested range of glass, 1 to 12 mm");
    assert_string_equal(text_at(shown, "4.hint"), "tested: 1 to 30 mm");
    assert_string_equal(text_at(shown, "4.warning"), "");
    assert_string_equal(text_at(shown, "5"), "43.5,45");
    assert_string_equal(text_at(shown, "6.thickness"), "0.787");

    write_text("m.ini", "[machine]\npressure = 300..320 MPa\n");
    run("export m.jfm --machine m.ini --extrapolate -o page.html");
    shown = probe_page("page.html",
                       FIELDS "result = [read()]; type('pressure', '380'); result.push(read());");
    assert_string_equal(text_at(shown, "0.pressure"), "320");
    assert_string_equal(text_at(shown, "1.answer"), "–");
    assert_contains(text_at(shown, "1.warning"), "pressure is 300 to 320 MPa");
}

TEST(the_operators_page_says_what_rests_on_the_handbook)
{
    const char *month = source_path("data/sets/month");
    run("train %s/tests-cut.csv --machine %s/shop.ini -o m.jfm", month, month);
    run("export m.jfm -o page.html");
    const json_t *shown = probe_page(
        "page.html", FIELDS "type('thickness', '10'); result = [read()]; type('thickness', '80');"
                            "result.push(read()); type('thickness', '10'); type('pressure', '450');"
                            "result.push(read());");
    assert_string_equal(text_at(shown, "0.warning"), "");
    assert_contains(text_at(shown, "1.warning"), "rests on the handbook");
    assert_contains(text_at(shown, "2.warning"), "rests on the handbook");
}

TEST(the_operators_page_has_the_cautions_of_its_material_and_its_day)
{
    write_text("own.csv", "date,material,thickness [mm],speed [mm/min],result\n"
                          "2025-03-03,steel,10,380,pass\n2025-03-03,steel,10,420,fail\n");
    write_text("chart.csv", "material,thickness [mm],speed [mm/min]\nsteel,5,800\nsteel,10,400\n"
                            "steel,20,200\nbrass,5,1000\nbrass,10,500\nbrass,20,250\n");
    run("train own.csv --chart chart.csv -o m.jfm");
    run("export m.jfm -o page.html");
    const json_t *shown = probe_page(
        "page.html", FIELDS "const ask = (name, day) => {"
                            "Date.now = () => new Date(2025, 2, day, 12).getTime();"
                            "type('thickness', '10');"
                            "type('material', model.columns[0].categories.indexOf(name));"
                            "return byId('cautions').innerText; };"
                            "result = [ask('steel', 10), ask('brass', 10), ask('steel', 11)];");
    assert_string_equal(text_at(shown, "0"), "");
    assert_contains(text_at(shown, "1"), "rests on a chart");
    assert_contains(text_at(shown, "2"), "only until 2025-03-10");
    assert_lacks(text_at(shown, "2"), "chart");
}

RUN_TESTS(CASE(the_operators_page_has_the_cautions_of_its_material_and_its_day),
          CASE(the_operators_page_says_what_rests_on_the_handbook),
          CASE(a_reports_figures_are_those_of_json),
          CASE(the_operators_page_offers_only_what_the_machine_has),
          CASE(markup_in_names_shows_as_text), CASE(the_operators_page_answers_as_predict_does),
          CASE(the_pages_reader_agrees_with_the_library_on_a_chart),
          CASE(the_pages_reader_agrees_with_the_library_on_a_solve),
          CASE(the_pages_reader_gives_the_known_answers),
          CASE(the_operators_page_converts_prices_and_refuses))
