#include "job/commands/demand.h"

#include "job/study/side_reader.h"

/* A map shows the points of the demand, unless they are more. */
#define MOST_DOTS 20000

typedef struct counter {
    avd_study *study;
    avd_results *results;
    bool keeps_dots;
    avd_side_reader side;
    avd_demand demand;
    avd_shape polygons, region, common;
    double seconds;
} counter;

bool avd_study_check_demand(const avd_study *study) {
    const avd_settings *s = study->settings;
    return !s->sum || avd_input_find_field(avd_settings_input(s, "demand"), s->sum, "-sum",
                                           study->report) >= 0;
}

/* Reprojection may have left the polygons slightly invalid. */
static bool take_polygons(void *user, const avd_part *parts, size_t count, double shift) {
    counter *c = user;
    return avd_shape_set_moved(&c->polygons, (avd_geometry){parts, count}, shift) &&
           (avd_repair_polygons(c->study->caller, &c->polygons, NULL) ||
            avd_report_fail(c->study->report, "-demand: cannot repair a polygon"));
}

static bool intersect(void *user, avd_id region, const avd_part **parts, size_t *count) {
    counter *c = user;
    if (!avd_shape_view_region(&c->region, c->demand.catchment.diagram, region)) {
        return false;
    }
    const avd_operation operation = {.kind = AVD_OPERATION_INTERSECT,
                                     .a = avd_shape_get(&c->polygons),
                                     .b = avd_shape_get(&c->region)};
    const bool ok = avd_operate(c->study->caller, operation, AVD_PART_SHELL, &c->common);
    *parts = c->common.parts.items;
    *count = c->common.parts.count;
    return ok ||
           avd_report_fail(c->study->report, "-demand: cannot intersect a polygon with a region");
}

static bool settle(counter *c) {
    const double start = avd_seconds();
    const bool ok = avd_demand_settle(&c->demand);
    c->seconds += avd_seconds() - start;
    return ok;
}

static bool keep_dots(counter *c, avd_geometry geometry) {
    bool ok = true;
    for (size_t i = 0; i < geometry.count; i++) {
        const avd_part part = geometry.parts[i];
        for (size_t k = 0; ok && part.kind == AVD_PART_POINTS && k < part.count; k++) {
            ok = c->results->demand_dots.count > MOST_DOTS ||
                 avd_array_push(&c->results->demand_dots, part.points[k]);
        }
    }
    return ok;
}

static bool add_row(counter *c, avd_geometry geometry, double amount) {
    return (avd_demand_add(&c->demand, geometry.parts, geometry.count, amount) &&
            (!c->keeps_dots || amount == 0 || keep_dots(c, geometry)) &&
            (!avd_demand_is_due(&c->demand) || settle(c))) ||
           avd_report_memory(c->study->report);
}

static bool add_held(counter *c, const avd_sites *held, const double *amounts) {
    avd_shape view = {0};
    bool ok = true;
    for (avd_id id = 0; ok && id < avd_sites_count(held); id++) {
        avd_site site;
        ok = avd_shape_view_site(&view, held, id, &site) &&
             add_row(c, avd_site_geometry(&site), amounts[id]);
    }
    avd_shape_free(&view);
    return ok;
}

static bool read_rows(counter *c) {
    const char *sum = c->study->settings->sum;
    avd_reader *reader = &c->side.reader;
    const int field = sum ? avd_reader_use(reader, sum, "-sum", AVD_USE_NUMBERS) : -1;
    avd_row row;
    avd_read read;
    size_t counted = 0;
    while ((read = avd_side_next(&c->side, &row)) == AVD_READ_OK) {
        double amount = 1;
        read = field < 0 ? read : avd_reader_number(reader, field, &amount);
        counted += read == AVD_READ_OK;
        if (read == AVD_READ_FAILED ||
            (read == AVD_READ_OK &&
             !add_row(c, avd_side_place(&c->side, &row.geometry) ? row.geometry : (avd_geometry){0},
                      amount))) {
            return false;
        }
    }
    return read == AVD_READ_END &&
           (counted > 0 ||
            avd_report_fail(c->study->report, "-sum: no row of %s has a number in %s",
                            reader->input->label, sum));
}

static double *add_up(avd_study *study, avd_results *results, const avd_catchment *catchment,
                      const avd_sites *held, const double *amounts, double *total, double *rest) {
    const double start = avd_seconds();
    counter c = {
        .study = study, .results = results, .keeps_dots = avd_is_given(study->settings, "map")};
    const avd_intersector intersector = {take_polygons, intersect, &c};
    bool ok = avd_demand_begin(&c.demand, catchment, &study->options, intersector);
    c.demand.leeway = study->seam_gap;
    ok = (ok &&
          (held ? add_held(&c, held, amounts)
                : avd_side_open(&c.side, study, "demand", NULL) && read_rows(&c)) &&
          settle(&c)) ||
         avd_report_memory(study->report);
    double *sums = ok ? c.demand.sums : NULL;
    c.demand.sums = ok ? NULL : c.demand.sums;
    *total = c.demand.total;
    *rest = c.demand.rest;
    avd_demand_free(&c.demand);
    avd_side_close(&c.side);
    avd_shape_free(&c.polygons);
    avd_shape_free(&c.region);
    avd_shape_free(&c.common);
    study->build_seconds += c.seconds;
    study->read_seconds += avd_seconds() - start - c.seconds;
    if (results->demand_dots.count > MOST_DOTS) {
        avd_array_free(&results->demand_dots);
    }
    return sums;
}

double *avd_study_add_up_demand(avd_study *study, avd_results *results,
                                const avd_catchment *catchment, double *total, double *rest) {
    return add_up(study, results, catchment, NULL, NULL, total, rest);
}

double *avd_study_share_demand(avd_study *study, avd_results *results, const avd_sites *held,
                               const double *amounts) {
    avd_finder *finder = avd_study_finder(study, study->sites);
    const avd_diagram *bands = avd_diagram_bands(study->diagram);
    const avd_catchment catchment = {
        bands ? bands : study->diagram, {finder, NULL}, NULL, study->sites};
    double total = 0, outside = 0;
    double *sums =
        finder ? add_up(study, results, &catchment, held, amounts, &total, &outside) : NULL;
    avd_finder_free(finder);
    avd_results_note(results, "demand", total);
    avd_results_note(results, "demand_outside", outside);
    avd_string_add(&results->summary, "Demand: %.10g in all, of which %.10g outside the regions\n",
                   total, outside);
    if (sums && total != 0 && outside == total) {
        avd_report_warn(study->report, "all the demand lies outside the regions; check its CRS and "
                                       "the study area");
    }
    return sums;
}
