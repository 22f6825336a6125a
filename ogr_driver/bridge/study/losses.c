/* Finds the sites that have no region, and says why. */
#include "bridge/study/study.h"

#include "bridge/count.h"

#include <cpl_string.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

typedef enum fate {
    BEATEN, /* until shown otherwise */
    OUTSIDE,
    REPEATED,
    PLACED
} fate;

typedef struct suspect {
    uint64_t hash;
    avd_id site;
} suspect;

typedef struct inquiry {
    const avd_study *study;
    uint8_t *fates;
    avd_box bounds; /* of the study area */
    OGRPreparedGeometryH area;
    OGRGeometryH point;
} inquiry;

static bool holds(const inquiry *q, avd_point p) {
    if (q->study->space.kind == AVD_SPACE_GROUND) {
        p.x -= 360 * floor((p.x - q->bounds.xmin) / 360);
    }
    if (p.x < q->bounds.xmin || p.x > q->bounds.xmax || p.y < q->bounds.ymin ||
        p.y > q->bounds.ymax) {
        return false;
    }
    OGR_G_SetPoint_2D(q->point, 0, p.x, p.y);
    return OGRPreparedGeometryIntersects(q->area, q->point);
}

static bool is_outside(const inquiry *q, avd_id site) {
    for (size_t i = 0; i < avd_sites_part_count(q->study->sites, site); i++) {
        const avd_part part = avd_sites_part(q->study->sites, site, i);
        for (size_t k = 0; k < part.count; k++) {
            if (holds(q, part.points[k])) {
                return false;
            }
        }
    }
    return true;
}

static bool find_outsiders(inquiry *q, avd_report *report) {
    const avd_shape *area = &q->study->area;
    OGRGeometryH polygons = OGR_G_CreateGeometry(wkbMultiPolygon);
    avd_add_polygons(polygons, area->parts.items, area->parts.count);
    q->bounds = avd_parts_bounds(area->parts.items, area->parts.count);
    q->area = OGRCreatePreparedGeometry(polygons);
    q->point = OGR_G_CreateGeometry(wkbPoint);
    for (avd_id site = 0; q->area && site < q->study->roster.fids.count; site++) {
        if (q->fates[site] == BEATEN && is_outside(q, site)) {
            q->fates[site] = OUTSIDE;
        }
    }
    const bool ok = q->area || avd_report_gdal(report, "cannot index the study area");
    OGR_G_DestroyGeometry(q->point);
    OGRDestroyPreparedGeometry(q->area);
    OGR_G_DestroyGeometry(polygons);
    return ok;
}

static uint64_t mix(uint64_t hash, double value) {
    uint64_t bits;
    value += 0.0; /* -0 becomes 0 */
    memcpy(&bits, &value, sizeof bits);
    hash = (hash ^ bits) * 0x9e3779b97f4a7c15U;
    return hash ^ (hash >> 29);
}

/* Equal for sites of the same geometry and weights. A collision only misnames a reason. */
static uint64_t hash_site(const avd_sites *sites, avd_id id) {
    avd_site site = avd_default_site();
    avd_sites_get(sites, id, &site);
    const double values[] = {site.weight, site.offset, site.radius,
                             site.major,  site.minor,  site.angle};
    uint64_t hash = 0;
    for (size_t i = 0; i < AVD_COUNT_OF(values); i++) {
        hash = mix(hash, values[i]);
    }
    for (size_t i = 0; i < site.part_count; i++) {
        const avd_part part = avd_sites_part(sites, id, i);
        hash = mix(hash, part.kind);
        for (size_t k = 0; k < part.count; k++) {
            hash = mix(mix(hash, part.points[k].x), part.points[k].y);
        }
    }
    return hash;
}

static int by_hash(const void *first, const void *second) {
    const suspect *a = first, *b = second;
    return (a->hash > b->hash) - (a->hash < b->hash);
}

/* Marks the lost sites that are twins of one with a region. */
static bool find_repeats(const inquiry *q, avd_report *report) {
    const avd_sites *sites = q->study->sites;
    const size_t count = q->study->roster.fids.count;
    AVD_ARRAY(suspect) lost = {0};
    for (avd_id site = 0; site < count; site++) {
        if (q->fates[site] == BEATEN &&
            !avd_array_push(&lost, (suspect){hash_site(sites, site), site})) {
            avd_array_free(&lost);
            return avd_report_memory(report);
        }
    }
    if (lost.count) {
        qsort(lost.items, lost.count, sizeof(suspect), by_hash);
    }
    for (avd_id site = 0; lost.count && site < count; site++) {
        if (q->fates[site] != PLACED) {
            continue;
        }
        const suspect key = {hash_site(sites, site), site};
        const suspect *twin = bsearch(&key, lost.items, lost.count, sizeof key, by_hash);
        if (!twin || q->fates[twin->site] == REPEATED) {
            continue;
        }
        while (twin > lost.items && twin[-1].hash == key.hash) {
            twin--;
        }
        for (; twin < lost.items + lost.count && twin->hash == key.hash; twin++) {
            q->fates[twin->site] = REPEATED;
        }
    }
    avd_array_free(&lost);
    return true;
}

static void describe(char *text, const avd_roster *roster, const avd_tally *tally,
                     const char *reason) {
    if (tally->count == 0) {
        return;
    }
    CPLStrlcat(text, CPLSPrintf("%s%zu %s (", *text ? "; " : "", tally->count, reason),
               AVD_REPORT_SIZE);
    for (size_t i = 0; i < tally->count && i < AVD_NAMED_SITES; i++) {
        const avd_origin origin = tally->first[i];
        const bool starts_layer = i == 0 || origin.layer != tally->first[i - 1].layer;
        const bool names_layer = starts_layer && roster->layer_count > 1;
        CPLStrlcat(text,
                   CPLSPrintf("%s%.100s%s%s%" PRId64, i ? ", " : "",
                              names_layer ? avd_layer_name(roster->layers[origin.layer]) : "",
                              names_layer ? " " : "", starts_layer ? "FID " : "", origin.fid),
                   AVD_REPORT_SIZE);
    }
    CPLStrlcat(text, tally->count > AVD_NAMED_SITES ? ", ...)" : ")", AVD_REPORT_SIZE);
}

static void warn(const inquiry *q, size_t lost, avd_report *report) {
    const avd_roster *roster = &q->study->roster;
    const avd_options *options = &q->study->options;
    avd_tally tallies[PLACED] = {0};
    for (avd_id site = 0; lost && site < roster->fids.count; site++) {
        if (q->fates[site] != PLACED) {
            avd_tally_add(&tallies[q->fates[site]], avd_roster_origin(roster, site));
        }
    }
    char text[AVD_REPORT_SIZE] = "";
    describe(text, roster, &roster->weightless, "with weight 0");
    describe(text, roster, &tallies[REPEATED],
             tallies[REPEATED].count == 1 ? "duplicate" : "duplicates");
    describe(text, roster, &tallies[OUTSIDE], "outside the study area");
    describe(text, roster, &tallies[BEATEN],
             options->farthest    ? "nowhere the dearest"
             : options->order > 1 ? "nowhere among the cheapest"
                                  : "beaten everywhere by other sites");
    const size_t total = lost + roster->weightless.count;
    avd_report_warn(report, "%zu of %zu sites %s no region: %s", total,
                    roster->fids.count + roster->weightless.count, total == 1 ? "has" : "have",
                    text);
}

bool avd_study_warn_of_losses(const avd_study *study, size_t *count, avd_report *report) {
    *count = study->roster.fids.count;
    inquiry q = {.study = study, .fates = calloc(*count, 1)};
    if (!q.fates) {
        return avd_report_memory(report);
    }
    for (size_t i = 0; i < avd_diagram_region_count(study->diagram); i++) {
        const avd_region region = avd_diagram_region(study->diagram, i);
        for (size_t k = 0; k < region.site_count; k++) {
            *count -= q.fates[region.sites[k]] != PLACED;
            q.fates[region.sites[k]] = PLACED;
        }
    }
    const bool ok = *count == 0 || ((study->options.farthest || find_outsiders(&q, report)) &&
                                    find_repeats(&q, report));
    if (ok && *count + study->roster.weightless.count > 0) {
        warn(&q, *count, report);
    }
    free(q.fates);
    return ok;
}
