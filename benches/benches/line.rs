//! The one-dimensional, averaging and combining learners.

use criterion::{BatchSize, Criterion, Throughput, criterion_group, criterion_main};
use sondage_benches::peers::learners::{drive, function};
use sondage_learners::*;

const POINTS: usize = 20_000;

fn line(options: Learner1DOptions) -> Learner1D {
    Learner1D::new(-1.0..=1.0, options).unwrap()
}

fn ask_and_tell(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("ask and tell");
    group.throughput(Throughput::Elements(POINTS as u64)).sample_size(20);
    let mut measure = |name: &str, in_flight, make: &dyn Fn() -> Box<dyn Learner>, f: fn(&[f64]) -> f64| {
        group.bench_function(name, |bencher| {
            bencher.iter_batched_ref(make, |learner| drive(learner, POINTS, in_flight, f), BatchSize::LargeInput);
        });
    };
    let plain = || line(Learner1DOptions::default());
    for name in Loss1D::NAMES {
        let options = Learner1DOptions::default().with_loss(name.parse::<Loss1D>().unwrap());
        measure(&format!("1D {name}"), 1, &|| Box::new(line(options.clone())), function);
    }
    measure("1D error, 1000 pending", 1000, &|| Box::new(plain()), function);
    measure("data saver", 1, &|| Box::new(DataSaver::new(plain(), Vec::new())), function);
    measure("sequence", 1, &|| Box::new(SequenceLearner::indices(POINTS, 1).unwrap()), function);
    measure("average", 1, &|| Box::new(AverageLearner::new(AverageOptions::default()).unwrap()), |seed| seed[0] % 7.0);
    let curve = || AverageLearner1D::new(-1.0..=1.0, Average1DOptions::default()).unwrap();
    measure("average 1D", 1, &|| Box::new(curve()), |point| function(&point[1..]) + 0.01 * (point[0] % 7.0));
    for name in BalancingStrategy::NAMES {
        let balanced = || BalancingLearner::new(vec![plain(); 100]).unwrap().with_strategy(name.parse().unwrap());
        measure(&format!("100 balanced by {name}"), 1, &|| Box::new(balanced()), |point| function(&point[..1]));
    }
}

/// The work that SIMD and rayon share, on one thread and on all.
fn in_bulk(criterion: &mut Criterion) {
    let mut sampled = line(Learner1DOptions::default());
    drive(&mut sampled, 10 * POINTS, 1, function);
    let scattered: Vec<f64> = (0..10 * POINTS).map(|i| (i as f64).sin()).collect();
    let grid = sampled.grid(10 * POINTS, &[]).unwrap();
    let mut group = criterion.benchmark_group("1D in bulk");
    group.throughput(Throughput::Elements(grid.len() as u64)).sample_size(20);
    for (threads, count) in [("one thread", 1), ("all threads", 0)] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(count).build().unwrap();
        for simd in Simd::available() {
            let mut learner = line(Learner1DOptions::default().with_simd(simd));
            drive(&mut learner, 1000, 1, function);
            for (name, queries) in [("scattered", &scattered), ("grid", &grid)] {
                group.bench_function(format!("interpolate {name}, {}, {threads}", simd.name()), |bencher| {
                    bencher.iter(|| pool.install(|| learner.interpolate(queries, Interpolation::Smooth)));
                });
            }
        }
        let mut restored = sampled.fresh();
        group.bench_function(format!("restore and rank, {threads}"), |bencher| {
            bencher.iter(|| pool.install(|| restored.copy_from(&sampled).map(|()| restored.loss())));
        });
    }
}

criterion_group!(benches, ask_and_tell, in_bulk);
criterion_main!(benches);
