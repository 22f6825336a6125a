#include "support/check.h"
#include "support/faults.h"

#include <avd/sites.h>

#include <string.h>

static avd_status add_parts(avd_sites *sites, const avd_part *parts, size_t count, double weight,
                            avd_error *error) {
    avd_site site = avd_default_site();
    site.parts = parts;
    site.part_count = count;
    site.weight = weight;
    return avd_sites_add(sites, &site, error);
}

static const avd_point clockwise[] = {{0, 0}, {0, 4}, {0, 4}, {3, 0}};
static const avd_part triangle = {AVD_PART_SHELL, clockwise, 4};

static void a_ring_is_closed_and_turned_left(void **state) {
    (void)state;
    avd_sites *sites;
    assert_ok(avd_sites_create(&sites, NULL));
    assert_ok(avd_sites_add_point(sites, 7, 8, NULL));
    assert_ok(add_parts(sites, &triangle, 1, 2, NULL));
    const avd_point expected[] = {{0, 0}, {3, 0}, {0, 4}, {0, 0}};
    assert_int_equal(avd_sites_part(sites, 1, 0).count, 4);
    assert_memory_equal(avd_sites_part(sites, 1, 0).points, expected, sizeof expected);
    assert_near(avd_sites_part(sites, 0, 0).points[0].y, 8, 0);
    avd_site site = avd_default_site();
    avd_sites_get(sites, 1, &site);
    assert_near(site.weight, 2, 0);
    avd_sites_get(sites, 0, &site);
    assert_near(site.weight, 1, 0);
    avd_sites_free(sites);
}

static void bad_sites_are_refused_by_name(void **state) {
    (void)state;
    avd_sites *sites;
    avd_error error;
    assert_ok(avd_sites_create(&sites, NULL));
    assert_int_equal(add_parts(sites, &triangle, 1, -1, &error), AVD_ERROR_ARGUMENT);
    assert_non_null(strstr(error.message, "weight"));
    assert_int_equal(avd_sites_add_point(sites, NAN, 0, &error), AVD_ERROR_ARGUMENT);
    assert_non_null(strstr(error.message, "coordinate"));
    assert_int_equal(add_parts(sites, NULL, 0, 1, &error), AVD_ERROR_ARGUMENT);
    assert_non_null(strstr(error.message, "geometry"));
    assert_int_equal(avd_sites_count(sites), 0);
    avd_sites_free(sites);
}

static void a_failed_allocation_changes_nothing(void **state) {
    (void)state;
    bool failed = true;
    for (long successes = 0; failed; successes++) {
        avd_sites *sites;
        assert_ok(avd_sites_create(&sites, NULL));
        assert_ok(avd_sites_add_point(sites, 7, 8, NULL));
        faults_arm(successes);
        const avd_status status = add_parts(sites, &triangle, 1, 2, NULL);
        failed = faults_disarm();
        assert_int_equal(status, failed ? AVD_ERROR_MEMORY : AVD_OK);
        assert_int_equal(avd_sites_count(sites), failed ? 1 : 2);
        assert_near(avd_sites_part(sites, 0, 0).points[0].x, 7, 0);
        avd_sites_free(sites);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_ring_is_closed_and_turned_left),
        cmocka_unit_test(bad_sites_are_refused_by_name),
        cmocka_unit_test(a_failed_allocation_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
