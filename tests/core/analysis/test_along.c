/* Stretches of a route against brute force, and against the circle of Apollonius. */
#include "support/check.h"
#include "support/random.h"
#include "support/scenes.h"

#include <stdlib.h>

enum {
    SCENES = 30,
    CORNERS = 4,
    PROBES = 24
};

static void check_stretch(const scene *s, avd_line line, double play, uint64_t seed) {
    for (size_t i = 1; i < line.point_count; i++) {
        const avd_point a = line.points[i - 1], b = line.points[i];
        for (int k = 0; k < PROBES; k++) {
            const double t = (k + 0.5) / PROBES;
            const avd_point p = {a.x + t * (b.x - a.x), a.y + t * (b.y - a.y)};
            if (!oracle_allows(&s->oracle, &line.site, line.site != AVD_NONE, p, play)) {
                fail_msg("kind %d, seed %d: site %d does not own %.17g %.17g",
                         (int)s->oracle.distance.kind, (int)seed, (int)line.site, p.x, p.y);
            }
        }
    }
}

/* Every other route runs through sites, where ties are many. */
static void check_scene(oracle_kind kind, uint64_t seed) {
    scene s;
    avd_finder *finder;
    avd_lines *lines;
    avd_box box;
    avd_point route[CORNERS];
    uint64_t random = seed;
    scene_make(&s, kind, seed);
    s.options.order = 1;
    s.options.tolerance = 0;
    assert_ok(avd_default_area(s.sites, s.metric, &box, NULL));
    for (int i = 0; i < CORNERS; i++) {
        const double x = random_between(&random, box.xmin, box.xmax);
        const avd_id site = random_below(&random, (uint32_t)avd_sites_count(s.sites));
        route[i] = seed % 2 ? avd_sites_part(s.sites, site, 0).points[0]
                            : (avd_point){x, random_between(&random, box.ymin, box.ymax)};
    }
    assert_ok(avd_finder_create(s.sites, &s.options, &finder, NULL));
    assert_ok(avd_along(finder, route, CORNERS, &lines, NULL));
    avd_line last = {.points = route, .point_count = 1, .site = AVD_NONE - 1};
    for (size_t i = 0; i < avd_lines_count(lines); i++) {
        const avd_line line = avd_lines_get(lines, i);
        assert_true(line.point_count >= 2 && line.site != last.site);
        assert_near(line.points[0].x, last.points[last.point_count - 1].x, 0);
        assert_near(line.points[0].y, last.points[last.point_count - 1].y, 0);
        check_stretch(&s, line,
                      kind == ORACLE_GROUND ? 1e-4 * (box.xmax - box.xmin) * 1e5
                                            : 1e-6 * (box.xmax - box.xmin),
                      seed);
        last = line;
    }
    assert_near(last.points[last.point_count - 1].x, route[CORNERS - 1].x, 0);
    avd_lines_free(lines);
    avd_finder_free(finder);
    scene_free(&s);
}

static void every_stretch_has_its_cheapest_site(void **state) {
    (void)state;
    for (int kind = 0; kind < ORACLE_KIND_COUNT; kind++) {
        for (uint64_t seed = 0; seed < SCENES; seed++) {
            check_scene(kind, seed);
        }
    }
}

static void finds_the_tiny_island_of_a_weak_site(void **state) {
    (void)state;
    const double weight = 1e-5;
    const avd_point strong = {0, 0}, weak = {700, 0}, route[] = {{-500, 0}, {1000, 0}};
    avd_sites *sites;
    avd_finder *finder;
    avd_lines *lines;
    assert_ok(avd_sites_create(&sites, NULL));
    scene_add(sites, AVD_PART_POINTS, &strong, 1, 1, 0);
    scene_add(sites, AVD_PART_POINTS, &weak, 1, weight, 0);
    assert_ok(avd_finder_create(sites, NULL, &finder, NULL));
    assert_ok(avd_along(finder, route, 2, &lines, NULL));
    assert_int_equal(avd_lines_count(lines), 3);
    assert_near(avd_lines_get(lines, 1).points[0].x, 700 / (1 + weight), 1e-9);
    assert_near(avd_lines_get(lines, 2).points[0].x, 700 / (1 - weight), 1e-9);
    avd_lines_free(lines);
    avd_finder_free(finder);
    avd_sites_free(sites);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_stretch_has_its_cheapest_site),
                                       cmocka_unit_test(finds_the_tiny_island_of_a_weak_site)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
