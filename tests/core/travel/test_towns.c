/* Costs, regions, road pieces and edits by road, against brute force in seeded towns. */
#include "support/check.h"
#include "support/coverage.h"
#include "support/scenes.h"
#include "support/towns.h"

#include <string.h>

enum {
    TOWNS = 48,
    PLACES = 120,
    MOST_WIDTH = 3
};

/* A region's list, with the band as a second number. All AVD_NONE for nobody. */
typedef struct owners {
    avd_id list[MOST_WIDTH];
} owners;

static const owners nobody = {{AVD_NONE, AVD_NONE, AVD_NONE}};

static owners owners_of(const avd_id *sites, size_t count) {
    owners found = nobody;
    for (size_t i = 0; sites && i < count; i++) {
        found.list[i] = sites[i];
    }
    return found;
}

static owners true_owners(const town *t, avd_point place) {
    avd_id sites[TOWN_SITES];
    double d[TOWN_SITES];
    const avd_options *o = &t->options;
    if (town_rank(t, place, sites, d) < o->order) {
        return nobody;
    }
    owners found = nobody;
    for (size_t i = 0; i < o->order; i++) {
        size_t lower = 0;
        for (size_t j = 0; j < o->order; j++) {
            lower += sites[j] < sites[i];
        }
        found.list[o->ranked ? i : lower] = sites[i];
    }
    if (o->band_count) {
        found.list[1] = (d[0] > t->bands[0] + 1e-7) + (d[0] > t->bands[1] + 1e-7);
    }
    return found;
}

static bool is_true_nearby(const town *t, owners drawn, avd_point place, double play) {
    for (int i = 0; i <= 32; i++) {
        const double reach = i == 0 ? 0 : i <= 16 ? play : play / 8, turn = i * M_PI / 8;
        const owners found =
            true_owners(t, (avd_point){place.x + reach * cos(turn), place.y + reach * sin(turn)});
        if (memcmp(&found, &drawn, sizeof found) == 0) {
            return true;
        }
    }
    return false;
}

static owners drawn_owners(const avd_diagram *diagram, avd_point place) {
    avd_id region;
    assert_ok(avd_diagram_locate(diagram, place, &region, NULL));
    return region == AVD_NONE ? nobody
                              : owners_of(avd_diagram_region(diagram, region).sites,
                                          avd_diagram_region(diagram, region).site_count);
}

static bool is_in(avd_box box, avd_point p) {
    return p.x > box.xmin && p.x < box.xmax && p.y > box.ymin && p.y < box.ymax;
}

static void check_place(const town *t, const avd_diagram *diagram, avd_point p, uint64_t seed) {
    if (is_in(avd_diagram_bounds(diagram), p) &&
        !is_true_nearby(t, drawn_owners(diagram, p), p, 1.1 * t->options.tolerance)) {
        fail_msg("town %d: (%.9f, %.9f) is drawn for %d, not %d", (int)seed, p.x, p.y,
                 (int)drawn_owners(diagram, p).list[0], (int)true_owners(t, p).list[0]);
    }
}

/* At random, and just inside each side of each region's first ring. */
static void check_regions(town *t, const avd_diagram *diagram, uint64_t seed) {
    assert_coverage(diagram, NULL, 0, true);
    for (int i = 0; i < PLACES; i++) {
        check_place(t, diagram, town_random_place(t), seed);
    }
    for (size_t region = 0; region < avd_diagram_region_count(diagram); region++) {
        const avd_part ring = avd_diagram_region(diagram, region).part_count
                                  ? avd_diagram_region_part(diagram, region, 0)
                                  : (avd_part){0};
        for (size_t i = 1; i < ring.count; i += 1 + ring.count / 12) {
            const avd_point a = ring.points[i - 1], b = ring.points[i];
            const double step = 3 * t->options.tolerance / hypot(b.x - a.x, b.y - a.y);
            check_place(t, diagram,
                        (avd_point){a.x + 0.37 * (b.x - a.x) - step * (b.y - a.y),
                                    a.y + 0.37 * (b.y - a.y) + step * (b.x - a.x)},
                        seed);
        }
    }
}

static void regions_are_a_coverage_with_the_true_owners(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < scene_count(TOWNS); seed++) {
        town *t = town_make(seed);
        avd_diagram *diagram;
        assert_ok(avd_diagram_build(t->sites, &t->options, &diagram, NULL));
        check_regions(t, t->options.band_count ? avd_diagram_bands(diagram) : diagram, seed);
        avd_diagram_free(diagram);
        town_free(t);
    }
}

static void check_ranks(const town *t, const avd_finder *finder, avd_point place, size_t wanted) {
    avd_id sites[TOWN_SITES], expected[TOWN_SITES];
    double costs[TOWN_SITES], distances[TOWN_SITES];
    const size_t count = town_rank(t, place, expected, distances);
    assert_int_equal(avd_finder_rank(finder, place, wanted, sites, costs),
                     count < wanted ? count : wanted);
    for (size_t i = 0; i < count && i < wanted; i++) {
        assert_near(costs[i], town_cost(t, expected[i], distances[i]), 1e-6);
        assert_int_equal(sites[i], expected[i]);
    }
}

static void the_finder_gives_more_ranks_than_it_was_made_for(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < scene_count(TOWNS); seed++) {
        town *t = town_make(seed);
        avd_finder *finder;
        assert_ok(avd_finder_create(t->sites, &t->options, &finder, NULL));
        for (size_t i = 0; i < PLACES; i++) {
            const avd_point place = i % 4 ? town_random_place(t) : t->corners[i % TOWN_CORNERS];
            check_ranks(t, finder, place, i < PLACES / 2 ? 1 : i < PLACES - 9 ? 3 : TOWN_SITES);
        }
        avd_finder_free(finder);
        town_free(t);
    }
}

static void assert_cost(double got, double expected) {
    assert_true(got == expected || fabs(got - expected) < 1e-6);
}

static void each_site_has_its_cost_alone_and_in_a_survey(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < scene_count(TOWNS); seed++) {
        town *t = town_make(seed);
        avd_point places[12];
        double distances[12][TOWN_SITES];
        for (int i = 0; i < 12; i++) {
            town_distances(t, places[i] = town_random_place(t), distances[i]);
        }
        avd_finder *finder;
        avd_survey *survey;
        const double limit = seed % 2 ? 150.5 : INFINITY, reach = t->options.max_distance, *costs;
        assert_ok(avd_finder_create(t->sites, &t->options, &finder, NULL));
        assert_ok(avd_survey_create(finder, places, 12, NULL, TOWN_SITES, limit, &survey, NULL));
        for (avd_id site = 0; site < TOWN_SITES; site++) {
            assert_ok(avd_survey_costs(survey, site, &costs, NULL));
            for (int i = 0; i < 12; i++) {
                const double cost = town_cost(t, site, distances[i][site]);
                assert_cost(avd_finder_cost(finder, site, places[i]), cost);
                assert_cost(cost > limit && costs[i] > limit ? cost : costs[i],
                            reach && distances[i][site] > reach + 1e-7 && cost <= limit ? INFINITY
                                                                                        : cost);
            }
        }
        avd_survey_free(survey);
        avd_finder_free(finder);
        town_free(t);
    }
}

/* Only roads that people start on are the nearest road of their own points. */
static bool check_piece(const avd_road_piece *piece, void *user) {
    town *t = user;
    const avd_point a = piece->points[0], b = piece->points[1];
    const avd_point place = {a.x + 0.37 * (b.x - a.x), a.y + 0.37 * (b.y - a.y)};
    double length = 0, distances[TOWN_SITES], dearest = -INFINITY;
    for (size_t i = 1; i < piece->point_count; i++) {
        length += hypot(piece->points[i].x - piece->points[i - 1].x,
                        piece->points[i].y - piece->points[i - 1].y);
    }
    owners drawn = owners_of(piece->sites, t->options.order);
    drawn.list[1] = piece->sites && t->options.band_count ? piece->band : drawn.list[1];
    assert_true(is_true_nearby(t, drawn, place, 0));
    town_distances(t, place, distances);
    for (size_t i = 0; piece->sites && i < t->options.order; i++) {
        dearest = fmax(dearest, town_cost(t, piece->sites[i], distances[piece->sites[i]]));
    }
    const double share = 0.37 * hypot(b.x - a.x, b.y - a.y) / length;
    assert_true(!piece->sites ||
                fabs(piece->from_cost + share * (piece->to_cost - piece->from_cost) - dearest) <
                    1e-6);
    return true;
}

static void pieces_of_road_have_their_label_and_an_even_cost(void **state) {
    (void)state;
    size_t checked = 0;
    for (uint64_t seed = 0; seed < scene_count(TOWNS); seed++) {
        town *t = town_make(seed);
        bool has_starts = true;
        for (int i = 0; i < t->block_count; i++) {
            has_starts &= t->blocks[i].has_starts;
        }
        if (has_starts) {
            assert_ok(avd_roads_cut(t->sites, &t->options, check_piece, t, NULL));
            checked++;
        }
        town_free(t);
    }
    assert_true(checked > TOWNS / 6);
}

static void check_changes(town *t, const avd_diagram *diagram, const avd_id closed[3]) {
    avd_diagram *changes;
    assert_ok(avd_diagram_changes(diagram, &changes, NULL));
    for (int i = 0; i < PLACES; i++) {
        const avd_point place = town_random_place(t);
        const owners drawn = drawn_owners(changes, place);
        t->is_closed[closed[0]] = t->is_closed[closed[1]] = t->is_closed[closed[2]] = false;
        const avd_id before = true_owners(t, place).list[0];
        const bool was_so = is_true_nearby(t, owners_of(drawn.list, 1), place, 0.06);
        t->is_closed[closed[0]] = t->is_closed[closed[1]] = t->is_closed[closed[2]] = true;
        if (is_in(avd_diagram_bounds(diagram), place)) {
            assert_true(drawn.list[0] == drawn.list[1]
                            ? is_true_nearby(t, owners_of(&before, 1), place, 0.06)
                            : was_so &&
                                  is_true_nearby(t, owners_of(drawn.list + 1, 1), place, 0.06));
        }
    }
    avd_diagram_free(changes);
}

static void edits_give_the_regions_of_the_sites_that_are_left(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < scene_count(TOWNS / 3); seed++) {
        town *t = town_make(seed);
        const avd_id closed[] = {4, 0, 7}, twice[] = {1, 1};
        avd_diagram *diagram;
        t->options.band_count = 0;
        assert_ok(avd_diagram_build(t->sites, &t->options, &diagram, NULL));
        assert_int_equal(avd_diagram_edit(diagram, t->sites, twice, 2, NULL), AVD_ERROR_ARGUMENT);
        assert_int_equal(avd_sites_count(avd_diagram_sites(diagram)), TOWN_SITES);
        assert_ok(avd_diagram_remove(diagram, closed[0], NULL));
        assert_ok(avd_diagram_edit(diagram, NULL, closed + 1, 2, NULL));
        t->is_closed[closed[0]] = t->is_closed[closed[1]] = t->is_closed[closed[2]] = true;
        check_regions(t, diagram, seed);
        if (t->options.order == 1) {
            check_changes(t, diagram, closed);
        }
        avd_diagram_free(diagram);
        town_free(t);
    }
}

static void threads_do_not_change_a_byte(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 6; seed++) {
        town *t = town_make(seed);
        avd_diagram *one, *three;
        assert_ok(avd_diagram_build(t->sites, &t->options, &one, NULL));
        t->options.threads = 3;
        assert_ok(avd_diagram_build(t->sites, &t->options, &three, NULL));
        assert_int_equal(avd_diagram_region_count(one), avd_diagram_region_count(three));
        for (size_t i = 0; i < avd_diagram_region_count(one); i++) {
            const avd_part a = avd_diagram_region_part(one, i, 0);
            const avd_part b = avd_diagram_region_part(three, i, 0);
            assert_int_equal(a.count, b.count);
            assert_memory_equal(a.points, b.points, a.count * sizeof *a.points);
        }
        avd_diagram_free(one);
        avd_diagram_free(three);
        town_free(t);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_finder_gives_more_ranks_than_it_was_made_for),
        cmocka_unit_test(each_site_has_its_cost_alone_and_in_a_survey),
        cmocka_unit_test(regions_are_a_coverage_with_the_true_owners),
        cmocka_unit_test(pieces_of_road_have_their_label_and_an_even_cost),
        cmocka_unit_test(edits_give_the_regions_of_the_sites_that_are_left),
        cmocka_unit_test(threads_do_not_change_a_byte)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
