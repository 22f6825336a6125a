/* From lines and polygons to a density within the study area. A line becomes a thin ribbon. */
#include "analysis/balance/division.h"

#include "base/sort.h"
#include "metric/ellipsoid.h"
#include "metric/measure.h"

/* A ribbon's half width, as a share of the study area's longer side and of its largest coordinate.
 */
#define RIBBON_OF_SIDE 1e-7
#define RIBBON_OF_COORDINATE 1e-11

/* On the ground a ribbon is even in area, not in length, so it spans at most so many degrees. */
#define RIBBON_DEGREES 0.05

typedef struct spreader {
    const avd_division *division;
    avd_density *density, ground;
    avd_point_array stack;
    AVD_ARRAY(double) cuts;
} spreader;

static bool add_ring(spreader *s, avd_part ring, double east, double per_area) {
    const avd_area *area = s->division->area;
    const avd_box box = avd_box_from(avd_box_of(ring.points, ring.count), (avd_point){-east, 0});
    const bool is_cut = avd_area_border_meets(area, box);
    if (!is_cut && !avd_division_holds(s->division, avd_box_centre(box))) {
        return true;
    }
    avd_stacked_ring top;
    s->stack.count = 0;
    return avd_ring_push(&s->stack, ring, avd_sub(s->density->origin, (avd_point){east, 0}),
                         &top) &&
           avd_density_add(s->density, top, per_area, is_cut ? &s->ground : NULL);
}

/* What sticks out over the rim goes to the rest of the ribbon. */
static bool add_ribbon(spreader *s, avd_point a, avd_point b, double per_length) {
    const avd_box bounds = s->division->area->bounds;
    const double width = avd_max(RIBBON_OF_SIDE * avd_box_longer_side(bounds),
                                 RIBBON_OF_COORDINATE * avd_box_magnitude(bounds));
    if (avd_same(a, b) || !avd_division_holds(s->division, avd_lerp(a, b, 0.5))) {
        return true;
    }
    const avd_point run = avd_sub(b, a), ends[] = {a, b};
    const avd_point left = avd_scale((avd_point){-run.y, run.x}, width / avd_length(run));
    const avd_point ring[] = {avd_sub(a, left), avd_sub(b, left), avd_add(b, left),
                              avd_add(a, left)};
    const size_t first = s->density->tiles.count;
    const bool ok = add_ring(s, (avd_part){AVD_PART_SHELL, ring, 4}, 0, 1);
    avd_density_scale(s->density, first, per_length * avd_line_length(s->density->metric, ends, 2));
    return ok;
}

static bool cut_at_rim(spreader *s, avd_point a, avd_point b) {
    const avd_area *area = s->division->area;
    const avd_span span = avd_span_between(a, b);
    avd_box_search search = avd_box_tree_search(&area->tree, avd_span_box(&span), NULL, NULL);
    bool ok = true;
    for (uint32_t i; ok && (i = avd_box_search_next(&search)) != AVD_NONE;) {
        const avd_point *side = area->points.items + area->sides.items[i];
        const avd_point run = avd_sub(side[1], side[0]);
        const double share = avd_cross(avd_sub(side[0], a), run) / avd_cross(avd_sub(b, a), run);
        ok = !(share > 0 && share < 1) || avd_side(a, b, side[0]) * avd_side(a, b, side[1]) > 0 ||
             avd_array_push(&s->cuts, share);
    }
    return ok;
}

static bool add_segment(spreader *s, avd_point a, avd_point b, double per_length) {
    const size_t steps =
        1 +
        (avd_metric_ellipsoid(s->density->metric) ? (size_t)(fabs(b.y - a.y) / RIBBON_DEGREES) : 0);
    s->cuts.count = 0;
    bool ok = cut_at_rim(s, a, b);
    for (size_t i = 0; ok && i <= steps; i++) {
        ok = avd_array_push(&s->cuts, (double)i / (double)steps);
    }
    ok = ok && avd_sort_doubles(s->cuts.items, s->cuts.count);
    for (size_t i = 1; ok && i < s->cuts.count; i++) {
        ok = add_ribbon(s, avd_lerp(a, b, s->cuts.items[i - 1]), avd_lerp(a, b, s->cuts.items[i]),
                        per_length);
    }
    return ok;
}

/* On the ground, a part is laid at each turn of longitude that meets the study area. */
static bool add_part(spreader *s, avd_part part, double per_size) {
    const avd_box bounds = s->division->area->bounds, box = avd_box_of(part.points, part.count);
    const bool repeats = avd_metric_ellipsoid(s->density->metric) != NULL;
    const int last = repeats ? (int)floor((bounds.xmax - box.xmin) / 360) : 0;
    bool ok = true;
    for (int turn = repeats ? (int)ceil((bounds.xmin - box.xmax) / 360) : 0; ok && turn <= last;
         turn++) {
        const avd_point east = {360.0 * turn, 0};
        ok = part.kind == AVD_PART_LINE || add_ring(s, part, east.x, per_size);
        for (size_t i = 1; ok && part.kind == AVD_PART_LINE && i < part.count; i++) {
            ok = add_segment(s, avd_add(part.points[i - 1], east), avd_add(part.points[i], east),
                             per_size);
        }
    }
    return ok;
}

static bool add_feature(spreader *s, avd_id feature, double amount) {
    const avd_sites *demand = s->division->quotas.demand;
    const avd_part_kind kind = avd_kind_of(demand, feature);
    const size_t count = avd_sites_part_count(demand, feature);
    double size = 0;
    for (size_t i = 0; i < count; i++) {
        const avd_part part = avd_sites_part(demand, feature, i);
        size += part.kind < kind ? 0
                : kind == AVD_PART_LINE
                    ? avd_line_length(s->density->metric, part.points, part.count)
                    : avd_ring_area(s->density->metric, part.points, part.count);
    }
    bool ok = true;
    for (size_t i = 0; ok && size > 0 && i < count; i++) {
        const avd_part part = avd_sites_part(demand, feature, i);
        ok = part.kind < kind || add_part(s, part, amount / size);
    }
    return ok;
}

/* A ring of the area ends where no side leaves a point. */
static bool add_area(spreader *s, avd_density *to) {
    const avd_area *area = s->division->area;
    const uint32_t *sides = area->sides.items;
    bool ok = true;
    for (size_t first = 0, i = 1; ok && i <= area->sides.count; i++) {
        if (i == area->sides.count || sides[i] != sides[i - 1] + 1) {
            const avd_part ring = {AVD_PART_SHELL, area->points.items + sides[first], i - first};
            avd_stacked_ring top;
            s->stack.count = 0;
            ok = avd_ring_push(&s->stack, ring, to->origin, &top) &&
                 avd_density_add(to, top, 1, NULL);
            first = i;
        }
    }
    return ok;
}

bool avd_division_spread(const avd_division *division, avd_density *density) {
    const avd_quotas *q = &division->quotas;
    density->metric = division->options.metric;
    density->origin = avd_box_centre(division->area->bounds);
    spreader s = {.division = division, .density = density, .ground.origin = density->origin};
    bool ok =
        q->demand ? add_area(&s, &s.ground) && avd_density_index(&s.ground) : add_area(&s, density);
    for (avd_id i = 0; ok && q->demand && i < avd_sites_count(q->demand); i++) {
        const double amount = q->amounts ? q->amounts[i] : 1;
        ok = amount == 0 || add_feature(&s, i, amount);
    }
    avd_density_free(&s.ground);
    avd_array_free(&s.stack);
    avd_array_free(&s.cuts);
    return ok && (density->tiles.count == 0 || avd_density_index(density));
}
