#include "job/market/surface.h"

#include "sketch/area.h"

/* Cells along the longer side: of a raster by default, and of a map's shading. */
#define DEFAULT_CELLS 1000
#define MAP_CELLS 320

#define CELLS_AT_ONCE (1U << 20)

/* As a share of the longer side: how closely the study area's outline is followed. */
#define OUTLINE_SLACK 1e-5

typedef struct surveyor {
    const avd_rivalry *rivalry;
    avd_box box;    /* of the study area, in the output's coordinates */
    avd_point unit; /* the lengths in a unit of x and of y there, at the middle */
    avd_warp back;
    avd_area *area; /* NULL if all the box counts */
    avd_point_array places;
    avd_indices cells;
    avd_chance *chances;
} surveyor;

static bool prepare(surveyor *s) {
    const avd_study *study = s->rivalry->study;
    avd_geometry outline = avd_shape_get(&study->area);
    avd_shape image = {0};
    const double side = avd_warp_side(&study->out, avd_geometry_bounds(outline));
    bool ok =
        avd_warp_view(&study->out, &outline, OUTLINE_SLACK * side, &image) &&
        avd_area_create(study->area.parts.items, study->area.parts.count, &s->area, NULL) == AVD_OK;
    s->box = avd_geometry_bounds(outline);
    avd_shape_free(&image);
    if (ok && (avd_area_fills_bounds(s->area) || !avd_clip_is_given(&study->clip))) {
        avd_area_free(s->area);
        s->area = NULL;
    }
    const double degrees = avd_crs_degrees(study->space.output);
    const avd_space output = avd_space_of(study->caller, study->space.output, NULL);
    s->unit =
        degrees == 0
            ? (avd_point){1, 1}
            : avd_scale(avd_space_metres_per_degree(&output, avd_box_centre(s->box).y * degrees),
                        degrees);
    s->chances = avd_allocate(CELLS_AT_ONCE, sizeof *s->chances);
    return ((ok && s->chances && avd_array_reserve(&s->places, CELLS_AT_ONCE) &&
             avd_array_reserve(&s->cells, CELLS_AT_ONCE)) ||
            avd_report_memory(study->report)) &&
           avd_warp_into(&study->space, study->space.output, &s->back);
}

static double longer_side(const surveyor *s) {
    return avd_max((s->box.xmax - s->box.xmin) * s->unit.x,
                   (s->box.ymax - s->box.ymin) * s->unit.y);
}

static bool lay_out(const surveyor *s, double size, avd_raster *grid) {
    const avd_point cell = {size / s->unit.x, size / s->unit.y};
    const double width = ceil((s->box.xmax - s->box.xmin) / cell.x * (1 - 1e-12));
    const double height = ceil((s->box.ymax - s->box.ymin) / cell.y * (1 - 1e-12));
    if (!(width * height <= AVD_MAX_RASTER_CELLS)) {
        return avd_report_fail(
            s->rivalry->study->report,
            "-cell %g gives %.3g cells, and the limit is %u; choose a larger one", size,
            width * height, AVD_MAX_RASTER_CELLS);
    }
    *grid = (avd_raster){(size_t)width, (size_t)height, {s->box.xmin, s->box.ymax}, cell, NULL};
    return true;
}

static bool is_counted(const surveyor *s, avd_point p) {
    const avd_study *study = s->rivalry->study;
    const bool on_ground = study->space.kind == AVD_SPACE_GROUND;
    return isfinite(p.x + p.y) && !(on_ground && fabs(p.y) > 90) &&
           (!s->area || avd_area_covers(s->area, on_ground ? avd_area_wrap(s->area, p) : p)) &&
           (!study->barriers || avd_barriers_depth(study->barriers, p, NULL) == 0);
}

/* Finds the chances in a run of cells, and lists those that count. */
static bool survey(surveyor *s, const avd_raster *grid, size_t first) {
    const avd_study *study = s->rivalry->study;
    const size_t left = grid->width * grid->height - first;
    const size_t count = left < CELLS_AT_ONCE ? left : CELLS_AT_ONCE;
    avd_point *places = s->places.items;
    for (size_t i = 0; i < count; i++) {
        const size_t row = (first + i) / grid->width, column = (first + i) % grid->width;
        places[i] = (avd_point){grid->corner.x + ((double)column + 0.5) * grid->cell.x,
                                grid->corner.y - ((double)row + 0.5) * grid->cell.y};
    }
    (void)avd_warp_points(&s->back, places, count);
    s->cells.count = 0;
    for (size_t i = 0; i < count; i++) {
        if (is_counted(s, places[i])) {
            places[s->cells.count] = places[i];
            s->cells.items[s->cells.count++] = (avd_id)(first + i);
        }
    }
    avd_market market = s->rivalry->market;
    market.customers = places;
    market.amounts = NULL;
    market.customer_count = s->cells.count;
    avd_options options = study->options;
    options.progress = NULL;
    avd_error error;
    return !study->report->fault &&
           (s->cells.count == 0 ||
            avd_huff(s->rivalry->sites, &options, &market, NULL, s->chances, &error) == AVD_OK ||
            avd_site_rows_fail(&study->rows, &error));
}

/* `sites`, unless NULL, receives a list of the likeliest in each cell. */
static bool fill(surveyor *s, double size, avd_raster *grid, avd_id **sites) {
    const avd_rivalry *r = s->rivalry;
    if (!lay_out(s, size, grid)) {
        return false;
    }
    const size_t count = grid->width * grid->height;
    float *values = avd_allocate(count, sizeof *values);
    grid->values = values;
    bool ok = (values && (!sites || (*sites = avd_allocate(count, sizeof **sites)))) ||
              avd_report_memory(r->study->report);
    for (size_t i = 0; ok && i < count; i++) {
        values[i] = NAN;
        if (sites) {
            (*sites)[i] = AVD_NONE;
        }
    }
    for (size_t first = 0; ok && first < count; first += CELLS_AT_ONCE) {
        ok = survey(s, grid, first);
        for (size_t i = 0; ok && i < s->cells.count; i++) {
            const avd_chance chance = s->chances[i];
            values[s->cells.items[i]] = (float)(r->shows_ours ? chance.ours : chance.chance);
            if (sites) {
                (*sites)[s->cells.items[i]] =
                    chance.site == AVD_NONE ? AVD_NONE : r->numbers[chance.site];
            }
        }
    }
    return ok;
}

bool avd_results_add_surfaces(avd_results *results, const avd_rivalry *rivalry) {
    const avd_settings *settings = rivalry->study->settings;
    const bool has_raster = avd_is_given(settings, "surface"),
               has_map = avd_is_given(settings, "map");
    if (!has_raster && !has_map) {
        return true;
    }
    surveyor s = {.rivalry = rivalry};
    avd_wash *wash = &results->wash;
    wash->is_flat = rivalry->market.order == 1 && !rivalry->shows_ours;
    const bool ok =
        prepare(&s) &&
        (!has_raster ||
         fill(&s, isnan(settings->cell) ? longer_side(&s) / DEFAULT_CELLS : settings->cell,
              &results->raster, NULL)) &&
        (!has_map || fill(&s, longer_side(&s) / MAP_CELLS, &wash->chances,
                          rivalry->shows_ours ? NULL : &wash->sites));
    avd_area_free(s.area);
    avd_array_free(&s.places);
    avd_array_free(&s.cells);
    free(s.chances);
    return ok;
}
