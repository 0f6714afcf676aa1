//! CSV with a header, and numbers that read back exactly.

use std::io::{self, Write};

use super::Sheet;
use crate::text::Exact;

pub fn write(sheet: &Sheet, out: &mut dyn Write) -> io::Result<()> {
    let header: Vec<String> = sheet.names.iter().map(|name| cell(name)).collect();
    writeln!(out, "{}", header.join(","))?;
    for row in sheet.rows() {
        for (column, &number) in row.iter().enumerate() {
            write!(out, "{}{}", Exact(number), if column + 1 < row.len() { ',' } else { '\n' })?;
        }
    }
    Ok(())
}

/// An apostrophe keeps a spreadsheet from running the name as a formula. A spreadsheet may also split at semicolons,
/// tabs or line ends whatever the quotes, so what follows those is guarded too.
fn cell(name: &str) -> String {
    let pieces = name.split_inclusive([';', '\t', '\n', '\r']);
    let guard =
        |piece: &str| if piece.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    let guarded: String = pieces.flat_map(|piece| [guard(piece), piece]).collect();
    let is_plain = guarded.chars().all(|letter| letter.is_alphanumeric() || letter == '_');
    if is_plain { guarded } else { format!("\"{}\"", guarded.replace('"', "\"\"")) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::table::{Columns, Table};

    #[test]
    fn names_cannot_run_as_formulas() {
        let cells = ["x_1", "=1+1", " @sum", "a;-b", "say \"a,b\""].map(cell);
        assert_eq!(cells, ["x_1", "\"'=1+1\"", "\"' @sum\"", "\"a;'-b\"", "\"say \"\"a,b\"\"\""]);
    }

    #[test]
    fn our_own_reader_gets_back_every_name_and_bit() {
        let names = ["#n", "=T", "a, \"b\"", "value"].map(String::from);
        let mut sheet = Sheet::new(names.to_vec(), []);
        sheet.push(&[&[1.234, -0.0, 5e-324, f64::NAN]]);
        sheet.push(&[&[9007199254740991.0, 0.1 + 0.2, f64::MAX, f64::NEG_INFINITY]]);
        let mut text = Vec::new();
        write(&sheet, &mut text).unwrap();
        let columns = Columns::Results { inputs: &names[..3], outputs: &[] };
        let table = Table::parse(str::from_utf8(&text).unwrap(), "own.csv".as_ref(), columns).unwrap();
        let bits = |numbers: &[f64]| numbers.iter().map(|number| number.to_bits()).collect::<Vec<_>>();
        assert_eq!((table.names, bits(&table.numbers)), (sheet.names, bits(&sheet.numbers)));
    }
}
