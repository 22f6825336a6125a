/* Vertices, lines and hyperbolas in the plane. */
#include "incremental/draw/trace.h"
#include "incremental/system/additive.h"

/* A hyperbola is cut into at most so many pieces at once, so that those outside are left early. */
enum {
    MOST_PIECES = 12,
    DEEPEST = 64
};

/* The error of a vertex, as a part of its distance from the sites. */
#define AXIS_NOISE 1e-12

static bool lies_before(avd_point a, avd_point b) {
    return __builtin_expect(a.x == b.x, false) ? a.y < b.y : a.x < b.x;
}

avd_point avd_plane_vertex(const avd_plotter *plotter, const avd_id sites[3]) {
    if ((int32_t)(sites[0] | sites[1] | sites[2]) < 0) {
        return (avd_point){INFINITY, INFINITY};
    }
    /* Starting at a fixed corner makes the rounding depend on the places alone. */
    const avd_point *at = plotter->points->places.items;
    const avd_point a = at[sites[0]], b = at[sites[1]], c = at[sites[2]];
    const avd_id last = (avd_id)lies_before(c, a) & (avd_id)lies_before(c, b);
    const avd_id first = 2 * last + (lies_before(b, a) & ~last);
    const avd_id p = sites[first], q = sites[avd_next(first)], r = sites[avd_previous(first)];
    return plotter->points->weighting == AVD_ADDITIVE
               ? avd_additive_place(plotter->points, (avd_id[]){p, q, r}, &plotter->focus)
               : avd_straight_place(plotter->points, p, q, r, &plotter->focus);
}

static bool is_near(const avd_focus *focus, avd_point place) {
    return avd_length(avd_sub(place, focus->centre)) <= 2 * focus->radius;
}

/* An end far from the frame is replaced by a nearer point of the line that is still outside. */
static avd_status trace_line(const avd_plotter *plotter, avd_point origin, avd_point heading,
                             const avd_end ends[2], avd_point_array *path) {
    const avd_focus *focus = &plotter->focus;
    const avd_point foot =
        avd_add(origin, avd_scale(heading, avd_dot(avd_sub(focus->centre, origin), heading)));
    avd_status status = AVD_OK;
    for (int i = 0; i < 2 && status == AVD_OK; i++) {
        avd_point place = ends[i].place;
        if (!is_near(focus, place)) {
            const bool forward = avd_has_site(ends[i].sites, AVD_INFINITY)
                                     ? i == 1
                                     : avd_dot(avd_sub(place, foot), heading) > 0;
            place = avd_add(foot, avd_scale(heading, (forward ? 2 : -2) * focus->radius));
        }
        status = avd_path_add(path, plotter, place);
    }
    return status;
}

/* centre + major cosh(t) + minor sinh(t). A point is named by e^t, which spares the functions. */
typedef struct hyperbola {
    const avd_plotter *plotter;
    avd_point centre, major, minor;
    avd_point_array *path;
} hyperbola;

typedef struct station {
    double growth; /* e^t */
    avd_point place, heading;
} station;

static station station_at(const hyperbola *h, double growth) {
    const double cosh_t = (growth + 1 / growth) / 2, sinh_t = (growth - 1 / growth) / 2;
    const avd_point offset = avd_add(avd_scale(h->major, cosh_t), avd_scale(h->minor, sinh_t));
    return (station){growth, avd_add(h->centre, offset),
                     avd_add(avd_scale(h->major, sinh_t), avd_scale(h->minor, cosh_t))};
}

/* Into how many pieces the arc from a to b must be cut. It strays farthest from its chord at the
 * mean of t, by (cosh(dt / 2) - 1) times that point's offset from the centre. */
static int count_pieces(const hyperbola *h, const station *a, const station *b) {
    const double half = sqrt(b->growth / a->growth), stretch = (half - 1) * (half - 1) / (2 * half);
    const station middle = station_at(h, a->growth * half);
    const avd_point bulge = avd_scale(avd_sub(h->centre, middle.place), stretch);
    avd_box box = avd_box_empty();
    avd_box_include(&box, a->place);
    avd_box_include(&box, b->place);
    const avd_box frame = h->plotter->frame.outer;
    if (box.xmin + avd_min(bulge.x, 0) > frame.xmax ||
        box.xmax + avd_max(bulge.x, 0) < frame.xmin ||
        box.ymin + avd_min(bulge.y, 0) > frame.ymax ||
        box.ymax + avd_max(bulge.y, 0) < frame.ymin) {
        return 1;
    }
    const double length = avd_length(avd_sub(b->place, a->place));
    if (length + avd_length(bulge) < h->plotter->frame.margin) {
        return 1;
    }
    /* Around the tip of a narrow hyperbola the arc also overshoots the ends of its chord. */
    const double along = avd_dot(a->heading, b->heading);
    const double across = fabs(avd_cross(a->heading, b->heading));
    if (along <= across) {
        return 2;
    }
    const double sag = stretch * fabs(avd_cross(h->major, h->minor)) / avd_length(middle.heading);
    const double pieces =
        avd_max(sqrt(sag / h->plotter->focus.tolerance), across / along / AVD_LARGEST_TURN);
    return pieces <= 1 ? 1 : (int)avd_min(1.05 * pieces + 1, MOST_PIECES);
}

/* Adds the points after a, up to and with b. */
static avd_status follow(const hyperbola *h, station a, const station *b, int depth) {
    const int pieces = depth < DEEPEST ? count_pieces(h, &a, b) : 1;
    if (pieces == 1) {
        return avd_path_add(h->path, h->plotter, b->place);
    }
    const double ratio = b->growth / a.growth;
    const double step = pieces == 2 ? sqrt(ratio) : pow(ratio, 1.0 / pieces);
    avd_status status = AVD_OK;
    for (int i = 1; i <= pieces && status == AVD_OK; i++) {
        const station next = i < pieces ? station_at(h, a.growth * step) : *b;
        status = follow(h, a, &next, depth + 1);
        a = next;
    }
    return status;
}

/* sinh(t) of a point. Its distance from the axis tells that well only if the hyperbola is wide. */
static double sinh_at(const hyperbola *h, avd_point place) {
    const avd_point offset = avd_sub(place, h->centre);
    const double major = avd_dot(h->major, h->major), minor = avd_dot(h->minor, h->minor);
    const double by_minor = avd_dot(offset, h->minor) / minor;
    const double square = (avd_dot(offset, offset) - major) / (major + minor);
    return square * major > minor ? copysign(sqrt(square), by_minor) : by_minor;
}

/* Whether a vertex is too near the axis to tell on which arm of a narrow hyperbola it lies. */
static bool is_on_axis(const hyperbola *h, avd_end end) {
    const avd_point offset = avd_sub(end.place, h->centre);
    const double noise = h->plotter->frame.margin + AXIS_NOISE * avd_length(offset);
    return !avd_has_site(end.sites, AVD_INFINITY) &&
           fabs(avd_dot(offset, h->minor)) < noise * avd_length(h->minor);
}

static avd_status trace_hyperbola(const hyperbola *h, double focal, const avd_end ends[2]) {
    const avd_focus *focus = &h->plotter->focus;
    const double limit =
        (avd_length(avd_sub(h->centre, focus->centre)) + 3 * focus->radius) / focal;
    double sinh_t[] = {-limit, limit};
    for (int i = 0; i < 2; i++) {
        if (!avd_has_site(ends[i].sites, AVD_INFINITY)) {
            sinh_t[i] = avd_clamp(sinh_at(h, ends[i].place), -limit, limit);
        }
    }
    station stations[2];
    for (int i = 0; i < 2; i++) {
        /* In doubt, the edge does not go round the tip: that would enclose no area. */
        sinh_t[i] = is_on_axis(h, ends[i]) ? copysign(sinh_t[i], sinh_t[!i]) : sinh_t[i];
        const double growth = fabs(sinh_t[i]) + sqrt(1 + sinh_t[i] * sinh_t[i]);
        stations[i] = station_at(h, sinh_t[i] < 0 ? 1 / growth : growth);
        stations[i].place = is_near(focus, ends[i].place) ? ends[i].place : stations[i].place;
    }
    const avd_status status = avd_path_add(h->path, h->plotter, stations[0].place);
    const bool collapsed = stations[1].growth <= stations[0].growth;
    return status == AVD_OK ? follow(h, stations[0], &stations[1], collapsed ? DEEPEST : 0)
                            : status;
}

avd_status avd_plane_trace(const avd_plotter *plotter, avd_id p, avd_id q, const avd_end ends[2],
                           avd_point_array *path) {
    const avd_points *points = plotter->points;
    const avd_point a = points->places.items[p], b = points->places.items[q];
    const avd_point middle = avd_scale(avd_add(a, b), 0.5), join = avd_sub(b, a);
    const double distance = avd_length(join);
    const avd_point axis = {join.x / distance, join.y / distance}, heading = {-axis.y, axis.x};
    const double lead = avd_points_weight(points, p) - avd_points_weight(points, q);
    path->count = 0;
    if (points->weighting != AVD_ADDITIVE || lead == 0) {
        const avd_point origin = avd_add(middle, avd_scale(axis, lead / (2 * distance)));
        return trace_line(plotter, origin, heading, ends, path);
    }
    const hyperbola h = {plotter, middle, avd_scale(axis, lead / 2),
                         avd_scale(heading, sqrt(avd_additive_gap(points, p, q)) / 2), path};
    return trace_hyperbola(&h, distance / 2, ends);
}
