#include "support/coverage.h"

bool region_holds(const avd_diagram *diagram, size_t region, avd_point place) {
    bool inside = false;
    for (size_t r = 0; r < avd_diagram_region(diagram, region).part_count; r++) {
        const avd_part ring = avd_diagram_region_part(diagram, region, r);
        for (size_t i = 1; i < ring.count; i++) {
            const avd_point a = ring.points[i - 1], b = ring.points[i];
            if ((a.y > place.y) != (b.y > place.y)) {
                const long double t = ((long double)place.y - a.y) / ((long double)b.y - a.y);
                inside ^= a.x + t * ((long double)b.x - a.x) > place.x;
            }
        }
    }
    return inside;
}
