/* Reads -clipdst, in whichever of its forms. */
#ifndef AVD_JOB_STUDY_CLIP_H
#define AVD_JOB_STUDY_CLIP_H

#include "job/options/settings.h"
#include "job/space/space.h"

typedef struct avd_clip {
    const avd_input *input; /* NULL for numbers and WKT */
    const avd_crs *crs;     /* the input's or the space's; may be NULL */
    avd_shape polygons;     /* valid, in `crs` */
    avd_shape jumping;      /* further ones as they were given, which may jump at the seam */
    bool wraps;             /* a box of longitudes that was given from east to west */
} avd_clip;

/* Start from a zeroed one, and free its shapes whatever the outcome. */
bool avd_clip_read(avd_clip *clip, const avd_settings *settings, const avd_space *space);

/* Adds the jumping polygons to the others, in the reading that suits a sample of the sites. */
bool avd_clip_settle_jumps(avd_clip *clip, const avd_space *space, const avd_point *sites,
                           size_t count);

static inline bool avd_clip_is_given(const avd_clip *clip) {
    return clip->polygons.parts.count > 0 || clip->jumping.parts.count > 0;
}

#endif
