/* Gives up the ways that are beaten for good.
 *
 * A way is, at a place, if its own site has a shorter one there, or if `depth` other sites are
 * cheaper there and their costs grow no faster. Those can follow it from there on, and so beat it
 * everywhere beyond. Under a reach they must also be as near. */
#include "travel/barriers/wave.h"

#include "base/sort.h"

/* The end of a defeat is found to this many halvings, and errs towards keeping the beam. */
#define HALVINGS 7

/* A root's distance along an edge, at length t from its tail: base + |(t + shift, height)| from a
 * point, and base + shift * t from a segment, for which (shift, height) is the unit direction of
 * its rays. */
typedef struct profile {
    double is_cone, shift, height, base;
} profile;

typedef struct trimming {
    avd_wave *wave;
    const avd_beam *beam;
    const avd_root *root;
    avd_point tail, direction;
    double length, nearest, slack; /* the length is 0 until a rival calls for these */
    profile own, rival;
    double needed; /* the rival wins where it is nearer by more than this */
} trimming;

AVD_DEFINE_SORT_BY(sort_defeats, avd_defeat, at)

/* By how much a rival must be nearer to beat a site for good, at `distance` or beyond. */
static double lead_needed(const avd_wave *wave, avd_id site, avd_id rival, double distance) {
    const avd_tariff own = wave->terrain->tariffs[site], other = wave->terrain->tariffs[rival];
    const double handicap = other.shift - own.shift;
    if (wave->terrain->ruler.power) {
        const double square = distance * distance - avd_max(handicap, 0);
        return square >= 0 ? distance - sqrt(square) : INFINITY;
    }
    if (other.slope > own.slope) {
        return INFINITY;
    }
    const double lead = (handicap - (own.slope - other.slope) * distance) / other.slope;
    return isinf(wave->reach) ? lead : avd_max(lead, 0);
}

bool avd_way_is_beaten(const avd_wave *wave, avd_id corner, avd_id site, double distance) {
    const double slack = avd_lead_slack(wave->terrain, distance);
    const avd_corner_way *arrivals = wave->arrivals.items;
    size_t winners = 0;
    for (avd_id i = wave->first_arrival[corner]; i != AVD_NONE && winners < wave->depth;
         i = arrivals[i].next) {
        winners += arrivals[i].site != site &&
                   distance - arrivals[i].distance >
                       lead_needed(wave, site, arrivals[i].site, distance) + slack;
    }
    return winners == wave->depth;
}

static profile profile_of(const trimming *t, const avd_root *root) {
    const bool is_cone = root->kind != AVD_ELEMENT_SEGMENT;
    const avd_point v = is_cone ? avd_sub(t->tail, root->at) : avd_left_of(root->along);
    return (profile){is_cone, avd_dot(v, t->direction), fabs(avd_cross(v, t->direction)),
                     is_cone ? root->before : avd_root_distance(root, t->tail)};
}

static double distance_at(const profile *p, double t) {
    return p->base +
           (p->is_cone != 0 ? avd_length((avd_point){t + p->shift, p->height}) : p->shift * t);
}

static bool rival_wins(const trimming *t, double at) {
    return distance_at(&t->own, at) - distance_at(&t->rival, at) > t->needed;
}

/* For a stretch on which the rival's lead moves one way. A defeat is widened by a part of the
 * slack, so that those of neighbouring beams leave no gap. */
static bool add_defeat(trimming *t, avd_id site, double from, double to) {
    double ends[2] = {from, to};
    const bool wins[2] = {rival_wins(t, from), rival_wins(t, to)};
    if (wins[0] != wins[1]) {
        double won = ends[wins[1]], lost = ends[wins[0]];
        for (int i = 0; i < HALVINGS; i++) {
            const double middle = (won + lost) / 2;
            *(rival_wins(t, middle) ? &won : &lost) = middle;
        }
        ends[wins[0]] = won;
    }
    return ends[0] == ends[1] && from != to ? true
           : wins[0] || wins[1]
               ? avd_array_push(&t->wave->defeats, (avd_defeat){ends[0] - t->slack / 8, site, 1}) &&
                     avd_array_push(&t->wave->defeats,
                                    (avd_defeat){ends[1] + t->slack / 8, site, -1})
               : true;
}

/* Behind a point that two sites reach alike they tie for good, and the lower number wins. */
static bool wins_tie(const avd_root *rival, const avd_root *own) {
    const avd_point none = {0, 0};
    return rival->site < own->site && avd_same(rival->at, own->at) &&
           avd_same(rival->along, own->along) &&
           (own->kind == AVD_ELEMENT_SEGMENT || avd_same(own->along, none));
}

static bool meet_rival(trimming *t, const avd_root *rival, double from, double to) {
    const avd_terrain *terrain = t->wave->terrain;
    if (t->length == 0) {
        const avd_point run = avd_run_of(&terrain->cdt, t->beam->view.half);
        t->tail = avd_tail(&terrain->cdt, t->beam->view.half);
        t->length = avd_length(run);
        t->direction = avd_scale(run, 1 / t->length);
        t->nearest = avd_gate_nearest(terrain, t->root, &t->beam->view);
        t->slack = avd_lead_slack(terrain, t->nearest + t->length);
        t->own = profile_of(t, t->root);
    }
    t->needed = lead_needed(t->wave, t->root->site, rival->site, t->nearest) +
                (wins_tie(rival, t->root) ? -terrain->ruler.grain / 2 : t->slack);
    if (isinf(t->needed)) {
        return true;
    }
    t->rival = profile_of(t, rival);
    from *= t->length;
    to *= t->length;
    /* The lead turns only where the two rays meet the edge at the same angle. */
    const profile *a = &t->own, *b = &t->rival;
    const double turn = (b->shift * a->height - a->shift * b->height) /
                        (a->is_cone * b->height - b->is_cone * a->height);
    return turn > from && turn < to
               ? add_defeat(t, rival->site, from, turn) && add_defeat(t, rival->site, turn, to)
               : add_defeat(t, rival->site, from, to);
}

static bool find_defeats(trimming *t) {
    avd_wave *wave = t->wave;
    const avd_view *own = &t->beam->view;
    bool ok = avd_beams_find(&wave->beams, own);
    for (size_t i = 0; ok && i < wave->beams.found.count; i++) {
        const avd_view *other = &wave->beams.list.items[wave->beams.found.items[i]].view;
        const double from = other->half == own->half ? other->from : 1 - other->to;
        const double to = other->half == own->half ? other->to : 1 - other->from;
        if (from < own->to && to > own->from && other->root != own->root) {
            ok = meet_rival(t, &wave->roots.items[other->root], avd_max(from, own->from),
                            avd_min(to, own->to));
        }
    }
    return ok && sort_defeats(wave->defeats.items, wave->defeats.count, NULL);
}

/* Narrows a range to the least that holds all of it which is not beaten. */
static void find_survivors(const trimming *t, double range[2]) {
    avd_wave *wave = t->wave;
    double since = -INFINITY, first = INFINITY, last = -INFINITY;
    size_t winners = 0;
    for (size_t i = 0; i <= wave->defeats.count; i++) {
        const double at = i < wave->defeats.count ? wave->defeats.items[i].at : INFINITY;
        if (winners < wave->depth && at >= range[0] && since <= range[1]) {
            first = avd_min(first, since);
            last = at;
        }
        if (i < wave->defeats.count) {
            const avd_defeat *defeat = &wave->defeats.items[i];
            uint32_t *open = &wave->open_defeats[defeat->site];
            const size_t weight = defeat->site == t->root->site ? wave->depth : 1;
            winners -= *open ? weight : 0;
            *open += (uint32_t)defeat->change;
            winners += *open ? weight : 0;
            since = at;
        }
    }
    range[0] = avd_max(range[0], first);
    range[1] = avd_min(range[1], last);
}

bool avd_wave_trim(avd_wave *wave, avd_beam *beam, bool *lives) {
    trimming t = {.wave = wave, .beam = beam, .root = &wave->roots.items[beam->view.root]};
    wave->defeats.count = 0;
    *lives = true;
    if (!find_defeats(&t)) {
        return false;
    }
    if (wave->defeats.count == 0) {
        return true;
    }
    double *shares[2] = {&beam->view.from, &beam->view.to};
    double range[2] = {*shares[0] * t.length, *shares[1] * t.length};
    find_survivors(&t, range);
    *lives = range[0] <= range[1];
    for (int i = 0; *lives && i < 2; i++) {
        if (range[i] != *shares[i] * t.length) {
            *shares[i] = avd_clamp(range[i] / t.length, *shares[0], *shares[1]);
            beam->limits[i] =
                avd_limit_through(t.root, avd_add(t.tail, avd_scale(t.direction, range[i])));
        }
    }
    return true;
}
