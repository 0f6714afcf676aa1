//! The file that a command writes: whole or not at all, and never over another unasked.

use std::fs::Permissions;
use std::io::{self, BufWriter, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

/// `--out` and `--force`.
#[derive(Debug, clap::Args)]
pub struct Destination {
    /// The file to write; its extension chooses the format
    #[arg(long, value_name = "FILE")]
    pub out: PathBuf,
    /// Replace that file if it exists
    #[arg(long)]
    force: bool,
}

impl Destination {
    /// The extension in lower case, or nothing.
    pub fn extension(&self) -> String {
        self.out.extension().unwrap_or_default().to_string_lossy().to_lowercase()
    }

    /// Refuses what [`Destination::write`] would, before any work is spent.
    pub fn check(&self) -> Result<()> {
        if !self.folder().is_dir() {
            return Err(Error::input(format!("cannot write {}: its folder does not exist", self.out.display())));
        }
        if !self.force && self.out.symlink_metadata().is_ok() { Err(self.taken()) } else { Ok(()) }
    }

    /// Lets `contents` fill a temporary file, which then takes the name.
    pub fn write(&self, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        self.check()?;
        let attempt = || -> io::Result<()> {
            // As for any new file, the umask decides who may read it.
            let mut builder = tempfile::Builder::new();
            let file = builder.permissions(Permissions::from_mode(0o666)).tempfile_in(self.folder())?;
            let mut out = BufWriter::new(file);
            contents(&mut out)?;
            let file = out.into_inner()?;
            if self.force {
                file.persist(&self.out)?
            } else {
                file.persist_noclobber(&self.out)?
            };
            Ok(())
        };
        attempt().map_err(|error| match error.kind() {
            io::ErrorKind::AlreadyExists => self.taken(),
            _ => Error::failed(format!("cannot write {}: {error}", self.out.display())),
        })
    }

    fn folder(&self) -> &Path {
        self.out.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
    }

    fn taken(&self) -> Error {
        Error::input(format!("{} exists; choose another name, or add --force to replace it", self.out.display()))
    }
}
