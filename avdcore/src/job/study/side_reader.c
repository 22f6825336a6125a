#include "job/study/side_reader.h"

#include "job/space/longitude.h"
#include "job/space/seam.h"
#include "job/study/steps.h"

#include <string.h>

/* Reprojected lines are true to this share of the study area's longer side. */
#define SIDE_SLACK 1e-6

/* Demand is not otherwise held in memory, so only this much is searched for strays. */
#define MOST_WATCHED_ROWS 250000

bool avd_side_open(avd_side_reader *side, const avd_study *study, const char *key,
                   const avd_crs *crs) {
    const avd_input *input = avd_settings_input(study->settings, key);
    *side = (avd_side_reader){.study = study,
                              .key = key,
                              .slack =
                                  SIDE_SLACK * avd_box_longer_side(avd_shape_bounds(&study->area))};
    if (input->crs && !study->space.source) {
        avd_report_warn(study->report,
                        "the sites have no CRS, so %s is taken as it is; give theirs with -s_srs",
                        input->label);
    }
    if (!input->crs && crs && crs != study->space.source) {
        return avd_report_fail(study->report, "%s has no CRS, which -t_srs needs", input->label);
    }
    const bool ok =
        avd_reader_open(&side->reader, study->caller, input, study->settings->skipfailures) &&
        avd_reader_transform_to(&side->reader, input->crs ? crs : study->space.source) &&
        avd_warp_into(&study->space, crs ? crs : input->crs, &side->warp);
    side->reader.bound_for = crs ? NULL : side->warp.to;
    side->reader.strays.most_rows = strcmp(key, "demand") == 0 ? MOST_WATCHED_ROWS : 0;
    return ok;
}

void avd_side_close(avd_side_reader *side) {
    avd_reader_close(&side->reader);
    avd_shape_free(&side->image);
}

avd_read avd_side_next(avd_side_reader *side, avd_row *row) {
    const avd_read read = avd_reader_next(&side->reader, row);
    if (read == AVD_READ_END && side->row_count == 0) {
        (void)avd_report_fail(side->study->report,
                              "-%s: %s is empty: no row with a geometry was found", side->key,
                              side->reader.input->label);
        return AVD_READ_FAILED;
    }
    if (read == AVD_READ_END) {
        avd_study_warn_of_depth(side->study, "customer", &side->stranded, side->deepest);
    }
    return read != AVD_READ_OK ||
                   avd_step(side->study->caller, AVD_PHASE_BUILD, side->row_count++, 0)
               ? read
               : AVD_READ_FAILED;
}

static void note_depth(avd_side_reader *side, avd_geometry geometry) {
    double depth = 0;
    for (const avd_part *part = geometry.parts; part < geometry.parts + geometry.count; part++) {
        for (size_t i = 0; part->kind == AVD_PART_POINTS && i < part->count; i++) {
            depth = fmax(depth, avd_barriers_depth(side->study->barriers, part->points[i], NULL));
        }
    }
    if (depth > 0) {
        avd_tally_add(&side->stranded, (avd_row_id){side->reader.input, side->reader.fid});
        side->deepest = avd_max(side->deepest, depth);
    }
}

bool avd_side_place(avd_side_reader *side, avd_geometry *geometry) {
    avd_phrase fault;
    avd_warp warp = side->warp;
    const avd_point *image = avd_reader_image(&side->reader);
    if (image && isfinite(image->x)) {
        side->point = (avd_part){AVD_PART_POINTS, image, 1};
        *geometry = (avd_geometry){&side->point, 1};
        warp.from = warp.to = NULL;
    }
    const bool ok = avd_warp_view(&warp, geometry, side->slack, &side->image) &&
                    !(side->study->space.kind == AVD_SPACE_GROUND &&
                      avd_lonlat_fault(avd_geometry_bounds(*geometry), 1, &fault));
    if (ok && side->study->barriers && strcmp(side->key, "demand") == 0) {
        note_depth(side, *geometry);
    }
    return ok;
}

avd_read avd_side_anchor(avd_side_reader *side, const avd_row *row, avd_point *place) {
    const avd_reader *reader = &side->reader;
    const bool in_degrees = reader->target ? reader->target->degrees == 1 : reader->in_degrees;
    const bool is_joined = in_degrees && avd_straddles_seam(row->geometry) &&
                           avd_join_at_seam(reader->caller, row->geometry, &side->image);
    const avd_point anchor =
        avd_anchor_of(reader->caller, is_joined ? avd_shape_get(&side->image) : row->geometry);
    const avd_part part = {AVD_PART_POINTS, &anchor, 1};
    avd_geometry geometry = {&part, 1};
    if (!avd_side_place(side, &geometry)) {
        return avd_reader_reject(&side->reader, -1,
                                 "it lies outside what the sites' CRS can hold; check its CRS");
    }
    *place = geometry.parts->points[0];
    return side->study->report->fault ? AVD_READ_FAILED : AVD_READ_OK;
}
