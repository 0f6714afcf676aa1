//! A quick part of the table that `lp_accuracy` prints.

use super::regions::{Region, median};
use super::*;
use crate::CenteringReport;

fn reports(id: &str, seeds: u64, method: VolumeMethod) -> (Region, Vec<CenteringReport>) {
    let region = Region::all().into_iter().find(|region| region.id == id).unwrap();
    let run = |seed| {
        let options = calls(4000 * region.start.len()).with_seed(seed).with_volume(method);
        let (learner, finish) = solve(&region.start, options, &|x| region.contains(x));
        assert_eq!(finish, Finish::Complete, "{id}, seed {seed}");
        learner.report()
    };
    let reports = (0..seeds).map(run).collect();
    (region, reports)
}

#[test]
fn volumes_are_within_their_limits_and_reliable_intervals_hold_the_truth() {
    let plane = ["storn", "handle", "pacman", "folium", "star", "stretched_p2_n2"].map(|id| (id, 20));
    let (mut reliable, mut held) = (0, 0);
    for (id, seeds) in plane.into_iter().chain([("stretched_p1_n5", 10), ("ball_pinf_n10", 5), ("stretched_p2_n20", 1)])
    {
        let (region, reports) = reports(id, seeds, VolumeMethod::Importance);
        let error = |report: &CenteringReport| (report.ln_volume - region.ln_volume).exp_m1().abs();
        let typical = median(reports.iter().map(error));
        assert!(typical <= region.error_limit().unwrap(), "{id}: {typical}");
        for report in reports.iter().filter(|report| report.reliable) {
            let [low, high] = report.volume_interval.unwrap();
            (reliable, held) = (reliable + 1, held + usize::from((low..=high).contains(&region.ln_volume.exp())));
            assert!(error(report) < 0.2, "{id}");
        }
    }
    assert!(reliable > 80 && 10 * held >= 9 * reliable, "{held} of {reliable}");
}

#[test]
fn the_proposal_takes_the_norm_of_a_region_along_the_axes_and_stays_round_for_a_turned_one() {
    for (id, p, tolerance) in
        [("stretched_p1_n10", 1.0, 0.02), ("stretched_pinf_n10", 8.0, 0.02), ("turned_p1_n10", 2.0, 0.1)]
    {
        let (region, reports) = reports(id, 1, VolumeMethod::Importance);
        assert_eq!(reports[0].proposal.p, p, "{id}");
        assert!((reports[0].ln_volume - region.ln_volume).abs() < tolerance, "{id}");
    }
}

#[test]
fn a_long_box_is_measured_or_flagged() {
    let oracle = |x: &[f64]| (0.0..300.0).contains(&x[0]) && x[1..].iter().all(|x| x.abs() <= 1.0);
    for seed in 0..4 {
        let report = solve(&[0.5; 10], calls(40_000).with_seed(seed), &oracle).0.report();
        assert!(!report.reliable || (report.volume / (300.0 * 512.0) - 1.0).abs() < 0.1, "seed {seed}");
    }
}

#[test]
fn a_spiky_region_in_many_dimensions_is_flagged() {
    for id in ["simplex_n20", "ball_p0.5_n20"] {
        let report = reports(id, 1, VolumeMethod::Importance).1.remove(0);
        assert!(!report.reliable && report.doubt.unwrap().contains("maxEval"), "{id}");
    }
}

#[test]
fn classic_mode_has_the_bias_of_the_published_method() {
    for id in ["storn", "star", "stretched_p0.5_n5", "stretched_pinf_n10"] {
        let (region, reports) = reports(id, 5, VolumeMethod::Classic);
        let ratio = median(reports.iter().map(|report| (report.ln_volume - region.ln_volume).exp()));
        assert!((ratio / region.classic_ratio - 1.0).abs() < 0.03, "{id}: {ratio}");
        assert!(reports.iter().all(|report| report.volume_interval.is_none() && !report.reliable));
    }
}

#[test]
fn the_centre_of_a_symmetric_region_is_its_middle() {
    for method in [VolumeMethod::Classic, VolumeMethod::Importance] {
        let (region, reports) = reports("stretched_p1_n2", 10, method);
        assert!(median(reports.iter().map(|report| region.distance(&report.center))) < 0.04, "{method:?}");
        assert!(reports.iter().all(|report| report.feasible_point.as_ref() == Some(&report.center)));
    }
}

#[test]
fn an_infeasible_centre_comes_with_a_feasible_point() {
    let (region, reports) = reports("pacman", 3, VolumeMethod::Importance);
    for report in reports {
        assert_eq!(report.center_feasible, Some(false));
        let point = report.feasible_point.unwrap();
        assert!(region.contains(&point) && region.distance(&point) < 0.4);
    }
}

#[test]
fn the_volume_does_not_depend_on_the_scale_of_the_variables() {
    for axes in [[1e-6, 1e-6, 1e-6], [1e3, 1e-9, 1.0], [1e150, 1e150, 1e150], [1e-150, 1e-150, 1e-150]] {
        let first = (0..3).map(|row| (0..3).map(|column| axes[row] * f64::from(row == column)).collect()).collect();
        let oracle = |x: &[f64]| unit_ball(&[x[0] / axes[0], x[1] / axes[1], x[2] / axes[2]]);
        let report = solve(&[0.0; 3], calls(8000).with_initial_root(first), &oracle).0.report();
        let truth = (4.0 / 3.0 * std::f64::consts::PI).ln() + axes.map(f64::ln).iter().sum::<f64>();
        assert!(report.reliable && (report.ln_volume - truth).abs() < 0.04, "{axes:?}: {report:?}");
    }
}

#[test]
fn a_region_far_smaller_than_the_first_ball_is_found() {
    for (n, radius) in [(2, 1e-40), (5, 1e-12), (10, 1e-8), (20, 1e-6)] {
        let inside = |x: &[f64]| x.iter().map(|x| (x / radius).powi(2)).sum::<f64>() <= 1.0;
        let report = super::solve(&vec![0.0; n], super::calls(4000 * n), &inside).0.report();
        let truth = sondage_kernels::lp::LpBall::new(n, 2.0).unwrap().ln_volume(radius);
        assert!(report.reliable && (report.ln_volume - truth).abs() < 0.03, "{n}: {report:?}, not {truth}");
    }
}

#[test]
fn calls_under_a_proposal_that_was_far_too_large_do_not_count() {
    // From a sharp corner no smaller ball does better, so the proposal is still shrinking when measuring is due.
    for (n, side) in [(8, 1e-3), (10, 1e-4), (10, 1e-6), (12, 1e-3)] {
        let inside = |x: &[f64]| x.iter().all(|x| (0.0..=side).contains(x));
        let report = super::solve(&vec![0.0; n], super::calls(4000 * n), &inside).0.report();
        assert!(!report.reliable || (report.volume / side.powi(n as i32) - 1.0).abs() < 0.1, "{n}: {report:?}");
    }
}
