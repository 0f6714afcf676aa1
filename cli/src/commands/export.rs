//! `sondage export`.

use std::path::{Path, PathBuf};

use sondage_runner::Snapshot;

use crate::destination::Destination;
use crate::error::{Error, Result};
use crate::export::{Scheme, Selection, Sheet, csv, npy, print, vtu};
use crate::job::finite;
use crate::messages::warn;
use crate::slice::Slice;
use crate::stored::Stored;

const EXAMPLES: &str = "The formats are .csv, .npy and .vtu (ParaView). `--out -` prints CSV.

Examples:
  sondage export ring.h5 --out points.csv
  sondage export ring.h5 --out mesh.vtu
  sondage export ring.h5 --out contour.csv --level 0.5
  sondage export cloud.h5 --out plane.npy --grid 200 --slice z=0";

/// Write the points, the mesh, a regular grid, or an isoline or isosurface of a result
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The result or checkpoint
    file: PathBuf,
    #[command(flatten)]
    destination: Destination,
    /// Interpolate on a regular grid with N nodes along each variable
    #[arg(long, value_name = "N", group = "view", value_parser = clap::value_parser!(u32).range(2..))]
    grid: Option<u32>,
    /// How the grid is interpolated
    #[arg(long, value_enum, default_value = "smooth", requires = "grid")]
    method: Scheme,
    /// Give the isoline (two variables) or isosurface (three) on which the value is V
    #[arg(long, value_name = "V", group = "view", allow_hyphen_values = true, value_parser = finite)]
    level: Option<f64>,
    /// The output that --level cuts [default: the first]
    #[arg(long, value_name = "NAME", requires = "level")]
    value: Option<String>,
    /// Give a mean curve's mean, spread and standard error at each place, instead of each sample
    #[arg(long, group = "view")]
    means: bool,
    /// Pick the learners with this --param value, or hold a variable of the grid; repeatable
    #[arg(long, value_name = "NAME=V")]
    slice: Vec<Slice>,
}

pub fn run(args: &Args) -> Result<()> {
    let destination = &args.destination;
    let to_stdout = destination.out == Path::new("-");
    let refuse = |why: &str| Err(Error::input(format!("--out {}: {why}", destination.out.display())));
    let write = match destination.extension().as_str() {
        _ if to_stdout => csv::write,
        "csv" => csv::write,
        "npy" => npy::write,
        "vtu" => vtu::write,
        _ => return refuse("the name must end in .csv, .npy or .vtu"),
    };
    if destination.out.canonicalize().is_ok_and(|out| args.file.canonicalize().is_ok_and(|file| file == out)) {
        return refuse("this is the result itself; choose another name");
    }
    destination.check()?;

    let sheet = sheet(args, destination.extension() == "vtu")?;
    if to_stdout { print(|out| write(&sheet, out)) } else { destination.write(|out| write(&sheet, out)) }
}

fn sheet(args: &Args, as_mesh: bool) -> Result<Sheet> {
    // The points alone need no learner, so they are quick to get, and also from a file that the library wrote.
    if !as_mesh && !args.means && args.grid.is_none() && args.level.is_none() && args.slice.is_empty() {
        let snapshot = Snapshot::read(&args.file).map_err(Error::input)?;
        snapshot.warnings.iter().for_each(warn);
        return Ok(Sheet::of_samples(&snapshot.data));
    }
    let stored = Stored::open(&args.file)?;
    let mut selection = Selection::new(&stored, &args.slice)?;
    match (args.grid, args.level) {
        (Some(nodes), _) => selection.grid(nodes as usize, args.method, as_mesh),
        (_, Some(level)) => selection.level(args.value.as_deref(), level, as_mesh),
        _ if args.means => selection.means(),
        _ if as_mesh => selection.mesh(),
        _ => selection.points(),
    }
}
