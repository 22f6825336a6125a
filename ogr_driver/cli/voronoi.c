/* avd voronoi: the regions themselves. */
#include "cli/commands.h"

#include "bridge/analysis/network.h"
#include "bridge/voronoi.h"
#include "cli/analysis.h"

static void summarize_demand(const avd_job *job, FILE *stream) {
    (void)fprintf(stream, "Demand: %.10g in all, of which %.10g outside the regions\n",
                  avd_job_figure(job, "demand"), avd_job_figure(job, "demand_outside"));
}

static bool run(avd_job *job) {
    const char *suffixes[AVD_NETWORK_LAYERS + 1];
    avd_network_suffixes(job->settings, suffixes);
    return avd_job_analyse(job, avd_voronoi_results, suffixes,
                           job->settings->demand.source ? summarize_demand : NULL);
}

static const avd_example examples[] = {
    {"Trading areas by Reilly's law, clipped to a country, with a map",
     "avd voronoi -weight population -decay 2 -clipdst nl_outline.shp -map areas.svg areas.gpkg "
     "nl_capitals.shp"},
    {"The people in each region, and who competes with whom",
     "avd voronoi -demand nl_towns.gpkg -sum population -with links markets.gpkg nl_capitals.shp"},
    {"Thiessen polygons", "avd voronoi cells.gpkg nl_towns.gpkg"},
    {"The ground that is nearest to each building, up to 5 m away",
     "avd voronoi -maxdist 5 plots.gpkg helsinki_buildings.gpkg"},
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
