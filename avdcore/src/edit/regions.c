/* Finding regions by place, and replacing their shapes. */
#include "edit/editor.h"

#include "base/sort.h"
#include "diagram/locator.h"

#include <string.h>

static avd_box region_box(const void *diagram, size_t region) {
    return avd_multipolygon_box(&((const avd_diagram *)diagram)->shapes.items[region]);
}

bool avd_index_regions(avd_diagram *diagram) {
    avd_edit_state *editor = diagram->editor;
    if (editor->region_tree.boxes &&
        editor->unindexed.count <= avd_most_unindexed(diagram->shapes.count)) {
        return true;
    }
    avd_box_tree tree;
    if (!avd_box_tree_build(&tree, diagram->shapes.count, region_box, diagram)) {
        avd_box_tree_free(&tree);
        return false;
    }
    avd_box_tree_free(&editor->region_tree);
    editor->region_tree = tree;
    while (editor->unindexed.count) {
        const avd_id region = editor->unindexed.items[--editor->unindexed.count].region;
        editor->flags.items[region] &= (uint8_t)~AVD_REGION_UNINDEXED;
    }
    return true;
}

typedef struct region_search {
    const avd_edit_state *editor;
    avd_box_search indexed;
    size_t next_unindexed;
} region_search;

static region_search start_search(const avd_edit_state *editor, avd_box box) {
    return (region_search){editor, avd_box_tree_search(&editor->region_tree, box, NULL, NULL), 0};
}

static avd_id next_region(region_search *search) {
    const avd_edit_state *editor = search->editor;
    for (avd_id region; (region = avd_box_search_next(&search->indexed)) != AVD_NONE;) {
        if (!(editor->flags.items[region] & AVD_REGION_UNINDEXED)) {
            return region;
        }
    }
    for (size_t i = search->next_unindexed; i < editor->unindexed.count; i++) {
        if (avd_boxes_meet(editor->unindexed.items[i].box, search->indexed.box)) {
            search->next_unindexed = i + 1;
            return editor->unindexed.items[i].region;
        }
    }
    search->next_unindexed = editor->unindexed.count;
    return AVD_NONE;
}

bool avd_find_regions(const avd_diagram *diagram, avd_box box, size_t limit, avd_indices *regions) {
    region_search search = start_search(diagram->editor, box);
    for (avd_id region; regions->count < limit && (region = next_region(&search)) != AVD_NONE;) {
        if (!avd_array_push(regions, region)) {
            return false;
        }
    }
    return true;
}

avd_id avd_find_holder(const avd_diagram *diagram, avd_point place) {
    region_search search = start_search(diagram->editor, avd_box_at(place));
    avd_id region = next_region(&search);
    while (region != AVD_NONE && !avd_multipolygon_holds(&diagram->shapes.items[region], place)) {
        region = next_region(&search);
    }
    return region;
}

bool avd_line_enters(const avd_point *points, size_t count, avd_box box) {
    for (size_t i = 1; i < count; i++) {
        const avd_box around = avd_box_union(avd_box_at(points[i - 1]), avd_box_at(points[i]));
        if (!avd_boxes_meet(around, box)) {
            continue;
        }
        const avd_span span = avd_span_between(points[i - 1], points[i]);
        if (avd_line_meets_box(&span, box)) {
            return true;
        }
    }
    return false;
}

static bool shape_enters(const avd_multipolygon *shape, avd_box box) {
    for (size_t i = 0; i < shape->ring_count; i++) {
        const avd_part ring = avd_multipolygon_part(shape, i);
        if (avd_line_enters(ring.points, ring.count, box)) {
            return true;
        }
    }
    return avd_multipolygon_holds(shape, (avd_point){box.xmin, box.ymin});
}

bool avd_find_entering(const avd_diagram *d, avd_box box, avd_indices *regions) {
    regions->count = 0;
    const bool ok = avd_find_regions(d, box, SIZE_MAX, regions);
    size_t kept = 0;
    for (size_t i = 0; i < regions->count; i++) {
        if (shape_enters(&d->shapes.items[regions->items[i]], box)) {
            regions->items[kept++] = regions->items[i];
        }
    }
    regions->count = kept;
    return ok;
}

typedef struct replacement {
    avd_id region; /* AVD_NONE: to be added */
    const avd_id *sites;
    avd_multipolygon shape;
} replacement;

typedef struct replacements {
    replacement *items;
    size_t count;
} replacements;

/* Rings are stored in one order and from one corner, so equal regions have equal bytes. */
static bool same_shape(const avd_multipolygon *a, const avd_multipolygon *b) {
    return a->point_count == b->point_count && a->ring_count == b->ring_count &&
           (a->point_count == 0 ||
            memcmp(a->points, b->points, a->point_count * sizeof *a->points) == 0);
}

static bool list_replacements(const avd_diagram *diagram, const avd_patch *patch,
                              const avd_diagram *result, replacements *list) {
    const avd_multipolygon none = {0};
    list->items = calloc(patch->regions.count + result->shapes.count + 1, sizeof *list->items);
    bool ok = list->items != NULL;
    for (size_t i = 0; ok && i < patch->regions.count; i++) {
        const avd_id region = patch->regions.items[i];
        replacement r = {region, avd_region_sites(diagram, region), none};
        const avd_id found = avd_diagram_find_region(result, r.sites, diagram->width);
        const avd_multipolygon *edited = found == AVD_NONE ? &none : &result->shapes.items[found];
        if (!same_shape(&patch->old.shapes.items[i], edited)) {
            ok = avd_excerpt_restore(&patch->old, &diagram->shapes.items[region], edited, &r.shape);
            list->items[list->count++] = r;
        }
    }
    for (size_t i = 0, place; ok && i < result->shapes.count; i++) {
        replacement r = {AVD_NONE, avd_region_sites(result, i), none};
        if (avd_diagram_lookup(diagram, r.sites, &place) == AVD_NONE) {
            ok = avd_excerpt_restore(&patch->old, &none, &result->shapes.items[i], &r.shape);
            list->items[list->count++] = r;
        }
    }
    return ok;
}

static bool reserve(avd_diagram *d, size_t more) {
    avd_edit_state *e = d->editor;
    return avd_array_reserve(&d->shapes, d->shapes.count + more) &&
           avd_array_reserve(&d->region_sites, d->region_sites.count + more * d->width) &&
           avd_array_reserve(&d->added, d->added.count + more) &&
           avd_array_reserve(&e->flags, e->flags.count + more) &&
           avd_array_reserve(&e->originals, e->originals.count + more) &&
           avd_array_reserve(&e->unindexed, e->unindexed.count + more) &&
           avd_array_reserve(&e->touched, more);
}

static avd_id add_region(avd_diagram *d, const avd_id *sites) {
    size_t place = 0;
    avd_diagram_lookup(d, sites, &place);
    const avd_id region = (avd_id)d->shapes.count++;
    d->shapes.items[region] = (avd_multipolygon){0};
    d->editor->flags.items[d->editor->flags.count++] = 0;
    memcpy(d->region_sites.items + d->region_sites.count, sites, d->width * sizeof *sites);
    d->region_sites.count += d->width;
    memmove(d->added.items + place + 1, d->added.items + place,
            (d->added.count++ - place) * sizeof *d->added.items);
    d->added.items[place] = region;
    return region;
}

static void replace(avd_diagram *d, avd_id region, avd_multipolygon shape) {
    avd_edit_state *e = d->editor;
    if (e->flags.items[region] & AVD_REGION_EDITED) {
        free(d->shapes.items[region].points);
    } else {
        e->originals.items[e->originals.count++] = (avd_original){region, d->shapes.items[region]};
    }
    size_t entry = e->flags.items[region] & AVD_REGION_UNINDEXED ? 0 : e->unindexed.count++;
    while (e->flags.items[region] & AVD_REGION_UNINDEXED &&
           e->unindexed.items[entry].region != region) {
        entry++;
    }
    e->unindexed.items[entry] = (avd_region_box){region, avd_multipolygon_box(&shape)};
    e->flags.items[region] = AVD_REGION_EDITED | AVD_REGION_UNINDEXED;
    d->shapes.items[region] = shape;
    e->touched.items[e->touched.count++] = region;
    avd_locator_note_change(d, region);
}

AVD_DEFINE_SORT_BY(sort_replacements, replacement, region)

bool avd_commit(avd_diagram *diagram, const avd_patch *patch, const avd_diagram *result) {
    replacements list = {0};
    const bool ok = list_replacements(diagram, patch, result, &list) &&
                    sort_replacements(list.items, list.count, NULL) && reserve(diagram, list.count);
    diagram->editor->touched.count = ok ? 0 : diagram->editor->touched.count;
    for (size_t i = 0; i < list.count; i++) {
        const replacement *r = &list.items[i];
        if (ok) {
            replace(diagram, r->region == AVD_NONE ? add_region(diagram, r->sites) : r->region,
                    r->shape);
        } else {
            free(r->shape.points);
        }
    }
    free(list.items);
    return ok;
}
