/* Jobs large enough to be cut into tiles: threads, awkward shapes, limits and failures. */
#include "envelope/nearest_lanes.h"
#include "metric/elements.h"
#include "support/faults.h"
#include "support/plots.h"
#include "support/random.h"

#include <string.h>

static const avd_box square = {0, 0, 100, 100};

static avd_sites *mixed_sites(size_t count) {
    avd_sites *sites = plot_scatter(count / 2, 2, count);
    for (uint64_t random = 1; avd_sites_count(sites) < count;) {
        const double x = random_between(&random, 0, 95), y = random_between(&random, 0, 95);
        const double size = random_between(&random, 0.1, 2);
        plot_add(sites, AVD_PART_LINE, {x, y}, {x + size, y + 1}, {x + 2, y - size});
        plot_add(sites, AVD_PART_SHELL, {y, x}, {y + size, x}, {y + 1, x + size});
    }
    return sites;
}

static void the_thread_count_does_not_change_a_bit(void **state) {
    (void)state;
    avd_sites *sites = mixed_sites(1000);
    avd_options options = avd_default_options();
    for (options.order = 1; options.order <= 2; options.order++) {
        options.threads = 1;
        avd_diagram *alone = plot_build(sites, options, square);
        options.threads = 5;
        avd_diagram *shared = plot_build(sites, options, square);
        assert_true(plot_equals(alone, shared));
        assert_null(oracle_check(&(oracle){sites, &options, {0}}, shared, 150, 1));
        avd_diagram_free(alone);
        avd_diagram_free(shared);
    }
    avd_sites_free(sites);
}

/* This file is compiled for the plainest processor, while the library picks the best code. */
static void the_width_of_the_vectors_does_not_change_a_bit(void **state) {
    (void)state;
    enum {
        MOST = 400
    };
    avd_sites *sites = mixed_sites(101);
    avd_worker worker = {0};
    avd_elements elements = {0};
    avd_ruler_init(&worker.ruler, NULL, false, 0, 1e-3, square);
    assert_ok(avd_elements_build(&elements, &worker.ruler, sites, NULL, avd_sites_count(sites),
                                 &square, NULL));
    assert_true(elements.list.count <= MOST);
    worker.elements = elements.list.items;
    for (int at = 0; at < 100; at += 3) {
        const avd_point points[] = {{at, 40}, {at + 9, 43}, {at + 7, 50}, {at + 3, 52}, {at, 45}};
        const avd_hull hull = {points, 5, {at + 4, 46}, {5, 6}};
        avd_candidate lists[2][MOST];
        avd_shortlist shortlists[2];
        for (int i = 0; i < 2; i++) {
            shortlists[i] =
                (avd_shortlist){.list = lists[i], .count = elements.list.count, .need = 1};
            for (uint32_t j = 0; j < elements.list.count; j++) {
                const bool is_interior = worker.elements[j].kind == AVD_ELEMENT_INTERIOR;
                lists[i][j] =
                    (avd_candidate){.element = j, .flags = is_interior ? AVD_IS_INTERIOR : 0};
            }
        }
        prune_in_lanes(&worker, &hull, &shortlists[0]);
        avd_prune_nearest(&worker, &hull, &shortlists[1]);
        assert_in_range(shortlists[0].count, 1, elements.list.count / 2);
        assert_int_equal(shortlists[0].count, shortlists[1].count);
        for (size_t j = 0; j < shortlists[0].count; j++) {
            assert_true(lists[0][j].element == lists[1][j].element &&
                        lists[0][j].lead == lists[1][j].lead);
        }
    }
    avd_worker_free(&worker);
    avd_elements_free(&elements);
    avd_sites_free(sites);
}

static void long_thin_regions_equal_brute_force(void **state) {
    (void)state;
    for (int job = 0; job < 4; job++) {
        const bool on_circle = job % 2;
        const oracle_distance distance = {.kind = job < 2 ? ORACLE_EUCLIDEAN : ORACLE_MANHATTAN};
        avd_sites *sites = plot_sites();
        for (uint64_t random = 9; avd_sites_count(sites) < 700;) {
            const double t = random_between(&random, 0, 2 * M_PI);
            plot_add_weighted(sites, on_circle ? 50 + 40 * cos(t) : 15 * t,
                              on_circle ? 50 + 40 * sin(t) : 11 * t, 1);
        }
        avd_metric *metric;
        assert_ok(oracle_metric(&distance, &metric, NULL));
        avd_options options = avd_default_options();
        options.metric = metric;
        options.tolerance = 1e-7;
        avd_diagram *diagram = plot_build(sites, options, square);
        assert_int_equal(avd_diagram_region_count(diagram), 700);
        assert_null(oracle_check(&(oracle){sites, &options, distance}, diagram, 100, 1));
        avd_diagram_free(diagram);
        avd_metric_free(metric);
        avd_sites_free(sites);
    }
}

static void a_window_equals_that_part_of_the_whole(void **state) {
    (void)state;
    avd_sites *sites = mixed_sites(600);
    avd_options options = avd_default_options();
    options.tolerance = 1e-4;
    avd_diagram *whole = plot_build(sites, options, square);
    avd_diagram *halves[] = {plot_build(sites, options, (avd_box){0, 0, 37, 100}),
                             plot_build(sites, options, (avd_box){37, 0, 100, 100})};
    for (avd_id site = 0; site < 600; site++) {
        assert_near(plot_area(halves[0], site) + plot_area(halves[1], site), plot_area(whole, site),
                    50 * options.tolerance);
    }
    avd_diagram_free(whole);
    avd_diagram_free(halves[0]);
    avd_diagram_free(halves[1]);
    avd_sites_free(sites);
}

static void a_job_stops_at_its_limit_of_points(void **state) {
    (void)state;
    avd_sites *sites = plot_scatter(50, 2, 1);
    avd_options options = avd_default_options();
    options.tolerance = 1e-10;
    options.max_points = 100000;
    avd_diagram *diagram;
    avd_error error;
    assert_int_equal(avd_diagram_build(sites, &options, &diagram, &error), AVD_ERROR_LIMIT);
    assert_non_null(strstr(error.message, "tolerance"));
    avd_sites_free(sites);
}

static void note_progress(double fraction, void *furthest) {
    *(double *)furthest = fraction;
}

static void a_tolerance_far_too_fine_is_refused_before_the_drawing_starts(void **state) {
    (void)state;
    avd_sites *sites = plot_scatter(200, 2, 1);
    double furthest = 0;
    avd_options options = avd_default_options();
    options.tolerance = 1e-10;
    options.max_points = 10000000;
    options.progress = note_progress;
    options.user = &furthest;
    avd_diagram *diagram;
    assert_int_equal(avd_diagram_build(sites, &options, &diagram, NULL), AVD_ERROR_LIMIT);
    assert_near(furthest, 0, 0);
    avd_sites_free(sites);
}

static void a_fine_tolerance_that_just_fits_is_not_refused(void **state) {
    (void)state;
    avd_sites *sites = plot_scatter(12, 2, 1);
    avd_options options = avd_default_options();
    options.tolerance = 1e-7;
    avd_diagram *diagram = plot_build(sites, options, square);
    avd_graph *graph;
    assert_ok(avd_graph_create(diagram, &graph, NULL));
    size_t points = 0; /* each once, though most belong to two regions */
    for (size_t i = 0; i < avd_graph_edge_count(graph); i++) {
        points += avd_graph_edge(graph, i).point_count - 1;
    }
    avd_graph_free(graph);
    avd_diagram_free(diagram);
    options.max_points = points + points / 100;
    avd_diagram_free(plot_build(sites, options, square));

    const avd_point corners[] = {{square.xmin, square.ymin},
                                 {square.xmax, square.ymin},
                                 {square.xmax, square.ymax},
                                 {square.xmin, square.ymax}};
    options.area = &(avd_part){AVD_PART_SHELL, corners, 4};
    options.area_part_count = 1;
    options.max_points = points - points / 100;
    assert_int_equal(avd_diagram_build(sites, &options, &diagram, NULL), AVD_ERROR_LIMIT);
    avd_sites_free(sites);
}

static void any_allocation_may_fail(void **state) {
    (void)state;
    avd_sites *sites = mixed_sites(100);
    avd_options options = avd_default_options();
    options.threads = 1;
    options.order = 2;
    options.ranked = true;
    options.tolerance = 1;
    avd_diagram *expected, *diagram = NULL;
    assert_ok(avd_diagram_build(sites, &options, &expected, NULL));
    for (long successes = 0; !diagram; successes++) {
        faults_arm(successes);
        const avd_status status = avd_diagram_build(sites, &options, &diagram, NULL);
        faults_disarm();
        assert_int_equal(status, diagram ? AVD_OK : AVD_ERROR_MEMORY);
    }
    assert_true(plot_equals(diagram, expected));
    avd_diagram_free(diagram);
    avd_diagram_free(expected);
    avd_sites_free(sites);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_thread_count_does_not_change_a_bit),
        cmocka_unit_test(the_width_of_the_vectors_does_not_change_a_bit),
        cmocka_unit_test(long_thin_regions_equal_brute_force),
        cmocka_unit_test(a_window_equals_that_part_of_the_whole),
        cmocka_unit_test(a_job_stops_at_its_limit_of_points),
        cmocka_unit_test(a_tolerance_far_too_fine_is_refused_before_the_drawing_starts),
        cmocka_unit_test(a_fine_tolerance_that_just_fits_is_not_refused),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
