/* Reads bytes as a job for the core: a distance, a kind of diagram, an engine, a study area and a
 * few sites. They lie on a small grid, exactly or nearly, so that they touch, repeat and tie.
 * A Euclidean one is run again among barriers on the same grid.
 * Every job must build into a valid coverage whose labels agree with brute force.
 *
 * With AVD_FUZZ_PRINT set in the environment, each job is printed before it is built. */
#include "fuzz.h"
#include "support/coverage.h"
#include "support/scenes.h"

#include <math.h>
#include <string.h>

#define SIDE 16 /* grid steps */
#define MOST_SITES 12
#define MOST_POINTS 5
#define MOST_PARTS 4
#define PROBES 24

typedef struct reader {
    const uint8_t *data;
    size_t left;
    avd_point origin, step; /* the grid's corner, and its step along x */
    double length;          /* of a step, in units of distance */
    double nudge;           /* how far a point may be off the grid, in steps */
    unsigned shapes;        /* how many of the kinds of shape occur */
    bool has_weights, has_offsets;
} reader;

typedef struct geometry {
    avd_part parts[MOST_PARTS];
    avd_point points[MOST_PARTS][MOST_POINTS];
    size_t count;
} geometry;

/* A number below the limit. Past the end of the input it is 0, which is always the plain choice. */
static unsigned take(reader *r, size_t limit) {
    if (r->left == 0) {
        return 0;
    }
    r->left--;
    return (unsigned)(*r->data++ % limit);
}

#define CHOOSE(r, ...)                                                                             \
    ((const double[]){__VA_ARGS__}[take(r, sizeof((const double[]){__VA_ARGS__}) / sizeof(double))])

static avd_point on_grid(const reader *r, double x, double y) {
    return (avd_point){r->origin.x + x * r->step.x - y * r->step.y,
                       r->origin.y + x * r->step.y + y * r->step.x};
}

static double take_coordinate(reader *r) {
    const unsigned byte = take(r, 256), nudges = byte / SIDE;
    return byte % SIDE + (nudges < 8 ? 0 : r->nudge * (nudges - 7) / 8);
}

static avd_point take_point(reader *r) {
    const double x = take_coordinate(r);
    return on_grid(r, x, take_coordinate(r));
}

static avd_box take_box(reader *r) {
    const double x = take_coordinate(r) / 2, y = take_coordinate(r) / 2;
    const double width = 1 + take(r, SIDE / 2 - 1);
    return (avd_box){x, y, x + width, y + 1 + take(r, SIDE / 2 - 1)};
}

static avd_point *add_part(geometry *g, avd_part_kind kind, size_t count) {
    g->parts[g->count] = (avd_part){kind, g->points[g->count], count};
    return g->points[g->count++];
}

/* Three corners make a triangle, four the box, and five the box with a notch to its middle. */
static void add_ring(const reader *r, geometry *g, avd_part_kind kind, avd_box b, size_t corners) {
    const double x[] = {b.xmin, b.xmax, b.xmax, b.xmin, (b.xmin + b.xmax) / 2};
    const double y[] = {b.ymin, b.ymin, b.ymax, b.ymax, (b.ymin + b.ymax) / 2};
    avd_point *points = add_part(g, kind, corners);
    for (size_t i = 0; i < corners; i++) {
        points[i] = on_grid(r, x[i], y[i]);
    }
}

static void take_polygon(reader *r, geometry *g) {
    const avd_box b = take_box(r);
    const unsigned form = take(r, 4);
    add_ring(r, g, AVD_PART_SHELL, b, form == 3 ? 4 : 3 + form);
    if (form == 3) {
        const double across = (b.xmax - b.xmin) / 4, up = (b.ymax - b.ymin) / 4;
        add_ring(r, g, AVD_PART_HOLE,
                 (avd_box){b.xmin + across, b.ymin + up, b.xmax - across, b.ymax - up}, 4);
    }
}

static void take_points(reader *r, geometry *g, avd_part_kind kind, size_t count) {
    avd_point *points = add_part(g, kind, count);
    for (size_t i = 0; i < count; i++) {
        points[i] = take_point(r);
    }
}

static void take_geometry(reader *r, geometry *g) {
    switch (r->shapes > 1 ? take(r, r->shapes) : 0) {
    case 0:
        take_points(r, g, AVD_PART_POINTS, 1);
        break;
    case 1:
        take_points(r, g, AVD_PART_POINTS, 2 + take(r, 2));
        break;
    case 2:
        take_points(r, g, AVD_PART_LINE, 2 + take(r, MOST_POINTS - 1));
        break;
    case 3:
        take_polygon(r, g);
        break;
    default:
        take_polygon(r, g);
        take_points(r, g, AVD_PART_LINE, 2);
        take_points(r, g, AVD_PART_POINTS, 1);
        break;
    }
}

static void take_site(reader *r, scene *s) {
    geometry g = {.count = 0};
    take_geometry(r, &g);
    avd_site site = avd_default_site();
    site.parts = g.parts;
    site.part_count = g.count;
    if (s->options.power) {
        site.radius = r->length * take(r, SIDE) / 2;
    } else {
        site.weight = r->has_weights ? CHOOSE(r, 1, 2, 3, 1.5, 1.0001, 1 + 1e-9, 30, 1e-3, 1e9) : 1;
        site.offset = r->has_offsets ? r->length * CHOOSE(r, 0, 1, 2, 5, -1, 0.5, 1e-9, 40) : 0;
    }
    if (s->oracle.distance.kind == ORACLE_ELLIPSE) {
        site.major = CHOOSE(r, 1, 2, 3, 0.5, 10);
        site.angle = 15 * take(r, 12);
    }
    require(avd_sites_add(s->sites, &site, NULL) == AVD_OK);
}

static void take_grid(reader *r, oracle_kind kind) {
    r->nudge = CHOOSE(r, 0, 0.7, 1e-2, 1e-5, 1e-9, 1e-12, 1e-15);
    if (kind == ORACLE_GROUND) {
        const double step = CHOOSE(r, 1, 1e-4, 0.01, 5, 11), span = step * SIDE;
        r->step = (avd_point){step, 0};
        r->origin.x = CHOOSE(r, 4, -100, 180 - span / 2);
        r->origin.y = CHOOSE(r, -span / 2, fmin(52, 89 - span), 90 - span, -90);
        r->length = step * ORACLE_RADIUS * M_PI / 180;
        return;
    }
    r->length = CHOOSE(r, 1, 0.1, 100, 1e-9, 1e10);
    const double turn = CHOOSE(r, 0, 0, 0.506);
    const double shift = fmin(r->length * CHOOSE(r, 0, -8, 5.7e6), 1e12);
    r->step = (avd_point){r->length * cos(turn), r->length * sin(turn)};
    r->origin = (avd_point){shift / 8, shift};
}

static void take_distance(reader *r, oracle_distance *d) {
    static const avd_point triangle[] = {{2, 0}, {-1, 1}, {-1, -1}};
    static const avd_point hexagon[] = {{2, 0}, {1, 1}, {-1, 1}, {-3, 0}, {-1, -2}, {1, -1}};
    d->p = CHOOSE(r, 3, 1, 1.1, 1.5, 2, 8, 50);
    d->rotation = CHOOSE(r, 0, 45, 90, 29, atan2(r->step.y, r->step.x) * 180 / M_PI);
    d->shape = take(r, 2) ? hexagon : triangle;
    d->shape_count = d->shape == hexagon ? 6 : 3;
    d->center = take_point(r);
}

static void take_options(reader *r, oracle_kind distance, avd_options *o) {
    const unsigned kind = take(r, 5), size = take(r, MOST_SITES), costs = take(r, 5);
    o->farthest = kind == 1;
    o->order = kind == 2 || kind == 3 ? 2 + size : 1;
    o->ranked = kind == 3;
    o->max_distance = kind == 4 ? r->length * (1 + size) / 2 : 0;
    o->power = costs == 4 && distance == ORACLE_EUCLIDEAN;
    r->has_weights = costs & 1U;
    r->has_offsets = costs & 2U;
    r->shapes = 1 + take(r, distance == ORACLE_KARLSRUHE ? 2 : 5);
    o->tolerance = r->length * CHOOSE(r, 1e-2, 1e-1, 1e-3);
    o->engine = (avd_engine)take(r, AVD_ENGINE_ENVELOPE + 1);
    o->threads = 1;
}

static void take_scene(reader *r, scene *s, geometry *area) {
    /* Euclidean jobs get a larger share, since both engines take them. */
    const unsigned kind = take(r, ORACLE_KIND_COUNT + 3);
    oracle_distance *distance = &s->oracle.distance;
    distance->kind = kind < ORACLE_KIND_COUNT ? (oracle_kind)kind : ORACLE_EUCLIDEAN;
    take_grid(r, distance->kind);
    take_distance(r, distance);
    require(oracle_metric(distance, &s->metric, NULL) == AVD_OK);
    take_options(r, distance->kind, &s->options);
    s->options.metric = s->metric;
    if (take(r, 2)) {
        take_polygon(r, area);
        s->options.area = area->parts;
        s->options.area_part_count = area->count;
    }
    require(avd_sites_create(&s->sites, NULL) == AVD_OK);
    do {
        take_site(r, s);
    } while (r->left && avd_sites_count(s->sites) < MOST_SITES);
    const size_t count = avd_sites_count(s->sites);
    s->options.order = count < 2 ? 1 : 1 + (s->options.order - 1) % (count - 1);
    s->oracle.sites = s->sites;
    s->oracle.options = &s->options;
}

static void print_job(const scene *s) {
    scene_print(s, stderr);
    fprintf(stderr, "engine %d", s->options.engine);
    for (size_t i = 0; i < s->options.area_part_count; i++) {
        const avd_part ring = s->options.area[i];
        fputs("; area ring:", stderr);
        for (size_t j = 0; j < ring.count; j++) {
            fprintf(stderr, " %.17g,%.17g", ring.points[j].x, ring.points[j].y);
        }
    }
    fputc('\n', stderr);
}

static const char *fault_of(const scene *s, avd_error *error) {
    const avd_options *o = &s->options;
    avd_diagram *diagram = NULL;
    const avd_status status = avd_diagram_build(s->sites, o, &diagram, error);
    if (status != AVD_OK) {
        const bool may_refuse = o->engine == AVD_ENGINE_INCREMENTAL;
        return may_refuse && status == AVD_ERROR_UNSUPPORTED ? NULL : error->message;
    }
    const char *fault = coverage_fault(diagram, o->area, o->area_part_count, o->max_distance > 0);
    fault = fault ? fault : oracle_check(&s->oracle, diagram, PROBES, 1);
    avd_diagram_free(diagram);
    return fault;
}

/* Lines and polygons, exactly on the grid. The first may be one to stay within. */
static void take_obstacles(reader *r, obstacles *o) {
    reader lattice = {.data = r->data, .left = r->left, .step = {1, 0}};
    *o = (obstacles){.origin = r->origin, .unit = r->step};
    const bool has_within = take(&lattice, 4) == 3;
    for (size_t i = 0, count = 1 + take(&lattice, OBSTACLE_PARTS / 2); i < count; i++) {
        geometry g = {.count = 0};
        if ((has_within && i == 0) || take(&lattice, 2)) {
            take_polygon(&lattice, &g);
        } else {
            take_points(&lattice, &g, AVD_PART_LINE, 2 + take(&lattice, 3));
        }
        for (size_t k = 0; k < g.count; k++) {
            struct obstacle *part = &o->parts[o->count++];
            *part = (struct obstacle){
                g.parts[k].kind, has_within && i == 0, g.parts[k].count, {{0, 0}}};
            memcpy(part->points, g.points[k], part->count * sizeof *part->points);
        }
    }
}

/* Keeps the sites that start in free space. False if too few do. */
static bool add_barriers(reader *r, scene *s) {
    take_obstacles(r, &s->obstacles);
    if (obstacles_build(&s->obstacles, &s->barriers, NULL) != AVD_OK) {
        return false;
    }
    avd_sites *kept;
    require(avd_sites_create(&kept, NULL) == AVD_OK);
    for (avd_id id = 0; id < avd_sites_count(s->sites); id++) {
        avd_part parts[MOST_PARTS];
        avd_site site = avd_default_site();
        avd_sites_get(s->sites, id, &site);
        for (size_t i = 0; i < site.part_count; i++) {
            parts[i] = avd_sites_part(s->sites, id, i);
        }
        site.parts = parts;
        require(!obstacles_admit(&s->obstacles, parts, site.part_count) ||
                avd_sites_add(kept, &site, NULL) == AVD_OK);
    }
    avd_sites_free(s->sites);
    s->sites = kept;
    s->options.barriers = s->barriers;
    s->options.engine = AVD_ENGINE_AUTO;
    s->options.area_part_count = 0;
    return avd_sites_count(kept) > s->options.order;
}

static const char *fault_among_barriers(const scene *s, avd_error *error) {
    avd_diagram *diagram = NULL;
    if (avd_diagram_build(s->sites, &s->options, &diagram, error) != AVD_OK) {
        return error->message;
    }
    const char *fault = coverage_fault(diagram, NULL, 0, true);
    fault =
        fault ? fault : obstacles_check(&s->obstacles, s->sites, &s->options, diagram, PROBES, 1);
    avd_diagram_free(diagram);
    return fault;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    reader r = {.data = data, .left = size};
    scene s = {.options = avd_default_options()};
    geometry area = {.count = 0};
    take_scene(&r, &s, &area);
    if (getenv("AVD_FUZZ_PRINT")) {
        print_job(&s);
    }
    avd_error error;
    const char *fault = fault_of(&s, &error);
    r.data = data + size / 2;
    r.left = size - size / 2;
    if (!fault && s.oracle.distance.kind == ORACLE_EUCLIDEAN && r.nudge == 0 &&
        add_barriers(&r, &s)) {
        fault = fault_among_barriers(&s, &error);
    }
    if (fault) {
        print_job(&s);
        fprintf(stderr, "fault: %s\n", fault);
    }
    require(!fault);
    scene_free(&s);
    return 0;
}
