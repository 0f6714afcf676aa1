//! The Delaunay kernel on each instruction set, the scalar twin included.
//!
//! Insertion in the plane and volumes in up to 4 dimensions take the scalar path on all of them.

use std::hint::black_box;
use std::time::Duration;

use criterion::{Criterion, Throughput};
use sondage_benches::peers::delaunay::{Feed, graded, lattice, uniform};
use sondage_kernels::Simd;
use sondage_kernels::delaunay::{Triangulation, TriangulationOptions};

/// For each dimension, as many random points as give roughly 50,000 cells.
const SIZES: [(usize, usize); 7] = [(2, 25_000), (3, 8_000), (4, 2_000), (5, 500), (6, 170), (7, 80), (8, 50)];

fn building(criterion: &mut Criterion) {
    let mut cases =
        Vec::from(SIZES.map(|(dimension, count)| ("bulk", dimension, Feed::Bulk, uniform(dimension, count))));
    for (dimension, count) in SIZES.into_iter().take(3) {
        cases.push(("incremental", dimension, Feed::Incremental, uniform(dimension, count)));
        cases.push(("graded", dimension, Feed::Incremental, graded(dimension, count)));
    }
    for (dimension, side) in [(2, 160), (3, 20), (6, 2)] {
        cases.push(("lattice", dimension, Feed::Bulk, lattice(dimension, side, 1.0)));
        cases.push(("rounded-lattice", dimension, Feed::Bulk, lattice(dimension, side, 0.1)));
    }
    for (name, dimension, feed, points) in cases {
        let mut group = criterion.benchmark_group(format!("delaunay/{name}/{dimension}d"));
        group.throughput(Throughput::Elements((points.len() / dimension) as u64));
        for simd in Simd::available() {
            let options = TriangulationOptions::default().with_simd(simd);
            group.bench_function(simd.name(), |bencher| {
                bencher.iter(|| feed.build(dimension, &points, options).unwrap())
            });
        }
    }
}

fn volumes(criterion: &mut Criterion) {
    for (dimension, count) in SIZES {
        let mut group = criterion.benchmark_group(format!("delaunay/volumes/{dimension}d"));
        for simd in Simd::available() {
            let options = TriangulationOptions::default().with_simd(simd);
            let mesh = Triangulation::from_points(dimension, &uniform(dimension, count), options).unwrap();
            let (cells, mut volumes) = (Vec::from_iter(mesh.cells().take(1000)), Vec::new());
            group.throughput(Throughput::Elements(cells.len() as u64));
            group.bench_function(simd.name(), |bencher| bencher.iter(|| mesh.volumes(&cells, black_box(&mut volumes))));
        }
    }
}

fn locating(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("delaunay/locate");
    for (dimension, count) in SIZES.into_iter().take(4) {
        let points = uniform(dimension, 2 * count);
        let (points, queries) = points.split_at(dimension * count);
        let mesh = Triangulation::from_points(dimension, points, TriangulationOptions::default()).unwrap();
        let mut queries = queries.chunks(dimension).cycle();
        group.bench_function(format!("{dimension}d"), |bencher| {
            bencher.iter(|| mesh.locate(queries.next().unwrap(), None))
        });
    }
}

fn threads(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("delaunay/threads");
    let points = uniform(2, 1_000_000);
    for threads in [1, 2] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let build = || Triangulation::from_points(2, &points, TriangulationOptions::default()).unwrap();
        group.bench_function(threads.to_string(), |bencher| bencher.iter(|| pool.install(build)));
    }
}

fn main() {
    let brief = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(300));
    let mut criterion = brief.measurement_time(Duration::from_secs(1)).configure_from_args();
    for family in [building, volumes, locating, threads] {
        family(&mut criterion);
    }
    criterion.final_summary();
}
