/* Numbers the nodes and cuts the lines into links. Points join if they are at one place and have
 * one number, or if any point there has none. Each side of a blocked point is a node of its own. */
#include "travel/roads/network.h"

#include "base/hash.h"
#include "metric/measure.h"

/* Of the first point at a place. */
enum {
    IS_SHARED = 1,
    JOINS_ALL = 2,
    HAS_TWINS = 4
};

typedef struct linker {
    avd_roads *roads;
    const avd_road_lines *lines;
    uint32_t *first_there; /* for each point, the first at its place */
    uint8_t *marks;
    avd_hash_table table;
    uint32_t *node_of; /* for the first point of each node, its number plus one */
} linker;

typedef struct point_key {
    const linker *linker;
    uint32_t point;
} point_key;

/* On the ground, longitudes a turn apart are one. Near the antimeridian the turn adds exactly. */
static avd_point place_of(const linker *l, uint32_t point) {
    avd_point p = l->lines->points.items[point];
    p.x += !l->roads->metric ? 0 : p.x <= -180 ? 360 : p.x > 180 ? -360 : 0;
    return p;
}

static bool has_place(const void *context, avd_id point) {
    const point_key *key = context;
    return avd_same(place_of(key->linker, key->point), place_of(key->linker, point));
}

static bool has_place_and_number(const void *context, avd_id point) {
    const point_key *key = context;
    const linker *l = key->linker;
    return l->first_there[point] == l->first_there[key->point] &&
           l->lines->nodes.items[point] == l->lines->nodes.items[key->point];
}

static bool find_places(linker *l) {
    if (!avd_hash_reset(&l->table, l->lines->points.count)) {
        return false;
    }
    for (uint32_t point = 0; point < l->lines->points.count; point++) {
        const uint32_t first = l->first_there[point] =
            avd_hash_intern(&l->table, avd_hash_point(place_of(l, point)), has_place,
                            &(point_key){l, point}, point);
        const avd_road_point own = avd_road_point_of(l->lines, point);
        const bool is_apart =
            own.delay == INFINITY || own.node != avd_road_point_of(l->lines, first).node;
        l->marks[first] |= (first != point ? IS_SHARED : 0) |
                           (own.node == AVD_ANY_NODE ? JOINS_ALL : 0) | (is_apart ? HAS_TWINS : 0);
    }
    return avd_hash_reset(&l->table, l->lines->nodes.count);
}

static uint32_t node_at(linker *l, uint32_t point) {
    const avd_road_point own = avd_road_point_of(l->lines, point);
    if (own.delay == INFINITY) {
        return (uint32_t)l->roads->node_count++;
    }
    uint32_t first = l->first_there[point];
    if ((l->marks[first] & (HAS_TWINS | JOINS_ALL)) == HAS_TWINS) {
        const uint64_t hash = avd_hash_point((avd_point){first, (double)own.node});
        first =
            avd_hash_intern(&l->table, hash, has_place_and_number, &(point_key){l, point}, point);
    }
    if (!l->node_of[first]) {
        l->node_of[first] = (uint32_t)++l->roads->node_count;
    }
    return l->node_of[first] - 1;
}

/* The link's share of the delays: half of those at its ends, and all of those between. */
static double delay_on(const linker *l, const avd_road_link *link) {
    double sum = 0;
    for (uint32_t p = link->points[0]; l->lines->delays.count && p <= link->points[1]; p++) {
        const double delay = l->lines->delays.items[p];
        sum += delay == INFINITY                              ? 0
               : p == link->points[0] || p == link->points[1] ? delay / 2
                                                              : delay;
    }
    return sum;
}

static bool add_link(linker *l, const avd_road_line *line, uint32_t first, uint32_t last) {
    avd_roads *roads = l->roads;
    avd_road_link link = {.points = {first, last}, .line = line->number, .first_overlap = AVD_NONE};
    const double length = avd_link_length(roads, &link);
    link.has_starts = !line->through_only && length > 0;
    for (int end = 0; end < 2; end++) {
        link.nodes[end] = node_at(l, link.points[end]);
        link.has_twin[end] = l->marks[l->first_there[link.points[end]]] & HAS_TWINS;
        link.pace[end] = line->pace[end] + (length > 0 ? delay_on(l, &link) / length : 0);
        roads->least_pace = avd_min(roads->least_pace, link.pace[end]);
    }
    return avd_array_push(&roads->links, link);
}

static bool cut_line(linker *l, const avd_road_line *line) {
    avd_roads *roads = l->roads;
    roads->positions[line->first] = 0;
    roads->link_of[line->last] = AVD_NONE;
    for (uint32_t first = line->first, p = first + 1; p <= line->last; p++) {
        roads->link_of[p - 1] = (uint32_t)roads->links.count;
        roads->positions[p] =
            roads->positions[p - 1] + avd_line_length(roads->metric, roads->points + p - 1, 2);
        if (p == line->last || l->marks[l->first_there[p]] & (IS_SHARED | HAS_TWINS)) {
            if (!add_link(l, line, first, p)) {
                return false;
            }
            first = p;
        }
    }
    return true;
}

bool avd_link_lines(avd_roads *roads, const avd_road_lines *lines) {
    const size_t count = roads->point_count = lines->points.count;
    linker l = {roads,
                lines,
                avd_allocate(count, sizeof(uint32_t)),
                calloc(count, 1),
                {0},
                calloc(count, sizeof(uint32_t))};
    roads->points = avd_duplicate(lines->points.items, count, sizeof *roads->points);
    roads->positions = avd_allocate(count, sizeof *roads->positions);
    roads->link_of = avd_allocate(count, sizeof *roads->link_of);
    roads->least_pace = INFINITY;
    bool ok = l.first_there && l.marks && l.node_of && roads->points && roads->positions &&
              roads->link_of && find_places(&l);
    for (size_t i = 0; ok && i < lines->lines.count; i++) {
        ok = cut_line(&l, &lines->lines.items[i]);
    }
    free(l.first_there);
    free(l.marks);
    free(l.node_of);
    avd_hash_free(&l.table);
    return ok;
}

uint32_t avd_segment_at(const avd_roads *roads, const avd_road_link *link, double position) {
    uint32_t low = link->points[0], high = link->points[1];
    while (high - low > 1) {
        const uint32_t middle = low + (high - low) / 2;
        *(roads->positions[middle] <= position ? &low : &high) = middle;
    }
    return low;
}
