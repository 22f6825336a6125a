/* A chord joins two points of a cell's border. It is straight, or an arc of a curve.
 *
 * Invariant: every side of every cell is straight, or stays within 35 degrees of the line between
 * its ends. So a side is a function over that line and lies inside its two tangents, which is what
 * the scan for crossings and the hull for pruning rely on.
 *
 * The signs of the curve along the border tell which chord to take:
 *
 *     +-----x---+      +--x---x--+      +----:----+      +----:----+
 *     | -  /    |      |   `-'   |      |   .:.   |      |   .:.   |
 *     |   /   + |      |   .-.   |      |  / : \  |      |  ( o )  |
 *     |  /      |      |  /   \  |      |  | : |  |      |   `:'   |
 *     +-x-------+      +-x-----x-+      +--x-:-x--+      +----:----+
 *      one flat arc     several arcs     a sharp turn     a closed loop
 *
 * Only the first is decisive: each half has one sign. Of several arcs the shortest is taken. A
 * sharp turn is cut across (:), and a loop, which no border shows, through the seed (o) that it
 * must surround. Every fourth partial cut for one curve halves the cell instead, so the cells
 * shrink until the curve is flat in them, or they are too small to matter. */
#include "envelope/chord.h"

/* The cosine of the largest angle between an arc and its chord: 35 degrees. */
#define FLAT_COSINE 0.82

/* In grains: a chord this short is taken as straight. */
#define SHORTEST_ARC 8

#define MAX_CROSSINGS 16

/* A change of sign along the border. Where the curve runs along the border for a while, the
 * change may be placed at either end of that stretch. */
typedef struct change {
    avd_border_point ends[2];
    bool has_two_ends;
    bool enters; /* from positive to negative, so that the curve leads into the cell */
} change;

typedef struct changes {
    change items[MAX_CROSSINGS];
    size_t count;
    bool overflows;
} changes;

static avd_border_point crossing_of(const avd_worker *worker, size_t index) {
    const avd_probe *probe = &worker->probes.items[index];
    return (avd_border_point){probe->at, probe->tangent, probe->side, 2 * (uint32_t)index,
                              probe->is_corner};
}

/* Reads the last scan, which found both signs. */
static void find_changes(const avd_worker *worker, const avd_cell *cell, const avd_curve *curve,
                         changes *found) {
    const avd_probe *probes = worker->probes.items;
    const size_t count = worker->probes.count;
    found->count = 0;
    found->overflows = false;
    for (size_t i = 0; i < count && !found->overflows; i++) {
        const size_t next = i + 1 < count ? i + 1 : 0;
        size_t last = i, after = next;
        while (probes[i].sign != 0 && probes[after].sign == 0) {
            last = after;
            after = after + 1 < count ? after + 1 : 0;
        }
        if (probes[i].sign * probes[after].sign >= 0) {
            continue;
        }
        found->overflows = found->count == MAX_CROSSINGS;
        if (!found->overflows) {
            change *c = &found->items[found->count++];
            c->enters = probes[i].sign > 0;
            c->has_two_ends = last != i && last != next;
            c->ends[0] =
                last == i ? avd_scan_root(worker, cell, curve, i) : crossing_of(worker, next);
            c->ends[1] = c->has_two_ends ? crossing_of(worker, last) : c->ends[0];
        }
    }
}

static double squared_gap(avd_point a, avd_point b) {
    return avd_dot(avd_sub(a, b), avd_sub(a, b));
}

/* Whether the border stays within a speck from one change to the next. */
static bool is_speck(const avd_worker *worker, const change *first, const change *second) {
    const double size = SHORTEST_ARC * worker->ruler.grain;
    const avd_border_point *from = &first->ends[1], *to = &second->ends[0];
    bool is_near = squared_gap(from->at, to->at) <= size * size;
    for (size_t i = from->order / 2; is_near && i != to->order / 2;) {
        i = i + 1 < worker->probes.count ? i + 1 : 0;
        is_near = squared_gap(from->at, worker->probes.items[i].at) <= size * size;
    }
    return is_near;
}

/* Where a corner of the curve pokes through the border by rounding alone, there is no crossing. */
static void drop_specks(const avd_worker *worker, changes *found) {
    for (size_t i = 0; found->count > 2 && i < found->count; i++) {
        if (is_speck(worker, &found->items[i], &found->items[(i + 1) % found->count])) {
            const changes all = *found;
            found->count -= 2;
            for (size_t j = 0; j < found->count; j++) {
                found->items[j] = all.items[(i + 2 + j) % all.count];
            }
            i = SIZE_MAX;
        }
    }
}

/* The shortest straight chord from one change to another. */
static avd_chord chord_between(const change *entry, const change *exit) {
    const avd_border_point *from = &entry->ends[0], *to = &exit->ends[0];
    for (int i = 0; i <= entry->has_two_ends; i++) {
        for (int j = 0; j <= exit->has_two_ends; j++) {
            if (squared_gap(entry->ends[i].at, exit->ends[j].at) < squared_gap(from->at, to->at)) {
                from = &entry->ends[i];
                to = &exit->ends[j];
            }
        }
    }
    return (avd_chord){*from, *to, {NULL, 1, {0, 0}, {0, 0}}};
}

/* Whether the curve leads from one end of the chord to the other as a flat arc, which is set. */
static bool follows_curve(const avd_ruler *ruler, const avd_curve *curve, avd_chord *chord) {
    const avd_point span = avd_sub(chord->to.at, chord->from.at);
    if (curve->kind == AVD_CURVE_LINE) {
        return avd_cross(span, curve->linear) >= 0;
    }
    const double length = avd_length(span);
    if (length <= SHORTEST_ARC * ruler->grain) {
        return true;
    }
    const avd_station from = avd_station_at(ruler, curve, 1, chord->from.at, span);
    const avd_station to = avd_station_at(ruler, curve, 1, chord->to.at, span);
    chord->arc = (avd_arc){curve, 1, from.tangent, to.tangent};
    if (avd_min(avd_dot(from.tangent, span), avd_dot(to.tangent, span)) < FLAT_COSINE * length) {
        return false;
    }
    if (curve->kind == AVD_CURVE_GENERAL) {
        return avd_is_cubic(ruler, curve, from, to);
    }
    if (avd_is_one_branch(curve)) {
        return true;
    }
    /* The two ends may lie on different branches of a hyperbola. */
    const avd_form f = curve->form;
    const avd_point bent = avd_form_apply(f, from.tangent);
    const double own =
        avd_dot(from.tangent, bent) + avd_dot(to.tangent, avd_form_apply(f, to.tangent));
    const double turn = avd_length(avd_sub(to.tangent, from.tangent));
    const bool is_one_branch =
        avd_dot(to.tangent, bent) * own >= 0 || turn * length <= ruler->tolerance / 16;
    return is_one_branch && avd_is_cubic(ruler, curve, from, to);
}

/* Of the chords that follow the curve from an entry to an exit, the shortest from each entry lies
 * inside the cell. Takes the shortest of all, or else the nearest to `target`. */
static bool choose_chord(const avd_ruler *ruler, const avd_curve *curve, const changes *found,
                         const avd_point *target, avd_chord *chosen) {
    double best = INFINITY;
    for (size_t i = 0; i < found->count; i++) {
        double shortest = INFINITY;
        avd_chord own;
        bool has_chord = false;
        for (size_t j = 0; found->items[i].enters && j < found->count; j++) {
            if (found->items[j].enters) {
                continue;
            }
            avd_chord chord = chord_between(&found->items[i], &found->items[j]);
            const double size = squared_gap(chord.from.at, chord.to.at);
            const bool is_only_line = found->count == 2 && curve->kind == AVD_CURVE_LINE;
            if (size < shortest && (is_only_line || follows_curve(ruler, curve, &chord))) {
                shortest = size;
                own = chord;
                has_chord = true;
            }
        }
        if (has_chord) {
            const double score =
                target ? avd_dot(avd_sub(own.from.at, *target), avd_sub(own.to.at, *target))
                       : shortest;
            if (score < best) {
                best = score;
                *chosen = own;
            }
        }
    }
    return best < INFINITY;
}

/* The chord on a line through `target` that holds it, or is nearest to doing so. */
static bool straight_chord(avd_worker *worker, const avd_cell *cell, avd_point target,
                           avd_point direction, avd_chord *chord) {
    avd_curve line;
    changes found;
    avd_curve_line(&line, target, avd_left_of(direction), 0);
    if (avd_scan(worker, cell, &line) != AVD_MIXED) {
        return false;
    }
    find_changes(worker, cell, &line, &found);
    return choose_chord(&worker->ruler, &line, &found, &target, chord);
}

/* Holds the cell: an arc strays from its chord by less than 0.35 of its length. */
static avd_box box_around(const avd_cell *cell) {
    avd_box box = avd_box_empty();
    for (size_t i = 0; i < cell->count; i++) {
        const avd_corner *corner = &cell->corners[i];
        avd_box_include(&box, corner->at);
        if (corner->side.curve) {
            const avd_point next = cell->corners[i + 1 < cell->count ? i + 1 : 0].at;
            const double length = avd_taxicab(avd_sub(next, corner->at));
            avd_box_include(&box, avd_add(corner->at, avd_scale(corner->side.leave, length / 2)));
            avd_box_include(&box, avd_sub(next, avd_scale(corner->side.arrive, length / 2)));
        }
    }
    return box;
}

/* Whether a copy of seed i lies in the box. */
static bool seed_in(const avd_ruler *ruler, const avd_curve *curve, int i, avd_box box,
                    avd_point *seed) {
    const double margin = ruler->grain;
    *seed = curve->seeds[i];
    if (ruler->period > 0) {
        seed->x += ruler->period * ceil((box.xmin - margin - seed->x) / ruler->period);
    }
    return seed->x >= box.xmin - margin && seed->x <= box.xmax + margin &&
           seed->y >= box.ymin - margin && seed->y <= box.ymax + margin;
}

/* A chord through a seed inside the cell whose sign the border lacks. */
static bool island_chord(avd_worker *worker, const avd_cell *cell, const avd_curve *curve,
                         avd_signs border, avd_chord *chord) {
    const avd_box box = box_around(cell);
    const bool is_wide = avd_box_is_wide(box);
    for (int i = 0; i < curve->seed_count; i++) {
        avd_point seed;
        if (!seed_in(&worker->ruler, curve, i, box, &seed)) {
            continue;
        }
        const avd_sample sample = avd_curve_sample(curve, seed);
        if ((avd_signs_of(avd_sign_of(&worker->ruler, &sample)) | border) == AVD_MIXED &&
            straight_chord(worker, cell, seed, (avd_point){!is_wide, is_wide}, chord) &&
            avd_dot(avd_sub(chord->from.at, seed), avd_sub(chord->to.at, seed)) < 0) {
            return true;
        }
    }
    return false;
}

/* The sign of a nearly linear function that stays clear of zero on the hull, or else AVD_ZERO. */
static avd_signs signs_on_hull(const avd_hull *hull, const avd_curve *curve) {
    const double sag =
        curve->kind == AVD_CURVE_LINE ? 0 : curve->curving * avd_dot(hull->half, hull->half) / 2;
    unsigned signs = AVD_NEGATIVE | AVD_POSITIVE;
    for (size_t i = 0; signs && i < hull->count; i++) {
        const avd_sample sample = avd_curve_sample(curve, hull->points[i]);
        signs &= avd_signs_of((sample.value > sag + sample.noise) -
                              (sample.value < -sag - sample.noise));
    }
    return (avd_signs)signs;
}

avd_signs avd_curved_signs(avd_worker *worker, const avd_cell *cell, const avd_hull *hull,
                           const avd_curve *curve) {
    if (curve->kind == AVD_CURVE_LINE ||
        (curve->kind != AVD_CURVE_CONIC && curve->seed_count == 0 && curve->curving < INFINITY)) {
        const avd_signs plain = signs_on_hull(hull, curve);
        if (plain != AVD_ZERO) {
            return plain;
        }
    }
    const avd_signs border = avd_scan_signs(worker, cell, curve);
    avd_chord chord;
    return border != AVD_MIXED && curve->seed_count &&
                   island_chord(worker, cell, curve, border, &chord)
               ? AVD_MIXED
               : border;
}

/* A line across a curve that turns too much between two crossings, aimed at its sharpest part. */
static bool chord_across(avd_worker *worker, const avd_cell *cell, const avd_curve *curve,
                         const avd_chord *failed, avd_box box, avd_chord *chord) {
    const avd_point middle = avd_lerp(failed->from.at, failed->to.at, 0.5);
    const avd_point span = avd_sub(failed->to.at, failed->from.at);
    const avd_point turn = avd_sub(failed->arc.leave, failed->arc.arrive);
    if (avd_dot(turn, turn) <= 1) {
        return straight_chord(worker, cell, middle, avd_left_of(span), chord);
    }
    for (int i = 0; i < curve->seed_count; i++) {
        avd_point seed;
        if (!seed_in(&worker->ruler, curve, i, box, &seed)) {
            continue;
        }
        const avd_point way = avd_sub(seed, middle);
        if (avd_dot(way, turn) > FLAT_COSINE * avd_length(way) * avd_length(turn) &&
            avd_dot(way, way) > avd_dot(span, span) / 16) {
            return straight_chord(worker, cell, seed, way, chord);
        }
    }
    return straight_chord(worker, cell, middle, turn, chord);
}

static bool halving_chord(avd_worker *worker, const avd_cell *cell, avd_chord *chord) {
    avd_box box = avd_box_empty();
    for (size_t i = 0; i < cell->count; i++) {
        avd_box_include(&box, cell->corners[i].at);
    }
    const avd_point centre = avd_box_centre(box);
    const bool is_wide = avd_box_is_wide(box);
    return straight_chord(worker, cell, centre, (avd_point){!is_wide, is_wide}, chord);
}

/* Twice the signed area, with each arc taken for a cubic. */
static double area_of(const avd_cell *cell) {
    const avd_point origin = cell->corners[0].at;
    double area = 0;
    for (size_t i = 0; i < cell->count; i++) {
        const avd_corner *corner = &cell->corners[i];
        const avd_point chord = avd_sub(cell->corners[(i + 1) % cell->count].at, corner->at);
        area += avd_cross(avd_sub(corner->at, origin), chord);
        if (corner->side.curve) {
            area += avd_length(chord) *
                    avd_cross(avd_sub(corner->side.leave, corner->side.arrive), chord) / 6;
        }
    }
    return area;
}

/* Where two curves leave one corner, rounding can swap them. A cell then runs clockwise and another
 * overlaps it. Their borders cancel if both are labelled truly, so this one is cut too, against the
 * direction of the curve. */
static bool inside_out_chord(const avd_ruler *ruler, const avd_cell *cell, const avd_curve *curve,
                             const changes *found, avd_chord *chord) {
    const bool first_enters = found->items[0].enters;
    avd_chord back = chord_between(&found->items[first_enters], &found->items[!first_enters]);
    if (area_of(cell) >= 0 || !follows_curve(ruler, curve, &back)) {
        return false;
    }
    *chord = (avd_chord){back.to, back.from, avd_arc_reversed(&back.arc)};
    return true;
}

avd_cut_plan avd_plan_cut(avd_worker *worker, const avd_cell *cell, const avd_curve *curve,
                          unsigned attempt, avd_chord *chord) {
    if (curve->kind == AVD_CURVE_LINE && cell->is_polygon &&
        avd_polygon_chord(&worker->ruler, cell, curve, chord)) {
        return AVD_PLAN_DECISIVE;
    }
    const avd_signs border = avd_scan(worker, cell, curve);
    if (border != AVD_MIXED) {
        return island_chord(worker, cell, curve, border, chord) ? AVD_PLAN_PARTIAL : AVD_PLAN_NONE;
    }
    changes found;
    find_changes(worker, cell, curve, &found);
    drop_specks(worker, &found);
    /* Aimed cuts usually help most, and halving now and then makes progress certain. */
    const bool may_aim = attempt % 4 != 3;
    if (!found.overflows && (may_aim || found.count == 2) &&
        choose_chord(&worker->ruler, curve, &found, NULL, chord)) {
        return found.count == 2 ? AVD_PLAN_DECISIVE : AVD_PLAN_PARTIAL;
    }
    if (found.count == 2 && inside_out_chord(&worker->ruler, cell, curve, &found, chord)) {
        return AVD_PLAN_DECISIVE;
    }
    if (found.count >= 2 && may_aim) {
        const bool first_enters = found.items[0].enters;
        avd_chord failed = chord_between(&found.items[!first_enters], &found.items[first_enters]);
        follows_curve(&worker->ruler, curve, &failed);
        if (chord_across(worker, cell, curve, &failed, box_around(cell), chord)) {
            return AVD_PLAN_PARTIAL;
        }
    }
    return halving_chord(worker, cell, chord) ? AVD_PLAN_PARTIAL : AVD_PLAN_NONE;
}

bool avd_plan_diagonal(avd_worker *worker, const avd_cell *cell, avd_chord *chord) {
    const avd_point from = cell->corners[0].at, to = cell->corners[cell->count / 2].at;
    return straight_chord(worker, cell, avd_lerp(from, to, 0.5), avd_sub(to, from), chord);
}
