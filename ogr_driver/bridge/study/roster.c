/* Reads rows into sites, turning the cost options into each site's weights. */
#include "bridge/study/roster.h"

#include "base/plane.h"
#include "bridge/count.h"
#include "bridge/source/text.h"
#include "bridge/space/longitude.h"

#include <inttypes.h>

typedef enum cost_field {
    WEIGHT,
    OFFSET,
    PRICE,
    RADIUS,
    MAJOR,
    MINOR,
    ANGLE,
    COST_FIELD_COUNT
} cost_field;

typedef struct reader {
    avd_roster *roster;
    const avd_settings *settings;
    double degrees; /* in one unit of the coordinates, or 0 if they are not angles */
    size_t layer_index;
    avd_layer *layer;
    int fields[COST_FIELD_COUNT]; /* -1: not asked for */
    avd_shape scratch;
    avd_report *report;
} reader;

void avd_tally_add(avd_tally *tally, avd_origin origin) {
    if (tally->count < AVD_NAMED_SITES) {
        tally->first[tally->count] = origin;
    }
    tally->count++;
}

static bool find_cost_fields(reader *r) {
    const avd_settings *s = r->settings;
    char *const *axes = s->ellipse ? s->ellipse : (char *const[]){NULL, NULL, NULL};
    const char *const names[] = {s->weight, s->offset, s->price, s->power,
                                 axes[0],   axes[1],   axes[2]};
    static const char *const options[] = {"-weight",  "-offset",  "-price",  "-power",
                                          "-ellipse", "-ellipse", "-ellipse"};
    for (int i = 0; i < COST_FIELD_COUNT; i++) {
        r->fields[i] =
            names[i] ? avd_layer_find_field(r->layer, names[i], options[i], r->report) : -1;
        if (names[i] && r->fields[i] < 0) {
            return false;
        }
    }
    return true;
}

static avd_read read_cost_field(const reader *r, cost_field which, double *value) {
    const int field = r->fields[which];
    const avd_read read = avd_layer_number(r->layer, field, value, r->report);
    if (read == AVD_READ_OK && (which == WEIGHT || which == RADIUS) && *value < 0) {
        return avd_layer_reject(r->layer, field, r->report, "the %s %g is negative",
                                which == WEIGHT ? "weight" : "radius", *value);
    }
    if (read == AVD_READ_OK && (which == MAJOR || which == MINOR) && *value <= 0) {
        return avd_layer_reject(r->layer, field, r->report,
                                "an axis of -ellipse must be positive, not %g", *value);
    }
    return read;
}

/* Leaves the weight 0 for a row that takes no part; its other fields then do not matter. */
static avd_read read_costs(const reader *r, avd_site *site) {
    double values[COST_FIELD_COUNT] = {[WEIGHT] = 1, [MAJOR] = 1, [MINOR] = 1};
    for (int i = 0; i < COST_FIELD_COUNT && values[WEIGHT] != 0; i++) {
        const avd_read read = r->fields[i] < 0 ? AVD_READ_OK : read_cost_field(r, i, &values[i]);
        if (read != AVD_READ_OK) {
            return read;
        }
    }
    const double decay = r->settings->decay, rate = r->settings->rate;
    site->weight = isnan(decay) ? values[WEIGHT] : pow(values[WEIGHT], 1 / decay);
    if (values[WEIGHT] != 0 && !isnan(decay) && !isnormal(site->weight)) {
        return avd_layer_reject(r->layer, r->fields[WEIGHT], r->report,
                                "the weight %g is out of range under -decay %g", values[WEIGHT],
                                decay);
    }
    site->offset = values[OFFSET] - values[PRICE] / (isnan(rate) ? 1 : rate);
    site->radius = values[RADIUS];
    site->major = values[MAJOR];
    site->minor = values[MINOR];
    site->angle = values[ANGLE];
    return AVD_READ_OK;
}

static bool clamp_latitudes(reader *r, avd_site *site) {
    const double pole = 90 / r->degrees;
    avd_shape_restart(&r->scratch);
    bool ok = true;
    for (const avd_part *part = site->parts; ok && part < site->parts + site->part_count; part++) {
        ok = avd_shape_begin_part(&r->scratch, part->kind);
        for (const avd_point *p = part->points; ok && p < part->points + part->count; p++) {
            ok = avd_shape_add_point(&r->scratch, (avd_point){p->x, avd_clamp(p->y, -pole, pole)});
        }
    }
    avd_shape_finish(&r->scratch);
    site->parts = r->scratch.parts.items;
    return ok || avd_report_memory(r->report);
}

static avd_read check_geometry(reader *r, avd_site *site) {
    for (size_t i = 0; r->settings->metric == AVD_METRIC_KARLSRUHE && i < site->part_count; i++) {
        if (site->parts[i].kind != AVD_PART_POINTS) {
            return avd_layer_reject(r->layer, -1, r->report,
                                    "-metric karlsruhe takes point sites only");
        }
    }
    if (r->degrees == 0) {
        return AVD_READ_OK;
    }
    const avd_box box = avd_parts_bounds(site->parts, site->part_count);
    const char *fault = avd_lonlat_fault(box, r->degrees);
    if (fault) {
        return avd_layer_reject(r->layer, -1, r->report,
                                "%s: the axes are probably swapped, or the CRS is wrong (see "
                                "-s_srs)",
                                fault);
    }
    const bool passes_pole = avd_max(-box.ymin, box.ymax) * r->degrees > 90;
    return !passes_pole || clamp_latitudes(r, site) ? AVD_READ_OK : AVD_READ_FAILED;
}

static avd_read add_row(reader *r, const avd_row *row) {
    avd_site site = avd_default_site();
    site.parts = row->parts;
    site.part_count = row->part_count;
    avd_read read = read_costs(r, &site);
    if (read == AVD_READ_OK && site.weight == 0) {
        avd_tally_add(&r->roster->weightless, (avd_origin){r->layer_index, row->fid});
        return AVD_READ_SKIP;
    }
    read = read == AVD_READ_OK ? check_geometry(r, &site) : read;
    if (read != AVD_READ_OK) {
        return read;
    }
    avd_error error;
    const avd_status status = avd_sites_add(r->roster->sites, &site, &error);
    if (status == AVD_ERROR_ARGUMENT) {
        return avd_layer_reject(r->layer, -1, r->report, "%s", error.message);
    }
    const bool ok = (status == AVD_OK ||
                     avd_report_fail(r->report, "%s: %s; read fewer rows with -where or -spat",
                                     avd_layer_label(r->layer), error.message)) &&
                    (avd_array_push(&r->roster->fids, row->fid) || avd_report_memory(r->report)) &&
                    avd_layer_keep(r->layer, r->report);
    return ok ? AVD_READ_OK : AVD_READ_FAILED;
}

static bool read_layer(reader *r, const avd_monitor *monitor) {
    const int64_t hint = avd_layer_size_hint(r->layer);
    const size_t size = hint > 0 ? (size_t)hint : 0;
    avd_row row;
    avd_read read;
    for (size_t done = 0; (read = avd_layer_next(r->layer, &row, r->report)) == AVD_READ_OK;
         done++) {
        if (add_row(r, &row) == AVD_READ_FAILED ||
            !avd_monitor_step(monitor, AVD_PHASE_READ, r->layer_index * size + done,
                              r->roster->layer_count * size, r->report)) {
            return false;
        }
    }
    r->roster->skipped += avd_layer_skipped(r->layer);
    r->roster->layer_starts[r->layer_index + 1] = r->roster->fids.count;
    return read == AVD_READ_END;
}

/* Replaces the sites by those of `order` (NULL: as they are), warped unless `warp` is NULL. */
static bool rebuild_sites(avd_roster *roster, const avd_id *order, avd_warp *warp, double slack,
                          avd_report *report) {
    avd_sites *sites = NULL;
    avd_shape view = {0}, image = {0};
    avd_error error;
    bool ok = avd_sites_create(&sites, NULL) == AVD_OK || avd_report_memory(report);
    for (avd_id i = 0; ok && i < roster->fids.count; i++) {
        avd_site site;
        ok = avd_shape_view_site(&view, roster->sites, order ? order[i] : i, &site) ||
             avd_report_memory(report);
        if (ok && warp) {
            const avd_origin origin = avd_roster_origin(roster, i);
            ok = avd_warp_parts(warp, site.parts, site.part_count, slack, &image) ||
                 avd_report_fail(report,
                                 "%s, FID %" PRId64 ": cannot be reprojected; check the CRS, or "
                                 "leave the row out with -where or -spat",
                                 avd_layer_label(roster->layers[origin.layer]), origin.fid);
            site.parts = image.parts.items;
        }
        ok = ok && (avd_sites_add(sites, &site, &error) == AVD_OK ||
                    avd_roster_fail(roster, &error, report));
    }
    avd_shape_clear(&view);
    avd_shape_clear(&image);
    avd_sites_free(ok ? roster->sites : sites);
    roster->sites = ok ? sites : roster->sites;
    return ok;
}

typedef struct keyed_row {
    int64_t fid;
    avd_id row;
} keyed_row;

static int by_fid(const void *first, const void *second) {
    const keyed_row *a = first, *b = second;
    if (a->fid != b->fid) {
        return a->fid < b->fid ? -1 : 1;
    }
    return a->row < b->row ? -1 : 1;
}

static bool fids_ascend(const avd_roster *roster) {
    for (size_t layer = 0; layer < roster->layer_count; layer++) {
        for (size_t i = roster->layer_starts[layer] + 1; i < roster->layer_starts[layer + 1]; i++) {
            if (roster->fids.items[i] < roster->fids.items[i - 1]) {
                return false;
            }
        }
    }
    return true;
}

static bool sort_by_fid(avd_roster *roster, avd_report *report) {
    const size_t count = roster->fids.count, *starts = roster->layer_starts;
    keyed_row *keys = avd_allocate(count, sizeof *keys);
    roster->rows = avd_allocate(count, sizeof *roster->rows);
    if (!keys || !roster->rows) {
        free(keys);
        return avd_report_memory(report);
    }
    for (avd_id i = 0; i < count; i++) {
        keys[i] = (keyed_row){roster->fids.items[i], i};
    }
    for (size_t layer = 0; layer < roster->layer_count; layer++) {
        qsort(keys + starts[layer], starts[layer + 1] - starts[layer], sizeof *keys, by_fid);
    }
    for (size_t i = 0; i < count; i++) {
        roster->fids.items[i] = keys[i].fid;
        roster->rows[i] = keys[i].row;
    }
    free(keys);
    return rebuild_sites(roster, roster->rows, NULL, 0, report);
}

static bool refuse_empty(const avd_roster *roster, const avd_settings *settings,
                         avd_report *report) {
    const bool filtered = settings->where || settings->sql || !isnan(settings->spat[0]);
    return avd_report_fail(report, "%s has no sites: %s", avd_layer_label(roster->layers[0]),
                           roster->weightless.count ? "every -weight is 0"
                           : roster->skipped ? "no row has a usable geometry and usable values"
                           : filtered        ? "no row with a geometry passes -where, -spat or -sql"
                                             : "there is no row with a geometry");
}

bool avd_roster_read(avd_roster *roster, avd_source *source, OGRSpatialReferenceH crs,
                     const avd_settings *settings, const avd_monitor *monitor, avd_report *report) {
    roster->layer_count = avd_source_layer_count(source);
    roster->layers = avd_allocate(roster->layer_count, sizeof(avd_layer *));
    roster->layer_starts = calloc(roster->layer_count + 1, sizeof *roster->layer_starts);
    if (!roster->layers || !roster->layer_starts ||
        avd_sites_create(&roster->sites, NULL) != AVD_OK) {
        return avd_report_memory(report);
    }
    reader r = {
        .roster = roster, .settings = settings, .degrees = avd_crs_degrees(crs), .report = report};
    bool ok = true;
    for (; ok && r.layer_index < roster->layer_count; r.layer_index++) {
        r.layer = roster->layers[r.layer_index] = avd_source_layer(source, r.layer_index);
        ok = find_cost_fields(&r) && avd_layer_transform_to(r.layer, crs, report) &&
             read_layer(&r, monitor);
    }
    avd_shape_clear(&r.scratch);
    roster->skipped += roster->weightless.count;
    return ok && (roster->fids.count || refuse_empty(roster, settings, report)) &&
           (fids_ascend(roster) || sort_by_fid(roster, report));
}

void avd_roster_free(avd_roster *roster) {
    avd_sites_free(roster->sites);
    free(roster->layers);
    free(roster->layer_starts);
    avd_array_free(&roster->fids);
    free(roster->rows);
    *roster = (avd_roster){0};
}

double avd_roster_tolerance(const avd_roster *roster, double side) {
    return side / (1000 * sqrt((double)roster->fids.count));
}

bool avd_roster_warp(avd_roster *roster, avd_warp *warp, double tolerance, avd_report *report) {
    if (avd_warp_is_identity(warp)) {
        return true;
    }
    const double side = avd_warp_side(warp, avd_sites_bounds(roster->sites));
    const double usual = avd_roster_tolerance(roster, side);
    return rebuild_sites(roster, NULL, warp, fmin(usual, tolerance) / 10, report);
}

avd_origin avd_roster_origin(const avd_roster *roster, avd_id site) {
    size_t layer = 0;
    while (site >= roster->layer_starts[layer + 1]) {
        layer++;
    }
    return (avd_origin){layer, roster->fids.items[site]};
}

OGRFeatureH avd_roster_feature(const avd_roster *roster, avd_id site) {
    const size_t layer = avd_roster_origin(roster, site).layer;
    const size_t row = roster->rows ? roster->rows[site] : site;
    return avd_layer_recall(roster->layers[layer], row - roster->layer_starts[layer]);
}

/* The core speaks of a tolerance or an order, and does not know the options behind them. */
static bool fail_naming_options(const char *message, avd_report *report) {
    static const char *const OPTIONS[][2] = {
        {"tolerance", "-tolerance"}, {"order", "-order"}, {"study area", "-clipdst"}};
    avd_name_list options = {0};
    for (size_t i = 0; i < AVD_COUNT_OF(OPTIONS); i++) {
        if (avd_text_has_name(message, OPTIONS[i][0])) {
            avd_name_list_add(&options, OPTIONS[i][1]);
        }
    }
    return *options.text ? avd_report_fail(report, "%s (see %s)", message, options.text)
                         : avd_report_fail(report, "%s", message);
}

bool avd_roster_fail(const avd_roster *roster, const avd_error *error, avd_report *report) {
    if (error->status == AVD_ERROR_CANCELLED) {
        return avd_report_fail(report, AVD_INTERRUPTED);
    }
    if (error->status == AVD_ERROR_MEMORY) {
        return avd_report_memory(report);
    }
    if (error->site >= roster->fids.count) {
        return fail_naming_options(error->message, report);
    }
    const avd_origin origin = avd_roster_origin(roster, error->site);
    return avd_report_fail(report, "%s, FID %" PRId64 ": %s",
                           avd_layer_label(roster->layers[origin.layer]), origin.fid,
                           error->message);
}
