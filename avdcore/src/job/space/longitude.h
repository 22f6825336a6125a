/* Longitude is periodic: areas in degrees, cut at a seam or joined across one. */
#ifndef AVD_JOB_SPACE_LONGITUDE_H
#define AVD_JOB_SPACE_LONGITUDE_H

#include "job/caller.h"
#include "job/input/naming.h"

/* Degrees: a millimetre. */
#define AVD_SEAM_INSET 1e-8

/* Whether a box cannot be in longitudes and latitudes with `degrees` to their unit, and why. */
bool avd_lonlat_fault(avd_box box, double degrees, avd_phrase *fault);

/* Moves polygons into [west, west + 360]: cut where they pass the seam, and joined where they met
 * at another. With `inset`, they keep a hair's breadth from the seam and the poles, so that they
 * stay valid in a projection that closes those up. It fails as avd_operate does. */
bool avd_fit_window(const avd_caller *caller, avd_shape *polygons, double west, bool inset);

/* Puts a point of an inset edge back on the seam or the pole. */
avd_point avd_close_inset(avd_point point, double west);

/* The name of a longitude that is nearest to `anchor`; itself if `turn` is 0. */
static inline double avd_nearest_turn(double longitude, double anchor, double turn) {
    return turn == 0 ? longitude : longitude + turn * round((anchor - longitude) / turn);
}

/* Of all the longitudes that a place has, one: in (-180, 180], and 0 at a pole. */
static inline avd_point avd_one_name(avd_point place) {
    const double longitude = fabs(place.y) == 90 ? 0 : remainder(place.x, 360);
    return (avd_point){longitude == -180 ? 180 : longitude, place.y};
}

#endif
