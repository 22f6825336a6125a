/* avd path: a way for a disc between obstacles. */
#include "cli/commands.h"

#include "cli/analysis.h"

static void summarize(const avd_job *job, FILE *stream) {
    (void)fprintf(stream, "Length: %.7g; clearance: %.7g\n", avd_job_figure(job, "length"),
                  avd_job_figure(job, "clearance"));
}

static bool run(avd_job *job) {
    return avd_job_analyse(job, avd_path_results, NULL, summarize);
}

static const avd_example examples[] = {
    {"Cross the country, keeping 15 km from every capital",
     "avd path -from 60000 370000 -to 235000 520000 -radius 15000 way.gpkg nl_capitals.shp"},
    {0}};

const avd_subcommand avd_path_subcommand = {
    .name = "path",
    .command = AVD_PATH,
    .usage = "-from X Y -to X Y -radius R ",
    .summary = "Find a way for a disc between the sites",
    .description = "Writes the shortest line along the diagram on which a disc touches no site and "
                   "stays in the study area, with its length and its least clearance. If there is "
                   "none it fails, and says what radius would pass.",
    .examples = examples,
    .run = run};
