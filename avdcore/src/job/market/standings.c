#include "job/market/standings.h"

#include "base/sort.h"

#include <inttypes.h>

#define MOST_LINES 20

static avd_id site_at(const avd_standings *s, size_t index) {
    return s->sites ? s->sites[index] : (avd_id)index;
}

bool avd_results_add_standings(avd_results *results, const avd_standings *s, bool with_share) {
    const avd_study *study = s->study;
    avd_rows *rows = avd_results_add_rows(results, "", AVD_GEOMETRY_ANY, study);
    if (!rows) {
        return false;
    }
    avd_result *table = &avd_rows_layer(rows)->table;
    const bool has_opened = study->opened.count > 0;
    const avd_site_fields fid =
        avd_rows_add_site_fields(rows, "site_fid", "site_layer", AVD_FIELD_FID, true);
    const size_t is_new =
        has_opened ? avd_rows_add_field(rows, "site_new", AVD_FIELD_INTEGER, true) : 0;
    const size_t amount = avd_rows_add_field(rows, s->heading, AVD_FIELD_REAL, false);
    const size_t share = with_share ? avd_rows_add_field(rows, "share", AVD_FIELD_REAL, false) : 0;
    const size_t other =
        s->others ? avd_rows_add_field(rows, s->other_heading, AVD_FIELD_REAL, false) : 0;
    avd_rows_carry(rows, AVD_SITES);
    avd_rows_color_by_site(rows, false);
    table->also_carried = has_opened ? "open" : NULL;
    avd_shape view = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < s->count; i++) {
        avd_id own = site_at(s, i);
        avd_site site;
        if (!avd_shape_view_site(&view, study->sites, own, &site)) {
            ok = avd_report_memory(study->report);
            break;
        }
        avd_new_row row = {.geometry = avd_site_geometry(&site), .key = own, .site = own};
        const avd_geometry_type type = avd_geometry_type_of(row.geometry);
        table->geometry = i ? avd_common_type(table->geometry, type) : type;
        const avd_site_rows *source = avd_study_rows_of(study, &own);
        avd_set_site(row.values, fid, source, own);
        row.values[amount] = avd_real(s->amounts[row.site]);
        if (has_opened) {
            row.values[is_new] = avd_integer(source == &study->opened);
        }
        if (with_share) {
            row.values[share] = avd_real(s->amounts[row.site] / s->total);
        }
        if (s->others) {
            row.values[other] = avd_real(s->others[row.site]);
        }
        ok = avd_rows_add_from_space(rows, &row);
    }
    avd_shape_free(&view);
    return ok;
}

static inline bool takes_more(const avd_id *a, const avd_id *b, const void *context) {
    const double *amounts = context;
    return amounts[*a] > amounts[*b];
}
AVD_DEFINE_SORT(sort_by_amount, avd_id, takes_more)

static int decimals_of(const double *column, const avd_id *sites, size_t count) {
    double largest = 0;
    for (size_t i = 0; column && i < count; i++) {
        largest = fmax(largest, fabs(column[sites[i]]));
    }
    return avd_decimals_for(largest);
}

static void add_table(avd_string *text, const avd_standings *s, const avd_id *sites, size_t count) {
    const int decimals[] = {decimals_of(s->amounts, sites, count),
                            decimals_of(s->others, sites, count)};
    avd_string_add(text, "%8s %14s %7s", "fid", s->heading, "share");
    avd_string_add(text, "%*s  name\n", s->others ? 15 : 0, s->others ? s->other_heading : "");
    for (size_t i = 0; i < count; i++) {
        avd_id own = sites[i];
        const avd_site_rows *rows = avd_study_rows_of(s->study, &own);
        avd_string_add(text, "%8" PRId64 " %14.*f %6.1f%%", avd_site_row_id(rows, own).fid,
                       decimals[0], s->amounts[sites[i]], 100 * s->amounts[sites[i]] / s->total);
        if (s->others) {
            avd_string_add(text, " %14.*f", decimals[1], s->others[sites[i]]);
        }
        const char *name = avd_site_name(rows, own);
        avd_string_add(text, "%s", name ? "  " : "");
        avd_string_add_plain(text, name ? name : "");
        avd_string_add(text, "%s\n", rows == &s->study->opened ? "  (opens)" : "");
    }
    if (count < s->count) {
        avd_string_add(text, "and %zu more in the layer\n", s->count - count);
    }
}

bool avd_results_describe_standings(avd_results *results, const avd_standings *s) {
    const size_t all = avd_sites_count(s->study->sites);
    avd_id *sites = avd_allocate(s->count, sizeof *sites);
    results->totals = avd_allocate(all, sizeof *results->totals);
    for (size_t i = 0; results->totals && i < all; i++) {
        results->totals[i] = NAN;
    }
    for (size_t i = 0; sites && results->totals && i < s->count; i++) {
        sites[i] = site_at(s, i);
        results->totals[sites[i]] = s->amounts[sites[i]];
    }
    const bool ok = sites && results->totals && sort_by_amount(sites, s->count, s->amounts);
    if (ok) {
        add_table(&results->summary, s, sites, s->count < MOST_LINES ? s->count : MOST_LINES);
    }
    free(sites);
    return ok || avd_report_memory(s->study->report);
}
