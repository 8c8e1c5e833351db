/* The dates and remarks in a log's cells. */
#include "data/names/remarks.h"
#include "tests/support/support.h"

/* 56 years with 14 leap days, then January, February and one day. */
#define MARCH_2 (56 * 365 + 14 + 31 + 28 + 1)

TEST(a_date_has_many_spellings)
{
    static const char *const spellings[] = {"2026-03-02",       "2026/3/2",     "2026.03.02",
                                            "02.03.2026",       "2.3.26",       "2. 3. 2026",
                                            "2 Mar 2026",       "2-Mar-26",     "March 2nd, 2026",
                                            "Mon, 02 Mar 2026", "2. März 2026", "2 березня 2026 р.",
                                            "2 МАРТА 2026 г.",  "20260302",     "46083"};
    double day;
    for (size_t i = 0; i < COUNT_OF(spellings); i++)
        if (!date_parse(spellings[i], DATES_UNKNOWN, &day) || day != MARCH_2)
            FAIL_TEST("%s", spellings[i]);
    static const char *const evenings[] = {"2026-03-02 18:00",          "2026-03-02T18:00:00.000Z",
                                           "2026-03-02T18:00:00+02:00", "2 Mar 2026 6:00 PM",
                                           "18:00 02.03.2026",          "46083.75"};
    for (size_t i = 0; i < COUNT_OF(evenings); i++)
        if (!date_parse(evenings[i], DATES_UNKNOWN, &day) || fabs(day - MARCH_2 - 0.75) > 1e-9)
            FAIL_TEST("%s", evenings[i]);
    assert_string_equal(date_format(day).text, "2026-03-02");
}

TEST(what_is_no_sure_date_is_not_read)
{
    static const char *const others[] = {
        "",           "02/03/2026", "2 March",          "02.03.", "14:30", "1234",
        "2026-02-30", "2026-13-01", "2026-03-02 25:00", "soon",   "1.2.3", "J-10-11-26"};
    double day;
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (date_parse(others[i], DATES_UNKNOWN, &day))
            FAIL_TEST("%s", others[i]);
    assert_true(date_parse("02/03/2026", DATES_DMY, &day) && day == MARCH_2);
    assert_true(date_parse("03/02/26", DATES_MDY, &day) && day == MARCH_2);
    assert_true(date_parse("26-03-02", DATES_YMD, &day) && day == MARCH_2);
    assert_true(date_parse("03/14/2026", DATES_UNKNOWN, &day) && day == MARCH_2 + 12);
}

static void assert_all_mean(const char *remarks, bool of_nozzle, unsigned meaning)
{
    text_list list = {0};
    text_list_split(&list, remarks, '|');
    for (size_t i = 0; i < list.count; i++)
        if ((of_nozzle ? (unsigned)remark_nozzle(list.items[i]) : remark_reason(list.items[i])) !=
            meaning)
            FAIL_TEST("%s", list.items[i]);
    text_list_free(&list);
}

TEST(a_reason_is_read_only_where_it_is_sure)
{
    assert_all_mean(
        "clog|Garnet clog|fail - nozzle blocked|ran out of garnet|hopper empty|no garnet|"
        "not through due to clog|fail (no abrasive)|Düse verstopft|Abrasiv leer|засор|"
        "закончился абразив|забилося сопло|немає абразиву",
        false, REASON_CLOG);
    assert_all_mean("rough edge|edge too rough|too rough|no clog, rough edge|raue Kante|"
                    "грубая кромка|шорстка крайка",
                    false, REASON_ROUGH_EDGE);
    assert_all_mean("not through|didn't cut through|rough edge, not cut through|nicht durch|"
                    "не прорізано|no clog; not through",
                    false, REASON_NOT_THROUGH);
    assert_all_mean("|no clog|clog?|not clogged|wasn't a clog|clog: no|maybe a clog|unclogged|"
                    "after the clog|not out of garnet|rough cut|edge not rough|keine Verstopfung|"
                    "засора нет|без засмічення",
                    false, REASON_UNKNOWN);
}

TEST(a_new_nozzle_is_read_only_where_it_is_sure)
{
    assert_all_mean("new nozzle|NEW NOZZLE|changed mixing tube|Nozzle change|ok, new nozzle|"
                    "fitted a new 0.76 mm mixing tube|new orifice and mixing tube|neue Düse|"
                    "Düsenwechsel|Fokusrohr gewechselt|замена сопла|Новое сопло|нове сопло|"
                    "замінили фокусуючу трубку",
                    true, NOZZLE_CHANGED);
    assert_all_mean("needs new nozzle|new nozzle ordered|new nozzle?|no new nozzle|change nozzle|"
                    "to do: new nozzle|new nozzle - tomorrow|nozzle not changed|neue Düse bestellt|"
                    "нужна замена сопла|потрібне нове сопло",
                    true, NOZZLE_DOUBTFUL);
    assert_all_mean("nozzle worn|new plate|new orifice|square tube", true, NOZZLE_UNSAID);
}

RUN_TESTS(CASE(a_date_has_many_spellings), CASE(what_is_no_sure_date_is_not_read),
          CASE(a_reason_is_read_only_where_it_is_sure),
          CASE(a_new_nozzle_is_read_only_where_it_is_sure))
