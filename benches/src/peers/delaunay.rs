//! Triangulation beside CGAL, spade and delaunator.

use std::fs;
use std::process::Command;

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use sondage_kernels::delaunay::{DelaunayError, Triangulation, TriangulationOptions};
use spade::{DelaunayTriangulation, HierarchyHintGenerator, Point2, Triangulation as _};

use super::{Bench, Outcome, json_output, timed};

/// Each side runs this many times, in turn, and its best time counts.
const ROUNDS: usize = 3;

/// `count` seeded random points in the unit box.
pub fn uniform(dimension: usize, count: usize) -> Vec<f64> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(dimension as u64);
    (0..dimension * count).map(|_| (rng.next_u64() >> 11) as f64 / (1u64 << 53) as f64).collect()
}

/// All points whose coordinates are 0 to `side - 1` times `step`, in lexicographic order.
pub fn lattice(dimension: usize, side: usize, step: f64) -> Vec<f64> {
    let row = |index: usize| (0..dimension as u32).rev().map(move |axis| (index / side.pow(axis) % side) as f64 * step);
    (0..side.pow(dimension as u32)).flat_map(row).collect()
}

/// `count` seeded points whose distances from one place are spread evenly over the magnitudes from 1 to 1e-12.
pub fn graded(dimension: usize, count: usize) -> Vec<f64> {
    let draws = uniform(dimension + 1, count);
    let rows = draws.chunks(dimension + 1);
    rows.flat_map(|row| row[1..].iter().map(|x| 1e-3 + (x - 0.5) * 1e-12f64.powf(row[0]))).collect()
}

/// How the points are handed over.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Feed {
    /// All at once.
    Bulk,
    /// One by one, without hints.
    Incremental,
}

impl Feed {
    /// Our triangulation of `points`.
    pub fn build(
        self,
        dimension: usize,
        points: &[f64],
        options: TriangulationOptions,
    ) -> Result<Triangulation, DelaunayError> {
        if self == Self::Bulk {
            return Triangulation::from_points(dimension, points, options);
        }
        let mut mesh = Triangulation::new(dimension, options)?;
        for point in points.chunks_exact(dimension) {
            mesh.insert(point, None)?;
        }
        Ok(mesh)
    }
}

/// A hash of a set of cells that depends on no order or numbering. `peers/cgal_input.hpp` has its twin.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Fingerprint {
    cells: u64,
    sum: u64,
}

impl Fingerprint {
    fn of<Point: AsRef<[f64]>>(cells: impl Iterator<Item = impl IntoIterator<Item = Point>>) -> Self {
        let mix = |bits: u64| {
            let bits = (bits ^ bits >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            (bits ^ bits >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9)
        };
        let of_point = |point: Point| point.as_ref().iter().fold(1u64, |hash, x| mix(hash.wrapping_add(x.to_bits())));
        cells.fold(Self::default(), |Self { cells, sum }, cell| {
            let of_cell = cell.into_iter().map(of_point).fold(0, u64::wrapping_add);
            Self { cells: cells + 1, sum: sum.wrapping_add(mix(of_cell)) }
        })
    }
}

/// The cells that one side found, and the seconds that it took.
type Run = Outcome<(Fingerprint, f64)>;

struct Case {
    dimension: usize,
    feed: Feed,
    points: Vec<f64>,
}

impl Case {
    fn ours(&self) -> Run {
        let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
        let build = || self.feed.build(self.dimension, &self.points, TriangulationOptions::default());
        let (mesh, seconds) = one_thread.install(|| timed(build));
        let mesh = &mesh?;
        let cells = mesh.cells().map(|cell| mesh.cell_vertices(cell).iter().map(|&vertex| mesh.point(vertex)));
        Ok((Fingerprint::of(cells), seconds))
    }

    fn cgal(&self, bench: &Bench) -> Run {
        let source = if self.dimension <= 3 { "cgal_low.cpp" } else { "cgal_high.cpp" };
        let program = bench.compile(source, &["-I/usr/include/eigen3", "-DCGAL_EIGEN3_ENABLED", "-lmpfr", "-lgmp"])?;
        let input = bench.scratch("points.f64");
        fs::write(&input, self.points.iter().flat_map(|x| x.to_ne_bytes()).collect::<Vec<_>>())?;
        let feed = format!("{:?}", self.feed).to_lowercase();
        let report = json_output(Command::new(program).arg(self.dimension.to_string()).arg(feed).arg(input))?;
        match (report["cells"].as_u64(), report["sum"].as_u64(), report["seconds"].as_f64()) {
            (Some(cells), Some(sum), Some(seconds)) => Ok((Fingerprint { cells, sum }, seconds)),
            _ => Err(format!("{source} printed {report}").into()),
        }
    }

    fn spade(&self, _: &Bench) -> Run {
        fn fingerprint(mesh: &impl spade::Triangulation<Vertex = Point2<f64>>) -> Fingerprint {
            Fingerprint::of(mesh.inner_faces().map(|face| face.positions().map(|point| [point.x, point.y])))
        }
        let points: Vec<_> = self.points.chunks(2).map(|row| Point2::new(row[0], row[1])).collect();
        if self.feed == Feed::Bulk {
            let (mesh, seconds) = timed(|| DelaunayTriangulation::<_>::bulk_load(points));
            return Ok((fingerprint(&mesh?), seconds));
        }
        let mut mesh = DelaunayTriangulation::<_, (), (), (), HierarchyHintGenerator<f64>>::new();
        let (result, seconds) = timed(|| points.into_iter().try_for_each(|point| mesh.insert(point).map(drop)));
        result?;
        Ok((fingerprint(&mesh), seconds))
    }

    fn delaunator(&self, _: &Bench) -> Run {
        let points: Vec<_> = self.points.chunks(2).map(|row| delaunator::Point { x: row[0], y: row[1] }).collect();
        let (mesh, seconds) = timed(|| delaunator::triangulate(&points));
        let cells = mesh.triangles.chunks(3).map(|cell| cell.iter().map(|&row| &self.points[2 * row..][..2]));
        Ok((Fingerprint::of(cells), seconds))
    }

    /// Records our time beside that of the fastest peer, if all find the very same cells.
    fn measure(&self, bench: &mut Bench, name: &str) -> Outcome<()> {
        type Peer = fn(&Case, &Bench) -> Run;
        let peers: [(&str, Peer, bool); 3] = [
            ("CGAL", Self::cgal, true),
            ("spade", Self::spade, self.dimension == 2),
            ("delaunator", Self::delaunator, self.dimension == 2 && self.feed == Feed::Bulk),
        ];
        let (mut our_best, mut peer_best) = (f64::INFINITY, ("", f64::INFINITY));
        for _ in 0..ROUNDS {
            let (our_cells, seconds) = self.ours()?;
            our_best = our_best.min(seconds);
            for (peer, run, _) in peers.into_iter().filter(|&(.., takes_part)| takes_part) {
                let (cells, seconds) = run(self, bench)?;
                // In the plane, each breaks the ties of a lattice in its own way.
                let has_ties = self.dimension == 2 && name.contains("grid");
                if cells.cells != our_cells.cells || (cells != our_cells && !has_ties) {
                    return Err(format!("{name}: {peer} found {cells:?}, but we found {our_cells:?}").into());
                }
                if seconds < peer_best.1 {
                    peer_best = (peer, seconds);
                }
            }
        }
        bench.record(name, peer_best.0, our_best, peer_best.1);
        Ok(())
    }
}

/// Measures the wanted rows of this family.
pub fn compare(bench: &mut Bench) -> Outcome<()> {
    let rows = [
        ("delaunay-2d", 2, Feed::Bulk, uniform(2, 1_000_000)),
        ("delaunay-2d-incremental", 2, Feed::Incremental, uniform(2, 200_000)),
        ("delaunay-3d", 3, Feed::Bulk, uniform(3, 1_000_000)),
        ("delaunay-3d-grid", 3, Feed::Bulk, lattice(3, 40, 1.0)),
        ("delaunay-4d", 4, Feed::Bulk, uniform(4, 20_000)),
        ("delaunay-5d", 5, Feed::Bulk, uniform(5, 4_000)),
        ("delaunay-6d", 6, Feed::Bulk, uniform(6, 1_000)),
        // The inputs that suit us least.
        ("delaunay-2d-rounded-grid", 2, Feed::Bulk, lattice(2, 500, 0.1)),
        ("delaunay-2d-grid-by-rows", 2, Feed::Incremental, lattice(2, 300, 1.0)),
        ("delaunay-3d-rounded-grid", 3, Feed::Bulk, lattice(3, 40, 0.1)),
    ];
    for (name, dimension, feed, points) in rows {
        if bench.wants(name) {
            Case { dimension, feed, points }.measure(bench, name)?;
        }
    }
    Ok(())
}
