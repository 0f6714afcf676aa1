//! The learners of a result that `--slice` picks, and the sheets of what they know.

use sondage_learners::Samples;

use super::sheet::{Shape, Sheet};
use crate::error::{Error, Result};
use crate::messages::warn;
use crate::model::{Method, Part};
use crate::slice::{self, Slice};
use crate::stored::Stored;

/// Part of a result. Sheets hold one learner after the other, and tell them apart by their parameters' columns.
pub struct Selection<'a> {
    pub(super) data: &'a Samples,
    pub(super) slices: &'a [Slice],
    /// At least one, and all of one kind.
    pub(super) parts: Vec<Part>,
    /// The names of the variables.
    pub(super) axes: Vec<String>,
    /// The names of the parameters that tell the parts apart. They are the last inputs.
    pub(super) labels: Vec<String>,
    /// The names of the values that the learners see. They are the first outputs.
    pub(super) steering: &'a [String],
}

impl<'a> Selection<'a> {
    pub fn new(stored: &'a Stored, slices: &'a [Slice]) -> Result<Self> {
        stored.snapshot.warnings.iter().for_each(warn);
        let mut parts = stored.parts()?;
        let axes: Vec<String> = parts[0].vars.iter().map(|var| var.name.clone()).collect();
        slice::check(slices, &axes, &parts.iter().map(|part| &part.labels[..]).collect::<Vec<_>>())?;
        parts.retain(|part| slice::keeps(slices, &part.labels));
        let data = &stored.snapshot.data;
        let labels = parts[0].labels.iter().map(|(name, _)| name.clone()).collect();
        let steering = &data.output_names()[..parts[0].method.learner().data().outputs()];
        Ok(Self { data, slices, parts, axes, labels, steering })
    }

    /// The evaluated points with all their values, in the order told.
    pub fn points(&self) -> Result<Sheet> {
        let mut sheet = self.sheet_of_points()?;
        let chosen: Vec<Vec<f64>> = self.parts.iter().map(label_values).collect();
        for (point, value) in self.data.iter() {
            if chosen.iter().any(|labels| point.ends_with(labels)) {
                sheet.push(&[point, value]);
            }
        }
        Ok(sheet)
    }

    /// The evaluated points, joined by the cells of their mesh if they have one in up to three dimensions.
    pub fn mesh(&mut self) -> Result<Sheet> {
        let mut sheet = self.sheet_of_points()?;
        for part in &mut self.parts {
            match (&part.method, Shape::simplex(self.axes.len())) {
                (Method::Line(_) | Method::Integral(_), _) => {
                    let x = part.method.learner().data().points();
                    let mut order: Vec<usize> = (0..x.len()).collect();
                    order.sort_by(|&left, &right| x[left].total_cmp(&x[right]));
                    sheet.connect(Shape::Segment, order.windows(2).flatten().copied());
                }
                (Method::Mesh(mesh), Some(shape)) => sheet.connect(shape, mesh.cells()),
                _ => {}
            }
            let labels = label_values(part);
            self.data
                .iter()
                .filter(|(point, _)| point.ends_with(&labels))
                .for_each(|(point, value)| sheet.push(&[point, value]));
        }
        Ok(sheet)
    }

    /// The isoline or isosurface on which the output `value` (by default the first) is `level`. With `as_mesh` the
    /// facets are cells; otherwise each has a row for each corner, and its number in a last column.
    pub fn level(&mut self, value: Option<&str>, level: f64, as_mesh: bool) -> Result<Sheet> {
        self.refuse_held_axes()?;
        let component = value.map_or(Some(0), |value| self.steering.iter().position(|name| name == value));
        let component =
            component.ok_or_else(|| Error::input(format!("--value must be one of {}", self.steering.join(", "))))?;
        let dimension = self.axes.len();
        let facet = if as_mesh { vec![] } else { vec!["facet".to_owned()] };
        let mut sheet = Sheet::new(
            [&self.axes, &self.labels, &self.steering[component..=component], &facet].concat(),
            0..dimension,
        );
        let mut refusal = None;
        for part in &mut self.parts {
            let labels = label_values(part);
            let (Method::Mesh(mesh), Some(shape), 2 | 3) =
                (&mut part.method, Shape::simplex(dimension.saturating_sub(1)), dimension)
            else {
                return Err(Error::input("--level needs a result of `sample` with two or three variables"));
            };
            // Some learners may never reach the level.
            let Ok(set) = mesh.level_set(component, level).map_err(|error| refusal = Some(error)) else { continue };
            if as_mesh {
                sheet.connect(shape, set.facets().iter().copied());
                set.points().chunks_exact(dimension).for_each(|point| sheet.push(&[point, &labels, &[level]]));
            } else {
                for corner in set.facets() {
                    let facet = (sheet.len() / dimension) as f64;
                    sheet.push(&[&set.points()[corner * dimension..][..dimension], &labels, &[level, facet]]);
                }
            }
        }
        refusal.filter(|_| sheet.is_empty()).map_or(Ok(sheet), |error| Err(Error::input(format!("--level: {error}"))))
    }

    /// For each place on a mean curve, the statistics of its samples.
    pub fn means(&mut self) -> Result<Sheet> {
        self.refuse_held_axes()?;
        let statistics = ["mean", "std", "standard_error", "samples"].map(String::from);
        let mut sheet = Sheet::new([&self.axes, &self.labels, &statistics[..]].concat(), [0]);
        for part in &mut self.parts {
            let labels = label_values(part);
            let Method::MeanCurve(curve) = &mut part.method else {
                return Err(Error::input(
                    "--means needs a result of `average` with a --var; `sondage info` shows a single mean",
                ));
            };
            let means = curve.means();
            sheet.connect(Shape::Segment, (1..means.len()).flat_map(|next| [next - 1, next]));
            for at in means {
                sheet.push(&[&[at.x], &labels, &[at.mean, at.std, at.standard_error, at.samples as f64]]);
            }
        }
        Ok(sheet)
    }

    /// Its coordinates are the axes or, where there are none, the first inputs.
    fn sheet_of_points(&self) -> Result<Sheet> {
        self.refuse_held_axes()?;
        let inputs = self.data.input_names();
        let own = 0..inputs.len() - self.labels.len();
        let coordinates = own.filter(|&input| self.axes.is_empty() || self.axes.contains(&inputs[input]));
        Ok(Sheet::new([inputs, self.data.output_names()].concat(), coordinates))
    }

    fn refuse_held_axes(&self) -> Result<()> {
        match self.slices.iter().find(|slice| self.axes.contains(&slice.name)) {
            Some(slice) => {
                Err(Error::input(format!("{slice}: only a grid can be cut at a variable's value; use --grid N")))
            }
            None => Ok(()),
        }
    }
}

pub(super) fn label_values(part: &Part) -> Vec<f64> {
    part.labels.iter().map(|(_, value)| *value).collect()
}
