/* Four shops share a square town. One closes, a larger one opens in the middle, and the program
 * prints the land that changes hands. */
#include <avd/avd.h>

#include <stdio.h>
#include <stdlib.h>

static avd_error error;

static void check(avd_status status) {
    if (status != AVD_OK) {
        fprintf(stderr, "edit_diagram: %s\n", error.message);
        exit(EXIT_FAILURE);
    }
}

static avd_diagram *build_town(void) {
    const avd_point shops[] = {{25, 25}, {75, 25}, {75, 75}, {25, 75}};
    avd_sites *sites;
    check(avd_sites_create(&sites, &error));
    for (size_t i = 0; i < 4; i++) {
        check(avd_sites_add_point(sites, shops[i].x, shops[i].y, &error));
    }

    const avd_point corners[] = {{0, 0}, {100, 0}, {100, 100}, {0, 100}};
    const avd_part town = {AVD_PART_SHELL, corners, 4};
    avd_options options = avd_default_options();
    options.area = &town;
    options.area_part_count = 1;
    options.tolerance = 0.001;

    avd_diagram *diagram;
    check(avd_diagram_build(sites, &options, &diagram, &error));
    avd_sites_free(sites);
    return diagram;
}

static void print_touched(const avd_diagram *diagram) {
    const avd_id_list touched = avd_diagram_touched(diagram);
    for (size_t i = 0; i < touched.count; i++) {
        printf("  shop %u now serves %.0f\n", avd_diagram_region(diagram, touched.ids[i]).sites[0],
               avd_diagram_region_area(diagram, touched.ids[i]));
    }
}

static void print_changes(const avd_diagram *diagram) {
    avd_diagram *changes;
    check(avd_diagram_changes(diagram, &changes, &error));
    for (size_t i = 0; i < avd_diagram_region_count(changes); i++) {
        const avd_id *owners = avd_diagram_region(changes, i).sites;
        printf("%.0f passes from shop %u to shop %u\n", avd_diagram_region_area(changes, i),
               owners[0], owners[1]);
    }
    avd_diagram_free(changes);
}

int main(void) {
    avd_diagram *diagram = build_town();

    check(avd_diagram_remove(diagram, 0, &error));
    printf("Shop 0 closes\n");
    print_touched(diagram);

    const avd_point middle = {50, 50};
    const avd_part geometry = {AVD_PART_POINTS, &middle, 1};
    avd_site shop = avd_default_site();
    shop.parts = &geometry;
    shop.part_count = 1;
    shop.weight = 1.5;
    avd_id id;
    check(avd_diagram_insert(diagram, &shop, &id, &error));
    printf("Shop %u opens\n", id);
    print_touched(diagram);

    print_changes(diagram);

    avd_id region;
    check(avd_diagram_locate(diagram, (avd_point){20, 20}, &region, &error));
    printf("The house at (20, 20) goes to shop %u\n", avd_diagram_region(diagram, region).sites[0]);

    avd_diagram_free(diagram);
    return EXIT_SUCCESS;
}
