#include "support/plots.h"

#include "support/coverage.h"
#include "support/random.h"

#include <string.h>

avd_sites *plot_sites(void) {
    avd_sites *sites;
    assert_ok(avd_sites_create(&sites, NULL));
    return sites;
}

void plot_add_weighted(avd_sites *sites, double x, double y, double weight) {
    scene_add(sites, AVD_PART_POINTS, &(avd_point){x, y}, 1, weight, 0);
}

avd_sites *plot_scatter(size_t count, double heaviest, uint64_t seed) {
    avd_sites *sites = plot_sites();
    for (size_t i = 0; i < count; i++) {
        const double x = random_between(&seed, 0, 100), y = random_between(&seed, 0, 100);
        plot_add_weighted(sites, x, y, random_between(&seed, 1, heaviest));
    }
    return sites;
}

avd_diagram *plot_build(const avd_sites *sites, avd_options options, avd_box box) {
    const avd_point corners[] = {
        {box.xmin, box.ymin}, {box.xmax, box.ymin}, {box.xmax, box.ymax}, {box.xmin, box.ymax}};
    const avd_part area = {AVD_PART_SHELL, corners, 4};
    options.area = &area;
    options.area_part_count = 1;
    options.engine = AVD_ENGINE_ENVELOPE;
    avd_diagram *diagram;
    avd_error error;
    if (avd_diagram_build(sites, &options, &diagram, &error) != AVD_OK) {
        fail_msg("%s", error.message);
    }
    assert_coverage(diagram, &area, 1, options.max_distance > 0);
    return diagram;
}

avd_id plot_owner(const avd_diagram *diagram, double x, double y) {
    for (size_t i = 0; i < avd_diagram_region_count(diagram); i++) {
        if (region_holds(diagram, i, (avd_point){x, y})) {
            return avd_diagram_region(diagram, i).sites[0];
        }
    }
    return AVD_NONE;
}

double plot_area(const avd_diagram *diagram, avd_id site) {
    const avd_id region = avd_diagram_find_region(diagram, &site, 1);
    return region == AVD_NONE ? 0 : avd_diagram_region_area(diagram, region);
}

avd_part plot_ring(const avd_diagram *diagram, avd_id site) {
    const avd_id region = avd_diagram_find_region(diagram, &site, 1);
    assert_int_not_equal(region, AVD_NONE);
    return avd_diagram_region_part(diagram, region, 0);
}

size_t plot_face_count(const avd_diagram *diagram) {
    size_t faces = 0;
    for (size_t i = 0; i < avd_diagram_region_count(diagram); i++) {
        for (size_t j = 0; j < avd_diagram_region(diagram, i).part_count; j++) {
            faces += avd_diagram_region_part(diagram, i, j).kind == AVD_PART_SHELL;
        }
    }
    return faces;
}

bool plot_equals(const avd_diagram *first, const avd_diagram *second) {
    bool same = avd_diagram_region_count(first) == avd_diagram_region_count(second);
    for (size_t i = 0; same && i < avd_diagram_region_count(first); i++) {
        const size_t parts = avd_diagram_region(first, i).part_count;
        same = parts == avd_diagram_region(second, i).part_count;
        for (size_t j = 0; same && j < parts; j++) {
            const avd_part a = avd_diagram_region_part(first, i, j);
            const avd_part b = avd_diagram_region_part(second, i, j);
            same = a.count == b.count && !memcmp((const void *)a.points, (const void *)b.points,
                                                 a.count * sizeof *a.points);
        }
    }
    return same;
}
