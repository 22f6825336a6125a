/* Makes one allocation of the library fail. The sanitizer build then finds any leak. */
#ifndef TESTS_FAULTS_H
#define TESTS_FAULTS_H

#include <stdbool.h>

/* The allocation after `successes` more will fail. */
void faults_arm(long successes);

/* Stops failing, and tells whether the failure happened. */
bool faults_disarm(void);

#endif
