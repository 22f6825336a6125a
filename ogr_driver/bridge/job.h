/* A job whose layers are OGR's, and whose host is GDAL. The command and the driver share it.
 *
 * Create it, set the job's options, open it, and run the job. Start from a zeroed one, do not move
 * it, and close it whatever the outcome. */
#ifndef AVD_BRIDGE_JOB_H
#define AVD_BRIDGE_JOB_H

#include "bridge/crs.h"
#include "bridge/geometry.h"
#include "bridge/source/source.h"

#include <avd/job.h>

typedef struct avd_keyed_source {
    const char *key; /* AVD_SITES, or that of an option */
    avd_source *source;
} avd_keyed_source;

typedef struct avd_ogr_job {
    const avd_command *command;
    avd_job *job;
    char *path; /* of the sites' source, to be set before opening; freed with CPLFree */

    AVD_ARRAY(avd_keyed_source) sources; /* the sites' comes first */
    OGRSpatialReferenceH label;          /* the CRS that result layers declare, or NULL */
    avd_crs_set systems;
    avd_ogr_parts room; /* for the results of operations */
} avd_ogr_job;

/* `watcher` may be NULL, or gives `progress` and `cancelled`, whose user is then the avd_ogr_job.
 */
bool avd_ogr_job_create(avd_ogr_job *ogr, const avd_command *command, const avd_host *watcher,
                        avd_report *report);

/* Checks the options, opens every source that they name, and adds its layers to the job. */
bool avd_ogr_job_open(avd_ogr_job *ogr, avd_report *report);
void avd_ogr_job_close(avd_ogr_job *ogr);

/* An option's first word, or NULL. */
const char *avd_ogr_job_word(const avd_ogr_job *ogr, const char *key);

/* NULL if there is none under the key. */
avd_source *avd_ogr_job_source(const avd_ogr_job *ogr, const char *key);

/* The name of the result layer with this suffix, to CPLFree. */
char *avd_ogr_job_layer_name(const avd_ogr_job *ogr, const char *suffix);

#endif
