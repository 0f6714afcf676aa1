//! Lp-Adaptation beside NumPy.

use sondage_kernels::lp::{LpBall, Rates, Root, Search, Shape};
use sondage_learners::{Batch, CenteringLearner, CenteringOptions, Learner, Supply, VolumeMethod};

use super::{Bench, Outcome, json_output, timed};

const DIMENSION: usize = 10;
const POINTS: usize = 1_000_000;
const BATCH: usize = 2000;
const POPULATION: usize = 10;
/// A run of 4000 n calls.
const GENERATIONS: usize = 4000;
const REPEATS: u64 = 5;

/// Measures the wanted rows of this family.
pub fn compare(bench: &mut Bench) -> Outcome<()> {
    for (name, p) in [("lp-sample-p2", 2.0), ("lp-sample-p1", 1.0), ("lp-sample-p05", 0.5)] {
        row(bench, name, &format!("sample {DIMENSION} {p} {POINTS}"), &|seed| sample(p, seed))?;
    }
    let work = format!("generation {DIMENSION} {GENERATIONS}");
    row(bench, "lp-generation", &work, &generations)?;
    row(bench, "lp-generation-in-learner", &work, &learner)
}

/// Both sides take turns and give their seconds with a statistic. Their random streams differ, so it agrees to 1%.
fn row(bench: &mut Bench, name: &str, work: &str, ours: &dyn Fn(u64) -> Outcome<(f64, f64)>) -> Outcome<()> {
    if !bench.wants(name) {
        return Ok(());
    }
    let (mut our_best, mut peer_best) = (f64::INFINITY, f64::INFINITY);
    for seed in 0..REPEATS {
        let (seconds, check) = ours(seed)?;
        let peer = json_output(bench.python("lp.py").args(work.split(' ')).arg(seed.to_string()))?;
        if !peer["check"].as_f64().is_some_and(|theirs| (check / theirs - 1.0).abs() < 0.01) {
            return Err(format!("{name}: we find {check}, and NumPy {}", peer["check"]).into());
        }
        our_best = our_best.min(seconds);
        peer_best = peer_best.min(peer["seconds"].as_f64().ok_or("the peer gave no time")?);
    }
    bench.record(name, "NumPy", our_best, peer_best);
    Ok(())
}

/// The seconds, and the mean size of a coordinate. Both sides write their points axis by axis.
fn sample(p: f64, seed: u64) -> Outcome<(f64, f64)> {
    let (mut sampler, mut points) = (LpBall::new(DIMENSION, p)?.sampler(seed), vec![0.0; BATCH * DIMENSION]);
    let (mut seconds, mut total) = (0.0, 0.0);
    for _ in 0..POINTS / BATCH {
        seconds += timed(|| sampler.fill_by_axis(&mut points)).1;
        total += points.iter().map(|z| z.abs()).sum::<f64>();
    }
    Ok((seconds, total / (POINTS * DIMENSION) as f64))
}

fn is_feasible(x: &[f64]) -> bool {
    x.iter().map(|x| x * x).sum::<f64>() <= 1.0
}

/// The seconds for drawing, asking the oracle and adapting, and the mean radius in the second half.
fn generations(seed: u64) -> Outcome<(f64, f64)> {
    let (shape, sampler) = (Shape::identity(DIMENSION, Root::Cholesky)?, LpBall::new(DIMENSION, 2.0)?.sampler(seed));
    let mut search = Search::new(&[0.0; DIMENSION], 1.0, shape, sampler);
    let rates = Rates::new(DIMENSION, (-1f64).exp(), POPULATION);
    let mut points = [[0.0; DIMENSION]; POPULATION];
    let generation = |_| {
        search.draw(points.as_flattened_mut());
        search.adapt(&rates, points.as_flattened(), &points.each_ref().map(|x| is_feasible(x)));
        search.radius()
    };
    let (radii, seconds) = timed(|| (0..GENERATIONS).map(generation).collect::<Vec<_>>());
    Ok((seconds, radii[GENERATIONS / 2..].iter().sum::<f64>() / (GENERATIONS / 2) as f64))
}

/// The same through `ask` and `tell`, which unlike the peer also store and index every point.
fn learner(seed: u64) -> Outcome<(f64, f64)> {
    let options = CenteringOptions::default().with_volume(VolumeMethod::Classic).with_trace(false).with_seed(seed);
    let mut learner = CenteringLearner::new(&[0.0; DIMENSION], options.with_max_evals(POPULATION * GENERATIONS + 2))?;
    let mut batch = Batch::new();
    let (outcome, seconds) = timed(|| -> Outcome<()> {
        while learner.ask(usize::MAX, &mut batch) == Supply::Waiting {
            for x in batch.iter() {
                learner.tell(x, &[f64::from(is_feasible(x))])?;
            }
        }
        Ok(())
    });
    outcome.map(|()| (seconds, learner.report().stages[0].radius))
}
