/* Two thirds of the points, around their median, are taken to be sound; they give the radius. A
 * point that lies several radii out is a stray if undoing a common slip brings it home, unless many
 * points lie as far out for no such reason. Without a slip to explain them, only a few points
 * beyond a wide gap are strays. So a layer that truly spans the world has none. */
#include "analysis/strays.h"

#include "base/plane.h"
#include "base/sort.h"

enum {
    SAMPLE = 1001,    /* points from which the middle and the radius are taken */
    FEWEST_SOUND = 3, /* points that can show where a layer lies */
    /* So many far points may be true outposts, such as islands, in a layer that is not wide. */
    OUTPOSTS = 4
};

#define EARTH_RADIUS 6371e3 /* metres; only ratios matter, so any globe will do */

/* A point is far beyond this many radii, and these metres: a town's layer may have a row or two
 * in the next town. */
#define FAR_RADII 3
#define FAR_METRES 100e3

/* Undoing a slip must cut the distance to the first share. Where the point then is still far, it
 * must cut it to the second, which chance hardly does. */
#define HOME_SHARE (1.0 / 3)
#define SURE_SHARE 0.1

/* A point is as far out as another from this share of its distance. */
#define AS_FAR 0.75

/* For strays without a known slip: the ratio of the distances on the two sides of the gap, the
 * least distance in metres, and their greatest share of the points. */
#define GAP_RATIO 5
#define GAP_METRES 500e3
#define GAP_SHARE 0.05

typedef struct spread {
    double degrees, metres; /* in one unit */
    avd_point middle;
    double reach; /* metres from the middle, beyond which a point is far */
} spread;

AVD_DEFINE_SORT_BY(sort_by_distance, avd_stray, metres)
AVD_DEFINE_SORT_BY(sort_by_index, avd_stray, index)

static bool is_zero(avd_point p) {
    return p.x == 0 && p.y == 0;
}

static double metres_out(const spread *s, avd_point p) {
    if (s->degrees == 0) {
        return avd_length(avd_sub(p, s->middle)) * s->metres;
    }
    const double unit = s->degrees * AVD_RADIANS;
    const avd_point half = avd_scale(avd_sub(p, s->middle), unit / 2);
    const double haversine =
        pow(sin(half.y), 2) + cos(p.y * unit) * cos(s->middle.y * unit) * pow(sin(half.x), 2);
    return 2 * EARTH_RADIUS * asin(sqrt(avd_clamp(haversine, 0, 1)));
}

/* The way along a meridian and the equator is no shorter, and settles most points quickly. */
static bool is_far(const spread *s, avd_point p) {
    const double steps = fabs(p.x - s->middle.x) + fabs(p.y - s->middle.y);
    const double unit = s->degrees == 0 ? s->metres : s->degrees * AVD_RADIANS * EARTH_RADIUS;
    return steps * unit > s->reach && metres_out(s, p) > s->reach;
}

/* Takes points evenly from those that are not 0,0. */
static size_t take_sample(const avd_point *points, size_t count, avd_point *sample) {
    size_t usable = 0, taken = 0;
    for (size_t i = 0; i < count; i++) {
        usable += !is_zero(points[i]);
    }
    const size_t step = usable / SAMPLE + 1;
    for (size_t i = 0, seen = 0; i < count; i++) {
        if (!is_zero(points[i]) && seen++ % step == 0) {
            sample[taken++] = points[i];
        }
    }
    return taken;
}

/* Longitudes are counted from their mean direction, so that the antimeridian parts none. */
static bool find_middle(spread *s, const avd_point *sample, size_t count) {
    const double unit = s->degrees * AVD_RADIANS;
    avd_point direction = {0, 0};
    for (size_t i = 0; i < count; i++) {
        direction =
            avd_add(direction, (avd_point){cos(sample[i].x * unit), sin(sample[i].x * unit)});
    }
    const double mean = unit == 0 ? 0 : atan2(direction.y, direction.x) / unit;
    double xs[SAMPLE], ys[SAMPLE];
    for (size_t i = 0; i < count; i++) {
        xs[i] = unit == 0 ? sample[i].x : remainder(sample[i].x - mean, 360 / s->degrees);
        ys[i] = sample[i].y;
    }
    if (!avd_sort_doubles(xs, count) || !avd_sort_doubles(ys, count)) {
        return false;
    }
    s->middle = (avd_point){mean + xs[count / 2], ys[count / 2]};
    return true;
}

static bool find_reach(spread *s, const avd_point *sample, size_t count) {
    double distances[SAMPLE];
    for (size_t i = 0; i < count; i++) {
        distances[i] = metres_out(s, sample[i]);
    }
    if (!avd_sort_doubles(distances, count)) {
        return false;
    }
    /* A point's distance from itself says nothing of the layer's size, so the least is the third.
     */
    const size_t rank = 2 * (count - 1) / 3;
    s->reach = avd_max(FAR_RADII * distances[rank < 2 ? 2 : rank], FAR_METRES);
    return true;
}

static avd_slip find_slip(const spread *s, avd_point p, double metres) {
    if (is_zero(p)) {
        return AVD_SLIP_ZERO;
    }
    if (s->degrees == 0 && fabs(p.x) <= 180 && fabs(p.y) <= 180) {
        return AVD_SLIP_DEGREES;
    }
    const avd_point mended[] = {{p.y, p.x}, {-p.x, p.y}, {p.x, -p.y}, {-p.x, -p.y}};
    double least = avd_max(avd_min(HOME_SHARE * metres, s->reach), SURE_SHARE * metres);
    avd_slip slip = AVD_SLIP_UNKNOWN;
    for (size_t i = 0; i < sizeof mended / sizeof mended[0]; i++) {
        const double distance = metres_out(s, mended[i]);
        if (distance <= least && fabs(mended[i].y * s->degrees) <= 90) {
            least = distance;
            slip = i == 0 ? AVD_SLIP_SWAP : AVD_SLIP_SIGN;
        }
    }
    return slip;
}

/* Drops the slips that chance explains as well. The far points ascend by distance. */
static void doubt_slips(avd_strays *list) {
    size_t unknown = 0, explained = 0; /* among those as far out */
    for (size_t i = list->count, edge = i; i-- > 0;) {
        avd_stray *stray = &list->items[i];
        for (; edge > 0 && list->items[edge - 1].metres >= AS_FAR * stray->metres; edge--) {
            unknown += list->items[edge - 1].slip == AVD_SLIP_UNKNOWN;
            explained += list->items[edge - 1].slip != AVD_SLIP_UNKNOWN;
        }
        if (stray->slip != AVD_SLIP_ZERO && unknown > OUTPOSTS && unknown > explained) {
            stray->slip = AVD_SLIP_UNKNOWN;
        }
    }
}

/* Keeps the points with a slip, and those others that lie beyond the first wide gap with few
 * behind it. */
static void keep_strays(avd_strays *list, double reach, size_t count) {
    size_t behind = 0, kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        behind += list->items[i].slip == AVD_SLIP_UNKNOWN;
    }
    bool is_beyond = false;
    for (size_t i = 0; i < list->count; i++) {
        const avd_stray stray = list->items[i];
        if (stray.slip == AVD_SLIP_UNKNOWN) {
            is_beyond |= stray.metres >= avd_max(GAP_RATIO * reach, GAP_METRES) &&
                         (double)behind <= avd_max(GAP_SHARE * (double)count, 1);
            reach = stray.metres;
            behind--;
        }
        if (is_beyond || stray.slip != AVD_SLIP_UNKNOWN) {
            list->items[kept++] = stray;
        }
    }
    list->count = kept;
}

bool avd_find_strays(const avd_point *points, size_t count, double degrees, double metres,
                     avd_strays *strays) {
    spread s = {.degrees = degrees, .metres = metres};
    avd_point sample[SAMPLE];
    const size_t taken = take_sample(points, count, sample);
    if (taken < FEWEST_SOUND) {
        return true;
    }
    bool ok = find_middle(&s, sample, taken) && find_reach(&s, sample, taken);
    for (size_t i = 0; ok && i < count; i++) {
        if (is_far(&s, points[i])) {
            const double distance = metres_out(&s, points[i]);
            ok = avd_array_push(strays,
                                (avd_stray){i, distance, find_slip(&s, points[i], distance)});
        }
    }
    if (!ok || !sort_by_distance(strays->items, strays->count, NULL)) {
        return false;
    }
    doubt_slips(strays);
    keep_strays(strays, s.reach, count);
    return sort_by_index(strays->items, strays->count, NULL);
}
