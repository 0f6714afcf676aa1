//! The flags of the commands that run, which are also the keys of a job file.

use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use sondage_learners::BalancingStrategy;

use super::values::{self, Param, Var};

const FUNCTION: &str = "The function (exactly one kind)";
const PROBLEM: &str = "The problem";
const METHOD: &str = "The method";
const GOALS: &str = "Goals (the first that holds stops the run)";
const RUNNING: &str = "Running";

/// The flags that name the function.
pub const FUNCTION_FLAGS: [&str; 4] = ["expr", "worker", "command", "lib"];

/// More slots than this in one process is a slip of the finger.
const MAX_THREADS: usize = 4096;
/// Each pending point takes memory before any is evaluated.
const MAX_IN_FLIGHT: usize = 10_000_000;

#[derive(Clone, Debug, clap::Args)]
pub struct Flags {
    /// A formula; repeat it for a vector value
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true, help_heading = FUNCTION)]
    pub expr: Vec<String>,
    /// A long-lived program for each slot: it reads a line of inputs and prints a line of values
    #[arg(long, value_name = "COMMAND", help_heading = FUNCTION)]
    pub worker: Option<String>,
    #[arg(long, value_name = "TEMPLATE", help_heading = FUNCTION)]
    #[arg(help = "A program for each point, with {name} replaced and no shell; its last line holds the values")]
    pub command: Option<String>,
    /// A C function in a shared library, called with a batch
    #[arg(long, value_name = "FILE:SYMBOL", help_heading = FUNCTION)]
    pub lib: Option<String>,

    /// An axis; the order of these flags is the order of the columns
    #[arg(long, value_name = "NAME=LO:HI[:log]", help_heading = PROBLEM)]
    pub var: Vec<Var>,
    /// A constant; several values make one balanced learner for each combination
    #[arg(long, value_name = "NAME=A,B,..", help_heading = PROBLEM)]
    pub param: Vec<Param>,
    /// Names of the values that steer. Without it, a program's first answer says how many there are
    #[arg(long, value_name = "NAME,..", value_delimiter = ',', value_parser = values::column, help_heading = PROBLEM)]
    pub outputs: Vec<String>,
    /// Names of further values, given last, that are stored but do not steer
    #[arg(long, value_name = "NAME,..", value_delimiter = ',', value_parser = values::column, help_heading = PROBLEM)]
    pub store: Vec<String>,
    /// A table of points whose convex hull is the domain
    #[arg(long, value_name = "FILE", help_heading = PROBLEM)]
    pub hull: Option<PathBuf>,
    /// A table of known points and values to start from
    #[arg(long, value_name = "FILE", help_heading = PROBLEM)]
    pub import: Option<PathBuf>,
    /// Places where the integrand has a jump, a kink, a pole or a narrow peak
    #[arg(long = "break", value_name = "X,..", value_delimiter = ',', allow_hyphen_values = true)]
    #[arg(value_parser = values::finite, help_heading = PROBLEM)]
    pub breaks: Vec<f64>,
    /// The points to evaluate: a table whose header names the variables
    #[arg(long, value_name = "FILE", help_heading = PROBLEM)]
    pub table: Option<PathBuf>,
    /// A feasible point; its coordinates are the variables x1, x2, ..
    #[arg(long, value_name = "A,B,..", value_delimiter = ',', allow_hyphen_values = true)]
    #[arg(value_parser = values::finite, help_heading = PROBLEM)]
    pub start: Vec<f64>,

    /// What to refine: error (the default), uniform, arc-length, surface, triangle, curvature and others
    #[arg(long, value_name = "NAME[:KEY=V,..]", help_heading = METHOD)]
    pub loss: Option<String>,
    /// Keep points at least this far apart, as a share of an axis
    #[arg(long, value_name = "SHARE", value_parser = values::not_negative, help_heading = METHOD)]
    pub min_spacing: Option<f64>,
    /// First close every gap wider than this, as a share of an axis
    #[arg(long, value_name = "SHARE", value_parser = values::positive, help_heading = METHOD)]
    pub max_spacing: Option<f64>,
    /// Stretch cells along the level sets of the function
    #[arg(long, help_heading = METHOD)]
    pub anisotropic: bool,
    /// Stop rather than let the mesh grow beyond this many cells
    #[arg(long, value_name = "N", value_parser = values::count, help_heading = METHOD)]
    pub max_cells: Option<usize>,
    /// Samples to take before trusting a mean (at each place, for a curve)
    #[arg(long, value_name = "N", value_parser = values::count, help_heading = METHOD)]
    pub min_samples: Option<usize>,
    /// The most samples at each place of a mean curve
    #[arg(long, value_name = "N", value_parser = values::count, help_heading = METHOD)]
    pub max_samples: Option<usize>,
    /// Options of Lp-Adaptation, as JSON
    #[arg(long, value_name = "FILE", help_heading = METHOD)]
    pub options: Option<PathBuf>,
    /// The volume estimate [default: importance, or classic if the options have a schedule]
    #[arg(long, value_name = "METHOD", help_heading = METHOD)]
    pub volume: Option<Volume>,
    /// Points in a generation (popSize); more keep more workers busy
    #[arg(long, value_name = "N", value_parser = values::count, help_heading = METHOD)]
    pub population: Option<usize>,
    /// Which --param combination gets the next point: loss-improvements (the default), loss, points or cycle
    #[arg(long, value_name = "NAME", help_heading = METHOD)]
    pub strategy: Option<BalancingStrategy>,
    /// The random stream [default: 0]
    #[arg(long, value_name = "N", help_heading = METHOD)]
    pub seed: Option<u64>,

    /// Stop at this many points in total, resumed ones included
    #[arg(long, value_name = "N", value_parser = values::count, help_heading = GOALS)]
    pub points: Option<usize>,
    /// Stop when the estimated RMS error is this share of the value range
    #[arg(long, value_name = "SHARE", value_parser = values::positive, help_heading = GOALS)]
    pub error: Option<f64>,
    /// Stop when the loss is this low
    #[arg(long, value_name = "LOSS", value_parser = values::positive, help_heading = GOALS)]
    pub loss_goal: Option<f64>,
    /// Stop at this relative error
    #[arg(long, value_name = "R", value_parser = values::not_negative, help_heading = GOALS)]
    pub rtol: Option<f64>,
    /// Stop at this absolute error
    #[arg(long, value_name = "A", value_parser = values::not_negative, help_heading = GOALS)]
    pub atol: Option<f64>,
    /// Stop after this long, such as 90s, 15m, 2h or 1:30:00, even if an evaluation hangs
    #[arg(long, value_name = "DURATION", value_parser = values::duration, help_heading = GOALS)]
    pub time: Option<Duration>,
    /// Stop at this time, such as 18:30 or 2030-01-31T06:00 (local unless it has a zone)
    #[arg(long, value_name = "TIME", value_parser = values::moment, help_heading = GOALS)]
    pub until: Option<SystemTime>,

    /// The checkpoint and result; if it exists, the run resumes
    #[arg(long, value_name = "FILE.h5", help_heading = RUNNING)]
    pub out: Option<PathBuf>,
    /// Evaluations at once in each process [default: the cores that it may use]
    #[arg(long, value_name = "N", value_parser = values::count_up_to::<MAX_THREADS>, help_heading = RUNNING)]
    pub threads: Option<usize>,
    /// Points pending at once in the whole run
    #[arg(long, value_name = "N", value_parser = values::count_up_to::<MAX_IN_FLIGHT>, help_heading = RUNNING)]
    pub in_flight: Option<usize>,
    /// Make the result depend on the problem, --seed and --in-flight only
    #[arg(long, help_heading = RUNNING)]
    pub deterministic: bool,
    /// Tries after a failed evaluation
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = RUNNING)]
    pub retries: u32,
    /// The limit for one evaluation
    #[arg(long, value_name = "DURATION", value_parser = values::duration, help_heading = RUNNING)]
    pub timeout: Option<Duration>,
    /// Record failed evaluations as NaN, and go on
    #[arg(long, help_heading = RUNNING)]
    pub keep_going: bool,
    /// Print the summary as one JSON object
    #[arg(long, help_heading = RUNNING)]
    pub json: bool,
    /// Show no progress
    #[arg(long, help_heading = RUNNING)]
    pub quiet: bool,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum Volume {
    Classic,
    Importance,
}
