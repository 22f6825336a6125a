/* From a name and open options to a built diagram, by the same steps as `avd voronoi`. */
#include "gdal/view.h"

#include "gdal/messages.h"
#include "gdal/options.h"
#include "gdal/paths.h"
#include "gdal/recipe.h"
#include "gdal/rows.h"

#include <cpl_string.h>
#include <string.h>

/* Ends the circles that names do not show, such as those inside an archive. */
#define DEEPEST_NESTING 8

struct avd_view {
    avd_ogr_job ogr;
    AVD_ARRAY(avd_view_layer) layers;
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

static bool read_source(avd_ogr_job *ogr, const char *name, const char *const *options,
                        avd_report *report) {
    if (!STARTS_WITH_CI(name, AVD_PREFIX)) {
        return avd_recipe_read(name, options, ogr, report);
    }
    ogr->path = CPLStrdup(name + strlen(AVD_PREFIX));
    return *ogr->path ||
           avd_report_usage(report, "name a source after the colon, as in AVD:stores.shp");
}

static bool build(avd_view *view, avd_report *report) {
    bool ok = avd_ogr_job_open(&view->ogr, report) && avd_job_run(view->ogr.job, report);
    for (size_t i = 0; ok && avd_job_result(view->ogr.job, i); i++) {
        ok = (avd_array_push(&view->layers, (avd_view_layer){0}) || avd_report_memory(report)) &&
             avd_view_layer_init(&view->layers.items[i], &view->ogr, i, report);
    }
    return ok && report->fault == AVD_FAULT_NONE;
}

avd_view *avd_view_open(const char *name, const char *const *options) {
    avd_view *view = CPLCalloc(1, sizeof *view);
    avd_messages messages;
    avd_messages_begin(&messages);
    avd_report *report = &messages.report;
    opening self = {avd_true_path(name), report, innermost};
    innermost = &self;
    const bool ok = check_nesting(&self) &&
                    avd_ogr_job_create(&view->ogr, avd_driver_command(), NULL, report) &&
                    read_source(&view->ogr, name, options, report) &&
                    avd_open_options_read(view->ogr.job, options, report) && build(view, report);
    innermost = self.outer;
    CPLFree(self.name);
    if (!ok) {
        avd_view_close(view);
    }
    avd_messages_end(&messages);
    return ok ? view : NULL;
}

void avd_view_close(avd_view *view) {
    for (size_t i = 0; i < view->layers.count; i++) {
        avd_view_layer_free(&view->layers.items[i]);
    }
    avd_array_free(&view->layers);
    avd_ogr_job_close(&view->ogr);
    CPLFree(view);
}

size_t avd_view_layer_count(const avd_view *view) {
    return view->layers.count;
}

avd_view_layer *avd_view_layer_at(avd_view *view, size_t index) {
    return &view->layers.items[index];
}
