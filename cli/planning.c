#include "cli/planning.h"

#include <stdlib.h>
#include <string.h>

#include "cli/asking.h"
#include "cli/print.h"
#include "data/memory.h"

const flag planning_flags[] = {
    {"machine", "FILE.ini", "the machine's settings, top speed and prices"},
    {"extrapolate", NULL, "allow speeds outside what was tested"},
    {NULL, NULL, NULL}};

exit_status planning_run(const arguments *given, size_t first_setting, bool inputs_come_later,
                         planner *work, error *err)
{
    settings typed;
    text_list limits = {0};
    model loaded = {0};
    machine shop = {0};
    job *planned = memory_array(1, sizeof *planned);
    exit_status status = settings_read(given, first_setting, &typed, err) ? EXIT_DONE : EXIT_USAGE;
    flag_list(given, "limit", &limits);
    const job_request request = {&typed.names, &typed.values, &limits,
                                 flag_is_set(given, "extrapolate"), inputs_come_later};
    if (status == EXIT_DONE)
        status = exit_from(model_load(given->operands[0], &loaded, err) &&
                           machine_load(flag_text(given, "machine"), &shop, err) &&
                           job_make(&loaded, &shop, &request, planned, err));
    if (status == EXIT_DONE) {
        print_warnings(&planned->warnings);
        status = work(given, planned, err);
    }
    if (status == EXIT_DONE)
        asking_note_simulated(&loaded);
    job_free(planned);
    free(planned);
    machine_free(&shop);
    model_free(&loaded);
    text_list_free(&limits);
    settings_free(&typed);
    return status;
}

static json_t *json_of_settings(const job *of, const double *at)
{
    json_t *object = json_object();
    for (size_t k = 0; k < of->count; k++) {
        const column *described = &of->columns[k];
        if (job_shows_dial(of, k))
            json_put(object, described->name,
                     column_is_category(described)
                         ? json_string(described->categories.items[(size_t)at[k]])
                         : json_figure(at[k]));
    }
    return object;
}

json_t *json_of_quote(const job *of, const double *at, const quote *got)
{
    const cost *split = &got->per_metre;
    text_list flags = {0};
    quote_name_flags(of, got, &flags);
    json_t *object = json_pack("{so so so}", "settings", json_of_settings(of, at), "speed",
                               json_figure(got->speed), "flags", json_texts(&flags));
    if (of->machine->path != NULL && got->outcome == QUOTE_OK) {
        json_put(object, "cost_per_m", json_figure(cost_total(*split)));
        json_put(object, "cost_split",
                 json_pack("{so so so so}", "machine", json_figure(split->machine), "electricity",
                           json_figure(split->electricity), "abrasive",
                           json_figure(split->abrasive), "water", json_figure(split->water)));
    }
    text_list_free(&flags);
    return object;
}

void planning_warn_if_untested(const job *of, const double *at, const quote *got)
{
    text_list warnings = {0};
    error cause;
    if (!quote_is_untested(got))
        return;
    quote_explain(of, at, got, &cause);
    text_list_add(&warnings, "extrapolated, so make a trial cut first: %s", cause.message);
    print_warnings(&warnings);
    text_list_free(&warnings);
}
