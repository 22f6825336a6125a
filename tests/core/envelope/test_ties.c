/* Areas in which sites cost the same. */
#include "support/plots.h"

static const avd_box square = {-10, -10, 10, 10};

static void a_shared_end_splits_the_wedge_behind_it_along_the_angle_bisector(void **state) {
    (void)state;
    avd_sites *sites = plot_sites();
    plot_add(sites, AVD_PART_LINE, {0, 0}, {9, 0});
    plot_add(sites, AVD_PART_LINE, {0, 9}, {0, 0});
    avd_diagram *diagram = plot_build(sites, avd_default_options(), square);
    assert_near(plot_area(diagram, 0), 200, 1e-9);
    assert_int_equal(plot_owner(diagram, -5, -5.001), 0);
    assert_int_equal(plot_owner(diagram, -5.001, -5), 1);
    assert_int_equal(plot_ring(diagram, 0).count, 4);
    avd_diagram_free(diagram);
    avd_sites_free(sites);
}

static void of_duplicates_the_lower_number_gets_the_area(void **state) {
    (void)state;
    avd_sites *sites = plot_sites();
    plot_add(sites, AVD_PART_LINE, {-4, -3}, {-4, 3});
    plot_add(sites, AVD_PART_LINE, {4, 3}, {4, -3});
    plot_add(sites, AVD_PART_LINE, {-4, 3}, {-4, -3});
    plot_add(sites, AVD_PART_LINE, {4, 3}, {4, -3});
    avd_options options = avd_default_options();
    for (int farthest = 0; farthest < 2; farthest++) {
        options.farthest = farthest;
        avd_diagram *diagram = plot_build(sites, options, square);
        assert_int_equal(avd_diagram_region_count(diagram), 2);
        assert_int_equal(plot_owner(diagram, -5, 0), farthest);
        assert_int_equal(plot_owner(diagram, 5, 0), !farthest);
        avd_diagram_free(diagram);
    }
    avd_sites_free(sites);
}

static void the_overlap_of_polygons_goes_to_the_lower_number(void **state) {
    (void)state;
    avd_sites *sites = plot_sites();
    plot_add(sites, AVD_PART_SHELL, {-2, -10}, {10, -10}, {10, 10}, {-2, 10});
    plot_add(sites, AVD_PART_SHELL, {-10, -10}, {3, -10}, {3, 10}, {-10, 10});
    avd_diagram *diagram = plot_build(sites, avd_default_options(), square);
    assert_near(plot_area(diagram, 0), 12 * 20, 1e-9);
    avd_diagram_free(diagram);
    avd_sites_free(sites);
}

static void ends_a_hair_apart_do_not_stall_the_work(void **state) {
    (void)state;
    for (int digits = 3; digits <= 17; digits += 2) {
        const double gap = pow(10, -digits);
        avd_sites *sites = plot_sites();
        plot_add(sites, AVD_PART_LINE, {gap, 0}, {9, 0});
        plot_add(sites, AVD_PART_LINE, {0, 9}, {0, gap});
        avd_diagram *diagram = plot_build(sites, avd_default_options(), square);
        assert_near(plot_area(diagram, 0), 200, 1e-6);
        avd_diagram_free(diagram);
        avd_sites_free(sites);
    }
}

/* Both far corners of the square are equally far from the two sites under L1. */
static void manhattan_ties_go_to_the_site_that_is_nearer_in_a_straight_line(void **state) {
    (void)state;
    avd_sites *sites = plot_sites();
    plot_add(sites, AVD_PART_POINTS, {1, 1});
    plot_add(sites, AVD_PART_POINTS, {-1, -1});
    avd_metric *metric;
    assert_ok(avd_metric_manhattan(0, &metric, NULL));
    avd_options options = avd_default_options();
    options.metric = metric;
    avd_diagram *diagram = plot_build(sites, options, square);
    assert_int_equal(plot_owner(diagram, 8, -7), 0);
    assert_int_equal(plot_owner(diagram, 7, -8), 1);
    assert_int_equal(plot_ring(diagram, 0).count, 4);
    avd_diagram_free(diagram);
    avd_metric_free(metric);
    avd_sites_free(sites);
}

static void a_grid_gives_squares_under_both_square_norms(void **state) {
    (void)state;
    avd_sites *sites = plot_sites();
    for (int x = -9; x < 10; x += 2) {
        for (int y = -9; y < 10; y += 2) {
            plot_add(sites, AVD_PART_POINTS, {x, y});
        }
    }
    for (int norm = 0; norm < 2; norm++) {
        avd_metric *metric;
        assert_ok((norm ? avd_metric_manhattan : avd_metric_chebyshev)(0, &metric, NULL));
        avd_options options = avd_default_options();
        options.metric = metric;
        avd_diagram *diagram = plot_build(sites, options, square);
        for (avd_id site = 0; site < 100; site++) {
            assert_int_equal(plot_ring(diagram, site).count, 5);
            assert_near(plot_area(diagram, site), 4, 1e-12);
        }
        avd_diagram_free(diagram);
        avd_metric_free(metric);
    }
    avd_sites_free(sites);
}

static void duplicates_tie_in_a_small_window_far_from_the_karlsruhe_centre(void **state) {
    (void)state;
    avd_sites *sites = plot_sites();
    for (int i = 0; i < 2; i++) {
        scene_add(sites, AVD_PART_POINTS, &(avd_point){599.99999999947386, 100}, 1, 0.003, -100);
    }
    scene_add(sites, AVD_PART_POINTS, &(avd_point){600, 800}, 1, 1.5, 100);
    avd_metric *metric;
    assert_ok(avd_metric_karlsruhe((avd_point){800, 400.0000000009382}, &metric, NULL));
    avd_options options = avd_default_options();
    options.metric = metric;
    options.tolerance = 0.01;

    avd_diagram *diagram =
        plot_build(sites, options, (avd_box){599.549375, 99.564023, 600.450625, 100.504336});
    assert_int_equal(plot_owner(diagram, 600, 100), 0);
    assert_near(plot_area(diagram, 1), 0, 0);
    avd_diagram_free(diagram);
    avd_metric_free(metric);
    avd_sites_free(sites);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_shared_end_splits_the_wedge_behind_it_along_the_angle_bisector),
        cmocka_unit_test(of_duplicates_the_lower_number_gets_the_area),
        cmocka_unit_test(the_overlap_of_polygons_goes_to_the_lower_number),
        cmocka_unit_test(ends_a_hair_apart_do_not_stall_the_work),
        cmocka_unit_test(manhattan_ties_go_to_the_site_that_is_nearer_in_a_straight_line),
        cmocka_unit_test(a_grid_gives_squares_under_both_square_norms),
        cmocka_unit_test(duplicates_tie_in_a_small_window_far_from_the_karlsruhe_centre),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
