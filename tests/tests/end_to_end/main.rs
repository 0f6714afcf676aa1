//! End-to-end tests: the real binary, the real `mpirun`, and real files read by other people's programs.

mod cluster;
mod functions;
mod results;
mod tables;
mod views;
