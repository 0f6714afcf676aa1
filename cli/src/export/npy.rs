//! NumPy's format, version 1.0: one `float64` array of rows by columns.

use std::io::{self, Write};

use super::Sheet;

const MAGIC: &[u8] = b"\x93NUMPY\x01\x00";
/// The data starts at a multiple of 64 bytes, and two 20-digit sizes still fit in this.
const DATA_OFFSET: usize = 128;

pub fn write(sheet: &Sheet, out: &mut dyn Write) -> io::Result<()> {
    let header =
        format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({}, {})}}", sheet.len(), sheet.names.len());
    let length = DATA_OFFSET - MAGIC.len() - size_of::<u16>();
    out.write_all(MAGIC)?;
    out.write_all(&(length as u16).to_le_bytes())?;
    writeln!(out, "{header:<0$}", length - 1)?;
    sheet.numbers.iter().try_for_each(|number| out.write_all(&number.to_le_bytes()))
}
