/* bench_roads SEGMENTS SITES: times the search for the nearest site of every node of a network. */
#include "input.h"

#include <avd/avd.h>

#include <stdio.h>
#include <stdlib.h>

static avd_error error;

static void check(avd_status status) {
    if (status != AVD_OK) {
        (void)fprintf(stderr, "%s\n", error.message);
        exit(EXIT_FAILURE);
    }
}

static avd_roads *read_roads(const char *path) {
    bench_input input = bench_read(path);
    avd_road_lines *lines;
    avd_roads *roads;
    check(avd_road_lines_create(&lines, &error));
    for (size_t i = 0; i < input.count; i++) {
        avd_road road = avd_default_road();
        road.points = (const avd_point *)bench_site(&input, i);
        road.count = input.points_per_site;
        check(avd_road_lines_add(lines, &road, &error));
    }
    check(avd_roads_build(lines, NULL, NULL, &roads, &error));
    avd_road_lines_free(lines);
    free(input.values);
    return roads;
}

int main(int argc, char **argv) {
    if (argc != 3) {
        return EXIT_FAILURE;
    }
    avd_roads *roads = read_roads(argv[1]);
    bench_input input = bench_read(argv[2]);
    avd_sites *sites;
    check(avd_sites_create(&sites, &error));
    for (size_t i = 0; i < input.count; i++) {
        const avd_part part = {AVD_PART_POINTS, (const avd_point *)bench_site(&input, i), 1};
        avd_site site = avd_default_site();
        site.parts = &part;
        site.part_count = 1;
        check(avd_sites_add(sites, &site, &error));
    }
    avd_options options = avd_default_options();
    options.roads = roads;
    avd_finder *finder;
    const double start = bench_seconds();
    check(avd_finder_create(sites, &options, &finder, &error));
    bench_report(bench_seconds() - start, 0);
    avd_finder_free(finder);
    avd_sites_free(sites);
    avd_roads_free(roads);
    free(input.values);
    return EXIT_SUCCESS;
}
