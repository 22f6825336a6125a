/* Each row is delivered, counted in a tally, or stops the run. */
#include "job/input/reader.h"

#include "job/space/seam.h"
#include "job/space/space.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Degrees. Longitudes may run from -180 or from 0, and rounding can put a pole a hair too far. */
#define MAX_LONGITUDE 360.000001
#define MAX_LATITUDE 90.000001

#define SAMPLED_ROWS 256

bool avd_reader_open(avd_reader *reader, const avd_caller *caller, const avd_input *input,
                     bool skip_failures) {
    *reader = (avd_reader){.caller = caller,
                           .input = input,
                           .skip_failures = skip_failures,
                           .in_degrees = avd_crs_degrees(input->crs) == 1,
                           .uses = calloc(input->field_count + 1, 1),
                           .texts = (const char **)calloc(input->field_count + 1, sizeof(char *))};
    return (reader->uses && reader->texts) || avd_report_memory(caller->report);
}

void avd_reader_close(avd_reader *reader) {
    free(reader->uses);
    free((void *)reader->texts);
    avd_shape_free(&reader->shape);
    avd_array_free(&reader->images);
    avd_stray_watch_free(&reader->strays);
    avd_string_free(&reader->first_rejection);
    *reader = (avd_reader){0};
}

bool avd_reader_transform_to(avd_reader *reader, const avd_crs *crs) {
    const avd_input *input = reader->input;
    if (crs && !input->crs) {
        reader->crs_assumed = true;
        reader->in_degrees = avd_crs_degrees(crs) != 0;
        avd_report_warn(reader->caller->report, "%s has no CRS, and is taken to be in %s",
                        input->label, crs->name);
    }
    reader->target = input->crs && crs != input->crs ? crs : NULL;
    return !reader->target || avd_reproject(reader->caller, input->crs, crs, NULL, 0);
}

int avd_input_find_field(const avd_input *input, const char *name, const char *option,
                         avd_report *report) {
    int field = -1;
    for (int i = (int)input->field_count; i-- > 0;) {
        const bool has_exact = field >= 0 && strcmp(input->fields[field], name) == 0;
        if (has_exact ? strcmp(input->fields[i], name) == 0
                      : avd_are_alike(input->fields[i], name)) {
            field = i;
        }
    }
    if (field < 0 && option) {
        avd_string list = {0};
        for (size_t i = 0; i < input->field_count; i++) {
            avd_string_add_item(&list, input->fields[i]);
        }
        (void)avd_report_fail(report, "%s: %s has no field '%s'. Its fields are: %s", option,
                              input->label, name,
                              input->field_count ? avd_string_get(&list) : "none");
        avd_string_free(&list);
    }
    return field;
}

int avd_reader_use(avd_reader *reader, const char *name, const char *option, avd_use use) {
    const int field = avd_input_find_field(reader->input, name, option, reader->caller->report);
    if (field >= 0) {
        reader->uses[field] = (uint8_t)use;
    }
    return field;
}

static avd_row_id current(const avd_reader *reader) {
    return (avd_row_id){reader->input, reader->fid};
}

avd_read avd_reader_reject(avd_reader *reader, int field, const char *format, ...) {
    avd_tally_add(&reader->rejected, current(reader));
    if (reader->rejected.count > 1) {
        return AVD_READ_SKIP;
    }
    char cause[AVD_REPORT_SIZE / 2];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    avd_string_add(&reader->first_rejection, "%s%s%s: %s", avd_name_row(current(reader)).text,
                   field >= 0 ? ", field " : "", field >= 0 ? reader->input->fields[field] : "",
                   cause);
    if (reader->skip_failures) {
        return AVD_READ_SKIP;
    }
    (void)avd_report_fail(reader->caller->report,
                          "%s, %s. Correct the row, or leave such rows out with -skipfailures",
                          reader->input->label, avd_string_get(&reader->first_rejection));
    return AVD_READ_FAILED;
}

const char *avd_reader_text(const avd_reader *reader, int field) {
    return reader->texts[field] ? reader->texts[field] : "";
}

avd_read avd_reader_number(avd_reader *reader, int field, double *value) {
    *value = reader->batch.columns[field].numbers[reader->at];
    if (isfinite(*value)) {
        return AVD_READ_OK;
    }
    const char *complaint = avd_reader_text(reader, field);
    return *complaint      ? avd_reader_reject(reader, field, "%s", complaint)
           : isnan(*value) ? avd_reader_reject(reader, field, "the value is null")
                           : avd_reader_reject(reader, field, "%g is not a finite number", *value);
}

static void warn_of(const avd_reader *reader, const avd_tally *tally, const char *verb,
                    const char *what) {
    if (tally->count) {
        avd_report_warn(reader->caller->report, "%s: %s %zu row%s %s (%s)", reader->input->label,
                        verb, tally->count, tally->count == 1 ? "" : "s", what,
                        avd_name_rows(tally, false).text);
    }
}

static void warn_of_jumps(const avd_reader *reader) {
    warn_of(reader, &reader->jumping, "took", "the short way, across the antimeridian");
    warn_of(reader, &reader->roundabout, "took",
            "the long way round the world, as drawn; cut a line that should cross the antimeridian "
            "there");
}

static void finish(const avd_reader *reader) {
    const avd_input *input = reader->input;
    avd_report *report = reader->caller->report;
    warn_of(reader, &reader->without_geometry, "skipped", "with no geometry");
    warn_of(reader, &reader->repaired, "repaired", "with an invalid polygon");
    warn_of_jumps(reader);
    if (reader->rejected.count) {
        avd_report_warn(report, "%s: skipped %zu bad row%s, first %s", input->label,
                        reader->rejected.count, reader->rejected.count == 1 ? "" : "s",
                        avd_string_get(&reader->first_rejection));
    }
    if (input->crs || reader->crs_assumed) {
        return;
    }
    if (reader->has_fractions && !reader->beyond_degrees) {
        avd_report_warn(report,
                        "%s has no %s and is taken as planar, but its coordinates look like "
                        "degrees; if they are, add -s_srs EPSG:4326",
                        input->label, input->missing_crs ? input->missing_crs : "CRS");
    } else if (input->missing_crs) {
        avd_report_warn(report, "%s has no %s and is taken as planar; -s_srs gives its CRS",
                        input->label, input->missing_crs);
    }
}

/* Points the texts at the batch's first row, and checks that it has all that was asked for. */
static bool enter_batch(avd_reader *reader) {
    const avd_input *input = reader->input;
    const avd_batch *batch = &reader->batch;
    reader->at = 0;
    reader->complaint = batch->complaints;
    for (size_t i = 0; i < input->field_count; i++) {
        const avd_use use = reader->uses[i];
        const avd_input_column column =
            use && batch->columns ? batch->columns[i] : (avd_input_column){0};
        reader->texts[i] = column.texts;
        if (use && (use == AVD_USE_NUMBERS ? !column.numbers : !column.texts)) {
            return avd_report_fail(reader->caller->report, "%s: the field %s does not hold %s",
                                   input->label, input->fields[i],
                                   use == AVD_USE_NUMBERS ? "numbers" : "text");
        }
    }
    return (batch->part_starts || batch->points ||
            avd_report_fail(reader->caller->report, "%s has no geometry", input->label)) &&
           (batch->row_count < AVD_NONE - reader->row_count ||
            avd_report_fail(reader->caller->report, "%s has over %u rows", input->label,
                            AVD_NONE - 1));
}

static bool send_sample(const avd_reader *reader) {
    const avd_batch *batch = &reader->batch;
    const size_t *starts = batch->part_starts;
    avd_point points[SAMPLED_ROWS];
    size_t count = 0;
    for (size_t i = 0; i < batch->row_count; i += batch->row_count / (SAMPLED_ROWS + 1) + 1) {
        const avd_part part = !starts                     ? (avd_part){0, batch->points + i, 1}
                              : starts[i] < starts[i + 1] ? batch->parts[starts[i]]
                                                          : (avd_part){0};
        if (count < SAMPLED_ROWS && part.count > 0 && !avd_coordinate_fault(*part.points)) {
            points[count++] = *part.points;
        }
    }
    return count == 0 ||
           avd_send_sample(reader->caller, reader->input->crs,
                           reader->target ? reader->target : reader->bound_for, points, count);
}

/* A call of the host costs far more than a point, where that is written in Python. */
static bool reproject_points(avd_reader *reader) {
    const avd_batch *batch = &reader->batch;
    const avd_crs *from = reader->input->crs,
                  *to = reader->target ? reader->target : reader->bound_for;
    const size_t *starts = batch->part_starts;
    avd_point_array *images = &reader->images;
    images->count = 0;
    if (!from || !to || from == to) {
        return true;
    }
    if (!avd_array_reserve(images, batch->row_count)) {
        return avd_report_memory(reader->caller->report);
    }
    for (size_t i = 0; i < batch->row_count; i++) {
        const avd_part *part =
            starts && starts[i] < starts[i + 1] ? &batch->parts[starts[i]] : NULL;
        if (part &&
            (part->count != 1 || part->kind != AVD_PART_POINTS || starts[i + 1] > starts[i] + 1)) {
            return true;
        }
        const avd_point point = part     ? *part->points
                                : starts ? (avd_point){0, 0}
                                         : batch->points[i];
        images->items[i] = avd_coordinate_fault(point) ? (avd_point){0, 0} : point;
    }
    images->count = batch->row_count;
    return avd_reproject(reader->caller, from, to, images->items, images->count);
}

static avd_read next_batch(avd_reader *reader) {
    const avd_input *input = reader->input;
    const avd_request request = {reader->uses, reader->keep};
    reader->batch = avd_default_batch();
    if (input->read &&
        !input->read(input->user, &request, &reader->batch, reader->caller->report)) {
        (void)avd_report_fail(reader->caller->report, "%s cannot be read", input->label);
        return AVD_READ_FAILED;
    }
    if (!input->read && reader->row_count == 0) {
        avd_struct_read(&reader->batch, input->rows);
    }
    if (reader->batch.row_count == 0) {
        return AVD_READ_END;
    }
    return enter_batch(reader) && (reader->row_count > 0 || send_sample(reader)) &&
                   reproject_points(reader)
               ? AVD_READ_OK
               : AVD_READ_FAILED;
}

static void skip_text(const char **text) {
    *text = *text ? *text + strlen(*text) + 1 : NULL;
}

static avd_read advance(avd_reader *reader) {
    if (++reader->at >= reader->batch.row_count) {
        return next_batch(reader);
    }
    for (size_t i = 0; i < reader->input->field_count; i++) {
        skip_text(&reader->texts[i]);
    }
    skip_text(&reader->complaint);
    return AVD_READ_OK;
}

const char *avd_coordinate_fault(avd_point point) {
    return fabs(point.x) <= AVD_MAX_COORDINATE && fabs(point.y) <= AVD_MAX_COORDINATE ? NULL
           : isfinite(point.x) && isfinite(point.y) ? "a coordinate of the geometry is beyond 1e15"
                                                    : "a coordinate of the geometry is not finite";
}

static avd_read check_point(avd_reader *reader, avd_point point) {
    if (avd_coordinate_fault(point)) {
        return avd_reader_reject(reader, -1, "%s", avd_coordinate_fault(point));
    }
    const bool beyond = fabs(point.x) > MAX_LONGITUDE || fabs(point.y) > MAX_LATITUDE;
    if (beyond && reader->in_degrees) {
        const bool swapped = fabs(point.y) <= MAX_LONGITUDE && fabs(point.x) <= MAX_LATITUDE;
        return avd_reader_reject(reader, -1, "(%.10g, %.10g) is not a longitude and a latitude; %s",
                                 point.x, point.y,
                                 swapped ? "the two may be swapped"
                                         : "if the layer is projected, give its CRS with -s_srs");
    }
    reader->beyond_degrees |= beyond;
    reader->has_fractions |= point.x != floor(point.x) || point.y != floor(point.y);
    return AVD_READ_OK;
}

/* As in WKB, a point of two NANs is an empty one. */
static avd_read take_geometry(avd_reader *reader) {
    const avd_batch *batch = &reader->batch;
    const size_t *starts = batch->part_starts ? batch->part_starts + reader->at : NULL;
    avd_part point = {AVD_PART_POINTS, starts ? NULL : batch->points + reader->at, 0};
    point.count = !starts && !(isnan(point.points->x) && isnan(point.points->y));
    const size_t count = starts ? starts[1] - starts[0] : 1;
    const avd_geometry geometry = {starts && count ? batch->parts + starts[0] : &point, count};
    if (!avd_shape_set(&reader->shape, geometry, AVD_PART_POINTS)) {
        (void)avd_report_memory(reader->caller->report);
        return AVD_READ_FAILED;
    }
    if (reader->shape.parts.count == 0) {
        avd_tally_add(&reader->without_geometry, current(reader));
        return AVD_READ_SKIP;
    }
    avd_read read = AVD_READ_OK;
    for (size_t i = 0; read == AVD_READ_OK && i < reader->shape.points.count; i++) {
        read = check_point(reader, reader->shape.points.items[i]);
    }
    return read;
}

static bool transform(avd_reader *reader) {
    avd_point *points = reader->shape.points.items;
    const size_t count = reader->shape.points.count;
    if (reader->images.count) {
        *points = reader->images.items[reader->at];
    }
    bool ok = reader->images.count ||
              avd_reproject(reader->caller, reader->input->crs, reader->target, points, count);
    for (size_t i = 0; ok && i < count; i++) {
        ok = !avd_coordinate_fault(points[i]);
    }
    return ok;
}

/* Makes a row that jumps at the seam one that is cut there. False if it cannot be repaired. */
static bool cut_jumps(avd_reader *reader, double least, bool *repaired) {
    const double west = avd_undo_jumps(&reader->shape, least);
    return avd_repair(reader->caller, &reader->shape, repaired) &&
           avd_cut_at_seam(reader->caller, &reader->shape, west);
}

static bool may_jump(const avd_reader *reader, bool in_degrees) {
    return in_degrees && reader->shape.points.count > 1 &&
           avd_jumps(avd_shape_get(&reader->shape), AVD_DOUBTFUL_JUMP);
}

/* Why the row's geometry is of no use, or NULL. A jump that reprojection has made is a sure one. */
static const char *mend(avd_reader *reader, bool *repaired) {
    static const char *const beyond_repair = "the geometry is invalid and cannot be repaired";
    bool is_valid = reader->batch.valid && reader->batch.valid[reader->at];
    if (may_jump(reader, reader->in_degrees)) {
        const avd_geometry drawn = avd_shape_get(&reader->shape);
        if (reader->leaves_jumps) {
            return NULL;
        }
        if (avd_jumps(drawn, AVD_SURE_JUMP)) {
            avd_tally_add(&reader->jumping, current(reader));
            if (!cut_jumps(reader, AVD_SURE_JUMP, repaired)) {
                return beyond_repair;
            }
            is_valid = !reader->target;
        } else if (avd_highest_kind(drawn.parts, drawn.count) == AVD_PART_LINE) {
            avd_tally_add(&reader->roundabout, current(reader));
        }
    }
    if (reader->target && !transform(reader)) {
        return "the geometry cannot be reprojected; check the layer's CRS";
    }
    const bool ok = may_jump(reader, avd_crs_degrees(reader->target) == 1 && !reader->in_degrees)
                        ? cut_jumps(reader, AVD_DOUBTFUL_JUMP, repaired)
                        : is_valid || avd_repair(reader->caller, &reader->shape, repaired);
    return ok ? NULL : beyond_repair;
}

static avd_read clean_row(avd_reader *reader) {
    avd_report *report = reader->caller->report;
    if (reader->complaint && *reader->complaint) {
        return avd_reader_reject(reader, -1, "%s", reader->complaint);
    }
    const avd_read read = take_geometry(reader);
    if (read != AVD_READ_OK) {
        return read;
    }
    if (!avd_stray_watch_add(&reader->strays, reader->shape.points.items[0], reader->fid)) {
        (void)avd_report_memory(report);
        return AVD_READ_FAILED;
    }
    bool repaired = false;
    const char *fault = mend(reader, &repaired);
    if (fault) {
        return report->fault ? AVD_READ_FAILED : avd_reader_reject(reader, -1, "%s", fault);
    }
    if (repaired) {
        avd_tally_add(&reader->repaired, current(reader));
    }
    return AVD_READ_OK;
}

avd_read avd_reader_next(avd_reader *reader, avd_row *row) {
    avd_read read;
    while ((read = advance(reader)) == AVD_READ_OK) {
        const avd_id number = (avd_id)reader->row_count++;
        reader->fid = reader->batch.fids ? reader->batch.fids[reader->at] : number;
        read = clean_row(reader);
        if (read != AVD_READ_SKIP) {
            *row = (avd_row){reader->fid, number, avd_shape_get(&reader->shape)};
            return read;
        }
    }
    if (read != AVD_READ_END) {
        return read;
    }
    finish(reader);
    avd_report *report = reader->caller->report;
    return avd_stray_watch_warn(&reader->strays, reader->input, report) || avd_report_memory(report)
               ? AVD_READ_END
               : AVD_READ_FAILED;
}
