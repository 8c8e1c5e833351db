#include "data/history/date_column.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "data/names/paperwork.h"

enum {
    SAMPLE_ROWS = 50,
    MOST_NAMED = 10,
    FEWEST_FOR_SLIP = 5 /* rows */
};

/* In days. A mistyped year puts a date at least this far from those of a few weeks' log. */
#define SLIP_DISTANCE 300.0

static bool reads_as_date(const char *text, bool may_be_number)
{
    double day;
    if (!may_be_number && text[strspn(text, "0123456789")] == '\0')
        return false;
    return (date_parse(text, DATES_DMY, &day) || date_parse(text, DATES_MDY, &day) ||
            date_parse(text, DATES_YMD, &day)) &&
           (may_be_number || strspn(text, "0123456789") <= 4);
}

/* How well a column would do: 0 for not at all. */
static int merit(const table *of, size_t index)
{
    const column *described = &of->columns[index];
    const column_cells *cells = &of->cells[index];
    const bool is_named = described->role == ROLE_DATE || paperwork_names_day(described->name);
    if (cells->role_is_given)
        return described->role == ROLE_DATE ? 5 : 0;
    if (!is_named && described->role != ROLE_NONE && described->role != ROLE_OUTCOME &&
        *cells->header != '\0')
        return 0;
    size_t filled = 0;
    size_t dates = 0;
    for (size_t i = 0; i < of->count && filled < SAMPLE_ROWS; i++) {
        const char *text = grid_text(&of->grid, of->layout.records[i], cells->source);
        filled += !number_is_missing(text);
        dates += *text != '\0' && reads_as_date(text, is_named);
    }
    if (2 * dates <= filled)
        return described->role == ROLE_DATE && filled > 0;
    if (paperwork_names_other_day(described->name))
        return 2;
    return is_named ? 4 : 3 * !paperwork_is(described->name);
}

size_t date_column_find(const table *of)
{
    size_t found = NO_COLUMN;
    int best = 0;
    for (size_t k = 0; k < of->column_count; k++) {
        const int own = merit(of, k);
        found = own > best ? k : found;
        best = own > best ? own : best;
    }
    return found;
}

/* What comes of one order of day, month and year. */
typedef struct {
    size_t dates;
    double first, last;
} reading;

static bool is_repeat(const date_cell *cells, size_t i)
{
    return i > 0 && strcmp(cells[i].text, cells[i - 1].text) == 0;
}

static void try_orders(const date_cell *cells, size_t count, reading tried[DATES_YMD + 1])
{
    for (date_order order = DATES_DMY; order <= DATES_YMD; order++)
        tried[order] = (reading){0, INFINITY, -INFINITY};
    for (size_t i = 0; i < count; i++) {
        if (is_repeat(cells, i) || !date_needs_order(cells[i].text))
            continue;
        for (date_order order = DATES_DMY; order <= DATES_YMD; order++) {
            const reading *before = &tried[order];
            double day;
            if (date_parse(cells[i].text, order, &day))
                tried[order] =
                    (reading){before->dates + 1, fmin(before->first, day), fmax(before->last, day)};
        }
    }
}

/* The first cell that two orders read differently, or NULL. */
static const date_cell *find_doubt(const date_cell *cells, size_t count, date_order a, date_order b)
{
    for (size_t i = 0; i < count; i++) {
        double days[2];
        if (date_needs_order(cells[i].text) && date_parse(cells[i].text, a, &days[0]) &&
            date_parse(cells[i].text, b, &days[1]) && days[0] != days[1])
            return &cells[i];
    }
    return NULL;
}

/* The order that reads the most cells. Every 14/03/26 could be of 2014, so the year is thought to
 * be first only where that brings the dates closer together. */
static date_order settle_order(table *of, const date_cell *cells, size_t count)
{
    reading tried[DATES_YMD + 1];
    try_orders(cells, count, tried);
    const date_order best = tried[DATES_MDY].dates > tried[DATES_DMY].dates ? DATES_MDY : DATES_DMY;
    const reading *year_first = &tried[DATES_YMD];
    date_order rival = tried[DATES_MDY].dates == tried[DATES_DMY].dates ? DATES_MDY : best;
    if (year_first->dates >= tried[best].dates &&
        year_first->last - year_first->first < tried[best].last - tried[best].first) {
        if (year_first->dates > tried[best].dates)
            return DATES_YMD;
        rival = rival != best ? rival : DATES_YMD;
    }
    const date_cell *doubt =
        rival != best && tried[best].dates > 0 ? find_doubt(cells, count, best, rival) : NULL;
    if (doubt == NULL)
        return best;
    double days[2];
    date_parse(doubt->text, best, &days[0]);
    date_parse(doubt->text, rival, &days[1]);
    of->sources->date_problem =
        text_format("%s: line %u: \"%.40s\" could be %s or %s; say which with " SETTING(
                        "dates") " dmy, mdy or ymd",
                    of->files.items[0], doubt->line, doubt->text, date_format(days[0]).text,
                    date_format(days[1]).text);
    return DATES_UNKNOWN;
}

/* Takes over `lines`. */
static void note_lines(table *of, text_list *lines, const char *what)
{
    message_add_listing(&of->sources->notes, CODE_HISTORY_ASSUMED, lines, MOST_NAMED,
                        "%s: line{s} {}: %s, so the row before gives the day", of->files.items[0],
                        what);
}

static void forget_slips(table *of, date_cell *cells, size_t count)
{
    double *days = memory_array(count, sizeof *days);
    double *slips = memory_array(count, sizeof *slips);
    size_t dated = 0;
    size_t slip_count = 0;
    text_list lines = {0};
    for (size_t i = 0; i < count; i++)
        if (!isnan(cells[i].day))
            days[dated++] = cells[i].day;
    gsl_sort(days, 1, dated);
    for (size_t i = 0; i < dated; i++)
        if ((i == 0 || days[i] - days[i - 1] > SLIP_DISTANCE) &&
            (i + 1 == dated || days[i + 1] - days[i] > SLIP_DISTANCE))
            slips[slip_count++] = days[i];
    /* Where most dates stand alone, the records are simply that far apart. */
    for (size_t i = 0; i < count && count >= FEWEST_FOR_SLIP && 2 * slip_count < dated; i++) {
        for (size_t j = 0; j < slip_count; j++) {
            if (cells[i].day == slips[j]) {
                text_list_add(&lines, "%u (%.40s)", cells[i].line, cells[i].text);
                cells[i].day = NAN;
            }
        }
    }
    note_lines(of, &lines, "a date far from all the others");
    free(slips);
    free(days);
}

static void fill_blanks(date_cell *cells, size_t count)
{
    for (size_t i = 1; i < count; i++)
        cells[i].day = isnan(cells[i].day) ? cells[i - 1].day : cells[i].day;
    for (size_t i = count - 1; i-- > 0;)
        cells[i].day = isnan(cells[i].day) ? cells[i + 1].day : cells[i].day;
}

void date_column_read(table *of, size_t index, date_cell *cells, size_t count,
                      const read_options *options)
{
    const bool is_given = options->dates != DATES_UNKNOWN;
    const date_order order = is_given ? options->dates : settle_order(of, cells, count);
    text_list unread = {0};
    size_t dated = 0;
    for (size_t i = 0; i < count && order != DATES_UNKNOWN; i++) {
        const char *text = cells[i].text;
        if (is_repeat(cells, i))
            cells[i].day = cells[i - 1].day;
        else
            date_parse(text, is_given || date_needs_order(text) ? order : DATES_UNKNOWN,
                       &cells[i].day);
        dated += isnan(cells[i].day) ? 0 : 1;
        if (isnan(cells[i].day) && !number_is_missing(text))
            text_list_add(&unread, "%u (%.40s)", cells[i].line, text);
    }
    of->sources->is_dated = dated > unread.count;
    if (of->sources->is_dated) {
        note_lines(of, &unread, "no date");
        forget_slips(of, cells, count);
        fill_blanks(cells, count);
        return;
    }
    if (unread.count > 0)
        message_add(&of->sources->notes, CODE_HISTORY_ASSUMED,
                    "%s: column %s holds no dates with a year, as on line %s, so the order of "
                    "the rows stands for time",
                    of->files.items[0], of->columns[index].name, unread.items[0]);
    for (size_t i = 0; i < count; i++)
        cells[i].day = NAN;
    text_list_free(&unread);
}
