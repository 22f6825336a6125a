/* Give each site a disc, of the largest weight less its own. Its cost is then, but for a constant,
 * the distance to the disc's far side, and a disc inside the hull of the others is never the
 * farthest. An octagon of extreme points stands in for that hull (Akl and Toussaint, 1978). */
#include "incremental/construct/construct.h"

enum {
    CORNERS = 8,
    BLOCK = 1 << 14,
    SAMPLES = 1 << 12 /* any discs will do for the octagon, and so many make it nearly the best */
};

/* A disc must lie inside by this part of the coordinates' size, far above their rounding. */
#define INSIDE_SLACK 1e-12

typedef struct octagon {
    const avd_points *points;
    double heaviest, slack;
    avd_point corners[CORNERS], inward[CORNERS]; /* of the sides that have a length */
    int count;
    avd_id *kept, *kept_counts; /* each block keeps its sites at its own start */
} octagon;

static void find_corners(const octagon *o, size_t stride, avd_point *corners) {
    const double slant = sqrt(0.5);
    const avd_point headings[CORNERS] = {{1, 0},  {slant, slant},   {0, 1},  {-slant, slant},
                                         {-1, 0}, {-slant, -slant}, {0, -1}, {slant, -slant}};
    for (int i = 0; i < CORNERS; i++) {
        double farthest = -INFINITY;
        corners[i] = o->points->places.items[0];
        for (size_t site = 0; site < o->points->places.count; site += stride) {
            const avd_point place = o->points->places.items[site];
            const double radius = o->heaviest - avd_points_weight(o->points, (avd_id)site);
            if (avd_dot(place, headings[i]) + radius > farthest) {
                farthest = avd_dot(place, headings[i]) + radius;
                corners[i] = avd_add(place, avd_scale(headings[i], radius));
            }
        }
    }
}

static void span_octagon(octagon *o) {
    double lightest = INFINITY;
    o->heaviest = o->points->weights.count ? -INFINITY : 0;
    for (size_t i = 0; i < o->points->weights.count; i++) {
        o->heaviest = avd_max(o->heaviest, o->points->weights.items[i]);
        lightest = avd_min(lightest, o->points->weights.items[i]);
    }
    avd_point corners[CORNERS];
    find_corners(o, o->points->places.count / SAMPLES | 1, corners);
    double size = 0x1p-60 + avd_max(o->heaviest - lightest, 0);
    for (int i = 0; i < CORNERS; i++) {
        const avd_point side = avd_sub(corners[(i + 1) % CORNERS], corners[i]);
        size += fabs(corners[i].x) + fabs(corners[i].y);
        if (!avd_same(side, (avd_point){0, 0})) {
            o->corners[o->count] = corners[i];
            o->inward[o->count++] = avd_scale((avd_point){-side.y, side.x}, 1 / avd_length(side));
        }
    }
    o->slack = INSIDE_SLACK * size;
}

static avd_status sift(void *context, size_t block, size_t worker) {
    (void)worker;
    const octagon *o = context;
    avd_id count = 0;
    for (size_t site = block * BLOCK; site < o->points->places.count && site / BLOCK == block;
         site++) {
        const avd_point place = o->points->places.items[site];
        double depth = o->count ? INFINITY : 0;
        for (int i = 0; i < o->count; i++) {
            depth = avd_min(depth, avd_dot(avd_sub(place, o->corners[i]), o->inward[i]));
        }
        o->kept[block * BLOCK + count] = (avd_id)site;
        count += depth <= o->heaviest - avd_points_weight(o->points, (avd_id)site) + o->slack;
    }
    o->kept_counts[block] = count;
    return AVD_OK;
}

bool avd_points_keep_hull(avd_points *points, size_t threads) {
    const size_t blocks = (points->places.count + BLOCK - 1) / BLOCK;
    octagon o = {.points = points,
                 .kept = avd_allocate(points->places.count + blocks, sizeof(avd_id))};
    if (!o.kept) {
        return false;
    }
    o.kept_counts = o.kept + points->places.count;
    span_octagon(&o);
    avd_parallel_for(threads, blocks, sift, &o);
    size_t count = 0;
    for (size_t block = 0; block < blocks; block++) {
        for (size_t i = 0; i < o.kept_counts[block]; i++) {
            o.kept[count++] = o.kept[block * BLOCK + i];
        }
    }
    const bool done = avd_points_select(points, o.kept, count, threads);
    free(o.kept);
    return done;
}
