/* The circle is found along rays from the centre, which are halved until its chords are true. */
#include "job/commands/disc.h"

#include "base/span.h"
#include "job/space/longitude.h"
#include "metric/ellipsoid.h"

enum {
    FIRST_RAYS = 32,
    MOST_HALVINGS = 24,
    BISECTIONS = 56
};

/* A chord lies within this share of the radius from the circle. */
#define CHORD_SHARE 1e-4

typedef struct compass {
    const avd_study *study;
    avd_point center;
    double distance;
    avd_finder *finder; /* of one site at the centre; NULL on the ground */
    const avd_ellipsoid *earth;
    double arc; /* on the ground: the radius, in radians of the conformal sphere */
    avd_shape *outline;
} compass;

/* A convex distance is not symmetric: the disc is the mirror image of a site's own. */
static avd_point planar_point(const compass *c, double angle) {
    const avd_point ray = {cos(angle), sin(angle)};
    double low = 0, high = c->distance;
    while (avd_finder_cost(c->finder, 0, avd_add(c->center, avd_scale(ray, high))) < c->distance) {
        high *= 2;
    }
    for (int i = 0; i < BISECTIONS; i++) {
        const double middle = (low + high) / 2;
        const avd_point place = avd_add(c->center, avd_scale(ray, middle));
        *(avd_finder_cost(c->finder, 0, place) < c->distance ? &low : &high) = middle;
    }
    const bool mirrors = c->study->settings->metric == AVD_METRIC_CONVEX;
    return avd_add(c->center, avd_scale(ray, mirrors ? -high : high));
}

static avd_point point_at(const compass *c, double angle, double near_longitude) {
    if (c->finder) {
        return planar_point(c, angle);
    }
    const avd_vector up = avd_ellipsoid_to_sphere(c->earth, c->center);
    const avd_point meridian = avd_ellipsoid_meridian(c->earth, c->center.x);
    const avd_vector east = {-meridian.y, meridian.x, 0};
    const avd_vector ray = avd_vector_mix(east, cos(angle), avd_vector_cross(up, east), sin(angle));
    avd_point p =
        avd_ellipsoid_from_sphere(c->earth, avd_vector_mix(up, cos(c->arc), ray, sin(c->arc)));
    p.x = avd_nearest_turn(p.x, near_longitude, 360);
    return p;
}

static bool trace(compass *c, double from, double to, int halvings) {
    const avd_point start = c->outline->points.items[c->outline->points.count - 1];
    const avd_point middle = point_at(c, (from + to) / 2, start.x), end = point_at(c, to, middle.x);
    const double radius = c->finder ? avd_length(avd_sub(middle, c->center)) : c->arc / AVD_RADIANS;
    if (halvings == MOST_HALVINGS ||
        avd_distance_to_segment(middle, start, end) <= CHORD_SHARE * radius) {
        return avd_shape_add_point(c->outline, end);
    }
    return trace(c, from, (from + to) / 2, halvings + 1) &&
           trace(c, (from + to) / 2, to, halvings + 1);
}

/* A circle around a pole ends a turn from its start, and is closed through that pole. */
static bool trace_circle(compass *c) {
    const double first = c->finder ? 0 : copysign(M_PI / 2, c->center.y),
                 step = 2 * M_PI / FIRST_RAYS;
    const avd_point start = point_at(c, first, c->center.x);
    bool ok =
        avd_shape_begin_part(c->outline, AVD_PART_SHELL) && avd_shape_add_point(c->outline, start);
    for (int i = 0; ok && i < FIRST_RAYS; i++) {
        ok = trace(c, first + i * step, first + (i + 1) * step, 0);
    }
    if (!ok) {
        return false;
    }
    avd_point *end = &c->outline->points.items[c->outline->points.count - 1];
    if (c->finder || fabs(end->x - start.x) < 180) {
        *end = start;
        return true;
    }
    const double pole = copysign(90, c->center.y);
    *end = (avd_point){start.x + copysign(360, end->x - start.x), start.y};
    return avd_shape_add_point(c->outline, (avd_point){end->x, pole}) &&
           avd_shape_add_point(c->outline, (avd_point){start.x, pole}) &&
           avd_shape_add_point(c->outline, start);
}

/* A circle that leaves both poles inside the disc encloses the rest of the world instead. */
static bool fit_to_globe(const compass *c) {
    const avd_caller *caller = c->study->caller;
    const double west = c->study->space.west;
    const double to_far_pole =
        M_PI / 2 + asin(fabs(avd_ellipsoid_to_sphere(c->earth, c->center).z));
    if (!avd_fit_window(caller, c->outline, west, false)) {
        return false;
    }
    if (c->arc <= to_far_pole) {
        return true;
    }
    avd_shape inside = *c->outline;
    *c->outline = (avd_shape){0};
    const bool ok = (avd_shape_set_box(c->outline, (avd_box){west, -90, west + 360, 90}) ||
                     avd_report_memory(caller->report)) &&
                    avd_combine(caller, AVD_OPERATION_SUBTRACT, c->outline, avd_shape_get(&inside));
    avd_shape_free(&inside);
    return ok;
}

static avd_finder *measure_from(const avd_study *study, avd_point center, avd_id like) {
    avd_site site = avd_default_site();
    if (like != AVD_NONE) {
        avd_sites_get(study->sites, like, &site);
    }
    const avd_part part = {AVD_PART_POINTS, &center, 1};
    site = (avd_site){sizeof site, &part, 1, 1, 0, 0, site.major, site.minor, site.angle};
    avd_options options = avd_default_options();
    options.metric = study->metric;
    avd_sites *sites = NULL;
    avd_finder *finder = NULL;
    if (avd_sites_create(&sites, NULL) == AVD_OK && avd_sites_add(sites, &site, NULL) == AVD_OK) {
        avd_finder_create(sites, &options, &finder, NULL);
    }
    avd_sites_free(sites);
    return finder;
}

bool avd_draw_disc(const avd_study *study, avd_point center, avd_contact contact, avd_shape *disc) {
    if (!(contact.distance > 0)) {
        return true;
    }
    compass c = {.study = study,
                 .center = center,
                 .distance = contact.distance,
                 .earth = avd_metric_ellipsoid(study->metric),
                 .outline = disc};
    if (c.earth) {
        c.arc = contact.distance / avd_ellipsoid_scale(c.earth, center.y);
    } else {
        c.finder = measure_from(study, center, contact.site);
    }
    const bool ok = ((c.earth || c.finder) && trace_circle(&c)) || avd_report_memory(study->report);
    avd_finder_free(c.finder);
    avd_shape_finish(disc);
    return ok && avd_repair_polygons(study->caller, disc, NULL) && (!c.earth || fit_to_globe(&c));
}
