/* What a study tells about its rows without building anything. The study is open; see avd/job.h. */
#ifndef AVD_JOB_STUDY_SIFTING_H
#define AVD_JOB_STUDY_SIFTING_H

#include "job/study/study.h"

bool avd_study_find_anchors(avd_study *study, avd_point *anchors, size_t count);
bool avd_study_sift(avd_study *study, uint8_t *contends, size_t count);

#endif
