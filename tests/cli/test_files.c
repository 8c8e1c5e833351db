/* What is written reads back, is whole or absent, and loses nothing in silence. */
#include "plan/machine/machine.h"
#include "tests/support/support.h"

#define MACHINE                                                                                    \
    "[machine]\npressure = 380 MPa\nabrasive_flow = 340 g/min\norifice = 0.33 mm\n"                \
    "mixing_tube = 0.76 mm\n[materials]\n"

#define SUGGEST "jetfeed suggest --machine m.ini material=steel thickness=3..25mm"

static const char *const signed_names[] = {"+plus", "-5 grade", "=x", "@y", "'+own", "'tis", "#4"};

static void check_names(const char *path)
{
    const table *read = load_table(path);
    const size_t k = column_find_role(read->columns, read->column_count, ROLE_MATERIAL);
    const text_list *names = &read->columns[k].categories;
    assert_int_equal(names->count, COUNT_OF(signed_names));
    for (size_t i = 0; i < COUNT_OF(signed_names); i++)
        if (text_list_find(names, signed_names[i]) == names->count)
            FAIL_TEST("%s lacks %s", path, signed_names[i]);
}

TEST(signs_in_names_read_back)
{
    static const char *const written[] = {"+plus", "'-5 grade", "=x", "@y", "''+own", "'tis", "#4"};
    const char *cuts = "material,thickness [mm],speed [mm/min]\n";
    for (size_t i = 0; i < COUNT_OF(written); i++)
        for (size_t plate = 3; plate <= 12; plate *= 2)
            cuts = formatted("%s%s,%zu,%zu\n", cuts, written[i], plate, 1200 * (i + 2) / plate);
    write_text("cuts.csv", cuts);
    write_text("m.ini", MACHINE);
    run("inspect cuts.csv -o tidy.csv");
    run("inspect tidy.csv -o again.csv");
    assert_string_equal(read_text("tidy.csv"), read_text("again.csv"));
    run("train cuts.csv --model power -o m.jfm");
    assert_near(number_at(run_json("eval m.jfm tidy.csv"), "n"), 21, 0);
    run("chart m.jfm material=all thickness=3,6 -o chart.csv");
    run("predict m.jfm --input tidy.csv >answers.csv");
    check_names("tidy.csv");
    check_names("chart.csv");
    check_names("answers.csv");
    static const char *const sheets[] = {"sheet.csv", "sheet.xlsx"};
    for (size_t s = 0; s < COUNT_OF(sheets); s++)
        for (size_t i = 0; i < COUNT_OF(signed_names); i++) {
            run("suggest --machine m.ini \"material=%s\" thickness=5mm --count 1 -o %s",
                signed_names[i], sheets[s]);
            assert_string_equal(load_table(sheets[s])->columns[1].categories.items[0],
                                signed_names[i]);
        }
}

TEST(a_material_keeps_every_sign_of_its_name)
{
    static const char *const lines[][2] = {{"\"#4 brushed\"", "#4 brushed"},
                                           {"\"[old] plate\"", "[old] plate"},
                                           {"[new] plate", "[new] plate"},
                                           {"';odd'", ";odd"},
                                           {"\"a=b\"", "a=b"},
                                           {"mix 1:2", "mix 1:2"},
                                           {"\"[cost]\"", "[cost]"},
                                           {"1/4\" tread", "1/4\" tread"}};
    const char *text = MACHINE;
    for (size_t i = 0; i < COUNT_OF(lines); i++)
        text = formatted("%s%s %300s= %zu ; a remark\n", text, lines[i][0], "", 80 + i);
    write_text("m.ini", text);
    machine read;
    error err;
    assert_true(machine_load("m.ini", &read, &err));
    assert_int_equal(read.materials.count, COUNT_OF(lines));
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        assert_string_equal(read.materials.items[i].key, lines[i][1]);
        assert_near(read.materials.items[i].number, 80 + (double)i, 0);
    }
    machine_free(&read);
    write_text("m.ini", MACHINE "#4 brushed = 80\n");
    assert_contains(run("start --machine m.ini -o m.jfm").err, "line 7: \"#4 brushed = 80\" is");
    write_text("m.ini", MACHINE "[cost] machine_per_hour = 40\n");
    run_failing(1, "line 7: what follows [cost]", "start --machine m.ini -o m.jfm");
    write_text("m.ini", formatted(MACHINE "a%0200d = 80\n", 0));
    run_failing(1, "limit of 200 bytes", "start --machine m.ini -o m.jfm");
}

static void write_materials(int count)
{
    write_text("m.ini", MACHINE);
    shell("seq -f 'stock%%g = 80' %d >>m.ini", count);
}

TEST(no_material_is_dropped_at_the_limit)
{
    write_materials(256);
    run_failing(1, "line 262: more than the limit of 255", "start --machine m.ini -o m.jfm");
    write_materials(255);
    assert_contains(run("start --machine m.ini -o m.jfm").err, "no speeds for the handbook's");
    run("predict m.jfm material=stock255 thickness=10");
    run_failing(1, "these are 256 materials", "suggest --machine m.ini material=brass thickness=5");
    write_text("cuts.csv", "material,thickness [mm],speed [mm/min]\n"
                           "brass,3,900\nbrass,6,420\nbrass,12,190\n");
    run_failing(1, "\"stock255\" is past the limit", "train cuts.csv --machine m.ini -o m.jfm");
}

/* GCOV_PREFIX keeps the limit from cutting a coverage build's counts short. */
static int status_under_limit(int blocks, const char *command)
{
    return shell("rm -rf out; mkdir out; ulimit -f %d; GCOV_PREFIX=$PWD/counts %s >/dev/null",
                 blocks, command)
        .status;
}

TEST(a_workbook_is_whole_or_absent)
{
    write_text("m.ini", MACHINE);
    assert_int_equal(shell(SUGGEST " -o whole.xlsx").status, 0);
    for (int blocks = 2; blocks <= 128; blocks *= 2) {
        const int status = status_under_limit(blocks, SUGGEST " -o out/t.xlsx --programs out/nc");
        assert_in_range(status, blocks == 2, blocks < 128);
        if (status == 0)
            assert_int_equal(load_table("out/t.xlsx")->count, load_table("whole.xlsx")->count);
        else
            assert_string_equal(shell("ls out").out, "");
    }
}

TEST(several_files_are_written_together_or_not_at_all)
{
    write_text("m.ini", MACHINE);
    write_text("part.nc", "G21\nM3\nG1 X50 F100\nM5\n");
    write_text("cuts.csv", "thickness [mm],speed [mm/min]\n2,500\n4,240\n8,110\n16,52\n");
    run("train cuts.csv --model power -o m.jfm");
    shell("rm -rf out; mkdir out; printf old >out/test-1.nc");
    run_failing(1, "No space", "train cuts.csv --model power --report out/r.html -o /dev/full");
    run_failing(1, "No space", "gcode m.jfm part.nc thickness=4 --preview out/p.html -o /dev/full");
    assert_contains(shell(SUGGEST " --programs out >/dev/full").err, "No space");
    assert_string_equal(shell("ls out; cat out/*").out, "test-1.nc\nold");
}

TEST(a_file_that_is_no_table_is_called_what_it_is)
{
    static const char *const cases[][2] = {
        {MACHINE, "a machine file"},
        {"; the mill\n[AXIS_X]\nMAX = 5\nMIN = 0\n", "a file of settings"},
        {"[Tool7]\nName=Brass, 3 mm\nFeed\\ rate=900\n", "a tool table"},
        {"T1 P1 D0.8 ;fine\nT2 P2 D1.1\n", "a controller's tool table"},
        {"[\n {\"thickness\": 3, \"speed\": 900}\n]\n", "JSON"},
        {"%\n(part)\nG21\nM3\nG1 X50 F100\nM5\n%\n", "a G-code program"},
        {"  0\nSECTION\n  2\nHEADER\n", "a DXF drawing"},
        {"%PDF-1.7\n", "a PDF document"},
        {"\x89PNG\r\n", "a PNG image"},
        {"\x1F\x8B\x08", "a gzip archive"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_text("other", cases[i][0]);
        run_failing(1, formatted("other: is %s", cases[i][1]), "inspect other");
    }
    static const char *const tables[] = {
        "[log]\na=1\nb=2\nc=3\nd=4\ne=5\nf=6\ng=7\nh=8\nthickness,speed\n2,500\n4,240\n8,110\n",
        "material thickness speed\nS355 2 500\nM2 4 240\nT1 8 110\n"};
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        write_text("table", tables[i]);
        assert_int_equal(load_table("table")->count, 3);
    }
}

RUN_TESTS(CASE(signs_in_names_read_back), CASE(a_material_keeps_every_sign_of_its_name),
          CASE(no_material_is_dropped_at_the_limit), CASE(a_workbook_is_whole_or_absent),
          CASE(several_files_are_written_together_or_not_at_all),
          CASE(a_file_that_is_no_table_is_called_what_it_is))
