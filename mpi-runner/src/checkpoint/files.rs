//! The names of a checkpoint's files, and the atomic replacement of one.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

#[derive(Clone, Debug)]
pub(super) struct Files {
    /// As the user gave it, for messages.
    pub name: PathBuf,
    /// With links resolved, so that all names of one file share its lock, and a link is not replaced.
    pub main: PathBuf,
}

impl Files {
    pub fn new(name: &Path) -> Self {
        let mut main = std::path::absolute(name).unwrap_or_else(|_| name.to_owned());
        // `canonicalize` would fail on a link to a file that does not exist yet. The bound ends a cycle.
        for _ in 0..40 {
            let Ok(target) = fs::read_link(&main) else { break };
            main = main.with_file_name("").join(target);
        }
        Self { name: name.to_owned(), main }
    }

    pub fn beside(&self, suffix: &str) -> PathBuf {
        let mut path = self.main.clone().into_os_string();
        path.push(format!(".{suffix}"));
        path.into()
    }

    pub fn journal(&self) -> PathBuf {
        self.beside("journal")
    }

    pub fn lock(&self) -> PathBuf {
        self.beside("lock")
    }

    /// After a failure or a crash at any moment, the main file has either its old contents or all of `parts`.
    pub fn replace(&self, parts: &[&[u8]]) -> io::Result<()> {
        let draft = self.beside("tmp");
        let write = || {
            // A kill may have left one.
            let _ = fs::remove_file(&draft);
            let mut file = File::create_new(&draft)?;
            if let Ok(old) = fs::metadata(&self.main) {
                // Some file systems have no permissions.
                let _ = file.set_permissions(old.permissions());
            }
            parts.iter().try_for_each(|part| file.write_all(part))?;
            file.sync_all()?;
            fs::rename(&draft, &self.main)
        };
        write().inspect_err(|_| drop(fs::remove_file(&draft)))
    }

    /// Removes the journal, once the main file that has taken in its records is sure to keep its name.
    pub fn remove_journal(&self) -> io::Result<()> {
        if !self.journal().exists() {
            return Ok(());
        }
        self.sync_directory();
        fs::remove_file(self.journal())
    }

    /// Makes a new name survive a power cut, where the file system allows it.
    pub fn sync_directory(&self) {
        let _ = File::open(self.main.with_file_name("")).and_then(|directory| directory.sync_all());
    }
}
