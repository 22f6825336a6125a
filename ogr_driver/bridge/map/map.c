/* What a map shows, and in which pens. Pens grow finer as there is more to draw. */
#include "bridge/map/map.h"

#include "base/plane.h"
#include "bridge/colors.h"
#include "bridge/count.h"
#include "bridge/map/canvas.h"
#include "bridge/result/label.h"

#include <cpl_string.h>
#include <errno.h>
#include <inttypes.h>
#include <string.h>

enum {
    MOST_TIPS = 5000
};

#define INK "#1f2933"

typedef struct mapper {
    const avd_study *study;
    const avd_results *results;
    avd_canvas canvas;
    double slack; /* a fraction of a pixel, in the output's units */
    avd_shape view, image;
    avd_report *report;
} mapper;

/* A size in pixels that suits a dozen things, shrunk to suit `count`. */
static double finer(double size, size_t count, double least) {
    return avd_clamp(size * pow(12 / (double)(count + 1), 0.25), least, size);
}

/* What has no image in the output's CRS is left out: it lies far from the results. */
static bool project(mapper *m, const avd_part **parts, size_t count) {
    if (avd_warp_is_identity(m->study->out)) {
        return true;
    }
    const bool ok = avd_warp_parts(m->study->out, *parts, count, m->slack, &m->image);
    *parts = m->image.parts.items;
    return ok;
}

/* The box of what is shown, with longitudes as they are and with the west moved east of the east.
 */
typedef struct extent {
    avd_box plain, turned;
    double turn;
} extent;

static void extend(extent *e, const avd_part *parts, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const avd_box box = avd_parts_bounds(&parts[i], 1);
        const double x = avd_box_middle(box).x;
        const double shift = x < 0 ? e->turn : x > e->turn / 2 ? -e->turn : 0;
        avd_box_include(&e->plain, (avd_point){box.xmin, box.ymin});
        avd_box_include(&e->plain, (avd_point){box.xmax, box.ymax});
        avd_box_include(&e->turned, (avd_point){box.xmin + shift, box.ymin});
        avd_box_include(&e->turned, (avd_point){box.xmax + shift, box.ymax});
    }
}

/* The default study area means nothing to a command that is not bound by it. */
static bool shows_area(const avd_study *study) {
    return study->clip.polygons || study->settings->kind == AVD_CHOOSE_EMPTY ||
           study->settings->command & (AVD_VORONOI | AVD_WHATIF | AVD_PATH);
}

static bool begin(mapper *m) {
    const double degrees = avd_crs_degrees(m->study->space.output);
    extent e = {avd_box_empty(), avd_box_empty(), degrees == 0 ? 0 : 360 / degrees};
    const avd_part *area = m->study->area.parts.items;
    const size_t ring_count = m->study->area.parts.count;
    m->slack = avd_warp_side(m->study->out, avd_parts_bounds(area, ring_count)) / 10000;
    if (project(m, &area, ring_count)) {
        extend(&e, area, ring_count);
    }
    for (size_t i = 0; i < m->results->count; i++) {
        for (size_t index = 0; index < m->results->layers[i].row_count; index++) {
            avd_result_row row;
            if (!avd_result_read(&m->results->layers[i], index, &row, m->report)) {
                return false;
            }
            extend(&e, row.parts, row.part_count);
        }
    }
    const bool turns = e.turned.xmax - e.turned.xmin < 0.75 * (e.plain.xmax - e.plain.xmin);
    const avd_box window = !isfinite(e.plain.xmin) ? (avd_box){0} : turns ? e.turned : e.plain;
    m->canvas.period = turns ? e.turn : 0;
    const double latitude = avd_box_middle(window).y * degrees;
    avd_canvas_begin(&m->canvas, window, avd_max(cos(latitude * AVD_RADIANS), 0.1),
                     m->results->layers[0].name);
    return true;
}

static void draw_area(mapper *m) {
    const avd_part *rings = m->study->area.parts.items;
    const avd_pen pen = {.fill = "#f1f3f5", .outline = "#b8c1ca", .outline_width = 0.6};
    if (project(m, &rings, m->study->area.parts.count)) {
        avd_canvas_draw(&m->canvas, rings, m->study->area.parts.count, &pen, NULL);
    }
}

static void write_tip(const avd_result *result, const avd_result_row *row, char *tip, size_t size) {
    const char *name = row->feature ? avd_feature_name(row->feature) : NULL;
    CPLStrlcpy(tip, name ? name : result->name, size);
    for (size_t i = 0; i < result->field_count; i++) {
        const avd_value *value = &row->values[i];
        const OGRFieldType type = result->fields[i].type;
        if (value->is_set) {
            CPLStrlcat(tip, CPLSPrintf("\n%s: ", result->fields[i].name), size);
            CPLStrlcat(tip,
                       type == OFTString ? value->text
                       : type == OFTReal ? CPLSPrintf("%.7g", value->real)
                                         : CPLSPrintf("%" PRId64, value->integer),
                       size);
        }
    }
}

static bool draw_result(mapper *m, size_t number) {
    /* For layers of one colour: a line, and the same as a see-through fill. */
    static const char *const accents[][2] = {{"#c8372d", "rgba(200,55,45,.12)"},
                                             {"#2a5f9e", "rgba(42,95,158,.12)"},
                                             {"#7b3f9e", "rgba(123,63,158,.12)"},
                                             {"#1d7a5a", "rgba(29,122,90,.12)"}};
    const avd_result *result = &m->results->layers[number];
    const size_t count = result->row_count;
    const char *const *accent = accents[number % AVD_COUNT_OF(accents)];
    avd_pen pen = {.fill = accent[1],
                   .outline = result->color ? "#5b6672" : accent[0],
                   .line = accent[0],
                   .outline_width = finer(0.9, count, 0.1),
                   .line_width = finer(result->color ? 5 : 2.4, count, 0.3),
                   .dot_radius = finer(6, count, 0.5)};
    uint8_t *colors = result->color ? avd_allocate(count, 1) : NULL;
    bool ok = !result->color || ((colors || avd_report_memory(m->report)) &&
                                 result->color(result->state, colors, m->report));
    for (size_t i = 0; ok && i < count; i++) {
        avd_result_row row;
        char tip[1024];
        ok = avd_monitor_step(&m->study->monitor, AVD_PHASE_WRITE, i, 0, m->report) &&
             avd_result_read(result, i, &row, m->report);
        if (ok && colors) {
            pen.fill = avd_color_code(colors[i]);
            pen.line = avd_color_line_code(colors[i]);
        }
        if (ok && count <= MOST_TIPS) {
            write_tip(result, &row, tip, sizeof tip);
        }
        if (ok) {
            avd_canvas_draw(&m->canvas, row.parts, row.part_count, &pen,
                            count <= MOST_TIPS ? tip : NULL);
        }
    }
    free(colors);
    return ok;
}

static void draw_demand(mapper *m) {
    const size_t count = m->results->demand_dots.count;
    const avd_pen pen = {
        .fill = "none", .outline = "none", .line = "#a8231b", .dot_radius = finer(5, count, 0.6)};
    for (size_t i = 0; i < count; i++) {
        const avd_part *dot = &(avd_part){AVD_PART_POINTS, &m->results->demand_dots.items[i], 1};
        if (project(m, &dot, 1)) {
            avd_canvas_draw(&m->canvas, dot, 1, &pen, NULL);
        }
    }
}

/* Where a site's name belongs: at its point, halfway along its line, or amid its polygon. */
static avd_point home_of(const mapper *m, const avd_part *part) {
    return avd_canvas_pixel(&m->canvas, part->kind >= AVD_PART_SHELL
                                            ? avd_box_middle(avd_parts_bounds(part, 1))
                                            : part->points[part->count / 2]);
}

static void draw_labels(mapper *m, const avd_point *homes, size_t count) {
    const avd_roster *roster = &m->study->roster;
    for (avd_id site = 0; site < count; site++) {
        avd_canvas_reserve(&m->canvas, homes[site], 4);
    }
    for (avd_id site = 0; site < count; site++) {
        const char *name = avd_feature_name(avd_roster_feature(roster, site));
        const int64_t fid = avd_roster_origin(roster, site).fid;
        avd_canvas_label(&m->canvas, homes[site], name ? name : CPLSPrintf("%" PRId64, fid));
    }
}

/* A site that closes is red, and one that opens is green. */
static avd_pen pen_for(const mapper *m, avd_pen pen, avd_id site) {
    const avd_account *account = avd_ledger_find(&m->results->ledger, site);
    if (account && account->fate != AVD_STAYS) {
        pen.outline = pen.line = account->fate == AVD_OPENS ? "#137a3c" : "#c8372d";
        pen.fill = account->fate == AVD_OPENS ? "rgba(47,191,104,.4)" : "none";
        pen.outline_width = 2;
        pen.dot_radius = 5;
    }
    return pen;
}

static bool draw_sites(mapper *m) {
    const size_t count = avd_sites_count(m->study->sites);
    const size_t labelled =
        m->study->roster.fids.count <= AVD_MOST_LABELS ? m->study->roster.fids.count : 0;
    const bool holds_results = m->study->settings->command == AVD_SKELETON;
    const avd_pen pen = {.fill = holds_results ? "rgba(31,41,51,.06)" : "rgba(31,41,51,.3)",
                         .outline = INK,
                         .line = INK,
                         .outline_width = finer(1.2, count, 0.15),
                         .line_width = finer(2.6, count, 0.3),
                         .dot_radius = finer(4.5, count, 0.35)};
    avd_point homes[AVD_MOST_LABELS];
    for (avd_id id = 0; id < count; id++) {
        avd_site site;
        if (!avd_shape_view_site(&m->view, m->study->sites, id, &site)) {
            return avd_report_memory(m->report);
        }
        const bool shown = project(m, &site.parts, site.part_count);
        if (shown) {
            const avd_pen own = pen_for(m, pen, id);
            avd_canvas_draw(&m->canvas, site.parts, site.part_count, &own, NULL);
        }
        if (id < labelled) {
            homes[id] = shown ? home_of(m, site.parts) : (avd_point){NAN, NAN};
        }
    }
    draw_labels(m, homes, labelled < count ? labelled : count);
    return true;
}

/* Only where one scale holds for the whole map. */
static void draw_scale_bar(mapper *m) {
    const double most_spread = 1.1;
    const avd_box box = m->canvas.window;
    avd_space space;
    avd_space_init(&space, m->study->space.output, NULL);
    const double degrees = avd_crs_degrees(space.source);
    double least = 0, greatest = INFINITY, metres = 0;
    if (degrees != 0) {
        const double south = cos(box.ymin * degrees * AVD_RADIANS);
        const double north = cos(box.ymax * degrees * AVD_RADIANS);
        least = avd_min(south, north);
        greatest = box.ymin * box.ymax < 0 ? 1 : avd_max(south, north);
        metres = avd_space_metres_per_degree(&space, avd_box_middle(box).y * degrees).y * degrees;
    } else if (avd_space_scale_range(&space, box, &least, &greatest)) {
        metres = OSRGetLinearUnits(space.source, NULL) * 2 / (least + greatest);
    }
    if (greatest < least * most_spread) {
        avd_canvas_scale_bar(&m->canvas, metres / m->canvas.scale.y);
    }
    avd_space_free(&space);
}

static bool draw(mapper *m) {
    if (!begin(m)) {
        return false;
    }
    if (shows_area(m->study)) {
        draw_area(m);
    }
    for (size_t i = 0; i < m->results->count; i++) {
        if (!draw_result(m, i)) {
            return false;
        }
    }
    draw_demand(m);
    if (!draw_sites(m)) {
        return false;
    }
    draw_scale_bar(m);
    avd_canvas_end(&m->canvas);
    return true;
}

bool avd_map_write(const char *path, const avd_study *study, const avd_results *results,
                   avd_report *report) {
    mapper m = {.study = study, .results = results, .report = report};
    m.canvas.file = fopen(path, "w");
    bool written = m.canvas.file != NULL;
    const bool drawn = written && draw(&m);
    if (written) {
        written = !ferror(m.canvas.file);
        written = fclose(m.canvas.file) == 0 && written;
    }
    avd_shape_clear(&m.view);
    avd_shape_clear(&m.image);
    return (written || avd_report_fail(report, "-map: cannot write %s: %s", study->settings->map,
                                       strerror(errno))) &&
           drawn;
}
