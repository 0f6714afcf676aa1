//! `sondage watch`.

use std::io::{Write, stdout};
use std::path::PathBuf;

use crate::error::Result;
use crate::messages::{finish_output, say};
use crate::watch::Server;

const EXAMPLES: &str = "Examples:
  sondage watch phases.h5
  sondage watch phases.h5 --port 8750

For a page that a cluster's login node serves, open a tunnel from your own machine first:
  ssh -N -L 8750:127.0.0.1:8750 LOGIN-NODE";

/// Follow a run on a live page, and print its URL
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The --out file of a run, which need not have begun
    #[arg(value_name = "FILE.h5")]
    file: PathBuf,
    /// The port on 127.0.0.1 [default: any that is free]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
}

pub fn run(args: &Args) -> Result<()> {
    let server = Server::new(&args.file, args.port.unwrap_or(0))?;
    finish_output(writeln!(stdout(), "{}", server.url()))?;
    let port = server.port();
    say(format_args!("Ctrl-C ends the page, not the run. From elsewhere: ssh -N -L {port}:127.0.0.1:{port} THIS-HOST"));
    server.serve()
}
