//! `sondage plot`.

use std::path::PathBuf;

use crate::destination::Destination;
use crate::error::{Error, Result};
use crate::messages::warn;
use crate::plot::{self, Choices, Figure, Size};
use crate::stored::Stored;

const EXAMPLES: &str = "Examples:
  sondage plot ring.h5 --out ring.png
  sondage plot ring.h5 --out ring.svg --mesh --compare
  sondage plot phases.h5 --out cut.png --slice B=0.1 --level 0,0.5
  sondage plot phases.h5 --out loss.png --history";

/// Draw the picture that suits a result, as a .png or .svg file
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The result of a run, which may still be going
    #[arg(value_name = "FILE.h5")]
    file: PathBuf,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    size: Size,
    /// Show the loss against time instead
    #[arg(long, conflicts_with = "Choices")]
    history: bool,
    #[command(flatten)]
    choices: Choices,
}

pub fn run(args: &Args) -> Result<()> {
    let write = match args.destination.extension().as_str() {
        "png" => Figure::write_png,
        "svg" => Figure::write_svg,
        _ => {
            return Err(Error::input(format!(
                "--out {}: the name must end in .png or .svg",
                args.destination.out.display()
            )));
        }
    };
    args.destination.check()?;
    let stored = Stored::open(&args.file)?;
    stored.snapshot.warnings.iter().for_each(warn);
    let figure = if args.history {
        plot::history(&stored.snapshot.history)
    } else {
        plot::figure(&stored, &mut stored.parts()?, &args.choices)?
    };
    args.destination.write(|out| write(&figure, args.size.width, out))
}
