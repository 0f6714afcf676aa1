//! What rank 0 and the others say to each other.

use std::time::Duration;

use crate::Task;
use crate::codec::{Decoder, Encoder};

/// `T` is a reference to a task when sending, and the task when receiving.
#[derive(Debug)]
pub(super) enum Message<T> {
    /// To a worker: set up, with this many threads, or its default for 0. From it: done, with this many.
    Start(usize),
    /// A task under rank 0's number for it: to a worker with its points, and back with its results too.
    Task(u64, T),
    /// To a worker: call off all tasks.
    Cancel,
    /// From a worker: its stop flag holds this code.
    Stop(usize),
    /// From a worker: it cannot go on.
    Error(String),
    /// To a worker, and then from it: the last message.
    Quit,
}

impl Message<&Task> {
    pub fn encode(&self, with_results: bool, bytes: &mut Vec<u8>) {
        let mut encoder = Encoder(bytes);
        match self {
            Self::Start(threads) => _ = encoder.word(0).count(*threads),
            Self::Task(number, task) => encode_task(encoder.word(1).word(*number), task, with_results),
            Self::Cancel => _ = encoder.word(2),
            Self::Stop(code) => _ = encoder.word(3).count(*code),
            Self::Error(text) => _ = encoder.word(4).text(text),
            Self::Quit => _ = encoder.word(5),
        }
    }
}

impl Message<Task> {
    pub fn decode(bytes: &[u8]) -> Option<Self> {
        let mut decoder = Decoder(bytes);
        Some(match decoder.word()? {
            0 => Self::Start(decoder.count()?),
            1 => Self::Task(decoder.word()?, decode_task(&mut decoder)?),
            2 => Self::Cancel,
            3 => Self::Stop(decoder.count()?),
            4 => Self::Error(decoder.text()?.to_owned()),
            5 => Self::Quit,
            _ => return None,
        })
    }
}

fn nanoseconds(duration: Duration) -> u64 {
    duration.as_nanos().try_into().unwrap_or(u64::MAX)
}

fn encode_task(encoder: &mut Encoder, task: &Task, with_results: bool) {
    encoder.count(task.inputs()).count(task.outputs()).floats(task.points());
    encoder.word(task.timeout.map_or(0, nanoseconds)).word(nanoseconds(task.busy)).count(task.done);
    encoder.floats(if with_results { task.values() } else { &[] }).count(task.failures().len());
    for (row, message) in task.failures() {
        encoder.count(row).text(message);
    }
}

fn decode_task(decoder: &mut Decoder) -> Option<Task> {
    let mut task = Task::new(decoder.count()?, decoder.count()?, &decoder.floats()?);
    task.timeout = Some(Duration::from_nanos(decoder.word()?)).filter(|timeout| !timeout.is_zero());
    (task.busy, task.done) = (Duration::from_nanos(decoder.word()?), decoder.count()?);
    let values = decoder.floats()?;
    task.rows_mut().1.get_mut(..values.len())?.copy_from_slice(&values);
    for _ in 0..decoder.count()? {
        task.fail(decoder.count()?, decoder.text()?);
    }
    Some(task)
}
