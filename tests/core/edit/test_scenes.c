/* Edits of scenes in which sites touch, repeat and tie, under every distance. */
#include "support/check.h"
#include "support/coverage.h"
#include "support/random.h"
#include "support/scenes.h"

#include "metric/measure.h"

#include <stdlib.h>

#ifndef SEEDS
#define SEEDS 12
#endif
#define EDITS 6
#define MOST_SITES 64

typedef struct trial {
    scene scene;
    uint64_t random;
    avd_point corners[5];
    avd_part area;
    avd_diagram *diagram;
    bool removed[MOST_SITES];
    size_t live_count;
} trial;

/* The scene's bounds, half of the time with a notch. */
static void choose_area(trial *t) {
    avd_options *options = &t->scene.options;
    avd_box b = {-180, -90, 180, 90};
    if (!options->area) {
        assert_ok(avd_default_area(t->scene.sites, options->metric, &b, NULL));
    }
    t->corners[0] = (avd_point){b.xmin, b.ymin};
    t->corners[1] = (avd_point){b.xmax, b.ymin};
    t->corners[2] = (avd_point){b.xmax, b.ymax};
    t->corners[3] = (avd_point){b.xmin, b.ymax};
    t->corners[4] = (avd_point){(b.xmin + b.xmax) / 2, (b.ymin + b.ymax) / 2};
    t->area = (avd_part){AVD_PART_SHELL, t->corners, 4 + random_below(&t->random, 2)};
    options->area = &t->area;
    options->area_part_count = 1;
}

static avd_site site_of(const avd_sites *sites, avd_id id, avd_part parts[2]) {
    avd_site site = avd_default_site();
    avd_sites_get(sites, id, &site);
    for (size_t i = 0; i < site.part_count; i++) {
        parts[i] = avd_sites_part(sites, id, i);
    }
    site.parts = parts;
    return site;
}

/* What is inserted is a site of the scene, so it comes back or doubles one that is there. */
static const char *edit_at_random(trial *t) {
    static avd_error error;
    const avd_options *options = &t->scene.options;
    const avd_id id =
        random_below(&t->random, (uint32_t)avd_sites_count(avd_diagram_sites(t->diagram)));
    avd_status status;
    if (!t->removed[id] && t->live_count > options->order + 1 && random_below(&t->random, 4)) {
        status = avd_diagram_remove(t->diagram, id, &error);
        t->removed[id] = true;
        t->live_count--;
    } else {
        avd_part parts[2];
        const avd_site site =
            site_of(t->scene.sites, id % (avd_id)avd_sites_count(t->scene.sites), parts);
        status = avd_diagram_insert(t->diagram, &site, NULL, &error);
        t->live_count++;
    }
    return status != AVD_OK ? error.message
                            : coverage_fault(t->diagram, &t->area, 1, options->max_distance > 0);
}

/* Zero for AVD_NONE. */
static void measure(const avd_diagram *diagram, avd_id region, double *area, double *perimeter) {
    *area = 0;
    for (size_t i = 0; region != AVD_NONE && i < avd_diagram_region(diagram, region).part_count;
         i++) {
        const avd_part ring = avd_diagram_region_part(diagram, region, i);
        *area += avd_ring_area(NULL, ring.points, ring.count);
        *perimeter += avd_line_length(NULL, ring.points, ring.count);
    }
}

static const char *compare_with_fresh(const trial *t) {
    const avd_sites *all = avd_diagram_sites(t->diagram);
    avd_id ids[MOST_SITES], sites[MOST_SITES];
    avd_sites *live;
    assert_ok(avd_sites_create(&live, NULL));
    for (avd_id id = 0; id < avd_sites_count(all); id++) {
        avd_part parts[2];
        const avd_site site = site_of(all, id, parts);
        ids[avd_sites_count(live)] = id;
        assert_ok(t->removed[id] ? AVD_OK : avd_sites_add(live, &site, NULL));
    }
    avd_diagram *fresh;
    assert_ok(avd_diagram_build(live, &t->scene.options, &fresh, NULL));
    /* A degree of longitude is short near a pole, so there the tolerance spans many. */
    const avd_box bounds = avd_diagram_bounds(fresh);
    const double shrink = t->scene.oracle.distance.kind == ORACLE_GROUND
                              ? fmax(cos(fmax(-bounds.ymin, bounds.ymax) * M_PI / 180), 0.01)
                              : 1;
    const double play = t->scene.options.tolerance / avd_unit_length(t->scene.metric) / shrink;
    const char *fault = NULL;
    for (avd_id r = 0; r < avd_diagram_region_count(fresh); r++) {
        const avd_region region = avd_diagram_region(fresh, r);
        for (size_t i = 0; i < region.site_count; i++) {
            sites[i] = ids[region.sites[i]];
        }
        double expected, got, perimeters = 0;
        measure(fresh, r, &expected, &perimeters);
        measure(t->diagram, avd_diagram_find_region(t->diagram, sites, region.site_count), &got,
                &perimeters);
        fault = fabs(got - expected) > play * perimeters ? "a region differs from that built afresh"
                                                         : fault;
    }
    avd_diagram_free(fresh);
    avd_sites_free(live);
    return fault;
}

static const char *check_changes(const trial *t) {
    avd_diagram *changes;
    assert_ok(avd_diagram_changes(t->diagram, &changes, NULL));
    const char *fault = coverage_fault(changes, NULL, 0, true);
    avd_diagram_free(changes);
    return fault;
}

static const char *run_trial(oracle_kind kind, uint64_t seed) {
    trial t = {.random = seed};
    scene_make(&t.scene, kind, seed);
    t.scene.options.engine = seed % 4 ? AVD_ENGINE_AUTO : AVD_ENGINE_ENVELOPE;
    t.live_count = avd_sites_count(t.scene.sites);
    choose_area(&t);
    assert_ok(avd_diagram_build(t.scene.sites, &t.scene.options, &t.diagram, NULL));
    const char *fault = NULL;
    for (int edit = 0; !fault && edit < EDITS; edit++) {
        fault = edit_at_random(&t);
    }
    fault = fault ? fault : compare_with_fresh(&t);
    fault = fault ? fault : check_changes(&t);
    avd_diagram_free(t.diagram);
    scene_free(&t.scene);
    return fault;
}

static void an_edited_scene_is_a_coverage_and_equals_a_fresh_build(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        for (int kind = 0; kind < ORACLE_KIND_COUNT; kind++) {
            const char *fault = run_trial((oracle_kind)kind, seed);
            if (fault) {
                fail_msg("distance %d, seed %llu: %s", kind, (unsigned long long)seed, fault);
            }
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_edited_scene_is_a_coverage_and_equals_a_fresh_build),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
