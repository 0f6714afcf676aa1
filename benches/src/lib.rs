//! What the benchmarks share: seeded inputs, and the comparison with peers behind `make bench-peers`.

pub mod peers;
