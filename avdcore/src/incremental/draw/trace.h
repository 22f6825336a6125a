/* The geometry of vertices and edges, in the plane and on the globe. */
#ifndef AVD_INCREMENTAL_DRAW_TRACE_H
#define AVD_INCREMENTAL_DRAW_TRACE_H

#include "base/span.h"
#include "incremental/order/topology.h"
#include "metric/ellipsoid.h"
#include "sketch/frame.h"

/* The sphere as the plane sees it: projected stereographically from a pole. A site there becomes
 * the site at infinity. Circles stay circles, so both have the same triangles. */
typedef struct avd_globe {
    const avd_ellipsoid *ellipsoid;
    avd_vector axes[3]; /* the plane's x and y, and the pole */
    avd_id pole_number; /* of the site there, if that is where the pole was put */
} avd_globe;

typedef struct avd_plotter {
    const avd_points *points;
    const avd_globe *globe; /* NULL in the plane */
    avd_frame frame;
    avd_focus focus;
    size_t max_points;
} avd_plotter;

avd_plotter avd_plotter_of(const avd_points *points, const avd_globe *globe,
                           const avd_problem *problem);

/* An end of an edge. In the plane, one at infinity has infinite coordinates. */
typedef struct avd_end {
    const avd_id *sites;
    avd_point place;
} avd_end;

static inline avd_status avd_path_add(avd_point_array *path, const avd_plotter *plotter,
                                      avd_point point) {
    if (path->count >= plotter->max_points) {
        return AVD_ERROR_LIMIT;
    }
    return avd_array_push(path, point) ? AVD_OK : AVD_ERROR_MEMORY;
}

/* A curve turns by no more than this at any of its points. */
#define AVD_LARGEST_TURN (10 * AVD_RADIANS)

avd_point avd_plane_vertex(const avd_plotter *plotter, const avd_id sites[3]);

/* Replaces `path` by the part of J(p, q) between two ends. It is true to the tolerance inside the
 * frame, and begins and ends with each end that is inside. */
avd_status avd_plane_trace(const avd_plotter *plotter, avd_id p, avd_id q, const avd_end ends[2],
                           avd_point_array *path);

/* Replaces the lon/lat points, or their antipodes, by their images from a lon/lat pole, or from its
 * antipode. Those on the pole are dropped. */
void avd_globe_project(avd_globe *globe, const avd_ellipsoid *ellipsoid, avd_point lonlat,
                       bool antipodes, avd_points *points, size_t threads);

/* The image of a lon/lat place. False if it is the site at infinity. */
bool avd_globe_image(const avd_globe *globe, avd_point lonlat, avd_point *image);

/* As in the plane, with longitudes in the 360 degrees that begin at the frame's west side. */
avd_point avd_globe_vertex(const avd_plotter *plotter, const avd_id sites[3]);
avd_status avd_globe_trace(const avd_plotter *plotter, avd_id p, avd_id q, const avd_end ends[2],
                           avd_point_array *path);

/* Whether the short arc between two vertices is within the tolerance of a straight line. */
bool avd_globe_is_straight(const avd_plotter *plotter, avd_point from, avd_point to);

/* avd_frame_cut() for such a path, which may leave the frame at one side and come back at the
 * other. `spare` is a workspace. */
bool avd_globe_cut(const avd_frame *frame, const avd_point_array *path, avd_point_array *spare,
                   avd_sketch_edge edge, avd_pieces *pieces);

#endif
