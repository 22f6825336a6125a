/* The index of segments, the pairs in it that are near each other, and those that overlap. */
#include "travel/roads/network.h"

#include "base/sort.h"

#define FANOUT AVD_BOX_TREE_FANOUT
#define PAIRS_PER_CHECK 65536

/* Overlaps for each segment, beyond a base, at which the lines are a heap of duplicates. */
#define MOST_OVERLAPS_EACH 16
#define BASE_OVERLAPS 1000000

typedef struct segment_list {
    const avd_point *points;
    uint32_t *segments;
} segment_list;

static avd_box segment_box(const void *context, size_t item) {
    const segment_list *list = context;
    return avd_box_of(list->points + list->segments[item], 2);
}

bool avd_index_segments(const avd_road_lines *lines, avd_box_tree *tree) {
    const segment_list list = {lines->points.items,
                               avd_allocate(lines->points.count, sizeof(uint32_t))};
    size_t count = 0;
    for (size_t i = 0; list.segments && i < lines->lines.count; i++) {
        for (uint32_t p = lines->lines.items[i].first; p < lines->lines.items[i].last; p++) {
            list.segments[count] = p;
            count += !avd_same(list.points[p], list.points[p + 1]);
        }
    }
    const bool ok = list.segments && avd_box_tree_build(tree, count, segment_box, &list);
    for (size_t i = 0; ok && i < count; i++) {
        tree->items[i] = list.segments[tree->items[i]];
    }
    free(list.segments);
    return ok;
}

avd_point avd_road_margin(const avd_roads *roads, double length) {
    const avd_point highest = {0, avd_max(-roads->bounds.ymin, roads->bounds.ymax)};
    const double across = avd_local_chart_at(roads->metric, highest).scale.x;
    const double up = avd_local_chart_at(roads->metric, (avd_point){0, 0}).scale.y;
    return (avd_point){length / avd_max(across, DBL_MIN), length / up};
}

typedef struct pairing {
    const avd_box_tree *tree;
    avd_point margin;
    avd_monitor *monitor;
    avd_pair_visit *visit;
    void *context;
    size_t steps, items_done;
    avd_status status;
} pairing;

/* The nodes of a level from `first` on, against those from `second` on. */
static void pair_siblings(pairing *p, int level, size_t first, size_t second) {
    const avd_box *boxes = p->tree->boxes + p->tree->level_start[level];
    const size_t count = p->tree->level_start[level + 1] - p->tree->level_start[level];
    const size_t end = second + FANOUT < count ? second + FANOUT : count;
    p->items_done = level == 0 && first == second ? first : p->items_done;
    if (++p->steps % PAIRS_PER_CHECK == 0 &&
        !avd_monitor_continue(p->monitor, 0,
                              (double)p->items_done / (double)p->tree->level_start[1])) {
        p->status = AVD_ERROR_CANCELLED;
    }
    for (size_t i = first; i < first + FANOUT && i < count; i++) {
        const avd_box grown = {boxes[i].xmin - p->margin.x, boxes[i].ymin - p->margin.y,
                               boxes[i].xmax + p->margin.x, boxes[i].ymax + p->margin.y};
        for (size_t j = first == second ? i + (level == 0) : second; j < end; j++) {
            if (!avd_boxes_meet(grown, boxes[j]) || p->status != AVD_OK) {
                continue;
            }
            if (level > 0) {
                pair_siblings(p, level - 1, i * FANOUT, j * FANOUT);
            } else {
                p->status = p->visit(p->context, p->tree->items[i], p->tree->items[j]);
            }
        }
    }
}

avd_status avd_visit_pairs(const avd_roads *roads, double within, avd_monitor *monitor,
                           avd_pair_visit *visit, void *context) {
    pairing p = {&roads->tree, avd_road_margin(roads, within), monitor, visit, context, 0, 0,
                 AVD_OK};
    pair_siblings(&p, roads->tree.top, 0, 0);
    return p.status;
}

/* A quick test, in units of the coordinates, that most pairs fail. */
static bool may_overlap(const avd_point *a, const avd_point *b, double margin) {
    const avd_point u = avd_sub(a[1], a[0]), v = avd_sub(b[1], b[0]);
    if (fabs(avd_cross(u, v)) > 4 * margin * (fabs(u.x) + fabs(u.y) + fabs(v.x) + fabs(v.y))) {
        return false;
    }
    return avd_foot_share(b[0], a[0], a[1]) != avd_foot_share(b[1], a[0], a[1]);
}

static bool add_overlap(avd_roads *roads, uint32_t segment, uint32_t other) {
    const avd_local_chart chart = avd_local_chart_at(roads->metric, roads->points[segment]);
    avd_point a[2], b[2];
    avd_chart_segment(&chart, roads->points + segment, a);
    avd_chart_segment(&chart, roads->points + other, b);
    const avd_approach shared = avd_approach_of(a, b, roads->slack);
    const avd_road_overlap overlap = {
        roads->link_of[segment],
        roads->link_of[other],
        avd_position_at(roads, segment, shared.from),
        avd_position_at(roads, segment, shared.to),
        avd_position_at(roads, other,
                        avd_foot_share(avd_point_at_share(a, shared.from), b[0], b[1])),
        avd_position_at(roads, other,
                        avd_foot_share(avd_point_at_share(a, shared.to), b[0], b[1]))};
    if (shared.distance > roads->slack || overlap.to - overlap.from <= 4 * roads->slack) {
        return true;
    }
    return avd_array_push(&roads->overlaps, overlap);
}

typedef struct overlap_search {
    avd_roads *roads;
    double margin;
} overlap_search;

static avd_status note_overlap(void *context, uint32_t first, uint32_t second) {
    const overlap_search *search = context;
    avd_roads *roads = search->roads;
    if (!may_overlap(roads->points + first, roads->points + second, search->margin) ||
        !avd_link_of(roads, first)->has_starts || !avd_link_of(roads, second)->has_starts) {
        return AVD_OK;
    }
    if (roads->overlaps.count > BASE_OVERLAPS + MOST_OVERLAPS_EACH * roads->point_count) {
        return AVD_ERROR_LIMIT;
    }
    return add_overlap(roads, first, second) && add_overlap(roads, second, first)
               ? AVD_OK
               : AVD_ERROR_MEMORY;
}

static inline bool overlap_precedes(const avd_road_overlap *a, const avd_road_overlap *b,
                                    const void *context) {
    (void)context;
    return a->link != b->link     ? a->link < b->link
           : a->other != b->other ? a->other < b->other
                                  : a->from < b->from;
}

AVD_DEFINE_SORT(sort_overlaps, avd_road_overlap, overlap_precedes)

static bool continues(const avd_road_overlap *last, const avd_road_overlap *next, double slack) {
    return last->link == next->link && last->other == next->other &&
           fabs(last->to - next->from) <= slack &&
           fabs(last->other_to - next->other_from) <= slack &&
           (last->other_from < last->other_to) == (next->other_from < next->other_to);
}

static void merge_overlaps(avd_roads *roads) {
    avd_road_overlap *list = roads->overlaps.items;
    size_t kept = 0;
    for (size_t i = 0; i < roads->overlaps.count; i++) {
        if (kept && continues(&list[kept - 1], &list[i], roads->slack)) {
            list[kept - 1].to = list[i].to;
            list[kept - 1].other_to = list[i].other_to;
        } else {
            list[kept++] = list[i];
        }
    }
    for (size_t i = roads->overlaps.count = kept; i-- > 0;) {
        roads->links.items[list[i].link].first_overlap = (uint32_t)i;
    }
}

avd_status avd_find_overlaps(avd_roads *roads, avd_monitor *monitor) {
    overlap_search search = {roads, avd_road_margin(roads, roads->slack).x};
    const avd_status status = avd_visit_pairs(roads, roads->slack, monitor, note_overlap, &search);
    if (status != AVD_OK || !sort_overlaps(roads->overlaps.items, roads->overlaps.count, NULL)) {
        return status != AVD_OK ? status : AVD_ERROR_MEMORY;
    }
    merge_overlaps(roads);
    return AVD_OK;
}
