//! A formula as steps on a stack.

use super::{FormulaError, Noise, parser};

#[derive(Clone, Copy, Debug)]
pub(super) enum Step {
    Constant(f64),
    Input(usize),
    Normal,
    Uniform,
    Add,
    Subtract,
    Multiply,
    Divide,
    Unary(fn(f64) -> f64),
    Binary(fn(f64, f64) -> f64),
    Choose,
}

/// NaN counts as false, so that a condition that cannot be computed does not hold.
pub(super) fn truth(x: f64) -> bool {
    x != 0.0 && !x.is_nan()
}

/// A formula that is ready to evaluate.
#[derive(Debug)]
pub struct Formula {
    steps: Vec<Step>,
}

impl Formula {
    /// Reads `text`, in which `inputs` are the variables.
    pub fn new(text: &str, inputs: &[String]) -> Result<Self, FormulaError> {
        let steps = parser::parse(text, inputs).map_err(|mistake| FormulaError { text: text.to_owned(), mistake })?;
        Ok(Self { steps })
    }

    /// Whether it draws random numbers.
    pub fn is_random(&self) -> bool {
        self.steps.iter().any(|step| matches!(step, Step::Normal | Step::Uniform))
    }

    /// The value at `point`. The caller keeps `stack`, so that nothing is allocated once it is warm.
    pub fn evaluate(&self, point: &[f64], noise: &mut Noise, stack: &mut Vec<f64>) -> f64 {
        // The top of the stack stays in a register.
        let mut top = 0.0;
        stack.clear();
        let pop = |stack: &mut Vec<f64>| stack.pop().expect("the parser gives each step its operands");
        for step in &self.steps {
            if matches!(step, Step::Constant(_) | Step::Input(_) | Step::Normal | Step::Uniform) {
                stack.push(top);
            }
            top = match *step {
                Step::Constant(number) => number,
                Step::Input(input) => point[input],
                Step::Normal => noise.normal(),
                Step::Uniform => noise.uniform(),
                Step::Add => pop(stack) + top,
                Step::Subtract => pop(stack) - top,
                Step::Multiply => pop(stack) * top,
                Step::Divide => pop(stack) / top,
                Step::Unary(function) => function(top),
                Step::Binary(function) => function(pop(stack), top),
                Step::Choose => {
                    let chosen = pop(stack);
                    if truth(pop(stack)) { chosen } else { top }
                }
            };
        }
        top
    }
}
