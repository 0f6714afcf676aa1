//! The RMS error of the linear interpolant, kept up to date vertex by vertex.

use sondage_kernels::delaunay::VertexId;

use super::marks::Marks;
use super::sample::Sample;
use super::star::Star;

/// The mean squared error, per mean squared miss. A parabola has 1/30 along an edge; more inside the cells, and a plane
/// that leans towards its neighbours, bring it to this as measured in 2 to 4 dimensions.
const ERROR_PER_MISS: f64 = 1.0 / 16.0;
/// With fewer than this many points for each corner of the box, a narrow feature is too likely to have been missed.
const LEAST_POINTS_PER_CORNER: usize = 25;
/// The least error that is reported at that number, per squared spacing: about that of a parabola across the box.
const FIRST_DOUBT: f64 = 0.25;
/// A running sum is taken afresh once it is this far below its peak, before its rounding errors can show.
const CANCELLATION: f64 = 1e-4;
/// The terms are taken afresh once a value range has changed by this factor, before they can overflow.
const RESCALING: f64 = 1e30;

/// Each vertex adds a volume, and for each component that volume times the mean squared miss of its edges.
#[derive(Clone, Debug, Default)]
pub(super) struct Estimate {
    /// For each vertex: the volume, and a term for each component.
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
        let (count, width) = (sample.mesh.vertex_count(), sample.outputs + 1);
        let least_count = LEAST_POINTS_PER_CORNER << sample.dimension();
        if sample.lacks_corners() || count < least_count {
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
        let term = |component: usize| self.sums[1 + component] * self.shrinkage(sample, component).powi(2);
        let largest = (0..sample.outputs).map(term).fold(0.0, f64::max);
        // Samples that happen to lie in a plane are trusted only as they grow in number.
        let spacing_sq = libm::pow(count as f64, -2.0 / sample.dimension() as f64);
        let doubt = FIRST_DOUBT * spacing_sq * (least_count as f64 / count as f64).sqrt();
        if self.sums[0] > 0.0 { (ERROR_PER_MISS * largest / self.sums[0]).sqrt().max(doubt) } else { doubt }
    }

    /// A scaled value now, per the same value in the terms.
    fn shrinkage(&self, sample: &Sample, component: usize) -> f64 {
        if self.factors[component] > 0.0 { sample.scale.factor(component) / self.factors[component] } else { 1.0 }
    }

    fn renew(&mut self, sample: &Sample, vertex: VertexId) {
        self.star.gather(sample, vertex);
        let has_value = sample.value(vertex).iter().any(|component| !component.is_nan());
        let volume = if has_value { self.star.volume(sample.dimension()) } else { 0.0 };
        let per_edge = volume / self.star.edges.len().max(1) as f64;
        self.replace(vertex, 0, volume);

        for component in 0..sample.outputs {
            self.star.fit(sample, vertex, component);
            let misses = self.star.edges.iter().map(|edge| edge.miss * edge.miss).filter(|miss| !miss.is_nan());
            self.replace(
                vertex,
                1 + component,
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
