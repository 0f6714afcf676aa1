//! The RMS error of the linear interpolant, kept current at O(log n) a change.

use super::chain::{Chain, HIGH};
use super::crowd::Piece;
use super::error_loss::{REACH, mean_square};
use super::interval::Interval;
use super::judge::{FIRST_SPACING, Judge};

/// A sum whose terms can change. It adds afresh along one path of a tree, because subtracting a large old term would
/// leave a rounding error that outweighs all later ones.
#[derive(Clone, Debug, Default)]
struct Sum {
    levels: Vec<Vec<[f64; 8]>>,
    total: f64,
}

impl Sum {
    fn set(&mut self, mut place: usize, mut term: f64) {
        for depth in 0.. {
            if depth == self.levels.len() {
                if depth > 0 && place == 0 {
                    break;
                }
                // A new top, whose first term is all that was there before.
                self.levels.push(vec![[self.total, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]]);
            }
            let level = &mut self.levels[depth];
            level.resize(level.len().max(place / 8 + 1), [0.0; 8]);
            let group = &mut level[place / 8];
            group[place % 8] = term;
            term = ((group[0] + group[4]) + (group[2] + group[6])) + ((group[1] + group[5]) + (group[3] + group[7]));
            place /= 8;
        }
        self.total = term;
    }
}

/// For each component, the squared errors of all intervals.
#[derive(Clone, Debug)]
pub(super) struct Estimate {
    /// The power of two by which the values were multiplied, so that a growing range changes no term, and the terms.
    components: Vec<(f64, Sum)>,
}

impl Estimate {
    pub fn new(chain: &Chain, judge: &Judge, view: &mut Interval) -> Self {
        let components = judge.scale.factors.iter().map(|factor| (factor.coarse, Sum::default())).collect();
        let mut estimate = Self { components };
        (0..chain.len() as u32).filter(|&left| left != HIGH).for_each(|left| estimate.revise(chain, judge, left, view));
        estimate
    }

    /// Whether the ranges have moved so far that the terms might overflow.
    pub fn is_outgrown(&self, judge: &Judge) -> bool {
        let mut both = self.components.iter().zip(&judge.scale.factors);
        both.any(|((unit, _), factor)| !(1e-50..1e50).contains(&(unit / factor.coarse)))
    }

    /// Takes in the present state of the interval right of `left`.
    pub fn revise(&mut self, chain: &Chain, judge: &Judge, left: u32, view: &mut Interval) {
        view.show(chain, left, REACH, &judge.scale, &judge.poles);
        let width = view.width();
        let unexplored = (width > FIRST_SPACING || judge.is_too_wide(width))
            && judge.can_split(Piece { left: chain[left].x, right: chain[chain[left].next].x, width });
        for (component, ((unit, sum), track)) in self.components.iter_mut().zip(&view.tracks).enumerate() {
            let coarse = judge.scale.factors[component].coarse;
            let factor = if judge.poles.found(component) { track.fine } else { *unit / coarse };
            let term = match (unexplored, track.finite) {
                (true, _) => f64::INFINITY,
                (false, true) => (width * mean_square(view, track) * (factor * factor)).min(f64::MAX),
                (false, false) => 0.0,
            };
            sum.set(left as usize, term);
        }
    }

    /// The largest RMS error among the components, each as a share of its own range.
    pub fn error(&self, judge: &Judge) -> f64 {
        let errors = self.components.iter().enumerate().map(|(component, (unit, sum))| {
            let factor = if judge.poles.found(component) { 1.0 } else { judge.scale.ranges.factor(component) / unit };
            if sum.total.is_finite() { sum.total.sqrt() * factor } else { f64::INFINITY }
        });
        errors.fold(0.0, f64::max)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sum_keeps_no_trace_of_replaced_terms() {
        let mut sum = Sum::default();
        (0..1000).for_each(|step| sum.set(step * 617 % 1000, 1e30));
        assert!((sum.total / 1e33 - 1.0).abs() < 1e-14);
        (0..1000).for_each(|place| sum.set(place, place as f64));
        assert_eq!(sum.total, 499_500.0);
    }
}
