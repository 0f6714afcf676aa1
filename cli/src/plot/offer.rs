//! What can be chosen about the picture of a result.

use serde::Serialize;

use super::Choices;
use crate::error::{Error, Result};
use crate::model::{Method, Part};
use crate::slice;
use crate::stored::Stored;

/// The names and flags that suit a result. Flags are checked against it, and the live page builds its controls from it.
#[derive(Serialize)]
pub struct Offer {
    /// The names of the learners' own inputs.
    pub inputs: Vec<String>,
    /// The names of the values that the learners know.
    pub values: Vec<String>,
    /// The variables that can be held.
    vars: Vec<Held>,
    /// The parameters that tell balanced learners apart, with their values.
    params: Vec<(String, Vec<f64>)>,
    /// Those of [`Choices::special`] that apply.
    flags: &'static [&'static str],
    #[serde(skip)]
    kind: &'static str,
}

#[derive(Serialize)]
struct Held {
    name: String,
    low: f64,
    high: f64,
    log: bool,
}

impl Offer {
    /// The offer for `stored`, whose learners are `parts`.
    pub fn new(stored: &Stored, parts: &mut [Part]) -> Self {
        let (first, data) = (&mut parts[0], &stored.snapshot.data);
        let (kind, flags): (_, &[_]) = match (&first.method, first.vars.len()) {
            (Method::Line(_), _) => ("a function of one variable", &["compare", "log", "range"]),
            (Method::Mesh(_), 2) => {
                ("a map", &["mesh", "dots", "isolines", "level", "compare", "smooth", "log", "range", "axes"])
            }
            (Method::Mesh(_), _) => {
                ("slices", &["dots", "isolines", "level", "compare", "smooth", "log", "range", "axes"])
            }
            (Method::Integral(_), _) => ("an integral", &["log", "range"]),
            (Method::Mean(_), _) => ("a mean", &["log", "range"]),
            (Method::MeanCurve(_), _) => ("a mean curve", &["dots", "log", "range"]),
            (Method::Sweep(_), _) => ("a sweep", &["log", "range", "axes"]),
            (Method::Center(_), _) => ("design centering", &["axes"]),
        };
        let sliceable = first.vars.iter().filter(|_| matches!(first.method, Method::Mesh(_)));
        let vars = sliceable
            .map(|var| Held {
                name: var.name.clone(),
                low: var.axis.low(),
                high: var.axis.high(),
                log: var.axis.is_log(),
            })
            .collect();
        let params = stored.job.flags.param.iter().filter(|param| param.values.len() > 1);
        let params = params.map(|param| (param.name.clone(), param.values.clone())).collect();
        // Design centering shows only whether a point is feasible.
        let outputs =
            if matches!(first.method, Method::Center(_)) { 1 } else { first.method.learner().data().outputs() };
        let inputs = data.input_names()[..first.method.learner().data().inputs()].to_vec();
        Self { inputs, values: data.output_names()[..outputs].to_vec(), vars, params, flags, kind }
    }

    /// Refuses what `choices` asks for and this result does not have.
    pub fn check(&self, choices: &Choices, parts: &[Part]) -> Result<()> {
        if let Some(flag) = choices.special().find(|flag| !self.flags.contains(flag)) {
            let taken = self.flags.join(", --");
            return Err(Error::input(format!("--{flag} does not apply to {}; these do: --{taken}", self.kind)));
        }
        let vars: Vec<String> = self.vars.iter().map(|var| var.name.clone()).collect();
        slice::check(&choices.slice, &vars, &parts.iter().map(|part| &part.labels[..]).collect::<Vec<_>>())?;
        for (flag, given, known) in [("axes", &choices.axes, &self.inputs), ("value", &choices.value, &self.values)] {
            if let Some(name) = given.iter().find(|name| !known.contains(name)) {
                return Err(Error::input(format!(
                    "--{flag}: {name:?} cannot be shown; choose from {}",
                    known.join(", ")
                )));
            }
        }
        if let Some(slice) = choices.slice.iter().find(|slice| choices.axes.contains(&slice.name)) {
            return Err(Error::input(format!("{slice} holds a variable that --axes lets run; drop one of them")));
        }
        if choices.axes.len() > 2 || matches!(&choices.axes[..], [x, y] if x == y) {
            return Err(Error::input("--axes takes one name, or two different ones"));
        }
        if choices.log && choices.range.is_some_and(|[low, _]| low <= 0.0) {
            return Err(Error::input("with --log, both ends of --range must be above 0"));
        }
        Ok(())
    }
}
