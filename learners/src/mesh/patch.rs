//! A smooth function through a vertex and those around it.
//!
//! It is a polyharmonic spline with a quadratic part, as in RBF-FD stencils: it needs no shape parameter, reproduces
//! quadratics, and stays accurate where a feature has only a few points across it.

use std::cmp::Reverse;

use sondage_kernels::delaunay::{MAX_DIMENSION, VertexId};

use super::geometry::{Point, distance_sq, dot, point_from};
use super::offer::key;
use super::sample::Sample;
use super::star::Star;

/// The queries that are evaluated side by side.
pub(super) const LANES: usize = 8;
pub(super) type Lanes = [f64; LANES];

/// The vertices in a patch, by dimension: about five times the number of quadratic terms.
const STENCIL: [usize; MAX_DIMENSION + 1] = [0, 0, 24, 56, 90, 120, 150, 180, 210];
/// Added to the diagonal, whose scale is 1, so that points that almost coincide or lie in a plane give no wild fit.
const DAMPING: f64 = 1e-11;

/// How far a component of a patch is to be believed, in scaled values.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Trust {
    /// How far it may leave the range of a cell's corners. Around a smooth extremum the values change along most edges;
    /// beside a jump, some vertex has most of its neighbours on its own plateau, and this is zero.
    pub overshoot: f64,
    /// The inverse of the largest miss of the plane at the centre. An edge with a calm end bends little, however wild
    /// the patch at its other end is.
    pub calm: f64,
}

/// Working memory for one patch at a time.
#[derive(Clone, Debug, Default)]
pub(super) struct Patch {
    dimension: usize,
    centre: Point,
    /// The patch's own unit along each axis, inverted.
    inverse_units: Point,
    /// The centre first.
    stencil: Vec<VertexId>,
    /// Their places relative to the centre, in the patch's units.
    nodes: Vec<Point>,
    /// The linear system, with one more column for each component.
    system: Vec<f64>,
    /// For each component: a weight for each node, then one for each monomial.
    weights: Vec<f64>,
    pub trust: Vec<Trust>,
    links: Vec<u32>,
    star: Star,
    rises: Vec<f64>,
}

#[inline(always)]
fn kernel(distance_sq: f64) -> f64 {
    distance_sq * distance_sq.sqrt()
}

impl Patch {
    #[inline(always)]
    pub fn fit(&mut self, sample: &Sample, vertex: VertexId) {
        self.choose_stencil(sample, vertex);
        self.measure_trust(sample, vertex);
        let (dimension, count) = (self.dimension, self.nodes.len());
        let size = count + (dimension + 1) * (dimension + 2) / 2;
        let width = size + sample.outputs;
        self.system.clear();
        self.system.resize(size * width, 0.0);
        for (row, (node, &other)) in self.nodes.iter().zip(&self.stencil).enumerate() {
            let mut set = |column: usize, entry: f64| {
                self.system[row * width + column] = entry;
                self.system[column * width + row] = entry;
            };
            self.nodes[..row].iter().enumerate().for_each(|(column, to)| set(column, kernel(distance_sq(node, to))));
            let factor = |axis: usize| if axis < dimension { node[axis] } else { 1.0 };
            monomials(dimension).enumerate().for_each(|(term, (a, b))| set(count + term, factor(a) * factor(b)));
            for component in 0..sample.outputs {
                let rise = sample.scaled(other, component) - sample.scaled(vertex, component);
                self.system[row * width + size + component] = rise;
            }
        }
        (0..size).for_each(|row| self.system[row * width + row] = if row < count { DAMPING } else { -DAMPING });
        self.weights.resize(sample.outputs * size, 0.0);
        solve(&mut self.system, size, &mut self.weights);
    }

    /// The vertices around the centre, ring by ring, that are finite wherever it is. Those with most edges to the ring
    /// before come first: the nearest ones would all lie on the dense side of a graded mesh.
    fn choose_stencil(&mut self, sample: &Sample, vertex: VertexId) {
        let (mesh, graph, dimension) = (&sample.mesh, sample.graph(), sample.dimension());
        (self.dimension, self.centre) = (dimension, point_from(dimension, |axis| mesh.point(vertex)[axis]));
        let ring = graph.neighbors(vertex);
        // The sampling has already found how fast the function changes along each axis.
        let spread =
            |axis: usize| ring.iter().map(|&end| (mesh.point(end)[axis] - self.centre[axis]).powi(2)).sum::<f64>();
        let inverse_units = point_from(dimension, |axis| 1.0 / spread(axis).sqrt());
        let node =
            |other| point_from(dimension, |axis| (mesh.point(other)[axis] - self.centre[axis]) * inverse_units[axis]);
        let is_usable =
            |other| sample.value(other).iter().zip(sample.value(vertex)).all(|(a, b)| !a.is_nan() || b.is_nan());
        let wanted = STENCIL[dimension];
        // For each vertex met, how many of the last ring it is joined to.
        self.links.resize(mesh.vertex_count(), 0);
        self.stencil.clear();
        self.stencil.push(vertex);
        self.links[vertex.index()] = 1;
        let mut expanded = 0;
        while expanded < self.stencil.len() && self.stencil.len() < wanted {
            let end = self.stencil.len();
            for place in expanded..end {
                for &other in graph.neighbors(self.stencil[place]).iter().filter(|&&other| is_usable(other)) {
                    if self.links[other.index()] == 0 {
                        self.stencil.push(other);
                    }
                    self.links[other.index()] += 1;
                }
            }
            self.stencil[end..].sort_by_cached_key(|&other| {
                let offset = node(other);
                (Reverse(self.links[other.index()]), key(dot(&offset, &offset), sample.salt(other)))
            });
            expanded = end;
        }
        self.stencil.iter().for_each(|other| self.links[other.index()] = 0);
        self.stencil.truncate(wanted.max(ring.len() + 1).min(2 * wanted));
        let radius =
            self.stencil.iter().map(|&other| dot(&node(other), &node(other))).fold(f64::MIN_POSITIVE, f64::max).sqrt();
        self.nodes.clear();
        self.nodes.extend(self.stencil.iter().map(|&other| node(other).map(|x| x / radius)));
        self.inverse_units = inverse_units.map(|inverse| inverse / radius);
    }

    fn measure_trust(&mut self, sample: &Sample, vertex: VertexId) {
        let mut median_rise = |from: VertexId, component| {
            let rises = sample
                .graph()
                .neighbors(from)
                .iter()
                .map(|&to| sample.scaled(to, component) - sample.scaled(from, component));
            self.rises.clear();
            self.rises.extend(rises.map(f64::abs).filter(|rise| !rise.is_nan()));
            let middle = self.rises.len().checked_sub(1)? / 2;
            Some(*self.rises.select_nth_unstable_by(middle, f64::total_cmp).1)
        };
        self.trust.clear();
        self.star.gather(sample, vertex);
        for component in 0..sample.outputs {
            let ring = sample.graph().neighbors(vertex).iter().chain([&vertex]);
            let least_rise = ring.filter_map(|&other| median_rise(other, component)).fold(1.0, f64::min);
            self.star.fit(sample, vertex, component);
            let misses = self.star.edges.iter().map(|edge| edge.miss.abs()).filter(|miss| !miss.is_nan());
            // A plane through few neighbours misses little whatever the function.
            let calm =
                if misses.clone().count() < 2 * self.dimension { 0.0 } else { 1.0 / misses.fold(1e-200, f64::max) };
            self.trust.push(Trust { overshoot: 3.0 * least_rise, calm });
        }
    }

    /// How far a scaled component is above that at the centre, at places given axis by axis.
    #[inline(always)]
    pub fn rise(&self, places: &[Lanes; MAX_DIMENSION], component: usize) -> Lanes {
        let (dimension, count) = (self.dimension, self.nodes.len());
        let size = count + (dimension + 1) * (dimension + 2) / 2;
        let weights = &self.weights[component * size..][..size];
        let mut local = [[1.0; LANES]; MAX_DIMENSION + 1];
        for axis in 0..dimension {
            for lane in 0..LANES {
                local[axis][lane] = (places[axis][lane] - self.centre[axis]) * self.inverse_units[axis];
            }
        }
        let mut sum = [0.0; LANES];
        for (node, weight) in self.nodes.iter().zip(weights) {
            let mut distance_sq = [0.0; LANES];
            for (xs, node) in local.iter().zip(&node[..dimension]) {
                for lane in 0..LANES {
                    distance_sq[lane] += (xs[lane] - node) * (xs[lane] - node);
                }
            }
            for lane in 0..LANES {
                sum[lane] += weight * kernel(distance_sq[lane]);
            }
        }
        for ((a, b), weight) in monomials(dimension).zip(&weights[count..]) {
            for lane in 0..LANES {
                sum[lane] += weight * local[a][lane] * local[b][lane];
            }
        }
        sum
    }
}

/// The monomials up to degree 2, each as two axes to multiply; axis `dimension` stands for 1.
#[inline(always)]
fn monomials(dimension: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..=dimension).flat_map(|a| (0..=a).map(move |b| (a, b)))
}

/// Gaussian elimination with row pivots. The columns past `size` are right-hand sides, each solved into a row of
/// `solutions`. Only whole rows are combined, so any instruction set rounds alike.
#[inline(always)]
fn solve(system: &mut [f64], size: usize, solutions: &mut [f64]) {
    let width = system.len() / size;
    for pivot in 0..size {
        let (row, below) = system[pivot * width..].split_at_mut(width);
        let magnitude = |row: &[f64]| row[pivot].abs().to_bits();
        if let Some(best) = below.chunks_exact_mut(width).max_by_key(|row| magnitude(row))
            && magnitude(best) > magnitude(row)
        {
            best.swap_with_slice(row);
        }
        let inverse = 1.0 / row[pivot];
        for other in below.chunks_exact_mut(width) {
            let factor = other[pivot] * inverse;
            for (entry, above) in other[pivot + 1..].iter_mut().zip(&row[pivot + 1..]) {
                *entry -= factor * above;
            }
        }
    }
    for (side, solution) in solutions.chunks_exact_mut(size).enumerate() {
        for (pivot, row) in system.chunks_exact(width).enumerate().rev() {
            solution[pivot] = (row[size + side] - dot(&row[pivot + 1..size], &solution[pivot + 1..])) / row[pivot];
        }
    }
}
