/* A chart in any layout gives the cuts that were written into it, or a refusal with the cause. */
#include "data/table.h"
#include "tests/support/support.h"

#define TITLES "thickness [mm],speed [mm/min]\n"
#define FLAT "material," TITLES
#define STEEL "3,762\n6,381\n"
#define BRASS "3,1016\n6,508\n"

static bool parse(const char *text, const read_options *options, table *out, error *err)
{
    buffer contents = {.bytes = text_copy(text), .size = strlen(text)};
    return table_parse(&contents, "chart", options, out, err);
}

static double value_in(const table *of, role meaning, size_t record, const char *in)
{
    const size_t k = column_find_role(of->columns, of->column_count, meaning);
    assert_true(k != NO_COLUMN);
    assert_null(of->cells[k].problem);
    return of->cells[k].values[record] *
           (in != NULL ? unit_factor_to(&of->columns[k].unit, in) : 1);
}

/* Two levels of a setting, at 3 and 6 mm. 30 and 40 in/min are 762 and 1016 mm/min. */
static void check_chart(const char *text, role setting, const char *across)
{
    table read;
    error err;
    if (!parse(text, &(read_options){.across = across}, &read, &err))
        fail_msg("%s\n%s", err.message, text);
    assert_int_equal(read.count, 4);
    for (size_t i = 0; i < read.count; i++) {
        const bool is_first =
            value_in(&read, setting, i, NULL) == value_in(&read, setting, 0, NULL);
        const double expected =
            (is_first ? 762 : 1016) * 3 / value_in(&read, ROLE_THICKNESS, i, "mm");
        if (!(fabs(value_in(&read, ROLE_SPEED, i, "mm/min") - expected) < 1e-6))
            fail_msg("record %zu of\n%s", i, text);
    }
    table_free(&read);
}

static void materials_are_found_in_any_layout(void **state)
{
    static const char *const charts[] = {
        "thickness [mm],steel [mm/min],Foamex [ipm]\n3,762,40\n6,381,20\n",
        "Speeds in ipm\n,3 mm,6 mm\nsteel,30,15\nbrass,40,20\n",
        "thickness [mm],3,6\nsteel,30,15\nbrass,40,20\nall in ipm\n",
        "thickness [mm],Speed [mm/min],\n,Foamex,Dibond\n3,762,1016\n6,381,508\n",
        TITLES "steel\n" STEEL "brass\n" BRASS,
        TITLES "steel\n" STEEL "1.2379\n" BRASS,
        "Foamex\n" TITLES STEEL "\nDibond\n" TITLES BRASS,
        "Material:,steel\n" TITLES STEEL "Material:,brass\n" TITLES BRASS "\npart,cost\n1,30\n",
        "steel,,brass,\nthickness [mm],speed [mm/min],thickness [cm],speed [ipm]\n"
        "3,762,0.3,40\n6,381,0.6,20\n",
        FLAT "steel,3,762\n,6,381\nbrass,3,1016\n,6,508\n",
        FLAT "steel,3,762\n〃,6,381\nbrass,3,1016\nditto,6,508\nAverage,4.5,667\n",
        FLAT "steel,3,762\nsteel,6,381\n,mm,ipm\nbrass,3,40\nbrass,6,20\n",
        FLAT "steel,3,762\nsteel,6,381\nspeeds below in ipm\nbrass,3,40\nbrass,6,20\n",
        "## Steel\n| thickness (mm) | speed (ipm) |\n|:--|--:|\n| 3 | 30 |\n| 6 | 15 |\n\n"
        "## Brass\n| thickness (mm) | speed (ipm) |\n|---|---|\n| 3 | 40 |\n| 6 | 20 |\n"};
    (void)state;
    for (size_t i = 0; i < COUNT_OF(charts); i++)
        check_chart(charts[i], ROLE_MATERIAL, NULL);
}

static void other_settings_are_found_across_and_in_headings(void **state)
{
    (void)state;
    check_chart("thickness [mm],fine speed [ipm],rough speed [ipm]\n3,30,40\n6,15,20\n",
                ROLE_QUALITY, NULL);
    check_chart("thickness,Fine,,Rough,\n,speed,pierce time,speed,pierce time\nmm,ipm,s,ipm,s\n"
                "3,30,2,40,1\n6,15,4,20,2\n",
                ROLE_QUALITY, NULL);
    check_chart("Steel 300 MPa\n" TITLES STEEL "Steel 400 MPa\n" TITLES BRASS, ROLE_PRESSURE, NULL);
    check_chart("thickness [mm],speed [ipm],\n,300,400\n3,30,40\n6,15,20\n", ROLE_PRESSURE,
                "pressure [MPa]");
}

static void doubts_are_refused(void **state)
{
    static const char *const cases[][2] = {
        {"thickness [mm],speed [ipm],\n,300,400\n3,30,40\n6,15,20\n", "the setting across"},
        {TITLES STEEL "pump at 300 MPa\n" BRASS, "line 2: no pressure"},
        {TITLES STEEL "now some brass\n8,300\n", "line 4:"},
        {TITLES STEEL "from here in inches\n1,60\n", "line 4:"},
        {FLAT "ditto,3,762\nsteel,6,381\n", "line 2, column 1"}};
    (void)state;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        table read;
        error err;
        assert_false(parse(cases[i][0], &(read_options){0}, &read, &err));
        assert_non_null(strstr(err.message, cases[i][1]));
    }
}

static void a_named_column_is_read_alone_and_lines_are_the_file_s(void **state)
{
    static const char chart[] = "thickness [mm],Q1 [ipm],Q3 [ipm]\n3,30,9\n\n6,15,4\n";
    table read;
    error err;
    (void)state;
    assert_true(parse(chart, &(read_options){.target = "q3"}, &read, &err));
    assert_int_equal(read.count, 2);
    table_free(&read);
    assert_true(parse(chart, &(read_options){0}, &read, &err));
    assert_int_equal(read.count, 4);
    assert_int_equal(read.origins[3].line, 4);
    table_free(&read);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(materials_are_found_in_any_layout),
        cmocka_unit_test(other_settings_are_found_across_and_in_headings),
        cmocka_unit_test(doubts_are_refused),
        cmocka_unit_test(a_named_column_is_read_alone_and_lines_are_the_file_s)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
