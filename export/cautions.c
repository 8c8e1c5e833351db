#include "export/cautions.h"

#include "base/html/html.h"

void cautions_write(FILE *out, const job *of)
{
    for (size_t i = 0; i < of->warnings.count; i++)
        html_write(out, "<p class=\"warning\">Warning: @.</p>\n", of->warnings.items[i].text);
    for (size_t i = 0; i < of->notes.count; i++)
        html_write(out, "<p class=\"quiet\">Note: @.</p>\n", of->notes.items[i].text);
}
