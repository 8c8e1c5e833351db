/* What `gcode` did, as text, as JSON, and as sentences for the preview. */
#ifndef CLI_OUTPUT_GCODE_ACCOUNT_H
#define CLI_OUTPUT_GCODE_ACCOUNT_H

#include "shop/program.h"

void gcode_account_print(const program_plan *of, const char *output, bool as_json);
void gcode_account_facts(const program_plan *of, text_list *sentences);

#endif
