#include "input.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

bench_input bench_read(const char *path) {
    FILE *file = fopen(path, "rb");
    double head[2];
    if (file && fread(head, sizeof *head, 2, file) == 2) {
        bench_input input = {(size_t)head[0], (size_t)head[1], NULL};
        const size_t total = (2 * input.points_per_site + 1) * input.count;
        input.values = malloc(total * sizeof *input.values);
        if (input.values && fread(input.values, sizeof *input.values, total, file) == total) {
            (void)fclose(file);
            return input;
        }
    }
    (void)fprintf(stderr, "cannot read %s\n", path);
    exit(EXIT_FAILURE);
}

const double *bench_site(const bench_input *input, size_t index) {
    return input->values + (2 * input->points_per_site + 1) * index;
}

double bench_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void bench_report(double seconds, size_t size) {
    printf("{\"seconds\": %.9f, \"size\": %zu}\n", seconds, size);
}
