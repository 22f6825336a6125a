/* How lines are stored before they are joined. Segment i runs from point i to point i + 1. */
#ifndef AVD_TRAVEL_ROADS_LINES_H
#define AVD_TRAVEL_ROADS_LINES_H

#include "base/span.h"

#include <avd/roads.h>

/* The number of a point that was given none. It joins every other at its place. */
#define AVD_ANY_NODE INT64_MIN

typedef struct avd_road_line {
    uint32_t first, last; /* points */
    uint32_t number;      /* as the caller counts */
    bool through_only;
    double pace[2]; /* against the line and along it; INFINITY if closed */
} avd_road_line;

struct avd_road_lines {
    AVD_ARRAY(avd_road_line) lines;
    avd_point_array points;
    /* Each is empty while no line has any. */
    AVD_ARRAY(int64_t) nodes;
    AVD_ARRAY(double) delays;
    uint32_t added; /* those without length too */
};

typedef struct avd_road_point {
    avd_point at;
    int64_t node;
    double delay;
} avd_road_point;

static inline avd_road_point avd_road_point_of(const avd_road_lines *lines, size_t point) {
    return (avd_road_point){lines->points.items[point],
                            lines->nodes.count ? lines->nodes.items[point] : AVD_ANY_NODE,
                            lines->delays.count ? lines->delays.items[point] : 0};
}

/* A line is written by adding its points, and then closing it like another. A repeated point is
 * dropped, and so is a line that is left with one. Both fail only for lack of memory. */
bool avd_road_lines_extend(avd_road_lines *lines, avd_road_point point);
bool avd_road_lines_close(avd_road_lines *lines, avd_road_line like);

#endif
