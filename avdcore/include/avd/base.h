/* Types that the whole interface shares.
 *
 * Input is borrowed for the length of a call. A result has one owner and one free call, which
 * accepts NULL. The library never prints or exits, and has no mutable globals.
 *
 * A struct whose first member is `size` may gain members at its end. Start from its
 * avd_default_ function, which sets `size`, and a program keeps working with later libraries. */
#ifndef AVD_BASE_H
#define AVD_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define AVD_VERSION "0.1.0"

#ifdef __cplusplus
#define AVD_LINKAGE extern "C"
#else
#define AVD_LINKAGE extern
#endif
#if defined(_WIN32) && defined(AVD_BUILDING)
#define AVD_API AVD_LINKAGE __declspec(dllexport)
#elif defined(__GNUC__) && !defined(_WIN32)
#define AVD_API AVD_LINKAGE __attribute__((visibility("default")))
#else
#define AVD_API AVD_LINKAGE
#endif

/* The number of a site, region, edge or vertex. */
typedef uint32_t avd_id;
#define AVD_NONE UINT32_MAX

typedef enum avd_status {
    AVD_OK = 0,
    AVD_ERROR_ARGUMENT,    /* bad input */
    AVD_ERROR_UNSUPPORTED, /* a combination that has no meaning, or that this engine cannot take */
    AVD_ERROR_MEMORY,
    AVD_ERROR_LIMIT, /* the job or its result would be too large */
    AVD_ERROR_CANCELLED,
    AVD_ERROR_NO_ANSWER, /* a sound question without an answer, such as a blocked path */
    AVD_ERROR_INTERNAL
} avd_status;

/* Filled in when a call fails. Every call accepts NULL in its place. */
typedef struct avd_error {
    avd_status status;
    avd_id site; /* the site at fault, or AVD_NONE */
    char message[504];
} avd_error;

typedef struct avd_point {
    double x, y;
} avd_point;

typedef struct avd_box {
    double xmin, ymin, xmax, ymax;
} avd_box;

typedef enum avd_part_kind {
    AVD_PART_POINTS, /* one or more separate points */
    AVD_PART_LINE,
    AVD_PART_SHELL, /* the outer ring of a polygon */
    AVD_PART_HOLE   /* an inner ring of the last shell before it */
} avd_part_kind;

/* One piece of a geometry. A ring given to the library may run either way, closed or not.
 * A ring from the library repeats its first point and has the interior on its left. */
typedef struct avd_part {
    avd_part_kind kind;
    const avd_point *points;
    size_t count;
} avd_part;

/* The version of the library that is running. */
AVD_API const char *avd_version(void);

#endif
