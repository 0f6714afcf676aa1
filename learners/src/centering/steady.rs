//! The tests that end a stage of an adaptive schedule.

use libm::{log, tanh};
use sondage_kernels::lp::{Root, Shape};

use super::settings::Settings;
use super::stage::Stage;
use super::{HitSchedule, norm_sq};

const DEFAULT_DEVIATION: f64 = 0.001;

/// |a - b| over the mean of a and b, from their logarithms. NaN, which passes no test, if both are 0.
pub(super) fn deviation(ln_a: f64, ln_b: f64) -> f64 {
    2.0 * tanh(0.5 * (ln_a - ln_b).abs())
}

/// Whether the radius, the hit rate and the extent of `hits`, which are all feasible points of the run, are at rest.
pub(super) fn is_steady(settings: &Settings, schedule: &HitSchedule, stage: &Stage, hits: &[f64]) -> bool {
    let length = |given: Option<f64>, by_default: f64| {
        stage.plan.generations_in(given.unwrap_or(settings.window(by_default, stage.plan.probability)))
    };
    let (radius, rate) = (length(schedule.radius_window, 18.0), length(schedule.hit_rate_window, 30.0));
    let hull = length(schedule.hull_window, 18.0);
    let start = stage.plan.generations_in(schedule.test_start.unwrap_or(0.0)).max(2 * radius.max(rate).max(hull));
    let now = stage.generations();
    if now < start || !(now - start).is_multiple_of(length(schedule.test_every, 18.0)) {
        return false;
    }
    let blocks_agree = |window: usize, limit: Option<f64>, value: &dyn Fn(usize) -> f64| {
        let ln_sum = |end: usize| log((end - window..end).map(value).sum());
        deviation(ln_sum(now), ln_sum(now - window)) < limit.unwrap_or(DEFAULT_DEVIATION)
    };
    let n = settings.dimension();
    let hulls_agree = |ln_volume: fn(&[f64], usize) -> f64| {
        let before = |generations| ln_volume(&hits[..hits.len() - n * stage.recent_hits(generations)], n);
        deviation(before(1), before(1 + hull)) < schedule.hull_deviation.unwrap_or(DEFAULT_DEVIATION)
    };
    blocks_agree(radius, schedule.radius_deviation, &|generation| stage.radii()[generation])
        && blocks_agree(rate, schedule.hit_rate_deviation, &|generation| stage.window_hit_rate(generation + 1))
        && hulls_agree(ln_box_volume)
        && hulls_agree(ln_ellipsoid_volume)
}

fn ln_box_volume(points: &[f64], n: usize) -> f64 {
    let axis = |axis: usize| points.iter().skip(axis).step_by(n).copied();
    (0..n).map(|at| log(axis(at).fold(f64::MIN, f64::max) - axis(at).fold(f64::MAX, f64::min))).sum()
}

/// Of the covariance ellipsoid that holds every point, less that of the unit ball. NaN if the points span no volume.
fn ln_ellipsoid_volume(points: &[f64], n: usize) -> f64 {
    let count = (points.len() / n) as f64;
    let mean: Vec<f64> = (0..n).map(|axis| points.iter().skip(axis).step_by(n).sum::<f64>() / count).collect();
    let mut offsets: Vec<f64> = points.iter().zip(mean.iter().cycle()).map(|(x, m)| x - m).collect();
    let scatter: Vec<f64> = (0..n * n).map(|at| offsets.chunks_exact(n).map(|y| y[at / n] * y[at % n]).sum()).collect();
    Shape::from_covariance(n, &scatter, Root::Cholesky).map_or(f64::NAN, |(mut shape, _)| {
        shape.whiten(&mut offsets);
        0.5 * n as f64 * log(offsets.chunks_exact(n).map(norm_sq).fold(0.0, f64::max))
    })
}
