//! The kernels of Lp-Adaptation on each instruction set, and its learner.
//!
//! The scalar sampler calls a function for each fused multiply-add, as it must on a CPU that has none.

use std::hint::black_box;

use criterion::{Criterion, Throughput};
use sondage_kernels::Simd;
use sondage_kernels::lp::{BallSampler, LpBall, Root, Shape};
use sondage_learners::{Batch, CenteringLearner, CenteringOptions, Learner, Supply, VolumeMethod};

fn sampling(criterion: &mut Criterion) {
    let mut points = vec![0.0; 10 * 256];
    let mut group = criterion.benchmark_group("lp-sample");
    group.throughput(Throughput::Elements(points.len() as u64));
    for p in [0.5, 1.0, 2.0, 3.0, f64::INFINITY] {
        for simd in Simd::available() {
            let mut sampler = LpBall::new(10, p).unwrap().sampler(1).with_simd(simd);
            for (layout, fill) in
                [("rows", BallSampler::fill as fn(&mut _, &mut _)), ("axes", BallSampler::fill_by_axis)]
            {
                let name = format!("p{p}/{layout}/{}", simd.name());
                group.bench_function(name, |b| b.iter(|| fill(&mut sampler, black_box(&mut points[..]))));
            }
        }
    }
}

/// The work of one generation: ten points are mapped, and five vectors enter the covariance.
fn shapes(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("lp-shape");
    for (n, simd) in [10, 100].into_iter().flat_map(|n| Simd::available().into_iter().map(move |simd| (n, simd))) {
        let (mut drawn, center) = (vec![0.0; 1000 * n], vec![0.0; n]);
        LpBall::new(n, 2.0).unwrap().sampler(1).fill(&mut drawn);
        let shape = |root| Shape::identity(n, root).unwrap().with_simd(simd);
        let (mut round, mut points) = (shape(Root::Cholesky), drawn[..10 * n].to_vec());
        group.bench_function(format!("map/n{n}/{}", simd.name()), |b| b.iter(|| round.map(&center, 1.0, &mut points)));
        let rate = 1.4 / (n * n) as f64;
        drawn.iter_mut().for_each(|z| *z *= (rate * n as f64 / 5.0).sqrt());
        for root in [Root::Cholesky, Root::Eigen] {
            let (mut shape, mut vectors) = (shape(root), drawn.chunks(5 * n).cycle());
            let name = format!("update-{root:?}/n{n}/{}", simd.name());
            group.bench_function(name, |b| b.iter(|| shape.update(1.0 - rate, vectors.next().unwrap())));
        }
    }
}

fn learner(criterion: &mut Criterion) {
    const CALLS: usize = 20_000;
    let mut group = criterion.benchmark_group("lp-learner");
    group.throughput(Throughput::Elements(CALLS as u64)).sample_size(10);
    for (n, method) in [2, 10, 50].into_iter().flat_map(|n| [(n, VolumeMethod::Classic), (n, VolumeMethod::Importance)])
    {
        let options = CenteringOptions::default().with_max_evals(CALLS).with_volume(method);
        let (fresh, mut batch) = (CenteringLearner::new(&vec![0.0; n], options).unwrap(), Batch::new());
        group.bench_function(format!("{method:?}/n{n}"), |b| {
            b.iter(|| {
                let mut learner = fresh.clone();
                while !matches!(learner.ask(64, &mut batch), Supply::Finished(_)) {
                    for x in batch.iter() {
                        learner.tell(x, &[f64::from(x.iter().map(|x| x * x).sum::<f64>() <= 1.0)]).unwrap();
                    }
                }
                learner.loss()
            })
        });
    }
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    [sampling, shapes, learner].iter().for_each(|bench| bench(&mut criterion));
    criterion.final_summary();
}
