/* Seeded barriers on a small lattice, where they touch, cross and overlap, against brute force.
 * AVD_SCENES multiplies their number. */
#include "support/coverage.h"
#include "support/faults.h"
#include "support/plots.h"

#define PROBES 24

static avd_diagram *build(const scene *s) {
    avd_diagram *diagram;
    avd_error error;
    if (avd_diagram_build(s->sites, &s->options, &diagram, &error) != AVD_OK) {
        scene_print(s, stderr);
        fail_msg("%s", error.message);
    }
    return diagram;
}

static void diagrams_and_finders_equal_brute_force(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < scene_count(300); seed++) {
        scene s;
        if (scene_make_with_barriers(&s, seed)) {
            avd_diagram *diagram = build(&s);
            const char *fault = coverage_fault(diagram, NULL, 0, true);
            fault = fault
                        ? fault
                        : obstacles_check(&s.obstacles, s.sites, &s.options, diagram, PROBES, seed);
            if (fault) {
                scene_print(&s, stderr);
                fail_msg("scene %llu: %s", (unsigned long long)seed, fault);
            }
            avd_diagram_free(diagram);
        }
        scene_free(&s);
    }
}

static void assert_same_rings(const avd_diagram *a, const avd_diagram *b) {
    assert_int_equal(avd_diagram_region_count(a), avd_diagram_region_count(b));
    for (size_t region = 0; region < avd_diagram_region_count(a); region++) {
        const size_t count = avd_diagram_region(a, region).part_count;
        assert_int_equal(count, avd_diagram_region(b, region).part_count);
        for (size_t i = 0; i < count; i++) {
            const avd_part own = avd_diagram_region_part(a, region, i);
            const avd_part other = avd_diagram_region_part(b, region, i);
            assert_int_equal(own.count, other.count);
            assert_memory_equal(own.points, other.points, own.count * sizeof *own.points);
        }
    }
}

static void threads_do_not_change_a_byte(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < scene_count(40); seed++) {
        scene s;
        if (scene_make_with_barriers(&s, seed)) {
            avd_diagram *one = build(&s);
            s.options.threads = 3;
            avd_diagram *three = build(&s);
            assert_same_rings(one, three);
            avd_diagram_free(one);
            avd_diagram_free(three);
        }
        scene_free(&s);
    }
}

static void a_failed_allocation_is_an_error_or_harmless(void **state) {
    (void)state;
    for (uint64_t seed = 1; seed < 4; seed++) {
        scene s;
        const bool is_usable = scene_make_with_barriers(&s, seed);
        avd_diagram *whole = is_usable ? build(&s) : NULL;
        bool failed = is_usable;
        for (long successes = 0; failed; successes += 1 + successes / 50) {
            avd_diagram *diagram;
            faults_arm(successes);
            const avd_status status = avd_diagram_build(s.sites, &s.options, &diagram, NULL);
            failed = faults_disarm();
            if (status == AVD_OK) {
                assert_same_rings(whole, diagram);
            } else {
                assert_int_equal(status, AVD_ERROR_MEMORY);
            }
            avd_diagram_free(diagram);
        }
        avd_diagram_free(whole);
        scene_free(&s);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(diagrams_and_finders_equal_brute_force),
        cmocka_unit_test(threads_do_not_change_a_byte),
        cmocka_unit_test(a_failed_allocation_is_an_error_or_harmless)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
