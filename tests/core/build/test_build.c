/* Options, defaults, limits and callbacks of a build, and measures on the ground. */
#include "support/check.h"
#include "support/coverage.h"
#include "support/faults.h"
#include "support/random.h"

#include <avd/avd.h>

#include <string.h>

#define WGS84_AXIS 6378137.0
#define WGS84_FLATTENING (1 / 298.257223563)

static const avd_point three[] = {{0, 0}, {100, 0}, {30, 50}};

static avd_sites *points_as_sites(const avd_point *points, size_t count) {
    avd_sites *sites;
    assert_ok(avd_sites_create(&sites, NULL));
    for (size_t i = 0; i < count; i++) {
        assert_ok(avd_sites_add_point(sites, points[i].x, points[i].y, NULL));
    }
    return sites;
}

static avd_sites *scattered_sites(size_t count) {
    avd_sites *sites = points_as_sites(NULL, 0);
    uint64_t random = count;
    while (avd_sites_count(sites) < count) {
        const double x = random_between(&random, 0, 100);
        assert_ok(avd_sites_add_point(sites, x, random_between(&random, 0, 100), NULL));
    }
    return sites;
}

static void assert_refused(const avd_sites *sites, avd_options options, avd_status status,
                           const char *words) {
    avd_diagram *diagram;
    avd_error error;
    assert_int_equal(avd_diagram_build(sites, &options, &diagram, &error), status);
    assert_null(diagram);
    if (!strstr(error.message, words)) {
        fail_msg("\"%s\" does not say \"%s\"", error.message, words);
    }
}

#define OPTIONS(...) ((avd_options){.size = sizeof(avd_options), __VA_ARGS__})

static void bad_options_are_refused_by_name(void **state) {
    (void)state;
    avd_sites *sites = points_as_sites(three, 3), *none = points_as_sites(NULL, 0);
    avd_metric *manhattan, *ground;
    assert_ok(avd_metric_manhattan(0, &manhattan, NULL));
    assert_ok(avd_metric_ground(WGS84_AXIS, WGS84_FLATTENING, &ground, NULL));
    const avd_point flat[] = {{0, 0}, {1, 1}, {2, 2}}, polar[] = {{0, 0}, {9, 0}, {0, 91}};
    const avd_part line = {AVD_PART_LINE, three, 3}, no_area = {AVD_PART_SHELL, flat, 3};
    const avd_part past_pole = {AVD_PART_SHELL, polar, 3};
    const struct {
        avd_options options;
        avd_status status;
        const char *words;
    } cases[] = {
        {{.order = 1}, AVD_ERROR_ARGUMENT, "avd_default_options"},
        {OPTIONS(.order = 0), AVD_ERROR_ARGUMENT, "at least 1"},
        {OPTIONS(.order = 3), AVD_ERROR_ARGUMENT, "less than the number of sites"},
        {OPTIONS(.order = 2, .farthest = true), AVD_ERROR_UNSUPPORTED, "farthest"},
        {OPTIONS(.order = 2, .max_distance = 1), AVD_ERROR_UNSUPPORTED, "maximum distance"},
        {OPTIONS(.order = 1, .max_distance = -1), AVD_ERROR_ARGUMENT, "maximum distance"},
        {OPTIONS(.order = 1, .power = true, .metric = manhattan), AVD_ERROR_UNSUPPORTED, "power"},
        {OPTIONS(.order = 1, .tolerance = 1e-12), AVD_ERROR_ARGUMENT, "tolerance"},
        {OPTIONS(.order = 1, .tolerance = NAN), AVD_ERROR_ARGUMENT, "tolerance"},
        {OPTIONS(.order = 1, .area = &line, .area_part_count = 1), AVD_ERROR_ARGUMENT, "polygons"},
        {OPTIONS(.order = 1, .area = &no_area, .area_part_count = 1), AVD_ERROR_ARGUMENT,
         "nothing"},
        {OPTIONS(.order = 1, .metric = ground, .area = &past_pole, .area_part_count = 1),
         AVD_ERROR_ARGUMENT, "pole"},
        {OPTIONS(.order = 1, .max_points = 5), AVD_ERROR_LIMIT, "points"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_refused(sites, cases[i].options, cases[i].status, cases[i].words);
    }
    assert_refused(none, avd_default_options(), AVD_ERROR_ARGUMENT, "no sites");
    assert_ok(avd_sites_add_point(sites, 0, 95, NULL));
    assert_refused(sites, OPTIONS(.order = 1, .metric = ground), AVD_ERROR_ARGUMENT, "latitude 95");
    avd_metric_free(manhattan);
    avd_metric_free(ground);
    avd_sites_free(sites);
    avd_sites_free(none);
}

static void an_order_that_cannot_fit_in_memory_is_refused_at_once(void **state) {
    (void)state;
    avd_sites *sites = scattered_sites(200000);
    assert_refused(sites, OPTIONS(.order = AVD_MAX_ORDER), AVD_ERROR_LIMIT, "lower order");
    assert_refused(sites, OPTIONS(.order = AVD_MAX_ORDER + 1), AVD_ERROR_LIMIT, "limit");
    assert_refused(sites, OPTIONS(.order = 500, .ranked = true), AVD_ERROR_LIMIT, "lower order");
    const avd_box b = avd_sites_bounds(sites);
    const avd_point corners[] = {
        {b.xmin, b.ymin}, {b.xmax, b.ymin}, {b.xmin, (b.ymin + b.ymax) / 2}};
    const avd_part quarter = {AVD_PART_SHELL, corners, 3};
    assert_refused(sites, OPTIONS(.order = AVD_MAX_ORDER, .area = &quarter, .area_part_count = 1),
                   AVD_ERROR_LIMIT, "lower order");
    avd_sites_free(sites);
}

static void defaults_follow_from_the_sites(void **state) {
    (void)state;
    avd_sites *sites = points_as_sites(three, 3);
    avd_diagram *diagram;
    assert_ok(avd_diagram_build(sites, NULL, &diagram, NULL));
    avd_sites_free(sites);
    const avd_box bounds = avd_diagram_bounds(diagram), expected = {-10, -10, 110, 60};
    assert_memory_equal(&bounds, &expected, sizeof bounds);
    assert_near(avd_diagram_tolerance(diagram), 120 / (1000 * sqrt(3)), 1e-15);
    assert_int_equal(avd_sites_count(avd_diagram_sites(diagram)), 3);
    assert_coverage(diagram, NULL, 0, false);
    avd_diagram_free(diagram);
}

static void sites_on_one_point_still_get_a_study_area(void **state) {
    (void)state;
    const avd_point twins[] = {{5e14, 7}, {5e14, 7}};
    for (size_t count = 1; count <= 2; count++) {
        avd_sites *sites = points_as_sites(twins, count);
        avd_diagram *diagram;
        assert_ok(avd_diagram_build(sites, NULL, &diagram, NULL));
        assert_int_equal(avd_diagram_region_count(diagram), 1);
        assert_true(region_holds(diagram, 0, twins[0]));
        avd_diagram_free(diagram);
        avd_sites_free(sites);
    }
}

static void the_default_area_on_the_ground_takes_the_short_way_round(void **state) {
    (void)state;
    const struct {
        avd_point sites[3];
        avd_box area;
    } cases[] = {
        {{{170, -20}, {-170, -10}, {178, -15}}, {168, -22, 192, -8}},
        {{{-179, 0}, {-159, 0}, {-160, 89}}, {172.1, -8.9, 209.9, 90}},
        {{{-120, -80}, {0, 0}, {130, 80}}, {107, -90, 383, 90}},
    };
    avd_metric *ground;
    assert_ok(avd_metric_ground(WGS84_AXIS, WGS84_FLATTENING, &ground, NULL));
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        avd_sites *sites = points_as_sites(cases[i].sites, 3);
        avd_box box;
        assert_ok(avd_default_area(sites, ground, &box, NULL));
        assert_near(box.xmin, cases[i].area.xmin, 1e-12);
        assert_near(box.ymin, cases[i].area.ymin, 1e-12);
        assert_near(box.xmax, cases[i].area.xmax, 1e-12);
        assert_near(box.ymax, cases[i].area.ymax, 1e-12);
        avd_sites_free(sites);
    }
    avd_metric_free(ground);
}

static void a_speck_of_ground_is_widened_or_refused_but_never_left_empty(void **state) {
    (void)state;
    const avd_point speck[] = {{4, 52}, {4 + 1e-12, 52}, {4, 52 + 1e-12}};
    avd_sites *sites = points_as_sites(speck, 3);
    avd_metric *ground;
    assert_ok(avd_metric_ground(WGS84_AXIS, WGS84_FLATTENING, &ground, NULL));
    avd_options options = avd_default_options();
    options.metric = ground;
    options.engine = AVD_ENGINE_ENVELOPE;
    avd_diagram *diagram;
    assert_ok(avd_diagram_build(sites, &options, &diagram, NULL));
    assert_in_range(avd_diagram_region_count(diagram), 1, 3);
    avd_diagram_free(diagram);
    options.area = &(avd_part){AVD_PART_SHELL, speck, 3};
    options.area_part_count = 1;
    assert_int_equal(avd_diagram_build(sites, &options, &diagram, NULL), AVD_ERROR_ARGUMENT);
    avd_metric_free(ground);
    avd_sites_free(sites);
}

/* The surface of the WGS 84 ellipsoid is 510,065,621.724 km2; a meridian is 20,003,931.459 m. */
static void the_globe_has_the_area_and_the_meridians_of_the_ellipsoid(void **state) {
    (void)state;
    const avd_point globe[] = {{-180, -90}, {180, -90}, {180, 90}, {-180, 90}};
    const avd_part area = {AVD_PART_SHELL, globe, 4};
    avd_metric *ground;
    assert_ok(avd_metric_ground(WGS84_AXIS, WGS84_FLATTENING, &ground, NULL));
    const avd_options options =
        OPTIONS(.order = 1, .metric = ground, .area = &area, .area_part_count = 1);
    for (size_t count = 1; count <= 3; count += 2) {
        avd_sites *sites = points_as_sites(three, count);
        avd_diagram *diagram;
        avd_graph *graph;
        assert_ok(avd_diagram_build(sites, &options, &diagram, NULL));
        assert_ok(avd_graph_create(diagram, &graph, NULL));
        double total = 0, rim = 0;
        for (size_t region = 0; region < count; region++) {
            total += avd_diagram_region_area(diagram, region);
        }
        for (size_t i = 0; i < avd_graph_edge_count(graph); i++) {
            rim += avd_graph_edge(graph, i).right == AVD_NONE ? avd_graph_edge_length(graph, i) : 0;
        }
        assert_near(total, 510065621.724e6, 1e3);
        assert_near(rim, 2 * 20003931.459, 0.01);
        avd_graph_free(graph);
        avd_diagram_free(diagram);
        avd_sites_free(sites);
    }
    avd_metric_free(ground);
}

typedef struct watcher {
    double shown, cancel_at;
} watcher;

static void note_progress(double fraction, void *user) {
    watcher *w = user;
    assert_true(fraction >= w->shown && fraction <= 1);
    w->shown = fraction;
}

static bool has_seen_enough(void *user) {
    const watcher *w = user;
    return w->shown >= w->cancel_at;
}

static void progress_rises_to_one_and_a_build_can_be_cancelled_at_any_stage(void **state) {
    (void)state;
    avd_sites *sites = scattered_sites(5000);
    watcher w;
    const avd_options options =
        OPTIONS(.order = 1, .progress = note_progress, .cancelled = has_seen_enough, .user = &w);
    for (int tenths = 0; tenths < 10; tenths += 3) {
        w = (watcher){0, tenths / 10.0};
        assert_refused(sites, options, AVD_ERROR_CANCELLED, "cancelled");
    }
    w = (watcher){0, 2};
    avd_diagram *diagram;
    assert_ok(avd_diagram_build(sites, &options, &diagram, NULL));
    assert_near(w.shown, 1, 0);
    avd_diagram_free(diagram);
    avd_sites_free(sites);
}

static void any_allocation_may_fail(void **state) {
    (void)state;
    avd_sites *sites = scattered_sites(12);
    const avd_part area = {AVD_PART_SHELL, three, 3};
    const avd_options options = OPTIONS(.order = 2, .area = &area, .area_part_count = 1);
    avd_diagram *diagram = NULL;
    for (long successes = 0; !diagram; successes++) {
        faults_arm(successes);
        const avd_status status = avd_diagram_build(sites, &options, &diagram, NULL);
        faults_disarm();
        assert_int_equal(status, diagram ? AVD_OK : AVD_ERROR_MEMORY);
    }
    assert_coverage(diagram, &area, 1, false);
    avd_diagram_free(diagram);
    avd_sites_free(sites);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bad_options_are_refused_by_name),
        cmocka_unit_test(an_order_that_cannot_fit_in_memory_is_refused_at_once),
        cmocka_unit_test(defaults_follow_from_the_sites),
        cmocka_unit_test(sites_on_one_point_still_get_a_study_area),
        cmocka_unit_test(the_default_area_on_the_ground_takes_the_short_way_round),
        cmocka_unit_test(a_speck_of_ground_is_widened_or_refused_but_never_left_empty),
        cmocka_unit_test(the_globe_has_the_area_and_the_meridians_of_the_ellipsoid),
        cmocka_unit_test(progress_rises_to_one_and_a_build_can_be_cancelled_at_any_stage),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
