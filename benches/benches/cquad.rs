//! Quadrature: the direct call on each instruction set, and the learner. Throughput counts evaluations.

use criterion::{Criterion, Throughput};
use sondage_benches::peers::cquad::Case;
use sondage_kernels::Simd;
use sondage_kernels::cquad::Cquad;
use sondage_learners::Learner;

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    for case in Case::ALL {
        let mut group = criterion.benchmark_group(format!("cquad/{}", case.name()));
        for simd in Simd::available() {
            let mut quad = Cquad::new(Case::options().with_simd(simd)).expect("valid settings");
            group.throughput(Throughput::Elements(case.integrate(&mut quad).evaluations as u64));
            group.bench_function(simd.name(), |bencher| bencher.iter(|| case.integrate(&mut quad)));
        }
        for size in [1, 64] {
            group.throughput(Throughput::Elements(case.learn(size).data().len() as u64));
            group.bench_function(format!("learner-batch-{size}"), |bencher| bencher.iter(|| case.learn(size)));
        }
    }
    criterion.final_summary();
}
