/* The rules of a road network, on small ones whose costs can be worked out by hand. */
#include "support/check.h"
#include "support/coverage.h"
#include "support/faults.h"
#include "support/random.h"
#include "support/scenes.h"

#include <geodesic.h>

typedef struct trial {
    avd_road_lines *lines;
    avd_road_rules rules;
    avd_road like;
    avd_sites *sites;
    avd_options options;
    avd_roads *roads;
    avd_metric *ground;
} trial;

#define POINTS(...)                                                                                \
    (const avd_point[]){__VA_ARGS__}, sizeof((avd_point[]){__VA_ARGS__}) / sizeof(avd_point)

static int set_up(void **state) {
    trial *t = *state = calloc(1, sizeof *t);
    t->rules = avd_default_road_rules();
    t->like = avd_default_road();
    t->options = avd_default_options();
    return avd_road_lines_create(&t->lines, NULL) || avd_sites_create(&t->sites, NULL);
}

static int tear_down(void **state) {
    trial *t = *state;
    avd_road_lines_free(t->lines);
    avd_sites_free(t->sites);
    avd_roads_free(t->roads);
    avd_metric_free(t->ground);
    free(t);
    return 0;
}

static void add_road(trial *t, const avd_point *points, size_t count) {
    t->like.points = points;
    t->like.count = count;
    assert_ok(avd_road_lines_add(t->lines, &t->like, NULL));
    t->like = avd_default_road();
}

static void join(trial *t) {
    avd_roads_free(t->roads);
    assert_ok(avd_roads_build(t->lines, &t->rules, &t->options, &t->roads, NULL));
    t->options.roads = t->roads;
}

/* To the cheapest site; -1 if there is no way. */
static double cost_at(trial *t, double x, double y) {
    avd_finder *finder;
    avd_id site;
    double cost = -1;
    join(t);
    assert_ok(avd_finder_create(t->sites, &t->options, &finder, NULL));
    avd_finder_rank(finder, (avd_point){x, y}, 1, &site, &cost);
    avd_finder_free(finder);
    return cost;
}

static trial *main_street(void **state) {
    trial *t = *state;
    add_road(t, POINTS({0, 0}, {1000, 0}));
    assert_ok(avd_sites_add_point(t->sites, 0, 0, NULL));
    return t;
}

static void an_end_joins_a_line_within_the_gap(void **state) {
    trial *t = main_street(state);
    add_road(t, POINTS({200, 0}, {200, 400}));
    add_road(t, POINTS({700, 2}, {700, 400}));
    assert_near(cost_at(t, 200, 300), 500, 1e-9);
    assert_near(cost_at(t, 700, 300), -1, 0);
    t->rules.gap = 3;
    assert_near(cost_at(t, 700, 300), 1000, 1e-9);
    t->rules.gap = 0;
    assert_near(cost_at(t, 200, 300), -1, 0);
}

static void crossings_are_bridges_unless_they_are_joined(void **state) {
    trial *t = main_street(state);
    add_road(t, POINTS({200, -300}, {800, 500}));
    assert_near(cost_at(t, 800, 500), -1, 0);
    t->rules.join_crossings = true;
    assert_near(cost_at(t, 800, 500), 425 + 625, 1e-9);
}

static void nobody_starts_on_a_short_part_or_a_way_with_no_return(void **state) {
    trial *t = main_street(state);
    add_road(t, POINTS({500, 299}, {500, 301}));
    t->like.backward = INFINITY;
    add_road(t, POINTS({1000, 0}, {800, 200}));
    assert_near(cost_at(t, 500, 300), 500, 1e-9);
    assert_near(cost_at(t, 800, 190), 800, 1e-9);
    t->rules.min_part = 1;
    assert_near(cost_at(t, 500, 300), -1, 0);
    t->rules.min_part = 5000;
    avd_roads *none;
    assert_int_equal(avd_roads_build(t->lines, &t->rules, NULL, &none, NULL), AVD_ERROR_ARGUMENT);
}

static void numbered_points_join_by_number_and_a_bollard_blocks(void **state) {
    trial *t = *state;
    t->rules.gap = 0;
    t->like.nodes = (const int64_t[]){1, 2, 3, 4, 5};
    t->like.delays = (const double[]){0, 0, 30, INFINITY, 0};
    add_road(t, POINTS({0, 0}, {100, 0}, {200, 0}, {300, 0}, {400, 0}));
    t->like.nodes = (const int64_t[]){6, 7};
    add_road(t, POINTS({100, 0}, {100, 90}));
    t->like.nodes = (const int64_t[]){3, 8};
    add_road(t, POINTS({200, 0}, {200, -90}));
    assert_ok(avd_sites_add_point(t->sites, 0, 0, NULL));
    assert_near(cost_at(t, 100, 80), -1, 0);
    assert_near(cost_at(t, 200, -90), 290 + 15, 1e-9);
    assert_near(cost_at(t, 300, 50), 330, 1e-9);
    assert_near(cost_at(t, 301, 0), -1, 0);
}

static void lines_join_where_they_touch_or_else_where_they_are_nearest(void **state) {
    trial *t = *state;
    add_road(t, POINTS({0, 0}, {450, 0}, {1000, 0}));
    scene_add(t->sites, AVD_PART_LINE, POINTS({50, -5}, {60, 5}, {80, -5}), 1, 0);
    scene_add(t->sites, AVD_PART_LINE, POINTS({400, 9}, {500, 9}, {520, 50}), 1, 0);
    scene_add(t->sites, AVD_PART_SHELL, POINTS({800, 4}, {900, 50}, {700, 50}), 1, 0);
    assert_near(cost_at(t, 60, 30), 5, 1e-9);
    assert_near(cost_at(t, 100, 0), 30, 1e-9);
    assert_near(cost_at(t, 430, -70), 0, 1e-9);
    assert_near(cost_at(t, 530, 0), 30, 1e-9);
    assert_near(cost_at(t, 850, 45), 50, 1e-9);
}

static void a_polygon_does_not_cover_the_roads_in_its_hole(void **state) {
    trial *t = *state;
    add_road(t, POINTS({0, 0}, {1000, 0}));
    const avd_part rings[] = {{AVD_PART_SHELL, POINTS({-9, -9}, {900, -9}, {900, 9}, {-9, 9})},
                              {AVD_PART_HOLE, POINTS({300, -5}, {500, -5}, {500, 5}, {300, 5})}};
    avd_site site = avd_default_site();
    site.parts = rings;
    site.part_count = 2;
    assert_ok(avd_sites_add(t->sites, &site, NULL));
    assert_near(cost_at(t, 100, 50), 0, 0);
    assert_near(cost_at(t, 420, 50), 80, 1e-9);
    assert_near(cost_at(t, 960, 50), 60, 1e-9);
}

static void go_on_ground(trial *t) {
    assert_ok(avd_metric_ground(6378137, 1 / 298.257223563, &t->ground, NULL));
    t->options.metric = t->ground;
}

static void on_the_ground_ways_are_geodesic_and_cross_the_antimeridian(void **state) {
    trial *t = *state;
    go_on_ground(t);
    add_road(t, POINTS({179.98, -16.8}, {180, -16.79}));
    add_road(t, POINTS({-180, -16.79}, {-179.97, -16.81}));
    assert_ok(avd_sites_add_point(t->sites, 179.98, -16.8, NULL));
    struct geod_geodesic wgs84;
    double first, second;
    geod_init(&wgs84, 6378137, 1 / 298.257223563);
    geod_inverse(&wgs84, -16.8, 179.98, -16.79, 180, &first, NULL, NULL);
    geod_inverse(&wgs84, -16.79, 180, -16.81, -179.97, &second, NULL, NULL);
    assert_near(cost_at(t, 180.04, -16.82), first + second, 1e-3);
}

/* The engine measures on the sphere, and the finder in a chart of its own. */
static void far_from_the_roads_the_finder_agrees_with_the_regions(void **state) {
    trial *t = *state;
    go_on_ground(t);
    add_road(t, POINTS({10, 65}, {10, 65.1}, {10.02, 65.2}, {10.3, 65.3}));
    for (int i = 0; i < 30; i++) {
        assert_ok(avd_sites_add_point(t->sites, 10 + 0.001 * i, 65 + 0.01 * i, NULL));
    }
    join(t);
    const avd_part area = {AVD_PART_SHELL, POINTS({9, 64.8}, {11, 64.8}, {11, 65.5}, {9, 65.5})};
    t->options.area = &area;
    t->options.area_part_count = 1;
    t->options.tolerance = 1;
    avd_diagram *diagram;
    avd_finder *finder;
    assert_ok(avd_diagram_build(t->sites, &t->options, &diagram, NULL));
    assert_ok(avd_finder_create(t->sites, &t->options, &finder, NULL));
    assert_coverage(diagram, &area, 1, false);
    uint64_t random = 1;
    int misses = 0;
    for (int i = 0; i < 3000; i++) {
        const avd_point p = {random_between(&random, 9, 11), random_between(&random, 64.8, 65.5)};
        avd_id site, region;
        double cost;
        assert_int_equal(avd_finder_rank(finder, p, 1, &site, &cost), 1);
        assert_ok(avd_diagram_locate(diagram, p, &region, NULL));
        misses += avd_diagram_region(diagram, region).sites[0] != site;
    }
    assert_in_range(misses, 0, 6); /* a strip of 1 m beside each border holds about 3 */
    avd_finder_free(finder);
    avd_diagram_free(diagram);
}

static void the_account_counts_the_parts_and_what_would_join_them(void **state) {
    trial *t = main_street(state);
    add_road(t, POINTS({200, -100}, {200, 100}));
    add_road(t, POINTS({700, 4}, {700, 304}));
    add_road(t, POINTS({900, 50}, {900, 55}));
    assert_ok(avd_sites_add_point(t->sites, 730, 200, NULL));
    join(t);
    avd_road_account a = avd_default_road_account();
    avd_road_entry entries[2];
    assert_ok(avd_roads_review(t->sites, &t->options, &a, entries, NULL));
    assert_true(a.part_count == 4 && a.short_count == 1 && a.empty_count == 1);
    assert_true(a.length == 1505 && a.short_length == 5 && a.empty_length == 200);
    assert_true(a.crossing_count == 1 && a.gap_count == 1 && a.gap == 4);
    assert_true(entries[0].part_length == 1000 && entries[1].part_length == 300);
    assert_near(entries[1].distance, 30, 1e-9);
}

static void other_distances_and_engines_are_refused(void **state) {
    trial *t = main_street(state);
    join(t);
    avd_diagram *diagram;
    avd_finder *finder;
    t->options.engine = AVD_ENGINE_INCREMENTAL;
    assert_int_equal(avd_diagram_build(t->sites, &t->options, &diagram, NULL),
                     AVD_ERROR_UNSUPPORTED);
    t->options.engine = AVD_ENGINE_AUTO;
    go_on_ground(t);
    assert_int_equal(avd_diagram_build(t->sites, &t->options, &diagram, NULL),
                     AVD_ERROR_UNSUPPORTED);
    assert_int_equal(avd_finder_create(t->sites, &t->options, &finder, NULL),
                     AVD_ERROR_UNSUPPORTED);
}

static bool ignore(const avd_road_piece *piece, void *user) {
    return piece != user;
}

static avd_status use_everything(trial *t) {
    avd_options o = t->options;
    avd_roads *roads = NULL;
    avd_diagram *diagram = NULL;
    avd_finder *finder = NULL;
    avd_survey *survey = NULL;
    avd_road_account account = avd_default_road_account();
    const avd_point place = {190, 10};
    const double *costs;
    avd_id sites[2];
    avd_status status = avd_roads_build(t->lines, &t->rules, NULL, &roads, NULL);
    o.roads = roads;
    status = status ? status : avd_diagram_build(t->sites, &o, &diagram, NULL);
    status = status ? status : avd_roads_cut(t->sites, &o, ignore, NULL, NULL);
    status = status ? status : avd_roads_review(t->sites, &o, &account, NULL, NULL);
    status = status ? status : avd_finder_create(t->sites, &o, &finder, NULL);
    avd_roads_free(roads);
    status = status ? status : avd_finder_rank_all(finder, &place, 1, 1, sites, NULL, NULL);
    status = status ? status : avd_finder_rank_all(finder, &place, 1, 2, sites, NULL, NULL);
    status = status ? status : avd_survey_create(finder, &place, 1, NULL, 2, 1e9, &survey, NULL);
    status = status ? status : avd_survey_costs(survey, 0, &costs, NULL);
    status = status ? status : avd_diagram_edit(diagram, t->sites, &(avd_id){0}, 1, NULL);
    avd_survey_free(survey);
    avd_finder_free(finder);
    avd_diagram_free(diagram);
    return status;
}

static void a_failed_allocation_is_reported(void **state) {
    trial *t = main_street(state);
    add_road(t, POINTS({200, -100}, {200, 100}, {300, 0}, {400, 0}));
    scene_add(t->sites, AVD_PART_SHELL, POINTS({800, -40}, {900, 50}, {700, 50}), 2, 0);
    t->rules.join_crossings = true;
    t->options.threads = 1;
    t->options.tolerance = 20;
    for (int farthest = 0; farthest < 2; farthest++) {
        t->options.farthest = farthest;
        bool failed = true;
        for (long successes = 0; failed; successes++) {
            faults_arm(successes);
            const avd_status status = use_everything(t);
            failed = faults_disarm();
            assert_true(status == AVD_OK || (failed && status == AVD_ERROR_MEMORY));
        }
    }
}

#define TRIAL(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void) {
    const struct CMUnitTest tests[] = {
        TRIAL(an_end_joins_a_line_within_the_gap),
        TRIAL(crossings_are_bridges_unless_they_are_joined),
        TRIAL(nobody_starts_on_a_short_part_or_a_way_with_no_return),
        TRIAL(numbered_points_join_by_number_and_a_bollard_blocks),
        TRIAL(lines_join_where_they_touch_or_else_where_they_are_nearest),
        TRIAL(a_polygon_does_not_cover_the_roads_in_its_hole),
        TRIAL(on_the_ground_ways_are_geodesic_and_cross_the_antimeridian),
        TRIAL(far_from_the_roads_the_finder_agrees_with_the_regions),
        TRIAL(the_account_counts_the_parts_and_what_would_join_them),
        TRIAL(other_distances_and_engines_are_refused),
        TRIAL(a_failed_allocation_is_reported)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
