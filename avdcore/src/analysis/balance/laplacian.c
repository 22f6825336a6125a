/* Conjugate gradients, preconditioned by a Gauss-Seidel sweep each way. */
#include "analysis/balance/laplacian.h"

#include "base/array.h"
#include "base/ids.h"

#include <string.h>

/* The share of the residual that may be left. Newton's steps need no more. */
#define ACCURACY 3e-3
#define MOST_STEPS 20000

typedef struct solver {
    const avd_laplacian *matrix;
    double *inverse; /* of the diagonal */
    double *residual, *smoothed, *direction, *image;
} solver;

static double dot(const double *a, const double *b, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += a[i] * b[i];
    }
    return sum;
}

static void multiply(const solver *s) {
    const avd_laplacian *m = s->matrix;
    memset(s->image, 0, m->size * sizeof *s->image);
    for (const avd_conductance *c = m->links; c < m->links + m->link_count; c++) {
        const double flow = c->weight * (s->direction[c->low] - s->direction[c->high]);
        s->image[c->low] += flow;
        s->image[c->high] -= flow;
    }
}

static void smooth(const solver *s) {
    const avd_laplacian *m = s->matrix;
    double *z = s->smoothed;
    for (size_t i = 0; i < m->size; i++) {
        z[i] = s->residual[i] * s->inverse[i];
    }
    for (const avd_conductance *c = m->links; c < m->links + m->link_count; c++) {
        z[c->high] += c->weight * s->inverse[c->high] * z[c->low];
    }
    for (size_t k = m->link_count; k-- > 0;) {
        const avd_conductance *c = &m->links[k];
        z[c->low] += c->weight * s->inverse[c->low] * z[c->high];
    }
}

static void prepare(const solver *s, const double *wanted, avd_id *parents) {
    const avd_laplacian *m = s->matrix;
    double *sums = s->image, *counts = s->smoothed;
    for (avd_id i = 0; i < m->size; i++) {
        parents[i] = i;
    }
    for (const avd_conductance *c = m->links; c < m->links + m->link_count; c++) {
        s->inverse[c->low] += c->weight;
        s->inverse[c->high] += c->weight;
        if (c->weight > 0) {
            const avd_id root = avd_ids_root(parents, c->low);
            parents[avd_ids_root(parents, c->high)] = root;
        }
    }
    for (avd_id i = 0; i < m->size; i++) {
        sums[avd_ids_root(parents, i)] += wanted[i];
        counts[avd_ids_root(parents, i)]++;
    }
    for (avd_id i = 0; i < m->size; i++) {
        const avd_id root = avd_ids_root(parents, i);
        s->residual[i] = wanted[i] - sums[root] / counts[root];
        s->inverse[i] = s->inverse[i] > 0 ? 1 / s->inverse[i] : 0;
    }
}

static bool iterate(const solver *s, double *x, avd_monitor *monitor) {
    const size_t n = s->matrix->size;
    const double enough = ACCURACY * ACCURACY * dot(s->residual, s->residual, n);
    double energy = 1;
    for (int step = 0; step < MOST_STEPS && dot(s->residual, s->residual, n) > enough; step++) {
        smooth(s);
        const double before = energy;
        energy = dot(s->residual, s->smoothed, n);
        for (size_t i = 0; i < n; i++) {
            s->direction[i] = s->smoothed[i] + energy / before * s->direction[i];
        }
        multiply(s);
        const double curvature = dot(s->direction, s->image, n);
        if (!(curvature > 0 && energy > 0)) {
            break;
        }
        for (size_t i = 0; i < n; i++) {
            x[i] += energy / curvature * s->direction[i];
            s->residual[i] -= energy / curvature * s->image[i];
        }
        if (step % 16 == 0 && !avd_monitor_continue(monitor, 0, 0)) {
            return false;
        }
    }
    return true;
}

avd_status avd_laplacian_solve(const avd_laplacian *matrix, const double *wanted, double *x,
                               avd_monitor *monitor) {
    const size_t n = matrix->size;
    double *room = calloc(5 * n, sizeof *room);
    avd_id *parents = avd_allocate(n, sizeof *parents);
    avd_status status = AVD_ERROR_MEMORY;
    if (room && parents) {
        const solver s = {matrix, room, room + n, room + 2 * n, room + 3 * n, room + 4 * n};
        memset(x, 0, n * sizeof *x);
        prepare(&s, wanted, parents);
        status = iterate(&s, x, monitor) ? AVD_OK : AVD_ERROR_CANCELLED;
    }
    free(room);
    free(parents);
    return status;
}
