#include "job/commands/seam_borders.h"

#include "base/sort.h"

/* In tolerances. A border that crosses the seam may meet its two sides this far apart. */
#define CROSSING_SLACK 4

/* In widths of the gap at the seam: how near to it a point must come back from the output's CRS. */
#define NEAR_GAPS 10

AVD_DEFINE_SORT_BY(sort_shores, avd_shore, south)

bool avd_is_on_seam(const avd_study *study, avd_point place) {
    const avd_space *space = &study->space;
    const double off =
        space->kind == AVD_SPACE_LOCAL ? place.x : remainder(place.x - space->west, 360);
    return fabs(off) < NEAR_GAPS * study->seam_gap;
}

bool avd_seam_add_outline(avd_seam_borders *seam, const avd_study *study, avd_edge edge,
                          const avd_point *places) {
    bool ok = true;
    for (size_t i = 1; ok && i < edge.point_count; i++) {
        const size_t runs_south = places[i].y < places[i - 1].y;
        const size_t south = i - 1 + runs_south, north = i - runs_south;
        const avd_shore shore = {
            places[south].y, places[north].y, {edge.points[south], edge.points[north]}, edge.left};
        ok = !avd_is_on_seam(study, places[south]) || !avd_is_on_seam(study, places[north]) ||
             shore.south == shore.north || avd_array_push(&seam->shores[runs_south], shore);
    }
    return ok;
}

static avd_point drawn_at(const avd_shore *shore, double y) {
    return y == shore->north ? shore->ends[1]
                             : avd_lerp(shore->ends[0], shore->ends[1],
                                        (y - shore->south) / (shore->north - shore->south));
}

/* The stretch that two regions share, which may take several segments on each side. */
typedef struct stretch {
    avd_id regions[2];
    double south, north;
    avd_point ends[2];
} stretch;

static bool add_edge(avd_seam_borders *seam, const stretch *s) {
    if (s->regions[0] == s->regions[1] || s->north - s->south <= seam->slack) {
        return true;
    }
    const int first = s->regions[1] < s->regions[0];
    const avd_edge edge = {NULL, 2, s->regions[first], s->regions[!first], AVD_NONE, AVD_NONE};
    return avd_array_push(&seam->points, s->ends[first]) &&
           avd_array_push(&seam->points, s->ends[!first]) && avd_array_push(&seam->edges, edge);
}

/* Lengthens the open stretch by what two shores share, or else ends it and opens another. */
static bool take_pair(avd_seam_borders *seam, stretch *open, const avd_shore *a,
                      const avd_shore *b) {
    const double south = avd_max(a->south, b->south), north = avd_min(a->north, b->north);
    if (south >= north) {
        return true;
    }
    bool ok = true;
    if (open->regions[0] != a->region || open->regions[1] != b->region || open->north != south) {
        ok = add_edge(seam, open);
        *open = (stretch){{a->region, b->region}, south, north, {drawn_at(a, south)}};
    }
    open->north = north;
    open->ends[1] = drawn_at(a, north);
    return ok;
}

bool avd_seam_pair_up(avd_seam_borders *seam, const avd_study *study) {
    seam->slack =
        CROSSING_SLACK * avd_diagram_tolerance(study->diagram) / avd_space_unit(&study->space);
    avd_shore *a = seam->shores[0].items, *b = seam->shores[1].items;
    bool ok =
        sort_shores(a, seam->shores[0].count, NULL) && sort_shores(b, seam->shores[1].count, NULL);
    stretch open = {0};
    for (size_t i = 0, k = 0; ok && i < seam->shores[0].count && k < seam->shores[1].count;) {
        ok = take_pair(seam, &open, &a[i], &b[k]);
        ++*(a[i].north < b[k].north ? &i : &k);
    }
    ok = ok && add_edge(seam, &open);
    for (size_t i = 0; ok && i < seam->edges.count; i++) {
        seam->edges.items[i].points = seam->points.items + 2 * i;
    }
    return ok;
}

size_t avd_seam_shores_at(const avd_seam_borders *seam, int side, double y,
                          const avd_shore **first) {
    const avd_shore *shores = seam->shores[side].items;
    size_t low = 0, count = 0;
    for (size_t high = seam->shores[side].count; low < high;) {
        const size_t middle = (low + high) / 2;
        if (shores[middle].north < y - seam->slack) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    while (low + count < seam->shores[side].count && shores[low + count].south <= y + seam->slack) {
        count++;
    }
    *first = count ? shores + low : NULL;
    return count;
}

void avd_seam_borders_free(avd_seam_borders *seam) {
    avd_array_free(&seam->shores[0]);
    avd_array_free(&seam->shores[1]);
    avd_array_free(&seam->edges);
    avd_array_free(&seam->points);
}
