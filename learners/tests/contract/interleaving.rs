//! Random interleavings of every call, against a plain record of what was asked and told.

use proptest::prelude::*;
use sondage_learners::{Batch, Learner, Supply, TellError};

use crate::subjects::{self, Boxed, Subject};
use crate::{check, close};

/// A number picks a point, modulo how many there are.
#[derive(Clone, Copy, Debug)]
enum Step {
    Ask(usize),
    /// Peeks at a point, and makes it pending by `tell_pending`.
    Reserve,
    Tell(usize),
    TellAll,
    Fail(usize, f64),
    Cancel(usize),
    CancelAll,
    SaveAndLoad,
    /// Calls that must change nothing.
    Look(usize),
}

fn steps() -> impl Strategy<Value = Vec<Step>> {
    let place = || 0..64_usize;
    let step = prop_oneof![
        6 => (0..24_usize).prop_map(Step::Ask),
        1 => Just(Step::Reserve),
        8 => place().prop_map(Step::Tell),
        3 => Just(Step::TellAll),
        1 => (place(), prop_oneof![Just(f64::NAN), Just(f64::INFINITY)]).prop_map(|(place, y)| Step::Fail(place, y)),
        2 => place().prop_map(Step::Cancel),
        1 => Just(Step::CancelAll),
        1 => Just(Step::SaveAndLoad),
        3 => place().prop_map(Step::Look),
    ];
    prop::collection::vec(step, 1..100)
}

struct Session<'a> {
    subject: &'a Subject,
    learner: Boxed,
    /// Gets only the calls that are meant to change something, and must ask for the same points.
    twin: Boxed,
    pending: Vec<Vec<f64>>,
    known: Vec<(Vec<f64>, Vec<f64>)>,
}

type Outcome = Result<(), TestCaseError>;

impl Session<'_> {
    fn take(&mut self, step: Step) -> Outcome {
        match step {
            Step::Ask(wanted) => self.ask(wanted)?,
            Step::Reserve => {
                let mut batch = Batch::new();
                self.learner.peek(1, &mut batch);
                for point in batch.iter() {
                    self.both().try_for_each(|learner| learner.tell_pending(point))?;
                    self.pending.push(point.to_vec());
                }
            }
            Step::Tell(place) => self.tell(place, None)?,
            Step::TellAll => (0..self.pending.len()).try_for_each(|place| self.tell(7 * place, None))?,
            Step::Fail(place, y) => self.tell(place, Some(y))?,
            Step::Cancel(place) => {
                if let Some(point) = self.pick(place) {
                    self.both().for_each(|learner| learner.cancel(&point));
                }
            }
            Step::CancelAll => {
                self.both().for_each(|learner| learner.remove_unfinished());
                self.pending.clear();
            }
            Step::SaveAndLoad => self.save_and_load()?,
            Step::Look(place) => self.look(place)?,
        }
        self.check_ledger()
    }

    fn both(&mut self) -> impl Iterator<Item = &mut Boxed> {
        [&mut self.learner, &mut self.twin].into_iter()
    }

    fn pick(&mut self, place: usize) -> Option<Vec<f64>> {
        Some(self.pending.remove(place.checked_rem(self.pending.len())?))
    }

    fn ask(&mut self, wanted: usize) -> Outcome {
        let [mut peeked, mut batch, mut twins] = [(); 3].map(|()| Batch::new());
        let peeked_supply = self.learner.peek(wanted, &mut peeked);
        let supply = self.learner.ask(wanted, &mut batch);
        let twins_supply = self.twin.ask(wanted, &mut twins);
        for (other, other_supply, fault) in [(&peeked, peeked_supply, "peek"), (&twins, twins_supply, "the twin")] {
            prop_assert!(other_supply == supply && other.points() == batch.points(), "{fault} gives other points");
            prop_assert!(close(other.improvements(), batch.improvements(), 1e-7), "{fault} gives other improvements");
        }
        for point in batch.iter() {
            prop_assert!((self.subject.contains)(point), "{point:?} is outside the domain");
            let mut taken = self.pending.iter().chain(self.known.iter().map(|(point, _)| point));
            prop_assert!(taken.all(|other| other != point), "{point:?} was asked twice");
            self.pending.push(point.to_vec());
        }
        prop_assert!(batch.improvements().iter().all(|&improvement| improvement >= 0.0));
        match supply {
            Supply::Full => prop_assert_eq!(batch.len(), wanted),
            Supply::Waiting => prop_assert!(!self.pending.is_empty(), "it waits for nothing"),
            Supply::Finished(finish) => prop_assert_eq!(self.learner.finished(), Some(finish)),
        }
        Ok(())
    }

    fn tell(&mut self, place: usize, failure: Option<f64>) -> Outcome {
        let Some(point) = self.pick(place) else { return Ok(()) };
        let value: Vec<f64> = (self.subject.f)(&point).into_iter().map(|y| failure.unwrap_or(y)).collect();
        self.both().try_for_each(|learner| learner.tell(&point, &value))?;
        self.known.push((point, value));
        Ok(())
    }

    /// The learner loads into a new one, and the twin into itself.
    fn save_and_load(&mut self) -> Outcome {
        let (loss, data, state) = (self.learner.loss(), self.learner.data().clone(), self.learner.state());
        let problem = self.learner.problem();
        self.learner = self.subject.make();
        self.both().try_for_each(|learner| learner.restore(&data, &state))?;
        self.pending.clear();
        prop_assert_eq!(self.learner.problem(), problem);
        let restored = self.learner.loss();
        prop_assert!(close(&[restored], &[loss], 1e-9), "the loss went from {loss} to {restored} in a save");
        Ok(())
    }

    fn look(&mut self, place: usize) -> Outcome {
        let learner = &mut self.learner;
        let measures = [learner.loss(), learner.expected_loss(), learner.estimated_error().unwrap_or(0.0)];
        prop_assert!(measures.iter().all(|&measure| measure >= 0.0), "{measures:?}");
        learner.peek(place, &mut Batch::new());
        let (inputs, outputs) = (learner.data().inputs(), learner.data().outputs());
        prop_assert!(learner.tell(&vec![1.0; inputs + 1], &vec![0.0; outputs]).is_err());
        prop_assert!(learner.tell(&vec![f64::NAN; inputs], &vec![0.0; outputs]).is_err());
        prop_assert!(learner.tell_pending(&[]).is_err());
        learner.cancel(&[]);
        if let Some(point) = self.pending.first() {
            prop_assert_eq!(learner.tell(point, &[]), Err(TellError::Outputs { expected: outputs, found: 0 }));
            learner.tell_pending(point)?;
        }
        if let Some(row) = place.checked_rem(self.known.len()) {
            let (point, value) = &self.known[row];
            learner.tell(point, value)?;
            learner.tell_pending(point)?;
            learner.cancel(point);
            prop_assert_eq!(learner.tell(point, &vec![-77.0; outputs]), Err(TellError::Conflict { row }));
        }
        Ok(())
    }

    fn check_ledger(&self) -> Outcome {
        let ledger = self.learner.ledger();
        prop_assert_eq!((ledger.data().len(), ledger.pending_count()), (self.known.len(), self.pending.len()));
        prop_assert!(self.pending.iter().all(|point| ledger.tag(point).is_some()));
        let mut rows = ledger.data().iter().zip(&self.known);
        prop_assert!(rows.all(|(row, (point, value))| row.0 == point && close(row.1, value, 0.0)));
        Ok(())
    }
}

fn keeps_the_contract(subject: &Subject, steps: Vec<Step>) -> Outcome {
    let mut session =
        Session { subject, learner: subject.make(), twin: subject.make(), pending: Vec::new(), known: Vec::new() };
    // Whatever came before, it has a point or a reason once nothing is pending.
    steps.into_iter().chain([Step::CancelAll, Step::Ask(1), Step::Look(0)]).try_for_each(|step| session.take(step))
}

#[test]
fn every_learner_keeps_the_contract() {
    check(subjects::plain(), 24, steps(), keeps_the_contract);
}

#[test]
fn every_wrapped_learner_keeps_the_contract() {
    check(subjects::wrapped(), 8, steps(), keeps_the_contract);
}
