/* From a command line to a job's options. */
#ifndef AVD_CLI_WORDS_H
#define AVD_CLI_WORDS_H

#include "bridge/job.h"

/* Reads options and DST SRC [LAYER...], in any order, from the words after the command's name. The
 * list ends with NULL. `destination` is left pointing at one of them, or NULL. */
bool avd_read_words(avd_ogr_job *ogr, const char *const *words, const char **destination,
                    avd_report *report);

#endif
