/* What a command says on standard error is in its JSON too, with a code that the manual explains.
 */
#include "tests/support/small_shop.h"

#define CUTS "material,thickness [mm],speed [mm/min]\n"
#define STEEL " material=steel thickness=10mm"
#define PART "G1 X50 F900\nG1 Y50\nG1 X0\nG1 Y0\n"

static const char *const files[][2] = {
    {"few.csv", CUTS "steel,5,800\nsteel,10,400\nsteel,20,200\nSteel,8,500\nsteel,12,\n"},
    {"brass.csv", CUTS "brass,5,900\nbrass,10,450\nbrass,20,220\n"},
    {"bare.csv", "material,thickness,speed\nsteel,5,790\nsteel,10,410\n"},
    {"slip.csv", CUTS "steel,5,800\nsteel,10,4000\nsteel,20,200\nsteel,8,500\nsteel,12,330\n"
                      "steel,6,670\nsteel,16,250\nsteel,4,1000\nsteel,25,160\nsteel,10,400\n"},
    {"comma.csv", "thickness\tspeed\n5\t1,200\n10\t1,100\n15\t1,050\n"},
    {"word.csv", CUTS "steel,5,800\nsteel,ten,400\nsteel,20,200\nsteel,8,500\nsteel,9,440\n"},
    {"inches.csv", CUTS "steel,5,800\nsteel,0.5 in,310\nsteel,20,200\n"},
    {"total.csv", CUTS "steel,5,800\nsteel,10,400\nsteel,20,200\n\nchecked in May\n"},
    {"names.csv", CUTS "aluminium,5,1900\naluminum,10,900\naluminium,20,450\n"},
    {"remarks.csv", "thickness,speed,notes\n2,500,\n4,300,not cut through\n8,110,\n"},
    {"said.csv", "thickness,speed,result\n2,500,AB\n4,300,CD\n8,110,AB\n"},
    {"passes.csv", LOG "steel,5,,500,pass\nsteel,10,,250,pass\nsteel,20,,120,pass\n"},
    {"fails.csv", LOG "steel,10,,300,fail\nsteel,10,,290,fail\nsteel,10,,280,fail\n"
                      "steel,5,,600,fail\nsteel,5,,580,fail\nsteel,20,,140,fail\n"},
    {"lost.csv", "date," LOG "2026-03-05,steel,10,,300,fail\n2026-03-05,steel,5,,600,fail\n2026-03-"
                 "05,steel,20,,140,fail\n"},
    {"pressures.csv", "material,thickness [mm],pressure [MPa],speed [mm/min]\n"
                      "steel,5,300,600\nsteel,10,380,400\n"},
    {"part.nc", "G90\nG0 X0 Y0\n" PART "M2\n"},
    {"offset.nc", "G21 G90\nG0 X0 Y0\nM3\nG41 D1\n" PART "G40\nM5\nM2\n"},
    {"brass.nc", "(brass, 3 mm)\nG21\n" PART},
    {"remark.nc", "G21 G90\nG0 X0 Y0\nM3\n(etch the part number)\n" PART "M5\nM2\n"},
    {"stuck.csv", "test,material,thickness [mm],speed "
                  "[mm/min],result\n1,steel,10,500,fail\n1,steel,10,600,fail\n"},
    {"spoiled.csv", "test,date,material,thickness [mm],speed "
                    "[mm/"
                    "min],result\n1,2025-03-03,steel,4,950,pass\n1,2025-03-03,steel,4,1050,fail\n2,"
                    "2025-03-03,steel,24,400,pass\n2,2025-03-03,steel,24,441,fail\n"},
    {"no-tube.ini", "[machine]\npressure = 380 MPa\nabrasive_flow = 340 g/min\norifice = 0.33 "
                    "mm\nmax_speed = 900 mm/min\n"}};

/* In order, since some use a file that an earlier one wrote. */
static const struct {
    const char *command;
    const char *code; /* among its messages, or NULL */
} runs[] = {
    {"start --machine no-tube.ini -o new.jfm", "machine_file"},
    {"predict new.jfm" STEEL, "uncut_material"},
    {"suggest --machine no-tube.ini" STEEL, "machine_file"},
    {"train --chart chart.csv chart.csv" WITH_MACHINE, "unchecked_chart"},
    {"train passes.csv" WITH_MACHINE, "history_assumed"},
    {"train stuck.csv" WITH_MACHINE, "limit_not_found"},
    {"train tests.csv lost.csv --machine shop.ini -o lost.jfm", "sudden_loss"},
    {"train tests.csv" WITH_MACHINE, "value_assumed"},
    {"train spoiled.csv --machine shop.ini -o both.jfm", "suspect_record"},
    {"predict both.jfm material=steel thickness=24", "near_suspect_test"},
    {"train tests.csv --machine shop.ini --date 1999-01-04 -o old.jfm", "value_assumed"},
    {"predict old.jfm" STEEL, "model_expired"},
    {"eval m.jfm fails.csv --min-held 95", "gate_failed"},
    {"eval m.jfm fails.csv", "safe_speed_fails"},
    {"update new.jfm few.csv -o worn.jfm", "update_in_doubt"},
    {"train brass.csv -o few.jfm", "weak_model"},
    {"train few.csv -o few.jfm", "model_replaced"},
    {"eval few.jfm few.csv", "figures_flatter"},
    {"eval few.jfm few.csv", "records_skipped"},
    {"eval few.jfm bare.csv", "unit_assumed"},
    {"eval few.jfm pressures.csv", "setting_unknown"},
    {"predict few.jfm material=steel thickness=90mm", "outside_tested"},
    {"predict few.jfm material=stele thickness=9mm", "unknown_name"},
    {"train reversed.csv -o odd.jfm", "odd_curve"},
    {"train slip.csv -o slip.jfm", "suspect_record"},
    {"train comma.csv -o none.jfm", "needs_choice"},
    {"train few.csv -o no/such/folder.jfm", "cannot_write"},
    {"sweep slip.csv --neurons 2..3 --max-bytes 10", "needs_choice"},
    {"start --machine no-tube.ini --file-version 1 -o first.jfm", "controller_limit"},
    {"inspect word.csv", "bad_column"},
    {"train inches.csv -o inches.jfm", "read_as"},
    {"train total.csv -o total.jfm", "passed_over"},
    {"train names.csv -o names.jfm", "material_names"},
    {"train remarks.csv -o remarks.jfm", "result_assumed"},
    {"train said.csv -o said.jfm", "result_unread"},
    {"info absent.jfm", "cannot_read"},
    {"info few.csv", "bad_input"},
    {"export few.jfm -o few.txt", "output_form"},
    {"advise m.jfm --machine shop.ini" STEEL, "machine_file"},
    {"chart few.jfm material=steel thickness=10,90mm", "outside_tested"},
    {"gcode few.jfm part.nc -o out.nc" STEEL, "unit_assumed"},
    {"gcode few.jfm remark.nc -o out.nc" STEEL, "moves_assumed"},
    {"train sample.csv --model power --date 2026-03-02 -o dated.jfm", "no_effect"},
    {"gcode few.jfm offset.nc -o out.nc" STEEL, "program_timing"},
    {"gcode few.jfm brass.nc -o out.nc" STEEL, "other_plate"},
    {"init shop pressure=380MPa abrasive_flow=340g/min orifice=0.33mm mixing_tube=0.76mm", NULL},
    {"refresh shop", "setting_changed"},
    {"refresh shop", "program_refused"},
    {"set shop quality=2", NULL},
    {"pack shop -o shop.zip", NULL},
    {"unpack part.nc new", "bad_input"},
    {"serve absent.jfm --listen 192.0.2.1", "open_network"},
    {"jet --colour", "wrong_usage"},
    {"simulate -o made.csv", "simulated"},
    {"explain unchecked", "unknown_name"}};

static void write_files(void)
{
    for (size_t i = 0; i < COUNT_OF(files); i++)
        write_text(files[i][0], files[i][1]);
    write_shop_tests("pass", "fail");
    write_shop_chart("", "Q1 [mm/min],Q3 [mm/min]", 0.28, 1);
    shell("mv chart.csv reversed.csv; mkdir -p shop/programs; cp part.nc shop/programs");
    shell("mkdir -p shop/cuts; printf 'at first,pressure,300 MPa\\n' >shop/cuts/changes.csv");
    write_shop_chart("", "Q1 [mm/min],Q3 [mm/min]", 0.8, 0.4);
    shell("cp %s sample.csv", SAMPLE);
}

/* Standard error as it would be if it held these messages and nothing else. */
static const char *as_printed(const json_t *messages)
{
    const char *text = "";
    for (size_t i = 0; i < json_array_size(messages); i++) {
        const json_t *said = json_array_get(messages, i);
        const char *level = text_at(said, "severity");
        text = formatted("%sjetfeed: %s%s\n", text,
                         strcmp(level, "error") == 0 ? "" : formatted("%s: ", level),
                         text_at(said, "text"));
    }
    return text;
}

static const json_t *find_message(const json_t *messages, const char *code)
{
    for (size_t i = 0; i < json_array_size(messages); i++)
        if (strcmp(text_at(json_array_get(messages, i), "code"), code) == 0)
            return json_array_get(messages, i);
    return NULL;
}

TEST(the_json_of_every_command_has_what_standard_error_has)
{
    size_t missing = 0;
    write_files();
    for (size_t i = 0; i < COUNT_OF(runs); i++) {
        const outcome ran =
            shell("SOURCE_DATE_EPOCH=1000000000 jetfeed %s --json", runs[i].command);
        const json_t *messages = json_at(parse_json(ran.out), "messages");
        assert_string_equal(as_printed(messages), ran.err);
        assert_lacks(ran.err, MARK_END);
        assert_lacks(ran.out, MARK_END);
        if (runs[i].code != NULL && find_message(messages, runs[i].code) == NULL) {
            print_error("%s: no %s in\n%s", runs[i].command, runs[i].code, ran.err);
            missing++;
        }
    }
    assert_int_equal(missing, 0);
}

TEST(those_runs_have_every_command_and_every_code)
{
    const char *commands = "";
    const char *codes = " model_kept "; /* which takes a running server: see test_modbus.c */
    for (size_t i = 0; i < COUNT_OF(runs); i++) {
        commands = formatted("%s\n  %s", commands, runs[i].command);
        codes = formatted("%s%s ", codes, runs[i].code != NULL ? runs[i].code : "");
    }
    for (size_t i = 0; i < CODE_COUNT; i++)
        assert_contains(codes, formatted(" %s ", message_kinds[i].code));
    const char *help = run("--help").out;
    const char *end = strstr(help, "Start with");
    for (const char *at = strstr(help, "\n  "); at < end; at = strstr(at + 1, "\n  "))
        assert_contains(commands, formatted("%.*s", (int)strcspn(at + 3, " ") + 4, at));
}

TEST(every_code_is_explained_and_in_the_manual)
{
    const char *manual = read_text(source_path("docs/scripting.md"));
    const char *explained = run("explain").out;
    for (const message_kind *at = message_kinds; at < message_kinds + CODE_COUNT; at++) {
        assert_contains(manual, formatted("`%s`", at->code));
        assert_contains(explained, formatted("%s (%s)\n  %s\n", at->code,
                                             severity_names[at->severity], at->meaning));
    }
    assert_lacks(run("explain unchecked_chart").out, "bad_input");
    assert_string_equal(text_at(run_json("explain simulated"), "codes.0.severity"), "note");
}

TEST(a_refusal_gives_its_place_and_a_choice_that_settles_it)
{
    write_files();
    const outcome refused = shell("jetfeed train comma.csv -o m.jfm --json");
    const json_t *said = json_at(parse_json(refused.out), "messages.0");
    assert_int_equal(refused.status, 1);
    assert_string_equal(text_at(said, "severity"), "error");
    assert_string_equal(text_at(said, "file"), "comma.csv");
    assert_near(number_at(said, "line"), 2, 0);
    assert_string_equal(text_at(said, "fix.choices.1"), "comma");
    run("train comma.csv -o m.jfm --model power %s %s", text_at(said, "fix.flag"),
        text_at(said, "fix.choices.0"));
}

TEST(a_list_in_a_message_stays_text)
{
    message_list said = {0};
    text_list items = {0};
    message_add_listing(&said, CODE_READ_AS, &items, 2, "nothing of {}");
    text_list_split(&items, "5%s {}|b|c", '|');
    message_add_listing(&said, CODE_READ_AS, &items, 2, "%s line{s} {}; " CHOICE("sheet", "%s"),
                        "{}", "May 2");
    assert_int_equal(said.count, 1);
    assert_string_equal(said.items[0].text, "{} lines 5%s {}, b and 1 more; --sheet May 2");
    assert_string_equal(said.items[0].fix.choices, "May 2");
    message_list_free(&said);
}

RUN_TESTS(CASE(the_json_of_every_command_has_what_standard_error_has),
          CASE(those_runs_have_every_command_and_every_code),
          CASE(every_code_is_explained_and_in_the_manual),
          CASE(a_refusal_gives_its_place_and_a_choice_that_settles_it),
          CASE(a_list_in_a_message_stays_text))
