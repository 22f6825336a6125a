#include "support/scenes.h"

#include "support/check.h"
#include "support/random.h"

#include <string.h>

#define SIDE 8
#define MOST_POINTS 7

typedef struct recipe {
    uint64_t random;
    bool on_lattice, is_extreme;
    double jitter;
    avd_point origin, unit; /* the lattice's corner, and its step along x */
    uint32_t shapes;        /* how many of the kinds of site to draw from */
    bool has_weights, has_offsets;
} recipe;

static bool chance(recipe *r, uint32_t one_in) {
    return random_below(&r->random, one_in) == 0;
}

static double pick(recipe *r, const double *values, size_t count) {
    return values[random_below(&r->random, (uint32_t)count)];
}

#define PICK(r, ...)                                                                               \
    pick(r, (const double[]){__VA_ARGS__}, sizeof((const double[]){__VA_ARGS__}) / sizeof(double))

static double number(recipe *r, uint32_t limit) {
    return r->on_lattice ? random_below(&r->random, limit + 1)
                         : random_between(&r->random, 0, limit);
}

static avd_point placed(recipe *r, double x, double y) {
    x += chance(r, 2) ? r->jitter * random_between(&r->random, -1, 1) : 0;
    y += chance(r, 2) ? r->jitter * random_between(&r->random, -1, 1) : 0;
    return (avd_point){r->origin.x + x * r->unit.x - y * r->unit.y,
                       r->origin.y + x * r->unit.y + y * r->unit.x};
}

static avd_part box_ring(recipe *r, avd_part_kind kind, avd_box box, avd_point *points) {
    for (int i = 0; i < 4; i++) {
        points[i] = placed(r, i == 0 || i == 3 ? box.xmin : box.xmax, i < 2 ? box.ymin : box.ymax);
    }
    return (avd_part){kind, points, 4};
}

static size_t draw_shape(recipe *r, avd_part parts[2], avd_point points[2][MOST_POINTS]) {
    const uint32_t shape = random_below(&r->random, r->shapes);
    const double x = number(r, SIDE - 4), y = number(r, SIDE - 4);
    if (shape == 4) {
        const avd_box box = {x, y, x + 1 + number(r, 3), y + 1 + number(r, 3)};
        parts[0] = box_ring(r, AVD_PART_SHELL, box, points[0]);
        parts[0].count -= chance(r, 3);
        return 1;
    }
    if (shape == 5) {
        parts[0] = box_ring(r, AVD_PART_SHELL, (avd_box){x, y, x + 4, y + 4}, points[0]);
        parts[1] = box_ring(r, AVD_PART_HOLE, (avd_box){x + 1, y + 1, x + 3, y + 2}, points[1]);
        return 2;
    }
    const size_t counts[] = {1, 1 + chance(r, 3), 2, 3 + random_below(&r->random, 3)};
    for (size_t i = 0; i < counts[shape]; i++) {
        const double across = number(r, shape < 2 ? SIDE : 4), up = number(r, shape < 2 ? SIDE : 4);
        points[0][i] = shape < 2 ? placed(r, across, up) : placed(r, x + across, y + up);
    }
    parts[0] = (avd_part){shape < 2 ? AVD_PART_POINTS : AVD_PART_LINE, points[0], counts[shape]};
    return 1;
}

static void add_site(recipe *r, scene *s, double length) {
    avd_part parts[2];
    avd_point points[2][MOST_POINTS];
    avd_site site = avd_default_site();
    site.parts = parts;
    site.part_count = draw_shape(r, parts, points);
    site.weight = r->has_weights ? 1 + number(r, 2) : 1;
    site.weight *= r->has_weights && chance(r, 12) ? PICK(r, 1e-3, 1.0001, 30) : 1;
    site.offset = r->has_offsets ? length * (number(r, 3) - 1) : 0;
    site.radius = s->options.power ? length * number(r, 3) : 0;
    if (s->oracle.distance.kind == ORACLE_ELLIPSE) {
        site.major = 1 + number(r, 2);
        site.angle = 45 * number(r, 3);
    }
    if (r->is_extreme) {
        site.weight *=
            r->has_weights && chance(r, 3) ? PICK(r, 1e-9, 1 + 1e-9, 1 + 1e-14, 1e4, 1e9) : 1;
        site.offset *= PICK(r, 1, 1, 1e-12, 1e-6, 1e3);
        site.major = 1 + (site.major - 1) * PICK(r, 1, 1e-9, 30, 1e3);
    }
    if (!s->barriers || obstacles_admit(&s->obstacles, parts, site.part_count)) {
        assert_ok(avd_sites_add(s->sites, &site, NULL));
    }
}

static void choose_lattice(recipe *r, oracle_kind kind) {
    r->on_lattice = !chance(r, 4);
    r->jitter = chance(r, 3) ? PICK(r, 1e-15, 1e-13, 1e-11, 1e-8, 1e-5, 1e-2) : 0;
    if (kind == ORACLE_GROUND) {
        const double step = PICK(r, 1e-4, 0.01, 1, 5, 20);
        r->unit = (avd_point){step, 0};
        r->origin.x = PICK(r, 4, -100, 180 - 4 * step);
        r->origin.y = PICK(r, -4 * step, fmin(52, 89 - SIDE * step), 90 - (SIDE + 0.02) * step);
        r->origin.y = step >= 1 && r->jitter == 0 && chance(r, 4) ? -90 : r->origin.y;
        return;
    }
    const double step = PICK(r, 1, 1, 100, 0.1), turn = chance(r, 3) ? 0.506 : 0;
    r->unit = (avd_point){step * cos(turn), step * sin(turn)};
    r->origin = chance(r, 2) ? (avd_point){500000, 5700000} : (avd_point){0, 0};
    const double scale = r->is_extreme ? PICK(r, 1e-9, 1, 1e6) : 1;
    r->unit = (avd_point){r->unit.x * scale, r->unit.y * scale};
    r->origin = (avd_point){r->origin.x * scale, r->origin.y * scale};
}

static void choose_distance(recipe *r, scene *s, oracle_kind kind) {
    static const avd_point triangle[] = {{2, 0}, {-1, 1}, {-1, -1}};
    static const avd_point hexagon[] = {{2, 0}, {1, 1}, {-1, 1}, {-3, 0}, {-1, -2}, {1, -1}};
    oracle_distance *d = &s->oracle.distance;
    d->kind = kind;
    d->p = r->is_extreme ? PICK(r, 1.001, 2.0001, 50, 1e3, 1e6) : PICK(r, 1.1, 1.5, 3, 8);
    d->rotation = chance(r, 2) ? atan2(r->unit.y, r->unit.x) * 180 / M_PI : PICK(r, 0, 45, 29);
    d->shape = chance(r, 2) ? triangle : hexagon;
    d->shape_count = d->shape == triangle ? 3 : 6;
    const double x = number(r, SIDE);
    d->center = placed(r, x, number(r, SIDE));
    assert_ok(oracle_metric(d, &s->metric, NULL));
    s->options.metric = s->metric;
}

static void choose_diagram(recipe *r, avd_options *options, size_t count, double length) {
    switch (random_below(&r->random, 8)) {
    case 0:
        options->farthest = true;
        break;
    case 1:
        options->order = 1 + random_below(&r->random, count > 2 ? (uint32_t)count - 1 : 1);
        break;
    case 2:
        options->order = count > 3 ? 3 : 1;
        options->ranked = chance(r, 2);
        break;
    case 3:
        options->max_distance = length * (0.5 + number(r, 4) / 2);
        break;
    default:
        break;
    }
}

/* A study area far smaller or larger than the lattice. */
static void choose_window(recipe *r, scene *s, double length) {
    const double half = PICK(r, 1e-4, 1e-2, 1e2, 1e5), x = number(r, SIDE), y = number(r, SIDE);
    r->jitter = 0;
    s->area =
        box_ring(r, AVD_PART_SHELL, (avd_box){x - half, y - half, x + half, y + half}, s->corners);
    s->options.area = &s->area;
    s->options.area_part_count = 1;
    s->options.tolerance = fmax(1e-4 * length * half, 2e-13 * (r->origin.y + 2 * SIDE * length));
}

void scene_make(scene *s, oracle_kind kind, uint64_t seed) {
    recipe r = {.random = seed * ORACLE_KIND_COUNT + kind, .is_extreme = seed >= SCENE_EXTREME};
    *s = (scene){.options = avd_default_options()};
    choose_lattice(&r, kind);
    choose_distance(&r, s, kind);
    r.shapes = kind == ORACLE_KARLSRUHE ? 2 : 1 + random_below(&r.random, 6);
    s->options.power = kind == ORACLE_EUCLIDEAN && chance(&r, 6);
    r.has_weights = !s->options.power && chance(&r, 2);
    r.has_offsets = !s->options.power && chance(&r, 3);
    const double length =
        hypot(r.unit.x, r.unit.y) * (kind == ORACLE_GROUND ? ORACLE_RADIUS * M_PI / 180 : 1);
    const size_t count = 2 + random_below(&r.random, chance(&r, 4) ? 24 : 6);
    assert_ok(avd_sites_create(&s->sites, NULL));
    for (size_t i = 0; i < count; i++) {
        add_site(&r, s, length);
    }
    choose_diagram(&r, &s->options, count, length);
    s->options.tolerance = fmax(length * PICK(&r, 1e-2, 1e-3, 1e-4), 1e-12);
    s->options.engine = AVD_ENGINE_ENVELOPE;
    s->options.threads = 1;
    if (kind == ORACLE_GROUND && chance(&r, 3)) {
        recipe world = {.unit = {1, 0}};
        s->area = box_ring(&world, AVD_PART_SHELL, (avd_box){-180, -90, 180, 90}, s->corners);
        s->options.area = &s->area;
        s->options.area_part_count = 1;
        s->options.tolerance = fmax(s->options.tolerance, 100);
    }
    if (kind != ORACLE_GROUND && r.is_extreme && chance(&r, 2)) {
        choose_window(&r, s, length);
    }
    s->oracle.sites = s->sites;
    s->oracle.options = &s->options;
}

/* The shapes of lines and polygons, as sites have them. */
static void add_obstacle(recipe *r, obstacles *o, bool is_within) {
    recipe plain = {r->random, r->on_lattice, .unit = {is_within ? 2 : 1, 0}, .shapes = 6};
    plain.origin = is_within ? (avd_point){-2, -2} : plain.origin;
    avd_part parts[2];
    avd_point points[2][MOST_POINTS];
    size_t count = 0;
    do {
        count = draw_shape(&plain, parts, points);
    } while (parts[0].kind < (is_within ? AVD_PART_SHELL : AVD_PART_LINE));
    r->random = plain.random;
    for (size_t i = 0; i < count; i++) {
        struct obstacle *part = &o->parts[o->count++];
        *part = (struct obstacle){parts[i].kind, is_within, parts[i].count, {{0, 0}}};
        memcpy(part->points, points[i], part->count * sizeof *part->points);
    }
}

bool scene_make_with_barriers(scene *s, uint64_t seed) {
    recipe r = {.random = seed};
    *s = (scene){.options = avd_default_options()};
    choose_lattice(&r, ORACLE_EUCLIDEAN);
    r.jitter = 0;
    s->obstacles = (obstacles){.origin = r.origin, .unit = r.unit};
    const uint32_t withins = chance(&r, 4) ? 1 + random_below(&r.random, 2) : 0;
    for (uint32_t i = 0, count = 1 + random_below(&r.random, OBSTACLE_PARTS / 2); i < count; i++) {
        add_obstacle(&r, &s->obstacles, i < withins);
    }
    assert_ok(avd_sites_create(&s->sites, NULL));
    if (obstacles_build(&s->obstacles, &s->barriers, NULL) != AVD_OK) {
        assert_true(isinf(obstacles_depth(&s->obstacles, placed(&r, 0.123, 0.456))));
        return false;
    }
    r.shapes = 1 + random_below(&r.random, 6);
    s->options.power = chance(&r, 6);
    r.has_weights = !s->options.power && chance(&r, 2);
    r.has_offsets = !s->options.power && chance(&r, 3);
    const double length = hypot(r.unit.x, r.unit.y);
    for (size_t i = 3 + random_below(&r.random, chance(&r, 4) ? 24 : 6); i > 0; i--) {
        add_site(&r, s, length);
    }
    choose_diagram(&r, &s->options, avd_sites_count(s->sites), length);
    s->options.tolerance = length * PICK(&r, 1e-2, 1e-3, 1e-4);
    s->options.barriers = s->barriers;
    s->options.threads = 1;
    return avd_sites_count(s->sites) > 1;
}

void scene_print(const scene *s, FILE *to) {
    const avd_options *o = &s->options;
    const oracle_distance *d = &s->oracle.distance;
    fprintf(to, "distance %d, p %g, rotation %.17g, %zu corners, centre %.17g %.17g\n", d->kind,
            d->p, d->rotation, d->shape_count, d->center.x, d->center.y);
    fprintf(to,
            "order %zu, ranked %d, farthest %d, power %d, reach %.17g, tolerance %g, area %zu\n",
            o->order, o->ranked, o->farthest, o->power, o->max_distance, o->tolerance,
            o->area_part_count);
    if (s->barriers) {
        obstacles_print(&s->obstacles, to);
    }
    for (avd_id id = 0; id < avd_sites_count(s->sites); id++) {
        avd_site site = avd_default_site();
        avd_sites_get(s->sites, id, &site);
        fprintf(to, "%u: weight %g, offset %g, radius %g, axis %g at %g", id, site.weight,
                site.offset, site.radius, site.major, site.angle);
        for (size_t i = 0; i < site.part_count; i++) {
            const avd_part part = avd_sites_part(s->sites, id, i);
            fprintf(to, "; kind %d:", part.kind);
            for (size_t j = 0; j < part.count; j++) {
                fprintf(to, " %.17g,%.17g", part.points[j].x, part.points[j].y);
            }
        }
        fputc('\n', to);
    }
}

void scene_free(scene *s) {
    avd_sites_free(s->sites);
    avd_metric_free(s->metric);
    avd_barriers_free(s->barriers);
}

void scene_add(avd_sites *sites, avd_part_kind kind, const avd_point *points, size_t count,
               double weight, double offset) {
    const avd_part part = {kind, points, count};
    avd_site site = avd_default_site();
    site.parts = &part;
    site.part_count = 1;
    site.weight = weight;
    site.offset = offset;
    assert_ok(avd_sites_add(sites, &site, NULL));
}
