/* What a front end needs to read an OpenStreetMap extract through GDAL, as the roads of a job.
 *
 * Check the file. Open it with the configuration, and set the filter on the layers `points` and
 * `lines`. Then hand their rows to the job as one input, points first, and give the option "mode".
 */
#ifndef AVD_OSM_H
#define AVD_OSM_H

#include <avd/base.h>

/* The text of a CONFIG_FILE for GDAL's OSM driver. With it, both layers have the same fields, one
 * for each key of the profiles, and closed ways are lines. */
AVD_API const char *avd_osm_gdal_config(void);

/* An attribute filter that passes all that any profile may use. */
AVD_API const char *avd_osm_gdal_filter(void);

/* An .osm or .osm.pbf file. Both callbacks return how many bytes they wrote. */
typedef struct avd_osm_file {
    size_t size;
    void *user;
    size_t (*read)(void *user, uint64_t offset, void *bytes, size_t count);
    size_t (*inflate)(void *user, const void *zlib_stream, size_t length, void *bytes,
                      size_t count);
} avd_osm_file;

/* Fails if GDAL would read only a part of the file, in cases where GDAL itself says nothing. */
AVD_API avd_status avd_osm_check(const avd_osm_file *file, avd_error *error);

#endif
