/* Reads -clipdst, in whichever of its forms. */
#ifndef AVD_BRIDGE_STUDY_CLIP_H
#define AVD_BRIDGE_STUDY_CLIP_H

#include "bridge/options/settings.h"
#include "bridge/source/source.h"
#include "bridge/space/space.h"

typedef struct avd_clip {
    avd_source *source;       /* NULL for numbers and WKT */
    OGRSpatialReferenceH crs; /* the source's or the space's; may be NULL */
    OGRGeometryH polygons;    /* valid and not empty, in `crs`; NULL without -clipdst */
    bool wraps;               /* a box of longitudes that was given from east to west */
} avd_clip;

/* Start from a zeroed one, and free it whatever the outcome. */
bool avd_clip_read(avd_clip *clip, const avd_settings *settings, const avd_space *space,
                   avd_report *report);
void avd_clip_free(avd_clip *clip);

#endif
