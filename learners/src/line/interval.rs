//! What a loss sees: an interval and its neighbours, free of units.

use super::NONE;
use super::chain::Chain;
use super::poles::Poles;
use super::scale::{Factor, Scale};
use crate::Axis;

/// The most points that a loss can see on each side.
pub(super) const MAX_REACH: usize = 4;
/// The places of the interval's own ends.
pub(super) const LEFT: usize = MAX_REACH;
pub(super) const RIGHT: usize = MAX_REACH + 1;
const PLACES: usize = 2 * MAX_REACH + 2;

/// An interval between two known points, with its neighbours, in scaled units: the axis has the length 1, and values
/// are divided by their range (and not shifted).
///
/// Points are numbered from the interval: 0 and 1 are its ends, -1 is the next to the left and 2 the next to the right.
/// All numbers are finite. A component that is not finite at one of the ends reads as 0 throughout, and the neighbours
/// stop short of any other non-finite value.
#[derive(Clone, Debug)]
pub struct Interval {
    axis: Axis,
    start: f64,
    /// The first and the last place that hold a point.
    pub(super) first: usize,
    pub(super) last: usize,
    /// From each place to the next.
    pub(super) widths: [f64; PLACES],
    pub(super) tracks: Vec<Track>,
}

/// One component of the values. A scaled value is `values[place] * fine`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Track {
    pub values: [f64; PLACES],
    pub fine: f64,
    pub finite: bool,
}

impl Track {
    const FLAT: Self = Self { values: [0.0; PLACES], fine: 1.0, finite: false };

    /// Takes finite `ends`. `local` is the factor that stands in for the global one near a pole.
    #[inline(always)]
    fn show_ends(&mut self, ends: [f64; 2], factor: &Factor, local: Option<f64>) {
        (self.finite, self.fine) = (true, local.map_or(factor.fine, |local| local / factor.coarse));
        (self.values[LEFT], self.values[RIGHT]) = (ends[0] * factor.coarse, ends[1] * factor.coarse);
    }

    /// The step from `place` to the next, before the fine factor.
    #[inline]
    pub fn rise(&self, place: usize) -> f64 {
        self.values[place + 1] - self.values[place]
    }
}

impl Interval {
    /// The interval's share of the axis.
    #[inline]
    pub fn width(&self) -> f64 {
        self.widths[LEFT]
    }

    /// The number of components of a value.
    pub fn outputs(&self) -> usize {
        self.tracks.len()
    }

    /// The position of a point, from 0 at the lower bound to 1 at the upper. `None` beyond the data or the reach.
    pub fn x(&self, point: isize) -> Option<f64> {
        let place = self.place(point)?;
        let span = |from: usize, to: usize| self.widths[from..to.max(from)].iter().sum::<f64>();
        Some(self.axis.to_unit(self.start) + span(LEFT, place) - span(place, LEFT))
    }

    /// A component of the scaled value at a point. `None` beyond the data, the reach or the components.
    pub fn y(&self, point: isize, component: usize) -> Option<f64> {
        let track = self.tracks.get(component)?;
        Some(track.values[self.place(point)?] * track.fine)
    }

    /// How much a component of the scaled value rises across the interval. Panics if there is no such component.
    #[inline]
    pub fn rise(&self, component: usize) -> f64 {
        self.tracks[component].rise(LEFT) * self.tracks[component].fine
    }

    fn place(&self, point: isize) -> Option<usize> {
        LEFT.checked_add_signed(point).filter(|place| (self.first..=self.last).contains(place))
    }

    pub(super) fn new(axis: Axis, outputs: usize) -> Self {
        let tracks = vec![Track::FLAT; outputs];
        Self { axis, start: axis.low(), first: LEFT, last: RIGHT, widths: [0.0; PLACES], tracks }
    }

    /// Shows the interval to the right of `left`, and says whether both of its ends are finite in all components.
    #[inline(always)]
    pub(super) fn show(&mut self, chain: &Chain, left: u32, reach: usize, scale: &Scale, poles: &Poles) -> bool {
        let (node, right) = (&chain[left], chain[left].next);
        // One finite value at each end, and no neighbours, is the whole of the work for the cheapest losses.
        if let (0, [track], [factor]) = (reach, &mut self.tracks[..], &scale.factors[..])
            && let ends = [left, right].map(|end| chain.component(end, 0))
            && ends.iter().all(|end| end.is_finite())
        {
            (self.start, self.widths[LEFT], self.first, self.last) = (node.x, node.width, LEFT, RIGHT);
            track.show_ends(ends, factor, poles.factor(0, ends));
            return true;
        }
        self.show_all(chain, left, reach, scale, poles)
    }

    fn show_all(&mut self, chain: &Chain, left: u32, reach: usize, scale: &Scale, poles: &Poles) -> bool {
        let mut nodes = [NONE; PLACES];
        (nodes[LEFT], nodes[RIGHT]) = (left, chain[left].next);
        (self.start, self.widths[LEFT]) = (chain[left].x, chain[left].width);
        let (mut first, mut last) = (LEFT, RIGHT);
        while first > LEFT - reach && chain[nodes[first]].previous != NONE {
            nodes[first - 1] = chain[nodes[first]].previous;
            first -= 1;
            self.widths[first] = chain[nodes[first]].width;
        }
        while last < RIGHT + reach && chain[nodes[last]].next != NONE {
            self.widths[last] = chain[nodes[last]].width;
            nodes[last + 1] = chain[nodes[last]].next;
            last += 1;
        }
        let mut all_finite = true;
        for (component, (track, factor)) in self.tracks.iter_mut().zip(&scale.factors).enumerate() {
            let ends = [LEFT, RIGHT].map(|place| chain.component(nodes[place], component));
            if !(ends[0].is_finite() && ends[1].is_finite()) {
                (*track, all_finite) = (Track::FLAT, false);
                continue;
            }
            track.show_ends(ends, factor, poles.factor(component, ends));
            let mut place = first;
            while place <= last {
                let y = chain.component(nodes[place], component);
                track.values[place] = y * factor.coarse;
                if !y.is_finite() {
                    (first, last) = if place < LEFT { (place + 1, last) } else { (first, place - 1) };
                }
                place += 1;
            }
        }
        (self.first, self.last) = (first, last);
        all_finite
    }

    /// Shows an interval of a constant function on an even grid, in the place of the present one.
    pub(super) fn flatten(&mut self, width: f64, reach: usize) {
        (self.first, self.last, self.widths) = (LEFT - reach, RIGHT + reach, [width; PLACES]);
        self.tracks.fill(Track::FLAT);
    }
}
