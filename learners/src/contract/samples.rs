//! Evaluated points as a table.

use super::{TellError, make_room};

/// Points and their values in the order told, as flat rows with named columns.
#[derive(Clone, Debug, PartialEq)]
pub struct Samples {
    input_names: Vec<String>,
    output_names: Vec<String>,
    points: Vec<f64>,
    values: Vec<f64>,
    /// Kept, because a division costs as much as the rest of a `tell`'s bookkeeping.
    rows: usize,
}

impl Samples {
    /// An empty table. Panics unless there is at least one input and one output.
    pub fn new(input_names: Vec<String>, output_names: Vec<String>) -> Self {
        assert!(!input_names.is_empty() && !output_names.is_empty(), "a table needs an input and an output");
        Self { input_names, output_names, points: Vec::new(), values: Vec::new(), rows: 0 }
    }

    /// Names for `count` columns: `stem` alone for one, else `stem1`, `stem2` and so on.
    pub fn numbered(stem: &str, count: usize) -> Vec<String> {
        if count == 1 { vec![stem.to_owned()] } else { (1..=count).map(|column| format!("{stem}{column}")).collect() }
    }

    /// The same rows under other column names.
    ///
    /// Errors: the number of names differs from the number of columns.
    pub fn with_names(self, input_names: Vec<String>, output_names: Vec<String>) -> Result<Self, TellError> {
        self.check_widths(input_names.len(), output_names.len())?;
        Ok(Self { input_names, output_names, ..self })
    }

    /// Adds a row.
    ///
    /// Errors: the point or the value has the wrong length.
    #[inline]
    pub fn push(&mut self, point: &[f64], value: &[f64]) -> Result<(), TellError> {
        self.check_widths(point.len(), value.len())?;
        make_room(&mut self.points, point.len());
        make_room(&mut self.values, value.len());
        self.points.extend_from_slice(point);
        self.values.extend_from_slice(value);
        self.rows += 1;
        Ok(())
    }

    /// Removes all rows and keeps the columns.
    pub fn clear(&mut self) {
        self.points.clear();
        self.values.clear();
        self.rows = 0;
    }

    /// The number of rows.
    #[inline]
    pub fn len(&self) -> usize {
        self.rows
    }

    /// Whether there is no row.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.points.is_empty()
    }

    /// The number of columns of a point.
    #[inline]
    pub fn inputs(&self) -> usize {
        self.input_names.len()
    }

    /// The number of columns of a value.
    #[inline]
    pub fn outputs(&self) -> usize {
        self.output_names.len()
    }

    /// The names of a point's columns.
    pub fn input_names(&self) -> &[String] {
        &self.input_names
    }

    /// The names of a value's columns.
    pub fn output_names(&self) -> &[String] {
        &self.output_names
    }

    /// All points, row after row.
    #[inline]
    pub fn points(&self) -> &[f64] {
        &self.points
    }

    /// All values, row after row.
    #[inline]
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The point in `row`. Panics if there is none.
    #[inline]
    pub fn point(&self, row: usize) -> &[f64] {
        &self.points[row * self.inputs()..][..self.inputs()]
    }

    /// The value in `row`. Panics if there is none.
    #[inline]
    pub fn value(&self, row: usize) -> &[f64] {
        &self.values[row * self.outputs()..][..self.outputs()]
    }

    /// Each point with its value.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&[f64], &[f64])> + DoubleEndedIterator {
        self.points.chunks_exact(self.inputs()).zip(self.values.chunks_exact(self.outputs()))
    }

    /// The number of rows with a NaN or an infinity in their value.
    pub fn non_finite(&self) -> usize {
        self.iter().filter(|(_, value)| !value.iter().all(|component| component.is_finite())).count()
    }

    #[inline]
    pub(super) fn check_widths(&self, inputs: usize, outputs: usize) -> Result<(), TellError> {
        if inputs != self.inputs() {
            return Err(TellError::Inputs { expected: self.inputs(), found: inputs });
        }
        if outputs != self.outputs() {
            return Err(TellError::Outputs { expected: self.outputs(), found: outputs });
        }
        Ok(())
    }
}
