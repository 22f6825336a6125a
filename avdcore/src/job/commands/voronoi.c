/* voronoi: the regions themselves. */
#include "job/commands/commands.h"

#include "job/commands/demand.h"
#include "job/commands/graph_layers.h"
#include "job/result/regions.h"
#include "job/roads/roads.h"

static bool project(avd_study *study) {
    const avd_diagram *bands = avd_diagram_bands(study->diagram);
    return avd_study_project(study, study->diagram, &study->image) &&
           (!bands || avd_study_project(study, bands, &study->band_image));
}

static bool run(avd_study *study, avd_results *results) {
    size_t lost;
    double *demand = NULL;
    if (!avd_study_check_demand(study) || !avd_study_read(study, NULL) || !avd_study_build(study) ||
        !avd_study_warn_of_losses(study, &lost) || !project(study) ||
        (avd_is_given(study->settings, "demand") &&
         !(demand = avd_study_share_demand(study, results, NULL, NULL))) ||
        !avd_results_add_regions(results, study, demand)) {
        return false;
    }
    avd_results_note(results, "regions", (double)results->layers[0].table.row_count);
    avd_results_note(results, "without_region", (double)lost);
    return avd_results_add_graph(results, study) && avd_results_add_roads(results, study);
}

static const avd_example examples[] = {
    {"Trading areas by Reilly's law, clipped to a country, with a map",
     "avd voronoi -weight population -decay 2 -clipdst nl_outline.shp -map areas.svg areas.gpkg "
     "nl_capitals.shp"},
    {"The people in each region, and who competes with whom",
     "avd voronoi -demand nl_towns.gpkg -sum population -with links markets.gpkg nl_capitals.shp"},
    {"The nearest pump along the streets",
     "avd voronoi -ground -roads snow_streets.shp -with roads walks.gpkg snow_pumps.shp"},
    {"How many people live within 10, 25 and 50 km of their nearest capital",
     "avd voronoi -bands 10000,25000,50000 -demand nl_towns.gpkg -sum population rings.gpkg "
     "nl_capitals.shp"},
    {"Thiessen polygons", "avd voronoi cells.gpkg nl_towns.gpkg"},
    {"The ground that is nearest to each building, up to 5 m away",
     "avd voronoi -maxdist 5 plots.gpkg helsinki_buildings.gpkg"},
    {"First and second choice", "avd voronoi -order 2 -ranked choices.shp nl_capitals.shp"},
    {"Walking distance in a street grid that is turned by 29 degrees",
     "avd voronoi -metric manhattan -rotate 29 walks.geojson snow_pumps.shp"},
    {0}};

const avd_command_row avd_voronoi_command = {
    .command = {.name = "voronoi",
                .bit = AVD_VORONOI,
                .summary = "Divide the study area among the sites",
                .description = "Gives each place to the site with the lowest cost, and writes one "
                               "MultiPolygon per region "
                               "with site_fid, the site's own attributes and cell_area. With "
                               "-order, site_fids lists the "
                               "sites instead.",
                .examples = examples},
    .run = run,
    .extra_suffix = avd_graph_suffix};
