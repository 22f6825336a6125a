/* Map colouring: numbers for regions such that neighbours differ. */
#ifndef AVD_JOB_RESULT_COLORS_H
#define AVD_JOB_RESULT_COLORS_H

#include <avd/diagram.h>

enum {
    AVD_COLOR_COUNT = 12,
    AVD_GREY = 9
};

/* A fill colour as "#rrggbb", for 0 <= color < AVD_COLOR_COUNT. */
const char *avd_color_code(int color);
/* The same hue, dark enough for lines and points. */
const char *avd_color_line_code(int color);

typedef struct avd_color_text {
    char code[sizeof "#rrggbb"];
} avd_color_text;

/* The fill of one of `count` bands, or of what lies beyond them. Near ones are darker. Without
 * bands it is the plain fill. */
avd_color_text avd_color_shade(int color, size_t band, size_t count);

/* Gives each of `count` regions a colour. `pairs` holds two region numbers for each border.
 * Neighbours always differ in a planar map, and wherever the palette allows in a map whose regions
 * come in several pieces. False if memory runs out. */
bool avd_color_regions(size_t count, const avd_id *pairs, size_t pair_count, uint8_t *colors);

/* The same for the regions of a diagram. */
bool avd_color_diagram(const avd_diagram *diagram, uint8_t *colors);

#endif
