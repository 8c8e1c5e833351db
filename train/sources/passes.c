#include "train/sources/passes.h"

#include <stdlib.h>

#include "base/memory.h"
#include "data/split.h"

/* A nozzle's age is new with every cut, so it makes no setting of its own. */
static grouping group_but_for_age(const records *cuts)
{
    const size_t width = cuts->schema.count;
    const size_t age = column_find_role(cuts->schema.columns, width, ROLE_NOZZLE_HOURS);
    records *ageless = memory_copy(cuts, 1, sizeof *cuts);
    subset every = subset_all(cuts->count);
    ageless->values = memory_copy(cuts->values, cuts->count * width, sizeof(double));
    for (size_t i = 0; i < cuts->count && age != NO_COLUMN; i++)
        ageless->values[i * width + age] = 0;
    const grouping settings = group_settings(ageless, every);
    subset_free(&every);
    free(ageless->values);
    free(ageless);
    return settings;
}

static void promote_fastest(records *cuts, size_t material, const bool *is_bounded)
{
    const grouping settings = group_but_for_age(cuts);
    size_t *fastest = memory_array(settings.count, sizeof *fastest); /* plus one */
    for (size_t i = 0; i < cuts->count; i++) {
        size_t *own = &fastest[settings.of[i]];
        if (*own == 0 || cuts->known[i].low > cuts->known[*own - 1].low)
            *own = i + 1;
    }
    for (size_t i = 0; i < settings.count; i++)
        if (!is_bounded[records_category(cuts, fastest[i] - 1, material)])
            cuts->known[fastest[i] - 1].high = cuts->known[fastest[i] - 1].low;
    free(fastest);
    free(settings.of);
}

void passes_warn_if_none(const records *cuts, message_list *warnings)
{
    for (size_t i = 0; i < cuts->count; i++)
        if (cuts->known[i].low > 0)
            return;
    message_add(warnings, CODE_LIMIT_NOT_FOUND,
                "no cut went through, so the safe speeds stay very slow; write pass "
                "beside the steps that did, or test again at lower speeds");
}

void passes_stand_for_limits(records *cuts, message_list *warnings)
{
    const size_t material = schema_main_category(&cuts->schema);
    bool is_bounded[LIMIT_CATEGORIES] = {0};
    text_list unbounded = {0};
    for (size_t i = 0; i < cuts->count; i++)
        is_bounded[records_category(cuts, i, material)] |=
            isfinite(records_known(cuts, i).high) != 0;
    if (material == NO_COLUMN && !is_bounded[0])
        text_list_add(&unbounded, "the records");
    for (size_t i = 0; material != NO_COLUMN && i < cuts->schema.columns[material].categories.count;
         i++)
        if (!is_bounded[i])
            text_list_add(&unbounded, "%s", cuts->schema.columns[material].categories.items[i]);
    if (unbounded.count == 0)
        return;
    promote_fastest(cuts, material, is_bounded);
    char *listed = text_list_join(&unbounded, 8);
    message_add(warnings, CODE_LIMIT_NOT_FOUND,
                "every cut went through in %s. Passes prove only their own speeds, so the limit "
                "may be higher; \"" TASK("suggest") "\" gives tests that find it. If any cut did "
                                                    "fail, add it, or the speeds may be too fast",
                listed);
    free(listed);
    text_list_free(&unbounded);
}
