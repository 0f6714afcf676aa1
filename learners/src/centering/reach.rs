//! How far from the start the hits lie, which tells an unbounded region from a large one.

use super::hits;
use super::settings::Settings;

/// Hits this many times farther out than the start, the first ball and 1 end the run at once.
const ESCAPE: f64 = 1e15;
/// A run that has stayed within this many first balls is not suspected.
const SUSPECT: f64 = 100.0;
/// So many hits in a row from the start show that the ball has not met the boundary.
const UNBROKEN_HITS: usize = 200;

#[derive(Clone, Debug)]
pub(super) struct Reach {
    first_extent: f64,
    /// That of the ball from which the search really set out.
    working_extent: f64,
    escape: f64,
    /// The calls of the run at each new greatest distance along an axis, and that distance.
    records: Vec<(usize, f64)>,
    missed: bool,
}

impl Reach {
    pub fn new(settings: &Settings) -> Self {
        let first_extent = settings.first_extent();
        let scale = settings.start.iter().fold(first_extent.max(1.0), |scale, x| scale.max(x.abs()));
        // A ball with a cap on its radius may well lie inside the region for good.
        let missed = settings.options.max_radius.is_some_and(f64::is_finite);
        Self { first_extent, working_extent: first_extent, escape: ESCAPE * scale, records: vec![(0, 0.0)], missed }
    }

    pub fn record(&mut self, start: &[f64], calls: usize, points: &[f64], feasible: &[bool]) {
        self.missed = self.missed || feasible.contains(&false);
        let known = self.distance();
        for hit in hits(points, feasible).filter(|hit| hit.iter().zip(start).any(|(x, x0)| (x - x0).abs() > known)) {
            let distance = hit.iter().zip(start).fold(self.distance(), |most, (x, x0)| most.max((x - x0).abs()));
            self.records.push((calls, distance));
        }
    }

    pub fn shrink(&mut self, factor: f64) {
        self.working_extent *= factor;
    }

    pub fn has_escaped(&self) -> bool {
        self.distance() > self.escape
    }

    /// Whether, after `calls`, the hits are still running away, or are held back only by the limit on the shape.
    pub fn is_unsettled(&self, calls: usize, shape_at_limit: bool) -> bool {
        let running = shape_at_limit || self.growth(calls) > 10.0;
        (running && self.distance() > SUSPECT * self.first_extent) || (!self.missed && calls > UNBROKEN_HITS)
    }

    /// Whether, after `calls`, the hits have left the first ball well behind and are still spreading.
    pub fn is_spreading(&self, calls: usize) -> bool {
        self.distance() > 10.0 * self.working_extent && self.growth(calls) > 2.0
    }

    pub fn complaint(&self) -> String {
        format!(
            "the region seems to be unbounded: feasible points lie {:.1e} from the start and the search has not \
             settled. Make the oracle refuse designs beyond some bounds. If the region is only far larger or longer \
             than the first ball, give its rough size as `r` or its proportions as `initQ`, or raise `maxEval`",
            self.distance()
        )
    }

    /// The factor by which the distance grew in the second half of `calls`.
    fn growth(&self, calls: usize) -> f64 {
        self.distance() / self.records[self.records.partition_point(|&(at, _)| at <= calls / 2) - 1].1
    }

    fn distance(&self) -> f64 {
        self.records[self.records.len() - 1].1
    }
}
