/* Text for the terminal: tables and progress. */
#ifndef CLI_OUTPUT_PRINT_H
#define CLI_OUTPUT_PRINT_H

#include "base/text.h"
#include "eval/safety/held.h"

/* Start with {.alignment = "lrr"}: an 'l' or an 'r' for each column. */
typedef struct {
    const char *alignment;
    text_list cells;
} text_table;

#define table_cell(table, ...) text_list_add(&(table)->cells, __VA_ARGS__)

/* Prints the table, indented, and frees it. */
void print_table(text_table *of);

/* Shows what is being done on one line of a terminal, if there is one. NULL clears the line. */
void print_progress(const char *doing);

/* A table of figures, with a row for each of `count` named scores, on the target and then on the
 * measured column. */
void print_scores(const model *of, const char *const *names, const score *const *scores,
                  size_t count);

/* How the safe speed fared in each group. Of many groups, only the worst are shown. */
void print_held(const held_table *of);

/* Names the materials whose speeds rest on the handbook, if there are any. */
void print_handbook_materials(const model *of);

/* The trend as a formula, with each category's part of it. */
void print_formula(const model *of);

#endif
