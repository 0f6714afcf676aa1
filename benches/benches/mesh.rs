//! Sampling, resuming and interpolating on a mesh.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use sondage_benches::peers::learners::{drive, function};
use sondage_learners::{Interpolant, Interpolation, Learner, LearnerND, LearnerNDOptions, LossND, Simd, State};

fn sample(dimension: usize, options: LearnerNDOptions, count: usize, pending: usize) -> LearnerND {
    let mut learner = LearnerND::new(vec![-1.0..=1.0; dimension], options).expect("the options are valid");
    drive(&mut learner, count, pending, function);
    learner
}

fn ask_and_tell(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("mesh/ask-tell");
    group.sample_size(10);
    for (dimension, count) in [(2, 5000), (3, 2000), (4, 600), (6, 200)] {
        group.throughput(Throughput::Elements(count as u64));
        for (loss, pending) in [(LossND::Surface, 1), (LossND::CURVATURE, 1), (LossND::Error, 1), (LossND::Error, 64)] {
            let options = LearnerNDOptions::default().with_loss(loss);
            group.bench_function(format!("{dimension}d/{loss}/{pending}-pending"), |bencher| {
                bencher.iter(|| sample(dimension, options.clone(), count, pending));
            });
        }
    }
}

fn resume(criterion: &mut Criterion) {
    let saved = sample(2, LearnerNDOptions::default(), 100_000, 1);
    let (mut group, mut learner) = (criterion.benchmark_group("mesh/resume"), saved.fresh());
    group.sample_size(10).throughput(Throughput::Elements(saved.data().len() as u64));
    group.bench_function("2d", |bencher| {
        bencher.iter(|| {
            learner.restore(saved.data(), &State::new()).expect("the data fits");
            learner.loss()
        });
    });
}

fn interpolate(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("mesh/interpolate");
    group.sample_size(10);
    for (dimension, nodes) in [(2, 500), (3, 60)] {
        let smooth = Simd::available().into_iter().map(|simd| (Interpolation::Smooth, simd));
        for (method, simd) in smooth.chain([(Interpolation::Linear, Simd::detect())]) {
            let mut learner = sample(dimension, LearnerNDOptions::default().with_simd(simd), 3000, 1);
            let grid = learner.grid(nodes, &[]).expect("the grid is small");
            group.throughput(Throughput::Elements((grid.len() / dimension) as u64));
            group.bench_function(format!("{dimension}d/{method:?}/{}", simd.name()), |bencher| {
                bencher.iter(|| learner.interpolate(&grid, method));
            });
        }
    }
}

criterion_group!(benches, ask_and_tell, resume, interpolate);
criterion_main!(benches);
