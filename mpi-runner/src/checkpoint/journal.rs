//! The append-only record of what has happened since the HDF5 file was written.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::os::unix::fs::FileExt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::files::Files;
use super::lock::Repeater;
use super::snapshot::{Moment, Snapshot, push_rows};
use crate::codec::{Decoder, Encoder};
use crate::{Failure, Status};

/// A process that is killed loses nothing that it has written. This bounds what a power cut takes.
const SYNC_INTERVAL: Duration = Duration::from_millis(500);
/// A record starts with the length and the checksum of its body.
const FRAME_BYTES: usize = 16;

/// A place in one run's journal.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Cursor {
    pub id: u64,
    pub offset: u64,
}

impl Cursor {
    /// It covers the place too, so a record that is valid elsewhere, or in another run's journal, fails here.
    fn checksum(self, body: &[u8]) -> u64 {
        let mut hasher = crc32fast::Hasher::new();
        [&self.id.to_le_bytes(), &self.offset.to_le_bytes(), body].iter().for_each(|part| hasher.update(part));
        hasher.finalize().into()
    }
}

/// All of a record but the learner's new rows.
#[derive(Default)]
pub(super) struct Notes {
    pub spare_points: Vec<f64>,
    pub spare_values: Vec<f64>,
    pub failures: Vec<Failure>,
    pub moments: Vec<Moment>,
    pub end: Option<(Status, String)>,
}

impl Notes {
    pub fn is_empty(&self) -> bool {
        self.spare_points.is_empty() && self.failures.is_empty() && self.moments.is_empty() && self.end.is_none()
    }

    /// Moves the notes into `snapshot`.
    pub fn apply(&mut self, snapshot: &mut Snapshot) -> Option<()> {
        push_rows(&mut snapshot.spare, &self.spare_points, &self.spare_values)?;
        self.spare_points.clear();
        self.spare_values.clear();
        snapshot.failures.append(&mut self.failures);
        self.moments.drain(..).for_each(|moment| moment.add_to(&mut snapshot.history));
        if let Some(end) = self.end.take() {
            (snapshot.status, snapshot.message) = end;
        }
        Some(())
    }

    fn encode(&self, encoder: &mut Encoder) {
        encoder.floats(&self.spare_points).floats(&self.spare_values).count(self.failures.len());
        for failure in &self.failures {
            encoder.floats(&failure.point).text(&failure.message);
        }
        encoder.floats(&self.moments.iter().copied().flat_map(Moment::to_row).collect::<Vec<_>>());
        let (status, message) = self.end.as_ref().map_or(("", ""), |(status, message)| (status.name(), message));
        encoder.text(status).text(message);
    }

    fn decode(decoder: &mut Decoder) -> Option<Self> {
        Some(Self {
            spare_points: decoder.floats()?,
            spare_values: decoder.floats()?,
            failures: decoder.list(|from| Some(Failure { point: from.floats()?, message: from.text()?.to_owned() }))?,
            moments: Moment::from_rows(&decoder.floats()?),
            end: Status::named(decoder.text()?).zip(Some(decoder.text()?.to_owned())),
        })
    }
}

/// Adds to `snapshot` the records that follow it, up to the first bad one. Gives the number of bytes left over.
pub(super) fn replay(mut file: File, snapshot: &mut Snapshot) -> io::Result<usize> {
    let mut bytes = Vec::new();
    file.seek(SeekFrom::Start(snapshot.journal.offset))?;
    file.read_to_end(&mut bytes)?;
    let mut rest = bytes.as_slice();
    while let Some(length) = apply_record(rest, snapshot) {
        snapshot.journal.offset += length as u64;
        rest = &rest[length..];
    }
    Ok(rest.len())
}

fn apply_record(bytes: &[u8], snapshot: &mut Snapshot) -> Option<usize> {
    let mut frame = Decoder(bytes);
    let (length, checksum) = (frame.count()?, frame.word()?);
    let mut body = Decoder(frame.bytes(length).filter(|body| snapshot.journal.checksum(body) == checksum)?);
    let (points, values, mut notes) = (body.floats()?, body.floats()?, Notes::decode(&mut body)?);
    push_rows(&mut snapshot.data, &points, &values)?;
    notes.apply(snapshot)?;
    Some(FRAME_BYTES + length)
}

/// The writing end. A thread of its own waits for the disk.
pub(super) struct Journal {
    shared: Arc<Shared>,
    record: Vec<u8>,
    _syncer: Repeater,
}

struct Shared {
    file: File,
    is_dirty: AtomicBool,
    sync_error: Mutex<Option<io::Error>>,
}

impl Journal {
    pub fn create(files: &Files) -> io::Result<Self> {
        // Unlinked rather than truncated, so that a reader of the old journal keeps its contents.
        files.remove_journal()?;
        let file = File::create_new(files.journal())?;
        let shared = Arc::new(Shared { file, is_dirty: AtomicBool::new(false), sync_error: Mutex::new(None) });
        let (synced, mut unlisted) = (Arc::clone(&shared), Some(files.clone()));
        let syncer = Repeater::start(SYNC_INTERVAL, move || {
            unlisted.take().iter().for_each(Files::sync_directory);
            if synced.is_dirty.swap(false, Ordering::AcqRel)
                && let Err(error) = synced.file.sync_data()
                && let Ok(mut slot) = synced.sync_error.lock()
            {
                *slot = Some(error);
            }
        })?;
        Ok(Self { shared, record: Vec::new(), _syncer: syncer })
    }

    /// Writes one record at `cursor`, and moves that past it.
    pub fn append(&mut self, cursor: &mut Cursor, points: &[f64], values: &[f64], notes: &Notes) -> io::Result<()> {
        self.shared.sync_error.lock().ok().and_then(|mut error| error.take()).map_or(Ok(()), Err)?;
        self.record.clear();
        self.record.resize(FRAME_BYTES, 0);
        notes.encode(Encoder(&mut self.record).floats(points).floats(values));
        let (frame, body) = self.record.split_at_mut(FRAME_BYTES);
        frame.copy_from_slice([body.len() as u64, cursor.checksum(body)].map(u64::to_le_bytes).as_flattened());
        // By position, so that a record that failed halfway is overwritten by the next.
        self.shared.file.write_all_at(&self.record, cursor.offset)?;
        cursor.offset += self.record.len() as u64;
        self.shared.is_dirty.store(true, Ordering::Release);
        Ok(())
    }

    pub fn sync(&self) -> io::Result<()> {
        self.shared.file.sync_data()
    }
}
