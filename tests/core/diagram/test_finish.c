/* Any sketch that keeps the invariant becomes a clean coverage, clipped or not. */
#include "support/check.h"
#include "support/coverage.h"
#include "support/faults.h"
#include "support/lattice.h"
#include "support/random.h"

#include <string.h>

#ifndef TRIALS
#define TRIALS 150
#endif

static void check_lattice(const lattice *l, const avd_part *area, size_t part_count) {
    avd_diagram *diagram;
    const avd_status status = lattice_diagram(l, area, part_count, 1, &diagram);
    const char *fault = status != AVD_OK
                            ? "it failed"
                            : coverage_fault(diagram, area, part_count, l->gap_share > 0);
    if (fault) {
        fail_msg("seed %llu: %s", (unsigned long long)l->seed, fault);
    }
    avd_diagram_free(diagram);
}

static lattice rough_lattice(uint64_t seed) {
    uint64_t state = seed;
    lattice l = {.seed = seed};
    l.side = 2 + random_below(&state, 8);
    l.labels = random_below(&state, 2) ? 0 : 2 + random_below(&state, 4);
    l.bends = random_below(&state, 3);
    l.gap_share = random_below(&state, 4) ? 0 : 0.3;
    l.shake = random_between(&state, 0, 1.5);
    return l;
}

static void crossing_edges_are_mended(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < TRIALS; seed++) {
        const lattice l = rough_lattice(seed);
        check_lattice(&l, NULL, 0);
    }
}

static void edges_that_touch_overlap_or_collapse_are_mended(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < TRIALS; seed++) {
        lattice l = rough_lattice(seed);
        l.step = seed % 2 ? 1 : 0.5;
        l.unit = seed % 3 ? 1 : 0.1;
        l.origin = seed % 5 ? 0 : 5700000;
        check_lattice(&l, NULL, 0);
    }
}

static void cells_as_small_as_the_last_bits_are_mended(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < TRIALS; seed++) {
        lattice l = rough_lattice(seed);
        l.origin = 1;
        l.unit = DBL_EPSILON * (double)(1 + seed % 7);
        check_lattice(&l, NULL, 0);
    }
}

static void cells_one_bit_wide_all_survive(void **state) {
    (void)state;
    const lattice l = {.side = 9, .origin = 1, .unit = DBL_EPSILON};
    avd_diagram *diagram;
    assert_ok(lattice_diagram(&l, NULL, 0, 1, &diagram));
    assert_int_equal(avd_diagram_region_count(diagram), 81);
    avd_diagram_free(diagram);
}

/* Two labels at random give islands, holes, islands in holes, and rings that touch. */
static void pieces_and_holes_hold_the_cells_of_their_label(void **state) {
    (void)state;
    const lattice l = {.side = 40, .labels = 2, .seed = 5};
    avd_diagram *diagram;
    assert_ok(lattice_diagram(&l, NULL, 0, 1, &diagram));
    assert_coverage(diagram, NULL, 0, false);
    double cells[2] = {0, 0};
    for (int x = 0; x < 40; x++) {
        for (int y = 0; y < 40; y++) {
            const uint32_t label = lattice_label(&l, x, y);
            assert_true(region_holds(diagram, label, (avd_point){x + 0.5, y + 0.5}));
            cells[label]++;
        }
    }
    assert_near(avd_diagram_region_area(diagram, 0), cells[0], 0);
    assert_near(avd_diagram_region_area(diagram, 1), cells[1], 0);
    avd_diagram_free(diagram);
}

static void star(avd_point *points, size_t count, double center, double inner, double outer,
                 uint64_t *state) {
    for (size_t i = 0; i < count; i++) {
        const double turn = 2 * M_PI * (double)i / (double)count;
        const double radius = random_between(state, inner, outer);
        points[i] = (avd_point){center + radius * cos(turn), center + radius * sin(turn)};
    }
}

static void a_ragged_area_with_a_hole_is_tiled(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < TRIALS; seed++) {
        lattice l = rough_lattice(seed);
        l.side += seed % 4 ? 0 : 20;
        l.shake *= seed % 3 ? 0.2 : 1;
        l.origin = seed % 2 ? 0 : 5700000;
        uint64_t random = seed;
        avd_point shell[60], hole[9];
        star(shell, 60, l.origin + l.side / 2.0, 0.3 * l.side, 0.5 * l.side, &random);
        star(hole, 9, l.origin + l.side / 2.0, 0.02 * l.side, 0.2 * l.side, &random);
        const avd_part area[] = {{AVD_PART_SHELL, shell, 60}, {AVD_PART_HOLE, hole, 9}};
        check_lattice(&l, area, 2);
    }
}

/* Along edges, through vertices, touching each other, and within one cell. */
static const avd_point square[] = {{0, 0}, {3, 0}, {3, 3}, {0, 3}};
static const avd_point diamond[] = {{1, 0}, {2, 1}, {1, 2}, {0.5, 1}};
static const avd_point wedge[] = {{3, 3}, {6, 4}, {6, 6}};
static const avd_point islet[] = {{0.25, 5.25}, {0.75, 5.25}, {0.25, 5.75}};
static const avd_part awkward[] = {{AVD_PART_SHELL, square, 4},
                                   {AVD_PART_HOLE, diamond, 4},
                                   {AVD_PART_SHELL, wedge, 3},
                                   {AVD_PART_SHELL, islet, 3}};

static void a_border_along_edges_and_through_vertices_is_tiled(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < TRIALS; seed++) {
        lattice l = rough_lattice(seed);
        l.side = 6;
        l.step = 0.5;
        l.shake *= seed % 2 ? 1 : 0;
        check_lattice(&l, awkward, 4);
    }
}

static void clipping_adds_no_points_but_corners(void **state) {
    (void)state;
    const lattice l = {.side = 6};
    avd_diagram *diagram;
    assert_ok(lattice_diagram(&l, awkward, 4, 1, &diagram));
    const avd_id corner_cell = 14, islet_cell = 30, outer_cell = 3;
    const avd_id in_corner = avd_diagram_find_region(diagram, &corner_cell, 1);
    const avd_id on_islet = avd_diagram_find_region(diagram, &islet_cell, 1);
    assert_int_equal(avd_diagram_region_part(diagram, in_corner, 0).count, 5);
    assert_int_equal(avd_diagram_region_part(diagram, on_islet, 0).count, 4);
    assert_near(avd_diagram_region_area(diagram, on_islet), 0.125, 0);
    assert_int_equal(avd_diagram_find_region(diagram, &outer_cell, 1), AVD_NONE);
    avd_diagram_free(diagram);
}

static void threads_do_not_change_a_byte(void **state) {
    (void)state;
    const lattice l = {.side = 100, .bends = 1, .shake = 0.3, .seed = 1};
    avd_diagram *one, *four;
    assert_ok(lattice_diagram(&l, NULL, 0, 1, &one));
    assert_ok(lattice_diagram(&l, NULL, 0, 4, &four));
    assert_int_equal(avd_diagram_region_count(one), avd_diagram_region_count(four));
    for (size_t r = 0; r < avd_diagram_region_count(one); r++) {
        const avd_multipolygon a = one->shapes.items[r], b = four->shapes.items[r];
        assert_int_equal(a.point_count, b.point_count);
        assert_memory_equal(a.points, b.points, a.point_count * sizeof(avd_point));
    }
    avd_diagram_free(one);
    avd_diagram_free(four);
}

static void any_allocation_may_fail(void **state) {
    (void)state;
    const lattice l = {.side = 6, .bends = 1, .shake = 0.6, .seed = 2};
    bool failed = true;
    for (long successes = 0; failed; successes++) {
        avd_diagram *diagram;
        faults_arm(successes);
        const avd_status status = lattice_diagram(&l, awkward, 4, 1, &diagram);
        failed = faults_disarm();
        assert_int_equal(status, failed ? AVD_ERROR_MEMORY : AVD_OK);
        avd_diagram_free(diagram);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(crossing_edges_are_mended),
        cmocka_unit_test(edges_that_touch_overlap_or_collapse_are_mended),
        cmocka_unit_test(cells_as_small_as_the_last_bits_are_mended),
        cmocka_unit_test(cells_one_bit_wide_all_survive),
        cmocka_unit_test(pieces_and_holes_hold_the_cells_of_their_label),
        cmocka_unit_test(a_ragged_area_with_a_hole_is_tiled),
        cmocka_unit_test(a_border_along_edges_and_through_vertices_is_tiled),
        cmocka_unit_test(clipping_adds_no_points_but_corners),
        cmocka_unit_test(threads_do_not_change_a_byte),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
