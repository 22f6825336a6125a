/* The ellipsoid under a source, and how far its projection is from true. */
#include "job/space/space.h"

#include "base/select.h"

/* Points from which a sample is made; and its margin, as a share of its longer side, which is that
 * of the default study area. */
#define MOST_SAMPLED 255
#define SAMPLE_MARGIN 0.1

avd_space avd_space_of(const avd_caller *caller, const avd_crs *source, const avd_crs *output) {
    return (avd_space){.caller = caller,
                       .source = source,
                       .output = output,
                       .lonlat = !source || source->degrees != 0 ? source : source->geographic,
                       .west = -180};
}

bool avd_reproject(const avd_caller *caller, const avd_crs *from, const avd_crs *to,
                   avd_point *points, size_t count) {
    const avd_host *host = &caller->host;
    return (host->reproject &&
            host->reproject(host->user, from, to, points, count, caller->report)) ||
           avd_report_fail(caller->report, "cannot reproject from %s to %s", from->name, to->name);
}

bool avd_send_sample(const avd_caller *caller, const avd_crs *from, const avd_crs *to,
                     const avd_point *points, size_t count) {
    if (!from || !to || from == to || count == 0) {
        return true;
    }
    avd_point some[MOST_SAMPLED], middle;
    size_t taken = 0;
    for (size_t i = 0; i < count; i += count / MOST_SAMPLED + 1) {
        some[taken++] = points[i];
    }
    avd_box box = avd_box_of(some, taken);
    box = avd_box_grown(box, SAMPLE_MARGIN * avd_box_longer_side(box));
    avd_select(some, taken, sizeof *some, offsetof(avd_point, x), taken / 2);
    middle.x = some[taken / 2].x;
    avd_select(some, taken, sizeof *some, offsetof(avd_point, y), taken / 2);
    middle.y = some[taken / 2].y;
    avd_point sample[] = {middle,
                          {box.xmin, box.ymin},
                          {box.xmax, box.ymin},
                          {box.xmax, box.ymax},
                          {box.xmin, box.ymax}};
    return avd_reproject(caller, from, to, NULL, 0) &&
           avd_reproject(caller, from, to, sample, AVD_COUNT_OF(sample));
}

avd_point avd_space_radii(const avd_space *space, double latitude) {
    const double e2 = space->lonlat->flattening * (2 - space->lonlat->flattening);
    const double sine = sin(latitude * AVD_RADIANS), w2 = 1 - e2 * sine * sine;
    const double across = space->lonlat->semi_major / sqrt(w2);
    return (avd_point){across, across * (1 - e2) / w2};
}

avd_point avd_space_metres_per_degree(const avd_space *space, double latitude) {
    const avd_point r = avd_space_radii(space, latitude);
    return avd_scale((avd_point){r.x * cos(latitude * AVD_RADIANS), r.y}, AVD_RADIANS);
}

double avd_space_unit(const avd_space *space) {
    return space->kind == AVD_SPACE_GROUND ? avd_space_metres_per_degree(space, 0).x : 1;
}

/* The axes of Tissot's ellipse at a point, from the ground under two steps of ten metres. */
static bool scale_at(const avd_space *space, avd_point p, double *least, double *greatest) {
    const double metres = 10, step = metres / space->source->metres;
    const double degrees = space->lonlat->degrees;
    avd_point at[] = {p, {p.x + step, p.y}, {p.x, p.y + step}};
    if (!avd_reproject(space->caller, space->source, space->lonlat, at, 3) ||
        !isfinite(at[0].x + at[1].x + at[2].x) || fabs(at[0].y * degrees) > 89.9) {
        return false;
    }
    const avd_point size = avd_space_metres_per_degree(space, at[0].y * degrees);
    avd_point ground[2];
    for (int i = 0; i < 2; i++) {
        const avd_point run = avd_scale(avd_sub(at[i + 1], at[0]), degrees);
        ground[i] = (avd_point){remainder(run.x, 360) * size.x, run.y * size.y};
    }
    const double squares = avd_dot(ground[0], ground[0]) + avd_dot(ground[1], ground[1]);
    const double area = fabs(avd_cross(ground[0], ground[1]));
    const double sum = sqrt(squares + 2 * area), difference = sqrt(avd_max(squares - 2 * area, 0));
    *least = avd_min(*least, 2 * metres / (sum + difference));
    *greatest = avd_max(*greatest, 2 * metres / (sum - difference));
    return true;
}

/* A CRS that cannot be measured is no error. */
bool avd_space_scale_range(const avd_space *space, avd_box box, double *least, double *greatest) {
    avd_report unheard = {0};
    const avd_caller caller = {space->caller->host, &unheard};
    const avd_space quiet = avd_space_of(&caller, space->source, NULL);
    *least = INFINITY;
    *greatest = 0;
    bool measured = false;
    for (int row = 0; avd_crs_is_projected(space->source) && row <= 2; row++) {
        for (int column = 0; column <= 2; column++) {
            const avd_point p = {box.xmin + (box.xmax - box.xmin) * column / 2,
                                 box.ymin + (box.ymax - box.ymin) * row / 2};
            measured |= scale_at(&quiet, p, least, greatest);
        }
    }
    return measured;
}
