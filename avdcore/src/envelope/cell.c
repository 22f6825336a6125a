#include "envelope/cell.h"

avd_run *avd_run_add(avd_worker *worker, avd_run *before, avd_point at, uint32_t label) {
    avd_run *run = worker->spare_runs;
    if (run) {
        worker->spare_runs = run->next;
    } else {
        run = avd_arena_take(&worker->run_store, 1, sizeof *run);
    }
    if (!avd_worker_check(worker, run != NULL)) {
        return NULL;
    }
    *run = (avd_run){at, before ? before->next : NULL, label};
    if (before) {
        before->next = run;
    }
    return run;
}

bool avd_cell_of_box(avd_worker *worker, avd_box box, avd_corner corners[4], avd_cell *cell) {
    for (int i = 0; i < 4; i++) {
        const avd_point at = {i == 0 || i == 3 ? box.xmin : box.xmax, i < 2 ? box.ymin : box.ymax};
        corners[i] = (avd_corner){.at = at, .run = avd_run_add(worker, NULL, at, AVD_NONE)};
    }
    *cell = (avd_cell){corners, 4, true};
    return worker->status == AVD_OK;
}

avd_chord avd_box_chord(const avd_cell *cell, bool along_x, double value) {
    avd_chord chord = {0};
    for (uint32_t i = 0; i < 4; i++) {
        const avd_point p = cell->corners[i].at, q = cell->corners[(i + 1) % 4].at;
        const bool starts_above = (along_x ? p.x : p.y) > value;
        if (starts_above != ((along_x ? q.x : q.y) > value)) {
            const avd_point at = {along_x ? value : p.x, along_x ? p.y : value};
            *(starts_above ? &chord.from : &chord.to) = (avd_border_point){at, {0, 0}, i, i, false};
        }
    }
    return chord;
}

/* Appends a crossing to the corners so far, unless it is the last of them; returns its index. */
static size_t add_crossing(avd_worker *worker, avd_corner *all, size_t *count,
                           const avd_border_point *crossing) {
    avd_corner *last = &all[*count - 1];
    if (!crossing->is_corner && last->run) {
        avd_corner *added = &all[(*count)++];
        *added = *last;
        added->at = crossing->at;
        added->run = avd_run_add(worker, last->run, crossing->at, AVD_NONE);
        added->side.leave = last->side.arrive = crossing->tangent;
    }
    return *count - 1;
}

static bool has_straight_sides(const avd_cell *cell) {
    bool are_straight = true;
    for (size_t i = 0; i < cell->count; i++) {
        are_straight &= !cell->corners[i].side.curve;
    }
    return are_straight;
}

bool avd_cell_cut(avd_worker *worker, const avd_cell *cell, const avd_chord *chord, avd_cut *cut) {
    /* The border is laid out from one end of the chord all the way round to that end again. The
     * other end then stands in it twice, as the last corner of one half and the first of the other.
     */
    avd_corner *all = avd_worker_take(worker, cell->count + 5, sizeof *all);
    if (!all) {
        return false;
    }
    const avd_border_point *from = &chord->from, *to = &chord->to;
    const bool wraps = to->side == from->side && to->order < from->order;
    size_t count = 1, side = from->side;
    all[0] = cell->corners[side];
    const size_t start = add_crossing(worker, all, &count, from);
    for (bool moved = false; side != to->side || (wraps && !moved); moved = true) {
        side = side + 1 < cell->count ? side + 1 : 0;
        all[count++] = side == from->side ? all[0] : cell->corners[side];
    }
    const size_t middle = add_crossing(worker, all, &count, to);
    all[count++] = all[middle];
    for (bool moved = false; side != from->side || !(wraps || moved); moved = true) {
        side = side + 1 < cell->count ? side + 1 : 0;
        all[count++] = side == from->side ? all[0] : cell->corners[side];
    }
    count += !from->is_corner;

    const avd_arc *arc = &chord->arc;
    cut->is_against = arc->curve && arc->sense < 0;
    cut->curve = arc->curve;
    cut->runs[0] = avd_run_add(worker, NULL, to->at, AVD_NONE);
    cut->runs[1] = avd_run_add(worker, NULL, from->at, AVD_NONE);
    all[middle] = (avd_corner){to->at, avd_arc_reversed(arc), cut->runs[0]};
    all[count - 1] = (avd_corner){from->at, *arc, cut->runs[1]};
    const bool are_polygons = cell->is_polygon && !arc->curve;
    cut->halves[0] = (avd_cell){all + start, middle + 1 - start, are_polygons};
    cut->halves[1] = (avd_cell){all + middle + 1, count - middle - 1, are_polygons};
    for (int half = 0; half < 2 && !cell->is_polygon && !arc->curve; half++) {
        cut->halves[half].is_polygon = has_straight_sides(&cut->halves[half]);
    }
    return worker->status == AVD_OK;
}

void avd_cell_paint(const avd_cell *cell, uint32_t label) {
    for (size_t i = 0; i < cell->count; i++) {
        cell->corners[i].run->label = label;
    }
}

/* Appends the runs at which the label changes to worker->stretches, and frees the list. */
static void collect(avd_worker *worker, avd_run *list) {
    avd_run *last = list;
    avd_worker_check(worker, avd_array_push(&worker->stretches, *list));
    for (; last->next; last = last->next) {
        if (last->next->label != last->label) {
            avd_worker_check(worker, avd_array_push(&worker->stretches, *last->next));
        }
    }
    last->next = worker->spare_runs;
    worker->spare_runs = list;
}

void avd_runs_join(avd_worker *worker, const avd_curve *curve, avd_run *left, avd_run *right) {
    worker->stretches.count = 0;
    collect(worker, left);
    const size_t left_count = worker->stretches.count;
    collect(worker, right);
    if (worker->status != AVD_OK) {
        return;
    }
    /* The left list is read forwards and the right one backwards. Where a label changes on both
     * at nearly one place, the scrap of an edge between the two points keeps the border closed. */
    const avd_run *ahead = worker->stretches.items, *back = ahead + left_count;
    const avd_point start = ahead[0].at, direction = avd_sub(back[0].at, start);
    size_t i = 0, j = worker->stretches.count - left_count - 1;
    for (avd_point from = start;;) {
        const bool left_changes =
            i + 1 < left_count &&
            (j == 0 || avd_dot(avd_sub(ahead[i + 1].at, back[j].at), direction) <= 0);
        const avd_point to = left_changes ? ahead[i + 1].at : back[j].at;
        if (ahead[i].label != back[j].label && !avd_same(from, to)) {
            avd_draw(worker, curve, from, to, ahead[i].label, back[j].label);
        }
        from = to;
        if (left_changes) {
            i++;
        } else if (j-- == 0) {
            return;
        }
    }
}

void avd_cut_join(avd_worker *worker, const avd_cut *cut) {
    if (worker->status == AVD_OK) {
        avd_runs_join(worker, cut->curve, cut->runs[!cut->is_against], cut->runs[cut->is_against]);
    }
}
