/* The gnomonic map of a job: where it is put, and the way into it and out. */
#include "metric/gnomonic.h"

/* Radians. The frame, and its way to the nearest sites, stay within the first; all sites within the
 * second. */
#define WIDEST_VIEW (70 * AVD_RADIANS)
#define FARTHEST_SITE (80 * AVD_RADIANS)

/* Degrees. Nearer to a pole, lon/lat would bend what is smooth on the map. */
#define HIGHEST_LATITUDE 80

/* Up to these, the series for a reach and for the local scale are good to the last bits. */
#define LONGEST_REACH 0.3
#define LARGEST_ECCENTRICITY 0.15

/* Of the frame's longer side. */
#define MARGIN_SHARE 1e-3

/* In grains: the way out of the map rounds, so it does not serve a finer tolerance or frame. */
#define FINEST 1e4

static const avd_ellipsoid *ellipsoid_of(const avd_gnomonic *g) {
    return &avd_ground_of(&g->ground)->ellipsoid;
}

/* East, north and up at the middle. */
static avd_vector local_of(const avd_gnomonic *g, avd_point lonlat) {
    const avd_point turned = {avd_wrap_longitude(lonlat.x) - avd_wrap_longitude(g->middle.x),
                              lonlat.y};
    const avd_vector v = avd_ellipsoid_to_sphere(ellipsoid_of(g), turned);
    return (avd_vector){v.y, v.z * g->cosine - v.x * g->sine, v.z * g->sine + v.x * g->cosine};
}

avd_point avd_gnomonic_image(const avd_gnomonic *gnomonic, avd_point lonlat) {
    const avd_vector v = local_of(gnomonic, lonlat);
    return (avd_point){v.x / (v.z * gnomonic->squeeze), v.y / v.z};
}

avd_point avd_gnomonic_lonlat(const avd_gnomonic *gnomonic, avd_point image) {
    const avd_vector v = {gnomonic->cosine - image.y * gnomonic->sine, image.x * gnomonic->squeeze,
                          gnomonic->sine + image.y * gnomonic->cosine};
    const avd_point turned = avd_ellipsoid_from_sphere(ellipsoid_of(gnomonic), v);
    return (avd_point){turned.x + gnomonic->middle.x, turned.y};
}

/* The greatest angle from the middle to a lon/lat box. */
static double angle_to_box(const avd_gnomonic *g, avd_box box) {
    const double apart =
        fabs(avd_wrap_longitude(avd_box_centre(box).x - g->middle.x)) + (box.xmax - box.xmin) / 2;
    const double lowest = avd_min(local_of(g, (avd_point){g->middle.x + apart, box.ymin}).z,
                                  local_of(g, (avd_point){g->middle.x + apart, box.ymax}).z);
    return apart < 90 ? acos(avd_min(lowest, 1)) : M_PI;
}

/* The greatest angle from the middle to the map's own frame. */
static double angle_to_corner(const avd_gnomonic *g) {
    return atan(avd_length((avd_point){avd_max(-g->frame.xmin, g->frame.xmax) * g->squeeze,
                                       avd_max(-g->frame.ymin, g->frame.ymax)}));
}

bool avd_gnomonic_is_central(const avd_gnomonic *gnomonic, avd_point lonlat) {
    return local_of(gnomonic, lonlat).z > cos(WIDEST_VIEW - angle_to_corner(gnomonic));
}

/* Meridians are straight, and a parallel bulges most in its middle. */
static void lay_frame(avd_gnomonic *g, avd_box frame) {
    const double longitudes[] = {frame.xmin, g->middle.x, frame.xmax};
    g->frame = avd_box_empty();
    for (int i = 0; i < 6; i++) {
        const avd_point place = {longitudes[i / 2], i % 2 ? frame.ymax : frame.ymin};
        avd_box_include(&g->frame, avd_gnomonic_image(g, place));
    }
    g->margin = MARGIN_SHARE * avd_box_longer_side(g->frame);
    g->frame = avd_box_grown(g->frame, g->margin);
}

/* Interpolates by divided differences, near Chebyshev's points. */
static void fit_turn_rate(avd_gnomonic *g) {
    double nodes[AVD_GNOMONIC_TERMS], *terms = g->turn_rate;
    for (int i = 0; i < AVD_GNOMONIC_TERMS; i++) {
        const avd_conformal c =
            avd_ellipsoid_conformal(ellipsoid_of(g), 90.0 * i / (AVD_GNOMONIC_TERMS - 1));
        nodes[i] = c.sine * c.sine;
        terms[i] = 1 / c.scale;
        for (int j = 0; j < i; j++) {
            terms[i] = (terms[i] - terms[j]) / (nodes[i] - nodes[j]);
        }
    }
    for (int i = AVD_GNOMONIC_TERMS - 2; i >= 0; i--) {
        for (int j = i; j < AVD_GNOMONIC_TERMS - 1; j++) {
            terms[j] -= terms[j + 1] * nodes[i];
        }
    }
}

bool avd_gnomonic_fit(avd_gnomonic *gnomonic, const avd_ruler *ground, avd_box frame, avd_box sites,
                      double longest_reach) {
    avd_gnomonic *g = gnomonic;
    *g = (avd_gnomonic){.base = {&avd_gnomonic_ops, sizeof *g, 0, 1},
                        .ground = *ground,
                        .middle = avd_box_centre(frame)};
    const avd_ellipsoid *ellipsoid = ellipsoid_of(g);
    const avd_conformal c = avd_ellipsoid_conformal(ellipsoid, g->middle.y);
    g->sine = c.sine;
    g->cosine = g->squeeze = c.cosine;
    g->tolerance = ground->tolerance * AVD_RADIANS / (1 - AVD_SEGMENT_SHARE);
    const double finest =
        avd_min(ground->tolerance, avd_min(frame.xmax - frame.xmin, frame.ymax - frame.ymin));
    const double to_sites = angle_to_box(g, sites);
    if (ellipsoid->eccentricity > LARGEST_ECCENTRICITY || finest < FINEST * ground->grain ||
        longest_reach > LONGEST_REACH * ellipsoid->semi_major || to_sites > FARTHEST_SITE ||
        angle_to_box(g, frame) > WIDEST_VIEW ||
        avd_max(-frame.ymin, frame.ymax) > HIGHEST_LATITUDE) {
        return false;
    }
    lay_frame(g, frame);
    fit_turn_rate(g);
    g->has_far_side = angle_to_corner(g) + to_sites > M_PI_2;
    /* Beyond a pole longitudes would jump. */
    const double poleward = g->sine > 0 ? g->frame.ymax : g->frame.ymin;
    return angle_to_corner(g) < WIDEST_VIEW && poleward * g->sine < 0.9 * g->cosine;
}
