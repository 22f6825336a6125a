/* The local projection, against PROJ's. */
#include "support/check.h"

#include "job/space/local.h"

#include <proj.h>
#include <stdio.h>

static void check_around(avd_point center) {
    const avd_crs lonlat = avd_default_crs();
    avd_space space = avd_space_of(NULL, &lonlat, NULL);
    space.center = center;
    const avd_local local = avd_local_of(&space);
    char definition[100];
    (void)snprintf(definition, sizeof definition, "+proj=%s +lon_0=%g +lat_0=%g +ellps=WGS84",
                   fabs(center.y) == 90 ? "stere" : "sterea", center.x, center.y);
    PJ *peer = proj_create(NULL, definition);
    assert_non_null(peer);
    for (int east = -3; east <= 3; east++) {
        for (int north = -3; north <= 3; north++) {
            const avd_point place = {center.x + 3.1 * east,
                                     avd_clamp(center.y + 2.7 * north, -89.9, 89.9)};
            const PJ_COORD expected = proj_trans(
                peer, PJ_FWD, proj_coord(place.x * AVD_RADIANS, place.y * AVD_RADIANS, 0, 0));
            const avd_point image = avd_local_project(&local, place);
            assert_near(image.x, expected.xy.x, 1e-5);
            assert_near(image.y, expected.xy.y, 1e-5);
            const avd_point back = avd_local_unproject(&local, image);
            assert_near(back.x, place.x, 1e-10);
            assert_near(back.y, place.y, 1e-12);
        }
    }
    proj_destroy(peer);
}

static void it_is_projs_stereographic_projection_from_pole_to_pole(void **state) {
    (void)state;
    static const avd_point centers[] = {{5, 52}, {-70, -33}, {179, 0}, {20, 85}, {0, 90}, {9, -90}};
    for (size_t i = 0; i < AVD_COUNT_OF(centers); i++) {
        check_around(centers[i]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_is_projs_stereographic_projection_from_pole_to_pole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
