/* Times CGAL's graphs at their best: range insertion, filtered traits, the Apollonius hierarchy.
 * Usage: bench_cgal FILE delaunay|regular|apollonius|segments */
#include "input.h"

#include <CGAL/Apollonius_graph_filtered_traits_2.h>
#include <CGAL/Apollonius_graph_hierarchy_2.h>
#include <CGAL/Delaunay_triangulation_2.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Regular_triangulation_2.h>
#include <CGAL/Segment_Delaunay_graph_2.h>
#include <CGAL/Segment_Delaunay_graph_filtered_traits_2.h>
#include <CGAL/Simple_cartesian.h>

#include <cstdlib>
#include <string>
#include <vector>

namespace {

using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
using Plain = CGAL::Simple_cartesian<double>;
using Apollonius =
    CGAL::Apollonius_graph_hierarchy_2<CGAL::Apollonius_graph_filtered_traits_2<Plain>>;
using Segments = CGAL::Segment_Delaunay_graph_2<
    CGAL::Segment_Delaunay_graph_filtered_traits_without_intersections_2<
        Plain, CGAL::Field_with_sqrt_tag>>;

template <typename Graph, typename Make, typename Insert>
void time_graph(const char *path, Make make, Insert insert) {
    const bench_input input = bench_read(path);
    std::vector<decltype(make(input.values))> sites;
    sites.reserve(input.count);
    for (size_t i = 0; i < input.count; i++) {
        sites.push_back(make(bench_site(&input, i)));
    }
    std::free(input.values);

    const double start = bench_seconds();
    Graph graph;
    insert(graph, sites.begin(), sites.end());
    bench_report(bench_seconds() - start, graph.number_of_vertices());
}

bool time_named(const char *path, const std::string &name) {
    const auto insert = [](auto &graph, auto first, auto last) { graph.insert(first, last); };
    if (name == "delaunay") {
        time_graph<CGAL::Delaunay_triangulation_2<Kernel>>(
            path, [](const double *v) { return Kernel::Point_2(v[0], v[1]); }, insert);
    } else if (name == "regular") {
        time_graph<CGAL::Regular_triangulation_2<Kernel>>(
            path,
            [](const double *v) {
                return Kernel::Weighted_point_2({v[0], v[1]}, v[2] * v[2]);
            },
            insert);
    } else if (name == "apollonius") {
        time_graph<Apollonius>(
            path,
            [](const double *v) {
                return Apollonius::Site_2({v[0], v[1]}, v[2]);
            },
            insert);
    } else if (name == "segments") {
        time_graph<Segments>(
            path,
            [](const double *v) {
                return Plain::Segment_2({v[0], v[1]}, {v[2], v[3]});
            },
            [](auto &graph, auto first, auto last) { graph.insert_segments(first, last); });
    } else {
        return false;
    }
    return true;
}

} // namespace

int main(int argc, char **argv) try {
    return argc == 3 && time_named(argv[1], argv[2]) ? EXIT_SUCCESS : EXIT_FAILURE;
} catch (const std::exception &) {
    return EXIT_FAILURE;
}
