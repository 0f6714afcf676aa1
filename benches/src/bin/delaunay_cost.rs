//! Time, memory and predicate stages of one-thread triangulations, for profiling and for the figures on growth.
//!
//! Each argument is a case such as `uniform,3,100000,bulk`: the input (`uniform`, `graded`, `lattice` or `rounded`),
//! the dimension, the number of points (for a lattice, on one side), `bulk` or `incremental`, and optionally the
//! instruction set.

use sondage_benches::peers::delaunay::{Feed, graded, lattice, uniform};
use sondage_benches::peers::{Outcome, timed};
use sondage_kernels::Simd;
use sondage_kernels::delaunay::TriangulationOptions;

fn measure(case: &str) -> Outcome<()> {
    let fields: Vec<_> = case.split(',').collect();
    let [input, dimension, size, feed, ref rest @ ..] = fields[..] else {
        return Err(format!("expected a case such as uniform,3,100000,bulk, not {case}").into());
    };
    let (dimension, size) = (dimension.parse()?, size.parse()?);
    let points = match input {
        "uniform" => uniform(dimension, size),
        "graded" => graded(dimension, size),
        "lattice" => lattice(dimension, size, 1.0),
        "rounded" => lattice(dimension, size, 0.1),
        _ => return Err(format!("{input} is not uniform, graded, lattice or rounded").into()),
    };
    let feed = match feed {
        "bulk" => Feed::Bulk,
        "incremental" => Feed::Incremental,
        _ => return Err(format!("{feed} is not bulk or incremental").into()),
    };
    let simd = Simd::available().into_iter().rfind(|simd| rest.iter().all(|&name| name == simd.name()));
    let options = TriangulationOptions::default().with_simd(simd.ok_or("this CPU has no such instruction set")?);
    let (mesh, seconds) = timed(|| feed.build(dimension, &points, options));
    let mesh = mesh?;
    let each = |total: f64| total / mesh.vertex_count() as f64;
    println!(
        "| {case} | {:.3} | {:.0} | {:.1} | {:.2} | {:.2} |",
        each(seconds * 1e6),
        each(mesh.memory_bytes() as f64),
        each(mesh.cell_count() as f64),
        each(mesh.predicate_counts().exact as f64),
        each(mesh.predicate_counts().perturbed as f64),
    );
    Ok(())
}

fn main() -> Outcome<()> {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    println!("| for each point | us | bytes | cells | integer tests | ties |\n|---|---|---|---|---|---|");
    std::env::args().skip(1).try_for_each(|case| measure(&case))
}
