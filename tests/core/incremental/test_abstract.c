/* The constructions, through the public interface, against brute force over all pairs of sites. */
#include "support/check.h"
#include "support/digest.h"
#include "support/faults.h"
#include "support/point_scenes.h"
#include "support/random.h"

#include <avd/abstract.h>

#include <string.h>

/* Every other system is stripped of its coordinates, and so takes the conflict graph. */
static avd_bisectors *seeded_system(uint64_t seed, size_t count) {
    const scene_cost cost = seed / SCENE_SHAPE_COUNT % SCENE_COST_COUNT;
    avd_sites *sites = scene_sites(seed % SCENE_SHAPE_COUNT, cost, count, seed);
    avd_bisectors *b;
    assert_ok(avd_point_bisectors_create(sites, cost == SCENE_POWER, &b, NULL));
    avd_sites_free(sites);
    if (seed / SCENE_SHAPE_COUNT / SCENE_COST_COUNT % 2) {
        b->place = NULL;
        b->beats = NULL;
    }
    return b;
}

static uint64_t first_sites(size_t count) {
    return (UINT64_C(1) << count) - 1;
}

#define ROUNDS 144

static void compare_builds(bool farthest, size_t highest_order) {
    for (uint64_t seed = 0; seed < ROUNDS; seed++) {
        uint64_t state = seed;
        const size_t count = 3 + random_below(&state, 16);
        avd_bisectors *b = seeded_system(seed, count);
        avd_abstract_options options = avd_default_abstract_options();
        options.farthest = farthest;
        options.order = highest_order == 1 ? 1 : 2 + random_below(&state, (uint32_t)count - 2);
        avd_abstract *diagram;
        avd_error error;
        if (avd_abstract_build(b, NULL, count, &options, &diagram, &error) != AVD_OK) {
            fail_msg("seed %llu: %s", (unsigned long long)seed, error.message);
        }
        assert_same_digest(digest_of(diagram),
                           digest_by_brute_force(b, first_sites(count), options.order, farthest),
                           seed);
        avd_abstract_free(diagram);
        avd_point_bisectors_free(b);
    }
}

static void the_nearest_diagram_equals_brute_force(void **state) {
    (void)state;
    compare_builds(false, 1);
}

static void the_farthest_diagram_equals_brute_force(void **state) {
    (void)state;
    compare_builds(true, 1);
}

static void every_order_equals_brute_force(void **state) {
    (void)state;
    compare_builds(false, SIZE_MAX);
}

static digest digest_afresh(const avd_bisectors *b, uint64_t held) {
    avd_id sites[DIGEST_SITES];
    size_t count = 0;
    for (avd_id site = 0; site < DIGEST_SITES; site++) {
        sites[count] = site;
        count += held >> site & 1;
    }
    avd_abstract *diagram;
    assert_ok(avd_abstract_build(b, sites, count, NULL, &diagram, NULL));
    const digest d = digest_of(diagram);
    avd_abstract_free(diagram);
    return d;
}

static avd_status toggle(avd_abstract *diagram, uint64_t held, avd_id site) {
    return held >> site & 1 ? avd_abstract_remove(diagram, site, NULL)
                            : avd_abstract_insert(diagram, site, NULL);
}

/* A hash of a region's ring that does not depend on where the ring starts. */
static uint64_t ring_hash(const avd_abstract *diagram, avd_id site) {
    avd_id ring[2 * DIGEST_SITES];
    const size_t count = avd_abstract_neighbors(diagram, site, ring, sizeof ring / sizeof *ring);
    uint64_t sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += digest_hash(digest_hash(1, ring[i]), ring[(i + 1) % count]);
    }
    return sum;
}

static void edit_and_compare(const avd_bisectors *b, avd_abstract *diagram, uint64_t *held,
                             avd_id site, uint64_t seed) {
    uint64_t before[DIGEST_SITES], touched = 0;
    for (avd_id other = 0; other < DIGEST_SITES; other++) {
        before[other] = ring_hash(diagram, other);
    }
    if (toggle(diagram, *held, site) != AVD_OK) {
        fail_msg("seed %llu: the edit of site %u failed", (unsigned long long)seed, site);
    }
    *held ^= UINT64_C(1) << site;
    assert_same_digest(digest_of(diagram), digest_afresh(b, *held), seed);
    const avd_id_list list = avd_abstract_touched(diagram);
    for (size_t i = 0; i < list.count; i++) {
        touched |= UINT64_C(1) << list.ids[i];
    }
    for (avd_id other = 0; other < DIGEST_SITES; other++) {
        assert_int_equal(touched >> other & 1,
                         other == site || before[other] != ring_hash(diagram, other));
    }
}

static void after_any_edits_the_diagram_equals_one_built_afresh(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < ROUNDS; seed++) {
        uint64_t random = seed;
        const uint32_t count = 3 + random_below(&random, seed % 5 ? 12 : 45);
        avd_bisectors *b = seeded_system(seed, count);
        avd_abstract *diagram;
        assert_ok(avd_abstract_build(b, NULL, count, NULL, &diagram, NULL));
        uint64_t held = first_sites(count);
        for (int step = 0; step < 24; step++) {
            edit_and_compare(b, diagram, &held, random_below(&random, count), seed);
        }
        avd_abstract_free(diagram);
        avd_point_bisectors_free(b);
    }
}

static void a_build_survives_the_failure_of_any_allocation(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 36; seed += 5) {
        avd_bisectors *b = seeded_system(seed, 9);
        for (int kind = 0; kind < 3; kind++) {
            avd_abstract_options options = avd_default_abstract_options();
            options.farthest = kind == 1;
            options.order = kind == 2 ? 3 : 1;
            bool failed = true;
            for (long successes = 0; failed; successes++) {
                avd_abstract *diagram;
                faults_arm(successes);
                const avd_status status = avd_abstract_build(b, NULL, 9, &options, &diagram, NULL);
                failed = faults_disarm();
                assert_int_equal(status, failed ? AVD_ERROR_MEMORY : AVD_OK);
                avd_abstract_free(diagram);
            }
        }
        avd_point_bisectors_free(b);
    }
}

static void an_edit_that_runs_out_of_memory_changes_nothing(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 36; seed++) {
        avd_bisectors *b = seeded_system(seed, 20);
        avd_abstract *diagram;
        assert_ok(avd_abstract_build(b, NULL, 14, NULL, &diagram, NULL));
        uint64_t held = first_sites(14);
        for (avd_id site = 0; site < 20; site++) {
            const digest before = digest_of(diagram);
            bool failed = true;
            for (long successes = 0; failed; successes = !successes) {
                faults_arm(successes);
                const avd_status status = toggle(diagram, held, site);
                failed = faults_disarm();
                assert_int_equal(status, failed ? AVD_ERROR_MEMORY : AVD_OK);
                held ^= (uint64_t)!failed << site;
                assert_same_digest(digest_of(diagram), failed ? before : digest_afresh(b, held),
                                   seed);
            }
        }
        avd_abstract_free(diagram);
        avd_point_bisectors_free(b);
    }
}

static void locating_finds_the_site_that_beats_all_others(void **state) {
    (void)state;
    for (uint64_t seed = 12; seed < 18; seed++) {
        avd_bisectors *b = seeded_system(seed, 60);
        avd_abstract *diagram;
        assert_ok(avd_abstract_build(b, NULL, 60, NULL, &diagram, NULL));
        for (avd_id probe = 0; probe < 60; probe++) {
            avd_point place = b->place(b->user, probe);
            place.x += 2.5;
            const avd_id owner = avd_abstract_locate(diagram, place);
            for (avd_id site = 0; site < 60; site++) {
                assert_true(site == owner || b->beats(b->user, owner, site, place));
            }
        }
        avd_abstract_free(diagram);
        avd_point_bisectors_free(b);
    }
}

static void sites_in_the_order_of_the_boundary_give_the_nearest_diagram(void **state) {
    (void)state;
    avd_abstract_options options = avd_default_abstract_options();
    options.along_boundary = true;
    for (size_t count = 0; count < 40; count++) {
        avd_bisectors *b = seeded_system(SCENE_CIRCLE, count);
        avd_abstract *diagram;
        assert_ok(avd_abstract_build(b, NULL, count, &options, &diagram, NULL));
        assert_same_digest(digest_of(diagram),
                           digest_by_brute_force(b, first_sites(count), 1, false), count);
        avd_abstract_free(diagram);
        avd_point_bisectors_free(b);
    }
}

static void assert_refused(avd_status status, const avd_error *error, const char *words) {
    assert_int_not_equal(status, AVD_OK);
    assert_non_null(strstr(error->message, words));
}

static bool always(void *user) {
    (void)user;
    return true;
}

static void bad_requests_are_refused_by_name(void **state) {
    (void)state;
    avd_bisectors *b = seeded_system(SCENE_SCATTER, 30), empty = avd_default_bisectors();
    avd_abstract_options options = avd_default_abstract_options();
    avd_abstract *d;
    avd_error e;
    assert_refused(avd_abstract_build(&empty, NULL, 3, NULL, &d, &e), &e, "needs cover");
    assert_refused(avd_abstract_build(b, (avd_id[]){4, 2, 4}, 3, NULL, &d, &e), &e,
                   "4 is given twice");
    options.along_boundary = true;
    assert_refused(avd_abstract_build(b, NULL, 30, &options, &d, &e), &e, "reach the boundary");
    options.order = 2;
    assert_refused(avd_abstract_build(b, NULL, 30, &options, &d, &e), &e, "only one of");
    options.along_boundary = false;
    assert_refused(avd_abstract_build(b, NULL, 2, &options, &d, &e), &e, "order must be");
    assert_ok(avd_abstract_build(b, NULL, 9, &options, &d, &e));
    assert_refused(avd_abstract_insert(d, 9, &e), &e, "only a nearest");
    avd_abstract_free(d);
    options.cancelled = always;
    assert_refused(avd_abstract_build(b, NULL, 9, &options, &d, &e), &e, "cancelled");
    assert_ok(avd_abstract_build(b, NULL, 9, NULL, &d, &e));
    assert_refused(avd_abstract_insert(d, 8, &e), &e, "8 is already");
    assert_refused(avd_abstract_remove(d, 9, &e), &e, "9 is not");
    avd_abstract_free(d);
    avd_point_bisectors_free(b);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_nearest_diagram_equals_brute_force),
        cmocka_unit_test(the_farthest_diagram_equals_brute_force),
        cmocka_unit_test(every_order_equals_brute_force),
        cmocka_unit_test(after_any_edits_the_diagram_equals_one_built_afresh),
        cmocka_unit_test(a_build_survives_the_failure_of_any_allocation),
        cmocka_unit_test(an_edit_that_runs_out_of_memory_changes_nothing),
        cmocka_unit_test(locating_finds_the_site_that_beats_all_others),
        cmocka_unit_test(sites_in_the_order_of_the_boundary_give_the_nearest_diagram),
        cmocka_unit_test(bad_requests_are_refused_by_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
