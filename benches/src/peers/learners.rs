//! The sampling learners beside adaptive, and the workloads that their other benchmarks share.

use std::collections::VecDeque;

use sondage_learners::{Batch, Learner, Learner1D, Learner1DOptions, LearnerND, LearnerNDOptions, Loss1D, LossND};

use super::{Bench, Outcome, json_output, timed};

/// Each side's time is its best of this many runs, taken in turn.
const ROUNDS: usize = 3;

/// A narrow peak on a slope for one input, and a thin ring on a slope for more; both on `[-1, 1]`.
#[inline]
pub fn function(point: &[f64]) -> f64 {
    if let &[x] = point {
        return x + 1e-4 / (1e-4 + (x - 0.123) * (x - 0.123));
    }
    let excess = point.iter().map(|x| x * x).sum::<f64>() - 0.5625;
    point[0] + (-excess * excess / 0.0016).exp()
}

/// A learner for [`function`], with the `error` loss or with the one that is adaptive's default.
pub fn sampler(inputs: usize, error_loss: bool) -> Box<dyn Learner + Send> {
    if inputs == 1 {
        let loss = if error_loss { Loss1D::Error } else { Loss1D::ArcLength };
        Box::new(Learner1D::new(-1.0..=1.0, Learner1DOptions::default().with_loss(loss)).expect("valid options"))
    } else {
        let options = LearnerNDOptions::default().with_loss(if error_loss { LossND::Error } else { LossND::Surface });
        Box::new(LearnerND::new(vec![-1.0..=1.0; inputs], options).expect("valid options"))
    }
}

/// Tells `count` results, always the oldest of `in_flight` pending points. Panics if the learner stops short.
pub fn drive(learner: &mut dyn Learner, count: usize, in_flight: usize, mut f: impl FnMut(&[f64]) -> f64) {
    let (mut batch, mut pending) = (Batch::new(), VecDeque::new());
    let (mut point, mut asked) = (vec![0.0; learner.data().inputs()], 0);
    for told in 0..count {
        learner.ask(count.min(told + in_flight) - asked, &mut batch);
        asked += batch.len();
        pending.extend(batch.points());
        point.fill_with(|| pending.pop_front().expect("the learner has a point"));
        learner.tell(&point, &[f(&point)]).expect("an asked point is accepted");
    }
}

/// Measures the wanted rows of this family.
pub fn compare(bench: &mut Bench) -> Outcome<()> {
    for (inputs, count) in [(1, 20_000), (2, 5_000), (3, 2_000), (4, 600)] {
        let name = format!("learner-{inputs}d");
        if !bench.wants(&name) {
            continue;
        }
        let (mut ours, mut theirs, mut peer) = (f64::INFINITY, f64::INFINITY, String::new());
        for _ in 0..ROUNDS {
            let mut learner = sampler(inputs, false);
            ours = ours.min(timed(|| drive(&mut learner, count, 1, function)).1);
            let report = json_output(bench.python("learners.py").args([inputs, count].map(|n| n.to_string())))?;
            let number = |key: &str| report[key].as_f64().ok_or(format!("{name}: the peer gave no `{key}`"));
            // adaptive rescales only now and then, so the two samples are alike but not equal.
            let (points, loss) = (number("points")?, number("loss")?);
            if points != learner.data().len() as f64 || !(0.5..2.0).contains(&(learner.loss() / loss)) {
                let ours = (learner.data().len(), learner.loss());
                return Err(format!("{name}: our points and loss are {ours:?}, the peer's ({points}, {loss})").into());
            }
            theirs = theirs.min(number("seconds")?);
            peer = report["peer"].as_str().unwrap_or("adaptive").to_owned();
        }
        bench.record(&name, &peer, ours, theirs);
    }
    Ok(())
}
