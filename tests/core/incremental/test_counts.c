/* The bounds on time, shown by counting the questions put to a bisector system. */
#include "support/check.h"
#include "support/digest.h"
#include "support/point_scenes.h"
#include "support/random.h"

#include <stdlib.h>

/* The cost per unit may rise by this factor over the whole range of sizes. A factor of log n would
 * raise it by 2.5 from 100 to 100,000. */
#define DRIFT 1.3

typedef struct counter {
    avd_bisectors *inner, outer;
    size_t calls;
} counter;

static const avd_bisectors *ask(void *user) {
    counter *c = user;
    c->calls++;
    return c->inner;
}

static avd_cover cover(void *user, avd_id p, avd_id q, avd_id r) {
    const avd_bisectors *b = ask(user);
    return b->cover(b->user, p, q, r);
}

static bool precedes(void *user, avd_id p, avd_id q, avd_crossing first, avd_crossing second) {
    const avd_bisectors *b = ask(user);
    return b->precedes(b->user, p, q, first, second);
}

static bool ends_before(void *user, avd_id p, avd_id q, avd_id r, avd_id s) {
    const avd_bisectors *b = ask(user);
    return b->ends_before(b->user, p, q, r, s);
}

static bool dominates(void *user, avd_id p, avd_id q) {
    const avd_bisectors *b = ask(user);
    return b->dominates(b->user, p, q);
}

static avd_point place(void *user, avd_id site) {
    const avd_bisectors *b = ask(user);
    return b->place(b->user, site);
}

static bool beats(void *user, avd_id p, avd_id q, avd_point at) {
    const avd_bisectors *b = ask(user);
    return b->beats(b->user, p, q, at);
}

/* Takes over the sites. */
static void count_for(counter *c, avd_sites *sites, bool coordinates) {
    assert_ok(avd_point_bisectors_create(sites, false, &c->inner, NULL));
    avd_sites_free(sites);
    c->calls = 0;
    c->outer = (avd_bisectors){sizeof c->outer,
                               c,
                               cover,
                               precedes,
                               ends_before,
                               dominates,
                               coordinates ? place : NULL,
                               coordinates ? beats : NULL,
                               false};
}

static void add(avd_sites *sites, double x, double y, double offset) {
    const avd_part part = {AVD_PART_POINTS, &(avd_point){x, y}, 1};
    avd_site site = avd_default_site();
    site.parts = &part;
    site.part_count = 1;
    site.offset = offset;
    assert_ok(avd_sites_add(sites, &site, NULL));
}

/* In each of these, site 0 has about `degree` edges. */
typedef enum star {
    STAR_ELLIPSE,   /* it is ringed by different sites */
    STAR_UNBOUNDED, /* by half such a ring */
    STAR_BEADS,     /* small regions lie along its border with site 1, which so keeps returning */
    STAR_COUNT
} star;

static avd_sites *star_sites(star kind, size_t degree) {
    avd_sites *sites;
    assert_ok(avd_sites_create(&sites, NULL));
    add(sites, 0, kind == STAR_BEADS ? -1 : 0, 0);
    uint64_t seed = degree;
    const size_t count = kind == STAR_BEADS ? degree / 2 : degree;
    for (size_t i = 0; i < count; i++) {
        const double part = ((double)i + random_between(&seed, 0, 0.2)) / (double)count;
        const double turn = part * (kind == STAR_ELLIPSE ? 2 * M_PI : 3), x = 2 * part - 1;
        if (kind != STAR_BEADS) {
            add(sites, 1.2 * cos(turn), sin(turn), 0);
        } else if (i == 0) {
            add(sites, 0, 1, 0);
        } else {
            add(sites, x, 0, 0.2 / (double)count - hypot(x, 1));
        }
    }
    return sites;
}

static double calls_per_neighbor(star kind, size_t degree) {
    counter c;
    avd_sites *sites = star_sites(kind, degree);
    const size_t count = avd_sites_count(sites);
    count_for(&c, sites, true);
    avd_abstract *diagram;
    assert_ok(avd_abstract_build(&c.outer, NULL, count, NULL, &diagram, NULL));
    assert_in_range(avd_abstract_neighbors(diagram, 0, NULL, 0), degree - 2, degree + 2);
    const digest before = digest_of(diagram);
    c.calls = 0;
    assert_ok(avd_abstract_remove(diagram, 0, NULL));
    const double calls = (double)c.calls;
    assert_ok(avd_abstract_insert(diagram, 0, NULL));
    assert_same_digest(digest_of(diagram), before, degree);
    avd_abstract_free(diagram);
    avd_point_bisectors_free(c.inner);
    return calls / (double)degree;
}

static void assert_no_drift(double small, double large, const char *what, size_t size) {
    print_message("%s at %zu: %.1f calls, against %.1f at the start\n", what, size, large, small);
    assert_true(large > 0 && large < DRIFT * small);
}

static void deletion_is_linear_in_the_degree(void **state) {
    (void)state;
    const char *names[] = {"per neighbour", "per neighbour, unbounded", "per repeated neighbour"};
    for (star kind = 0; kind < STAR_COUNT; kind++) {
        const double small = calls_per_neighbor(kind, 100);
        for (size_t degree = 1000; degree <= 100000; degree *= 10) {
            assert_no_drift(small, calls_per_neighbor(kind, degree), names[kind], degree);
        }
    }
}

static double calls_per_site(scene_shape shape, scene_cost cost, size_t count, bool coordinates,
                             const avd_abstract_options *options) {
    counter c;
    count_for(&c, scene_sites(shape, cost, count, 3), coordinates);
    avd_abstract *diagram;
    assert_ok(avd_abstract_build(&c.outer, NULL, count, options, &diagram, NULL));
    avd_abstract_free(diagram);
    avd_point_bisectors_free(c.inner);
    return (double)c.calls / (double)count;
}

/* Each eightfold of the sites must add about as many questions per site as the one before. */
static void assert_n_log_n(scene_shape shape, scene_cost cost,
                           const avd_abstract_options *options) {
    const double first = calls_per_site(shape, cost, 256, false, options);
    const double second = calls_per_site(shape, cost, 2048, false, options);
    const double third = calls_per_site(shape, cost, 16384, false, options);
    assert_no_drift(second - first, third - second, "per site and three doublings", 16384);
}

static void the_conflict_graph_takes_n_log_n(void **state) {
    (void)state;
    assert_n_log_n(SCENE_SCATTER, SCENE_PLAIN, NULL);
    assert_n_log_n(SCENE_SCATTER, SCENE_OFFSET, NULL);
    assert_n_log_n(SCENE_CIRCLE, SCENE_PLAIN, NULL);
}

static void the_farthest_diagram_takes_n_log_n(void **state) {
    (void)state;
    avd_abstract_options options = avd_default_abstract_options();
    options.farthest = true;
    assert_n_log_n(SCENE_CIRCLE, SCENE_PLAIN, &options);
}

static void walking_among_scattered_sites_takes_linear_time(void **state) {
    (void)state;
    for (scene_cost cost = SCENE_PLAIN; cost <= SCENE_OFFSET; cost += SCENE_OFFSET) {
        assert_no_drift(calls_per_site(SCENE_SCATTER, cost, 300, true, NULL),
                        calls_per_site(SCENE_SCATTER, cost, 30000, true, NULL), "per site", 30000);
    }
}

static void the_order_along_the_boundary_gives_linear_time(void **state) {
    (void)state;
    avd_abstract_options options = avd_default_abstract_options();
    options.along_boundary = true;
    assert_no_drift(calls_per_site(SCENE_CIRCLE, SCENE_PLAIN, 100, false, &options),
                    calls_per_site(SCENE_CIRCLE, SCENE_PLAIN, 50000, false, &options), "per site",
                    50000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(deletion_is_linear_in_the_degree),
        cmocka_unit_test(the_conflict_graph_takes_n_log_n),
        cmocka_unit_test(the_farthest_diagram_takes_n_log_n),
        cmocka_unit_test(walking_among_scattered_sites_takes_linear_time),
        cmocka_unit_test(the_order_along_the_boundary_gives_linear_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
