/* A diagram: regions that tile the study area, and the edges and vertices between them.
 *
 * Every region is a valid multipolygon, and neighbours share their border point for point.
 * Pointers that a diagram hands out stay valid until it is changed or freed. */
#ifndef AVD_DIAGRAM_H
#define AVD_DIAGRAM_H

#include <avd/options.h>
#include <avd/sites.h>

typedef struct avd_diagram avd_diagram;

/* The diagram keeps its own copy of the sites, the metric and the study area. */
AVD_API avd_status avd_diagram_build(const avd_sites *sites, const avd_options *options,
                                     avd_diagram **diagram, avd_error *error);
AVD_API void avd_diagram_free(avd_diagram *diagram);

AVD_API avd_engine avd_diagram_engine(const avd_diagram *diagram);
AVD_API double avd_diagram_tolerance(const avd_diagram *diagram);

/* Regions. After a build none is empty, and they ascend by their lists of sites. */
typedef struct avd_region {
    const avd_id *sites; /* ascending, or by rank in a ranked diagram */
    size_t site_count;
    size_t part_count; /* rings: each shell is followed by its holes */
} avd_region;

AVD_API size_t avd_diagram_region_count(const avd_diagram *diagram);
AVD_API avd_region avd_diagram_region(const avd_diagram *diagram, size_t region);
AVD_API avd_part avd_diagram_region_part(const avd_diagram *diagram, size_t region, size_t index);

/* In square units of the coordinates, or on the ground under avd_metric_ground(). */
AVD_API double avd_diagram_region_area(const avd_diagram *diagram, size_t region);

#endif
