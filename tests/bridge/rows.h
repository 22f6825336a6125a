/* Reads an input as a job does. It stands apart, since the core's private headers and the bridge's
 * do not go into one file. */
#ifndef AVD_TESTS_BRIDGE_ROWS_H
#define AVD_TESTS_BRIDGE_ROWS_H

#include <avd/input.h>

typedef struct seen_row {
    int64_t fid;
    size_t number;
    avd_geometry geometry;
    double value; /* of the field that was asked for, or 0 */
} seen_row;

/* Gives each usable row to `see`, with the host's user. `field` may be NULL, or not be there. */
void read_as_job(const avd_input *input, const avd_host *host, const char *field,
                 bool skip_failures, void (*see)(const seen_row *row, void *user),
                 avd_report *report);

#endif
