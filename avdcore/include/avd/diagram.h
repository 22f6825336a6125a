/* A diagram: regions that tile the study area.
 *
 * Every region is a valid multipolygon, and neighbours share their border point for point.
 * Pointers that a diagram hands out stay valid until it is changed or freed. Many threads may
 * use one diagram at once through the calls that take it as const. */
#ifndef AVD_DIAGRAM_H
#define AVD_DIAGRAM_H

#include <avd/options.h>
#include <avd/sites.h>

#define AVD_MAX_ORDER 10000U
#define AVD_MAX_BANDS 1000U

typedef struct avd_diagram avd_diagram;

/* The diagram keeps its own copy of the sites, the metric and the study area. */
AVD_API avd_status avd_diagram_build(const avd_sites *sites, const avd_options *options,
                                     avd_diagram **diagram, avd_error *error);
AVD_API void avd_diagram_free(avd_diagram *diagram);

/* The study area of a build that is given none. Under avd_metric_ground() it takes the short way
 * round, so xmin lies in [-180, 180) and xmax may pass 180. */
AVD_API avd_status avd_default_area(const avd_sites *sites, const avd_metric *metric, avd_box *box,
                                    avd_error *error);

AVD_API avd_engine avd_diagram_engine(const avd_diagram *diagram);
AVD_API double avd_diagram_tolerance(const avd_diagram *diagram);

/* The box around the study area. */
AVD_API avd_box avd_diagram_bounds(const avd_diagram *diagram);

/* Every site that was ever in the diagram, removed ones too. NULL for a derived diagram. */
AVD_API const avd_sites *avd_diagram_sites(const avd_diagram *diagram);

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

/* The region with this list of sites (one site at order 1), or AVD_NONE if it is empty. */
AVD_API avd_id avd_diagram_find_region(const avd_diagram *diagram, const avd_id *sites,
                                       size_t site_count);

/* The region whose drawn polygon holds a place, or AVD_NONE, in O(log n) expected time. A place
 * on a border goes to one of the regions there. The first call builds an index, and only that
 * can fail. */
AVD_API avd_status avd_diagram_locate(const avd_diagram *diagram, avd_point place, avd_id *region,
                                      avd_error *error);

/* The regions parted by the options' bands, or NULL if there were none. It is a derived diagram
 * that belongs to `diagram`, which cannot be edited then. Each of its regions lists two numbers: a
 * site, and the first band that the distance to this site does not exceed, or else band_count. */
AVD_API const avd_diagram *avd_diagram_bands(const avd_diagram *diagram);

/* A map to other coordinates, such as a change of projection. */
typedef struct avd_mapping {
    size_t size;
    /* Maps points in place, on the calling thread. Returning false, or a point that is not
     * finite, fails the job. The map must be continuous on the regions; it may mirror them. */
    bool (*map)(avd_point *points, size_t count, void *user);
    void *user;
    /* How far a drawn edge may lie from the image of the original, in the new coordinates.
     * 0: the diagram's tolerance, at the map's mean scale. */
    double tolerance;
    /* A valid multipolygon in the new coordinates to clip the result to. May be empty. */
    const avd_part *area;
    size_t area_part_count;
    /* avd_metric_ground() if the new coordinates are degrees and areas and lengths should be
     * measured on the ground; else NULL. */
    const avd_metric *metric;
} avd_mapping;

static inline avd_mapping avd_default_mapping(void) {
    avd_mapping mapping = {sizeof(avd_mapping), NULL, NULL, 0, NULL, 0, NULL};
    return mapping;
}

/* The image of a diagram, again a valid coverage. It is a derived diagram: it has no sites of its
 * own and cannot be edited. Regions that vanish are left out, so match them by their sites. */
AVD_API avd_status avd_diagram_map(const avd_diagram *diagram, const avd_mapping *mapping,
                                   avd_diagram **image, avd_error *error);

#endif
