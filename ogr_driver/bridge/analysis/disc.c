/* The rim is found along rays from the centre, which are halved until its chords are true. */
#include "bridge/analysis/disc.h"

#include "base/span.h"
#include "bridge/space/longitude.h"

#include <avd/finder.h>
#include <geodesic.h>

enum {
    FIRST_RAYS = 32,
    MOST_HALVINGS = 24,
    BISECTIONS = 56
};

/* A chord lies within this share of the radius of the rim. */
#define RIM_SHARE 1e-4

typedef struct compass {
    const avd_study *study;
    avd_point center;
    double distance;
    avd_finder *finder; /* of one site at the centre; NULL on the ground */
    struct geod_geodesic earth;
    avd_shape rim;
} compass;

/* A convex distance is not symmetric: the disc is the mirror image of a site's own. */
static avd_point planar_rim(const compass *c, double angle) {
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

static avd_point rim_at(const compass *c, double angle, double near_longitude) {
    if (c->finder) {
        return planar_rim(c, angle);
    }
    avd_point p;
    geod_direct(&c->earth, c->center.y, c->center.x, 90 - angle / AVD_RADIANS, c->distance, &p.y,
                &p.x, NULL);
    p.x += 360 * round((near_longitude - p.x) / 360);
    return p;
}

static bool trace(compass *c, double from, double to, int halvings) {
    const avd_point start = c->rim.points.items[c->rim.points.count - 1];
    const avd_point middle = rim_at(c, (from + to) / 2, start.x), end = rim_at(c, to, middle.x);
    const double radius = c->finder ? avd_length(avd_sub(middle, c->center))
                                    : c->distance / (c->earth.a * AVD_RADIANS);
    if (halvings == MOST_HALVINGS ||
        avd_distance_to_segment(middle, start, end) <= RIM_SHARE * radius) {
        return avd_shape_add_point(&c->rim, end);
    }
    return trace(c, from, (from + to) / 2, halvings + 1) &&
           trace(c, (from + to) / 2, to, halvings + 1);
}

/* A rim around a pole ends a turn from its start, and is closed through that pole. */
static bool trace_rim(compass *c) {
    const double first = c->finder ? 0 : copysign(M_PI / 2, c->center.y),
                 step = 2 * M_PI / FIRST_RAYS;
    const avd_point start = rim_at(c, first, c->center.x);
    bool ok = avd_shape_begin_part(&c->rim, AVD_PART_SHELL) && avd_shape_add_point(&c->rim, start);
    for (int i = 0; ok && i < FIRST_RAYS; i++) {
        ok = trace(c, first + i * step, first + (i + 1) * step, 0);
    }
    if (!ok) {
        return false;
    }
    avd_point *end = &c->rim.points.items[c->rim.points.count - 1];
    if (c->finder || fabs(end->x - start.x) < 180) {
        *end = start;
        return true;
    }
    const double pole = copysign(90, c->center.y);
    *end = (avd_point){start.x + copysign(360, end->x - start.x), start.y};
    return avd_shape_add_point(&c->rim, (avd_point){end->x, pole}) &&
           avd_shape_add_point(&c->rim, (avd_point){start.x, pole}) &&
           avd_shape_add_point(&c->rim, start);
}

/* A rim that leaves both poles inside the disc encloses the rest of the world instead. */
static OGRGeometryH fit_to_globe(const compass *c, OGRGeometryH inside) {
    const double west = c->study->space.west;
    double to_far_pole;
    geod_inverse(&c->earth, c->center.y, 0, copysign(90, -c->center.y), 0, &to_far_pole, NULL,
                 NULL);
    OGRGeometryH fitted = avd_fit_window(inside, west, false);
    if (!fitted || c->distance <= to_far_pole) {
        return fitted;
    }
    OGRGeometryH world = avd_box_polygon((avd_box){west, -90, west + 360, 90});
    OGRGeometryH rest = OGR_G_Difference(world, fitted);
    OGR_G_DestroyGeometry(world);
    OGR_G_DestroyGeometry(fitted);
    return rest;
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

OGRGeometryH avd_draw_disc(const avd_study *study, avd_point center, avd_contact contact) {
    OGRGeometryH disc = OGR_G_CreateGeometry(wkbMultiPolygon);
    if (!(contact.distance > 0)) {
        return disc;
    }
    const bool on_ground = study->space.kind == AVD_SPACE_GROUND;
    compass c = {.study = study, .center = center, .distance = contact.distance};
    if (on_ground) {
        geod_init(&c.earth, study->space.semi_major, study->space.flattening);
    } else {
        c.finder = measure_from(study, center, contact.site);
    }
    bool ok = (on_ground || c.finder) && trace_rim(&c);
    avd_shape_finish(&c.rim);
    ok = ok && avd_shape_repair(&c.rim) == AVD_SHAPE_OK;
    avd_add_polygons(disc, c.rim.parts.items, ok ? c.rim.parts.count : 0);
    if (!ok || on_ground) {
        OGRGeometryH fitted = ok ? fit_to_globe(&c, disc) : NULL;
        OGR_G_DestroyGeometry(disc);
        disc = fitted;
    }
    avd_finder_free(c.finder);
    avd_shape_clear(&c.rim);
    return disc;
}
