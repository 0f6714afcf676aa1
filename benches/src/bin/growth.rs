//! How the time and the memory of the learners grow with the number of points.
//!
//! `growth [--up-to POINTS] [--runs N] [FILTER..]` measures the cases whose names hold one of the filters, or all, on
//! one thread, and prints a Markdown table. Time is the least CPU time of the runs. Memory is the peak of what was
//! allocated, used or not.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use sondage_benches::peers::learners::{drive, function, sampler};
use sondage_benches::peers::{Outcome, timed};
use sondage_learners::*;

static LIVE: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn count(freed: usize, taken: usize) {
    let change = taken.wrapping_sub(freed);
    PEAK.fetch_max(LIVE.fetch_add(change, Relaxed).wrapping_add(change), Relaxed);
}

#[allow(unsafe_code)]
// SAFETY: every call is passed on to the system's allocator as it is.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(0, layout.size());
        // SAFETY: the caller's promises are those that `System` needs.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(layout.size(), 0);
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(layout.size(), size);
        // SAFETY: as above.
        unsafe { System.realloc(block, layout, size) }
    }
}

const MANY: usize = 10_000;

/// Runs a learner for a number of points.
type Work = Box<dyn Fn(usize)>;

/// Each case with its name and its largest number of points.
fn cases() -> Vec<(String, usize, Work)> {
    let mut cases: Vec<(String, usize, Work)> = Vec::new();
    for inputs in 1..=3 {
        let most = if inputs == 1 { 10_000_000 } else { 1_000_000 };
        let mut add = |name: &str, work: Work| cases.push((format!("{inputs}d-{name}"), most, work));
        let classic = if inputs == 1 { "arc-length" } else { "surface" };
        add(classic, Box::new(move |points| drive(&mut sampler(inputs, false), points, 1, function)));
        add("error", Box::new(move |points| drive(&mut sampler(inputs, true), points, 1, function)));
        add("pending", Box::new(move |points| drive(&mut sampler(inputs, true), points, MANY, function)));
        add("range", Box::new(move |points| growing_range(inputs, points)));
        add("balanced", Box::new(move |points| balanced(inputs, points)));
    }
    let mut add = |name: &str, work: fn(usize)| cases.push((name.to_owned(), 1_000_000, Box::new(work)));
    add("average", |points| {
        let mut learner = AverageLearner::new(AverageOptions::default()).expect("valid options");
        drive(&mut learner, points, MANY, |seed| seed[0] % 7.0);
    });
    add("average-curve", |points| {
        let mut learner = AverageLearner1D::new(-1.0..=1.0, Average1DOptions::default()).expect("valid options");
        drive(&mut learner, points, MANY, |point| function(&point[1..]) + 0.01 * (point[0] % 7.0));
    });
    add("sequence", |points| {
        drive(&mut SequenceLearner::indices(points, 1).expect("valid options"), points, MANY, function);
    });
    cases
}

/// Every hundredth result is a new highest value, so the range grows to the end of the run.
fn growing_range(inputs: usize, points: usize) {
    let mut calls = 0.0;
    drive(&mut sampler(inputs, true), points, 1, |point| {
        calls += 1.0;
        if calls % 100.0 == 0.0 { 3.0 + 1e-4 * calls } else { function(point) }
    });
}

fn balanced(inputs: usize, points: usize) {
    let mut learner =
        BalancingLearner::new((0..MANY).map(|_| sampler(inputs, true)).collect()).expect("equal children");
    drive(&mut learner, points, 1, |point| function(&point[..inputs]) + 1e-4 * point[inputs] * point[0] * point[0]);
}

/// This thread's CPU time where the system tells it, since other work on the machine inflates the time on the clock.
fn cpu_seconds() -> Option<f64> {
    // The count is brought up to date when the thread gives way.
    std::thread::yield_now();
    let statistics = std::fs::read_to_string("/proc/thread-self/schedstat").ok()?;
    Some(statistics.split(' ').next()?.parse::<f64>().ok()? * 1e-9)
}

/// The seconds and the peak bytes of one run.
fn measure(work: &Work, points: usize) -> (f64, f64) {
    let (start, before) = (cpu_seconds(), LIVE.load(Relaxed));
    PEAK.store(before, Relaxed);
    let ((), on_the_clock) = timed(|| work(points));
    let bytes = PEAK.load(Relaxed) - before;
    (cpu_seconds().zip(start).map_or(on_the_clock, |(end, start)| end - start), bytes as f64)
}

fn main() -> Outcome<()> {
    let (mut limit, mut runs, mut filters) = (usize::MAX, 3, Vec::new());
    let mut arguments = std::env::args().skip(1);
    while let Some(argument) = arguments.next() {
        let mut number = || arguments.next().and_then(|text| text.parse::<f64>().ok()).filter(|&number| number >= 1.0);
        match argument.as_str() {
            "--up-to" => limit = number().ok_or("--up-to needs a number of points")? as usize,
            "--runs" => runs = number().ok_or("--runs needs a count")? as usize,
            _ => filters.push(argument),
        }
    }
    let (wanted, others): (Vec<_>, Vec<_>) = cases()
        .into_iter()
        .partition(|(name, ..)| filters.is_empty() || filters.iter().any(|part| name.contains(part)));
    if wanted.is_empty() {
        let names: Vec<String> = others.into_iter().map(|(name, ..)| name).collect();
        return Err(format!("no case matches; the cases are {}", names.join(", ")).into());
    }
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    println!("| case | points | us a point | bytes a point | time over the row above | memory over it |");
    println!("|---|---|---|---|---|---|");
    for (name, most, work) in wanted {
        let mut previous: Option<(f64, f64)> = None;
        for points in [100_000, 1_000_000, 10_000_000].into_iter().filter(|&points| points <= most.min(limit)) {
            let all = (0..runs).map(|_| measure(&work, points));
            let (seconds, bytes) = all.min_by(|one, other| one.0.total_cmp(&other.0)).expect("there is a run");
            let growth =
                previous.replace((seconds, bytes)).map(|(s, b)| format!("{:.1} | {:.1}", seconds / s, bytes / b));
            let (micros, each) = (1e6 * seconds / points as f64, bytes / points as f64);
            println!("| {name} | {points:.0e} | {micros:.2} | {each:.0} | {} |", growth.as_deref().unwrap_or("|"));
        }
    }
    Ok(())
}
