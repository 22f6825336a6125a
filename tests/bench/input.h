/* The file that every timed program reads: the number of points per site and the number of sites,
 * then for each site its points and one weight. All are doubles. */
#ifndef BENCH_INPUT_H
#define BENCH_INPUT_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct bench_input {
    size_t points_per_site, count;
    double *values;
} bench_input;

/* Exits if the file cannot be read. The caller frees `values`. */
bench_input bench_read(const char *path);

/* x and y of each point, then the weight. */
const double *bench_site(const bench_input *input, size_t index);

double bench_seconds(void);

/* Prints the line of JSON that the driver reads. `size` counts what was built. */
void bench_report(double seconds, size_t size);

#ifdef __cplusplus
}
#endif

#endif
