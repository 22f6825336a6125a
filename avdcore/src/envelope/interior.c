#include "envelope/interior.h"

#include "envelope/scan.h"
#include "metric/outline.h"

typedef struct wall_search {
    const avd_ruler *ruler;
    const avd_cell *cell;
    avd_point moved;
    avd_curve line;
} wall_search;

/* The edge's line parts the corners, and its stretch inside the cell overlaps the edge. */
static bool crosses_cell(const avd_element *edge, void *context) {
    wall_search *s = context;
    const avd_point span = avd_sub(edge->b, edge->a), start = avd_add(edge->a, s->moved);
    avd_curve_line(&s->line, start, avd_left_of(span), 0);
    unsigned signs = AVD_ZERO;
    double low = INFINITY, high = -INFINITY;
    avd_point p = s->cell->corners[s->cell->count - 1].at;
    double before = avd_curve_sample(&s->line, p).value;
    for (size_t i = 0; i < s->cell->count; i++) {
        const avd_point q = s->cell->corners[i].at;
        const avd_sample here = avd_curve_sample(&s->line, q);
        signs |= avd_signs_of(avd_sign_of(s->ruler, &here));
        if ((before > 0) != (here.value > 0)) {
            const avd_point x = avd_lerp(p, q, before / (before - here.value));
            low = avd_min(low, avd_dot(span, avd_sub(x, start)));
            high = avd_max(high, avd_dot(span, avd_sub(x, start)));
        }
        p = q;
        before = here.value;
    }
    return signs == AVD_MIXED && high > 0 && low < avd_dot(span, span);
}

bool avd_place_interiors(avd_worker *worker, const avd_cell *cell, avd_shortlist *shortlist,
                         avd_curve *wall) {
    avd_box box = avd_box_empty();
    avd_point centre = {0, 0};
    for (size_t i = 0; i < cell->count; i++) {
        avd_box_include(&box, cell->corners[i].at);
        centre = avd_add(centre, avd_scale(cell->corners[i].at, 1 / (double)cell->count));
    }
    wall_search s = {.ruler = &worker->ruler, .cell = cell};
    double nearest = INFINITY;
    for (size_t i = 0; i < shortlist->count; i++) {
        avd_candidate *candidate = &shortlist->list[i];
        if ((candidate->flags & (AVD_IS_INTERIOR | AVD_IS_PIECE)) != AVD_IS_INTERIOR) {
            continue;
        }
        const avd_element *element = &worker->elements[candidate->element];
        const avd_box moved = {box.xmin - element->a.x, box.ymin, box.xmax - element->a.x,
                               box.ymax};
        s.moved = element->a;
        if (avd_outline_find(element->data, moved, crosses_cell, &s)) {
            /* The wall nearest to the centre leaves the fewest others in each half. */
            const double gap =
                fabs(avd_curve_sample(&s.line, centre).value) / avd_taxicab(s.line.linear);
            if (gap < nearest) {
                nearest = gap;
                avd_curve_line(wall, s.line.origin, s.line.linear, 0);
            }
        } else if (avd_outline_contains(element->data, avd_sub(centre, element->a))) {
            candidate->flags |= AVD_IS_PIECE | AVD_IN_REACH;
        } else {
            candidate->mark = AVD_MARK_OUT;
        }
    }
    avd_shortlist_sweep(shortlist);
    return nearest < INFINITY;
}
