//! The accuracy of the default learners for a given budget, beside adaptive's and a grid's.
//!
//! `accuracy` prints the table of `docs/accuracy.md`, `accuracy cases` a row for each case, `accuracy others` the
//! comparison on functions outside the reference set, and `accuracy curves` the data of the plot as JSON.

mod cases;
mod metric;

use std::collections::BTreeMap;

use serde_json::json;
use sondage_benches::peers::Outcome;
use sondage_learners::{Interpolation, LearnerND, LearnerNDOptions, Loss2D, LossND};

use cases::Case;
use metric::{Errors, Probes, default_sampler, run};

/// The smooth interpolant is nearly exact on quadratics. Their gain counts as at most this, or it would swamp the mean.
const LARGEST_GAIN: f64 = 100.0;

/// The cases of one dimension and budget. Gains are geometric means of another's error over ours.
struct Summary {
    over_grid: f64,
    linear: f64,
    smooth: f64,
    /// The error with 16 points pending over that with one: the geometric mean and the largest.
    pending: [f64; 2],
    /// The estimate over the true error: the least and the largest, on continuous functions.
    estimate: [f64; 2],
}

impl Summary {
    fn new(cases: &[&Case]) -> Outcome<Self> {
        let measure =
            |&case: &&Case| Ok((Errors::measure(&case.problem, case.budget)?, [case.grid_rms, case.adaptive_rms]));
        let rows = cases.iter().map(measure).collect::<Outcome<Vec<_>>>()?;
        let continuous = rows.iter().zip(cases).filter(|(_, case)| case.problem.is_continuous());
        let estimates = continuous.map(|((ours, _), _)| ours.estimated / ours.linear);
        let growths = rows.iter().map(|(ours, _)| ours.pending / ours.linear);
        let cap = if cases[0].problem.axes.len() == 1 { f64::INFINITY } else { LARGEST_GAIN };
        Ok(Self {
            over_grid: geometric_mean(rows.iter().map(|(ours, [grid, _])| grid / ours.linear)),
            linear: geometric_mean(rows.iter().map(|(ours, [_, adaptive])| adaptive / ours.linear)),
            smooth: geometric_mean(rows.iter().map(|(ours, [_, adaptive])| (adaptive / ours.smooth).min(cap))),
            pending: [geometric_mean(growths.clone()), growths.fold(0.0, f64::max)],
            estimate: [estimates.clone().fold(f64::INFINITY, f64::min), estimates.fold(0.0, f64::max)],
        })
    }
}

fn geometric_mean(ratios: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = ratios.len() as f64;
    (ratios.map(f64::ln).sum::<f64>() / count).exp()
}

/// The cases by dimension and budget, but for the step, whose error is below what the probes resolve.
fn groups(cases: &[Case]) -> BTreeMap<(usize, usize), Vec<&Case>> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for case in cases.iter().filter(|case| case.problem.name != "step") {
        groups.entry((case.problem.axes.len(), case.budget)).or_default().push(case);
    }
    groups
}

fn header(columns: &[&str]) {
    println!("| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

fn print_summary(cases: &[Case]) -> Outcome<()> {
    let gains = ["grid / linear", "adaptive / linear", "adaptive / smooth"];
    header(&[&["inputs", "points", "cases"][..], &gains, &["16 pending / 1 (worst)", "estimate / true"]].concat());
    for ((dimension, budget), cases) in groups(cases) {
        let Summary { over_grid, linear, smooth, pending: [pending, worst], estimate: [low, high] } =
            Summary::new(&cases)?;
        let estimate = if high.is_finite() { format!("{low:.2} to {high:.2}") } else { "none yet".to_owned() };
        print!("| {dimension} | {budget} | {} | {over_grid:.2} | {linear:.2} | {smooth:.1} ", cases.len());
        println!("| {pending:.2} ({worst:.2}) | {estimate} |");
    }
    Ok(())
}

fn print_cases(cases: &[Case]) -> Outcome<()> {
    header(&[
        "case",
        "points",
        "linear",
        "grid / linear",
        "adaptive / linear",
        "adaptive / smooth",
        "16 pending / 1",
        "estimate / true",
    ]);
    for Case { problem, budget, grid_rms, adaptive_rms } in groups(cases).into_values().flatten() {
        let Errors { linear, smooth, pending, estimated } = Errors::measure(problem, *budget)?;
        let ratios =
            [grid_rms / linear, adaptive_rms / linear, adaptive_rms / smooth, pending / linear, estimated / linear];
        println!(
            "| {} | {budget} | {linear:.2e} | {} |",
            problem.name,
            ratios.map(|ratio| format!("{ratio:.2}")).join(" | ")
        );
    }
    Ok(())
}

/// The rival on each function is the best of our own versions of adaptive's losses.
fn print_others() -> Outcome<()> {
    const BUDGET: usize = 2000;
    header(&["function", "rival / linear", "rival / smooth", "16 pending / 1", "estimate / true"]);
    for problem in cases::others() {
        let with = || LearnerNDOptions::default();
        let mut rivals = [LossND::Surface, LossND::Std, LossND::CURVATURE].map(|loss| with().with_loss(loss)).to_vec();
        rivals.extend((problem.axes.len() == 2).then(|| with().with_loss(Loss2D::Deviation)));
        let (probes, mut rival) = (Probes::new(&problem), f64::INFINITY);
        for options in rivals {
            let mut learner = LearnerND::new(problem.axes.clone(), options)?;
            run(&mut learner, &problem, BUDGET, 1)?;
            rival = rival.min(probes.rms(&mut learner, Interpolation::Linear)?);
        }
        let Errors { linear, smooth, pending, estimated } = Errors::measure(&problem, BUDGET)?;
        let ratios = [rival / linear, rival / smooth, pending / linear, estimated / linear];
        println!("| {} | {} |", problem.name, ratios.map(|ratio| format!("{ratio:.2}")).join(" | "));
    }
    Ok(())
}

fn print_curves(cases: &[Case]) -> Outcome<()> {
    let mut curves = serde_json::Map::new();
    for name in ["peak", "ring", "front_3d"] {
        let problem = &cases.iter().find(|case| case.problem.name == name).ok_or("a case is missing")?.problem;
        let (probes, mut sampler, mut rows) = (Probes::new(problem), default_sampler(problem)?, Vec::new());
        for points in [50, 100, 200, 400, 800, 1600, 3200] {
            run(sampler.as_mut(), problem, points, 1)?;
            let linear = probes.rms(sampler.as_mut(), Interpolation::Linear)?;
            rows.push(json!({"points": points, "linear": linear, "smooth": probes.rms(sampler.as_mut(), Interpolation::Smooth)?}));
        }
        curves.insert(name.to_owned(), rows.into());
    }
    println!("{}", serde_json::Value::from(curves));
    Ok(())
}

fn main() -> Outcome<()> {
    let cases = cases::reference()?;
    match std::env::args().nth(1).as_deref() {
        None => print_summary(&cases),
        Some("cases") => print_cases(&cases),
        Some("others") => print_others(),
        Some("curves") => print_curves(&cases),
        Some(other) => Err(format!("found `{other}`, expected nothing, `cases`, `others` or `curves`").into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_default_learners_beat_adaptive_at_its_best() {
        let cases = cases::reference().unwrap();
        let groups = groups(&cases);
        for (group, linear, smooth) in [((1, 1000), 1.0, 20.0), ((2, 1000), 1.1, 5.0), ((3, 2000), 1.1, 3.0)] {
            let summary = Summary::new(&groups[&group]).unwrap();
            assert!(summary.linear >= linear, "{group:?}: linear gain {}", summary.linear);
            assert!(summary.smooth >= smooth, "{group:?}: smooth gain {}", summary.smooth);
            assert!(summary.pending[0] <= 1.15, "{group:?}: growth with pending points {:?}", summary.pending);
            let [low, high] = summary.estimate;
            assert!(low >= 1.0 / 3.0 && high <= 3.0, "{group:?}: estimates {low} to {high}");
        }
    }
}
