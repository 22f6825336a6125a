/* An SVG document with a window on the world. After a failure it writes no more. */
#ifndef AVD_JOB_MAP_CANVAS_H
#define AVD_JOB_MAP_CANVAS_H

#include "job/string.h"

#include <avd/host.h>

enum {
    AVD_MOST_LABELS = 40
};

typedef struct avd_canvas {
    bool (*write)(void *user, const char *bytes, size_t size);
    void *user;
    avd_string svg; /* what is not written yet */
    avd_box window;
    avd_point scale; /* pixels in one unit */
    double period;   /* a turn of longitude, if the window passes the seam; else 0 */
    double width, height;
    avd_box taken[2 * AVD_MOST_LABELS]; /* pixels that labels must keep clear of */
    size_t taken_count;
} avd_canvas;

/* Starts the document. `squeeze` is the length of a unit of x in units of y. */
void avd_canvas_begin(avd_canvas *canvas, avd_box window, double squeeze, const char *title);

/* Ends it, and frees the canvas. False if memory ran out or writing failed. */
bool avd_canvas_end(avd_canvas *canvas);

avd_point avd_canvas_pixel(const avd_canvas *canvas, avd_point point);

/* How a geometry is drawn. Colours are as in CSS. */
typedef struct avd_pen {
    const char *fill, *outline; /* of polygons and dots */
    const char *line;
    double outline_width, line_width, dot_radius;
} avd_pen;

/* `tip`, which may be NULL, shows when the pointer rests on the geometry. */
void avd_canvas_draw(avd_canvas *canvas, avd_geometry geometry, const avd_pen *pen,
                     const char *tip);

/* Keeps labels off a dot. */
void avd_canvas_reserve(avd_canvas *canvas, avd_point pixel, double radius);

/* Writes any text beside a pixel, where there is room, or not at all. */
void avd_canvas_label(avd_canvas *canvas, avd_point pixel, const char *text);

/* A line of small print in the bottom margin. */
void avd_canvas_credit(avd_canvas *canvas, const char *text);

/* A bar of a round length in the bottom margin. */
void avd_canvas_scale_bar(avd_canvas *canvas, double metres_per_pixel);

/* One of `count` boxes of a key in the top margin, if all fit. */
void avd_canvas_key(avd_canvas *canvas, size_t index, size_t count, const char *fill,
                    const char *text);

#endif
