/* cmocka with the headers that it expects first, and a comparison of doubles. */
#ifndef TESTS_CHECK_H
#define TESTS_CHECK_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#define assert_near(got, expected, slack)                                                          \
    do {                                                                                           \
        const double got_ = (got), expected_ = (expected);                                         \
        if (!(fabs(got_ - expected_) <= (slack))) {                                                \
            fail_msg("%s is %.17g, not %.17g", #got, got_, expected_);                             \
        }                                                                                          \
    } while (0)

#define assert_ok(call) assert_int_equal((call), AVD_OK)

#endif
