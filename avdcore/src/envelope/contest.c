/* Selection as in quickselect, over a cell instead of at a place. One element is the pivot, and
 * each other is marked cheaper or dearer than it.
 *
 * Invariant: what the shortlist says holds at every place of the cell. That is each candidate's
 * piece, its reach and its mark against the pivot, and that each site chosen or dropped is rightly
 * so. It then holds in any part of the cell, so a part starts from a copy.
 *
 * A comparison that goes both ways in the cell is a question. The cell is cut along its curve, and
 * each half records its own answer:
 *
 *     +-------------+        +------+------+    P: the pivot; A, B: its rivals
 *     |      A      |        |  A  /       |    left:  A is cheaper, so P is out; A and B go on
 *     |         P   |   ->   |    /    P   |    right: A is dearer, so A is out; P and B go on
 *     |  B          |        | B /         |
 *     +-------------+        +--+----------+    the cut is J(A, P)
 *
 * No answer is taken back, and the questions are finite, so the work ends. Where the curve cannot
 * be followed in one flat arc, a partial cut (see chord.c) answers nothing, and the question is put
 * again in smaller cells. A cut becomes an edge only where the final labels on its sides differ.
 *
 * A cut near the middle of many parallel borders leaves half of them on each side, which keeps
 * long thin regions from costing quadratic time. */
#include "envelope/contest.h"

#include "envelope/chord.h"
#include "envelope/interior.h"
#include "envelope/prune.h"
#include "envelope/strips.h"
#include "envelope/ties.h"

#include <float.h>

/* Past this depth a question is answered at the cell's centre. Halving alone reaches the noise
 * in about a hundred cuts. */
#define MAX_DEPTH 600

/* A question that this many cuts have not answered is at a tiny feature, or cannot be traced. */
#define STUCK_ATTEMPTS 32

/* A region with very many neighbours is halved when it has this many corners and rivals. */
#define MANY_CORNERS 12
#define MANY_RIVALS 12

/* Among more sites the question is drawn at random. Always asking about the strongest rival can
 * peel off one thin region at a time, with the whole list left on the other side. */
#define MANY_SITES 48

/* Rivals are tried in order until one raises a question. Each turn passes over the list, so a
 * longer list than this gets only a few turns before all its rivals are compared in one pass. */
#define SHORT_LIST 16
#define FEW_TURNS 4

typedef enum topic {
    WALL,      /* no answer is needed: interiors are placed anew in each half */
    STRIPS,    /* the answer drops the candidates that are flagged as losing there */
    PIECE,     /* the answer is the candidate's next state */
    TIE_PIECE, /* the same, in the Euclidean round */
    REACH,
    RANK /* positive where the lower element of the candidate and the pivot is cheaper */
} topic;

typedef struct question {
    topic topic;
    avd_candidate *candidate;
    avd_fork fork;
    bool pivot_is_lower;
    bool fallback; /* the answer where the curve's function is all noise */
} question;

typedef struct contest {
    avd_worker *worker;
    const avd_cell *cell;
    avd_shortlist shortlist;
    avd_hull hull;
    avd_candidate *pivot;
    avd_piece pivot_piece;
    bool has_many_sites;
    bool has_ties; /* or strips, which pruning cannot part, so that all rivals must be compared */
} contest;

static const avd_element *element_of(const contest *c, const avd_candidate *candidate) {
    return &c->worker->elements[candidate->element];
}

static void answer(avd_candidate *candidate, const question *q, bool positive) {
    switch (q->topic) {
    case PIECE:
        candidate->state = q->fork.next[positive];
        break;
    case TIE_PIECE:
        candidate->tie_state = (uint8_t)q->fork.next[positive];
        break;
    case REACH:
        candidate->flags |= positive ? AVD_IN_REACH : 0;
        candidate->mark = positive ? candidate->mark : AVD_MARK_OUT;
        break;
    case RANK:
        candidate->mark = positive == q->pivot_is_lower ? AVD_MARK_DEARER : AVD_MARK_CHEAPER;
        break;
    case WALL:
    case STRIPS:
        break;
    }
}

static void answer_at_centre(const contest *c, const question *q) {
    const avd_sample sample = avd_curve_sample(&q->fork.curve, c->hull.centre);
    answer(q->candidate, q, fabs(sample.value) > sample.noise ? sample.value > 0 : q->fallback);
}

/* Answers a question whose curve is set, unless the answer differs within the cell. */
static bool settle(const contest *c, question *q, topic about, avd_candidate *candidate) {
    q->topic = about;
    q->candidate = candidate;
    const avd_signs signs = avd_cell_signs(c->worker, c->cell, &c->hull, &q->fork.curve);
    if (signs == AVD_ZERO) {
        answer_at_centre(c, q);
    } else if (signs != AVD_MIXED) {
        answer(candidate, q, signs == AVD_POSITIVE);
    }
    return signs != AVD_MIXED;
}

/* Each of the following is true when done, and otherwise leaves the question in the way. */

static bool find_piece(const contest *c, avd_candidate *candidate, question *q) {
    const avd_ruler *ruler = &c->worker->ruler;
    q->fallback = true;
    while (!(candidate->flags & AVD_IS_PIECE)) {
        if (!ruler->ops->fork(ruler, element_of(c, candidate), candidate->state, &q->fork)) {
            candidate->flags |= AVD_IS_PIECE;
        } else if (!settle(c, q, PIECE, candidate)) {
            return false;
        }
    }
    return true;
}

static bool find_tie_piece(const contest *c, avd_candidate *candidate, question *q,
                           avd_piece *piece) {
    const avd_ruler *ruler = &c->worker->ruler;
    const avd_element *element = element_of(c, candidate);
    q->fallback = true;
    while (avd_euclidean_ops.fork(ruler, element, candidate->tie_state, &q->fork)) {
        if (!settle(c, q, TIE_PIECE, candidate)) {
            return false;
        }
    }
    avd_piece_of(ruler, AVD_ROUND_EUCLIDEAN, element, candidate->tie_state, piece);
    return true;
}

static bool find_reach(const contest *c, avd_candidate *candidate, const avd_piece *piece,
                       question *q) {
    if (isinf(c->worker->ruler.reach) || (candidate->flags & AVD_IN_REACH)) {
        return true;
    }
    avd_reach_curve(&c->worker->ruler, piece, &q->fork.curve);
    q->fallback = true;
    return settle(c, q, REACH, candidate);
}

/* The lower element always goes first, so that a bisector has the same bits in every cell. */
static avd_outcome duel(const contest *c, avd_round round, const avd_piece *pivot,
                        const avd_piece *rival, question *q) {
    q->pivot_is_lower = pivot->element < rival->element;
    return avd_duel(&c->worker->ruler, round, q->pivot_is_lower ? pivot : rival,
                    q->pivot_is_lower ? rival : pivot, &q->fork.curve);
}

static bool compare_by_euclid(const contest *c, avd_candidate *rival, question *q,
                              avd_outcome *outcome) {
    avd_piece first, second;
    if (!find_tie_piece(c, c->pivot, q, &first) || !find_tie_piece(c, rival, q, &second)) {
        return false;
    }
    *outcome = duel(c, AVD_ROUND_EUCLIDEAN, &first, &second, q);
    return true;
}

static bool conclude(const contest *c, avd_candidate *rival, avd_outcome outcome, question *q) {
    q->fallback = avd_lower_ranks_first(c->worker->problem->farthest);
    if (outcome == AVD_CONTESTED) {
        return settle(c, q, RANK, rival);
    }
    q->topic = RANK;
    answer(rival, q, outcome == AVD_TIED ? q->fallback : outcome == AVD_FIRST_WINS);
    return true;
}

/* Under a polygonal norm the pivot's plane, moved to a rival, lies below that rival everywhere.
 * So a rival that at best ties can lose on Euclidean distance before its piece is known. */
static bool loses_unseen(const contest *c, avd_candidate *rival, question *q) {
    const avd_piece *pivot = &c->pivot_piece;
    const avd_element *element = element_of(c, rival);
    if (!avd_has_second_round(&c->worker->ruler, pivot->element, element) ||
        element->slope != pivot->slope) {
        return false;
    }
    const double gap = avd_min(avd_dot(pivot->normal, avd_sub(pivot->anchor, element->a)),
                               avd_dot(pivot->normal, avd_sub(pivot->anchor, element->b))) +
                       (element->shift - pivot->shift) / pivot->slope;
    avd_outcome outcome =
        avd_outcome_of_gap(gap, c->worker->ruler.grain * avd_taxicab(pivot->normal));
    bool loses = outcome == AVD_FIRST_WINS ||
                 (outcome == AVD_TIED && !c->worker->has_points_only &&
                  avd_is_nearer_throughout(&c->worker->ruler, &c->hull, pivot->element, element));
    if (!loses && outcome == AVD_TIED && compare_by_euclid(c, rival, q, &outcome)) {
        loses = outcome == AVD_CONTESTED
                    ? avd_cell_signs(c->worker, c->cell, &c->hull, &q->fork.curve) ==
                          (q->pivot_is_lower ? AVD_POSITIVE : AVD_NEGATIVE)
                    : outcome == (q->pivot_is_lower ? AVD_FIRST_WINS : AVD_SECOND_WINS);
    }
    rival->mark = loses ? AVD_MARK_DEARER : rival->mark;
    return loses;
}

static bool compare(const contest *c, avd_candidate *rival, question *q) {
    const avd_ruler *ruler = &c->worker->ruler;
    if (!(rival->flags & AVD_IS_PIECE) && ruler->ops->polygonal && loses_unseen(c, rival, q)) {
        return true;
    }
    if (!find_piece(c, rival, q)) {
        return false;
    }
    avd_piece piece;
    avd_piece_of(ruler, AVD_ROUND_COST, element_of(c, rival), rival->state, &piece);
    avd_outcome outcome = duel(c, AVD_ROUND_COST, &c->pivot_piece, &piece, q);
    if (outcome == AVD_TIED && avd_has_second_round(ruler, c->pivot_piece.element, piece.element) &&
        !compare_by_euclid(c, rival, q, &outcome)) {
        return false;
    }
    return conclude(c, rival, outcome, q);
}

/* A cheaper rival counts only where it reaches. */
static bool confirm_cheaper(const contest *c, avd_candidate *rival, question *q) {
    if (rival->mark != AVD_MARK_CHEAPER || isinf(c->worker->ruler.reach)) {
        return true;
    }
    avd_piece piece;
    avd_piece_of(&c->worker->ruler, AVD_ROUND_COST, element_of(c, rival), rival->state, &piece);
    return find_reach(c, rival, &piece, q);
}

static avd_candidate *find_pivot(const avd_shortlist *shortlist) {
    for (size_t i = 0; i < shortlist->count; i++) {
        if (shortlist->list[i].mark == AVD_MARK_PIVOT) {
            return &shortlist->list[i];
        }
    }
    return NULL;
}

static avd_candidate *choose_pivot(const avd_shortlist *shortlist) {
    avd_candidate *best = shortlist->list;
    for (size_t i = 0; i < shortlist->count; i++) {
        shortlist->list[i].mark = AVD_MARK_OPEN;
        best = fabsf(shortlist->list[i].lead) < fabsf(best->lead) ? &shortlist->list[i] : best;
    }
    best->mark = AVD_MARK_PIVOT;
    return best;
}

/* Questions about rivals with a lower value go first: the strongest rival, and one of another site
 * if one site is needed. */
static double priority_of(const contest *c, const avd_candidate *rival) {
    const double order =
        c->has_many_sites ? (double)avd_mix(rival->element + ((uint64_t)c->shortlist.depth << 32))
                          : fabsf(rival->lead);
    return c->shortlist.need == 1 && rival->site != c->pivot->site ? -1 / (order + FLT_MIN) : order;
}

static bool is_settled(const contest *c, avd_candidate *rival, question *q) {
    return (rival->mark != AVD_MARK_OPEN || compare(c, rival, q)) && confirm_cheaper(c, rival, q);
}

/* Compares the pivot with every open rival. If some cannot be compared in the whole cell, leaves
 * the first question about them. */
static bool compare_all(contest *c, question *q) {
    question spare;
    question *best = NULL, *next = q;
    double first = INFINITY;
    for (avd_candidate *e = c->shortlist.list; e < c->shortlist.list + c->shortlist.count; e++) {
        if (!is_settled(c, e, next) && (!best || priority_of(c, e) < first)) {
            best = next;
            next = best == q ? &spare : q;
            first = priority_of(c, e);
        }
    }
    if (best == &spare) {
        *q = spare;
    }
    return !best;
}

/* The same, but it stops at that question. */
static bool compare_in_order(contest *c, question *q) {
    for (int turn = 0; turn < FEW_TURNS || c->shortlist.count <= SHORT_LIST; turn++) {
        avd_candidate *rival = NULL;
        double first = INFINITY;
        for (avd_candidate *e = c->shortlist.list; e < c->shortlist.list + c->shortlist.count;
             e++) {
            const double priority = e->mark == AVD_MARK_OPEN ? priority_of(c, e) : INFINITY;
            rival = priority < first ? e : rival;
            first = avd_min(priority, first);
        }
        if (!rival || !compare(c, rival, q)) {
            return !rival;
        }
    }
    return compare_all(c, q);
}

/* Takes the shortlist one step on, or else leaves a question. */
static bool advance(contest *c, question *q) {
    c->pivot = find_pivot(&c->shortlist);
    c->pivot = c->pivot ? c->pivot : choose_pivot(&c->shortlist);
    if (!find_piece(c, c->pivot, q)) {
        return false;
    }
    avd_piece_of(&c->worker->ruler, AVD_ROUND_COST, element_of(c, c->pivot), c->pivot->state,
                 &c->pivot_piece);
    if (!find_reach(c, c->pivot, &c->pivot_piece, q)) {
        return false;
    }
    if (c->pivot->mark == AVD_MARK_OUT) {
        return true;
    }
    c->has_many_sites = avd_has_more_sites(&c->shortlist, MANY_SITES);
    const bool is_done =
        isinf(c->worker->ruler.reach) && !c->has_ties ? compare_in_order(c, q) : compare_all(c, q);
    return avd_shortlist_apply_marks(c->worker, &c->shortlist, c->pivot) || is_done;
}

static void run(avd_worker *worker, const avd_cell *cell, avd_shortlist shortlist, bool has_walls);

/* Runs both halves of a cut. The second takes over the list. */
static void divide(contest *c, const avd_chord *chord, const question *decided, bool has_walls) {
    avd_worker *worker = c->worker;
    avd_cut cut;
    if (!avd_cell_cut(worker, c->cell, chord, &cut)) {
        return;
    }
    c->shortlist.depth++;
    c->shortlist.attempt = decided ? 0 : c->shortlist.attempt + 1;
    for (int side = 0; side < 2 && worker->status == AVD_OK; side++) {
        const avd_arena_mark mark = worker->arena.top;
        avd_shortlist half = c->shortlist;
        if (side == 0 && !avd_shortlist_detach(worker, &half)) {
            return;
        }
        if (decided && decided->topic == STRIPS) {
            avd_shortlist_drop_flagged(&half, side ? AVD_LOSES_ABOVE : AVD_LOSES_BELOW);
        } else if (decided && decided->topic != WALL) {
            answer(half.list + (decided->candidate - c->shortlist.list), decided, side);
        }
        if (decided && decided->topic == RANK) {
            avd_shortlist_apply_marks(worker, &half, half.list + (c->pivot - c->shortlist.list));
        }
        avd_shortlist_sweep(&half);
        run(worker, &cut.halves[side], half, has_walls);
        worker->arena.top = mark;
    }
    avd_cut_join(worker, &cut);
}

/* False if the question had to be answered without a cut. */
static bool cut_for(contest *c, const question *q) {
    avd_chord chord;
    if (c->shortlist.depth >= MAX_DEPTH) {
        return false;
    }
    c->worker->stuck_cells += c->shortlist.attempt >= STUCK_ATTEMPTS;
    if (c->cell->count >= MANY_CORNERS && c->shortlist.count >= MANY_RIVALS &&
        avd_plan_diagonal(c->worker, c->cell, &chord)) {
        divide(c, &chord, NULL, q->topic == WALL);
        return true;
    }
    const avd_cut_plan plan =
        avd_plan_cut(c->worker, c->cell, &q->fork.curve, c->shortlist.attempt, &chord);
    if (plan != AVD_PLAN_NONE) {
        divide(c, &chord, plan == AVD_PLAN_DECISIVE ? q : NULL, q->topic == WALL);
    }
    return plan != AVD_PLAN_NONE;
}

static void drop_crossed_interiors(avd_shortlist *shortlist) {
    for (size_t i = 0; i < shortlist->count; i++) {
        if ((shortlist->list[i].flags & (AVD_IS_INTERIOR | AVD_IS_PIECE)) == AVD_IS_INTERIOR) {
            shortlist->list[i].mark = AVD_MARK_OUT;
        }
    }
}

/* A band is a reach, so a contest of the owner alone finds where it ends. */
static void paint(contest *c, uint32_t label) {
    avd_worker *worker = c->worker;
    const double reach = worker->ruler.reach;
    if (worker->problem->band_count && avd_shortlist_halve_bands(worker, &c->shortlist, &label)) {
        run(worker, c->cell, c->shortlist, false);
        worker->ruler.reach = reach;
    } else {
        avd_cell_paint(c->cell, label);
    }
}

static bool finish(contest *c) {
    uint32_t label;
    const bool is_finished = !avd_shortlist_is_contested(&c->shortlist) &&
                             avd_shortlist_finish(c->worker, &c->shortlist, &label);
    if (is_finished) {
        paint(c, label);
    }
    return is_finished;
}

/* Interiors are placed first, while the cell is still convex. True if that took a cut. */
static bool cut_along_wall(contest *c) {
    question q = {.topic = WALL};
    if (!avd_place_interiors(c->worker, c->cell, &c->shortlist, &q.fork.curve)) {
        return false;
    }
    avd_prune(c->worker, &c->hull, &c->shortlist);
    if (cut_for(c, &q)) {
        return true;
    }
    drop_crossed_interiors(&c->shortlist);
    avd_shortlist_sweep(&c->shortlist);
    return false;
}

static bool cut_along_strips(contest *c) {
    question q;
    q.topic = STRIPS;
    avd_chord chord;
    if (!c->cell->is_polygon || c->shortlist.depth >= MAX_DEPTH ||
        !avd_find_strips(c->worker, &c->hull, &c->shortlist, &q.fork.curve) ||
        !avd_polygon_chord(&c->worker->ruler, c->cell, &q.fork.curve, &chord)) {
        return false;
    }
    c->shortlist.has_strips = true;
    divide(c, &chord, &q, false);
    return true;
}

static void run(avd_worker *worker, const avd_cell *cell, avd_shortlist shortlist, bool has_walls) {
    contest c;
    c.worker = worker;
    c.cell = cell;
    c.shortlist = shortlist;
    c.has_ties = false;
    if (!avd_worker_step(worker) || (!(has_walls && shortlist.keeps_leaders) && finish(&c)) ||
        !avd_hull_of(worker, cell, &c.hull)) {
        return;
    }

    if (has_walls && cut_along_wall(&c)) {
        return;
    }
    c.shortlist.keeps_leaders = false;
    question q;
    for (size_t need = 0, chosen = 0; !finish(&c); avd_shortlist_sweep(&c.shortlist)) {
        if (need != c.shortlist.need || chosen != c.shortlist.chosen) {
            avd_prune(worker, &c.hull, &c.shortlist);
            c.has_ties = (worker->ruler.ops->polygonal || !worker->has_points_only) &&
                         avd_is_long_shortlist(&c.shortlist) &&
                         avd_order_ties(worker, &c.hull, &c.shortlist);
            c.has_ties |= worker->ruler.ops->are_in_line && avd_is_long_shortlist(&c.shortlist);
            if (avd_may_have_strips(worker, &c.shortlist) && cut_along_strips(&c)) {
                return;
            }
            need = c.shortlist.need;
            chosen = c.shortlist.chosen;
        } else if (!advance(&c, &q)) {
            if (cut_for(&c, &q)) {
                return;
            }
            answer_at_centre(&c, &q);
        }
    }
}

void avd_contest(avd_worker *worker, const avd_cell *cell, avd_shortlist shortlist) {
    bool has_walls = false;
    for (size_t i = 0; i < shortlist.count; i++) {
        has_walls |=
            (shortlist.list[i].flags & (AVD_IS_INTERIOR | AVD_IS_PIECE)) == AVD_IS_INTERIOR;
    }
    shortlist.keeps_leaders |= worker->problem->band_count > 0;
    run(worker, cell, shortlist, has_walls);
}
