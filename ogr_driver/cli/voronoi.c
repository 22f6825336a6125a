/* avd voronoi: the regions themselves. */
#include "cli/commands.h"

#include "bridge/voronoi.h"

static bool run(avd_job *job) {
    return avd_job_plan(job, NULL) &&
           avd_voronoi_results(&job->study, job->name, &job->results, job->report);
}

static const avd_example examples[] = {
    {"Trading areas by Reilly's law, clipped to a country, with a map",
     "avd voronoi -weight population -decay 2 -clipdst nl_outline.shp -map areas.svg areas.gpkg "
     "nl_capitals.shp"},
    {"Thiessen polygons", "avd voronoi cells.gpkg nl_towns.gpkg"},
    {"The ground that is nearest to each building, up to 5 m away",
     "avd voronoi -maxdist 5 plots.gpkg delft_buildings.gpkg"},
    {"First and second choice", "avd voronoi -order 2 -ranked choices.shp nl_capitals.shp"},
    {"Walking distance in a street grid that is turned by 29 degrees",
     "avd voronoi -metric manhattan -rotate 29 walks.geojson snow_pumps.shp"},
    {0}};

const avd_subcommand avd_voronoi_subcommand = {
    .name = "voronoi",
    .command = AVD_VORONOI,
    .usage = "",
    .summary = "Divide the study area among the sites",
    .description =
        "Gives each place to the site with the lowest cost, and writes one MultiPolygon per region "
        "with site_fid, the site's own attributes and cell_area. With -order, site_fids lists the "
        "sites instead.",
    .examples = examples,
    .run = run};
