//! VTK's XML format for an unstructured grid. Arrays are in base64, since VTK's text reader stumbles on NaN.

use std::io::{self, Write};

use base64::prelude::{BASE64_STANDARD, Engine};

use super::sheet::{Cells, Shape, Sheet};

pub fn write(sheet: &Sheet, out: &mut dyn Write) -> io::Result<()> {
    let vertices;
    let Cells { shape, corners } = match &sheet.cells {
        Some(cells) if !cells.corners.is_empty() => cells,
        _ => {
            vertices = Cells { shape: Shape::Vertex, corners: (0..sheet.len()).collect() };
            &vertices
        }
    };
    let cells = corners.len() / shape.corners();
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">"#)?;
    writeln!(out, r#"<UnstructuredGrid><Piece NumberOfPoints="{}" NumberOfCells="{cells}">"#, sheet.len())?;

    writeln!(out, "<Points>")?;
    let place = |row: &[f64]| [0, 1, 2].map(|axis| sheet.coordinates.get(axis).map_or(0.0, |&column| row[column]));
    array(out, r#"type="Float64" NumberOfComponents="3""#, sheet.rows().flat_map(place).flat_map(f64::to_le_bytes))?;

    writeln!(out, "</Points><Cells>")?;
    let integer = |index: usize| (index as i64).to_le_bytes();
    array(out, r#"type="Int64" Name="connectivity""#, corners.iter().copied().flat_map(integer))?;
    array(out, r#"type="Int64" Name="offsets""#, (1..=cells).flat_map(|cell| integer(cell * shape.corners())))?;
    array(out, r#"type="UInt8" Name="types""#, std::iter::repeat_n(*shape as u8, cells))?;

    writeln!(out, "</Cells><PointData>")?;
    for (column, name) in sheet.names.iter().enumerate() {
        let attributes = format!(r#"type="Float64" Name="{}""#, escaped(name));
        array(out, &attributes, sheet.rows().flat_map(|row| row[column].to_le_bytes()))?;
    }
    writeln!(out, "</PointData></Piece></UnstructuredGrid></VTKFile>")
}

/// The content of an array is its size in bytes, then those bytes.
fn array(out: &mut dyn Write, attributes: &str, data: impl Iterator<Item = u8>) -> io::Result<()> {
    let mut bytes = vec![0; 8];
    bytes.extend(data);
    let size = bytes.len() as u64 - 8;
    bytes[..8].copy_from_slice(&size.to_le_bytes());
    write!(out, r#"<DataArray {attributes} format="binary">"#)?;
    out.write_all(BASE64_STANDARD.encode(bytes).as_bytes())?;
    writeln!(out, "</DataArray>")
}

fn escaped(name: &str) -> String {
    let escape = |letter: char| match letter {
        '<' | '>' | '&' | '"' => format!("&#{};", letter as u32),
        _ if letter.is_control() => " ".into(),
        _ => letter.into(),
    };
    name.chars().map(escape).collect()
}
