#include "travel/barriers/wave.h"

#define STEPS_PER_LOOK 4096

enum {
    BEAM,
    ARRIVAL
}; /* in the heap */

/* How far a place lies to the right of a limit, times a positive factor. */
static double beside(const avd_root *root, avd_point limit, avd_point x) {
    const avd_point v = avd_sub(x, root->at);
    return root->kind == AVD_ELEMENT_SEGMENT ? avd_dot(v, root->along) - limit.x
                                             : avd_cross(v, limit);
}

static double share_of(const avd_root *root, avd_point limit, avd_point tail, avd_point head) {
    const double before = beside(root, limit, tail), after = beside(root, limit, head);
    return before >= 0 ? 0 : after <= 0 ? 1 : before / (before - after);
}

double avd_gate_nearest(const avd_terrain *terrain, const avd_root *root, const avd_view *view) {
    const avd_point tail = avd_tail(&terrain->cdt, view->half);
    const avd_point run = avd_run_of(&terrain->cdt, view->half);
    const double best = root->kind == AVD_ELEMENT_SEGMENT
                            ? avd_cross(root->along, run) < 0
                            : avd_dot(avd_sub(root->at, tail), run) / avd_dot(run, run);
    const avd_point x = avd_add(tail, avd_scale(run, avd_clamp(best, view->from, view->to)));
    return avd_max(avd_root_distance(root, x), 0);
}

/* Two parts of a wedge that a point has split meet again behind it, unless a wall starts there.
 * Looks among the beams that have been found. */
static bool rejoin(avd_beams *beams, const avd_beam *part) {
    for (size_t i = 0; i < beams->found.count; i++) {
        avd_beam *w = &beams->list.items[beams->found.items[i]];
        if (w->view.root != part->view.root || w->view.half != part->view.half ||
            w->state != AVD_BEAM_WAITING) {
            continue;
        }
        for (int end = 0; end < 2; end++) {
            if (avd_same(w->limits[end], part->limits[!end])) {
                w->limits[end] = part->limits[end];
                w->view.from = avd_min(w->view.from, part->view.from);
                w->view.to = avd_max(w->view.to, part->view.to);
                avd_beams_widen(beams, &part->view);
                return true;
            }
        }
    }
    return false;
}

static bool keep_beam(avd_wave *wave, const avd_beam *beam, double cost) {
    if (!avd_beams_find(&wave->beams, &beam->view)) {
        return false;
    }
    if (rejoin(&wave->beams, beam)) {
        return true;
    }
    const avd_id id = avd_beams_add(&wave->beams, beam);
    return id != AVD_NONE && avd_heap_push(&wave->heap, (avd_heap_entry){cost, id, BEAM});
}

bool avd_wave_skirt(avd_wave *wave, avd_id half) {
    const avd_beam beam = {.view = {(avd_id)wave->roots.count - 1, half, 0, 1},
                           .state = AVD_BEAM_SKIRTING};
    return avd_beams_add(&wave->beams, &beam) != AVD_NONE;
}

bool avd_wave_cross(avd_wave *wave, avd_id root, avd_id half, avd_point left, avd_point right) {
    const avd_terrain *terrain = wave->terrain;
    const avd_root *r = &wave->roots.items[root];
    const avd_point tail = avd_tail(&terrain->cdt, half), head = avd_head(&terrain->cdt, half);
    avd_beam beam = {.view = {root, half, share_of(r, left, tail, head), 0},
                     .limits = {left, right}};
    beam.view.to = avd_max(share_of(r, right, tail, head), beam.view.from);
    const double nearest = avd_gate_nearest(terrain, r, &beam.view);
    return nearest > wave->reach + avd_lead_slack(terrain, nearest) ||
           keep_beam(wave, &beam, avd_terrain_cost(terrain, r->site, nearest));
}

static bool leave_triangle(avd_wave *wave, avd_id root, avd_id side, avd_point left,
                           avd_point right) {
    const avd_half *half = &wave->terrain->cdt.halves.items[side];
    return half->is_wall ||
           (half->is_fixed &&
            avd_is_covered(wave->terrain, side ^ 1, wave->roots.items[root].site)) ||
           avd_wave_cross(wave, root, side ^ 1, left, right);
}

/* Of two ways that tie, a direct one tells better where the shadow starts. */
static bool improves(const avd_wave *wave, const avd_corner_way *way, const avd_corner_way *known) {
    const double slack = avd_tie_slack(&wave->terrain->ruler, way->distance) / 2;
    const double needed = known->is_passed ? slack : (known->is_direct - way->is_direct) * slack;
    return way->distance + needed < known->distance;
}

static bool arrive(avd_wave *wave, avd_id half, avd_id root, double distance, bool is_direct) {
    const avd_id corner = wave->terrain->corner_of[half], site = wave->roots.items[root].site;
    avd_id *first = &wave->first_arrival[corner], id = *first;
    avd_corner_way way = {site, root, half, *first, distance, is_direct, false};
    while (id != AVD_NONE && wave->arrivals.items[id].site != site) {
        id = wave->arrivals.items[id].next;
    }
    if (distance > wave->reach ||
        (id != AVD_NONE && !improves(wave, &way, &wave->arrivals.items[id])) ||
        avd_way_is_beaten(wave, corner, site, distance)) {
        return true;
    }
    if (id != AVD_NONE) {
        way.next = wave->arrivals.items[id].next;
        wave->arrivals.items[id] = way;
    } else if (avd_array_push(&wave->arrivals, way)) {
        id = *first = (avd_id)wave->arrivals.count - 1;
    } else {
        return false;
    }
    const avd_heap_entry entry = {avd_terrain_cost(wave->terrain, site, distance), id, ARRIVAL};
    return avd_heap_push(&wave->heap, entry);
}

/* A corner just outside the wedge is lit too, since rounding may have it miss the next one. */
static bool light_apex(avd_wave *wave, const avd_beam *w, const double offsets[2]) {
    const avd_terrain *terrain = wave->terrain;
    const avd_id half = avd_previous(&terrain->cdt, w->view.half);
    if (terrain->corner_of[half] == AVD_NONE) {
        return true;
    }
    const avd_root *root = &wave->roots.items[w->view.root];
    const avd_point apex = avd_tail(&terrain->cdt, half);
    const double direct = avd_max(avd_root_distance(root, apex), 0);
    if (offsets[0] >= 0 && offsets[1] <= 0) {
        return arrive(wave, half, w->view.root, direct, true);
    }
    const avd_point end =
        avd_lerp(avd_tail(&terrain->cdt, w->view.half), avd_head(&terrain->cdt, w->view.half),
                 offsets[0] < 0 ? w->view.from : w->view.to);
    const double bent = avd_root_distance(root, end) + avd_length(avd_sub(apex, end));
    return bent > direct + avd_lead_slack(terrain, direct) ||
           arrive(wave, half, w->view.root, avd_max(bent, direct), false);
}

static bool pass_beam(avd_wave *wave, avd_id id) {
    const avd_cdt *cdt = &wave->terrain->cdt;
    bool lives;
    avd_beam *beam = &wave->beams.list.items[id];
    if (!avd_wave_trim(wave, beam, &lives)) {
        return false;
    }
    beam->state = lives ? AVD_BEAM_PASSED : AVD_BEAM_BEATEN;
    const avd_beam w = *beam;
    const avd_id root = w.view.root, next = avd_next(cdt, w.view.half);
    if (!lives || next == AVD_NONE) {
        return true;
    }
    const avd_root *r = &wave->roots.items[root];
    const avd_point apex = avd_head(cdt, next), split = avd_limit_through(r, apex);
    const double offsets[2] = {beside(r, w.limits[0], apex), beside(r, w.limits[1], apex)};
    const bool goes_left = offsets[0] > 0, goes_right = offsets[1] < 0 || !goes_left;
    return light_apex(wave, &w, offsets) &&
           (!goes_left || leave_triangle(wave, root, avd_next(cdt, next), w.limits[0],
                                         goes_right ? split : w.limits[1])) &&
           (!goes_right ||
            leave_triangle(wave, root, next, goes_left ? split : w.limits[0], w.limits[1]));
}

bool avd_wave_shine(avd_wave *wave, avd_id half, avd_point clockwise, avd_point counter) {
    const avd_terrain *terrain = wave->terrain;
    const avd_id root = (avd_id)wave->roots.count - 1, opposite = avd_next(&terrain->cdt, half);
    const avd_root *r = &wave->roots.items[root];
    if (avd_is_covered(terrain, half, r->site)) {
        return true;
    }
    bool ok = avd_array_push(&wave->views, (avd_view){root, half, AVD_NO_GATE, AVD_NO_GATE});
    for (avd_id side = opposite; ok && side != half; side = avd_next(&terrain->cdt, side)) {
        ok = terrain->corner_of[side] == AVD_NONE ||
             arrive(wave, side, root, avd_root_distance(r, avd_tail(&terrain->cdt, side)), true);
    }
    return ok && leave_triangle(wave, root, opposite, counter, clockwise);
}

/* Turns from the triangle that a way came through until the wall, and shines into all that lies
 * past the way's own direction. `sense` is 1 for counter-clockwise and -1 for clockwise. */
static bool light_shadow(avd_wave *wave, avd_id half, avd_point ahead, double sense) {
    const avd_cdt *cdt = &wave->terrain->cdt;
    bool ok = true, is_dark = false;
    while (ok && !cdt->halves.items[sense > 0 ? avd_swing(cdt, half) : half].is_wall) {
        half = sense > 0 ? avd_swing(cdt, half) : avd_next(cdt, half ^ 1);
        avd_point sides[2] = {avd_run_of(cdt, half), avd_run_of(cdt, avd_swing(cdt, half))};
        avd_point *first = &sides[sense < 0];
        is_dark = is_dark || sense * avd_cross(ahead, *first) > 0;
        if (!is_dark && sense * avd_cross(ahead, sides[sense > 0]) > 0) {
            is_dark = true;
            *first = ahead;
        }
        ok = !is_dark || avd_wave_shine(wave, half, sides[0], sides[1]);
    }
    return ok;
}

static bool pass_arrival(avd_wave *wave, avd_id id) {
    const avd_terrain *terrain = wave->terrain;
    const avd_corner_way way = wave->arrivals.items[id];
    wave->arrivals.items[id].is_passed = true;
    if (way.is_passed ||
        avd_way_is_beaten(wave, terrain->corner_of[way.half], way.site, way.distance)) {
        return true;
    }
    const avd_root last = wave->roots.items[way.root];
    const avd_point at = avd_tail(&terrain->cdt, way.half);
    avd_point ahead = avd_sub(at, last.at), foot = last.other;
    if (last.kind == AVD_ELEMENT_SEGMENT) {
        foot = avd_add(last.at, avd_scale(last.along, avd_dot(ahead, last.along)));
        ahead = avd_left_of(last.along);
    }
    const avd_root root = {AVD_ELEMENT_POINT, way.site, at, {0, 0}, foot, way.distance};
    return avd_array_push(&wave->roots, root) && light_shadow(wave, way.half, ahead, 1) &&
           light_shadow(wave, way.half, ahead, -1);
}

static bool reset(avd_wave *wave) {
    const size_t edges = wave->terrain->cdt.halves.count / 2, corners = wave->terrain->corner_count;
    if (!wave->first_arrival) {
        wave->first_arrival = avd_allocate(corners, sizeof(avd_id));
        wave->open_defeats = calloc(wave->terrain->site_count, sizeof(uint32_t));
    }
    if (!wave->first_arrival || !wave->open_defeats || !avd_beams_reset(&wave->beams, edges)) {
        return false;
    }
    memset(wave->first_arrival, 0xff, corners * sizeof(avd_id));
    wave->roots.count = wave->views.count = wave->arrivals.count = wave->heap.count = 0;
    return true;
}

avd_status avd_wave_spread(avd_wave *wave, avd_id first, avd_id end) {
    /* With one site at a time the caller knows the progress better. */
    const double share = end - first > 1 ? 2 / (double)wave->terrain->cdt.halves.count : 0;
    bool ok = reset(wave) && avd_wave_start(wave, first, end);
    for (size_t step = 0; ok && wave->heap.count; step++) {
        const avd_heap_entry entry = avd_heap_pop(&wave->heap);
        ok = entry.tag == BEAM ? pass_beam(wave, entry.id) : pass_arrival(wave, entry.id);
        if (wave->beams.list.count + wave->roots.count > wave->most) {
            return AVD_ERROR_LIMIT;
        }
        if (step % STEPS_PER_LOOK == 0 &&
            !avd_monitor_continue(wave->monitor, wave->worker,
                                  share * (double)wave->beams.edges_reached)) {
            return AVD_ERROR_CANCELLED;
        }
    }
    ok = ok && avd_array_reserve(&wave->views, wave->views.count + wave->beams.list.count);
    for (size_t i = 0; ok && i < wave->beams.list.count; i++) {
        if (wave->beams.list.items[i].state == AVD_BEAM_PASSED) {
            wave->views.items[wave->views.count++] = wave->beams.list.items[i].view;
        }
    }
    return ok ? AVD_OK : AVD_ERROR_MEMORY;
}

void avd_wave_free(avd_wave *wave) {
    avd_array_free(&wave->roots);
    avd_array_free(&wave->views);
    avd_beams_free(&wave->beams);
    avd_array_free(&wave->arrivals);
    avd_array_free(&wave->heap);
    avd_array_free(&wave->defeats);
    free(wave->first_arrival);
    free(wave->open_defeats);
}
