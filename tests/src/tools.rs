//! Where the programs under test are.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;
use std::thread::sleep;
use std::time::{Duration, Instant};

/// Far beyond what any step takes: it only turns a hang into a failure.
const PATIENCE: Duration = Duration::from_secs(240);

/// A path in the project.
pub fn project(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the tests lie in the project").join(relative)
}

/// The `sondage` binary. The C libraries lie beside it.
pub fn binary() -> &'static Path {
    static BINARY: OnceLock<PathBuf> = OnceLock::new();
    BINARY.get_or_init(|| env::var_os("SONDAGE_BIN").map_or_else(build, PathBuf::from))
}

fn build() -> PathBuf {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args([
        "build",
        "--package",
        "sondage",
        "--package",
        "sondage-capi",
        "--message-format",
        "json-render-diagnostics",
    ]);
    let output = cargo.current_dir(project("")).output().expect("cargo starts");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let messages = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<serde_json::Value>();
    let executables = messages.filter_map(|message| message.ok()?["executable"].as_str().map(PathBuf::from));
    executables.last().expect("cargo names the binary")
}

/// A Python interpreter with h5py, pandas and meshio.
pub fn python() -> PathBuf {
    let own = Some(project("target/venv/bin/python")).filter(|path| path.exists());
    env::var_os("SONDAGE_PYTHON").map(PathBuf::from).or(own).unwrap_or_else(|| "python3".into())
}

/// Waits for `condition`, and fails the test if it never holds.
#[track_caller]
pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < PATIENCE, "gave up waiting until {what}");
        sleep(Duration::from_millis(10));
    }
}
