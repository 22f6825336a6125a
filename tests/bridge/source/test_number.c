/* Numbers as people write them. */
#include "bridge/array.h"
#include "bridge/source/number.h"
#include "support/check.h"
#include "support/random.h"

#include <stdio.h>
#include <string.h>

static const avd_marks UNKNOWN = {AVD_MARK_UNKNOWN, AVD_MARK_UNKNOWN};

static void numbers_with_one_reading_need_no_hint(void **state) {
    (void)state;
    static const struct {
        const char *text;
        double value;
    } CASES[] = {{"12", 12},
                 {" +12.5\t", 12.5},
                 {"12,5", 12.5},
                 {"0,125", 0.125},
                 {"1234.567", 1234.567},
                 {"1,234.5", 1234.5},
                 {"1.234,5", 1234.5},
                 {"1.234.567", 1234567},
                 {"1\u00a0234,5", 1234.5},
                 {"1'234.567", 1234.567},
                 {"1 234", 1234},
                 {"\u22124,5", -4.5},
                 {"1,234E+03", 1234},
                 {"-.5e-1", -0.05},
                 {"7.", 7}};
    for (size_t i = 0; i < AVD_COUNT_OF(CASES); i++) {
        double value = NAN;
        assert_true(avd_number_read(CASES[i].text, UNKNOWN, &value));
        assert_near(value, CASES[i].value, 0);
    }
}

static void other_text_is_no_number(void **state) {
    (void)state;
    static const char *const CASES[] = {"",    "-",     ".",      "n/a",       "NaN",    "inf",
                                        "0x1", "12 kg", "1,2,3",  "1.23,4",    "1e",     "1 2",
                                        "--1", "5%",    "52°22'", "1,234 567", "12,34.5"};
    for (size_t i = 0; i < AVD_COUNT_OF(CASES); i++) {
        double value = 0;
        assert_int_equal(avd_number_form(CASES[i]), 0);
        assert_false(avd_number_read(CASES[i], UNKNOWN, &value));
    }
}

static void three_digits_after_a_mark_need_its_role(void **state) {
    (void)state;
    const avd_marks english = {AVD_MARK_DECIMAL, AVD_MARK_GROUPS};
    double value = 0;
    assert_false(avd_number_read("1,250", UNKNOWN, &value));
    assert_false(avd_number_read("-999.250", UNKNOWN, &value));
    assert_true(avd_number_read("1,250", english, &value));
    assert_near(value, 1250, 0);
    assert_true(avd_number_read("1.250", english, &value));
    assert_near(value, 1.25, 0);
}

static void any_double_reads_back_with_either_mark(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int i = 0; i < 2000; i++) {
        double expected = random_between(&seed, -1, 1) * pow(10, random_between(&seed, -20, 20));
        char text[40];
        snprintf(text, sizeof text, "%#.17g", expected);
        *strchr(text, '.') = i % 2 ? ',' : '.';
        double value = NAN;
        assert_true(avd_number_read(text, UNKNOWN, &value));
        assert_near(value, expected, 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_with_one_reading_need_no_hint),
        cmocka_unit_test(other_text_is_no_number),
        cmocka_unit_test(three_digits_after_a_mark_need_its_role),
        cmocka_unit_test(any_double_reads_back_with_either_mark),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
