/* Prints a hash of every coordinate of some seeded diagrams. Given a file of such lines from
 * another system, it fails unless its own are the same. */
#include "support/random.h"

#include <avd/avd.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SITES 3000

typedef struct recipe {
    const char *name;
    size_t order, points;           /* of each site */
    double weights, offsets, radii; /* their spread */
    bool on_lattice, is_manhattan;
} recipe;

static const recipe recipes[] = {
    {"points", 1, 1, 0, 0, 0, false, false},   {"lattice", 1, 1, 0, 0, 0, true, false},
    {"order_3", 3, 1, 0, 0, 0, false, false},  {"power", 1, 1, 0, 0, 9, false, false},
    {"manhattan", 1, 1, 0, 0, 0, false, true}, {"offsets", 1, 1, 0, 9, 0, false, false},
    {"weights", 1, 1, 1, 0, 0, false, false},  {"segments", 1, 2, 0, 0, 0, false, false}};

static void require(avd_status status) {
    if (status != AVD_OK) {
        exit(2);
    }
}

static double draw(uint64_t *seed, double size) {
    return size * random_below(seed, 1U << 30) / (1U << 30);
}

static avd_sites *make_sites(const recipe *r) {
    avd_sites *sites;
    uint64_t seed = 1;
    require(avd_sites_create(&sites, NULL));
    for (size_t i = 0; i < SITES; i++) {
        avd_point ends[2];
        ends[0].x = r->on_lattice ? 0.1 * random_below(&seed, 80) : draw(&seed, 1000);
        ends[0].y = r->on_lattice ? 0.1 * random_below(&seed, 80) : draw(&seed, 1000);
        ends[1].x = ends[0].x + draw(&seed, 20);
        ends[1].y = ends[0].y + draw(&seed, 20) - 10;
        const avd_part part = {r->points > 1 ? AVD_PART_LINE : AVD_PART_POINTS, ends, r->points};
        avd_site site = avd_default_site();
        site.parts = &part;
        site.part_count = 1;
        site.weight += draw(&seed, r->weights);
        site.offset = draw(&seed, r->offsets);
        site.radius = draw(&seed, r->radii);
        require(avd_sites_add(sites, &site, NULL));
    }
    return sites;
}

static uint64_t hash_of(const avd_diagram *diagram) {
    uint64_t hash = 0;
    for (size_t region = 0; region < avd_diagram_region_count(diagram); region++) {
        for (size_t i = 0; i < avd_diagram_region(diagram, region).part_count; i++) {
            const avd_part ring = avd_diagram_region_part(diagram, region, i);
            for (const avd_point *p = ring.points; p < ring.points + ring.count; p++) {
                unsigned char bytes[sizeof *p];
                memcpy(bytes, p, sizeof *p);
                for (size_t k = 0; k < sizeof *p; k++) {
                    hash = (hash ^ bytes[k]) * 0x100000001b3U;
                }
            }
        }
    }
    return hash;
}

static uint64_t build(const recipe *r) {
    avd_sites *sites = make_sites(r);
    avd_metric *metric = NULL;
    avd_diagram *diagram;
    require(r->is_manhattan ? avd_metric_manhattan(0, &metric, NULL) : AVD_OK);
    avd_options options = avd_default_options();
    options.order = r->order;
    options.power = r->radii > 0;
    options.metric = metric;
    require(avd_diagram_build(sites, &options, &diagram, NULL));
    const uint64_t hash = hash_of(diagram);
    avd_diagram_free(diagram);
    avd_metric_free(metric);
    avd_sites_free(sites);
    return hash;
}

int main(int count, char **arguments) {
    FILE *others = count > 1 ? fopen(arguments[1], "r") : NULL;
    bool are_same = true;
    for (const recipe *r = recipes; r < recipes + sizeof recipes / sizeof *recipes; r++) {
        char own[64], other[64];
        (void)snprintf(own, sizeof own, "%s %016llx\n", r->name, (unsigned long long)build(r));
        const bool is_same =
            count == 1 || (others && fgets(other, sizeof other, others) && strcmp(own, other) == 0);
        printf("%s%s", is_same ? "" : "differs: ", own);
        are_same = are_same && is_same;
    }
    if (others) {
        (void)fclose(others);
    }
    return !are_same;
}
