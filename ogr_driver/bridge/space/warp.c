/* A warp is up to three steps, run forwards or backwards: GDAL's change of CRS, a change of
 * angular unit, and the local projection. */
#include "bridge/space/warp.h"

#include "base/span.h"
#include "bridge/space/longitude.h"

#include <cpl_string.h>
#include <proj.h>

enum {
    BATCH = 256,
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

struct avd_warp {
    bool outward, gives_angles;
    OGRCoordinateTransformationH change;
    double degrees; /* in one unit of the space's geographic CRS; 1 in a PLANE */
    PJ_CONTEXT *context;
    PJ *local;
    double west;
    double turn;   /* 360 degrees in the image's unit, or 0 if it has no longitudes */
    double anchor; /* outward: longitudes come out within half a turn of this; NAN: of their own */
};

void avd_warp_free(avd_warp *warp) {
    if (warp) {
        OCTDestroyCoordinateTransformation(warp->change);
        proj_destroy(warp->local);
        if (warp->context) {
            proj_context_destroy(warp->context);
        }
        free(warp);
    }
}

static bool add_change(avd_warp *warp, OGRSpatialReferenceH from, OGRSpatialReferenceH to,
                       avd_report *report) {
    static const char *const sameness[] = {"IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES",
                                           "CRITERION=EQUIVALENT_EXCEPT_AXIS_ORDER_GEOGCRS", NULL};
    if (!from || !to || OSRIsSameEx(from, to, sameness)) {
        return true;
    }
    warp->change = OCTNewCoordinateTransformation(from, to);
    return warp->change || avd_report_gdal(report, "cannot reproject from %s to %s",
                                           OSRGetName(from), OSRGetName(to));
}

/* PROJ's sterea goes by way of the sphere that fits best at the centre, which is the one that
 * avd_space_local_scale assumes. Around a pole the plain form does so too. */
static bool add_local(avd_warp *warp, const avd_space *space, avd_report *report) {
    warp->context = proj_context_create();
    if (warp->context) {
        proj_log_level(warp->context, PJ_LOG_NONE);
        warp->local = proj_create(warp->context,
                                  CPLSPrintf("+proj=%s +lon_0=%.17g +lat_0=%.17g +a=%.17g +f=%.17g",
                                             fabs(space->center.y) == 90 ? "stere" : "sterea",
                                             remainder(space->center.x, 360), space->center.y,
                                             space->semi_major, space->flattening));
    }
    return warp->local || avd_report_fail(report, "PROJ cannot set up a local projection");
}

static avd_warp *create(const avd_space *space, OGRSpatialReferenceH from, OGRSpatialReferenceH to,
                        avd_report *report) {
    avd_warp *warp = calloc(1, sizeof *warp);
    if (!warp) {
        (void)avd_report_memory(report);
        return NULL;
    }
    warp->degrees = space->kind == AVD_SPACE_PLANE ? 1 : avd_crs_degrees(space->lonlat);
    warp->west = space->west;
    warp->anchor = NAN;
    if (!add_change(warp, from, to, report) ||
        (space->kind == AVD_SPACE_LOCAL && !add_local(warp, space, report))) {
        avd_warp_free(warp);
        return NULL;
    }
    return warp;
}

static OGRSpatialReferenceH base_crs(const avd_space *space) {
    return space->kind == AVD_SPACE_PLANE ? space->source : space->lonlat;
}

avd_warp *avd_warp_into(const avd_space *space, OGRSpatialReferenceH crs, avd_report *report) {
    avd_warp *warp = create(space, crs ? crs : space->source, base_crs(space), report);
    if (warp && space->kind == AVD_SPACE_GROUND) {
        warp->gives_angles = true;
        warp->turn = 360;
    }
    return warp;
}

avd_warp *avd_warp_from_degrees(const avd_space *space, avd_report *report) {
    avd_warp *warp = create(space, NULL, NULL, report);
    if (warp) {
        warp->degrees = 1;
    }
    return warp;
}

avd_warp *avd_warp_out(const avd_space *space, avd_report *report) {
    avd_warp *warp = create(space, base_crs(space), space->output, report);
    if (!warp) {
        return NULL;
    }
    warp->outward = true;
    warp->gives_angles = avd_crs_degrees(space->output) != 0;
    if (warp->change && warp->gives_angles) {
        avd_point middle = space->center;
        if (space->kind == AVD_SPACE_PLANE && avd_warp_points(warp, &middle, 1)) {
            warp->anchor = middle.x;
        }
        warp->turn = 360 / avd_crs_degrees(space->output);
    }
    return warp;
}

bool avd_warp_is_identity(const avd_warp *warp) {
    return !warp->change && !warp->local && warp->degrees == 1;
}

static double nearest_turn(double longitude, double anchor, double turn) {
    return turn == 0 ? longitude : longitude + turn * round((anchor - longitude) / turn);
}

static bool change_batch(const avd_warp *warp, avd_point *points, int count) {
    double x[BATCH], y[BATCH];
    int done[BATCH];
    for (int i = 0; i < count; i++) {
        x[i] = points[i].x;
        y[i] = points[i].y;
    }
    bool ok = OCTTransformEx(warp->change, count, x, y, NULL, done);
    for (int i = 0; ok && i < count; i++) {
        if (warp->outward) {
            const double own = points[i].x * warp->degrees * warp->turn / 360;
            x[i] = nearest_turn(x[i], isnan(warp->anchor) ? own : warp->anchor, warp->turn);
        }
        points[i] = (avd_point){x[i], y[i]};
        ok = done[i];
    }
    return ok;
}

static bool change_crs(const avd_warp *warp, avd_point *points, size_t count) {
    bool ok = true;
    for (size_t i = 0; ok && warp->change && i < count; i += BATCH) {
        ok = change_batch(warp, points + i, count - i < BATCH ? (int)(count - i) : BATCH);
    }
    return ok;
}

static avd_point step_in(const avd_warp *warp, avd_point p) {
    p = avd_scale(p, warp->degrees);
    if (warp->local) {
        const PJ_COORD image =
            proj_trans(warp->local, PJ_FWD,
                       proj_coord(remainder(p.x, 360) * AVD_RADIANS, p.y * AVD_RADIANS, 0, 0));
        p = (avd_point){image.xy.x, image.xy.y};
    }
    return p;
}

static avd_point step_out(const avd_warp *warp, avd_point p) {
    if (warp->local) {
        const PJ_COORD image = proj_trans(warp->local, PJ_INV, proj_coord(p.x, p.y, 0, 0));
        p = (avd_point){nearest_turn(image.lp.lam / AVD_RADIANS, warp->west + 180, 360),
                        image.lp.phi / AVD_RADIANS};
        p = warp->change ? p : avd_close_inset(p, warp->west);
    }
    return (avd_point){p.x / warp->degrees, p.y / warp->degrees};
}

bool avd_warp_points(avd_warp *warp, avd_point *points, size_t count) {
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

double avd_warp_side(avd_warp *warp, avd_box box) {
    const int steps = 4;
    avd_box image = avd_box_empty();
    for (int row = 0; row <= steps; row++) {
        for (int column = 0; column <= steps; column++) {
            avd_point p = {box.xmin + (box.xmax - box.xmin) * column / steps,
                           box.ymin + (box.ymax - box.ymin) * row / steps};
            if (avd_warp_points(warp, &p, 1)) {
                p.x = isfinite(image.xmin) ? nearest_turn(p.x, image.xmin, warp->turn) : p.x;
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
    avd_warp *warp;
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

/* Adds the image of the segment from a to b, whose start is the last point so far. */
static bool trace_segment(const tracer *t, avd_point a, avd_point b, int halvings) {
    const avd_point start = t->image->points.items[t->image->points.count - 1];
    avd_point probes[] = {avd_lerp(a, b, 1.0 / 3), avd_lerp(a, b, 2.0 / 3), b};
    if (!avd_warp_points(t->warp, probes, 3)) {
        return false;
    }
    for (int i = 0; i < 3; i++) {
        probes[i].x = nearest_turn(probes[i].x, i ? probes[i - 1].x : start.x, t->turn);
    }
    const double smallest_tear = t->warp->gives_angles ? TEAR_DEGREES : TEAR_LENGTH;
    if (is_straight(start, probes, t->slack) ||
        (halvings >= ENOUGH_HALVINGS && avd_length(avd_sub(probes[2], start)) < smallest_tear)) {
        return avd_shape_add_point(t->image, probes[2]);
    }
    const avd_point middle = avd_lerp(a, b, 0.5);
    return halvings < MOST_HALVINGS && trace_segment(t, a, middle, halvings + 1) &&
           trace_segment(t, middle, b, halvings + 1);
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
        start.x = nearest_turn(start.x, t->anchor, t->turn);
    }
    bool ok = avd_shape_add_point(t->image, start);
    for (size_t i = 0; ok && i + 1 < part->count; i++) {
        const size_t at = (first + i) % (part->count - 1);
        ok = trace_segment(t, part->points[at], part->points[at + 1], 0);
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
        t->anchor = avd_box_middle(avd_parts_bounds(&shell, 1)).x;
    }
    return true;
}

bool avd_warp_parts(avd_warp *warp, const avd_part *parts, size_t count, double slack,
                    avd_shape *image) {
    tracer t = {.warp = warp,
                .slack = avd_max(slack, warp->gives_angles ? FINEST_DEGREES : FINEST_LENGTH),
                .image = image,
                .turn = warp->outward ? 0 : warp->turn,
                .anchor = NAN};
    avd_shape_restart(image);
    bool ok = true;
    for (const avd_part *part = parts; ok && part < parts + count; part++) {
        const bool stays_straight = !warp->change && !warp->local;
        ok = avd_shape_begin_part(image, part->kind) &&
             (part->kind == AVD_PART_POINTS || stays_straight ? trace_points(&t, part)
              : part->kind == AVD_PART_LINE                   ? trace_chain(&t, part, 0)
                                                              : trace_ring(&t, part));
    }
    avd_shape_finish(image);
    return ok;
}
