//! Times sondage and its peers in turn, prints the table and writes `target/peers.json`.
//!
//! Arguments, if any, are the beginnings of the names of the rows to measure.

use sondage_benches::peers::{self, Bench, Outcome};

fn main() -> Outcome<()> {
    let mut bench = Bench::new(std::env::args().skip(1).collect())?;
    peers::delaunay::compare(&mut bench)?;
    peers::cquad::compare(&mut bench)?;
    peers::lp::compare(&mut bench)?;
    peers::learners::compare(&mut bench)?;
    peers::mpi::compare(&mut bench)?;
    bench.save()
}
