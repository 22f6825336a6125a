/* After any run of edits a diagram is a clean coverage and equals one built afresh. */
#include "support/check.h"
#include "support/coverage.h"
#include "support/faults.h"
#include "support/random.h"

#include "base/plane.h"

#include <avd/avd.h>

#include <stdlib.h>
#include <string.h>

#ifndef SEEDS
#define SEEDS 1
#endif
#define START_SITES 40
#define EDITS 24
#define LONG_RUN 700
#define MOST_SITES (START_SITES + EDITS)
#define MOST_REGIONS 4096
/* Where four borders meet, rounding decides whether a side this short is left between them. */
#define ROUNDING 1e-12

typedef struct job {
    const char *name;
    size_t order;
    double max_distance;
    avd_engine engine;
    bool farthest, ranked, power, weights, offsets, shapes, on_grid, manhattan, ground, coast;
    bool giants;   /* a few sites are so heavy that the others are holes in their regions */
    bool straight; /* every border is, so the two diagrams must have the same corners */
} job;

typedef struct trial {
    const job *job;
    uint64_t seed, random;
    avd_options options;
    avd_metric *metric;
    avd_diagram *diagram;
    bool removed[MOST_SITES];
} trial;

static const avd_point frame[] = {{0, 0}, {60, 0}, {60, 60}, {0, 60}};
static const avd_point coast[] = {{0, 0},   {25, 11}, {60, 0},  {47, 28},
                                  {60, 60}, {31, 43}, {13, 60}, {9, 30}};
static const avd_point lake[] = {{22, 22}, {36, 25}, {27, 35}};
static const avd_part rectangle[] = {{AVD_PART_SHELL, frame, 4}};
static const avd_part country[] = {{AVD_PART_SHELL, coast, 8}, {AVD_PART_HOLE, lake, 3}};

static double coordinate(trial *t) {
    return t->job->on_grid ? 6.0 * random_below(&t->random, 10) + 3
                           : random_between(&t->random, 1, 59);
}

/* `part` and `points` receive the geometry. */
static avd_site random_site(trial *t, avd_part *part, avd_point points[3]) {
    const size_t count = t->job->shapes ? 1 + random_below(&t->random, 3) : 1;
    points[0].x = coordinate(t);
    points[0].y = coordinate(t);
    points[1] = (avd_point){points[0].x + random_between(&t->random, 1, 5), points[0].y + 1};
    points[2] = (avd_point){points[0].x, points[0].y + random_between(&t->random, 2, 5)};
    *part = (avd_part){(avd_part_kind)(count - 1), points, count};
    avd_site site = avd_default_site();
    site.parts = part;
    site.part_count = 1;
    site.weight = t->job->weights ? random_between(&t->random, 1, 3) : 1;
    site.weight *= t->job->giants && random_below(&t->random, 12) == 0 ? 8 : 1;
    site.offset = t->job->offsets ? random_between(&t->random, 0, 8) : 0;
    site.radius = t->job->power ? random_between(&t->random, 0, 10) : 0;
    return site;
}

static void start(trial *t, const job *j, uint64_t seed) {
    *t = (trial){.job = j, .seed = seed, .random = seed, .options = avd_default_options()};
    if (j->manhattan) {
        assert_ok(avd_metric_manhattan(0, &t->metric, NULL));
    } else if (j->ground) {
        assert_ok(avd_metric_ground(180 / M_PI, 1 / 298.257, &t->metric, NULL));
    }
    t->options.metric = t->metric;
    t->options.order = j->order ? j->order : 1;
    t->options.farthest = j->farthest;
    t->options.ranked = j->ranked;
    t->options.power = j->power;
    t->options.max_distance = j->max_distance;
    t->options.engine = j->engine;
    t->options.tolerance = 0.005;
    t->options.threads = 1;
    t->options.area = j->coast ? country : rectangle;
    t->options.area_part_count = j->coast ? 2 : 1;
    avd_sites *sites;
    assert_ok(avd_sites_create(&sites, NULL));
    for (int i = 0; i < START_SITES; i++) {
        avd_part part;
        avd_point points[3];
        const avd_site site = random_site(t, &part, points);
        assert_ok(avd_sites_add(sites, &site, NULL));
    }
    assert_ok(avd_diagram_build(sites, &t->options, &t->diagram, NULL));
    avd_sites_free(sites);
}

static void finish(trial *t) {
    avd_diagram_free(t->diagram);
    avd_metric_free(t->metric);
}

/* The generator advances only if the edit succeeds, so a failed one is tried again. */
static avd_status edit_at_random(trial *t) {
    const uint64_t before = t->random;
    const avd_id count = (avd_id)avd_sites_count(avd_diagram_sites(t->diagram));
    const avd_id victim = random_below(&t->random, count);
    avd_status status;
    if (random_below(&t->random, 2) && !t->removed[victim]) {
        status = avd_diagram_remove(t->diagram, victim, NULL);
        t->removed[victim] = status == AVD_OK;
    } else {
        avd_part part;
        avd_point points[3];
        const avd_site site = random_site(t, &part, points);
        avd_id id = count;
        status = avd_diagram_insert(t->diagram, &site, &id, NULL);
        assert_int_equal(id, count);
    }
    t->random = status == AVD_OK ? t->random : before;
    return status;
}

typedef struct summary {
    double area, perimeter, checksum;
    size_t corners;
} summary;

static summary summarize(const avd_diagram *diagram, size_t region) {
    summary s = {0};
    if (region >= avd_diagram_region_count(diagram)) {
        return s;
    }
    s.area = avd_diagram_region_area(diagram, region);
    for (size_t i = 0; i < avd_diagram_region(diagram, region).part_count; i++) {
        const avd_part ring = avd_diagram_region_part(diagram, region, i);
        for (size_t j = 1; j < ring.count; j++) {
            uint64_t bits[2];
            memcpy(bits, &ring.points[j], sizeof bits);
            s.checksum += random_between(&bits[0], 0, 1) * (2 + random_between(&bits[1], 0, 1));
            const double length = avd_length(avd_sub(ring.points[j], ring.points[j - 1]));
            s.perimeter += length;
            s.corners += length > ROUNDING;
        }
    }
    return s;
}

static void summarize_all(const avd_diagram *diagram, summary *summaries) {
    assert_true(avd_diagram_region_count(diagram) < MOST_REGIONS);
    for (size_t region = 0; region < MOST_REGIONS; region++) {
        summaries[region] = summarize(diagram, region);
    }
}

/* `ids` receives the number that each of its sites has in the edited diagram. */
static avd_diagram *build_afresh(const trial *t, avd_id *ids) {
    const avd_sites *all = avd_diagram_sites(t->diagram);
    avd_sites *live;
    assert_ok(avd_sites_create(&live, NULL));
    for (avd_id id = 0; id < avd_sites_count(all); id++) {
        const avd_part part = avd_sites_part(all, id, 0);
        avd_site site = avd_default_site();
        avd_sites_get(all, id, &site);
        site.parts = &part;
        if (!t->removed[id]) {
            ids[avd_sites_count(live)] = id;
            assert_ok(avd_sites_add(live, &site, NULL));
        }
    }
    avd_diagram *fresh;
    assert_ok(avd_diagram_build(live, &t->options, &fresh, NULL));
    avd_sites_free(live);
    return fresh;
}

/* Both tile the area, so no region can be in excess if each fresh one has its match. */
static void compare_with_fresh(const trial *t) {
    const char *fault = coverage_fault(t->diagram, t->options.area, t->options.area_part_count,
                                       t->job->max_distance > 0);
    avd_id ids[MOST_SITES];
    avd_diagram *fresh = build_afresh(t, ids);
    for (size_t r = 0; !fault && r < avd_diagram_region_count(fresh); r++) {
        const avd_region region = avd_diagram_region(fresh, r);
        avd_id sites[MOST_SITES];
        for (size_t i = 0; i < region.site_count; i++) {
            sites[i] = ids[region.sites[i]];
        }
        const summary expected = summarize(fresh, r);
        const summary got =
            summarize(t->diagram, avd_diagram_find_region(t->diagram, sites, region.site_count));
        if (fabs(got.area - expected.area) > t->options.tolerance * expected.perimeter) {
            fault = "a region's area differs from that built afresh";
        } else if (t->job->straight && got.corners != expected.corners) {
            fault = "a region has other corners than that built afresh";
        }
    }
    avd_diagram_free(fresh);
    if (fault) {
        fail_msg("%s, seed %llu: %s", t->job->name, (unsigned long long)t->seed, fault);
    }
}

static void check_touched(const avd_diagram *diagram, const summary *before) {
    const avd_id_list touched = avd_diagram_touched(diagram);
    size_t seen = 0;
    for (size_t region = 0; region < avd_diagram_region_count(diagram); region++) {
        if (summarize(diagram, region).checksum != before[region].checksum) {
            assert_true(seen < touched.count);
            assert_int_equal(touched.ids[seen++], region);
        }
    }
    assert_int_equal(seen, touched.count);
}

static void check_locating(const trial *t) {
    uint64_t random = t->random;
    for (int probe = 0; probe < 20; probe++) {
        const double x = random_between(&random, 0, 60);
        const avd_point place = {x, random_between(&random, 0, 60)};
        avd_id found;
        assert_ok(avd_diagram_locate(t->diagram, place, &found, NULL));
        for (avd_id region = 0; region < avd_diagram_region_count(t->diagram); region++) {
            assert_int_equal(region_holds(t->diagram, region, place), region == found);
        }
    }
}

/* What a region had, plus what it gained, less what it lost, is what it has. */
static void check_changes(const trial *t, summary *built) {
    avd_diagram *changes;
    assert_ok(avd_diagram_changes(t->diagram, &changes, NULL));
    assert_coverage(changes, NULL, 0, true);
    const size_t k = t->options.order;
    for (size_t region = 0; region < avd_diagram_region_count(t->diagram); region++) {
        const avd_id *own = avd_diagram_region(t->diagram, region).sites;
        double area = built[region].area;
        for (size_t piece = 0; piece < avd_diagram_region_count(changes); piece++) {
            const avd_id *owners = avd_diagram_region(changes, piece).sites;
            const bool lost = memcmp(owners, own, k * sizeof *own) == 0;
            const bool gained = memcmp(owners + k, own, k * sizeof *own) == 0;
            area += lost || gained ? (gained - lost) * avd_diagram_region_area(changes, piece) : 0;
        }
        const summary now = summarize(t->diagram, region);
        assert_near(area, now.area,
                    t->options.tolerance * (now.perimeter + built[region].perimeter));
    }
    avd_diagram_free(changes);
}

static void run_jobs(const job *jobs, size_t count) {
    static summary built[MOST_REGIONS], before[MOST_REGIONS];
    for (size_t i = 0; i < count * SEEDS; i++) {
        trial t;
        start(&t, &jobs[i % count], i);
        summarize_all(t.diagram, built);
        for (int edit = 1; edit <= EDITS; edit++) {
            summarize_all(t.diagram, before);
            assert_ok(edit_at_random(&t));
            check_touched(t.diagram, before);
            check_locating(&t);
            if (edit % 8 == 0) {
                compare_with_fresh(&t);
            }
        }
        check_changes(&t, built);
        finish(&t);
    }
}

static void edits_by_the_incremental_engine_equal_a_fresh_build(void **state) {
    (void)state;
    job jobs[] = {
        {"points", .straight = true},
        {"coast", .coast = true, .straight = true},
        {"grid", .on_grid = true, .straight = true},
        {"power", .power = true, .straight = true},
        {"offsets", .offsets = true, .coast = true},
        {"order 3", .order = 3, .straight = true},
        {"farthest", .farthest = true, .straight = true},
    };
    for (size_t i = 0; i < sizeof jobs / sizeof *jobs; i++) {
        jobs[i].engine = AVD_ENGINE_INCREMENTAL;
    }
    run_jobs(jobs, sizeof jobs / sizeof *jobs);
}

static void edits_by_the_envelope_engine_equal_a_fresh_build(void **state) {
    (void)state;
    job jobs[] = {
        {"points", .straight = true},
        {"grid", .on_grid = true},
        {"weights", .weights = true, .coast = true},
        {"shapes", .shapes = true, .weights = true, .offsets = true},
        {"power", .shapes = true, .power = true},
        {"order 3", .order = 3, .weights = true},
        {"ranked", .order = 2, .ranked = true, .on_grid = true},
        {"farthest", .farthest = true, .shapes = true, .weights = true},
        {"reach", .max_distance = 6, .weights = true, .coast = true},
        {"giants", .giants = true},
        {"giants on a grid", .giants = true, .on_grid = true, .coast = true},
        {"giants of order 2", .giants = true, .order = 2},
        {"manhattan", .manhattan = true, .on_grid = true},
        {"ground", .ground = true, .weights = true},
    };
    for (size_t i = 0; i < sizeof jobs / sizeof *jobs; i++) {
        jobs[i].engine = AVD_ENGINE_ENVELOPE;
    }
    run_jobs(jobs, sizeof jobs / sizeof *jobs);
}

static avd_status insert_point(avd_diagram *diagram, avd_point at, double weight) {
    const avd_part part = {AVD_PART_POINTS, &at, 1};
    avd_site site = avd_default_site();
    site.parts = &part;
    site.part_count = 1;
    site.weight = weight;
    return avd_diagram_insert(diagram, &site, NULL, NULL);
}

static void an_insertion_touches_only_the_new_region_and_its_neighbours(void **state) {
    (void)state;
    const job jobs[] = {{.name = "points"}, {"shapes", .shapes = true}};
    for (size_t i = 0; i < 2; i++) {
        trial t;
        start(&t, &jobs[i], 7);
        assert_ok(insert_point(t.diagram, (avd_point){30, 30}, 1));
        avd_graph *graph;
        assert_ok(avd_graph_create(t.diagram, &graph, NULL));
        const avd_id_list touched = avd_diagram_touched(t.diagram);
        const avd_id_list neighbors = avd_graph_neighbors(graph, touched.ids[touched.count - 1]);
        assert_int_equal(touched.count, neighbors.count + 1);
        assert_memory_equal(touched.ids, neighbors.ids, neighbors.count * sizeof(avd_id));
        avd_graph_free(graph);
        finish(&t);
    }
}

static void a_weighted_site_can_join_plain_points(void **state) {
    (void)state;
    trial t;
    start(&t, &(job){.name = "points"}, 3);
    assert_ok(edit_at_random(&t));
    assert_ok(insert_point(t.diagram, (avd_point){20, 40}, 2.5));
    for (int edit = 0; edit < 10; edit++) {
        assert_ok(edit_at_random(&t));
    }
    compare_with_fresh(&t);
    finish(&t);
}

static void a_site_put_back_takes_its_own_region_and_no_slivers(void **state) {
    (void)state;
    trial t;
    start(&t, &(job){"weights", .weights = true}, 5);
    avd_site site = avd_default_site();
    avd_sites_get(avd_diagram_sites(t.diagram), 9, &site);
    const avd_point at = avd_sites_part(avd_diagram_sites(t.diagram), 9, 0).points[0];
    assert_ok(avd_diagram_remove(t.diagram, 9, NULL));
    assert_ok(insert_point(t.diagram, at, site.weight));
    avd_diagram *changes;
    assert_ok(avd_diagram_changes(t.diagram, &changes, NULL));
    assert_int_equal(avd_diagram_region_count(changes), 1);
    assert_int_equal(avd_diagram_find_region(changes, (avd_id[]){9, START_SITES}, 2), 0);
    avd_diagram_free(changes);
    finish(&t);
}

static void sites_can_be_removed_down_to_the_least_number(void **state) {
    (void)state;
    const job jobs[] = {{.name = "points"}, {"weights", .weights = true}, {"order 2", .order = 2}};
    for (size_t i = 0; i < 3; i++) {
        trial t;
        start(&t, &jobs[i], 11);
        const avd_id least = jobs[i].order ? 3 : 1;
        for (avd_id site = least; site < START_SITES; site++) {
            assert_ok(avd_diagram_remove(t.diagram, site, NULL));
            t.removed[site] = true;
        }
        assert_int_equal(avd_diagram_remove(t.diagram, 0, NULL), AVD_ERROR_ARGUMENT);
        assert_int_equal(avd_diagram_remove(t.diagram, least, NULL), AVD_ERROR_ARGUMENT);
        assert_int_equal(avd_diagram_remove(t.diagram, START_SITES, NULL), AVD_ERROR_ARGUMENT);
        compare_with_fresh(&t);
        assert_ok(insert_point(t.diagram, (avd_point){5, 5}, 1));
        compare_with_fresh(&t);
        finish(&t);
    }
}

static void a_refused_site_changes_nothing(void **state) {
    (void)state;
    static summary before[MOST_REGIONS], after[MOST_REGIONS];
    trial t;
    start(&t, &(job){"power", .power = true}, 2);
    summarize_all(t.diagram, before);
    assert_int_equal(insert_point(t.diagram, (avd_point){NAN, 1}, 1), AVD_ERROR_ARGUMENT);
    assert_int_equal(insert_point(t.diagram, (avd_point){30, 30}, 2), AVD_ERROR_UNSUPPORTED);
    summarize_all(t.diagram, after);
    assert_memory_equal(before, after, sizeof before);
    assert_int_equal(avd_sites_count(avd_diagram_sites(t.diagram)), START_SITES);
    assert_ok(edit_at_random(&t));
    compare_with_fresh(&t);
    finish(&t);
}

/* Enough edits that the indexes of sites, regions and places are each built several times. */
static void a_long_run_of_edits_keeps_every_site_in_its_own_region(void **state) {
    (void)state;
    const job jobs[] = {{.name = "points"}, {"weights", .weights = true}};
    for (size_t i = 0; i < 2; i++) {
        trial t;
        start(&t, &jobs[i], 4);
        const avd_sites *sites = avd_diagram_sites(t.diagram);
        for (avd_id step = 0; step < LONG_RUN; step++) {
            avd_part part;
            avd_point points[3];
            const avd_site site = random_site(&t, &part, points);
            assert_ok(avd_diagram_insert(t.diagram, &site, NULL, NULL));
            assert_ok(step % 2 ? avd_diagram_remove(t.diagram, step / 2, NULL) : AVD_OK);
            for (avd_id id = (step + 1) / 2; id < avd_sites_count(sites); id += 17) {
                avd_id region;
                assert_ok(avd_diagram_locate(t.diagram, avd_sites_part(sites, id, 0).points[0],
                                             &region, NULL));
                assert_int_equal(avd_diagram_region(t.diagram, region).sites[0], id);
            }
        }
        assert_coverage(t.diagram, NULL, 0, false);
        finish(&t);
    }
}

static void edit_despite_faults(trial *t) {
    static summary before[MOST_REGIONS], after[MOST_REGIONS];
    summarize_all(t->diagram, before);
    for (long successes = 0;; successes += 1 + successes / 100) {
        faults_arm(successes);
        const avd_status status = edit_at_random(t);
        faults_disarm();
        if (status == AVD_OK) {
            return;
        }
        assert_int_equal(status, AVD_ERROR_MEMORY);
        summarize_all(t->diagram, after);
        assert_memory_equal(before, after, sizeof before);
    }
}

static void an_edit_that_runs_out_of_memory_changes_nothing(void **state) {
    (void)state;
    const job jobs[] = {
        {"points", .coast = true}, {"giants", .giants = true}, {"order 2", .order = 2}};
    for (size_t i = 0; i < 3; i++) {
        trial t;
        start(&t, &jobs[i], 1);
        for (int edit = 0; edit < 4; edit++) {
            edit_despite_faults(&t);
        }
        compare_with_fresh(&t);
        avd_diagram *changes = NULL;
        for (long successes = 0; !changes; successes++) {
            faults_arm(successes);
            const avd_status status = avd_diagram_changes(t.diagram, &changes, NULL);
            assert_int_equal(status, faults_disarm() ? AVD_ERROR_MEMORY : AVD_OK);
        }
        assert_int_equal(avd_diagram_remove(changes, 0, NULL), AVD_ERROR_UNSUPPORTED);
        avd_diagram_free(changes);
        finish(&t);
    }
}

/* Says yes from some question on. */
static bool gives_up(void *patience) {
    return --*(long *)patience < 0;
}

static void an_edit_can_be_cancelled_at_every_step_and_then_changes_nothing(void **state) {
    (void)state;
    static summary before[MOST_REGIONS], after[MOST_REGIONS];
    const job jobs[] = {
        {"points", .coast = true}, {"giants", .giants = true}, {"order 2", .order = 2}};
    for (size_t i = 0; i < 3; i++) {
        trial t;
        start(&t, &jobs[i], 1);
        long patience, longest = 0;
        avd_diagram_watch_edits(t.diagram, gives_up, &patience);
        for (long edits = 0, allowed = 0; edits < 6;) {
            summarize_all(t.diagram, before);
            patience = allowed;
            const avd_status status = edit_at_random(&t);
            assert_int_equal(status, patience < 0 ? AVD_ERROR_CANCELLED : AVD_OK);
            summarize_all(t.diagram, after);
            if (status != AVD_OK) {
                assert_memory_equal(before, after, sizeof before);
            }
            longest = allowed > longest ? allowed : longest;
            edits += status == AVD_OK;
            allowed = status == AVD_OK ? 0 : allowed + 1;
        }
        assert_true(longest > 1); /* so it also asks in the middle of the work */
        compare_with_fresh(&t);
        finish(&t);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(edits_by_the_incremental_engine_equal_a_fresh_build),
        cmocka_unit_test(edits_by_the_envelope_engine_equal_a_fresh_build),
        cmocka_unit_test(an_insertion_touches_only_the_new_region_and_its_neighbours),
        cmocka_unit_test(a_weighted_site_can_join_plain_points),
        cmocka_unit_test(a_site_put_back_takes_its_own_region_and_no_slivers),
        cmocka_unit_test(sites_can_be_removed_down_to_the_least_number),
        cmocka_unit_test(a_refused_site_changes_nothing),
        cmocka_unit_test(a_long_run_of_edits_keeps_every_site_in_its_own_region),
        cmocka_unit_test(an_edit_that_runs_out_of_memory_changes_nothing),
        cmocka_unit_test(an_edit_can_be_cancelled_at_every_step_and_then_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
