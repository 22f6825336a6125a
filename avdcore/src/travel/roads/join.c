/* Joins lines that share no point: an end to each other line within the gap, and crossing lines to
 * each other. Both get a point at the place, and a gap gets a line that nobody starts on. */
#include "travel/roads/network.h"

#include "base/sort.h"

/* In metres: the default gap, and the most across which a line is joined to itself. */
#define DEFAULT_GAP 1e-3
#define TOUCHING_GAP 1e-2

/* Joints for each point, beyond a base, at which the rules are surely a mistake. */
#define MOST_JOINTS_EACH 8
#define BASE_JOINTS 2000000

/* A point that a segment gains. */
typedef struct insertion {
    uint32_t segment;
    double share;
    avd_point at;
} insertion;

/* Where a segment is nearest to the end of a line. */
typedef struct approach {
    uint32_t end, line, segment;
    double share, distance;
} approach;

typedef struct joiner {
    const avd_roads *roads;
    const avd_road_lines *lines;
    double gap, touching_gap;
    bool joins_crossings;
    uint32_t *line_of; /* each point */
    AVD_ARRAY(insertion) insertions;
    AVD_ARRAY(approach) approaches;
} joiner;

static const avd_road_line *line_at(const joiner *j, uint32_t point) {
    return &j->lines->lines.items[j->line_of[point]];
}

static bool is_end(const joiner *j, uint32_t point) {
    return point == line_at(j, point)->first || point == line_at(j, point)->last;
}

/* A share that only rounding parts from an end is that end. */
static approach approach_of(const joiner *j, uint32_t point, uint32_t segment) {
    const avd_point *points = j->lines->points.items;
    const avd_local_chart chart = avd_local_chart_at(j->roads->metric, points[point]);
    avd_point ends[2];
    avd_chart_segment(&chart, points + segment, ends);
    const double share = avd_foot_share((avd_point){0, 0}, ends[0], ends[1]);
    const avd_point foot = avd_point_at_share(ends, share);
    const bool is_inside = avd_length(avd_sub(foot, ends[share > 0.5])) > j->roads->slack;
    return (approach){point, j->line_of[segment], segment, is_inside ? share : share > 0.5,
                      avd_length(foot)};
}

static bool is_joined(const joiner *j, uint32_t point, uint32_t other) {
    const avd_road_point a = avd_road_point_of(j->lines, point);
    const avd_road_point b = avd_road_point_of(j->lines, other);
    return avd_same(a.at, b.at) &&
           (a.node == b.node || a.node == AVD_ANY_NODE || b.node == AVD_ANY_NODE);
}

/* Under the rule for crossings, a bend that touches a line joins it as an end does. */
static bool note_approach(joiner *j, uint32_t point, uint32_t segment) {
    const bool is_own = j->line_of[point] == j->line_of[segment];
    const double gap = !is_end(j, point) ? 0 : is_own ? j->touching_gap : j->gap;
    if ((gap == 0 && !j->joins_crossings) || point == segment || point == segment + 1 ||
        avd_road_point_of(j->lines, point).delay == INFINITY) {
        return true;
    }
    if (is_joined(j, point, segment) || is_joined(j, point, segment + 1)) {
        /* This only keeps the end from being joined to the same line again nearby. */
        return gap <= j->touching_gap ||
               avd_array_push(&j->approaches,
                              (approach){point, j->line_of[segment], AVD_NONE, 0, -1});
    }
    const approach found = approach_of(j, point, segment);
    return found.distance > gap + j->roads->slack || avd_array_push(&j->approaches, found);
}

static bool note_crossing(joiner *j, uint32_t first, uint32_t second) {
    const avd_point *a = j->lines->points.items + first, *b = j->lines->points.items + second;
    double shares[2];
    if (!avd_segments_cross(a, b, &shares[0]) || !avd_segments_cross(b, a, &shares[1])) {
        return true;
    }
    const avd_point at = avd_point_at_share(a, shares[0]);
    return avd_array_push(&j->insertions, (insertion){first, shares[0], at}) &&
           avd_array_push(&j->insertions, (insertion){second, shares[1], at});
}

static avd_status note_pair(void *context, uint32_t first, uint32_t second) {
    joiner *j = context;
    if (j->insertions.count + j->approaches.count >
        BASE_JOINTS + MOST_JOINTS_EACH * j->lines->points.count) {
        return AVD_ERROR_LIMIT;
    }
    return note_approach(j, first, second) && note_approach(j, first + 1, second) &&
                   note_approach(j, second, first) && note_approach(j, second + 1, first) &&
                   (!j->joins_crossings || note_crossing(j, first, second))
               ? AVD_OK
               : AVD_ERROR_MEMORY;
}

static inline bool approach_precedes(const approach *a, const approach *b, const void *context) {
    (void)context;
    return a->end != b->end     ? a->end < b->end
           : a->line != b->line ? a->line < b->line
                                : a->distance < b->distance;
}

static inline bool insertion_precedes(const insertion *a, const insertion *b, const void *context) {
    (void)context;
    return a->segment != b->segment ? a->segment < b->segment : a->share < b->share;
}

AVD_DEFINE_SORT(sort_approaches, approach, approach_precedes)
AVD_DEFINE_SORT(sort_insertions, insertion, insertion_precedes)

/* The point of the other line. One that is new and touches the end is the end itself. */
static avd_road_point landing_of(const joiner *j, const approach *a) {
    const avd_point *points = j->lines->points.items;
    if (a->share == 0 || a->share == 1) {
        return avd_road_point_of(j->lines, a->segment + (a->share == 1));
    }
    const bool touches = a->distance <= j->roads->slack;
    return (avd_road_point){touches ? points[a->end]
                                    : avd_point_at_share(points + a->segment, a->share),
                            AVD_ANY_NODE, 0};
}

/* Keeps each end's nearest approach to each line, unless the two are joined already. */
static bool choose_approaches(joiner *j) {
    approach *list = j->approaches.items, last = {AVD_NONE, 0, 0, 0, 0};
    bool ok = sort_approaches(list, j->approaches.count, NULL);
    size_t kept = 0;
    for (size_t i = 0; ok && i < j->approaches.count; i++) {
        const bool is_first = list[i].end != last.end || list[i].line != last.line;
        last = list[i];
        if (is_first && last.segment != AVD_NONE) {
            list[kept++] = last;
            ok = last.share == 0 || last.share == 1 ||
                 avd_array_push(&j->insertions,
                                (insertion){last.segment, last.share, landing_of(j, &last).at});
        }
    }
    j->approaches.count = kept;
    return ok && sort_insertions(j->insertions.items, j->insertions.count, NULL);
}

static bool copy_lines(const joiner *j, avd_road_lines *joined) {
    size_t next = 0;
    bool ok = avd_array_reserve(&joined->points, j->lines->points.count + j->insertions.count +
                                                     2 * j->approaches.count);
    for (uint32_t point = 0; ok && point < j->lines->points.count; point++) {
        ok = avd_road_lines_extend(joined, avd_road_point_of(j->lines, point));
        for (; ok && next < j->insertions.count && j->insertions.items[next].segment == point;
             next++) {
            ok = avd_road_lines_extend(
                joined, (avd_road_point){j->insertions.items[next].at, AVD_ANY_NODE, 0});
        }
        if (ok && point == line_at(j, point)->last) {
            ok = avd_road_lines_close(joined, *line_at(j, point));
        }
    }
    return ok;
}

static bool bridge_gap(const joiner *j, const approach *a, avd_road_lines *joined) {
    avd_road_line like = *line_at(j, a->end);
    like.through_only = true;
    like.pace[0] = like.pace[1] = avd_min(like.pace[0], like.pace[1]);
    avd_road_point end = avd_road_point_of(j->lines, a->end), landing = landing_of(j, a);
    end.delay = 0;
    landing.delay = landing.delay == INFINITY ? INFINITY : 0;
    return avd_road_lines_extend(joined, end) && avd_road_lines_extend(joined, landing) &&
           avd_road_lines_close(joined, like);
}

static avd_status join(joiner *j, avd_monitor *monitor, avd_road_lines **joined) {
    for (uint32_t i = 0; i < j->lines->lines.count; i++) {
        for (uint32_t p = j->lines->lines.items[i].first; p <= j->lines->lines.items[i].last; p++) {
            j->line_of[p] = i;
        }
    }
    const avd_status status =
        avd_visit_pairs(j->roads, j->gap + j->roads->slack, monitor, note_pair, j);
    if (status != AVD_OK || !choose_approaches(j)) {
        return status != AVD_OK ? status : AVD_ERROR_MEMORY;
    }
    if (j->insertions.count + j->approaches.count == 0) {
        return AVD_OK;
    }
    if (j->lines->points.count + j->insertions.count + 2 * j->approaches.count >
        AVD_MAX_ROAD_POINTS) {
        return AVD_ERROR_LIMIT;
    }
    bool ok = avd_road_lines_create(joined, NULL) == AVD_OK && copy_lines(j, *joined);
    for (size_t i = 0; ok && i < j->approaches.count; i++) {
        ok = bridge_gap(j, &j->approaches.items[i], *joined);
    }
    return ok ? AVD_OK : AVD_ERROR_MEMORY;
}

avd_status avd_join_lines(const avd_roads *roads, const avd_road_lines *lines,
                          const avd_road_rules *rules, avd_monitor *monitor,
                          avd_road_lines **joined, avd_error *error) {
    const double touching = TOUCHING_GAP * rules->metre;
    const double gap = rules->gap < 0 ? DEFAULT_GAP * rules->metre : rules->gap;
    if (gap == 0 && !rules->join_crossings) {
        return AVD_OK;
    }
    joiner j = {.roads = roads,
                .lines = lines,
                .gap = gap,
                .touching_gap = avd_min(gap, touching),
                .joins_crossings = rules->join_crossings,
                .line_of = avd_allocate(lines->points.count, sizeof(uint32_t))};
    const avd_status status = j.line_of ? join(&j, monitor, joined) : AVD_ERROR_MEMORY;
    free(j.line_of);
    avd_array_free(&j.insertions);
    avd_array_free(&j.approaches);
    return status != AVD_ERROR_LIMIT
               ? status
               : avd_fail(error, status,
                          "a gap of %g%s would join each road to too many others; choose a "
                          "smaller one",
                          gap, rules->join_crossings ? ", with the crossings," : "");
}
