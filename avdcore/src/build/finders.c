/* The table of finders: which kind answers for a set of options. */
#include "base/error.h"
#include "finder/finder.h"
#include "metric/metric.h"
#include "travel/barriers/barriers.h"
#include "travel/roads/engine.h"

typedef struct finder_row {
    bool (*applies)(const avd_options *options); /* NULL: always */
    const avd_finder_ops *ops;
} finder_row;

static bool has_roads(const avd_options *options) {
    return options->roads != NULL;
}

static bool has_barriers(const avd_options *options) {
    return options->barriers != NULL;
}

/* The first that applies is chosen. */
static const finder_row finders[] = {
    {has_roads, &avd_road_finder_ops},
    {has_barriers, &avd_barriers_ops},
    {NULL, &avd_index_ops},
};

static avd_status create(const avd_sites *sites, const avd_options *options, avd_finder **finder,
                         avd_error *error) {
    const finder_row *row = finders;
    while (row->applies && !row->applies(options)) {
        row++;
    }
    avd_finder *f = calloc(1, row->ops->size);
    if (!f) {
        return avd_fail_memory(error);
    }
    *f = (avd_finder){.ops = row->ops,
                      .farthest = options->farthest,
                      .threads = options->threads,
                      .site_count = avd_sites_count(sites),
                      .max_distance = options->max_distance};
    avd_status status = avd_metric_copy(options->metric, &f->metric, error);
    status = status == AVD_OK ? f->ops->fill(f, sites, options, error) : status;
    if (status == AVD_OK) {
        *finder = f;
    } else {
        avd_finder_free(f);
    }
    return status;
}

avd_status avd_finder_create(const avd_sites *sites, const avd_options *options,
                             avd_finder **finder, avd_error *error) {
    *finder = NULL;
    avd_options given = avd_default_options();
    if (options && !avd_struct_read(&given, options)) {
        return avd_fail(error, AVD_ERROR_ARGUMENT, "options must start from avd_default_options()");
    }
    if (!sites || avd_sites_count(sites) == 0) {
        return avd_fail(error, AVD_ERROR_ARGUMENT, "there are no sites");
    }
    if (!(given.max_distance >= 0) || (given.max_distance > 0 && given.farthest)) {
        return avd_fail(error, AVD_ERROR_ARGUMENT,
                        "max_distance must be zero or more, and is for the nearest sites only");
    }
    return create(sites, &given, finder, error);
}
