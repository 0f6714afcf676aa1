//! How many points to have pending, and how to cut them into tasks.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use sondage_learners::Samples;

use crate::function::Ticket;
use crate::{Executor, ExecutorError, StopFlag, Task};

/// The seconds that a task should take: long beside a message and a wake-up, short beside a run.
const TASK_SECONDS: f64 = 4e-3;
const MAX_TASK_POINTS: usize = 1024;
/// Below this many seconds a point, each slot gets a second task to start on while its first result travels. Slower
/// points gain under 1% by it, and would be chosen on older knowledge.
const PREFETCH_BELOW_SECONDS: f64 = 0.1;
/// A round trip to a sleeping thread takes about this many seconds, so less work than that is done in place.
const HANDOVER_SECONDS: f64 = 50e-6;
/// Enough points to spread the cost of a round, and few enough to stay in the cache.
const IN_PLACE_POINTS: usize = 64;
/// At most one point is pending for this many known ones, unless slots would be idle.
const KNOWN_PER_PENDING: usize = 16;

/// The points that wait for a slot, and the count of those that have one.
pub(super) struct Dispatch {
    run: u64,
    inputs: usize,
    outputs: usize,
    timeout: Option<Duration>,
    in_flight_limit: Option<usize>,
    /// Whether a hang on the loop's own thread is impossible, or would defeat nothing.
    may_work_in_place: bool,
    /// The running mean of the seconds that a point takes.
    cost: f64,
    points: VecDeque<f64>,
    tickets: VecDeque<Ticket>,
    tasks_out: usize,
    points_out: usize,
    idle_tasks: Vec<Task>,
}

/// The shape of the work for one round.
pub(super) struct Plan {
    slots: usize,
    in_flight: usize,
    tasks: usize,
    task_points: usize,
}

impl Dispatch {
    /// `is_watched` says whether something besides a result can end the run.
    pub fn new(
        executor: &dyn Executor,
        columns: &Samples,
        in_flight_limit: Option<usize>,
        timeout: Option<Duration>,
        is_watched: bool,
    ) -> Self {
        static RUNS: AtomicU64 = AtomicU64::new(1);
        let is_prompt = executor.function().is_some_and(|function| function.is_prompt());
        Self {
            run: RUNS.fetch_add(1, Ordering::Relaxed),
            inputs: columns.inputs(),
            outputs: columns.outputs(),
            timeout: timeout.filter(|_| !is_prompt),
            in_flight_limit,
            may_work_in_place: is_prompt || (executor.function().is_some() && !is_watched && timeout.is_none()),
            cost: if is_prompt { 0.0 } else { f64::INFINITY },
            points: VecDeque::new(),
            tickets: VecDeque::new(),
            tasks_out: 0,
            points_out: 0,
            idle_tasks: Vec::new(),
        }
    }

    pub fn plan(&self, slots: usize, known: usize) -> Plan {
        let share = known / KNOWN_PER_PENDING;
        if self.is_worth_no_handover(IN_PLACE_POINTS) {
            let in_flight = self.in_flight_limit.unwrap_or(usize::MAX).min(share.max(1));
            return Plan { slots, in_flight, tasks: self.tasks_out + 1, task_points: IN_PLACE_POINTS };
        }
        let in_flight = self.in_flight_limit.unwrap_or(share.max(slots));
        let tasks = if self.cost < PREFETCH_BELOW_SECONDS { slots.saturating_mul(2) } else { slots };
        // A hung point must not take others with it.
        let largest = if self.timeout.is_some() { 1 } else { MAX_TASK_POINTS };
        let task_points = ((TASK_SECONDS / self.cost) as usize).min(in_flight / tasks).clamp(1, largest);
        Plan { slots, in_flight, tasks, task_points }
    }

    fn is_worth_no_handover(&self, points: usize) -> bool {
        self.may_work_in_place && points as f64 * self.cost < HANDOVER_SECONDS
    }

    /// How many more points could be put to work now.
    pub fn room(&self, plan: &Plan) -> usize {
        let in_tasks = plan.tasks.saturating_sub(self.tasks_out).saturating_mul(plan.task_points);
        in_tasks.saturating_sub(self.tickets.len()).min(plan.in_flight.saturating_sub(self.in_flight()))
    }

    /// The points that are queued or with the executor.
    pub fn in_flight(&self) -> usize {
        self.tickets.len() + self.points_out
    }

    pub fn has_tasks_out(&self) -> bool {
        self.tasks_out > 0
    }

    pub fn push(&mut self, point: &[f64], ticket: Ticket) {
        self.points.extend(point);
        self.tickets.push_back(ticket);
    }

    /// Queues a point ahead of all others.
    pub fn push_again(&mut self, point: &[f64], ticket: Ticket) {
        point.iter().rev().for_each(|&input| self.points.push_front(input));
        self.tickets.push_front(ticket);
    }

    /// Evaluates the queue on this thread, if that is quicker than handing it over.
    pub fn work_in_place(&mut self, executor: &dyn Executor, stop: &StopFlag) -> Option<Task> {
        let points = self.tickets.len();
        let is_quicker = points > 0 && self.is_worth_no_handover(points);
        let function = executor.function().filter(|_| is_quicker)?;
        let mut task = self.next_task(points);
        task.evaluate(function, stop);
        Some(task)
    }

    /// Submits as much of the queue as the plan has room for.
    pub fn hand_out(&mut self, executor: &mut dyn Executor, plan: &Plan) -> Result<(), ExecutorError> {
        while !self.tickets.is_empty() && self.tasks_out < plan.tasks {
            // A learner with few points to offer should still reach every idle slot.
            let even_share = self.tickets.len().div_ceil(plan.slots.saturating_sub(self.tasks_out).max(1));
            executor.submit(self.next_task(even_share.min(plan.task_points)))?;
        }
        Ok(())
    }

    fn next_task(&mut self, points: usize) -> Task {
        let mut task = self.idle_tasks.pop().unwrap_or_else(|| Task::new(self.inputs, self.outputs, &[]));
        task.refill(self.points.drain(..points * self.inputs));
        task.tickets.clear();
        task.tickets.extend(self.tickets.drain(..points));
        (task.run, task.timeout) = (self.run, self.timeout);
        self.tasks_out += 1;
        self.points_out += points;
        task
    }

    pub fn owns(&self, task: &Task) -> bool {
        task.run == self.run
    }

    /// Takes a task back, and queues again the rows that were not evaluated.
    pub fn take_back(&mut self, task: Task) {
        self.tasks_out -= 1;
        self.points_out -= task.len();
        (task.done..task.len()).rev().for_each(|row| self.push_again(task.row(row).0, task.tickets[row]));
        if task.done > 0 {
            let cost = task.busy.as_secs_f64() / task.done as f64;
            self.cost = if self.cost.is_finite() { self.cost.midpoint(cost) } else { cost };
        }
        self.idle_tasks.push(task);
    }
}
