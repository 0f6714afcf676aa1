//! Quadrature beside GSL and adaptive.

use std::hint::black_box;
use std::process::Command;

use sondage_kernels::cquad::{Cquad, CquadOptions, Integral};
use sondage_learners::{Batch, IntegratorLearner, Learner, Supply};

use super::{Bench, Outcome, json_output, timed};

const REL_TOL: f64 = 1e-10;
/// The turns of each side. Those against GSL last milliseconds, so it takes many for both to meet a quiet machine.
const GSL_TURNS: usize = 25;
const ADAPTIVE_TURNS: usize = 3;
/// Within a turn, the compiled programs do an integral this often.
const REPEATS: usize = 200;

/// A cheap integrand, so that the time is the integrator's.
#[derive(Clone, Copy, Debug)]
pub enum Case {
    /// sqrt(x) from 0 to 1.
    Root,
    /// 1 / (1 + (230 x - 30)^2) from 0 to 1.
    Peak,
    /// floor(exp(x)) from 0 to 3.
    Steps,
}

impl Case {
    /// All three.
    pub const ALL: [Self; 3] = [Self::Root, Self::Peak, Self::Steps];

    /// The tolerance at which they are measured.
    pub fn options() -> CquadOptions {
        CquadOptions::default().with_rel_tol(REL_TOL)
    }

    /// Its name in benchmarks, and for the peers' programs.
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// Integrates it by the direct call.
    pub fn integrate(self, quad: &mut Cquad) -> Integral {
        let to = black_box(self.upper_bound());
        let result = match self {
            Self::Root => quad.integrate(0.0, to, |x| Self::Root.value(x)),
            Self::Peak => quad.integrate(0.0, to, |x| Self::Peak.value(x)),
            Self::Steps => quad.integrate(0.0, to, |x| Self::Steps.value(x)),
        };
        result.expect("the bounds are valid")
    }

    /// Integrates it with a new learner, `size` points at a time.
    pub fn learn(self, size: usize) -> IntegratorLearner {
        let mut learner = IntegratorLearner::new(0.0, self.upper_bound(), Self::options()).expect("valid settings");
        let mut batch = Batch::new();
        while !matches!(learner.ask(size, &mut batch), Supply::Finished(_)) {
            for point in batch.iter() {
                learner.tell(point, &[self.value(point[0])]).expect("the point was asked");
            }
        }
        learner
    }

    fn upper_bound(self) -> f64 {
        if let Self::Steps = self { 3.0 } else { 1.0 }
    }

    #[inline]
    fn value(self, x: f64) -> f64 {
        match self {
            Self::Root => x.sqrt(),
            Self::Peak => 1.0 / (1.0 + (230.0 * x - 30.0).powi(2)),
            Self::Steps => x.exp().floor(),
        }
    }

    fn arguments(self) -> [String; 3] {
        [self.name(), self.upper_bound().to_string(), REL_TOL.to_string()]
    }
}

/// Measures the wanted rows of this family.
pub fn compare(bench: &mut Bench) -> Outcome<()> {
    if bench.wants("cquad") {
        let program = bench.compile("cquad_gsl.cpp", &["-lgsl", "-lgslcblas"])?;
        let mut quad = Cquad::new(Case::options())?;
        let mut ours = |case: Case| {
            let result = case.integrate(&mut quad);
            (result.value, result.evaluations)
        };
        let peer = |case: Case| {
            let mut command = Command::new(&program);
            command.args(case.arguments()).arg(REPEATS.to_string());
            command
        };
        let (ours, peer) = seconds_per_eval(GSL_TURNS, &mut ours, &peer)?;
        bench.record("cquad", "GSL", ours, peer);
    }
    if bench.wants("learner-integrator") {
        let mut ours = |case: Case| {
            let learner = case.learn(1);
            (learner.integral()[0], learner.data().len())
        };
        let peer = |case: Case| {
            let mut command = bench.python("cquad_adaptive.py");
            command.args(case.arguments());
            command
        };
        let (ours, peer) = seconds_per_eval(ADAPTIVE_TURNS, &mut ours, &peer)?;
        bench.record("learner-integrator", "adaptive", ours, peer);
    }
    Ok(())
}

/// Our time and the peer's for each evaluation, as geometric means over the cases. `ours` gives the integral and the
/// number of evaluations, and both must agree with the peer's.
fn seconds_per_eval(
    turns: usize,
    ours: &mut dyn FnMut(Case) -> (f64, usize),
    peer: &dyn Fn(Case) -> Command,
) -> Outcome<(f64, f64)> {
    let (mut our_product, mut peer_product) = (1.0, 1.0);
    for case in Case::ALL {
        let (value, evals) = ours(case);
        let (mut our_best, mut peer_best) = (f64::INFINITY, f64::INFINITY);
        for _ in 0..turns {
            let report = json_output(&mut peer(case))?;
            let number = |key: &str| report[key].as_f64().ok_or_else(|| format!("the peer gave no `{key}`"));
            if (number("value")? / value - 1.0).abs() > REL_TOL || evals as f64 > 1.02 * number("evals")? {
                return Err(format!("{case:?}: we give {value} in {evals} evaluations, the peer {report}").into());
            }
            peer_best = peer_best.min(number("seconds")? / number("evals")?);
            our_best = (0..REPEATS).map(|_| timed(|| ours(case)).1 / evals as f64).fold(our_best, f64::min);
        }
        eprintln!("{}: {:.1} ns for each evaluation, the peer {:.1}", case.name(), 1e9 * our_best, 1e9 * peer_best);
        (our_product, peer_product) = (our_product * our_best, peer_product * peer_best);
    }
    let mean = |product: f64| product.powf((Case::ALL.len() as f64).recip());
    Ok((mean(our_product), mean(peer_product)))
}
