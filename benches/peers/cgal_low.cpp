// CGAL's Delaunay triangulations in 2 and 3 dimensions. Usage: cgal_low DIM bulk|incremental POINTS
#include <CGAL/Delaunay_triangulation_2.h>
#include <CGAL/Delaunay_triangulation_3.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Triangulation_hierarchy_2.h>

#include <string>

#include "cgal_input.hpp"

using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
using HierarchyVertex = CGAL::Triangulation_hierarchy_vertex_base_2<CGAL::Triangulation_vertex_base_2<Kernel>>;
using Hierarchy = CGAL::Triangulation_hierarchy_2<
    CGAL::Delaunay_triangulation_2<Kernel, CGAL::Triangulation_data_structure_2<HierarchyVertex>>>;

template <class Mesh, class Insert>
void plane(const std::vector<double>& x, Insert insert) {
    std::vector<Kernel::Point_2> points;
    for (size_t i = 0; i < x.size(); i += 2) points.emplace_back(x[i], x[i + 1]);
    Mesh mesh;
    const double seconds = seconds_of([&] { insert(mesh, points); });
    Fingerprint fingerprint;
    for (auto face : mesh.finite_face_handles()) fingerprint.add(*face, 2);
    fingerprint.print(seconds);
}

void space(const std::vector<double>& x) {
    std::vector<Kernel::Point_3> points;
    for (size_t i = 0; i < x.size(); i += 3) points.emplace_back(x[i], x[i + 1], x[i + 2]);
    CGAL::Delaunay_triangulation_3<Kernel> mesh;
    const double seconds = seconds_of([&] { mesh.insert(points.begin(), points.end()); });
    Fingerprint fingerprint;
    for (auto cell : mesh.finite_cell_handles()) fingerprint.add(*cell, 3);
    fingerprint.print(seconds);
}

int main(int argc, char** argv) {
    if (argc != 4) return 2;
    const std::string job = std::string(argv[1]) + " " + argv[2];
    const auto x = read_coordinates(argv[3]);
    // Inserting a range sorts it in space first, which is CGAL's fastest way.
    const auto at_once = [](auto& mesh, const auto& points) { mesh.insert(points.begin(), points.end()); };
    const auto one_by_one = [](auto& mesh, const auto& points) {
        for (const auto& point : points) mesh.insert(point);
    };
    if (job == "2 bulk") {
        plane<CGAL::Delaunay_triangulation_2<Kernel>>(x, at_once);
    } else if (job == "2 incremental") {
        plane<Hierarchy>(x, one_by_one);
    } else if (job == "3 bulk") {
        space(x);
    } else {
        return 2;
    }
}
