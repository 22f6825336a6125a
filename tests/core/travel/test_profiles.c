/* The profiles against the meanings that OpenStreetMap's wiki gives to tags. */
#include "support/check.h"
#include "travel/profiles/tables.h"
#include "travel/profiles/values.h"

#include <stdio.h>
#include <string.h>

#define MOST_TAGS 8
#define MODES 3

typedef struct tags {
    char text[200];
    avd_tag items[MOST_TAGS];
    size_t count;
} tags;

/* From "key=value,key=value". Every key must be one that a reader is told to hand over. */
static void parse(tags *t, const char *text) {
    snprintf(t->text, sizeof t->text, "%s", text);
    t->count = 0;
    for (char *key = strtok(t->text, "="); key; key = strtok(NULL, "=")) {
        size_t known = 0;
        while (avd_profile_key(known) && strcmp(avd_profile_key(known), key) != 0) {
            known++;
        }
        assert_non_null(avd_profile_key(known));
        t->items[t->count++] = (avd_tag){key, strtok(NULL, ",")};
    }
}

static avd_passage passage_of(avd_mode mode, const char *text) {
    tags t;
    parse(&t, text);
    return avd_profile_way(mode, t.items, t.count, 6000);
}

static void ways_are_open_to_the_modes_and_directions_of_their_tags(void **state) {
    (void)state;
    /* By car, bike and foot: = both ways, > as drawn, < against it, x closed. */
    static const char *const cases[][2] = {
        {"===", "highway=residential"},
        {">xx", "highway=motorway"},
        {"=xx", "highway=motorway,oneway=no"},
        {"=xx", "highway=trunk,motorroad=yes"},
        {"==x", "highway=trunk,motorroad=yes,bicycle=yes"},
        {"x==", "highway=footway,access=yes"},
        {"x==", "highway=track"},
        {"===", "highway=track,motor_vehicle=yes"},
        {"x==", "highway=service,service=emergency_access"},
        {"x==", "railway=platform"},
        {"xxx", "highway=construction,foot=yes"},
        {"xxx", "railway=rail"},
        {"xxx", "highway=service,access=private"},
        {"===", "highway=service,access=customers"},
        {"xx=", "highway=residential,access=no,foot=yes"},
        {"xx=", "highway=residential,vehicle=no"},
        {"x==", "highway=residential,motor_vehicle=agricultural;forestry"},
        {"===", "highway=residential,motor_vehicle=delivery;destination"},
        {"===", "highway=residential,motor_vehicle=no,motorcar=yes"},
        {"x==", "highway=residential,motor_vehicle=yes,motorcar=no"},
        {"xxx", "highway=residential,access=no,foot=unknown"},
        {"=x=", "highway=primary,bicycle=use_sidepath"},
        {">>=", "highway=residential,oneway=yes"},
        {"<<=", "highway=residential,oneway=-1"},
        {"xx=", "highway=residential,oneway=reversible"},
        {"===", "highway=residential,oneway=alternating"},
        {">==", "highway=residential,oneway=1,oneway:bicycle=no"},
        {">==", "highway=residential,oneway=true,cycleway:left=opposite_lane"},
        {"=>=", "highway=residential,oneway:bicycle=yes"},
        {">==", "highway=residential,oneway:motor_vehicle=yes"},
        {"x=>", "highway=steps,oneway:foot=yes"},
        {">>=", "highway=primary,junction=roundabout"},
        {"===", "highway=primary,junction=roundabout,oneway=no"},
        {"x==", "route=ferry"},
        {"===", "route=ferry,motorcar=yes"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        for (avd_mode mode = 0; mode < MODES; mode++) {
            const avd_passage p = passage_of(mode, cases[i][1]);
            if ("x><="[(p.forward > 0) + 2 * (p.backward > 0)] != cases[i][0][mode]) {
                fail_msg("%s by mode %d", cases[i][1], (int)mode);
            }
        }
    }
}

static void nobody_starts_on_a_motorway_a_ramp_a_tunnel_a_bridge_or_a_ferry(void **state) {
    (void)state;
    static const char *const passed[] = {
        "highway=motorway", "highway=motorway_link", "highway=primary,tunnel=building_passage",
        "highway=primary,bridge=viaduct", "route=ferry,motorcar=yes"};
    for (size_t i = 0; i < sizeof passed / sizeof *passed; i++) {
        assert_true(passage_of(AVD_MODE_CAR, passed[i]).through_only);
    }
    assert_false(passage_of(AVD_MODE_CAR, "highway=trunk,tunnel=no,bridge=no").through_only);
}

static void limits_are_read_in_their_usual_spellings(void **state) {
    (void)state;
    static const struct {
        const char *text;
        double speed;
    } cases[] = {{"50", 50},
                 {"50 km/h", 50},
                 {"50kph", 50},
                 {"7.5", 7.5},
                 {"30 mph", 48.28},
                 {"30mph", 48.28},
                 {"10 knots", 18.52},
                 {"50;30", 30},
                 {"70|50", 50},
                 {"DE:urban", 50},
                 {"DE:zone30", 30},
                 {"DE:zone:20", 20},
                 {"walk", 7},
                 {"GB:zone20", 32.19},
                 {"signals", 0},
                 {"", 0},
                 {"0", 0},
                 {"-5", 0},
                 {"5 t", 0},
                 {":", 0}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_near(avd_value_speed(cases[i].text), cases[i].speed, 0.01);
    }
}

static void a_limit_sets_the_speed_of_cars_in_its_direction(void **state) {
    (void)state;
    const double share = avd_profile_of(AVD_MODE_CAR)->limit_share;
    const char *text = "highway=primary,maxspeed=50,maxspeed:backward=30";
    assert_near(passage_of(AVD_MODE_CAR, text).forward, 50 * share, 1e-9);
    assert_near(passage_of(AVD_MODE_CAR, text).backward, 30 * share, 1e-9);
    assert_near(passage_of(AVD_MODE_WALK, text).forward, 5, 0);
    assert_near(passage_of(AVD_MODE_CAR, "highway=service,maxspeed=100").forward,
                2 * passage_of(AVD_MODE_CAR, "highway=service").forward, 0);
}

static void a_ferry_takes_its_duration(void **state) {
    (void)state;
    static const char *const spellings[] = {"90", "1:30", "01:30:00", "PT1H30M", "PT5400S"};
    for (size_t i = 0; i < sizeof spellings / sizeof *spellings; i++) {
        assert_near(avd_value_minutes(spellings[i]), 90, 1e-9);
    }
    assert_near(avd_value_minutes("about an hour") + avd_value_minutes("PT5"), 0, 0);
    assert_near(passage_of(AVD_MODE_WALK, "route=ferry,duration=00:15").backward, 24, 1e-9);
}

static void barriers_stop_the_modes_that_they_are_built_for(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"x==", "barrier=bollard"},
        {"===", "barrier=bollard,motorcar=yes"},
        {"===", "barrier=toll_booth"},
        {"===", "barrier=gate"},
        {"xxx", "barrier=gate,locked=yes"},
        {"xx=", "barrier=gate,access=private,foot=yes"},
        {"xx=", "barrier=stile"},
        {"xxx", "barrier=wall"},
        {"===", "highway=crossing,bicycle=no"},
        {"===", "highway=traffic_signals"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        tags t;
        parse(&t, cases[i][1]);
        for (avd_mode mode = 0; mode < MODES; mode++) {
            if ("=x"[isinf(avd_profile_node(mode, t.items, t.count)) != 0] != cases[i][0][mode]) {
                fail_msg("%s by mode %d", cases[i][1], (int)mode);
            }
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ways_are_open_to_the_modes_and_directions_of_their_tags),
        cmocka_unit_test(nobody_starts_on_a_motorway_a_ramp_a_tunnel_a_bridge_or_a_ferry),
        cmocka_unit_test(limits_are_read_in_their_usual_spellings),
        cmocka_unit_test(a_limit_sets_the_speed_of_cars_in_its_direction),
        cmocka_unit_test(a_ferry_takes_its_duration),
        cmocka_unit_test(barriers_stop_the_modes_that_they_are_built_for),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
