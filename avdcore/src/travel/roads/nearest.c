/* Branch and bound in the tree of segments, and the nearest road points of a place. */
#include "travel/roads/nearest.h"

#define FANOUT AVD_BOX_TREE_FANOUT

static void probe_siblings(avd_road_probe *p, int level, size_t first) {
    const avd_box_tree *tree = &p->roads->tree;
    const size_t left = tree->level_start[level + 1] - tree->level_start[level] - first;
    const size_t count = left < FANOUT ? left : FANOUT;
    double distances[FANOUT] = {INFINITY};
    for (size_t i = 0; i < count; i++) {
        distances[i] = avd_chart_box_distance(&p->chart, p->half,
                                              tree->boxes[tree->level_start[level] + first + i]);
    }
    for (size_t turn = 0; turn < count; turn++) {
        size_t best = 0;
        for (size_t i = 1; i < count; i++) {
            best = distances[i] < distances[best] ? i : best;
        }
        if (distances[best] > p->limit + 2 * p->roads->slack) {
            return;
        }
        distances[best] = INFINITY;
        if (level > 0) {
            probe_siblings(p, level - 1, (first + best) * FANOUT);
        } else if (avd_link_of(p->roads, tree->items[first + best])->has_starts) {
            p->visit(p, tree->items[first + best]);
        }
    }
}

void avd_probe_roads(avd_road_probe *probe) {
    probe_siblings(probe, probe->roads->tree.top, 0);
}

static avd_road_foot foot_on(const avd_roads *roads, uint32_t segment, double share) {
    const avd_road_link *link = avd_link_of(roads, segment);
    const double position = avd_position_at(roads, segment, share);
    const int end = position > avd_link_end(roads, link, 0);
    return (avd_road_foot){roads->link_of[segment],
                           position == avd_link_end(roads, link, end) ? link->nodes[end] : AVD_NONE,
                           position};
}

static bool is_listed(const avd_road_feet *feet, avd_road_foot foot) {
    for (const avd_road_foot *f = feet->list; f < feet->list + feet->count; f++) {
        if (foot.node != AVD_NONE ? f->node == foot.node
                                  : f->link == foot.link && f->position == foot.position) {
            return true;
        }
    }
    return false;
}

static void note_foot(avd_road_probe *p, uint32_t segment) {
    avd_road_feet *feet = p->context;
    avd_point ends[2];
    avd_chart_segment(&p->chart, p->roads->points + segment, ends);
    const avd_approach contact = avd_approach_with_origin(&p->chart, ends);
    if (contact.distance > p->limit + p->roads->slack) {
        return;
    }
    feet->count = contact.distance < feet->distance - p->roads->slack ? 0 : feet->count;
    p->limit = feet->distance = avd_min(feet->distance, contact.distance);
    const avd_road_foot foot = foot_on(p->roads, segment, contact.from);
    if (feet->count < AVD_MOST_FEET && !is_listed(feet, foot)) {
        feet->list[feet->count++] = foot;
    }
}

static void find_within(const avd_roads *roads, avd_point place, double limit,
                        avd_road_feet *feet) {
    avd_road_probe probe = {.roads = roads,
                            .chart = avd_local_chart_at(roads->metric, place),
                            .limit = limit,
                            .visit = note_foot,
                            .context = feet};
    avd_probe_roads(&probe);
}

double avd_step_around(const avd_roads *roads, avd_point place, avd_point *foot) {
    avd_id all;
    double length;
    return avd_finder_rank(roads->approaches, place, 1, &all, &length)
               ? avd_finder_distance(roads->approaches, all, place, foot) +
                     avd_finder_snap(roads->approaches, place)
               : INFINITY;
}

void avd_find_feet(const avd_road_access *access, avd_point place, avd_road_feet *feet) {
    const avd_roads *roads = access->roads;
    feet->distance = INFINITY;
    feet->count = 0;
    if (!roads->approaches) {
        find_within(roads, place, access->snap, feet);
        return;
    }
    avd_point foot = place;
    const double step = avd_step_around(roads, place, &foot);
    if (step < INFINITY && step <= access->snap) {
        find_within(roads, foot, INFINITY, feet);
        feet->distance = step;
    }
}
