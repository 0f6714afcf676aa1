//! Jobs as futures on the caller's runtime.

use std::future::poll_fn;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::task::Poll;
use std::time::Instant;

use super::ExecutorError;
use super::job::{Job, Launcher};
use crate::Output;
use crate::function::panic_message;

/// What [`Pool::futures`](super::Pool::futures) gives a runtime to drive.
pub type BoxedFuture = Pin<Box<dyn Future<Output = ()> + Send>>;

pub(super) struct Futures<S, F> {
    pub spawn: S,
    pub function: Arc<F>,
}

impl<S, F, R> Launcher for Futures<S, F>
where
    S: FnMut(BoxedFuture) + Send,
    F: Fn(Vec<f64>) -> R + Send + Sync + 'static,
    R: Future<Output: Output> + Send + 'static,
{
    fn launch(&mut self, job: Job, _: usize) -> Result<(), ExecutorError> {
        // The clock starts here, so that a timeout also covers a runtime that never polls the future.
        job.start();
        (self.spawn)(Box::pin(evaluate(job, Arc::clone(&self.function))));
        Ok(())
    }

    fn replace_thread(&mut self) -> Result<(), ExecutorError> {
        Ok(())
    }
}

async fn evaluate<R: Future<Output: Output>>(mut job: Job, function: Arc<impl Fn(Vec<f64>) -> R>) {
    let started = Instant::now();
    for row in 0..job.task.len() {
        if row > 0 && job.task.gives_back(row, started, job.stop.is_raised()) {
            break;
        }
        let (point, value) = job.task.row_mut(row);
        let outcome = {
            let mut evaluation = pin!(async { function(point.to_vec()).await.store(value) });
            let unless_abandoned = poll_fn(|context| {
                let mut watch = job.watch.lock();
                if watch.over {
                    return Poll::Ready(None);
                }
                watch.waker = Some(context.waker().clone());
                drop(watch);
                let poll = catch_unwind(AssertUnwindSafe(|| evaluation.as_mut().poll(context)));
                poll.unwrap_or_else(|panic| Poll::Ready(Err(panic_message(&*panic)))).map(Some)
            });
            unless_abandoned.await
        };
        match outcome {
            None => return,
            Some(Err(message)) => job.task.fail(row, message),
            Some(Ok(())) => {}
        }
    }
    job.task.set_busy(started.elapsed());
    job.finish();
}
