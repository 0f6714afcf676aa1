//! The interpolants: a line or a cubic on each interval.

use rayon::prelude::*;

use super::chain::Chain;
use super::interval::{Interval, LEFT, RIGHT, Track};
use super::poles::Poles;
use super::ruler::distance;
use super::scale::Scale;
use crate::{Interpolation, Simd};

/// Queries go through the search side by side, which hides its latency and fills the vector lanes.
const LANES: usize = 64;
/// The queries of one rayon task.
const TASK: usize = 1 << 13;
/// Third differences that agree to this factor show a smooth function.
const AGREEMENT: f64 = 4.0;

/// The known points in order. On each interval a component is `(1 - t) y0 + t y1 + t (1 - t) ((1 - t) a + t b)`.
#[derive(Clone, Debug)]
pub(super) struct Spline {
    log: bool,
    outputs: usize,
    knots: Vec<f64>,
    /// `[y0, y1, a, b]` for each interval and component.
    cubics: Vec<[f64; 4]>,
}

impl Spline {
    pub fn new(chain: &Chain, scale: &Scale) -> Self {
        let nodes: Vec<u32> = chain.in_order().collect();
        let mut cubics = vec![[0.0; 4]; (nodes.len() - 1) * chain.outputs];
        let (view, no_poles) = (Interval::new(chain.ruler.axis, chain.outputs), Poles::new(0));
        let intervals = cubics.par_chunks_exact_mut(chain.outputs).zip(&nodes).with_min_len(TASK);
        intervals.for_each_with(view, |view, (cubics, &left)| {
            view.show(chain, left, 2, scale, &no_poles);
            for (component, (cubic, track)) in cubics.iter_mut().zip(&view.tracks).enumerate() {
                let [y0, y1] = [left, chain[left].next].map(|node| chain.component(node, component));
                let [a, b] = bulge(view, track).map(|part| part / scale.factors[component].coarse);
                *cubic = match (track.finite, (a + b).is_finite()) {
                    (true, true) => [y0, y1, a, b],
                    (true, false) => [y0, y1, 0.0, 0.0],
                    (false, _) => [y0, y1, f64::NAN, f64::NAN],
                };
            }
        });
        let knots = nodes.iter().map(|&node| chain[node].x).collect();
        Self { log: chain.ruler.axis.is_log(), outputs: chain.outputs, knots, cubics }
    }

    pub fn evaluate(&self, simd: Simd, points: &[f64], method: Interpolation) -> Vec<f64> {
        // A product with 0, unlike a branch, keeps the NaN of an interval with a non-finite end.
        let curving = if method == Interpolation::Linear { 0.0 } else { 1.0 };
        let mut values = vec![0.0; points.len() * self.outputs];
        values.par_chunks_mut(TASK * self.outputs).zip(points.par_chunks(TASK)).for_each(|(values, points)| {
            simd.vectorize(
                #[inline(always)]
                || {
                    for (values, points) in values.chunks_mut(LANES * self.outputs).zip(points.chunks(LANES)) {
                        self.evaluate_lanes(points, curving, values);
                    }
                },
            );
        });
        values
    }

    #[inline(always)]
    fn evaluate_lanes(&self, points: &[f64], curving: f64, values: &mut [f64]) {
        let mut x = [points[0]; LANES];
        x[..points.len()].copy_from_slice(points);
        let last = self.knots.len() - 1;
        let (mut first, mut span) = (0, last);
        // The nodes of a grid fall in a few neighbouring intervals, so two searches narrow down all the others.
        if x.iter().fold(true, |inside, other| inside & (x[0] <= *other) & (*other <= x[LANES - 1])) {
            let interval = |x: f64| self.knots[1..last].partition_point(|&knot| knot <= x);
            first = interval(x[0]);
            span = interval(x[LANES - 1]) + 1 - first;
        }
        let mut intervals = [first; LANES];
        while span > 1 {
            let half = span / 2;
            for (interval, &x) in intervals.iter_mut().zip(&x) {
                let probe = (*interval + half).min(last);
                *interval = std::hint::select_unpredictable(self.knots[probe] <= x, probe, *interval);
            }
            span -= half;
        }
        let (mut left, mut right, mut t) = ([0.0; LANES], [0.0; LANES], [0.0; LANES]);
        for lane in 0..LANES {
            (left[lane], right[lane]) = (self.knots[intervals[lane]], self.knots[intervals[lane] + 1]);
        }
        for lane in 0..LANES {
            let share = distance(self.log, left[lane], x[lane]) / distance(self.log, left[lane], right[lane]);
            t[lane] = if (left[lane] <= x[lane]) & (x[lane] <= right[lane]) { share } else { f64::NAN };
        }
        let [mut y0, mut y1, mut a, mut b, mut y] = [[0.0; LANES]; 5];
        for component in 0..self.outputs {
            for lane in 0..LANES {
                [y0[lane], y1[lane], a[lane], b[lane]] = self.cubics[intervals[lane] * self.outputs + component];
            }
            for lane in 0..LANES {
                let (t, s, y0, y1) = (t[lane], 1.0 - t[lane], y0[lane], y1[lane]);
                // In halves, since the rise may overflow; from one end, so that a constant stays exact.
                let half_rise = t * (0.5 * y1 - 0.5 * y0);
                let inside = y0 + half_rise + half_rise + curving * t * s * (s * a[lane] + t * b[lane]);
                let inside = if x[lane] == right[lane] { y1 } else { inside };
                y[lane] = if x[lane] == left[lane] { y0 } else { inside };
            }
            values.chunks_exact_mut(self.outputs).zip(y).for_each(|(value, y)| value[component] = y);
        }
    }
}

/// The coefficients `[a, b]` of the cubic's departure from the chord.
///
/// Where the function is smooth they give the end slopes of the quintic through six points. Elsewhere they come from
/// the calmest cubic through four (Harten, Engquist, Osher and Chakravarthy, J. Comput. Phys. 71, 1987). The Bezier
/// control points are then held between the end values, but for the room that a consistently bent stretch needs.
fn bulge(interval: &Interval, track: &Track) -> [f64; 2] {
    let (width, rise) = (interval.width(), track.rise(LEFT));
    // For each outer point: its t, and its departure from the chord divided by t (1 - t).
    let (mut outer, mut count) = ([(0.0, 0.0); 4], 0);
    for place in (interval.first..LEFT).chain(RIGHT + 1..=interval.last) {
        let (end, between, sign) = if place < LEFT { (LEFT, place..LEFT, -1.0) } else { (RIGHT, RIGHT..place, 1.0) };
        let beyond = interval.widths[between].iter().sum::<f64>() / width;
        let departure = track.values[place] - track.values[end] - sign * beyond * rise;
        outer[count] = ((end - LEFT) as f64 + sign * beyond, -departure / (beyond * (1.0 + beyond)));
        count += 1;
    }
    let outer = &outer[..count];
    let slope = |pair: usize| (outer[pair + 1].1 - outer[pair].1) / (outer[pair + 1].0 - outer[pair].0);
    let least_bend = outer.iter().map(|point| point.1.abs()).reduce(f64::min).unwrap_or(0.0);
    let calmest = (0..count.saturating_sub(1)).min_by(|&one, &other| slope(one).abs().total_cmp(&slope(other).abs()));
    let [a, b] = match calmest {
        None => [outer.first().map_or(0.0, |point| point.1); 2],
        Some(pair) => {
            let limit = AGREEMENT * slope(pair).abs() + least_bend / (outer[count - 1].0 - outer[0].0);
            let smooth = (0..count - 1).all(|other| slope(other).abs() <= limit);
            [0.0, 1.0].map(|t| polynomial(if smooth { outer } else { &outer[pair..pair + 2] }, t))
        }
    };
    let bends_one_way = bends_one_way(interval, track);
    let room = if bends_one_way { 2.0 * least_bend } else { 0.0 };
    let (low, high) = (3.0 * rise.min(0.0) - room, 3.0 * rise.max(0.0) + room);
    // Three times the control points' heights above y0 are rise + a and 2 rise + b.
    [a.max(low - rise).min(high - rise), b.max(low - 2.0 * rise).min(high - 2.0 * rise)]
}

/// Whether the slopes of at least three intervals only rise or only fall.
fn bends_one_way(interval: &Interval, track: &Track) -> bool {
    let slope = |place: usize| track.rise(place) / interval.widths[place];
    let turns = || (interval.first + 1..interval.last).map(|place| slope(place) - slope(place - 1));
    turns().len() >= 2 && (turns().all(|turn| turn > 0.0) || turns().all(|turn| turn < 0.0))
}

/// The value at `t` of the polynomial through at most four points, by Neville's scheme.
fn polynomial(points: &[(f64, f64)], t: f64) -> f64 {
    let mut values: [f64; 4] = std::array::from_fn(|place| points.get(place).map_or(0.0, |point| point.1));
    for degree in 1..points.len() {
        for place in 0..points.len() - degree {
            let (from, to) = (points[place].0, points[place + degree].0);
            values[place] += (values[place + 1] - values[place]) * ((t - from) / (to - from));
        }
    }
    values[0]
}
