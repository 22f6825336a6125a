/* The image of a diagram is a coverage, and true to the tolerance. */
#include "support/check.h"
#include "support/coverage.h"
#include "support/faults.h"
#include "support/lattice.h"

static const lattice grid = {.side = 4};

static bool mirror(avd_point *points, size_t count, void *user) {
    (void)user;
    for (size_t i = 0; i < count; i++) {
        points[i] = (avd_point){3 * points[i].y, 3 * points[i].x};
    }
    return true;
}

/* Like a polar projection: the bottom side becomes a point, and the left and right sides meet. */
static bool roll_up(avd_point *points, size_t count, void *user) {
    (void)user;
    for (size_t i = 0; i < count; i++) {
        const double turn = points[i].x * M_PI / 2;
        points[i] = (avd_point){points[i].y * cos(turn), points[i].y * sin(turn)};
    }
    return true;
}

static bool logarithm(avd_point *points, size_t count, void *user) {
    (void)user;
    for (size_t i = 0; i < count; i++) {
        points[i].x = log(points[i].x);
    }
    return true;
}

static avd_status map_lattice(const lattice *l, const avd_mapping *mapping, avd_diagram **image) {
    avd_diagram *diagram;
    *image = NULL;
    avd_status status = lattice_diagram(l, NULL, 0, 1, &diagram);
    status = status == AVD_OK ? avd_diagram_map(diagram, mapping, image, NULL) : status;
    avd_diagram_free(diagram);
    return status;
}

static void a_mirror_image_keeps_its_regions_and_gains_no_points(void **state) {
    (void)state;
    avd_mapping mapping = avd_default_mapping();
    mapping.map = mirror;
    avd_diagram *image;
    assert_ok(map_lattice(&grid, &mapping, &image));
    assert_coverage(image, NULL, 0, false);
    assert_int_equal(avd_diagram_region_count(image), 16);
    assert_true(region_holds(image, 1, (avd_point){1.5, 4.5}));
    assert_int_equal(avd_diagram_region_part(image, 1, 0).count, 5);
    assert_near(avd_diagram_tolerance(image), 3e-3, 1e-12);
    assert_null(avd_diagram_sites(image));
    avd_diagram_free(image);
}

static void islands_keep_their_area(void **state) {
    (void)state;
    const lattice islands = {.side = 20, .labels = 2, .gap_share = 0.3, .seed = 4};
    avd_mapping mapping = avd_default_mapping();
    mapping.map = mirror;
    avd_diagram *diagram, *image;
    assert_ok(lattice_diagram(&islands, NULL, 0, 1, &diagram));
    assert_ok(avd_diagram_map(diagram, &mapping, &image, NULL));
    assert_coverage(image, NULL, 0, true);
    assert_near(avd_diagram_region_area(image, 1), 9 * avd_diagram_region_area(diagram, 1), 0);
    avd_diagram_free(image);
    avd_diagram_free(diagram);
}

static void arcs_are_drawn_to_the_tolerance(void **state) {
    (void)state;
    avd_mapping mapping = avd_default_mapping();
    mapping.map = roll_up;
    mapping.tolerance = 1e-5;
    avd_diagram *image;
    assert_ok(map_lattice(&grid, &mapping, &image));
    assert_coverage(image, NULL, 0, true);
    for (size_t region = 0; region < 16; region++) {
        const size_t row = region / 4;
        const double inner = (double)row, outer = inner + 1;
        assert_near(avd_diagram_region_area(image, region),
                    M_PI / 4 * (outer * outer - inner * inner),
                    mapping.tolerance * outer * M_PI / 2);
    }
    avd_diagram_free(image);
}

static const avd_point window[] = {{1, 1}, {7, 1}, {7, 5}, {1, 5}};
static const avd_part area = {AVD_PART_SHELL, window, 4};

static void a_place_with_no_image_fails_the_job(void **state) {
    (void)state;
    avd_mapping mapping = avd_default_mapping();
    mapping.map = logarithm;
    avd_diagram *image;
    assert_int_equal(map_lattice(&grid, &mapping, &image), AVD_ERROR_ARGUMENT);
    assert_null(image);
}

static void an_image_is_clipped_whatever_allocation_failed_before(void **state) {
    (void)state;
    avd_mapping mapping = avd_default_mapping();
    mapping.map = mirror;
    mapping.area = &area;
    mapping.area_part_count = 1;
    avd_diagram *image = NULL;
    for (long successes = 0; !image; successes++) {
        faults_arm(successes);
        const avd_status status = map_lattice(&grid, &mapping, &image);
        assert_int_equal(status, faults_disarm() ? AVD_ERROR_MEMORY : AVD_OK);
    }
    assert_coverage(image, &area, 1, false);
    assert_int_equal(avd_diagram_region_count(image), 6);
    avd_diagram_free(image);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_mirror_image_keeps_its_regions_and_gains_no_points),
        cmocka_unit_test(islands_keep_their_area),
        cmocka_unit_test(arcs_are_drawn_to_the_tolerance),
        cmocka_unit_test(a_place_with_no_image_fails_the_job),
        cmocka_unit_test(an_image_is_clipped_whatever_allocation_failed_before),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
