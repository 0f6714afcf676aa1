//! The offers of a cell, under any loss but `error`.
//!
//! A cell's first offer is its own point. If pending points take that, the cell is halved along its longest edge, again
//! and again, and the pieces share its loss. They are numbered as in a binary heap, so none is ever stored.

use std::fmt;
use std::sync::Arc;

use sondage_kernels::delaunay::{CellId, VertexId};

use super::cell::{CellLoss, CellReach, MeshCell};
use super::geometry::with_dimension;
use super::offer::{Detour, Offer, Scene, key, priority, urgent};
use super::sample::Sample;
use super::shape::{Shape, ShapeRule, longest_edge};
use super::star::Star;

/// The factor on the loss of a cell between finite values and others, and of one with no finite value.
const BORDER_WEIGHT: f64 = 2.0;
const VOID_WEIGHT: f64 = 0.25;
/// A pending point takes an offer if it is within this share of the squared distance to the piece's nearest corner.
const TAKEN_SQ: f64 = 0.5;

#[derive(Clone)]
pub(super) struct ByCell {
    pub loss: Arc<dyn CellLoss>,
    pub reach: CellReach,
    pub falls_with_range: bool,
    pub rule: ShapeRule,
    /// Shapes are judged on the graph of the function, where steep edges are long.
    pub anisotropic: bool,
}

impl fmt::Debug for ByCell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ByCell").field("reach", &self.reach).field("rule", &self.rule).finish_non_exhaustive()
    }
}

/// Working memory for one site at a time.
#[derive(Clone, Debug, Default)]
pub(super) struct Workspace {
    pub star: Star,
    cell: MeshCell,
    piece: MeshCell,
}

impl ByCell {
    #[inline]
    pub fn bound(&self, scene: Scene, cell: CellId, work: &mut Workspace) -> Option<u64> {
        let sample = scene.sample;
        (sample.mesh.contains_cell(cell) && !sample.lies_in_hull(sample.mesh.cell_vertices(cell))).then(|| {
            let priority = self.priority(sample, cell, work);
            key(oversize(scene, &work.cell).map_or(priority, urgent), cell_salt(sample, cell))
        })
    }

    pub fn offer(&self, scene: Scene, cell: CellId, detour: Option<Detour>, work: &mut Workspace) -> Option<Offer> {
        let (sample, dimension) = (scene.sample, scene.sample.dimension());
        let origin = (sample.mesh.cell_vertices(cell)[0], cell);
        let (whole, oversize) = (self.priority(sample, cell, work), oversize(scene, &work.cell));
        let anisotropic = self.anisotropic && oversize.is_none();
        let shape = Shape { rule: oversize.is_none().then_some(self.rule), anisotropic };
        let offer = |priority, salt, spot| Some(Offer { key: key(priority, salt), priority, spot: Some(spot), origin });
        let (spot, clear_sq) = shape.spot(scene, &work.cell, origin.0)?;
        let first = offer(oversize.map_or(whole, urgent), cell_salt(sample, cell), spot);
        let Some(mut detour) = detour else { return first };
        let reach_sq = |clear_sq: f64| (TAKEN_SQ * clear_sq).max(scene.spacing.min * scene.spacing.min);
        if *detour.step == 0 && detour.obstacle(&spot.place, reach_sq(clear_sq), 0).is_none() {
            return first;
        }
        *detour.step = (*detour.step).max(1);
        let longest = longest_edge(&work.cell, dimension).0.sqrt();
        loop {
            let number = detour.step.checked_add(1)?;
            let (depth, dimension) = (number.ilog2(), dimension as u32);
            let size = longest / f64::from(1_u32 << (depth / dimension));
            if size < 2.0 * scene.finest() {
                return None;
            }
            shape.cut(&work.cell, number, &mut work.piece);
            if let Some((spot, clear_sq)) = shape.spot(scene, &work.piece, origin.0)
                && detour.obstacle(&spot.place, reach_sq(clear_sq), number - 1).is_none()
            {
                let share = 1.0 / f64::from(1_u32 << depth);
                let priority = if size > scene.spacing.max { urgent(longest * share.sqrt()) } else { whole * share };

                return offer(priority, cell_salt(sample, cell), spot);
            }
            *detour.step = number;
        }
    }

    /// Gathers the cell, and gives the priority of its loss.
    #[inline(always)]
    fn priority(&self, sample: &Sample, cell: CellId, work: &mut Workspace) -> f64 {
        let corners = sample.mesh.cell_vertices(cell);
        let has_gaps = match self.reach {
            CellReach::Corners if sample.outputs == 1 => {
                with_dimension!(sample.dimension(), gather_scalars(sample, corners, &mut work.cell))
            }
            reach => gather(sample, cell, reach, work),
        };
        let view = &mut work.cell;
        let weight = if has_gaps { fill_gaps(sample, corners, view) } else { 1.0 };
        priority(weight * self.loss.loss(view), || weight * view.volume())
    }
}

/// Copies what a loss of this reach reads into `work.cell`, and says whether a value is missing.
#[inline(never)]
fn gather(sample: &Sample, cell: CellId, reach: CellReach, work: &mut Workspace) -> bool {
    let (mesh, view) = (&sample.mesh, &mut work.cell);
    let corners = mesh.cell_vertices(cell);
    (view.dimension, view.outputs) = (sample.dimension(), sample.outputs);
    view.lifted.clear();
    view.raw_values.clear();
    let facets = if reach == CellReach::Neighbors { corners.len() } else { 0 };
    let across = (0..facets).filter_map(|corner| Some(mesh.neighbor(cell, corner)?.opposite));
    corners.iter().copied().chain(across).for_each(|vertex| {
        mesh.point(vertex).iter().for_each(|&x| view.lifted.push(x));
        for (component, &value) in sample.value(vertex).iter().enumerate() {
            view.raw_values.push(value);
            view.lifted.push(sample.scale.scaled(component, value));
        }
    });
    if reach == CellReach::Gradients {
        view.gradients.clear();
        for &vertex in corners {
            work.star.gather(sample, vertex);
            for component in 0..view.outputs {
                view.gradients.extend_from_slice(&work.star.fit(sample, vertex, component)[..view.dimension]);
            }
        }
    }
    view.raw_values.iter().any(|value| value.is_nan())
}

/// [`gather`] for the usual case of corners alone with one value each, where all lengths are constants.
#[inline(never)]
fn gather_scalars<const D: usize>(sample: &Sample, corners: &[VertexId], view: &mut MeshCell) -> bool {
    if view.lifted.len() != (D + 1) * (D + 1) {
        (view.dimension, view.outputs) = (D, 1);
        (view.lifted, view.raw_values) = (vec![0.0; (D + 1) * (D + 1)], vec![0.0; D + 1]);
    }
    let (points, corners) = (sample.mesh.points().as_chunks::<D>().0, &corners[..=D]);
    let (lifted, raw_values) = (&mut view.lifted[..(D + 1) * (D + 1)], &mut view.raw_values[..=D]);
    let mut has_gaps = false;
    for (corner, &vertex) in corners.iter().enumerate() {
        let (value, row) = (sample.values()[vertex.index()], &mut lifted[corner * (D + 1)..][..=D]);
        row[..D].copy_from_slice(&points[vertex.index()]);
        (row[D], raw_values[corner]) = (sample.scale.scaled(0, value), value);
        has_gaps |= value.is_nan();
    }
    has_gaps
}

/// Replaces NaN with the mean over the corners that have a value, and gives the factor on the cell's loss.
#[cold]
fn fill_gaps(sample: &Sample, corners: &[VertexId], view: &mut MeshCell) -> f64 {
    let (width, told) =
        (view.dimension + view.outputs, corners.iter().filter(|&&vertex| sample.row(vertex).is_some()).count());
    let (mut is_border, mut is_void) = (false, told == corners.len());
    for column in view.dimension..width {
        let finite = view.lifted[column..].iter().step_by(width).take(corners.len()).filter(|value| !value.is_nan());
        let (sum, count) = finite.fold((0.0, 0), |(sum, count), value| (sum + value, count + 1));
        is_border |= 0 < count && count < told;
        is_void &= count == 0;
        let gaps = view.lifted[column..].iter_mut().step_by(width).filter(|value| value.is_nan());
        gaps.for_each(|value| *value = sum / count.max(1) as f64);
    }
    match (is_border, is_void) {
        (true, _) => BORDER_WEIGHT,
        (_, true) => VOID_WEIGHT,
        _ => 1.0,
    }
}

#[inline]
fn cell_salt(sample: &Sample, cell: CellId) -> u32 {
    sample.mesh.cell_vertices(cell).iter().fold(0, |sum, &vertex| sum.wrapping_add(sample.salt(vertex)))
}

/// The length of the longest edge, if it is above the maximum spacing.
#[inline]
fn oversize(scene: Scene, cell: &MeshCell) -> Option<f64> {
    let longest = scene.spacing.max.is_finite().then(|| longest_edge(cell, cell.dimension).0.sqrt());
    longest.filter(|&longest| longest > scene.spacing.max)
}
