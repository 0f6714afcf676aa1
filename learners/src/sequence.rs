//! A fixed list of points.
