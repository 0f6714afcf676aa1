//! From tokens to steps, by precedence climbing.

use std::ops::Range;

use super::builtins::{Binding, CONSTANTS, FUNCTIONS, infix};
use super::error::Mistake;
use super::program::{Step, truth};
use super::tokens::{Token, tokenize};
use crate::suggest::nearest;

/// Deeper nesting is refused, since the parser recurses.
const MAX_DEPTH: usize = 200;

pub(super) fn parse(text: &str, inputs: &[String]) -> Result<Vec<Step>, Mistake> {
    let mut parser = Parser { tokens: tokenize(text)?, next: 0, inputs, steps: Vec::new(), depth: 0 };
    parser.expression(Binding::Nothing)?;
    match parser.take() {
        (Token::End, _) => Ok(parser.steps),
        (Token::Symbol(")"), span) => Err(Mistake::at(span, "this `)` closes nothing")),
        (Token::Symbol(","), span) => {
            Err(Mistake::at(span, "unexpected `,`; decimals take a point, and each component needs its own --expr"))
        }
        (_, span) => Err(missing_operator(span)),
    }
}

fn missing_operator(span: Range<usize>) -> Mistake {
    Mistake::at(span, "expected an operator before this; a product needs its `*`")
}

struct Parser<'a> {
    tokens: Vec<(Token<'a>, Range<usize>)>,
    next: usize,
    inputs: &'a [String],
    steps: Vec<Step>,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Token<'a> {
        self.tokens[self.next].0
    }

    fn take(&mut self) -> (Token<'a>, Range<usize>) {
        let token = self.tokens[self.next].clone();
        self.next = (self.next + 1).min(self.tokens.len() - 1);
        token
    }

    /// An operand, and every following operator that binds more tightly than `outer`.
    fn expression(&mut self, outer: Binding) -> Result<(), Mistake> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(Mistake::at(self.take().1, format!("a formula may nest at most {MAX_DEPTH} levels deep")));
        }
        self.operand()?;
        let mut previous = Binding::Nothing;
        while let Token::Symbol(symbol) = self.peek()
            && let Some((binding, step)) = infix(symbol)
            && binding > outer
        {
            let (_, span) = self.take();
            if binding == Binding::Comparison && previous == binding {
                return Err(Mistake::at(span, "comparisons do not chain; write `a < b && b < c`"));
            }
            // A looser right side lets a further power bind first.
            self.expression(if binding == Binding::Power { Binding::Sign } else { binding })?;
            self.emit(step);
            previous = binding;
        }
        self.depth -= 1;
        Ok(())
    }

    fn operand(&mut self) -> Result<(), Mistake> {
        match self.take() {
            (Token::Number(number), _) => self.emit(Step::Constant(number)),
            (Token::Name(name), span) if self.peek() == Token::Symbol("(") => self.call(name, span)?,
            (Token::Name(name), span) => self.emit(self.variable(name).map_err(|problem| Mistake::at(span, problem))?),
            (Token::Symbol("("), open) => {
                self.expression(Binding::Nothing)?;
                self.close(open)?;
            }
            (Token::Symbol(sign @ ("+" | "-" | "!")), _) => {
                self.expression(Binding::Sign)?;
                match sign {
                    "-" => self.emit(Step::Unary(|x| -x)),
                    "!" => self.emit(Step::Unary(|x| f64::from(!truth(x)))),
                    _ => {}
                }
            }
            (Token::End, span) => return Err(Mistake::at(span, "it ends where a number, a name or `(` should follow")),
            (Token::Symbol(symbol), span) => {
                return Err(Mistake::at(span, format!("expected a number, a name or `(`, but found `{symbol}`")));
            }
        }
        Ok(())
    }

    fn variable(&self, name: &str) -> Result<Step, String> {
        if let Some(input) = self.inputs.iter().position(|input| input == name) {
            return Ok(Step::Input(input));
        }
        if let Some(&(_, value)) = CONSTANTS.iter().find(|(constant, _)| *constant == name) {
            return Ok(Step::Constant(value));
        }
        if FUNCTIONS.iter().any(|(function, _)| *function == name) {
            return Err(format!("`{name}` is a function; write `{name}(..)`"));
        }
        let known = self.inputs.join(", ");
        Err(format!("`{name}` is unknown; the variables are {known}, and --var or --param declares more"))
    }

    fn call(&mut self, name: &str, span: Range<usize>) -> Result<(), Mistake> {
        let Some(&(_, builtin)) = FUNCTIONS.iter().find(|(function, _)| *function == name) else {
            let remedy = match self.variable(name) {
                Ok(_) => "a product needs its `*`".to_owned(),
                Err(_) => format!("the nearest is `{}`", nearest(name, FUNCTIONS.iter().map(|(known, _)| *known))),
            };
            return Err(Mistake::at(span, format!("`{name}` is not a known function; {remedy}")));
        };
        let (_, open) = self.take();
        let mut arguments = 0;
        while self.peek() == Token::Symbol(",") || (arguments == 0 && self.peek() != Token::Symbol(")")) {
            if arguments > 0 {
                self.take();
            }
            self.expression(Binding::Nothing)?;
            arguments += 1;
        }
        self.close(open)?;
        let (step, repeats) = builtin
            .applied_to(arguments)
            .map_err(|expected| Mistake::at(span, format!("`{name}` takes {expected}, not {arguments}")))?;
        (0..repeats).for_each(|_| self.emit(step));
        Ok(())
    }

    fn close(&mut self, open: Range<usize>) -> Result<(), Mistake> {
        match self.take() {
            (Token::Symbol(")"), _) => Ok(()),
            (Token::End, _) => Err(Mistake::at(open, "this `(` is never closed")),
            (Token::Symbol(","), span) => Err(Mistake::at(span, "expected `)`; decimals take a point")),
            (_, span) => Err(missing_operator(span)),
        }
    }

    /// Adds a step, or works it out now if it is a call on constants.
    fn emit(&mut self, step: Step) {
        match (step, self.steps.as_mut_slice()) {
            (Step::Unary(function), [.., Step::Constant(x)]) => *x = function(*x),
            (Step::Binary(function), [.., Step::Constant(a), Step::Constant(b)]) => {
                *a = function(*a, *b);
                self.steps.pop();
            }
            _ => self.steps.push(step),
        }
    }
}
