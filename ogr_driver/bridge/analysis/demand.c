/* Rows are read in batches of weighted places, which the finders rank on all threads. Sums are
 * taken in the order of the rows, so they do not depend on the number of threads. */
#include "bridge/analysis/demand.h"

#include "bridge/analysis/overlap.h"
#include "sketch/area.h"

/* Places times sites for each. */
#define BATCH_ENTRIES 1000000

/* A smaller share of a polygon that lies in no region is the rounding of its slices. */
#define ROUNDING_SHARE 1e-9

/* A map shows the points of the demand, unless they are more. */
#define MOST_DOTS 20000

typedef struct counter {
    avd_study *study;
    avd_results *results;
    const avd_market *market;
    size_t order;
    avd_area *area;
    avd_overlap overlap;
    avd_point_array places;
    AVD_ARRAY(double) amounts;
    double *sums, total, rest, seconds;
    avd_report *report;
} counter;

static int sum_field(const avd_results *results, const char *sum, avd_report *report) {
    const avd_layer *layer = avd_source_layer(results->sources[AVD_DEMAND_SOURCE], 0);
    return avd_layer_find_field(layer, sum, "-sum", report);
}

bool avd_demand_check(const avd_results *results, const avd_settings *settings,
                      avd_report *report) {
    return !settings->sum || sum_field(results, settings->sum, report) >= 0;
}

static int ascending(const void *first, const void *second) {
    const avd_id a = *(const avd_id *)first, b = *(const avd_id *)second;
    return (a > b) - (a < b);
}

/* A region too thin to be drawn leaves its demand to the one that is drawn in its place. */
static bool find_region(const counter *c, avd_point place, avd_id *sites, avd_id *region) {
    const avd_market *m = c->market;
    const bool is_change = m->finders[1] != NULL;
    *region = AVD_NONE;
    if (is_change ? sites[0] == sites[1] : sites[0] == AVD_NONE) {
        return true;
    }
    if (!is_change && c->order > 1 && !c->study->options.ranked) {
        qsort(sites, c->order, sizeof *sites, ascending);
    }
    *region = avd_diagram_find_region(m->diagram, sites, is_change ? 2 : c->order);
    return *region != AVD_NONE || avd_diagram_locate(m->diagram, place, region, NULL) == AVD_OK;
}

static bool settle(counter *c) {
    const avd_market *m = c->market;
    const size_t count = c->places.count;
    const double start = avd_seconds();
    avd_id *sites = avd_allocate(count, (c->order + 1) * sizeof *sites);
    bool ok = sites != NULL;
    for (size_t i = 0; ok && i < 2 && m->finders[i]; i++) {
        ok = avd_finder_rank_all(m->finders[i], c->places.items, count, c->order, sites + i * count,
                                 NULL, NULL) == AVD_OK;
    }
    for (size_t i = 0; ok && i < count; i++) {
        avd_id pair[2], region;
        if (m->finders[1]) {
            pair[0] = sites[i];
            pair[1] = sites[count + i] == AVD_NONE ? AVD_NONE : m->second_sites[sites[count + i]];
        }
        ok = find_region(c, c->places.items[i], m->finders[1] ? pair : sites + i * c->order,
                         &region);
        *(region == AVD_NONE ? &c->rest : &c->sums[region]) += c->amounts.items[i];
    }
    free(sites);
    c->places.count = c->amounts.count = 0;
    c->seconds += avd_seconds() - start;
    return ok;
}

/* The rim of the study area belongs to it. */
static bool add_place(counter *c, avd_point place, double amount) {
    const avd_box box = c->area->bounds;
    if (c->study->space.kind == AVD_SPACE_GROUND && (place.x < box.xmin || place.x > box.xmax)) {
        place.x -= 360 * floor((place.x - box.xmin) / 360);
    }
    if (!avd_boxes_meet(box, avd_box_at(place)) ||
        !(avd_area_fills_bounds(c->area) || avd_area_border_meets(c->area, avd_box_at(place)) ||
          avd_area_holds(c->area, place))) {
        c->rest += amount;
        return true;
    }
    return avd_array_push(&c->places, place) && avd_array_push(&c->amounts, amount) &&
           (c->places.count * c->order < BATCH_ENTRIES || settle(c));
}

static bool keep_dots(counter *c, const avd_part *parts, size_t count) {
    bool ok = true;
    for (const avd_part *part = parts; part < parts + count; part++) {
        for (size_t i = 0; ok && part->kind == AVD_PART_POINTS && i < part->count; i++) {
            ok = c->results->demand_dots.count > MOST_DOTS ||
                 avd_array_push(&c->results->demand_dots, part->points[i]);
        }
    }
    return ok;
}

static bool add_row(counter *c, const avd_part *parts, size_t count, double amount) {
    c->total += amount;
    if (!parts) {
        c->rest += amount;
        return true;
    }
    if (!avd_overlap_slice(&c->overlap, parts, count, c->report)) {
        return false;
    }
    if (c->study->settings->map && amount != 0 && !keep_dots(c, parts, count)) {
        return avd_report_memory(c->report);
    }
    double left = 1;
    for (size_t i = 0; i < c->overlap.slices.count; i++) {
        const avd_slice slice = c->overlap.slices.items[i];
        const double share = slice.size / c->overlap.size;
        left -= share;
        if (slice.region != AVD_NONE) {
            c->sums[slice.region] += amount * share;
        } else if (!add_place(c, slice.place, amount * share)) {
            return avd_report_memory(c->report);
        }
    }
    c->rest += left > ROUNDING_SHARE ? amount * left : 0;
    return true;
}

static bool read_rows(counter *c, avd_feed *feed, int field) {
    avd_row row;
    avd_read read;
    size_t counted = 0;
    while ((read = avd_feed_next(feed, &row, "-demand", c->report)) == AVD_READ_OK) {
        double amount = 1;
        read = field < 0 ? read : avd_layer_number(feed->layer, field, &amount, c->report);
        counted += read == AVD_READ_OK;
        if (read == AVD_READ_FAILED ||
            (read == AVD_READ_OK && !add_row(c, avd_feed_place(feed, row.parts, row.part_count),
                                             row.part_count, amount))) {
            return false;
        }
    }
    return read == AVD_READ_END &&
           (counted > 0 || avd_report_fail(c->report, "-sum: no row of %s has a number in %s",
                                           avd_layer_label(feed->layer), c->study->settings->sum));
}

double *avd_demand_add_up(avd_study *study, avd_results *results, const avd_market *market,
                          double *total, double *rest, avd_report *report) {
    const double start = avd_seconds();
    const char *sum = study->settings->sum;
    counter c = {.study = study,
                 .results = results,
                 .market = market,
                 .order = study->options.order,
                 .overlap = {.study = study, .diagram = market->diagram},
                 .sums = calloc(avd_diagram_region_count(market->diagram) + 1, sizeof(double)),
                 .report = report};
    avd_feed feed;
    const bool ok =
        avd_feed_open(&feed, study, results->sources[AVD_DEMAND_SOURCE], NULL, report) &&
        ((c.sums && avd_area_create(study->area.parts.items, study->area.parts.count, &c.area,
                                    NULL) == AVD_OK) ||
         avd_report_memory(report)) &&
        read_rows(&c, &feed, sum ? sum_field(results, sum, report) : -1) &&
        (settle(&c) || avd_report_memory(report));
    avd_feed_close(&feed);
    avd_overlap_free(&c.overlap);
    avd_area_free(c.area);
    avd_array_free(&c.places);
    avd_array_free(&c.amounts);
    study->build_seconds += c.seconds;
    study->read_seconds += avd_seconds() - start - c.seconds;
    if (results->demand_dots.count > MOST_DOTS) {
        avd_array_free(&results->demand_dots);
    }
    *total = c.total;
    *rest = c.rest;
    if (!ok) {
        free(c.sums);
    }
    return ok ? c.sums : NULL;
}
