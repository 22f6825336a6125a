/* Makes every region valid: first by contracting edges as short as rounding errors, then by
 * redrawing the invalid regions with their neighbours. A redrawn group is valid unless its own
 * rim crosses itself. The group then grows, and the last resort, all regions, has no rim. */
#include "diagram/draft.h"

#include "metric/measure.h"

/* Contraction starts at a few units in the last place of the largest coordinate. It goes further
 * only while the invalid regions have so many edges that they are slow to redraw, and never beyond
 * a small share of the tolerance. */
#define FIRST_REACH (4 * DBL_EPSILON)
#define REACH_GROWTH 16
#define CONTRACTION_ROUNDS 4
#define MANY_INVALID_EDGES 2048
#define TOLERANCE_SHARE 0.03

#define LOCAL_ROUNDS 5
/* The outside brings the whole rim with it, so it joins a group only after this many rounds, or
 * after one that mended nothing. */
#define INNER_ROUNDS 3

typedef struct redrawing {
    uint32_t area_label; /* above all others, or AVD_NONE */
    double *perimeters;
} redrawing;

/* The rim must not move outwards, and a small region has more to lose than a large one. */
static bool has_better_claim(const redrawing *r, uint32_t label, uint32_t other) {
    return other == AVD_NONE ||
           (other != AVD_OUTSIDE && r->perimeters[label] < r->perimeters[other]);
}

/* A face that the group covers neither once nor never keeps its windings for a later round. */
static bool choose_owner(avd_windings *face, void *context) {
    const redrawing *r = context;
    bool wanted = r->area_label == AVD_NONE;
    if (face->count && face->items[face->count - 1].label == r->area_label) {
        wanted = face->items[--face->count].count > 0;
    }
    int32_t cover = 0;
    uint32_t owner = AVD_NONE;
    for (size_t i = 0; i < face->count; i++) {
        const avd_winding w = face->items[i];
        cover += w.count;
        owner = w.count > 0 && has_better_claim(r, w.label, owner) ? w.label : owner;
    }
    if (cover == 0 || cover == 1 || !wanted) {
        face->items[0] = (avd_winding){wanted ? owner : AVD_OUTSIDE, cover};
        face->count = cover != 0;
    }
    return true;
}

/* Moves the edges of the chosen labels into the overlay. */
static bool lift_edges(avd_draft *draft, const avd_group *group, avd_overlay *overlay,
                       redrawing *r) {
    const bool *chosen = group->labels;
    for (size_t i = 0; i < draft->edges.count; i++) {
        avd_sketch_edge *e = &draft->edges.items[i];
        if (!avd_group_has(group, e) || (group->spared && group->spared[i])) {
            continue;
        }
        avd_overlay_piece piece = {.to = e->from,
                                   .left = e->left,
                                   .right = e->right,
                                   .left_foreign = !chosen[e->left],
                                   .right_foreign = !chosen[e->right]};
        for (uint32_t j = 0; j <= e->bend_count; j++) {
            piece.from = piece.to;
            piece.to = j < e->bend_count ? e->first_bend + j : e->to;
            const double length =
                avd_length(avd_sub(draft->points.items[piece.to], draft->points.items[piece.from]));
            r->perimeters[e->left] += length;
            r->perimeters[e->right] += length;
            if (!avd_array_push(&overlay->pieces, piece)) {
                return false;
            }
        }
        e->left = e->right;
    }
    return true;
}

static unsigned sides_passed(avd_box frame, avd_point p) {
    return (p.x < frame.xmin ? 1U : 0) | (p.x > frame.xmax ? 2U : 0) | (p.y < frame.ymin ? 4U : 0) |
           (p.y > frame.ymax ? 8U : 0);
}

/* A stretch of the border that stays beyond one side of the frame is replaced by its chord, which
 * changes nothing inside the frame and makes a small window on a long coast cheap. */
static bool lay_area(const avd_area *area, avd_box frame, uint32_t label, avd_overlay *overlay) {
    const avd_point *points = area->points.items;
    const uint32_t *sides = area->sides.items;
    for (size_t i = 0; i < area->sides.count; i++) {
        const avd_point from = points[sides[i]];
        const bool starts_ring = i == 0 || sides[i] != sides[i - 1] + 1;
        unsigned beyond = sides_passed(frame, from) & sides_passed(frame, points[sides[i] + 1]);
        while (i + 1 < area->sides.count && sides[i + 1] == sides[i] + 1 &&
               (beyond &= sides_passed(frame, points[sides[i] + 2])) != 0) {
            i++;
        }
        const uint32_t to = (uint32_t)overlay->points->count + starts_ring;
        const avd_overlay_piece piece = {to - 1, to, label, AVD_NONE, .suspect = true};
        if ((starts_ring && !avd_array_push(overlay->points, from)) ||
            !avd_array_push(overlay->points, points[sides[i] + 1]) ||
            !avd_array_push(&overlay->pieces, piece)) {
            return false;
        }
    }
    return true;
}

/* A cut bends the neighbour's side too. The rim is then checked again, as it must be for the
 * regions' validity to prove a coverage. */
static void mark_changed(avd_draft *draft, const bool *chosen, const avd_overlay *overlay) {
    for (size_t i = 0; i < draft->label_count; i++) {
        draft->states[i] = chosen[i] ? AVD_LABEL_CHANGED : draft->states[i];
    }
    for (size_t i = 0; i < overlay->pieces.count; i++) {
        const avd_overlay_piece *p = &overlay->pieces.items[i];
        if (p->cut && (p->left_foreign || p->right_foreign)) {
            draft->states[p->left] = draft->states[p->right] = AVD_LABEL_CHANGED;
        }
    }
}

avd_status avd_draft_redraw(avd_draft *draft, const avd_group *group, const avd_area *area,
                            avd_error *error) {
    const bool *chosen = group->labels;
    avd_overlay overlay = {.points = &draft->points,
                           .max_points = draft->problem->max_points,
                           .monitor = draft->problem->monitor};
    redrawing r = {area ? (uint32_t)draft->label_count : AVD_NONE,
                   avd_allocate_zeroed(draft->label_count, sizeof *r.perimeters)};
    const bool ok = r.perimeters && lift_edges(draft, group, &overlay, &r) &&
                    (!area || lay_area(area, draft->problem->frame, r.area_label, &overlay));
    const avd_status status =
        ok ? avd_overlay_run(&overlay, chosen[AVD_OUTSIDE] ? AVD_OUTSIDE : AVD_NONE, choose_owner,
                             &r, &draft->edges, error)
           : avd_fail_memory(error);
    if (status == AVD_OK) {
        mark_changed(draft, chosen, &overlay);
    }
    avd_overlay_free(&overlay);
    free(r.perimeters);
    return status;
}

static avd_status redraw_invalid(avd_draft *draft, int round, bool stalled, avd_error *error) {
    avd_group group;
    const int steps = round < LOCAL_ROUNDS ? 1 << round : AVD_ALL_LABELS;
    avd_status status =
        avd_group_choose(&group, draft, steps, stalled || round >= INNER_ROUNDS, round == 0)
            ? avd_draft_redraw(draft, &group, NULL, error)
            : avd_fail_memory(error);
    avd_group_free(&group);
    return status == AVD_OK ? avd_draft_trace(draft, error) : status;
}

avd_status avd_draft_redraw_invalid(avd_draft *draft, avd_error *error) {
    avd_status status = avd_draft_trace(draft, error);
    size_t before = SIZE_MAX;
    for (int round = 0; status == AVD_OK && draft->invalid_count; round++) {
        const bool stalled = draft->invalid_count >= before;
        before = draft->invalid_count;
        status = round <= LOCAL_ROUNDS
                     ? redraw_invalid(draft, round, stalled, error)
                     : avd_fail(error, AVD_ERROR_INTERNAL, "a region could not be made valid");
    }
    return status;
}

static bool has_much_to_redraw(const avd_draft *draft) {
    size_t count = 0;
    for (size_t i = 0; i < draft->edges.count; i++) {
        const avd_sketch_edge *e = &draft->edges.items[i];
        count += e->left != e->right && (draft->states[e->left] == AVD_LABEL_INVALID ||
                                         draft->states[e->right] == AVD_LABEL_INVALID);
    }
    return count > MANY_INVALID_EDGES;
}

avd_status avd_draft_mend(avd_draft *draft, avd_error *error) {
    avd_status status = avd_draft_trace(draft, error);
    double reach = FIRST_REACH * avd_box_magnitude(draft->problem->frame);
    for (int round = 0; status == AVD_OK && round < CONTRACTION_ROUNDS && draft->invalid_count &&
                        (round == 0 || has_much_to_redraw(draft));
         round++) {
        const double allowed = TOLERANCE_SHARE * avd_coordinate_tolerance(draft->problem);
        status = avd_draft_contract(draft, avd_min(reach, allowed), error);
        status = status == AVD_OK ? avd_draft_trace(draft, error) : status;
        reach *= REACH_GROWTH;
    }
    return status == AVD_OK ? avd_draft_redraw_invalid(draft, error) : status;
}
