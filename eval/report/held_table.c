/* The report's table of how often the safe speed held, and what it gives away. */
#include <stdlib.h>

#include "base/html/html.h"
#include "eval/report/parts.h"

static void write_group(FILE *out, const held_table *of, const held_group *group)
{
    char *name = held_group_name(of, group);
    fputs(group->falls_short ? "<tr class=\"short\">" : "<tr>", out);
    html_write(out,
               "<td class=\"text\">@</td><td>@</td><td>@</td><td>@</td>"
               "<td class=\"text\">@</td></tr>\n",
               name,
               number_format((double)(group->n > 0 ? group->n + group->slower_passes : 0), 9).text,
               number_format_fixed(100 * held_share(group), 1).text,
               number_format_fixed(100 * group->given_away, 1).text,
               group->falls_short ? "falls short"
               : group->n == 0    ? "not checked"
                                  : "");
    free(name);
}

void report_write_held(FILE *out, const report *of)
{
    const held_table *held = of->held;
    if (held == NULL || held->count == 0 ||
        of->splits[of->split_count - 1].scored->on_target.n == 0)
        return;
    html_write(
        out,
        "<h2>Where the @ held</h2>\n<p class=\"quiet\">On the @ records. It is meant to hold "
        "in @%. A group is marked where it falls short of that by more than chance, which "
        "few records cannot show. It gives away the share by which it lies @ the "
        "records, on average.@</p>\n",
        score_bound_name(&of->model->schema.columns[of->model->schema.target]),
        of->splits[of->split_count - 1].name,
        number_format(100 * of->model->network.bounds.confidence, 4).text,
        of->splits[0].scored->on_target.uses_upper ? "above" : "below",
        held->groups[0].slower_passes > 0
            ? " Passes below it are counted too, since each could have failed."
            : "");
    report_begin_table(out, 1, "group|count|held %|gives away %|");
    for (const held_group *group = held->groups; group < held->groups + held->count; group++)
        write_group(out, held, group);
    report_end_table(out);
}
