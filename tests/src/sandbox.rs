//! A fresh folder in which to run the binary and read its files.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

use crate::{Outcome, Running, binary, python};

/// A temporary working folder. Command lines are split into words as a shell would.
pub struct Sandbox(TempDir);

/// A checkpoint as h5py reads it.
#[derive(Debug, PartialEq)]
pub struct Checkpoint {
    /// The rows of `/points`.
    pub points: Vec<Vec<f64>>,
    /// The rows of `/values`.
    pub values: Vec<Vec<f64>>,
}

impl Default for Sandbox {
    fn default() -> Self {
        Self(TempDir::new().expect("a temporary folder"))
    }
}

impl Sandbox {
    /// An empty folder.
    pub fn new() -> Self {
        Self::default()
    }

    /// The path of a file in it.
    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Writes a file.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    /// The bytes of a file.
    #[track_caller]
    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// Any program, set to run here, and allowed to start MPI as root and on more ranks than cores.
    pub fn program(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).envs([
            ("OMPI_ALLOW_RUN_AS_ROOT", "1"),
            ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"),
            ("OMPI_MCA_rmaps_base_oversubscribe", "1"),
            ("PRTE_MCA_rmaps_default_mapping_policy", ":oversubscribe"),
            // Shared memory and loopback only.
            ("OMPI_MCA_pml", "ob1"),
            ("OMPI_MCA_btl", "^tcp,openib,uct,ofi"),
            ("OMPI_MCA_oob_tcp_if_include", "127.0.0.0/8"),
        ]);
        command
    }

    /// `sondage` with these arguments, under `mpirun` unless `ranks` is 0.
    pub fn command(&self, ranks: usize, arguments: &str) -> Command {
        let mut command = if ranks == 0 { self.program(binary()) } else { self.program("mpirun") };
        if ranks > 0 {
            command.arg("-n").arg(ranks.to_string()).arg(binary());
        }
        command.args(shlex::split(arguments).expect("balanced quotes"));
        command
    }

    /// Starts [`Sandbox::command`].
    pub fn start(&self, ranks: usize, arguments: &str) -> Running {
        Running::start(&mut self.command(ranks, arguments))
    }

    /// Runs `sondage` with no launcher.
    #[track_caller]
    pub fn run(&self, arguments: &str) -> Outcome {
        self.start(0, arguments).finish()
    }

    /// Runs `sondage` under `mpirun`.
    #[track_caller]
    pub fn mpirun(&self, ranks: usize, arguments: &str) -> Outcome {
        self.start(ranks, arguments).finish()
    }

    /// Runs Python code, which must succeed.
    #[track_caller]
    pub fn python(&self, code: &str) -> Outcome {
        Running::start(self.program(python()).args(["-c", code])).finish().ok()
    }

    /// Reads a checkpoint with h5py.
    #[track_caller]
    pub fn checkpoint(&self, name: &str) -> Checkpoint {
        let code = format!(
            "import h5py, json\nf = h5py.File({name:?}, 'r')\n\
             assert f['points'].dtype == f['values'].dtype == 'float64'\n\
             print(json.dumps([f[key][...].view('u8').tolist() for key in ('points', 'values')]))"
        );
        let tables: [Vec<Vec<u64>>; 2] = serde_json::from_str(&self.python(&code).stdout).unwrap();
        let floats = |row: Vec<u64>| row.into_iter().map(f64::from_bits).collect();
        let [points, values] = tables.map(|table| table.into_iter().map(floats).collect());
        Checkpoint { points, values }
    }
}
