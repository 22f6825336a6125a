/* Ground distances against the geodesics of PROJ. */
#include "metric/ground_lanes.h"
#include "metric/measure.h"
#include "support/plots.h"
#include "support/random.h"

#include <geodesic.h>

#define AXIS 6378137.0
#define FLATTENING (1 / 298.257223563)

/* The largest relative error over geodesics of these lengths, anywhere and in any direction. */
static double worst_error(double shortest, double longest) {
    struct geod_geodesic earth;
    geod_init(&earth, AXIS, FLATTENING);
    avd_metric *metric;
    assert_ok(avd_metric_ground(AXIS, FLATTENING, &metric, NULL));
    avd_options options = avd_default_options();
    options.metric = metric;
    avd_sites *sites = plot_sites();
    uint64_t random = 1;
    while (avd_sites_count(sites) < 20000) {
        const double longitude = random_between(&random, -180, 180);
        plot_add_weighted(sites, longitude, random_between(&random, -90, 90), 1);
    }
    avd_finder *finder;
    assert_ok(avd_finder_create(sites, &options, &finder, NULL));
    double worst = 0;
    for (avd_id site = 0; site < avd_sites_count(sites); site++) {
        const avd_point home = avd_sites_part(sites, site, 0).points[0];
        const double length = random_between(&random, shortest, longest);
        avd_point place;
        geod_direct(&earth, home.y, home.x, random_between(&random, 0, 360), length, &place.y,
                    &place.x, NULL);
        worst = fmax(worst, fabs(avd_finder_distance(finder, site, place, NULL) / length - 1));
    }
    avd_finder_free(finder);
    avd_sites_free(sites);
    avd_metric_free(metric);
    return worst;
}

static void within_a_town_the_error_is_below_a_millionth(void **state) {
    (void)state;
    assert_near(worst_error(0.1, 3e3), 0, 1e-6);
}

static void up_to_1000_km_the_error_is_below_0_03_percent(void **state) {
    (void)state;
    assert_near(worst_error(3e3, 1e6), 0, 3e-4);
}

static void beyond_that_the_error_is_below_0_3_percent(void **state) {
    (void)state;
    assert_near(worst_error(1e6, 1.99e7), 0, 3e-3);
}

static void the_tables_agree_with_the_formulas(void **state) {
    (void)state;
    static avd_ellipsoid ellipsoid;
    uint64_t random = 3;
    for (int shape = 0; shape < 3; shape++) {
        avd_ellipsoid_init(&ellipsoid, 1, (double[]){0, FLATTENING, 0.1}[shape]);
        for (int i = 0; i < 20000; i++) {
            const avd_point place = {random_between(&random, -180, 180),
                                     random_between(&random, -90, 90)};
            const avd_conformal c = avd_conformal_by_formula(&ellipsoid, place.y);
            const avd_vector v = avd_ellipsoid_to_sphere(&ellipsoid, place);
            assert_near(v.x, c.cosine * cos(place.x * AVD_RADIANS), 2e-15);
            assert_near(v.y, c.cosine * sin(place.x * AVD_RADIANS), 2e-15);
            assert_near(v.z, c.sine, 2e-15);
            assert_near(avd_ellipsoid_scale(&ellipsoid, place.y), c.scale, 3e-15);
            assert_near(avd_ellipsoid_from_sphere(&ellipsoid, v).y, place.y, 1e-13);
        }
    }
}

static avd_point near(uint64_t *random, avd_point middle, double size) {
    const double x = middle.x + random_between(random, -size, size);
    return (avd_point){x, avd_clamp(middle.y + random_between(random, -size, size), -90, 90)};
}

/* Boxes, segments and the gaps between them range from a millimetre to hundreds of kilometres. */
static void the_bounds_that_prune_enclose_the_distance(void **state) {
    (void)state;
    avd_metric *metric;
    assert_ok(avd_metric_ground(AXIS, FLATTENING, &metric, NULL));
    avd_ruler ruler;
    avd_ruler_init(&ruler, metric, false, 0, 1, (avd_box){-180, -90, 180, 90});
    uint64_t random = 2;
    size_t checked = 0;
    for (int i = 0; i < 20000; i++) {
        const avd_point centre = near(&random, (avd_point){180, 0}, 89.9);
        const double size = fmin(pow(10, random_between(&random, -8, 1)), 90 - fabs(centre.y));
        avd_ground_arc arc;
        avd_element element = {.a =
                                   near(&random, centre, pow(10, random_between(&random, -8, 1.5))),
                               .kind = i % 4 ? AVD_ELEMENT_SEGMENT : AVD_ELEMENT_POINT,
                               .data = &arc};
        element.b = near(&random, element.a, i % 4 ? pow(10, random_between(&random, -8, 0)) : 0);
        ruler.ops->prepare(&ruler, NULL, &element, &arc);
        avd_ground_view view;
        avd_ground_view_of(&ruler, centre, (avd_point){size, size}, &view);
#define SAME(i) &element
        avd_lane_planes floors;
        const void *const elements[] = AVD_EACH_LANE(SAME);
        if (avd_ground_floors(&view, elements, i % 8 == 0, &floors)) {
            const avd_point place = near(&random, centre, size), way = avd_sub(place, centre);
            assert_true(floors.value[0] + floors.x[0] * way.x + floors.y[0] * way.y <=
                        ruler.ops->distance(&ruler, &element, place, NULL).value + 1e-7);
            assert_near(floors.value[0], ruler.ops->distance(&ruler, &element, centre, NULL).value,
                        1 + 1e4 * size * size);
            checked++;
        }
        /* The mean of the ceilings at two places must lie above the distance between them. */
        const avd_point ends[] = {near(&random, centre, size), near(&random, centre, size)};
#define STEP_X(i) (ends[(i) % 2].x - centre.x)
#define STEP_Y(i) (ends[(i) % 2].y - centre.y)
        const avd_lane_pairs steps = {AVD_EACH_LANE(STEP_X), AVD_EACH_LANE(STEP_Y)};
        avd_lanes tops;
        if (avd_ground_ceilings(&view, elements, i % 8 == 0, steps, &tops) == AVD_ALL_LANES) {
            const double t = i % 3 ? random_between(&random, 0, 1) : 0;
            const avd_point place = avd_lerp(ends[0], ends[1], t);
            assert_true(tops[0] + t * (tops[1] - tops[0]) >=
                        ruler.ops->distance(&ruler, &element, place, NULL).value - 1e-7);
            checked++;
        }
    }
    assert_in_range(checked, 30000, 40000);
    avd_metric_free(metric);
}

/* A right triangle in lon/lat, summed in thin strips from the two radii of curvature. */
static void areas_are_those_of_the_ellipsoid(void **state) {
    (void)state;
    avd_metric *metric;
    assert_ok(avd_metric_ground(AXIS, FLATTENING, &metric, NULL));
    const double ee = FLATTENING * (2 - FLATTENING);
    const int strips = 20000;
    uint64_t seed = 1;
    for (int i = 0; i < 60; i++) {
        const double size = pow(10, random_between(&seed, -1, 1));
        const double south = random_between(&seed, -90, 80), step = size * AVD_RADIANS / strips;
        double area = 0;
        for (int k = 0; k < strips; k++) {
            const double latitude = south * AVD_RADIANS + (k + 0.5) * step;
            area += AXIS * AXIS * (1 - ee) * cos(latitude) /
                    pow(1 - ee * pow(sin(latitude), 2), 2) * (strips - k - 0.5) * step * step;
        }
        const avd_point ring[] = {{7, south}, {7 + size, south}, {7, south + size}, {7, south}};
        assert_near(avd_ring_area(metric, ring, 4) / area, 1, 1e-8);
    }
    avd_metric_free(metric);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(within_a_town_the_error_is_below_a_millionth),
        cmocka_unit_test(up_to_1000_km_the_error_is_below_0_03_percent),
        cmocka_unit_test(beyond_that_the_error_is_below_0_3_percent),
        cmocka_unit_test(areas_are_those_of_the_ellipsoid),
        cmocka_unit_test(the_tables_agree_with_the_formulas),
        cmocka_unit_test(the_bounds_that_prune_enclose_the_distance),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
