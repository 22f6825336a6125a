/* The plain account of a network: one warning for its parts, and one for the sites far from it. */
#include "job/roads/roads.h"

#include "job/space/longitude.h"

/* A site is far from the roads beyond so many metres, or this share of their box's longer side. */
#define FAR_METRES 500
#define FAR_SHARE 0.1

/* A site on a part with less than this share of the longest is cut off. Parts that are too short to
 * start on are worth a word once they have this share of all. */
#define SMALL_SHARE 0.1

static bool has_site_in(const avd_study *study, avd_box box) {
    const double turn = study->space.kind == AVD_SPACE_GROUND ? 360 : 0;
    for (avd_id site = 0; site < avd_sites_count(study->sites); site++) {
        for (size_t i = 0; i < avd_sites_part_count(study->sites, site); i++) {
            const avd_part part = avd_sites_part(study->sites, site, i);
            const avd_box own = avd_box_of(part.points, part.count);
            const double middle = avd_box_centre(own).x;
            const double moved = middle - avd_nearest_turn(middle, avd_box_centre(box).x, turn);
            if (avd_boxes_meet(avd_box_from(own, (avd_point){moved, 0}), box)) {
                return true;
            }
        }
    }
    return false;
}

/* Rounded up to two digits, so that the advice works as it is printed. */
static double round_up(double length) {
    const double step = pow(10, floor(log10(length)) - 1);
    return ceil(length / step * (1 - 1e-12)) * step;
}

static void advise(avd_string *text, const avd_road_account *a, const avd_road_rules *rules) {
    if (rules && !rules->join_crossings && a->crossing_count) {
        avd_string_add(text, " -crossings join would connect %zu, unless they cross on bridges.",
                       a->crossing_count);
    }
    if (rules && a->gap_count && a->gap > rules->gap) {
        avd_string_add_numbers(text, " -gap %g would connect %zu.", round_up(a->gap), a->gap_count);
    }
    if (a->empty_count && a->longest_empty < a->longest_part) {
        avd_string_add_numbers(
            text, " -minpart %g would start people on longer parts instead.",
            fmin(round_up(a->longest_empty * 1.001), (a->longest_empty + a->longest_part) / 2));
    }
}

static void warn_of_parts(const avd_study *study, const avd_tally *cut_off,
                          const avd_road_rules *rules) {
    const avd_road_account *a = &study->roads.account;
    avd_string text = {0};
    if (a->empty_count) {
        avd_string_add(
            &text, " %zu hold%s no site (%.2g%% of the length), so places there have none.",
            a->empty_count, a->empty_count == 1 ? "s" : "", 100 * a->empty_length / a->length);
    }
    if (a->short_length > SMALL_SHARE * a->length) {
        avd_string_add(&text, " %zu %s too short to start on (%.2g%% of the length).",
                       a->short_count, a->short_count == 1 ? "is" : "are",
                       100 * a->short_length / a->length);
    }
    if (cut_off->count) {
        avd_string_add(&text, " %zu site%s cut off on a small part (%s).", cut_off->count,
                       cut_off->count == 1 ? " is" : "s are",
                       avd_name_rows(cut_off, study->rows.layer_count > 1).text);
    }
    if (text.chars.count) {
        advise(&text, a, rules);
        avd_report_warn(study->report,
                        "the roads are in %zu parts that cannot all be reached from "
                        "each other.%s",
                        a->part_count, avd_string_get(&text));
    }
    avd_string_free(&text);
}

static void warn_of_sites(const avd_study *study, const avd_tally *distant, double farthest) {
    const char *verb = distant->count == 1 ? " lies" : "s lie";
    const avd_phrase names = avd_name_rows(distant, study->rows.layer_count > 1);
    if (distant->count && study->options.snap > 0) {
        avd_report_warn(study->report,
                        "%zu site%s farther from any road than -snap %g, and take%s "
                        "no part (%s)",
                        distant->count, verb, study->options.snap, distant->count == 1 ? "s" : "",
                        names.text);
    } else if (distant->count) {
        avd_report_warn(study->report,
                        "%zu site%s far from any road, up to %.4g (%s); the step to the road is "
                        "free, and -snap D leaves such sites out",
                        distant->count, verb, farthest, names.text);
    }
}

static bool warn(const avd_study *study, double roads_side, const avd_road_rules *rules) {
    const avd_study_roads *roads = &study->roads;
    const double limit = study->options.snap > 0
                             ? DBL_MAX
                             : fmin(FAR_METRES / roads->metres, FAR_SHARE * roads_side);
    avd_tally distant = {0}, cut_off = {0};
    double farthest = 0;
    for (avd_id site = 0; site < study->rows.count; site++) {
        const avd_road_entry entry = roads->entries[site];
        if (entry.distance > limit) {
            avd_tally_add(&distant, avd_site_row_id(&study->rows, site));
        }
        if (entry.part_length > 0 &&
            entry.part_length < SMALL_SHARE * roads->account.longest_part) {
            avd_tally_add(&cut_off, avd_site_row_id(&study->rows, site));
        }
        farthest = fmax(farthest, entry.distance);
    }
    if (study->options.snap > 0 && distant.count == study->rows.count) {
        return avd_report_fail(study->report, "no site lies within -snap %g of a road",
                               study->options.snap);
    }
    warn_of_parts(study, &cut_off, rules);
    warn_of_sites(study, &distant, farthest);
    return true;
}

bool avd_study_review_roads(avd_study *study, const avd_road_rules *rules) {
    avd_study_roads *roads = &study->roads;
    const avd_box box = avd_roads_bounds(roads->network);
    if (!has_site_in(study, avd_box_grown(box, avd_box_longer_side(box)))) {
        return avd_report_fail(study->report,
                               "no site lies near the roads of %s; check that they cover the same "
                               "place, and the CRS of both",
                               avd_settings_input(study->settings, "roads")->label);
    }
    avd_error error;
    roads->account = avd_default_road_account();
    roads->entries = avd_allocate(study->rows.count, sizeof *roads->entries);
    return (roads->entries || avd_report_memory(study->report)) &&
           (avd_roads_review(study->sites, &study->options, &roads->account, roads->entries,
                             &error) == AVD_OK ||
            avd_site_rows_fail(&study->rows, &error)) &&
           warn(study, avd_box_longer_side(box) * avd_space_unit(&study->space), rules);
}

void avd_results_note_roads(avd_results *results, const avd_study *study) {
    const avd_road_account *a = &study->roads.account;
    if (study->roads.network) {
        avd_json_add_number(&results->json, "road_segments", (double)a->segment_count);
        avd_json_add_number(&results->json, "road_parts", (double)a->part_count);
        avd_json_add_number(&results->json, "road_parts_without_site", (double)a->empty_count);
        avd_string_add(&results->summary,
                       "Roads: %zu segments in %zu part%s; the longest has "
                       "%.1f%% of the length\n",
                       a->segment_count, a->part_count, a->part_count == 1 ? "" : "s",
                       100 * a->longest_part / a->length);
    }
}
