#include "envelope/descent.h"

#include "envelope/cell.h"
#include "envelope/contest.h"
#include "envelope/interior.h"
#include "envelope/strips.h"
#include "envelope/ties.h"
#include "envelope/tour/tour.h"
#include "metric/ground.h"

/* Among polygons halving stops sooner, since a cut along a wall settles one side at once. */
#define FEW_AMONG_POLYGONS 60

/* Among points on the ground it goes on for longer, since only a small box can be toured. */
#define FEW_ON_GROUND 6

/* Halving has stalled when a quarter of a box keeps this share of its candidates. */
#define STALLED_SHARE 0.3

/* With fewer candidates it goes on towards a tour, unless a quarter keeps this share. */
#define NEAR_TOUR 400
#define NEARING_SHARE 0.75

/* Strips are left to the contest from a list of this length on, but not above this share of the
 * sites, so that there are still tiles for the threads. */
#define MANY_STRIPS 64
#define STRIPS_SHARE 0.15

/* A little off the middle, so that cuts do not fall on the borders of a regular grid. */
#define CUT_SHARE 0.4931

/* In grains: a box this small is not halved. */
#define SMALLEST_BOX 64

/* While sites lie apart inside a box, halving will part them in the end. */
static bool holds_two_places(const avd_worker *worker, const avd_descent *step) {
    const avd_point *first = NULL;
    for (size_t i = 0; i < 2 * step->shortlist.count; i++) {
        const avd_element *element = &worker->elements[step->shortlist.list[i / 2].element];
        const avd_point *end = i % 2 ? &element->b : &element->a;
        if (element->kind != AVD_ELEMENT_INTERIOR && avd_box_holds(step->box, *end)) {
            if (first && !avd_same(*first, *end)) {
                return true;
            }
            first = end;
        }
    }
    return false;
}

static bool are_in_line(const avd_worker *worker, const avd_shortlist *shortlist) {
    const avd_ruler *ruler = &worker->ruler;
    const avd_element *middle = &worker->elements[shortlist->list[shortlist->count / 2].element];
    size_t count = 0;
    for (size_t i = 0; i < shortlist->count; i++) {
        count +=
            ruler->ops->are_in_line(ruler, middle, &worker->elements[shortlist->list[i].element]);
    }
    return 2 * count > shortlist->count;
}

/* Each halving would chop the strips again. */
static bool holds_strips(avd_worker *worker, const avd_hull *hull, avd_shortlist *shortlist) {
    if (shortlist->count >= MANY_STRIPS && worker->ruler.ops->are_in_line) {
        return are_in_line(worker, shortlist);
    }
    if (shortlist->count < MANY_STRIPS || !avd_may_have_strips(worker, shortlist) ||
        (double)shortlist->count > STRIPS_SHARE * (double)worker->problem->member_count) {
        return false;
    }
    avd_curve line;
    avd_order_ties(worker, hull, shortlist);
    return avd_find_strips(worker, hull, shortlist, &line);
}

static bool is_open(const avd_worker *worker, const avd_shortlist *shortlist) {
    return shortlist->need > 0 && shortlist->count > 0 &&
           (shortlist->list[0].site != shortlist->list[shortlist->count - 1].site ||
            !isinf(worker->ruler.reach) || worker->problem->band_count);
}

typedef bool box_tour(avd_worker *worker, const avd_cell *cell, avd_box box,
                      const avd_shortlist *shortlist);

/* NULL if the job has none. */
static box_tour *tour_of(const avd_worker *worker) {
    const avd_metric_ops *ops = worker->ruler.ops;
    if (!avd_problem_may_tour(worker->problem)) {
        return NULL;
    }
    if (!worker->has_points_only) {
        return ops == &avd_euclidean_ops ? avd_tour_segments : NULL;
    }
    if (worker->ruler.is_parallelogram) {
        return avd_tour_squares;
    }
    return ops == &avd_euclidean_ops || ops == &avd_ground_ops ? avd_tour_circles : NULL;
}

/* A tour is worth chopping each strip a few times. */
static bool is_nearing_a_tour(const avd_worker *worker, const avd_descent *step) {
    const size_t count = step->shortlist.count;
    return count >= AVD_MOST_RUNNERS && count < NEAR_TOUR && worker->has_points_only &&
           tour_of(worker) && (double)count < NEARING_SHARE * (double)step->earlier[1];
}

bool avd_descent_survey(avd_worker *worker, avd_descent *step, avd_halving *halving) {
    const avd_box box = step->box;
    const avd_point size = {box.xmax - box.xmin, box.ymax - box.ymin};
    const avd_point points[4] = {
        {box.xmin, box.ymin}, {box.xmax, box.ymin}, {box.xmax, box.ymax}, {box.xmin, box.ymax}};
    const avd_hull hull = {points, 4, avd_lerp(points[0], points[2], 0.5), avd_scale(size, 0.5)};
    avd_shortlist *shortlist = &step->shortlist;
    if (worker->has_interiors) {
        avd_corner corners[4] = {
            {.at = points[0]}, {.at = points[1]}, {.at = points[2]}, {.at = points[3]}};
        avd_curve wall;
        avd_place_interiors(worker, &(avd_cell){corners, 4, true}, shortlist, &wall);
    }
    avd_prune(worker, &hull, shortlist);

    const double longer = avd_max(size.x, size.y);
    halving->along_x = size.x >= size.y;
    halving->value = (halving->along_x ? box.xmin : box.ymin) + CUT_SHARE * longer;
    if (!is_open(worker, shortlist) || longer <= SMALLEST_BOX * worker->ruler.grain) {
        return false;
    }
    if (longer > worker->ruler.smooth || is_nearing_a_tour(worker, step)) {
        return true;
    }
    const bool may_tour_later = worker->ruler.ops == &avd_ground_ops && tour_of(worker);
    const size_t few = worker->has_interiors ? FEW_AMONG_POLYGONS
                       : may_tour_later      ? FEW_ON_GROUND
                                             : AVD_FEW_CANDIDATES;
    return shortlist->count > few + (shortlist->keeps_leaders ? shortlist->need : 0) &&
           ((double)shortlist->count < STALLED_SHARE * (double)step->earlier[1] ||
            (holds_two_places(worker, step) && !holds_strips(worker, &hull, shortlist)));
}

avd_descent avd_descent_half(const avd_descent *step, avd_halving halving, int side) {
    avd_descent half = {step->box, step->shortlist, {step->shortlist.count, step->earlier[0]}};
    if (halving.along_x) {
        *(side ? &half.box.xmin : &half.box.xmax) = halving.value;
    } else {
        *(side ? &half.box.ymin : &half.box.ymax) = halving.value;
    }
    return half;
}

static bool tour(avd_worker *worker, const avd_cell *cell, const avd_descent *step) {
    box_tour *own = step->shortlist.count < AVD_MOST_RUNNERS ? tour_of(worker) : NULL;
    return own && is_open(worker, &step->shortlist) &&
           own(worker, cell, step->box, &step->shortlist);
}

void avd_descend(avd_worker *worker, const avd_cell *cell, avd_descent step) {
    avd_halving halving;
    if (!avd_worker_step(worker)) {
        return;
    }
    const bool halves = avd_descent_survey(worker, &step, &halving);
    if (tour(worker, cell, &step)) {
        return;
    }
    if (!halves) {
        const bool is_smooth = avd_box_longer_side(step.box) <= worker->ruler.smooth;
        worker->ruler.focus = is_smooth ? avd_box_centre(step.box) : (avd_point){NAN, NAN};
        avd_contest(worker, cell, step.shortlist);
        return;
    }
    const avd_chord chord = avd_box_chord(cell, halving.along_x, halving.value);
    avd_cut cut;
    if (!avd_cell_cut(worker, cell, &chord, &cut)) {
        return;
    }
    for (int side = 0; side < 2; side++) {
        const avd_arena_mark mark = worker->arena.top;
        avd_descent half = avd_descent_half(&step, halving, side);
        if (side == 1 || avd_shortlist_detach(worker, &half.shortlist)) {
            avd_descend(worker, &cut.halves[side], half);
        }
        worker->arena.top = mark;
    }
    avd_cut_join(worker, &cut);
}
