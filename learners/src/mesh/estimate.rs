//! The RMS error of the linear interpolant, kept up to date vertex by vertex.

use sondage_kernels::delaunay::VertexId;

use super::by_vertex::{ERROR_PER_MISS, EXPLORATION};
use super::marks::Marks;
use super::sample::Sample;
use super::star::Star;

/// With fewer than this many points for each corner of the box, a narrow feature is too likely to have been missed.
const LEAST_POINTS_PER_CORNER: usize = 25;
/// A running sum is taken afresh once it is this far below its peak, before its rounding errors can show.
const CANCELLATION: f64 = 1e-4;
/// The terms are taken afresh once a value range has changed by this factor, before they can overflow.
const RESCALING: f64 = 1e30;

/// Each vertex adds a volume, and for each component that volume times the mean squared miss of its edges.
#[derive(Clone, Debug, Default)]
pub(super) struct Estimate {
    /// For each vertex: the volume, the term of the exploration, and one for each component.
    terms: Vec<f64>,
    sums: Vec<f64>,
    peaks: Vec<f64>,
    /// The scale of each component in the terms. Empty until the estimate is first read.
    factors: Vec<f64>,
    stale: Marks,
    star: Star,
}

impl Estimate {
    /// Notes a new result at `vertex`.
    #[inline]
    pub fn follow(&mut self, sample: &Sample, vertex: VertexId) {
        if !self.factors.is_empty() {
            sample.graph().neighbors(vertex).iter().chain([&vertex]).for_each(|vertex| self.stale.add(vertex.index()));
        }
    }

    /// The largest error over the components, each as a share of its range.
    pub fn read(&mut self, sample: &mut Sample) -> f64 {
        let (count, width) = (sample.mesh.vertex_count(), sample.outputs + 2);
        if sample.lacks_corners() || count < LEAST_POINTS_PER_CORNER << sample.dim() {
            return f64::INFINITY;
        }
        sample.keep_graph();
        let factors = (0..sample.outputs).map(|component| sample.scale.factor(component));
        let is_near = |(now, then): (f64, &f64)| now <= *then && *then <= now * RESCALING;
        if self.factors.is_empty() || !factors.clone().zip(&self.factors).all(is_near) {
            (self.terms, self.sums, self.peaks) = (Vec::new(), vec![0.0; width], vec![0.0; width]);
            self.factors = factors.collect();
            (0..count).for_each(|vertex| self.stale.add(vertex));
        }
        self.terms.resize(count * width, 0.0);
        for place in 0..self.stale.members().len() {
            self.renew(sample, VertexId::new(self.stale.members()[place] as usize));
        }
        self.stale.clear();
        for (column, (sum, peak)) in self.sums.iter_mut().zip(&mut self.peaks).enumerate() {
            if *sum < CANCELLATION * *peak {
                *sum = self.terms[column..].iter().step_by(width).sum();
                *peak = *sum;
            }
        }
        let term = |component: usize| self.sums[2 + component] * self.shrinkage(sample, component).powi(2);
        let largest = (0..sample.outputs).map(term).fold(self.sums[1], f64::max);
        if self.sums[0] > 0.0 { (ERROR_PER_MISS * largest / self.sums[0]).sqrt() } else { f64::INFINITY }
    }

    /// A scaled value now, per the same value in the terms.
    fn shrinkage(&self, sample: &Sample, component: usize) -> f64 {
        if self.factors[component] > 0.0 { sample.scale.factor(component) / self.factors[component] } else { 1.0 }
    }

    fn renew(&mut self, sample: &Sample, vertex: VertexId) {
        self.star.gather(sample, vertex);
        let has_value = sample.value(vertex).iter().any(|component| !component.is_nan());
        let volume = if has_value { self.star.volume(sample.dim()) } else { 0.0 };
        let per_edge = volume / self.star.edges.len() as f64;
        // Samples that happen to lie in a plane are trusted only as far as they are dense.
        let unseen: f64 = self.star.edges.iter().map(|edge| (EXPLORATION * edge.length * edge.length).powi(2)).sum();
        self.replace(vertex, 0, volume);
        self.replace(vertex, 1, per_edge * unseen);
        for component in 0..sample.outputs {
            self.star.fit(sample, vertex, component);
            let misses = self.star.edges.iter().map(|edge| edge.miss * edge.miss).filter(|miss| !miss.is_nan());
            self.replace(
                vertex,
                2 + component,
                per_edge * misses.sum::<f64>() / self.shrinkage(sample, component).powi(2),
            );
        }
    }

    #[inline]
    fn replace(&mut self, vertex: VertexId, column: usize, term: f64) {
        let old = std::mem::replace(&mut self.terms[vertex.index() * self.sums.len() + column], term);
        self.sums[column] += term - old;
        self.peaks[column] = self.peaks[column].max(self.sums[column]);
    }
}
