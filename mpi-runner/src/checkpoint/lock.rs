//! One writer for each checkpoint.
//!
//! The system's lock ends with its process, so a kill leaves nothing that blocks. Some cluster file systems have no
//! locks, or only within a node. So the holder also keeps rewriting the lock file, and others look for that pulse.

use std::fs::{self, File};
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use super::CheckpointError;
use super::files::Files;

const PULSE: Duration = Duration::from_millis(500);
/// A holder that has missed this much of its pulse is dead.
const SILENCE: Duration = Duration::from_secs(3);
/// A killed process keeps its locks for the moment that it takes to die.
const DYING: Duration = Duration::from_millis(500);

/// Does `work` at intervals on another thread, until it is dropped.
#[derive(Debug)]
pub(super) struct Repeater(Option<(Sender<()>, JoinHandle<()>)>);

impl Repeater {
    pub fn start(interval: Duration, mut work: impl FnMut() + Send + 'static) -> io::Result<Self> {
        let (alive, dropped) = channel();
        let thread = std::thread::Builder::new().spawn(move || {
            while dropped.recv_timeout(interval) == Err(RecvTimeoutError::Timeout) {
                work();
            }
        })?;
        Ok(Self(Some((alive, thread))))
    }
}

impl Drop for Repeater {
    fn drop(&mut self) {
        if let Some((alive, thread)) = self.0.take() {
            drop(alive);
            let _ = thread.join();
        }
    }
}

#[derive(Debug)]
pub(super) struct Lock {
    path: PathBuf,
    /// Owns the locked file.
    _pulse: Repeater,
}

impl Lock {
    pub fn take(files: &Files) -> Result<Self, CheckpointError> {
        let path = files.lock();
        let failed = || CheckpointError::io("write", &files.name);
        let in_use = || CheckpointError::InUse { path: files.name.clone(), holder: holder(&path) };
        let started = Instant::now();
        loop {
            let file = File::options().write(true).create(true).truncate(false).open(&path).map_err(failed())?;
            let locked = control(&file, libc::F_OFD_SETLK);
            if locked.as_ref().is_err_and(|error| matches!(error.raw_os_error(), Some(libc::EAGAIN | libc::EACCES))) {
                if started.elapsed() > DYING {
                    return Err(in_use());
                }
                std::thread::sleep(DYING / 25);
                continue;
            }
            // The last holder may have removed the file between our opening and locking it.
            let inode = file.metadata().map_err(failed())?.ino();
            if !fs::metadata(&path).is_ok_and(|named| named.ino() == inode) {
                continue;
            }
            if needs_pulse(&path, locked.is_ok()) && has_pulse(&path) {
                return Err(in_use());
            }
            return Self::hold(file, path.clone()).inspect_err(|_| drop(fs::remove_file(&path))).map_err(failed());
        }
    }

    fn hold(file: File, path: PathBuf) -> io::Result<Self> {
        file.set_len(0)?;
        let holder = format!("process {} on {}", std::process::id(), host());
        let mut beats = 0_u64;
        let mut beat = move |file: &File| {
            beats += 1;
            file.write_all_at(format!("{holder}\n{beats}\n").as_bytes(), 0)
        };
        beat(&file)?;
        // Other hosts see a write once it is flushed. If the disk is full, the journal reports it.
        let pulse = Repeater::start(PULSE, move || drop(beat(&file).and_then(|()| file.sync_data())))?;
        Ok(Self { path, _pulse: pulse })
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}

/// Whether a run holds the lock. It takes no lock itself, and never waits.
pub(super) fn is_held(files: &Files) -> bool {
    let path = files.lock();
    let Ok(file) = File::open(&path) else { return false };
    let is_locked = control(&file, libc::F_OFD_GETLK);
    let age = || file.metadata().and_then(|file| file.modified()).map(|time| time.elapsed().unwrap_or_default());
    matches!(is_locked, Ok(true)) || (needs_pulse(&path, is_locked.is_ok()) && age().is_ok_and(|age| age < 3 * SILENCE))
}

fn holder(path: &Path) -> String {
    fs::read_to_string(path).unwrap_or_default().lines().next().unwrap_or_default().to_owned()
}

/// Whether the file names a holder of which the system's lock may know nothing.
fn needs_pulse(path: &Path, locks_work: bool) -> bool {
    holder(path).split_once(" on ").is_some_and(|(_, its_host)| !locks_work || its_host != host())
}

fn has_pulse(path: &Path) -> bool {
    let (started, first) = (Instant::now(), fs::read(path).ok());
    while started.elapsed() < SILENCE {
        std::thread::sleep(PULSE / 5);
        if fs::read(path).ok() != first {
            return true;
        }
    }
    false
}

/// Takes or tests a write lock on the whole file. A test gives whether another holds one.
///
/// These locks belong to the open file, so unlike POSIX ones they also hold between threads, and unlike `flock` they
/// can be tested without being taken.
#[allow(unsafe_code)]
fn control(file: &File, command: libc::c_int) -> io::Result<bool> {
    // SAFETY: `flock` holds only integers, and zeros mean the whole file.
    let mut range: libc::flock = unsafe { std::mem::zeroed() };
    range.l_type = libc::F_WRLCK as _;
    // SAFETY: the descriptor is open, and both commands take a pointer to one `flock`.
    match unsafe { libc::fcntl(file.as_raw_fd(), command, &raw mut range) } {
        -1 => Err(io::Error::last_os_error()),
        _ => Ok(range.l_type != libc::F_UNLCK as libc::c_short),
    }
}

#[allow(unsafe_code)]
fn host() -> String {
    let mut name = [0_u8; 256];
    // SAFETY: the buffer is as long as stated.
    unsafe { libc::gethostname(name.as_mut_ptr().cast(), name.len()) };
    String::from_utf8_lossy(name.split(|&byte| byte == 0).next().unwrap_or_default()).into_owned()
}
