//! The definition of a Delaunay triangulation in exact rational arithmetic. It shares no code with the kernel.

use std::collections::{BTreeSet, HashMap};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use crate::delaunay::Triangulation;

/// The points as exact fractions over a common denominator, each with a leading 1.
pub fn homogeneous(dimension: usize, points: &[f64]) -> Vec<Vec<BigInt>> {
    let fractions: Vec<_> = points.iter().map(|&x| BigRational::from_float(x).unwrap()).collect();
    // Powers of two: the largest is a multiple of all.
    let denominator = fractions.iter().map(BigRational::denom).max().unwrap();
    let numerator = |x: &BigRational| x.numer() * (denominator / x.denom());
    fractions
        .chunks(dimension)
        .map(|row| [BigInt::one()].into_iter().chain(row.iter().map(numerator)).collect())
        .collect()
}

/// The orientation of `corners`, and the barycentric coordinates of all `points` multiplied by it, from fraction-free
/// Gauss-Jordan elimination. `None` if the corners are flat.
pub fn barycentric(points: &[Vec<BigInt>], corners: &[usize]) -> Option<(BigInt, Vec<Vec<BigInt>>)> {
    let mut columns = points.to_vec();
    let mut previous = BigInt::one();
    for (step, &corner) in corners.iter().enumerate() {
        let row = (step..corners.len()).find(|&row| !columns[corner][row].is_zero())?;
        for column in columns.iter_mut().filter(|_| row != step) {
            column.swap(step, row);
            column[row] = -&column[row];
        }
        let pivots = columns[corner].clone();
        for column in &mut columns {
            for row in (0..corners.len()).filter(|&row| row != step) {
                column[row] = (&column[row] * &pivots[step] - &pivots[row] * &column[step]) / &previous;
            }
        }
        previous = pivots[step].clone();
    }
    Some((previous, columns))
}

pub fn heights(points: &[Vec<BigInt>]) -> Vec<BigInt> {
    points.iter().map(|point| point[1..].iter().map(|x| x * x).sum()).collect()
}

/// How far a point's height is below the plane through the lifted corners, times their orientation.
pub fn depth(heights: &[BigInt], corners: &[usize], point: usize, weights: &[BigInt]) -> BigInt {
    corners.iter().zip(weights).map(|(&corner, weight)| weight * (&heights[corner] - &heights[point])).sum()
}

/// Why `cells` are not a Delaunay triangulation of `points`, if they are not.
pub fn fault(dimension: usize, points: &[f64], cells: &[Vec<usize>]) -> Option<&'static str> {
    let mut points = homogeneous(dimension, points);
    let (count, heights) = (points.len(), heights(&points));
    if cells.iter().flatten().collect::<BTreeSet<_>>().len() != count {
        return Some("a point is in no cell");
    }
    let facet = |cell: &[usize], apex: usize| cell.iter().copied().filter(|&v| v != apex).collect::<BTreeSet<_>>();
    let mut apexes: HashMap<_, Vec<usize>> = HashMap::new();
    for cell in cells {
        cell.iter().for_each(|&apex| apexes.entry(facet(cell, apex)).or_default().push(apex));
    }
    // If the cells meet properly they cover the hull a whole number of times, and one centroid tells how many.
    points.push((0..=dimension).map(|axis| cells[0].iter().map(|&vertex| &points[vertex][axis]).sum()).collect());
    let mut covers = 0;
    for cell in cells {
        let Some((_, weights)) = barycentric(&points, cell).filter(|(orientation, _)| orientation.is_positive()) else {
            return Some("a cell is flat or inside out");
        };
        if (0..count).any(|point| depth(&heights, cell, point, &weights[point]).is_positive()) {
            return Some("a sphere is not empty");
        }
        for (corner, &apex) in cell.iter().enumerate() {
            let is_beyond = |point: usize| weights[point][corner].is_negative();
            let fits = match apexes[&facet(cell, apex)][..] {
                [_] => !(0..count).any(is_beyond),
                [one, other] => is_beyond(one) || is_beyond(other),
                _ => false,
            };
            if !fits {
                return Some("a facet is neither on the hull nor between two cells");
            }
        }
        covers += usize::from(!weights[count].iter().any(Signed::is_negative));
    }
    (covers != 1).then_some("cells overlap")
}

pub fn assert_delaunay(mesh: &Triangulation) {
    let corners = |cell| mesh.cell_vertices(cell).iter().map(|vertex| vertex.index()).collect();
    let cells: Vec<_> = mesh.cells().map(corners).collect();
    assert_eq!(fault(mesh.dimension(), mesh.points(), &cells), None, "{}D: {:?}", mesh.dimension(), mesh.points());
    assert_eq!(mesh.validate(), Ok(()));
}

#[test]
fn the_oracle_sees_each_kind_of_fault() {
    let kite = [0.0, 0.0, 2.0, -1.0, 4.0, 0.0, 2.0, 1.0];
    let check = |cells: &[[usize; 3]]| fault(2, &kite, &cells.iter().map(|cell| cell.to_vec()).collect::<Vec<_>>());
    assert_eq!(check(&[[0, 1, 3], [1, 2, 3]]), None);
    assert_eq!(check(&[[0, 1, 3]]), Some("a point is in no cell"));
    assert_eq!(check(&[[0, 3, 1], [1, 2, 3]]), Some("a cell is flat or inside out"));
    assert_eq!(check(&[[0, 1, 2], [0, 2, 3]]), Some("a sphere is not empty"));
    assert_eq!(check(&[[0, 1, 3], [1, 2, 3], [1, 2, 3]]), Some("a facet is neither on the hull nor between two cells"));
    let square = [0.0, 0.0, 1.0, 0.0, 1.0, 1.0, 0.0, 1.0];
    assert!(fault(2, &square, &[vec![0, 1, 2], vec![0, 2, 3], vec![0, 1, 3], vec![1, 2, 3]]).is_some());
}
