/* Bands against brute force and known areas. AVD_SCENES multiplies the number of seeded jobs. */
#include "diagram/bands.h"
#include "support/check.h"
#include "support/coverage.h"
#include "support/faults.h"
#include "support/random.h"
#include "support/scenes.h"

#include <stdlib.h>

#define PROBES 60
#define MOST_BANDS 4

/* The distances of some places from a site, so that the bands fall inside the study area. Every
 * other job has whole numbers, which put bands on the borders and corners of the lattice. */
static size_t choose_bands(const scene *s, uint64_t seed, double *bands) {
    const avd_box box = avd_sites_bounds(s->sites);
    const bool are_whole = seed % 2;
    size_t count = 0;
    for (size_t left = 1 + random_below(&seed, MOST_BANDS); left > 0; left--) {
        const avd_point place = {random_between(&seed, box.xmin, box.xmax),
                                 random_between(&seed, box.ymin, box.ymax)};
        const double step = oracle_site_distance(&s->oracle, 0, place) / MOST_BANDS;
        bands[count] = (count ? bands[count - 1] : 0) + (are_whole ? ceil(step) : step);
        count += bands[count] > (count ? bands[count - 1] : 0);
    }
    return count;
}

static const char *fault_of(const scene *s, const avd_diagram *diagram, uint64_t seed) {
    const char *fault = coverage_fault(diagram, s->options.area, s->options.area_part_count,
                                       s->options.max_distance > 0);
    return fault ? fault : oracle_check(&s->oracle, diagram, PROBES, seed);
}

static void check_scene(oracle_kind kind, uint64_t seed) {
    scene s;
    double bands[MOST_BANDS];
    scene_make(&s, kind, seed);
    s.options.order = 1;
    s.options.farthest = false;
    s.options.bands = bands;
    s.options.band_count = choose_bands(&s, seed, bands);
    avd_diagram *diagram;
    avd_error error;
    const char *fault = error.message;
    if (avd_diagram_build(s.sites, &s.options, &diagram, &error) == AVD_OK) {
        fault = fault_of(&s, diagram, seed);
        if (!fault && s.options.band_count) {
            fault = fault_of(&s, avd_diagram_bands(diagram), seed);
        }
    }
    if (fault) {
        scene_print(&s, stderr);
        fail_msg("scene %llu of kind %d: %s", (unsigned long long)seed, (int)kind, fault);
    }
    avd_diagram_free(diagram);
    scene_free(&s);
}

static void bands_equal_brute_force_under_every_distance(void **state) {
    (void)state;
    const char *factor = getenv("AVD_SCENES");
    for (oracle_kind kind = 0; kind < ORACLE_KIND_COUNT; kind++) {
        uint64_t count = kind == ORACLE_EUCLIDEAN                     ? 300
                         : kind == ORACLE_GROUND || kind == ORACLE_LP ? 12
                                                                      : 50;
        count *= factor ? strtoul(factor, NULL, 10) : 1;
        for (uint64_t seed = 0; seed < count; seed++) {
            check_scene(kind, seed % 3 == 2 ? SCENE_EXTREME + seed : seed);
        }
    }
}

static const avd_point frame[] = {{-50, -50}, {50, -50}, {50, 50}, {-50, 50}};
static const avd_part frame_part = {AVD_PART_SHELL, frame, 4};
static const double three_bands[] = {5, 10, 20};

static avd_sites *make_square(avd_options *options) {
    static const avd_point square[] = {{0, 0}, {8, 0}, {8, 8}, {0, 8}};
    avd_sites *sites;
    assert_ok(avd_sites_create(&sites, NULL));
    scene_add(sites, AVD_PART_SHELL, square, 4, 3, 7);
    *options = avd_default_options();
    options->area = &frame_part;
    options->area_part_count = 1;
    options->bands = three_bands;
    options->band_count = 3;
    return sites;
}

static void bands_of_a_square_have_the_areas_of_steiners_formula(void **state) {
    (void)state;
    avd_options options;
    avd_sites *sites = make_square(&options);
    options.tolerance = 1e-4;
    avd_diagram *diagram;
    assert_ok(avd_diagram_build(sites, &options, &diagram, NULL));
    const avd_diagram *bands = avd_diagram_bands(diagram);
    assert_int_equal(avd_diagram_region_count(bands), 4);
    double sum = 0;
    for (size_t i = 0; i < 3; i++) {
        const double d = three_bands[i];
        assert_int_equal(avd_diagram_region(bands, i).sites[1], i);
        sum += avd_diagram_region_area(bands, i);
        assert_near(sum, 64 + 32 * d + M_PI * d * d, 0.02);
    }
    assert_int_equal(avd_diagram_remove(diagram, 0, NULL), AVD_ERROR_UNSUPPORTED);
    avd_diagram_free(diagram);
    avd_sites_free(sites);
}

static void a_place_at_the_very_end_of_a_band_is_in_it(void **state) {
    (void)state;
    avd_options options;
    avd_sites *sites = make_square(&options);
    for (avd_id band = 0; band < 3; band++) {
        const double cost = three_bands[band] / 3 - 7;
        assert_int_equal(avd_band_of_cost(sites, &options, 0, cost), band);
        assert_int_equal(avd_band_of_cost(sites, &options, 0, cost + 1e-9), band + 1);
    }
    avd_sites_free(sites);
}

static void bands_must_ascend_and_need_the_nearest_diagram(void **state) {
    (void)state;
    static const double wrong[][2] = {{5, 5}, {5, 4}, {0, 1}, {1, NAN}, {1, INFINITY}};
    avd_options options;
    avd_sites *sites = make_square(&options);
    avd_diagram *diagram;
    options.farthest = true;
    assert_int_equal(avd_diagram_build(sites, &options, &diagram, NULL), AVD_ERROR_UNSUPPORTED);
    options.farthest = false;
    options.band_count = 2;
    for (size_t i = 0; i < sizeof wrong / sizeof *wrong; i++) {
        options.bands = wrong[i];
        assert_int_equal(avd_diagram_build(sites, &options, &diagram, NULL), AVD_ERROR_ARGUMENT);
    }
    avd_sites_free(sites);
}

static void every_allocation_may_fail(void **state) {
    (void)state;
    avd_options options;
    avd_sites *sites = make_square(&options);
    options.threads = 1;
    bool failed = true;
    for (long successes = 0; failed; successes++) {
        avd_diagram *diagram;
        faults_arm(successes);
        const avd_status status = avd_diagram_build(sites, &options, &diagram, NULL);
        failed = faults_disarm();
        assert_int_equal(status, failed ? AVD_ERROR_MEMORY : AVD_OK);
        avd_diagram_free(diagram);
    }
    avd_sites_free(sites);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bands_equal_brute_force_under_every_distance),
        cmocka_unit_test(bands_of_a_square_have_the_areas_of_steiners_formula),
        cmocka_unit_test(a_place_at_the_very_end_of_a_band_is_in_it),
        cmocka_unit_test(bands_must_ascend_and_need_the_nearest_diagram),
        cmocka_unit_test(every_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
