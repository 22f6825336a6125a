/* Exact and wide numbers at magnitudes that no double holds. */
#include "base/predicates.h"
#include "support/check.h"
#include "support/random.h"

#include <avd/sites.h>

static avd_exact fourth_power(avd_exact_pool *pool, double value) {
    const avd_exact a = avd_exact_of(pool, value), square = avd_exact_mul(pool, a, a);
    return avd_exact_mul(pool, square, square);
}

/* With s = 2^(4 power): (s + e) - sqrt(s^2) is e, and 3 s + 2 sqrt(s^2) is 5 s. */
static void a_root_keeps_its_digits_far_beyond_the_range_of_a_double(void **state) {
    (void)state;
    for (int power = -900; power <= 900; power += 45) {
        avd_exact_pool pool;
        pool.used = 0;
        const avd_exact s = fourth_power(&pool, ldexp(1, power));
        const avd_exact e = fourth_power(&pool, ldexp(3, power - 70));
        const avd_exact square = avd_exact_mul(&pool, s, s), sum = avd_exact_add(&pool, s, e);
        const avd_exact minus = avd_exact_of(&pool, -1), two = avd_exact_of(&pool, 2);
        assert_int_equal(avd_exact_root_sign(&pool, sum, minus, square), 1);
        assert_int_equal(avd_exact_root_sign(&pool, s, minus, square), 0);
        avd_wide small = avd_exact_root_wide(&pool, sum, minus, square);
        small.exponent -= 4 * (power - 70);
        assert_near(avd_wide_value(small), 81, 0);
        const avd_exact thrice = avd_exact_mul(&pool, avd_exact_of(&pool, 3), s);
        const avd_wide large = avd_exact_root_wide(&pool, thrice, two, square);
        assert_near(avd_wide_value(avd_wide_div(large, avd_exact_wide(s))), 5, 0);
    }
}

static void wide_numbers_agree_with_doubles_where_those_suffice(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int round = 0; round < 10000; round++) {
        const double x = ldexp(random_between(&seed, 1, 2), (int)random_below(&seed, 80) - 40);
        const double y = random_between(&seed, -1e3, 1e3);
        const avd_wide a = avd_wide_of((avd_twofold){x, 0}, 0);
        const avd_wide b = avd_wide_of((avd_twofold){y, 0}, 0);
        assert_near(avd_wide_value(avd_wide_sub(a, b)) / (x - y), 1, DBL_EPSILON);
        assert_near(avd_wide_value(avd_wide_mul(a, b)) / (x * y), 1, DBL_EPSILON);
        assert_near(avd_wide_value(avd_wide_div(a, b)) / (x / y), 1, DBL_EPSILON);
        assert_near(avd_wide_value(avd_wide_sqrt(a)) / sqrt(x), 1, DBL_EPSILON);
    }
}

static void the_smallest_coordinate_decides_a_side_among_the_largest(void **state) {
    (void)state;
    const double big = AVD_MAX_COORDINATE, tiny = AVD_SMALLEST_COORDINATE;
    const avd_point a = {-big, -big}, b = {big, big};
    assert_int_equal(avd_side(a, b, (avd_point){0, tiny}), 1);
    assert_int_equal(avd_side(a, b, (avd_point){nextafter(tiny, 1), tiny}), -1);
    assert_int_equal(avd_side(a, b, (avd_point){tiny, tiny}), 0);
    assert_near(avd_twice_area(a, b, (avd_point){0, tiny}), 2 * big * tiny, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_root_keeps_its_digits_far_beyond_the_range_of_a_double),
        cmocka_unit_test(wide_numbers_agree_with_doubles_where_those_suffice),
        cmocka_unit_test(the_smallest_coordinate_decides_a_side_among_the_largest),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
