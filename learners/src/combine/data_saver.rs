//! A learner that keeps more of each result than it steers by.

use std::collections::BTreeMap;

use crate::{Batch, Finish, Learner, Ledger, RestoreError, Samples, State, Supply, TellError};

/// The names in the saved state: the inner learner's group; the attachments' rows, their lengths, and their bytes,
/// eight to a little-endian word and each attachment in words of its own.
const INNER: &str = "inner";
const ROWS: &str = "attachments/rows";
const LENGTHS: &str = "attachments/lengths";
const WORDS: &str = "attachments/words";

/// Stores extra results beside those that steer another learner: more columns of each value, and any bytes.
///
/// A value is the inner learner's components followed by the extra ones. Attachments are saved in the [`State`].
///
/// ```
/// use sondage_learners::{DataSaver, Learner, Learner1D, Learner1DOptions};
///
/// let inner = Learner1D::new(0.0..=1.0, Learner1DOptions::default())?;
/// let mut learner = DataSaver::new(inner, vec!["seconds".into()]);
/// learner.tell_with(&[0.5], &[0.25, 12.0], b"converged in 7 steps")?;
/// assert_eq!(learner.inner().data().values(), [0.25]);
/// assert_eq!(learner.attachment(&[0.5]), Some(&b"converged in 7 steps"[..]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct DataSaver<L> {
    inner: L,
    ledger: Ledger,
    attachments: BTreeMap<usize, Vec<u8>>,
}

impl<L: Learner> DataSaver<L> {
    /// Wraps `inner`, with one extra column for each name, or none. Results that it holds already get NaN there.
    pub fn new(inner: L, extra_names: Vec<String>) -> Self {
        let (data, unknown) = (inner.data(), vec![f64::NAN; extra_names.len()]);
        let mut ledger = Ledger::new(data.input_names().into(), [data.output_names(), &extra_names].concat());
        for (point, value) in data.iter() {
            ledger.record(point, &[value, &unknown].concat()).expect("a learner's rows are valid and distinct");
        }
        for point in inner.ledger().pending_points().chunks_exact(data.inputs()) {
            ledger.reserve(point, 0).expect("a learner's pending points are valid");
        }
        Self { inner, ledger, attachments: BTreeMap::new() }
    }

    /// The learner that steers.
    pub fn inner(&self) -> &L {
        &self.inner
    }

    /// Gives up the learner that steers, and drops the extras.
    pub fn into_inner(self) -> L {
        self.inner
    }

    /// Lends the inner learner to a query that needs `&mut`, such as an interpolation. The query must leave its known
    /// and pending points as they are.
    pub fn query<R>(&mut self, query: impl FnOnce(&mut L) -> R) -> R {
        query(&mut self.inner)
    }

    /// Tells a result, and keeps `attachment` with it. A point keeps its first attachment, as it keeps its first value.
    ///
    /// Errors: as for [`Learner::tell`]; another attachment for the same point is a conflict too.
    pub fn tell_with(&mut self, point: &[f64], value: &[f64], attachment: &[u8]) -> Result<(), TellError> {
        self.tell(point, value)?;
        let row = self.ledger.row(point).expect("the point was just told");
        let kept = self.attachments.entry(row).or_insert_with(|| attachment.to_vec());
        if kept == attachment { Ok(()) } else { Err(TellError::Conflict { row }) }
    }

    /// The bytes that were told with a point.
    pub fn attachment(&self, point: &[f64]) -> Option<&[u8]> {
        self.attachments.get(&self.ledger.row(point)?).map(Vec::as_slice)
    }

    fn load(&mut self, data: &Samples, state: &State) -> Result<(), RestoreError> {
        let mut steering = self.inner.data().clone();
        for (row, (point, value)) in data.iter().enumerate() {
            let pushed =
                self.ledger.record(point, value).and_then(|_| steering.push(point, &value[..steering.outputs()]));
            pushed.map_err(|source| RestoreError::Row { row, source })?;
        }
        self.inner.restore(&steering, &state.group(INNER))?;
        let Ok(rows) = state.integers(ROWS) else { return Ok(()) };
        let damaged = |name: &str| RestoreError::State { name: name.to_owned() };
        let (lengths, mut words) = (state.integers(LENGTHS)?, state.integers(WORDS)?);
        if lengths.len() != rows.len() || rows.iter().any(|&row| row >= self.data().len() as u64) {
            return Err(damaged(ROWS));
        }
        for (&row, &length) in rows.iter().zip(lengths) {
            let own = words.split_off(..length.div_ceil(8) as usize).ok_or_else(|| damaged(WORDS))?;
            let bytes = own.iter().flat_map(|word| word.to_le_bytes()).take(length as usize);
            self.attachments.insert(row as usize, bytes.collect());
        }
        Ok(())
    }
}

impl<L: Learner> Learner for DataSaver<L> {
    fn kind(&self) -> &'static str {
        self.inner.kind()
    }

    fn problem(&self) -> String {
        format!("{}; extra outputs {}", self.inner.problem(), self.data().outputs() - self.inner.data().outputs())
    }

    fn ledger(&self) -> &Ledger {
        &self.ledger
    }

    fn ask(&mut self, wanted: usize, batch: &mut Batch) -> Supply {
        let supply = self.inner.ask(wanted, batch);
        batch.iter().for_each(|point| self.ledger.reserve_new(point, 0));
        supply
    }

    fn peek(&mut self, wanted: usize, batch: &mut Batch) -> Supply {
        self.inner.peek(wanted, batch)
    }

    fn finished(&mut self) -> Option<Finish> {
        self.inner.finished()
    }

    fn tell(&mut self, point: &[f64], value: &[f64]) -> Result<(), TellError> {
        let expected = self.data().outputs();
        if value.len() != expected {
            return Err(TellError::Outputs { expected, found: value.len() });
        }
        self.inner.tell(point, &value[..self.inner.data().outputs()])?;
        self.ledger.record(point, value).map(drop)
    }

    fn tell_pending(&mut self, point: &[f64]) -> Result<(), TellError> {
        self.inner.tell_pending(point)?;
        self.ledger.reserve(point, 0).map(drop)
    }

    fn cancel(&mut self, point: &[f64]) {
        self.inner.cancel(point);
        self.ledger.release(point);
    }

    fn loss(&mut self) -> f64 {
        self.inner.loss()
    }

    fn expected_loss(&mut self) -> f64 {
        self.inner.expected_loss()
    }

    fn estimated_error(&mut self) -> Option<f64> {
        self.inner.estimated_error()
    }

    fn clear(&mut self) {
        self.inner.clear();
        self.ledger.clear();
        self.attachments.clear();
    }

    fn state(&self) -> State {
        let mut state = State::new();
        state.set_group(INNER, self.inner.state());
        if !self.attachments.is_empty() {
            let word = |bytes: &[u8]| bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
            let all = || self.attachments.values();
            state.set_integers(ROWS, self.attachments.keys().map(|&row| row as u64).collect::<Vec<_>>());
            state.set_integers(LENGTHS, all().map(|bytes| bytes.len() as u64).collect::<Vec<_>>());
            state.set_integers(WORDS, all().flat_map(|bytes| bytes.chunks(8).map(word)).collect::<Vec<_>>());
        }
        state
    }

    fn restore(&mut self, data: &Samples, state: &State) -> Result<(), RestoreError> {
        self.clear();
        // Half a load would leave the inner learner at odds with the ledger.
        self.load(data, state).inspect_err(|_| self.clear())
    }
}
