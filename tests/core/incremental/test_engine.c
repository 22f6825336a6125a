/* Whole problems: sketches against brute force, and finished diagrams against the other engine. */
#include "diagram/diagram.h"
#include "incremental/incremental.h"
#include "support/check.h"
#include "support/coverage.h"
#include "support/faults.h"
#include "support/plots.h"
#include "support/point_scenes.h"
#include "support/random.h"

#include <string.h>

#define SCENE_COUNT ((uint64_t)SCENE_SHAPE_COUNT * SCENE_COST_COUNT)

static scene_cost cost_of(uint64_t seed) {
    return seed / SCENE_SHAPE_COUNT % SCENE_COST_COUNT;
}

static avd_sites *seeded_sites(uint64_t seed, size_t count) {
    return scene_sites(seed % SCENE_SHAPE_COUNT, cost_of(seed), count, seed);
}

/* The kinds are nearest, farthest, and the orders from 2. */
static avd_problem problem_of(const avd_sites *sites, uint64_t seed, size_t kind) {
    avd_problem problem = scene_problem(sites, cost_of(seed));
    problem.farthest = kind == 1;
    problem.order = kind < 2 ? 1 : kind;
    return problem;
}

static avd_sketch judged_sketch(const avd_problem *problem) {
    avd_sketch sketch = {0};
    assert_ok(avd_incremental_sketch(problem, &sketch, NULL));
    scene_judge(problem, &sketch);
    return sketch;
}

static void judge(const avd_problem *problem) {
    avd_sketch sketch = judged_sketch(problem);
    avd_sketch_free(&sketch);
}

static avd_box random_window(avd_box frame, uint64_t *seed) {
    const double side = (frame.xmax - frame.xmin) * pow(10, random_between(seed, -3, -0.5));
    const double x = random_between(seed, frame.xmin, frame.xmax);
    const double y = random_between(seed, frame.ymin, frame.ymax);
    return (avd_box){x, y, x + side, y + side};
}

static void every_kind_equals_brute_force_in_any_window(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 20 * SCENE_COUNT; seed++) {
        uint64_t random = seed;
        const size_t kind = seed / SCENE_COUNT % 5;
        avd_sites *sites = seeded_sites(seed, kind + 1 + random_below(&random, 70));
        avd_problem problem = problem_of(sites, seed, kind);
        judge(&problem);
        problem.frame = random_window(problem.frame, &random);
        judge(&problem);
        avd_sites_free(sites);
    }
}

static avd_sites *globe_sites(uint64_t seed) {
    avd_sites *sites;
    assert_ok(avd_sites_create(&sites, NULL));
    const uint64_t shape = seed % 4, count = 1 + seed % 37;
    for (uint64_t i = 0; i < count; i++) {
        const double x = random_between(&seed, -180, 180), y = random_between(&seed, -90, 90);
        /* Anywhere; a graticule with its poles; the equator; a town on the antimeridian. */
        const avd_point places[] = {{x, y},
                                    {45 * rint(x / 45), 45 * rint(y / 45)},
                                    {x, 0},
                                    {remainder(180 + x / 1e4, 360), -17 + y / 1e4}};
        assert_ok(avd_sites_add_point(sites, places[shape].x, places[shape].y, NULL));
    }
    return sites;
}

static void the_globe_equals_brute_force(void **state) {
    (void)state;
    avd_metric *ground;
    assert_ok(avd_metric_ground(6378137, 1 / 298.257223563, &ground, NULL));
    const avd_box frames[] = {{-180, -90, 180, 90}, {150, -40, 215, 90}, {-10, 35, 30, 60}};
    for (uint64_t seed = 0; seed < 120; seed++) {
        avd_sites *sites = globe_sites(seed);
        avd_problem problem = scene_problem(sites, SCENE_PLAIN);
        problem.metric = ground;
        problem.farthest = seed % 5 == 0;
        problem.frame = frames[seed % 3];
        problem.tolerance = 2000;
        judge(&problem);
        avd_sites_free(sites);
    }
    avd_metric_free(ground);
}

/* A graticule repeats its places, and the last kind of layer lists each site up to three times. */
static void every_order_on_the_globe_equals_brute_force(void **state) {
    (void)state;
    avd_metric *ground;
    assert_ok(avd_metric_ground(6378137, 1 / 298.257223563, &ground, NULL));
    const avd_box frames[] = {{-180, -90, 180, 90}, {150, -40, 215, 90}, {-10, 35, 30, 60}};
    size_t judged = 0;
    for (uint64_t seed = 0; seed < 400; seed++) {
        uint64_t random = seed;
        avd_sites *sites = globe_sites(seed);
        for (size_t i = seed % 5 ? 0 : 2 * avd_sites_count(sites); i > 0; i--) {
            const avd_id twin = (avd_id)random_below(&random, 1 + seed % 37);
            const avd_point place = avd_sites_part(sites, twin, 0).points[0];
            assert_ok(avd_sites_add_point(sites, place.x, place.y, NULL));
        }
        avd_problem problem = scene_problem(sites, SCENE_PLAIN);
        problem.metric = ground;
        problem.order = 2 + random_below(&random, seed % 7 ? 4 : avd_sites_count(sites));
        problem.frame = frames[seed % 3];
        problem.tolerance = 2000;
        if (problem.order <= avd_sites_count(sites) && avd_incremental_applies(&problem, NULL)) {
            judge(&problem);
            judged++;
        }
        avd_sites_free(sites);
    }
    assert_true(judged > 350);
    avd_metric_free(ground);
}

/* Two neighbours make a region of order 2. The two ends of a diagonal only touch. */
static void a_graticule_of_order_2_has_no_specks(void **state) {
    (void)state;
    avd_sites *sites;
    assert_ok(avd_sites_create(&sites, NULL));
    for (int row = 0; row < 10; row++) {
        for (int column = 0; column < 10; column++) {
            assert_ok(avd_sites_add_point(sites, 11.3 + column / 7.0, 48.1 + row / 9.0, NULL));
        }
    }
    avd_metric *ground;
    assert_ok(avd_metric_ground(6378137, 1 / 298.257223563, &ground, NULL));
    avd_options options = avd_default_options();
    options.metric = ground;
    options.order = 2;
    options.engine = AVD_ENGINE_INCREMENTAL;
    avd_diagram *diagram;
    assert_ok(avd_diagram_build(sites, &options, &diagram, NULL));
    assert_int_equal(avd_diagram_region_count(diagram), 2 * 9 * 10);
    avd_diagram_free(diagram);
    avd_metric_free(ground);
    avd_sites_free(sites);
}

static avd_diagram *build(const avd_problem *problem, avd_engine engine) {
    avd_options options = avd_default_options();
    options.power = problem->power;
    options.farthest = problem->farthest;
    options.order = problem->order;
    options.tolerance = problem->tolerance;
    options.engine = engine;
    avd_diagram *diagram;
    assert_ok(avd_diagram_build(problem->sites, &options, &diagram, NULL));
    return diagram;
}

static double perimeter_of(const avd_diagram *diagram, size_t region) {
    double sum = 0;
    for (size_t i = 0; i < avd_diagram_region(diagram, region).part_count; i++) {
        const avd_part ring = avd_diagram_region_part(diagram, region, i);
        for (size_t j = 1; j < ring.count; j++) {
            sum += hypot(ring.points[j].x - ring.points[j - 1].x,
                         ring.points[j].y - ring.points[j - 1].y);
        }
    }
    return sum;
}

/* Each border may be off by the tolerance in both diagrams. */
static void assert_regions_found(const avd_diagram *one, const avd_diagram *other, uint64_t seed) {
    for (size_t i = 0; i < avd_diagram_region_count(one); i++) {
        const avd_region region = avd_diagram_region(one, i);
        const avd_id twin = avd_diagram_find_region(other, region.sites, region.site_count);
        const double area = twin == AVD_NONE ? 0 : avd_diagram_region_area(other, twin);
        if (fabs(avd_diagram_region_area(one, i) - area) >
            2 * avd_diagram_tolerance(one) * perimeter_of(one, i)) {
            fail_msg("seed %llu: region %zu has the areas %g and %g", (unsigned long long)seed, i,
                     avd_diagram_region_area(one, i), area);
        }
    }
}

static void the_two_engines_agree(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 4 * SCENE_COUNT; seed++) {
        avd_sites *sites = seeded_sites(seed, 10 + seed % 31);
        const avd_problem problem = problem_of(sites, seed, seed / SCENE_COUNT);
        avd_diagram *ours = build(&problem, AVD_ENGINE_INCREMENTAL);
        avd_diagram *theirs = build(&problem, AVD_ENGINE_ENVELOPE);
        assert_coverage(ours, NULL, 0, false);
        assert_regions_found(ours, theirs, seed);
        assert_regions_found(theirs, ours, seed);
        avd_diagram_free(ours);
        avd_diagram_free(theirs);
        avd_sites_free(sites);
    }
}

/* Rounding puts them off the line, so that all vertices are far away and nearly tied. */
static void sites_along_a_slanted_line_get_their_strips(void **state) {
    (void)state;
    avd_sites *sites;
    assert_ok(avd_sites_create(&sites, NULL));
    uint64_t seed = 1;
    for (int i = 0; i < 50000; i++) {
        const double x = random_between(&seed, 0, 1e5);
        assert_ok(avd_sites_add_point(sites, x, 0.7 * x, NULL));
    }
    avd_problem problem = scene_problem(sites, SCENE_PLAIN);
    problem.threads = 2;
    judge(&problem);
    avd_diagram *diagram = build(&problem, AVD_ENGINE_INCREMENTAL);
    assert_int_equal(avd_diagram_region_count(diagram), 50000);
    avd_diagram_free(diagram);
    avd_sites_free(sites);
}

/* Finishes a sketch of outlines. `spoilt` swaps two points of the frame, so that borders cross. */
static avd_status finish(avd_problem problem, bool all_edges, bool spoilt, avd_diagram **diagram) {
    problem.takes_outlines = true;
    problem.needs_all_edges = all_edges;
    avd_sketch sketch = {0};
    assert_ok(avd_incremental_sketch(&problem, &sketch, NULL));
    assert_int_equal(sketch.outlines.lack_edges, !all_edges);
    avd_point *first = NULL;
    for (size_t i = 0; spoilt && i < sketch.vertices.count; i++) {
        avd_point *at = &sketch.vertices.items[i];
        if (at->x == problem.frame.xmin && first) {
            const avd_point kept = *at;
            *at = *first;
            *first = kept;
        }
        first = at->x == problem.frame.xmin ? at : first;
    }
    assert_ok(avd_diagram_create(&problem, 1, diagram, NULL));
    return avd_diagram_finish(*diagram, &sketch, NULL, NULL);
}

static void edges_between_outlines_are_needed_only_for_mending(void **state) {
    (void)state;
    avd_sites *sites = seeded_sites(SCENE_SCATTER, 4000);
    const avd_problem problem = scene_problem(sites, SCENE_PLAIN);
    avd_diagram *whole, *lacking, *spoilt;
    assert_ok(finish(problem, true, false, &whole));
    assert_ok(finish(problem, false, false, &lacking));
    assert_true(plot_equals(whole, lacking));
    assert_int_equal(finish(problem, false, true, &spoilt), AVD_NEEDS_EDGES);
    avd_diagram_free(whole);
    avd_diagram_free(lacking);
    avd_diagram_free(spoilt);
    avd_sites_free(sites);
}

#define assert_same_array(a, b)                                                                    \
    assert_true((a).count == (b).count &&                                                          \
                (!(a).count || !memcmp((a).items, (b).items, (a).count * sizeof *(a).items)))

/* So many sites are inserted, and drawn, in several tasks. */
static void large_sketches_are_right_and_the_same_at_any_thread_count(void **state) {
    (void)state;
    const struct {
        uint64_t seed;
        size_t count, kind;
    } cases[] = {{SCENE_SCATTER, 75000, 0},
                 {SCENE_LATTICE, 50000, 0},
                 {SCENE_CIRCLE, 50000, 0},
                 {SCENE_CIRCLE, 20000, 1},
                 {SCENE_SCATTER, 8000, 3},
                 {SCENE_SHAPE_COUNT * SCENE_POWER + SCENE_SCATTER, 50000, 0},
                 {SCENE_SHAPE_COUNT * SCENE_OFFSET + SCENE_SCATTER, 50000, 0},
                 {SCENE_SHAPE_COUNT * SCENE_OFFSET + SCENE_SCATTER, 50000, 1}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        avd_sites *sites = seeded_sites(cases[i].seed, cases[i].count);
        avd_problem problem = problem_of(sites, cases[i].seed, cases[i].kind);
        avd_sketch one = judged_sketch(&problem), many = {0};
        problem.threads = 3;
        assert_ok(avd_incremental_sketch(&problem, &many, NULL));
        assert_same_array(one.vertices, many.vertices);
        assert_same_array(one.bends, many.bends);
        assert_same_array(one.edges, many.edges);
        assert_same_array(one.label_sites, many.label_sites);
        avd_sketch_free(&one);
        avd_sketch_free(&many);
        avd_sites_free(sites);
    }
}

static void a_sketch_survives_the_failure_of_any_allocation(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 4 * SCENE_COUNT; seed += 5) {
        uint64_t random = seed;
        avd_sites *sites = seeded_sites(seed, 30);
        avd_problem problem = problem_of(sites, seed, seed / SCENE_COUNT);
        problem.frame = seed % 2 ? random_window(problem.frame, &random) : problem.frame;
        bool failed = true;
        for (long successes = 0; failed; successes++) {
            avd_sketch sketch = {0};
            faults_arm(successes);
            const avd_status status = avd_incremental_sketch(&problem, &sketch, NULL);
            failed = faults_disarm();
            assert_int_equal(status, failed ? AVD_ERROR_MEMORY : AVD_OK);
            avd_sketch_free(&sketch);
        }
        avd_sites_free(sites);
    }
}

static void assert_declined(const avd_problem *problem, const char *words) {
    avd_error why;
    assert_false(avd_incremental_applies(problem, &why) || avd_incremental_preferred(problem));
    assert_int_equal(why.status, AVD_ERROR_UNSUPPORTED);
    assert_non_null(strstr(why.message, words));
}

static void add_site(avd_sites *sites, avd_part part, double weight, double offset) {
    avd_site site = avd_default_site();
    site.parts = &part;
    site.part_count = 1;
    site.weight = weight;
    site.offset = offset;
    assert_ok(avd_sites_add(sites, &site, NULL));
}

static void what_it_cannot_take_is_named(void **state) {
    (void)state;
    const avd_point points[] = {{1, 2}, {3, 4}};
    const char *words[] = {"weights that divide", "only single points", "only up to 1e15"};
    for (int i = 0; i < 3; i++) {
        avd_sites *sites = seeded_sites(0, 9);
        add_site(sites, (avd_part){AVD_PART_POINTS, points, i == 1 ? 2 : 1}, i == 0 ? 2 : 1,
                 i == 2 ? 1e16 : 0);
        avd_problem problem = problem_of(sites, 0, 2);
        assert_declined(&problem, words[i]);
        problem.ranked = true;
        assert_declined(&problem, "does not rank");
        problem.max_distance = 5;
        assert_declined(&problem, "no maximum distance");
        avd_sites_free(sites);
    }
}

static void it_is_preferred_but_for_high_orders_and_crowds_of_hidden_sites(void **state) {
    (void)state;
    const uint64_t seed = (uint64_t)SCENE_SHAPE_COUNT * SCENE_OFFSET;
    avd_sites *sites = seeded_sites(seed, 2000);
    avd_problem problem = problem_of(sites, seed, 3);
    assert_true(avd_incremental_preferred(&problem));
    problem.order = 200;
    assert_false(avd_incremental_preferred(&problem));
    add_site(sites, (avd_part){AVD_PART_POINTS, &(avd_point){50, 50}, 1}, 1, 40);
    problem = problem_of(sites, seed, 3);
    assert_true(avd_incremental_applies(&problem, NULL) && !avd_incremental_preferred(&problem));
    problem.order = 1;
    assert_true(avd_incremental_preferred(&problem));
    avd_sites_free(sites);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kind_equals_brute_force_in_any_window),
        cmocka_unit_test(the_globe_equals_brute_force),
        cmocka_unit_test(every_order_on_the_globe_equals_brute_force),
        cmocka_unit_test(a_graticule_of_order_2_has_no_specks),
        cmocka_unit_test(the_two_engines_agree),
        cmocka_unit_test(sites_along_a_slanted_line_get_their_strips),
        cmocka_unit_test(edges_between_outlines_are_needed_only_for_mending),
        cmocka_unit_test(large_sketches_are_right_and_the_same_at_any_thread_count),
        cmocka_unit_test(a_sketch_survives_the_failure_of_any_allocation),
        cmocka_unit_test(what_it_cannot_take_is_named),
        cmocka_unit_test(it_is_preferred_but_for_high_orders_and_crowds_of_hidden_sites),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
