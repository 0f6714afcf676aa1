//! The `--expr` flags as one function.

use sondage_runner::{Context, Function, Task};

use crate::formula::{Formula, FormulaError, Noise};

pub(super) struct Formulas {
    components: Vec<Formula>,
    seed: u64,
    /// The argument called `seed`. Without one, random numbers are drawn from the whole point.
    seed_argument: Option<usize>,
}

impl Formulas {
    pub fn new(texts: &[String], arguments: &[String], seed: u64) -> Result<Self, FormulaError> {
        let components = texts.iter().map(|text| Formula::new(text, arguments)).collect::<Result<_, _>>()?;
        Ok(Self { components, seed, seed_argument: arguments.iter().position(|name| name == "seed") })
    }

    pub fn are_random(&self) -> bool {
        self.components.iter().any(Formula::is_random)
    }

    fn fill(&self, point: &[f64], value: &mut [f64], stack: &mut Vec<f64>) {
        let mut noise = Noise::new(self.seed, self.seed_argument.map_or(point, |seed| &point[seed..=seed]));
        for (component, formula) in value.iter_mut().zip(&self.components) {
            *component = formula.evaluate(point, &mut noise, stack);
        }
    }
}

impl Function for Formulas {
    fn evaluate(&self, point: &[f64], value: &mut [f64], _: &Context) -> Result<(), String> {
        self.fill(point, value, &mut Vec::new());
        Ok(())
    }

    fn evaluate_batch(&self, task: &mut Task, _: &Context) {
        let (inputs, outputs, mut stack) = (task.inputs(), task.outputs(), Vec::new());
        let (points, values) = task.rows_mut();
        for (point, value) in points.chunks_exact(inputs).zip(values.chunks_exact_mut(outputs)) {
            self.fill(point, value, &mut stack);
        }
    }

    fn is_prompt(&self) -> bool {
        true
    }
}
