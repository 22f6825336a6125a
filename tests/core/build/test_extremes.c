/* Whole builds, edits and images stay coverages where doubles are barely enough: tiny and huge
 * scales far from the origin, nearly degenerate sites, and study areas made of slivers. */
#include "support/check.h"
#include "support/coverage.h"
#include "support/random.h"

#include "base/plane.h"

#include <avd/avd.h>

#ifndef SEEDS
#define SEEDS 150
#endif
#define SITES 60
#define CORNERS 48
#define EDITS 6

typedef struct trial {
    uint64_t random;
    avd_point origin;
    double size, jitter;
    uint32_t layout, cost;
    avd_point corners[CORNERS];
    avd_part area;
    avd_options options;
} trial;

static double pick(trial *t, const double *values, size_t count) {
    return values[random_below(&t->random, (uint32_t)count)];
}

#define PICK(t, ...)                                                                               \
    pick(t, (const double[]){__VA_ARGS__}, sizeof((const double[]){__VA_ARGS__}) / sizeof(double))

static avd_point placed(const trial *t, avd_point p) {
    return avd_add(t->origin, avd_scale(p, t->size));
}

static avd_point on_circle(double turns, double radius) {
    return (avd_point){radius * cos(2 * M_PI * turns), radius * sin(2 * M_PI * turns)};
}

/* Scattered, on a lattice, on a circle, on a line, or crowding towards the middle. */
static avd_point random_place(trial *t) {
    const double u = random_between(&t->random, -1, 1), v = random_between(&t->random, -1, 1);
    const avd_point layouts[] = {{u, v},
                                 {round(4 * u) / 4, round(4 * v) / 4},
                                 on_circle(u, 0.7),
                                 {u, 0.3 * u},
                                 on_circle(u, pow(10, -14 * fabs(v)))};
    return placed(t, avd_add(layouts[t->layout], on_circle(1e3 * v, t->jitter)));
}

static avd_site random_site(trial *t, avd_part *part, avd_point *place) {
    *place = random_place(t);
    *part = (avd_part){AVD_PART_POINTS, place, 1};
    avd_site site = avd_default_site();
    site.parts = part;
    site.part_count = 1;
    const double amount = PICK(t, 0, 0.125, 0.25);
    site.radius = t->cost == 1 ? amount * t->size : 0;
    site.offset = t->cost == 2 ? amount * t->size : 0;
    site.weight = t->cost == 3 ? 1 + amount : 1;
    return site;
}

/* A star whose rays or inlets are as thin as the coordinates allow it to stay simple. */
static void choose_area(trial *t) {
    const double last_bit = 1e-14 * (1 + avd_length(t->origin) / t->size);
    const double thin = fmin(0.01, PICK(t, 100, 1e5, 1e12) * last_bit);
    const double inner = PICK(t, 0.1, 0.5), outer = PICK(t, 1, 1e3);
    const bool rays = random_below(&t->random, 2);
    for (int i = 0; i < CORNERS; i++) {
        const int spike = i / 3, step = i % 3 - 1;
        const double turns = 3.0 * spike / CORNERS + step * thin;
        t->corners[i] = placed(t, on_circle(turns, (step == 0) == rays ? outer : inner));
    }
    t->area = (avd_part){AVD_PART_SHELL, t->corners, CORNERS};
    t->options.area = &t->area;
    t->options.area_part_count = 1;
}

static avd_status build(trial *t, avd_diagram **diagram, avd_error *error) {
    t->size = PICK(t, 1e-9, 1e-3, 1, 1e5, 1e12);
    t->origin = avd_scale((avd_point){0.09, 1}, fmin(t->size * PICK(t, 0, 1, 1e4, 1e9), 1e13));
    t->size = fmin(t->size, 9e11);
    t->jitter = PICK(t, 0, 0, 1e-16, 1e-14, 1e-10);
    t->layout = random_below(&t->random, 5);
    t->cost = random_below(&t->random, 5);
    t->options.power = t->cost == 1;
    t->options.order = (size_t)PICK(t, 1, 1, 1, 2);
    t->options.farthest = t->options.order == 1 && random_below(&t->random, 8) == 0;
    t->options.threads = 1;
    choose_area(t);
    avd_sites *sites;
    assert_ok(avd_sites_create(&sites, NULL));
    for (int i = 0; i < SITES; i++) {
        avd_part part;
        avd_point place;
        const avd_site site = random_site(t, &part, &place);
        assert_ok(avd_sites_add(sites, &site, NULL));
    }
    const avd_status status = avd_diagram_build(sites, &t->options, diagram, error);
    avd_sites_free(sites);
    return status;
}

static avd_status edit(trial *t, avd_diagram *diagram, avd_id step, avd_error *error) {
    avd_part part;
    avd_point place;
    const avd_site site = random_site(t, &part, &place);
    return step % 2 ? avd_diagram_remove(diagram, step, error)
                    : avd_diagram_insert(diagram, &site, NULL, error);
}

/* Turns and bends the scene, and sets it down where its coordinates have fewer digits. */
static bool project(avd_point *points, size_t count, void *user) {
    const trial *t = user;
    for (size_t i = 0; i < count; i++) {
        const avd_point p = avd_scale(avd_sub(points[i], t->origin), 1 / t->size);
        const double y = p.y + 0.3 * atan(p.x);
        points[i] = (avd_point){5e5 + 0.8 * p.x - 0.6 * y, 5.7e6 + 0.6 * p.x + 0.8 * y};
    }
    return true;
}

static const char *check_image(trial *t, const avd_diagram *diagram, avd_error *error) {
    avd_mapping mapping = avd_default_mapping();
    mapping.map = project;
    mapping.user = t;
    avd_diagram *image;
    const char *fault = avd_diagram_map(diagram, &mapping, &image, error) == AVD_OK
                            ? coverage_fault(image, NULL, 0, true)
                            : error->message;
    avd_diagram_free(image);
    return fault;
}

static const char *run_trial(uint64_t seed, const char **stage) {
    static avd_error error;
    trial t = {.random = seed, .options = avd_default_options()};
    avd_diagram *diagram;
    *stage = "build";
    const char *fault = build(&t, &diagram, &error) == AVD_OK
                            ? coverage_fault(diagram, &t.area, 1, false)
                            : error.message;
    for (avd_id step = 0; !fault && step < EDITS; step++) {
        *stage = "edit";
        fault = edit(&t, diagram, step, &error) == AVD_OK
                    ? coverage_fault(diagram, &t.area, 1, false)
                    : error.message;
    }
    if (!fault) {
        *stage = "image";
        fault = check_image(&t, diagram, &error);
    }
    avd_diagram_free(diagram);
    return fault;
}

static void extreme_input_gives_a_coverage(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        const char *stage, *fault = run_trial(seed, &stage);
        if (fault) {
            fail_msg("seed %llu, %s: %s", (unsigned long long)seed, stage, fault);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(extreme_input_gives_a_coverage)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
