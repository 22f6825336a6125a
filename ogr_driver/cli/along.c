/* avd along: who serves each stretch of a road or river. */
#include "cli/commands.h"

#include "cli/analysis.h"

static void summarize(const avd_job *job, FILE *stream) {
    (void)fprintf(stream, "Stretches: %.0f; length: %.7g\n", avd_job_figure(job, "stretches"),
                  avd_job_figure(job, "length"));
}

static bool run(avd_job *job) {
    return avd_job_analyse(job, avd_along_results, NULL, summarize);
}

static const avd_example examples[] = {
    {"The nearest pump along each street",
     "avd along -ground -route snow_streets.shp stretches.gpkg snow_pumps.shp"},
    {0}};

const avd_subcommand avd_along_subcommand = {
    .name = "along",
    .command = AVD_ALONG,
    .usage = "-route SRC ",
    .summary = "Cut routes where the cheapest site changes",
    .description = "Writes the stretches of each route in order, with route_fid, site_fid, the "
                   "measures from_m and to_m, and the site's attributes. Distance is measured "
                   "across country, not along the route.",
    .examples = examples,
    .run = run};
