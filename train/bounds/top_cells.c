#include "train/bounds/top_cells.h"

#include <string.h>

/* The safe speed may stay at this share of a cell. Any nearer, it would also take the margin from a
 * steep curve just past its corner, which the estimate overshoots. */
#define SHARE_OF_CELL 0.8

static void narrow_for_cell(network *fitted, const double *cell)
{
    knot_tables *tables = &fitted->tables;
    const scaling *axis = &fitted->columns[tables->axis];
    const scaling *speed = &fitted->columns[fitted->measured];
    const double proven = scaling_apply(speed, cell[fitted->measured]);
    const double room = proven - scaling_apply(speed, SHARE_OF_CELL * cell[fitted->measured]);
    const double last = (double)(tables->margin_knots - 1);
    const double place = last * scaling_apply(axis, cell[tables->axis]);
    double *pairs = tables->margins + 2 * network_row_of(fitted, cell) * tables->margin_knots;
    double question[LIMIT_MODEL_COLUMNS];
    memcpy(question, cell, fitted->column_count * sizeof *cell);
    /* The knot after the cell has a share in its margin, and gets what the cell itself allows. */
    for (size_t knot = 0; knot < tables->margin_knots && (double)knot < place + 1; knot++) {
        question[tables->axis] = scaling_undo(axis, fmin((double)knot, place) / last);
        const double spare = fmax(network_scaled(fitted, question) - proven, 0);
        pairs[2 * knot] = fmin(pairs[2 * knot], spare + room);
    }
}

void top_cells_narrow_margins(network *fitted, const gp_process *process, subset part)
{
    const records *all = process->all;
    /* A shop's margins also allow for wear, and for a chart that is another machine's. */
    if (fitted->tables.axis == NO_COLUMN || all->history.has_time)
        return;
    for (size_t i = 0; i < part.count; i++)
        if (process->is_at_top[part.index[i]] && records_kind(all, part.index[i]) != RECORD_CHART)
            narrow_for_cell(fitted, records_row(all, part.index[i]));
}
