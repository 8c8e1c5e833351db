/* The comments by which a program tells its operator what its speed rests on. */
#ifndef PLAN_GCODE_CAUTION_LINES_H
#define PLAN_GCODE_CAUTION_LINES_H

#include "base/file.h"
#include "plan/gcode/dialects/dialect.h"

/* Puts a comment for each caution in the place of those that an earlier rewrite left. A caution is
 * ASCII without brackets. */
void caution_lines_replace(buffer *program, const text_list *cautions, dialect_set dialects,
                           const char *line_end);

#endif
