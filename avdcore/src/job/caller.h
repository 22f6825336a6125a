/* The job's side of avd/host.h: progress over its three phases, and operations on shapes. */
#ifndef AVD_JOB_CALLER_H
#define AVD_JOB_CALLER_H

#include "base/platform.h"
#include "job/shape.h"

typedef struct avd_caller {
    avd_host host;
    avd_report *report; /* the job's own, which each public call passes on */
} avd_caller;

typedef enum avd_phase {
    AVD_PHASE_READ,
    AVD_PHASE_BUILD,
    AVD_PHASE_WRITE
} avd_phase;

void avd_show_progress(const avd_caller *caller, avd_phase phase, double fraction);
bool avd_is_cancelled(const avd_caller *caller);

/* For each step of a loop, cheaply. `total` may be 0 if unknown. Fails once cancelled. */
bool avd_step(const avd_caller *caller, avd_phase phase, size_t done, size_t total);

/* The calls below report a lack of memory or of the callback. Where the geometry is at fault they
 * only return false, and their caller says what that means. */

/* Sets a shape, which may be an operand, to the result's parts from the kind `least` on. */
bool avd_operate(const avd_caller *caller, avd_operation operation, avd_part_kind least,
                 avd_shape *result);

/* Replaces polygons by those that an operation on them and `other` gives. */
bool avd_combine(const avd_caller *caller, avd_operation_kind kind, avd_shape *polygons,
                 avd_geometry other);

/* Replaces valid polygons, which may overlap, by their union. */
bool avd_unite(const avd_caller *caller, avd_shape *polygons);

/* Makes the polygons among the parts valid. `repaired`, unless NULL, is set if they were not. */
bool avd_repair(const avd_caller *caller, avd_shape *shape, bool *repaired);

/* The same, keeping only the polygons. */
bool avd_repair_polygons(const avd_caller *caller, avd_shape *shape, bool *repaired);

/* The point that stands for a geometry: a polygon's centroid if that is inside it, the middle of a
 * line, and otherwise some central point of it. */
avd_point avd_anchor_of(const avd_caller *caller, avd_geometry geometry);

#endif
