/* What the triangles of free space lie in, and where ways can bend.
 *
 * Winding numbers pass inwards from the box: those of a zone are those of its neighbour, changed
 * by the borders between the two. */
#include "travel/barriers/terrain.h"

#include "base/ids.h"

typedef struct zoning {
    avd_terrain *terrain;
    const avd_border_mark *marks;
    avd_id_lists marks_of; /* each edge */
    avd_windings sum;
    avd_indices open, entries; /* halves: of this zone, and across its border */
} zoning;

/* Labels the triangles that can be reached from a half without crossing a fixed edge. */
static bool flood(zoning *z, avd_id first, avd_id zone) {
    avd_half *halves = z->terrain->cdt.halves.items;
    bool ok = avd_array_push(&z->open, first);
    while (ok && z->open.count) {
        avd_id half = z->open.items[--z->open.count];
        for (; ok && halves[half].zone == AVD_NONE; half = halves[half].next) {
            halves[half].zone = zone;
            if (halves[half ^ 1].zone == AVD_NONE) {
                avd_indices *list = halves[half].is_fixed ? &z->entries : &z->open;
                ok = avd_array_push(list, half ^ 1);
            }
        }
    }
    return ok;
}

/* Makes a zone of the windings in `sum`. The coast winds around free space, and comes last. */
static bool add_zone(zoning *z) {
    avd_terrain *s = z->terrain;
    const avd_winding last = z->sum.count ? z->sum.items[z->sum.count - 1] : (avd_winding){0};
    bool ok = avd_array_push(&s->is_blocked, !(last.label == AVD_COAST && last.count > 0));
    for (size_t i = 0; ok && i < z->sum.count; i++) {
        ok = avd_array_push(&s->covers, z->sum.items[i]);
    }
    z->sum.count = 0;
    return ok && avd_array_push(&s->cover_start, (uint32_t)s->covers.count);
}

static bool enter_zone(zoning *z, avd_id half) {
    const avd_terrain *s = z->terrain;
    const uint32_t *range = &s->cover_start.items[s->cdt.halves.items[half ^ 1].zone];
    bool ok = true;
    for (uint32_t i = range[0]; ok && i < range[1]; i++) {
        ok = avd_windings_add(&z->sum, s->covers.items[i].label, s->covers.items[i].count);
    }
    const avd_id_list marks = avd_id_lists_get(&z->marks_of, half / 2);
    for (size_t i = 0; ok && i < marks.count; i++) {
        const avd_border_mark mark = z->marks[marks.ids[i]];
        ok = avd_windings_add(&z->sum, mark.label, mark.half == half ? 1 : -1);
    }
    return ok && add_zone(z) && flood(z, half, (avd_id)s->is_blocked.count - 1);
}

static bool index_marks(zoning *z, size_t count) {
    const size_t edges = z->terrain->cdt.halves.count / 2;
    bool ok = avd_id_lists_create(&z->marks_of, edges);
    for (size_t i = 0; ok && i < count; i++) {
        avd_id_lists_count(&z->marks_of, z->marks[i].half / 2);
    }
    ok = ok && avd_id_lists_open(&z->marks_of, edges);
    for (size_t i = 0; ok && i < count; i++) {
        avd_id_lists_add(&z->marks_of, z->marks[i].half / 2, (avd_id)i);
    }
    return ok;
}

bool avd_terrain_zone(avd_terrain *terrain, const avd_border_mark *marks, size_t count,
                      bool is_enclosed) {
    zoning z = {.terrain = terrain, .marks = marks};
    for (avd_id half = 1; half < AVD_CDT_OUTER_HALVES; half += 2) {
        terrain->cdt.halves.items[half].zone = 0;
    }
    bool ok = index_marks(&z, count) && avd_array_push(&terrain->cover_start, 0) &&
              (is_enclosed || avd_windings_add(&z.sum, AVD_COAST, 1)) && add_zone(&z) &&
              flood(&z, 0, 0);
    while (ok && z.entries.count) {
        const avd_id half = z.entries.items[--z.entries.count];
        ok = terrain->cdt.halves.items[half].zone != AVD_NONE || enter_zone(&z, half);
    }
    avd_id_lists_free(&z.marks_of);
    avd_array_free(&z.sum);
    avd_array_free(&z.open);
    avd_array_free(&z.entries);
    return ok;
}

bool avd_is_covered(const avd_terrain *terrain, avd_id half, avd_id site) {
    const uint32_t *range = &terrain->cover_start.items[terrain->cdt.halves.items[half].zone];
    const avd_winding *covers = terrain->covers.items;
    for (uint32_t i = range[0]; i < range[1] && covers[i].label <= site; i++) {
        if (covers[i].label == site) {
            return covers[i].count > 0;
        }
    }
    return false;
}

/* Looks at the fan that starts at a wall and runs counter-clockwise to the next. */
static void find_corner(avd_terrain *terrain, avd_id wall) {
    const avd_cdt *cdt = &terrain->cdt;
    avd_id end = avd_swing(cdt, wall);
    while (!cdt->halves.items[end].is_wall) {
        end = avd_swing(cdt, end);
    }
    if (end == wall || avd_side(avd_tail(cdt, wall), avd_head(cdt, wall), avd_head(cdt, end)) < 0) {
        do {
            terrain->corner_of[wall] = (avd_id)terrain->corner_count;
            wall = avd_swing(cdt, wall);
        } while (wall != end);
        terrain->corner_count++;
    }
}

bool avd_terrain_find_corners(avd_terrain *terrain) {
    const size_t count = terrain->cdt.halves.count;
    terrain->corner_of = avd_allocate(count, sizeof *terrain->corner_of);
    if (!terrain->corner_of) {
        return false;
    }
    memset(terrain->corner_of, 0xff, count * sizeof *terrain->corner_of);
    for (avd_id half = 0; half < count; half++) {
        if (terrain->cdt.halves.items[half].is_wall && avd_is_free(terrain, half)) {
            find_corner(terrain, half);
        }
    }
    return true;
}
