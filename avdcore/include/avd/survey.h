/* The costs of many sites at many places, one site at a time.
 *
 * This is for questions in which every site within reach has a part. By road it takes one search
 * for each site, and in the plane one loop. Its memory grows with the places plus the sites. */
#ifndef AVD_SURVEY_H
#define AVD_SURVEY_H

#include <avd/finder.h>

typedef struct avd_survey avd_survey;

/* How many places a survey by this finder should take. They should lie close together. */
AVD_API size_t avd_survey_size(const avd_finder *finder);

/* A survey of the sites that `among` marks, or of all if it is NULL. It is sure to cover only the
 * `count` cheapest at each place, and of these only the ones that cost at most `limit` there.
 * It borrows the finder and the places, which must be finite, until it is freed. */
AVD_API avd_status avd_survey_create(const avd_finder *finder, const avd_point *places,
                                     size_t place_count, const bool *among, size_t count,
                                     double limit, avd_survey **survey, avd_error *error);
AVD_API void avd_survey_free(avd_survey *survey);

/* The sites that it covers, which ascend. */
AVD_API size_t avd_survey_site_count(const avd_survey *survey);
AVD_API avd_id avd_survey_site(const avd_survey *survey, size_t index);

/* The cost of one of them at each place: INFINITY where it is out of reach, and perhaps where it
 * costs more than the limit. The costs stay valid until the next call. Ask in ascending order,
 * since a survey searches ahead on the finder's threads. */
AVD_API avd_status avd_survey_costs(avd_survey *survey, size_t index, const double **costs,
                                    avd_error *error);

#endif
