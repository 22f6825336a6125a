/* Vertices and arcs of great circles, drawn in longitude and latitude.
 *
 * The frame's margin takes a tiny cap off each pole. An edge that reaches a cap ends on the frame's
 * side at the longitude that it came along, so the region at the pole is closed along that side. */
#include "incremental/draw/trace.h"

enum {
    PROJECTION_BLOCK = 1 << 13,
    MOST_PIECES = 16,
    DEEPEST = 64
};

/* Chords of the unit sphere below this are rounding noise; it is some nanometres on the ground. */
#define SAME_PLACE 1e-15

/* The longest arc, in radians, that is judged in one piece. */
#define LONGEST_ARC 2.0

static avd_vector unit(avd_vector a) {
    return avd_vector_mix(a, 1 / sqrt(avd_vector_dot(a, a)), a, 0);
}

/* The unit vector of a direction that is given along the globe's axes. */
static avd_vector direction(const avd_globe *globe, avd_point flat, double up) {
    return unit(avd_vector_mix(avd_vector_mix(globe->axes[0], flat.x, globe->axes[1], flat.y), 1,
                               globe->axes[2], up));
}

static bool image_of(const avd_globe *globe, avd_vector v, avd_point *image) {
    const avd_vector chord = avd_vector_mix(v, 1, globe->axes[2], -1);
    const double square = avd_vector_dot(chord, chord);
    if (square < SAME_PLACE * SAME_PLACE) {
        return false;
    }
    *image = (avd_point){avd_quantize(2 * avd_vector_dot(chord, globe->axes[0]) / square),
                         avd_quantize(2 * avd_vector_dot(chord, globe->axes[1]) / square)};
    return true;
}

bool avd_globe_image(const avd_globe *globe, avd_point lonlat, avd_point *image) {
    return image_of(globe, avd_ellipsoid_to_sphere(globe->ellipsoid, lonlat), image);
}

typedef struct projection {
    const avd_globe *globe;
    avd_points *points;
    double sign;
} projection;

static avd_status project_block(void *context, size_t block, size_t worker) {
    (void)worker;
    const projection *job = context;
    const size_t end = (block + 1) * PROJECTION_BLOCK;
    for (size_t i = block * PROJECTION_BLOCK; i < job->points->places.count && i < end; i++) {
        avd_point *place = &job->points->places.items[i];
        const avd_vector v = avd_ellipsoid_to_sphere(job->globe->ellipsoid, *place);
        if (!image_of(job->globe, avd_vector_mix(v, job->sign, v, 0), place)) {
            job->points->numbers.items[i] = AVD_NONE;
        }
    }
    return AVD_OK;
}

void avd_globe_project(avd_globe *globe, const avd_ellipsoid *ellipsoid, avd_point lonlat,
                       bool antipodes, avd_points *points, size_t threads) {
    projection job = {globe, points, antipodes ? -1 : 1};
    const avd_vector first = avd_ellipsoid_to_sphere(ellipsoid, lonlat);
    const avd_vector pole = avd_vector_mix(first, job.sign, first, 0);
    const avd_vector aside = fabs(pole.z) < 0.5 ? (avd_vector){0, 0, 1} : (avd_vector){1, 0, 0};
    const avd_vector x = unit(avd_vector_cross(aside, pole));
    /* The axes are left-handed, because the plane sees the sphere from inside. */
    *globe = (avd_globe){ellipsoid, {x, avd_vector_cross(x, pole), pole}, points->numbers.items[0]};
    const size_t count = points->places.count;
    avd_parallel_for(threads, (count + PROJECTION_BLOCK - 1) / PROJECTION_BLOCK, project_block,
                     &job);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        points->places.items[kept] = points->places.items[i];
        points->numbers.items[kept] = points->numbers.items[i];
        kept += points->numbers.items[i] != AVD_NONE;
    }
    points->places.count = points->numbers.count = kept;
}

/* The centre of the cap that is the image of the circle, or half-plane, through three sites. */
static avd_vector vertex_direction(const avd_plotter *plotter, avd_id p, avd_id q, avd_id r) {
    if (p == AVD_INFINITY || q == AVD_INFINITY) {
        return vertex_direction(plotter, q, r, p);
    }
    if (r == AVD_INFINITY) {
        const avd_point a = plotter->points->places.items[p], b = plotter->points->places.items[q];
        const avd_point left = {a.y - b.y, b.x - a.x};
        return direction(plotter->globe, left,
                         avd_dot(left, avd_dot(a, a) < avd_dot(b, b) ? a : b));
    }
    const avd_focus everywhere = {{0, 0}, INFINITY, 0};
    const avd_straight_vertex v =
        avd_straight_solve(plotter->points, (avd_id[]){p, q, r}, &everywhere);
    const avd_point centre = avd_add(avd_scale(v.base, v.scale), v.offset);
    return direction(plotter->globe, avd_scale(centre, 2),
                     (avd_dot(v.base, v.base) - 1) * v.scale + 2 * avd_dot(v.base, v.offset));
}

/* The direction from q to p on the sphere, without subtracting two nearly equal vectors. */
static avd_vector bisector_normal(const avd_plotter *plotter, avd_id p, avd_id q) {
    const avd_point *at = plotter->points->places.items;
    if (p == AVD_INFINITY) {
        return direction(plotter->globe, avd_scale(at[q], -1), 1);
    }
    if (q == AVD_INFINITY || avd_dot(at[p], at[p]) < avd_dot(at[q], at[q])) {
        const avd_vector opposite = bisector_normal(plotter, q, p);
        return avd_vector_mix(opposite, -1, opposite, 0);
    }
    const avd_point step = avd_sub(at[p], at[q]);
    const double rise = avd_dot(step, avd_add(at[p], at[q]));
    return direction(plotter->globe,
                     avd_sub(avd_scale(step, 1 + avd_dot(at[q], at[q])), avd_scale(at[q], rise)),
                     rise);
}

static avd_point lonlat_of(const avd_plotter *plotter, avd_vector v) {
    avd_point place = avd_ellipsoid_from_sphere(plotter->globe->ellipsoid, v);
    place.x += 360 * ceil((plotter->frame.outer.xmin - place.x) / 360);
    return place;
}

avd_point avd_globe_vertex(const avd_plotter *plotter, const avd_id sites[3]) {
    return lonlat_of(plotter, vertex_direction(plotter, sites[0], sites[1], sites[2]));
}

/* start cos(angle) + ahead sin(angle) */
typedef struct arc {
    const avd_plotter *plotter;
    avd_vector normal, start, ahead;
    avd_point_array *path;
} arc;

typedef struct station {
    double angle;
    avd_point place;
} station;

static station station_at(const arc *a, double angle) {
    return (station){
        angle, lonlat_of(a->plotter, avd_vector_mix(a->start, cos(angle), a->ahead, sin(angle)))};
}

static bool in_cap(const arc *a, avd_point place) {
    return fabs(place.y) >= 90 - a->plotter->frame.margin;
}

/* The step from one longitude to another, the short way round. */
static double eastward(double from, double to) {
    const double step = to - from;
    return step > 180 ? step - 360 : step < -180 ? step + 360 : step;
}

/* Longitude changes one way along an arc, and latitude no faster than the arc's length allows. */
static bool misses_frame(const arc *a, avd_point from, avd_point to, double length) {
    const avd_box frame = a->plotter->frame.outer;
    const double middle = (from.y + to.y) / 2;
    const double reach = avd_max(length / AVD_RADIANS, fabs(to.y - from.y));
    return middle - reach > frame.ymax || middle + reach < frame.ymin ||
           (avd_min(from.x, to.x) > frame.xmax && fabs(to.x - from.x) < 180);
}

/* In radians, with room for a cubic that strays 1.3 times as far as the two probes below. */
static double allowed_stray(const avd_plotter *plotter) {
    return plotter->focus.tolerance / (1.35 * plotter->globe->ellipsoid->semi_major);
}

bool avd_globe_is_straight(const avd_plotter *plotter, avd_point from, avd_point to) {
    const avd_point span = avd_sub(to, from);
    return avd_is_short_span(span) &&
           avd_swerve(span, avd_max(fabs(from.y), fabs(to.y))) <= 8 * allowed_stray(plotter);
}

static int count_pieces(const arc *a, avd_point from, avd_point to, double length) {
    if (length > LONGEST_ARC) {
        return 2;
    }
    if (misses_frame(a, from, to, length)) {
        return 1;
    }
    const double east = eastward(from.x, to.x);
    const bool is_equator = fabs(a->normal.x) + fabs(a->normal.y) < SAME_PLACE * 100;
    if (fabs(east) * AVD_RADIANS > AVD_LARGEST_TURN && !is_equator) {
        return 2;
    }
    /* Two probes, since an arc across the equator bends both ways. */
    const avd_ellipsoid *ellipsoid = a->plotter->globe->ellipsoid;
    double stray = 0;
    for (int i = 1; i <= 2; i++) {
        const avd_point probe = {from.x + east * i / 3, from.y + (to.y - from.y) * i / 3};
        stray = avd_max(stray,
                        fabs(avd_vector_dot(a->normal, avd_ellipsoid_to_sphere(ellipsoid, probe))));
    }
    const double allowed = allowed_stray(a->plotter);
    /* Ends that rounding has put off the circle must not be chased. */
    const double curved = avd_min(stray, fabs(east) * AVD_RADIANS * length);
    return curved <= allowed ? 1 : (int)avd_min(1.05 * sqrt(curved / allowed) + 1, MOST_PIECES);
}

/* Adds the points after `from`, up to and with `to`. */
static avd_status follow(const arc *a, station from, const station *to, int depth) {
    avd_point first = from.place, last = to->place;
    first.x = in_cap(a, first) ? last.x : first.x;
    last.x = in_cap(a, last) ? first.x : last.x;
    const double begin = from.angle, length = to->angle - begin;
    const int pieces = depth < DEEPEST && length > 0 ? count_pieces(a, first, last, length) : 1;
    avd_status status = AVD_OK;
    if (pieces == 1) {
        status = in_cap(a, first) ? avd_path_add(a->path, a->plotter, first) : AVD_OK;
        return status == AVD_OK ? avd_path_add(a->path, a->plotter, last) : status;
    }
    for (int i = 1; i <= pieces && status == AVD_OK; i++) {
        const station next = i < pieces ? station_at(a, begin + length * i / pieces) : *to;
        status = follow(a, from, &next, depth + 1);
        from = next;
    }
    return status;
}

avd_status avd_globe_trace(const avd_plotter *plotter, avd_id p, avd_id q, const avd_end ends[2],
                           avd_point_array *path) {
    const avd_id *from = ends[0].sites, *to = ends[1].sites;
    const avd_vector normal = bisector_normal(plotter, p, q);
    const avd_vector ahead =
        unit(avd_vector_cross(normal, vertex_direction(plotter, from[0], from[1], from[2])));
    const arc a = {plotter, normal, avd_vector_cross(ahead, normal), ahead, path};
    const avd_vector end = vertex_direction(plotter, to[0], to[1], to[2]);
    /* An edge is at most half a circle long, and at least nothing, give or take rounding. */
    double length = atan2(avd_vector_dot(end, a.ahead), avd_vector_dot(end, a.start));
    length += length < -M_PI / 2 ? 2 * M_PI : 0;

    /* The circle is nearest to a pole once in every half turn, and is cut there if in a cap. */
    const bool polar = fabs(normal.z) < 2 * plotter->frame.margin * AVD_RADIANS;
    const double highest = fmod(atan2(a.ahead.z, a.start.z) + 2 * M_PI, M_PI);
    const double cut = polar && highest < length ? highest : 0;
    station stations[] = {{0, ends[0].place}, {length, ends[1].place}};
    path->count = 0;
    avd_status status = avd_path_add(path, plotter, ends[0].place);
    if (status == AVD_OK && cut > 0) {
        const station between = station_at(&a, cut);
        status = follow(&a, stations[0], &between, 0);
        stations[0] = between;
    }
    return status == AVD_OK ? follow(&a, stations[0], &stations[1], 0) : status;
}

/* 1 where a path passes from the east end of its 360 degrees to the west end, -1 the other way. */
static int wraps_at(const avd_point_array *path, size_t i) {
    const double step = i ? path->items[i].x - path->items[i - 1].x : 0;
    return (step < -180) - (step > 180);
}

bool avd_globe_cut(const avd_frame *frame, const avd_point_array *path, avd_point_array *spare,
                   avd_sketch_edge edge, avd_pieces *pieces) {
    int lowest = 0, highest = 0, turn = 0;
    for (size_t i = 0; i < path->count; i++) {
        turn += wraps_at(path, i);
        lowest = turn < lowest ? turn : lowest;
        highest = turn > highest ? turn : highest;
    }
    /* The path is unrolled, and cut once for each turn around the globe that it touches. */
    bool done = avd_array_reserve(spare, path->count);
    for (int shift = lowest; shift <= highest && done; shift++) {
        turn = -shift;
        for (size_t i = 0; i < path->count; i++) {
            turn += wraps_at(path, i);
            spare->items[i] = (avd_point){path->items[i].x + 360.0 * turn, path->items[i].y};
        }
        done = avd_frame_cut(frame, spare->items, path->count, edge, pieces);
    }
    return done;
}
