/* The tour among weighted points in the plane, and what the one on the ground shares with it. */
#include "envelope/tour/circles_lanes.h"

#include "metric/ground.h"

/* Squares of squares of the weights' ratio stay far from overflow. */
#define LARGEST_RATIO 1e12

bool avd_circles_step(avd_tour *tour, const avd_course *course, avd_stride *stride) {
#ifdef AVD_HAS_AVX2_CODE
    if (__builtin_cpu_supports("avx2")) {
        return avd_circles_step_avx2(tour, course, stride);
    }
#endif
    return step_by_circles(tour, course, stride);
}

/* Of a number from 0 to 1, within 1e-9. The C library's differs from system to system. */
static double arctangent(double t) {
    double factor = 1;
    while (t > 0.21) {
        t /= 1 + sqrt(1 + t * t);
        factor *= 2;
    }
    const double u = t * t;
    return factor * t * (1 - u * (1. / 3 - u * (1. / 5 - u * (1. / 7 - u * (1. / 9 - u / 11)))));
}

double avd_arc_turn(const avd_stride *stride) {
    const double bend = fabs(stride->curvature) / 2, stop = fabs(stride->stop);
    const double half = bend < stop ? arctangent(bend / stop) : M_PI_2 - arctangent(stop / bend);
    return 2 * (stride->stop > 0 ? half : M_PI - half);
}

/* The chord to each point has turned by half as much as the arc. */
static void divide(avd_point from, const avd_stride *stride, double turn, size_t parts,
                   avd_point *points) {
    const double h = copysign(turn / (double)(2 * parts), stride->curvature), u = h * h;
    const double sine = h * (1 - u * (1. / 6 - u * (1. / 120 - u / 5040)));
    const avd_point twist = {sqrt(1 - sine * sine), sine};
    const avd_point along = avd_scale(stride->tangent, 2 / stride->curvature);
    avd_point chord = {1, 0};
    for (size_t i = 0; i + 1 < parts; i++) {
        chord = (avd_point){chord.x * twist.x - chord.y * twist.y,
                            chord.x * twist.y + chord.y * twist.x};
        const double length = chord.y * (2 - avd_dot(chord, chord));
        points[i] = avd_add(from, avd_add(avd_scale(along, length * chord.x),
                                          avd_scale(avd_left_of(along), length * chord.y)));
    }
}

static bool settle(avd_tour *tour, avd_tour_node *node) {
    const avd_circles *c = (const avd_circles *)tour;
    const avd_plane own = avd_circles_at(c, node->left, node->at);
    const avd_plane f = avd_circles_lead(c, node->right, own, node->at);
    const avd_plane g = node->ahead == AVD_NOBODY ? (avd_plane){0, avd_left_of(f.gradient)}
                                                  : avd_circles_lead(c, node->ahead, own, node->at);
    const avd_point step = avd_newton_step(f, g);
    node->place = node->at = avd_onto_side(tour->box, node->right, avd_add(node->at, step));
    return avd_taxicab(step) < tour->clearance / 4;
}

static bool draw(avd_tour *tour, const avd_tour_edge *edge) {
    const avd_stride *stride = &edge->stride;
    if (stride->curvature == 0) {
        return true;
    }
    avd_worker *worker = tour->worker;
    const double turn = avd_arc_turn(stride);
    const double allowed =
        sqrt(8 * AVD_SAG_SHARE * worker->ruler.tolerance * fabs(stride->curvature));
    const double needed = turn / avd_min(allowed, AVD_LARGEST_BEND);
    if (!(needed < AVD_MOST_PARTS)) {
        return false;
    }
    const size_t parts = (size_t)needed + 1;
    avd_point_array *points = &worker->strands.points;
    if (!avd_worker_check(worker, avd_array_reserve(points, points->count + parts))) {
        return false;
    }
    divide(tour->nodes[edge->from].at, stride, turn, parts, points->items + points->count);
    points->count += parts - 1;
    return true;
}

bool avd_circles_run(avd_circles *circles, const avd_cell *cell) {
    avd_tour *tour = &circles->tour;
    for (size_t slot = tour->count; slot % 4; slot++) {
        avd_circles_set(circles, slot, (avd_point){0, 0}, 0, (avd_point){0, 0}, INFINITY);
    }
    double least = INFINITY;
    tour->owner = 0;
    for (size_t i = 0; i < tour->count; i++) {
        const double cost = avd_circles_at(circles, i, tour->corner).value;
        tour->owner = cost < least ? (uint8_t)i : tour->owner;
        least = avd_min(cost, least);
    }
    tour->x = circles->x;
    tour->y = circles->y;
    tour->steepness = circles->a;
    return avd_tour_run(tour, cell);
}

static bool tour_in_plane(avd_circles *c, const avd_cell *cell, double slope) {
    static const avd_tour_ops ops = {avd_circles_step, settle, draw, NULL};
    avd_tour *tour = &c->tour;
    const avd_box box = tour->box;
    const avd_point none = {0, 0}, high = {box.xmax, box.ymax};
    const double reach = tour->worker->ruler.reach, unit = 1 / slope;
    tour->ops = &ops;
    for (size_t i = 0; i < tour->count; i++) {
        const avd_element *e = tour->elements[i];
        if (e) {
            avd_circles_set(c, i, e->a, (e->slope * unit) * (e->slope * unit), none, 0);
        } else {
            avd_circles_set(c, i, high, 0, none, c->a[0] * reach * reach);
        }
    }
    avd_point inward = {0, 1};
    for (size_t k = 0; k < 4; k++, inward = avd_left_of(inward)) {
        avd_circles_set(c, AVD_FIRST_SIDE + k, k % 3 ? high : tour->corner, 0, inward, 0);
    }
    return avd_circles_run(c, cell);
}

/* A reach is one more runner only if it is the same cost for all. */
bool avd_tour_circles(avd_worker *worker, const avd_cell *cell, avd_box box,
                      const avd_shortlist *shortlist) {
    avd_circles circles;
    avd_tour *tour = &circles.tour;
    const bool are_level = avd_tour_start(tour, worker, box, shortlist);
    double least = INFINITY, most = 0;
    for (size_t i = 0; i < tour->count; i++) {
        least = avd_min(tour->elements[i]->slope, least);
        most = avd_max(tour->elements[i]->slope, most);
    }
    const bool has_reach = worker->ruler.reach < INFINITY;
    if (!are_level || most > (has_reach ? 1 : LARGEST_RATIO) * least) {
        return false;
    }
    tour->has_islands = has_reach || most > least;
    if (has_reach) {
        tour->elements[tour->count++] = NULL;
    }
    return worker->ruler.ops == &avd_ground_ops ? avd_tour_on_ground(tour, cell)
                                                : tour_in_plane(&circles, cell, least);
}
