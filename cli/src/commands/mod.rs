//! The command line, and the command that each of its words leads to.

mod export;
mod info;
mod interpolate;
mod plot;
mod watch;

use std::io::{Write, stdout};
use std::path::PathBuf;

use clap::{Arg, ArgMatches, Args, Command, FromArgMatches, Subcommand, value_parser};
use clap_complete::Shell;

use crate::error::{Error, Result};
use crate::job::{Flags, Job, Settings, Task};
use crate::messages::finish_output;
use crate::run::run;

/// The commands that evaluate nothing.
#[derive(Subcommand)]
enum Reading {
    Info(info::Args),
    Export(export::Args),
    Interpolate(interpolate::Args),
    Plot(plot::Args),
    Watch(watch::Args),
    /// Print a completion script for a shell
    #[command(after_help = "Examples:
  sondage completions bash > ~/.local/share/bash-completion/completions/sondage
  sondage completions fish > ~/.config/fish/completions/sondage.fish")]
    Completions {
        shell: Shell,
    },
}

const OVERVIEW: &str = "Examples:
  sondage sample --expr 'sin(5*x)*exp(-y^2)' --var x=-1:1 --var y=-2:2 --points 2000 --out wave.h5
  sondage plot wave.h5 --out wave.png

Put `mpirun -n N` in front of a command that runs to use N ranks. Repeat it to resume.
Exit status: 0 goal reached, 1 failed, 2 bad input, 3 result misses the goal, 128 + n after signal n.";

const RUN_EXAMPLES: &str = "Examples:
  sondage run ring.toml
  mpirun -n 64 sondage run ring.toml --points 100000";

fn command() -> Command {
    let task = |task: Task| {
        let command = Flags::augment_args(Command::new(task.name())).about(task.about()).after_help(task.examples());
        // The other tasks' flags stay known, so that the refusal can say why.
        command.mut_args(|flag| {
            let foreign = !task.takes(flag.get_long().unwrap_or_default());
            flag.hide(foreign)
        })
    };
    let file = Arg::new("job").value_name("JOB.toml").required(true).value_parser(value_parser!(PathBuf));
    let file = file.help("A task, such as task = \"sample\", and its flags as keys; flags given here override them");
    let run =
        Flags::augment_args(Command::new("run").arg(file)).about("Run the job in a file").after_help(RUN_EXAMPLES);
    Reading::augment_subcommands(Command::new("sondage").subcommands(Task::ALL.map(task)).subcommand(run))
        .version(env!("CARGO_PKG_VERSION"))
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .long_about(None)
        .after_help(OVERVIEW)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .args_override_self(true)
        .max_term_width(120)
}

/// Does what the command line says, and returns the exit status.
pub fn dispatch() -> Result<u8> {
    let matches = match command().try_get_matches() {
        Ok(matches) => matches,
        Err(help) if !help.use_stderr() => return finish_output(help.print()).map(|()| 0),
        // This goes the way of a job, so that under a launcher it is said once.
        Err(mistake) => return run(|| Err(Error::input(mistake.to_string().trim_start_matches("error: ").trim_end()))),
    };
    let (name, flags) = matches.subcommand().expect("a command is required");
    match Task::named(name) {
        Some(task) => run(|| Job::from_flags(task, Settings::given(flags))),
        None if name == "run" => {
            let path: &PathBuf = flags.get_one("job").expect("the job file is required");
            run(|| Job::from_file(path, Settings::given(flags)))
        }
        None => read(&matches).map(|()| 0),
    }
}

fn read(matches: &ArgMatches) -> Result<()> {
    match Reading::from_arg_matches(matches).map_err(Error::input)? {
        Reading::Info(args) => info::run(&args),
        Reading::Export(args) => export::run(&args),
        Reading::Interpolate(args) => interpolate::run(&args),
        Reading::Plot(args) => plot::run(&args),
        Reading::Watch(args) => watch::run(&args),
        Reading::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut command(), "sondage", &mut script);
            finish_output(stdout().write_all(&script))
        }
    }
}
