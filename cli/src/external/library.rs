//! `--lib`: a C function in a shared library, called with a batch.
#![allow(unsafe_code)]

use std::ffi::c_int;
use std::path::{Path, PathBuf};

use sondage_runner::Task;

use super::{ExternalError, host};

/// A larger count is more likely a symbol of another type.
pub(super) const MAX_OUTPUTS: c_int = 1 << 16;

/// `int f(size_t count, size_t inputs, const double *points, size_t outputs, double *values)`, which returns 0.
type Entry = unsafe extern "C" fn(usize, usize, *const f64, usize, *mut f64) -> c_int;

pub(super) struct Library {
    entry: Entry,
    symbol: String,
    inputs: usize,
    /// The library's `const int SYMBOL_outputs`.
    declared: Option<usize>,
}

impl Library {
    pub fn load(given: &str, inputs: usize) -> Result<Self, ExternalError> {
        let parts = given.rsplit_once(':').filter(|(file, symbol)| !file.is_empty() && !symbol.is_empty());
        let (file, symbol) = parts.ok_or_else(|| ExternalError::LibraryForm { given: given.into() })?;
        // The loader would not look for a bare name in this folder.
        let path = if !file.contains('/') && Path::new(file).exists() {
            Path::new(".").join(file)
        } else {
            PathBuf::from(file)
        };
        host::prepare();
        // SAFETY: running the library's code is what the user asks for.
        let library = unsafe { libloading::Library::new(&path) }
            .map_err(|cause| ExternalError::Load { path: path.clone(), cause })?;
        // It is never unloaded: a call that timed out, or a thread of its own, may still be running in it.
        let library = Box::leak(Box::new(library));
        // SAFETY: the documented interface gives the symbol this type.
        let entry = unsafe { library.get::<Entry>(symbol.as_bytes()) }
            .map_err(|_| ExternalError::NoSymbol { path, symbol: symbol.into() })?;
        // SAFETY: the documented interface makes this symbol an int, if it exists.
        let count = unsafe {
            library
                .get::<*const c_int>(format!("{symbol}_outputs").as_bytes())
                .ok()
                .and_then(|count| count.as_ref().copied())
        };
        if let Some(count) = count.filter(|count| !(1..=MAX_OUTPUTS).contains(count)) {
            return Err(ExternalError::Outputs { symbol: symbol.into(), count });
        }
        Ok(Self { entry: *entry, symbol: symbol.into(), inputs, declared: count.map(|count| count as usize) })
    }

    pub fn evaluate(&self, point: &[f64], outputs: Option<usize>) -> Result<Vec<f64>, String> {
        let mut values = vec![f64::NAN; outputs.or(self.declared).unwrap_or(1)];
        self.call(1, point, &mut values).map(|()| values)
    }

    /// A batch that fails is repeated point by point, to find which are to blame.
    pub fn evaluate_batch(&self, task: &mut Task) {
        let (count, outputs) = (task.len(), task.outputs());
        let (points, values) = task.rows_mut();
        if count == 0 || (count > 1 && self.call(count, points, values).is_ok()) {
            return;
        }
        for row in 0..count {
            let (points, values) = task.rows_mut();
            let value = &mut values[row * outputs..][..outputs];
            value.fill(f64::NAN);
            if let Err(message) = self.call(1, &points[row * self.inputs..][..self.inputs], value) {
                task.fail(row, message);
            }
        }
    }

    fn call(&self, count: usize, points: &[f64], values: &mut [f64]) -> Result<(), String> {
        let (symbol, outputs) = (&self.symbol, values.len() / count);
        assert_eq!(points.len(), count * self.inputs);
        if let Some(declared) = self.declared.filter(|&declared| declared != outputs) {
            return Err(format!("`{symbol}_outputs` is {declared}, but the run has {outputs} outputs; name as many"));
        }
        // SAFETY: both buffers have the sizes passed, and the interface demands that the function keeps to them and
        // can be called from several threads.
        match host::calling(|| unsafe {
            (self.entry)(count, self.inputs, points.as_ptr(), outputs, values.as_mut_ptr())
        }) {
            0 => Ok(()),
            status => Err(format!("`{symbol}` returned {status} instead of 0")),
        }
    }
}
