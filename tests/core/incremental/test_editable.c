/* The diagram that is kept for editing, judged by brute force after every edit. */
#include "incremental/incremental.h"
#include "support/check.h"
#include "support/faults.h"
#include "support/point_scenes.h"
#include "support/random.h"

enum {
    SITES = 24
};

typedef struct trial {
    avd_sites *sites;
    avd_problem problem;
    avd_incremental *engine;
    bool absent[SITES];
    avd_id members[SITES];
} trial;

static void start(trial *s, uint64_t seed) {
    const scene_cost cost = seed / SCENE_SHAPE_COUNT % SCENE_COST_COUNT;
    *s = (trial){.sites = scene_sites(seed % SCENE_SHAPE_COUNT, cost, SITES, seed)};
    s->problem = scene_problem(s->sites, cost);
    assert_ok(avd_incremental_create(&s->problem, &s->engine, NULL));
}

static void finish(trial *s) {
    avd_incremental_free(s->engine);
    avd_sites_free(s->sites);
}

static avd_status toggle(trial *s, avd_id site) {
    const avd_status status = s->absent[site]
                                  ? avd_incremental_insert(s->engine, s->sites, site, NULL)
                                  : avd_incremental_remove(s->engine, site, NULL);
    s->absent[site] ^= status == AVD_OK;
    return status;
}

static void judge(trial *s, avd_box frame) {
    avd_problem problem = s->problem;
    problem.frame = frame;
    problem.members = s->members;
    problem.member_count = 0;
    for (avd_id site = 0; site < SITES; site++) {
        s->members[problem.member_count] = site;
        problem.member_count += !s->absent[site];
    }
    avd_sketch sketch = {0};
    assert_ok(avd_incremental_sketch_frame(s->engine, &problem, &sketch, NULL));
    scene_judge(&problem, &sketch);
    avd_sketch_free(&sketch);
}

static void edits_and_their_undoing_keep_the_diagram_right(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 36; seed++) {
        trial s;
        start(&s, seed);
        uint64_t random = seed;
        for (int step = 0; step < 30; step++) {
            const avd_id site = 1 + random_below(&random, SITES - 1);
            assert_ok(toggle(&s, site));
            const avd_box box = avd_incremental_changed_box(s.engine, s.problem.frame);
            if (step % 4 == 3) {
                avd_incremental_undo(s.engine);
                s.absent[site] = !s.absent[site];
            }
            judge(&s, step % 2 && box.xmin < box.xmax ? box : s.problem.frame);
        }
        finish(&s);
    }
}

static void an_edit_that_runs_out_of_memory_changes_nothing(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 18; seed++) {
        bool failed = true;
        for (long successes = 0; failed; successes++) {
            trial s;
            start(&s, seed);
            faults_arm(successes);
            const avd_status removed = toggle(&s, 5);
            const avd_status status = removed == AVD_OK ? toggle(&s, 5) : removed;
            failed = faults_disarm();
            assert_int_equal(status, failed ? AVD_ERROR_MEMORY : AVD_OK);
            assert_ok(toggle(&s, 6));
            judge(&s, s.problem.frame);
            finish(&s);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(edits_and_their_undoing_keep_the_diagram_right),
        cmocka_unit_test(an_edit_that_runs_out_of_memory_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
