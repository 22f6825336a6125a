/* A medial axis has two nearest points on the outline everywhere, and the shape of its polygon. */
#include "support/check.h"
#include "support/random.h"
#include "support/scenes.h"

enum {
    MOST_CORNERS = 40,
    POLYGONS = 150,
    RADIUS = 6371000
};

static avd_point foot_on(avd_point p, avd_point a, avd_point b) {
    const double x = b.x - a.x, y = b.y - a.y;
    const double t = fmin(fmax(((p.x - a.x) * x + (p.y - a.y) * y) / (x * x + y * y), 0), 1);
    return (avd_point){a.x + t * x, a.y + t * y};
}

static double apart(avd_point a, avd_point b) {
    return hypot(a.x - b.x, a.y - b.y);
}

/* The nearest point of the outline that is not `except`. */
static avd_point nearest_foot(const avd_sites *sites, avd_point p, avd_point except) {
    avd_point best = {INFINITY, INFINITY};
    for (size_t i = 0; i < avd_sites_part_count(sites, 0); i++) {
        const avd_part ring = avd_sites_part(sites, 0, i);
        for (size_t k = 1; k < ring.count; k++) {
            const avd_point foot = foot_on(p, ring.points[k - 1], ring.points[k]);
            best = apart(foot, except) > 1e-11 && apart(p, foot) < apart(p, best) ? foot : best;
        }
    }
    return best;
}

static size_t count_ends(const avd_lines *axis) {
    size_t distinct = 0;
    for (size_t i = 0; i < 2 * avd_lines_count(axis); i++) {
        const avd_line line = avd_lines_get(axis, i / 2);
        bool is_new = true;
        for (size_t k = 0; k < i; k++) {
            const avd_line other = avd_lines_get(axis, k / 2);
            is_new &= apart(line.points[i % 2 * (line.point_count - 1)],
                            other.points[k % 2 * (other.point_count - 1)]) > 0;
        }
        distinct += is_new;
    }
    return distinct;
}

static void check_axis(const avd_sites *sites, double prune, double tolerance) {
    avd_options options = avd_default_options();
    options.tolerance = tolerance;
    avd_lines *axis;
    assert_ok(avd_skeleton(sites, 0, prune, &options, &axis, NULL));
    assert_true(avd_lines_count(axis) > 0);
    for (size_t i = 0; i < avd_lines_count(axis); i++) {
        const avd_line line = avd_lines_get(axis, i);
        for (size_t k = 1; k < line.point_count; k++) {
            const avd_point p = {(line.points[k - 1].x + line.points[k].x) / 2,
                                 (line.points[k - 1].y + line.points[k].y) / 2};
            const avd_point first = nearest_foot(sites, p, (avd_point){INFINITY, 0});
            assert_near(apart(p, nearest_foot(sites, p, first)), apart(p, first), 2 * tolerance);
            assert_true(apart(p, first) >= line.min_clearance - 1e-6 &&
                        apart(p, first) <= line.max_clearance + 2 * tolerance);
        }
    }
    /* Euler: one connected network, with a loop for each hole. */
    assert_int_equal(avd_lines_count(axis) + 1 - count_ends(axis),
                     avd_sites_part_count(sites, 0) - 1);
    avd_lines_free(axis);
}

static avd_sites *polygon_of(const avd_part *rings, size_t count) {
    avd_sites *sites;
    avd_site site = avd_default_site();
    site.parts = rings;
    site.part_count = count;
    assert_ok(avd_sites_create(&sites, NULL));
    assert_ok(avd_sites_add(sites, &site, NULL));
    return sites;
}

static void stars_with_holes_have_true_axes(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < POLYGONS; seed++) {
        uint64_t random = seed;
        avd_point points[2][MOST_CORNERS];
        avd_part rings[2];
        for (int hole = 0; hole < 2; hole++) {
            const uint32_t count = 8 + random_below(&random, hole ? 1 : MOST_CORNERS - 8);
            for (uint32_t i = 0; i < count; i++) {
                const double r =
                    hole ? random_between(&random, 10, 30) : random_between(&random, 50, 100);
                const double x = r * cos(2 * M_PI * i / count), y = r * sin(2 * M_PI * i / count);
                points[hole][i] = seed % 3 ? (avd_point){x, y} : (avd_point){round(x), round(y)};
            }
            rings[hole] = (avd_part){hole ? AVD_PART_HOLE : AVD_PART_SHELL, points[hole], count};
        }
        avd_sites *sites = polygon_of(rings, 1 + seed % 2);
        check_axis(sites, 0, 0.01);
        check_axis(sites, (double)seed, 0.01);
        avd_sites_free(sites);
    }
}

static double length_of_axis(const avd_point *shell, size_t count, double prune, size_t lines) {
    avd_sites *sites = polygon_of(&(avd_part){AVD_PART_SHELL, shell, count}, 1);
    avd_lines *axis;
    assert_ok(avd_skeleton(sites, 0, prune, NULL, &axis, NULL));
    assert_int_equal(avd_lines_count(axis), lines);
    double length = 0;
    for (size_t i = 0; i < lines; i++) {
        length += avd_lines_get(axis, i).length;
    }
    avd_lines_free(axis);
    avd_sites_free(sites);
    return length;
}

static void pruning_leaves_the_spine_and_never_nothing(void **state) {
    (void)state;
    const avd_point oblong[] = {{0, 0}, {30, 0}, {100, 0}, {100, 40}, {0, 40}};
    const avd_point square[] = {{0, 0}, {10, 0}, {10, 10}, {0, 10}};
    assert_near(length_of_axis(oblong, 5, 28, 5), 60 + 80 * sqrt(2), 1e-9);
    assert_near(length_of_axis(oblong, 5, 29, 1), 60, 1e-9);
    assert_near(length_of_axis(oblong, 5, 1000, 1), 60, 1e-9);
    assert_near(length_of_axis(square, 4, 1000, 1), 10 * sqrt(2), 1e-9);
}

static void a_sliver_is_its_own_axis(void **state) {
    (void)state;
    for (int exponent = -34; exponent < -10; exponent++) {
        const double y = 200000, top = y + ldexp(1, exponent);
        const avd_point sliver[] = {{1000, y}, {1002, y}, {1002, top}, {1000, top}};
        assert_near(length_of_axis(sliver, 4, 0.1, 1), 2, 1e-3);
    }
}

/* A box in degrees, with `steps` segments of uneven length along each parallel. */
static avd_part box_ring(avd_box box, size_t steps, avd_point *points) {
    for (size_t i = 0; i <= steps; i++) {
        const double share = pow((double)i / (double)steps, 3);
        points[i] = (avd_point){box.xmin * (1 - share) + box.xmax * share, box.ymin};
        points[steps + 1 + i] = (avd_point){box.xmax * (1 - share) + box.xmin * share, box.ymax};
    }
    return (avd_part){AVD_PART_SHELL, points, 2 * steps + 2};
}

static avd_lines *axis_on_sphere(const avd_box *boxes, size_t count, size_t steps) {
    avd_point points[2][2 * MOST_CORNERS + 2];
    avd_part rings[2];
    for (size_t i = 0; i < count; i++) {
        rings[i] = box_ring(boxes[i], steps, points[i]);
    }
    avd_sites *sites = polygon_of(rings, count);
    avd_metric *ground;
    assert_ok(avd_metric_ground(RADIUS, 0, &ground, NULL));
    avd_options options = avd_default_options();
    options.metric = ground;
    avd_lines *axis;
    assert_ok(avd_skeleton(sites, 0, 0, &options, &axis, NULL));
    avd_metric_free(ground);
    avd_sites_free(sites);
    return axis;
}

static double total_length(avd_lines *axis) {
    double length = 0;
    for (size_t i = 0; i < avd_lines_count(axis); i++) {
        length += avd_lines_get(axis, i).length;
    }
    avd_lines_free(axis);
    return length;
}

static void a_parallel_is_one_side_with_any_vertices(void **state) {
    (void)state;
    for (size_t steps = 1; steps <= MOST_CORNERS; steps += 13) {
        avd_lines *axis = axis_on_sphere(&(avd_box){10, 50, 16, 51}, 1, steps);
        assert_int_equal(avd_lines_count(axis), 5);
        const avd_line spine = avd_lines_get(axis, 4);
        assert_near(spine.max_clearance, RADIUS * M_PI / 360, 20);
        for (size_t i = 0; i < spine.point_count; i++) {
            assert_near(spine.points[i].y, 50.5, 1e-3);
        }
        avd_lines_free(axis);
    }
}

static void a_cut_along_the_seam_is_no_wall(void **state) {
    (void)state;
    const avd_box whole = {-0.2, -17, 0.2, -16.8};
    const double length = total_length(axis_on_sphere(&whole, 1, 1));
    for (int seam = 180; seam <= 360; seam += 180) {
        const avd_box halves[] = {{seam - 0.1, -17, seam, -16.8},
                                  {seam - 360, -17, seam - 359.7, -16.8}};
        avd_lines *axis = axis_on_sphere(halves, 2, 3);
        assert_int_equal(avd_lines_count(axis), 5);
        assert_near(total_length(axis), length, 1);
    }
    const avd_box apart_by_seam[] = {{179.6, -17, 180, -16.8}, {-180, -17.4, -179.6, -17.2}};
    assert_near(total_length(axis_on_sphere(apart_by_seam, 2, 1)),
                total_length(axis_on_sphere(apart_by_seam, 1, 1)) +
                    total_length(axis_on_sphere(apart_by_seam + 1, 1, 1)),
                1);
}

static void a_belt_around_a_pole_has_a_parallel_for_its_axis(void **state) {
    (void)state;
    avd_lines *axis = axis_on_sphere(&(avd_box){-180, 87, 180, 88}, 1, 1);
    assert_int_equal(avd_lines_count(axis), 1);
    assert_near(total_length(axis), 2 * M_PI * RADIUS * cos(87.5 * M_PI / 180), 200);
    /* The axis of a cap is the pole alone. */
    assert_true(total_length(axis_on_sphere(&(avd_box){-180, 88, 180, 90}, 1, 1)) < 200);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(stars_with_holes_have_true_axes),
        cmocka_unit_test(a_sliver_is_its_own_axis),
        cmocka_unit_test(a_parallel_is_one_side_with_any_vertices),
        cmocka_unit_test(a_cut_along_the_seam_is_no_wall),
        cmocka_unit_test(a_belt_around_a_pole_has_a_parallel_for_its_axis),
        cmocka_unit_test(pruning_leaves_the_spine_and_never_nothing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
