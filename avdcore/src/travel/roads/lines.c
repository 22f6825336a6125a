/* Checks lines and stores them. A column that no line needs takes no room. */
#include "travel/roads/lines.h"

#include "base/error.h"

/* Paces and delays are multiplied by lengths and summed without overflow. */
#define LARGEST_PACE 1e50

avd_status avd_road_lines_create(avd_road_lines **lines, avd_error *error) {
    *lines = calloc(1, sizeof **lines);
    return *lines ? AVD_OK : avd_fail_memory(error);
}

void avd_road_lines_free(avd_road_lines *lines) {
    if (lines) {
        avd_array_free(&lines->lines);
        avd_array_free(&lines->points);
        avd_array_free(&lines->nodes);
        avd_array_free(&lines->delays);
        free(lines);
    }
}

static uint32_t open_line_start(const avd_road_lines *lines) {
    return lines->lines.count ? lines->lines.items[lines->lines.count - 1].last + 1 : 0;
}

static void keep_points(avd_road_lines *lines, size_t count) {
    lines->points.count = count;
    lines->nodes.count = lines->nodes.count ? count : 0;
    lines->delays.count = lines->delays.count ? count : 0;
}

bool avd_road_lines_extend(avd_road_lines *lines, avd_road_point point) {
    if (lines->points.count > open_line_start(lines)) {
        const avd_road_point last = avd_road_point_of(lines, lines->points.count - 1);
        if (avd_same(last.at, point.at) && last.node == point.node) {
            point.delay = avd_max(point.delay, last.delay);
            keep_points(lines, lines->points.count - 1);
        }
    }
    const size_t at = lines->points.count;
    const bool has_nodes = lines->nodes.count || point.node != AVD_ANY_NODE;
    const bool has_delays = lines->delays.count || point.delay != 0;
    if (!avd_array_reserve(&lines->nodes, has_nodes ? at + 1 : 0) ||
        !avd_array_reserve(&lines->delays, has_delays ? at + 1 : 0) ||
        !avd_array_push(&lines->points, point.at)) {
        return false;
    }
    for (size_t *i = &lines->nodes.count; has_nodes && *i <= at; ++*i) {
        lines->nodes.items[*i] = *i == at ? point.node : AVD_ANY_NODE;
    }
    for (size_t *i = &lines->delays.count; has_delays && *i <= at; ++*i) {
        lines->delays.items[*i] = *i == at ? point.delay : 0;
    }
    return true;
}

bool avd_road_lines_close(avd_road_lines *lines, avd_road_line like) {
    like.first = open_line_start(lines);
    if (lines->points.count < like.first + 2U) {
        keep_points(lines, like.first);
        return true;
    }
    like.last = (uint32_t)lines->points.count - 1;
    return avd_array_push(&lines->lines, like);
}

static bool is_pace(double pace) {
    return pace >= 1 / LARGEST_PACE && (pace <= LARGEST_PACE || pace == INFINITY);
}

static avd_status check(const avd_road_lines *lines, const avd_road *road, avd_error *error) {
    if (road->count > AVD_MAX_ROAD_POINTS - lines->points.count || lines->added == AVD_NONE) {
        return avd_fail(error, AVD_ERROR_LIMIT, "the roads have more than %u points",
                        AVD_MAX_ROAD_POINTS);
    }
    if (road->count && !road->points) {
        return avd_fail(error, AVD_ERROR_ARGUMENT, "the road's points are missing");
    }
    if (!is_pace(road->forward) || !is_pace(road->backward)) {
        return avd_fail(error, AVD_ERROR_ARGUMENT,
                        "a unit of the road's length must cost from %g to %g, not %g",
                        1 / LARGEST_PACE, LARGEST_PACE,
                        is_pace(road->forward) ? road->backward : road->forward);
    }
    for (size_t i = 0; i < road->count; i++) {
        const avd_point p = road->points[i];
        if (!(fabs(p.x) <= AVD_MAX_COORDINATE && fabs(p.y) <= AVD_MAX_COORDINATE)) {
            return avd_fail(error, AVD_ERROR_ARGUMENT,
                            "the coordinate (%g, %g) is not a finite number up to %g", p.x, p.y,
                            AVD_MAX_COORDINATE);
        }
        if (road->delays && road->delays[i] != 0 && !is_pace(road->delays[i])) {
            return avd_fail(error, AVD_ERROR_ARGUMENT, "a delay must be from 0 to %g, not %g",
                            LARGEST_PACE, road->delays[i]);
        }
    }
    return AVD_OK;
}

static bool store(avd_road_lines *lines, const avd_road *road) {
    const bool is_open = isfinite(road->forward) || isfinite(road->backward);
    for (size_t i = 0; is_open && i < road->count; i++) {
        const avd_road_point point = {{avd_flush(road->points[i].x), avd_flush(road->points[i].y)},
                                      road->nodes ? road->nodes[i] : AVD_ANY_NODE,
                                      road->delays ? road->delays[i] : 0};
        if (!avd_road_lines_extend(lines, point)) {
            return false;
        }
    }
    return avd_road_lines_close(lines, (avd_road_line){.number = lines->added,
                                                       .through_only = road->through_only,
                                                       .pace = {road->backward, road->forward}});
}

avd_status avd_road_lines_add(avd_road_lines *lines, const avd_road *road, avd_error *error) {
    avd_road given = avd_default_road();
    if (!avd_struct_read(&given, road)) {
        return avd_fail(error, AVD_ERROR_ARGUMENT, "a road must start from avd_default_road()");
    }
    const avd_status status = check(lines, &given, error);
    if (status != AVD_OK) {
        return status;
    }
    if (!store(lines, &given)) {
        keep_points(lines, open_line_start(lines));
        return avd_fail_memory(error);
    }
    lines->added++;
    return AVD_OK;
}
