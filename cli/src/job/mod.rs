//! A job: what to compute and how, from flags, a job file or a checkpoint.

mod file;
mod flags;
mod settings;
mod task;
mod values;

use std::path::Path;

use file::JobFile;
use flags::FUNCTION_FLAGS;
pub use flags::{Flags, Volume};
pub use settings::Settings;
pub use task::Task;
pub use values::{Param, Var, finite};

use crate::error::{Error, Result};
use crate::text;

/// The flags whose files define the problem. Their text is kept with the job.
const KEPT_FILES: [&str; 3] = ["hull", "table", "options"];

/// A job whose flags suit its task, with the files that define its problem.
#[derive(Debug)]
pub struct Job {
    pub task: Task,
    pub flags: Flags,
    source: JobFile,
}

impl Job {
    /// The job of a command line.
    pub fn from_flags(task: Task, settings: Settings) -> Result<Self> {
        Self::new(JobFile { task, settings, files: Default::default() })
    }

    /// The job in a file, with `overrides` from the command line.
    pub fn from_file(path: &Path, overrides: Settings) -> Result<Self> {
        let text = text::read(path).map_err(Error::input)?;
        let mut source =
            JobFile::parse(&text).map_err(|problem| Error::input(format!("{}: {problem}", path.display())))?;
        for (flag, values) in &mut source.settings.0 {
            if KEPT_FILES.contains(&flag.as_str()) || flag == "import" {
                values.iter_mut().for_each(|input| prefer_beside(path, input));
            }
        }
        source.files.retain(|kept, _| overrides.0.iter().all(|(flag, _)| flag != kept));
        source.settings.override_with(overrides);
        Self::new(source)
    }

    /// The job that a checkpoint keeps.
    pub fn from_text(text: &str) -> Result<Self> {
        Self::new(JobFile::parse(text).map_err(Error::input)?)
    }

    fn new(mut source: JobFile) -> Result<Self> {
        let task = source.task;
        let flags = source.settings.parse().map_err(Error::input)?;
        let given = || source.settings.0.iter().map(|(flag, _)| flag.as_str());
        if let Some(flag) = given().find(|flag| !task.takes(flag)) {
            let name = task.name();
            return Err(Error::input(format!("--{flag} has no meaning for {name}; see `sondage {name} --help`")));
        }
        if given().filter(|flag| FUNCTION_FLAGS.contains(flag)).count() != 1 {
            return Err(Error::input("give the function with exactly one of --expr, --worker, --command and --lib"));
        }
        for (flag, paths) in source.settings.0.iter().filter(|(flag, _)| KEPT_FILES.contains(&flag.as_str())) {
            if !source.files.contains_key(flag) {
                source.files.insert(flag.clone(), text::read(Path::new(&paths[0])).map_err(Error::input)?);
            }
        }
        Ok(Self { task, flags, source })
    }

    /// The job as a job file.
    pub fn text(&self) -> String {
        self.source.to_toml()
    }

    /// Each flag that was given, with its values.
    pub fn settings(&self) -> &[(String, Vec<String>)] {
        &self.source.settings.0
    }

    /// Whether one of the files that define the problem is standard input.
    pub fn reads_stdin(&self) -> bool {
        KEPT_FILES.iter().filter_map(|flag| self.file(flag)).any(|(path, _)| path == Path::new("-"))
    }

    /// The path and the text of the file given with `--hull`, `--table` or `--options`.
    pub fn file(&self, flag: &str) -> Option<(&Path, &str)> {
        let (_, paths) = self.settings().iter().find(|(given, _)| given == flag)?;
        Some((Path::new(&paths[0]), self.source.files.get(flag)?))
    }
}

/// A job file and its tables travel together, so an input is looked for beside the job first.
fn prefer_beside(job: &Path, input: &mut String) {
    let beside = job.with_file_name(&*input);
    if beside.exists() {
        *input = beside.to_string_lossy().into_owned();
    }
}
