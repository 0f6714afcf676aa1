//! The region to sample, and the map between the user's units and the coordinates of the mesh.

use std::fmt;

use sondage_kernels::delaunay::{MAX_DIMENSION, MIN_DIMENSION, TriangulationOptions};

use super::geometry::{LATTICE_STEP, Point, point_from, snap};
use super::hull::Hull;
use crate::{Axis, OptionError};

/// A box, or a convex polytope in one. In the mesh the box is the unit box, but for the aspect ratio of a plane.
#[derive(Clone, Debug)]
pub(super) struct Domain {
    axes: Vec<Axis>,
    sides: Point,
    hull: Option<Hull>,
    /// Rows in the user's units, in lexicographic order.
    corners: Vec<f64>,
    resolution: f64,
}

impl Domain {
    pub fn new(
        axes: Vec<Axis>,
        aspect_ratio: f64,
        hull: Option<&[f64]>,
        options: TriangulationOptions,
    ) -> Result<Self, OptionError> {
        let dimension = axes.len();
        if !(MIN_DIMENSION..=MAX_DIMENSION).contains(&dimension) {
            return Err(OptionError::new(
                "bounds",
                format!("found {dimension} axes, expected {MIN_DIMENSION} to {MAX_DIMENSION}"),
            ));
        }
        let axes = axes.into_iter().map(Axis::checked).collect::<Result<Vec<_>, _>>()?;
        let sides = point_from(dimension, |axis| if axis == 1 { snap(aspect_ratio) } else { 1.0 });
        let widest_gap =
            |axis: &Axis| axis.to_unit(axis.low().next_up()).max(1.0 - axis.to_unit(axis.high().next_down()));
        let resolution =
            axes.iter().zip(sides).map(|(axis, side)| side * widest_gap(axis)).fold(LATTICE_STEP, f64::max);
        let bound =
            |corner: usize, axis: usize| [axes[axis].low(), axes[axis].high()][corner >> (dimension - 1 - axis) & 1];
        let corners = (0..dimension << dimension).map(|place| bound(place / dimension, place % dimension)).collect();
        let whole_box = Self { axes, sides, hull: None, corners, resolution };
        match hull {
            Some(points) => whole_box.within_hull(points, options),
            None => Ok(whole_box),
        }
    }

    fn within_hull(self, points: &[f64], options: TriangulationOptions) -> Result<Self, OptionError> {
        let dimension = self.dimension();
        if points.is_empty() || !points.len().is_multiple_of(dimension) {
            let problem = format!("{} coordinates do not make a list of points with {dimension} inputs", points.len());
            return Err(OptionError::new("hull", problem));
        }
        let place = |point| {
            let problem = || format!("the point {point:?} is not within the bounds; widen them");
            Ok((self.place(point).ok_or_else(|| OptionError::new("hull", problem()))?, point))
        };
        let mut placed = points.chunks_exact(dimension).map(place).collect::<Result<Vec<_>, OptionError>>()?;
        placed.sort_by(|a, b| a.partial_cmp(b).expect("points within the bounds are finite"));
        placed.dedup_by_key(|(place, _)| *place);
        let places: Vec<f64> = placed.iter().flat_map(|(place, _)| &place[..dimension]).copied().collect();
        let (hull, rows) = Hull::new(dimension, &places, options)?;
        let corners = rows.iter().flat_map(|&row| placed[row].1).map(|x| x + 0.0).collect();
        Ok(Self { hull: Some(hull), corners, ..self })
    }

    #[inline]
    pub fn dimension(&self) -> usize {
        self.axes.len()
    }

    pub fn axes(&self) -> &[Axis] {
        &self.axes
    }

    /// The box's extent in the mesh.
    #[inline]
    pub fn sides(&self) -> &Point {
        &self.sides
    }

    #[inline]
    pub fn hull(&self) -> Option<&Hull> {
        self.hull.as_ref()
    }

    /// The corners in the user's units.
    pub fn corners(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        self.corners.chunks_exact(self.dimension())
    }

    /// A distance in the mesh over which every axis has distinct coordinates.
    #[inline]
    pub fn resolution(&self) -> f64 {
        self.resolution
    }

    /// Where a point is in the mesh, if it is in the domain.
    #[inline]
    pub fn place(&self, point: &[f64]) -> Option<Point> {
        let dimension = self.dimension();
        if point.len() != dimension || !self.axes.iter().zip(point).all(|(axis, &x)| axis.contains(x)) {
            return None;
        }
        let place = point_from(dimension, |axis| snap(self.axes[axis].to_unit(point[axis]) * self.sides[axis]));
        self.hull.as_ref().is_none_or(|hull| hull.contains(&place[..dimension])).then_some(place)
    }

    /// The point, within the bounds, that is at a place of the mesh.
    #[inline]
    pub fn point(&self, place: &[f64]) -> Point {
        point_from(self.dimension(), |axis| self.axes[axis].from_unit(place[axis] / self.sides[axis]))
    }
}

/// The bounds and the hull's corners, with digits that read back exactly.
impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "bounds")?;
        self.axes.iter().try_for_each(|axis| write!(f, " {axis}"))?;
        if self.hull.is_some() {
            write!(f, ", hull")?;
            self.corners().try_for_each(|corner| write!(f, " {corner:?}"))?;
        }
        Ok(())
    }
}
