//! The user's function, as the run loop calls it.

mod bound;
pub mod counting;
mod formulas;

use std::sync::Arc;

use bound::Bound;
use counting::Counting;
use formulas::Formulas;
use sondage_runner::Function;

use crate::error::{Error, Result};
use crate::external::External;
use crate::job::Task;
use crate::model::Problem;

/// A job's function on the learner's rows.
pub struct UserFunction {
    callee: Arc<dyn Function>,
    identity: String,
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
        let (callee, mut identity): (Arc<dyn Function>, _) = if let Some((external, identity)) = external {
            let mut external = external.map_err(Error::input)?;
            if let Some(options) = problem.lp.as_ref().and_then(|lp| lp.oracle_options.as_ref()) {
                external = external.with_env("SONDAGE_ORACLE_OPTIONS", options);
            }
            (Arc::new(Counting { program: Bound::new(external, sources), inputs: problem.columns().len() }), identity)
        } else {
            let formulas = Formulas::new(&flags.expr, &names, seed).map_err(Error::input)?;
            seeded |= formulas.are_random();
            let compact = |text: &String| format!("--expr {}", text.split_whitespace().collect::<String>());
            let identity = flags.expr.iter().map(compact).collect::<Vec<_>>().join(" ");
            (Arc::new(Bound::new(formulas, sources)), identity)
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
        Arc::clone(&self.callee)
    }
}
