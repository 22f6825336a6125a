/* The predicates and vertices of nearly degenerate input, against whole numbers. */
#include "incremental/system/additive.h"
#include "incremental/system/straight.h"
#include "support/check.h"
#include "support/random.h"

__extension__ typedef __int128 wide;

static int sign_of(wide value) {
    return (value > 0) - (value < 0);
}

/* A whole number of up to `bits` bits that a double holds. */
static double whole(uint64_t *seed, int bits) {
    return rint(ldexp(random_between(seed, -1, 1), bits));
}

static wide cross(avd_point a, avd_point b, avd_point c) {
    return ((wide)b.x - (wide)a.x) * ((wide)c.y - (wide)a.y) -
           ((wide)b.y - (wide)a.y) * ((wide)c.x - (wide)a.x);
}

/* The magnitudes differ, so that even the differences of coordinates are rounded. */
static void orientation_is_exact_along_a_line(void **state) {
    (void)state;
    uint64_t seed = 1;
    int ties = 0;
    for (int round = 0; round < 200000; round++) {
        const double slope = round % 2 ? 0.75 : random_between(&seed, -1, 1);
        avd_point p[3];
        for (int i = 0; i < 3; i++) {
            p[i].x = whole(&seed, 40 + (int)random_below(&seed, 21));
            p[i].y = rint(slope * p[i].x);
        }
        const int expected = sign_of(cross(p[0], p[1], p[2]));
        assert_int_equal(avd_side(p[0], p[1], p[2]), expected);
        ties += expected == 0;
    }
    assert_true(ties > 100);
}

static wide lifted_determinant(const avd_point *p, const double *weights) {
    wide sum = 0;
    for (int i = 0; i < 3; i++) {
        const wide x = (wide)(p[i].x - p[3].x), y = (wide)(p[i].y - p[3].y);
        sum += (x * x + y * y + (wide)weights[3] - (wide)weights[i]) *
               cross(p[3], p[(i + 1) % 3], p[(i + 2) % 3]);
    }
    return sum;
}

/* Four quarter turns of a point lie on a circle; weights of a few units then decide, by 2^-58 of
 * the terms. If these cancel too, the lowest number must win as if it were a little heavier. */
static void conflicts_are_exact_on_a_circle(void **state) {
    (void)state;
    uint64_t seed = 2;
    int ties = 0;
    for (int round = 0; round < 100000; round++) {
        const double x = whole(&seed, 29), y = whole(&seed, 29), shift = whole(&seed, 40);
        avd_point p[] = {{shift + x, y}, {shift - y, x}, {shift - x, -y}, {shift + y, -x}};
        double weights[4];
        avd_id numbers[4];
        for (int i = 0; i < 4; i++) {
            weights[i] = 4.0 * random_below(&seed, 3);
            numbers[i] = (avd_id)(i + round) % 4;
        }
        avd_points points = {.weighting = AVD_POWER,
                             .places = {p, 4, 4},
                             .weights = {weights, 4, 4},
                             .numbers = {numbers, 4, 4}};
        const bool conflict = avd_straight_conflicts(&points, 0, 1, 2, 3);
        ties += lifted_determinant(p, weights) == 0;
        weights[(4 - round % 4) % 4] += 1;
        assert_int_equal(conflict, lifted_determinant(p, weights) > 0);
    }
    assert_true(ties > 100);
}

/* Doubles alone would lose half the digits of these vertices. */
static void the_vertex_of_a_flat_triangle_is_sharp(void **state) {
    (void)state;
    uint64_t seed = 3;
    const avd_focus everywhere = {{0, 0}, INFINITY, 0};
    for (int round = 0; round < 20000; round++) {
        const avd_point b = {whole(&seed, 36), whole(&seed, 36)};
        const double part = random_between(&seed, 0.1, 0.9);
        avd_point p[] = {{0, 0}, b, {rint(b.x * part) + 3, rint(b.y * part)}};
        const avd_points points = {.places = {p, 3, 3}};
        const wide bb = (wide)b.x * (wide)b.x + (wide)b.y * (wide)b.y;
        const wide cc = (wide)p[2].x * (wide)p[2].x + (wide)p[2].y * (wide)p[2].y;
        const double scale = 2 * (double)cross(p[0], p[1], p[2]);
        const double x = (double)(bb * (wide)p[2].y - cc * (wide)b.y) / scale;
        const double y = (double)(cc * (wide)b.x - bb * (wide)p[2].x) / scale;
        const avd_point vertex = avd_straight_place(&points, 0, 1, 2, &everywhere);
        assert_near(hypot(vertex.x - x, vertex.y - y), 0, 1e-13 * hypot(x, y));
    }
}

/* Each site's distance from the origin is its weight plus 2. The formula's terms are of degree 18,
 * so at the small scales they lie below the least double. */
static void an_additive_vertex_is_sharp_at_every_scale(void **state) {
    (void)state;
    const avd_focus exactly = {{0, 0}, INFINITY, 0};
    for (int power = -74; power <= 46; power += 4) {
        const double s = ldexp(1, power);
        avd_point places[] = {{3 * s, 4 * s}, {-12 * s, 5 * s}, {8 * s, -15 * s}};
        double weights[] = {3 * s, 11 * s, 15 * s};
        avd_id numbers[] = {0, 1, 2};
        const avd_points points = {.weighting = AVD_ADDITIVE,
                                   .places = {places, 3, 3},
                                   .weights = {weights, 3, 3},
                                   .numbers = {numbers, 3, 3}};
        assert_near(avd_length(avd_additive_place(&points, numbers, &exactly)), 0, 1e-14 * s);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(orientation_is_exact_along_a_line),
        cmocka_unit_test(conflicts_are_exact_on_a_circle),
        cmocka_unit_test(the_vertex_of_a_flat_triangle_is_sharp),
        cmocka_unit_test(an_additive_vertex_is_sharp_at_every_scale),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
