#include "plan/gcode/caution_lines.h"

#include <ctype.h>

#include "base/lines.h"

/* In capitals and without a colon, since older controls take no small letters, and some read a
 * colon as the start of a program. */
#define OPENING "JETFEED CAUTION - "
#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

static bool is_caution(const line_reader *line)
{
    return strchr("(;", *line->start) != NULL &&
           strncmp(line->start + 1, OPENING, strlen(OPENING)) == 0;
}

static bool has_g_code(const line_reader *line)
{
    gcode_block block;
    error ignored;
    return gcode_block_parse(line->start, line->length, &block, &ignored) && block.g_count > 0;
}

static void write_cautions(FILE *out, const text_list *cautions, dialect_set dialects,
                           const char *line_end)
{
    const bool has_brackets =
        (dialects & (dialect_only(DIALECT_SIEMENS) | dialect_only(DIALECT_WAZER))) == 0;
    for (size_t i = 0; i < cautions->count; i++) {
        fputs(has_brackets ? "(" OPENING : ";" OPENING, out);
        for (const char *at = cautions->items[i]; *at != '\0'; at++)
            fputc(toupper((unsigned char)*at), out);
        fprintf(out, "%s%s", has_brackets ? ")" : "", line_end);
    }
}

/* They go before the first G code, and so after a tape mark, a program's number and its header. */
void caution_lines_replace(buffer *program, const text_list *cautions, dialect_set dialects,
                           const char *line_end)
{
    const size_t mark = strlen(BYTE_ORDER_MARK);
    const size_t start = strncmp(program->bytes, BYTE_ORDER_MARK, mark) == 0 ? mark : 0;
    line_reader line = {.rest = program->bytes + start};
    bool is_due = cautions->count > 0;
    buffer changed;
    if (!is_due && strstr(program->bytes, OPENING) == NULL)
        return;
    FILE *out = buffer_open(&changed);
    fwrite(program->bytes, 1, start, out);
    while (line_next(&line)) {
        if (is_due && has_g_code(&line)) {
            write_cautions(out, cautions, dialects, line_end);
            is_due = false;
        }
        if (!is_caution(&line))
            fwrite(line.start, 1, (size_t)(line.rest - line.start), out);
    }
    fwrite(line.rest, 1, program->size - (size_t)(line.rest - program->bytes), out);
    buffer_close(out);
    buffer_free(program);
    *program = changed;
}
