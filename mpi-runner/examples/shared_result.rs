//! Async evaluations that share a slow sub-result: each band of x needs a table, which is computed only once even if
//! many evaluations want it at the same time.
//!
//! ```sh
//! cargo run -p sondage-runner --example shared_result
//! ```

use std::collections::HashMap;
use std::error::Error;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use futures_executor::ThreadPool;
use futures_util::FutureExt;
use futures_util::future::{BoxFuture, Shared};
use sondage_learners::Learner1D;
use sondage_runner::{Goal, Pool, Runner};

/// A future for each band that was ever wanted. Whoever awaits a clone of it joins the one computation.
type Tables = Mutex<HashMap<i64, Shared<BoxFuture<'static, f64>>>>;

async fn slow_table(band: i64) -> f64 {
    println!("computing the table of band {band}");
    std::thread::sleep(Duration::from_millis(200));
    (band as f64).exp()
}

async fn model(x: f64, tables: Arc<Tables>) -> f64 {
    let band = x.floor() as i64;
    let table = tables.lock().unwrap().entry(band).or_insert_with(|| slow_table(band).boxed().shared()).clone();
    table.await * x.sin()
}

fn main() -> Result<(), Box<dyn Error>> {
    let (runtime, tables) = (ThreadPool::new()?, Arc::new(Tables::default()));
    let spawn = move |future| runtime.spawn_ok(future);
    let mut executor = Pool::futures(move |point| model(point[0], Arc::clone(&tables)), 16, spawn);
    let mut learner = Learner1D::new(0.0..=3.5, Default::default())?;
    let report = Runner::new(Goal::Points(500)).run_on(&mut learner, &mut executor)?;
    println!("{} evaluations in {:.1?}", report.progress.evaluated, report.progress.elapsed);
    Ok(())
}
