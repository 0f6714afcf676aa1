//! Sampling in one dimension.
