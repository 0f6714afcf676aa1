//! Plots and the live page.

mod picture;
mod plots;
mod watch;
