#include "job/input/site_rows.h"

#include "base/sort.h"
#include "job/input/costs.h"
#include "job/space/longitude.h"
#include "job/space/seam.h"
#include "sites/sites.h"

#include <string.h>

typedef struct site_reader {
    avd_site_rows *rows;
    const avd_settings *settings;
    const avd_crs *crs;
    avd_reader reader;
    int fields[AVD_COST_FIELD_COUNT];
    int extra_field;  /* of -capacity or -key; else -1 */
    size_t first_row; /* of the layer, among all */
} site_reader;

/* Brings latitudes that rounding has carried past a pole back to it. */
static avd_read check_geometry(site_reader *r, avd_geometry geometry) {
    if (r->settings->metric == AVD_METRIC_KARLSRUHE &&
        avd_highest_kind(geometry.parts, geometry.count) != AVD_PART_POINTS) {
        return avd_reader_reject(&r->reader, -1, "-metric karlsruhe takes point sites only");
    }
    const double degrees = avd_crs_degrees(r->crs);
    avd_phrase fault;
    if (degrees != 0 && avd_lonlat_fault(avd_geometry_bounds(geometry), degrees, &fault)) {
        return avd_reader_reject(
            &r->reader, -1, "%s: the axes are probably swapped, or the CRS is wrong (see -s_srs)",
            fault.text);
    }
    avd_point *points = r->reader.shape.points.items;
    for (size_t i = 0; degrees != 0 && i < r->reader.shape.points.count; i++) {
        points[i].y = avd_clamp(points[i].y, -90 / degrees, 90 / degrees);
    }
    return AVD_READ_OK;
}

static avd_read read_extra(site_reader *r, const avd_row *row) {
    avd_site_rows *rows = r->rows;
    double value = (double)rows->keys.chars.count;
    if (r->settings->capacity) {
        const avd_read read = avd_reader_number(&r->reader, r->extra_field, &value);
        if (read != AVD_READ_OK || value <= 0) {
            return read != AVD_READ_OK
                       ? read
                       : avd_reader_reject(&r->reader, r->extra_field,
                                           "the capacity %g is not positive", value);
        }
    } else {
        const char *key = avd_reader_text(&r->reader, r->extra_field);
        avd_string_add_bytes(&rows->keys, key, strlen(key) + 1);
    }
    bool ok = !rows->keys.failed;
    while (ok && rows->extras.count <= r->first_row + row->number) {
        ok = avd_array_push(&rows->extras, value);
    }
    return ok || avd_report_memory(rows->caller->report) ? AVD_READ_OK : AVD_READ_FAILED;
}

/* Customers cannot have chosen a site that is yet to open, so that needs no key. */
static bool use_extra_field(site_reader *r) {
    const avd_settings *s = r->settings;
    const bool has_key = s->key && r->rows->layers == s->sites.items;
    r->extra_field = s->capacity
                         ? avd_reader_use(&r->reader, s->capacity, "-capacity", AVD_USE_NUMBERS)
                     : has_key ? avd_reader_use(&r->reader, s->key, "-key", AVD_USE_TEXTS)
                               : -1;
    return r->extra_field >= 0 || !(s->capacity || has_key);
}

static avd_read add_row(site_reader *r, const avd_row *row) {
    avd_site_rows *rows = r->rows;
    avd_site site = avd_default_site();
    site.parts = row->geometry.parts;
    site.part_count = row->geometry.count;
    avd_read read = avd_read_costs(&r->reader, r->settings, r->fields, &site);
    if (read == AVD_READ_OK && site.weight == 0) {
        avd_tally_add(&rows->weightless, (avd_row_id){r->reader.input, row->fid});
        return AVD_READ_SKIP;
    }
    read = read == AVD_READ_OK ? check_geometry(r, row->geometry) : read;
    read = read == AVD_READ_OK && r->extra_field >= 0 ? read_extra(r, row) : read;
    if (read != AVD_READ_OK) {
        return read;
    }
    avd_error error;
    const avd_status status = avd_sites_add(rows->sites, &site, &error);
    if (status == AVD_ERROR_ARGUMENT) {
        return avd_reader_reject(&r->reader, -1, "%s", error.message);
    }
    avd_report *report = rows->caller->report;
    const bool ok =
        (status == AVD_OK || avd_report_fail(report, "%s: %s; read fewer rows with -where or -spat",
                                             r->reader.input->label, error.message)) &&
        ((avd_array_push(&rows->fids, row->fid) && avd_array_push(&rows->numbers, row->number)) ||
         avd_report_memory(report));
    rows->count += ok;
    return ok ? AVD_READ_OK : AVD_READ_FAILED;
}

static bool read_layer(site_reader *r, size_t layer) {
    avd_site_rows *rows = r->rows;
    const avd_input *input = &rows->layers[layer];
    bool ok = avd_reader_open(&r->reader, rows->caller, input, r->settings->skipfailures) &&
              avd_use_cost_fields(&r->reader, r->settings, r->fields) && use_extra_field(r) &&
              avd_reader_transform_to(&r->reader, r->crs);
    r->first_row = rows->starts[layer].row;
    r->reader.keep = true;
    r->reader.strays.most_rows = AVD_MAX_SITES;
    const size_t size = input->expected_rows;
    avd_row row;
    avd_read read = AVD_READ_FAILED;
    for (size_t done = 0; ok && (read = avd_reader_next(&r->reader, &row)) == AVD_READ_OK; done++) {
        ok = add_row(r, &row) != AVD_READ_FAILED &&
             avd_step(rows->caller, AVD_PHASE_READ, layer * size + done, rows->layer_count * size);
    }
    for (size_t i = rows->starts[layer].site + 1; i < rows->count; i++) {
        rows->is_shuffled |= rows->fids.items[i] < rows->fids.items[i - 1];
    }
    rows->skipped += avd_reader_skipped(&r->reader);
    rows->starts[layer + 1] =
        (avd_layer_start){rows->count, rows->starts[layer].row + r->reader.row_count};
    avd_reader_close(&r->reader);
    return ok && read == AVD_READ_END;
}

typedef struct keyed_site {
    int64_t fid;
    avd_id site, number;
} keyed_site;

static bool is_cut(avd_geometry geometry) {
    return geometry.count > 1 && avd_straddles_seam(geometry);
}

/* Replaces the sites by those of `order` (NULL: as they are), warped unless `warp` is NULL, or else
 * joined at the seam if `joins`. */
static bool rebuild_sites(avd_site_rows *rows, const keyed_site *order, const avd_warp *warp,
                          double slack, bool joins) {
    avd_report *report = rows->caller->report;
    avd_sites *sites = NULL;
    avd_shape view = {0}, image = {0};
    avd_error error;
    bool ok = avd_sites_create(&sites, NULL) == AVD_OK || avd_report_memory(report);
    for (avd_id i = 0; ok && i < rows->count; i++) {
        avd_site site;
        ok = avd_shape_view_site(&view, rows->sites, order ? order[i].site : i, &site) ||
             avd_report_memory(report);
        if (ok && warp) {
            const avd_row_id row = avd_site_row_id(rows, i);
            ok = avd_warp_geometry(warp, avd_site_geometry(&site), slack, &image) ||
                 avd_report_fail(report,
                                 "%s, %s: cannot be reprojected; check the CRS, or leave the row "
                                 "out with -where or -spat",
                                 row.input->label, avd_name_row(row).text);
            site.parts = image.parts.items;
        } else if (ok && joins && is_cut(avd_site_geometry(&site))) {
            ok = avd_join_at_seam(rows->caller, avd_site_geometry(&site), &image) ||
                 avd_report_fail(report, "%s: cannot join the parts at the antimeridian",
                                 avd_name_row(avd_site_row_id(rows, i)).text);
            site.parts = image.parts.items;
            site.part_count = image.parts.count;
        }
        ok = ok &&
             (avd_sites_add(sites, &site, &error) == AVD_OK || avd_site_rows_fail(rows, &error));
    }
    avd_shape_free(&view);
    avd_shape_free(&image);
    avd_sites_free(ok ? rows->sites : sites);
    rows->sites = ok ? sites : rows->sites;
    return ok;
}

AVD_DEFINE_SORT_BY(sort_keys, keyed_site, fid)

static bool sort_by_fid(avd_site_rows *rows) {
    keyed_site *keys = avd_allocate(rows->count, sizeof *keys);
    if (!keys) {
        return avd_report_memory(rows->caller->report);
    }
    for (avd_id i = 0; i < rows->count; i++) {
        keys[i] = (keyed_site){rows->fids.items[i], i, rows->numbers.items[i]};
    }
    bool ok = true;
    for (const avd_layer_start *s = rows->starts; ok && s < rows->starts + rows->layer_count; s++) {
        ok = sort_keys(keys + s->site, s[1].site - s->site, NULL) ||
             avd_report_memory(rows->caller->report);
    }
    for (size_t i = 0; i < rows->count; i++) {
        rows->fids.items[i] = keys[i].fid;
        rows->numbers.items[i] = keys[i].number;
    }
    ok = ok && rebuild_sites(rows, keys, NULL, 0, false);
    free(keys);
    return ok;
}

static bool refuse_empty(const avd_site_rows *rows, const avd_settings *s) {
    const bool filtered = avd_is_given(s, "where") || avd_is_given(s, "sql") || !isnan(s->spat[0]);
    return avd_report_fail(rows->caller->report, "%s has no sites: %s", rows->layers->label,
                           rows->weightless.count ? "every -weight is 0"
                           : rows->skipped        ? "no row has a usable geometry and usable values"
                           : filtered ? "no row with a geometry passes -where, -spat or -sql"
                                      : "there is no row with a geometry");
}

bool avd_site_rows_read_any(avd_site_rows *rows, const avd_caller *caller, const avd_inputs *layers,
                            const avd_crs *crs, const avd_settings *settings) {
    *rows = (avd_site_rows){.caller = caller,
                            .layers = layers->items,
                            .layer_count = layers->count,
                            .starts = calloc(layers->count + 1, sizeof *rows->starts)};
    site_reader r = {.rows = rows, .settings = settings, .crs = crs};
    bool ok = (rows->starts && avd_sites_create(&rows->sites, NULL) == AVD_OK) ||
              avd_report_memory(caller->report);
    for (size_t layer = 0; ok && layer < rows->layer_count; layer++) {
        ok = read_layer(&r, layer);
    }
    rows->skipped += rows->weightless.count;
    return ok && (!rows->is_shuffled || sort_by_fid(rows));
}

bool avd_site_rows_read(avd_site_rows *rows, const avd_caller *caller, const avd_inputs *layers,
                        const avd_crs *crs, const avd_settings *settings) {
    return avd_site_rows_read_any(rows, caller, layers, crs, settings) &&
           (rows->count || refuse_empty(rows, settings));
}

void avd_site_rows_free(avd_site_rows *rows) {
    avd_sites_free(rows->sites);
    free(rows->starts);
    avd_array_free(&rows->fids);
    avd_array_free(&rows->numbers);
    avd_array_free(&rows->extras);
    avd_string_free(&rows->keys);
    *rows = (avd_site_rows){0};
}

double avd_site_rows_tolerance(const avd_site_rows *rows, double side) {
    return side / (1000 * sqrt((double)rows->count));
}

/* In one call of the host. False, with nothing changed, unless all have an image. */
static bool warp_points(avd_sites *sites, const avd_warp *warp) {
    avd_point *images = avd_duplicate(sites->points.items, sites->count, sizeof *images);
    const bool ok = images && avd_warp_points(warp, images, sites->count) &&
                    avd_box_magnitude(avd_box_of(images, sites->count)) <= AVD_MAX_COORDINATE;
    for (size_t i = 0; ok && i < sites->count; i++) {
        sites->points.items[i] = (avd_point){avd_flush(images[i].x), avd_flush(images[i].y)};
    }
    sites->bounds = ok ? avd_box_of(sites->points.items, sites->count) : sites->bounds;
    free(images);
    return ok;
}

bool avd_site_rows_warp(avd_site_rows *rows, const avd_warp *warp, double tolerance) {
    if (avd_warp_is_identity(warp)) {
        return true;
    }
    if (avd_sites_are_points(rows->sites) && warp_points(rows->sites, warp)) {
        return true;
    }
    const double side = avd_warp_side(warp, avd_sites_bounds(rows->sites));
    return rebuild_sites(rows, NULL, warp,
                         fmin(avd_site_rows_tolerance(rows, side), tolerance) / 10, false);
}

bool avd_site_rows_join(avd_site_rows *rows) {
    avd_shape view = {0};
    bool ok = true, any = false;
    for (avd_id i = 0; ok && !any && i < rows->count; i++) {
        avd_site site;
        if (avd_sites_part_count(rows->sites, i) > 1) {
            ok = avd_shape_view_site(&view, rows->sites, i, &site);
            any = ok && is_cut(avd_site_geometry(&site));
        }
    }
    avd_shape_free(&view);
    return (ok || avd_report_memory(rows->caller->report)) &&
           (!any || rebuild_sites(rows, NULL, NULL, 0, true));
}

avd_origin avd_site_origin(const avd_site_rows *rows, avd_id site) {
    avd_id layer = 0;
    while (site >= rows->starts[layer + 1].site) {
        layer++;
    }
    return (avd_origin){layer, rows->numbers.items[site]};
}

avd_row_id avd_site_row_id(const avd_site_rows *rows, avd_id site) {
    return (avd_row_id){&rows->layers[avd_site_origin(rows, site).layer], rows->fids.items[site]};
}

double avd_site_capacity(const avd_site_rows *rows, avd_id site) {
    const avd_origin origin = avd_site_origin(rows, site);
    return rows->extras.items[rows->starts[origin.layer].row + origin.row];
}

const char *avd_site_key(const avd_site_rows *rows, avd_id site) {
    return rows->keys.chars.items + (size_t)avd_site_capacity(rows, site);
}

const char *avd_site_name(const avd_site_rows *rows, avd_id site) {
    const avd_origin origin = avd_site_origin(rows, site);
    const avd_input *input = &rows->layers[origin.layer];
    return input->name_of ? input->name_of(input->user, origin.row) : NULL;
}

static bool match_rows(const avd_input *input, const char *option, const char *condition,
                       uint8_t *matches, avd_report *report) {
    if (input->match) {
        return input->match(input->user, option, condition, matches, report);
    }
    const int field = avd_input_find_field(input, condition, option, report);
    const avd_batch *all = input->read ? NULL : input->rows;
    const double *numbers = field >= 0 && all && all->columns ? all->columns[field].numbers : NULL;
    for (size_t i = 0; numbers && i < all->row_count; i++) {
        matches[i] = numbers[i] == 1;
    }
    return numbers ||
           avd_report_fail(report, "%s: %s cannot apply \"%s\"", option, input->label, condition);
}

bool avd_site_rows_test(const avd_site_rows *rows, const char *option, const char *condition,
                        bool *matches, bool *found) {
    avd_report *report = rows->caller->report;
    if (!*condition) {
        return avd_report_usage(report, "%s needs a condition, such as \"name = 'Utrecht'\"",
                                option);
    }
    uint8_t *by_row = calloc(rows->starts[rows->layer_count].row, 1);
    bool ok = by_row || avd_report_memory(report);
    for (size_t layer = 0; ok && layer < rows->layer_count; layer++) {
        const avd_layer_start *start = &rows->starts[layer];
        ok = match_rows(&rows->layers[layer], option, condition, by_row + start->row, report);
        for (size_t site = start->site; ok && site < start[1].site; site++) {
            matches[site] = by_row[start->row + rows->numbers.items[site]];
            *found |= matches[site];
        }
    }
    free(by_row);
    return ok;
}

bool avd_site_rows_match(const avd_site_rows *rows, const char *option, const char *condition,
                         bool *matches) {
    bool found = false;
    return avd_site_rows_test(rows, option, condition, matches, &found) &&
           (found || avd_report_fail(rows->caller->report, "%s \"%s\" matches no site of %s",
                                     option, condition, rows->layers->label));
}

/* The library speaks of a tolerance or an order, and does not know the options behind them. */
static bool fail_naming_options(const char *message, avd_report *report) {
    static const char *const options[][2] = {
        {"tolerance", "-tolerance"}, {"order", "-order"}, {"study area", "-clipdst"}};
    avd_string named = {0};
    for (size_t i = 0; i < AVD_COUNT_OF(options); i++) {
        const char *word = strstr(message, options[i][0]);
        if (word && (word == message || word[-1] == ' ')) {
            avd_string_add_item(&named, options[i][1]);
        }
    }
    (void)avd_report_fail(report, named.chars.count ? "%s (see %s)" : "%s%s", message,
                          avd_string_get(&named));
    avd_string_free(&named);
    return false;
}

bool avd_site_rows_fail(const avd_site_rows *rows, const avd_error *error) {
    avd_report *report = rows->caller->report;
    if (error->status == AVD_ERROR_CANCELLED) {
        return avd_report_interrupted(report);
    }
    if (error->status == AVD_ERROR_MEMORY) {
        return avd_report_memory(report);
    }
    if (error->site >= rows->count) {
        return fail_naming_options(error->message, report);
    }
    const avd_row_id row = avd_site_row_id(rows, error->site);
    return avd_report_fail(report, "%s, %s: %s", row.input->label, avd_name_row(row).text,
                           error->message);
}
