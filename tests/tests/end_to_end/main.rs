//! End-to-end tests: the real binary, the real `mpirun`, and real files read by other people's programs.

mod average;
mod center;
mod cluster;
mod command_line;
mod embedding;
mod every_learner;
mod first_answer;
mod functions;
mod integrate;
mod results;
mod sample;
mod stored;
mod tables;
mod views;
