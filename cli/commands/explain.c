/* jetfeed explain: what a message's code means. */
#include <string.h>

#include "cli/command.h"
#include "cli/output/json.h"

static bool find_code(const char *code, size_t *found, error *err)
{
    text_list codes = {0};
    for (size_t i = 0; i < CODE_COUNT; i++)
        text_list_add(&codes, "%s", message_kinds[i].code);
    *found = text_list_find(&codes, code);
    if (*found == CODE_COUNT) {
        error_format(err, "unknown code \"%.60s\"", code);
        error_suggest(err, &codes, code);
    }
    text_list_free(&codes);
    return *found < CODE_COUNT;
}

static exit_status run(const arguments *given, error *err)
{
    const bool is_all = given->operand_count == 0;
    size_t first = 0;
    if (!is_all && !find_code(given->operands[0], &first, err))
        return EXIT_FAILED;
    json_t *codes = flag_is_set(given, "json") ? json_array() : NULL;
    for (size_t i = first; i < (is_all ? CODE_COUNT : first + 1); i++) {
        const message_kind *kind = &message_kinds[i];
        const char *level = severity_names[kind->severity];
        if (codes != NULL)
            json_push(codes, json_pack("{ss ss ss}", "code", kind->code, "severity", level,
                                       "meaning", kind->meaning));
        else
            printf("%s%s (%s)\n  %s\n", i > first ? "\n" : "", kind->code, level, kind->meaning);
    }
    if (codes != NULL)
        json_print(json_pack("{so}", "codes", codes));
    return EXIT_DONE;
}

const command explain_command = {
    .name = "explain",
    .operands = "[CODE]",
    .summary = "say what a note, warning or error means for the plate, and what to do",
    .example = "jetfeed explain unchecked_chart",
    .most_operands = 1,
    .flags = {json_flag},
    .run = run,
};
