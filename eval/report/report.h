/* The accuracy report: one HTML page that works offline, without scripts. */
#ifndef EVAL_REPORT_REPORT_H
#define EVAL_REPORT_REPORT_H

#include "eval/candidates.h"
#include "eval/findings.h"
#include "eval/safety/held.h"

typedef struct {
    const char *name;
    const char *key; /* where --json has its figures, such as "test." */
    const score *scored;
    const score *baseline; /* the power law's, or NULL */
} report_split;

typedef struct {
    const model *model;
    const records *all;
    report_split splits[3]; /* the verdict rests on the last */
    size_t split_count;
    bool unseen;               /* the model was not trained on the last split */
    const char *baseline_note; /* how the power law was fitted */
    const held_table *held;
    const candidate_list *candidates; /* may be NULL */
    const text_list *findings;        /* sentences for the verdict; may be NULL */
    const findings *shop;             /* may be NULL */
    const message_list *warnings;
    const char *command;
} report;

bool report_write(const report *of, const char *path, error *err);

#endif
