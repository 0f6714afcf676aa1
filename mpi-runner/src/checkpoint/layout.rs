//! Which part of a snapshot has which name in the HDF5 file.

use sondage_learners::{Samples, State};

use super::CheckpointError;
use super::container::{self, Container, FORMAT_VERSION, Item};
use super::files::Files;
use super::journal::Cursor;
use super::snapshot::{Moment, Sequence, Snapshot, push_rows};
use crate::{Failure, Status};

const STATE: &str = "state/";
const SEQUENCE_STATE: &str = "sequence_state/";

/// Replaces the main file. The rows are those of `data`; `head.data` only names the columns.
pub(super) fn write(files: &Files, head: &Snapshot, data: &Samples) -> Result<(), CheckpointError> {
    let (inputs, outputs) = (data.inputs(), data.outputs());
    let failed_points: Vec<f64> = head.failures.iter().flat_map(|failure| failure.point.iter().copied()).collect();
    let messages: Vec<String> = head.failures.iter().map(|failure| failure.message.clone()).collect();
    let history: Vec<f64> = head.history.iter().copied().flat_map(Moment::to_row).collect();
    let history_columns = Moment::COLUMNS.map(String::from);
    let sequence = head.sequence.as_ref().map_or([0; 2], |sequence| [sequence.in_flight, sequence.start]);
    let fixed = [
        ("@format_version", Item::Word(FORMAT_VERSION.into())),
        ("@learner", Item::Text(&head.kind)),
        ("@problem", Item::Text(&head.problem)),
        ("@identity", Item::Text(&head.identity)),
        ("@job", Item::Text(&head.job)),
        ("@status", Item::Text(head.status.name())),
        ("@message", Item::Text(&head.message)),
        ("@journal_id", Item::Word(head.journal.id)),
        ("@journal_offset", Item::Word(head.journal.offset)),
        ("@sequence_in_flight", Item::Word(sequence[0] as u64)),
        ("@sequence_start", Item::Word(sequence[1] as u64)),
        ("points", Item::Table(data.points(), inputs)),
        ("points@columns", Item::Texts(head.data.input_names())),
        ("values", Item::Table(data.values(), outputs)),
        ("values@columns", Item::Texts(head.data.output_names())),
        ("failures/points", Item::Table(&failed_points, inputs)),
        ("failures/messages", Item::Texts(&messages)),
        ("spare/points", Item::Table(head.spare.points(), inputs)),
        ("spare/values", Item::Table(head.spare.values(), outputs)),
        ("history", Item::Table(&history, history_columns.len())),
        ("history@columns", Item::Texts(&history_columns)),
    ];
    let first_state = head.sequence.iter().flat_map(|sequence| state_items(SEQUENCE_STATE, &sequence.state));
    let state = state_items(STATE, &head.state).chain(first_state);
    let items: Vec<_> = fixed.into_iter().map(|(name, item)| (name.to_owned(), item)).chain(state).collect();
    container::write(files, &items).map_err(CheckpointError::io("write", &files.name))
}

fn state_items<'a>(group: &'a str, state: &'a State) -> impl Iterator<Item = (String, Item<'a>)> {
    let floats = state.all_floats().map(|(name, array)| (name, Item::Floats(array)));
    let integers = state.all_integers().map(|(name, array)| (name, Item::Words(array)));
    floats.chain(integers).map(move |(name, item)| (format!("{group}{name}"), item))
}

fn parse_state(file: &Container, group: &str) -> Option<State> {
    let mut state = State::new();
    for (name, short_name) in file.names().filter_map(|name| Some((name, name.strip_prefix(group)?))) {
        match file.floats(name) {
            Some(floats) => state.set_floats(short_name, floats),
            None => state.set_integers(short_name, file.words(name)?),
        }
    }
    Some(state)
}

/// The main file alone.
pub(super) fn read(files: &Files) -> Result<Snapshot, CheckpointError> {
    parse(files, &Container::read(files)?).ok_or_else(|| CheckpointError::damaged(&files.name, "a part is missing"))
}

fn parse(files: &Files, file: &Container) -> Option<Snapshot> {
    let names = |name| file.texts(name).filter(|names| !names.is_empty()).map(<[String]>::to_vec);
    let mut data = Samples::new(names("points@columns")?, names("values@columns")?);
    let mut spare = data.clone();
    push_rows(&mut data, &file.floats("points")?, &file.floats("values")?)?;
    push_rows(&mut spare, &file.floats("spare/points")?, &file.floats("spare/values")?)?;
    let failed_points = file.floats("failures/points")?;
    let failures = failed_points.chunks_exact(data.inputs()).zip(file.texts("failures/messages")?);
    let count = |name| usize::try_from(file.word(name)?).ok();
    let sequence = Sequence {
        in_flight: count("@sequence_in_flight")?,
        start: count("@sequence_start")?,
        state: parse_state(file, SEQUENCE_STATE)?,
    };
    let warning = format!(
        "{} was edited by another program or is damaged outside its results, which pass their checksums",
        files.name.display()
    );
    Some(Snapshot {
        format_version: file.version,
        kind: file.text("@learner")?,
        problem: file.text("@problem")?,
        identity: file.text("@identity")?,
        job: file.text("@job")?,
        failures: failures
            .map(|(point, message)| Failure { point: point.to_vec(), message: message.clone() })
            .collect(),
        history: Moment::from_rows(&file.floats("history")?),
        status: Status::named(&file.text("@status")?)?,
        message: file.text("@message")?,
        warnings: file.is_altered.then_some(warning).into_iter().collect(),
        path: files.name.clone(),
        is_altered: file.is_altered,
        state: parse_state(file, STATE)?,
        state_rows: data.len(),
        sequence: (sequence.in_flight > 0).then_some(sequence),
        journal: Cursor { id: file.word("@journal_id")?, offset: file.word("@journal_offset")? },
        spare,
        data,
    })
}
