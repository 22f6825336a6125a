/* Stands in for the envelope engine until that exists. */
#include "envelope/envelope.h"

avd_status avd_envelope_sketch(const avd_problem *problem, avd_sketch *sketch, avd_error *error) {
    (void)problem;
    (void)sketch;
    return avd_fail(error, AVD_ERROR_UNSUPPORTED, "the envelope engine is not built in");
}
