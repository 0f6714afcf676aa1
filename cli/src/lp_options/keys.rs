//! Every key of an options file, with its spellings and its meaning.

use std::mem::take;

use serde_json::Value;
use sondage_learners::{CenteringOptions as Options, HitSchedule as Schedule};

use crate::suggest;

/// Groups whose name adds nothing to that of a key inside.
const OUTER_GROUPS: [&str; 3] = ["hitp_adapt", "para_hitp_adapt", "cma"];
const INNER_GROUPS: [&str; 3] = ["stepsize", "hitp", "volapprox"];

/// The settings that have been read so far.
#[derive(Default)]
pub struct Draft {
    pub dimension: usize,
    pub options: Options,
    pub schedule: Schedule,
    pub schedule_is_on: Option<bool>,
    pub names_schedule_kind: bool,
    pub outputs: Option<usize>,
    pub progress_every: Option<usize>,
    pub oracle_options: Option<String>,
}

enum Meaning {
    Number(fn(Options, f64) -> Options),
    Count(fn(Options, usize) -> Options),
    Flag(fn(Options, bool) -> Options),
    Matrix(fn(Options, Vec<Vec<f64>>) -> Options),
    ScheduleNumber(fn(Schedule, f64) -> Schedule),
    ScheduleList(fn(Schedule, Vec<f64>) -> Schedule),
    ScheduleSwitch,
    ScheduleKind,
    Dimension,
    Outputs,
    Progress,
    OracleOptions,
    /// Checked, and without effect.
    IdleFlag,
    IdleNumber,
}
use Meaning::*;

/// The spellings of a key, the usual one first, and what it sets.
pub struct Key(&'static [&'static str], Meaning);

static KEYS: &[Key] = &[
    Key(&["N"], Dimension),
    Key(&["maxEval"], Count(Options::with_max_evals)),
    Key(&["pn"], Number(Options::with_p)),
    Key(&["nOut"], Outputs),
    Key(&["oracleInopts", "oracle_inopts"], OracleOptions),
    Key(&["verboseModulo"], Progress),
    Key(&["savingModulo"], Number(Options::with_trace_every)),
    Key(&["bSaving"], Flag(Options::with_trace)),
    Key(&["bSaveCov"], Flag(Options::with_trace_shapes)),
    Key(&["lastSaveAll"], Flag(Options::with_trace_all_averaged)),
    Key(&["numLast"], Number(Options::with_averaged_evals)),
    Key(&["valP"], Number(Options::with_hit_probability)),
    Key(&["maxMeanSize"], Number(Options::with_max_window)),
    Key(&["windowSizeEval"], Number(Options::with_hit_rate_window)),
    Key(&["r"], Number(Options::with_radius)),
    Key(&["minR"], Number(Options::with_min_radius)),
    Key(&["maxR"], Number(Options::with_max_radius)),
    Key(&["initQ"], Matrix(Options::with_initial_root)),
    Key(&["initC"], Matrix(Options::with_initial_covariance)),
    Key(&["maxCond"], Number(Options::with_max_condition)),
    Key(&["N_mu"], Number(Options::with_mean_inertia)),
    Key(&["popSize", "Pop_size", "population"], Count(Options::with_population)),
    Key(&["beta"], Number(Options::with_radius_rate)),
    Key(&["ss"], Number(Options::with_growth)),
    Key(&["sf"], Number(Options::with_shrinkage)),
    Key(&["ccov1"], Number(Options::with_rank_one_rate)),
    Key(&["ccovmu"], Number(Options::with_rank_mu_rate)),
    Key(&["cp"], Number(Options::with_path_rate)),
    Key(&["madapt"], Flag(Options::with_adapt_mean)),
    Key(&["cadapt"], Flag(Options::with_adapt_shape)),
    Key(&["hitP_adapt_cond", "hitP_adapt"], ScheduleSwitch),
    Key(&["pVec"], ScheduleList(Schedule::with_probabilities)),
    Key(&["fixedSchedule"], ScheduleKind),
    Key(&["maxEvalSchedule"], ScheduleList(Schedule::with_budget_shares)),
    Key(&["numLastSchedule"], ScheduleList(Schedule::with_averaged_shares)),
    Key(&["testEvery", "hitP_testEvery"], ScheduleNumber(Schedule::with_test_every)),
    Key(&["testStart"], ScheduleNumber(Schedule::with_test_start)),
    Key(&["stepSize.meanSize", "stepSize_mean"], ScheduleNumber(Schedule::with_radius_window)),
    Key(&["stepSize.deviation"], ScheduleNumber(Schedule::with_radius_deviation)),
    Key(&["hitP.meanSize", "hitP_mean"], ScheduleNumber(Schedule::with_hit_rate_window)),
    Key(&["hitP.deviation"], ScheduleNumber(Schedule::with_hit_rate_deviation)),
    Key(&["VolApprox.meanSize", "volApprox_mean"], ScheduleNumber(Schedule::with_hull_window)),
    Key(&["VolApprox.deviation"], ScheduleNumber(Schedule::with_hull_deviation)),
    Key(&["meanOfLast"], ScheduleNumber(Schedule::with_adaptive_averaged_share)),
    Key(&["deviation_stop"], ScheduleNumber(Schedule::with_stop_deviation)),
    // Plots are made from the result, which always holds the infeasible points too.
    Key(&["plotting"], IdleFlag),
    Key(&["aggplot"], IdleFlag),
    Key(&["unfeasibleSave"], IdleFlag),
    // These change nothing in the authors' programs either.
    Key(&["averageCovNum"], IdleNumber),
    Key(&["N_C"], IdleNumber),
    Key(&["mueff"], IdleNumber),
];

/// Whether an object under `path` holds further keys.
pub fn is_group(path: &str) -> bool {
    let name = plain(path);
    OUTER_GROUPS.contains(&name.as_str()) || INNER_GROUPS.contains(&name.as_str())
}

/// The key that `path` spells, in any case.
pub fn find(path: &str) -> Option<&'static Key> {
    let name = plain(path);
    KEYS.iter().find(|key| key.0.iter().any(|spelling| spelling.eq_ignore_ascii_case(&name)))
}

/// The known spelling that is most like `path`.
pub fn nearest(path: &str) -> &'static str {
    let spellings = KEYS.iter().flat_map(|key| key.0.iter().copied());
    suggest::nearest(&plain(path), spellings.chain(["para_hitP_adapt", "CMA"]))
}

/// In lower case and without an outer group.
fn plain(path: &str) -> String {
    let path = path.to_lowercase();
    path.split_once('.').filter(|(group, _)| OUTER_GROUPS.contains(group)).map_or(&*path, |(_, rest)| rest).to_owned()
}

impl Key {
    pub fn name(&self) -> &'static str {
        self.0[0]
    }

    /// Errors: what is wrong with the value.
    pub fn apply(&self, draft: &mut Draft, value: &Value) -> Result<(), String> {
        let is_empty = value.as_array().is_some_and(Vec::is_empty);
        match self.1 {
            // MATLAB's way to leave a value out.
            _ if is_empty && !matches!(self.1, ScheduleList(_)) => {}
            Number(set) => draft.options = set(take(&mut draft.options), number(value)?),
            Count(set) => draft.options = set(take(&mut draft.options), count(value)?),
            Flag(set) => draft.options = set(take(&mut draft.options), flag(value)?),
            Matrix(set) => draft.options = set(take(&mut draft.options), list(value, |row| list(row, number))?),
            ScheduleNumber(set) => draft.schedule = set(take(&mut draft.schedule), number(value)?),
            ScheduleList(set) => draft.schedule = set(take(&mut draft.schedule), list(value, number)?),
            ScheduleSwitch => draft.schedule_is_on = Some(flag(value)?),
            ScheduleKind => {
                draft.schedule = take(&mut draft.schedule).with_fixed(flag(value)?);
                draft.names_schedule_kind = true;
            }
            Dimension => {
                let (stated, actual) = (count(value)?, draft.dimension);
                if stated != actual {
                    return Err(format!(
                        "the dimension is {stated}, but the start has {actual} coordinates; make them agree"
                    ));
                }
            }
            Outputs => {
                let outputs = count(value)?;
                (draft.options, draft.outputs) = (take(&mut draft.options).with_outputs(outputs), Some(outputs));
            }
            Progress => draft.progress_every = Some(number(value)?.ceil() as usize).filter(|&calls| calls > 0),
            OracleOptions => draft.oracle_options = Some(value.to_string()),
            IdleFlag => _ = flag(value)?,
            IdleNumber => _ = number(value)?,
        }
        Ok(())
    }
}

fn number(value: &Value) -> Result<f64, String> {
    match value.as_str().map(str::to_lowercase).as_deref() {
        Some("np.inf" | "inf" | "infinity") => Ok(f64::INFINITY),
        Some(_) => Err(refusal(value, "a number without quotes; formulas are not evaluated")),
        None => value.as_f64().ok_or_else(|| refusal(value, "a number")),
    }
}

fn count(value: &Value) -> Result<usize, String> {
    let number = number(value)?;
    let is_count = number.fract() == 0.0 && (0.0..1e18).contains(&number);
    is_count.then_some(number as usize).ok_or_else(|| refusal(value, "a whole number from 1 to 2e9"))
}

fn flag(value: &Value) -> Result<bool, String> {
    match (value.as_bool(), value.as_f64(), value.as_str().map(str::to_lowercase).as_deref()) {
        (Some(true), ..) | (_, Some(1.0), _) | (.., Some("on" | "true")) => Ok(true),
        (Some(false), ..) | (_, Some(0.0), _) | (.., Some("off" | "false")) => Ok(false),
        _ => Err(refusal(value, "true, false, 1, 0, \"on\" or \"off\"")),
    }
}

/// MATLAB writes a list of one as the item itself.
fn list<T>(value: &Value, item: fn(&Value) -> Result<T, String>) -> Result<Vec<T>, String> {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice).iter().map(item).collect()
}

fn refusal(value: &Value, expected: &str) -> String {
    format!("found {:.60}, expected {expected}", value.to_string())
}
