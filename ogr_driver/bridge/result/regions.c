/* Serves the regions of a diagram as rows, in the order of the source. */
#include "bridge/result/regions.h"

#include "bridge/colors.h"
#include "bridge/result/label.h"

#include <avd/graph.h>
#include <math.h>

typedef struct regions {
    const avd_study *study;
    const avd_diagram *drawn;
    avd_id *order; /* each row's region; NULL if that is its number */
    double *demand;
    size_t site_field, layer_field, area_field, demand_field;
    avd_shape rings;
    avd_label label;
} regions;

bool avd_row_set_region(avd_result_row *row, avd_shape *rings, const avd_diagram *diagram,
                        size_t region, avd_report *report) {
    const size_t count = avd_diagram_region(diagram, region).part_count;
    if (!avd_array_reserve(&rings->parts, count)) {
        return avd_report_memory(report);
    }
    for (size_t i = 0; i < count; i++) {
        rings->parts.items[i] = avd_diagram_region_part(diagram, region, i);
    }
    row->parts = rings->parts.items;
    row->part_count = count;
    return true;
}

bool avd_color_diagram(const avd_diagram *diagram, uint8_t *colors, avd_report *report) {
    avd_graph *graph;
    avd_error error;
    if (avd_graph_create(diagram, &graph, &error) != AVD_OK) {
        return avd_report_fail(report, "%s", error.message);
    }
    avd_id *pairs = avd_allocate(avd_graph_edge_count(graph), 2 * sizeof *pairs);
    size_t count = 0;
    for (size_t i = 0; pairs && i < avd_graph_edge_count(graph); i++) {
        const avd_edge edge = avd_graph_edge(graph, i);
        pairs[2 * count] = edge.left;
        pairs[2 * count + 1] = edge.right;
        count += edge.right != AVD_NONE;
    }
    avd_graph_free(graph);
    const bool ok =
        pairs && avd_color_regions(avd_diagram_region_count(diagram), pairs, count, colors);
    free(pairs);
    return ok || avd_report_memory(report);
}

static bool set_sites(regions *r, avd_region region, avd_result_row *row) {
    const avd_roster *roster = &r->study->roster;
    avd_value layer;
    if (region.site_count == 1) {
        const avd_origin origin = avd_roster_origin(roster, region.sites[0]);
        row->values[r->site_field] = avd_integer(origin.fid);
        row->layer = origin.layer;
        row->feature = avd_roster_feature(roster, region.sites[0]);
        layer = avd_text(avd_layer_name(roster->layers[origin.layer]));
    } else if (avd_label_set(&r->label, roster, region.sites, region.site_count,
                             r->study->options.ranked)) {
        row->values[r->site_field] = avd_text(r->label.fids.items);
        layer = avd_text(r->label.layers.items);
    } else {
        return false;
    }
    if (roster->layer_count > 1) {
        row->values[r->layer_field] = layer;
    }
    return true;
}

static bool read_region(void *state, size_t index, avd_result_row *row, avd_report *report) {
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
    return (set_sites(r, region, row) || avd_report_memory(report)) &&
           avd_row_set_region(row, &r->rings, r->drawn, drawn, report);
}

static bool color_regions(void *state, uint8_t *colors, avd_report *report) {
    const regions *r = state;
    const size_t count = avd_diagram_region_count(r->drawn);
    uint8_t *by_region = avd_allocate(count, 1);
    const bool ok =
        (by_region || avd_report_memory(report)) && avd_color_diagram(r->drawn, by_region, report);
    for (size_t i = 0; ok && i < count; i++) {
        colors[i] = by_region[r->order ? r->order[i] : i];
    }
    free(by_region);
    return ok;
}

static void release(void *state) {
    regions *r = state;
    avd_label_free(&r->label);
    avd_shape_clear(&r->rings);
    free(r->demand);
    free(r->order);
    free(r);
}

/* Regions ascend by FID, and the source may have its rows in another order. */
static bool follow_source(regions *r, avd_report *report) {
    const avd_roster *roster = &r->study->roster;
    r->order = avd_allocate(roster->fids.count, sizeof *r->order);
    if (!r->order) {
        return avd_report_memory(report);
    }
    for (avd_id site = 0; site < roster->fids.count; site++) {
        r->order[roster->rows[site]] = avd_diagram_find_region(r->drawn, &site, 1);
    }
    size_t count = 0;
    for (size_t i = 0; i < roster->fids.count; i++) {
        r->order[count] = r->order[i];
        count += r->order[i] != AVD_NONE;
    }
    return true;
}

bool avd_results_add_regions(avd_results *results, const char *name, const avd_study *study,
                             double *demand, avd_report *report) {
    regions *r = malloc(sizeof *r);
    if (!r) {
        free(demand);
        return avd_report_memory(report);
    }
    *r = (regions){.study = study, .drawn = study->image ? study->image : study->diagram};
    r->demand = demand;
    avd_result *result = avd_results_add(results, name, "", wkbMultiPolygon, study->label);
    result->row_count = avd_diagram_region_count(r->drawn);
    result->read = read_region;
    result->color = color_regions;
    result->release = release;
    result->state = r;

    const avd_roster *roster = &study->roster;
    const bool single = study->options.order == 1;
    r->site_field = avd_result_add_field(result, single ? "site_fid" : "site_fids",
                                         single ? OFTInteger64 : OFTString, true);
    if (roster->layer_count > 1) {
        r->layer_field = avd_result_add_field(result, "site_layer", OFTString, true);
    }
    r->area_field = avd_result_add_field(result, "cell_area", OFTReal, false);
    if (demand) {
        r->demand_field = avd_result_add_field(result, "demand", OFTReal, false);
    }
    if (single) {
        avd_result_carry(result, roster->layers, roster->layer_count, study->settings->select);
    } else if (study->settings->select) {
        avd_report_warn(report, "-select is ignored: a region of several sites has no attributes");
    }
    /* Under -spat, rows come in the order of a spatial index, which means nothing. */
    const bool is_shuffled = single && roster->rows && isnan(study->settings->spat[0]);
    return !is_shuffled || follow_source(r, report);
}
