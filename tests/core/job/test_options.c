/* The table of options, set from text. The command line is tested end to end. */
#include "support/check.h"

#include "job/options/settings.h"

static void every_name_finds_its_own_option_in_each_command(void **state) {
    (void)state;
    for (size_t c = 0; avd_command_at(c); c++) {
        const avd_command *command = avd_command_at(c);
        for (size_t i = 0; avd_option_at(i); i++) {
            const avd_option *o = avd_option_at(i);
            if (o->commands & command->bit) {
                assert_ptr_equal(avd_option_find(command, o->name), o);
                assert_true(!o->alias || avd_option_find(command, o->alias) == o);
                assert_true(!o->needs || avd_option_find(command, o->needs));
            }
        }
    }
}

static bool set(avd_settings *settings, const char *const *pair, avd_report *report) {
    const avd_option *option = avd_settings_option(settings, pair[0], report);
    return option && avd_settings_set(settings, option, pair[1], report);
}

static void one_text_means_what_separate_words_mean(void **state) {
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
    assert_true(avd_settings_init(&settings, avd_command_find("voronoi", false)));
    avd_report report = {0};
    for (size_t i = 0; i < AVD_COUNT_OF(pairs); i++) {
        assert_true(set(&settings, pairs[i], &report));
    }
    assert_int_equal(settings.order, 3);
    assert_true(settings.ranked && !settings.farthest && isnan(settings.tolerance));
    assert_int_equal(settings.metric, AVD_METRIC_CHEBYSHEV);
    assert_true(settings.center[0] == -1.5 && settings.center[1] == 2000 && settings.spat[3] == 3);
    assert_string_equal(settings.ellipse[1], "short axis");
    assert_string_equal(avd_settings_given(&settings, "layer")->words[1], "markets, small");
    assert_int_equal(settings.with, AVD_WITH_EDGES | AVD_WITH_LINKS);
    assert_string_equal(avd_settings_given(&settings, "oo")->words[1], "B=2");
    avd_settings_free(&settings);
}

static void bad_options_are_refused(void **state) {
    (void)state;
    static const char *const pairs[][2] = {{"RANKED", "perhaps"}, {"CENTER", "1"}, {"ORDER", ""},
                                           {"WEIGTH", "size"},    {"RADIUS", "1"}, {"WITH", ""}};
    for (size_t i = 0; i < AVD_COUNT_OF(pairs); i++) {
        avd_settings settings;
        assert_true(avd_settings_init(&settings, avd_command_find("voronoi", false)));
        avd_report report = {0};
        assert_false(set(&settings, pairs[i], &report));
        assert_int_equal(report.fault, AVD_FAULT_USAGE);
        avd_settings_free(&settings);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_name_finds_its_own_option_in_each_command),
        cmocka_unit_test(one_text_means_what_separate_words_mean),
        cmocka_unit_test(bad_options_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
