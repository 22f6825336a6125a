/* What reaches the user, and what must not. */
#include "base/array.h"
#include "support/check.h"

#include <avd/report.h>

static void passwords_and_terminal_codes_are_masked(void **state) {
    (void)state;
    static const char *const CASES[][2] = {
        {"PG:user=a password=x,y host=b", "PG:user=a password=*** host=b"},
        {"PG:PASSWORD = 'x \\' y' host=b", "PG:PASSWORD = *** host=b"},
        {"MSSQL:UID=a;PWD=x y;server=b", "MSSQL:UID=a;PWD=***;server=b"},
        {"postgresql://a:x@y@b:5432/c", "postgresql://a:***@b:5432/c"},
        {"postgresql://b:5432/c has no password", "postgresql://b:5432/c has no password"},
        {"'\x1b[2J' is not a number\n", "'?[2J' is not a number"}};
    for (size_t i = 0; i < AVD_COUNT_OF(CASES); i++) {
        avd_report report = {0};
        avd_report_set(&report, AVD_FAULT_FAILURE, "%s", CASES[i][0]);
        assert_string_equal(report.message, CASES[i][1]);
    }
}

static void the_first_error_stands(void **state) {
    (void)state;
    avd_report report = {0};
    avd_report_set(&report, AVD_FAULT_USAGE, "cause");
    avd_report_set(&report, AVD_FAULT_FAILURE, "effect");
    assert_int_equal(report.fault, AVD_FAULT_USAGE);
    assert_string_equal(report.message, "cause");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(passwords_and_terminal_codes_are_masked),
        cmocka_unit_test(the_first_error_stands),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
