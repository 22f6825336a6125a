/* Where the wave starts: to either side of a site's segments, in the wedges behind its points, and
 * at no distance inside its polygons. */
#include "travel/barriers/wave.h"

static bool start_segment(avd_wave *wave, const avd_site_point *source) {
    const avd_terrain *terrain = wave->terrain;
    const avd_id half = source->half;
    if (half == AVD_NONE || !avd_is_free(terrain, half) ||
        avd_is_covered(terrain, half, source->site)) {
        return true;
    }
    const avd_point tail = avd_tail(&terrain->cdt, half), head = avd_head(&terrain->cdt, half);
    const avd_root root = {AVD_ELEMENT_SEGMENT,           source->site, tail,
                           avd_unit(avd_sub(head, tail)), head,         0};
    return avd_array_push(&wave->roots, root) &&
           avd_wave_cross(wave, (avd_id)wave->roots.count - 1, half, avd_limit_through(&root, tail),
                          avd_limit_through(&root, head));
}

/* Whether no wall lies strictly between two halves, counter-clockwise from the first. */
static bool is_open_between(const avd_cdt *cdt, avd_id from, avd_id to) {
    do {
        from = avd_swing(cdt, from);
    } while (from != to && !cdt->halves.items[from].is_wall);
    return from == to;
}

/* Narrows a triangle's wedge by a segment of the site from the same point. Within a right angle of
 * that, the segment is nearer, unless a wall is in between. False if nothing is left. */
static bool keep_behind(const avd_cdt *cdt, avd_id half, avd_id own, avd_point sides[2]) {
    const avd_point run = avd_run_of(cdt, own), normal = avd_left_of(run);
    const avd_id last = avd_swing(cdt, half);
    if (avd_dot(run, sides[0]) > 0 && avd_cross(run, avd_run_of(cdt, half)) >= 0 &&
        is_open_between(cdt, own, last)) {
        sides[0] = normal;
    }
    if (avd_dot(run, sides[1]) > 0 && avd_cross(run, avd_run_of(cdt, last)) <= 0 &&
        is_open_between(cdt, half, own)) {
        sides[1] = avd_scale(normal, -1);
    }
    return avd_cross(sides[0], sides[1]) > 0;
}

/* The group is all sources of one site at one point. */
static bool start_point(avd_wave *wave, const avd_site_point *group, size_t count, avd_point lean) {
    const avd_cdt *cdt = &wave->terrain->cdt;
    const avd_point at = cdt->points.items[group->point];
    const avd_id first = cdt->leaving.items[group->point];
    bool ok =
        avd_array_push(&wave->roots, (avd_root){AVD_ELEMENT_POINT, group->site, at, lean, at, 0});
    avd_id half = first;
    do {
        avd_point sides[2] = {avd_run_of(cdt, half), avd_run_of(cdt, avd_swing(cdt, half))};
        bool is_lit = avd_is_free(wave->terrain, half);
        for (size_t i = 0; is_lit && group->half != AVD_NONE && i < count; i++) {
            is_lit = keep_behind(cdt, half, group[i].half, sides);
        }
        if (avd_is_free(wave->terrain, half) && !cdt->halves.items[half].is_wall) {
            ok = ok && avd_wave_skirt(wave, half);
        }
        ok = ok && (!is_lit || avd_wave_shine(wave, half, sides[0], sides[1]));
        half = avd_swing(cdt, half);
    } while (half != first);
    return ok;
}

/* Where sites share a point, each segment leans into the wedge behind it with a root of its own. */
static bool start_group(avd_wave *wave, const avd_site_point *group, size_t count) {
    const bool leans = group->half != AVD_NONE && wave->terrain->is_shared[group->point];
    bool ok = leans || start_point(wave, group, count, (avd_point){0, 0});
    for (size_t i = 0; ok && i < count; i++) {
        ok = start_segment(wave, &group[i]) &&
             (!leans || start_point(wave, group, count,
                                    avd_unit(avd_run_of(&wave->terrain->cdt, group[i].half))));
    }
    return ok;
}

static bool cover_triangle(avd_wave *wave, avd_id half, avd_id first, avd_id end) {
    const avd_terrain *terrain = wave->terrain;
    const uint32_t *range = &terrain->cover_start.items[terrain->cdt.halves.items[half].zone];
    bool ok = true;
    for (uint32_t i = range[0]; ok && i < range[1]; i++) {
        const avd_winding cover = terrain->covers.items[i];
        if (cover.label >= first && cover.label < end && cover.count > 0) {
            const avd_view view = {(avd_id)wave->roots.count, half, AVD_NO_GATE, AVD_NO_GATE};
            const avd_root root = {.kind = AVD_ELEMENT_INTERIOR, .site = cover.label};
            ok = avd_array_push(&wave->roots, root) && avd_array_push(&wave->views, view);
        }
    }
    return ok;
}

static size_t first_source(const avd_terrain *terrain, avd_id site) {
    size_t low = 0;
    for (size_t high = terrain->sources.count; low < high;) {
        const size_t middle = (low + high) / 2;
        *(terrain->sources.items[middle].site < site ? &low : &high) =
            middle + (terrain->sources.items[middle].site < site);
    }
    return low;
}

bool avd_wave_start(avd_wave *wave, avd_id first, avd_id end) {
    const avd_terrain *terrain = wave->terrain;
    const avd_site_point *sources = terrain->sources.items;
    const size_t last = first_source(terrain, end);
    bool ok = true;
    for (size_t from = first_source(terrain, first), to = from + 1; ok && from < last;
         from = to++) {
        while (to < last && sources[to].site == sources[from].site &&
               sources[to].point == sources[from].point) {
            to++;
        }
        ok = start_group(wave, sources + from, to - from);
    }
    for (avd_id half = 0; ok && terrain->has_polygons && half < terrain->cdt.halves.count; half++) {
        ok = !avd_names_triangle(&terrain->cdt, half) || !avd_is_free(terrain, half) ||
             cover_triangle(wave, half, first, end);
    }
    return ok;
}
