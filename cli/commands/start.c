#include "cli/output/json.h"
#include "cli/output/messages.h"
#include "cli/output/print.h"
#include "cli/shop_records.h"
#include "train/train.h"
#include "train/warnings.h"

static const flag flags[] = {
    {"machine", "FILE.ini", "the machine's pressure, abrasive flow, orifice and mixing tube"},
    {"output", "MODEL", "the model file to write"},
    {"confidence", "SHARE", "how often the safe speed must hold (default 0.95)"},
    {"file-version", "1|2", "1 is for controllers that run jetfeed 1.0"},
    {NULL, NULL, NULL}};

static void print_outcome(const arguments *given, const model *made, const message_list *warnings)
{
    if (flag_is_set(given, "json")) {
        json_print(json_pack("{so so}", "model", json_of_model(made), "warnings",
                             json_message_texts(warnings)));
        return;
    }
    printf("Saved %s (%zu bytes), a model of the handbook law for this machine.\n",
           flag_text(given, "output"), made->bytes.size);
    print_handbook_materials(made);
    printf("\nIts safe speeds are cautious: about half of what the machine can likely do. Six test "
           "cuts win\n"
           "back most of that:\n  jetfeed suggest --machine %s material=\"mild steel,aluminium\" "
           "thickness=3..25mm -o tests.xlsx\n",
           flag_text(given, "machine"));
}

static exit_status run(const arguments *given, error *err)
{
    train_options options = train_default_options();
    size_t format = options.format;
    shop_records shop = {0};
    model made = {0};
    if (!(flag_is_set(given, "machine") ||
          FAIL(err, "name the machine file, as in --machine shop.ini")) ||
        !flag_require_output(given, "shop.jfm", err) ||
        !flag_number(given, "confidence", 0.5, 0.9999, &options.confidence, err) ||
        !flag_count(given, "file-version", 1, JETFEED_FORMAT_VERSION, &format, err))
        return EXIT_USAGE;
    options.format = (unsigned)format;
    const bool ok = flag_check_output(given, "output", 0, err) &&
                    shop_records_read_machine(given, &shop, err) &&
                    shop_records_finish(&shop, err) &&
                    train_without_cuts(&shop.all, &options, &made, err) &&
                    file_write(flag_text(given, "output"), &made.bytes, err);
    if (ok) {
        message_list late = {0};
        warnings_of_format(&made.network, &late);
        print_messages(&late);
        message_list_extend(&shop.warnings, &late);
        message_list_free(&late);
        print_outcome(given, &made, &shop.warnings);
    }
    model_free(&made);
    shop_records_free(&shop);
    return exit_from(ok);
}

const command start_command = {.name = "start",
                               .operands = "--machine FILE.ini -o MODEL",
                               .summary =
                                   "Make a first model from the handbook, before any test cut.",
                               .example = "jetfeed start --machine shop.ini -o shop.jfm",
                               .flags = {flags, json_flag},
                               .run = run};
