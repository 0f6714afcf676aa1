//! How busy rank 0 can keep a large job: the real run loop, 2D learner and checkpoint, with workers on a virtual clock.
//! `docs/clusters.md` has the method and the results.
//!
//! ```sh
//! cargo run --release -p sondage-runner --example simulate               # the whole table
//! cargo run --release -p sondage-runner --example simulate -- 10000 1    # workers, seconds an evaluation
//! ```

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};
use std::error::Error;
use std::time::{Duration, Instant};

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use sondage_learners::LearnerND;
use sondage_runner::{Checkpoint, Executor, ExecutorError, Goal, Runner, StopFlag, Task};

mod support;

/// What rank 0 pays for each message that it sends or receives.
const MESSAGE_COST: Duration = Duration::from_micros(2);
/// The time that a message takes on the network.
const LATENCY: Duration = Duration::from_micros(5);
/// A run lasts at least this many mean evaluations, and gives at least this many points.
const ROUNDS: u32 = 10;
const POINTS: usize = 50_000;

/// How late an idle rank notices a message at worst: its longest nap after `idle`, and the system's timer slack.
fn nap(idle: Duration) -> Duration {
    (idle / 8).clamp(Duration::from_micros(30), Duration::from_millis(1)) + Duration::from_micros(50)
}

fn ring(x: f64, y: f64) -> f64 {
    x + (-((x * x + y * y - 0.75 * 0.75) / 0.04).powi(2)).exp()
}

/// Workers that take no real time. All times are virtual, from the start of the run.
struct Cluster {
    mean_cost: Duration,
    random: Xoshiro256PlusPlus,
    origin: Instant,
    clock: Duration,
    /// The real CPU time when the run loop last got control.
    resumed: Duration,
    /// When each worker will have finished all that it was sent, and how many tasks that is.
    workers: Vec<(Duration, usize)>,
    by_load: BTreeSet<(usize, usize)>,
    /// The end of each task, its number and its worker.
    ends: BinaryHeap<Reverse<(Duration, u64, usize)>>,
    tasks: BTreeMap<u64, (Task, Duration)>,
    submitted: u64,
    busy: Duration,
    points: usize,
    stop: StopFlag,
    utilisation: Option<f64>,
}

impl Cluster {
    fn new(workers: usize, mean_cost: Duration) -> Self {
        Self {
            mean_cost,
            random: Xoshiro256PlusPlus::seed_from_u64(1),
            workers: vec![(Duration::ZERO, 0); workers],
            by_load: (0..workers).map(|worker| (0, worker)).collect(),
            ends: BinaryHeap::new(),
            tasks: BTreeMap::new(),
            submitted: 0,
            busy: Duration::ZERO,
            points: 0,
            stop: StopFlag::new(),
            utilisation: None,
            origin: Instant::now(),
            clock: Duration::ZERO,
            resumed: support::thread_cpu_time(),
        }
    }

    fn virtual_time(&self) -> Duration {
        self.clock + (support::thread_cpu_time() - self.resumed)
    }

    /// Charges the run loop's CPU time since it last got control, but not that of the simulation's `work`.
    fn off_the_clock<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.clock = self.virtual_time();
        let result = work(self);
        self.resumed = support::thread_cpu_time();
        result
    }

    fn set_load(&mut self, worker: usize, load: usize) {
        self.by_load.remove(&(std::mem::replace(&mut self.workers[worker].1, load), worker));
        self.by_load.insert((load, worker));
    }

    fn send(&mut self, mut task: Task) {
        self.clock += MESSAGE_COST;
        let (points, values) = task.rows_mut();
        points.as_chunks().0.iter().zip(values).for_each(|(&[x, y], value)| *value = ring(x, y));
        let shares = (0..task.len()).map(|_| 0.5 + f64::from(self.random.next_u32()) / f64::from(u32::MAX));
        let busy = self.mean_cost.mul_f64(shares.sum());
        task.set_busy(busy);
        let &(load, worker) = self.by_load.first().expect("there is a worker");
        let (arrival, free) = (self.clock + LATENCY, self.workers[worker].0);
        let end = free.max(arrival) + nap(arrival.saturating_sub(free)) + busy;
        self.workers[worker].0 = end;
        self.set_load(worker, load + 1);
        self.submitted += 1;
        self.ends.push(Reverse((end, self.submitted, worker)));
        self.tasks.insert(self.submitted, (task, busy));
    }

    fn receive(&mut self, wait: Duration) -> Option<Task> {
        let Some(&Reverse((end, number, worker))) = self.ends.peek() else {
            self.clock += wait;
            return None;
        };
        let idle = (end + LATENCY).saturating_sub(self.clock);
        if idle > wait {
            self.clock += wait;
            return None;
        }
        // Rank 0 also naps for up to a quarter of a task's time.
        self.clock +=
            MESSAGE_COST + if idle.is_zero() { idle } else { idle + nap(idle.max(2 * self.tasks[&number].1)) };
        self.ends.pop();
        self.set_load(worker, self.workers[worker].1 - 1);
        let (task, busy) = self.tasks.remove(&number)?;
        self.busy += busy;
        self.points += task.len();
        if self.points >= POINTS && self.clock >= ROUNDS * self.mean_cost {
            self.stop.raise();
        }
        Some(task)
    }
}

impl Executor for Cluster {
    fn slots(&self) -> usize {
        self.workers.len()
    }

    fn submit(&mut self, task: Task) -> Result<(), ExecutorError> {
        self.off_the_clock(|cluster| cluster.send(task));
        Ok(())
    }

    fn collect(&mut self, wait: Duration) -> Result<Option<Task>, ExecutorError> {
        Ok(self.off_the_clock(|cluster| cluster.receive(wait)))
    }

    fn begin(&mut self, stop: &StopFlag) {
        self.stop = stop.clone();
    }

    /// The run is over: counts the work of the results that rank 0 has taken, and of the evaluations under way.
    fn cancel(&mut self) {
        let now = self.virtual_time();
        let under_way = self.ends.drain().filter(|Reverse((end, ..))| *end > now);
        let begun: Duration =
            under_way.map(|Reverse((end, number, _))| self.tasks[&number].1.saturating_sub(end - now)).sum();
        self.utilisation = Some((self.busy + begun).div_duration_f64(now) / self.workers.len() as f64);
    }

    fn now(&self) -> Instant {
        self.origin + self.virtual_time()
    }
}

fn utilisation(workers: usize, mean_cost: Duration) -> Result<f64, Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    let mut learner = LearnerND::new([-1.0..=1.0, -1.0..=1.0], Default::default())?;
    let runner = Runner::new(Goal::Finished).with_checkpoint(Checkpoint::open(folder.path().join("ring.h5"))?);
    let mut cluster = Cluster::new(workers, mean_cost);
    runner.run_on(&mut learner, &mut cluster)?;
    Ok(cluster.utilisation.ok_or("the run did not end")?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let (workers, seconds) = match &std::env::args().collect::<Vec<_>>()[..] {
        [_] => (vec![100, 1000, 10_000, 100_000], vec![0.001, 0.01, 0.1, 1.0, 10.0]),
        [_, workers, seconds] => (vec![workers.parse()?], vec![seconds.parse()?]),
        _ => return Err("usage: simulate [WORKERS SECONDS]".into()),
    };
    println!("| workers |{}", seconds.iter().map(|seconds| format!(" {seconds} s |")).collect::<String>());
    println!("|---|{}", "---|".repeat(seconds.len()));
    for workers in workers {
        print!("| {workers} |");
        for &seconds in &seconds {
            print!(" {:.1}% |", 100.0 * utilisation(workers, Duration::try_from_secs_f64(seconds)?)?);
        }
        println!();
    }
    Ok(())
}
