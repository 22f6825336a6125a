/* What is known of a site's distance in one triangle.
 *
 * The last leg of a shortest way starts at a root: a point or segment of the site, or a corner. A
 * view is the stretch of a triangle's side, its gate, through which such legs enter.
 *
 *        \  behind |  direct  | behind  /     Between the two rays the distance is that from the
 *         \  end 0 |          | end 1  /      root. Beside them it is that by way of the gate's
 *    tail  +-------0==========1-------+ head  nearer end. So a view gives the length of a true way
 *                   \        /                in all of the triangle, as a convex function. The
 *                      root                   least of a site's views is its distance, and no
 *                                             rounding of the gates can leave a gap between them.
 */
#ifndef AVD_TRAVEL_BARRIERS_VIEW_H
#define AVD_TRAVEL_BARRIERS_VIEW_H

#include "travel/barriers/terrain.h"

typedef struct avd_root {
    avd_element_kind kind;
    avd_id site;
    avd_point at;
    avd_point along; /* unit: a segment shines to its left. Of a point: its lean, or zero */
    avd_point other; /* of a segment: its end. Of a point: where on the site the way began */
    double before;   /* the length of the way so far */
} avd_root;

/* A root that is a point of the triangle, or covers it, needs no gate. */
#define AVD_NO_GATE (-1.0)

typedef struct avd_view {
    avd_id root, half;
    double from, to; /* the gate, as shares of the half */
} avd_view;

static inline double avd_root_distance(const avd_root *root, avd_point x) {
    const avd_point v = avd_sub(x, root->at);
    return root->kind == AVD_ELEMENT_SEGMENT ? avd_cross(root->along, v)
                                             : root->before + avd_length(v);
}

/* Ways whose lengths differ by less are equally long. */
static inline double avd_tie_slack(const avd_ruler *ruler, double distance) {
    return ruler->grain + 4 * AVD_ROUNDING * distance;
}

/* A view as the data of an element, which avd_view_ops measures. */
typedef struct avd_view_gate {
    const avd_root *root;
    bool is_open;      /* there is no gate */
    avd_point inward;  /* the unit normal of the gate */
    avd_point ends[2]; /* and for each: */
    avd_point rays[2];
    double distances[2];
} avd_view_gate;

extern const avd_metric_ops avd_view_ops;

/* The element points to `gate`. */
avd_element avd_view_element(const avd_terrain *terrain, const avd_root *roots,
                             const avd_view *view, avd_view_gate *gate);

/* For any kind of root. `foot`, unless NULL, receives the point of the site where the way ends. */
double avd_view_distance(const avd_element *element, avd_point x, avd_point *foot);

#endif
