/* Diagrams inside a domain, from the order of their regions along its boundary. The system is that
 * of tilted planes over the square [-1, 1]^2, of which the lowest wins. */
#include "support/check.h"
#include "support/digest.h"
#include "support/random.h"

#include <stdlib.h>

typedef struct plane {
    double x, y, height;
} plane;

static double excess(const plane *planes, avd_id p, avd_id q, avd_point at) {
    return (planes[p].x - planes[q].x) * at.x + (planes[p].y - planes[q].y) * at.y +
           planes[p].height - planes[q].height;
}

static const avd_point corners[] = {{-1, -1}, {1, -1}, {1, 1}, {-1, 1}, {-1, -1}};

/* From 0 to 4 around the square. */
static avd_point on_boundary(double turn) {
    const avd_point a = corners[(int)turn], b = corners[(int)turn + 1];
    const double part = turn - floor(turn);
    return (avd_point){a.x + (b.x - a.x) * part, a.y + (b.y - a.y) * part};
}

/* J(p, q) ends where p takes over from q, going counter-clockwise. Negative if it never does. */
static double end_turn(const plane *planes, avd_id p, avd_id q) {
    for (int side = 0; side < 4; side++) {
        const double from = excess(planes, p, q, corners[side]);
        const double to = excess(planes, p, q, corners[side + 1]);
        if (from > 0 && to <= 0) {
            return side + from / (from - to);
        }
    }
    return -1;
}

static double excess_at_end(const plane *planes, avd_id p, avd_id q, avd_id r) {
    return excess(planes, r, p, on_boundary(end_turn(planes, p, q)));
}

static avd_cover cover(void *user, avd_id p, avd_id q, avd_id r) {
    const bool start = excess_at_end(user, q, p, r) < 0, end = excess_at_end(user, p, q, r) < 0;
    return start ? (end ? AVD_COVER_ALL : AVD_COVER_START) : end ? AVD_COVER_END : AVD_COVER_NONE;
}

static bool precedes(void *user, avd_id p, avd_id q, avd_crossing a, avd_crossing b) {
    return fabs(excess_at_end(user, q, p, a.site) * excess_at_end(user, p, q, b.site)) <
           fabs(excess_at_end(user, q, p, b.site) * excess_at_end(user, p, q, a.site));
}

static bool ends_before(void *user, avd_id p, avd_id q, avd_id r, avd_id s) {
    return end_turn(user, p, q) < end_turn(user, r, s);
}

static bool dominates(void *user, avd_id p, avd_id q) {
    return end_turn(user, p, q) < 0 && excess(user, p, q, corners[0]) < 0;
}

/* The planes of a Voronoi diagram of points in and around a band across the square. */
static avd_bisectors seeded_planes(plane *planes, size_t count, uint64_t seed) {
    const double width = seed % 2 ? 1.5 : 0.1;
    for (size_t i = 0; i < count; i++) {
        const double x = random_between(&seed, -1.5, 1.5), y = random_between(&seed, -width, width);
        planes[i] = (plane){-2 * x, -2 * y, x * x + y * y};
    }
    avd_bisectors b = avd_default_bisectors();
    b.user = planes;
    b.cover = cover;
    b.precedes = precedes;
    b.ends_before = ends_before;
    b.dominates = dominates;
    b.single_crossings = true;
    return b;
}

/* Lists the lowest planes around the boundary, and returns the set of them. */
static uint64_t tour(const plane *planes, avd_id count, avd_id *order, size_t *length) {
    avd_id now = 0;
    for (avd_id site = 1; site < count; site++) {
        now = excess(planes, site, now, corners[0]) < 0 ? site : now;
    }
    uint64_t met = 0;
    *length = 0;
    for (double turn = 0; now != AVD_NONE;) {
        order[(*length)++] = now;
        met |= UINT64_C(1) << now;
        double soonest = 4;
        avd_id next = AVD_NONE;
        for (avd_id site = 0; site < count; site++) {
            const double change = site == now ? -1 : end_turn(planes, site, now);
            if (change > turn && change < soonest) {
                soonest = change;
                next = site;
            }
        }
        turn = soonest;
        now = next;
    }
    return met;
}

static void trees_and_forests_equal_brute_force(void **state) {
    (void)state;
    avd_abstract_options options = avd_default_abstract_options();
    options.along_boundary = true;
    int forests = 0, trees = 0;
    for (uint64_t seed = 0; seed < 200; seed++) {
        plane planes[40];
        const avd_id count = 1 + seed % 40;
        const avd_bisectors b = seeded_planes(planes, count, seed);
        avd_id order[2 * 40];
        size_t length;
        const uint64_t met = tour(planes, count, order, &length);
        avd_abstract *diagram;
        assert_ok(avd_abstract_build(&b, order, length, &options, &diagram, NULL));
        assert_same_digest(digest_of(diagram), digest_by_brute_force(&b, met, 1, false), seed);
        avd_abstract_free(diagram);
        ++*(length > (size_t)__builtin_popcountll(met) + 1 ? &forests : &trees);
    }
    assert_true(forests > 20 && trees > 20);
}

static void every_kind_of_diagram_works_in_a_domain(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 200; seed++) {
        plane planes[14];
        const avd_bisectors b = seeded_planes(planes, 14, seed);
        assert_ok(avd_bisectors_check(&b, NULL, 14, SIZE_MAX, NULL, NULL));
        avd_abstract_options options = avd_default_abstract_options();
        options.farthest = seed % 13 == 0;
        options.order = options.farthest ? 1 : seed % 13;
        avd_abstract *diagram;
        assert_ok(avd_abstract_build(&b, NULL, 14, &options, &diagram, NULL));
        assert_same_digest(
            digest_of(diagram),
            digest_by_brute_force(&b, (1 << 14) - 1, options.order, options.farthest), seed);
        avd_abstract_free(diagram);
    }
}

static void sites_can_be_removed_in_a_domain(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 60; seed++) {
        plane planes[20];
        const avd_bisectors b = seeded_planes(planes, 20, seed);
        avd_abstract *diagram;
        assert_ok(avd_abstract_build(&b, NULL, 20, NULL, &diagram, NULL));
        for (avd_id site = 20; site-- > 0;) {
            assert_ok(avd_abstract_remove(diagram, site, NULL));
            assert_same_digest(digest_of(diagram),
                               digest_by_brute_force(&b, (1U << site) - 1, 1, false), seed);
        }
        avd_abstract_free(diagram);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(trees_and_forests_equal_brute_force),
        cmocka_unit_test(every_kind_of_diagram_works_in_a_domain),
        cmocka_unit_test(sites_can_be_removed_in_a_domain),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
