/* avd assign: each customer's cheapest sites. */
#include "cli/commands.h"

#include "cli/analysis.h"

static void summarize(const avd_job *job, FILE *stream) {
    (void)fprintf(stream, "Assigned: %.0f; out of reach: %.0f\n", avd_job_figure(job, "assigned"),
                  avd_job_figure(job, "out_of_reach"));
}

static bool run(avd_job *job) {
    return avd_job_analyse(job, avd_assign_results, NULL, summarize);
}

static const avd_example examples[] = {
    {"The nearest pump of each cholera address",
     "avd assign -ground -demand snow_deaths.shp deaths.gpkg snow_pumps.shp"},
    {"Each town's first and second choice by Reilly's law",
     "avd assign -weight population -decay 2 -order 2 -ranked -demand nl_towns.gpkg choices.gpkg "
     "nl_capitals.shp"},
    {0}};

const avd_subcommand avd_assign_subcommand = {
    .name = "assign",
    .command = AVD_ASSIGN,
    .usage = "-demand SRC ",
    .summary = "Label each customer with the cheapest site",
    .description = "Writes the demand's features with their own fields, plus site_fid and cost, by "
                   "exact cost. With -order, site_fids lists the K cheapest. A line counts at its "
                   "middle, and a polygon at a central point inside it.",
    .examples = examples,
    .run = run};
