#include "shop/out/sheet.h"

#include <gsl/gsl_cdf.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "shop/folder/conform.h"
#include "shop/tests.h"

/* One plate's test tells a material's level, and a second its slope. */
enum {
    TESTS_A_MATERIAL = 2,
    TESTS_OF_LOSS = 2 /* one alone may be spoiled */
};

/* A usual one, which no test removes from the margin. */
#define CUT_SCATTER 0.04

static bool has_settings(const shop_state *of, const double *settings)
{
    for (law_quantity k = LAW_PRESSURE; k < LAW_QUANTITIES; k++)
        if (!(fabs(settings[k - LAW_PRESSURE] / of->shop.facts.offered[k].high - 1) < SAME_SETTING))
            return false;
    return true;
}

static bool is_test(const records *all, size_t record)
{
    return records_kind(all, record) == RECORD_TEST || records_kind(all, record) == RECORD_LIMIT;
}

/* Decides what the tests are for, how many and when, and lists the materials to choose from. */
static void plan_tests(const shop_state *of, sheet_news *out, text_list *materials)
{
    const records *all = &of->shop.all;
    const text_list *names = &all->schema.columns[CONFORMED_MATERIAL].categories;
    bool is_tested[LIMIT_CATEGORIES] = {false};
    bool is_new_setting = changes_alter_settings(&of->contents.changes);
    double last = -INFINITY;
    double last_sound = -INFINITY; /* a suspect check cut is made again at once */
    const wild_records *wild = &of->trained.wild;
    for (size_t i = 0; i < all->count && of->has_cuts; i++) {
        if (!is_test(all, i))
            continue;
        is_tested[records_category(all, i, CONFORMED_MATERIAL)] = true;
        last = fmax(last, round(all->history.facts[i].when.day));
        if (wild->is_slip == NULL || !(wild->is_slip[i] || wild->is_doubtful[i]))
            last_sound = fmax(last_sound, round(all->history.facts[i].when.day));
        is_new_setting &= !has_settings(of, records_row(all, i) + CONFORMED_SETTINGS);
    }
    for (size_t i = 0; i < of->materials.count; i++)
        if (!is_tested[text_list_find(names, of->materials.items[i])])
            text_list_add(materials, "%s", of->materials.items[i]);
    *out = (sheet_news){TESTS_CHECK, NULL, 1, fmax(of->day, last_sound + DAYS_A_WEEK), 0, false};
    const jump_finding *loss = findings_recent_loss(&of->trained.shop, &all->history);
    const bool is_unsettled = loss != NULL && loss->tests_since < TESTS_OF_LOSS;
    out->due = is_unsettled ? of->day : out->due;
    if (last == -INFINITY)
        *out = (sheet_news){TESTS_FIRST, NULL, USUAL_TESTS, of->day, 0, false};
    else if (materials->count > 0)
        *out = (sheet_news){
            TESTS_OF_MATERIAL, NULL, size_min(TESTS_A_MATERIAL * materials->count, USUAL_TESTS),
            of->day,           0,    false};
    else if (is_new_setting)
        *out = (sheet_news){TESTS_OF_SETTING, NULL, TESTS_A_MATERIAL, of->day, 0, false};
    if (materials->count == 0)
        text_list_extend(materials, &of->materials);
    out->is_repeat = (last > last_sound || (is_unsettled && loss->tests_since > 0)) &&
                     last + DAYS_A_WEEK > of->day;
}

static size_t count_tests(const table *steps)
{
    size_t count = 0;
    for (size_t i = 0; i < steps->count; i++)
        count += i == 0 || steps->verdicts[i].test != steps->verdicts[i - 1].test;
    return count;
}

/* Its steps are for the nozzle and the settings of its day, and for a week. */
static bool still_suits(const shop_state *of, const blank_sheet *blank, const sheet_news *wanted,
                        const text_list *materials)
{
    const table *steps = &blank->steps;
    const history *times = &of->shop.all.history;
    const double day = steps->verdicts[0].day;
    const text_list *names = &steps->columns[CONFORMED_MATERIAL].categories;
    double settings[LAW_QUANTITIES];
    for (size_t k = 0; k < LAW_QUANTITIES - LAW_PRESSURE; k++)
        settings[k] = steps->cells[CONFORMED_SETTINGS + k].values[0];
    bool suits = has_settings(of, settings) && count_tests(steps) == wanted->count &&
                 day <= wanted->due && wanted->due - day < DAYS_A_WEEK &&
                 (times->now.nozzle == 0 || times->changes[times->now.nozzle - 1] <= day) &&
                 steps->count <= (size_t)MOST_TEST_STEPS * wanted->count;
    for (size_t i = 0; i < names->count; i++)
        suits &= text_list_find(materials, names->items[i]) < materials->count;
    for (size_t i = 0; i < steps->count; i++)
        for (size_t k = 0; k < steps->column_count; k++)
            suits &= steps->cells[k].values[i] >= 0;
    return suits;
}

/* Puts the steps of the sheet that is kept in the place of those that were just chosen. */
static void take_steps(const table *steps, test_sheet *to)
{
    const size_t speed = steps->column_count - 1;
    stepped_test *test = to->tests;
    for (size_t i = 0; i < steps->count; i++) {
        if (i == 0 || steps->verdicts[i].test != steps->verdicts[i - 1].test) {
            test += i > 0;
            test->material =
                steps->columns[CONFORMED_MATERIAL]
                    .categories.items[(size_t)steps->cells[CONFORMED_MATERIAL].values[i]];
            test->thickness = steps->cells[CONFORMED_THICKNESS].values[i] *
                              unit_factor_to(&steps->columns[CONFORMED_THICKNESS].unit, "mm");
            test->steps = 0;
        }
        if (test->steps < MOST_TEST_STEPS)
            test->speeds[test->steps++] = steps->cells[speed].values[i] *
                                          unit_factor_to(&steps->columns[speed].unit, "mm/min");
    }
}

static char *new_path(const char *folder, const char *date)
{
    char *path = text_format("%s/tests-%s.xlsx", folder, date);
    for (unsigned n = 2; access(path, F_OK) == 0; n++) {
        free(path);
        path = text_format("%s/tests-%s-%u.xlsx", folder, date, n);
    }
    return path;
}

/* Its tests may have been cut, with the results still on paper. It stays if somebody has saved it
 * since it was read. */
static void put_aside(const blank_sheet *blank, message_list *notes)
{
    buffer now = {0};
    error ignored;
    char *aside = new_path(OLD_SHEETS_FOLDER, date_format(blank->steps.verdicts[0].day).text);
    if (file_read(blank->path, &now, &ignored) && now.size == blank->bytes.size &&
        memcmp(now.bytes, blank->bytes.bytes, now.size) == 0 &&
        file_make_folders(aside, &ignored) && rename(blank->path, aside) == 0)
        message_add(notes, CODE_PASSED_OVER,
                    "%s: is out of date, and was moved here; if you have cut its tests, fill it "
                    "in, and move it back to " CUTS_FOLDER "/",
                    aside);
    buffer_free(&now);
    free(aside);
}

static bool choose_tests(const shop_state *of, const text_list *materials, sheet_news *out,
                         test_jobs *jobs, error *err)
{
    shop_job words = {0};
    char *listed = state_list_materials(materials);
    shop_job_set(&words, "material", listed);
    shop_job_set(&words, "thickness", of->thicknesses);
    shop_job_set(&words, "quality", "Q1");
    const bool ok = test_jobs_make(&of->shop.all, &words.names, &words.values, jobs, err);
    if (ok) {
        const job_deviations deviation =
            shop_choose_tests(&of->shop, of->trained.set.process, jobs, out->count);
        out->gain =
            expm1(gsl_cdf_ugaussian_Pinv(of->options.confidence) *
                  (hypot(deviation.before, CUT_SCATTER) - hypot(deviation.after, CUT_SCATTER)));
    }
    shop_job_free(&words);
    free(listed);
    return ok;
}

bool sheet_keep(shop_state *of, sheet_news *out, error *err)
{
    const folder_contents *contents = &of->contents;
    const blank_sheet *kept = NULL;
    text_list materials = {0};
    plan_tests(of, out, &materials);
    for (size_t i = 0; i < contents->blank_count && kept == NULL; i++)
        kept = still_suits(of, &contents->blanks[i], out, &materials) ? &contents->blanks[i] : NULL;
    const number_text date = date_format(kept != NULL ? kept->steps.verdicts[0].day : out->due);
    test_jobs jobs = {.sheet = {.in_inches = of->shop.facts.in_inches, .date = date.text}};
    bool ok = choose_tests(of, &materials, out, &jobs, err);
    if (ok && kept != NULL)
        take_steps(&kept->steps, &jobs.sheet);
    out->path = kept != NULL ? text_copy(kept->path) : new_path(CUTS_FOLDER, date.text);
    ok = ok && test_sheet_write_programs(&jobs.sheet, &of->shop.machine, NEW_OUT "/tests", err) &&
         (kept != NULL || test_sheet_write(&jobs.sheet, out->path, err));
    for (size_t i = 0; ok && i < contents->blank_count; i++)
        if (&contents->blanks[i] != kept)
            put_aside(&contents->blanks[i], &of->shop.notes);
    test_jobs_free(&jobs);
    text_list_free(&materials);
    return ok;
}
