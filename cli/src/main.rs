//! The `sondage` command: flags and job files, the user's function, progress, plots and export.

mod commands;
mod destination;
mod error;
mod export;
mod external;
mod formula;
mod function;
mod job;
mod lp_options;
mod messages;
mod model;
mod plot;
mod run;
mod slice;
mod stored;
mod suggest;
mod summary;
mod table;
mod text;
mod watch;

use std::process::ExitCode;

fn main() -> ExitCode {
    ExitCode::from(commands::dispatch().unwrap_or_else(|error| {
        messages::say(format_args!("error: {error}"));
        error.status()
    }))
}
