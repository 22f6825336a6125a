/* The frame is cut into tiles. The k sites whose highest cost in a tile is lowest put a ceiling on
 * the k-th cost there, and a site that is above every ceiling all over the frame takes no part. */
#include "incremental/construct/construct.h"

enum {
    TILES = 8, /* along each side */
    WHOLE = TILES * TILES
};

/* The ceiling is raised by this part of the costs' size, which is far above their rounding. */
#define CEILING_SLACK 1e-9

static double cost_at(const avd_points *points, size_t site, double dx, double dy, double slack) {
    const double weight = avd_points_weight(points, (avd_id)site);
    const double distance = avd_points_distance(points, (avd_point){dx, dy});
    return distance - weight + slack * (distance + fabs(weight));
}

static double highest_cost(const avd_points *points, size_t site, avd_box box) {
    const avd_point p = points->places.items[site];
    return cost_at(points, site, avd_max(p.x - box.xmin, box.xmax - p.x),
                   avd_max(p.y - box.ymin, box.ymax - p.y), CEILING_SLACK);
}

static double lowest_cost(const avd_points *points, size_t site, avd_box box) {
    const avd_point p = points->places.items[site];
    return cost_at(points, site, p.x - avd_clamp(p.x, box.xmin, box.xmax),
                   p.y - avd_clamp(p.y, box.ymin, box.ymax), -CEILING_SLACK);
}

/* `lowest` holds the `order` lowest costs so far, ascending. */
static void offer(double *lowest, size_t order, double cost) {
    size_t i = order;
    for (; i > 0 && lowest[i - 1] > cost; i--) {
        if (i < order) {
            lowest[i] = lowest[i - 1];
        }
    }
    if (i < order) {
        lowest[i] = cost;
    }
}

static double find_ceiling(const avd_points *points, avd_box frame, size_t order, double *lowest) {
    const avd_point size = {(frame.xmax - frame.xmin) / TILES, (frame.ymax - frame.ymin) / TILES};
    for (size_t i = 0; i < (WHOLE + 1) * order; i++) {
        lowest[i] = INFINITY;
    }
    for (size_t site = 0; site < points->places.count; site++) {
        const avd_point p = points->places.items[site];
        const int column = (int)avd_clamp((p.x - frame.xmin) / size.x, 0, TILES - 1);
        const int row = (int)avd_clamp((p.y - frame.ymin) / size.y, 0, TILES - 1);
        const avd_box tile = {frame.xmin + column * size.x, frame.ymin + row * size.y,
                              frame.xmin + (column + 1) * size.x, frame.ymin + (row + 1) * size.y};
        offer(lowest + (size_t)(row * TILES + column) * order, order,
              highest_cost(points, site, tile));
        offer(lowest + WHOLE * order, order, highest_cost(points, site, frame));
    }
    double ceiling = -INFINITY;
    for (size_t tile = 0; tile < WHOLE; tile++) {
        ceiling = avd_max(ceiling, lowest[(tile + 1) * order - 1]);
    }
    return avd_min(ceiling, lowest[(WHOLE + 1) * order - 1]);
}

/* Judged by a sample, since the answer only decides whether the search is worth its time. */
static bool holds_most(const avd_points *points, avd_box frame) {
    size_t inside = 0, seen = 0;
    for (size_t i = 0; i < points->places.count; i += points->places.count / 256 + 1, seen++) {
        inside += avd_box_holds(frame, points->places.items[i]);
    }
    return 4 * inside >= 3 * seen;
}

bool avd_points_keep_window(avd_points *points, avd_box frame, size_t order, size_t threads) {
    if (holds_most(points, frame)) {
        return true;
    }
    double *lowest = avd_allocate((WHOLE + 1) * order, sizeof *lowest);
    avd_id *kept = avd_allocate(points->places.count, sizeof *kept);
    bool done = lowest && kept;
    if (done) {
        const double ceiling = find_ceiling(points, frame, order, lowest);
        size_t count = 0;
        for (size_t site = 0; site < points->places.count; site++) {
            kept[count] = (avd_id)site;
            count += lowest_cost(points, site, frame) <= ceiling;
        }
        done = avd_points_select(points, kept, count, threads);
    }
    free(lowest);
    free(kept);
    return done;
}
