/* Surveys against the finder's own ranking, over every kind of site, cost and distance. */
#include "support/check.h"
#include "support/random.h"
#include "support/scenes.h"

#include <stdlib.h>

enum {
    SCENES = 40,
    PLACES = 9,
    RANKS = 2
};

static size_t index_of(const avd_survey *survey, avd_id site) {
    size_t index = 0;
    while (index < avd_survey_site_count(survey) && avd_survey_site(survey, index) != site) {
        index++;
    }
    assert_true(index < avd_survey_site_count(survey));
    return index;
}

static void check_places(const avd_finder *finder, size_t site_count, const avd_point *places) {
    avd_survey *few, *all;
    avd_id *sites = calloc(site_count, sizeof *sites);
    double *ranked = calloc(site_count, sizeof *ranked);
    const double *costs;
    assert_ok(avd_survey_create(finder, places, PLACES, NULL, RANKS, INFINITY, &few, NULL));
    assert_ok(avd_survey_create(finder, places, PLACES, NULL, site_count, INFINITY, &all, NULL));
    for (size_t i = 0; i < PLACES; i++) {
        const size_t found = avd_finder_rank(finder, places[i], site_count, sites, ranked);
        for (size_t k = 0; k < found; k++) {
            avd_survey *survey = k < RANKS ? few : all;
            assert_ok(avd_survey_costs(survey, index_of(survey, sites[k]), &costs, NULL));
            assert_near(costs[i], ranked[k], 1e-9 * (1 + fabs(ranked[k])));
        }
        size_t in_reach = 0;
        for (size_t k = 0; k < avd_survey_site_count(all); k++) {
            assert_ok(avd_survey_costs(all, k, &costs, NULL));
            in_reach += costs[i] < INFINITY;
        }
        assert_int_equal(in_reach, found);
    }
    avd_survey_free(few);
    avd_survey_free(all);
    free(sites);
    free(ranked);
}

static void covers_the_cheapest_sites_at_their_costs(void **state) {
    (void)state;
    for (int kind = 0; kind < ORACLE_KIND_COUNT; kind++) {
        for (uint64_t seed = 0; seed < SCENES; seed++) {
            scene s;
            avd_finder *finder;
            avd_box box;
            avd_point places[PLACES];
            uint64_t random = seed;
            scene_make(&s, kind, seed);
            s.options.farthest = false;
            assert_ok(avd_finder_create(s.sites, &s.options, &finder, NULL));
            assert_ok(avd_default_area(s.sites, s.metric, &box, NULL));
            const double corner = random_between(&random, 0, 0.9);
            for (int i = 0; i < PLACES; i++) {
                places[i].x = box.xmin + (box.xmax - box.xmin) * (corner + 0.01 * i);
                places[i].y = box.ymin + (box.ymax - box.ymin) * random_between(&random, 0.4, 0.5);
            }
            check_places(finder, avd_sites_count(s.sites), places);
            avd_finder_free(finder);
            scene_free(&s);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(covers_the_cheapest_sites_at_their_costs)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
