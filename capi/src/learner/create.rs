//! The constructors of the learners.

use std::collections::BTreeSet;
use std::mem::MaybeUninit;

use sondage_learners::{
    Average1DOptions, AverageLearner, AverageLearner1D, AverageOptions, Axis, BalancingLearner, Batch,
    CenteringLearner, CenteringOptions, DataSaver, HitSchedule, IntegratorLearner, Learner1D, Learner1DOptions,
    Learner2D, Learner2DOptions, LearnerND, LearnerNDOptions, Loss1D, Loss2D, LossND, OptionError, Samples,
    SequenceLearner, VolumeMethod,
};

use super::{Embedded, Handle};
use crate::boundary::{Failure, Result, Status, construct, input, invalid, required};
use crate::cquad;
use crate::options::{Options, Reader, apply};

/// Each stored column has a name, so a slip of the finger must not ask for billions.
const MAX_STORED: usize = 1 << 20;

impl From<OptionError> for Failure {
    fn from(error: OptionError) -> Self {
        invalid(error)
    }
}

impl From<Box<dyn Embedded>> for Handle {
    fn from(learner: Box<dyn Embedded>) -> Self {
        Self { learner, batch: Batch::new() }
    }
}

/// The body of a constructor. It adds the option that all of them take.
fn create(
    options: Option<&Options>,
    handle: Option<&mut MaybeUninit<*mut Handle>>,
    make: impl FnOnce(&mut Reader) -> Result<Box<dyn Embedded>>,
) -> Status {
    let with_stored = |reader: &mut Reader| -> Result<Box<dyn Embedded>> {
        let learner = make(reader)?;
        match reader.take("stored")?.unwrap_or(0) {
            0 => Ok(learner),
            stored @ ..=MAX_STORED => Ok(Box::new(DataSaver::new(learner, Samples::numbered("stored", stored)))),
            _ => Err(invalid(format!("stored: at most {MAX_STORED} values can be stored with a point"))),
        }
    };
    construct(handle, || Reader::with(options, with_stored).map(Handle::from))
}

fn axes(reader: &mut Reader, low: &[f64], high: &[f64]) -> Result<Vec<Axis>> {
    let log = reader.take("log")?.unwrap_or_else(|| vec![0.0; low.len()]);
    if log.len() != low.len() {
        return Err(invalid(format!("log: {} switches were given for {} axes", log.len(), low.len())));
    }
    let axis = |((&low, &high), log)| if log == 0.0 { Axis::linear(low, high) } else { Axis::log(low, high) };
    Ok(low.iter().zip(high).zip(log).map(axis).collect())
}

/// Samples a function of 1 to 8 `inputs` between the bounds `low` and `high`.
///
/// Options: outputs (1); log (0 or 1 for each axis); loss (text as for --loss, "error"); min_spacing and max_spacing
/// (shares of an axis). From 2 inputs on: hull (points whose convex hull is the domain), max_cells, and either
/// anisotropic or, for 2 inputs, aspect_ratio. Every learner takes stored: the number of further values, told last,
/// that are kept but do not steer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sondage_learner_sample(
    inputs: usize,
    low: *const f64,
    high: *const f64,
    options: Option<&Options>,
    handle: Option<&mut MaybeUninit<*mut Handle>>,
) -> Status {
    create(options, handle, |reader| {
        // SAFETY: the crate's contract.
        let (low, high) = unsafe { (input(low, inputs, 1, "low")?, input(high, inputs, 1, "high")?) };
        let axes = axes(reader, low, high)?;
        let loss = reader.take("loss")?.unwrap_or_else(|| "error".to_owned());
        macro_rules! options {
            ($options:expr; $($own:tt)*) => {
                apply!(reader, $options;
                    "outputs" => with_outputs, "min_spacing" => with_min_spacing, "max_spacing" => with_max_spacing, $($own)*
                )
            };
        }
        let name = loss.split(':').next().unwrap_or_default();
        let aspect_ratio = if inputs == 2 { reader.take("aspect_ratio")? } else { None };
        Ok(match axes[..] {
            [axis] => {
                let options = options!(Learner1DOptions::default().with_loss(loss.parse::<Loss1D>()?););
                Box::new(Learner1D::new(axis, options)?)
            }
            [_, _] if !LossND::NAMES.contains(&name) && !Loss2D::NAMES.contains(&name) => {
                let names = BTreeSet::from_iter([LossND::NAMES, Loss2D::NAMES].concat());
                return Err(invalid(format!("loss: found `{name}`, expected one of {names:?}")));
            }
            [x, y] if aspect_ratio.is_some() || !LossND::NAMES.contains(&name) => {
                let options = Learner2DOptions::default().with_aspect_ratio(aspect_ratio.unwrap_or(1.0));
                let options = if LossND::NAMES.contains(&name) {
                    options.with_loss(loss.parse::<LossND>()?)
                } else {
                    options.with_loss(loss.parse::<Loss2D>()?)
                };
                let options = options!(options; "hull" as Vec<f64> => with_hull, "max_cells" => with_max_cells);
                Box::new(LearnerND::from(Learner2D::new([x, y], options)?))
            }
            _ => {
                let options = options!(LearnerNDOptions::default().with_loss(loss.parse::<LossND>()?);
                    "hull" as Vec<f64> => with_hull, "max_cells" => with_max_cells, "anisotropic" => with_anisotropic
                );
                Box::new(LearnerND::new(axes, options)?)
            }
        })
    })
}

/// Integrates from `from` to `to`. A point is one x. Options: those of sondage_cquad_new.
#[unsafe(no_mangle)]
pub extern "C" fn sondage_learner_integrate(
    from: f64,
    to: f64,
    options: Option<&Options>,
    handle: Option<&mut MaybeUninit<*mut Handle>>,
) -> Status {
    create(options, handle, |reader| Ok(Box::new(IntegratorLearner::new(from, to, cquad::read_options(reader)?)?)))
}

/// Averages a noisy function. A point is one seed. Options: rel_tol, abs_tol, min_samples, first_seed.
#[unsafe(no_mangle)]
pub extern "C" fn sondage_learner_average(
    options: Option<&Options>,
    handle: Option<&mut MaybeUninit<*mut Handle>>,
) -> Status {
    create(options, handle, |reader| {
        let options = apply!(reader, AverageOptions::default();
            "rel_tol" => with_rel_tol,
            "abs_tol" => with_abs_tol,
            "min_samples" => with_min_samples,
            "first_seed" => with_first_seed,
        );
        Ok(Box::new(AverageLearner::new(options)?))
    })
}

/// Finds the mean curve of a noisy function. A point is a seed and an x. Options: those of sondage_learner_average,
/// and log, loss, min_spacing, max_spacing, max_samples, delta, alpha, neighbor_sampling, min_error.
#[unsafe(no_mangle)]
pub extern "C" fn sondage_learner_average_1d(
    low: f64,
    high: f64,
    options: Option<&Options>,
    handle: Option<&mut MaybeUninit<*mut Handle>>,
) -> Status {
    create(options, handle, |reader| {
        let options = apply!(reader, Average1DOptions::default();
            "rel_tol" => with_rel_tol,
            "abs_tol" => with_abs_tol,
            "min_samples" => with_min_samples,
            "first_seed" => with_first_seed,
            "min_spacing" => with_min_spacing,
            "max_spacing" => with_max_spacing,
            "max_samples" => with_max_samples,
            "delta" => with_delta,
            "alpha" => with_alpha,
            "neighbor_sampling" => with_neighbor_sampling,
            "min_error" => with_min_error,
        );
        let options = reader.choice::<Loss1D>("loss")?.into_iter().fold(options, Average1DOptions::with_loss);
        Ok(Box::new(AverageLearner1D::new(axes(reader, &[low], &[high])?[0], options)?))
    })
}

/// Hands out the indices 0 to `count` - 1 of a list that the caller keeps. A point is one index. Options: outputs (1).
#[unsafe(no_mangle)]
pub extern "C" fn sondage_learner_sweep(
    count: usize,
    options: Option<&Options>,
    handle: Option<&mut MaybeUninit<*mut Handle>>,
) -> Status {
    create(options, handle, |reader| {
        Ok(Box::new(SequenceLearner::indices(count, reader.take("outputs")?.unwrap_or(1))?))
    })
}

/// Finds the most robust design and the volume of a region, from the feasible point `start`. A value is 1 if the
/// point is feasible, else 0.
///
/// Options: max_evals, seed, outputs, p, hit_probability, population, radius, min_radius, max_radius, max_condition,
/// adapt_mean, adapt_shape, initial_root (a matrix), volume ("importance" or "classic"), and for a schedule
/// probabilities, fixed, budget_shares, averaged_shares.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sondage_learner_center(
    inputs: usize,
    start: *const f64,
    options: Option<&Options>,
    handle: Option<&mut MaybeUninit<*mut Handle>>,
) -> Status {
    create(options, handle, |reader| {
        // SAFETY: the crate's contract.
        let start = unsafe { input(start, inputs, 1, "start") }?;
        let mut options = apply!(reader, CenteringOptions::default();
            "max_evals" => with_max_evals,
            "seed" => with_seed,
            "outputs" => with_outputs,
            "p" => with_p,
            "hit_probability" => with_hit_probability,
            "population" => with_population,
            "radius" => with_radius,
            "min_radius" => with_min_radius,
            "max_radius" => with_max_radius,
            "max_condition" => with_max_condition,
            "adapt_mean" => with_adapt_mean,
            "adapt_shape" => with_adapt_shape,
        );
        if let Some(matrix) = reader.take::<Vec<f64>>("initial_root")? {
            options = options.with_initial_root(matrix.chunks(inputs.max(1)).map(<[f64]>::to_vec).collect());
        }
        let schedule = apply!(reader, HitSchedule::default();
            "probabilities" => with_probabilities,
            "fixed" => with_fixed,
            "budget_shares" => with_budget_shares,
            "averaged_shares" => with_averaged_shares,
        );
        if schedule != HitSchedule::default() {
            options = options.with_schedule(schedule);
        }
        options = match reader.take::<String>("volume")?.as_deref() {
            None => options,
            Some("classic") => options.with_volume(VolumeMethod::Classic),
            Some("importance") => options.with_volume(VolumeMethod::Importance),
            Some(other) => return Err(invalid(format!("volume: {other:?} is neither importance nor classic"))),
        };
        Ok(Box::new(CenteringLearner::new(start, options).map_err(by_option_name)?))
    })
}

/// The learner names a setting by its key in an option file, which a C caller has never seen.
fn by_option_name(error: OptionError) -> OptionError {
    let name = match error.option() {
        "maxEval" => "max_evals",
        "nOut" => "outputs",
        "pn" => "p",
        "valP" => "hit_probability",
        "popSize" => "population",
        "r" => "radius",
        "minR" => "min_radius",
        "maxR" => "max_radius",
        "maxCond" => "max_condition",
        "initQ" => "initial_root",
        "pVec" => "probabilities",
        "maxEvalSchedule" => "budget_shares",
        "numLastSchedule" => "averaged_shares",
        other => other,
    };
    OptionError::new(name, error.problem())
}

/// Shares points among copies of `count` learners of equal widths; the originals stay the caller's to free. A point
/// is a child's point and then its index. Options: strategy ("loss-improvements", "loss", "points" or "cycle").
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sondage_learner_balance(
    count: usize,
    children: *const *mut Handle,
    options: Option<&Options>,
    handle: Option<&mut MaybeUninit<*mut Handle>>,
) -> Status {
    create(options, handle, |reader| {
        // SAFETY: the crate's contract, and an optional reference has the layout of a pointer.
        let children = unsafe { input(children.cast::<Option<&Handle>>(), count, 1, "children") }?;
        let copies = children.iter().map(|&child| Ok(required(child, "a child")?.learner.clone()));
        let balanced = BalancingLearner::new(copies.collect::<Result<_>>()?)?;
        Ok(Box::new(balanced.with_strategy(reader.choice("strategy")?.unwrap_or_default())))
    })
}

/// Copies the child `index` of a balancing learner as it is now, so that its results can be read.
#[unsafe(no_mangle)]
pub extern "C" fn sondage_learner_child(
    learner: Option<&Handle>,
    index: usize,
    handle: Option<&mut MaybeUninit<*mut Handle>>,
) -> Status {
    construct(handle, || {
        let child = required(learner, "learner")?.learner.child(index);
        child.map(Handle::from).ok_or_else(|| invalid(format!("the learner has no child {index}")))
    })
}
