/* Finds the sites that have no region, and says why. */
#include "job/study/steps.h"

#include "base/hash.h"
#include "job/space/longitude.h"
#include "sketch/area.h"

/* Degrees. Longitudes that differ by a whole turn were rounded differently, by less than this. */
#define TURN_ROUNDING 1e-9

typedef enum fate {
    BEATEN, /* until shown otherwise */
    OFF_ROAD,
    TOO_DEEP,
    OUTSIDE,
    REPEATED,
    PLACED
} fate;

static bool is_outside(const avd_study *study, const avd_area *area, avd_id site) {
    const bool wraps = study->space.kind == AVD_SPACE_GROUND;
    for (size_t i = 0; i < avd_sites_part_count(study->sites, site); i++) {
        const avd_part part = avd_sites_part(study->sites, site, i);
        for (size_t k = 0; k < part.count; k++) {
            if (avd_area_covers(area,
                                wraps ? avd_area_wrap(area, part.points[k]) : part.points[k])) {
                return false;
            }
        }
    }
    return true;
}

static bool find_outsiders(const avd_study *study, uint8_t *fates) {
    avd_area *area = NULL;
    const bool ok =
        avd_area_create(study->area.parts.items, study->area.parts.count, &area, NULL) == AVD_OK;
    for (avd_id site = 0; ok && site < study->rows.count; site++) {
        if (fates[site] == BEATEN && is_outside(study, area, site)) {
            fates[site] = OUTSIDE;
        }
    }
    avd_area_free(area);
    return ok;
}

static uint64_t mix(uint64_t hash, avd_point point) {
    return (hash ^ hash >> 29) * 0x9e3779b97f4a7c15U + avd_hash_point(point);
}

static avd_point rounded(avd_point lonlat) {
    const avd_point place = avd_one_name(lonlat);
    return (avd_point){round(place.x / TURN_ROUNDING), place.y};
}

/* Equal for sites of the same geometry and weights. A collision only misnames a reason. */
static uint64_t hash_site(const avd_study *study, avd_id id) {
    avd_site site = avd_default_site();
    avd_sites_get(study->sites, id, &site);
    const bool on_ground = study->space.kind == AVD_SPACE_GROUND;
    uint64_t hash = mix(0, (avd_point){site.weight, site.offset});
    hash = mix(hash, (avd_point){site.radius, site.angle});
    hash = mix(hash, (avd_point){site.major, site.minor});
    for (size_t i = 0; i < site.part_count; i++) {
        const avd_part part = avd_sites_part(study->sites, id, i);
        hash = mix(hash, (avd_point){part.kind, 0});
        for (size_t k = 0; k < part.count; k++) {
            hash = mix(hash, on_ground ? rounded(part.points[k]) : part.points[k]);
        }
    }
    return hash;
}

typedef struct hashed_site {
    const uint64_t *hashes;
    avd_id site;
} hashed_site;

static bool is_twin(const void *key, avd_id other) {
    const hashed_site *own = key;
    return own->hashes[own->site] == own->hashes[other];
}

/* Marks the lost sites that are twins of one with a region. */
static bool find_repeats(const avd_study *study, uint8_t *fates) {
    const size_t count = study->rows.count;
    uint64_t *hashes = avd_allocate(count, sizeof *hashes);
    avd_hash_table placed = {0};
    const bool ok = hashes && avd_hash_reset(&placed, count);
    for (avd_id site = 0; ok && site < count; site++) {
        hashes[site] = hash_site(study, site);
        if (fates[site] == PLACED) {
            avd_hash_intern(&placed, hashes[site], is_twin, &(hashed_site){hashes, site}, site);
        }
    }
    for (avd_id site = 0; ok && site < count; site++) {
        if (fates[site] == BEATEN && avd_hash_find(&placed, hashes[site], is_twin,
                                                   &(hashed_site){hashes, site}) != AVD_NONE) {
            fates[site] = REPEATED;
        }
    }
    avd_hash_free(&placed);
    free(hashes);
    return ok;
}

static void describe(avd_string *text, const avd_site_rows *rows, const avd_tally *tally,
                     const char *reason) {
    if (tally->count > 0) {
        avd_string_add(text, "%s%zu %s (%s)", text->chars.count ? "; " : "", tally->count, reason,
                       avd_name_rows(tally, rows->layer_count > 1).text);
    }
}

static void warn(const avd_study *study, const uint8_t *fates, size_t lost) {
    const avd_site_rows *rows = &study->rows;
    avd_tally tallies[PLACED] = {0};
    for (avd_id site = 0; lost && site < rows->count; site++) {
        if (fates[site] != PLACED) {
            avd_tally_add(&tallies[fates[site]], avd_site_row_id(rows, site));
        }
    }
    avd_string text = {0};
    describe(&text, rows, &rows->weightless, "with weight 0");
    describe(&text, rows, &tallies[REPEATED],
             tallies[REPEATED].count == 1 ? "duplicate" : "duplicates");
    describe(&text, rows, &tallies[OFF_ROAD], "too far from any road");
    describe(&text, rows, &tallies[TOO_DEEP], "too deep inside a barrier");
    describe(&text, rows, &tallies[OUTSIDE], "outside the study area");
    describe(&text, rows, &tallies[BEATEN],
             study->options.farthest    ? "nowhere the dearest"
             : study->options.order > 1 ? "nowhere among the cheapest"
                                        : "beaten everywhere by other sites");
    const size_t total = lost + rows->weightless.count;
    avd_report_warn(study->report, "%zu of %zu sites %s no region: %s", total,
                    rows->count + rows->weightless.count, total == 1 ? "has" : "have",
                    avd_string_get(&text));
    avd_string_free(&text);
}

bool avd_study_warn_of_losses(const avd_study *study, size_t *count) {
    *count = study->rows.count;
    uint8_t *fates = calloc(*count, 1);
    for (size_t i = 0; fates && i < avd_diagram_region_count(study->diagram); i++) {
        const avd_region region = avd_diagram_region(study->diagram, i);
        for (size_t k = 0; k < region.site_count; k++) {
            *count -= fates[region.sites[k]] != PLACED;
            fates[region.sites[k]] = PLACED;
        }
    }
    for (avd_id site = 0; fates && study->roads.entries && site < study->rows.count; site++) {
        fates[site] = isinf(study->roads.entries[site].distance) ? OFF_ROAD : fates[site];
    }
    for (avd_id site = 0; fates && study->barriers && site < study->rows.count; site++) {
        const bool is_left_out = fates[site] == BEATEN && study->options.snap > 0 &&
                                 avd_study_depth(study, site) > study->options.snap;
        fates[site] = is_left_out ? TOO_DEEP : fates[site];
    }
    const bool ok =
        fates && (*count == 0 || (find_repeats(study, fates) &&
                                  (study->options.farthest || find_outsiders(study, fates))));
    if (ok && *count + study->rows.weightless.count > 0) {
        warn(study, fates, *count);
    }
    free(fates);
    return ok || avd_report_memory(study->report);
}
