/* The table of options, as the GDAL driver uses it. The command line is tested end to end. */
#include "support/check.h"

#include "bridge/options/parse.h"
#include "bridge/options/table.h"

#include <cpl_minixml.h>
#include <cpl_string.h>
#include <string.h>

static void every_name_finds_its_own_option(void **state) {
    (void)state;
    for (const avd_option *o = avd_option_table; o < avd_option_table + avd_option_count; o++) {
        assert_ptr_equal(avd_option_find(o->name), o);
        assert_true(!o->alias || avd_option_find(o->alias) == o);
    }
}

static void open_options_mean_what_the_commands_options_mean(void **state) {
    (void)state;
    static const char *const pairs[][2] = {{"ORDER", "3"},
                                           {"RANKED", "YES"},
                                           {"FARTHEST", "no"},
                                           {"METRIC", "linf"},
                                           {"CENTER", "-1.5 2e3"},
                                           {"SPAT", "0, 1, 2, 3"},
                                           {"ELLIPSE", "long axis,short axis,turn"},
                                           {"LAYER", "shops,\"markets, small\""},
                                           {"WITH", "links,edges"},
                                           {"OO", "A=1,B=2"}};
    avd_settings settings;
    avd_settings_init(&settings, AVD_VORONOI);
    avd_report report = {0};
    for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++) {
        assert_true(avd_settings_set_open_option(&settings, pairs[i][0], pairs[i][1], &report));
    }
    assert_int_equal(settings.order, 3);
    assert_true(settings.ranked && !settings.farthest && isnan(settings.tolerance));
    assert_int_equal(settings.metric, AVD_METRIC_CHEBYSHEV);
    assert_true(settings.center[0] == -1.5 && settings.center[1] == 2000 && settings.spat[3] == 3);
    assert_string_equal(settings.ellipse[1], "short axis");
    assert_string_equal(settings.layers[1], "markets, small");
    assert_int_equal(settings.with, AVD_WITH_EDGES | AVD_WITH_LINKS);
    assert_string_equal(settings.oo[1], "B=2");
    avd_settings_free(&settings);
}

static void bad_open_options_are_refused(void **state) {
    (void)state;
    static const char *const pairs[][2] = {{"RANKED", "perhaps"}, {"CENTER", "1"}, {"ORDER", ""},
                                           {"OVERWRITE", "YES"},  {"RADIUS", "1"}, {"WITH", ""}};
    for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++) {
        avd_settings settings;
        avd_settings_init(&settings, AVD_VORONOI);
        avd_report report = {0};
        assert_false(avd_settings_set_open_option(&settings, pairs[i][0], pairs[i][1], &report));
        assert_int_equal(report.fault, AVD_FAULT_USAGE);
        avd_settings_free(&settings);
    }
}

static void the_list_of_open_options_is_xml_in_capitals(void **state) {
    (void)state;
    char *text = avd_open_option_list();
    CPLXMLNode *list = CPLParseXMLString(text);
    assert_string_equal(CPLGetXMLValue(list, "Option.name", ""), "WEIGHT");
    assert_non_null(strstr(text, "\"LAYER\""));
    assert_non_null(strstr(text, "<Value>l1</Value>"));
    assert_null(strstr(text, "\"OVERWRITE\""));
    CPLDestroyXMLNode(list);
    CPLFree(text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_name_finds_its_own_option),
        cmocka_unit_test(open_options_mean_what_the_commands_options_mean),
        cmocka_unit_test(bad_open_options_are_refused),
        cmocka_unit_test(the_list_of_open_options_is_xml_in_capitals),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
