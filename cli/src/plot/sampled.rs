//! A sampled function: its curve, its map, or slices through it.

use sondage_learners::{Interpolant, Interpolation, Learner, Learner1D, LearnerND};

use super::curves::{self, Pen};
use super::draw::{Field, Layer, Mark, NOT_FINITE, Panel, Point, Ruler};
use super::map;
use super::plane::Plane;
use super::sketch::Sketch;
use super::uniform::Uniform;
use crate::error::{Error, Result};

/// The interpolated points along a cut.
const CUT_POINTS: usize = 2000;
/// The pixels on the side of a lone map. Several maps share about twice as many pixels.
const MAP_SIDE: f64 = 900.0;
const ADAPTIVE: &str = "adaptive";

pub fn line(learner: &mut Learner1D, sketch: &Sketch) -> Result<Vec<Panel>> {
    let x = Ruler::new(&sketch.inputs[0], learner.axes()[0]);
    let grid = uniform(learner, |_, _| true, sketch)?;
    let other = grid.map(|grid| (grid.title(), curves::sorted(&grid.data, 0, sketch)));
    Ok(curves_beside(&x, &curves::sorted(learner.data(), 0, sketch), other, Pen::Both, sketch))
}

pub fn mesh(learner: &mut LearnerND, sketch: &Sketch) -> Result<Vec<Panel>> {
    let planes = Plane::chosen(learner.axes(), sketch)?;
    let grid = uniform(learner, |learner, point| learner.contains(point), sketch)?;
    let mut scene = Scene { learner, grid, sketch };
    let [x, y] = planes[0].free[..] else {
        return Ok(planes.iter().map(|plane| scene.cuts(plane)).collect::<Result<Vec<_>>>()?.concat());
    };
    let maps = (sketch.learners * planes.len()).min(super::MAX_PANELS) as f64;
    let side = (MAP_SIDE * (2.0 / maps).sqrt().min(1.0) / (sketch.inputs.len() - 1) as f64).max(200.0) as usize;
    // So many values at each pixel must still fit in memory.
    let side = side.min((2e7 / scene.learner.data().outputs() as f64).sqrt() as usize).max(2);
    let mut by_value = vec![Vec::new(); sketch.values_apart().len()];
    for plane in &planes {
        by_value.iter_mut().zip(scene.maps(plane, [x, y], side)?).for_each(|(all, own)| all.extend(own));
    }
    Ok(by_value.into_iter().flatten().collect())
}

fn uniform<L: Learner + Interpolant>(
    learner: &mut L,
    contains: impl Fn(&L, &[f64]) -> bool,
    sketch: &Sketch,
) -> Result<Option<Uniform>> {
    let like = sketch.choices.compare.then(|| learner.data().clone());
    like.map(|like| Uniform::new(learner, &like, contains)).transpose().map_err(Error::input)
}

/// The panels of `own`, each followed by that of the uniform grid's curves on the same scale.
fn curves_beside(
    x: &Ruler,
    own: &[Vec<Point>],
    other: Option<(String, Vec<Vec<Point>>)>,
    pen: Pen,
    sketch: &Sketch,
) -> Vec<Panel> {
    let Some((title, other)) = other else { return curves::panels(x, own, pen, sketch) };
    let pair = |group: &Vec<usize>| {
        let [own, other] = [own, &other].map(|curves| curves::panel(x, curves, group, pen, sketch));
        let other = Panel { y: own.y.clone(), ..other };
        [own.titled(ADAPTIVE), other.titled(&title)]
    };
    curves::groups(own, sketch).iter().flat_map(pair).collect()
}

struct Scene<'a> {
    learner: &'a mut LearnerND,
    grid: Option<Uniform>,
    sketch: &'a Sketch<'a>,
}

/// Interpolated values, row after row, and whether each row is shown at all.
struct Reading {
    values: Vec<f64>,
    shown: Vec<bool>,
}

impl Reading {
    fn column(&self, column: usize) -> impl Iterator<Item = Option<f64>> {
        let rows = self.values.chunks_exact(self.values.len() / self.shown.len());
        rows.zip(&self.shown).map(move |(row, shown)| shown.then_some(row[column]))
    }
}

impl Scene<'_> {
    fn ruler(&self, input: usize) -> Ruler {
        Ruler::new(&self.sketch.inputs[input], self.learner.axes()[input])
    }

    /// What the learner makes of `points`, and then the uniform grid if there is one.
    fn read(&mut self, points: &[f64]) -> Result<Vec<Reading>> {
        let method = if self.sketch.choices.smooth { Interpolation::Smooth } else { Interpolation::Linear };
        let values = self.learner.interpolate(points, method).map_err(Error::input)?;
        let data = self.learner.data();
        // Without a bad sample, a NaN is only a place that the samples do not reach yet.
        let has_bad_samples = data.non_finite() > 0;
        let rows = points.chunks_exact(data.inputs()).zip(values.chunks_exact(data.outputs()));
        let shown: Vec<bool> = rows
            .map(|(point, value)| {
                value.iter().any(|value| !value.is_nan()) || has_bad_samples && self.learner.contains(point)
            })
            .collect();
        let other = self.grid.as_ref().map(|grid| Reading { values: grid.interpolate(points), shown: shown.clone() });
        Ok([Reading { values, shown }].into_iter().chain(other).collect())
    }

    fn cuts(&mut self, plane: &Plane) -> Result<Vec<Panel>> {
        let (input, sketch) = (plane.free[0], self.sketch);
        let points = plane.pixels(self.learner.axes(), CUT_POINTS);
        let curves = |reading: &Reading| -> Vec<Vec<Point>> {
            let places = || points.chunks_exact(plane.held.len()).map(|point| point[input]);
            let curve =
                |column| places().zip(reading.column(column)).filter_map(|(x, value)| Some([x, value?])).collect();
            sketch.values.iter().map(|&(column, _)| curve(column)).collect()
        };
        let readings = self.read(&points)?;
        let other = self.grid.as_ref().map(|grid| (grid.title(), curves(&readings[1])));
        let panels = curves_beside(&self.ruler(input), &curves(&readings[0]), other, Pen::Line, sketch);
        Ok(panels.into_iter().map(|panel| panel.titled(plane.title(sketch.inputs))).collect())
    }

    /// For each value, its map and then that of the uniform grid.
    fn maps(&mut self, plane: &Plane, free: [usize; 2], side: usize) -> Result<Vec<Vec<Panel>>> {
        let readings = self.read(&plane.pixels(self.learner.axes(), side))?;
        let (sketch, rulers, data) = (self.sketch, free.map(|input| self.ruler(input)), self.learner.data());
        let near = |points: &mut dyn Iterator<Item = &[f64]>| -> Mark {
            let near = points.filter(|point| plane.is_near(self.learner.axes(), point));
            Mark::Dots(near.map(|point| free.map(|input| point[input])).collect())
        };
        // Each overlay is a name, a mark and an opacity.
        let dots =
            |points: &mut dyn Iterator<Item = &[f64]>| sketch.choices.dots.then(|| ("samples", near(points), 0.7));
        let wires = |edges: &dyn Fn() -> Vec<[Point; 2]>| {
            sketch.choices.mesh.then(|| ("mesh", Mark::Segments(edges(), 0.5), 0.35))
        };
        let own = [wires(&|| edges(self.learner, free)), dots(&mut data.iter().map(|(point, _)| point))];
        let mut sides = vec![(if self.grid.is_some() { ADAPTIVE } else { "" }.to_owned(), own)];
        sides.extend(
            self.grid.as_ref().map(|grid| (grid.title(), [wires(&|| grid.edges(free)), dots(&mut grid.nodes())])),
        );

        let maps = |&(column, name): &(usize, &str)| {
            // All slices share the scale of the whole sample.
            let shade = sketch.shade(name, data.iter().map(|(_, value)| value[column]));
            // The cells around a bad sample can be smaller than a pixel, so the sample itself is marked too.
            let mut bad = data.iter().filter(|(_, value)| !value[column].is_finite()).map(|(point, _)| point);
            let mut bad = (data.inputs() == 2).then(|| Layer::new("", near(&mut bad), NOT_FINITE));
            let mut maps = Vec::new();
            for (reading, (title, overlays)) in readings.iter().zip(&sides) {
                let field = Field { side, values: reading.column(column).collect() };
                let ink = map::ink(&field, &shade);
                let overlays = overlays
                    .iter()
                    .flatten()
                    .map(|(name, mark, opacity)| Layer::new(*name, mark.clone(), ink.faded(*opacity)));
                let panel =
                    map::panel(&rulers, &shade, field, bad.take().into_iter().chain(overlays).collect(), sketch);
                maps.push(panel.titled(title).titled(plane.title(sketch.inputs)));
            }
            maps
        };
        Ok(sketch.values_apart().iter().map(maps).collect())
    }
}

/// Each edge of a mesh of triangles, once.
fn edges(learner: &LearnerND, free: [usize; 2]) -> Vec<[Point; 2]> {
    let cells = learner.cells();
    let sides = cells.chunks_exact(3).flat_map(|cell| [[cell[0], cell[1]], [cell[1], cell[2]], [cell[2], cell[0]]]);
    let mut sides: Vec<[usize; 2]> = sides.map(|[a, b]| [a.min(b), a.max(b)]).collect();
    sides.sort_unstable();
    sides.dedup();
    sides.into_iter().map(|ends| ends.map(|row| free.map(|input| learner.data().point(row)[input]))).collect()
}
