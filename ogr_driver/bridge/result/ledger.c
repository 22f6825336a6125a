#include "bridge/result/ledger.h"

#include <cpl_conv.h>

static int by_site(const void *key, const void *account) {
    const avd_id site = *(const avd_id *)key, other = ((const avd_account *)account)->site;
    return (site > other) - (site < other);
}

avd_account *avd_ledger_find(const avd_ledger *ledger, avd_id site) {
    return ledger->count
               ? bsearch(&site, ledger->items, ledger->count, sizeof(avd_account), by_site)
               : NULL;
}

void avd_ledger_free(avd_ledger *ledger) {
    for (size_t i = 0; i < ledger->count; i++) {
        CPLFree(ledger->items[i].name);
    }
    avd_array_free(ledger);
}
