/* A diagram as OGR features: all that the driver's C++ classes need, in plain C types.
 *
 * The diagram is built when the view is opened. Features are made from it on demand, and are
 * numbered from 0 here. Errors go through CPLError. */
#ifndef AVD_GDAL_VIEW_H
#define AVD_GDAL_VIEW_H

#include <ogr_api.h>
#include <stdbool.h>

CPL_C_START

typedef struct avd_view avd_view;
typedef struct avd_view_layer avd_view_layer; /* belongs to its view */

/* Whether the name is AVD:SOURCE or that of a recipe. */
bool avd_view_claims(const char *name, bool is_file);

/* The open options as GDAL_DMD_OPENOPTIONLIST wants them, to CPLFree. */
char *avd_view_options(void);

/* NULL on failure. */
avd_view *avd_view_open(const char *name, const char *const *options);
void avd_view_close(avd_view *view);

size_t avd_view_layer_count(const avd_view *view);
avd_view_layer *avd_view_layer_at(avd_view *view, size_t index);

OGRFeatureDefnH avd_view_fields(const avd_view_layer *layer);
size_t avd_view_row_count(const avd_view_layer *layer);

/* A new feature without FID, or NULL on failure. */
OGRFeatureH avd_view_feature(avd_view_layer *layer, size_t index);

/* Grows the envelope to hold a row. Much cheaper than making its feature. */
bool avd_view_add_bounds(const avd_view_layer *layer, size_t index, OGREnvelope *envelope);

CPL_C_END

#endif
