/* Serves the regions of a diagram as rows, in the order of the source. */
#include "job/result/regions.h"

#include "job/result/colors.h"
#include "job/result/label.h"

#include <string.h>

typedef struct regions {
    const avd_study *study;
    const avd_diagram *drawn;
    avd_id *order; /* each row's region; NULL if that is its number */
    double *demand;
    avd_site_fields sites;
    size_t area_field, demand_field;
    avd_shape rings;
    avd_label label;
} regions;

static bool set_sites(regions *r, avd_region region, avd_result_row *row) {
    const avd_site_rows *rows = &r->study->rows;
    if (region.site_count > 1) {
        return avd_set_sites(row->values, r->sites, &r->label, rows, region.sites,
                             region.site_count, r->study->options.ranked);
    }
    avd_set_site(row->values, r->sites, rows, region.sites[0]);
    row->origin = avd_site_origin(rows, region.sites[0]);
    return true;
}

static bool read_region(void *state, size_t index, avd_result_row *row) {
    regions *r = state;
    const avd_diagram *diagram = r->study->diagram;
    const size_t drawn = r->order ? r->order[index] : index;
    const avd_region region = avd_diagram_region(r->drawn, drawn);
    const size_t original = r->drawn == diagram
                                ? drawn
                                : avd_diagram_find_region(diagram, region.sites, region.site_count);
    row->values[r->area_field] = avd_real(avd_study_region_area(r->study, diagram, original));
    if (r->demand) {
        row->values[r->demand_field] = avd_real(r->demand[original]);
    }
    const bool ok = set_sites(r, region, row) && avd_shape_view_region(&r->rings, r->drawn, drawn);
    row->geometry = avd_shape_get(&r->rings);
    return ok;
}

static bool color_regions(void *state, uint8_t *colors) {
    const regions *r = state;
    const size_t count = avd_diagram_region_count(r->drawn);
    uint8_t *by_region = avd_allocate(count, 1);
    const bool ok = by_region && avd_color_diagram(r->drawn, by_region);
    for (size_t i = 0; ok && i < count; i++) {
        colors[i] = by_region[r->order ? r->order[i] : i];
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

/* Regions ascend by FID, and the source may have its rows in another order. */
static bool follow_source(regions *r) {
    const avd_site_rows *rows = &r->study->rows;
    const size_t row_count = rows->starts[rows->layer_count].row;
    r->order = avd_allocate(row_count, sizeof *r->order);
    if (!r->order) {
        return avd_report_memory(r->study->report);
    }
    memset(r->order, 0xff, row_count * sizeof *r->order);
    for (avd_id site = 0; site < rows->count; site++) {
        const avd_origin origin = avd_site_origin(rows, site);
        r->order[rows->starts[origin.layer].row + origin.row] =
            avd_diagram_find_region(r->drawn, &site, 1);
    }
    size_t count = 0;
    for (size_t i = 0; i < row_count; i++) {
        r->order[count] = r->order[i];
        count += r->order[i] != AVD_NONE;
    }
    return true;
}

bool avd_results_add_regions(avd_results *results, const avd_study *study, double *demand) {
    regions *r = malloc(sizeof *r);
    if (!r) {
        free(demand);
        return avd_report_memory(study->report);
    }
    *r = (regions){.study = study, .drawn = study->image ? study->image : study->diagram};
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
    r->area_field = avd_result_add_field(layer, "cell_area", AVD_FIELD_REAL, false);
    if (demand) {
        r->demand_field = avd_result_add_field(layer, "demand", AVD_FIELD_REAL, false);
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
