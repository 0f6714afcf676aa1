//! The known results that `--import` names.

use std::path::Path;

use sondage_learners::{Ledger, Samples, TellError};

use crate::error::{Error, Result};
use crate::messages::warn;
use crate::model::Problem;
use crate::table::{Columns, Table};

/// Reads the table, whose rows have `count` values if that is known.
pub(super) fn read(problem: &Problem, path: &Path, count: Option<usize>) -> Result<Samples> {
    let inputs = problem.columns();
    let outputs = count.map(|count| problem.output_names(count)).transpose()?.unwrap_or_default();
    let table = Table::read(path, Columns::Results { inputs: &inputs, outputs: &outputs }).map_err(Error::input)?;
    let mut ledger = Ledger::new(inputs.clone(), table.names[inputs.len()..].to_vec());
    let (mut conflicts, mut outside) = (Vec::new(), Vec::new());
    for (row, &line) in table.rows().zip(&table.lines) {
        let (point, value) = row.split_at(inputs.len());
        match ledger.record(point, value) {
            Err(TellError::Conflict { .. }) => conflicts.push(line),
            recorded => drop(recorded.map_err(Error::input)?),
        }
        let is_within = |(var, &x): (&crate::job::Var, _)| var.axis.contains(x);
        outside.extend((!problem.vars.iter().zip(point).all(is_within)).then_some(line));
    }
    let remarks = [
        (conflicts, "repeat a point with another value, and are left out"),
        (outside, "lie outside the bounds; they are stored and counted, but steer nothing"),
    ];
    for (lines, remark) in remarks.iter().filter(|(lines, _)| !lines.is_empty()) {
        warn(format!("{}: {} of the rows, the first in line {}, {remark}", path.display(), lines.len(), lines[0]));
    }
    Ok(ledger.data().clone())
}
