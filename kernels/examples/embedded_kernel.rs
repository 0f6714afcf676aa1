//! Refines a mesh of the unit square by a rule of its own, with no learner: no triangle may be larger than a limit
//! that shrinks towards one corner.

use sondage_kernels::delaunay::{CellId, DelaunayError, Triangulation};

fn centroid(mesh: &Triangulation, cell: CellId) -> [f64; 2] {
    [0, 1].map(|axis| mesh.cell_vertices(cell).iter().map(|&vertex| mesh.point(vertex)[axis]).sum::<f64>() / 3.0)
}

fn main() -> Result<(), DelaunayError> {
    let mut mesh = Triangulation::from_points(2, &[0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 1.0, 1.0], Default::default())?;
    let mut unchecked: Vec<CellId> = mesh.cells().collect();
    let mut areas = Vec::new();
    while let Some(cell) = unchecked.pop() {
        if !mesh.contains_cell(cell) {
            continue;
        }
        let [x, y] = centroid(&mesh, cell);
        mesh.volumes(&[cell], &mut areas);
        if areas[0] > 1e-5 + 1e-3 * (x * x + y * y) {
            // The cell is the hint, so the insertion needs no search.
            mesh.insert(&[x, y], Some(cell))?;
            unchecked.extend(mesh.created());
        }
    }

    mesh.volumes(&mesh.cells().collect::<Vec<_>>(), &mut areas);
    let total: f64 = areas.iter().sum();
    println!("{} vertices, {} triangles, area {total:.12}", mesh.vertex_count(), mesh.cell_count());
    Ok(())
}
