/* Stepped tests as a sheet to fill in, and as programs. */
#ifndef PLAN_SUGGEST_TEST_SHEET_H
#define PLAN_SUGGEST_TEST_SHEET_H

#include "plan/machine/machine.h"

enum {
    MOST_TEST_STEPS = 12,
    MOST_TEST_SETTINGS = 32
};

typedef struct {
    const char *material;
    double thickness; /* mm */
    const char
        *settings[MOST_TEST_SETTINGS]; /* as text, one for each of the sheet's other headers */
    double speeds[MOST_TEST_STEPS];    /* mm/min, rising */
    size_t steps;
} stepped_test;

typedef struct {
    text_list other_headers; /* such as "pressure [MPa]" */
    stepped_test *tests;
    size_t count;
    bool in_inches; /* as it is written */
    /* Or NULL. A dated sheet has every setting, and a place for the nozzle's hours. */
    const char *date;
} test_sheet;

/* An .xlsx file if the path ends so, and otherwise CSV; NULL is standard output. */
bool test_sheet_write(const test_sheet *of, const char *path, error *err);

/* Writes test-1.nc and so on into a folder, which it makes if need be. */
bool test_sheet_write_programs(const test_sheet *of, const machine *on, const char *folder,
                               error *err);

#endif
