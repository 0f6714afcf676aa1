//! What insertions report, and what queries answer.

use std::collections::{BTreeMap, BTreeSet};

use num_traits::{Signed, ToPrimitive};

use super::inputs::{Source, lattice};
use super::oracle::{barycentric, homogeneous};
use super::{bulk, one_by_one, ranked_cells, total_volume};
use crate::Simd;
use crate::delaunay::{CellId, Facet, Location, Triangulation, TriangulationOptions, VertexId};

fn corners(mesh: &Triangulation, cell: CellId) -> Vec<usize> {
    mesh.cell_vertices(cell).iter().map(|vertex| vertex.index()).collect()
}

#[test]
fn the_reports_keep_a_copy_of_the_cells_current_whatever_the_hint() {
    for (dimension, side) in [(2, 9), (3, 4), (4, 3)] {
        let mut source = Source::new(dimension);
        let points = [lattice(dimension, side), source.uniform(dimension, 20)].concat();
        let mut mesh = Triangulation::new(dimension, TriangulationOptions::default()).unwrap();
        let mut copy = BTreeMap::new();
        for point in points.chunks(dimension) {
            let (hint, slots) = (CellId::new(source.below(mesh.cell_slots() + 5)), mesh.cell_slots());
            mesh.insert(point, Some(hint)).unwrap();
            assert_eq!(mesh.removed_vertices().len(), mesh.removed().len() * (dimension + 1));
            for (cell, vertices) in mesh.removed().iter().zip(mesh.removed_vertices().chunks(dimension + 1)) {
                assert_eq!(copy.remove(cell), Some(vertices.to_vec()));
            }
            for &cell in mesh.created() {
                assert_eq!(copy.insert(cell, mesh.cell_vertices(cell).to_vec()), None);
            }
            assert_eq!(copy, mesh.cells().map(|cell| (cell, mesh.cell_vertices(cell).to_vec())).collect());
            assert_eq!(copy.len(), mesh.cell_count());
            assert!(mesh.cell_slots() >= slots);
        }
        assert_eq!(ranked_cells(&mesh), ranked_cells(&bulk(dimension, &points)));
    }
}

#[test]
fn points_on_a_line_wait_for_one_off_it() {
    let line: Vec<_> = (0..1000).flat_map(|step| [f64::from(step), f64::from(3 * step)]).collect();
    for mut mesh in [bulk(2, &line), one_by_one(2, &line, TriangulationOptions::default())] {
        assert_eq!((mesh.vertex_count(), mesh.cell_count(), mesh.hull().count()), (1000, 0, 0));
        assert_eq!((mesh.incident_cell(VertexId::new(3)), mesh.validate()), (None, Ok(())));
        assert_eq!(mesh.locate(&[7.0, 21.0], None), Ok(Location::Vertex(VertexId::new(7))));
        assert_eq!(mesh.locate(&[7.0, 20.0], None), Ok(Location::NoCells));
        assert_eq!(mesh.insert(&[1.0, 3f64.next_up()], None), Ok(VertexId::new(1000)));
        assert_eq!((mesh.created().len(), mesh.cell_count(), mesh.validate()), (999, 999, Ok(())));
    }
    assert_eq!(bulk(3, &[]).locate(&[0.0; 3], None), Ok(Location::NoCells));
}

#[test]
fn location_agrees_with_exact_barycentric_coordinates() {
    for (dimension, count) in [(2, 400), (3, 60), (4, 40), (6, 30), (8, 16)] {
        let mut source = Source::new(dimension);
        let mesh = bulk(dimension, &source.on_lattice(dimension, count, 1.0));
        let reach = mesh.points().iter().fold(0.0, |reach, &x| x.max(reach));
        for trial in 0..100 {
            let [a, b] = [0; 2].map(|_| mesh.point(VertexId::new(source.below(count))));
            let point: Vec<_> = match trial % 3 {
                0 => a.iter().zip(b).map(|(a, b)| (a + b) / 2.0).collect(),
                1 => a.iter().map(|a| a + 1e-13 * (source.unit() - 0.5)).collect(),
                _ => (0..dimension).map(|_| reach * (1.4 * source.unit() - 0.2)).collect(),
            };
            let weights = |cell| {
                let mut rows: Vec<_> = mesh.cell_vertices(cell).iter().map(|&vertex| mesh.point(vertex)).collect();
                rows.push(&point);
                barycentric(&homogeneous(dimension, &rows.concat()), &Vec::from_iter(0..=dimension))
                    .unwrap()
                    .1
                    .pop()
                    .unwrap()
            };
            let hint = (trial % 2 == 0).then(|| CellId::new(source.below(mesh.cell_slots())));
            match mesh.locate(&point, hint).unwrap() {
                Location::Vertex(vertex) => assert_eq!(mesh.point(vertex), point),
                Location::Cell(cell) => {
                    assert!(!weights(cell).iter().any(Signed::is_negative));
                    assert!(mesh.points().chunks(dimension).all(|row| row != point));
                }
                Location::Outside(Facet { cell, corner }) => {
                    assert!(weights(cell)[corner].is_negative() && mesh.neighbor(cell, corner).is_none());
                }
                Location::NoCells => panic!("there are cells"),
            }
        }
        assert!(matches!(mesh.locate(&vec![f64::MAX; dimension], None), Ok(Location::Outside(_))));
    }
}

#[test]
fn neighbours_stars_and_hull_agree_with_the_list_of_cells() {
    for (dimension, count) in [(2, 80), (3, 60), (5, 50)] {
        let mesh = bulk(dimension, &Source::new(dimension).uniform(dimension, count));
        let mut hull = Vec::new();
        for (cell, corner) in mesh.cells().flat_map(|cell| (0..=dimension).map(move |corner| (cell, corner))) {
            let Some(neighbor) = mesh.neighbor(cell, corner) else {
                hull.push(Facet { cell, corner });
                continue;
            };
            let mut expected = corners(&mesh, cell);
            expected[corner] = neighbor.opposite.index();
            assert_ne!(neighbor.cell, cell);
            assert_eq!(BTreeSet::from_iter(corners(&mesh, neighbor.cell)), BTreeSet::from_iter(expected));
        }
        let mut listed: Vec<_> = mesh.hull().collect();
        listed.sort_by_key(|facet| (facet.cell, facet.corner));
        assert_eq!(listed, hull);

        let mut star = Vec::new();
        for vertex in (0..=count).map(VertexId::new) {
            mesh.cells_around(vertex, &mut star);
            star.sort_unstable();
            assert_eq!(star, Vec::from_iter(mesh.cells().filter(|&cell| mesh.cell_vertices(cell).contains(&vertex))));
        }
    }
}

#[test]
fn volumes_are_accurate_and_the_same_on_every_path() {
    for dimension in 2..=8 {
        let mut points = Source::new(dimension).uniform(dimension, dimension + 7);
        // A sliver: one point all but on the line between two others.
        points.extend(
            (0..dimension).map(|axis| (points[axis] + 2.0 * points[dimension + axis]) / 3.0).collect::<Vec<_>>(),
        );
        let exact = homogeneous(dimension, &points);
        let unit = points[0] / exact[0][1].to_f64().unwrap();
        let factorial = (1..=dimension).product::<usize>() as f64;
        let (mut known, mut volumes) = (BTreeMap::new(), Vec::new());
        let sets = Simd::available().into_iter().map(|simd| TriangulationOptions::default().with_simd(simd));
        for mesh in sets.map(|options| one_by_one(dimension, &points, options)).chain([bulk(dimension, &points)]) {
            let cells: Vec<_> = mesh.cells().collect();
            for length in (0..18).chain([cells.len()]).filter(|&length| length <= cells.len()) {
                mesh.volumes(&cells[..length], &mut volumes);
                assert_eq!(volumes.len(), length);
                for (&cell, &volume) in cells.iter().zip(&volumes) {
                    let first = known.entry(BTreeSet::from_iter(corners(&mesh, cell))).or_insert_with(|| {
                        let orientation = barycentric(&exact, &corners(&mesh, cell)).unwrap().0.to_f64().unwrap();
                        assert!((volume * factorial - orientation * unit.powi(dimension as i32)).abs() < 1e-15);
                        volume
                    });
                    assert_eq!(first.to_bits(), volume.to_bits());
                }
            }
        }
    }
}

#[test]
fn large_loads_are_valid_small_and_independent_of_threads() {
    for (dimension, count, limit) in [(2, 40_000, 100), (3, 10_000, 350)] {
        let points = [lattice(dimension, 2), Source::new(dimension).uniform(dimension, count)].concat();
        let [mesh, again] = [1, 3].map(|threads| {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| bulk(dimension, &points))
        });
        assert_eq!(mesh.points(), points);
        assert_eq!(mesh.mesh.cells.vertices, again.mesh.cells.vertices);
        assert!((total_volume(&mesh) - 1.0).abs() < 1e-11);
        for mesh in [mesh, one_by_one(dimension, &points, TriangulationOptions::default())] {
            assert_eq!((mesh.validate(), mesh.cell_count()), (Ok(()), again.cell_count()));
            assert!(mesh.memory_bytes() < limit * count, "{dimension}D: {} bytes", mesh.memory_bytes());
        }
    }
}

#[test]
fn not_even_the_slots_depend_on_the_instruction_set() {
    for (dimension, side) in [(3, 5), (4, 3), (5, 2)] {
        let points = [lattice(dimension, side), Source::new(dimension).uniform(dimension, 20)].concat();
        let build =
            |simd| one_by_one(dimension, &points, TriangulationOptions::default().with_simd(simd)).mesh.cells.vertices;
        let scalar = build(Simd::SCALAR);
        assert!(Simd::available().into_iter().skip(1).all(|simd| build(simd) == scalar), "{dimension}D");
    }
}

#[test]
fn it_can_be_cloned_and_shared() {
    fn require<T: Clone + Send + Sync + std::fmt::Debug>(value: &T) -> T {
        value.clone()
    }
    let mesh = bulk(2, &lattice(2, 2));
    let mut copy = require(&mesh);
    copy.insert(&[0.5, 0.5], None).unwrap();
    assert_eq!((mesh.cell_count(), copy.cell_count()), (2, 4));
}
