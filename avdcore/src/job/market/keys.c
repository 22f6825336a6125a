#include "job/market/keys.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* A double holds any number of so many digits. Longer ones are compared as text. */
#define MOST_DIGITS 15

typedef struct spelled_key {
    const avd_site_keys *keys;
    const char *text;
    char number[32];
} spelled_key;

/* It points into itself. */
static void spell(spelled_key *key, const avd_site_keys *keys, const char *text) {
    double number;
    *key = (spelled_key){.keys = keys, .text = text};
    if (strlen(text) <= MOST_DIGITS && avd_parse_numbers(text, 1, &number)) {
        (void)snprintf(key->number, sizeof key->number, "%.17g", number);
        key->text = key->number;
    }
}

static uint64_t hash_of(const char *text) {
    uint64_t hash = 0;
    for (; *text; text++) {
        hash = (hash + (unsigned char)*text) * 0x9e3779b97f4a7c15U;
    }
    return hash ^ hash >> 32;
}

static bool has_key(const void *key, avd_id site) {
    const spelled_key *k = key;
    return strcmp(k->text, k->keys->texts.chars.items + k->keys->starts.items[site]) == 0;
}

bool avd_site_keys_fill(avd_site_keys *keys, const avd_study *study) {
    const avd_site_rows *rows = &study->rows;
    const char *field = study->settings->key;
    bool ok = avd_hash_reset(&keys->table, rows->count);
    for (avd_id site = 0; ok && site < rows->count; site++) {
        char fid[24];
        (void)snprintf(fid, sizeof fid, "%" PRId64, avd_site_row_id(rows, site).fid);
        spelled_key key;
        spell(&key, keys, field ? avd_site_key(rows, site) : fid);
        ok = avd_array_push(&keys->starts, keys->texts.chars.count);
        avd_string_add_bytes(&keys->texts, key.text, strlen(key.text) + 1);
        ok = ok && !keys->texts.failed;
        if (ok && *key.text &&
            avd_hash_intern(&keys->table, hash_of(key.text), has_key, &key, site) != site) {
            return avd_report_fail(study->report,
                                   "-fit: several sites have the %.40s '%.40s'; give -key a field "
                                   "that tells them apart",
                                   field ? field : "FID", key.text);
        }
    }
    return ok || avd_report_memory(study->report);
}

void avd_site_keys_free(avd_site_keys *keys) {
    avd_string_free(&keys->texts);
    avd_array_free(&keys->starts);
    avd_hash_free(&keys->table);
}

avd_id avd_site_keys_find(const avd_site_keys *keys, const char *text) {
    spelled_key key;
    spell(&key, keys, text);
    return avd_hash_find(&keys->table, hash_of(key.text), has_key, &key);
}
