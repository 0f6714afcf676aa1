//! Rank 0: hands each task to the least loaded rank, its own threads included.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use super::link::{LONG_NAP, Link};
use super::message::Message;
use crate::function::Ticket;
use crate::{Executor, ExecutorError, Function, Pool, StopFlag, Task};

pub(super) struct Scatter<'a> {
    link: &'a mut Link,
    pool: Pool,
    loads: Loads,
    slots: usize,
    /// For each task on another rank, what does not travel with it: its run and its tickets.
    away: HashMap<u64, (u64, Vec<Ticket>)>,
    stop: StopFlag,
    /// How long the last task on another rank took.
    last_busy: Duration,
    /// The two sources of results take turns to go first, so that neither starves.
    is_pools_turn: bool,
}

impl<'a> Scatter<'a> {
    pub fn start(link: &'a mut Link, pool: Pool, threads: Option<usize>) -> Result<Self, ExecutorError> {
        link.send_to_workers(&Message::Start(threads.unwrap_or(0)));
        let mut threads = vec![pool.slots(); link.ranks];
        let (stop, mut ready, mut errors) = (StopFlag::new(), 1, Vec::new());
        while ready + errors.len() < link.ranks {
            match link.wait() {
                (rank, Message::Start(count)) => (threads[rank], ready) = (count, ready + 1),
                (rank, Message::Error(text)) => errors.push((rank, text)),
                (_, Message::Stop(code)) => stop.raise_with(code),
                _ => {}
            }
        }
        if let Some((rank, text)) = errors.iter().min() {
            let others = if errors.len() > 1 { format!(" and {} more", errors.len() - 1) } else { String::new() };
            return Err(ExecutorError::new(format!("rank {rank}{others}: {text}")));
        }
        let slots = threads.iter().fold(0, |sum: usize, &count| sum.saturating_add(count));
        Ok(Self {
            link,
            pool,
            loads: Loads::new(threads),
            slots,
            away: HashMap::new(),
            stop,
            last_busy: Duration::ZERO,
            is_pools_turn: false,
        })
    }

    fn collect_here(&mut self, wait: Duration) -> Result<Option<Task>, ExecutorError> {
        Ok(self.pool.collect(wait)?.inspect(|_| self.loads.change(0, -1)))
    }

    fn collect_from_workers(&mut self) -> Result<Option<Task>, ExecutorError> {
        while let Some((rank, message)) = self.link.receive() {
            match message {
                Message::Task(number, mut task) => {
                    // An earlier executor may have sent it.
                    let Some(kept) = self.away.remove(&number) else { continue };
                    (task.run, task.tickets) = kept;
                    self.loads.change(rank, -1);
                    self.last_busy = task.busy;
                    return Ok(Some(task));
                }
                Message::Stop(code) => self.stop.raise_with(code),
                Message::Error(text) => return Err(ExecutorError::new(format!("rank {rank}: {text}"))),
                _ => {}
            }
        }
        Ok(None)
    }
}

impl Executor for Scatter<'_> {
    fn slots(&self) -> usize {
        self.slots
    }

    fn submit(&mut self, task: Task) -> Result<(), ExecutorError> {
        static TASKS: AtomicU64 = AtomicU64::new(0);
        let rank = self.loads.least();
        self.loads.change(rank, 1);
        if rank == 0 {
            return self.pool.submit(task);
        }
        let number = TASKS.fetch_add(1, Ordering::Relaxed);
        self.link.send(rank, &Message::Task(number, &task));
        self.away.insert(number, (task.run, task.tickets));
        Ok(())
    }

    fn collect(&mut self, wait: Duration) -> Result<Option<Task>, ExecutorError> {
        let started = Instant::now();
        self.is_pools_turn = !self.is_pools_turn;
        if self.is_pools_turn
            && let Some(task) = self.collect_here(Duration::ZERO)?
        {
            return Ok(Some(task));
        }
        loop {
            if let Some(task) = self.collect_from_workers()? {
                return Ok(Some(task));
            }
            let left = wait.saturating_sub(started.elapsed());
            // A worker with short tasks has a second one to go on with.
            let nap = if self.away.is_empty() { LONG_NAP } else { self.link.nap_at_least(self.last_busy / 4) };
            let task = self.collect_here(left.min(nap))?;
            if task.is_some() || left.is_zero() {
                return Ok(task);
            }
        }
    }

    fn begin(&mut self, stop: &StopFlag) {
        // A worker may have been signalled before the run had a flag.
        stop.raise_with(std::mem::replace(&mut self.stop, stop.clone()).code());
    }

    fn cancel(&mut self) {
        self.stop = StopFlag::new();
        self.pool.cancel();
        if !self.away.is_empty() {
            self.link.send_to_workers(&Message::Cancel);
        }
    }

    fn function(&self) -> Option<&dyn Function> {
        self.pool.function()
    }

    fn ranks(&self) -> usize {
        self.link.ranks
    }
}

/// Tells the workers to quit, and reads all that they have still sent.
pub(super) fn release(link: &mut Link) {
    link.send_to_workers(&Message::Quit);
    for _ in 1..link.ranks {
        while !matches!(link.wait().1, Message::Quit) {}
    }
}

/// The ranks in the order of their tasks for each thread. Among equals rank 0 comes last, as it has other work.
struct Loads {
    threads: Vec<usize>,
    tasks: Vec<usize>,
    order: BTreeSet<(usize, Reverse<usize>)>,
}

impl Loads {
    fn new(threads: Vec<usize>) -> Self {
        let order = (0..threads.len()).map(|rank| (0, Reverse(rank))).collect();
        Self { tasks: vec![0; threads.len()], threads, order }
    }

    fn least(&self) -> usize {
        self.order.first().map_or(0, |&(_, Reverse(rank))| rank)
    }

    fn change(&mut self, rank: usize, by: isize) {
        self.order.remove(&self.key(rank));
        self.tasks[rank] = self.tasks[rank].saturating_add_signed(by);
        self.order.insert(self.key(rank));
    }

    fn key(&self, rank: usize) -> (usize, Reverse<usize>) {
        ((self.tasks[rank] << 16) / self.threads[rank].max(1), Reverse(rank))
    }
}
