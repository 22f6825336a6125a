/* The finder against brute force, over every kind of site, cost and distance. */
#include "support/check.h"
#include "support/random.h"
#include "support/scenes.h"

#include <stdlib.h>

enum {
    SCENES = 40,
    PLACES = 40,
    RANKS = 3
};

static int ascending(const void *first, const void *second) {
    const double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

static void check_place(const scene *s, const avd_finder *finder, avd_point place) {
    const size_t count = avd_sites_count(s->sites);
    const double sign = s->options.farthest ? -1 : 1;
    double *all = calloc(count, sizeof *all), costs[RANKS];
    size_t in_reach = 0;
    for (avd_id site = 0; site < count; site++) {
        all[site] = sign * oracle_cost(&s->oracle, site, place);
        in_reach += isfinite(all[site]) != 0;
    }
    qsort(all, count, sizeof *all, ascending);
    avd_id sites[RANKS];
    const size_t found = avd_finder_rank(finder, place, RANKS, sites, costs);
    assert_int_equal(found, in_reach < RANKS ? in_reach : RANKS);
    for (size_t i = 0; i < found; i++) {
        const double slack = s->oracle.distance.kind == ORACLE_GROUND ? 1e-3 * fabs(all[i]) + 50
                                                                      : 1e-6 * (1 + fabs(all[i]));
        assert_near(costs[i], sign * all[i], slack);
        assert_near(costs[i], oracle_cost(&s->oracle, sites[i], place), slack);
        assert_near(avd_finder_cost(finder, sites[i], place), costs[i],
                    1e-9 * (1 + fabs(costs[i])));
    }
    free(all);
}

static void ranks_as_brute_force_does(void **state) {
    (void)state;
    for (int kind = 0; kind < ORACLE_KIND_COUNT; kind++) {
        for (uint64_t seed = 0; seed < SCENES; seed++) {
            scene s;
            avd_finder *finder;
            avd_box box;
            uint64_t random = seed;
            scene_make(&s, kind, seed);
            s.options.tolerance = 0;
            assert_ok(avd_finder_create(s.sites, &s.options, &finder, NULL));
            assert_ok(avd_default_area(s.sites, s.metric, &box, NULL));
            for (int i = 0; i < PLACES; i++) {
                const double x = random_between(&random, box.xmin, box.xmax);
                check_place(&s, finder,
                            (avd_point){x, random_between(&random, box.ymin, box.ymax)});
            }
            avd_finder_free(finder);
            scene_free(&s);
        }
    }
}

static avd_point anywhere(uint64_t *random) {
    const double x = random_between(random, -180, 180);
    return (avd_point){x, random_between(random, -90, 90)};
}

static void searches_the_whole_globe_in_batches(void **state) {
    (void)state;
    enum {
        SITES = 300,
        BATCH = 2500
    };
    static avd_point places[BATCH];
    static avd_id found[BATCH];
    static double costs[BATCH];
    uint64_t random = 5;
    avd_sites *sites;
    avd_metric *metric;
    assert_ok(avd_sites_create(&sites, NULL));
    assert_ok(avd_metric_ground(6378137, 1 / 298.257, &metric, NULL));
    for (int i = 0; i < SITES; i++) {
        const avd_point p = anywhere(&random);
        scene_add(sites, AVD_PART_POINTS, &p, 1, random_between(&random, 1, 2), 0);
    }
    for (int i = 0; i < BATCH; i++) {
        places[i] = anywhere(&random);
    }
    for (int farthest = 0; farthest < 2; farthest++) {
        avd_options options = avd_default_options();
        avd_finder *finder;
        options.metric = metric;
        options.farthest = farthest;
        assert_ok(avd_finder_create(sites, &options, &finder, NULL));
        assert_ok(avd_finder_rank_all(finder, places, BATCH, 1, found, costs, NULL));
        for (int i = 0; i < BATCH; i += 5) {
            for (avd_id site = 0; site < SITES; site++) {
                const double cost = avd_finder_cost(finder, site, places[i]);
                assert_true(site == found[i] ? cost == costs[i] : (cost < costs[i]) == farthest);
            }
        }
        avd_finder_free(finder);
    }
    avd_metric_free(metric);
    avd_sites_free(sites);
}

static void gives_ties_to_the_lower_site_and_pads_what_is_out_of_reach(void **state) {
    (void)state;
    avd_sites *sites;
    avd_finder *finder;
    avd_options options = avd_default_options();
    options.max_distance = 2;
    assert_ok(avd_sites_create(&sites, NULL));
    for (int i = 0; i < 20; i++) {
        assert_ok(avd_sites_add_point(sites, i % 2 ? -1 : 1, 0, NULL));
    }
    assert_ok(avd_finder_create(sites, &options, &finder, NULL));
    const avd_point places[] = {{0, 1}, {0, 9}, {NAN, 0}};
    avd_id found[4];
    assert_ok(avd_finder_rank_all(finder, places, 2, 2, found, NULL, NULL));
    const avd_id expected[] = {0, 1, AVD_NONE, AVD_NONE};
    assert_memory_equal(found, expected, sizeof expected);
    assert_int_equal(avd_finder_rank_all(finder, places, 3, 1, found, NULL, NULL),
                     AVD_ERROR_ARGUMENT);
    avd_finder_free(finder);
    avd_sites_free(sites);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ranks_as_brute_force_does),
        cmocka_unit_test(searches_the_whole_globe_in_batches),
        cmocka_unit_test(gives_ties_to_the_lower_site_and_pads_what_is_out_of_reach)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
