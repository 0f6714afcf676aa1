//! Plots and the live page.
