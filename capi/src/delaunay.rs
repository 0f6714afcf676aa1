//! The exact Delaunay triangulation.

use std::mem::MaybeUninit;

use sondage_kernels::delaunay::{CellId, DelaunayError, Location, Triangulation, TriangulationOptions};

use crate::boundary::{Buffer, Failure, Result, Status, construct, guard, input, invalid, put, required};
use crate::options::{Options, Reader, apply};

/// No cell: no hint, the far side of the hull, or the place of a point outside it.
pub const SONDAGE_NO_CELL: i64 = -1;

/// A Delaunay triangulation in 2 to 8 dimensions. Vertices are numbered in the order of insertion. The number of a
/// removed cell is used again, even by the insertion that removed it.
pub struct Delaunay(Triangulation);

impl From<DelaunayError> for Failure {
    fn from(error: DelaunayError) -> Self {
        let status = match error {
            DelaunayError::Duplicate(_) | DelaunayError::DuplicateRows { .. } => Status::Duplicate,
            DelaunayError::CellBudget { .. } | DelaunayError::Capacity => Status::Budget,
            _ => Status::Invalid,
        };
        Self(status, error.to_string())
    }
}

impl Delaunay {
    fn live(&self, cell: i64) -> Option<CellId> {
        let slot = usize::try_from(cell).ok().filter(|&slot| slot < self.0.cell_slots());
        slot.map(CellId::new).filter(|&cell| self.0.contains_cell(cell))
    }

    fn existing(&self, cell: i64) -> Result<CellId> {
        self.live(cell).ok_or_else(|| invalid(format!("there is no cell {cell}; it may have been removed")))
    }
}

fn number(cell: CellId) -> i64 {
    cell.index() as i64
}

/// Triangulates `count` points of `dimension` coordinates at once; `count` may be 0. Options: max_cells.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sondage_delaunay_new(
    dimension: usize,
    count: usize,
    points: *const f64,
    options: Option<&Options>,
    handle: Option<&mut MaybeUninit<*mut Delaunay>>,
) -> Status {
    construct(handle, || {
        // SAFETY: the crate's contract.
        let points = unsafe { input(points, count, dimension, "points") }?;
        let defaults = TriangulationOptions::default();
        let options = Reader::with(options, |reader| Ok(apply!(reader, defaults; "max_cells" => with_max_cells)))?;
        Ok(Delaunay(Triangulation::from_points(dimension, points, options)?))
    })
}

/// Inserts one point, and gives its `vertex` (may be NULL). `hint` is a cell near it, or SONDAGE_NO_CELL; a wrong one
/// only costs time. After a failure the mesh is unchanged.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sondage_delaunay_insert(
    mesh: Option<&mut Delaunay>,
    point: *const f64,
    hint: i64,
    vertex: Option<&mut MaybeUninit<i64>>,
) -> Status {
    guard(|| {
        let mesh = required(mesh, "mesh")?;
        // SAFETY: the crate's contract.
        let point = unsafe { input(point, 1, mesh.0.dimension(), "point") }?;
        put(vertex, mesh.0.insert(point, mesh.live(hint))?.index() as i64);
        Ok(())
    })
}

/// The body of the three functions that list cells. `cells` must have room for `capacity` numbers.
unsafe fn list(
    mesh: Option<&Delaunay>,
    capacity: usize,
    cells: *mut i64,
    count: Option<&mut MaybeUninit<usize>>,
    which: fn(&Triangulation) -> Vec<i64>,
) -> Status {
    // SAFETY: the same contract.
    guard(|| unsafe { Buffer::new(cells, capacity, 1, "cells") }?.deliver(&which(&required(mesh, "mesh")?.0), count))
}

/// Lists all cells. There are none until the points span the space.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sondage_delaunay_cells(
    mesh: Option<&Delaunay>,
    capacity: usize,
    cells: *mut i64,
    count: Option<&mut MaybeUninit<usize>>,
) -> Status {
    // SAFETY: the crate's contract.
    unsafe { list(mesh, capacity, cells, count, |mesh| mesh.cells().map(number).collect()) }
}

/// Lists the cells that the last insertion removed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sondage_delaunay_removed(
    mesh: Option<&Delaunay>,
    capacity: usize,
    cells: *mut i64,
    count: Option<&mut MaybeUninit<usize>>,
) -> Status {
    // SAFETY: the crate's contract.
    unsafe { list(mesh, capacity, cells, count, |mesh| mesh.removed().iter().copied().map(number).collect()) }
}

/// Lists the cells that the last insertion created.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sondage_delaunay_created(
    mesh: Option<&Delaunay>,
    capacity: usize,
    cells: *mut i64,
    count: Option<&mut MaybeUninit<usize>>,
) -> Status {
    // SAFETY: the crate's contract.
    unsafe { list(mesh, capacity, cells, count, |mesh| mesh.created().iter().copied().map(number).collect()) }
}

/// Describes `count` cells. Each gets dimension + 1 `vertices`, positively oriented; as many `neighbors`, each across
/// from the vertex in the same place, with SONDAGE_NO_CELL on the hull; and one of `volumes`. Any of the three may be
/// NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sondage_delaunay_describe(
    mesh: Option<&Delaunay>,
    count: usize,
    cells: *const i64,
    vertices: *mut i64,
    neighbors: *mut i64,
    volumes: *mut f64,
) -> Status {
    guard(|| {
        let handle = required(mesh, "mesh")?;
        let (mesh, corners, wants_volumes) = (&handle.0, handle.0.dimension() + 1, !volumes.is_null());
        // SAFETY: the crate's contract.
        let (cells, vertices, neighbors, volumes) = unsafe {
            (
                input(cells, count, 1, "cells")?,
                Buffer::optional(vertices, count, corners, "vertices")?,
                Buffer::optional(neighbors, count, corners, "neighbors")?,
                Buffer::optional(volumes, count, 1, "volumes")?,
            )
        };
        let cells: Vec<CellId> = cells.iter().map(|&cell| handle.existing(cell)).collect::<Result<_>>()?;
        vertices.fill(cells.iter().flat_map(|&cell| mesh.cell_vertices(cell)).map(|vertex| vertex.index() as i64));
        let across = cells.iter().flat_map(|&cell| (0..corners).map(move |corner| mesh.neighbor(cell, corner)));
        neighbors.fill(across.map(|neighbor| neighbor.map_or(SONDAGE_NO_CELL, |neighbor| number(neighbor.cell))));
        if wants_volumes {
            let mut sizes = Vec::new();
            mesh.volumes(&cells, &mut sizes);
            volumes.fill(sizes);
        }
        Ok(())
    })
}

/// Finds a `cell` that holds `point`, inside or on its boundary, or SONDAGE_NO_CELL outside the hull.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sondage_delaunay_locate(
    mesh: Option<&Delaunay>,
    point: *const f64,
    hint: i64,
    cell: Option<&mut MaybeUninit<i64>>,
) -> Status {
    guard(|| {
        let mesh = required(mesh, "mesh")?;
        // SAFETY: the crate's contract.
        let point = unsafe { input(point, 1, mesh.0.dimension(), "point") }?;
        let found = match mesh.0.locate(point, mesh.live(hint))? {
            Location::Cell(cell) => Some(cell),
            Location::Vertex(vertex) => mesh.0.incident_cell(vertex),
            Location::Outside(_) | Location::NoCells => None,
        };
        required(cell, "cell")?.write(found.map_or(SONDAGE_NO_CELL, number));
        Ok(())
    })
}

/// Checks the links, the orientations and the empty spheres, exactly.
#[unsafe(no_mangle)]
pub extern "C" fn sondage_delaunay_validate(mesh: Option<&Delaunay>) -> Status {
    guard(|| required(mesh, "mesh")?.0.validate().map_err(|defect| Failure(Status::Internal, defect.to_string())))
}

/// Frees the mesh. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn sondage_delaunay_free(mesh: Option<Box<Delaunay>>) {
    drop(mesh);
}
