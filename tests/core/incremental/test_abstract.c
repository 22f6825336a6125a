/* The constructions, through the public interface, against brute force over all pairs of sites. */
#include "support/check.h"
#include "support/faults.h"
#include "support/point_scenes.h"
#include "support/random.h"

#include <avd/abstract.h>

#include <string.h>

enum {
    MOST_SITES = 64
};

/* Edges are compared as sets, by their count and the sum of their hashes. */
typedef struct digest {
    size_t count;
    uint64_t sum;
} digest;

static uint64_t hash_in(uint64_t hash, uint64_t value) {
    hash ^= value;
    return random_bits(&hash);
}

static void add_edge(digest *d, avd_id p, avd_id q, avd_crossing from, avd_crossing to,
                     uint64_t shared) {
    const uint64_t words[] = {p, q, from.site, from.enters, to.site, to.enters, shared};
    uint64_t hash = 0;
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        hash = hash_in(hash, words[i]);
    }
    d->sum += hash;
    d->count++;
}

static bool digest_edge(const avd_abstract_edge *edge, void *user) {
    uint64_t shared = 0;
    for (size_t i = 0; i < edge->shared.count; i++) {
        shared |= UINT64_C(1) << edge->shared.ids[i];
    }
    add_edge(user, edge->p, edge->q, edge->from, edge->to, shared);
    return true;
}

static digest digest_of(const avd_abstract *diagram) {
    digest d = {0, 0};
    avd_abstract_visit_edges(diagram, digest_edge, &d);
    return d;
}

static avd_cover cover_of(const avd_bisectors *b, avd_id p, avd_id q, avd_id r) {
    if (b->dominates(b->user, r, p) || b->dominates(b->user, r, q)) {
        return AVD_COVER_ALL;
    }
    return b->dominates(b->user, p, r) || b->dominates(b->user, q, r) ? AVD_COVER_NONE
                                                                      : b->cover(b->user, p, q, r);
}

/* Sorts the crossings of J(p, q), and tells the sites that beat p and q at its start. */
static size_t sort_crossings(const avd_bisectors *b, uint64_t sites, avd_id p, avd_id q,
                             avd_crossing *sorted, uint64_t *beating) {
    size_t count = 0;
    *beating = 0;
    for (avd_id r = 0; r < MOST_SITES; r++) {
        if (!(sites >> r & 1) || r == p || r == q) {
            continue;
        }
        const avd_cover cover = cover_of(b, p, q, r);
        const bool starts =
            cover == AVD_COVER_ALL || cover == AVD_COVER_START || cover == AVD_COVER_ENDS;
        const int crossings = cover >= AVD_COVER_MIDDLE ? 2 : cover >= AVD_COVER_START;
        *beating |= (uint64_t)starts << r;
        for (int i = 0; i < crossings; i++) {
            const avd_crossing crossing = {r, starts == (i == 1)};
            size_t at = count++;
            for (; at > 0 && sorted[at - 1].site != r &&
                   b->precedes(b->user, p, q, crossing, sorted[at - 1]);
                 at--) {
                sorted[at] = sorted[at - 1];
            }
            sorted[at] = crossing;
        }
    }
    return count;
}

/* An edge of order k is a stretch of a bisector on which k - 1 sites beat its two. */
static digest brute_force(const avd_bisectors *b, uint64_t sites, size_t order, bool farthest) {
    const int wanted = farthest ? __builtin_popcountll(sites) - 2 : (int)order - 1;
    digest d = {0, 0};
    for (avd_id pair = 0; pair < MOST_SITES * MOST_SITES; pair++) {
        const avd_id p = pair / MOST_SITES, q = pair % MOST_SITES;
        if (p >= q || !(sites >> p & sites >> q & 1) || b->dominates(b->user, p, q) ||
            b->dominates(b->user, q, p)) {
            continue;
        }
        avd_crossing sorted[2 * MOST_SITES + 1], from = {AVD_INFINITY, false};
        uint64_t beating;
        const size_t count = sort_crossings(b, sites, p, q, sorted, &beating);
        sorted[count] = (avd_crossing){AVD_INFINITY, true};
        for (size_t i = 0; i <= count; from = sorted[i++]) {
            if (__builtin_popcountll(beating) == wanted) {
                add_edge(&d, p, q, from, sorted[i], farthest ? 0 : beating);
            }
            beating ^= UINT64_C(1) << sorted[i].site % MOST_SITES;
        }
    }
    return d;
}

static void assert_same(digest got, digest expected, uint64_t seed) {
    if (got.count != expected.count || got.sum != expected.sum) {
        fail_msg("seed %llu: %zu edges differ from the %zu expected", (unsigned long long)seed,
                 got.count, expected.count);
    }
}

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
        assert_same(digest_of(diagram), brute_force(b, first_sites(count), options.order, farthest),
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
    avd_id sites[MOST_SITES];
    size_t count = 0;
    for (avd_id site = 0; site < MOST_SITES; site++) {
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
    avd_id ring[2 * MOST_SITES];
    const size_t count = avd_abstract_neighbors(diagram, site, ring, sizeof ring / sizeof *ring);
    uint64_t sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += hash_in(hash_in(1, ring[i]), ring[(i + 1) % count]);
    }
    return sum;
}

static void edit_and_compare(const avd_bisectors *b, avd_abstract *diagram, uint64_t *held,
                             avd_id site, uint64_t seed) {
    uint64_t before[MOST_SITES], touched = 0;
    for (avd_id other = 0; other < MOST_SITES; other++) {
        before[other] = ring_hash(diagram, other);
    }
    if (toggle(diagram, *held, site) != AVD_OK) {
        fail_msg("seed %llu: the edit of site %u failed", (unsigned long long)seed, site);
    }
    *held ^= UINT64_C(1) << site;
    assert_same(digest_of(diagram), digest_afresh(b, *held), seed);
    const avd_id_list list = avd_abstract_touched(diagram);
    for (size_t i = 0; i < list.count; i++) {
        touched |= UINT64_C(1) << list.ids[i];
    }
    for (avd_id other = 0; other < MOST_SITES; other++) {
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
                assert_same(digest_of(diagram), failed ? before : digest_afresh(b, held), seed);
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
        assert_same(digest_of(diagram), brute_force(b, first_sites(count), 1, false), count);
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
