/* The shape of drawn borders, against their formulas. */
#include "support/plots.h"

static const avd_box square = {-10, -10, 10, 10};

static double turn_at(avd_part ring, size_t i) {
    const avd_point before = ring.points[i ? i - 1 : ring.count - 2], at = ring.points[i];
    const avd_point in = {at.x - before.x, at.y - before.y};
    const avd_point out = {ring.points[i + 1].x - at.x, ring.points[i + 1].y - at.y};
    return fabs(atan2(in.x * out.y - in.y * out.x, in.x * out.x + in.y * out.y)) * 180 / M_PI;
}

/* With the light site at 0 and the heavy one at 3, the border is a circle of Apollonius. */
static void check_circle(double weight, double tolerance) {
    avd_sites *sites = plot_sites();
    plot_add_weighted(sites, 0, 0, 1);
    plot_add_weighted(sites, 3, 0, weight);
    avd_options options = avd_default_options();
    options.tolerance = tolerance;
    avd_diagram *diagram = plot_build(sites, options, square);
    const double centre = -3 / (weight * weight - 1), radius = -centre * weight;
    const avd_part ring = plot_ring(diagram, 0);
    for (size_t i = 0; i + 1 < ring.count; i++) {
        const avd_point p = ring.points[i], q = ring.points[i + 1];
        assert_near(hypot(p.x - centre, p.y), radius, 1e-13);
        assert_near(hypot((p.x + q.x) / 2 - centre, (p.y + q.y) / 2), radius, tolerance);
        assert_true(turn_at(ring, i) <= 10);
    }
    avd_diagram_free(diagram);
    avd_sites_free(sites);
}

static void a_curve_has_its_vertices_on_it_and_its_chords_within_the_tolerance(void **state) {
    (void)state;
    check_circle(2, 1e-2);
    check_circle(2, 1e-6);
}

static void a_region_far_below_the_tolerance_is_kept_and_round(void **state) {
    (void)state;
    check_circle(1e3, 1);
    check_circle(1e9, 1);
}

static void a_point_and_a_line_meet_on_a_parabola(void **state) {
    (void)state;
    avd_sites *sites = plot_sites();
    plot_add(sites, AVD_PART_POINTS, {0, 1});
    plot_add(sites, AVD_PART_LINE, {-10, -1}, {10, -1});
    avd_diagram *diagram = plot_build(sites, avd_default_options(), square);
    const avd_part ring = plot_ring(diagram, 0);
    assert_true(ring.count > 15);
    for (size_t i = 0; i < ring.count; i++) {
        assert_near(ring.points[i].y, ring.points[i].x * ring.points[i].x / 4, 1e-12);
    }
    avd_diagram_free(diagram);
    avd_sites_free(sites);
}

static void a_polygonal_norm_gives_the_same_corners_at_any_tolerance(void **state) {
    (void)state;
    avd_sites *sites = plot_scatter(300, 2, 5);
    plot_add(sites, AVD_PART_LINE, {10, 20}, {47, 33}, {60, 90});
    avd_metric *metric;
    assert_ok(avd_metric_chebyshev(25, &metric, NULL));
    avd_options options = avd_default_options();
    options.metric = metric;
    options.tolerance = 10;
    avd_diagram *coarse = plot_build(sites, options, (avd_box){0, 0, 100, 100});
    options.tolerance = 1e-8;
    avd_diagram *fine = plot_build(sites, options, (avd_box){0, 0, 100, 100});
    assert_true(plot_equals(coarse, fine));
    assert_null(oracle_check(&(oracle){sites, &options, {.kind = ORACLE_CHEBYSHEV, .rotation = 25}},
                             fine, 500, 1));
    avd_diagram_free(coarse);
    avd_diagram_free(fine);
    avd_metric_free(metric);
    avd_sites_free(sites);
}

static void a_straight_border_has_no_vertices_but_its_corners(void **state) {
    (void)state;
    avd_sites *sites = plot_scatter(2000, 1, 6);
    avd_diagram *diagram = plot_build(sites, avd_default_options(), (avd_box){0, 0, 100, 100});
    size_t corners = 0, on_rim = 0;
    for (avd_id site = 0; site < 2000; site++) {
        const avd_part ring = plot_ring(diagram, site);
        for (const avd_point *p = ring.points + 1; p < ring.points + ring.count; p++) {
            corners++;
            on_rim += p->x == 0 || p->x == 100 || p->y == 0 || p->y == 100;
        }
    }
    /* Euler: with b borders ending on the rim, 2n - 2 - b vertices inside have three regions. */
    const size_t ends = (on_rim - 4) / 2;
    assert_int_equal(corners - on_rim, 3 * (2 * 2000 - 2 - ends));
    avd_diagram_free(diagram);
    avd_sites_free(sites);
}

/* The finder measures in lon/lat, and the diagram is drawn on the gnomonic map. The frame is so
 * wide that some sites are over a right angle from its corners. */
static void borders_on_the_ellipsoid_are_where_the_finder_puts_them(void **state) {
    (void)state;
    avd_sites *sites = plot_sites();
    plot_add(sites, AVD_PART_LINE, {-150, 60}, {-120, 35}, {-100, 36});
    plot_add(sites, AVD_PART_LINE, {-62, 12}, {-70, 45});
    plot_add(sites, AVD_PART_POINTS, {-105, 45}, {-148, 8});
    avd_metric *ground;
    assert_ok(avd_metric_ground(6378137, 1 / 298.257223563, &ground, NULL));
    avd_options options = avd_default_options();
    options.metric = ground;
    options.tolerance = 100;
    avd_finder *finder;
    assert_ok(avd_finder_create(sites, &options, &finder, NULL));
    const avd_box frame = {-155, 0, -55, 70};
    for (int limited = 0; limited < 2; limited++) {
        options.max_distance = limited * 9e5;
        avd_diagram *diagram = plot_build(sites, options, frame);
        assert_int_equal(avd_diagram_region_count(diagram), 3);
        for (avd_id site = 0; site < 3; site++) {
            const avd_part ring = plot_ring(diagram, site);
            for (size_t i = 0; i + 1 < ring.count; i++) {
                const avd_point a = ring.points[i], b = ring.points[i + 1];
                const avd_point middle = {(a.x + b.x) / 2, (a.y + b.y) / 2};
                const double rival = fmin(avd_finder_cost(finder, (site + 1) % 3, middle),
                                          avd_finder_cost(finder, (site + 2) % 3, middle));
                if (middle.x > frame.xmin && middle.x < frame.xmax && middle.y > frame.ymin &&
                    middle.y < frame.ymax) {
                    const bool is_rim = limited && rival > options.max_distance;
                    assert_near(avd_finder_cost(finder, site, middle),
                                is_rim ? options.max_distance : rival,
                                (is_rim ? 1 : 2) * options.tolerance);
                }
            }
        }
        avd_diagram_free(diagram);
    }
    avd_finder_free(finder);
    avd_metric_free(ground);
    avd_sites_free(sites);
}

static void a_small_region_on_the_ground_is_round_in_lonlat(void **state) {
    (void)state;
    avd_metric *ground;
    assert_ok(avd_metric_ground(6378137, 1 / 298.257223563, &ground, NULL));
    avd_options options = avd_default_options();
    options.metric = ground;
    for (int i = 0; i < 12; i++) {
        const double latitude = 12.0 * i - 66;
        avd_sites *sites = plot_sites();
        plot_add_weighted(sites, 10, latitude, 1);
        plot_add_weighted(sites, 10.1, latitude + 0.05, 4);
        options.tolerance = i % 2 ? 100 : 7;
        avd_diagram *diagram =
            plot_build(sites, options, (avd_box){9.8, latitude - 0.1, 10.2, latitude + 0.1});
        const avd_part ring = plot_ring(diagram, 0);
        assert_in_range(ring.count, 37, 100);
        for (size_t k = 0; k + 1 < ring.count; k++) {
            assert_true(turn_at(ring, k) <= 10.5);
        }
        avd_diagram_free(diagram);
        avd_sites_free(sites);
    }
    avd_metric_free(ground);
}

static void a_reach_that_stays_inside_the_frame_leaves_the_rest_empty(void **state) {
    (void)state;
    avd_sites *sites = plot_sites();
    plot_add(sites, AVD_PART_SHELL, {1, 41}, {9, 41}, {9, 49}, {1, 49}, {1, 41});
    avd_metric *ground;
    assert_ok(avd_metric_ground(6378137, 1 / 298.257223563, &ground, NULL));
    avd_options options = avd_default_options();
    options.metric = ground;
    options.max_distance = 1e4;
    avd_diagram *diagram = plot_build(sites, options, (avd_box){0, 40, 10, 50});
    assert_int_equal(plot_owner(diagram, 9.05, 45), 0);
    assert_int_equal(plot_owner(diagram, 9.5, 45), AVD_NONE);
    avd_diagram_free(diagram);
    avd_metric_free(ground);
    avd_sites_free(sites);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_curve_has_its_vertices_on_it_and_its_chords_within_the_tolerance),
        cmocka_unit_test(a_region_far_below_the_tolerance_is_kept_and_round),
        cmocka_unit_test(a_point_and_a_line_meet_on_a_parabola),
        cmocka_unit_test(a_polygonal_norm_gives_the_same_corners_at_any_tolerance),
        cmocka_unit_test(borders_on_the_ellipsoid_are_where_the_finder_puts_them),
        cmocka_unit_test(a_small_region_on_the_ground_is_round_in_lonlat),
        cmocka_unit_test(a_reach_that_stays_inside_the_frame_leaves_the_rest_empty),
        cmocka_unit_test(a_straight_border_has_no_vertices_but_its_corners),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
