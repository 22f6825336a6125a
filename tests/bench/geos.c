/* Times GEOS from a multipoint to its Voronoi polygons. Usage: bench_geos FILE */
#include "input.h"

#include <geos_c.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    if (argc != 2) {
        return EXIT_FAILURE;
    }
    const bench_input input = bench_read(argv[1]);
    GEOSGeometry **points = malloc(input.count * sizeof(GEOSGeometry *));
    if (!points) {
        return EXIT_FAILURE;
    }
    initGEOS(NULL, NULL);
    for (size_t i = 0; i < input.count; i++) {
        points[i] = GEOSGeom_createPointFromXY(bench_site(&input, i)[0], bench_site(&input, i)[1]);
    }
    GEOSGeometry *sites = GEOSGeom_createCollection(GEOS_MULTIPOINT, points, (unsigned)input.count);
    free((void *)points);
    free(input.values);

    const double start = bench_seconds();
    const GEOSGeometry *cells = GEOSVoronoiDiagram(sites, NULL, 0, 0);
    if (!cells) {
        return EXIT_FAILURE;
    }
    bench_report(bench_seconds() - start, (size_t)GEOSGetNumGeometries(cells));
    return EXIT_SUCCESS;
}
