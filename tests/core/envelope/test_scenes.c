/* Seeded jobs of every kind against brute force. AVD_SCENES multiplies their number. */
#include "support/coverage.h"
#include "support/plots.h"

#include <stdlib.h>

#define PROBES 40

static void check_scene(oracle_kind kind, uint64_t seed) {
    scene s;
    scene_make(&s, kind, seed);
    avd_diagram *diagram;
    avd_error error;
    const char *fault = error.message;
    if (avd_diagram_build(s.sites, &s.options, &diagram, &error) == AVD_OK) {
        fault = coverage_fault(diagram, s.options.area, s.options.area_part_count,
                               s.options.max_distance > 0);
        fault = fault ? fault : oracle_check(&s.oracle, diagram, PROBES, seed);
    }
    if (fault) {
        scene_print(&s, stderr);
        fail_msg("scene %llu: %s", (unsigned long long)seed, fault);
    }
    avd_diagram_free(diagram);
    scene_free(&s);
}

static void check_scenes(oracle_kind kind, uint64_t count) {
    const char *factor = getenv("AVD_SCENES");
    count *= factor ? strtoul(factor, NULL, 10) : 1;
    for (uint64_t seed = 0; seed < count; seed++) {
        check_scene(kind, seed % 3 == 2 ? SCENE_EXTREME + seed : seed);
    }
}

static void euclidean_diagrams_equal_brute_force(void **state) {
    (void)state;
    check_scenes(ORACLE_EUCLIDEAN, 1200);
}

static void manhattan_diagrams_equal_brute_force(void **state) {
    (void)state;
    check_scenes(ORACLE_MANHATTAN, 300);
}

static void chebyshev_diagrams_equal_brute_force(void **state) {
    (void)state;
    check_scenes(ORACLE_CHEBYSHEV, 300);
}

static void convex_diagrams_equal_brute_force(void **state) {
    (void)state;
    check_scenes(ORACLE_CONVEX, 200);
}

static void lp_diagrams_equal_brute_force(void **state) {
    (void)state;
    check_scenes(ORACLE_LP, 80);
}

static void elliptic_diagrams_equal_brute_force(void **state) {
    (void)state;
    check_scenes(ORACLE_ELLIPSE, 200);
}

static void karlsruhe_diagrams_equal_brute_force(void **state) {
    (void)state;
    check_scenes(ORACLE_KARLSRUHE, 200);
}

static void ground_diagrams_equal_brute_force(void **state) {
    (void)state;
    check_scenes(ORACLE_GROUND, 120);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(euclidean_diagrams_equal_brute_force),
        cmocka_unit_test(manhattan_diagrams_equal_brute_force),
        cmocka_unit_test(chebyshev_diagrams_equal_brute_force),
        cmocka_unit_test(convex_diagrams_equal_brute_force),
        cmocka_unit_test(lp_diagrams_equal_brute_force),
        cmocka_unit_test(elliptic_diagrams_equal_brute_force),
        cmocka_unit_test(karlsruhe_diagrams_equal_brute_force),
        cmocka_unit_test(ground_diagrams_equal_brute_force),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
