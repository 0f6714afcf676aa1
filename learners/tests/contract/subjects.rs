//! The learners under test, each with a function to learn.

use std::rc::Rc;

use sondage_learners::*;

use crate::stir;

pub type Boxed = Box<dyn Learner + Send>;
type Rule<T> = Rc<dyn Fn(&[f64]) -> T>;

/// What a learner's points are.
#[derive(Clone, Copy, PartialEq)]
pub enum Family {
    /// Places in a box, chosen by a loss.
    Sampler,
    /// Seeds or indices.
    Counter,
    /// The nodes of a method that has its own order.
    Method,
}

#[derive(Clone)]
pub struct Subject {
    pub name: String,
    pub family: Family,
    /// Makes the learner, with its axes stretched by a factor if it is a sampler.
    make: Rc<dyn Fn(f64) -> Boxed>,
    pub f: Rule<Vec<f64>>,
    pub contains: Rule<bool>,
}

impl Subject {
    fn new<L: Learner + Send + 'static>(
        name: &str,
        family: Family,
        make: impl Fn(f64) -> Result<L, OptionError> + 'static,
        f: impl Fn(&[f64]) -> Vec<f64> + 'static,
        contains: impl Fn(&[f64]) -> bool + 'static,
    ) -> Self {
        let make = Rc::new(move |stretch| Box::new(make(stretch).unwrap()) as Boxed);
        Self { name: name.to_owned(), family, make, f: Rc::new(f), contains: Rc::new(contains) }
    }

    pub fn make(&self) -> Boxed {
        (self.make)(1.0)
    }

    pub fn stretched(&self, stretch: f64) -> Boxed {
        (self.make)(stretch)
    }

    /// `count` of these, balanced; each has its own multiple of the function.
    pub fn balanced(&self, count: usize, strategy: BalancingStrategy) -> Self {
        let (maker, Self { f, contains, .. }) = (self.clone(), self.clone());
        let make = move |stretch| {
            Ok(BalancingLearner::new((0..count).map(|_| maker.stretched(stretch)).collect())?.with_strategy(strategy))
        };
        let f = move |point: &[f64]| {
            let (label, own) = point.split_last().unwrap();
            f(own).iter().map(|y| y * (1.0 + label)).collect()
        };
        let contains = move |point: &[f64]| contains(&point[..point.len() - 1]);
        Self::new(&format!("{} balanced by {strategy}", self.name), self.family, make, f, contains)
    }

    pub fn with_extras(&self) -> Self {
        let (maker, Self { f, contains, .. }) = (self.clone(), self.clone());
        let make = move |stretch| Ok(DataSaver::new(maker.stretched(stretch), vec!["extra".to_owned()]));
        let f = move |point: &[f64]| [f(point), vec![noise(point)]].concat();
        Self::new(&format!("{} with extras", self.name), self.family, make, f, move |point| contains(point))
    }
}

const LOW: f64 = 0.1;
const HIGH: f64 = 1.7;

fn axis(stretch: f64) -> Axis {
    Axis::linear(LOW * stretch, HIGH * stretch)
}

fn in_box(point: &[f64]) -> bool {
    point.iter().all(|x| (LOW..=HIGH).contains(x))
}

/// A front on a wave, with no symmetry to make ties.
fn front(point: &[f64]) -> f64 {
    let slant: f64 = point.iter().zip([1.0, -0.37, 0.21]).map(|(x, weight)| x * weight).sum();
    (9.0 * (slant - 0.63)).tanh() + 0.3 * point.iter().zip([4.1, 2.3, 1.3]).map(|(x, k)| (k * x).sin()).product::<f64>()
}

/// Uniform on [-1/2, 1/2].
fn noise(point: &[f64]) -> f64 {
    point.iter().fold(0, |bits, x| stir(bits ^ x.to_bits())) as f64 / u64::MAX as f64 - 0.5
}

fn sampler<L: Learner + Send + 'static>(name: &str, make: impl Fn(f64) -> Result<L, OptionError> + 'static) -> Subject {
    let outputs = make(1.0).unwrap().data().outputs();
    // The second component of a vector is constant.
    let f = move |point: &[f64]| [front(point), 5.0, 1e3 * point[0].powi(3)][..outputs].to_vec();
    Subject::new(name, Family::Sampler, make, f, in_box)
}

/// Each kind of learner, with its default loss.
pub fn kinds() -> Vec<Subject> {
    let is_seed = |point: &[f64]| point[0] >= 0.0 && point[0].fract() == 0.0;
    let items = || (0..300).map(|item| f64::from(item % 7)).collect();
    vec![
        sampler("1D", |s| Learner1D::new(axis(s), Learner1DOptions::default())),
        sampler("2D", |s| Learner2D::new([axis(s); 2], Learner2DOptions::default())),
        sampler("3D", |s| LearnerND::new([axis(s); 3], LearnerNDOptions::default())),
        Subject::new(
            "average",
            Family::Counter,
            |_| AverageLearner::new(AverageOptions::default().with_min_samples(10).with_rel_tol(0.02)),
            |point| vec![1.0 + noise(point)],
            is_seed,
        ),
        Subject::new(
            "average 1D",
            Family::Counter,
            |_| AverageLearner1D::new(axis(1.0), Average1DOptions::default().with_min_samples(3)),
            |point| vec![front(&point[1..]) + 0.02 * noise(point)],
            move |point| is_seed(point) && in_box(&point[1..]),
        ),
        Subject::new(
            "sequence",
            Family::Counter,
            move |_| SequenceLearner::new(vec!["item".to_owned()], items(), 1),
            |point| vec![point[0].sqrt()],
            |point| point[0] == point[1] % 7.0 && point[1] < 300.0,
        ),
        Subject::new(
            "integrator",
            Family::Method,
            |_| IntegratorLearner::new(LOW, HIGH, IntegratorOptions::default()),
            |point| vec![(point[0] - 0.4).abs().sqrt()],
            in_box,
        ),
        Subject::new(
            "Lp-Adaptation",
            Family::Method,
            |_| CenteringLearner::new(&[0.1, 0.0], CenteringOptions::default().with_max_evals(400)),
            |point| vec![f64::from(point[0].abs() + point[1].abs() / 5.0 <= 1.0)],
            |point| point.iter().all(|x| x.is_finite()),
        ),
    ]
}

/// The samplers with their other losses and settings.
fn variants() -> Vec<Subject> {
    let mut subjects = vec![
        sampler("1D vector", |s| Learner1D::new(axis(s), Learner1DOptions::default().with_outputs(3))),
        sampler("1D log", |s| Learner1D::new(Axis::log(LOW * s, HIGH * s), Learner1DOptions::default())),
        sampler("1D coarse", |s| Learner1D::new(axis(s), Learner1DOptions::default().with_min_spacing(0.013))),
        sampler("2D vector", |s| Learner2D::new([axis(s); 2], Learner2DOptions::default().with_outputs(3))),
        sampler("2D log", |s| LearnerND::new([Axis::log(LOW * s, HIGH * s), axis(s)], LearnerNDOptions::default())),
        sampler("2D coarse", |s| LearnerND::new([axis(s); 2], LearnerNDOptions::default().with_min_spacing(0.13))),
    ];
    for name in &Loss1D::NAMES[1..] {
        let options = Learner1DOptions::default().with_loss(name.parse::<Loss1D>().unwrap());
        subjects.push(sampler(&format!("1D {name}"), move |s| Learner1D::new(axis(s), options.clone())));
    }
    for name in &Loss2D::NAMES[1..] {
        let options = Learner2DOptions::default().with_loss(name.parse::<Loss2D>().unwrap());
        subjects.push(sampler(&format!("2D {name}"), move |s| Learner2D::new([axis(s); 2], options.clone())));
    }
    for name in &LossND::NAMES[1..] {
        let options = LearnerNDOptions::default().with_loss(name.parse::<LossND>().unwrap());
        subjects.push(sampler(&format!("ND {name}"), move |s| LearnerND::new([axis(s); 2], options.clone())));
    }
    subjects
}

pub fn strategies() -> impl Iterator<Item = BalancingStrategy> {
    BalancingStrategy::NAMES.iter().map(|name| name.parse().unwrap())
}

/// The learners that wrap no other.
pub fn plain() -> Vec<Subject> {
    [kinds(), variants()].concat()
}

pub fn samplers() -> impl Iterator<Item = Subject> {
    plain().into_iter().filter(|subject| subject.family == Family::Sampler)
}

/// Every kind under every strategy, and with extras.
pub fn wrapped() -> Vec<Subject> {
    let wrap = |kind: &Subject| {
        strategies().map(|strategy| kind.balanced(2, strategy)).chain([kind.with_extras()]).collect::<Vec<_>>()
    };
    kinds().iter().flat_map(wrap).collect()
}
