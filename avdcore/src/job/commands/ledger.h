/* What each site gains and loses when sites open and close, as a table and as JSON. */
#ifndef AVD_JOB_COMMANDS_LEDGER_H
#define AVD_JOB_COMMANDS_LEDGER_H

#include "job/input/site_rows.h"
#include "job/result/result.h"

typedef struct avd_account {
    const avd_site_rows *rows;
    avd_id site; /* among those rows */
    avd_fate fate;
    double area, demand; /* gained, less lost */
} avd_account;

typedef AVD_ARRAY(avd_account) avd_ledger;

/* Adds to the summary, and the member "changes" to the JSON. */
void avd_ledger_describe(const avd_ledger *ledger, bool with_demand, bool with_layers,
                         avd_results *results);

#endif
