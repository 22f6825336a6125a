/* The check of the axioms, and what the constructions do with a system that breaks them. */
#include "support/check.h"
#include "support/digest.h"
#include "support/point_scenes.h"

#include <string.h>

static avd_bisectors *point_system(scene_shape shape, scene_cost cost, size_t count) {
    avd_sites *sites = scene_sites(shape, cost, count, 7);
    avd_bisectors *b;
    assert_ok(avd_point_bisectors_create(sites, cost == SCENE_POWER, &b, NULL));
    avd_sites_free(sites);
    return b;
}

static void the_built_in_systems_obey_the_axioms(void **state) {
    (void)state;
    for (int i = 0; i < SCENE_SHAPE_COUNT * SCENE_COST_COUNT; i++) {
        avd_bisectors *b = point_system(i % SCENE_SHAPE_COUNT, i / SCENE_SHAPE_COUNT, 15);
        avd_error error;
        if (avd_bisectors_check(b, NULL, 15, SIZE_MAX, NULL, &error) != AVD_OK) {
            fail_msg("scene %d: %s", i, error.message);
        }
        avd_point_bisectors_free(b);
    }
}

/* A sound system whose `cover` lies about the sites 2, 5 and 7, or about one in `rate` triples. */
typedef struct liar {
    avd_bisectors sound;
    avd_cover lie;
    uint64_t rate;
} liar;

static avd_cover lying_cover(void *user, avd_id p, avd_id q, avd_id r) {
    const liar *l = user;
    if (l->rate && digest_hash(p * 64 + q, r) % l->rate == 0) {
        return (avd_cover)(digest_hash(r * 64 + p, q) % (AVD_COVER_ENDS + 1));
    }
    return !l->rate && (1U << p | 1U << q | 1U << r) == (1 << 2 | 1 << 5 | 1 << 7)
               ? l->lie
               : l->sound.cover(l->sound.user, p, q, r);
}

static bool lying_precedes(void *user, avd_id p, avd_id q, avd_crossing a, avd_crossing b) {
    const liar *l = user;
    return l->sound.precedes(l->sound.user, p, q, a, b) !=
           (l->rate && digest_hash(p * 64 + q, a.site * 64 + b.site) % l->rate == 0);
}

static bool sound_ends_before(void *user, avd_id p, avd_id q, avd_id r, avd_id s) {
    const liar *l = user;
    return l->sound.ends_before(l->sound.user, p, q, r, s);
}

static bool clockwise_ends_before(void *user, avd_id p, avd_id q, avd_id r, avd_id s) {
    return !sound_ends_before(user, p, q, r, s);
}

static bool mutual_dominance(void *user, avd_id p, avd_id q) {
    (void)user;
    return p + q == 1;
}

static avd_bisectors system_of(liar *l) {
    avd_bisectors b = avd_default_bisectors();
    b.user = l;
    b.cover = lying_cover;
    b.precedes = lying_precedes;
    b.ends_before = sound_ends_before;
    return b;
}

static void assert_broken(const avd_bisectors *b, size_t max_triples, const char *words) {
    avd_error error;
    assert_int_equal(avd_bisectors_check(b, NULL, 12, max_triples, NULL, &error),
                     AVD_ERROR_ARGUMENT);
    if (!strstr(error.message, words)) {
        fail_msg("\"%s\" lacks \"%s\"", error.message, words);
    }
}

static void the_check_names_the_triple_and_the_axiom(void **state) {
    (void)state;
    avd_bisectors *sound = point_system(SCENE_SCATTER, SCENE_PLAIN, 12);
    liar l = {*sound, AVD_COVER_MIDDLE, 0};
    avd_bisectors b = system_of(&l);
    avd_id triple[3];
    assert_int_equal(avd_bisectors_check(&b, NULL, 12, SIZE_MAX, triple, NULL), AVD_ERROR_ARGUMENT);
    assert_memory_equal(triple, ((avd_id[]){2, 5, 7}), sizeof triple);
    assert_ok(avd_bisectors_check(&b, (avd_id[]){2, 5, 8, 9}, 4, SIZE_MAX, NULL, NULL));
    assert_broken(&b, SIZE_MAX, "2, 5 and 7 break the axioms: the region of one of them is not");
    l.lie = AVD_COVER_ALL;
    assert_broken(&b, SIZE_MAX, "do not fill the plane");
    l.lie = AVD_COVER_END;
    assert_broken(&b, SIZE_MAX, "run backwards");
    b.ends_before = clockwise_ends_before;
    assert_broken(&b, 5, "ends_before disagrees");
    b.dominates = mutual_dominance;
    assert_broken(&b, SIZE_MAX, "dominate each other");
    avd_point_bisectors_free(sound);
}

static void assert_ends_well(avd_status status, int *refusals) {
    assert_true(status == AVD_OK || status == AVD_ERROR_ARGUMENT);
    *refusals += status != AVD_OK;
}

/* Not every contradiction can be noticed, but none may crash or hang. */
static void a_contradictory_system_does_no_harm(void **state) {
    (void)state;
    avd_bisectors *sound = point_system(SCENE_SCATTER, SCENE_PLAIN, 30);
    int refusals = 0;
    for (uint64_t seed = 0; seed < 3000; seed++) {
        liar l = {*sound, AVD_COVER_NONE, 1 + seed / 5};
        avd_bisectors b = system_of(&l);
        b.single_crossings = seed % 2;
        avd_abstract_options options = avd_default_abstract_options();
        options.farthest = seed % 5 == 1;
        options.order = seed % 5 == 2 ? 4 : 1;
        options.along_boundary = seed % 5 == 3;
        avd_abstract *diagram;
        assert_ends_well(avd_abstract_build(&b, NULL, 5 + seed % 23, &options, &diagram, NULL),
                         &refusals);
        for (avd_id step = 0; diagram && seed % 5 % 4 == 0 && step < 30; step++) {
            assert_ends_well(avd_abstract_remove(diagram, step, NULL), &refusals);
            assert_ends_well(avd_abstract_insert(diagram, (step + 15) % 30, NULL), &refusals);
        }
        if (diagram) {
            assert_true(digest_of(diagram).count < 3000);
        }
        avd_abstract_free(diagram);
    }
    assert_true(refusals > 0);
    avd_point_bisectors_free(sound);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_built_in_systems_obey_the_axioms),
        cmocka_unit_test(the_check_names_the_triple_and_the_axiom),
        cmocka_unit_test(a_contradictory_system_does_no_harm),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
