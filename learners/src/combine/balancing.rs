//! One learner that shares its points among many.

use std::cmp::Reverse;

use super::ranking::{Ranking, Rankings, UNFINISHED, gravity};
use super::{BalancingStrategy, digest};
use crate::{Batch, Finish, Learner, Ledger, OptionError, RestoreError, Samples, State, Supply, TellError};

/// More children than this take gigabytes before their first point.
const MAX_CHILDREN: usize = 1_000_000;
/// A longer description of the children is replaced by its digest.
const MAX_PROBLEM_BYTES: usize = 500;
/// The name under which the place in the cycle is saved.
const TURN: &str = "turn";

/// Shares the points of one run among several learners, which all have the same numbers of inputs and outputs.
///
/// A point is a child's point followed by that child's labels. A choice costs O(log children). A child that waits for
/// results, or has finished, is passed over. The losses and the estimated error are the largest among the children.
///
/// ```
/// use sondage_learners::{BalancingLearner, Batch, Learner, Learner1D, Learner1DOptions};
///
/// let child = |_: &[f64]| Learner1D::new(0.0..=1.0, Learner1DOptions::default());
/// let mut learner = BalancingLearner::from_product(&[("k", vec![1.0, 20.0])], child)?;
/// let mut batch = Batch::new();
/// for _ in 0..300 {
///     learner.ask(1, &mut batch);
///     let &[x, k] = batch.point(0) else { unreachable!() };
///     learner.tell(&[x, k], &[(k * x).sin()])?;
/// }
/// assert!(learner.children()[1].data().len() > 3 * learner.children()[0].data().len());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct BalancingLearner<L> {
    children: Vec<L>,
    /// One row for each child.
    labels: Ledger,
    ledger: Ledger,
    strategy: BalancingStrategy,
    /// The turns of the cycle so far, with those that were passed over.
    turn: u64,
    rankings: Rankings,
    offered: Batch,
    point: Vec<f64>,
}

impl<L: Learner> BalancingLearner<L> {
    /// Balances `children`, with the one label `learner_index`. They may hold data already.
    ///
    /// Errors: as for [`BalancingLearner::labeled`].
    pub fn new(children: Vec<L>) -> Result<Self, OptionError> {
        let labeled = children.into_iter().enumerate().map(|(index, child)| (vec![index as f64], child));
        Self::labeled(vec!["learner_index".to_owned()], labeled.collect())
    }

    /// Balances children that each have one label for each of `names`.
    ///
    /// Errors: there is no name or no child, the children differ in their numbers of columns, or their labels are not
    /// finite, distinct and as many as the names.
    pub fn labeled(names: Vec<String>, children: Vec<(Vec<f64>, L)>) -> Result<Self, OptionError> {
        if names.is_empty() {
            return Err(OptionError::new("labels", "found no name, expected at least one"));
        }
        let Some((_, first)) = children.first() else {
            return Err(OptionError::new("children", "found none, expected at least one"));
        };
        let widths = |child: &L| (child.data().inputs(), child.data().outputs());
        let mut ledger = Ledger::new([first.data().input_names(), &names].concat(), first.data().output_names().into());
        let mut labels = Ledger::new(names, vec![String::new()]);
        for (index, (label, child)) in children.iter().enumerate() {
            if widths(child) != widths(first) {
                let (found, expected) = (widths(child), widths(first));
                let problem =
                    format!("child {index} has {found:?} inputs and outputs, expected {expected:?} as child 0");
                return Err(OptionError::new("children", problem));
            }
            match labels.record(label, &[0.0]) {
                Ok(Some(_)) => {}
                Ok(None) => return Err(OptionError::new("labels", format!("{label:?} occurs twice, expected once"))),
                Err(_) => {
                    let problem = format!("found {label:?}, expected a finite number for each name");
                    return Err(OptionError::new("labels", problem));
                }
            }
            for (point, value) in child.data().iter() {
                ledger.record(&[point, label].concat(), value).expect("a child's rows are valid and distinct");
            }
            for point in child.ledger().pending_points().chunks_exact(widths(child).0) {
                ledger.reserve(&[point, label].concat(), 0).expect("a child's pending points are valid");
            }
        }
        Ok(Self {
            rankings: Rankings::new(children.len()),
            children: children.into_iter().map(|(_, child)| child).collect(),
            labels,
            ledger,
            strategy: BalancingStrategy::default(),
            turn: 0,
            offered: Batch::new(),
            point: Vec::new(),
        })
    }

    /// Makes a child for each combination of the parameters' values, which become its labels. The last parameter
    /// varies fastest.
    ///
    /// Errors: those of `child` and of [`BalancingLearner::labeled`]; more than a million combinations.
    pub fn from_product<E: From<OptionError>>(
        parameters: &[(impl AsRef<str>, Vec<f64>)],
        mut child: impl FnMut(&[f64]) -> Result<L, E>,
    ) -> Result<Self, E> {
        let count = parameters.iter().fold(1_usize, |count, (_, values)| count.saturating_mul(values.len()));
        if !(1..=MAX_CHILDREN).contains(&count) {
            let problem = format!("found {count} combinations of values, expected from 1 to {MAX_CHILDREN}");
            return Err(OptionError::new("parameters", problem).into());
        }
        let mut children = Vec::with_capacity(count);
        for mut rest in 0..count {
            let mut labels = vec![0.0; parameters.len()];
            for (label, (_, values)) in labels.iter_mut().zip(parameters).rev() {
                (*label, rest) = (values[rest % values.len()], rest / values.len());
            }
            let child = child(&labels)?;
            children.push((labels, child));
        }
        Ok(Self::labeled(parameters.iter().map(|(name, _)| name.as_ref().to_owned()).collect(), children)?)
    }

    /// The same learner with another strategy.
    pub fn with_strategy(mut self, strategy: BalancingStrategy) -> Self {
        self.set_strategy(strategy);
        self
    }

    /// Changes the strategy, at any time. A cycle starts again with the first child.
    pub fn set_strategy(&mut self, strategy: BalancingStrategy) {
        (self.strategy, self.turn, self.rankings.choice) = (strategy, 0, Ranking::new(self.children.len()));
    }

    /// The present strategy.
    pub fn strategy(&self) -> BalancingStrategy {
        self.strategy
    }

    /// The children, in their original order.
    pub fn children(&self) -> &[L] {
        &self.children
    }

    /// Gives up the children, in their original order.
    pub fn into_children(self) -> Vec<L> {
        self.children
    }

    /// The names of the labels, which are the last inputs.
    pub fn label_names(&self) -> &[String] {
        self.labels.data().input_names()
    }

    /// The labels of a child. Panics if there is no such child.
    pub fn labels(&self, child: usize) -> &[f64] {
        self.labels.data().point(child)
    }

    /// The child that has these labels.
    pub fn child_index(&self, labels: &[f64]) -> Option<usize> {
        self.labels.row(labels)
    }

    /// Lends a child to a query that needs `&mut`, such as an interpolation. The query must leave the child's known and
    /// pending points as they are. Panics if there is no such child.
    pub fn query<R>(&mut self, child: usize, query: impl FnOnce(&mut L) -> R) -> R {
        self.rankings.touch(child);
        query(&mut self.children[child])
    }

    /// The child that a point belongs to, and the child's part of it.
    fn route<'a>(&self, point: &'a [f64]) -> Result<(usize, &'a [f64]), TellError> {
        let expected = self.data().inputs();
        if point.len() != expected {
            return Err(TellError::Inputs { expected, found: point.len() });
        }
        let (own, labels) = point.split_at(expected - self.label_names().len());
        self.child_index(labels).map(|child| (child, own)).ok_or_else(|| {
            let known = |column: usize| self.labels.data().iter().any(|(other, _)| other[column] == labels[column]);
            let column = (0..labels.len()).find(|&column| !known(column)).unwrap_or(0);
            TellError::Invalid { input: own.len() + column, found: labels[column], expected: "the label of a child" }
        })
    }

    /// The child whose turn it is, among those that may have a point.
    fn choose(&mut self) -> Option<usize> {
        let Self { children, strategy, turn, offered, .. } = self;
        let count = children.len() as u64;
        let (child, (worth, _)) = self.rankings.choice.leader(|index| {
            let child = &mut children[index];
            let worth = match strategy {
                BalancingStrategy::LossImprovements => {
                    child.peek(1, offered);
                    *offered.improvements().first()?
                }
                BalancingStrategy::Loss => child.expected_loss(),
                BalancingStrategy::Points => 0.0,
                BalancingStrategy::Cycle => -((*turn + (index as u64 + count - *turn % count) % count) as f64),
            };
            let points = child.data().len() + child.ledger().pending_count();
            Some((worth, Reverse((points as u32, index as u32))))
        })?;
        if *strategy == BalancingStrategy::Cycle {
            *turn = -worth as u64 + 1;
        }
        Some(child)
    }

    fn load(&mut self, data: &Samples, state: &State) -> Result<(), RestoreError> {
        let mut rows = vec![Vec::new(); self.children.len()];
        for (row, (point, value)) in data.iter().enumerate() {
            let child = self.route(point).and_then(|(child, _)| self.ledger.record(point, value).map(|_| child));
            rows[child.map_err(|source| RestoreError::Row { row, source })?].push(row);
        }
        let mut own = self.children[0].data().clone();
        for (index, (child, rows)) in self.children.iter_mut().zip(rows).enumerate() {
            own.clear();
            for &row in &rows {
                own.push(&data.point(row)[..own.inputs()], data.value(row)).expect("the ledger took this row");
            }
            child.restore(&own, &state.group(&index.to_string())).map_err(|error| match error {
                RestoreError::Row { row, source } => RestoreError::Row { row: rows[row], source },
                RestoreError::State { name } => RestoreError::State { name: format!("{index}/{name}") },
            })?;
        }
        if let Ok(&[turn]) = state.integers(TURN) {
            self.turn = turn % self.children.len() as u64;
        }
        Ok(())
    }
}

impl<L: Learner> Learner for BalancingLearner<L> {
    fn kind(&self) -> &'static str {
        "balancing"
    }

    fn problem(&self) -> String {
        let mut text = String::new();
        let mut previous = String::new();
        for (child, (labels, _)) in self.children.iter().zip(self.labels.data().iter()) {
            let problem = format!("{} ({})", child.kind(), child.problem());
            if problem != previous {
                text += &format!("; {problem} at");
                previous = problem;
            }
            text += &format!(" {:?}", labels.iter().map(|label| label + 0.0).collect::<Vec<_>>());
        }
        if text.len() > MAX_PROBLEM_BYTES {
            text = format!("; digest {}", digest(text.bytes()));
        }
        format!("{} children by {:?}{text}", self.children.len(), self.label_names())
    }

    fn ledger(&self) -> &Ledger {
        &self.ledger
    }

    fn ask(&mut self, wanted: usize, batch: &mut Batch) -> Supply {
        batch.clear();
        let mut turn = self.turn;
        while batch.len() < wanted {
            let Some(child) = self.choose() else { break };
            self.children[child].ask(1, &mut self.offered);
            if self.offered.is_empty() {
                self.rankings.choice.set_aside(child);
                continue;
            }
            self.rankings.touch(child);
            self.point.clear();
            self.point.extend(self.offered.point(0).iter().chain(self.labels.data().point(child)));
            self.ledger.reserve_new(&self.point, 0);
            batch.push(&self.point, self.offered.improvements()[0]);
            turn = self.turn;
        }
        // Children that had no point do not move the cycle on.
        self.turn = turn;
        match (wanted == 0 || batch.len() < wanted).then(|| self.finished()).flatten() {
            Some(finish) => Supply::Finished(finish),
            None if batch.len() < wanted => Supply::Waiting,
            None => Supply::Full,
        }
    }

    fn peek(&mut self, wanted: usize, batch: &mut Batch) -> Supply {
        let turn = self.turn;
        let supply = self.ask(wanted, batch);
        batch.iter().rev().for_each(|point| self.cancel(point));
        self.turn = turn;
        supply
    }

    /// Once all children have finished, the gravest of their reasons.
    fn finished(&mut self) -> Option<Finish> {
        let gravity = |index: usize| Some((gravity(self.children[index].finished()), Reverse(index as u32)));
        let (child, _) = self.rankings.gravity.leader(gravity).filter(|(_, key)| key.0 != UNFINISHED)?;
        Some(match self.children[child].finished()? {
            Finish::Failed(cause) => {
                let labels = self.label_names().iter().zip(self.labels(child));
                let labels: Vec<String> = labels.map(|(name, label)| format!("{name} = {label}")).collect();
                Finish::Failed(format!("at {}: {cause}", labels.join(", ")))
            }
            finish => finish,
        })
    }

    fn tell(&mut self, point: &[f64], value: &[f64]) -> Result<(), TellError> {
        let (child, own) = self.route(point)?;
        match self.children[child].tell(own, value) {
            // This ledger finds the conflict too, and names the row that the caller sees.
            Ok(()) | Err(TellError::Conflict { .. }) => self.rankings.touch(child),
            Err(error) => return Err(error),
        }
        self.ledger.record(point, value).map(drop)
    }

    fn tell_pending(&mut self, point: &[f64]) -> Result<(), TellError> {
        let (child, own) = self.route(point)?;
        self.query(child, |child| child.tell_pending(own))?;
        self.ledger.reserve(point, 0).map(drop)
    }

    fn cancel(&mut self, point: &[f64]) {
        if self.ledger.release(point).is_some()
            && let Ok((child, own)) = self.route(point)
        {
            self.query(child, |child| child.cancel(own));
        }
    }

    fn loss(&mut self) -> f64 {
        self.rankings.loss.leader(|child| Some(self.children[child].loss())).map_or(0.0, |leader| leader.1)
    }

    fn expected_loss(&mut self) -> f64 {
        let leader = self.rankings.expected_loss.leader(|child| Some(self.children[child].expected_loss()));
        leader.map_or(0.0, |leader| leader.1)
    }

    fn estimated_error(&mut self) -> Option<f64> {
        self.rankings.error.leader(|child| self.children[child].estimated_error()).map(|leader| leader.1)
    }

    fn clear(&mut self) {
        self.children.iter_mut().for_each(L::clear);
        self.ledger.clear();
        (self.turn, self.rankings) = (0, Rankings::new(self.children.len()));
    }

    fn state(&self) -> State {
        let mut state = State::new();
        for (index, child) in self.children.iter().enumerate() {
            state.set_group(&index.to_string(), child.state());
        }
        if self.strategy == BalancingStrategy::Cycle {
            state.set_integers(TURN, [self.turn % self.children.len() as u64]);
        }
        state
    }

    fn restore(&mut self, data: &Samples, state: &State) -> Result<(), RestoreError> {
        self.clear();
        // Half a load would leave the children at odds with the ledger.
        self.load(data, state).inspect_err(|_| self.clear())
    }
}
