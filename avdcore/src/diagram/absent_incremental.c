/* Stands in for the incremental engine until that exists. */
#include "incremental/incremental.h"

bool avd_incremental_applies(const avd_problem *problem, avd_error *why) {
    return avd_incremental_sketch(problem, NULL, why) == AVD_OK;
}

bool avd_incremental_preferred(const avd_problem *problem) {
    return avd_incremental_applies(problem, NULL);
}

avd_status avd_incremental_sketch(const avd_problem *problem, avd_sketch *sketch,
                                  avd_error *error) {
    (void)problem;
    (void)sketch;
    return avd_fail(error, AVD_ERROR_UNSUPPORTED, "the incremental engine is not built in");
}
