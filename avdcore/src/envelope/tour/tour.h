/* Finishing a box by following its borders, which is several times as fast as the contest. The tour
 * goes once around the box, and then from each change of owner along the border that begins there,
 * from vertex to vertex:
 *
 *     +----x------+     x: a change of owner on a side, and so an open end
 *     |  A |  B   |     o: where a third site takes over. The first arrival opens two more ends,
 *     |    o------x        and each later one closes one
 *     |   /   (D) |     D: an island, found by going east from its site
 *     +--x--------+
 *
 * It needs general position. Wherever two events are close, or an end finds no partner, it gives up
 * and leaves the box to the contest, so it decides no tie. */
#ifndef AVD_ENVELOPE_TOUR_TOUR_H
#define AVD_ENVELOPE_TOUR_TOUR_H

#include "envelope/shortlist.h"

/* A step tries every runner, so with more than this, halving the box is the cheaper. */
#define AVD_MOST_RUNNERS 40

/* Radians. Where two borders meet at less, rounding moves their vertex too far. */
#define AVD_LEAST_ANGLE 1e-4

/* The largest turn at a point, in radians: a little under 10 degrees. */
#define AVD_LARGEST_BEND 0.17

/* Of the tolerance, for a chord. */
#define AVD_SAG_SHARE 0.97

/* An edge that needs more is left to the contest, which minds the limit of points as it draws. */
#define AVD_MOST_PARTS 4096

/* A runner is a candidate, or "out of reach". The sides follow them, counter-clockwise from the
 * bottom. */
enum {
    AVD_FIRST_SIDE = AVD_MOST_RUNNERS,
    AVD_EASTWARD = AVD_FIRST_SIDE + 4,
    AVD_NOBODY
};

/* A way from a place, with a runner on its left. On its right is another, or a side. */
typedef struct avd_course {
    avd_point from;
    uint8_t left, right;
    uint8_t behind; /* the runner or side that ties at the start */
} avd_course;

/* How a course ends, and what is needed to draw it. */
typedef struct avd_stride {
    avd_point to;
    uint8_t ahead;                 /* AVD_NOBODY if it comes round to its start */
    avd_point tangent;             /* of an arc, at its start */
    double curvature, stop;        /* see circles_lanes.h */
    size_t first_bend, bend_count; /* of a polyline, in the worker's `bends` */
} avd_stride;

/* A vertex, or a place on a side. */
typedef struct avd_tour_node {
    avd_point at;    /* where the tour found it */
    avd_point place; /* the same in the ruler's coordinates */
    double shift;    /* how far that is from where the tour found it */
    uint8_t left, right, ahead;
} avd_tour_node;

typedef struct avd_tour_edge {
    uint16_t from, to; /* nodes */
    uint8_t left, right;
    avd_stride stride;
} avd_tour_edge;

typedef struct avd_tour avd_tour;

/* Each is false when in doubt. */
typedef struct avd_tour_ops {
    bool (*step)(avd_tour *tour, const avd_course *course, avd_stride *stride);
    /* Makes a new node as exact as doubles allow, and sets its `place`. */
    bool (*settle)(avd_tour *tour, avd_tour_node *node);
    /* Adds the points between an edge's nodes to the worker's strands. */
    bool (*draw)(avd_tour *tour, const avd_tour_edge *edge);
    /* May be NULL. If not, borders within a site are not followed, and it is asked whether the
     * runners that were met, one bit each, leave no room for an island. */
    bool (*is_complete)(const avd_tour *tour, uint64_t outlined);
} avd_tour_ops;

/* What the tour is given. It is the start of a larger struct that the operations know. */
struct avd_tour {
    const avd_tour_ops *ops;
    avd_worker *worker;
    avd_box box;
    double clearance; /* events that are closer are in doubt */
    size_t count;
    const avd_element *elements[AVD_MOST_RUNNERS]; /* NULL for "out of reach" */

    avd_point corner; /* the lower left */
    uint8_t owner;    /* of that */

    /* Where there may be islands: the runners' places, and how fast their costs grow. */
    bool has_islands;
    const double *x, *y, *steepness;

    avd_tour_node *nodes;
};

static inline bool avd_problem_may_tour(const avd_problem *problem) {
    return problem->order == 1 && !problem->farthest && !problem->power && !problem->band_count;
}

/* Fills in the first group but for `ops`, and the corner. False unless the candidates have the same
 * shift, and none is an interior. */
bool avd_tour_start(avd_tour *tour, avd_worker *worker, avd_box box,
                    const avd_shortlist *shortlist);

/* Whether the runners have the same weight, and reach everywhere. */
bool avd_tour_is_even(const avd_tour *tour);

/* For an even tour whose strides have bends: the owner of the corner, and two of its operations. */
typedef avd_plane avd_tour_distance(const avd_tour *tour, unsigned runner, avd_point at);
uint8_t avd_tour_nearest(const avd_tour *tour, avd_tour_distance *distance);
bool avd_tour_settle(const avd_tour *tour, avd_tour_node *node, avd_tour_distance *distance);
bool avd_tour_copy_bends(avd_tour *tour, const avd_tour_edge *edge);

/* Paints the cell of the box and draws the edges inside it, or else changes nothing. */
bool avd_tour_run(avd_tour *tour, const avd_cell *cell);

/* The same from start to end: for points under Euclidean and ground distance, for points under
 * Manhattan and Chebyshev, and for segments under Euclidean distance. */
bool avd_tour_circles(avd_worker *worker, const avd_cell *cell, avd_box box,
                      const avd_shortlist *shortlist);
bool avd_tour_squares(avd_worker *worker, const avd_cell *cell, avd_box box,
                      const avd_shortlist *shortlist);

bool avd_tour_segments(avd_worker *worker, const avd_cell *cell, avd_box box,
                       const avd_shortlist *shortlist);

static inline bool avd_is_side(unsigned runner) {
    return runner - AVD_FIRST_SIDE < 4;
}

static inline avd_point avd_along_side(unsigned side) {
    static const avd_point headings[] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    return headings[side - AVD_FIRST_SIDE];
}

/* The gradient of the coordinate that is constant along a side. */
static inline avd_point avd_across_side(unsigned side) {
    return (side - AVD_FIRST_SIDE) % 2 ? (avd_point){1, 0} : (avd_point){0, 1};
}

/* Puts a place exactly on a side. */
static inline avd_point avd_onto_side(avd_box box, unsigned side, avd_point p) {
    const unsigned k = side - AVD_FIRST_SIDE;
    return (avd_point){k == 1   ? box.xmax
                       : k == 3 ? box.xmin
                                : p.x,
                       k == 0   ? box.ymin
                       : k == 2 ? box.ymax
                                : p.y};
}

#endif
