/* An edit leaves alone what it does not affect, also where boxes are a poor guide to that. */
#include "support/check.h"
#include "support/coverage.h"
#include "support/scenes.h"

#include <avd/avd.h>

#define SIDE 20
#define GRID_SITES 400 /* SIDE squared */

static void an_edit_among_long_thin_cells_touches_only_the_neighbours(void **state) {
    (void)state;
    avd_sites *sites;
    assert_ok(avd_sites_create(&sites, NULL));
    for (int i = 0; i < 3000; i++) {
        assert_ok(avd_sites_add_point(sites, 4 * i, 3 * i, NULL));
    }
    avd_diagram *diagram;
    assert_ok(avd_diagram_build(sites, NULL, &diagram, NULL));
    assert_ok(avd_diagram_remove(diagram, 1000, NULL));
    assert_int_equal(avd_diagram_touched(diagram).count, 3);
    assert_memory_equal(avd_diagram_touched(diagram).ids, ((avd_id[]){999, 1000, 1001}),
                        3 * sizeof(avd_id));
    assert_coverage(diagram, NULL, 0, false);
    avd_diagram_free(diagram);
    avd_sites_free(sites);
}

static avd_point grid_place(avd_id site) {
    const avd_id row = site / SIDE;
    return (avd_point){site % SIDE + 0.2 * sin(site), row + 0.2 * cos(3.0 * site)};
}

/* The site after those of the grid stands where site 210 does. */
static double counted_distance(avd_id site, avd_point place, void *calls) {
    ++*(size_t *)calls;
    const avd_point at = grid_place(site < GRID_SITES ? site : 210);
    return hypot(place.x - at.x, place.y - at.y);
}

static avd_sites *grid_sites(void) {
    avd_sites *sites;
    assert_ok(avd_sites_create(&sites, NULL));
    for (avd_id site = 0; site < GRID_SITES; site++) {
        assert_ok(avd_sites_add_point(sites, grid_place(site).x, grid_place(site).y, NULL));
    }
    return sites;
}

static void a_distance_of_the_callers_is_measured_only_near_an_edit(void **state) {
    (void)state;
    size_t calls = 0;
    avd_distance distance = avd_default_distance();
    distance.measure = counted_distance;
    distance.user = &calls;
    distance.detail = 1;
    avd_metric *metric;
    assert_ok(avd_metric_custom(&distance, &metric, NULL));
    avd_options options = avd_default_options();
    options.metric = metric;
    options.threads = 1;
    avd_sites *sites = grid_sites();
    avd_diagram *diagram;
    assert_ok(avd_diagram_build(sites, &options, &diagram, NULL));
    const double area = avd_diagram_region_area(diagram, 210);
    const size_t calls_to_build = calls;
    calls = 0;

    const avd_point place = grid_place(210);
    avd_site site = avd_default_site();
    site.parts = &(avd_part){AVD_PART_POINTS, &place, 1};
    site.part_count = 1;
    assert_ok(avd_diagram_remove(diagram, 210, NULL));
    assert_ok(avd_diagram_insert(diagram, &site, NULL, NULL));
    assert_true(calls < calls_to_build / 2);
    assert_near(avd_diagram_region_area(diagram, GRID_SITES), area,
                4 * avd_diagram_tolerance(diagram));
    assert_coverage(diagram, NULL, 0, false);
    avd_diagram_free(diagram);
    avd_sites_free(sites);
    avd_metric_free(metric);
}

/* Beside a heavy site, the region of a light one is a disc of Apollonius. */
static void a_heavy_site_keeps_its_other_holes_when_one_closes(void **state) {
    (void)state;
    avd_sites *sites = grid_sites();
    scene_add(sites, AVD_PART_POINTS, &(avd_point){9.5, 9.5}, 1, 100, 0);
    avd_diagram *diagram;
    assert_ok(avd_diagram_build(sites, NULL, &diagram, NULL));
    assert_int_equal(avd_diagram_region(diagram, GRID_SITES).part_count, 1 + GRID_SITES);
    const double area =
        avd_diagram_region_area(diagram, GRID_SITES) + avd_diagram_region_area(diagram, 44);
    assert_ok(avd_diagram_remove(diagram, 44, NULL));
    assert_int_equal(avd_diagram_touched(diagram).count, 2);
    assert_int_equal(avd_diagram_region(diagram, GRID_SITES).part_count, GRID_SITES);
    assert_near(avd_diagram_region_area(diagram, GRID_SITES), area, 1e-9);
    assert_coverage(diagram, NULL, 0, false);
    avd_diagram_free(diagram);
    avd_sites_free(sites);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_edit_among_long_thin_cells_touches_only_the_neighbours),
        cmocka_unit_test(a_distance_of_the_callers_is_measured_only_near_an_edit),
        cmocka_unit_test(a_heavy_site_keeps_its_other_holes_when_one_closes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
