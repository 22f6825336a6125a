/* avd skeleton: centre lines of polygons. */
#include "cli/commands.h"

#include "cli/analysis.h"

static void summarize(const avd_job *job, FILE *stream) {
    (void)fprintf(stream, "Lines: %.0f; length: %.7g\n", avd_job_figure(job, "lines"),
                  avd_job_figure(job, "length"));
}

static bool run(avd_job *job) {
    return avd_job_analyse(job, avd_skeleton_results, NULL, summarize);
}

static const avd_example examples[] = {
    {"The axes of buildings", "avd skeleton axes.gpkg helsinki_buildings.gpkg"},
    {"The spine of each province", "avd skeleton -prune 20000 spines.gpkg nl_provinces.gpkg"},
    {0}};

const avd_subcommand avd_skeleton_subcommand = {
    .name = "skeleton",
    .command = AVD_SKELETON,
    .usage = "",
    .summary = "Draw the medial axis of each polygon",
    .description =
        "Writes the places inside each polygon that have two nearest points on its outline, as "
        "lines between junctions and corners. Each has site_fid, the polygon's attributes, and its "
        "greatest and least distance from the outline as clearance and min_clear.",
    .examples = examples,
    .run = run};
