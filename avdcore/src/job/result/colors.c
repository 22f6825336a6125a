/* Smallest-last colouring (Matula and Beck, 1983): regions are peeled off in order of fewest
 * remaining neighbours and coloured in reverse, so in a planar map none meets more than five
 * coloured neighbours. */
#include "job/result/colors.h"

#include "diagram/graph.h"
#include <math.h>
#include <stdio.h>

/* The first ones are spread over every map. The rest serve where those run out, and in a map so
 * small that each region can have its own, which shows whose the exclaves are. */
static const char *const palette[AVD_COLOR_COUNT] = {"#a9cfe5", "#f7cf9c", "#b9dda6", "#f2b3b3",
                                                     "#cdbfe3", "#f6ecaa", "#9fd9cf", "#e0c3a8",
                                                     "#efc2e0", "#d3d9de", "#d5dc8c", "#a8b5e8"};
static const char *const line_palette[AVD_COLOR_COUNT] = {
    "#2b7bba", "#e07b12", "#3f9a3a", "#d1403f", "#7d5bb5", "#b8a000",
    "#14968a", "#96603a", "#cf5aa5", "#6b7785", "#7f8c0e", "#3d4fc0"};
enum {
    USUAL_COLORS = 7
};

typedef struct graph {
    size_t count;
    size_t *first; /* region r has neighbors[first[r]] up to neighbors[first[r + 1]] */
    avd_id *neighbors;
} graph;

const char *avd_color_code(int color) {
    return palette[color];
}

const char *avd_color_line_code(int color) {
    return line_palette[color];
}

avd_color_text avd_color_shade(int color, size_t band, size_t count) {
    /* From white at 0, through the fill at 1, to the colour of lines at 2. */
    const double nearest = 1.6, farthest = 0.75, beyond = 0.3;
    const double depth = count == 0      ? 1
                         : band == count ? beyond
                         : count == 1
                             ? (nearest + farthest) / 2
                             : nearest + (farthest - nearest) * (double)band / (double)(count - 1);
    const long fill = strtol(palette[color] + 1, NULL, 16);
    const long other = depth < 1 ? 0xffffff : strtol(line_palette[color] + 1, NULL, 16);
    unsigned long mixed = 0;
    for (int shift = 16; shift >= 0; shift -= 8) {
        const double from = (double)(fill >> shift & 255), to = (double)(other >> shift & 255);
        mixed = mixed << 8 | (unsigned long)lround(from + (to - from) * fabs(depth - 1));
    }
    avd_color_text text;
    (void)snprintf(text.code, sizeof text.code, "#%06lx", mixed & 0xffffff);
    return text;
}

/* Two regions may share several borders. `seen` is scratch, zero on entry. */
static void drop_repeats(graph *g, size_t *seen) {
    size_t kept = 0;
    for (size_t r = 0; r < g->count; r++) {
        const size_t begin = g->first[r], end = g->first[r + 1];
        g->first[r] = kept;
        seen[r] = r + 1;
        for (size_t i = begin; i < end; i++) {
            if (seen[g->neighbors[i]] != r + 1) {
                seen[g->neighbors[i]] = r + 1;
                g->neighbors[kept++] = g->neighbors[i];
            }
        }
    }
    g->first[g->count] = kept;
}

static void link_regions(graph *g, const avd_id *pairs, size_t pair_count) {
    for (size_t i = 0; i < 2 * pair_count; i++) {
        g->first[pairs[i]]++;
    }
    for (size_t r = 1; r <= g->count; r++) {
        g->first[r] += g->first[r - 1];
    }
    for (size_t i = 0; i < 2 * pair_count; i++) {
        g->neighbors[--g->first[pairs[i]]] = pairs[i ^ 1];
    }
}

/* Keeps `order` sorted by remaining degree while it is walked (Batagelj and Zaversnik, 2003).
 * `scratch` has room for three arrays of count + 1, and the last is zero. */
static void peel(const graph *g, avd_id *order, size_t *scratch) {
    size_t *degree = scratch, *place = degree + g->count + 1, *start = place + g->count + 1;
    for (size_t r = 0; r < g->count; r++) {
        degree[r] = g->first[r + 1] - g->first[r];
        start[degree[r]]++;
    }
    for (size_t d = 1; d <= g->count; d++) {
        start[d] += start[d - 1];
    }
    for (size_t r = 0; r < g->count; r++) {
        place[r] = --start[degree[r]];
        order[place[r]] = (avd_id)r;
    }
    for (size_t i = 0; i < g->count; i++) {
        const avd_id r = order[i];
        for (size_t k = g->first[r]; k < g->first[r + 1]; k++) {
            const avd_id other = g->neighbors[k];
            if (degree[other] > degree[r]) {
                const size_t front = start[degree[other]--]++;
                order[place[other]] = order[front];
                place[order[front]] = place[other];
                order[front] = other;
                place[other] = front;
            }
        }
    }
}

/* The colour that the fewest neighbours have; among equals, the least used of the usual ones. */
static uint8_t pick(const graph *g, avd_id region, const uint8_t *colors, const size_t *uses) {
    size_t clashes[AVD_COLOR_COUNT + 1] = {0};
    for (size_t k = g->first[region]; k < g->first[region + 1]; k++) {
        clashes[colors[g->neighbors[k]]]++;
    }
    const int usual = g->count <= AVD_COLOR_COUNT ? AVD_COLOR_COUNT : USUAL_COLORS;
    int best = 0;
    for (int c = 1; c < AVD_COLOR_COUNT; c++) {
        if (clashes[c] < clashes[best] ||
            (clashes[c] == clashes[best] && c < usual && uses[c] < uses[best])) {
            best = c;
        }
    }
    return (uint8_t)best;
}

bool avd_color_regions(size_t count, const avd_id *pairs, size_t pair_count, uint8_t *colors) {
    graph g = {count, calloc(count + 1, sizeof(size_t)),
               calloc(2 * pair_count + 1, sizeof(avd_id))};
    size_t *scratch = calloc(3 * (count + 1), sizeof(size_t));
    avd_id *order = calloc(count + 1, sizeof(avd_id));
    const bool ok = g.first && g.neighbors && scratch && order;
    if (ok) {
        link_regions(&g, pairs, pair_count);
        drop_repeats(&g, scratch);
        peel(&g, order, scratch);
        for (size_t r = 0; r < count; r++) {
            colors[r] = AVD_COLOR_COUNT;
        }
        size_t uses[AVD_COLOR_COUNT] = {0};
        for (size_t i = count; i-- > 0;) {
            colors[order[i]] = pick(&g, order[i], colors, uses);
            uses[colors[order[i]]]++;
        }
    }
    free(g.first);
    free(g.neighbors);
    free(scratch);
    free(order);
    return ok;
}

bool avd_color_diagram(const avd_diagram *diagram, uint8_t *colors) {
    avd_graph *borders = avd_graph_of_shapes(diagram->shapes.items, diagram->shapes.count);
    if (!borders) {
        return false;
    }
    avd_id *pairs = avd_allocate(borders->edges.count, 2 * sizeof *pairs);
    size_t count = 0;
    for (size_t i = 0; pairs && i < borders->edges.count; i++) {
        const avd_stored_edge edge = borders->edges.items[i];
        pairs[2 * count] = edge.left;
        pairs[2 * count + 1] = edge.right;
        count += edge.right != AVD_NONE;
    }
    avd_graph_free(borders);
    const bool ok =
        pairs && avd_color_regions(avd_diagram_region_count(diagram), pairs, count, colors);
    free(pairs);
    return ok;
}
