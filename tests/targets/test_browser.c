/* The pages, as Chromium shows them. */
#include <unistd.h>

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
}

RUN_TESTS(CASE(a_reports_figures_are_those_of_json), CASE(markup_in_names_shows_as_text))
