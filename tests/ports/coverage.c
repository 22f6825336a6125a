/* What can be told of a coverage without GEOS: rings close and turn the right way, and no two
 * regions lie on one side of a segment. Validity is judged on the build machine's own system. */
#include "support/coverage.h"

#include <stdlib.h>

typedef struct side {
    avd_point ends[2];
} side;

static int compare_sides(const void *a, const void *b) {
    const double *own = a, *other = b;
    int i = 0;
    while (i < 3 && own[i] == other[i]) {
        i++;
    }
    return (own[i] > other[i]) - (own[i] < other[i]);
}

static const char *take_sides(const avd_diagram *diagram, side *sides, size_t *count) {
    for (size_t region = 0; region < avd_diagram_region_count(diagram); region++) {
        if (avd_diagram_region_area(diagram, region) < 0) {
            return "a region runs clockwise";
        }
        for (size_t i = 0; i < avd_diagram_region(diagram, region).part_count; i++) {
            const avd_part ring = avd_diagram_region_part(diagram, region, i);
            const avd_point last = ring.points[ring.count - 1];
            if (ring.count < 4 || ring.points->x != last.x || ring.points->y != last.y) {
                return "a ring is not closed";
            }
            for (size_t k = 1; sides && k < ring.count; k++) {
                sides[*count + k - 1] = (side){{ring.points[k - 1], ring.points[k]}};
            }
            *count += ring.count - 1;
        }
    }
    return NULL;
}

const char *coverage_fault(const avd_diagram *diagram, const avd_part *area, size_t part_count,
                           bool gaps) {
    (void)area, (void)part_count, (void)gaps;
    size_t room = 1, count = 0;
    const char *fault = take_sides(diagram, NULL, &room);
    side *sides = fault ? NULL : malloc(room * sizeof *sides);
    if (!sides) {
        return fault ? fault : "out of memory";
    }
    take_sides(diagram, sides, &count);
    qsort(sides, count, sizeof *sides, compare_sides);
    for (size_t i = 1; !fault && i < count; i++) {
        fault = compare_sides(sides + i - 1, sides + i) ? NULL : "two regions overlap";
    }
    free(sides);
    return fault;
}
