/* An SVG file with a window on the world. Errors of writing stay in the stream's error flag. */
#ifndef AVD_BRIDGE_MAP_CANVAS_H
#define AVD_BRIDGE_MAP_CANVAS_H

#include <avd/base.h>
#include <stdio.h>

enum {
    AVD_MOST_LABELS = 40
};

typedef struct avd_canvas {
    FILE *file;
    avd_box window;
    avd_point scale; /* pixels in one unit */
    double period;   /* a turn of longitude, if the window passes the seam; else 0 */
    double width, height;
    avd_box taken[2 * AVD_MOST_LABELS]; /* pixels that labels must keep clear of */
    size_t taken_count;
} avd_canvas;

/* Starts the document. `squeeze` is the length of a unit of x in units of y. */
void avd_canvas_begin(avd_canvas *canvas, avd_box window, double squeeze, const char *title);
void avd_canvas_end(avd_canvas *canvas);

avd_point avd_canvas_pixel(const avd_canvas *canvas, avd_point point);

/* How a geometry is drawn. Colours are as in CSS. */
typedef struct avd_pen {
    const char *fill, *outline; /* of polygons and dots */
    const char *line;
    double outline_width, line_width, dot_radius;
} avd_pen;

/* `tip`, which may be NULL, shows when the pointer rests on the geometry. */
void avd_canvas_draw(avd_canvas *canvas, const avd_part *parts, size_t count, const avd_pen *pen,
                     const char *tip);

/* Keeps labels off a dot. */
void avd_canvas_reserve(avd_canvas *canvas, avd_point pixel, double radius);

/* Writes any text beside a pixel, where there is room, or not at all. */
void avd_canvas_label(avd_canvas *canvas, avd_point pixel, const char *text);

/* A bar of a round length in the bottom margin. */
void avd_canvas_scale_bar(avd_canvas *canvas, double metres_per_pixel);

#endif
