//! What can be wrong with a table, and what to do about it.

use std::path::PathBuf;

use crate::text::TextError;

/// Why a table was refused.
#[derive(Debug, thiserror::Error)]
pub enum TableError {
    #[error(transparent)]
    Text(#[from] TextError),
    #[error("{path} holds no table; write a header, then one row of numbers on each line")]
    Empty { path: PathBuf },
    #[error("{path}, line {line}: {fault}")]
    Content { path: PathBuf, line: usize, fault: Fault },
}

/// A fault with the number of its line.
pub(super) type Located = (usize, Fault);

/// What is wrong with one line.
#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error("no row of numbers follows `{text}`; write a header, then one row of numbers on each line")]
    NoRows { text: String },
    #[error("no column is called `{name}` in `{header}`; rename one, or put # before this line if it is a title")]
    MissingColumn { name: String, header: String },
    #[error("more than one column could be `{name}`; rename or remove the others")]
    RepeatedColumn { name: String },
    #[error("column {column} has numbers but no name; name it or remove it (in pandas, pass index=False)")]
    Unnamed { column: usize },
    #[error("{found} columns could hold the values {wanted}; give the value columns those names")]
    ValueColumns { wanted: String, found: usize },
    #[error("no column is left for the values; add them after the inputs")]
    NoValues,
    #[error("there is no header, and {found} columns do not fit {wanted}; add a header that names the columns")]
    Headerless { wanted: String, found: usize },
    #[error("`{text}` is no header, but names the columns in another order; add a header with just the names")]
    OrderInDoubt { text: String },
    #[error(
        "`{cell}` in column `{name}` is too long a whole number to be exact; keep below 2^53, or add .0 to round it"
    )]
    Inexact { name: String, cell: String },
    #[error("this line or line {other} could be the header; put # before the one that is not")]
    TwoHeaders { other: usize },
    #[error("`{text}` looks like a row, but stands above the table; mend it, or put # before it")]
    RowAboveTable { text: String },
    #[error(
        "expected {expected} cells and found {found}; give each row one cell for each column, with the same \
         separator (decimal commas need semicolons between the cells)"
    )]
    Width { expected: usize, found: usize },
    #[error("`{cell}` in column `{name}` is not a number; write a plain one such as -1234.5, or put # before the line")]
    NotANumber { name: String, cell: String },
    #[error("column `{name}` is empty; write a number (nan for a missing value), or remove the row")]
    EmptyCell { name: String },
    #[error("`{name}` is {cell}, but an input must be finite; correct or remove the row")]
    NotFinite { name: String, cell: String },
    #[error(
        "`{comma}` has a comma, but `{point}` on line {other} has a point; use one decimal mark and no thousands separators"
    )]
    MixedMarks { comma: String, point: String, other: usize },
    #[error(
        "`{cell}` could have a decimal mark or a thousands separator; remove the separators, or add a 0 after the \
         decimals of one number"
    )]
    Thousands { cell: String },
    #[error("`{text}` could be a row or a comment; put the first cell in quotes, or a space after its first sign")]
    RowOrComment { text: String },
    #[error("the row `{label}` looks like a summary of the others; remove it, or change its label")]
    Summary { label: String },
}
