/* Times the library from sites in memory to closed, clipped rings, or times edits.
 *
 * Usage: bench_avd FILE THREADS [WORD...]. The words weight, offset and power say what the file's
 * weights are; the others are manhattan, karlsruhe, order3, farthest, envelope, insert and remove.
 */
#include "input.h"

#include <avd/avd.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EDITS 200

static avd_error error;

static void check(avd_status status) {
    if (status != AVD_OK) {
        (void)fprintf(stderr, "%s\n", error.message);
        exit(EXIT_FAILURE);
    }
}

static bool has(char **words, const char *word) {
    while (*words && strcmp(*words, word) != 0) {
        words++;
    }
    return *words != NULL;
}

static avd_site site_of(const bench_input *input, size_t index, char **words, avd_part *part) {
    const size_t count = input->points_per_site;
    const double *values = bench_site(input, index), weight = values[2 * count];
    const avd_part_kind many = count == 2 ? AVD_PART_LINE : AVD_PART_SHELL;
    *part = (avd_part){count == 1 ? AVD_PART_POINTS : many, (const avd_point *)values, count};
    avd_site site = avd_default_site();
    site.parts = part;
    site.part_count = 1;
    site.weight = has(words, "weight") ? weight : 1;
    site.offset = has(words, "offset") ? weight : 0;
    site.radius = has(words, "power") ? weight : 0;
    return site;
}

static size_t count_points(const avd_diagram *diagram) {
    size_t points = 0;
    for (size_t i = 0; i < avd_diagram_region_count(diagram); i++) {
        for (size_t j = 0; j < avd_diagram_region(diagram, i).part_count; j++) {
            points += avd_diagram_region_part(diagram, i, j).count - 1;
        }
    }
    return points;
}

/* Removes sites and puts them back, and gives the mean time of one or the other. */
static double time_edits(avd_diagram *diagram, const bench_input *input, char **words) {
    double removing = 0, inserting = 0;
    check(avd_diagram_prepare_edits(diagram, &error));
    for (size_t i = 0; i < EDITS; i++) {
        const size_t index = i * (input->count / EDITS);
        avd_part part;
        const avd_site site = site_of(input, index, words, &part);
        const double start = bench_seconds();
        check(avd_diagram_remove(diagram, (avd_id)index, &error));
        const double middle = bench_seconds();
        check(avd_diagram_insert(diagram, &site, NULL, &error));
        removing += middle - start;
        inserting += bench_seconds() - middle;
    }
    return (has(words, "remove") ? removing : inserting) / EDITS;
}

int main(int argc, char **argv) {
    if (argc < 3) {
        return EXIT_FAILURE;
    }
    char **words = argv + 3;
    bench_input input = bench_read(argv[1]);
    avd_sites *sites;
    check(avd_sites_create(&sites, &error));
    for (size_t i = 0; i < input.count; i++) {
        avd_part part;
        const avd_site site = site_of(&input, i, words, &part);
        check(avd_sites_add(sites, &site, &error));
    }
    const bool edits = has(words, "insert") || has(words, "remove");
    if (!edits) {
        free(input.values);
        input.values = NULL;
    }
    avd_metric *metric = NULL;
    if (has(words, "manhattan")) {
        check(avd_metric_manhattan(0, &metric, &error));
    }
    if (has(words, "karlsruhe")) {
        check(avd_metric_karlsruhe((avd_point){0, 0}, &metric, &error));
    }
    avd_options options = avd_default_options();
    options.metric = metric;
    options.power = has(words, "power");
    options.farthest = has(words, "farthest");
    options.order = has(words, "order3") ? 3 : 1;
    options.engine = has(words, "envelope") ? AVD_ENGINE_ENVELOPE : AVD_ENGINE_AUTO;
    options.threads = strtoul(argv[2], NULL, 10);

    avd_diagram *diagram;
    const double start = bench_seconds();
    check(avd_diagram_build(sites, &options, &diagram, &error));
    const double seconds = edits ? time_edits(diagram, &input, words) : bench_seconds() - start;
    bench_report(seconds, count_points(diagram));
    avd_diagram_free(diagram);
    avd_metric_free(metric);
    avd_sites_free(sites);
    free(input.values);
    return EXIT_SUCCESS;
}
