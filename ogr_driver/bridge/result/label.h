/* The text of the fields site_fids and site_layer, which say which sites a row is about. */
#ifndef AVD_BRIDGE_RESULT_LABEL_H
#define AVD_BRIDGE_RESULT_LABEL_H

#include "bridge/study/roster.h"

/* Lists such as "3,17" and "shops,markets", item for item. A zeroed label is ready. */
typedef struct avd_label {
    AVD_ARRAY(avd_origin) origins;
    AVD_ARRAY(char) fids, layers;
} avd_label;

/* Unless `ranked`, the lists ascend by FID. Among several, a layer's name that holds a comma or a
 * quote is quoted as in CSV. False if memory runs out. */
bool avd_label_set(avd_label *label, const avd_roster *roster, const avd_id *sites, size_t count,
                   bool ranked);
void avd_label_free(avd_label *label);

/* The text that best names a feature: a field called name, or else the first of text. Or NULL. */
const char *avd_feature_name(OGRFeatureH feature);

#endif
