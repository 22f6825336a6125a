/* Where sites join the roads. Each point, line and polygon of a site joins on its own: at all the
 * road points that are nearest to it, which are those that it touches or covers if there are any.
 */
#include "travel/roads/nearest.h"

#include "base/sort.h"
#include "sketch/area.h"

/* Of a search along a side: samples to each hand, rounds, and the share by which it may miss. */
#define STEP_SAMPLES 16
#define STEP_ROUNDS 6
#define STEP_ROUNDING 1e-6

/* The shares of a segment between which it is nearest to the shape. */
typedef struct touch {
    uint32_t segment;
    double from, to;
} touch;

typedef struct door_search {
    const avd_road_access *access;
    avd_point side[2]; /* of the shape, in the probe's chart */
    double distance;   /* of the touches */
    AVD_ARRAY(touch) touches;
    avd_indices segments; /* in a polygon's box */
    bool ok;
} door_search;

static inline bool touch_precedes(const touch *a, const touch *b, const void *context) {
    (void)context;
    return a->segment != b->segment ? a->segment < b->segment : a->from < b->from;
}

AVD_DEFINE_SORT(sort_touches, touch, touch_precedes)

static void add_touch(door_search *s, touch found, double distance) {
    s->touches.count = distance < s->distance - s->access->roads->slack ? 0 : s->touches.count;
    s->distance = avd_min(s->distance, distance);
    s->ok = s->ok && avd_array_push(&s->touches, found);
}

static void note_touch(avd_road_probe *p, uint32_t segment) {
    door_search *s = p->context;
    avd_point ends[2];
    avd_chart_segment(&p->chart, p->roads->points + segment, ends);
    const avd_approach contact = avd_approach_of(ends, s->side, p->roads->slack);
    if (contact.distance <= p->limit + p->roads->slack) {
        add_touch(s, (touch){segment, contact.from, contact.to}, contact.distance);
        p->limit = s->distance;
    }
}

/* In a flat chart, where sides stay straight. */
static avd_road_probe probe_around(door_search *s, avd_box box, double limit) {
    const avd_point low = {box.xmin, box.ymin}, high = {box.xmax, box.ymax};
    const avd_roads *roads = s->access->roads;
    avd_road_probe probe = {.roads = roads,
                            .chart = avd_local_chart_at(roads->metric, avd_lerp(low, high, 0.5)),
                            .half = avd_scale(avd_sub(high, low), 0.5),
                            .limit = limit,
                            .context = s};
    probe.chart.flare = 0;
    return probe;
}

static void touch_sides(door_search *s, avd_part part) {
    for (size_t i = 1; i < part.count; i++) {
        avd_road_probe probe = probe_around(s, avd_box_of(part.points + i - 1, 2),
                                            avd_min(s->distance, s->access->snap));
        probe.visit = note_touch;
        avd_chart_segment(&probe.chart, part.points + i - 1, s->side);
        avd_probe_roads(&probe);
    }
}

static void note_segment(avd_road_probe *p, uint32_t segment) {
    door_search *s = p->context;
    s->ok = s->ok && avd_array_push(&s->segments, segment);
}

/* The stretch must not meet the polygon's border, but for its ends. */
static void cover_if_inside(door_search *s, const avd_area *polygon, const avd_local_chart *chart,
                            touch stretch) {
    avd_point middle = avd_point_at_share(s->access->roads->points + stretch.segment,
                                          (stretch.from + stretch.to) / 2);
    middle.x = chart->origin.x + avd_chart_east(chart, middle.x);
    if (stretch.from < stretch.to && avd_area_holds(polygon, middle)) {
        add_touch(s, stretch, 0);
    }
}

static void cover_interior(door_search *s, const avd_area *polygon) {
    avd_road_probe probe = probe_around(s, polygon->bounds, 0);
    probe.visit = note_segment;
    s->segments.count = 0;
    avd_probe_roads(&probe);
    const size_t crossings = s->distance <= probe.roads->slack ? s->touches.count : 0;
    s->ok = s->ok && avd_sort_ids(s->segments.items, s->segments.count) &&
            sort_touches(s->touches.items, crossings, NULL);
    for (size_t i = 0, next = 0; s->ok && i < s->segments.count; i++) {
        touch stretch = {s->segments.items[i], 0, 1};
        for (; next < crossings && s->touches.items[next].segment <= stretch.segment; next++) {
            const touch crossing = s->touches.items[next];
            if (crossing.segment == stretch.segment) {
                cover_if_inside(s, polygon, &probe.chart,
                                (touch){stretch.segment, stretch.from, crossing.from});
                stretch.from = avd_max(stretch.from, crossing.to);
            }
        }
        cover_if_inside(s, polygon, &probe.chart, stretch);
    }
}

/* A polygon that encloses nothing is its border alone. */
static void touch_polygon(door_search *s, const avd_sites *sites, avd_id site, size_t first,
                          size_t count) {
    avd_part *rings = avd_allocate(count, sizeof *rings);
    for (size_t i = 0; rings && i < count; i++) {
        rings[i] = avd_sites_part(sites, site, first + i);
        touch_sides(s, rings[i]);
    }
    avd_area *polygon = NULL;
    const avd_status status =
        rings ? avd_area_create(rings, count, &polygon, NULL) : AVD_ERROR_MEMORY;
    if (status == AVD_OK) {
        cover_interior(s, polygon);
    }
    s->ok = s->ok && status != AVD_ERROR_MEMORY;
    avd_area_free(polygon);
    free(rings);
}

/* Touches that run on from each other make one door. */
static bool add_touched_doors(door_search *s, avd_id site, avd_road_doors *doors) {
    const avd_roads *roads = s->access->roads;
    bool ok = s->ok && sort_touches(s->touches.items, s->touches.count, NULL);
    for (size_t i = 0; ok && i < s->touches.count; i++) {
        const touch t = s->touches.items[i];
        const avd_road_door door = {site, roads->link_of[t.segment],
                                    avd_position_at(roads, t.segment, t.from),
                                    avd_position_at(roads, t.segment, t.to)};
        avd_road_door *last = i ? &doors->items[doors->count - 1] : NULL;
        if (last && last->link == door.link && door.from <= last->to + roads->slack) {
            last->to = avd_max(last->to, door.to);
        } else {
            ok = avd_array_push(doors, door);
        }
    }
    return ok;
}

static bool add_point_doors(const avd_road_access *access, avd_id site, avd_part part,
                            avd_road_doors *doors, double *distance) {
    for (size_t i = 0; i < part.count; i++) {
        avd_road_feet feet;
        avd_find_feet(access, part.points[i], &feet);
        *distance = avd_min(*distance, feet.distance);
        for (const avd_road_foot *f = feet.list; f < feet.list + feet.count; f++) {
            if (!avd_array_push(doors, (avd_road_door){site, f->link, f->position, f->position})) {
                return false;
            }
        }
    }
    return true;
}

static size_t count_rings(const avd_sites *sites, avd_id site, size_t shell) {
    size_t end = shell + 1;
    while (end < avd_sites_part_count(sites, site) &&
           avd_sites_part(sites, site, end).kind == AVD_PART_HOLE) {
        end++;
    }
    return end - shell;
}

/* The point of a side with the shortest step around the barriers. The step is convex between the
 * edges of shadows, so the best of some samples is narrowed down. */
static double shortest_step_from(const avd_roads *roads, const avd_point ends[2],
                                 avd_point *start) {
    double least = INFINITY, best = 0.5, width = 0.5;
    for (int round = 0; round < STEP_ROUNDS; round++) {
        const double middle = best;
        for (int i = -STEP_SAMPLES; i <= STEP_SAMPLES; i++) {
            const double share = avd_clamp(middle + width * i / STEP_SAMPLES, 0, 1);
            const double step = avd_step_around(roads, avd_point_at_share(ends, share), NULL);
            best = step < least ? share : best;
            least = avd_min(least, step);
        }
        width /= STEP_SAMPLES;
    }
    *start = avd_point_at_share(ends, best);
    return least;
}

/* For a line or ring that touches no road: a barrier may stand before the nearest. */
static void step_around(door_search *s, avd_id site, avd_part part, avd_road_doors *doors,
                        double *distance) {
    const avd_roads *roads = s->access->roads;
    avd_point start = part.points[0], own;
    double least = INFINITY;
    for (size_t i = 1; i < part.count; i++) {
        const double step = shortest_step_from(roads, part.points + i - 1, &own);
        start = step < least ? own : start;
        least = avd_min(least, step);
    }
    if (least > s->distance * (1 + STEP_ROUNDING) + roads->slack) {
        s->distance = INFINITY;
        s->touches.count = 0;
        s->ok = s->ok && add_point_doors(s->access, site, (avd_part){AVD_PART_POINTS, &start, 1},
                                         doors, distance);
    }
}

bool avd_find_doors(const avd_road_access *access, const avd_sites *sites, avd_id site,
                    avd_road_doors *doors, double *distance) {
    door_search s = {.access = access, .ok = true};
    *distance = INFINITY;
    for (size_t i = 0; s.ok && i < avd_sites_part_count(sites, site); i++) {
        const avd_part part = avd_sites_part(sites, site, i);
        s.distance = INFINITY;
        s.touches.count = 0;
        if (part.kind == AVD_PART_POINTS) {
            s.ok = add_point_doors(access, site, part, doors, distance);
        } else if (part.kind == AVD_PART_LINE) {
            touch_sides(&s, part);
        } else if (part.kind == AVD_PART_SHELL) {
            touch_polygon(&s, sites, site, i, count_rings(sites, site, i));
        }
        if (access->roads->approaches && s.touches.count && s.distance > access->roads->slack) {
            step_around(&s, site, part, doors, distance);
        }
        s.ok = add_touched_doors(&s, site, doors);
        *distance = avd_min(*distance, s.distance);
    }
    avd_array_free(&s.touches);
    avd_array_free(&s.segments);
    return s.ok;
}
