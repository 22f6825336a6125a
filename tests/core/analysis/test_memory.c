/* Whichever allocation fails, a query says so. The sanitizer build finds what it then leaks. */
#include "support/check.h"
#include "support/faults.h"
#include "support/scenes.h"

typedef enum query {
    SKELETON,
    PATH,
    ALONG,
    EMPTY,
    ENCLOSING,
    ANNULUS,
    QUERY_COUNT
} query;

static avd_status ask(query which, const avd_sites *sites, const avd_options *options) {
    const avd_point route[] = {{-0.3, -0.3}, {9.3, 6.3}};
    avd_lines *lines = NULL;
    avd_finder *finder = NULL;
    avd_circle circles[2];
    size_t found;
    avd_status status;
    switch (which) {
    case SKELETON:
        status = avd_skeleton(sites, 0, 1, options, &lines, NULL);
        break;
    case PATH:
        status = avd_path(sites, route[0], route[1], 0.1, options, &lines, NULL);
        break;
    case ALONG:
        status = avd_finder_create(sites, options, &finder, NULL);
        status = status == AVD_OK ? avd_along(finder, route, 2, &lines, NULL) : status;
        break;
    case EMPTY:
        status = avd_empty_circles(sites, options, 2, circles, &found, NULL);
        break;
    case ENCLOSING:
        status = avd_enclosing_circle(sites, options, circles, NULL);
        break;
    default:
        status = avd_thinnest_annulus(sites, options, circles, NULL);
    }
    avd_lines_free(lines);
    avd_finder_free(finder);
    return status;
}

static void a_failed_allocation_is_reported(void **state) {
    (void)state;
    avd_sites *sites;
    avd_options options = avd_default_options();
    options.threads = 1;
    options.tolerance = 0.05;
    assert_ok(avd_sites_create(&sites, NULL));
    scene_add(sites, AVD_PART_SHELL, (avd_point[]){{0, 0}, {5, 0}, {2, 2}, {0, 6}}, 4, 1, 0);
    assert_ok(avd_sites_add_point(sites, 9, 6, NULL));
    for (int which = 0; which < QUERY_COUNT; which++) {
        bool failed = true;
        for (long successes = 0; failed; successes++) {
            faults_arm(successes);
            const avd_status status = ask(which, sites, &options);
            failed = faults_disarm();
            assert_true(status == AVD_OK || (failed && status == AVD_ERROR_MEMORY));
        }
    }
    avd_sites_free(sites);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_failed_allocation_is_reported)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
