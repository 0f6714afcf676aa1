//! `sondage interpolate`.

use std::path::PathBuf;

use crate::error::Result;
use crate::export::{Scheme, Selection, csv, print};
use crate::messages::warn;
use crate::slice::Slice;
use crate::stored::Stored;

const EXAMPLES: &str = "Examples:
  sondage interpolate ring.h5 --at points.csv > values.csv
  echo '0.3 0.5' | sondage interpolate ring.h5 --at - --method linear
  sondage interpolate phases.h5 --at temperatures.csv --slice B=0.1";

/// Print the values of a result at the points of a table, as CSV
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The result or checkpoint
    file: PathBuf,
    /// A table with a column for each variable, and for each --param that should pick a learner; - is stdin
    #[arg(long, value_name = "POINTS.csv")]
    at: PathBuf,
    /// How values between the samples are found
    #[arg(long, value_enum, default_value = "smooth")]
    method: Scheme,
    /// Pick the learners with this --param value, or hold a variable that the table then lacks; repeatable
    #[arg(long, value_name = "NAME=V")]
    slice: Vec<Slice>,
}

pub fn run(args: &Args) -> Result<()> {
    let stored = Stored::open(&args.file)?;
    let (sheet, unknown) = Selection::new(&stored, &args.slice)?.at(&args.at, args.method)?;
    if unknown > 0 {
        warn(format_args!(
            "nan in {unknown} of the rows: they lie outside the sampled region, or beside a value that is not finite"
        ));
    }
    print(|out| csv::write(&sheet, out))
}
