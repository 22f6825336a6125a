#include "support/obstacles.h"

#include "support/coverage.h"
#include "support/random.h"

#include <math.h>
#include <stdlib.h>

/* All in steps of the lattice. A way is too long by about a hair for each corner that it turns. */
#define HAIR 1e-7
#define ON_WALL 1e-11
#define ON_LATTICE 1e-6
#define PLAY 1e-5

#define WAYPOINTS_PER_CORNER 5
#define DIRECTIONS 720
#define MOST_SIDES ((size_t)OBSTACLE_PARTS * OBSTACLE_POINTS)
#define MOST_WALLS (2 * MOST_SIDES)
#define MOST_WAYPOINTS (MOST_WALLS * WAYPOINTS_PER_CORNER)
#define MOST_SITES 32

typedef struct segment {
    avd_point a, b;
} segment;

typedef struct chart {
    const obstacles *o;
    const avd_sites *sites;
    const avd_options *options;
    double step;
    segment walls[MOST_WALLS];
    avd_point waypoints[MOST_WAYPOINTS];
    size_t wall_count, waypoint_count, site_count;
    double ways[MOST_SITES][MOST_WAYPOINTS];
} chart;

avd_point obstacles_place(const obstacles *o, avd_point on_lattice) {
    const double x = on_lattice.x, y = on_lattice.y;
    return (avd_point){o->origin.x + x * o->unit.x - y * o->unit.y,
                       o->origin.y + x * o->unit.y + y * o->unit.x};
}

static avd_point to_lattice(const obstacles *o, avd_point place) {
    const double x = place.x - o->origin.x, y = place.y - o->origin.y;
    const double size = o->unit.x * o->unit.x + o->unit.y * o->unit.y;
    return (avd_point){(x * o->unit.x + y * o->unit.y) / size,
                       (y * o->unit.x - x * o->unit.y) / size};
}

/* Takes back the rounding of a point that was put on the lattice, or on an eighth of a step. */
static avd_point site_point(const obstacles *o, avd_point place) {
    const avd_point p = to_lattice(o, place), whole = {round(8 * p.x) / 8, round(8 * p.y) / 8};
    return hypot(p.x - whole.x, p.y - whole.y) < ON_LATTICE ? whole : p;
}

avd_status obstacles_build(const obstacles *o, avd_barriers **barriers, avd_error *error) {
    avd_point points[OBSTACLE_PARTS][OBSTACLE_POINTS];
    avd_part parts[2][OBSTACLE_PARTS];
    size_t counts[2] = {0, 0};
    for (size_t i = 0; i < o->count; i++) {
        const struct obstacle *part = &o->parts[i];
        for (size_t j = 0; j < part->count; j++) {
            points[i][j] = obstacles_place(o, part->points[j]);
        }
        parts[part->is_within][counts[part->is_within]++] =
            (avd_part){part->kind, points[i], part->count};
    }
    return avd_barriers_build(parts[0], counts[0], parts[1], counts[1], NULL, barriers, error);
}

void obstacles_print(const obstacles *o, FILE *to) {
    fprintf(to, "lattice at %.17g,%.17g by %.17g,%.17g\n", o->origin.x, o->origin.y, o->unit.x,
            o->unit.y);
    for (const struct obstacle *part = o->parts; part < o->parts + o->count; part++) {
        fprintf(to, "%s, kind %d:", part->is_within ? "within" : "barrier", part->kind);
        for (size_t j = 0; j < part->count; j++) {
            fprintf(to, " %.17g,%.17g", part->points[j].x, part->points[j].y);
        }
        fputc('\n', to);
    }
}

static double apart(avd_point a, avd_point b) {
    return sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y));
}

static double side_of(segment s, avd_point p) {
    return (s.b.x - s.a.x) * (p.y - s.a.y) - (s.b.y - s.a.y) * (p.x - s.a.x);
}

static avd_point along(segment s, double t) {
    t = t > 0 ? fmin(t, 1) : 0; /* and so if it is not a number */
    return (avd_point){s.a.x + (s.b.x - s.a.x) * t, s.a.y + (s.b.y - s.a.y) * t};
}

static avd_point foot_on(segment s, avd_point p) {
    const double x = s.b.x - s.a.x, y = s.b.y - s.a.y;
    return along(s, ((p.x - s.a.x) * x + (p.y - s.a.y) * y) / (x * x + y * y));
}

/* The point of a segment that is nearest to the line of another. */
static avd_point meeting(segment s, segment line) {
    return along(s, side_of(line, s.a) / (side_of(line, s.a) - side_of(line, s.b)));
}

static bool passes_right_of(segment s, avd_point p) {
    return (s.a.y > p.y) != (s.b.y > p.y) && (side_of(s, p) > 0) == (s.b.y > s.a.y);
}

static segment wall_of(const struct obstacle *part, size_t i) {
    return (segment){part->points[i], part->points[(i + 1) % part->count]};
}

/* Whether a barrier holds a place, or else an area to stay within. All does if there is none. */
static bool holds(const obstacles *o, bool are_within, avd_point p) {
    int depth = are_within && !o->parts[0].is_within;
    for (const struct obstacle *part = o->parts; part < o->parts + o->count; part++) {
        bool is_inside = false;
        for (size_t i = 0;
             part->is_within == are_within && part->kind != AVD_PART_LINE && i < part->count; i++) {
            is_inside ^= passes_right_of(wall_of(part, i), p);
        }
        depth += part->kind == AVD_PART_HOLE ? -is_inside : is_inside;
    }
    return depth > 0;
}

static bool is_free(const obstacles *o, avd_point p) {
    return holds(o, true, p) && !holds(o, false, p);
}

static avd_point beside(avd_point p, int direction, int of) {
    const double angle = 0.2137 + 2 * M_PI * direction / of;
    return (avd_point){p.x + HAIR * cos(angle), p.y + HAIR * sin(angle)};
}

static bool touches_free_space(const obstacles *o, avd_point p) {
    for (int i = 0; i < DIRECTIONS; i++) {
        if (is_free(o, beside(p, i, DIRECTIONS))) {
            return true;
        }
    }
    return false;
}

static size_t list_sides(const obstacles *o, bool are_within, segment *sides) {
    size_t count = 0;
    for (const struct obstacle *part = o->parts; part < o->parts + o->count; part++) {
        for (size_t i = 0;
             part->is_within == are_within && i + (part->kind == AVD_PART_LINE) < part->count;
             i++) {
            sides[count++] = wall_of(part, i);
        }
    }
    return count;
}

/* The first stretch of a segment, up to where it meets the line of one of the sides. */
static segment first_stretch(segment s, const segment *sides, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const avd_point p = meeting(s, sides[i]);
        s.b = apart(s.a, p) > ON_WALL && apart(p, foot_on(sides[i], p)) < ON_WALL ? p : s.b;
    }
    return s;
}

/* A side of an area to stay within is no wall where another such area lies behind it. */
static size_t list_walls(const obstacles *o, segment *walls) {
    segment sides[MOST_SIDES];
    const size_t side_count = list_sides(o, true, sides);
    size_t count = list_sides(o, false, walls);
    for (size_t i = 0; i < side_count; i++) {
        for (segment rest = sides[i]; apart(rest.a, rest.b) > ON_WALL; rest.a = walls[count].b) {
            const segment s = walls[count] = first_stretch(rest, sides, side_count);
            const avd_point middle = along(s, 0.4321);
            if (!holds(o, true, beside(middle, 0, 2)) || !holds(o, true, beside(middle, 1, 2))) {
                walls[++count] = s;
            }
        }
    }
    return count;
}

double obstacles_depth(const obstacles *o, avd_point place) {
    segment walls[MOST_WALLS];
    const size_t count = list_walls(o, walls);
    const avd_point p = to_lattice(o, place);
    double least = is_free(o, p) ? 0 : INFINITY;
    for (size_t i = 0; count && i < count * count; i++) {
        const segment wall = walls[i % count];
        const avd_point q = i < count ? foot_on(wall, p) : meeting(wall, walls[i / count]);
        least = apart(p, q) < least && touches_free_space(o, q) ? apart(p, q) : least;
    }
    return least * hypot(o->unit.x, o->unit.y);
}

bool obstacles_admit(const obstacles *o, const avd_part *parts, size_t count) {
    for (const avd_part *part = parts; part < parts + count; part++) {
        for (size_t i = 0; i < (part->kind == AVD_PART_POINTS ? part->count : 1); i++) {
            if (!touches_free_space(o, site_point(o, part->points[i]))) {
                return false;
            }
        }
    }
    return true;
}

/* The target may lie on a wall. */
static bool sees(const chart *c, avd_point from, avd_point target) {
    const segment sight = {from, target};
    for (const segment *wall = c->walls; wall < c->walls + c->wall_count; wall++) {
        if (side_of(sight, wall->a) * side_of(sight, wall->b) <= 0 &&
            side_of(*wall, from) * side_of(*wall, target) < 0 &&
            apart(target, foot_on(*wall, target)) > ON_WALL) {
            return false;
        }
    }
    return true;
}

static double nearer(const chart *c, avd_point from, avd_point target, double least) {
    return apart(from, target) < least && sees(c, from, target) ? apart(from, target) : least;
}

/* A straight way ends at the foot on a segment, or where a wall cuts that off. */
static double straight_way(const chart *c, avd_id site, avd_point from) {
    double least = INFINITY;
    bool is_inside = false;
    for (size_t i = 0; i < avd_sites_part_count(c->sites, site); i++) {
        const avd_part part = avd_sites_part(c->sites, site, i);
        const size_t back = part.kind != AVD_PART_POINTS;
        for (size_t j = back; j < part.count; j++) {
            const segment s = {site_point(c->o, part.points[j - back]),
                               site_point(c->o, part.points[j])};
            least = nearer(c, from, foot_on(s, from), least);
            for (size_t k = 0; back && k < c->wall_count; k++) {
                least = nearer(c, from, meeting(s, c->walls[k]), least);
            }
            is_inside ^= part.kind >= AVD_PART_SHELL && passes_right_of(s, from);
        }
    }
    return is_inside ? 0 : least;
}

static void add_waypoints(chart *c, avd_point corner) {
    for (size_t i = 0; i < c->waypoint_count; i++) {
        if (apart(c->waypoints[i], corner) < 2 * HAIR) {
            return;
        }
    }
    for (int i = 0; i < WAYPOINTS_PER_CORNER; i++) {
        c->waypoints[c->waypoint_count] = beside(corner, i, WAYPOINTS_PER_CORNER);
        c->waypoint_count += is_free(c->o, c->waypoints[c->waypoint_count]);
    }
}

/* Bellman and Ford's rounds. */
static void find_ways(chart *c) {
    static double legs[MOST_WAYPOINTS][MOST_WAYPOINTS];
    const size_t count = c->waypoint_count;
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j <= i; j++) {
            legs[i][j] = legs[j][i] = nearer(c, c->waypoints[i], c->waypoints[j], INFINITY);
        }
    }
    for (avd_id site = 0; site < c->site_count; site++) {
        double *ways = c->ways[site];
        for (size_t i = 0; i < count; i++) {
            ways[i] = straight_way(c, site, c->waypoints[i]);
        }
        for (bool goes_on = true; goes_on;) {
            goes_on = false;
            for (size_t i = 0; i < count; i++) {
                for (size_t j = 0; j < count; j++) {
                    if (ways[j] + legs[i][j] < ways[i]) {
                        ways[i] = ways[j] + legs[i][j];
                        goes_on = true;
                    }
                }
            }
        }
    }
}

static void measure(const chart *c, avd_point p, double *distances) {
    double legs[MOST_WAYPOINTS];
    const bool can_start = is_free(c->o, p);
    for (size_t i = 0; i < c->waypoint_count; i++) {
        legs[i] = nearer(c, p, c->waypoints[i], INFINITY);
    }
    for (avd_id site = 0; site < c->site_count; site++) {
        double least = straight_way(c, site, p);
        for (size_t i = 0; i < c->waypoint_count; i++) {
            least = fmin(least, legs[i] + c->ways[site][i]);
        }
        distances[site] = can_start ? least * c->step : INFINITY;
    }
}

static double cost_at(const chart *c, avd_id id, double d) {
    avd_site site = avd_default_site();
    avd_sites_get(c->sites, id, &site);
    d = fmax(d, 0);
    return c->options->max_distance > 0 && d > c->options->max_distance ? INFINITY
           : c->options->power ? d * d - site.radius * site.radius
                               : d / site.weight - site.offset;
}

/* How a site stands if its distance changes by `play`: the lower, the better. */
static double standing(const chart *c, const double *distances, avd_id site, double play) {
    const double d = distances[site];
    return c->options->farthest && d < INFINITY ? -cost_at(c, site, d - play)
                                                : cost_at(c, site, d + play);
}

/* Whether these can be the first sites of `wanted`. Fewer mean that no more reach the place. */
static bool allows(const chart *c, const double *distances, const avd_id *sites, size_t count,
                   size_t wanted, bool is_ranked, double play) {
    double worst = -INFINITY;
    bool is_listed[MOST_SITES] = {false};
    for (size_t i = 0; i < count; i++) {
        if (is_ranked && standing(c, distances, sites[i], play) < worst) {
            return false;
        }
        worst = fmax(worst, standing(c, distances, sites[i], -play));
        is_listed[sites[i]] = true;
    }
    size_t better = 0;
    for (avd_id site = 0; site < c->site_count; site++) {
        better += !is_listed[site] &&
                  standing(c, distances, site, play) < (count < wanted ? INFINITY : worst);
    }
    return worst < INFINITY && better < (count ? 1 : wanted);
}

static const char *check_finder(const chart *c, const avd_finder *finder, avd_point place,
                                const double *distances, uint64_t *seed) {
    const double play = PLAY * c->step;
    avd_id sites[MOST_SITES];
    double costs[MOST_SITES];
    const size_t wanted = 1 + random_below(seed, (uint32_t)c->site_count);
    const size_t count = avd_finder_rank(finder, place, wanted, sites, costs);
    if (!allows(c, distances, sites, count, count ? wanted : 1, true, play)) {
        return "the finder's sites are wrong";
    }
    for (size_t i = 0; i < count; i++) {
        const double d = distances[sites[i]];
        if (costs[i] < cost_at(c, sites[i], d - play) ||
            costs[i] > cost_at(c, sites[i], d + play)) {
            return "the finder's cost is wrong";
        }
    }
    const avd_id site = random_below(seed, (uint32_t)c->site_count);
    const double d = avd_finder_distance(finder, site, place, NULL);
    return d == distances[site] || fabs(d - distances[site]) <= play
               ? NULL
               : "the finder's distance is wrong";
}

static avd_region region_at(const avd_diagram *diagram, avd_point place) {
    for (size_t i = 0; i < avd_diagram_region_count(diagram); i++) {
        if (region_holds(diagram, i, place)) {
            return avd_diagram_region(diagram, i);
        }
    }
    return (avd_region){.site_count = 0};
}

/* A place just beside a drawn border, or anywhere in the frame. */
static avd_point choose_place(const chart *c, const avd_diagram *diagram, bool is_beside,
                              uint64_t *seed) {
    const avd_box box = avd_diagram_bounds(diagram);
    const uint32_t regions = (uint32_t)avd_diagram_region_count(diagram);
    const double x = random_between(seed, 0, 1), y = random_between(seed, 0, 1);
    if (!is_beside || regions == 0) {
        return (avd_point){box.xmin + x * (box.xmax - box.xmin),
                           box.ymin + y * (box.ymax - box.ymin)};
    }
    const size_t region = random_below(seed, regions);
    const uint32_t rings = (uint32_t)avd_diagram_region(diagram, region).part_count;
    const avd_part ring = avd_diagram_region_part(diagram, region, random_below(seed, rings));
    const avd_point *p = ring.points + random_below(seed, (uint32_t)ring.count - 1);
    const avd_point on = along((segment){p[0], p[1]}, x);
    return (avd_point){on.x + 10 * PLAY * c->step * cos(2 * M_PI * y),
                       on.y + 10 * PLAY * c->step * sin(2 * M_PI * y)};
}

static bool is_near_wall(const chart *c, avd_point p) {
    for (size_t i = 0; i < c->wall_count; i++) {
        if (apart(p, foot_on(c->walls[i], p)) < PLAY) {
            return true;
        }
    }
    return false;
}

static const char *check_place(const chart *c, const avd_diagram *diagram, const avd_finder *finder,
                               avd_point place, uint64_t *seed) {
    const avd_point p = to_lattice(c->o, place);
    const avd_box box = avd_diagram_bounds(diagram);
    if (is_near_wall(c, p)) {
        return NULL;
    }
    double distances[MOST_SITES];
    measure(c, p, distances);
    const avd_region region = region_at(diagram, place);
    const bool is_asked =
        c->options->area_part_count
            ? region.site_count > 0
            : place.x > box.xmin && place.x < box.xmax && place.y > box.ymin && place.y < box.ymax;
    const double play = 1.01 * avd_diagram_tolerance(diagram) + PLAY * c->step;
    if (is_asked && !allows(c, distances, region.sites, region.site_count, c->options->order,
                            c->options->ranked, play)) {
        return "the region is wrong";
    }
    return is_free(c->o, p) ? check_finder(c, finder, place, distances, seed) : NULL;
}

static void survey(chart *c) {
    c->step = hypot(c->o->unit.x, c->o->unit.y);
    c->site_count = avd_sites_count(c->sites);
    c->waypoint_count = 0;
    c->wall_count = list_walls(c->o, c->walls);
    for (size_t i = 0; i < c->wall_count; i++) {
        add_waypoints(c, c->walls[i].a);
        add_waypoints(c, c->walls[i].b);
    }
    find_ways(c);
}

const char *obstacles_check(const obstacles *o, const avd_sites *sites, const avd_options *options,
                            const avd_diagram *diagram, size_t probes, uint64_t seed) {
    static chart c;
    static char text[600];
    c.o = o;
    c.sites = sites;
    c.options = options;
    survey(&c);
    avd_finder *finder;
    avd_error error;
    const char *fault =
        avd_finder_create(sites, options, &finder, &error) == AVD_OK ? NULL : error.message;
    avd_point place = o->origin;
    for (size_t i = 0; !fault && i < 2 * probes; i++) {
        place = choose_place(&c, diagram, i % 2, &seed);
        if (i % 16 == 0) { /* far outside all that the finder has triangulated */
            place = obstacles_place(
                o, (avd_point){random_between(&seed, -30, 40), random_between(&seed, -30, 40)});
        }
        fault = check_place(&c, diagram, finder, place, &seed);
    }
    avd_finder_free(finder);
    const avd_point p = to_lattice(o, place);
    snprintf(text, sizeof text, "%s at %.12g,%.12g of the lattice", fault ? fault : "", p.x, p.y);
    return fault ? text : NULL;
}
