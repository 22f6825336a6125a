/* What we need to know of a destination's format, beyond what its driver tells. */
#ifndef AVD_BRIDGE_FORMAT_H
#define AVD_BRIDGE_FORMAT_H

#include "bridge/output/output.h"

typedef enum avd_store {
    AVD_STORE_FILE,      /* a file for each layer */
    AVD_STORE_DOCUMENT,  /* several layers, written at one go */
    AVD_STORE_CONTAINER, /* several layers, which come and go one by one */
    AVD_STORE_DATABASE,
    AVD_STORE_MEMORY
} avd_store;

typedef struct avd_format {
    const char *name;
    GDALDriverH driver;
    const char *layer_defaults; /* KEY=VALUE, with spaces between; -lco overrides them */
    const char *companions;     /* extensions of the files that belong to the main one */
    const char *reserved;       /* column names, besides those for the FID and the geometry */
    size_t name_limit;          /* bytes; 0 for none */
    size_t text_limit;
    avd_store store;
    bool exact;         /* coordinates arrive to the last bit */
    bool sqlite;        /* which reports its own write errors, and keeps a journal */
    bool fills_folder;  /* takes a path with another extension for a folder */
    bool geometry_free; /* holds attributes only */
} avd_format;

bool avd_format_find(const avd_output_settings *settings, avd_format *format, avd_report *report);
bool avd_format_is(const avd_format *format, const char *name);

/* The format's usual extension, from CPLSPrintf. */
const char *avd_format_extension(const avd_format *format);

/* The same if `path` is a folder to put the format's files in, or else NULL. */
const char *avd_format_folder_extension(const avd_format *format, const char *path);

/* Where the extension starts in a path, with its dot; the end if it has none. */
const char *avd_path_extension(const char *path);

/* Our defaults and then the user's options, to CSLDestroy. */
char **avd_format_layer_options(const avd_format *format, const avd_output_settings *settings);

bool avd_format_has_type(const avd_format *format, OGRFieldType type);

#endif
