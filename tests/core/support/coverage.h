/* Checks that a diagram is a clean coverage, with GEOS as the judge of validity. */
#ifndef TESTS_COVERAGE_H
#define TESTS_COVERAGE_H

#include <avd/diagram.h>

/* NULL, or what is wrong, in a buffer that the next call overwrites.
 *
 * Every region must be a valid multipolygon with its interior on the left, and every side of one
 * must be a side of exactly one other, bit for bit, or lie on the border of the study area. The
 * areas must add up to the study area's. `area` may be NULL for the diagram's bounds. With
 * `gaps`, as under a maximum distance, the regions may cover less, and their rim must be valid. */
const char *coverage_fault(const avd_diagram *diagram, const avd_part *area, size_t part_count,
                           bool gaps);

#define assert_coverage(diagram, area, part_count, gaps)                                           \
    do {                                                                                           \
        const char *fault_ = coverage_fault(diagram, area, part_count, gaps);                      \
        if (fault_) {                                                                              \
            fail_msg("%s", fault_);                                                                \
        }                                                                                          \
    } while (0)

/* Whether a region holds a place, by counting crossings in long doubles. */
bool region_holds(const avd_diagram *diagram, size_t region, avd_point place);

#endif
