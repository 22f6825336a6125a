/* Sites in general position, which is where boxes are toured, against brute force. AVD_SCENES
 * multiplies the number of layers. */
#include "base/array.h"
#include "support/coverage.h"
#include "support/faults.h"
#include "support/plots.h"
#include "support/random.h"

typedef struct layer {
    oracle_kind kind;
    float heaviest;   /* weights have a long tail up to this */
    float reach;      /* in spacings; 0: none */
    uint32_t corners; /* the most that a site has */
    avd_part_kind part;
} layer;

static void add_site(avd_sites *sites, const layer *l, avd_point at, double spacing,
                     uint64_t *seed) {
    avd_point points[12] = {at};
    const size_t count = 1 + random_below(seed, l->corners);
    double heading = random_between(seed, 0, 7);
    for (size_t i = 1; i < count; i++) {
        const double step = spacing * random_between(seed, 0.02, 0.3);
        heading += random_between(seed, -1, 1) * pow(10, random_between(seed, -5, 0.5));
        points[i] = (avd_point){points[i - 1].x + step * cos(heading),
                                points[i - 1].y + step * sin(heading)};
    }
    const double weight = pow((double)l->heaviest, pow(random_between(seed, 0, 1), 4));
    scene_add(sites, count == 1 ? AVD_PART_POINTS : l->part, points, count, weight, 0);
}

/* Half of the sites are in clusters. */
static void check_layer(const layer *l, uint64_t first_seed) {
    uint64_t seed = first_seed;
    const bool on_ground = l->kind == ORACLE_GROUND;
    const size_t count = 30 + random_below(&seed, 300);
    const double side = on_ground ? pow(10, random_between(&seed, -2, 1.3)) : 1000;
    const avd_point low = {on_ground ? random_between(&seed, -180, 150) : 500000,
                           on_ground ? random_between(&seed, -70, 50) : 5700000};
    const double spacing = side / sqrt((double)count);
    avd_sites *sites = plot_sites();
    avd_point at = low;
    for (size_t i = 0; i < count; i++) {
        const double near = spacing * pow(10, random_between(&seed, -3, 0));
        const avd_point step = {random_between(&seed, 0, 1), random_between(&seed, 0, 1)};
        at = i % 8 < 4 ? (avd_point){low.x + side * step.x, low.y + side * step.y}
                       : (avd_point){at.x + near * step.x, at.y + near * step.y};
        add_site(sites, l, at, spacing, &seed);
    }
    avd_options options = avd_default_options();
    const oracle judge = {sites, &options, {.kind = l->kind, .rotation = first_seed % 2 ? 17 : 0}};
    avd_metric *metric;
    assert_ok(oracle_metric(&judge.distance, &metric, NULL));
    options.metric = metric;
    options.engine = AVD_ENGINE_ENVELOPE;
    options.max_distance = l->reach * spacing * (on_ground ? 111e3 : 1);
    /* So coarse a chord cuts through small regions, which must be mended. */
    options.tolerance = first_seed % 3 ? 0 : spacing * (on_ground ? 1e4 : 0.1);
    avd_diagram *diagram;
    assert_ok(avd_diagram_build(sites, &options, &diagram, NULL));
    const char *fault = coverage_fault(diagram, NULL, 0, l->reach > 0);
    fault = fault ? fault : oracle_check(&judge, diagram, 300, seed);
    if (fault) {
        fail_msg("seed %llu: %s", (unsigned long long)first_seed, fault);
    }
    if (l->corners == 1 && l->heaviest == 1) {
        assert_int_equal(avd_diagram_region_count(diagram), count);
    }
    avd_diagram_free(diagram);
    avd_metric_free(metric);
    avd_sites_free(sites);
}

static void check_layers(const layer *layers, size_t count) {
    for (uint64_t seed = 0; seed < scene_count(4 * count); seed++) {
        check_layer(&layers[seed / 2 % count], seed);
    }
}

static void check_points(oracle_kind kind) {
    const layer layers[] = {{kind, 1, 0, 1, AVD_PART_POINTS},
                            {kind, 2, 0, 1, AVD_PART_POINTS},
                            {kind, 300, 0, 1, AVD_PART_POINTS},
                            {kind, 30, 0, 3, AVD_PART_POINTS},
                            {kind, 1, 0.4F, 1, AVD_PART_POINTS}};
    check_layers(layers, AVD_COUNT_OF(layers));
}

static void circles_and_their_islands_equal_brute_force(void **state) {
    (void)state;
    check_points(ORACLE_EUCLIDEAN);
}

static void circles_on_the_ground_equal_brute_force(void **state) {
    (void)state;
    check_points(ORACLE_GROUND);
}

static void squares_equal_brute_force(void **state) {
    (void)state;
    const layer layers[] = {{ORACLE_MANHATTAN, 1, 0, 1, AVD_PART_POINTS},
                            {ORACLE_CHEBYSHEV, 1, 0, 3, AVD_PART_POINTS}};
    check_layers(layers, AVD_COUNT_OF(layers));
}

static void segments_and_their_joints_equal_brute_force(void **state) {
    (void)state;
    const layer layers[] = {{ORACLE_EUCLIDEAN, 1, 0, 2, AVD_PART_LINE},
                            {ORACLE_EUCLIDEAN, 1, 0, 12, AVD_PART_LINE}};
    check_layers(layers, AVD_COUNT_OF(layers));
}

/* Each region is a hole in that of the next heavier site. */
static void islands_within_islands_are_found(void **state) {
    (void)state;
    avd_sites *sites = plot_sites();
    plot_add_weighted(sites, 0.3, 0.1, 1);
    plot_add_weighted(sites, 0, 0, 10);
    plot_add_weighted(sites, 7, 1, 100);
    avd_options options = avd_default_options();
    options.tolerance = 1e-6;
    avd_diagram *diagram = plot_build(sites, options, (avd_box){-10, -10, 10, 10});
    /* A circle of Apollonius has the radius d k / (1 - k^2). */
    const double inner = M_PI * 0.1 * pow(0.1 / 0.99, 2), outer = M_PI * 50 * pow(0.1 / 0.99, 2);
    assert_near(plot_area(diagram, 0), inner, 1e-6);
    assert_near(plot_area(diagram, 1), outer - inner, 1e-5);
    avd_diagram_free(diagram);
    avd_sites_free(sites);
}

/* The kinds are order 2, weights, a reach, and lines. */
static avd_sites *lonlat_layer(int kind, size_t count, avd_options *options) {
    const layer l = {ORACLE_GROUND, kind == 1 ? 300 : 1, 0, kind == 3 ? 4 : 1, AVD_PART_LINE};
    const double spacing = 1 / sqrt((double)count);
    uint64_t seed = 1;
    avd_sites *sites = plot_sites();
    for (size_t i = 0; i < count; i++) {
        const double x = random_between(&seed, 8, 9);
        add_site(sites, &l, (avd_point){x, random_between(&seed, 47, 48)}, spacing, &seed);
    }
    options->order = kind == 0 ? 2 : 1;
    options->max_distance = kind == 2 ? 5e4 * spacing : 0;
    return sites;
}

static void lonlat_is_the_same_on_any_threads_and_survives_any_failed_allocation(void **state) {
    (void)state;
    avd_metric *ground;
    assert_ok(avd_metric_ground(6378137, 1 / 298.257223563, &ground, NULL));
    for (int kind = 0; kind < 4; kind++) {
        avd_options options = avd_default_options();
        options.metric = ground;
        avd_sites *sites = lonlat_layer(kind, 4000, &options);
        avd_diagram *diagrams[2];
        for (size_t i = 0; i < 2; i++) {
            options.threads = 3 - 2 * i;
            assert_ok(avd_diagram_build(sites, &options, &diagrams[i], NULL));
        }
        assert_true(plot_equals(diagrams[0], diagrams[1]));
        avd_diagram_free(diagrams[0]);
        avd_diagram_free(diagrams[1]);
        avd_sites_free(sites);

        sites = lonlat_layer(kind, 20, &options);
        assert_ok(avd_sites_add_point(sites, 8.5, 47.5, NULL));
        assert_ok(avd_sites_add_point(sites, 8.5, 47.5, NULL));
        bool failed = true;
        for (long successes = 0; failed; successes++) {
            faults_arm(successes);
            const avd_status status = avd_diagram_build(sites, &options, diagrams, NULL);
            failed = faults_disarm();
            assert_true(status == AVD_OK || (failed && status == AVD_ERROR_MEMORY));
            avd_diagram_free(diagrams[0]);
        }
        avd_sites_free(sites);
    }
    avd_metric_free(ground);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(circles_and_their_islands_equal_brute_force),
        cmocka_unit_test(circles_on_the_ground_equal_brute_force),
        cmocka_unit_test(squares_equal_brute_force),
        cmocka_unit_test(segments_and_their_joints_equal_brute_force),
        cmocka_unit_test(islands_within_islands_are_found),
        cmocka_unit_test(lonlat_is_the_same_on_any_threads_and_survives_any_failed_allocation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
