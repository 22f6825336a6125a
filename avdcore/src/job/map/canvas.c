/* The SVG itself. It uses plain attributes and no style sheet, which every viewer understands. */
#include "job/map/canvas.h"

#include "base/plane.h"

#include <string.h>

/* In pixels. */
#define LONGER_SIDE 960.0
#define NARROWEST 200.0
#define MARGIN 28.0
#define FONT_SIZE 14.0
#define LABEL_GAP 7.0

#define WRITTEN_AT_ONCE 65536 /* bytes */

/* The bytes of the character at `text`; 0 if they are not UTF-8, or XML bars the character. */
static size_t character_length(const unsigned char *text) {
    static const uint32_t least[] = {0, ' ', 0x80, 0x800, 0x10000};
    const size_t length = *text < 0x80   ? 1
                          : *text < 0xc0 ? 0
                          : *text < 0xe0 ? 2
                          : *text < 0xf0 ? 3
                                         : 4;
    uint32_t code = length == 1 ? *text : *text & 0xffU >> length;
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xc0) != 0x80) {
            return 0;
        }
        code = code << 6 | (text[i] & 0x3f);
    }
    const bool is_barred = (code >= 0xd800 && code < 0xe000) || code == 0xfffe || code == 0xffff ||
                           code > 0x10ffff ||
                           (code < least[length] && code != '\n' && code != '\t');
    return is_barred ? 0 : length;
}

/* Text from attributes may hold markup, control characters and bytes that are not UTF-8. */
static void put_text(avd_canvas *canvas, const char *text) {
    while (*text) {
        const size_t length = character_length((const unsigned char *)text);
        const char *entity = *text == '<'   ? "&lt;"
                             : *text == '>' ? "&gt;"
                             : *text == '&' ? "&amp;"
                                            : NULL;
        avd_string_add_bytes(&canvas->svg, entity ? entity : text,
                             entity ? strlen(entity) : length);
        text += length ? length : 1;
    }
}

static void flush(avd_canvas *canvas, size_t least) {
    avd_string *svg = &canvas->svg;
    if (!svg->failed && svg->chars.count >= least) {
        svg->failed = !canvas->write(canvas->user, svg->chars.items, svg->chars.count);
        svg->chars.count = 0;
    }
}

void avd_canvas_begin(avd_canvas *canvas, avd_box window, double squeeze, const char *title) {
    const double width = (window.xmax - window.xmin) * squeeze, height = window.ymax - window.ymin;
    const double longer = avd_max(width, height), scale = longer > 0 ? LONGER_SIDE / longer : 1;
    canvas->window = window;
    canvas->scale = (avd_point){scale * squeeze, scale};
    canvas->width = ceil(avd_max(width * scale, NARROWEST) + 2 * MARGIN);
    canvas->height = ceil(height * scale + 2 * MARGIN);
    avd_string_add(&canvas->svg,
                   "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                   "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" height=\"%.0f\" "
                   "viewBox=\"0 0 %.0f %.0f\" fill-rule=\"evenodd\" stroke-linejoin=\"round\" "
                   "stroke-linecap=\"round\" font-family=\"Helvetica, Arial, sans-serif\" "
                   "font-size=\"%.0f\">\n<title>",
                   canvas->width, canvas->height, canvas->width, canvas->height, FONT_SIZE);
    put_text(canvas, title);
    avd_string_add(&canvas->svg, "%s",
                   "</title>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n");
}

bool avd_canvas_end(avd_canvas *canvas) {
    avd_string_add(&canvas->svg, "</svg>\n");
    flush(canvas, 1);
    avd_string_free(&canvas->svg);
    return !canvas->svg.failed;
}

/* The whole turns that bring a longitude nearest to the window. */
static double shift_for(const avd_canvas *canvas, double x) {
    const double middle = avd_box_centre(canvas->window).x;
    return canvas->period == 0 ? 0 : canvas->period * round((middle - x) / canvas->period);
}

static avd_point to_pixel(const avd_canvas *canvas, avd_point point, double shift) {
    const avd_point middle = avd_box_centre(canvas->window);
    return (avd_point){canvas->width / 2 + (point.x + shift - middle.x) * canvas->scale.x,
                       canvas->height / 2 - (point.y - middle.y) * canvas->scale.y};
}

avd_point avd_canvas_pixel(const avd_canvas *canvas, avd_point point) {
    return to_pixel(canvas, point, shift_for(canvas, point.x));
}

static bool is_visible(const avd_canvas *canvas, avd_box box) {
    const double shift = shift_for(canvas, avd_box_centre(box).x);
    const avd_point low = to_pixel(canvas, (avd_point){box.xmin, box.ymax}, shift);
    const avd_point high = to_pixel(canvas, (avd_point){box.xmax, box.ymin}, shift);
    return avd_boxes_meet((avd_box){low.x, low.y, high.x, high.y},
                          (avd_box){0, 0, canvas->width, canvas->height});
}

/* Points go to tenths of a pixel, and those that then repeat are left out. */
static void put_chain(avd_canvas *canvas, const avd_part *part) {
    const double shift = shift_for(canvas, avd_box_centre(avd_parts_bounds(part, 1)).x);
    avd_point last = {NAN, NAN};
    for (size_t i = 0; i < part->count; i++) {
        avd_point p = to_pixel(canvas, part->points[i], shift);
        p = (avd_point){round(p.x * 10) / 10, round(p.y * 10) / 10};
        if (!avd_same(p, last)) {
            avd_string_add_numbers(&canvas->svg, "%c%.9g %.9g", i ? ' ' : 'M', p.x, p.y);
        }
        last = p;
    }
    avd_string_add(&canvas->svg, "%s", part->kind == AVD_PART_LINE ? "" : "Z");
}

static void end_element(avd_canvas *canvas, const char *element, const char *tip) {
    if (tip) {
        avd_string_add(&canvas->svg, "><title>");
        put_text(canvas, tip);
        avd_string_add_numbers(&canvas->svg, "</title></%s>\n", element);
    } else {
        avd_string_add(&canvas->svg, "/>\n");
    }
}

static void draw_path(avd_canvas *canvas, const avd_part *parts, size_t count, bool rings,
                      const avd_pen *pen, const char *tip) {
    bool begun = false;
    for (const avd_part *part = parts; part < parts + count; part++) {
        if (rings ? part->kind >= AVD_PART_SHELL : part->kind == AVD_PART_LINE) {
            avd_string_add(&canvas->svg, "%s", begun ? "" : "<path d=\"");
            put_chain(canvas, part);
            begun = true;
        }
    }
    if (begun) {
        avd_string_add(&canvas->svg, "\" fill=\"%s\" stroke=\"%s\"", rings ? pen->fill : "none",
                       rings ? pen->outline : pen->line);
        avd_string_add_numbers(&canvas->svg, " stroke-width=\"%.2g\"",
                               rings ? pen->outline_width : pen->line_width);
        end_element(canvas, "path", tip);
    }
}

static void draw_dots(avd_canvas *canvas, const avd_part *part, const avd_pen *pen,
                      const char *tip) {
    for (size_t i = 0; i < part->count; i++) {
        const avd_point p = avd_canvas_pixel(canvas, part->points[i]);
        avd_string_add_numbers(&canvas->svg, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%.2g\"", p.x, p.y,
                               pen->dot_radius);
        avd_string_add(&canvas->svg, " fill=\"%s\"", pen->line);
        if (pen->dot_radius >= 2) {
            avd_string_add(&canvas->svg, " stroke=\"#fff\"");
        }
        end_element(canvas, "circle", tip);
    }
}

void avd_canvas_draw(avd_canvas *canvas, avd_geometry geometry, const avd_pen *pen,
                     const char *tip) {
    const avd_part *parts = geometry.parts;
    const size_t count = geometry.count;
    flush(canvas, WRITTEN_AT_ONCE);
    bool visible = false;
    for (size_t i = 0; i < count && !visible; i++) {
        visible = is_visible(canvas, avd_parts_bounds(&parts[i], 1));
    }
    if (!visible) {
        return;
    }
    draw_path(canvas, parts, count, true, pen, tip);
    draw_path(canvas, parts, count, false, pen, tip);
    for (const avd_part *part = parts; part < parts + count; part++) {
        if (part->kind == AVD_PART_POINTS) {
            draw_dots(canvas, part, pen, tip);
        }
    }
}

static void take(avd_canvas *canvas, avd_box box) {
    if (canvas->taken_count < AVD_COUNT_OF(canvas->taken)) {
        canvas->taken[canvas->taken_count++] = box;
    }
}

void avd_canvas_reserve(avd_canvas *canvas, avd_point pixel, double radius) {
    take(canvas, (avd_box){pixel.x - radius, pixel.y - radius, pixel.x + radius, pixel.y + radius});
}

static bool is_free(const avd_canvas *canvas, avd_box box) {
    bool clear =
        box.xmin >= 0 && box.ymin >= 0 && box.xmax <= canvas->width && box.ymax <= canvas->height;
    for (size_t i = 0; clear && i < canvas->taken_count; i++) {
        clear = !avd_boxes_meet(box, canvas->taken[i]);
    }
    return clear;
}

/* Twice: first as a white halo. */
static void put_label(avd_canvas *canvas, avd_point at, const char *anchor, const char *text) {
    static const char *const looks[] = {
        "fill=\"#fff\" stroke=\"#fff\" stroke-width=\"3\" opacity=\".7\" aria-hidden=\"true\"",
        "fill=\"#1f2933\""};
    for (size_t i = 0; i < AVD_COUNT_OF(looks); i++) {
        avd_string_add_numbers(&canvas->svg, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\" %s>",
                               at.x, at.y, anchor, looks[i]);
        put_text(canvas, text);
        avd_string_add(&canvas->svg, "</text>\n");
    }
}

void avd_canvas_label(avd_canvas *canvas, avd_point pixel, const char *text) {
    static const char *const anchors[] = {"end", "middle", "start"};
    static const int sides[][2] = {{1, 0}, {-1, 0}, {0, -1}, {0, 1}, {1, -1}, {-1, 1}};
    double characters = 0;
    for (const char *c = text; *c; c++) {
        characters += (*c & 0xc0) != 0x80;
    }
    const avd_point half = {0.28 * FONT_SIZE * characters, FONT_SIZE / 2};
    for (size_t i = 0; i < AVD_COUNT_OF(sides); i++) {
        const int across = sides[i][0], down = sides[i][1];
        const avd_point middle = {pixel.x + across * (LABEL_GAP + half.x),
                                  pixel.y + down * (LABEL_GAP + half.y)};
        const avd_box box = {middle.x - half.x, middle.y - half.y, middle.x + half.x,
                             middle.y + half.y};
        if (is_free(canvas, box)) {
            take(canvas, box);
            put_label(canvas,
                      (avd_point){pixel.x + across * LABEL_GAP, middle.y + 0.35 * FONT_SIZE},
                      anchors[across + 1], text);
            return;
        }
    }
}

void avd_canvas_scale_bar(avd_canvas *canvas, double metres_per_pixel) {
    const double most = metres_per_pixel * avd_min(canvas->width / 3, 160);
    const double power = pow(10, floor(log10(most)));
    const double metres = power * (most >= 5 * power ? 5 : most >= 2 * power ? 2 : 1);
    const double length = metres / metres_per_pixel, y = canvas->height - MARGIN / 3;
    avd_string_add_numbers(
        &canvas->svg,
        "<path d=\"M%.1f %.1fv4h%.1fv-4\" fill=\"none\" stroke=\"#52606d\"/>\n"
        "<text x=\"%.1f\" y=\"%.1f\" font-size=\"11\" fill=\"#52606d\">%g %s</text>\n",
        MARGIN, y - 4, length, MARGIN + length + 6, y + 1, metres < 1000 ? metres : metres / 1000,
        metres < 1000 ? "m" : "km");
}

void avd_canvas_credit(avd_canvas *canvas, const char *text) {
    avd_string_add_numbers(
        &canvas->svg,
        "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"end\" font-size=\"11\" fill=\"#52606d\">",
        canvas->width - MARGIN, canvas->height - MARGIN / 3 + 1);
    put_text(canvas, text);
    avd_string_add(&canvas->svg, "</text>\n");
}

void avd_canvas_key(avd_canvas *canvas, size_t index, size_t count, const char *fill,
                    const char *text) {
    const double width = 56, height = 16, top = (MARGIN - height) / 2;
    const double left = MARGIN + (double)index * width;
    if ((double)(count + 1) * width <= canvas->width - MARGIN) {
        avd_string_add_numbers(
            &canvas->svg,
            "<rect x=\"%.0f\" y=\"%.0f\" width=\"%.0f\" height=\"%.0f\" fill=\"%s\"/>\n"
            "<text x=\"%.0f\" y=\"%.0f\" font-size=\"11\" fill=\"#1f2933\">",
            left, top, width, height, fill, left + 4, top + height - 4);
        put_text(canvas, text);
        avd_string_add(&canvas->svg, "</text>\n");
    }
}
