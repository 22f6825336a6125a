/* Numbering many sets of sites at once, on all threads. */
#ifndef AVD_INCREMENTAL_ORDER_NAMING_H
#define AVD_INCREMENTAL_ORDER_NAMING_H

#include "incremental/order/subsets.h"

/* A known subset and one more site. If that is AVD_NONE, it stands for no set. */
typedef struct avd_extension {
    avd_id subset, site;
} avd_extension;

typedef struct avd_extensions {
    const avd_subsets *known;
    avd_extension (*get)(const void *context, size_t index);
    const void *context;
    size_t count;
} avd_extensions;

/* Fills the empty `sets` with the distinct extensions, ascending by their lowest sites more or
 * less, and writes the number of each extension's set, or AVD_NONE. Nothing can be added to `sets`
 * afterwards. All sites are below `site_count`. */
bool avd_name_extensions(const avd_extensions *extensions, size_t site_count, size_t threads,
                         avd_subsets *sets, avd_id *numbers);

#endif
