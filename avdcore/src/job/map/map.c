/* What a map shows, and in which pens. Pens grow finer as there is more to draw. */
#include "job/map/map.h"

#include "job/map/wash.h"
#include "job/result/colors.h"
#include "travel/roads/network.h"

#include <inttypes.h>

enum {
    MOST_TIPS = 5000,
    LINKS_AT_ONCE = 512,
    MOST_LINKS = 100000 /* beyond which only the longer are drawn */
};

#define INK "#1f2933"
#define BORDER "#5b6672"

typedef struct mapper {
    const avd_study *study;
    avd_results *results;
    avd_canvas canvas;
    double slack; /* a fraction of a pixel, in the output's units */
    avd_shape view, image;
    avd_string text;
} mapper;

/* A size in pixels that suits a dozen things, shrunk to suit `count`. */
static double finer(double size, size_t count, double least) {
    return avd_clamp(size * pow(12 / (double)(count + 1), 0.25), least, size);
}

/* What has no image in the output's CRS is left out: it lies far from the results. */
static bool project(mapper *m, avd_geometry *geometry) {
    return avd_warp_view(&m->study->out, geometry, m->slack, &m->image);
}

/* Draws a geometry of the study's space. */
static void draw_projected(mapper *m, avd_geometry geometry, const avd_pen *pen) {
    if (project(m, &geometry)) {
        avd_canvas_draw(&m->canvas, geometry, pen, NULL);
    }
}

/* The box of what is shown, with longitudes as they are and with the west moved east of the east.
 */
typedef struct extent {
    avd_box plain, turned;
    double turn;
} extent;

static void extend(extent *e, avd_geometry geometry) {
    for (size_t i = 0; i < geometry.count; i++) {
        const avd_box box = avd_parts_bounds(&geometry.parts[i], 1);
        const double x = avd_box_centre(box).x;
        const double shift = x < 0 ? e->turn : x > e->turn / 2 ? -e->turn : 0;
        avd_box_include(&e->plain, (avd_point){box.xmin, box.ymin});
        avd_box_include(&e->plain, (avd_point){box.xmax, box.ymax});
        avd_box_include(&e->turned, (avd_point){box.xmin + shift, box.ymin});
        avd_box_include(&e->turned, (avd_point){box.xmax + shift, box.ymax});
    }
}

/* The default study area means nothing to a command that is not bound by it. */
static bool shows_area(const avd_study *study) {
    return avd_clip_is_given(&study->clip) || study->settings->kind == AVD_CHOOSE_EMPTY ||
           study->settings->command->bit & (AVD_VORONOI | AVD_WHATIF | AVD_PATH | AVD_BALANCE);
}

static bool begin(mapper *m) {
    const double degrees = avd_crs_degrees(m->study->space.output);
    extent e = {avd_box_empty(), avd_box_empty(), degrees == 0 ? 0 : 360 / degrees};
    avd_geometry area = avd_shape_get(&m->study->area);
    m->slack = avd_warp_side(&m->study->out, avd_geometry_bounds(area)) / 10000;
    if (project(m, &area)) {
        extend(&e, area);
    }
    for (size_t i = 0; i < m->results->count; i++) {
        for (size_t index = 0; index < m->results->layers[i].table.row_count; index++) {
            avd_result_row row;
            if (!avd_result_read(&m->results->layers[i], index, &row, m->study->report)) {
                return false;
            }
            extend(&e, row.geometry);
        }
    }
    const bool turns = e.turned.xmax - e.turned.xmin < 0.75 * (e.plain.xmax - e.plain.xmin);
    const avd_box window = !isfinite(e.plain.xmin) ? (avd_box){0} : turns ? e.turned : e.plain;
    m->canvas.period = turns ? e.turn : 0;
    const double latitude = avd_box_centre(window).y * degrees;
    avd_canvas_begin(&m->canvas, window, avd_max(cos(latitude * AVD_RADIANS), 0.1),
                     avd_settings_name(m->study->settings));
    return true;
}

static const char *make_tip(mapper *m, const avd_result *table, const avd_result_row *row) {
    const avd_settings *settings = m->study->settings;
    const avd_inputs *carried =
        row->origin.layer == AVD_NONE ? NULL : avd_settings_inputs(settings, table->carried);
    const avd_input *input = !carried ? NULL
                             : row->origin.layer < carried->count
                                 ? &carried->items[row->origin.layer]
                                 : avd_settings_input(settings, table->also_carried);
    const char *name =
        input && input->name_of ? input->name_of(input->user, row->origin.row) : NULL;
    avd_string *tip = &m->text;
    avd_string_restart(tip);
    avd_string_add(tip, "%.400s%s", name ? name : avd_settings_name(settings),
                   name ? "" : table->suffix);
    for (size_t i = 0; i < table->field_count; i++) {
        const avd_value value = row->values[i];
        const avd_result_field *field = &table->fields[i];
        if (avd_is_text(field->type, value)) {
            avd_string_add(tip, "\n%s: %.400s", field->name, value.text);
        } else if (value.is_set && field->type == AVD_FIELD_REAL) {
            avd_string_add(tip, "\n%s: %.7g", field->name, value.real);
        } else if (value.is_set) {
            avd_string_add(tip, "\n%s: %" PRId64, field->name, value.integer);
        }
    }
    m->canvas.svg.failed |= tip->failed;
    return avd_string_get(tip);
}

static bool draw_result(mapper *m, size_t number) {
    /* For layers of one colour: a line, and the same as a see-through fill. */
    static const char *const accents[][2] = {{"#c8372d", "rgba(200,55,45,.12)"},
                                             {"#2a5f9e", "rgba(42,95,158,.12)"},
                                             {"#7b3f9e", "rgba(123,63,158,.12)"},
                                             {"#1d7a5a", "rgba(29,122,90,.12)"}};
    avd_result_layer *layer = &m->results->layers[number];
    const size_t count = layer->table.row_count;
    const char *const *accent = accents[number % AVD_COUNT_OF(accents)];
    avd_pen pen = {.fill = accent[1],
                   .outline = accent[0],
                   .line = accent[0],
                   .outline_width = finer(0.9, count, 0.1),
                   .line_width = finer(layer->color ? 5 : 2.4, count, 0.3),
                   .dot_radius = finer(6, count, 0.5)};
    const uint8_t *colors = avd_result_colors(layer, m->study->report);
    for (size_t i = 0; colors && !m->canvas.svg.failed && i < count; i++) {
        avd_result_row row;
        if (!avd_step(m->study->caller, AVD_PHASE_WRITE, i, 0) ||
            !avd_result_read(layer, i, &row, m->study->report)) {
            return false;
        }
        const avd_color_text fill = avd_result_fill(layer, colors[i], &row);
        if (layer->color) {
            pen.fill = fill.code;
            pen.outline = layer->shading.count ? fill.code : BORDER;
            pen.line = avd_color_line_code(colors[i]);
        }
        avd_canvas_draw(&m->canvas, row.geometry, &pen,
                        count <= MOST_TIPS ? make_tip(m, &layer->table, &row) : NULL);
    }
    return colors != NULL;
}

/* Bands have no outlines of their own, so the regions' go over them. */
static bool frame_bands(mapper *m) {
    const avd_diagram *diagram = avd_study_drawn(m->study);
    const size_t count = avd_diagram_region_count(diagram);
    const avd_pen pen = {.fill = "none", .outline = INK, .outline_width = finer(1.3, count, 0.1)};
    for (size_t region = 0; region < count; region++) {
        if (!avd_shape_view_region(&m->view, diagram, region)) {
            return avd_report_memory(m->study->report);
        }
        avd_canvas_draw(&m->canvas, avd_shape_get(&m->view), &pen, NULL);
    }
    const size_t bands = m->study->options.band_count;
    for (size_t i = 0; i <= bands; i++) {
        avd_string_restart(&m->text);
        avd_string_add_numbers(&m->text, "%s %g%s", i < bands ? "\u2264" : ">",
                               m->study->bands[i - (i == bands)],
                               i == bands && m->study->settings->minutes ? " min" : "");
        avd_canvas_key(&m->canvas, i, bands + 1, avd_color_shade(AVD_GREY, i, bands).code,
                       avd_string_get(&m->text));
    }
    return true;
}

/* Part by part, with each shell its holes, since they may overlap. */
static void draw_obstacles(mapper *m) {
    const avd_geometry all = avd_shape_get(&m->study->obstacles);
    const avd_pen pen = {.fill = "#dde1e6",
                         .outline = "#8d98a4",
                         .line = INK,
                         .outline_width = finer(0.8, all.count, 0.2),
                         .line_width = finer(2.4, all.count, 0.5)};
    for (size_t first = 0, end = 1; first < all.count; first = end++) {
        while (end < all.count && all.parts[end].kind == AVD_PART_HOLE) {
            end++;
        }
        draw_projected(m, (avd_geometry){all.parts + first, end - first}, &pen);
    }
}

static void draw_roads(mapper *m, const avd_roads *roads) {
    const avd_box area = avd_shape_bounds(&m->study->area);
    const double pixel = avd_box_longer_side(area) / m->canvas.width;
    const double shortest = roads->links.count > MOST_LINKS ? 3 * pixel : 0;
    const avd_pen pen = {.line = "rgba(31,41,51,.4)",
                         .line_width = finer(2.4, roads->links.count, 0.25)};
    avd_part lines[LINKS_AT_ONCE];
    size_t count = 0;
    for (size_t i = 0; i < roads->links.count; i++) {
        const uint32_t *ends = roads->links.items[i].points;
        lines[count] = (avd_part){AVD_PART_LINE, roads->points + ends[0], ends[1] - ends[0] + 1};
        const avd_box box = avd_parts_bounds(&lines[count], 1);
        count += avd_boxes_meet(box, area) && avd_box_longer_side(box) >= shortest;
        if (count == LINKS_AT_ONCE || i + 1 == roads->links.count) {
            draw_projected(m, (avd_geometry){lines, count}, &pen);
            count = 0;
        }
    }
}

static void draw_demand(mapper *m) {
    const size_t count = m->results->demand_dots.count;
    const avd_pen pen = {
        .fill = "none", .outline = "none", .line = "#a8231b", .dot_radius = finer(5, count, 0.6)};
    for (size_t i = 0; i < count; i++) {
        const avd_part dot = {AVD_PART_POINTS, &m->results->demand_dots.items[i], 1};
        draw_projected(m, (avd_geometry){&dot, 1}, &pen);
    }
}

/* Where a site's name belongs: at its point, halfway along its line, or amid its polygon. */
static avd_point home_of(const mapper *m, const avd_part *part) {
    return avd_canvas_pixel(&m->canvas, part->kind >= AVD_PART_SHELL
                                            ? avd_box_centre(avd_parts_bounds(part, 1))
                                            : part->points[part->count / 2]);
}

/* Large numbers are written as 12.3k and 4.56M. */
static void add_total(avd_string *text, double total) {
    const int step = (int)avd_clamp(floor(log10(avd_max(total, 1) * 1.0005) / 3), 0, 4);
    const double shown = total / pow(1000, step);
    avd_string_add_numbers(text, shown < 999 ? ": %.3g%.1s" : ": %.0f%.1s", shown,
                           step ? &"kMGT"[step - 1] : "");
}

static void draw_labels(mapper *m, const avd_id *sites, const avd_point *homes, size_t count) {
    for (size_t i = 0; i < count; i++) {
        avd_canvas_reserve(&m->canvas, homes[i], 4);
    }
    for (size_t i = 0; i < count; i++) {
        avd_id site = sites[i];
        const avd_site_rows *rows = avd_study_rows_of(m->study, &site);
        const char *name = avd_site_name(rows, site);
        avd_string_restart(&m->text);
        if (name) {
            avd_string_add(&m->text, "%s", name);
        } else {
            avd_string_add(&m->text, "%" PRId64, avd_site_row_id(rows, site).fid);
        }
        if (m->results->totals) {
            add_total(&m->text, m->results->totals[sites[i]]);
        }
        m->canvas.svg.failed |= m->text.failed;
        avd_canvas_label(&m->canvas, homes[i], avd_string_get(&m->text));
    }
}

/* A site that closes is red, one that opens green, one of ours blue, and a candidate faint. */
static avd_pen pen_for(const mapper *m, avd_pen pen, avd_id site) {
    static const avd_pen marked[] = {
        [AVD_CLOSES] = {"none", "#c8372d", "#c8372d", 2, 2.6, 5},
        [AVD_OPENS] = {"rgba(47,191,104,.4)", "#137a3c", "#137a3c", 2, 2.6, 6},
        [AVD_IS_OURS] = {"rgba(42,95,158,.4)", "#12408a", "#12408a", 2, 2.6, 5},
        [AVD_IS_PASSED_OVER] = {"none", BORDER, BORDER, 0.4, 0.4, 1.2}};
    const avd_fate fate = m->results->fates ? m->results->fates[site] : AVD_STAYS;
    return fate == AVD_STAYS ? pen : marked[fate];
}

static bool has_label(const mapper *m, avd_id site) {
    return m->results->totals ? !isnan(m->results->totals[site]) : site < m->study->rows.count;
}

static bool draw_sites(mapper *m) {
    const size_t count = avd_sites_count(m->study->sites);
    const bool holds_results = m->study->settings->command->bit == AVD_SKELETON;
    const avd_pen pen = {.fill = holds_results ? "rgba(31,41,51,.06)" : "rgba(31,41,51,.3)",
                         .outline = INK,
                         .line = INK,
                         .outline_width = finer(1.2, count, 0.15),
                         .line_width = finer(2.6, count, 0.3),
                         .dot_radius = finer(4.5, count, m->results->totals ? 3 : 0.35)};
    avd_id labelled[AVD_MOST_LABELS];
    avd_point homes[AVD_MOST_LABELS];
    size_t labels = 0;
    for (avd_id id = 0; id < count; id++) {
        avd_site site;
        if (!avd_shape_view_site(&m->view, m->study->sites, id, &site)) {
            return avd_report_memory(m->study->report);
        }
        avd_geometry geometry = avd_site_geometry(&site);
        const bool shown = project(m, &geometry);
        if (shown) {
            const avd_pen own = pen_for(m, pen, id);
            avd_canvas_draw(&m->canvas, geometry, &own, NULL);
        }
        if (has_label(m, id) && labels++ < AVD_MOST_LABELS) {
            labelled[labels - 1] = id;
            homes[labels - 1] = shown ? home_of(m, geometry.parts) : (avd_point){NAN, NAN};
        }
    }
    draw_labels(m, labelled, homes, labels <= AVD_MOST_LABELS ? labels : 0);
    return true;
}

/* Only where one scale holds for the whole map. */
static void draw_scale_bar(mapper *m) {
    const double most_spread = 1.1;
    const avd_box box = m->canvas.window;
    const avd_space space = avd_space_of(m->study->caller, m->study->space.output, NULL);
    const double degrees = avd_crs_degrees(space.source);
    double least = 0, greatest = INFINITY, metres = 0;
    if (degrees != 0) {
        const double south = cos(box.ymin * degrees * AVD_RADIANS);
        const double north = cos(box.ymax * degrees * AVD_RADIANS);
        least = avd_min(south, north);
        greatest = box.ymin * box.ymax < 0 ? 1 : avd_max(south, north);
        metres = avd_space_metres_per_degree(&space, avd_box_centre(box).y * degrees).y * degrees;
    } else if (avd_space_scale_range(&space, box, &least, &greatest)) {
        metres = space.source->metres * 2 / (least + greatest);
    }
    if (greatest < least * most_spread) {
        avd_canvas_scale_bar(&m->canvas, metres / m->canvas.scale.y);
    }
}

static bool draw(mapper *m) {
    if (!begin(m)) {
        return false;
    }
    if (shows_area(m->study)) {
        const avd_pen pen = {.fill = "#f1f3f5", .outline = "#b8c1ca", .outline_width = 0.6};
        draw_projected(m, avd_shape_get(&m->study->area), &pen);
    }
    if (m->results->wash.chances.values &&
        !avd_draw_wash(&m->canvas, m->study, &m->results->wash)) {
        return avd_report_memory(m->study->report);
    }
    for (size_t i = 0; i < m->results->count; i++) {
        if (!draw_result(m, i) || (m->results->layers[i].shading.count && !frame_bands(m))) {
            return false;
        }
    }
    draw_obstacles(m);
    if (m->study->roads.network) {
        draw_roads(m, m->study->roads.network);
    }
    draw_demand(m);
    if (!draw_sites(m)) {
        return false;
    }
    draw_scale_bar(m);
    if (m->study->settings->mode) {
        avd_canvas_credit(&m->canvas, "Roads \u00a9 OpenStreetMap contributors");
    }
    return true;
}

bool avd_map_draw(const avd_study *study, avd_results *results,
                  bool (*write)(void *user, const char *bytes, size_t size), void *user) {
    mapper m = {.study = study, .results = results, .canvas = {.write = write, .user = user}};
    const bool drawn = draw(&m);
    avd_shape_free(&m.view);
    avd_shape_free(&m.image);
    avd_string_free(&m.text);
    return avd_canvas_end(&m.canvas) && drawn;
}
