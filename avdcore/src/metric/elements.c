#include "metric/elements.h"

#include "base/error.h"
#include "metric/terms.h"

/* Cutting segments to a very fine tolerance may add this many elements. */
#define MAX_ADDED_ELEMENTS 50000000

typedef struct polygon {
    size_t first, count; /* its edges */
    size_t copies;       /* the interior elements that follow them */
} polygon;

typedef struct cutter {
    avd_elements *elements;
    const avd_ruler *ruler;
    const avd_box *frame;
    avd_element like; /* the site and cost of the elements to come */
    size_t added;
    AVD_ARRAY(polygon) polygons;
} cutter;

static bool push(cutter *c, avd_element_kind kind, avd_point a, avd_point b) {
    if (c->ruler->ops->project && kind != AVD_ELEMENT_INTERIOR) {
        a = c->ruler->ops->project(c->ruler, a);
        b = kind == AVD_ELEMENT_POINT ? a : c->ruler->ops->project(c->ruler, b);
    }
    c->like.kind = kind == AVD_ELEMENT_SEGMENT && avd_same(a, b) ? AVD_ELEMENT_POINT : kind;
    c->like.a = a;
    c->like.b = b;
    return avd_array_push(&c->elements->list, c->like);
}

/* Measured from the same end whichever way a segment runs, so that neighbours agree. */
static avd_point division(avd_point a, avd_point b, size_t i, size_t count) {
    if (i == 0 || i == count) {
        return i ? b : a;
    }
    return avd_before(a, b) ? avd_lerp(a, b, (double)i / (double)count)
                            : avd_lerp(b, a, (double)(count - i) / (double)count);
}

static bool push_segment(cutter *c, avd_point a, avd_point b) {
    const avd_metric_ops *ops = c->ruler->ops;
    size_t count = ops->divisions ? ops->divisions(c->ruler, a, b) : 1;
    count += count == 0;
    c->added += count - 1;
    bool ok = c->added <= MAX_ADDED_ELEMENTS;
    for (size_t i = 0; ok && i < count; i++) {
        ok = push(c, AVD_ELEMENT_SEGMENT, division(a, b, i, count), division(a, b, i + 1, count));
    }
    return ok;
}

static bool push_part(cutter *c, avd_part part) {
    bool ok = true;
    for (size_t i = part.kind != AVD_PART_POINTS; ok && i < part.count; i++) {
        const avd_point p = avd_sub(part.points[i], c->ruler->origin);
        ok = part.kind == AVD_PART_POINTS
                 ? push(c, AVD_ELEMENT_POINT, p, p)
                 : push_segment(c, avd_sub(part.points[i - 1], c->ruler->origin), p);
    }
    return ok;
}

static bool push_interior(cutter *c, size_t first_edge) {
    polygon p = {first_edge, c->elements->list.count - first_edge, 1};
    const double period = c->ruler->period;
    double first_turn = 0;
    if (period > 0 && c->frame) {
        avd_box box = avd_box_empty();
        for (size_t i = 0; i < p.count; i++) {
            avd_box_include(&box, c->elements->list.items[first_edge + i].a);
        }
        first_turn = ceil((c->frame->xmin - box.xmax) / period);
        p.copies = (size_t)avd_max(floor((c->frame->xmax - box.xmin) / period) - first_turn + 1, 0);
    }
    bool ok = avd_array_push(&c->polygons, p);
    for (size_t i = 0; ok && i < p.copies; i++) {
        const avd_point moved = {(first_turn + (double)i) * period, 0};
        ok = push(c, AVD_ELEMENT_INTERIOR, moved, moved);
    }
    return ok;
}

static bool cut_site(cutter *c, const avd_sites *sites, avd_id site) {
    const avd_terms terms = avd_terms_of(c->ruler, sites, site, false);
    c->like = (avd_element){.site = site, .slope = terms.slope, .shift = terms.shift};
    if (c->ruler->ops->whole_sites) {
        return push_part(c, (avd_part){AVD_PART_POINTS, avd_sites_part(sites, site, 0).points, 1});
    }
    const size_t parts = avd_sites_part_count(sites, site);
    size_t first_edge = SIZE_MAX;
    bool ok = true;
    for (size_t i = 0; ok && i < parts; i++) {
        const avd_part part = avd_sites_part(sites, site, i);
        if (first_edge != SIZE_MAX && part.kind != AVD_PART_HOLE) {
            ok = push_interior(c, first_edge);
            first_edge = SIZE_MAX;
        }
        first_edge = part.kind == AVD_PART_SHELL ? c->elements->list.count : first_edge;
        ok = ok && push_part(c, part);
    }
    return ok && (first_edge == SIZE_MAX || push_interior(c, first_edge));
}

static bool index_polygons(const cutter *c) {
    avd_elements *elements = c->elements;
    bool ok = avd_array_reserve(&elements->outlines, c->polygons.count);
    for (size_t i = 0; ok && i < c->polygons.count; i++) {
        const polygon p = c->polygons.items[i];
        avd_element *edges = elements->list.items + p.first;
        avd_outline *outline = &elements->outlines.items[elements->outlines.count++];
        *outline = (avd_outline){.edges = edges, .count = p.count};
        ok = avd_outline_index(outline);
        for (size_t copy = 0; copy < p.copies; copy++) {
            edges[p.count + copy].data = outline;
        }
    }
    return ok;
}

static size_t data_size(const avd_ruler *ruler, const avd_element *element) {
    return element->kind == AVD_ELEMENT_INTERIOR ? 0 : ruler->ops->data_size[element->kind];
}

static bool prepare_all(avd_elements *elements, const avd_ruler *ruler, const avd_sites *sites) {
    size_t bytes = 0;
    for (size_t i = 0; i < elements->list.count; i++) {
        bytes += data_size(ruler, &elements->list.items[i]);
        elements->kinds |= 1U << elements->list.items[i].kind;
    }
    char *next = elements->data = avd_allocate(bytes, 1);
    avd_site site = avd_default_site();
    for (size_t i = 0; next && i < elements->list.count; i++) {
        avd_element *element = &elements->list.items[i];
        if (data_size(ruler, element)) {
            if (ruler->ops->uses_axes) {
                avd_sites_get(sites, element->site, &site);
            }
            element->data = next;
            ruler->ops->prepare(ruler, &site, element, next);
            next += data_size(ruler, element);
        }
    }
    return next != NULL;
}

avd_status avd_elements_build(avd_elements *elements, const avd_ruler *ruler,
                              const avd_sites *sites, const avd_id *members, size_t count,
                              const avd_box *frame, avd_error *error) {
    cutter c = {.elements = elements, .ruler = ruler, .frame = frame};
    bool ok = avd_array_reserve(&elements->list, count);
    for (size_t i = 0; ok && i < count; i++) {
        ok = cut_site(&c, sites, members ? members[i] : (avd_id)i);
    }
    ok = ok && index_polygons(&c);
    avd_array_free(&c.polygons);
    if (c.added > MAX_ADDED_ELEMENTS) {
        return avd_fail(error, AVD_ERROR_LIMIT,
                        "the tolerance is too fine for lines this long; raise the tolerance");
    }
    for (size_t i = 0; ok && ruler->ops->points_only && i < elements->list.count; i++) {
        if (elements->list.items[i].kind != AVD_ELEMENT_POINT) {
            return avd_fail_site(error, AVD_ERROR_UNSUPPORTED, elements->list.items[i].site,
                                 "the %s distance takes point sites only", ruler->ops->name);
        }
    }
    return ok && prepare_all(elements, ruler, sites) ? AVD_OK : avd_fail_memory(error);
}

void avd_elements_free(avd_elements *elements) {
    avd_array_free(&elements->list);
    free(elements->data);
    for (size_t i = 0; i < elements->outlines.count; i++) {
        avd_outline_free(&elements->outlines.items[i]);
    }
    avd_array_free(&elements->outlines);
}
