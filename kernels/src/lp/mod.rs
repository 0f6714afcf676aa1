//! Lp-ball sampling and covariance updates.
