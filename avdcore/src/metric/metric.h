/* The interface between a distance and the code that uses it.
 *
 * Sites are cut into elements. A metric measures a whole element, which gives bounds over an
 * area, and it parts the plane into pieces on each of which the element's distance is one smooth
 * formula. For two pieces it names the winner or gives their bisector. */
#ifndef AVD_METRIC_METRIC_H
#define AVD_METRIC_METRIC_H

#include "metric/curve.h"

#include <avd/metric.h>
#include <avd/sites.h>

typedef enum avd_element_kind {
    AVD_ELEMENT_POINT,
    AVD_ELEMENT_SEGMENT,
    AVD_ELEMENT_INTERIOR /* of a polygon; never shown to a metric except as a flat piece */
} avd_element_kind;

struct avd_element {
    avd_point a, b;      /* the same for a point. For an interior, `a` is how far it is moved */
    double slope, shift; /* its cost is slope * d + shift, or d^2 + shift */
    avd_id site;
    avd_element_kind kind;
    const void *data; /* what the metric prepared; for an interior, its avd_outline */
};

/* A value and its gradient at one place. */
typedef struct avd_plane {
    double value;
    avd_point gradient;
} avd_plane;

static inline avd_plane avd_plane_minus(avd_plane a, avd_plane b) {
    return (avd_plane){a.value - b.value, avd_sub(a.gradient, b.gradient)};
}

/* The way to where two planes are both zero. */
static inline avd_point avd_newton_step(avd_plane f, avd_plane g) {
    const avd_point step = avd_sub(avd_scale(g.gradient, f.value), avd_scale(f.gradient, g.value));
    return avd_scale(avd_left_of(step), 1 / avd_cross(f.gradient, g.gradient));
}

/* Over a box, a distance lies above the plane `below`, taken at the box's centre, and exceeds no
 * weighted mean of its values by more than `bulge` at the same mean of the places. */
typedef struct avd_bounds {
    avd_plane below;
    double bulge;
} avd_bounds;

/* A curve that parts the pieces of an element, and the state on its negative and positive side.
 * State 0 stands for the whole plane. */
typedef struct avd_fork {
    avd_curve curve;
    uint32_t next[2];
} avd_fork;

typedef enum avd_outcome {
    AVD_FIRST_WINS,
    AVD_SECOND_WINS,
    AVD_TIED,
    AVD_CONTESTED /* the curve is positive where the first wins */
} avd_outcome;

/* Over a box, a distance below `sure` is within reach, and one above `possible` is not. */
typedef struct avd_reach {
    double sure, possible;
} avd_reach;

typedef struct avd_metric_ops {
    const char *name;
    bool points_only;
    bool whole_sites; /* one element stands for each site */
    bool absolute;    /* it needs whole coordinates, not ones from a local origin */
    bool uses_axes;   /* `range` is to be divided by the axes of a site's ellipse */
    bool polygonal;   /* all pieces are linear; areas of ties go by Euclidean distance */

    /* Bytes of avd_element.data for a point and for a segment, and what fills them. */
    size_t data_size[2];
    void (*prepare)(const avd_ruler *ruler, const avd_site *site, const avd_element *element,
                    void *data);

    /* Optional: adapts a new ruler to this metric. */
    void (*calibrate)(avd_ruler *ruler);

    /* Optional: into how many equal parts to cut a segment. It must not depend on direction. */
    size_t (*divisions)(const avd_ruler *ruler, avd_point a, avd_point b);

    /* Optional: the ruler's coordinates of a point of a site, once its segments are cut. */
    avd_point (*project)(const avd_ruler *ruler, avd_point point);

    /* Optional, for a distance that only ranks sites as the true one does. */
    avd_reach (*reach_over)(const avd_ruler *ruler, avd_point centre, avd_point half);

    /* `foot`, unless NULL, receives the nearest point of the element. */
    avd_plane (*distance)(const avd_ruler *ruler, const avd_element *element, avd_point x,
                          avd_point *foot);

    /* NULL for a convex distance, which lies above its tangent plane and has no bulge. */
    avd_bounds (*bounds)(const avd_ruler *ruler, const avd_element *element, avd_point centre,
                         avd_point half);

    /* The least and greatest distance from x to any element inside a box. */
    void (*range)(const avd_ruler *ruler, avd_point x, const avd_box *box, double range[2]);

    /* Optional: whether sites that are all so related to one have long strips for regions. */
    bool (*are_in_line)(const avd_ruler *ruler, const avd_element *first,
                        const avd_element *second);

    /* False when the state is a single piece. */
    bool (*fork)(const avd_ruler *ruler, const avd_element *element, uint32_t state,
                 avd_fork *fork);

    /* Completes a piece whose element, state and cost are set. */
    void (*piece)(const avd_ruler *ruler, avd_piece *piece);

    /* A piece's distance, continued smoothly beyond its limits. */
    avd_plane (*evaluate)(const avd_ruler *ruler, const avd_piece *piece, avd_point x);

    /* At most one piece is flat, and it does not simply lie below the other. */
    avd_outcome (*duel)(const avd_ruler *ruler, const avd_piece *first, const avd_piece *second,
                        avd_curve *curve);
} avd_metric_ops;

/* Every metric starts with this and is one block of `size` bytes without pointers into itself. */
struct avd_metric {
    const avd_metric_ops *ops;
    size_t size;
    double flattest, steepest; /* the distance's least and greatest growth per unit moved */
};

/* A metric at work on one job. All coordinates are relative to `origin`. */
struct avd_ruler {
    const avd_metric *metric;
    const avd_metric_ops *ops;
    avd_point origin;
    bool power;
    double reach; /* a site competes only this near; infinite if unlimited */

    double tolerance; /* how far a chord may stray from its curve, in coordinate units */
    double noise;     /* a computed point this near a curve is on it, in coordinate units */
    double grain;     /* input that differs by less was only rounded, in coordinate units */
    double smooth;    /* the largest box over which pieces have no unseen ripples */
    double period;    /* of x; 0 if it does not repeat */

    /* A norm of the form max(|normals[0] . v|, |normals[1] . v|) says so, for speed. */
    bool is_parallelogram;
    avd_point normals[2];

    /* The middle of a box, no larger than `smooth`, outside which the curves that are asked for
     * will not be used. NaN if there is none. */
    avd_point focus;
};

extern const avd_metric_ops avd_euclidean_ops;
extern const avd_metric avd_euclidean;

/* A zeroed metric of `size` bytes with its head filled in. */
avd_status avd_metric_create(const avd_metric_ops *ops, size_t size, avd_metric **metric,
                             avd_error *error);

/* Copying NULL gives NULL. */
avd_status avd_metric_copy(const avd_metric *metric, avd_metric **copy, avd_error *error);

/* Sets up a ruler for work inside `frame`. `metric` may be NULL. */
void avd_ruler_init(avd_ruler *ruler, const avd_metric *metric, bool power, double max_distance,
                    double tolerance, avd_box frame);

static inline avd_reach avd_reach_over(const avd_ruler *ruler, avd_point centre, avd_point half) {
    return ruler->ops->reach_over && ruler->reach < INFINITY
               ? ruler->ops->reach_over(ruler, centre, half)
               : (avd_reach){ruler->reach, ruler->reach};
}

/* The unit vector at an angle in degrees, exact at right angles. */
avd_point avd_direction(double degrees);

/* Bounds that follow from the metric's steepness alone, around the distance at the centre. */
avd_bounds avd_steepness_bounds(const avd_ruler *ruler, double distance, avd_point half);

/* avd_metric_ops.range for a distance within `flattest` and `steepest` times the Euclidean. */
void avd_steepness_range(const avd_ruler *ruler, avd_point x, const avd_box *box, double range[2]);

/* The general curve on which two pieces cost the same, seeded at the anchors of cones. */
void avd_curve_between(avd_curve *curve, const avd_ruler *ruler, const avd_piece *first,
                       const avd_piece *second, double steepest);

/* What such a curve gives at x, from the distances of its two pieces there. */
avd_sample avd_cost_difference(const avd_curve *curve, avd_plane first, avd_plane second,
                               avd_point x);

/* The outcome when the second costs `gap` more everywhere. */
static inline avd_outcome avd_outcome_of_gap(double gap, double slack) {
    return gap > slack ? AVD_FIRST_WINS : gap < -slack ? AVD_SECOND_WINS : AVD_TIED;
}

#endif
