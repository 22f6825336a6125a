#include "job/market/customers.h"

#include "job/market/keys.h"
#include "job/result/rows.h"
#include "job/study/side_reader.h"

typedef struct customer_reader {
    avd_customer_rows *rows;
    avd_side_reader side;
    int sum_field, choice_field; /* -1 if there is none */
    avd_site_keys keys;
} customer_reader;

static avd_read read_choice(customer_reader *r, avd_id *site) {
    avd_reader *reader = &r->side.reader;
    const char *text = avd_reader_text(reader, r->choice_field),
               *key = r->side.study->settings->key;
    *site = avd_site_keys_find(&r->keys, text);
    return *site != AVD_NONE ? AVD_READ_OK
           : !*text          ? avd_reader_reject(reader, r->choice_field, "no site is named")
           : key ? avd_reader_reject(reader, r->choice_field, "no site has the %.40s '%.40s'", key,
                                     text)
                 : avd_reader_reject(reader, r->choice_field,
                                     "no site has the FID '%.40s'; to name sites by a field of "
                                     "theirs, add -key FIELD",
                                     text);
}

static bool keep_shape(avd_customer_rows *rows, const avd_row *row) {
    const avd_geometry_type own = avd_geometry_type_of(row->geometry);
    rows->geometry = rows->numbers.count ? avd_common_type(rows->geometry, own) : own;
    return avd_array_push(&rows->numbers, row->number) &&
           avd_shape_append(&rows->shapes, row->geometry, AVD_PART_POINTS) &&
           avd_array_push(&rows->part_ends, rows->shapes.parts.count);
}

static avd_read take_row(customer_reader *r, const avd_row *row) {
    avd_customer_rows *rows = r->rows;
    avd_reader *reader = &r->side.reader;
    double amount = 1;
    avd_id choice = AVD_NONE;
    avd_point place;
    avd_read read =
        r->sum_field < 0 ? AVD_READ_OK : avd_reader_number(reader, r->sum_field, &amount);
    if (read == AVD_READ_OK && amount < 0) {
        return avd_reader_reject(reader, r->sum_field, "the demand %g is negative", amount);
    }
    read = read == AVD_READ_OK && r->choice_field >= 0 ? read_choice(r, &choice) : read;
    read = read == AVD_READ_OK ? avd_side_anchor(&r->side, row, &place) : read;
    if (read != AVD_READ_OK) {
        return read;
    }
    rows->total += amount;
    const bool ok = (rows->places.count < AVD_MAX_CUSTOMERS ||
                     avd_report_fail(r->side.study->report,
                                     "-demand: %s has over %u rows; add them up by place",
                                     reader->input->label, AVD_MAX_CUSTOMERS)) &&
                    avd_array_push(&rows->places, place) &&
                    avd_array_push(&rows->amounts, amount) &&
                    (choice == AVD_NONE || avd_array_push(&rows->choices, choice)) &&
                    (!reader->keep || keep_shape(rows, row));
    return ok || avd_report_memory(r->side.study->report) ? AVD_READ_OK : AVD_READ_FAILED;
}

static bool read_rows(customer_reader *r, const avd_study *study) {
    const avd_settings *s = study->settings;
    avd_reader *reader = &r->side.reader;
    reader->keep = s->with_customers;
    r->sum_field = s->sum ? avd_reader_use(reader, s->sum, "-sum", AVD_USE_NUMBERS) : -1;
    r->choice_field = s->fit ? avd_reader_use(reader, s->fit, "-fit", AVD_USE_TEXTS) : -1;
    if (s->fit && r->choice_field == r->sum_field && !study->report->fault) {
        return avd_report_usage(study->report, "-fit and -sum cannot both be %s", s->fit);
    }
    avd_row row;
    avd_read read = study->report->fault || (s->fit && !avd_site_keys_fill(&r->keys, study))
                        ? AVD_READ_FAILED
                        : AVD_READ_OK;
    while (read != AVD_READ_FAILED && (read = avd_side_next(&r->side, &row)) == AVD_READ_OK) {
        read = take_row(r, &row);
    }
    return read == AVD_READ_END &&
           (r->rows->total > 0 ||
            avd_report_fail(study->report, "-demand: no row of %s has any", reader->input->label));
}

bool avd_customer_rows_read(avd_customer_rows *rows, avd_study *study) {
    const double start = avd_seconds();
    customer_reader r = {.rows = rows};
    const avd_crs *crs = study->settings->with_customers ? study->space.output : NULL;
    const bool ok = avd_side_open(&r.side, study, "demand", crs) && read_rows(&r, study);
    avd_shape_finish(&rows->shapes);
    avd_side_close(&r.side);
    avd_site_keys_free(&r.keys);
    study->read_seconds += avd_seconds() - start;
    return ok;
}

void avd_customer_rows_free(avd_customer_rows *rows) {
    avd_array_free(&rows->places);
    avd_array_free(&rows->amounts);
    avd_array_free(&rows->choices);
    avd_array_free(&rows->numbers);
    avd_array_free(&rows->part_ends);
    avd_shape_free(&rows->shapes);
}

avd_market avd_market_of(const avd_customer_rows *rows, const avd_settings *settings) {
    avd_market market = avd_default_market();
    market.customers = rows->places.items;
    market.amounts = rows->amounts.items;
    market.customer_count = rows->places.count;
    market.decay = isnan(settings->decay) ? 1 : settings->decay;
    market.min_distance = isnan(settings->mindist) ? 0 : settings->mindist;
    market.order = settings->order;
    return market;
}

bool avd_results_add_customers(avd_results *results, const avd_study *study,
                               const avd_customer_rows *rows, const avd_chance *chances,
                               const avd_id *numbers) {
    avd_rows *layer = avd_results_add_rows(results, "_customers", rows->geometry, study);
    if (!layer) {
        return false;
    }
    const bool has_opened = study->opened.count > 0, has_ours = study->settings->ours;
    const avd_site_fields site =
        avd_rows_add_site_fields(layer, "site_fid", "site_layer", AVD_FIELD_FID, false);
    const size_t is_new =
        has_opened ? avd_rows_add_field(layer, "site_new", AVD_FIELD_INTEGER, false) : 0;
    const size_t chance = avd_rows_add_field(layer, "chance", AVD_FIELD_REAL, false);
    const size_t ours = has_ours ? avd_rows_add_field(layer, "ours", AVD_FIELD_REAL, false) : 0;
    avd_rows_carry(layer, "demand");
    avd_rows_color_by_site(layer, false);
    bool ok = true;
    for (size_t i = 0, first = 0; ok && i < rows->places.count;
         first = rows->part_ends.items[i++]) {
        avd_new_row row = {
            .geometry = {rows->shapes.parts.items + first, rows->part_ends.items[i] - first},
            .key = rows->numbers.items[i],
            .site = chances[i].site == AVD_NONE ? AVD_NONE : numbers[chances[i].site]};
        avd_id own = row.site;
        const avd_site_rows *sites = avd_study_rows_of(study, &own);
        avd_set_site(row.values, site, sites, own);
        row.values[chance] = own == AVD_NONE ? (avd_value){0} : avd_real(chances[i].chance);
        if (has_opened && own != AVD_NONE) {
            row.values[is_new] = avd_integer(sites == &study->opened);
        }
        if (has_ours) {
            row.values[ours] = avd_real(chances[i].ours);
        }
        ok = avd_rows_add(layer, &row);
    }
    return ok;
}
