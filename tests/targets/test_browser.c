/* The pages, as Chromium shows them. */
#include <unistd.h>

#include "tests/support/kinds.h"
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
            assert_relative(number_at(page, "numbers.0"), number_at(expected, "value"), 1e-4);
            assert_relative(number_at(page, "numbers.1"), number_at(expected, "lower"), 1e-4);
            assert_relative(number_at(page, "numbers.2"), number_at(expected, "upper"), 1e-4);
            assert_between(number_at(page, "answer"), 0.999 * number_at(expected, "lower"),
                           1.00001 * number_at(expected, "lower"));
            assert_int_equal(*text_at(page, "warning") != '\0',
                             json_array_size(json_at(expected, "flags")) > 0);
        }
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
    assert_relative(number_at(shown, "0.answer"), number_at(expected, "speed"), 1e-3);
    assert_contains(text_at(shown, "0.cost"),
                    formatted("%.2f a metre", number_at(expected, "cost_per_m")));
    assert_true(json_is_true(json_at(shown, "0.plot")));
    assert_relative(number_at(shown, "1.answer"), number_at(expected, "speed") * 60 / 25.4, 1e-3);
    assert_true(json_is_null(json_at(shown, "2.answer")));
    assert_contains(text_at(shown, "2.warning"), "thickness is outside the tested range");
}

RUN_TESTS(CASE(a_reports_figures_are_those_of_json), CASE(markup_in_names_shows_as_text),
          CASE(the_operators_page_answers_as_predict_does),
          CASE(the_operators_page_converts_prices_and_refuses))
