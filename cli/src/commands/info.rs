//! `sondage info`.

use std::io::{self, Write};
use std::path::PathBuf;

use serde_json::{Value, json};

use crate::error::Result;
use crate::export::print;
use crate::messages::warn;
use crate::stored::Stored;
use crate::summary::{Summary, print_summary};
use crate::text::Exact;

/// The failures that are shown to a reader. JSON has all.
const FAILURES_SHOWN: usize = 5;

const EXAMPLES: &str = "Examples:
  sondage info ring.h5
  sondage info ring.h5 --json | jq .estimated_error";

/// Show the settings, the progress and the result in a file, also while its run goes on
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The result or checkpoint
    file: PathBuf,
    /// Print one JSON object, with every failure
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let stored = Stored::open(&args.file)?;
    let Stored { job, snapshot, .. } = &stored;
    snapshot.warnings.iter().for_each(warn);
    let mut summary = object(json!({
        "task": job.task.name(),
        "learner": snapshot.kind,
        "inputs": snapshot.data.input_names(),
        "outputs": snapshot.data.output_names(),
        "status": snapshot.status.name(),
    }));
    summary.extend(stored.summary()?);
    if args.json {
        let failures =
            snapshot.failures.iter().map(|failure| json!({"point": failure.point, "message": failure.message}));
        summary.extend(object(json!({
            "settings": job.settings().iter().map(|(flag, values)| (flag.clone(), json!(values))).collect::<Summary>(),
            "failures": failures.collect::<Vec<_>>(),
            "format_version": snapshot.format_version,
        })));
        return print(|out| print_summary(&summary, true, out));
    }
    // The status says the same.
    summary.shift_remove("stop");
    print(|out| {
        let mut page = Vec::new();
        describe(&stored, &summary, &mut page)?;
        // The file may be someone else's, and its text must not act on the terminal.
        out.write_all(
            String::from_utf8_lossy(&page)
                .replace(|letter: char| letter.is_control() && letter != '\n', " ")
                .as_bytes(),
        )
    })
}

fn object(value: Value) -> Summary {
    if let Value::Object(fields) = value { fields } else { Summary::new() }
}

fn describe(stored: &Stored, summary: &Summary, out: &mut dyn Write) -> io::Result<()> {
    print_summary(summary, false, out)?;
    writeln!(out, "\nsettings")?;
    for (flag, values) in stored.job.settings() {
        if values.is_empty() {
            writeln!(out, "  --{flag}")?;
        }
        for value in values {
            writeln!(out, "  --{flag:12} {value}")?;
        }
    }
    let (failures, names) = (&stored.snapshot.failures, stored.snapshot.data.input_names());
    for failure in failures.iter().take(FAILURES_SHOWN) {
        let place: Vec<String> =
            names.iter().zip(&failure.point).map(|(name, &input)| format!("{name} = {}", Exact(input))).collect();
        writeln!(out, "\nfailed at {}\n  {}", place.join(", "), failure.message.replace('\n', "\n  "))?;
    }
    if failures.len() > FAILURES_SHOWN {
        writeln!(out, "\n--json lists all {} failures", failures.len())?;
    }
    Ok(())
}
