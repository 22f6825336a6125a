#include "job/input/naming.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

void avd_tally_add(avd_tally *tally, avd_row_id row) {
    if (tally->count < AVD_NAMED_ROWS) {
        tally->first[tally->count] = row;
    }
    tally->count++;
}

static void append(avd_phrase *phrase, const char *text, const char *after) {
    const size_t used = strlen(phrase->text);
    (void)snprintf(phrase->text + used, sizeof phrase->text - used, "%.100s%s", text, after);
}

static void append_fid(avd_phrase *phrase, avd_row_id row, bool alone) {
    const avd_input *input = row.input;
    const char *own = input->fid_text ? input->fid_text(input->user, row.fid, alone) : NULL;
    char number[sizeof "-9223372036854775808"];
    (void)snprintf(number, sizeof number, "%" PRId64, row.fid);
    append(phrase, own ? own : number, "");
}

avd_phrase avd_name_row(avd_row_id row) {
    avd_phrase phrase = {""};
    append(&phrase, row.input->fid_word, " ");
    append_fid(&phrase, row, true);
    return phrase;
}

avd_phrase avd_name_rows(const avd_tally *tally, bool with_layers) {
    avd_phrase phrase = {""};
    for (size_t i = 0; i < tally->count && i < AVD_NAMED_ROWS; i++) {
        const avd_row_id row = tally->first[i];
        const bool starts_layer = i == 0 || row.input != tally->first[i - 1].input;
        if (starts_layer && with_layers) {
            append(&phrase, row.input->name, " ");
        }
        if (starts_layer) {
            append(&phrase, row.input->fid_word, " ");
        }
        append_fid(&phrase, row, false);
        append(&phrase, i + 1 < tally->count ? ", " : "",
               i + 1 == AVD_NAMED_ROWS && tally->count > AVD_NAMED_ROWS ? "..." : "");
    }
    return phrase;
}
