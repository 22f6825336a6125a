/* Serves the regions of a diagram as rows, in the order of the source. */
#include "job/result/regions.h"

#include "diagram/diagram.h"
#include "job/result/colors.h"
#include "job/result/label.h"
#include "sites/sites.h"

typedef struct regions {
    const avd_study *study;
    const avd_diagram *diagram, *drawn; /* of the regions, or of their bands */
    avd_id *order;                      /* each row's region; NULL if that is its number */
    double *demand;
    avd_site_fields sites;
    size_t band_field, area_field, demand_field;
    size_t offset_field; /* 0 if there is none */
    avd_shape rings;
    avd_label label;
} regions;

static bool set_sites(regions *r, avd_region region, avd_result_row *row) {
    const avd_site_rows *rows = &r->study->rows;
    if (r->study->options.order > 1) {
        return avd_set_sites(row->values, r->sites, &r->label, rows, region.sites,
                             region.site_count, r->study->options.ranked);
    }
    avd_set_site(row->values, r->sites, rows, region.sites[0]);
    row->origin = avd_site_origin(rows, region.sites[0]);
    return true;
}

/* Rows come in the order of the sites, and their rings lie in that of the plane. */
#define ROWS_AHEAD 8

static bool read_region(void *state, size_t index, avd_result_row *row) {
    regions *r = state;
    const avd_diagram *diagram = r->diagram;
    const avd_options *options = &r->study->options;
    const size_t drawn = r->order ? r->order[index] : index;
    const avd_region region = avd_diagram_region(r->drawn, drawn);
    if (!r->order) {
        avd_diagram_prefetch(r->drawn, drawn + ROWS_AHEAD);
    }
    const size_t original = r->drawn == diagram
                                ? drawn
                                : avd_diagram_find_region(diagram, region.sites, region.site_count);
    row->values[r->area_field] = avd_real(avd_study_region_area(r->study, diagram, original));
    if (options->band_count && region.sites[1] < options->band_count) {
        row->values[r->band_field] = avd_real(options->bands[region.sites[1]]);
    }
    if (r->demand) {
        row->values[r->demand_field] = avd_real(r->demand[original]);
    }
    if (r->offset_field) {
        row->values[r->offset_field] =
            avd_real(avd_sites_value(r->study->sites, AVD_TERM_OFFSET, region.sites[0]));
    }
    const bool ok = set_sites(r, region, row) && avd_shape_view_region(&r->rings, r->drawn, drawn);
    row->geometry = avd_shape_get(&r->rings);
    return ok;
}

/* The bands of a region have its colour. */
static bool color_regions(void *state, uint8_t *colors) {
    const regions *r = state;
    const avd_diagram *whole = avd_study_drawn(r->study);
    uint8_t *by_region = avd_allocate(avd_diagram_region_count(whole), 1);
    const bool ok = by_region && avd_color_diagram(whole, by_region);
    for (size_t i = 0; ok && i < avd_diagram_region_count(r->drawn); i++) {
        const size_t drawn = r->order ? r->order[i] : i;
        const size_t region =
            r->drawn == whole
                ? drawn
                : avd_diagram_find_region(whole, avd_diagram_region(r->drawn, drawn).sites, 1);
        colors[i] = region == AVD_NONE ? 0 : by_region[region];
    }
    free(by_region);
    return ok;
}

static void release(void *state) {
    regions *r = state;
    avd_label_free(&r->label);
    avd_shape_free(&r->rings);
    free(r->demand);
    free(r->order);
    free(r);
}

static size_t source_row(const regions *r, size_t region) {
    const avd_site_rows *rows = &r->study->rows;
    const avd_origin origin = avd_site_origin(rows, avd_diagram_region(r->drawn, region).sites[0]);
    return rows->starts[origin.layer].row + origin.row;
}

/* Regions ascend by FID, and the source may have its rows in another order. A sort by counting
 * keeps the bands of a site in theirs. */
static bool follow_source(regions *r) {
    const avd_site_rows *rows = &r->study->rows;
    const size_t row_count = rows->starts[rows->layer_count].row;
    const size_t count = avd_diagram_region_count(r->drawn);
    avd_id *ends = calloc(row_count + 1, sizeof *ends);
    r->order = ends ? avd_allocate(count, sizeof *r->order) : NULL;
    if (r->order) {
        for (size_t region = 0; region < count; region++) {
            ends[source_row(r, region) + 1]++;
        }
        for (size_t row = 0; row < row_count; row++) {
            ends[row + 1] += ends[row];
        }
        for (avd_id region = 0; region < count; region++) {
            r->order[ends[source_row(r, region)]++] = region;
        }
    }
    free(ends);
    return r->order || avd_report_memory(r->study->report);
}

bool avd_results_add_regions(avd_results *results, const avd_study *study, double *demand) {
    regions *r = malloc(sizeof *r);
    if (!r) {
        free(demand);
        return avd_report_memory(study->report);
    }
    const avd_diagram *bands = avd_diagram_bands(study->diagram);
    *r = (regions){.study = study, .diagram = bands ? bands : study->diagram};
    r->drawn = study->band_image ? study->band_image : bands ? bands : avd_study_drawn(study);
    r->demand = demand;
    avd_result_layer *layer = avd_results_add(results, "", AVD_GEOMETRY_MULTIPOLYGON);
    layer->table.row_count = avd_diagram_region_count(r->drawn);
    layer->read = read_region;
    layer->color = color_regions;
    layer->release = release;
    layer->state = r;

    const bool single = study->options.order == 1;
    r->sites = avd_add_site_fields(layer, &study->rows, single ? "site_fid" : "site_fids",
                                   "site_layer", single ? AVD_FIELD_FID : AVD_FIELD_FIDS, true);
    if (bands) {
        r->band_field = avd_result_add_field(layer, "band", AVD_FIELD_REAL, false);
        layer->shading = (avd_shading){study->bands, study->options.band_count, r->band_field};
    }
    r->area_field = avd_result_add_field(layer, "cell_area", AVD_FIELD_REAL, false);
    if (demand) {
        r->demand_field = avd_result_add_field(layer, "demand", AVD_FIELD_REAL, false);
    }
    if (study->settings->command->bit == AVD_BALANCE) {
        r->offset_field = avd_result_add_field(layer, "offset", AVD_FIELD_REAL, false);
    }
    if (single) {
        layer->table.carried = AVD_SITES;
    } else if (avd_is_given(study->settings, "select")) {
        avd_report_warn(study->report,
                        "-select is ignored: a region of several sites has no attributes");
    }
    /* Under -spat, rows come in the order of a spatial index, which means nothing. */
    const bool is_shuffled = single && study->rows.is_shuffled && isnan(study->settings->spat[0]);
    return !is_shuffled || follow_source(r);
}
