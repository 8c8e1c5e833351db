/* The report of a shop's records, whose history and findings are made by hand. */
#include "tests/support/support.h"

#include "eval/report/report.h"

enum {
    CELLS = 18,
    TESTS = 10,
    JOBS = 30,
    FIRST_DAY = 20458, /* 2026-01-05 */
    NOZZLE_DAY = 35,
    LAST_DAY = 56
};

static record_kind kind_of(size_t record)
{
    return record < CELLS ? RECORD_CHART : record < CELLS + TESTS ? RECORD_TEST : RECORD_JOB;
}

/* Simulated: 3000 / thickness at quality 1, where the chart is 28% faster. */
static void write_cuts(void)
{
    const char *text = "material,thickness [mm],quality,speed [mm/min]\n";
    for (size_t i = 0; i < CELLS + TESTS + JOBS; i++) {
        const record_kind kind = kind_of(i);
        const int plate = 3 + (int)(i * 7 % 22);
        const int level = kind == RECORD_TEST || i % 3 == 0 ? 1 : 3;
        const double share = kind == RECORD_CHART ? 1.28
                             : kind == RECORD_JOB ? 0.9
                                                  : 1 + 0.04 * sin((double)i);
        text = formatted("%s%s,%d,Q%d,%.1f\n", text, i % 2 ? "steel" : "brass", plate, level,
                         share * 3000 / plate * pow(level, -1.15));
    }
    write_text("cuts.csv", text);
}

static records make_shop(void)
{
    static const record_kind sources[] = {RECORD_CHART, RECORD_TEST, RECORD_JOB};
    write_cuts();
    run("train cuts.csv --model power -o m.jfm");
    records all = load_records("cuts.csv", (use_options){0});
    text_list_free(&all.file_names);
    text_list_split(&all.file_names, "chart.csv,tests.csv,log.csv", ',');
    all.known = memory_array(all.count, sizeof *all.known);
    all.history =
        (history){.facts = memory_array(all.count, sizeof(record_facts)),
                  .sources = memory_copy(sources, COUNT_OF(sources), sizeof *sources),
                  .has_time = true,
                  .has_dates = true,
                  .first_day = FIRST_DAY,
                  .now = {FIRST_DAY + LAST_DAY, LAST_DAY - NOZZLE_DAY, 1},
                  .pace = 1,
                  .changes = memory_copy(&(double){FIRST_DAY + NOZZLE_DAY}, 1, sizeof(double))};
    all.history.asked = history_later(&all.history, all.history.now, DAYS_A_WEEK);
    for (size_t i = 0; i < all.count; i++) {
        const double speed = records_row(&all, i)[all.schema.target];
        all.history.facts[i] =
            (record_facts){.kind = kind_of(i), .source = kind_of(i) - RECORD_CHART};
        all.known[i] = kind_of(i) != RECORD_JOB ? (interval){speed, speed}
                       : i % 15 == 0            ? (interval){0, speed}
                                                : (interval){speed, INFINITY};
    }
    return all;
}

static findings make_findings(void)
{
    const source_finding sources[] = {
        {CELLS, log(1.28), true, 0}, {TESTS, NAN, true, 1}, {JOBS, NAN, true, 0}};
    const condition_point line[] = {{FIRST_DAY, 0, 0.01},
                                    {FIRST_DAY + NOZZLE_DAY, -0.14, 0.025},
                                    {FIRST_DAY + NOZZLE_DAY, -0.01, 0.02},
                                    {FIRST_DAY + LAST_DAY, -0.09, 0.02},
                                    {FIRST_DAY + LAST_DAY + DAYS_A_WEEK, -0.12, 0.035}};
    return (findings){memory_copy(sources, COUNT_OF(sources), sizeof *sources),
                      memory_copy(line, COUNT_OF(line), sizeof *line), COUNT_OF(line),
                      .expected_error = 0.052};
}

/* The page for a score of `count` records, from `first` on. */
static const char *page_of(size_t first, size_t count)
{
    records all = make_shop();
    findings shop = make_findings();
    const model *saved = load_model("m.jfm");
    subset every = subset_all(all.count);
    score scored = score_model(saved, &all, (subset){every.index + first, count});
    held_table held = held_by_group(saved, &all, &scored, &scored);
    error err;
    const report page = {
        .model = saved,
        .all = &all,
        .splits = {{"trained", "train.", &scored, NULL}, {"unseen", "test.", &scored, NULL}},
        .split_count = 2,
        .unseen = true,
        .baseline_note = "",
        .held = &held,
        .shop = &shop,
        .warnings = &(message_list){0},
        .command = "jetfeed train"};
    assert_true(report_write(&page, "r.html", &err));
    held_free(&held);
    score_free(&scored);
    subset_free(&every);
    findings_free(&shop);
    records_free(&all);
    assert_lacks(read_text("r.html"), "nan");
    return read_text("r.html");
}

TEST(the_report_says_what_each_file_gave_and_how_the_machine_wore)
{
    const char *page = page_of(0, CELLS + TESTS + JOBS);
    assert_contains(page, "18 cells of a chart, 28% faster than your machine");
    assert_contains(page, "tests.csv</td><td class=\"text\">10 stepped tests, 1 taken for a slip");
    assert_contains(page, "30 jobs, of which 2 failed");
    assert_contains(page, "<strong>until 2026-03-09</strong>");
    assert_contains(page, "On 10 records that it was not trained on");
    assert_contains(page, ">new nozzle</text>");
    assert_contains(page, ">week ahead</text>");
    assert_contains(page, ">2026-02-");
    assert_contains(page, "class=\"dots cell\" d=\"M");
    assert_contains(page, "steel, at quality Q1");
    assert_lacks(page, "at quality Q3");
}

TEST(few_cuts_or_none_are_too_few_to_tell)
{
    static const size_t parts[][3] = {
        {0, 0, 0}, {0, CELLS, 0}, {CELLS, FEWEST_TO_TELL - 1, FEWEST_TO_TELL - 1}};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        const char *page = page_of(parts[i][0], parts[i][1]);
        assert_contains(
            page, formatted("on %zu of your own limits: <strong>too few to tell", parts[i][2]));
        assert_contains(page, "off by about 5.2%");
        assert_contains(page,
                        formatted("by %zu of the cuts: <strong>too few to tell", parts[i][2]));
    }
}

TEST(a_chart_without_cuts_and_records_without_dates)
{
    records all = make_shop();
    findings shop = make_findings();
    shop.sources[0].bias = log(0.7);
    assert_contains(keep(findings_describe_source(&shop, &all, 0)), "30% slower than your machine");
    shop.sources[0].is_checked = false;
    assert_string_equal(keep(findings_describe_source(&shop, &all, 0)),
                        "18 cells of a chart, which no cut has checked");
    all.history.has_dates = false;
    assert_string_equal(keep(findings_describe_validity(&all)),
                        "for about a week after the last record");
    all.history.has_time = false;
    assert_null(findings_describe_validity(&all));
    findings_free(&shop);
    records_free(&all);
}

RUN_TESTS(CASE(the_report_says_what_each_file_gave_and_how_the_machine_wore),
          CASE(few_cuts_or_none_are_too_few_to_tell),
          CASE(a_chart_without_cuts_and_records_without_dates))
