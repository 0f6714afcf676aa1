//! Which columns are wanted, and where a header has them.

use sondage_learners::Samples;

use super::decimal::is_number;
use super::error::Fault;
use super::lines::filled;
use crate::text::excerpt;

/// The columns to read from a table.
#[derive(Clone, Copy, Debug)]
pub enum Columns<'a> {
    /// All, under the names in the header, or `x1`, `x2` and so on without one.
    All,
    /// These, in this order. Others are ignored.
    Named(&'a [String]),
    /// The inputs, then the values. Values whose names are not in the header are taken from the other columns of
    /// numbers, in order. With no `outputs`, all of those are values.
    Results { inputs: &'a [String], outputs: &'a [String] },
}

/// A wanted column and its place in the file.
#[derive(Clone, Debug)]
pub(super) struct Pick {
    pub name: String,
    pub column: usize,
}

impl<'a> Columns<'a> {
    /// The names that a header must have.
    pub(super) fn inputs(self) -> Option<&'a [String]> {
        match self {
            Self::All => None,
            Self::Named(inputs) | Self::Results { inputs, .. } => Some(inputs),
        }
    }

    /// Whether one of `cells` names an input.
    pub(super) fn mentioned_in(self, cells: &[&str]) -> bool {
        let inputs = self.inputs().unwrap_or_default();
        cells.iter().any(|cell| inputs.iter().any(|name| without_unit(name) == without_unit(cell)))
    }

    /// The columns of a table that has `width` columns and no header.
    pub(super) fn by_position(self, width: usize) -> Result<Vec<Pick>, Fault> {
        let names = match self {
            Self::All => Samples::numbered("x", width),
            Self::Named(names) => names.to_vec(),
            Self::Results { inputs, outputs: [] } => {
                [inputs, &Samples::numbered("value", width.saturating_sub(inputs.len()).max(1))].concat()
            }
            Self::Results { inputs, outputs } => [inputs, outputs].concat(),
        };
        if names.len() != width {
            return Err(Fault::Headerless { wanted: names.join(", "), found: width });
        }
        Ok(names.into_iter().enumerate().map(|(column, name)| Pick { name, column }).collect())
    }

    /// The columns under `header`, whose first row is `row`.
    pub(super) fn by_name(self, header: &[&str], row: &[&str]) -> Result<Vec<Pick>, Fault> {
        let (inputs, outputs) = match self {
            Self::All => return all(header, row),
            Self::Named(inputs) => (inputs, &[][..]),
            Self::Results { inputs, outputs } => (inputs, outputs),
        };
        let mut names = [inputs, outputs].concat();
        let mut places = locate(&names, header)?;
        if let Some(missing) = places[..inputs.len()].iter().position(Option::is_none) {
            let header = excerpt(&header[..filled(header)].join(", "));
            return Err(Fault::MissingColumn { name: inputs[missing].clone(), header });
        }
        // adaptive's tables repeat the function's default arguments in columns of that prefix.
        let may_be_value = |name: &str| !name.is_empty() && !name.starts_with("function.");
        let is_spare = |&column: &usize| may_be_value(header[column]) && !places.contains(&Some(column));
        let mut spare: Vec<usize> = (0..header.len()).filter(is_spare).collect();
        let unplaced = places.iter().filter(|place| place.is_none()).count();
        if spare.len() > unplaced {
            spare.retain(|&column| row.get(column).is_some_and(|cell| is_number(cell)));
        }
        if matches!(self, Self::Results { outputs: [], .. }) {
            if spare.is_empty() {
                return Err(Fault::NoValues);
            }
            names.extend(spare.iter().map(|&column| header[column].to_owned()));
            places.resize(names.len(), None);
        } else if unplaced > 0 && spare.len() != unplaced {
            return Err(Fault::ValueColumns {
                wanted: outputs.join(", "),
                found: spare.len() + outputs.len() - unplaced,
            });
        }
        let mut spare = spare.into_iter();
        let columns = places.into_iter().filter_map(|place| place.or_else(|| spare.next()));
        Ok(names.into_iter().zip(columns).map(|(name, column)| Pick { name, column }).collect())
    }
}

fn all(header: &[&str], row: &[&str]) -> Result<Vec<Pick>, Fault> {
    let mut picks: Vec<Pick> = Vec::new();
    let mut seen = std::collections::HashSet::new();
    for (column, &name) in header.iter().enumerate() {
        if name.is_empty() {
            let is_pandas_index = column == 0 && row.first() == Some(&"0");
            if row.get(column).is_some_and(|cell| !cell.is_empty()) && !is_pandas_index {
                return Err(Fault::Unnamed { column: column + 1 });
            }
        } else if seen.insert(name) {
            picks.push(Pick { name: as_written(name), column });
        } else {
            return Err(Fault::RepeatedColumn { name: excerpt(name) });
        }
    }
    Ok(picks)
}

/// The column of each name. A closer match wins, so `T` and `t` can be two columns.
fn locate(names: &[String], header: &[&str]) -> Result<Vec<Option<usize>>, Fault> {
    let mut places = vec![None; names.len()];
    for key in [as_written, folded, without_unit] {
        let keys: Vec<String> = header.iter().map(|cell| key(cell)).collect();
        let open: Vec<(usize, String)> =
            (0..names.len()).filter(|&name| places[name].is_none()).map(|name| (name, key(&names[name]))).collect();
        for (name, wanted) in &open {
            let mut matches =
                (0..keys.len()).filter(|&column| keys[column] == *wanted && !places.contains(&Some(column)));
            let (first, second) = (matches.next(), matches.next());
            let has_rival = open.iter().any(|(other, key)| other != name && key == wanted);
            if second.is_some() || (first.is_some() && has_rival) {
                return Err(Fault::RepeatedColumn { name: names[*name].clone() });
            }
            places[*name] = first;
        }
    }
    Ok(places)
}

/// Without the escapes of CSV, and the apostrophe that keeps a spreadsheet from running a name as a formula.
fn as_written(name: &str) -> String {
    let unguarded = name.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@']));
    unguarded.unwrap_or(name).replace("\"\"", "\"")
}

fn folded(name: &str) -> String {
    as_written(name).trim().to_lowercase().replace([' ', '\u{A0}', '-'], "_")
}

/// `T (K)` and `T [K]` are `T`.
pub fn without_unit(name: &str) -> String {
    let stem = name.strip_suffix([')', ']']).and_then(|name| name.split_once(['(', '['])).map(|(stem, _)| stem);
    folded(stem.unwrap_or(name))
}
