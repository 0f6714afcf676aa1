//! Sampling in 2 to 8 dimensions, on one Delaunay mesh.
