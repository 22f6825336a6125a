#include "job/space/seam.h"

#include "job/space/longitude.h"

/* Degrees by which the rim of a world map may miss the seam. */
#define SEAM_ROUNDING 1e-6

/* The turns to add from point i on. A track may also step from seam to seam, and then goes on in
 * the direction that it came in. */
static int turns_at(const avd_part *part, size_t i, double least) {
    const avd_point *p = part->points + i;
    const double step = p->x - p[-1].x;
    const bool is_rim = fabs(step) > 360 - SEAM_ROUNDING;
    const bool runs_on = part->kind == AVD_PART_LINE && i > 1 && (p[-1].x - p[-2].x) * step < 0;
    return fabs(step) > least && (!is_rim || runs_on) ? (step < 0 ? 1 : -1) : 0;
}

static bool jumps(const avd_part *part, double least) {
    int turns = 0;
    bool any = false;
    for (size_t i = 1; part->kind != AVD_PART_POINTS && i < part->count; i++) {
        turns += turns_at(part, i, least);
        any |= turns != 0;
    }
    return any && (part->kind == AVD_PART_LINE || turns == 0);
}

/* From the end, since a step is judged by the points before it. */
static void make_whole(const avd_part *part, double least, avd_point *points) {
    int turns = 0;
    for (size_t i = 1; i < part->count; i++) {
        turns += turns_at(part, i, least);
    }
    for (size_t i = part->count; i-- > 1;) {
        const int own = turns_at(part, i, least);
        points[i].x += 360 * turns;
        turns -= own;
    }
}

static double middle_of(const avd_part *part) {
    return avd_box_centre(avd_parts_bounds(part, 1)).x;
}

static void move_near(avd_point *points, size_t count, double from, double anchor) {
    const double shift = 360 * round((anchor - from) / 360);
    for (size_t i = 0; i < count; i++) {
        points[i].x += shift;
    }
}

bool avd_jumps(avd_geometry geometry, double least) {
    bool any = false;
    for (size_t i = 0; !any && i < geometry.count; i++) {
        any = jumps(&geometry.parts[i], least);
    }
    return any;
}

double avd_undo_jumps(avd_shape *shape, double least) {
    const double west = avd_shape_bounds(shape).xmin < 0 ? -180 : 0;
    double shell = NAN; /* the middle of the last one, if that jumped */
    avd_point *points = shape->points.items;
    for (size_t i = 0; i < shape->parts.count; points += shape->parts.items[i++].count) {
        const avd_part *part = &shape->parts.items[i];
        const bool is_jumping = jumps(part, least);
        if (is_jumping) {
            make_whole(part, least, points);
        }
        if (part->kind != AVD_PART_HOLE) {
            shell = is_jumping ? middle_of(part) : NAN;
        } else if (!isnan(shell)) {
            move_near(points, part->count, middle_of(part), shell);
        }
    }
    return west;
}

/* Adds a step that crosses no seam, to the last line if it starts at that line's end. */
static bool add_step(avd_shape *lines, avd_point a, avd_point b) {
    const bool goes_on = lines->parts.count > 0 &&
                         lines->parts.items[lines->parts.count - 1].kind == AVD_PART_LINE &&
                         avd_same(lines->points.items[lines->points.count - 1], a);
    return (goes_on ||
            (avd_shape_begin_part(lines, AVD_PART_LINE) && avd_shape_add_point(lines, a))) &&
           avd_shape_add_point(lines, b);
}

static bool add_in_window(avd_shape *lines, avd_point a, avd_point b, double west) {
    avd_point ends[] = {a, b};
    const double turns = floor(((a.x + b.x) / 2 - west) / 360);
    move_near(ends, 2, 360 * turns, 0);
    return avd_same(a, b) || add_step(lines, ends[0], ends[1]);
}

static bool cut_line(avd_shape *lines, const avd_part *line, double west) {
    bool ok = true;
    for (size_t i = 1; ok && i < line->count; i++) {
        const avd_point a = line->points[i - 1], b = line->points[i];
        const double seam = avd_nearest_turn(west, (a.x + b.x) / 2, 360);
        const bool crosses = (a.x - seam) * (b.x - seam) < 0;
        const avd_point at =
            crosses ? (avd_point){seam, avd_lerp(a, b, (seam - a.x) / (b.x - a.x)).y} : a;
        ok = add_in_window(lines, a, at, west) && add_in_window(lines, at, b, west);
    }
    return ok;
}

/* Ends the work on a shape that has the points and lines so far. */
static bool add_polygons(const avd_caller *caller, avd_shape *shape, avd_shape *polygons, bool ok) {
    ok = ok && (avd_shape_append(shape, avd_shape_get(polygons), AVD_PART_SHELL) ||
                avd_report_memory(caller->report));
    avd_shape_finish(shape);
    avd_shape_free(polygons);
    return ok;
}

bool avd_cut_at_seam(const avd_caller *caller, avd_shape *shape, double west) {
    avd_shape whole = *shape, polygons = {0};
    *shape = (avd_shape){0};
    bool ok = avd_shape_set(&polygons, avd_shape_get(&whole), AVD_PART_SHELL);
    for (size_t i = 0; ok && i < whole.parts.count; i++) {
        const avd_part *part = &whole.parts.items[i];
        ok = part->kind == AVD_PART_LINE
                 ? cut_line(shape, part, west)
                 : part->kind != AVD_PART_POINTS ||
                       avd_shape_append(shape, (avd_geometry){part, 1}, AVD_PART_POINTS);
    }
    avd_shape_free(&whole);
    ok = (ok || avd_report_memory(caller->report)) &&
         (polygons.parts.count == 0 || avd_fit_window(caller, &polygons, west, false));
    return add_polygons(caller, shape, &polygons, ok);
}

bool avd_straddles_seam(avd_geometry geometry) {
    const avd_box plain = avd_geometry_bounds(geometry);
    double least = 0, most = 0; /* degrees east of the first point, the short way */
    for (size_t i = 0; plain.xmax - plain.xmin > 180 && i < geometry.count; i++) {
        const avd_part part = geometry.parts[i];
        const avd_box own = avd_parts_bounds(&part, 1);
        if (part.kind != AVD_PART_POINTS && own.xmax - own.xmin > 180) {
            return false;
        }
        for (size_t k = 0; k < part.count; k++) {
            const double east = remainder(part.points[k].x - geometry.parts->points->x, 360);
            least = avd_min(least, east);
            most = avd_max(most, east);
        }
    }
    return plain.xmax - plain.xmin > 180 && most - least < 180;
}

bool avd_join_at_seam(const avd_caller *caller, avd_geometry geometry, avd_shape *whole) {
    avd_shape moved = {0}, polygons = {0};
    bool ok = avd_shape_set(&moved, geometry, AVD_PART_POINTS);
    for (size_t i = 0; ok && i < moved.points.count; i++) {
        avd_point *p = &moved.points.items[i];
        p->x = avd_nearest_turn(p->x, geometry.parts->points->x, 360);
    }
    avd_shape_restart(whole);
    for (size_t i = 0; ok && i < moved.parts.count; i++) {
        const avd_part *part = &moved.parts.items[i];
        for (size_t k = 1; ok && part->kind == AVD_PART_LINE && k < part->count; k++) {
            ok = add_step(whole, part->points[k - 1], part->points[k]);
        }
        ok = ok && (part->kind != AVD_PART_POINTS ||
                    avd_shape_append(whole, (avd_geometry){part, 1}, AVD_PART_POINTS));
    }
    ok = (ok && avd_shape_set(&polygons, avd_shape_get(&moved), AVD_PART_SHELL)) ||
         avd_report_memory(caller->report);
    avd_shape_free(&moved);
    return add_polygons(caller, whole, &polygons, ok && avd_unite(caller, &polygons));
}
