// What the CGAL programs share: reading the points, timing, and the fingerprint of a set of cells.
#pragma once

#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <fstream>
#include <vector>

// The doubles of a file, in the machine's byte order.
inline std::vector<double> read_coordinates(const char* path) {
    std::ifstream file(path, std::ios::binary | std::ios::ate);
    file.exceptions(std::ios::failbit);
    std::vector<double> coordinates(file.tellg() / sizeof(double));
    file.seekg(0).read(reinterpret_cast<char*>(coordinates.data()), coordinates.size() * sizeof(double));
    return coordinates;
}

template <class Work>
double seconds_of(Work work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

// The same sum as Fingerprint in src/peers/delaunay.rs.
class Fingerprint {
    uint64_t cells = 0, sum = 0;

    static uint64_t mix(uint64_t bits) {
        bits = (bits ^ bits >> 32) * 0x9e3779b97f4a7c15;
        return (bits ^ bits >> 29) * 0xbf58476d1ce4e5b9;
    }

public:
    template <class Cell>
    void add(const Cell& cell, int dim) {
        uint64_t of_cell = 0;
        for (int corner = 0; corner <= dim; ++corner) {
            uint64_t of_point = 1;
            for (int axis = 0; axis < dim; ++axis) {
                const double x = cell.vertex(corner)->point()[axis];
                uint64_t bits;
                std::memcpy(&bits, &x, sizeof bits);
                of_point = mix(of_point + bits);
            }
            of_cell += of_point;
        }
        ++cells;
        sum += mix(of_cell);
    }

    void print(double seconds) const {
        std::printf("{\"seconds\": %.9g, \"cells\": %llu, \"sum\": %llu}\n", seconds,
                    static_cast<unsigned long long>(cells), static_cast<unsigned long long>(sum));
    }
};
