//! Exact incremental Delaunay triangulation.
