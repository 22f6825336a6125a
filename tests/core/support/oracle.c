#include "support/oracle.h"

#include "support/random.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define DEGREE (M_PI / 180)

avd_status oracle_metric(const oracle_distance *distance, avd_metric **metric, avd_error *error) {
    switch (distance->kind) {
    case ORACLE_MANHATTAN:
        return avd_metric_manhattan(distance->rotation, metric, error);
    case ORACLE_CHEBYSHEV:
        return avd_metric_chebyshev(distance->rotation, metric, error);
    case ORACLE_LP:
        return avd_metric_lp(distance->p, distance->rotation, metric, error);
    case ORACLE_CONVEX:
        return avd_metric_convex(distance->shape, distance->shape_count, distance->rotation, metric,
                                 error);
    case ORACLE_ELLIPSE:
        return avd_metric_ellipse(metric, error);
    case ORACLE_KARLSRUHE:
        return avd_metric_karlsruhe(distance->center, metric, error);
    case ORACLE_GROUND:
        return avd_metric_ground(ORACLE_RADIUS, 0, metric, error);
    default:
        *metric = NULL;
        return AVD_OK;
    }
}

static double shape_factor(const oracle_distance *d, double x, double y) {
    double largest = 0;
    for (size_t i = 0; i < d->shape_count; i++) {
        const avd_point a = d->shape[i], b = d->shape[(i + 1) % d->shape_count];
        largest = fmax(largest, (x * (b.y - a.y) - y * (b.x - a.x)) / (a.x * b.y - a.y * b.x));
    }
    return largest;
}

/* One site under one distance. */
typedef struct ruler {
    const oracle_distance *distance;
    avd_site site;
    double cosine, sine;
} ruler;

static ruler ruler_of(const oracle *o, avd_id id) {
    ruler r = {&o->distance, avd_default_site(), 0, 0};
    avd_sites_get(o->sites, id, &r.site);
    const double angle = o->distance.kind == ORACLE_ELLIPSE ? r.site.angle : o->distance.rotation;
    r.cosine = cos(angle * DEGREE);
    r.sine = sin(angle * DEGREE);
    return r;
}

static double norm_of(const ruler *r, double dx, double dy) {
    const double x = dx * r->cosine + dy * r->sine, y = dy * r->cosine - dx * r->sine;
    const double larger = fmax(fabs(x), fabs(y)), p = r->distance->p;
    switch (r->distance->kind) {
    case ORACLE_MANHATTAN:
        return fabs(x) + fabs(y);
    case ORACLE_CHEBYSHEV:
        return larger;
    case ORACLE_LP:
        return larger == 0 ? 0 : larger * pow(1 + pow(fmin(fabs(x), fabs(y)) / larger, p), 1 / p);
    case ORACLE_CONVEX:
        return shape_factor(r->distance, x, y);
    case ORACLE_ELLIPSE:
        return hypot(x / r->site.major, y / r->site.minor);
    default:
        return sqrt(dx * dx + dy * dy);
    }
}

static double karlsruhe(avd_point center, avd_point a, avd_point b) {
    const double r = hypot(a.x - center.x, a.y - center.y),
                 s = hypot(b.x - center.x, b.y - center.y);
    const double turn =
        atan2(a.y - center.y, a.x - center.x) - atan2(b.y - center.y, b.x - center.x);
    return fmin(r + s, fmin(r, s) * fabs(remainder(turn, 2 * M_PI)) + fabs(r - s));
}

static double haversine(avd_point a, avd_point b) {
    const double north = sin((a.y - b.y) * DEGREE / 2), east = sin((a.x - b.x) * DEGREE / 2);
    const double south = sin((a.y + b.y) * DEGREE / 2), west = cos((a.x - b.x) * DEGREE / 2);
    const double parallels = fabs(cos(a.y * DEGREE) * cos(b.y * DEGREE));
    return 2 * ORACLE_RADIUS *
           atan2(sqrt(north * north + parallels * east * east),
                 sqrt(south * south + parallels * west * west));
}

/* From the point at share t of a segment. */
static double distance_along(const ruler *r, avd_point a, avd_point b, double t, avd_point place) {
    const avd_point step = {(b.x - a.x) * t, (b.y - a.y) * t};
    if (r->distance->kind == ORACLE_GROUND) {
        return haversine((avd_point){a.x + step.x, a.y + step.y}, place);
    }
    return r->distance->kind == ORACLE_KARLSRUHE
               ? karlsruhe(r->distance->center, a, place)
               : norm_of(r, place.x - a.x - step.x, place.y - a.y - step.y);
}

static double golden_minimum(const ruler *r, avd_point a, avd_point b, double low, double high,
                             avd_point place) {
    const double share = (sqrt(5) - 1) / 2;
    double near = distance_along(r, a, b, high - share * (high - low), place);
    double far = distance_along(r, a, b, low + share * (high - low), place);
    for (int i = 0; i < 70; i++) {
        if (near < far) {
            high = low + share * (high - low);
            far = near;
            near = distance_along(r, a, b, high - share * (high - low), place);
        } else {
            low = high - share * (high - low);
            near = far;
            far = distance_along(r, a, b, low + share * (high - low), place);
        }
    }
    return fmin(near, far);
}

/* A norm is convex along a segment. Ground distance has one hollow at most in each ten degrees. */
static double segment_distance(const ruler *r, avd_point a, avd_point b, avd_point place) {
    const double dx = b.x - a.x, dy = b.y - a.y;
    if (r->distance->kind == ORACLE_EUCLIDEAN) {
        const double t = ((place.x - a.x) * dx + (place.y - a.y) * dy) / (dx * dx + dy * dy);
        return distance_along(r, a, b, fmin(fmax(t, 0), 1), place);
    }
    const int parts = r->distance->kind == ORACLE_GROUND ? 1 + (int)(hypot(dx, dy) / 10) : 1;
    double least = fmin(distance_along(r, a, b, 0, place), distance_along(r, a, b, 1, place));
    for (int i = 0; i < parts; i++) {
        least = fmin(least, golden_minimum(r, a, b, (double)i / parts, (i + 1.0) / parts, place));
    }
    return least;
}

static int winding_of(avd_part ring, avd_point place) {
    int winding = 0;
    for (size_t i = 1; i < ring.count; i++) {
        const avd_point a = ring.points[i - 1], b = ring.points[i];
        if ((a.y > place.y) != (b.y > place.y) &&
            place.x - a.x < (place.y - a.y) / (b.y - a.y) * (b.x - a.x)) {
            winding += b.y > a.y ? 1 : -1;
        }
    }
    return winding;
}

double oracle_site_distance(const oracle *o, avd_id site, avd_point place) {
    const ruler r = ruler_of(o, site);
    const int turns = o->distance.kind == ORACLE_GROUND;
    double least = INFINITY;
    int winding = 0;
    for (size_t i = 0; i < r.site.part_count; i++) {
        const avd_part part = avd_sites_part(o->sites, site, i);
        for (size_t j = part.kind != AVD_PART_POINTS; j < part.count; j++) {
            const avd_point p = part.points[j];
            least = fmin(least, part.kind == AVD_PART_POINTS
                                    ? distance_along(&r, p, p, 0, place)
                                    : segment_distance(&r, part.points[j - 1], p, place));
        }
        for (int turn = -turns; part.kind >= AVD_PART_SHELL && turn <= turns; turn++) {
            winding += winding_of(part, (avd_point){place.x + 360 * turn, place.y});
        }
    }
    return winding > 0 ? 0 : least;
}

static double cost_at(const oracle *o, const avd_site *site, double d) {
    if (o->options->max_distance > 0 && d > o->options->max_distance) {
        return INFINITY;
    }
    return o->options->power ? d * d - site->radius * site->radius
                             : d / site->weight - site->offset;
}

double oracle_cost(const oracle *o, avd_id site, avd_point place) {
    const ruler r = ruler_of(o, site);
    return cost_at(o, &r.site, oracle_site_distance(o, site, place));
}

/* The most that a distance changes over one unit of the tolerance. */
static double steepness_of(const ruler *r) {
    double largest = r->distance->kind == ORACLE_KARLSRUHE ? M_SQRT2 : 0;
    for (int i = 0; i < 32; i++) {
        largest = fmax(largest, norm_of(r, cos(i * M_PI / 16), sin(i * M_PI / 16)));
    }
    return largest / cos(M_PI / 32);
}

/* The most that a site's distance d changes within `play`. */
static double change_of(const ruler *r, double d, double play) {
    return play * (r->distance->kind == ORACLE_EUCLIDEAN ? 1 : steepness_of(r)) + 1e-13 * d;
}

static bool allows_band(const oracle *o, avd_id site, avd_id band, avd_point place, double play) {
    const ruler r = ruler_of(o, site);
    const double d = oracle_site_distance(o, site, place), change = change_of(&r, d, play);
    return (band == 0 || d + change > o->options->bands[band - 1]) &&
           (band == o->options->band_count || d - change <= o->options->bands[band]);
}

/* The least and greatest cost near a place, both negated for the farthest diagram. */
static void cost_range(const oracle *o, avd_id site, avd_point place, double play,
                       double range[2]) {
    const ruler r = ruler_of(o, site);
    const double d = oracle_site_distance(o, site, place), change = change_of(&r, d, play);
    const double rounding = 1e-14 * (fabs(r.site.offset) + r.site.radius * r.site.radius);
    const double low = cost_at(o, &r.site, fmax(d - change, 0)) - rounding;
    const double high = cost_at(o, &r.site, d + change) + rounding;
    range[0] = o->options->farthest ? -high : low;
    range[1] = o->options->farthest ? -low : high;
}

bool oracle_allows(const oracle *o, const avd_id *sites, size_t count, avd_point place,
                   double play) {
    if (o->options->band_count && count == 2) {
        return allows_band(o, sites[0], sites[1], place, play) &&
               oracle_allows(o, sites, 1, place, play);
    }
    double worst = -INFINITY, range[2];
    for (size_t i = 0; i < count; i++) {
        cost_range(o, sites[i], place, play, range);
        if (range[0] == INFINITY || (o->options->ranked && range[1] < worst)) {
            return false;
        }
        worst = fmax(worst, range[0]);
    }
    for (avd_id site = 0; site < avd_sites_count(o->sites); site++) {
        size_t i = 0;
        while (i < count && sites[i] != site) {
            i++;
        }
        if (i == count) {
            cost_range(o, site, place, play, range);
            if (range[1] < (count ? worst : INFINITY)) {
                return false;
            }
        }
    }
    return true;
}

static const char *fault(const char *what, avd_region region, avd_point place) {
    static char text[200];
    snprintf(text, sizeof text, "%s: site %d of %zu is wrong at (%.17g, %.17g)", what,
             region.site_count ? (int)region.sites[0] : -1, region.site_count, place.x, place.y);
    return text;
}

static const char *check_borders(const oracle *o, const avd_diagram *diagram, size_t probes,
                                 double play, uint64_t *seed) {
    const uint32_t regions = (uint32_t)avd_diagram_region_count(diagram);
    for (size_t i = 0; regions > 0 && i < probes; i++) {
        const size_t index = random_below(seed, regions);
        const avd_region region = avd_diagram_region(diagram, index);
        if (region.part_count == 0) {
            continue;
        }
        const avd_part ring = avd_diagram_region_part(
            diagram, index, random_below(seed, (uint32_t)region.part_count));
        const avd_point *p = ring.points + random_below(seed, (uint32_t)ring.count - 1);
        const double t = i % 3 == 2 ? random_between(seed, 0, 1) : (double)(i % 3) / 2;
        const avd_point place = {p->x + (p[1].x - p->x) * t, p->y + (p[1].y - p->y) * t};
        if (!oracle_allows(o, region.sites, region.site_count, place, play)) {
            return fault("border", region, place);
        }
    }
    return NULL;
}

/* The region that holds a place, by the winding of its rings; one without sites if none does. */
static avd_region region_at(const avd_diagram *diagram, avd_point place) {
    for (size_t i = 0; i < avd_diagram_region_count(diagram); i++) {
        const avd_region region = avd_diagram_region(diagram, i);
        int winding = 0;
        for (size_t j = 0; j < region.part_count; j++) {
            winding += winding_of(avd_diagram_region_part(diagram, i, j), place);
        }
        if (winding != 0) {
            return region;
        }
    }
    return (avd_region){.site_count = 0};
}

static avd_box bounds_of(const avd_diagram *diagram) {
    avd_box box = {INFINITY, INFINITY, -INFINITY, -INFINITY};
    for (size_t i = 0; i < avd_diagram_region_count(diagram); i++) {
        for (size_t j = 0; j < avd_diagram_region(diagram, i).part_count; j++) {
            const avd_part ring = avd_diagram_region_part(diagram, i, j);
            for (const avd_point *p = ring.points; p < ring.points + ring.count; p++) {
                box = (avd_box){fmin(box.xmin, p->x), fmin(box.ymin, p->y), fmax(box.xmax, p->x),
                                fmax(box.ymax, p->y)};
            }
        }
    }
    return box;
}

static bool is_in_area(const avd_options *options, avd_box box, double margin, avd_point place) {
    bool inside = place.x > box.xmin + margin && place.x < box.xmax - margin &&
                  place.y > box.ymin + margin && place.y < box.ymax - margin;
    for (int corner = 0; inside && options->area_part_count && corner < 4; corner++) {
        const avd_point near = {place.x + (corner % 2 ? margin : -margin),
                                place.y + (corner / 2 ? margin : -margin)};
        int crossings = 0;
        for (size_t i = 0; i < options->area_part_count; i++) {
            const avd_part ring = options->area[i];
            const avd_point closing[2] = {ring.points[ring.count - 1], ring.points[0]};
            crossings +=
                winding_of(ring, near) + winding_of((avd_part){ring.kind, closing, 2}, near);
        }
        inside = crossings % 2 != 0;
    }
    return inside;
}

const char *oracle_check(const oracle *o, const avd_diagram *diagram, size_t probes,
                         uint64_t seed) {
    const avd_box box = bounds_of(diagram);
    if (box.xmin > box.xmax) {
        return o->options->max_distance > 0 ? NULL : "there are no regions";
    }
    const double margin = 1e-13 * fmax(fmax(-box.xmin, box.xmax), fmax(-box.ymin, box.ymax));
    const double unit = o->distance.kind == ORACLE_GROUND ? ORACLE_RADIUS * DEGREE : 1;
    const double play = 1.01 * avd_diagram_tolerance(diagram) + margin * unit;
    const char *found = check_borders(o, diagram, probes, play, &seed);
    const size_t sites = avd_sites_count(o->sites), homes = sites < probes ? sites : probes;
    for (size_t i = 0; !found && i < probes + homes; i++) {
        const avd_point place = i < homes ? avd_sites_part(o->sites, (avd_id)i, 0).points[0]
                                          : (avd_point){random_between(&seed, box.xmin, box.xmax),
                                                        random_between(&seed, box.ymin, box.ymax)};
        if (is_in_area(o->options, box, margin, place)) {
            /* A site often lies on a vertex, where rounded winding numbers find no region. */
            const avd_point beside = {place.x + 0.31 * margin, place.y + 0.47 * margin};
            const avd_region region = region_at(diagram, beside);
            if (!oracle_allows(o, region.sites, region.site_count, place, play)) {
                found = fault("interior", region, place);
            }
        }
    }
    return found;
}
