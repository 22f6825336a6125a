#include "job/map/wash.h"

#include "job/result/colors.h"
#include "job/result/site_colors.h"

#include <stdio.h>

/* Each is a fifth of the chance, and the darkest comes first. */
#define SHADES 5
#define NO_SHADE (-1)

/* The palette's blue. */
#define OUR_COLOR 0

static int look_of(const avd_wash *wash, const uint8_t *colors, size_t cell) {
    const float chance = wash->chances.values[cell];
    if (isnan(chance) || (wash->sites && wash->sites[cell] == AVD_NONE)) {
        return NO_SHADE;
    }
    return SHADES * (wash->sites ? colors[wash->sites[cell]] : OUR_COLOR) +
           (int)avd_clamp((1 - chance) * SHADES, 0, SHADES - 1);
}

/* Cells that look alike and follow each other in a row make one rectangle. */
static void draw_look(avd_canvas *canvas, const avd_wash *wash, const uint8_t *colors, int look) {
    const avd_raster *grid = &wash->chances;
    bool is_begun = false;
    for (size_t row = 0; row < grid->height; row++) {
        for (size_t first = 0, end = 0; first < grid->width; first = ++end) {
            while (end < grid->width && look_of(wash, colors, row * grid->width + end) == look) {
                end++;
            }
            if (end > first) {
                avd_string_add(&canvas->svg, "%sM%zu %zuh%zuv1h-%zuz", is_begun ? "" : "<path d=\"",
                               first, row, end - first, end - first);
                is_begun = true;
            }
        }
    }
    if (is_begun) {
        const size_t shades = wash->is_flat ? 0 : SHADES - 1;
        avd_string_add(&canvas->svg, "\" fill=\"%s\"/>\n",
                       avd_color_shade(look / SHADES, (size_t)(look % SHADES), shades).code);
    }
}

/* Sites in neighbouring cells differ. NULL without memory. */
static uint8_t *color_sites(const avd_study *study, const avd_wash *wash) {
    const size_t width = wash->chances.width, count = avd_sites_count(study->sites);
    uint8_t *colors = avd_allocate(count, 1);
    avd_indices pairs = {0};
    bool ok = colors != NULL;
    for (size_t cell = width; ok && wash->sites && cell < width * wash->chances.height; cell++) {
        const size_t others[] = {cell - 1, cell - width};
        for (size_t i = 0; ok && i < 2; i++) {
            const avd_id own = wash->sites[cell], other = wash->sites[others[i]];
            ok = own == AVD_NONE || other == AVD_NONE || avd_add_pair(&pairs, own, other);
        }
    }
    if (!ok || !avd_color_regions(count, pairs.items, pairs.count / 2, colors)) {
        free(colors);
        colors = NULL;
    }
    avd_array_free(&pairs);
    return colors;
}

bool avd_draw_wash(avd_canvas *canvas, const avd_study *study, const avd_wash *wash) {
    uint8_t *colors = color_sites(study, wash);
    if (!colors) {
        return false;
    }
    const avd_raster *grid = &wash->chances;
    const avd_point corner = avd_canvas_pixel(canvas, grid->corner);
    avd_string_add_numbers(
        &canvas->svg, "<g shape-rendering=\"crispEdges\" transform=\"matrix(%g 0 0 %g %g %g)\">\n",
        grid->cell.x * canvas->scale.x, grid->cell.y * canvas->scale.y, corner.x, corner.y);
    for (int look = 0; look < SHADES * AVD_COLOR_COUNT; look++) {
        draw_look(canvas, wash, colors, look);
    }
    avd_string_add(&canvas->svg, "</g>\n");
    for (size_t shade = 0; !wash->is_flat && shade < SHADES; shade++) {
        char text[16];
        (void)snprintf(text, sizeof text, "%zu-%zu%%", 100 - 100 * (shade + 1) / SHADES,
                       100 - 100 * shade / SHADES);
        avd_canvas_key(canvas, shade, SHADES,
                       avd_color_shade(wash->sites ? AVD_GREY : OUR_COLOR, shade, SHADES - 1).code,
                       text);
    }
    if (!wash->is_flat) {
        avd_canvas_key(canvas, SHADES, SHADES, "none",
                       wash->sites ? "chance of the likeliest site" : "chance of a site of ours");
    }
    free(colors);
    return true;
}
