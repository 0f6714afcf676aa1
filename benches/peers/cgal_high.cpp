// CGAL's Delaunay triangulation in 4 to 6 dimensions. Usage: cgal_high DIM bulk POINTS
#include <CGAL/Delaunay_triangulation.h>
#include <CGAL/Epick_d.h>

#include <string>

#include "cgal_input.hpp"

// A dimension fixed at compile time and a range insertion are CGAL's fastest way.
template <int dim>
void triangulate(const std::vector<double>& x) {
    using Mesh = CGAL::Delaunay_triangulation<CGAL::Epick_d<CGAL::Dimension_tag<dim>>>;
    std::vector<typename Mesh::Point> points;
    for (auto row = x.begin(); row != x.end(); row += dim) points.emplace_back(row, row + dim);
    Mesh mesh(dim);
    const double seconds = seconds_of([&] { mesh.insert(points.begin(), points.end()); });
    Fingerprint fingerprint;
    for (auto cell = mesh.finite_full_cells_begin(); cell != mesh.finite_full_cells_end(); ++cell) {
        fingerprint.add(*cell, dim);
    }
    fingerprint.print(seconds);
}

int main(int argc, char** argv) {
    if (argc != 4 || std::string(argv[2]) != "bulk") return 2;
    const auto x = read_coordinates(argv[3]);
    switch (std::stoi(argv[1])) {
        case 4: triangulate<4>(x); break;
        case 5: triangulate<5>(x); break;
        case 6: triangulate<6>(x); break;
        default: return 2;
    }
}
