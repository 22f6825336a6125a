/* How a network is stored.
 *
 *     line     o-----x-----x-----o-----x-----o       o node: a junction, or the end of a line
 *     links    |_________________|___________|       x bend
 *
 * A search sees only nodes and links. A position on a link is the length along its line. */
#ifndef AVD_TRAVEL_ROADS_NETWORK_H
#define AVD_TRAVEL_ROADS_NETWORK_H

#include "base/box_tree.h"
#include "base/error.h"
#include "base/parallel.h"
#include "travel/roads/chart.h"
#include "travel/roads/lines.h"

#include <avd/barriers.h>
#include <avd/finder.h>

/* Arrays of two hold what concerns the first end, or travel towards it, and then the last. */
typedef struct avd_road_link {
    uint32_t points[2], nodes[2];
    double pace[2];
    uint32_t line;          /* as the caller counts */
    uint32_t part;          /* or AVD_NONE */
    uint32_t first_overlap; /* or AVD_NONE */
    bool has_starts;
    bool has_twin[2]; /* another node lies at the same place */
} avd_road_link;

/* Two links that run on top of each other. */
typedef struct avd_road_overlap {
    uint32_t link, other;
    double from, to;             /* on the link, ascending */
    double other_from, other_to; /* the same two places on the other */
} avd_road_overlap;

struct avd_roads {
    atomic_size_t owners;
    avd_metric *metric;
    avd_box bounds;
    double slack;      /* lengths that differ by less were only rounded */
    double least_pace; /* turns the slack into a cost */
    double metre, min_part;

    /* For each point. */
    avd_point *points;
    double *positions;
    uint32_t *link_of; /* of the segment that starts there, if any */
    size_t point_count;

    AVD_ARRAY(avd_road_link) links; /* line by line */
    size_t node_count;
    AVD_ARRAY(double) part_lengths;
    uint32_t longest_part;
    AVD_ARRAY(avd_road_overlap) overlaps; /* each from both sides, ascending by link */
    avd_box_tree tree;                    /* of the segments */

    /* NULL, or what lies between places and roads, and a finder of the roads around it. */
    avd_barriers *barriers;
    avd_finder *approaches;
};

/* One more owner, who must call avd_roads_free(). `roads` may be NULL. */
avd_roads *avd_roads_share(const avd_roads *roads);

static inline const avd_road_link *avd_link_of(const avd_roads *roads, uint32_t segment) {
    return &roads->links.items[roads->link_of[segment]];
}

static inline double avd_link_end(const avd_roads *roads, const avd_road_link *link, int end) {
    return roads->positions[link->points[end]];
}

static inline double avd_link_length(const avd_roads *roads, const avd_road_link *link) {
    return avd_link_end(roads, link, 1) - avd_link_end(roads, link, 0);
}

/* Whether some point of a link is also a point of a road that it does not join there. */
static inline bool avd_link_is_doubled(const avd_road_link *link) {
    return link->first_overlap != AVD_NONE || link->has_twin[0] || link->has_twin[1];
}

/* One that only rounding parts from an end of the segment is that end. */
static inline double avd_position_at(const avd_roads *roads, uint32_t segment, double share) {
    const double from = roads->positions[segment], to = roads->positions[segment + 1];
    const double position = from + share * (to - from);
    return avd_min(position - from, to - position) > roads->slack ? position
           : share < 0.5                                          ? from
                                                                  : to;
}

/* The segment of a link that holds a position: the later one, at a bend. */
uint32_t avd_segment_at(const avd_roads *roads, const avd_road_link *link, double position);

/* Exact at the ends of the segment. */
static inline avd_point avd_point_on_segment(const avd_roads *roads, uint32_t segment,
                                             double position) {
    const double from = roads->positions[segment], to = roads->positions[segment + 1];
    return avd_point_at_share(roads->points + segment,
                              position < to ? (position - from) / (to - from) : 1);
}

/* Indexes the segments that have a length. Fails only for lack of memory. */
bool avd_index_segments(const avd_road_lines *lines, avd_box_tree *tree);

/* Gives the lines with a point wherever the rules join two, and with a line across each gap; or
 * NULL if they join none. Of the network it reads the metric, the bounds, the slack and the tree.
 */
avd_status avd_join_lines(const avd_roads *roads, const avd_road_lines *lines,
                          const avd_road_rules *rules, avd_monitor *monitor,
                          avd_road_lines **joined, avd_error *error);

/* The steps that follow, in order. They fail only for lack of memory. */
bool avd_link_lines(avd_roads *roads, const avd_road_lines *lines);
bool avd_find_parts(avd_roads *roads, double min_part);

avd_status avd_find_overlaps(avd_roads *roads, avd_monitor *monitor);

/* Calls `visit` once for each two segments whose boxes come within a length of each other, and
 * for some more, until it fails. */
typedef avd_status avd_pair_visit(void *context, uint32_t first, uint32_t second);
avd_status avd_visit_pairs(const avd_roads *roads, double within, avd_monitor *monitor,
                           avd_pair_visit *visit, void *context);

/* So many units of x and of y hold a length, anywhere on the network. */
avd_point avd_road_margin(const avd_roads *roads, double length);

#endif
