/* Polygons that are cut at the seam get a chart whose central meridian is the seam. Both sides of
 * the cut then lie exactly on x = 0, where they cancel. */
#include "analysis/footprint.h"

#include "base/error.h"
#include "base/sort.h"
#include "metric/measure.h"

/* A polygon on the ground is refused where its chart enlarges lengths by more. */
#define MOST_DISTORTION 0.01

/* The noise, in roundings of the largest coordinate. */
#define NOISE_ROUNDINGS 8

/* Degrees by which published layers miss the seam. */
#define SEAM_PLAY 1e-6

/* Radians: a wall turns no more than this from its own side, so that corners stand out. */
#define MOST_BEND 0.005
/* Without a tolerance, walls follow their side to this share of the polygons' size. */
#define DEFAULT_SLACK 1e-5
#define MOST_WALLS_A_SIDE 65536

/* Going north along the seam, the place where the count of sides that run north changes. */
typedef struct seam_mark {
    double y;
    int change;
} seam_mark;

AVD_DEFINE_SORT_BY(sort_marks, seam_mark, y)

typedef struct laying {
    avd_footprint *footprint;
    avd_id site;
    bool is_cut;
    double slack;
    AVD_ARRAY(double) bends; /* of the segment that ends at each point */
    AVD_ARRAY(seam_mark) marks;
} laying;

/* With `short_way`, longitudes count from the first one, in whichever direction is nearer. */
static avd_box bound_polygons(const avd_sites *sites, avd_id site, bool short_way) {
    avd_box box = avd_box_empty();
    for (size_t i = 0; i < avd_sites_part_count(sites, site); i++) {
        const avd_part part = avd_sites_part(sites, site, i);
        for (size_t k = 0; part.kind >= AVD_PART_SHELL && k < part.count; k++) {
            avd_point p = part.points[k];
            p.x += short_way && isfinite(box.xmin) ? 360 * round((box.xmin - p.x) / 360) : 0;
            avd_box_include(&box, p);
        }
    }
    return box;
}

static void choose_chart(laying *l, const avd_sites *sites, const avd_options *options) {
    avd_footprint *f = l->footprint;
    const avd_box plain = bound_polygons(sites, l->site, false);
    const avd_box box = bound_polygons(sites, l->site, options->metric != NULL);
    f->chart = avd_chart_around(options->metric, box);
    f->noise = NOISE_ROUNDINGS * DBL_EPSILON *
               (f->chart.ellipsoid ? 2 * f->chart.diameter : avd_box_magnitude(box));
    l->is_cut = f->chart.ellipsoid && fabs(plain.xmax - plain.xmin - 360) <= SEAM_PLAY;
    f->chart.longitude = l->is_cut ? plain.xmax : f->chart.longitude;
    const double size = avd_box_longer_side(box);
    l->slack = options->tolerance > 0 ? options->tolerance / 2
                                      : DEFAULT_SLACK * size * avd_unit_length(options->metric);
}

static avd_point enter(const laying *l, avd_point p) {
    const avd_chart *chart = &l->footprint->chart;
    if (l->is_cut &&
        (fabs(p.y) >= 90 || fabs(remainder(p.x - chart->longitude, 360)) <= SEAM_PLAY)) {
        p.x = chart->longitude;
    }
    return avd_chart_enter(chart, p);
}

static bool add_point(laying *l, avd_point p, double bend) {
    return avd_array_push(&l->footprint->points, enter(l, p)) && avd_array_push(&l->bends, bend);
}

/* Over its length, a line that is straight in longitude and latitude, in a usual projection or on
 * the ground turns from any of the others by less than `bend`. It sags by length * bend / 8. */
static bool add_side(laying *l, avd_point a, avd_point b) {
    if (!l->footprint->chart.ellipsoid) {
        return add_point(l, b, 0);
    }
    const double bend = (2 * fabs(b.x - a.x) + fabs(b.y - a.y)) * AVD_RADIANS;
    const double length = avd_length(avd_sub(enter(l, b), enter(l, a))) +
                          2 * avd_length(avd_sub(enter(l, avd_lerp(a, b, 0.5)),
                                                 avd_lerp(enter(l, a), enter(l, b), 0.5)));
    const double wanted = avd_max(bend / MOST_BEND, sqrt(length * bend / 8 / l->slack));
    const int count = (int)ceil(avd_clamp(wanted, 1, MOST_WALLS_A_SIDE));
    bool ok = true;
    for (int i = 1; ok && i <= count; i++) {
        ok = add_point(l, i < count ? avd_lerp(a, b, (double)i / count) : b,
                       avd_min(bend, MOST_BEND));
    }
    return ok;
}

static bool add_rings(laying *l, const avd_sites *sites) {
    avd_footprint *f = l->footprint;
    bool ok = true;
    for (size_t i = 0; ok && i < avd_sites_part_count(sites, l->site); i++) {
        const avd_part part = avd_sites_part(sites, l->site, i);
        if (part.kind < AVD_PART_SHELL) {
            continue;
        }
        const size_t first = f->points.count;
        ok = add_point(l, part.points[0], 0);
        for (size_t k = 1; ok && k < part.count; k++) {
            ok = add_side(l, part.points[k - 1], part.points[k]);
        }
        ok = ok && avd_array_push(&f->rings, (avd_part){part.kind, NULL, f->points.count - first});
    }
    for (size_t i = 0, first = 0; ok && i < f->rings.count; first += f->rings.items[i++].count) {
        f->rings.items[i].points = f->points.items + first;
    }
    return ok;
}

static bool is_distorted(const avd_footprint *f) {
    for (size_t i = 0; i < f->points.count; i++) {
        if (!(avd_chart_scale(&f->chart, f->points.items[i]) <= 1 + MOST_DISTORTION)) {
            return true;
        }
    }
    return false;
}

static bool set_threads_apart(avd_footprint *f) {
    size_t kept = 0;
    bool is_thread = false;
    for (size_t i = 0; i < f->rings.count; i++) {
        const avd_part ring = f->rings.items[i];
        if (ring.kind == AVD_PART_SHELL) {
            const double length = avd_line_length(NULL, ring.points, ring.count) / 2;
            is_thread =
                avd_ring_area(NULL, ring.points, ring.count) <= avd_footprint_crumb(f) * length;
            if (is_thread && !avd_array_push(&f->threads, ring)) {
                return false;
            }
        }
        f->rings.items[kept] = ring;
        kept += !is_thread;
    }
    f->rings.count = kept;
    return true;
}

static avd_status add_wall(laying *l, avd_point a, avd_point b, double bend, avd_error *error) {
    if (avd_same(a, b)) {
        return AVD_OK;
    }
    return avd_array_push(&l->footprint->bends, bend)
               ? avd_walls_add_part(&l->footprint->walls,
                                    (avd_part){AVD_PART_LINE, (avd_point[]){a, b}, 2},
                                    AVD_BY_SEGMENT, avd_default_site(), l->site, error)
               : avd_fail_memory(error);
}

static avd_status add_ring_walls(laying *l, avd_part ring, avd_error *error) {
    const double *bends = l->bends.items + (ring.points - l->footprint->points.items);
    avd_status status = AVD_OK;
    for (size_t i = 1; l->bends.items && status == AVD_OK && i < ring.count; i++) {
        const avd_point a = ring.points[i - 1], b = ring.points[i];
        if (!l->is_cut || a.x != 0 || b.x != 0) {
            status = add_wall(l, a, b, bends[i], error);
        } else if (!avd_array_push(&l->marks, (seam_mark){a.y, 1}) ||
                   !avd_array_push(&l->marks, (seam_mark){b.y, -1})) {
            status = avd_fail_memory(error);
        }
    }
    return status;
}

/* The stretches of the seam that have polygon on one side only. */
static avd_status add_seam_walls(laying *l, avd_error *error) {
    avd_status status =
        sort_marks(l->marks.items, l->marks.count, NULL) ? AVD_OK : avd_fail_memory(error);
    int northward = 0;
    for (size_t i = 0; status == AVD_OK && i + 1 < l->marks.count; i++) {
        const avd_point ends[] = {{0, l->marks.items[i].y}, {0, l->marks.items[i + 1].y}};
        northward += l->marks.items[i].change;
        if (northward != 0) {
            status = add_wall(l, ends[northward < 0], ends[northward > 0], 0, error);
        }
    }
    return status;
}

static avd_status lay(laying *l, const avd_sites *sites, avd_error *error) {
    avd_footprint *f = l->footprint;
    if (!add_rings(l, sites)) {
        return avd_fail_memory(error);
    }
    if (is_distorted(f)) {
        return avd_fail_site(error, AVD_ERROR_UNSUPPORTED, l->site,
                             "the polygon is so large that a local projection would distort "
                             "it by over 1%%; project it first, or cut it up");
    }
    avd_status status = set_threads_apart(f) ? AVD_OK : avd_fail_memory(error);
    for (size_t i = 0; status == AVD_OK && i < f->rings.count; i++) {
        status = add_ring_walls(l, f->rings.items[i], error);
    }
    return status == AVD_OK ? add_seam_walls(l, error) : status;
}

avd_status avd_footprint_lay(avd_footprint *footprint, const avd_sites *sites, avd_id site,
                             const avd_options *options, avd_error *error) {
    laying l = {.footprint = footprint, .site = site};
    choose_chart(&l, sites, options);
    const avd_status status = lay(&l, sites, error);
    avd_array_free(&l.bends);
    avd_array_free(&l.marks);
    return status;
}

void avd_footprint_free(avd_footprint *footprint) {
    avd_array_free(&footprint->points);
    avd_array_free(&footprint->rings);
    avd_array_free(&footprint->threads);
    avd_walls_free(&footprint->walls);
    avd_array_free(&footprint->bends);
}
