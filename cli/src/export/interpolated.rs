//! Sheets of values between the samples: on a grid, or at the points of a table.

use std::path::Path;

use sondage_learners::{Interpolant, Interpolation};

use super::selection::{Selection, label_values};
use super::sheet::{Shape, Sheet};
use crate::error::{Error, Result};
use crate::model::Part;
use crate::slice;
use crate::table::{Columns, Fault, Table, TableError};
use crate::text::{self, Exact};

/// A sheet is held in memory, and this many numbers take 2 GiB.
const MAX_GRID_NUMBERS: f64 = (1 << 28) as f64;

/// The values of `--method`.
#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum Scheme {
    /// Of higher order where the function is smooth, without ringing at jumps
    Smooth,
    /// Linear on each interval or cell
    Linear,
}

impl Scheme {
    fn apply(self, part: &mut Part, points: &[f64]) -> Result<Vec<f64>> {
        let method = match self {
            Self::Smooth => Interpolation::Smooth,
            Self::Linear => Interpolation::Linear,
        };
        interpolant(part)?.interpolate(points, method).map_err(Error::input)
    }
}

fn interpolant(part: &mut Part) -> Result<&mut dyn Interpolant> {
    part.method.interpolant().ok_or_else(|| {
        Error::input(
            "only results of `sample`, and of `average` with a --var, can be interpolated; export the points instead",
        )
    })
}

impl Selection<'_> {
    /// `nodes` values along each axis that is not held, the last axis varying fastest. With `as_mesh`, cells join them.
    pub fn grid(&mut self, nodes: usize, scheme: Scheme, as_mesh: bool) -> Result<Sheet> {
        let fixed = self.fixed()?;
        let free: Vec<usize> = (0..fixed.len()).filter(|&axis| fixed[axis].is_none()).collect();
        let shape = Shape::of_grid(free.len()).filter(|_| as_mesh);
        if as_mesh && shape.is_none() {
            return Err(Error::input(
                "a grid in a .vtu file has at most three dimensions; hold variables with --slice NAME=V",
            ));
        }
        let mut sheet = self.sheet_of_values(free.clone());
        let rows = (nodes as f64).powi(free.len() as i32) * self.parts.len() as f64;
        if rows * sheet.names.len() as f64 > MAX_GRID_NUMBERS {
            return Err(Error::input(format!(
                "--grid {nodes} gives {rows:.1e} rows, over the limit of 2^28 numbers; use fewer nodes, or hold variables with --slice NAME=V"
            )));
        }
        for part in &mut self.parts {
            let points = interpolant(part)?.grid(nodes, &fixed).map_err(Error::input)?;
            let (values, labels) = (scheme.apply(part, &points)?, label_values(part));
            if let Some(shape) = shape {
                sheet.connect(shape, grid_cells(nodes, free.len()));
            }
            for (point, value) in points.chunks_exact(fixed.len()).zip(values.chunks_exact(self.steering.len())) {
                sheet.push(&[point, &labels, value]);
            }
        }
        Ok(sheet)
    }

    /// The values at each row of the table at `path`, and the number of them that are NaN. A row gives one line for
    /// each learner that has its parameters, so for all if it has none.
    pub fn at(&mut self, path: &Path, scheme: Scheme) -> Result<(Sheet, usize)> {
        let fixed = self.fixed()?;
        let free: Vec<String> =
            self.axes.iter().zip(&fixed).filter(|(_, held)| held.is_none()).map(|(name, _)| name.clone()).collect();
        if free.is_empty() {
            return Err(Error::input("--slice holds every variable; leave at least one to the table"));
        }
        let table = read_points(path, &free, &self.labels).map_err(Error::input)?;
        let mut sheet = self.sheet_of_values(Vec::new());
        let mut answers = Vec::new();
        for part in &mut self.parts {
            let is_own = |row: &[f64]| {
                let mut given = table.names.iter().zip(row).skip(free.len());
                given.all(|(name, value)| part.labels.iter().any(|label| (&label.0, &label.1) == (name, value)))
            };
            let (mut rows, mut points) = (Vec::new(), Vec::new());
            for (index, row) in table.rows().enumerate().filter(|(_, row)| is_own(row)) {
                let mut given = row.iter().copied();
                rows.push(index);
                points.extend(fixed.iter().filter_map(|held| held.or_else(|| given.next())));
            }
            answers.push((rows, scheme.apply(part, &points)?, points, label_values(part)));
        }
        let (mut unknown, inputs, outputs) = (0, fixed.len(), self.steering.len());
        for (index, row) in table.rows().enumerate() {
            let before = sheet.len();
            for (rows, values, points, labels) in &answers {
                if let Ok(place) = rows.binary_search(&index) {
                    let value = &values[place * outputs..][..outputs];
                    unknown += usize::from(value.iter().any(|component| component.is_nan()));
                    sheet.push(&[&points[place * inputs..][..inputs], labels, value]);
                }
            }
            if sheet.len() == before {
                let given = table
                    .names
                    .iter()
                    .zip(row)
                    .skip(free.len())
                    .map(|(name, &value)| format!("{name} = {}", Exact(value)));
                return Err(Error::input(format!(
                    "{}, line {}: no chosen learner has {}; `sondage info` lists the parameters",
                    path.display(),
                    table.lines[index],
                    given.collect::<Vec<_>>().join(", ")
                )));
            }
        }
        Ok((sheet, unknown))
    }

    fn fixed(&mut self) -> Result<Vec<Option<f64>>> {
        slice::fixed(self.slices, &self.axes, interpolant(&mut self.parts[0])?.axes())
    }

    fn sheet_of_values(&self, coordinates: Vec<usize>) -> Sheet {
        Sheet::new([&self.axes, &self.labels, self.steering].concat(), coordinates)
    }
}

/// The columns `axes`, then those of `labels` that the table has.
fn read_points(path: &Path, axes: &[String], labels: &[String]) -> std::result::Result<Table, TableError> {
    let text = text::read(path)?;
    let mut wanted = [axes, labels].concat();
    loop {
        let outcome = Table::parse(&text, path, Columns::Named(&wanted));
        let Err(TableError::Content { fault, .. }) = &outcome else { return outcome };
        match fault {
            Fault::MissingColumn { name, .. } if labels.contains(name) => wanted.retain(|wanted| wanted != name),
            Fault::Headerless { .. } if wanted.len() > axes.len() => wanted.truncate(axes.len()),
            _ => return outcome,
        }
    }
}

/// The corners of each cell of a grid, in VTK's order: counter-clockwise around the bottom, then around the top.
fn grid_cells(nodes: usize, dimension: usize) -> impl Iterator<Item = usize> {
    const CORNERS: [[usize; 3]; 8] =
        [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]];
    let strides: Vec<usize> = (0..dimension as u32).rev().map(|power| nodes.pow(power)).collect();
    let offset = |corner: &[usize; 3]| corner.iter().zip(&strides).map(|(step, stride)| step * stride).sum();
    let offsets: Vec<usize> = CORNERS[..1 << dimension].iter().map(offset).collect();
    let origins = (0..nodes.pow(dimension as u32))
        .filter(move |node| strides.iter().all(|stride| node / stride % nodes + 1 < nodes));
    origins.flat_map(move |origin| offsets.clone().into_iter().map(move |offset| origin + offset))
}
