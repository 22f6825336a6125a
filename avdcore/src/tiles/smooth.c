/* Each tile has its own idea of where a border crosses the seam, which leaves a step:
 *
 *          |                       |
 *     p----u                  p----u
 *          |         becomes       |\
 *          v----q                  | `--q
 *          |                       |
 *
 * Both stops lie on chords of the true border, so the outer one is the nearer to it and stays. On a
 * straight border that one goes too. A stop goes from both its regions at once, and only if no
 * other point lies in the triangle that changes hands, so the regions stay valid and stay
 * neighbours. */
#include "tiles/seam.h"

#include "base/box_tree.h"

/* As a share of the largest coordinate: a stop this near to the line through its neighbours is off
 * it by rounding alone. That is 16 times the envelope engine's noise. */
#define STRAIGHT 0x1p-44

typedef struct smoother {
    avd_seam_sides *all;
    const avd_point *points;
    avd_sketch_edge *sides;
    avd_id *leaving, *next; /* the sides that leave each point, as a list */
    avd_id *arriving;       /* one side for each point; AVD_NONE once the point is gone */
    avd_box_tree tree;      /* of the points */
} smoother;

/* A stop that only one border passes, from `before` to `after`. The second side of each pair is
 * AVD_NONE where the border has a region on one side only. */
typedef struct bend {
    avd_id at, before, after;
    avd_id in[2], out[2];
} bend;

static avd_id side_between(const smoother *s, avd_id from, avd_id to) {
    avd_id side = s->leaving[from];
    while (side != AVD_NONE && (s->sides[side].to != to || s->sides[side].left == AVD_NONE)) {
        side = s->next[side];
    }
    return side;
}

static bool continues(const smoother *s, avd_id in, avd_id out) {
    return in != AVD_NONE && s->sides[in].left == s->sides[out].left;
}

static bool find_bend(const smoother *s, avd_id stop, bend *b) {
    if (s->arriving[stop] == AVD_NONE) {
        return false;
    }
    const avd_id first = s->leaving[stop], second = s->next[first];
    const avd_id before =
        second == AVD_NONE ? s->sides[s->arriving[stop]].from : s->sides[second].to;
    const avd_id after = s->sides[first].to;
    *b = (bend){stop,
                before,
                after,
                {side_between(s, before, stop), side_between(s, after, stop)},
                {first, second}};
    return before != after && continues(s, b->in[0], first) &&
           (second == AVD_NONE || (s->next[second] == AVD_NONE && continues(s, b->in[1], second)));
}

static bool is_clear(const smoother *s, const bend *b) {
    const avd_point corners[] = {s->points[b->before], s->points[b->at], s->points[b->after]};
    const int turn = avd_side(corners[0], corners[1], corners[2]);
    avd_box_search search = avd_box_tree_search(&s->tree, avd_box_of(corners, 3), NULL, NULL);
    for (avd_id id; turn != 0 && (id = avd_box_search_next(&search)) != AVD_NONE;) {
        bool inside =
            id != b->before && id != b->at && id != b->after && s->arriving[id] != AVD_NONE;
        for (int i = 0; inside && i < 3; i++) {
            inside = avd_side(corners[i], corners[(i + 1) % 3], s->points[id]) != -turn;
        }
        if (inside) {
            return false;
        }
    }
    return side_between(s, b->before, b->after) == AVD_NONE &&
           side_between(s, b->after, b->before) == AVD_NONE;
}

static double distance_of(const smoother *s, avd_id point, avd_id from, avd_id to) {
    return avd_distance_to_segment(s->points[point], s->points[from], s->points[to]);
}

/* Unless that moves the border by more than `limit`. */
static bool drop(const smoother *s, const bend *b, double limit) {
    if (distance_of(s, b->at, b->before, b->after) > limit || !is_clear(s, b)) {
        return false;
    }
    for (int i = 0; i < 2 && b->out[i] != AVD_NONE; i++) {
        const avd_id end = s->sides[b->out[i]].to;
        s->sides[b->in[i]].to = end;
        s->sides[b->out[i]].left = AVD_NONE;
        s->arriving[end] = b->in[i];
    }
    s->arriving[b->at] = AVD_NONE;
    return true;
}

/* The neighbour of a bend that is not `other`, or AVD_NONE if `other` is no neighbour. */
static avd_id beyond(const bend *b, avd_id other) {
    return b->before == other ? b->after : b->after == other ? b->before : AVD_NONE;
}

static void level_step(const smoother *s, avd_id stop) {
    bend u, v;
    if (!find_bend(s, stop, &u) || !find_bend(s, stop + 1, &v) || beyond(&u, v.at) == AVD_NONE) {
        return;
    }
    const avd_seam seam = s->all->seam;
    const avd_id p = beyond(&u, v.at), q = beyond(&v, u.at);
    if (avd_sign(avd_past_seam(seam, s->points[p])) * avd_sign(avd_past_seam(seam, s->points[q])) <
        0) {
        const bool u_is_outer = distance_of(s, u.at, p, q) >= distance_of(s, v.at, p, q);
        (void)(drop(s, u_is_outer ? &v : &u, seam.tolerance) ||
               drop(s, u_is_outer ? &u : &v, seam.tolerance));
    }
}

static void link_sides(const smoother *s) {
    const size_t bytes = s->all->set.points.count * sizeof(avd_id);
    memset(s->leaving, 0xff, bytes);
    memset(s->arriving, 0xff, bytes);
    for (avd_id side = 0; side < s->all->sides.count; side++) {
        s->next[side] = s->leaving[s->sides[side].from];
        s->leaving[s->sides[side].from] = s->arriving[s->sides[side].to] = side;
    }
}

static avd_box box_of_point(const void *points, size_t index) {
    return avd_box_at(((const avd_point *)points)[index]);
}

bool avd_smooth_seam(avd_seam_sides *sides) {
    const size_t count = sides->set.points.count;
    smoother s = {.all = sides,
                  .points = sides->set.points.items,
                  .sides = sides->sides.items,
                  .leaving = avd_allocate(count, sizeof(avd_id)),
                  .next = avd_allocate(sides->sides.count, sizeof(avd_id)),
                  .arriving = avd_allocate(count, sizeof(avd_id))};
    const bool ok = s.leaving && s.next && s.arriving &&
                    avd_box_tree_build(&s.tree, count, box_of_point, s.points);
    if (ok) {
        link_sides(&s);
        for (avd_id stop = 0; stop + 1 < sides->stop_count; stop++) {
            level_step(&s, stop);
        }
        const double rounding = STRAIGHT * avd_box_magnitude(avd_box_of(s.points, count));
        for (avd_id stop = 0; stop < sides->stop_count; stop++) {
            bend b;
            (void)(find_bend(&s, stop, &b) &&
                   drop(&s, &b, avd_min(rounding, sides->seam.tolerance)));
        }
    }
    avd_box_tree_free(&s.tree);
    free(s.leaving);
    free(s.next);
    free(s.arriving);
    return ok;
}
