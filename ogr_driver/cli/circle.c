/* avd circle: where to open next, where to put one depot, and how round a shape is. */
#include "cli/commands.h"

#include "cli/analysis.h"

#include <string.h>

static void summarize(const avd_job *job, FILE *stream) {
    const avd_result *centers = &job->results.layers[0];
    for (size_t i = 0; i < centers->row_count; i++) {
        avd_result_row row;
        if (!avd_result_read(centers, i, &row, job->report)) {
            return;
        }
        (void)fprintf(stream, "Centre %.10g %.10g", row.parts->points->x, row.parts->points->y);
        for (size_t k = 0; k < centers->field_count; k++) {
            const char *name = centers->fields[k].name;
            if (strcmp(name, "radius") == 0 || strcmp(name, "inner") == 0) {
                (void)fprintf(stream, ", %s %.7g", name, row.values[k].real);
            }
        }
        (void)fputc('\n', stream);
    }
}

static bool run(avd_job *job) {
    return avd_job_analyse(job, avd_circle_results, (const char *const[]){AVD_SHAPE_SUFFIX, NULL},
                           summarize);
}

static const avd_example examples[] = {
    {"The three places in the country that are farthest from a capital",
     "avd circle -kind empty -count 3 -clipdst nl_outline.shp gaps.gpkg nl_capitals.shp"},
    {"One depot for all towns", "avd circle -kind enclosing depot.gpkg nl_towns.gpkg"},
    {"How round the country is", "avd circle -kind annulus ring.gpkg nl_outline.shp"},
    {0}};

const avd_subcommand avd_circle_subcommand = {
    .name = "circle",
    .command = AVD_CIRCLE,
    .usage = "-kind NAME ",
    .summary = "Find the largest empty or smallest enclosing circle, or the thinnest annulus",
    .description =
        "Writes the centre as a point with radius, and inner for an annulus, and the shape itself "
        "in the layer NAME_shape. Under weights a radius is a cost. An empty circle has its centre "
        "in the study area, and the others too if -clipdst is given.",
    .examples = examples,
    .run = run};
