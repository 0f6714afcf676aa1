use std::collections::HashSet;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Barrier, Mutex};

use futures_executor::block_on;

use super::*;

#[test]
fn slow_points_fill_every_slot() {
    // Each evaluation returns only when five are under way.
    let together = || {
        let barrier = Barrier::new(5);
        scalar(move |x| {
            barrier.wait();
            std::thread::sleep(110 * MILLISECOND);
            x
        })
    };
    for mut pool in [Pool::threads(together(), 5), Pool::rayon(together(), 5)] {
        let runner = Runner::new(Goal::Points(20).or(Goal::Duration(Duration::from_secs(20))));
        assert_eq!(runner.run_on(&mut Chain::new(), &mut pool).unwrap().stop, Stop::Points);
    }
}

/// Notes the size and the thread of each batch.
struct Spy {
    is_prompt: bool,
    batches: Mutex<Vec<(usize, std::thread::ThreadId)>>,
}

impl Function for Spy {
    fn evaluate(&self, _: &[f64], _: &mut [f64], _: &Context) -> Result<(), String> {
        Err("only batches are expected".into())
    }
    fn evaluate_batch(&self, task: &mut Task, _: &Context) {
        self.batches.lock().unwrap().push((task.len(), std::thread::current().id()));
        task.rows_mut().1.fill(1.0);
    }
    fn is_prompt(&self) -> bool {
        self.is_prompt
    }
}

#[test]
fn cheap_points_travel_in_batches_and_only_prompt_ones_stay_on_a_watched_loop() {
    for is_prompt in [false, true] {
        let spy = Arc::new(Spy { is_prompt, batches: Mutex::default() });
        let runner = Runner::new(Goal::Points(50_000)).with_stop(StopFlag::new());
        runner.run_on(&mut Chain::new(), &mut Pool::threads(Arc::clone(&spy), 2)).unwrap();
        let batches = spy.batches.lock().unwrap();
        assert!(batches.len() < 2500, "{} batches", batches.len());
        assert_eq!(batches.iter().any(|batch| batch.1 == std::thread::current().id()), is_prompt);
    }
}

#[test]
fn a_batch_that_meets_slow_points_is_shared_out_again() {
    let threads = Arc::new(Mutex::new(HashSet::new()));
    let seen = Arc::clone(&threads);
    let (function, calls) = counted(move |number, x| {
        if (20_000..20_012).contains(&number) {
            seen.lock().unwrap().insert(std::thread::current().id());
            std::thread::sleep(60 * MILLISECOND);
        }
        x
    });
    let runner = Runner::new(Goal::Points(20_100)).with_stop(StopFlag::new());
    runner.run_on(&mut Chain::new(), &mut Pool::threads(function, 4)).unwrap();
    assert!(calls() == 20_100 && threads.lock().unwrap().len() > 1);
}

#[test]
fn a_serial_function_may_borrow() {
    let table = [10.0, 20.0, 30.0];
    let mut learner = Chain::new();
    Runner::new(Goal::Points(3)).run_on(&mut learner, &mut Serial::new(&scalar(|x| table[x as usize]))).unwrap();
    assert_eq!(learner.data().values(), table);
}

#[test]
fn dropping_a_pool_drops_its_function() {
    let function = Arc::new(scalar(uneven));
    Runner::new(Goal::Points(50)).run(&mut Chain::new(), Arc::clone(&function)).unwrap();
    assert_eq!(Arc::strong_count(&function), 1);
}

#[test]
fn futures_run_a_few_at_a_time_and_are_dropped_at_their_timeout() {
    struct Alive(Arc<AtomicUsize>);
    impl Drop for Alive {
        fn drop(&mut self) {
            self.0.fetch_sub(1, Ordering::SeqCst);
        }
    }
    let alive = Arc::new(AtomicUsize::new(0));
    let count = Arc::clone(&alive);
    let function = move |point: Vec<f64>| {
        let (others, alive) = (count.fetch_add(1, Ordering::SeqCst), Alive(Arc::clone(&count)));
        async move {
            let _alive = alive;
            match point[0] as usize {
                5 => std::future::pending().await,
                6 => panic!("six"),
                _ => (others <= 3).then(|| uneven(point[0])).ok_or("too many at once"),
            }
        }
    };
    let threads = Arc::new(Mutex::new(Vec::new()));
    let spawned = Arc::clone(&threads);
    let spawn = move |future| spawned.lock().unwrap().push(std::thread::spawn(|| block_on(future)));
    let runner = Runner::new(Goal::Points(100)).with_timeout(500 * MILLISECOND).with_keep_going(true);
    let report = runner.run_on(&mut Chain::new(), &mut Pool::futures(function, 3, spawn)).unwrap();
    let messages: HashSet<_> = report.failures.iter().map(|failure| failure.message.as_str()).collect();
    assert_eq!(messages, ["the function panicked: six", "timed out after 500ms"].into());
    threads.lock().unwrap().drain(..).for_each(|thread| thread.join().unwrap());
    assert_eq!(alive.load(Ordering::SeqCst), 0);
}

#[test]
fn a_background_run_reports_its_end_and_keeps_its_results() {
    let run = Runner::new(Goal::Points(100)).spawn(Chain::new(), Pool::threads(scalar(uneven), 2));
    while run.status() == Status::Running {
        run.snapshot();
    }
    assert_eq!((run.status(), run.snapshot().len(), run.progress().points), (Status::Stopped(Stop::Points), 100, 100));
    assert_eq!(run.wait().0.data().len(), 100);
}
