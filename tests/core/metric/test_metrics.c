/* Making distances, and those whose diagrams the scenes do not cover. */
#include "support/plots.h"

#include <string.h>

static const avd_box square = {0, 0, 100, 100};

static avd_metric *made;
static avd_error error;

static void assert_refused(avd_status status, const char *words) {
    assert_int_equal(status, AVD_ERROR_ARGUMENT);
    assert_null(made);
    if (!strstr(error.message, words)) {
        fail_msg("'%s' does not say '%s'", error.message, words);
    }
}

static void a_shape_must_be_convex_and_hold_the_origin(void **state) {
    (void)state;
    const avd_point dart[] = {{2, 0}, {-2, 2}, {-1, 0}, {-2, -2}};
    const avd_point star[] = {{10, 0}, {-8, 6}, {3, -9}, {3, 9}, {-8, -6}};
    const avd_point aside[] = {{1, 1}, {3, 1}, {1, 3}}, touching[] = {{-1, 0}, {1, 0}, {0, 1}};
    assert_refused(avd_metric_convex(dart, 4, 0, &made, &error), "not a convex");
    assert_refused(avd_metric_convex(star, 5, 0, &made, &error), "not a convex");
    assert_refused(avd_metric_convex(aside, 3, 0, &made, &error), "origin");
    assert_refused(avd_metric_convex(touching, 3, 0, &made, &error), "origin");
    assert_refused(avd_metric_convex(aside, 2, 0, &made, &error), "3 to");
}

static void numbers_that_give_no_distance_are_refused(void **state) {
    (void)state;
    const avd_distance empty = avd_default_distance();
    assert_refused(avd_metric_lp(0.5, 0, &made, &error), "at least 1");
    assert_refused(avd_metric_lp(NAN, 0, &made, &error), "at least 1");
    assert_refused(avd_metric_manhattan(INFINITY, &made, &error), "rotation");
    assert_refused(avd_metric_karlsruhe((avd_point){NAN, 0}, &made, &error), "center");
    assert_refused(avd_metric_ground(-1, 0, &made, &error), "axis");
    assert_refused(avd_metric_custom(&empty, &made, &error), "measure");
}

static avd_diagram *build_and_free(const avd_sites *sites, avd_metric *metric) {
    avd_options options = avd_default_options();
    options.metric = metric;
    options.tolerance = 1e-4;
    avd_diagram *diagram = plot_build(sites, options, square);
    avd_metric_free(metric);
    return diagram;
}

static void assert_same_areas(const avd_sites *sites, avd_metric *first, avd_metric *second,
                              double slack) {
    avd_diagram *a = build_and_free(sites, first), *b = build_and_free(sites, second);
    for (avd_id site = 0; site < avd_sites_count(sites); site++) {
        assert_near(plot_area(a, site), plot_area(b, site), slack);
    }
    avd_diagram_free(a);
    avd_diagram_free(b);
}

static void chebyshev_is_manhattan_turned_by_45_degrees(void **state) {
    (void)state;
    avd_sites *sites = plot_scatter(40, 2, 1);
    avd_metric *first, *second;
    assert_ok(avd_metric_chebyshev(10, &first, NULL));
    assert_ok(avd_metric_manhattan(55, &second, NULL));
    assert_same_areas(sites, first, second, 1e-9);
    avd_sites_free(sites);
}

static void lp_tends_to_its_polygonal_limits(void **state) {
    (void)state;
    avd_sites *sites = plot_scatter(12, 2, 2);
    for (int digits = 3; digits <= 15; digits += 3) {
        const double small = pow(10, -digits);
        avd_metric *first, *second;
        assert_ok(avd_metric_lp(1 + small, 0, &first, NULL));
        assert_ok(avd_metric_manhattan(0, &second, NULL));
        assert_same_areas(sites, first, second, 0.05 + 1e4 * small);
        assert_ok(avd_metric_lp(1 / small, 0, &first, NULL));
        assert_ok(avd_metric_chebyshev(0, &second, NULL));
        assert_same_areas(sites, first, second, 0.05 + 1e4 * small);
    }
    avd_sites_free(sites);
}

static double straight(avd_id site, avd_point place, void *user) {
    const avd_point home = avd_sites_part(user, site, 0).points[0];
    return hypot(place.x - home.x, place.y - home.y);
}

static void a_supplied_straight_line_distance_gives_the_euclidean_diagram(void **state) {
    (void)state;
    avd_sites *sites = plot_scatter(25, 3, 3);
    avd_distance distance = avd_default_distance();
    distance.measure = straight;
    distance.user = sites;
    distance.detail = 10;
    avd_metric *metric;
    assert_ok(avd_metric_custom(&distance, &metric, NULL));
    assert_same_areas(sites, metric, NULL, 0.05);
    avd_sites_free(sites);
}

/* Site 0 is cheaper exactly where both sines have one sign. */
static double chequered(avd_id site, avd_point place, void *user) {
    (void)user;
    return site ? 2 : 2 + 0.01 - sin(place.x * M_PI / 20) * sin(place.y * M_PI / 20);
}

static void a_supplied_distance_may_have_islands_far_from_any_site(void **state) {
    (void)state;
    avd_sites *sites = plot_scatter(2, 1, 4);
    avd_distance distance = avd_default_distance();
    distance.measure = chequered;
    distance.steepness = M_PI / 20;
    distance.detail = 5;
    avd_metric *metric;
    assert_ok(avd_metric_custom(&distance, &metric, NULL));
    avd_diagram *diagram = build_and_free(sites, metric);
    assert_int_equal(avd_diagram_region(diagram, 0).part_count, 13);
    assert_int_equal(plot_face_count(diagram), 14);
    avd_diagram_free(diagram);
    avd_sites_free(sites);
}

static void karlsruhe_names_the_site_that_is_not_a_point(void **state) {
    (void)state;
    avd_sites *sites = plot_scatter(3, 1, 5);
    plot_add(sites, AVD_PART_LINE, {0, 0}, {5, 5});
    avd_metric *metric;
    assert_ok(avd_metric_karlsruhe((avd_point){50, 50}, &metric, NULL));
    avd_options options = avd_default_options();
    options.metric = metric;
    avd_diagram *diagram;
    assert_int_equal(avd_diagram_build(sites, &options, &diagram, &error), AVD_ERROR_UNSUPPORTED);
    assert_int_equal(error.site, 3);
    avd_metric_free(metric);
    avd_sites_free(sites);
}

static void a_border_through_the_poles_is_two_straight_meridians(void **state) {
    (void)state;
    avd_sites *sites = plot_sites();
    plot_add(sites, AVD_PART_POINTS, {0, 20});
    plot_add(sites, AVD_PART_POINTS, {100, 20});
    avd_metric *metric;
    assert_ok(avd_metric_ground(6378137, 1 / 298.257223563, &metric, NULL));
    avd_options options = avd_default_options();
    options.metric = metric;
    avd_diagram *diagram = plot_build(sites, options, (avd_box){-180, -90, 180, 90});
    assert_near(plot_area(diagram, 0) / plot_area(diagram, 1), 1, 1e-9);
    assert_int_equal(plot_ring(diagram, 0).count, 5);
    avd_diagram_free(diagram);
    avd_metric_free(metric);
    avd_sites_free(sites);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_shape_must_be_convex_and_hold_the_origin),
        cmocka_unit_test(numbers_that_give_no_distance_are_refused),
        cmocka_unit_test(chebyshev_is_manhattan_turned_by_45_degrees),
        cmocka_unit_test(lp_tends_to_its_polygonal_limits),
        cmocka_unit_test(a_supplied_straight_line_distance_gives_the_euclidean_diagram),
        cmocka_unit_test(a_supplied_distance_may_have_islands_far_from_any_site),
        cmocka_unit_test(karlsruhe_names_the_site_that_is_not_a_point),
        cmocka_unit_test(a_border_through_the_poles_is_two_straight_meridians),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
