/* How a diagram is stored: as the closed rings of its regions and nothing else. Edges, vertices
 * and search structures are derived from them on demand, since neighbours share their points. */
#ifndef AVD_DIAGRAM_DIAGRAM_H
#define AVD_DIAGRAM_DIAGRAM_H

#include "sketch/area.h"
#include "sketch/sketch.h"

#include <avd/diagram.h>

/* The rings of one region, one after another. If there are several, the points are followed in
 * memory by a 32-bit word for each ring: where it ends, with AVD_HOLE_BIT set for a hole. */
typedef struct avd_multipolygon {
    avd_point *points;
    uint32_t point_count, ring_count;
} avd_multipolygon;

avd_part avd_multipolygon_part(const avd_multipolygon *shape, size_t ring);
avd_box avd_multipolygon_box(const avd_multipolygon *shape);
double avd_multipolygon_area(const avd_multipolygon *shape, const avd_metric *metric);

/* Its border included. */
bool avd_multipolygon_holds(const avd_multipolygon *shape, avd_point place);

/* The room that a shape takes, in points. */
static inline size_t avd_multipolygon_room(const avd_multipolygon *shape) {
    const size_t table = shape->ring_count > 1 ? shape->ring_count * sizeof(uint32_t) : 0;
    return shape->point_count + (table + sizeof(avd_point) - 1) / sizeof(avd_point);
}

/* Sets the counts of the shape that an outline gives, and returns its room. */
size_t avd_multipolygon_measure(avd_multipolygon *shape, const uint32_t *outline);

/* Fills that room, which `shape->points` must point to. */
void avd_multipolygon_write(const avd_multipolygon *shape, const uint32_t *outline,
                            const avd_point *points);

/* Allocates a shape with copies of closed rings. Fails only for lack of memory. */
bool avd_multipolygon_assemble(avd_multipolygon *shape, const avd_part *rings, size_t count);

/* What a diagram needs of the state that edits leave in it. */
typedef struct avd_edit_hooks {
    void (*free)(avd_diagram *diagram);
    /* The first region whose shape holds a place, or AVD_NONE. */
    avd_id (*find_holder)(const avd_diagram *diagram, avd_point place);
} avd_edit_hooks;

struct avd_diagram {
    avd_problem problem; /* its sites and metric are the two below */
    avd_sites *sites;    /* NULL in a derived diagram */
    avd_metric *metric;
    avd_area *area; /* NULL: the frame */
    avd_engine engine;
    avd_diagram *bands; /* may be NULL */

    size_t width; /* sites in each region's list */
    AVD_ARRAY(avd_id) region_sites;
    AVD_ARRAY(avd_multipolygon) shapes;
    size_t built_count; /* the first regions, which ascend by their lists */
    avd_point *pool;    /* holds their shapes as built */
    avd_indices added;  /* the regions that edits added, ascending by their lists */

    avd_lock *lock; /* for building the locator */
    struct avd_locator *_Atomic locator;
    struct avd_edit_state *editor; /* both NULL until the first edit */
    const avd_edit_hooks *edit_hooks;
    bool (*edit_cancelled)(void *user);
    void *edit_user;
};

/* A diagram with no regions, which borrows the problem's sites and copies its metric. */
avd_status avd_diagram_create(const avd_problem *problem, size_t width, avd_diagram **diagram,
                              avd_error *error);

/* What finishing answers, with nothing changed, if it must mend a sketch that lacks edges. */
#define AVD_NEEDS_EDGES AVD_ERROR_UNSUPPORTED

/* Makes a sketch, which it empties, the regions of such a diagram. `area` may be NULL. */
avd_status avd_diagram_finish(avd_diagram *diagram, avd_sketch *sketch, const avd_area *area,
                              avd_error *error);

/* Creates and finishes a diagram with no sites, from a sketch that lists each label's sites. */
avd_status avd_diagram_derive(const avd_diagram *source, const avd_problem *problem, size_t width,
                              avd_sketch *sketch, const avd_area *area, avd_diagram **derived,
                              avd_error *error);

static inline const avd_id *avd_region_sites(const avd_diagram *diagram, size_t region) {
    return diagram->region_sites.items + region * diagram->width;
}

/* Asks for the start of a region's rings early. There need be no such region. */
AVD_INLINE void avd_diagram_prefetch(const avd_diagram *diagram, size_t region) {
    if (region < diagram->shapes.count && diagram->shapes.items[region].point_count) {
        const avd_multipolygon *shape = &diagram->shapes.items[region];
        __builtin_prefetch(shape->points);
        __builtin_prefetch(shape->points + shape->point_count / 2);
        __builtin_prefetch(shape->points + shape->point_count - 1);
    }
}

static inline int avd_compare_lists(const avd_id *a, const avd_id *b, size_t width) {
    for (size_t i = 0; i < width; i++) {
        if (a[i] != b[i]) {
            return a[i] < b[i] ? -1 : 1;
        }
    }
    return 0;
}

/* The region with a list of sites, even if it is empty, or AVD_NONE. In that case `place` receives
 * where in `added` the list belongs. */
avd_id avd_diagram_lookup(const avd_diagram *diagram, const avd_id *sites, size_t *place);

#endif
