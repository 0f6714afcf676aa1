//! The table that an export writes, with the cells that join its rows.

use sondage_learners::Samples;

/// Named columns of numbers, whose rows may be the corners of cells.
#[derive(Debug, Default)]
pub struct Sheet {
    pub(super) names: Vec<String>,
    /// Row after row.
    pub(super) numbers: Vec<f64>,
    /// The columns that place a row in space.
    pub(super) coordinates: Vec<usize>,
    /// Without cells, each row stands alone.
    pub(super) cells: Option<Cells>,
}

#[derive(Debug)]
pub(super) struct Cells {
    pub(super) shape: Shape,
    /// The rows at the corners, cell after cell.
    pub(super) corners: Vec<usize>,
}

/// The kinds of cell, with their numbers in VTK.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Shape {
    Vertex = 1,
    Segment = 3,
    Triangle = 5,
    Rectangle = 9,
    Tetrahedron = 10,
    Cuboid = 12,
}

impl Shape {
    pub(super) fn simplex(dimension: usize) -> Option<Self> {
        [Self::Vertex, Self::Segment, Self::Triangle, Self::Tetrahedron].get(dimension).copied()
    }

    pub(super) fn of_grid(dimension: usize) -> Option<Self> {
        [Self::Vertex, Self::Segment, Self::Rectangle, Self::Cuboid].get(dimension).copied()
    }

    pub(super) fn corners(self) -> usize {
        match self {
            Self::Vertex => 1,
            Self::Segment => 2,
            Self::Triangle => 3,
            Self::Rectangle | Self::Tetrahedron => 4,
            Self::Cuboid => 8,
        }
    }
}

impl Sheet {
    /// Each point with its values.
    pub fn of_samples(data: &Samples) -> Self {
        let mut sheet = Self::new([data.input_names(), data.output_names()].concat(), []);
        data.iter().for_each(|(point, value)| sheet.push(&[point, value]));
        sheet
    }

    pub(super) fn new(names: Vec<String>, coordinates: impl IntoIterator<Item = usize>) -> Self {
        Self { names, coordinates: coordinates.into_iter().collect(), ..Self::default() }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.numbers.is_empty()
    }

    pub(super) fn len(&self) -> usize {
        self.numbers.len() / self.names.len()
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = &[f64]> {
        self.numbers.chunks_exact(self.names.len())
    }

    /// Adds one row, given in pieces.
    pub(super) fn push(&mut self, pieces: &[&[f64]]) {
        pieces.iter().for_each(|piece| self.numbers.extend_from_slice(piece));
        debug_assert_eq!(self.numbers.len() % self.names.len(), 0);
    }

    /// Adds cells whose corners count from the next row to be pushed.
    pub(super) fn connect(&mut self, shape: Shape, corners: impl IntoIterator<Item = usize>) {
        let first = self.len();
        let cells = self.cells.get_or_insert(Cells { shape, corners: Vec::new() });
        cells.corners.extend(corners.into_iter().map(|corner| first + corner));
    }
}
