/* A warp is up to three steps, run forwards or backwards: the host's change of CRS, a change of
 * angular unit, and the local projection. */
#include "job/space/warp.h"

#include "job/space/longitude.h"

enum {
    BATCH = 2048,
    SEGMENTS_AT_ONCE = 128,
    /* After this many halvings only a jump as wide as a tear is followed further, and one that is
     * still there at the most is a tear. */
    ENOUGH_HALVINGS = 16,
    MOST_HALVINGS = 40
};

/* The finest slack, in a CRS's units and in degrees: about where PROJ's own rounding begins. */
#define FINEST_LENGTH 1e-5
#define FINEST_DEGREES 1e-10

/* Smaller jumps, as between the zones of a datum shift, are bridged. */
#define TEAR_LENGTH 2000
#define TEAR_DEGREES 0.02

static avd_warp without_change(const avd_space *space) {
    const bool is_local = space->kind == AVD_SPACE_LOCAL;
    return (avd_warp){.caller = space->caller,
                      .degrees = space->kind == AVD_SPACE_PLANE ? 1 : space->lonlat->degrees,
                      .is_local = is_local,
                      .local = is_local ? avd_local_of(space) : (avd_local){0},
                      .west = space->west,
                      .anchor = NAN};
}

static bool add_change(avd_warp *warp, const avd_crs *from, const avd_crs *to) {
    if (!from || !to || from == to) {
        return true;
    }
    warp->from = from;
    warp->to = to;
    return avd_reproject(warp->caller, from, to, NULL, 0);
}

bool avd_warp_into(const avd_space *space, const avd_crs *crs, avd_warp *warp) {
    *warp = without_change(space);
    if (space->kind == AVD_SPACE_GROUND) {
        warp->gives_angles = true;
        warp->turn = 360;
    }
    return add_change(warp, crs ? crs : space->source, avd_space_base(space));
}

avd_warp avd_warp_from_degrees(const avd_space *space) {
    avd_warp warp = without_change(space);
    warp.degrees = 1;
    return warp;
}

bool avd_warp_out(const avd_space *space, avd_warp *warp) {
    *warp = without_change(space);
    warp->outward = true;
    warp->gives_angles = avd_crs_degrees(space->output) != 0;
    if (!add_change(warp, avd_space_base(space), space->output)) {
        return false;
    }
    if (warp->to && warp->gives_angles) {
        avd_point middle = space->center;
        if (space->kind == AVD_SPACE_PLANE && avd_warp_points(warp, &middle, 1)) {
            warp->anchor = middle.x;
        }
        warp->turn = 360 / space->output->degrees;
    }
    return true;
}

bool avd_warp_is_identity(const avd_warp *warp) {
    return !warp->to && !warp->is_local && warp->degrees == 1;
}

static bool change_batch(const avd_warp *warp, avd_point *points, size_t count) {
    double anchors[BATCH];
    const bool turns = warp->outward && warp->turn != 0;
    for (size_t i = 0; turns && i < count; i++) {
        anchors[i] =
            isnan(warp->anchor) ? points[i].x * warp->degrees * warp->turn / 360 : warp->anchor;
    }
    const bool ok = avd_reproject(warp->caller, warp->from, warp->to, points, count);
    for (size_t i = 0; turns && i < count; i++) {
        points[i].x = avd_nearest_turn(points[i].x, anchors[i], warp->turn);
    }
    return ok;
}

static bool change_crs(const avd_warp *warp, avd_point *points, size_t count) {
    bool ok = true;
    for (size_t i = 0; ok && warp->to && i < count; i += BATCH) {
        ok = change_batch(warp, points + i, count - i < BATCH ? count - i : BATCH);
    }
    return ok;
}

static avd_point step_in(const avd_warp *warp, avd_point p) {
    p = avd_scale(p, warp->degrees);
    return !warp->is_local                    ? p
           : fabs(p.y) <= 90 + FINEST_DEGREES ? avd_local_project(&warp->local, p)
                                              : (avd_point){NAN, NAN};
}

static avd_point step_out(const avd_warp *warp, avd_point p) {
    if (warp->is_local) {
        p = avd_local_unproject(&warp->local, p);
        p.x = avd_nearest_turn(p.x, warp->west + 180, 360);
        p = warp->to ? p : avd_close_inset(p, warp->west);
    }
    return (avd_point){p.x / warp->degrees, p.y / warp->degrees};
}

bool avd_warp_points(const avd_warp *warp, avd_point *points, size_t count) {
    bool ok = warp->outward || change_crs(warp, points, count);
    for (size_t i = 0; ok && i < count; i++) {
        points[i] = warp->outward ? step_out(warp, points[i]) : step_in(warp, points[i]);
    }
    ok = ok && (!warp->outward || change_crs(warp, points, count));
    for (size_t i = 0; ok && i < count; i++) {
        ok = isfinite(points[i].x) && isfinite(points[i].y);
    }
    return ok;
}

double avd_warp_side(const avd_warp *warp, avd_box box) {
    const int steps = 4;
    avd_box image = avd_box_empty();
    for (int row = 0; row <= steps; row++) {
        for (int column = 0; column <= steps; column++) {
            avd_point p = {box.xmin + (box.xmax - box.xmin) * column / steps,
                           box.ymin + (box.ymax - box.ymin) * row / steps};
            if (avd_warp_points(warp, &p, 1)) {
                p.x = isfinite(image.xmin) ? avd_nearest_turn(p.x, image.xmin, warp->turn) : p.x;
                avd_box_include(&image, p);
            }
        }
    }
    if (!isfinite(image.xmin)) {
        return 0;
    }
    const double widest = avd_clamp(0, image.ymin, image.ymax);
    const double shrink = warp->turn != 0 ? cos(2 * M_PI * widest / warp->turn) : 1;
    return avd_max((image.xmax - image.xmin) * shrink, image.ymax - image.ymin);
}

typedef struct tracer {
    const avd_warp *warp;
    double slack;
    avd_shape *image;
    double turn;   /* by which longitudes are moved to run on; outward they have their place */
    double anchor; /* the longitude that the next part should start near, or NAN */
} tracer;

/* Two probes off the middle see an S-bend too. Probes that crowd at the ends betray a jump. */
static bool is_straight(avd_point start, const avd_point *probes, double slack) {
    const double longest = avd_length(avd_sub(probes[2], start)) * 2 / 3 + slack;
    bool straight = true;
    for (int i = 0; i < 3; i++) {
        /* A parabola is 9/8 as far from its chord in the middle as at the probes. */
        straight = straight &&
                   avd_distance_to_segment(probes[i], start, probes[2]) <= slack * 8 / 9 &&
                   avd_length(avd_sub(probes[i], i ? probes[i - 1] : start)) <= longest;
    }
    return straight;
}

static void place_probes(avd_point a, avd_point b, avd_point *probes) {
    probes[0] = avd_lerp(a, b, 1.0 / 3);
    probes[1] = avd_lerp(a, b, 2.0 / 3);
    probes[2] = b;
}

/* Adds the image of the segment from a to b, whose start is the last point so far. It is given the
 * images of its probes. */
static bool trace_segment(const tracer *t, avd_point a, avd_point b, avd_point *probes,
                          int halvings) {
    const avd_point start = t->image->points.items[t->image->points.count - 1];
    for (int i = 0; i < 3; i++) {
        probes[i].x = avd_nearest_turn(probes[i].x, i ? probes[i - 1].x : start.x, t->turn);
    }
    const double smallest_tear = t->warp->gives_angles ? TEAR_DEGREES : TEAR_LENGTH;
    if (is_straight(start, probes, t->slack) ||
        (halvings >= ENOUGH_HALVINGS && avd_length(avd_sub(probes[2], start)) < smallest_tear)) {
        return avd_shape_add_point(t->image, probes[2]);
    }
    const avd_point middle = avd_lerp(a, b, 0.5);
    avd_point halves[6];
    place_probes(a, middle, halves);
    place_probes(middle, b, halves + 3);
    return halvings < MOST_HALVINGS && avd_warp_points(t->warp, halves, 6) &&
           trace_segment(t, a, middle, halves, halvings + 1) &&
           trace_segment(t, middle, b, halves + 3, halvings + 1);
}

static bool trace_points(const tracer *t, const avd_part *part) {
    bool ok = true;
    for (size_t i = 0; ok && i < part->count; i++) {
        ok = avd_shape_add_point(t->image, part->points[i]);
    }
    return ok &&
           avd_warp_points(t->warp, t->image->points.items + t->image->points.count - part->count,
                           part->count);
}

/* Traces a line from its start, or a ring from its point `first`. */
static bool trace_chain(const tracer *t, const avd_part *part, size_t first) {
    avd_point start = part->points[first];
    if (!avd_warp_points(t->warp, &start, 1)) {
        return false;
    }
    if (part->kind == AVD_PART_HOLE && !isnan(t->anchor)) {
        start.x = avd_nearest_turn(start.x, t->anchor, t->turn);
    }
    bool ok = avd_shape_add_point(t->image, start);
    const size_t segments = part->count - 1;
    for (size_t done = 0; ok && done < segments; done += SEGMENTS_AT_ONCE) {
        const size_t count =
            segments - done < SEGMENTS_AT_ONCE ? segments - done : SEGMENTS_AT_ONCE;
        avd_point probes[3 * SEGMENTS_AT_ONCE];
        for (size_t i = 0; i < count; i++) {
            const avd_point *ends = part->points + (first + done + i) % segments;
            place_probes(ends[0], ends[1], probes + 3 * i);
        }
        ok = avd_warp_points(t->warp, probes, 3 * count);
        for (size_t i = 0; ok && i < count; i++) {
            const avd_point *ends = part->points + (first + done + i) % segments;
            ok = trace_segment(t, ends[0], ends[1], probes + 3 * i, 0);
        }
    }
    return ok;
}

/* A ring around a pole ends a turn from its start. Started at its point nearest the pole, it can
 * be closed along two meridians without crossing itself. */
static bool trace_around_pole(const tracer *t, const avd_part *ring) {
    size_t first = 0;
    double highest = 0;
    for (size_t i = 0; i + 1 < ring->count; i++) {
        avd_point p = ring->points[i];
        if (avd_warp_points(t->warp, &p, 1) && fabs(p.y) > fabs(highest)) {
            highest = p.y;
            first = i;
        }
    }
    avd_shape *image = t->image;
    image->points.count -= image->parts.items[image->parts.count - 1].count;
    image->parts.items[image->parts.count - 1].count = 0;
    const size_t begin = image->points.count;
    if (!trace_chain(t, ring, first)) {
        return false;
    }
    const avd_point start = image->points.items[begin];
    const avd_point end = image->points.items[image->points.count - 1];
    const double pole = copysign(t->turn / 4, highest);
    return avd_shape_add_point(image, (avd_point){end.x, pole}) &&
           avd_shape_add_point(image, (avd_point){start.x, pole}) &&
           avd_shape_add_point(image, start);
}

static bool trace_ring(tracer *t, const avd_part *ring) {
    const size_t begin = t->image->points.count;
    if (!trace_chain(t, ring, 0)) {
        return false;
    }
    avd_point *start = &t->image->points.items[begin];
    avd_point *end = &t->image->points.items[t->image->points.count - 1];
    if (t->turn != 0 && fabs(end->x - start->x) > t->turn / 2) {
        if (!trace_around_pole(t, ring)) {
            return false;
        }
    } else {
        *end = *start;
    }
    if (ring->kind == AVD_PART_SHELL) {
        const avd_part shell = {ring->kind, t->image->points.items + begin,
                                t->image->points.count - begin};
        t->anchor = avd_box_centre(avd_parts_bounds(&shell, 1)).x;
    }
    return true;
}

bool avd_warp_geometry(const avd_warp *warp, avd_geometry geometry, double slack,
                       avd_shape *image) {
    tracer t = {.warp = warp,
                .slack = avd_max(slack, warp->gives_angles ? FINEST_DEGREES : FINEST_LENGTH),
                .image = image,
                .turn = warp->outward ? 0 : warp->turn,
                .anchor = NAN};
    avd_shape_restart(image);
    bool ok = true;
    for (const avd_part *part = geometry.parts; ok && part < geometry.parts + geometry.count;
         part++) {
        const bool stays_straight = !warp->to && !warp->is_local;
        ok = avd_shape_begin_part(image, part->kind) &&
             (part->kind == AVD_PART_POINTS || stays_straight ? trace_points(&t, part)
              : part->kind == AVD_PART_LINE                   ? trace_chain(&t, part, 0)
                                                              : trace_ring(&t, part));
    }
    avd_shape_finish(image);
    return ok;
}

bool avd_warp_view(const avd_warp *warp, avd_geometry *geometry, double slack, avd_shape *image) {
    if (avd_warp_is_identity(warp)) {
        return true;
    }
    const bool ok = avd_warp_geometry(warp, *geometry, slack, image);
    *geometry = ok ? avd_shape_get(image) : (avd_geometry){0};
    return ok;
}

bool avd_warp_across_seam(const avd_warp *warp, avd_geometry *geometry, double slack,
                          avd_shape *image) {
    const avd_geometry given = *geometry;
    if (avd_warp_view(warp, geometry, slack, image) || !warp->is_local) {
        return geometry->count == given.count;
    }
    avd_warp around = *warp;
    const avd_point middle = avd_box_centre(avd_geometry_bounds(given));
    around.west = step_out(warp, middle).x * warp->degrees - 180;
    *geometry = given;
    return avd_warp_view(&around, geometry, slack, image);
}
