//! The parts whose faults would cost only time, and the validity check itself.

use super::bulk;
use super::inputs::{Source, lattice};
use crate::Simd;
use crate::delaunay::handles::Link;
use crate::delaunay::hints::HintTree;
use crate::delaunay::order::{hilbert_keys, insertion_order};
use crate::delaunay::points::Points;
use crate::delaunay::ridges::Ridges;
use crate::delaunay::{CellId, Defect, VertexId};

#[test]
fn the_hilbert_curve_takes_unit_steps() {
    for (dimension, bits) in [(2, 4), (3, 3), (4, 2), (5, 2)] {
        let points = lattice(dimension, 1 << bits);
        let mut curve = Vec::new();
        for block in points.chunks(64 * dimension) {
            let mut axes: Vec<_> =
                (0..dimension).map(|axis| std::array::from_fn(|row| block[row * dimension + axis] as u16)).collect();
            curve.extend(hilbert_keys(&mut axes, bits).into_iter().zip(block.chunks(dimension)));
        }
        curve.sort_by_key(|&(key, _)| key);
        for pair in curve.windows(2) {
            assert_eq!(pair[0].1.iter().zip(pair[1].1).map(|(a, b)| (a - b).abs()).sum::<f64>(), 1.0, "{dimension}D");
        }
    }
}

#[test]
fn the_order_follows_a_cluster_of_any_size() {
    let cluster = Source::new(0).uniform(2, 5000).into_iter().map(|x| x * 1e-100);
    let points: Vec<_> = cluster.chain([1.0, 1.0]).collect();
    let order = insertion_order(2, &points, Simd::SCALAR);
    assert_eq!(order, insertion_order(2, &points, Simd::detect()));
    let xs: Vec<_> = order.iter().map(|row| points[2 * row.index()] * 1e100).filter(|&x| x <= 1.0).collect();
    // In a random order the path would be 5000 / 3 long.
    assert!(xs.windows(2).map(|pair| (pair[0] - pair[1]).abs()).sum::<f64>() < 100.0);
}

#[test]
fn the_hint_tree_stays_shallow_and_complete() {
    let shrinking = (0..2000).flat_map(|step| [0.7f64.powi(step), 0.0]).collect();
    for coordinates in [lattice(2, 100), shrinking, Source::new(0).graded(2, 2000, 0.3)] {
        let mut points = Points::new(2, coordinates[..2].to_vec());
        let mut tree = HintTree::new(&points);
        for (index, point) in coordinates.chunks(2).enumerate().skip(1) {
            points.push(point);
            tree.add(&points, VertexId::new(index));
        }
        for (index, point) in coordinates.chunks(2).enumerate() {
            assert!(tree.near(point).iter().any(|vertex| vertex.index() == index));
        }
        assert!(tree.depth(0) < 3 * points.len().ilog2(), "depth {}", tree.depth(0));
    }
}

#[test]
fn colliding_ridge_hashes_are_noticed() {
    // The star over the faces of a tetrahedron, where the hashes of the ridges 0-3 and 1-2 can have equal sums.
    let vertices = [[9, 1, 2, 3], [9, 0, 3, 2], [9, 0, 1, 3], [9, 0, 2, 1]].map(|cell| cell.map(VertexId::new));
    let (star, mut links) = ([0, 1, 2, 3].map(CellId::new), [[Link::default(); 4]; 4]);
    let mut ridges = Ridges::default();
    assert!(!ridges.link_by_hash(&star, &vertices, &mut links, |vertex| 2 * vertex.index() as u64));
    assert!(ridges.link_by_hash(&star, &vertices, &mut links, |vertex| 2 << vertex.index()));
    assert_eq!(links[0][1], Link::new(star[1], 1));
}

#[test]
fn validation_sees_damage() {
    let kite = bulk(2, &[0.0, 0.0, 2.0, -1.0, 4.0, 0.0, 2.0, 1.0]);
    let moved = |coordinates: [f64; 8]| {
        let mut mesh = kite.clone();
        mesh.points.reorder(&coordinates);
        mesh.validate()
    };
    assert!(matches!(moved([0.0, 0.0, 2.0, -3.0, 4.0, 0.0, 2.0, 3.0]), Err(Defect::NotDelaunay(..))));
    assert!(matches!(moved([0.0, 0.0, 2.0, -1.0, 2.1, 3.0, 2.0, 1.0]), Err(Defect::NotDelaunay(..))));
    assert!(moved([0.0, 0.0, 2.0, 1.0, 4.0, 0.0, 2.0, -1.0]).is_err());
    assert!(matches!(moved([0.0, 0.0, 1.0, 0.0, 2.0, 0.0, 3.0, 0.0]), Err(Defect::Orientation(_))));

    let mut mesh = kite.clone();
    let cell = mesh.cells().next().unwrap();
    mesh.mesh.cells.links.swap(3 * cell.index(), 3 * cell.index() + 1);
    assert!(matches!(mesh.validate(), Err(Defect::Adjacency(_))));
    let mut mesh = kite.clone();
    mesh.mesh.incident.fill(cell);
    assert!(matches!(mesh.validate(), Err(Defect::Incidence(_))));
    mesh.mesh.cells.finite_count += 1;
    assert_eq!(mesh.validate(), Err(Defect::Count));
}
