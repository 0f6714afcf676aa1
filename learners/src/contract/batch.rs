//! What an `ask` gives: points, and the reason if there are too few.

/// Points to evaluate, as flat rows, each with the fall in loss that it promises. Reuse it, and `ask` does not
/// allocate.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Batch {
    points: Vec<f64>,
    improvements: Vec<f64>,
}

impl Batch {
    /// An empty batch.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a point. All points of a batch have the same number of inputs.
    #[inline]
    pub fn push(&mut self, point: &[f64], improvement: f64) {
        debug_assert_eq!(self.points.len(), point.len() * self.len());
        self.points.extend_from_slice(point);
        self.improvements.push(improvement);
    }

    /// Removes all points and keeps the memory.
    #[inline]
    pub fn clear(&mut self) {
        self.points.clear();
        self.improvements.clear();
    }

    /// The number of points.
    #[inline]
    pub fn len(&self) -> usize {
        self.improvements.len()
    }

    /// Whether there is no point.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.improvements.is_empty()
    }

    /// The point in place `row`. Panics if there is none.
    #[inline]
    pub fn point(&self, row: usize) -> &[f64] {
        let inputs = self.inputs();
        &self.points[row * inputs..][..inputs]
    }

    /// The points, one by one.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[f64]> + DoubleEndedIterator {
        self.points.chunks_exact(self.inputs())
    }

    /// The points, row after row.
    #[inline]
    pub fn points(&self) -> &[f64] {
        &self.points
    }

    /// For each point, the priority by which learners are compared. Never NaN.
    #[inline]
    pub fn improvements(&self) -> &[f64] {
        &self.improvements
    }

    #[inline]
    fn inputs(&self) -> usize {
        self.points.len().checked_div(self.len()).unwrap_or(1)
    }
}

/// Whether an `ask` was met, and if not, why.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Supply {
    /// The batch has as many points as were wanted.
    Full,
    /// There are no more points until a pending one is told or cancelled.
    Waiting,
    /// The learner needs no more results.
    Finished(Finish),
}

/// Why a learner needs no more results.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Finish {
    /// Its tolerance is met.
    Converged,
    /// Its list of points, or its plan, is done.
    Complete,
    /// Its own budget is spent, short of its tolerance.
    Budget,
    /// The minimum spacing or the precision of `f64` leaves no new point.
    Exhausted,
    /// Rounding errors put its tolerance out of reach.
    Roundoff,
    /// The integral diverges.
    Divergent,
    /// The results show that the problem cannot be solved as posed. The text gives the cause and the remedy.
    Failed(String),
}
