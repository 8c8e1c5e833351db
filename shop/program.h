/* From a job and a CAM program to that program at the job's safe speed. */
#ifndef SHOP_PROGRAM_H
#define SHOP_PROGRAM_H

#include "plan/gcode/gcode.h"
#include "plan/quote.h"

typedef struct {
    /* The caller sets these, and how `options` has the program read. */
    const job *planned;
    const char *input;
    bool units_are_given;
    bool keeps_corners_fast;
    gcode_options options;

    double at[MOST_DIALS];
    quote got;
    double quality;
    bool quality_is_given;
    corner_plan corners;
    gcode_summary summary;
} program_plan;

/* The two steps, in order. Free the plan in any case. */
bool program_prepare(program_plan *plan, message_list *warnings, error *err);
bool program_rewrite(program_plan *plan, buffer *rewritten, message_list *warnings, error *err);

void program_plan_free(program_plan *of);

#endif
