/* From a name and open options to a built diagram, by the same steps as `avd voronoi`. */
#include "gdal/view.h"

#include "bridge/options/parse.h"
#include "bridge/options/table.h"
#include "bridge/voronoi.h"
#include "gdal/messages.h"
#include "gdal/paths.h"
#include "gdal/recipe.h"
#include "gdal/rows.h"

#include <cpl_string.h>
#include <string.h>

/* Ends the circles that names do not show, such as those inside an archive. */
#define DEEPEST_NESTING 8

struct avd_view {
    avd_settings settings;
    avd_study study;
    avd_results results;
    avd_view_layer layers[AVD_MAX_RESULTS];
};

/* A source can itself be a view, directly or through a VRT file. These are the views that the
 * thread is in the middle of opening, innermost first. */
typedef struct opening {
    char *name;
    avd_report *report;
    struct opening *outer;
} opening;
static _Thread_local opening *innermost;

bool avd_view_claims(const char *name, bool is_file) {
    return STARTS_WITH_CI(name, AVD_PREFIX) || (is_file && EQUAL(CPLGetExtension(name), "avd"));
}

char *avd_view_options(void) {
    return avd_open_option_list();
}

/* Every view on the way gets the error, since a VRT file would put its own in its place. */
static bool check_nesting(const opening *self) {
    size_t depth = 0;
    bool is_circle = false;
    for (const opening *other = self->outer; other; other = other->outer) {
        is_circle |= strcmp(other->name, self->name) == 0;
        depth++;
    }
    for (const opening *each = self; each; each = each->outer) {
        if (is_circle) {
            avd_report_set(each->report, AVD_FAULT_FAILURE,
                           "%s refers to itself; give it another source", self->name);
        } else if (depth >= DEEPEST_NESTING) {
            avd_report_set(each->report, AVD_FAULT_FAILURE,
                           "%s refers to itself, or stands on more than %d other diagrams",
                           each->name, DEEPEST_NESTING - 1);
        }
    }
    return self->report->fault == AVD_FAULT_NONE;
}

static bool read_source(avd_settings *settings, const char *name, const char *const *options,
                        avd_report *report) {
    if (!STARTS_WITH_CI(name, AVD_PREFIX)) {
        return avd_recipe_read(name, options, settings, report);
    }
    settings->source = CPLStrdup(name + strlen(AVD_PREFIX));
    return *settings->source ||
           avd_report_usage(report, "name a source after the colon, as in AVD:stores.shp");
}

/* Programs also pass options that are meant for other drivers, as ogr2ogr does with NATIVE_DATA.
 * GDAL warns of those that the user typed. A slip in one of ours must not be passed over. */
static bool is_meant_for_us(const char *key) {
    bool found = avd_option_find(key) != NULL;
    for (size_t i = 0; !found && i < avd_option_count; i++) {
        found = avd_is_near_miss(key, avd_option_key(&avd_option_table[i]));
    }
    return found;
}

static bool read_options(avd_settings *settings, const char *const *options, avd_report *report) {
    bool ok = true;
    for (; ok && options && *options; options++) {
        char *key = NULL;
        const char *value = CPLParseNameValue(*options, &key);
        ok = key ? !is_meant_for_us(key) ||
                       avd_settings_set_open_option(settings, key, value, report)
                 : avd_report_usage(report, "an open option is KEY=VALUE, not '%s'", *options);
        CPLFree(key);
    }
    return ok && avd_settings_check(settings, report);
}

static bool build(avd_view *view, avd_report *report) {
    const char *name = view->settings.nln ? view->settings.nln : "voronoi";
    bool ok = avd_study_open(&view->study, &view->settings, NULL, report) &&
              avd_voronoi_results(&view->study, name, &view->results, report);
    for (size_t i = 0; ok && i < view->results.count; i++) {
        ok = avd_view_layer_init(&view->layers[i], &view->results.layers[i], report);
    }
    return ok && report->fault == AVD_FAULT_NONE;
}

avd_view *avd_view_open(const char *name, const char *const *options) {
    avd_view *view = CPLCalloc(1, sizeof *view);
    avd_settings_init(&view->settings, AVD_VORONOI);
    avd_messages messages;
    avd_messages_begin(&messages);
    avd_report *report = &messages.report;
    opening self = {avd_true_path(name), report, innermost};
    innermost = &self;
    const bool ok = check_nesting(&self) && read_source(&view->settings, name, options, report) &&
                    read_options(&view->settings, options, report) && build(view, report);
    innermost = self.outer;
    CPLFree(self.name);
    if (!ok) {
        avd_view_close(view);
    }
    avd_messages_end(&messages);
    return ok ? view : NULL;
}

void avd_view_close(avd_view *view) {
    for (size_t i = 0; i < view->results.count; i++) {
        avd_view_layer_free(&view->layers[i]);
    }
    avd_results_free(&view->results);
    avd_study_close(&view->study);
    avd_settings_free(&view->settings);
    CPLFree(view);
}

size_t avd_view_layer_count(const avd_view *view) {
    return view->results.count;
}

avd_view_layer *avd_view_layer_at(avd_view *view, size_t index) {
    return &view->layers[index];
}
