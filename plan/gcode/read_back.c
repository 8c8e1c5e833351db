#include "plan/gcode/read_back.h"

#include <math.h>

#include "base/lines.h"

/* In mm. A piece of an arc may stray further, by as much as the arc's two radii differ. */
#define SAME_PLACE 0.001
#define SAME_RADIUS 0.004

/* As a share of a move's length, or in mm if it is short: a lost turn of an arc is far more. */
#define SAME_LENGTH 0.02

/* A feed is written to eight decimals. */
#define SAME_FEED 1e-7

typedef struct {
    const move *whole; /* the move that the next piece belongs to */
    const move *end;
    size_t pieces; /* of it, so far */
    double length;
    bool differs;
} comparison;

static bool is_move(const move *of)
{
    return of->kind == MOVE_CUT || of->kind == MOVE_OTHER;
}

static double distance(const double a[2], const double b[2])
{
    return sqrt((a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]));
}

static bool ends_on_path(const move *whole, const move *piece, double along)
{
    double point[2];
    if (whole->motion != LINE)
        return fabs(distance(piece->to, whole->centre) - distance(whole->to, whole->centre)) <=
               SAME_RADIUS;
    move_point(whole, along, point);
    return distance(point, piece->to) <= SAME_PLACE;
}

static bool has_its_feed(const move *whole, const move *piece)
{
    if (move_cuts_through(whole))
        return piece->own_feed > 0 && piece->own_feed <= whole->new_feed + SAME_FEED;
    return isnan(whole->own_feed) || fabs(piece->own_feed - whole->own_feed) <= SAME_FEED;
}

static bool piece_matches(const comparison *so_far, const move *piece)
{
    const move *whole = so_far->whole;
    if (piece->kind != whole->kind || piece->motion != whole->motion || piece->jet != whole->jet ||
        piece->inch != whole->inch || piece->compensated != whole->compensated ||
        !has_its_feed(whole, piece) || distance(piece->centre, whole->centre) > SAME_PLACE ||
        (so_far->pieces == 1 && distance(piece->from, whole->from) > SAME_PLACE))
        return false;
    if (so_far->pieces < whole->pieces)
        return ends_on_path(whole, piece, so_far->length);
    return distance(piece->to, whole->to) <= SAME_PLACE &&
           fabs(so_far->length - whole->length) <= SAME_LENGTH * fmax(whole->length, 1);
}

static void skip_to_move(comparison *so_far)
{
    while (so_far->whole < so_far->end && !is_move(so_far->whole))
        so_far->whole++;
}

static void take_piece(move *piece, void *context)
{
    comparison *so_far = context;
    if (so_far->differs || !is_move(piece))
        return;
    so_far->pieces++;
    so_far->length += piece->length;
    so_far->differs = so_far->whole == so_far->end || !piece_matches(so_far, piece);
    if (so_far->differs)
        return;
    piece->use = so_far->whole->use;
    piece->pierces = so_far->whole->pierces && so_far->pieces == 1;
    if (so_far->pieces >= so_far->whole->pieces) {
        *so_far = (comparison){.whole = so_far->whole + 1, .end = so_far->end};
        skip_to_move(so_far);
    }
}

static unsigned line_number(const buffer *program, size_t at)
{
    line_reader line = {.rest = program->bytes};
    while (line.rest <= program->bytes + at)
        if (!line_next(&line))
            break;
    return line.number;
}

bool read_back(const buffer *program, const gcode_path *original, const buffer *rewritten,
               const gcode_reading *reading, gcode_path *kept, error *err)
{
    comparison so_far = {.whole = original->moves, .end = original->moves + original->count};
    gcode_reading again = *reading;
    gcode_path path;
    again.take = kept == NULL ? take_piece : NULL;
    again.dialect = original->dialects;
    again.ignores_jet = original->jet_is_ignored;
    again.context = &so_far;
    skip_to_move(&so_far);
    const bool followed = gcode_follow(rewritten, &again, &path, err);
    for (size_t i = 0; followed && i < path.count; i++)
        take_piece(&path.moves[i], &so_far);
    if (kept != NULL)
        *kept = path;
    else
        gcode_path_free(&path);
    if (!followed)
        return error_locate(err, "nothing is written, since the result cannot be read back");
    return (!so_far.differs && so_far.whole == so_far.end) ||
           FAIL(err,
                "line %u: the rewritten move would differ from the program's, so nothing is "
                "written; " SETTING("no-corners") " splits no moves",
                line_number(program,
                            so_far.whole < so_far.end ? so_far.whole->line_at : program->size));
}
