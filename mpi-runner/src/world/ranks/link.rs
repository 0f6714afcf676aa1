//! Messages between ranks, without ever blocking on the other side.

use std::time::{Duration, Instant};

use mpi::request::{Request, StaticScope};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Destination, Source};

use super::message::Message;
use crate::Task;

/// A blocking receive spins on its core, so an idle rank sleeps between looks: for an eighth of the time that it has
/// been idle, within these bounds.
const NAPS: (Duration, Duration) = (Duration::from_micros(30), Duration::from_millis(1));

/// Each look takes some microseconds from the evaluations, so a rank that waits for no task or result looks rarely.
pub(super) const LONG_NAP: Duration = Duration::from_millis(10);

pub(super) struct Link {
    pub rank: usize,
    pub ranks: usize,
    communicator: SimpleCommunicator,
    /// Two ranks that both waited in a large send would wait for ever. Each buffer is a leaked box.
    sending: Vec<Request<'static, [u8], StaticScope>>,
    /// Completed sends are looked for when there are this many, so that each send costs O(1).
    sweep_at: usize,
    buffer: Vec<u8>,
    last_activity: Instant,
}

impl Link {
    pub fn new(communicator: SimpleCommunicator) -> Self {
        let (rank, ranks) = (communicator.rank() as usize, communicator.size() as usize);
        Self {
            rank,
            ranks,
            communicator,
            sending: Vec::new(),
            sweep_at: 0,
            buffer: Vec::new(),
            last_activity: Instant::now(),
        }
    }

    pub fn send(&mut self, to: usize, message: &Message<&Task>) {
        if self.sending.len() >= self.sweep_at {
            self.sweep();
        }
        self.buffer.clear();
        message.encode(to == 0, &mut self.buffer);
        let bytes: &'static [u8] = Box::leak(self.buffer.as_slice().into());
        self.sending.push(self.communicator.process_at_rank(to as i32).immediate_send(StaticScope, bytes));
        self.last_activity = Instant::now();
    }

    pub fn send_to_workers(&mut self, message: &Message<&Task>) {
        (1..self.ranks).for_each(|worker| self.send(worker, message));
    }

    /// The next message and its sender, if one has come.
    pub fn receive(&mut self) -> Option<(usize, Message<Task>)> {
        let anyone = self.communicator.any_process();
        // Open MPI reads the network only after a probe has found nothing.
        let (arrival, status) = anyone.immediate_matched_probe().or_else(|| anyone.immediate_matched_probe())?;
        self.buffer.resize(status.count(<u8 as mpi::traits::Equivalence>::equivalent_datatype()) as usize, 0);
        arrival.matched_receive_into(&mut self.buffer[..]);
        self.last_activity = Instant::now();
        let unreadable = || Message::Error("it runs another version of this program".into());
        Some((status.source_rank() as usize, Message::decode(&self.buffer).unwrap_or_else(unreadable)))
    }

    /// Sleeps until a message comes.
    pub fn wait(&mut self) -> (usize, Message<Task>) {
        loop {
            match self.receive() {
                Some(arrival) => return arrival,
                None => std::thread::sleep(self.nap()),
            }
        }
    }

    /// How long to sleep before looking again.
    pub fn nap(&self) -> Duration {
        self.nap_at_least(Duration::ZERO)
    }

    /// The same, if a delay of `harmless` costs nothing.
    pub fn nap_at_least(&self, harmless: Duration) -> Duration {
        (self.last_activity.elapsed() / 8).max(harmless).clamp(NAPS.0, NAPS.1)
    }

    /// Waits until all messages have left.
    pub fn flush(&mut self) {
        self.sweep();
        while !self.sending.is_empty() {
            std::thread::sleep(self.nap());
            self.sweep();
        }
    }

    #[allow(unsafe_code)]
    fn sweep(&mut self) {
        for request in std::mem::take(&mut self.sending) {
            match request.test_with_data() {
                // SAFETY: `send` leaked this box, and the request that is now complete held the only reference to it.
                Ok((_, bytes)) => drop(unsafe { Box::from_raw(std::ptr::from_ref(bytes).cast_mut()) }),
                Err(request) => self.sending.push(request),
            }
        }
        self.sweep_at = 2 * self.sending.len() + 8;
    }

    /// Ends the whole job.
    pub fn abort(&self) -> ! {
        self.communicator.abort(1)
    }
}
