/* What `gcode` did, as text, as JSON, and as sentences for the preview. */
#ifndef CLI_OUTPUT_GCODE_ACCOUNT_H
#define CLI_OUTPUT_GCODE_ACCOUNT_H

#include "plan/gcode/gcode.h"
#include "plan/quote.h"

typedef struct {
    const job *planned;
    const double *at;
    const quote *got;
    const gcode_options *options;
    const gcode_summary *summary;
    const char *input;
    const char *output;
    double quality;
    bool quality_is_given;
    bool units_are_given;
} gcode_account;

void gcode_account_print(const gcode_account *of, bool as_json);
void gcode_account_facts(const gcode_account *of, text_list *sentences);
void gcode_account_warnings(const gcode_account *of, message_list *warnings);

#endif
