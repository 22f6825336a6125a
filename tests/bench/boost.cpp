/* Times Boost.Polygon's Voronoi graph of disjoint segments, whose coordinates are whole numbers.
 * Usage: bench_boost FILE */
#include "input.h"

#include <boost/polygon/voronoi.hpp>

#include <cstdlib>

int main(int argc, char **argv) {
    if (argc != 2) {
        return EXIT_FAILURE;
    }
    const bench_input input = bench_read(argv[1]);
    boost::polygon::default_voronoi_builder builder;
    for (size_t i = 0; i < input.count; i++) {
        const double *v = bench_site(&input, i);
        builder.insert_segment(static_cast<int>(v[0]), static_cast<int>(v[1]),
                               static_cast<int>(v[2]), static_cast<int>(v[3]));
    }
    std::free(input.values);

    const double start = bench_seconds();
    boost::polygon::voronoi_diagram<double> diagram;
    builder.construct(&diagram);
    bench_report(bench_seconds() - start, diagram.num_cells());
    return EXIT_SUCCESS;
}
