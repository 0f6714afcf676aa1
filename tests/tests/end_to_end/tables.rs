//! Tables as people save them, through every flag that reads one.

use sondage_tests::Sandbox;

/// The points (0.5, -2), (1.25, 0.5) and (3, 4), in the forms of various programs.
fn forms() -> Vec<Vec<u8>> {
    let utf16 = "\u{FEFF}X\tY\r\n0.5\t-2\r\n1.25\t0.5\r\n3\t4\r\n".encode_utf16().flat_map(u16::to_le_bytes);
    vec![
        "x,y\n0.5,-2\n1.25,0.5\n3,4\n".into(),
        "\u{FEFF}Y,Remark,X\r\n-2,\"low, cold\",0.5\r\n,,\r\n0.5,,1.25\r\n4,hot,3".into(),
        utf16.collect(),
        b"Messung bei 20 \xB0C;\r\n\r\nx;y\r\n0,5;-2\r\n1,25;0,5\r\n3;4\r\n".into(),
        "# from the old code\n#   y        x\n -2.0D+00  5.0D-01\n  0.5D+00  1.25D0\n  4.       3.\n".into(),
    ]
}

#[test]
fn a_sweep_reads_every_form() {
    for form in forms() {
        let sandbox = Sandbox::new();
        sandbox.write("rows.csv", &form);
        sandbox.run("sweep --expr '10*x + y' --table rows.csv --in-flight 1 --out rows.h5").ok();
        assert_eq!(sandbox.checkpoint("rows.h5").values, [[3.0], [13.0], [34.0]], "{}", form.escape_ascii());
    }
}

#[test]
fn a_hull_and_the_points_to_interpolate_at_read_every_form() {
    let sandbox = Sandbox::new();
    for (number, form) in forms().into_iter().enumerate() {
        sandbox.write("corners.csv", &form);
        let run = format!(
            "sample --expr '10*x + y' --var x=0:4 --var y=-4:4 --hull corners.csv --points 20 --out {number}.h5"
        );
        sandbox.run(&run).ok();
        let printed = sandbox.run(&format!("interpolate {number}.h5 --at corners.csv")).ok().stdout;
        assert_eq!(printed, "x,y,value\n0.5,-2,3\n1.25,0.5,13\n3,4,34\n", "{}", form.escape_ascii());
    }
}

#[test]
fn an_export_and_its_copy_by_pandas_import_to_the_bit() {
    let sandbox = Sandbox::new();
    let problem = "--expr 'sqrt(x)*y' --expr '1/y' --var x=-1:1 --var y=0:1e-9 --points 60";
    sandbox.run(&format!("sample {problem} --out first.h5")).ok();
    sandbox.run("export first.h5 --out own.csv").ok();
    sandbox.python(
        "import pandas
frame = pandas.read_csv('own.csv', float_precision='round_trip')
frame.columns = ['X', 'Y', 'root', 'inverse']
frame[['root', 'Y', 'inverse', 'X']].to_csv('copy.csv', sep=';', decimal=',', na_rep='nan', encoding='utf-16')",
    );
    let exported = sandbox.run("export first.h5 --out -").ok().stdout;
    assert!(exported.contains("nan") && exported.contains("inf"));
    for name in ["own", "copy"] {
        let summary = sandbox.run(&format!("sample {problem} --import {name}.csv --out {name}.h5 --json")).ok().json();
        assert_eq!(summary["evaluated"], 0);
        assert_eq!(sandbox.run(&format!("export {name}.h5 --out -")).ok().stdout, exported);
    }
}

#[test]
fn a_doubtful_table_is_refused_with_its_line_before_anything_runs() {
    let doubtful = [
        ("x\ty\n1\t2\n1,250\t3\n", "line 3: `1,250` could have a decimal mark or a thousands separator"),
        ("x,y\n1,2\n0,5,1\n", "line 3: expected 2 cells and found 3"),
        ("x,y\n1,2\n#N/A,1\n", "line 3: `#N/A`"),
        ("PK\x03\x04", "is a spreadsheet"),
        ("\n", "holds no table"),
    ];
    let sandbox = Sandbox::new();
    for (text, message) in doubtful {
        sandbox.write("rows.csv", text);
        sandbox
            .run("sweep --command 'touch ran' --table rows.csv")
            .expect_status(2)
            .expect_message(&["rows.csv", message]);
    }
    assert!(!sandbox.path("ran").exists());
}

#[test]
fn a_sweep_takes_units_and_an_index_but_no_overflowed_cell() {
    let here = Sandbox::new();
    here.write("rows.csv", ",mass (kg),Speed [m/s]\n0,2,3\n1,4,5\n");
    here.run("sweep --expr 'mass*speed' --table rows.csv --in-flight 1 --out rows.h5").ok();
    assert_eq!(here.checkpoint("rows.h5").values, [[6.0], [20.0]]);
    here.write("wide.csv", "a,b\n1,2\n#####,4\n5,6\n");
    here.run("sweep --expr a+b --table wide.csv").expect_status(2).expect_message(&["line 3"]);
    here.run("sweep --expr mass --table rows.csv --out out.csv").expect_status(2).expect_message(&["sondage export"]);
}

#[test]
fn an_import_from_adaptive_names_the_rows_that_are_of_no_use() {
    let here = Sandbox::new();
    here.write("old.csv", ",x,y,function.offset\n0,0.5,1,9\n1,0.5,2,9\n2,7,3,9\n");
    let outcome = here.run("sample --worker cat --var x=0:1 --import old.csv --points 5 --out new.h5").ok();
    outcome.expect_message(&["line 3, repeat a point", "line 4, lie outside"]);
    assert_eq!(here.checkpoint("new.h5").values[..2], [[1.0], [3.0]]);
}
