//! Builds and runs the peers' programs, and keeps the table of results.

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use serde_json::{Value, json};

/// A result, or why the comparison cannot go on.
pub type Outcome<T> = Result<T, Box<dyn Error>>;

/// One run of the comparison.
pub struct Bench {
    root: PathBuf,
    prefixes: Vec<String>,
    rows: Vec<Value>,
}

impl Bench {
    /// Prepares to measure the rows whose names begin with one of `prefixes`, or all rows if there is none.
    pub fn new(prefixes: Vec<String>) -> Outcome<Self> {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").canonicalize()?;
        fs::create_dir_all(root.join("target/peers"))?;
        println!("| name | peer | ours (s) | peer (s) | ratio |\n|---|---|---|---|---|");
        Ok(Self { root, prefixes, rows: Vec::new() })
    }

    /// Whether the row `name` is to be measured.
    pub fn wants(&self, name: &str) -> bool {
        self.prefixes.is_empty() || self.prefixes.iter().any(|prefix| name.starts_with(prefix))
    }

    /// A path in the project.
    pub fn path(&self, relative: &str) -> PathBuf {
        self.root.join(relative)
    }

    /// A path for inputs, outputs and compiled peers.
    pub fn scratch(&self, name: &str) -> PathBuf {
        self.root.join("target/peers").join(name)
    }

    /// The Python interpreter that has the peers: `$PEERS_PYTHON`, or the one that `make bench-peers` sets up.
    pub fn interpreter(&self) -> PathBuf {
        std::env::var_os("PEERS_PYTHON").map_or_else(|| self.path("target/peers-venv/bin/python"), PathBuf::from)
    }

    /// A command that runs `benches/peers/<script>` on one thread.
    pub fn python(&self, script: &str) -> Command {
        let mut command = Command::new(self.interpreter());
        command.arg(self.path("benches/peers").join(script));
        command.envs([("OMP_NUM_THREADS", "1"), ("OPENBLAS_NUM_THREADS", "1")]);
        // These would hold NumPy to kernels for an older CPU.
        command.env_remove("OPENBLAS_CORETYPE").env_remove("OPENBLAS_L2_SIZE");
        command
    }

    /// Compiles `benches/peers/<source>` for this CPU, unless that is done, and gives the program's path.
    pub fn compile(&self, source: &str, flags: &[&str]) -> Outcome<PathBuf> {
        let program = self.scratch(source).with_extension("");
        let source = self.path("benches/peers").join(source);
        let modified = |path: &Path| fs::metadata(path).and_then(|file| file.modified()).ok();
        if modified(&program) < modified(&source) {
            let mut compiler = Command::new("g++");
            compiler.args(["-std=c++17", "-O3", "-march=native", "-DNDEBUG", "-o"]).arg(&program).arg(&source);
            if !compiler.args(flags).status()?.success() {
                return Err(format!("cannot compile {}", source.display()).into());
            }
        }
        Ok(program)
    }

    /// Adds a row to the table, and prints it.
    pub fn record(&mut self, name: &str, peer: &str, ours_seconds: f64, peer_seconds: f64) {
        let ratio = peer_seconds / ours_seconds;
        println!("| {name} | {peer} | {ours_seconds:.3e} | {peer_seconds:.3e} | {ratio:.2} |");
        self.rows.push(json!({
            "name": name, "peer": peer, "ours_seconds": ours_seconds, "peer_seconds": peer_seconds, "ratio": ratio,
        }));
    }

    /// Writes the table to `target/peers.json`.
    pub fn save(&self) -> Outcome<()> {
        Ok(fs::write(self.path("target/peers.json"), serde_json::to_string_pretty(&self.rows)?)?)
    }
}

/// Runs a peer's program and reads the JSON that it prints.
pub fn json_output(command: &mut Command) -> Outcome<Value> {
    let output = command.stderr(Stdio::inherit()).output().map_err(|error| format!("{command:?}: {error}"))?;
    if !output.status.success() {
        return Err(format!("{command:?} ended with {}", output.status).into());
    }
    Ok(serde_json::from_slice(&output.stdout)?)
}

/// What `work` returns, and the seconds that it took.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    let result = work();
    (result, start.elapsed().as_secs_f64())
}
