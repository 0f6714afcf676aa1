//! The harness of the end-to-end tests: it runs the real binary, alone or under `mpirun`, in a fresh folder.
//!
//! `SONDAGE_BIN` names the binary (default: cargo builds it), and `SONDAGE_PYTHON` a Python with h5py, pandas and
//! meshio (default: the one that `make test` sets up).

mod outcome;
mod sandbox;
mod tools;

pub use outcome::{Outcome, Running};
pub use sandbox::{Checkpoint, Sandbox};
pub use tools::{binary, project, python, wait_until};
