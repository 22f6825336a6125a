/* What each site gains and loses when sites open and close. */
#ifndef AVD_BRIDGE_RESULT_LEDGER_H
#define AVD_BRIDGE_RESULT_LEDGER_H

#include "base/array.h"

#include <avd/base.h>

typedef enum avd_fate {
    AVD_STAYS,
    AVD_CLOSES,
    AVD_OPENS
} avd_fate;

typedef struct avd_account {
    avd_id site;
    avd_fate fate;
    int64_t fid;
    const char *layer;
    char *name;          /* may be NULL; for CPLFree */
    double area, demand; /* gained, less lost */
} avd_account;

/* The sites that are affected, ascending. A zeroed one is empty. */
typedef AVD_ARRAY(avd_account) avd_ledger;

/* NULL if the site has no account. */
avd_account *avd_ledger_find(const avd_ledger *ledger, avd_id site);
void avd_ledger_free(avd_ledger *ledger);

#endif
