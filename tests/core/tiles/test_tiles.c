/* Diagrams that are built in two tiles and joined, against brute force and the whole diagram.
 * AVD_SCENES multiplies the number of seeded scenes. */
#include "support/coverage.h"
#include "support/faults.h"
#include "support/plots.h"

#include "diagram/diagram.h"

#include <stdlib.h>
#include <string.h>

typedef struct tiling {
    avd_seam seam;
    avd_diagram *tiles[2];
    AVD_ARRAY(avd_part) rings;
    avd_indices regions;
    avd_joined *joined;
    avd_diagram whole; /* shows the joined regions to the checks */
} tiling;

/* Its ids ascend as those of the sites do. */
static avd_sites *contenders_of(const avd_sites *sites, const avd_options *options, avd_id *ids) {
    const size_t count = avd_sites_count(sites);
    bool *contends = calloc(count, 1);
    assert_ok(avd_find_contenders(sites, options, contends, NULL));
    avd_sites *kept = plot_sites();
    size_t missing = options->order + 1;
    for (size_t i = 0; i < count; i++) {
        missing -= missing && contends[i];
    }
    for (avd_id id = 0; id < count; id++) {
        avd_site site = avd_default_site();
        avd_part parts[16];
        avd_sites_get(sites, id, &site);
        for (size_t i = 0; i < site.part_count; i++) {
            parts[i] = avd_sites_part(sites, id, i);
        }
        site.parts = parts;
        if (contends[id] || (missing && missing--)) {
            ids[avd_sites_count(kept)] = id;
            assert_ok(avd_sites_add(kept, &site, NULL));
        }
    }
    free(contends);
    return kept;
}

static avd_id number_of(avd_diagram *whole, avd_region region, const avd_id *ids) {
    const size_t count = whole->region_sites.count / whole->width;
    for (size_t i = 0; i < region.site_count; i++) {
        assert_true(avd_array_push(&whole->region_sites, ids[region.sites[i]]));
    }
    avd_id number = 0;
    while (avd_compare_lists(avd_region_sites(whole, number), avd_region_sites(whole, count),
                             whole->width) != 0) {
        number++;
    }
    whole->region_sites.count -= number < count ? whole->width : 0;
    return number;
}

static void add_tile(tiling *t, const avd_sites *sites, avd_options options, int side) {
    avd_box b = t->whole.problem.frame;
    *(t->seam.horizontal ? (side ? &b.ymin : &b.ymax) : (side ? &b.xmin : &b.xmax)) = t->seam.at;
    const avd_point corners[] = {
        {b.xmin, b.ymin}, {b.xmax, b.ymin}, {b.xmax, b.ymax}, {b.xmin, b.ymax}};
    options.area = &(avd_part){AVD_PART_SHELL, corners, 4};
    options.area_part_count = 1;
    options.tolerance = t->whole.problem.tolerance;
    avd_id *ids = calloc(avd_sites_count(sites), sizeof *ids);
    avd_sites *kept = contenders_of(sites, &options, ids);
    assert_ok(avd_diagram_build(kept, &options, &t->tiles[side], NULL));
    for (size_t r = 0; r < avd_diagram_region_count(t->tiles[side]); r++) {
        const avd_region region = avd_diagram_region(t->tiles[side], r);
        const avd_id number = number_of(&t->whole, region, ids);
        for (size_t i = 0; i < region.part_count; i++) {
            assert_true(avd_array_push(&t->rings, avd_diagram_region_part(t->tiles[side], r, i)));
            assert_true(avd_array_push(&t->regions, number));
        }
    }
    avd_sites_free(kept);
    free(ids);
}

static avd_status join(const tiling *t, avd_joined **joined) {
    return avd_join_pieces(t->rings.items, t->regions.items, t->rings.count,
                           t->whole.region_sites.count / t->whole.width, t->seam, joined, NULL);
}

static tiling tile(const avd_diagram *whole, avd_options options, bool horizontal, double share) {
    const avd_box b = avd_diagram_bounds(whole);
    const double at =
        horizontal ? b.ymin + share * (b.ymax - b.ymin) : b.xmin + share * (b.xmax - b.xmin);
    tiling t = {.seam = {horizontal, at, avd_coordinate_tolerance(&whole->problem)},
                .whole = {.problem = whole->problem, .sites = whole->sites, .width = whole->width}};
    add_tile(&t, whole->sites, options, 0);
    add_tile(&t, whole->sites, options, 1);
    assert_ok(join(&t, &t.joined));
    for (size_t r = 0; r < t.joined->row_count; r++) {
        const size_t *starts = t.joined->part_starts + r;
        avd_multipolygon shape;
        assert_true(
            avd_multipolygon_assemble(&shape, t.joined->parts + starts[0], starts[1] - starts[0]));
        assert_true(avd_array_push(&t.whole.shapes, shape));
    }
    return t;
}

static void tiling_free(tiling *t) {
    for (size_t r = 0; r < t->whole.shapes.count; r++) {
        free(t->whole.shapes.items[r].points);
    }
    avd_array_free(&t->whole.shapes);
    avd_array_free(&t->whole.region_sites);
    avd_array_free(&t->rings);
    avd_array_free(&t->regions);
    avd_joined_free(t->joined);
    avd_diagram_free(t->tiles[0]);
    avd_diagram_free(t->tiles[1]);
}

/* Every third seam runs through the middle, where borders and vertices of the lattice lie. */
static void check_scene(oracle_kind kind, uint64_t seed) {
    scene s;
    scene_make(&s, kind, seed);
    avd_diagram *whole = NULL;
    if (!s.options.farthest) {
        assert_ok(avd_diagram_build(s.sites, &s.options, &whole, NULL));
        tiling t = tile(whole, s.options, seed % 2, seed % 3 ? 0.4142 : 0.5);
        const char *fault = coverage_fault(&t.whole, NULL, 0, s.options.max_distance > 0);
        fault = fault ? fault : oracle_check(&s.oracle, &t.whole, 40, seed);
        if (fault) {
            scene_print(&s, stderr);
            fail_msg("scene %llu: %s", (unsigned long long)seed, fault);
        }
        tiling_free(&t);
    }
    avd_diagram_free(whole);
    scene_free(&s);
}

static void joined_tiles_equal_brute_force(void **state) {
    (void)state;
    const char *factor = getenv("AVD_SCENES");
    for (oracle_kind kind = 0; kind < ORACLE_KIND_COUNT; kind++) {
        const uint64_t count = kind == ORACLE_EUCLIDEAN ? 120 : kind == ORACLE_GROUND ? 3 : 12;
        for (uint64_t seed = 0; seed < count * (factor ? strtoul(factor, NULL, 10) : 1); seed++) {
            check_scene(kind, seed);
        }
    }
}

static void straight_borders_keep_no_trace_of_the_seam(void **state) {
    (void)state;
    avd_sites *sites = plot_scatter(600, 1, 5);
    avd_options options = avd_default_options();
    for (options.engine = AVD_ENGINE_INCREMENTAL; options.engine <= AVD_ENGINE_ENVELOPE;
         options.engine++) {
        avd_diagram *whole = plot_build(sites, options, (avd_box){0, 0, 100, 100});
        tiling t = tile(whole, options, false, 0.4142);
        assert_int_equal(t.joined->row_count, 600);
        for (size_t r = 0; r < 600; r++) {
            assert_int_equal(t.whole.shapes.items[r].point_count,
                             plot_ring(whole, t.whole.region_sites.items[r]).count);
        }
        tiling_free(&t);
        avd_diagram_free(whole);
    }
    avd_sites_free(sites);
}

static void few_contenders_go_without_a_region(void **state) {
    (void)state;
    const avd_box boxes[] = {{20, 20, 60, 60}, {101, 0, 200, 100}, {5e3, 4e3, 6e3, 9e3}};
    avd_sites *sites = plot_scatter(5000, 3, 6);
    for (const avd_box *b = boxes; b < boxes + 3; b++) {
        const avd_point corners[] = {
            {b->xmin, b->ymin}, {b->xmax, b->ymin}, {b->xmax, b->ymax}, {b->xmin, b->ymax}};
        avd_options options = avd_default_options();
        avd_diagram *whole = plot_build(sites, options, *b);
        options.area = &(avd_part){AVD_PART_SHELL, corners, 4};
        options.area_part_count = 1;
        bool contends[5000];
        assert_ok(avd_find_contenders(sites, &options, contends, NULL));
        size_t count = 0;
        for (avd_id site = 0; site < 5000; site++) {
            assert_true(contends[site] || avd_diagram_find_region(whole, &site, 1) == AVD_NONE);
            count += contends[site];
        }
        assert_in_range(count, 1, 2 * avd_diagram_region_count(whole) + 10);
        avd_diagram_free(whole);
    }
    avd_sites_free(sites);
}

static void pieces_that_overlap_are_refused(void **state) {
    (void)state;
    const avd_point a[] = {{0, 0}, {2, 0}, {2, 2}, {0, 0}}, b[] = {{1, 0}, {3, 0}, {1, 2}, {1, 0}};
    const avd_part rings[] = {{AVD_PART_SHELL, a, 4}, {AVD_PART_SHELL, b, 4}};
    avd_joined *joined;
    assert_int_equal(
        avd_join_pieces(rings, (avd_id[]){0, 0}, 2, 1, (avd_seam){false, 3, 0}, &joined, NULL),
        AVD_ERROR_ARGUMENT);
    assert_null(joined);
}

static void any_allocation_may_fail(void **state) {
    (void)state;
    avd_sites *sites = plot_scatter(30, 2, 7);
    avd_options options = avd_default_options();
    options.order = 2;
    avd_diagram *whole = plot_build(sites, options, (avd_box){0, 0, 100, 100});
    tiling t = tile(whole, options, true, 0.4142);
    bool failed = true, contends[30];
    for (long successes = 0; failed; successes++) {
        avd_joined *joined = NULL;
        faults_arm(successes);
        avd_status status = avd_find_contenders(sites, &options, contends, NULL);
        status = status == AVD_OK ? join(&t, &joined) : status;
        failed = faults_disarm();
        assert_int_equal(status, failed ? AVD_ERROR_MEMORY : AVD_OK);
        avd_joined_free(joined);
    }
    tiling_free(&t);
    avd_diagram_free(whole);
    avd_sites_free(sites);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(joined_tiles_equal_brute_force),
        cmocka_unit_test(straight_borders_keep_no_trace_of_the_seam),
        cmocka_unit_test(few_contenders_go_without_a_region),
        cmocka_unit_test(pieces_that_overlap_are_refused),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
