//! Means of noisy functions.
