#include "rows.h"

#include "job/input/reader.h"

void read_as_job(const avd_input *input, const avd_host *host, const char *field,
                 bool skip_failures, void (*see)(const seen_row *row, void *user),
                 avd_report *report) {
    const avd_caller caller = {*host, report};
    avd_reader reader;
    const bool ok = avd_reader_open(&reader, &caller, input, skip_failures);
    const int index = ok && field ? avd_reader_use(&reader, field, NULL, AVD_USE_NUMBERS) : -1;
    reader.keep = true;
    for (avd_row row; ok && !report->fault && avd_reader_next(&reader, &row) == AVD_READ_OK;) {
        seen_row seen = {row.fid, row.number, row.geometry, 0};
        if (index < 0 || avd_reader_number(&reader, index, &seen.value) == AVD_READ_OK) {
            see(&seen, host->user);
        }
    }
    avd_reader_close(&reader);
}
