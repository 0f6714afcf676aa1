//! The run loop.

use std::time::{Duration, Instant};

use sondage_learners::{Batch, Finish, Learner, Ledger, Supply};

use super::dispatch::{Dispatch, Plan};
use super::tally::Tally;
use super::window::Window;
use super::{Failure, Fault, Goal, Report, RunError, Runner, Stop, start};
use crate::executor::GRACE;
use crate::function::Ticket;
use crate::{Executor, ExecutorError, StopFlag, Task};

/// The longest wait for a result before the stop flag and the goal are looked at again.
const POLL: Duration = Duration::from_millis(20);
/// The time between two calls of the observers, unless they and the progress that they get are slow.
const TICK: Duration = Duration::from_millis(200);
/// Slots are refilled after this many results at the latest.
const RESULTS_PER_ROUND: usize = 64;
/// The most points in one `ask`, so that a huge executor starts on the first while the rest are chosen.
const POINTS_PER_ASK: usize = 4096;

pub(super) struct Driver<'r, 'o> {
    learner: &'r mut dyn Learner,
    executor: &'r mut dyn Executor,
    goal: Goal,
    budget: usize,
    retries: u32,
    keep_going: bool,
    stop: StopFlag,
    dispatch: Dispatch,
    tally: Tally<'o>,
    warnings: Vec<String>,
    /// Results that need no evaluation if the learner asks for their points.
    cache: Ledger,
    /// Only in a deterministic run.
    window: Option<Window>,
    /// The window's positions below this one have been queued or found in the cache.
    next_position: usize,
    /// The positions whose results came in this round.
    arrivals: Vec<usize>,
    batch: Batch,
    started: Instant,
    elapsed: Duration,
    next_tick: Duration,
    longest_task: Duration,
    /// Whether a result has come from the executor since the journal was last written.
    has_news: bool,
    is_ending: bool,
}

impl<'r, 'o> Driver<'r, 'o> {
    pub fn new(
        mut runner: Runner<'o>,
        learner: &'r mut dyn Learner,
        executor: &'r mut dyn Executor,
    ) -> Result<Self, RunError> {
        let started = executor.now();
        let mut warnings = Vec::new();
        let (sequence, window) = start::prepare(&mut runner, learner, &mut warnings)?.unzip();
        let cache = start::spare_results(&runner, learner)?;
        let in_flight = sequence.as_ref().map(|sequence| sequence.in_flight).or(runner.in_flight);
        let recorder =
            runner.checkpoint.map(|checkpoint| checkpoint.record(learner, cache.data(), sequence, &mut warnings));
        let is_watched = runner.stop.is_some() || runner.goal.may_hold_unprompted();
        Ok(Self {
            budget: runner.goal.budget(),
            goal: runner.goal,
            retries: runner.retries,
            keep_going: runner.keep_going,
            stop: runner.stop.unwrap_or_default(),
            dispatch: Dispatch::new(executor, learner.data(), in_flight, runner.timeout, is_watched),
            tally: Tally::new(runner.observers, recorder.transpose()?),
            warnings,
            cache,
            window,
            next_position: learner.data().len(),
            arrivals: Vec::new(),
            batch: Batch::new(),
            started,
            elapsed: Duration::ZERO,
            next_tick: Duration::ZERO,
            longest_task: Duration::ZERO,
            has_news: false,
            is_ending: false,
            learner,
            executor,
        })
    }

    pub fn run(mut self) -> Result<Report, RunError> {
        self.executor.begin(&self.stop);
        let outcome = self.drive();
        let wound_down = self.wind_down();
        let mut outcome = outcome.and_then(|stop| wound_down.map(|()| stop));
        self.learner.remove_unfinished();
        self.read_clock();
        self.tally.update(self.learner, self.executor.slots(), self.elapsed, self.is_ending);
        if let Some(recorder) = self.tally.recorder.take() {
            let message = outcome.as_ref().err().map(Fault::to_string).unwrap_or_default();
            let closed = recorder.close(self.learner, *outcome.as_ref().unwrap_or(&Stop::Failed), message);
            outcome = outcome.and_then(|stop| Ok(closed.map(|()| stop)?));
        }
        self.tally.notify(self.learner);
        let report = Report {
            stop: *outcome.as_ref().unwrap_or(&Stop::Failed),
            progress: self.tally.progress,
            ranks: self.executor.ranks(),
            failures: self.tally.failures,
            warnings: self.warnings,
            log: None,
        };
        match outcome {
            Ok(_) => Ok(report),
            Err(fault) => Err(RunError::Failed { fault, report: Box::new(report) }),
        }
    }

    fn drive(&mut self) -> Result<Stop, Fault> {
        let mut settled_by = None;
        loop {
            self.read_clock();
            self.keep_up()?;
            if self.stop.is_raised() {
                return Ok(Stop::Interrupted);
            }
            let slots = self.executor.slots();
            if slots == 0 {
                return Err(ExecutorError::new("the executor has no slot left").into());
            }
            let known = self.learner.data().len();
            let plan = self.dispatch.plan(slots, known);
            let verdict = if self.window.is_some() { self.step_in_sequence()? } else { self.step_freely(&plan)? };
            self.write_journal()?;
            let time_left = self.goal.time_left(self.elapsed);
            if let Some(stop) = verdict {
                // Evaluations under way are paid for, and their results may show that the goal is not met after all.
                // One that takes much longer than any so far is taken to hang.
                let patience = (2 * self.longest_task).max(Duration::from_secs(1));
                let is_settled = self.elapsed > *settled_by.get_or_insert(self.elapsed + patience);
                if is_settled || time_left.is_zero() || self.window.is_some() || !self.dispatch.has_tasks_out() {
                    return Ok(stop);
                }
                self.gather(POLL.min(time_left))?;
                continue;
            }
            settled_by = None;
            if let Some(task) = self.dispatch.work_in_place(self.executor, &self.stop) {
                self.receive(task)?;
                self.gather(Duration::ZERO)?;
            } else if self.dispatch.in_flight() > 0 {
                self.dispatch.hand_out(self.executor, &plan)?;
                let has_more_to_ask = self.batch.len() == POINTS_PER_ASK;
                self.gather(if has_more_to_ask { Duration::ZERO } else { POLL.min(time_left) })?;
            } else if self.learner.data().len() == known {
                return Err(Fault::Learner("the learner has no point to offer, and waits for none of this run".into()));
            }
        }
    }

    fn read_clock(&mut self) {
        self.elapsed = self.executor.now().saturating_duration_since(self.started);
    }

    /// Serves the observers and the checkpoint, when it is their turn.
    fn keep_up(&mut self) -> Result<(), Fault> {
        let is_tick = self.elapsed >= self.next_tick;
        // The history of even the quickest run should show how it converged.
        let has_grown = self.tally.recorder.is_some() && self.learner.data().len() > self.tally.progress.points * 5 / 4;
        if is_tick || has_grown {
            self.tally.update(self.learner, self.executor.slots(), self.elapsed, self.is_ending);
        }
        if is_tick {
            if !self.dispatch.has_tasks_out() {
                // A run that works in place would never hear of a signal to another rank. Any task is an old run's.
                self.executor.collect(Duration::ZERO)?;
            }
            self.tally.notify(self.learner);
            self.tally.recorder.iter_mut().try_for_each(|recorder| recorder.tend(self.learner))?;
            let before = self.elapsed;
            self.read_clock();
            self.next_tick = self.elapsed + (20 * (self.elapsed - before)).clamp(TICK, 5 * TICK);
        }
        Ok(())
    }

    /// Checks the goal, and asks for as many points as can be put to work.
    fn step_freely(&mut self, plan: &Plan) -> Result<Option<Stop>, Fault> {
        if let Some(stop) = self.goal_met()? {
            return Ok(Some(stop));
        }
        let unspent = self.budget.saturating_sub(self.learner.data().len() + self.dispatch.in_flight());
        let supply = self.learner.ask(self.dispatch.room(plan).min(unspent).min(POINTS_PER_ASK), &mut self.batch);
        for point in self.batch.iter() {
            match cached(&self.cache, point) {
                Some(value) => self.tally.tell(self.learner, point, value, None)?,
                None => self.dispatch.push(point, Ticket::default()),
            }
        }
        match supply {
            Supply::Finished(finish) if self.batch.is_empty() => stop_for(finish).map(Some),
            _ => Ok(None),
        }
    }

    /// Goes as far in the fixed sequence as the results allow. When results arrive decides no call to the learner.
    fn step_in_sequence(&mut self) -> Result<Option<Stop>, Fault> {
        loop {
            if let Some(stop) = self.goal_met()? {
                return Ok(Some(stop));
            }
            let Some(window) = &mut self.window else { return Ok(None) };
            if window.is_due
                && let Some(finish) = window.fill(self.learner, self.budget)
            {
                return stop_for(finish).map(Some);
            }
            while let Some(place) = window.place(self.next_position) {
                match cached(&self.cache, &place.point) {
                    Some(value) => place.value.extend_from_slice(value),
                    None => self.dispatch.push(&place.point, Ticket { position: self.next_position, failures: 0 }),
                }
                self.next_position += 1;
            }
            let Some(oldest) = window.take_oldest(|oldest| !oldest.value.is_empty()) else { return Ok(None) };
            self.tally.tell(self.learner, &oldest.point, &oldest.value, oldest.failure.take())?;
        }
    }

    fn goal_met(&mut self) -> Result<Option<Stop>, Fault> {
        let stop = self.goal.met(self.learner, self.elapsed);
        // With its last point the learner may have found out more than that the budget is spent.
        if matches!(stop, Some(Stop::Points | Stop::Failed))
            && let Some(finish) = self.learner.finished().filter(|finish| *finish != Finish::Exhausted)
        {
            return stop_for(finish).map(Some);
        }
        let data = self.learner.data();
        if stop == Some(Stop::Converged) && !data.is_empty() && !data.values().iter().any(|value| value.is_finite()) {
            return Err(Fault::Learner(format!(
                "none of {} results is finite; check the function, or set a maximum spacing to search more finely",
                data.len()
            )));
        }
        Ok(stop)
    }

    /// Waits for one task, and takes the others that are back by then.
    fn gather(&mut self, mut wait: Duration) -> Result<(), Fault> {
        for _ in 0..RESULTS_PER_ROUND {
            if !self.dispatch.has_tasks_out() {
                break;
            }
            let Some(task) = self.executor.collect(std::mem::take(&mut wait))? else { break };
            if self.dispatch.owns(&task) {
                self.has_news = true;
                self.receive(task)?;
            }
        }
        Ok(())
    }

    /// Accepts every result of a task, even those after a failure that ends the run.
    fn receive(&mut self, mut task: Task) -> Result<(), Fault> {
        self.tally.add_busy(task.busy);
        self.longest_task = self.longest_task.max(task.busy);
        let mut outcome = Ok(());
        let mut failures = task.take_failures().into_iter().peekable();
        for row in 0..task.done {
            let ticket = task.tickets[row];
            let (point, value) = task.row_mut(row);
            let accepted = match failures.next_if(|failure| failure.0 == row) {
                None => self.accept(point, value, ticket, None),
                // Most likely the stop itself caused it.
                Some(_) if self.is_ending || self.stop.is_raised() => Ok(()),
                Some(_) if ticket.failures < self.retries => {
                    self.dispatch.push_again(point, Ticket { failures: ticket.failures + 1, ..ticket });
                    Ok(())
                }
                Some((_, message)) if self.keep_going => {
                    value.fill(f64::NAN);
                    self.accept(point, value, ticket, Some(message))
                }
                Some((_, message)) => Err(Fault::Evaluation(Failure { point: point.to_vec(), message })),
            };
            if outcome.is_ok() {
                outcome = accepted;
            }
        }
        self.dispatch.take_back(task);
        outcome
    }

    fn accept(&mut self, point: &[f64], value: &[f64], ticket: Ticket, failure: Option<String>) -> Result<(), Fault> {
        self.tally.progress.evaluated += 1;
        let Some(place) = self.window.as_mut().and_then(|window| window.place(ticket.position)) else {
            return self.tally.tell(self.learner, point, value, failure);
        };
        place.value.extend_from_slice(value);
        place.failure = failure;
        self.arrivals.push(ticket.position);
        Ok(())
    }

    /// Journals what has come from the executor before any more is handed to it, so that a kill costs only the points
    /// in flight. Results made in place are cheaper to make again than to write one by one.
    fn write_journal(&mut self) -> Result<(), Fault> {
        let arrivals = self.arrivals.drain(..);
        let Some(recorder) = &mut self.tally.recorder else { return Ok(()) };
        if let Some(window) = &mut self.window {
            for position in arrivals {
                if let Some(early) = window.place(position).filter(|early| early.failure.is_none()) {
                    recorder.note_spare(&early.point, &early.value);
                }
            }
        }
        if std::mem::take(&mut self.has_news) || recorder.is_far_behind(self.learner) {
            recorder.write(self.learner)?;
        }
        Ok(())
    }

    /// Secures the results so far, calls off the evaluations, and keeps those that finish all the same.
    fn wind_down(&mut self) -> Result<(), Fault> {
        self.is_ending = true;
        self.executor.cancel();
        if !self.dispatch.has_tasks_out() {
            return self.write_journal();
        }
        self.has_news = true;
        let mut outcome = self.write_journal();
        outcome = outcome.and_then(|()| Ok(self.tally.recorder.iter().try_for_each(|recorder| recorder.sync())?));
        let deadline = self.executor.now() + GRACE + GRACE / 2;
        while self.dispatch.has_tasks_out() && self.executor.now() < deadline {
            self.gather(POLL)?;
            outcome = outcome.and(self.write_journal());
        }
        outcome
    }
}

#[inline]
fn cached<'c>(cache: &'c Ledger, point: &[f64]) -> Option<&'c [f64]> {
    if cache.data().is_empty() { None } else { cache.row(point).map(|row| cache.data().value(row)) }
}

fn stop_for(finish: Finish) -> Result<Stop, Fault> {
    match finish {
        Finish::Failed(message) => Err(Fault::Learner(message)),
        finish => Ok(Stop::from(&finish)),
    }
}
