//! The header and the Fortran module match the code. The examples test the calls themselves, from C, C++ and Fortran.

use std::ffi::CStr;
use std::fs;
use std::path::Path;

use crate::boundary::{Status, guard, sondage_last_error};

const CRATE: &str = env!("CARGO_MANIFEST_DIR");

#[test]
fn the_header_is_current() {
    let config = cbindgen::Config::from_file(Path::new(CRATE).join("cbindgen.toml")).unwrap();
    let parts = [("MAJOR", env!("CARGO_PKG_VERSION_MAJOR")), ("MINOR", env!("CARGO_PKG_VERSION_MINOR"))];
    let version = parts.map(|(part, number)| format!("\n#define SONDAGE_VERSION_{part} {number}")).concat();
    let bindings = cbindgen::Builder::new()
        .with_config(config)
        .with_after_include(version)
        .with_src(Path::new(CRATE).join("src/lib.rs"));
    let mut header = Vec::new();
    bindings.generate().unwrap().write(&mut header);
    let path = Path::new(CRATE).join("include/sondage.h");
    if std::env::var_os("UPDATE_HEADER").is_some() {
        fs::write(&path, &header).unwrap();
    }
    assert!(fs::read(&path).unwrap() == header, "sondage.h is out of date; run `make header`");
}

#[test]
fn the_fortran_module_binds_each_function_and_constant() {
    let header = fs::read_to_string(Path::new(CRATE).join("include/sondage.h")).unwrap();
    let module = fs::read_to_string(Path::new(CRATE).join("fortran/sondage.f90")).unwrap();
    let code = header.lines().filter(|line| !line.trim_start().starts_with(['/', '*', '#']));
    let declared: Vec<&str> = code
        .filter_map(|line| match line.split_once('(') {
            Some((start, _)) if !line.starts_with("typedef") => start.rsplit([' ', '*']).next(),
            _ => Some(line.trim().trim_end_matches(',')).filter(|line| line.starts_with("SONDAGE_")),
        })
        .collect();
    assert!(declared.len() > 50);
    for name in declared {
        assert!(["(", "\n"].iter().any(|end| module.contains(&format!("{name}{end}"))), "sondage.f90 lacks {name}");
    }
}

#[test]
fn a_panic_becomes_a_status() {
    assert_eq!(guard(|| panic!("broken {}", "invariant")), Status::Internal);
    // SAFETY: the text is valid until the next call.
    assert_eq!(unsafe { CStr::from_ptr(sondage_last_error()) }, c"a fault in sondage: broken invariant");
}
