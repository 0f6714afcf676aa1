//! The user's function, as the run loop calls it.

mod bound;
mod formulas;

use std::sync::Arc;

use bound::Bound;
use formulas::Formulas;
use sondage_runner::{Context, Function};

use crate::error::{Error, Result};
use crate::external::External;
use crate::job::Task;
use crate::model::Problem;

/// A job's function on the learner's rows.
#[derive(Clone)]
pub struct UserFunction {
    callee: Callee,
    identity: String,
}

#[derive(Clone)]
enum Callee {
    Formulas(Arc<Bound<Formulas>>),
    External(Arc<Bound<External>>),
}

impl UserFunction {
    pub fn new(problem: &Problem) -> Result<Self> {
        let flags = &problem.job.flags;
        let (names, sources) = problem.arguments();
        let seed = flags.seed.unwrap_or(0);
        let mut seeded = problem.job.task == Task::Average;
        let external = match (&flags.worker, &flags.command, &flags.lib) {
            (Some(command), ..) => Some((External::worker(command, &names), format!("--worker {command:?}"))),
            (_, Some(template), _) => Some((External::command(template, &names), format!("--command {template:?}"))),
            (.., Some(symbol)) => Some((External::library(symbol, &names), format!("--lib {symbol:?}"))),
            _ => None,
        };
        let (callee, mut identity) = if let Some((external, identity)) = external {
            let mut external = external.map_err(Error::input)?;
            if let Some(options) = problem.lp.as_ref().and_then(|lp| lp.oracle_options.as_ref()) {
                external = external.with_env("SONDAGE_ORACLE_OPTIONS", options);
            }
            (Callee::External(Arc::new(Bound::new(external, sources))), identity)
        } else {
            let formulas = Formulas::new(&flags.expr, &names, seed).map_err(Error::input)?;
            seeded |= formulas.are_random();
            let compact = |text: &String| format!("--expr {}", text.split_whitespace().collect::<String>());
            let identity = flags.expr.iter().map(compact).collect::<Vec<_>>().join(" ");
            (Callee::Formulas(Arc::new(Bound::new(formulas, sources))), identity)
        };
        identity += &format!(" of {}", problem.columns().join(", "));
        for constant in flags.param.iter().filter(|param| param.values.len() == 1) {
            identity += &format!(" --param {}={:?}", constant.name, constant.values[0]);
        }
        if seeded {
            identity += &format!(" --seed {seed}");
        }
        Ok(Self { callee, identity })
    }

    /// A line that differs whenever stored values would be those of another function.
    pub fn identity(&self) -> &str {
        &self.identity
    }

    pub fn shared(&self) -> Arc<dyn Function> {
        match &self.callee {
            Callee::Formulas(formulas) => formulas.clone(),
            Callee::External(external) => external.clone(),
        }
    }

    /// All the values at one point, however many there are.
    pub fn probe(&self, point: &[f64], context: &Context) -> std::result::Result<Vec<f64>, String> {
        match &self.callee {
            Callee::External(bound) => bound.callee().probe(&bound.arguments(point).collect::<Vec<_>>(), context),
            Callee::Formulas(bound) => {
                let mut value = vec![f64::NAN; bound.callee().count()];
                bound.evaluate(point, &mut value, context).map(|()| value)
            }
        }
    }
}
