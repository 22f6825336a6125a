/* The nearest free point to something that lies inside a barrier. It is on the coast. */
#include "travel/barriers/barriers.h"

#include "sketch/area.h"

/* The search starts within this share of the barriers' size, and widens until it finds a coast. */
#define FIRST_RADIUS 0x1p-12
#define WIDENING 3

typedef struct landing {
    const avd_barriers *barriers;
    avd_box from; /* around the segment at hand */
    double depth; /* the least so far */
    avd_point start;
} landing;

static bool is_blocked(const avd_barriers *b, avd_point place) {
    const avd_box ray = {place.x, place.y, INFINITY, place.y};
    avd_box_search search = avd_box_tree_search(&b->coast, ray, NULL, NULL);
    int freedom = !b->is_enclosed;
    for (uint32_t i; (i = avd_box_search_next(&search)) != AVD_NONE;) {
        const avd_wall wall = b->walls.items[i];
        freedom += avd_winding_step(b->points.items[wall.from], b->points.items[wall.to], place);
    }
    return freedom <= 0;
}

static bool may_be_nearer(const void *context, size_t node, avd_box box) {
    (void)node;
    const landing *l = context;
    const avd_point apart = {avd_max(avd_max(box.xmin - l->from.xmax, l->from.xmin - box.xmax), 0),
                             avd_max(avd_max(box.ymin - l->from.ymax, l->from.ymin - box.ymax), 0)};
    return avd_dot(apart, apart) <= l->depth * l->depth;
}

static avd_point foot_on(const avd_span *s, avd_point p) {
    const avd_point run = avd_sub(s->high, s->low);
    const double share = avd_dot(avd_sub(p, s->low), run) / avd_max(avd_dot(run, run), DBL_MIN);
    return share < 1 ? avd_lerp(s->low, s->high, avd_max(share, 0)) : s->high;
}

/* Of equally near points the lowest is taken, so the choice does not depend on the search. */
static void try_step(landing *l, avd_point from, avd_point start) {
    const double depth = avd_length(avd_sub(start, from));
    if (depth < l->depth || (depth == l->depth && !avd_before(l->start, start))) {
        l->depth = depth;
        l->start = start;
    }
}

static void land_segment(landing *l, avd_span own) {
    const avd_barriers *b = l->barriers;
    l->from = avd_span_box(&own);
    avd_box_search search = avd_box_tree_search(&b->coast, b->bounds, may_be_nearer, l);
    for (uint32_t i; (i = avd_box_search_next(&search)) != AVD_NONE;) {
        const avd_wall wall = b->walls.items[i];
        const avd_span coast =
            avd_span_between(b->points.items[wall.from], b->points.items[wall.to]);
        try_step(l, own.low, foot_on(&coast, own.low));
        if (!avd_same(own.low, own.high)) {
            try_step(l, own.high, foot_on(&coast, own.high));
            try_step(l, foot_on(&own, coast.low), coast.low);
            try_step(l, foot_on(&own, coast.high), coast.high);
            if (avd_spans_clash(&own, &coast)) {
                try_step(l, own.low, own.low);
            }
        }
    }
}

/* For a polygon whose border lies in a barrier. NAN without memory. */
static double depth_around_islands(const landing *l, const avd_part *parts, size_t count) {
    const avd_barriers *b = l->barriers;
    avd_area *area = NULL;
    const avd_status status = avd_area_create(parts, count, &area, NULL);
    double depth = status == AVD_ERROR_MEMORY ? NAN : l->depth;
    avd_box_search search = avd_box_tree_search(
        &b->coast, status == AVD_OK ? area->bounds : avd_box_empty(), NULL, NULL);
    for (uint32_t i; depth > 0 && (i = avd_box_search_next(&search)) != AVD_NONE;) {
        depth = avd_area_holds(area, b->points.items[b->walls.items[i].from]) ? 0 : depth;
    }
    avd_area_free(area);
    return depth;
}

double avd_barriers_depth_of(const avd_barriers *barriers, const avd_part *parts, size_t count,
                             avd_point *start) {
    *start = parts->points[0];
    if (!is_blocked(barriers, *start)) {
        return 0;
    }
    const avd_box all = barriers->bounds;
    double radius = FIRST_RADIUS * avd_max(all.xmax - all.xmin, all.ymax - all.ymin);
    landing l = {.barriers = barriers, .start = {INFINITY, INFINITY}};
    for (; isinf(l.start.x); radius *= WIDENING) {
        l.depth = radius;
        for (const avd_part *part = parts; part < parts + count; part++) {
            for (size_t i = part->count > 1; l.depth > 0 && i < part->count; i++) {
                land_segment(&l, avd_span_between(part->points[i ? i - 1 : 0], part->points[i]));
            }
        }
    }
    if (l.depth <= barriers->gap) {
        return 0;
    }
    *start = l.start;
    return parts->kind == AVD_PART_SHELL ? depth_around_islands(&l, parts, count) : l.depth;
}

double avd_barriers_depth(const avd_barriers *barriers, avd_point place, avd_point *start) {
    avd_point unwanted;
    return avd_box_magnitude(avd_box_at(place)) <= AVD_MAX_COORDINATE && !isnan(place.x + place.y)
               ? avd_barriers_depth_of(barriers, &(avd_part){AVD_PART_POINTS, &place, 1}, 1,
                                       start ? start : &unwanted)
               : NAN;
}
