#include "plan/suggest/test_sheet.h"
#include "tests/support/support.h"

static stepped_test steps[] = {{"1.4301", 10, {"400"}, {150, 165.5, 182}, 3},
                               {"=Steel (a), 5%)\nM30", 6.35, {"335"}, {400, 4400}, 2}};
static char *headers[] = {"pressure [MPa]"};
static const test_sheet sheet = {{headers, 1, 1}, steps, 2, false, NULL};

static machine load(const char *text)
{
    machine shop;
    error err;
    write_text("shop.ini", text);
    if (!machine_load("shop.ini", &shop, &err))
        FAIL_TEST("%s", err.message);
    return shop;
}

TEST(a_sheet_reads_back_in_both_forms)
{
    static const char *const paths[] = {"sheet.csv", "sheet.XLSX"};
    error err;
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        assert_true(test_sheet_write(&sheet, paths[i], &err));
        const table *read = load_table(paths[i]);
        assert_int_equal(read->count, 5);
        assert_int_equal(read->column_count, 6);
        assert_string_equal(read->columns[1].categories.items[0], "1.4301");
        assert_near(read->cells[2].values[4], 6.35, 0);
        assert_near(read->cells[4].values[1], 165.5, 0);
        assert_int_equal(read->cells[5].kind, KIND_EMPTY);
    }
    assert_contains(read_text("sheet.csv"),
                    "test,material,thickness [mm],pressure [MPa],speed [mm/min],result\n"
                    "1,1.4301,10,400,150,\n");
    assert_contains(read_text("sheet.csv"), "2,\"'=Steel");
    assert_false(test_sheet_write(&sheet, "absent/sheet.xlsx", &err));
    assert_contains(err.message, "absent/sheet.xlsx: cannot write");
}

TEST(programs_use_the_machines_codes_and_the_sheets_feeds)
{
    error err;
    machine shop = load("[gcode]\njet_on = M64 P0, M8\njet_off = M65 P0, M9\nabrasive_on = M64 P1\n"
                        "abrasive_off = M65 P1\ndwell_unit = ms\n");
    assert_true(test_sheet_write_programs(&sheet, &shop, "own", &err));
    assert_contains(read_text("own/test-1.nc"),
                    "M64 P0\nM8\nM64 P1\nG4 P8000 (pierce)\nG1 X15. F150. (step 1)\n"
                    "G1 X30. F165.5 (step 2)\nG1 X45. F182. (step 3)\nM65 P1\nM65 P0\nM9\nM2\n");
    assert_false(test_sheet_write_programs(&sheet, &shop, "shop.ini", &err));
    machine_free(&shop);
    shop = load("[machine]\npressure = 400 MPa\n");
    assert_true(test_sheet_write_programs(&sheet, &shop, "usual", &err));
    machine_free(&shop);
    assert_contains(read_text("usual/test-2.nc"), "=Steel  a , 5  ?M30)\n");
    assert_contains(read_text("usual/test-2.nc"), "M3\nG4 P2.0 (pierce)\nG1 X37. F400.");
    if (shell("command -v rs274").status != 0)
        return;
    assert_int_equal(shell("rs274 -g own/test-1.nc").status, 0);
    const outcome ran = shell("rs274 -g usual/test-2.nc");
    assert_int_equal(ran.status, 0);
    assert_contains(ran.out, "SET_FEED_RATE(4400.0000)");
}

TEST(a_machine_file_names_materials)
{
    machine shop = load("[Materials]\nS355  J2 = Mild Steel\nWear Plate = 76\nliner = wear plate\n"
                        "foam = 304.0\n");
    static const double expected[] = {87, 76, 76, 304};
    assert_string_equal(shop.materials.items[0].key, "S355 J2");
    for (size_t i = 0; i < COUNT_OF(expected); i++)
        assert_near(shop.materials.items[i].number, expected[i], 0);
    assert_int_equal(shop.warnings.count, 0);
    machine_free(&shop);
}

TEST(a_doubtful_machine_file_is_refused)
{
    static const char *const cases[][2] = {
        {"[materials]\nx = cheese\n", "line 2: x: \"cheese\" is neither"},
        {"[materials]\nx = 304\n", "could be a grade or a machinability"},
        {"[materials]\nx = -3\n", "a machinability is a plain number"},
        {"[materials]\n= 80\n", "needs a name"},
        {"[materials]\nx = 80\nX = 90\n", "given twice"},
        {"[gcode]\njet_on = M3 F100\n", "is no M code"},
        {"[gcode]\njet_on =\n", "is no M code"},
        {"[gcode]\njet_on = M7\n", "both jet_on and jet_off"},
        {"[gcode]\njet_of = M7\n", "jet_off"},
        {"[gcode]\ndwell_unit = min\n", "s or ms"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        machine shop;
        error err;
        write_text("bad.ini", cases[i][0]);
        assert_false(machine_load("bad.ini", &shop, &err));
        assert_contains(err.message, cases[i][1]);
        machine_free(&shop);
    }
}

RUN_TESTS(CASE(a_sheet_reads_back_in_both_forms),
          CASE(programs_use_the_machines_codes_and_the_sheets_feeds),
          CASE(a_machine_file_names_materials), CASE(a_doubtful_machine_file_is_refused))
