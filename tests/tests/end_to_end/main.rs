//! End-to-end tests: the real binary, the real `mpirun`, and real files read by other people's programs.

mod average;
mod center;
mod cluster;
mod command_line;
mod embedding;
mod every_learner;
mod functions;
mod integrate;
mod results;
mod sample;
mod tables;
mod views;
