#include "plan/dials/offers.h"

#include <stdlib.h>
#include <string.h>

static bool check_offered(const job *of, size_t index, const choices *offered,
                          const machine_entry *entry, error *err)
{
    const choices *wanted = &of->dials[index].choices;
    for (size_t i = 0; i < wanted->count; i++) {
        if (choices_include(offered, wanted->values[i]) &&
            (offered->continuous || !wanted->continuous))
            continue;
        char *value = job_value_text(of, index, wanted->values[i]);
        error_format(err, "the machine has %s = %s, but the job asks for %s%s", entry->key,
                     entry->value, wanted->continuous ? "a range from " : "", value);
        free(value);
        return false;
    }
    return true;
}

static bool fail_unknown_key(const job *of, const char *key, error *err)
{
    text_list names = {0};
    for (size_t k = 0; k < of->count; k++)
        text_list_add(&names, "%s", of->columns[k].name);
    machine_fail_unknown_key("machine", key, &names, err);
    text_list_free(&names);
    return false;
}

/* Release 1.0 gave the nozzle's columns no role, so "orifice_diameter" is known by its name. */
static size_t find_setting(const job *of, const char *key)
{
    const role meaning = role_from_name(key);
    size_t index = column_find(of->columns, of->count, key);
    for (size_t k = 0; k < of->count && index == NO_COLUMN && role_is_of_nozzle(meaning); k++)
        if (of->columns[k].role == ROLE_NONE &&
            role_recognise(of->columns[k].name, of->columns[k].unit.dimension) == meaning)
            index = k;
    return index;
}

/* "garnet # 120" and "new; reused" lose a name of the model to their comment. */
static bool check_comment(const column *of, const machine_entry *entry, error *err)
{
    if (*entry->comment == '\0')
        return true;
    const char *last = strrchr(entry->value, ',');
    char *whole = text_format("%s%s", last != NULL ? last + 1 : entry->value, entry->comment);
    char *joined = text_to_name(whole);
    const char *lost = NULL;
    for (size_t i = 0; i < of->categories.count; i++) {
        const char *name = of->categories.items[i];
        char *plain = text_to_name(name);
        if ((strcmp(plain, joined) == 0 && strpbrk(name, "#;") != NULL) ||
            (*entry->comment == ';' && text_same(name, entry->comment + 1)))
            lost = name;
        free(plain);
    }
    free(joined);
    free(whole);
    return lost == NULL ||
           FAIL(err,
                "%s: \"%.60s\" would be a comment, but the model has the %s \"%s\"; put each name "
                "in quotes, with commas between them",
                entry->key, entry->comment, entry->key, lost);
}

static bool take_values(job *to, size_t index, const machine_entry *entry, error *err)
{
    dial *setting = &to->dials[index];
    text_list unknown = {0};
    choices offered = {0};
    bool ok = check_comment(&to->columns[index], entry, err) &&
              choices_parse(&to->columns[index], entry->value, &offered, &unknown, err);
    for (size_t i = 0; ok && i < unknown.count; i++)
        message_add(&to->warnings, CODE_MACHINE_FILE,
                    "%s: line %u: the model has no records of the %s \"%s\", so it is left out",
                    to->machine->path, entry->line, entry->key, unknown.items[i]);
    text_list_free(&unknown);
    setting->is_from_machine = true;
    if (ok && setting->choices.count == 0) {
        setting->choices = offered;
        return true;
    }
    ok = ok && check_offered(to, index, &offered, entry, err);
    choices_free(&offered);
    return ok;
}

static bool take_setting(job *to, const machine_entry *entry, text_list *unheld, error *err)
{
    const size_t index = find_setting(to, entry->key);
    const role meaning = role_from_name(entry->key);
    if (index == NO_COLUMN && !(meaning > ROLE_SPEED && meaning < ROLE_OUTCOME))
        return fail_unknown_key(to, entry->key, err);
    if (index == NO_COLUMN || (job_dial_is_unknown(to, index) && !to->dials[index].typed))
        text_list_add(unheld, "%s", entry->key);
    if (index == NO_COLUMN)
        return true;
    /* Shops also number their nozzles, and release 1.0 took such a model with any machine file. */
    if (role_is_of_nozzle(meaning) && meaning != ROLE_NOZZLE_HOURS &&
        to->columns[index].unit.dimension != DIMENSION_LENGTH) {
        message_add(&to->warnings, CODE_UNIT_ASSUMED,
                    "the records give %s without a unit of length, so it cannot be checked "
                    "against the machine's %s",
                    to->columns[index].name, entry->value);
        return true;
    }
    to->orifice = meaning == ROLE_ORIFICE ? index : to->orifice;
    return take_values(to, index, entry, err);
}

static void note_unheld(job *to, const text_list *keys)
{
    char *listed = text_list_join(keys, LIMIT_MODEL_COLUMNS);
    if (keys->count > 0)
        message_add(&to->notes, CODE_VALUE_ASSUMED,
                    "the records do not give their %s, so the speeds hold only if they were cut "
                    "with this machine's",
                    listed);
    free(listed);
}

bool offers_take(job *to, error *err)
{
    const machine *on = to->machine;
    const text_list *abrasives =
        to->abrasive != NO_COLUMN ? &to->columns[to->abrasive].categories : &(text_list){0};
    text_list known = {0};
    text_list unheld = {0};
    bool ok = true;
    text_list_extend(&known, abrasives);
    for (const machine_entry *at = on->settings.items;
         ok && at != NULL && at < on->settings.items + on->settings.count; at++) {
        ok = take_setting(to, at, &unheld, err) ||
             error_locate(err, "%s: line %u", on->path, at->line);
        if (strcmp(at->key, "abrasive") == 0)
            text_list_split(&known, at->value, ',');
    }
    for (size_t i = 0; ok && i < on->abrasive_prices.count; i++) {
        const machine_entry *price = &on->abrasive_prices.items[i];
        ok = text_list_find(&known, price->key) < known.count ||
             FAIL(err, "%s: line %u: a price for \"%s\", which is not among the abrasives",
                  on->path, price->line, price->key);
    }
    for (size_t i = 0; i <= abrasives->count; i++)
        to->abrasive_prices[i] =
            machine_abrasive_price(on, i < abrasives->count ? abrasives->items[i] : NULL);
    note_unheld(to, &unheld);
    text_list_free(&unheld);
    text_list_free(&known);
    return ok;
}
