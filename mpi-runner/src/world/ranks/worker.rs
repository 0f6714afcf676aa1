//! Any rank but 0: passes tasks to its threads, and their results back.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use super::link::{LONG_NAP, Link};
use super::message::Message;
use crate::function::panic_message;
use crate::world::Setup;
use crate::{Executor, ExecutorError, Function, Pool, StopFlag, Task};

pub(super) fn serve(link: &mut Link, default_threads: usize, stop: &StopFlag, setup: Setup) {
    let (setup, function) = (Some(setup), Err(String::new()));
    let mut worker = Worker { link, default_threads, setup, pool: None, function, has_passed_on_stop: false };
    loop {
        worker.pass_on(stop);
        let outcome = match worker.link.receive().map(|(_, message)| message) {
            Some(Message::Quit) => break,
            Some(message) => worker.obey(message),
            None => worker.report(stop),
        };
        if let Err(error) = outcome {
            worker.link.send(0, &Message::Error(error.to_string()));
        }
    }
    // The function ends its own programs first: once rank 0 has our answer, the launcher may kill us.
    drop(worker);
    link.send(0, &Message::Quit);
}

struct Worker<'a, 's> {
    link: &'a mut Link,
    default_threads: usize,
    setup: Option<Setup<'s>>,
    pool: Option<Pool>,
    function: Result<Arc<dyn Function>, String>,
    has_passed_on_stop: bool,
}

impl Worker<'_, '_> {
    fn obey(&mut self, message: Message<Task>) -> Result<(), ExecutorError> {
        match (message, &mut self.pool) {
            (Message::Start(threads), _) => self.start(if threads == 0 { self.default_threads } else { threads })?,
            (Message::Task(number, mut task), Some(pool)) => {
                // Here there is no run, so the field is free to carry rank 0's number.
                task.run = number;
                pool.submit(task)?;
            }
            (Message::Cancel, Some(pool)) => pool.cancel(),
            (Message::Error(text), _) => return Err(ExecutorError::new(text)),
            _ => {}
        }
        Ok(())
    }

    fn start(&mut self, threads: usize) -> Result<(), ExecutorError> {
        if let Some(setup) = self.setup.take() {
            self.function = catch_unwind(AssertUnwindSafe(setup)).unwrap_or_else(|panic| Err(panic_message(&*panic)));
        }
        self.pool = Some(Pool::threads(self.function.clone().map_err(ExecutorError::new)?, threads));
        self.link.send(0, &Message::Start(threads));
        Ok(())
    }

    /// Naps, or sends a result if one comes meanwhile.
    fn report(&mut self, stop: &StopFlag) -> Result<(), ExecutorError> {
        let nap = self.link.nap();
        let Some(pool) = &mut self.pool else {
            std::thread::sleep(nap);
            return Ok(());
        };
        // The end of a task wakes this thread, and until then a new one could only wait.
        if let Some(task) = pool.collect(if pool.is_full() { LONG_NAP } else { nap })? {
            // A signal to a whole job also ends the function's programs. Rank 0 must not take that for a failure.
            self.pass_on(stop);
            self.link.send(0, &Message::Task(task.run, &task));
        }
        Ok(())
    }

    fn pass_on(&mut self, stop: &StopFlag) {
        if stop.is_raised() && !std::mem::replace(&mut self.has_passed_on_stop, true) {
            self.link.send(0, &Message::Stop(stop.code()));
        }
    }
}
